#include "base/ball.h"
#include "certify/prove_exprel.h"
#include "numeric/coefficients.h"

#include <criterion/criterion.h>
#include <dexpeak/dexpeak.h>
#include <math.h>
#include <string.h>

TestSuite(check, .fini = flint_cleanup);

enum { N = 20000, MAX_METHODS = 24 };
static double x[N], ulps[MAX_METHODS * N];

static double worst(size_t method)
{
    double most = 0;
    for (size_t k = 0; k < N; k++)
        most = fmax(most, ulps[method * N + k]);
    return most;
}

Test(check, ours_keep_their_promise_and_the_peers_do_not)
{
    for (dexpeak_check check = DEXPEAK_CHECK_EXPREL; check <= DEXPEAK_CHECK_LAMBERTW; check++) {
        cr_assert_eq(dexpeak_check_measure(x, ulps, check, (dexpeak_interval){-INFINITY, INFINITY},
                                           0, N, NULL),
                     DEXPEAK_OK);
        const dexpeak_method *m;
        for (size_t k = 0; (m = dexpeak_check_method(check, k)); k++)
            cr_expect(isnan(m->promised_ulp) ? worst(k) > 4
                                             : worst(k) > 0.49 && worst(k) < m->promised_ulp,
                      "%s, %s: %g", m->function, m->method, worst(k));
    }
}

Test(check, the_proved_bound_covers_the_measured_error)
{
    double bound;
    dexpeak_interval on;
    cr_assert_eq(dexpeak_prove_exprel(&bound, &on, NULL), DEXPEAK_OK);
    cr_expect(on.lo <= -0.25 && on.hi >= 0.25);
    dexpeak_check_measure(x, ulps, DEXPEAK_CHECK_EXPREL, on, 0, N, NULL);
    cr_expect(worst(0) <= bound && bound < worst(0) + 0.25);
}

Test(check, a_damaged_coefficient_breaks_the_proof)
{
    for (int k = 0; k < 11; k++) {
        double damaged[11];
        memcpy(damaged, exp_coefficients, sizeof damaged);
        damaged[k] += 0x1p-53 / pow(PROVED_REACH, k + 1);
        cr_expect_gt(dexpeak_exprel_bound(damaged), 1, "coefficient %d", k);
    }
}
