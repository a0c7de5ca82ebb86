/* Values that are known exactly or published. tests/certify measures the errors against Arb. */
#include "numeric/exprel.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <dexpeak/dexpeak.h>

Test(exprel, special_values_in_every_variant)
{
    for (enum variant variant = PORTABLE; variant <= dexpeak_variant_best(); variant++) {
        const struct exprel_kernels *k = dexpeak_exprel_variant(variant);
        cr_expect(k->exprel(0.0) == 1 && k->exprel(-0.0) == 1 && k->exprel(5e-324) == 1);
        cr_expect(k->exprel(INFINITY) == INFINITY && k->exprel(717) == INFINITY);
        cr_expect(k->exprel(-INFINITY) == 0 && !signbit(k->exprel(-INFINITY)));
        cr_expect(isnan(k->exprel(NAN)) && isnan(k->exprelr(NAN)));
        cr_expect_float_eq(k->exprel(710) / 3.146e305, 1, 1e-3);
        cr_expect_eq(k->exprel(-0x1p900), 0x1p-900);
        cr_expect(k->exprelr(0) == 1 && k->exprelr(INFINITY) == 0 && k->exprelr(-1e300) == 1e300);
        cr_expect(k->exprelr(-INFINITY) == INFINITY && k->exprelr(750) > 0);
    }
}

Test(exprel, arrays_match_scalars_whatever_their_neighbours)
{
    enum { N = 4001 };
    static double x[N], out[N];
    struct random random = {.seed = 1};
    for (int k = 0; k < N; k++)
        x[k] = random_log_uniform(&random, 1e-3, 1e3) * (k % 3 ? 1 : -1);
    for (enum variant variant = PORTABLE; variant <= dexpeak_variant_best(); variant++) {
        dexpeak_exprel_variant(variant)->exprel_array(out, x, N);
        for (int k = 0; k < N; k++)
            cr_assert_eq(out[k], dexpeak_exprel(x[k]), "%a", x[k]);
        dexpeak_exprel_variant(variant)->exprelr_array(out, x, N);
        for (int k = 0; k < N; k++)
            cr_assert_eq(out[k], dexpeak_exprelr(x[k]), "%a", x[k]);
    }
}

Test(exprel, vtrap)
{
    cr_expect_float_eq(dexpeak_vtrap(-25, 10), 27.2356372458463, 1e-13);
    cr_expect_eq(dexpeak_vtrap(0, -4), -4);
    cr_expect(dexpeak_vtrap(3, 0) == 0 && dexpeak_vtrap(-3, 0) == 3 && dexpeak_vtrap(0, 0) == 0);
    cr_expect_eq(dexpeak_vtrap(1, INFINITY), INFINITY);
    cr_expect(isnan(dexpeak_vtrap(NAN, 1)) && isnan(dexpeak_vtrap(1, NAN)));
    /* exprelr(1000) has underflowed, but the product has not. */
    cr_expect_float_eq(dexpeak_vtrap(1000 * 0x1p900, 0x1p900) / (1000 * 0x1p900 * exp(-500)),
                       exp(-500), 1e-15 * exp(-500));
}

Test(exprel, q10_warms_and_cools)
{
    double t[] = {26.3, -3.7}, factor[2];
    dexpeak_q10_array(factor, 3, 6.3, t, 2);
    cr_expect_float_eq(factor[0], 9, 1e-14);
    cr_expect_float_eq(factor[1], 1.0 / 3, 1e-16);
    cr_expect(isnan(dexpeak_q10(-3, 0, 10)) && isnan(dexpeak_q10(1, NAN, 10)));
}
