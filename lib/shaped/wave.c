/* Tabulates the conductances of a train of waveforms. */
#include "synapse/wave.h"
#include "base/error.h"
#include "numeric/elementary.h"
#include "shaped/course.h"

#include <stdlib.h>

/* A decay is followed for so many time constants. */
#define DECAYS 5

double dexpeak_shaped_duration(const struct shaped_side *side)
{
    const struct form_piece *last = &side->form.pieces[side->form.count - 1];
    double start = fmax(side->t_peak, last->start);
    if (last->count == 0)
        return start;

    /* A chain of stages outlasts its slowest time constant. */
    double tau = 1 / last->rate[last->count - 1], end = start + DECAYS * tau;
    for (int k = 0; k < 4 * MAX_FORM_RATES && fabs(dexpeak_form_at(&side->form, end)) > 0.02; k++)
        end += tau;
    return end;
}

dexpeak_interval dexpeak_shaped_span(const struct shaped_train *shaped,
                                     const dexpeak_membrane *membrane, dexpeak_interval window)
{
    const dexpeak_train *train = &shaped->train;
    dexpeak_interval span = {fmin(train->pair.e.delta, train->pair.i.delta), -INFINITY};
    if (isinf(train->pulses))
        return dexpeak_close_window(&window,
                                    (dexpeak_interval){span.lo, span.lo + train->interval});

    for (int side = 0; side < 2; side++)
        span.hi = fmax(span.hi, synapse_of(train, side)->delta +
                                    dexpeak_shaped_duration(&shaped->sides[side]));
    if (train->pulses > 1)
        span.hi += (train->pulses - 1) * train->interval;
    span = dexpeak_close_window(&window, span);
    if (membrane && isinf(window.hi))
        span.hi += DECAYS * (membrane->c_m / membrane->g_leak);
    return span;
}

static int by_time(const void *a, const void *b)
{
    double s = ((const struct ordered_time *)a)->t, t = ((const struct ordered_time *)b)->t;
    return (s > t) - (s < t);
}

dexpeak_status dexpeak_shaped_order_times(struct ordered_time **out, const dexpeak_train *train,
                                          const double *t, size_t n, dexpeak_error *error)
{
    *out = NULL;
    for (size_t k = 0; k < n; k++)
        if (!isfinite(t[k]))
            return FAIL(error, DEXPEAK_INVALID, "time %zu is %g, but must be finite", k + 1, t[k]);
    struct ordered_time *times = *out = calloc(n + 1, sizeof *times);
    if (!times)
        return FAIL_NO_MEMORY(error);

    /* The remainder is exact, and lies within an interval on either side of 0. */
    for (size_t k = 0; k < n; k++)
        times[k] =
            (struct ordered_time){isinf(train->pulses) ? fmod(t[k], train->interval) : t[k], k};
    qsort(times, n, sizeof *times, by_time);
    return DEXPEAK_OK;
}

/* E, I, C, C' and C''. C is taken from the first two. */
static void make_curves(struct piece_sum curves[5], const struct shaped_course *course)
{
    for (int side = 0; side < 2; side++) {
        curves[side].count = 0;
        dexpeak_shaped_course_add(&curves[side], course, side, 1);
    }
    dexpeak_shaped_course_net(&curves[2], course);
    dexpeak_sum_derive(&curves[3], &curves[2]);
    dexpeak_sum_derive(&curves[4], &curves[3]);
}

dexpeak_status dexpeak_shaped_wave(double *const out[5], const struct shaped_train *shaped,
                                   const double *t, size_t n, dexpeak_error *error)
{
    struct ordered_time *times;
    dexpeak_status status = dexpeak_shaped_order_times(&times, &shaped->train, t, n, error);
    if (status)
        return status;

    struct shaped_course course;
    struct piece_sum curves[5];
    dexpeak_shaped_course_start(&course, shaped, times[0].t);
    for (size_t k = 0; k < n; k++) {
        bool is_new = k == 0;
        for (; time_since(course.next, times[k].t) >= 0; is_new = true)
            dexpeak_shaped_course_next(&course);
        if (is_new)
            make_curves(curves, &course);

        double u = time_since(course.now, times[k].t), y[5] = {0};
        for (int j = 0; j < 5 && u >= 0; j++)
            if (j < 3 || out[j])
                y[j] = j == 2 ? y[0] - y[1] : dexpeak_sum_at(&curves[j], u).value;
        for (int j = 0; j < 5; j++)
            if (out[j])
                out[j][times[k].place] = y[j];
    }
    free(times);
    return DEXPEAK_OK;
}
