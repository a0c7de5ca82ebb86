#include "base/ball.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <dexpeak/dexpeak.h>

enum { BITS = 1000 };

/* The convolution of three exponentials by partial fractions (order 0), or its slope. The rates are
 * moved apart by far less than rounding. */
static double partial_fractions(const double tau[3], double t, int order)
{
    arb_ptr v = _arb_vec_init(6), rate = v, term = v + 3, gap = v + 4, sum = v + 5;
    for (int k = 0; k < 3; k++) {
        arb_set_d(rate + k, -tau[k]), arb_inv(rate + k, rate + k, BITS);
        arb_set_d(gap, ldexp(k, -200)), arb_add(rate + k, rate + k, gap, BITS);
    }
    for (int k = 0; k < 3; k++) {
        arb_set_d(term, t), arb_mul(term, term, rate + k, BITS), arb_exp(term, term, BITS);
        for (int j = 1; j < 3; j++)
            arb_sub(gap, rate + k, rate + (k + j) % 3, BITS), arb_div(term, term, gap, BITS);
        arb_one(gap);
        arb_addmul(sum, term, order ? rate + k : gap, BITS);
    }
    double value = dexpeak_ball_middle(sum);
    _arb_vec_clear(v, 6);
    return value;
}

static double near_or_far(struct random *random, double x)
{
    uint64_t choice = random_bits(random) % 3;
    return x * (choice == 0   ? 1
                : choice == 1 ? 1 + random_log_uniform(random, 1e-16, 0.1)
                              : random_log_uniform(random, 1e-4, 1e4));
}

Test(current, exact_however_close_the_time_constants, .fini = flint_cleanup)
{
    struct random random = {.seed = 1};
    for (int k = 0; k < 1000; k++) {
        double tau[3] = {random_log_uniform(&random, 0.1, 100)}, gain, t;
        tau[1] = near_or_far(&random, tau[0]), tau[2] = near_or_far(&random, tau[k % 2]);
        cr_assert_eq(dexpeak_current_psp(&gain, &t, tau[2], 1, tau[0], tau[1], NULL), DEXPEAK_OK);
        double onset_slope = dexpeak_synapse_at(&(dexpeak_synapse){1, tau[0], tau[1], 0}, 1, 0);
        cr_expect_float_eq(gain / (onset_slope * partial_fractions(tau, t, 0)), 1, 2e-14,
                           "%.17g %.17g %.17g", tau[0], tau[1], tau[2]);
        cr_expect(partial_fractions(tau, t * (1 - 1e-14), 1) > 0 &&
                  partial_fractions(tau, t * (1 + 1e-14), 1) < 0);
    }
}
