#include "base/ball.h"
#include "support/families.h"

#include <criterion/criterion.h>
#include <float.h>

/* The textbook formula, which cancels, in enough bits that it does not matter. */
static double textbook(const dexpeak_synapse *x, int order, double t)
{
    enum { BITS = 400 };
    arb_ptr v = _arb_vec_init(7), rate = v, peak_time = v + 2, term = v + 3, top = v + 4;
    arb_ptr bottom = v + 5, s = v + 6;
    arb_set_d(rate, -x->tau_decay), arb_set_d(rate + 1, -x->tau_rise), arb_set_d(s, t);
    arb_inv(rate, rate, BITS), arb_inv(rate + 1, rate + 1, BITS);
    arb_div(peak_time, rate + 1, rate, BITS), arb_log(peak_time, peak_time, BITS);
    arb_sub(term, rate, rate + 1, BITS), arb_div(peak_time, peak_time, term, BITS);
    for (int k = 0; k < 2; k++) {
        arb_mul(term, rate + k, peak_time, BITS), arb_exp(term, term, BITS);
        arb_addmul_si(bottom, term, k ? -1 : 1, BITS);
        arb_mul(term, rate + k, s, BITS), arb_exp(term, term, BITS);
        for (int j = 0; j < order; j++)
            arb_mul(term, term, rate + k, BITS);
        arb_addmul_si(top, term, k ? -1 : 1, BITS);
    }
    arb_div(top, top, bottom, BITS);
    double value = x->g * arf_get_d(arb_midref(top), ARF_RND_NEAR);
    _arb_vec_clear(v, 7);
    return value;
}

Test(conductance, loses_nothing_however_close_the_time_constants, .fini = flint_cleanup)
{
    struct random random = {.seed = 1};
    for (int k = 0; k < 3000; k++) {
        double rise = random_log_uniform(&random, 0.01, 100);
        double decay = rise * (1 + random_log_uniform(&random, 3e-16, 1e9));
        dexpeak_synapse x = {2, k % 2 ? rise : decay, k % 2 ? decay : rise, 0};
        double t = random_log_uniform(&random, rise * 1e-9, decay * 50);
        for (int order = 0; order <= 2; order++) {
            double want = textbook(&x, order, t);
            double size = fabs(want) + order * textbook(&x, 0, t) * pow(decay, -order);
            double depth = 8 + t / decay + (order ? fmin(t / rise, 100) : 0);
            cr_assert_float_eq(dexpeak_synapse_at(&x, order, t), want,
                               DBL_EPSILON * depth * size * (order ? 4 : 1),
                               "%.17g %.17g %.17g order %d", rise, decay, t, order);
        }
    }
}

Test(conductance, limits)
{
    dexpeak_synapse alpha = {2, 3, 3, 1}, single = {2, 0, 4, 1}, sharp = {1, 1e-320, 1e10, 0};
    cr_expect_float_eq(dexpeak_synapse_at(&alpha, 0, 7), 4 / M_E, 1e-15);
    cr_expect_eq(dexpeak_synapse_at(&alpha, 0, 0.5), 0);
    cr_expect_eq(dexpeak_synapse_at(&single, 0, 1), 2);
    cr_expect_eq(dexpeak_synapse_at(&single, 1, 1), -0.5);
    cr_expect_eq(dexpeak_synapse_at(&single, 0, INFINITY), 0);
    cr_expect_float_eq(dexpeak_synapse_at(&sharp, 0, 1e10), 1 / M_E, 1e-15);
    cr_expect_eq(dexpeak_peak_time(3, 3), 3);
    cr_expect_eq(dexpeak_peak_time(4, 0), 0);
    cr_expect_eq(dexpeak_peak_factor(0, 4), 1);
    cr_expect_eq(dexpeak_peak_factor(3, 3), INFINITY);
    cr_expect_float_eq(dexpeak_peak_factor(1, 2), 4, 1e-15);
    cr_expect(isnan(dexpeak_peak_time(-1, 2)) && isnan(dexpeak_peak_factor(0, 0)));
}
