/* Finds the least g_e whose PSP has a wanted peak. */
#include "base/error.h"
#include "membrane/increments.h"
#include "model/parameter.h"
#include "numeric/elementary.h"
#include "numeric/root.h"

#include <dexpeak/cell.h>
#include <math.h>

/* The peak need not rise with g_e if inhibition follows it, so g_e is scanned from below. */
enum { OCTAVES = 30, STEPS_PER_OCTAVE = 4, GOLDEN_STEPS = 40 };

struct search {
    double *x, amplitude;
    size_t count; /* of x */
    const dexpeak_interval *window;
    dexpeak_status status;
    dexpeak_error *error;
};

/* By what fraction the peak is too high. It leaves g_e, and what follows it, in the parameters. */
static double excess(double g_e, void *data)
{
    struct search *s = data;
    double *x = s->x;
    x[DEXPEAK_G_E] = g_e;
    if (!isnan(x[DEXPEAK_P]))
        x[DEXPEAK_G_I] = x[DEXPEAK_P] * g_e;
    if (!isnan(x[DEXPEAK_DELTA_MIN]))
        x[DEXPEAK_DELTA_I] =
            dexpeak_delay_law(x[DEXPEAK_DELTA_MIN], x[DEXPEAK_DELAY_M], x[DEXPEAK_DELAY_K], g_e);

    const double *m = x + DEXPEAK_C_M;
    dexpeak_train train;
    dexpeak_train_from_values(&train, x, s->count);
    dexpeak_cell cell = {&train, NULL, {m[0], m[1], m[2], m[3], m[4]}};

    dexpeak_psp psp = {.peak = NAN};
    if (!s->status)
        s->status = dexpeak_cell_solve_with(
            &psp, &cell, dexpeak_increments_from_values(x, s->count), s->window, s->error);
    return psp.peak / s->amplitude - 1;
}

struct trial {
    double g_e, excess;
};

/* The top of a hump, by golden sections, since it may be a corner. It stops once it is enough. */
static struct trial climb(struct search *s, double lo, struct trial best, double hi)
{
    for (int step = 0; step < GOLDEN_STEPS && best.excess < 0; step++) {
        bool right = hi - best.g_e > best.g_e - lo;
        double g_e = best.g_e + 0.381966 * ((right ? hi : lo) - best.g_e);
        struct trial next = {g_e, excess(g_e, s)};

        if (next.excess > best.excess) {
            if (right)
                lo = best.g_e;
            else
                hi = best.g_e;
            best = next;
        } else if (right) {
            hi = g_e;
        } else {
            lo = g_e;
        }
    }
    return best;
}

/* A train's E is at most this many times a single pulse's peak, and has at most that many times its
 * charge within a membrane time constant or so. Facilitation can raise a pulse by 1/U. */
static double summation(const double *values, size_t count, double area)
{
    dexpeak_train train;
    dexpeak_train_from_values(&train, values, count);
    if (train.pulses == 1)
        return 1;

    double memory = area + values[DEXPEAK_C_M] / values[DEXPEAK_G_LEAK];
    return fmin(train.pulses, 2 + memory / train.interval) / train.e.U;
}

dexpeak_status dexpeak_psp_find_g_e(double *values, size_t value_count, double amplitude,
                                    const dexpeak_interval *window, dexpeak_error *error)
{
    if (value_count <= DEXPEAK_E_INH)
        return FAIL(error, DEXPEAK_INVALID, "the membrane's parameters are missing");
    if (!dexpeak_is_positive("psp", amplitude, error))
        return DEXPEAK_INVALID;

    struct search s = {values, amplitude, value_count, window, DEXPEAK_OK, error};
    struct trial last = {0, excess(0, &s)}, earlier = last;
    double highest = last.excess;
    double reach = values[DEXPEAK_E_EXC] - values[DEXPEAK_E_LEAK];
    if (s.status)
        return s.status;
    if (highest > 0)
        return FAIL(error, DEXPEAK_INFEASIBLE,
                    "a PSP of %.15g mV is impossible: I alone already gives %.6g mV", amplitude,
                    (1 + highest) * amplitude);
    if (amplitude >= reach)
        return FAIL(error, DEXPEAK_INFEASIBLE,
                    "a PSP of %.15g mV is impossible: e_exc is %.15g mV above rest, and excitation "
                    "cannot take V past its reversal potential",
                    amplitude, reach);

    /* Without inhibition the charge alone sets this least value; inhibition can only raise it. */
    double area = M_E * fmax(values[DEXPEAK_TAU_ER], values[DEXPEAK_TAU_ED]);
    double least = amplitude / reach * fmax(values[DEXPEAK_G_LEAK], values[DEXPEAK_C_M] / area);
    least /= summation(values, value_count, area);
    for (int step = 0; step <= OCTAVES * STEPS_PER_OCTAVE && !s.status; step++) {
        double g_e = least * dexpeak_pow(2, (double)step / STEPS_PER_OCTAVE);
        struct trial next = {g_e, excess(g_e, &s)};

        /* If the last trial stands above both its neighbours, the top of that hump may do. */
        struct trial from = last, to = next;
        if (last.excess > fmax(earlier.excess, next.excess) + 1e-9 * (1 + last.excess)) {
            from = earlier;
            to = climb(&s, earlier.g_e, last, next.g_e);
        }

        if (to.excess >= 0) {
            double root =
                dexpeak_root(excess, &s, from.g_e, to.g_e, from.excess, to.excess, to.g_e);
            excess(root, &s);
            return s.status;
        }

        earlier = last;
        last = next;
        highest = fmax(highest, to.excess);
    }

    if (s.status)
        return s.status;
    return FAIL(error, DEXPEAK_INFEASIBLE,
                "a PSP of %.15g mV is out of reach: up to g_e = %.3g nS, the highest "
                "found is %.6g mV",
                amplitude, last.g_e, (1 + highest) * amplitude);
}
