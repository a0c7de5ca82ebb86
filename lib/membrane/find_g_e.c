#include "base/error.h"
#include "numeric/root.h"
#include "sweep/parameter.h"

#include <dexpeak/membrane.h>
#include <math.h>

/* The peak need not rise with g_e if inhibition follows it, so g_e is scanned from below. */
enum { OCTAVES = 30, STEPS_PER_OCTAVE = 2 };

struct search {
    double *x, amplitude;
    const dexpeak_interval *window;
    dexpeak_status status;
    dexpeak_error *error;
};

static double excess(double g_e, void *data)
{
    struct search *s = data;
    double *x = s->x, peak = NAN;
    x[DEXPEAK_G_E] = g_e;
    if (!isnan(x[DEXPEAK_P]))
        x[DEXPEAK_G_I] = x[DEXPEAK_P] * g_e;
    if (!isnan(x[DEXPEAK_DELTA_MIN]))
        x[DEXPEAK_DELTA_I] =
            dexpeak_delay_law(x[DEXPEAK_DELTA_MIN], x[DEXPEAK_DELAY_M], x[DEXPEAK_DELAY_K], g_e);
    const double *m = x + DEXPEAK_C_M;
    if (!s->status)
        s->status = dexpeak_psp_solve_batch(
            &(dexpeak_psp_columns){.peak = &peak},
            &(dexpeak_pair_columns){x, x + 1, x + 2, x + 3, x + 4, x + 5, x + 6, x + 7},
            &(dexpeak_membrane_columns){m, m + 1, m + 2, m + 3, m + 4}, 1, s->window, s->error);
    if (s->status && s->error)
        s->error->line = 0;
    return peak / s->amplitude - 1;
}

dexpeak_status dexpeak_psp_find_g_e(double *values, size_t value_count, double amplitude,
                                    const dexpeak_interval *window, dexpeak_error *error)
{
    if (value_count <= DEXPEAK_E_INH)
        return FAIL(error, DEXPEAK_INVALID, "the membrane's parameters are missing");
    if (!(amplitude > 0 && amplitude < INFINITY))
        return FAIL(error, DEXPEAK_INVALID, "psp is %.15g, but must be positive and finite",
                    amplitude);
    struct search s = {values, amplitude, window, DEXPEAK_OK, error};
    double lo = 0, f_lo = excess(0, &s), highest = f_lo,
           reach = values[DEXPEAK_E_EXC] - values[DEXPEAK_E_LEAK];
    if (s.status)
        return s.status;
    if (f_lo > 0)
        return FAIL(error, DEXPEAK_INFEASIBLE,
                    "a PSP of %.15g mV is impossible: I alone already gives %.6g mV", amplitude,
                    (1 + f_lo) * amplitude);
    if (amplitude >= reach)
        return FAIL(error, DEXPEAK_INFEASIBLE,
                    "a PSP of %.15g mV is impossible: e_exc is %.15g mV above rest, and excitation "
                    "cannot take V past its reversal potential",
                    amplitude, reach);
    /* Without inhibition the charge alone sets this least value; inhibition can only raise it. */
    double area = M_E * fmax(values[DEXPEAK_TAU_ER], values[DEXPEAK_TAU_ED]);
    double least = amplitude / reach * fmax(values[DEXPEAK_G_LEAK], values[DEXPEAK_C_M] / area);
    for (int step = 0; step <= OCTAVES * STEPS_PER_OCTAVE && !s.status; step++) {
        double hi = least * exp2((double)step / STEPS_PER_OCTAVE), f_hi = excess(hi, &s);
        if (f_hi >= 0) {
            excess(dexpeak_root(excess, &s, lo, hi, f_lo, f_hi, hi), &s);
            return s.status;
        }
        lo = hi, f_lo = f_hi, highest = fmax(highest, f_hi);
    }
    return s.status ? s.status
                    : FAIL(error, DEXPEAK_INFEASIBLE,
                           "a PSP of %.15g mV is out of reach: up to g_e = %.3g nS, the highest "
                           "found is %.6g mV",
                           amplitude, lo, (1 + highest) * amplitude);
}
