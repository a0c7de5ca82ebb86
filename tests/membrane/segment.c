/* Implicit steps: their constants, and stiff pairs against quadrature. */
#include "membrane/radau.h"
#include "membrane/strong.h"
#include "membrane/trajectory.h"
#include "support/batch.h"
#include "support/families.h"

#include <criterion/criterion.h>
#include <gsl/gsl_sf_legendre.h>

Test(segment, the_points_are_radaus)
{
    const struct radau *rule = dexpeak_radau();
    for (int k = 0; k < DEGREE; k++) {
        double x = 2 * rule->x[k] - 1;
        cr_expect_float_eq(gsl_sf_legendre_Pl(DEGREE, x), gsl_sf_legendre_Pl(DEGREE - 1, x), 1e-14);
        cr_expect(rule->matrix[k][k] > 0 && (k == 0 || rule->x[k] > rule->x[k - 1]));
    }
}

/* To the accuracy that the manual states. */
static bool agrees(double peak, double t_peak, double trough, double t_trough,
                   const dexpeak_psp *want, double tau)
{
    double larger = fmax(want->peak, -want->trough);
    return fabs(peak - want->peak) <= fmin(1e-9 * want->peak, 1e-10 * larger) &&
           fabs(trough - want->trough) <= fmin(-1e-9 * want->trough, 1e-10 * larger) &&
           isnan(t_peak) == isnan(want->t_peak) && !(fabs(t_peak - want->t_peak) > 1e-7 * tau) &&
           !(fabs(t_trough - want->t_trough) > 1e-7 * tau);
}

/* The first half are strong and slow; the rest are of every family, on a fast membrane. */
Test(segment, stiff_pairs_stay_in_vectors_and_agree_with_quadrature)
{
    enum { SETS = 4 * EXTREME_UNITS };
    struct random random = {.seed = 1};
    struct batch batch = batch_new(SETS);
    double m[5][SETS];
    for (size_t k = 0; k < SETS; k++) {
        bool strong = k < SETS / 2;
        batch_set(&batch, k,
                  strong ? strong_and_slow_pair(&random) : random_pair(&random, k % EXTREME_UNITS));
        const double values[] = {strong ? 100 : random_log_uniform(&random, 1e-4, 0.1), 6.25, -65,
                                 0, -70};
        for (int p = 0; p < 5; p++)
            m[p][k] = values[p];
    }

    const dexpeak_interval windows[] = {{-INFINITY, INFINITY}, {5, 50}};
    const dexpeak_membrane_columns membranes = {m[0], m[1], m[2], m[3], m[4]};
    const dexpeak_net_columns *y = &batch.out;
    for (const dexpeak_interval *window = windows; window < windows + 2; window++) {
        struct psp_paths paths = {0};
        dexpeak_psp_columns out = {y->t_peak, y->peak, y->t_trough, y->trough, NULL, NULL};
        cr_assert_eq(
            dexpeak_psp_solve_counting(&out, &paths, &batch.sets, &membranes, SETS, window, NULL),
            DEXPEAK_OK);
        cr_expect(paths.left_series > SETS && paths.left_vectors == 0);

        for (size_t k = 0; k < SETS; k++) {
            dexpeak_pair pair = dexpeak_pair_row(&batch.sets, k);
            dexpeak_membrane membrane = dexpeak_membrane_row(&membranes, k);
            dexpeak_psp want;
            cr_assert_eq(dexpeak_psp_solve(&want, &pair, &membrane, window, NULL), DEXPEAK_OK);
            cr_expect(agrees(y->peak[k], y->t_peak[k], y->trough[k], y->t_trough[k], &want,
                             longest_tau(&pair)),
                      PAIR_FORMAT " c_m=%.17g t=%g..%g", PAIR_VALUES(pair), membrane.c_m,
                      window->lo, window->hi);
        }
    }
    batch_free(&batch);
}
