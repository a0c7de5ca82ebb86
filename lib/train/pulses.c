/* The results of a train or of a list of events, pulse by pulse. */
#include "base/error.h"
#include "train/train.h"
#include "train/walk.h"

#include <math.h>
#include <stdlib.h>

struct dexpeak_pulses {
    struct walk walk;
    dexpeak_train train;
    struct release releases[2];
    double done;       /* how many pulses are behind the walk */
    double first_peak; /* NaN unless the first pulse has one */
};

static dexpeak_pulses *allocate(void)
{
    dexpeak_pulses *pulses = aligned_alloc(_Alignof(dexpeak_pulses), sizeof *pulses);
    if (pulses) {
        pulses->done = 0;
        pulses->first_peak = NAN;
    }
    return pulses;
}

/* The peak that the first pulse of a train has, long before its steady state. */
static double peak_from_rest(dexpeak_pulses *pulses, struct increments f)
{
    dexpeak_train rested = pulses->train;
    rested.pulses = 2;

    struct span_result first;
    dexpeak_walk_of_train(&pulses->walk, &rested, f, NULL, true);
    dexpeak_walk_on(&first, &pulses->walk);
    return first.peak.value > 0 ? first.peak.value : NAN;
}

dexpeak_status dexpeak_pulses_of_train_with(dexpeak_pulses **out, const dexpeak_train *train,
                                            struct increments f, const dexpeak_interval *window,
                                            dexpeak_error *error)
{
    *out = NULL;
    dexpeak_status status = dexpeak_train_check(train, window, error);
    if (!status)
        status = dexpeak_train_check_scale(train, error);
    if (status)
        return status;

    dexpeak_pulses *pulses = allocate();
    if (!pulses)
        return FAIL_NO_MEMORY(error);

    pulses->train = *train;
    pulses->releases[0] = dexpeak_release_start(train, f, DEXPEAK_EXCITATORY);
    pulses->releases[1] = dexpeak_release_start(train, f, DEXPEAK_INHIBITORY);
    if (isinf(train->pulses))
        pulses->first_peak = peak_from_rest(pulses, f);

    dexpeak_walk_of_train(&pulses->walk, &pulses->train, f, window, true);
    *out = pulses;
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_pulses_of_train(dexpeak_pulses **out, const dexpeak_train *train,
                                       const dexpeak_interval *window, dexpeak_error *error)
{
    return dexpeak_pulses_of_train_with(out, train, USUAL_INCREMENTS, window, error);
}

dexpeak_status dexpeak_pulses_of_events(dexpeak_pulses **out, const dexpeak_events *events,
                                        const dexpeak_interval *window, dexpeak_error *error)
{
    *out = NULL;
    if (dexpeak_window_check(window, error))
        return DEXPEAK_INVALID;

    dexpeak_pulses *pulses = allocate();
    if (!pulses)
        return FAIL_NO_MEMORY(error);

    dexpeak_walk_of_events(&pulses->walk, events, window, true);
    *out = pulses;
    return DEXPEAK_OK;
}

void dexpeak_pulses_free(dexpeak_pulses *pulses)
{
    free(pulses);
}

/* A train's pulse has its own two amplitudes, even if its I starts in a later span. */
static void describe_train_pulse(dexpeak_pulse *out, dexpeak_pulses *pulses)
{
    const dexpeak_train *train = &pulses->train;
    out->amplitude_e = train->pair.e.g * dexpeak_release_next(&pulses->releases[0]);
    out->amplitude_i = train->pair.i.g * dexpeak_release_next(&pulses->releases[1]);

    out->t_pulse = fmin(train->pair.e.delta, train->pair.i.delta);
    if (isinf(train->pulses)) {
        out->pulse = INFINITY;
        out->t_pulse = pulses->walk.window.lo;
    } else if (out->pulse > 1) {
        out->t_pulse = fma(out->pulse - 1, train->interval, out->t_pulse);
    }
}

dexpeak_status dexpeak_pulses_read(size_t *count, dexpeak_pulse *out, dexpeak_pulses *pulses,
                                   size_t n, dexpeak_error *error)
{
    *count = 0;
    while (*count < n && !pulses->walk.finished) {
        struct span_result found;
        dexpeak_walk_on(&found, &pulses->walk);
        if (dexpeak_span_result_check(&found, error))
            return DEXPEAK_TOO_LARGE;

        dexpeak_pulse row = {.pulse = ++pulses->done,
                             .t_pulse = found.onset,
                             .amplitude_e = found.g[0],
                             .amplitude_i = found.g[1],
                             .t_peak = found.peak.t,
                             .peak = found.peak.value,
                             .peak_kind = (uint8_t)found.peak.kind,
                             .t_trough = found.trough.t,
                             .trough = found.trough.value,
                             .trough_kind = (uint8_t)found.trough.kind,
                             .t_open = found.t_open,
                             .t_cross = found.t_cross,
                             .window = found.t_cross - found.t_open};
        if (pulses->walk.course.train)
            describe_train_pulse(&row, pulses);

        if (row.pulse == 1 && row.peak > 0)
            pulses->first_peak = row.peak;
        row.peak_ratio = row.peak / pulses->first_peak;
        if (found.in_window)
            out[(*count)++] = row;
    }
    return DEXPEAK_OK;
}
