#include "expr/series.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(series, .fini = flint_cleanup);

/* Taylor's theorem, with libm on the other side: the series at 0.4 must predict the value at 0.41.
 */
Test(series, every_smooth_function_encloses_its_neighbourhood)
{
    for (enum op op = OP_SQRT; op <= OP_W0; op++) {
        if (op == OP_SATURATE)
            continue;
        struct tree storage, *tree = &storage;
        struct series s;
        dexpeak_tree_init(tree);
        expr v = dexpeak_expr_symbol(tree, "v"), y = APPLY(op, MUL(v, v));
        cr_assert(dexpeak_series_init(&s, tree, &y, 1, MAX_SERIES));
        arb_ptr c = _arb_vec_init(MAX_SERIES + 2), x = c + MAX_SERIES, sum = x + 1;
        arb_set_d(x, 0.4);
        dexpeak_series_evaluate(&s, x, MAX_SERIES, 128);
        _arb_vec_set(c, dexpeak_series_of(&s, y), MAX_SERIES);
        mag_set_d(arb_radref(x), 0.01);
        dexpeak_series_evaluate(&s, x, MAX_SERIES, 128);
        arb_set(c + MAX_SERIES - 1, dexpeak_series_of(&s, y) + MAX_SERIES - 1);
        arb_set_d(x, 0.41 - 0.4);
        _arb_poly_evaluate(sum, c, MAX_SERIES, x, 128);
        double want = dexpeak_operations[op].scalar(0.41 * 0.41), lo = dexpeak_ball_lower(sum),
               hi = dexpeak_ball_upper(sum);
        cr_expect(lo - 1e-15 <= want && want <= hi + 1e-15 && hi - lo < 1e-6, "operation %d", op);
        _arb_vec_clear(c, MAX_SERIES + 2), dexpeak_series_clear(&s), dexpeak_tree_clear(tree);
    }
}

Test(series, the_differentiator_agrees_with_the_series)
{
    struct tree storage, *tree = &storage;
    struct series s;
    dexpeak_tree_init(tree);
    tree->tidy = true;
    expr v = dexpeak_expr_symbol(tree, "v");
    expr y[2] = {
        DIV(SUB(POW(v, v), APPLY(OP_LOG1P, v)), MUL(APPLY(OP_EXPM1, NEG(v)), APPLY(OP_LOG, v)))};
    y[1] = dexpeak_expr_derive(tree, y[0], v);
    cr_assert(dexpeak_series_init(&s, tree, y, 2, 2));
    arb_t x;
    arb_init(x), arb_set_d(x, 0.3);
    dexpeak_series_evaluate(&s, x, 2, 128);
    cr_expect(arb_overlaps(dexpeak_series_of(&s, y[0]) + 1, dexpeak_series_of(&s, y[1])));
    cr_expect_gt(arb_rel_accuracy_bits(dexpeak_series_of(&s, y[1])), 100);
    arb_clear(x), dexpeak_series_clear(&s), dexpeak_tree_clear(tree);
}
