/* The times at which a trace is drawn: even ones, and more after each onset, where it turns fast.
 */
#include "base/length.h"
#include "figure/trace.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>

enum { EVEN_TIMES = 300, MOST_ONSETS = 4000 };

/* In units of a conductance's time to its peak, and then of its decay from there. */
static const double rising[] = {0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1};
static const double falling[] = {0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1, 1.3, 1.6, 2, 2.5, 3, 4};

enum { PER_ONSET = 2 + LENGTH(rising) + LENGTH(falling) };

size_t dexpeak_first_event_from(const dexpeak_events *events, double t)
{
    size_t lo = 0, hi = dexpeak_events_count(events);
    while (lo < hi) {
        size_t middle = lo + (hi - lo) / 2;
        dexpeak_event event;
        dexpeak_events_get(&event, events, middle);
        if (event.onset < t)
            lo = middle + 1;
        else
            hi = middle;
    }
    return lo;
}

static void add_time(struct samples *samples, dexpeak_interval frame, double t)
{
    if (t >= frame.lo && t <= frame.hi)
        samples->t[samples->count++] = t;
}

static void add_onset(struct samples *samples, dexpeak_interval frame, double onset,
                      struct pace pace)
{
    /* A train's onsets are not rounded, so a jump is sought a little to each side of this one. */
    double hair = 1e-9 * (frame.hi - frame.lo), peak = pace.t_peak;
    add_time(samples, frame, onset - hair);
    add_time(samples, frame, onset);
    for (size_t k = 0; k < LENGTH(rising); k++)
        add_time(samples, frame, onset + fmax(hair, rising[k] * peak));
    for (size_t k = 0; k < LENGTH(falling); k++)
        add_time(samples, frame, onset + peak + falling[k] * pace.decay);
}

/* The pulses, counted from 0, in which this conductance starts in the frame, and the one before. */
static dexpeak_interval pulses_in(dexpeak_interval frame, const dexpeak_train *train, double delta)
{
    if (train->pulses == 1)
        return (dexpeak_interval){0, 0};

    dexpeak_interval pulses = {floor((frame.lo - delta) / train->interval),
                               floor((frame.hi - delta) / train->interval)};
    if (isfinite(train->pulses)) {
        pulses.lo = fmax(0, fmin(pulses.lo, train->pulses - 1));
        pulses.hi = fmax(0, fmin(pulses.hi, train->pulses - 1));
    }
    return pulses;
}

static void add_train(struct samples *samples, dexpeak_interval frame, const dexpeak_train *train,
                      const struct set *set)
{
    for (int side = 0; side < 2; side++) {
        const dexpeak_synapse *x = synapse_of(train, side);
        struct pace pace = dexpeak_set_pace(set, side);
        dexpeak_interval pulses = pulses_in(frame, train, x->delta);
        for (size_t k = 0; (double)k <= pulses.hi - pulses.lo; k++) {
            double shift = train->pulses == 1 ? 0 : (pulses.lo + (double)k) * train->interval;
            add_onset(samples, frame, x->delta + shift, pace);
        }
    }
}

double dexpeak_count_onsets(const struct set *set, dexpeak_interval frame)
{
    if (set->events)
        return (double)(dexpeak_first_event_from(set->events, frame.hi) -
                        dexpeak_first_event_from(set->events, frame.lo));

    dexpeak_train train = dexpeak_set_train(set);
    dexpeak_interval e = pulses_in(frame, &train, train.pair.e.delta);
    dexpeak_interval i = pulses_in(frame, &train, train.pair.i.delta);
    return (e.hi - e.lo + 1) + (i.hi - i.lo + 1);
}

struct samples dexpeak_trace_times(dexpeak_figure *figure, const struct set *set,
                                   dexpeak_interval frame)
{
    struct samples samples = {0};
    double onsets = dexpeak_count_onsets(set, frame);
    if (!(onsets <= MOST_ONSETS))
        dexpeak_figure_fail(figure, DEXPEAK_TOO_LARGE,
                            "the view holds %.0f onsets, but at most %d can be drawn", onsets,
                            MOST_ONSETS);
    if (figure->status)
        return samples;

    size_t room = EVEN_TIMES + 1 + (size_t)onsets * PER_ONSET;
    samples.t = dexpeak_figure_numbers(figure, (1 + LENGTH(samples.y)) * room);
    if (!samples.t)
        return samples;
    for (size_t k = 0; k < LENGTH(samples.y); k++)
        samples.y[k] = samples.t + (1 + k) * room;

    for (int k = 0; k < EVEN_TIMES; k++)
        add_time(&samples, frame, frame.lo + (frame.hi - frame.lo) * k / EVEN_TIMES);
    add_time(&samples, frame, frame.hi);

    if (set->events) {
        size_t first = dexpeak_first_event_from(set->events, frame.lo);
        dexpeak_event event;
        for (size_t k = 0; (double)k < onsets && dexpeak_events_get(&event, set->events, first + k);
             k++)
            add_onset(&samples, frame, event.onset,
                      dexpeak_pace_of(event.tau_rise, event.tau_decay));
    } else {
        dexpeak_train train = dexpeak_set_train(set);
        add_train(&samples, frame, &train, set);
    }

    gsl_sort(samples.t, 1, samples.count);
    return samples;
}
