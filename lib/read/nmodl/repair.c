/* Repairs each value as it is assigned, so that what is computed from it is sound too. */
#include "rates/repair.h"

#include "read/nmodl/run.h"

enum { MAX_SEARCHED = 500 };

/* The first choice that is the whole argument of an exponential; or NO_EXPR. */
static expr clamped_exponent(struct tree *tree, expr x)
{
    struct listing all;
    expr found = NO_EXPR;
    dexpeak_listing_init(&all, tree, &x, 1, false);
    dexpeak_tree_spend(tree, all.count + tree->count / 256);
    for (int place = 0; place < all.count && found == NO_EXPR; place++) {
        const struct node *node = &NODE(all.nodes[place]);
        if (node->op == OP_EXP && NODE(node->arg[0]).op == OP_CHOOSE)
            found = node->arg[0];
    }

    dexpeak_listing_clear(&all);
    return found;
}

/* An exponent that is clamped against overflow hides the 0/0, until each branch is taken alone. */
static struct repair repair(struct tree *tree, expr x, expr symbol)
{
    expr choice = NODE(x).size > MAX_SEARCHED ? NO_EXPR : clamped_exponent(tree, x);
    struct repair whole = dexpeak_repair(tree, x, symbol), sides[2];
    if (whole.used_exprel || choice == NO_EXPR)
        return whole;

    for (int k = 0; k < 2; k++) {
        expr branch = NODE(choice).arg[1 + k];
        sides[k] =
            dexpeak_repair(tree, dexpeak_expr_substitute(tree, x, &choice, &branch, 1), symbol);
    }
    if (!sides[0].used_exprel && !sides[1].used_exprel)
        return whole;

    expr test = NODE(choice).arg[0];
    return (struct repair){CHOOSE(test, sides[0].x, sides[1].x), true,
                           fmin(sides[0].at, sides[1].at)};
}

expr dexpeak_run_repaired(struct run *run, const struct mod_statement *statement,
                          const struct mod_expression *expression)
{
    expr value = dexpeak_run_expression(run, expression);
    if (!run->settings.repair || run->tree->nodes[value].opaque)
        return value;

    /* Inside an if, the 0/0 is likely to be guarded, and so no news. */
    struct repair done = repair(run->tree, value, run->symbol);
    if (!isnan(done.at) && run->path == ONE)
        RUN_RECORD(run, run->repairs, (struct repaired){statement, done.at});
    return done.x;
}
