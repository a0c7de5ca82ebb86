/* The extrema of a train or of a list of events. A single pair goes to the pair's own solver. */
#include "base/error.h"
#include "train/batch.h"
#include "train/exact/prove.h"
#include "train/walk.h"

#include <math.h>

static const dexpeak_net unsolved = {
    NAN, NAN, {NAN, NAN, DEXPEAK_NONE}, {NAN, NAN, DEXPEAK_NONE}, NAN};

/* Past so many onsets, ball arithmetic would take too long to be used unasked. */
#define MOST_EXACT_ONSETS 1e5

static void solve_exactly(dexpeak_net *out, const struct walk *walk)
{
    struct schedule source = {walk->course.train, walk->course.events, walk->course.f};
    double onsets = source.train ? 2 * source.train->pulses : (double)source.events->count;
    if (onsets > MOST_EXACT_ONSETS && isfinite(onsets))
        return;

    dexpeak_certificate proof;
    struct request request = {source, walk->window, .count = 1, .solution = out};
    dexpeak_prove_spans(&proof, &request, 0);
}

static dexpeak_status take_span_result(dexpeak_net *out, struct walk *walk, dexpeak_error *error)
{
    struct span_result found;
    dexpeak_walk_on(&found, walk);
    if (dexpeak_span_result_check(&found, error))
        return DEXPEAK_TOO_LARGE;

    out->peak = found.peak;
    out->trough = found.trough;
    out->t_cross = found.t_cross;
    if (found.cancels)
        solve_exactly(out, walk);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_train_solve_general(dexpeak_net *out, const dexpeak_train *train,
                                           struct increments f, const dexpeak_interval *window,
                                           dexpeak_error *error)
{
    *out = unsolved;
    dexpeak_status status = dexpeak_train_check(train, window, error);
    if (status)
        return status;
    if (train->pulses == 1)
        return dexpeak_net_solve(out, &train->pair, window, error);

    struct walk walk;
    dexpeak_walk_of_train(&walk, train, f, window, false);

    const struct course *course = &walk.course;
    const struct component *components = course->mixture.components;
    out->theta_e = train->pair.e.delta + components[course->sides[0].component].peak_time;
    out->theta_i = train->pair.i.delta + components[course->sides[1].component].peak_time;
    return take_span_result(out, &walk, error);
}

/* The earliest event of a type; false if there is none. */
static bool first_of_type(dexpeak_synapse *out, const dexpeak_events *events,
                          dexpeak_event_type type)
{
    dexpeak_event event;
    for (size_t k = 0; dexpeak_events_get(&event, events, k); k++)
        if (event.type == type) {
            *out = (dexpeak_synapse){event.g, event.tau_rise, event.tau_decay, event.onset};
            return true;
        }
    return false;
}

dexpeak_status dexpeak_events_solve(dexpeak_net *out, const dexpeak_events *events,
                                    const dexpeak_interval *window, dexpeak_error *error)
{
    *out = unsolved;
    if (dexpeak_window_check(window, error))
        return DEXPEAK_INVALID;

    dexpeak_pair pair;
    bool has_e = first_of_type(&pair.e, events, DEXPEAK_EXCITATORY);
    bool has_i = first_of_type(&pair.i, events, DEXPEAK_INHIBITORY);
    if (has_e && has_i && events->count == 2)
        return dexpeak_net_solve(out, &pair, window, error);

    if (has_e)
        out->theta_e = pair.e.delta + dexpeak_peak_time(pair.e.tau_rise, pair.e.tau_decay);
    if (has_i)
        out->theta_i = pair.i.delta + dexpeak_peak_time(pair.i.tau_rise, pair.i.tau_decay);

    struct walk walk;
    dexpeak_walk_of_events(&walk, events, window, false);
    return take_span_result(out, &walk, error);
}
