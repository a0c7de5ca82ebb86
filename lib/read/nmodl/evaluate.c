/* Turns a mechanism's expressions into nodes of the tree, reading its variables as they stand. */
#include "expr/series.h"
#include "read/nmodl/run.h"

enum { DECISION_BITS = 256 };

static bool is_truth(const struct tree *tree, expr x)
{
    enum op op = NODE(x).op;
    return x == ZERO || x == ONE || op == OP_LESS || op == OP_AT_MOST || op == OP_EQUAL;
}

/* A comparison of irrational constants is not folded as it is made. */
static expr decided(struct tree *tree, expr truth)
{
    if (NODE(truth).varies || IS_NUMBER(truth))
        return truth;

    arb_t value;
    arb_init(value);
    dexpeak_tree_spend(tree, 20L * NODE(truth).size + tree->count / 64);
    if (dexpeak_constant_ball(value, tree, truth, DECISION_BITS) && arb_is_exact(value))
        truth = arb_is_zero(value) ? ZERO : ONE;
    arb_clear(value);
    return truth;
}

expr dexpeak_run_test(struct run *run, const struct mod_expression *expression)
{
    struct tree *tree = run->tree;
    expr x = dexpeak_run_expression(run, expression);
    if (expression->kind < NOT && !is_truth(tree, x))
        x = SUB(ONE, BINARY(OP_EQUAL, x, ZERO));
    return decided(tree, x);
}

int dexpeak_run_cell(struct run *run, const struct mod_expression *reference)
{
    struct tree *tree = run->tree;
    const struct mod_variable *variable = reference->variable;
    if (!reference->left)
        return variable->length ? -1 : variable->cell;

    long index;
    expr whole = APPLY(OP_TRUNC, dexpeak_run_expression(run, reference->left));
    bool known = dexpeak_expr_is_small_integer(&index, tree, whole, MAX_MOD_CELLS);
    return known && index >= 0 && index < variable->length ? variable->cell + (int)index : -1;
}

static bool is_listed(const struct mod_table *table, const struct mod_variable *variable)
{
    const struct mod_expression *name = table->names;
    while (name && name->variable != variable)
        name = name->next;
    return name != NULL;
}

static void notice_unlisted(struct run *run, int cell)
{
    const struct routine *table = run->cells[cell].table;
    const struct mod_variable *variable = run->owners[cell];
    if (table && !run->calls[table->index].is_open && variable->storage != LOCAL &&
        !is_listed(table->table, variable))
        RUN_RECORD(run, run->unlisted_reads, (struct unlisted_read){cell, table});
}

expr dexpeak_run_read(struct run *run, int cell, struct place at)
{
    struct tree *tree = run->tree;
    struct cell held = run->cells[cell];
    if (run->reads && !held.table)
        run->reads[cell] = true;
    if (run->settings.probes_tables && run->phase != ASIDE)
        notice_unlisted(run, cell);
    if (held.is_set == ONE)
        return held.value;

    expr when = CHOOSE(run->path, CHOOSE(held.is_set, ZERO, ONE), ZERO);
    struct early_read read = {cell, at, when, run->phase == FINDING_CURRENTS};
    if (run->phase != ASIDE && run->round <= 1 && !NODE(when).opaque)
        RUN_RECORD(run, run->early_reads, read);

    /* A local holds whatever was in memory, and any other variable 0. */
    bool is_local = run->owners[cell]->storage == LOCAL;
    if (held.is_set == ZERO && is_local)
        return dexpeak_run_obstacle(run, at, "@ before it is set", run->owners[cell]->name);
    return held.is_set == ZERO && run->settings.is_wary ? dexpeak_run_unknown(run, cell)
                                                        : held.value;
}

void dexpeak_run_write(struct run *run, int cell, expr value)
{
    /* Nothing is lost if a table passes over a statement that changes nothing. */
    struct cell old = run->cells[cell];
    bool is_idle = old.by && old.is_set == ONE && !old.table && old.value == value;
    if (!run->is_pinned[cell])
        run->cells[cell] = (struct cell){value, ONE, run->statement, is_idle ? NULL : run->table};
    if (run->written)
        run->written[cell] = run->cells[cell];
}

static expr reference_value(struct run *run, const struct mod_expression *reference)
{
    int cell = dexpeak_run_cell(run, reference);
    if (cell >= 0)
        return dexpeak_run_read(run, cell, reference->at);
    return dexpeak_run_obstacle(run, reference->at,
                                "an element of @ that is not fixed, or is outside the array",
                                reference->variable->name);
}

/* As in C, the right side is only reached where the left leaves the result open. */
static expr logical_value(struct run *run, const struct mod_expression *expression)
{
    struct tree *tree = run->tree;
    bool is_and = expression->kind == AND;
    expr left = dexpeak_run_test(run, expression->left), outer = run->path;
    if (left == (is_and ? ZERO : ONE))
        return left;

    run->path = CHOOSE(outer, is_and ? left : SUB(ONE, left), ZERO);
    expr right = dexpeak_run_test(run, expression->right);
    run->path = outer;
    return is_and ? CHOOSE(left, right, ZERO) : CHOOSE(left, ONE, right);
}

static expr value_of(struct run *run, const struct mod_expression *expression)
{
    struct tree *tree = run->tree;
    switch (expression->kind) {
    case LITERAL:
        return dexpeak_run_number(run, expression->text, expression->at);
    case REFERENCE:
        return reference_value(run, expression);
    case UNFOLLOWED:
        return dexpeak_run_obstacle(run, expression->at, expression->text,
                                    expression->variable->name);
    case CALL:
        return dexpeak_run_call(run, expression);
    case NOT:
        return SUB(ONE, dexpeak_run_test(run, expression->left));
    case AND:
    case OR:
        return logical_value(run, expression);
    case OPERATION: {
        expr left = dexpeak_run_expression(run, expression->left);
        expr right = expression->right ? dexpeak_run_expression(run, expression->right) : NO_EXPR;
        return BINARY(expression->op, left, right);
    }
    default:
        return ZERO;
    }
}

/* Whether an audit may have to say where this was written. */
static bool may_misbehave(const struct run *run, const struct mod_expression *expression, expr x)
{
    const struct node *node = &run->tree->nodes[x];
    bool is_made_here =
        expression->kind == OPERATION || (expression->kind == CALL && !expression->routine);
    return is_made_here && node->op >= OP_DIV && node->op != OP_EXP;
}

expr dexpeak_run_expression(struct run *run, const struct mod_expression *expression)
{
    expr x = dexpeak_run_descend(run, expression->at) ? value_of(run, expression) : ZERO;
    run->depth--;
    if (run->follower)
        x = run->follower->settle(run, expression, x);

    if (run->settings.is_wary && may_misbehave(run, expression, x))
        RUN_RECORD(run, run->sites, (struct site){x, run->statement, expression, run->table});
    return x;
}
