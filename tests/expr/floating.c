/* Enclosures of evaluation in doubles, against the C library on random expressions. */
#include "expr/floating.h"

#include "base/length.h"
#include "support/rates.h"

TestSuite(floating, .fini = flint_cleanup);

static unsigned below(uint64_t *random, unsigned count)
{
    *random = *random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (unsigned)(*random >> 33) % count;
}

static expr random_expression(struct tree *tree, uint64_t *random, int depth)
{
    static const enum op ops[] = {OP_ADD,  OP_SUB,  OP_MUL,  OP_DIV, OP_DIV,
                                  OP_POW,  OP_NEG,  OP_EXP,  OP_EXP, OP_COSH,
                                  OP_SINH, OP_TANH, OP_ATAN, OP_SIN, OP_EXPM1};
    if (depth == 0)
        return MUL(dexpeak_expr_symbol(tree, "v"),
                   dexpeak_expr_integer(tree, 1 + (long)below(random, 9)));

    enum op op = ops[below(random, LENGTH(ops))];
    expr a = random_expression(tree, random, depth - 1);
    if (op == OP_POW)
        return POW(a, dexpeak_expr_integer(tree, (long)below(random, 9) - 4));
    return op >= OP_ADD && op <= OP_DIV ? BINARY(op, a, random_expression(tree, random, depth - 1))
                                        : APPLY(op, a);
}

/* A NaN anywhere is passed on, even through a power of 0. */
static double in_doubles(const struct tree *tree, expr x, double v)
{
    static double (*const functions[OP_COUNT])(double) = {
        [OP_EXP] = exp,   [OP_COSH] = cosh, [OP_SINH] = sinh,  [OP_TANH] = tanh,
        [OP_ATAN] = atan, [OP_SIN] = sin,   [OP_EXPM1] = expm1};
    const struct node *node = &NODE(x);
    if (node->arg[0] == NO_EXPR)
        return node->op == OP_SYMBOL ? v : fmpq_get_d(&node->value);

    double a = in_doubles(tree, node->arg[0], v);
    double b = node->arg[1] == NO_EXPR ? 0 : in_doubles(tree, node->arg[1], v);
    const double arithmetic[OP_COUNT] = {
        [OP_NEG] = -a,    [OP_ADD] = a + b, [OP_SUB] = a - b,
        [OP_MUL] = a * b, [OP_DIV] = a / b, [OP_POW] = isnan(a) ? a : pow(a, b)};
    return functions[node->op] ? functions[node->op](a) : arithmetic[node->op];
}

static struct floating enclosure(const struct tree *tree, expr x, dexpeak_interval over)
{
    struct series s;
    struct floating values[100];
    cr_assert(dexpeak_series_init(&s, tree, &x, 1, 1));
    for (int place = 0; place < s.all.count; place++) {
        double number = fmpq_get_d(&NODE(s.all.nodes[place]).value);
        values[place] = (struct floating){number, number, NO_EXPR};
    }

    dexpeak_enclose_floating(values, &s, over);
    struct floating y = values[s.all.count - 1];
    dexpeak_series_clear(&s);
    return y;
}

Test(floating, holds_every_sample_and_mostly_rules_out_nan)
{
    struct tree tree;
    uint64_t random[] = {21};
    dexpeak_tree_init(&tree);

    int with_nan = 0, cleared = 0;
    for (int trial = 0; trial < 4000; trial++) {
        expr x = random_expression(&tree, random, 1 + trial % 4);
        double lo = (double)below(random, 400) - 200;
        dexpeak_interval over = {lo, lo + ldexp(1, (int)below(random, 16) - 8)};
        struct floating y = enclosure(&tree, x, over);
        cleared += y.first_nan == NO_EXPR;
        for (int k = 0; k <= 8; k++) {
            double sample = in_doubles(&tree, x, over.lo + (over.hi - over.lo) * k / 8);
            with_nan += isnan(sample);
            cr_assert(y.first_nan != NO_EXPR || (y.lo <= sample && sample <= y.hi),
                      "trial %d: %a outside %a..%a", trial, sample, y.lo, y.hi);
        }
    }

    cr_expect(with_nan > 100 && cleared > 3000, "%d, %d", with_nan, cleared);
    dexpeak_tree_clear(&tree);
}
