/* Named parts: giving a name, writing names out again, and finding what deserves one. */
#include "formula/derivation.h"

/* In nodes: how long expressions must be for their repeats to get names, and how long a repeat. */
enum { LONG_SIZE = 48, WORTH_A_NAME = 6, MAX_ROOTS = 192 };

struct part *dexpeak_part_of(struct derivation *d, expr symbol)
{
    for (int k = 0; k < d->part_count; k++)
        if (d->parts[k].symbol == symbol)
            return &d->parts[k];
    return NULL;
}

static struct part *add_part(struct derivation *d, const char *name, expr value)
{
    struct part *part = &d->parts[d->part_count++];
    if (!name) {
        char *numbered = d->unnamed[d->unnamed_count++];
        snprintf(numbered, sizeof *d->unnamed, "u_%d", d->unnamed_count);
        name = numbered;
    }

    *part = (struct part){dexpeak_expr_symbol(&d->tree, name), value, .name = name};
    return part;
}

expr dexpeak_name_part(struct derivation *d, const char *name, expr value)
{
    struct tree *tree = &d->tree;
    if (!NODE(value).varies || NODE(value).op == OP_SYMBOL || d->part_count == MAX_PARTS)
        return value;

    for (int k = 0; k < d->part_count; k++)
        if (name ? strcmp(name, d->parts[k].name) == 0 : d->parts[k].value == value)
            return d->limit_depth && d->parts[k].value != value ? value : d->parts[k].symbol;
    return d->limit_depth ? value : add_part(d, name, value)->symbol;
}

void dexpeak_name_root(struct derivation *d, const char *name, expr vanishing)
{
    if (d->part_count < MAX_PARTS && !dexpeak_part_of(d, dexpeak_expr_symbol(&d->tree, name)))
        add_part(d, name, vanishing)->is_root = true;
}

static expr open_part(struct tree *tree, expr original, expr rebuilt, void *context)
{
    (void)tree;
    const struct part *part = dexpeak_part_of(context, original);
    return part && !part->is_root ? dexpeak_write_out(context, part->value) : rebuilt;
}

expr dexpeak_write_out(struct derivation *d, expr x)
{
    return dexpeak_tree_map(&d->tree, x, open_part, d, false);
}

/* The printer spells a choice's test in place, so a test cannot have a name. */
static bool deserves_name(const struct derivation *d, expr x)
{
    const struct node *node = &d->tree.nodes[x];
    bool is_plain = node->op != OP_NEG && !has_jumps(node->op);
    return is_plain && node->varies && node->size >= (d->stable ? 2 : WORTH_A_NAME);
}

/* The largest node that the roots use more than once, or NO_EXPR. */
static expr largest_repeat(struct derivation *d, const expr *roots, int count)
{
    struct tree *tree = &d->tree;
    struct listing all;
    int *uses = NULL;
    if (dexpeak_listing_init(&all, tree, roots, (size_t)count, false))
        uses = calloc((size_t)all.count + 1, sizeof *uses);

    expr largest = NO_EXPR;
    for (int k = 0; uses && k < count; k++)
        uses[dexpeak_listing_place(&all, roots[k])]++;

    /* Going down, all uses of a node are counted before it is reached. */
    for (int place = all.count - 1; uses && place >= 0; place--) {
        expr x = all.nodes[place];
        int copies = uses[place] * (NODE(x).op == OP_SATURATE ? 2 : 1);
        for (int k = 0; k < MAX_ARGUMENTS && NODE(x).arg[k] != NO_EXPR; k++)
            uses[dexpeak_listing_place(&all, NODE(x).arg[k])] += copies;
        if (uses[place] > 1 && deserves_name(d, x) &&
            (largest == NO_EXPR || NODE(x).size > NODE(largest).size))
            largest = x;
    }

    free(uses);
    dexpeak_listing_clear(&all);
    return largest;
}

void dexpeak_name_repeats(struct derivation *d, expr *const *places, int count)
{
    struct tree *tree = &d->tree;
    int size = 0, first_new = d->part_count;
    for (int k = 0; k < count; k++)
        size += NODE(*places[k]).size;

    /* What is repeated between the new parts, or between them and the rest, counts too. */
    bool is_long = d->stable || size > LONG_SIZE;
    while (is_long && count + d->part_count - first_new < MAX_ROOTS) {
        expr *all[MAX_ROOTS], roots[MAX_ROOTS];
        int total = count + d->part_count - first_new;
        for (int k = 0; k < total; k++) {
            all[k] = k < count ? places[k] : &d->parts[first_new + k - count].value;
            roots[k] = *all[k];
        }

        expr repeat = largest_repeat(d, roots, total);
        expr symbol = repeat == NO_EXPR ? NO_EXPR : dexpeak_name_part(d, NULL, repeat);
        if (symbol == repeat)
            return;

        const struct part *own = dexpeak_part_of(d, symbol);
        for (int k = 0; k < total; k++)
            if (own && all[k] != &own->value)
                *all[k] = dexpeak_expr_substitute(tree, *all[k], &repeat, &symbol, 1);
    }
}
