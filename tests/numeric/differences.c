#include "numeric/differences.h"
#include "certify/check_differences.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <dexpeak/check.h>

Test(differences, keep_their_promise_where_the_recurrence_fails)
{
    enum { N = 1500, MOST_METHODS = 4 };
    static double x[N], ulps[MOST_METHODS * N];
    cr_assert_eq(dexpeak_check_measure(x, ulps, DEXPEAK_CHECK_DIFFERENCES,
                                       (dexpeak_interval){-INFINITY, INFINITY}, 0, N, NULL),
                 DEXPEAK_OK);
    const dexpeak_method *method;
    for (size_t m = 0; (method = dexpeak_check_method(DEXPEAK_CHECK_DIFFERENCES, m)); m++) {
        double worst = 0;
        for (size_t k = 0; k < N; k++)
            worst = fmax(worst, ulps[m * N + k]);
        cr_expect(isnan(method->promised_ulp) ? worst > 1e15 : worst < method->promised_ulp,
                  "%s: %g", method->method, worst);
    }
}

/* Nodes a step h apart give exprel(h)^n/n!. */
Test(differences, of_even_steps_are_powers_of_exprel)
{
    const double steps[] = {0, 0x1p-50, 0x1p-10, 0.5, 2, 2.25, 3, 6, 64, 0x1p20};
    for (size_t j = 0; j < sizeof steps / sizeof *steps; j++) {
        double nodes[DEXPEAK_MAX_EXP_NODES];
        long double want = 1, ratio = steps[j] > 0 ? -expm1l(-steps[j]) / steps[j] : 1;
        for (size_t n = 0; n < DEXPEAK_MAX_EXP_NODES; n++) {
            nodes[n] = -(double)n * steps[j];
            cr_expect_float_eq(dexpeak_exp_difference(nodes, n + 1) / (double)want, 1, 3e-14);
            want *= ratio / (long double)(n + 1);
        }
    }
}

Test(differences, have_the_same_bits_in_any_order_lane_and_variant)
{
    enum { N = 203, COUNT = 7 };
    struct random random = {.seed = 1};
    static double nodes[N * COUNT], out[N];
    for (size_t k = 0; k < (size_t)N * COUNT; k++)
        nodes[k] = -random_log_uniform(&random, 0.01, 900) - (k / COUNT % 5 ? 0 : 450);

    for (enum variant variant = PORTABLE; variant <= dexpeak_variant_best(); variant++) {
        dexpeak_difference_variant(variant)->array(out, nodes, COUNT, N);
        for (size_t k = 0; k < N; k++) {
            double reversed[COUNT];
            for (size_t j = 0; j < COUNT; j++)
                reversed[j] = nodes[k * COUNT + COUNT - 1 - j];
            cr_expect_eq(out[k], dexpeak_exp_difference(reversed, COUNT));
        }
    }
}

Test(differences, at_the_ends_of_their_domain)
{
    cr_expect_float_eq(dexpeak_exp_difference((double[]){0, 715}, 2) / dexpeak_exprel(715), 1,
                       1e-14);
    cr_expect_eq(dexpeak_exp_difference((double[]){0, 720}, 2), INFINITY);
    cr_expect_eq(dexpeak_exp_difference((double[]){-800, -1e300}, 2), 0);
    cr_expect(isnan(dexpeak_exp_difference((double[]){0, NAN}, 2)));
    cr_expect(isnan(dexpeak_exp_difference((double[]){0, -INFINITY}, 2)));
    cr_expect(isnan(dexpeak_exp_difference((double[]){0}, 0)));
}
