/* Finds the coefficient of each state in an expression that is linear in them. */
#include "waveform/expand.h"

#include "expr/print.h"

struct quoted dexpeak_quote(const struct tree *tree, expr x)
{
    struct quoted quoted = {"a long term"};
    struct text text = {0};
    if (NODE(x).size < 2000)
        dexpeak_print(&(struct printer){.out = &text, .tree = tree, .digits = 15, .prefix = ""}, x);
    if (text.bytes && !text.failed)
        snprintf(quoted.text, sizeof quoted.text, "%.150s%s", text.bytes,
                 text.size > 150 ? "..." : "");
    free(text.bytes);
    return quoted;
}

/* A row is NULL for a node that holds no state. */
static expr element(const expr *row, expr x, int k, int count)
{
    if (row)
        return row[k];
    return k == count || x == NO_EXPR ? x : ZERO;
}

static bool is_linear(enum op op, expr *const rows[MAX_ARGUMENTS])
{
    return op == OP_NEG || op == OP_ADD || op == OP_SUB ||
           (op == OP_MUL && !(rows[0] && rows[1])) || (op == OP_DIV && !rows[1]) ||
           (op == OP_CHOOSE && !rows[0]);
}

static void combine(expr *out, struct tree *tree, expr x, expr *const rows[MAX_ARGUMENTS],
                    int count)
{
    struct node node = NODE(x);
    for (int k = 0; k <= count; k++) {
        expr arg[MAX_ARGUMENTS];
        for (int j = 0; j < MAX_ARGUMENTS; j++) {
            bool is_factor = node.op == OP_MUL || node.op == OP_DIV || (node.op == OP_CHOOSE && !j);
            arg[j] = is_factor && !rows[j] ? node.arg[j] : element(rows[j], node.arg[j], k, count);
        }
        bool is_zero = node.op == OP_DIV && arg[0] == ZERO;
        out[k] = is_zero ? ZERO : dexpeak_expr_make(tree, node.op, arg[0], arg[1], arg[2]);
    }
}

/* Leaves *out NULL if x holds no state. False if it is not linear. */
static bool expand_node(expr **out, struct tree *tree, expr x, expr *const rows[MAX_ARGUMENTS],
                        const expr *states, int count)
{
    int own = 0;
    while (own < count && states[own] != x)
        own++;
    if (own == count && !rows[0] && !rows[1] && !rows[2])
        return true;
    if (own == count && !is_linear(NODE(x).op, rows))
        return false;

    *out = calloc((size_t)count + 1, sizeof **out);
    dexpeak_tree_spend(tree, count);
    if (!*out)
        tree->status = DEXPEAK_NO_MEMORY;
    else if (own < count)
        (*out)[own] = ONE;
    else
        combine(*out, tree, x, rows, count);
    return true;
}

expr dexpeak_expand_in_states(expr *out, struct tree *tree, expr x, const expr *states, int count)
{
    struct listing all;
    bool listed = dexpeak_listing_init(&all, tree, &x, 1, false);
    expr **rows = listed ? (expr **)calloc((size_t)all.count + 1, sizeof *rows) : NULL;
    if (!rows)
        tree->status = DEXPEAK_NO_MEMORY;

    expr fault = NO_EXPR;
    for (int place = 0; rows && place < all.count && fault == NO_EXPR && !tree->status; place++) {
        expr node = all.nodes[place], *of_arguments[MAX_ARGUMENTS] = {0};
        for (int k = 0; k < MAX_ARGUMENTS && NODE(node).arg[k] != NO_EXPR; k++)
            of_arguments[k] = rows[dexpeak_listing_place(&all, NODE(node).arg[k])];
        if (!expand_node(&rows[place], tree, node, of_arguments, states, count))
            fault = node;
    }

    for (int k = 0; k <= count; k++)
        out[k] = rows && !tree->status ? element(rows[all.count - 1], x, k, count) : ZERO;
    for (int place = 0; rows && place < all.count; place++)
        free(rows[place]);
    free((void *)rows);
    dexpeak_listing_clear(&all);
    return fault;
}
