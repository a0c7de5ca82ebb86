/* The results of a train of waveforms, pulse by pulse. */
#include "base/error.h"
#include "shaped/compartment.h"

#include <stdlib.h>

struct shaped_pulses {
    struct shaped_train shaped;
    struct shaped_walk walk, area_walk;
    struct shaped_compartment cells[2];
    bool has_membrane, with_areas;

    struct release releases[2];
    double done;                       /* how many pulses are behind the walk */
    double first_peak, first_psp_peak; /* NaN unless the first pulse has one */
};

static double positive_or_nan(double x)
{
    return x > 0 ? x : NAN;
}

/* The first pulse from rest, over all of its span. */
static dexpeak_status measure_first(struct shaped_pulses *p, const dexpeak_membrane *membrane,
                                    dexpeak_error *error)
{
    dexpeak_train *train = &p->shaped.train;
    double pulses = train->pulses;
    train->pulses = fmin(pulses, 2);

    dexpeak_interval span = {-INFINITY, dexpeak_shaped_pulse_start(train, 1).hi};
    dexpeak_psp psp = {0};
    dexpeak_status status =
        membrane ? dexpeak_shaped_psp(&psp, &p->shaped, membrane, span, error) : DEXPEAK_OK;
    p->first_psp_peak = positive_or_nan(psp.peak);

    struct shaped_span first = {0};
    dexpeak_shaped_walk_start(&p->walk, &p->shaped, (dexpeak_interval){-INFINITY, INFINITY}, true);
    if (isinf(pulses))
        dexpeak_shaped_walk_extrema(&first, &p->walk);
    p->first_peak = positive_or_nan(first.peak.value);
    train->pulses = pulses;
    return status;
}

dexpeak_status dexpeak_shaped_pulses_new(struct shaped_pulses **out,
                                         const struct shaped_train *shaped,
                                         const dexpeak_membrane *membrane, dexpeak_interval window,
                                         bool with_areas, dexpeak_error *error)
{
    struct shaped_pulses *p = *out = calloc(1, sizeof *p);
    if (!p)
        return FAIL_NO_MEMORY(error);
    p->shaped = *shaped;
    p->has_membrane = membrane != NULL;
    p->with_areas = with_areas;

    const dexpeak_train *train = &p->shaped.train;
    p->releases[0] = dexpeak_release_start(train, shaped->f, 0);
    p->releases[1] = dexpeak_release_start(train, shaped->f, 1);
    dexpeak_status status = measure_first(p, membrane, error);
    dexpeak_shaped_walk_start(&p->walk, &p->shaped, window, true);
    p->area_walk = p->walk;
    if (!status && membrane)
        status =
            dexpeak_compartments_start(p->cells, &p->shaped, membrane, p->walk.window.lo, error);
    if (status) {
        free(p);
        *out = NULL;
    }
    return status;
}

void dexpeak_shaped_pulses_free(struct shaped_pulses *pulses)
{
    free(pulses);
}

static dexpeak_pulse describe(struct shaped_pulses *p, const struct shaped_span *found)
{
    const dexpeak_train *train = &p->shaped.train;
    bool steady = isinf(train->pulses);
    if (p->done == 1 && !steady)
        p->first_peak = positive_or_nan(found->peak.value);
    return (dexpeak_pulse){.pulse = steady ? INFINITY : p->done,
                           .t_pulse = steady ? p->walk.window.lo
                                             : dexpeak_shaped_pulse_start(train, p->done - 1).hi,
                           .amplitude_e = train->pair.e.g * dexpeak_release_next(&p->releases[0]),
                           .amplitude_i = train->pair.i.g * dexpeak_release_next(&p->releases[1]),
                           .t_peak = found->peak.t,
                           .peak = found->peak.value,
                           .peak_kind = (uint8_t)found->peak.kind,
                           .t_trough = found->trough.t,
                           .trough = found->trough.value,
                           .trough_kind = (uint8_t)found->trough.kind,
                           .t_open = found->t_open,
                           .t_cross = found->t_cross,
                           .window = found->t_cross - found->t_open,
                           .peak_ratio = found->peak.value / p->first_peak};
}

static dexpeak_status follow(dexpeak_psp_pulse *out, struct shaped_pulses *p, dexpeak_error *error)
{
    const dexpeak_train *train = &p->shaped.train;
    struct twofold from = {p->walk.window.lo, 0}, until = {p->walk.window.hi, 0};
    struct twofold start =
        isinf(train->pulses) ? from : dexpeak_shaped_pulse_start(train, p->done - 1);
    struct twofold end = isinf(train->pulses) ? twofold_sum(from.hi, train->interval)
                                              : dexpeak_shaped_pulse_start(train, p->done);

    dexpeak_status status =
        dexpeak_compartments_watch(out, p->cells, is_earlier(from, start) ? start : from,
                                   is_earlier(end, until) ? end : until, error);
    out->ratio = out->psp.peak / p->first_psp_peak;
    return status;
}

dexpeak_status dexpeak_shaped_pulses_read(size_t *count, struct shaped_pulse *out,
                                          struct shaped_pulses *pulses, size_t n,
                                          dexpeak_error *error)
{
    dexpeak_status status = DEXPEAK_OK;
    for (*count = 0; *count < n && !pulses->walk.finished && !status;) {
        struct shaped_pulse *row = &out[*count];
        struct shaped_span found;
        bool in_window = dexpeak_shaped_walk_extrema(&found, &pulses->walk);
        if (!isfinite(found.peak.value) || !isfinite(found.trough.value))
            return FAIL(error, DEXPEAK_TOO_LARGE,
                        "the conductances add up to more than a double holds");

        pulses->done++;
        *row = (struct shaped_pulse){.net = describe(pulses, &found)};
        if (pulses->with_areas)
            dexpeak_shaped_walk_areas(row->areas, &pulses->area_walk);
        if (in_window && pulses->has_membrane)
            status = follow(&row->potential, pulses, error);
        *count += in_window;
    }
    return status;
}
