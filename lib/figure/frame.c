/* Chooses the stretch of time that a figure shows. */
#include "figure/trace.h"

#include <math.h>

/* Below these shares of the larger extremum, one can hardly be seen on the same scale. */
#define FAINT_PEAK 0.02
#define FAINT_TROUGH 0.1

/* How many of each are shown of a steady state, a long train and a long list. */
enum { PERIODS = 3, MOST_PULSES = 20, MOST_EVENTS = 100 };

/* To take in an extremum, a frame may grow to so many onsets, and for a faint one by so much. */
enum { MOST_ONSETS_IN_FRAME = 500, MOST_FAINT_STRETCH = 4 };

/* The times of the extrema, with NaN for one that can hardly be seen. */
struct turns {
    double peak, trough;
};

static struct turns visible(dexpeak_extremum peak, dexpeak_extremum trough)
{
    double larger = fmax(peak.value, -trough.value);
    return (struct turns){peak.value >= FAINT_PEAK * larger ? peak.t : NAN,
                          -trough.value >= FAINT_TROUGH * larger ? trough.t : NAN};
}

/* About when a conductance has fallen to a fifth. */
static double faded(double onset, struct pace pace)
{
    return onset + pace.t_peak + 1.6 * pace.decay;
}

static double onset_of(const struct set *set, int side)
{
    dexpeak_train train = dexpeak_set_train(set);
    return synapse_of(&train, side)->delta;
}

static double side_faded(const struct set *set, int side)
{
    return faded(onset_of(set, side), dexpeak_set_pace(set, side));
}

/* Long enough to see the last extremum turn, but not long after its conductance has gone. */
static double end_of_net(const struct set *set, dexpeak_interval window, double start, int later)
{
    dexpeak_net net;
    if (dexpeak_set_net(&net, set, window, NULL))
        return NAN;

    struct turns at = visible(net.peak, net.trough);
    double last = fmax(at.peak, at.trough), rise = last - start;
    if (last < onset_of(set, later))
        return last + 1.4 * rise;
    return fmin(last + 1.4 * rise, fmax(side_faded(set, later), last + 0.3 * rise));
}

/* A potential falls several times more slowly than it rises. */
static double end_of_psp(const struct set *set, dexpeak_interval window, double start)
{
    dexpeak_psp psp = dexpeak_set_psp(set, window);
    dexpeak_extremum peak = {.t = fmax(psp.t_peak, psp.t_peak_e), .value = psp.peak_e};
    dexpeak_extremum trough = {.t = psp.t_trough, .value = psp.trough};
    struct turns at = visible(peak, trough);

    double first = fmin(at.peak, at.trough), last = fmax(at.peak, at.trough);
    return fmax(first + 4 * (first - start), last + 0.3 * (last - start));
}

/* The part of a frame that is in the window, which nothing enters before `start`. If they miss each
 * other, it is as long a stretch at the window's nearer end. */
static dexpeak_interval within(dexpeak_interval window, dexpeak_interval own, double start)
{
    double length = own.hi - own.lo;
    dexpeak_interval frame = {fmax(window.lo, own.lo), fmin(window.hi, own.hi)};
    if (own.hi <= window.lo)
        frame.hi = fmin(window.hi, window.lo + length);
    if (start >= window.hi)
        frame.lo = fmax(window.lo, window.hi - length);
    return frame;
}

static dexpeak_interval frame_of_pair(enum trace trace, const struct set *set,
                                      dexpeak_interval window)
{
    /* A conductance that is zero has no say, unless both are. */
    dexpeak_pair pair = dexpeak_set_train(set).pair;
    int e = pair.e.g > 0 ? 0 : 1, i = pair.i.g > 0 ? 1 : e;

    double start = fmin(onset_of(set, e), onset_of(set, i));
    double end = fmin(side_faded(set, e), side_faded(set, i));
    if (trace == PSP_TRACE)
        end = fmax(end, end_of_psp(set, window, start));
    else
        end =
            fmax(end, end_of_net(set, window, start, onset_of(set, e) > onset_of(set, i) ? e : i));

    return within(window, (dexpeak_interval){start - 0.04 * (end - start), end}, start);
}

/* The last pulse is followed for as long as a single one would be. */
static dexpeak_interval frame_of_train(enum trace trace, const struct set *set,
                                       dexpeak_interval window)
{
    dexpeak_train train = dexpeak_set_train(set);
    if (isinf(train.pulses)) {
        double start = dexpeak_train_span(&train, &window).lo;
        return (dexpeak_interval){start - 0.1 * train.interval, start + PERIODS * train.interval};
    }

    struct set single = *set;
    single.x[DEXPEAK_PULSES] = 1;
    dexpeak_interval frame = frame_of_pair(trace, &single, (dexpeak_interval){-INFINITY, INFINITY});
    double one_length = frame.hi - frame.lo;
    frame.hi += (train.pulses - 1) * train.interval;
    frame = within(window, frame, frame.lo);
    frame.hi = fmin(frame.hi, frame.lo + fmax(MOST_PULSES * train.interval, 2 * one_length));
    return frame;
}

/* A long list is shown around its peak. */
static dexpeak_interval frame_of_events(enum trace trace, const struct set *set,
                                        dexpeak_interval window)
{
    dexpeak_net net = {.peak.t = NAN, .trough.t = NAN};
    dexpeak_set_net(&net, set, window, NULL);
    double peak = trace == PSP_TRACE ? dexpeak_set_psp(set, window).t_peak : net.peak.t;

    size_t first = dexpeak_first_event_from(set->events, window.lo);
    size_t end = dexpeak_first_event_from(set->events, window.hi);
    bool is_long = end - first > 2 * (size_t)MOST_EVENTS;
    if (is_long) {
        size_t middle = isnan(peak) ? first : dexpeak_first_event_from(set->events, peak);
        if (middle > first + MOST_EVENTS / 2)
            first = middle - MOST_EVENTS / 2;
        if (first + MOST_EVENTS < end)
            end = first + MOST_EVENTS;
    }

    /* A slow synapse may stretch the frame, but by no more than half the onsets' own span. */
    dexpeak_event event;
    double start = NAN, last = NAN, soonest = NAN, latest = NAN;
    for (size_t k = first; k < end && dexpeak_events_get(&event, set->events, k); k++) {
        double end_of_own = faded(event.onset, dexpeak_pace_of(event.tau_rise, event.tau_decay));
        start = fmin(start, event.onset);
        last = event.onset;
        soonest = fmin(soonest, end_of_own - event.onset);
        latest = fmax(latest, end_of_own);
    }
    if (isnan(start))
        return dexpeak_events_span(set->events, &window);

    double stop = fmax(last + soonest, fmin(latest, last + 0.5 * (last - start)));
    if (is_long)
        stop = last + soonest;

    /* A potential outlasts its conductances by the membrane's time constant. */
    double tail = soonest;
    if (trace == PSP_TRACE)
        tail += 3 * set->x[DEXPEAK_C_M] / set->x[DEXPEAK_G_LEAK];
    stop = fmax(stop, fmax(last, peak) + tail);

    /* What came before the window may still be acting as it opens. */
    if (isfinite(window.lo) && first == dexpeak_first_event_from(set->events, window.lo) &&
        first > 0)
        start = window.lo;
    return within(window, (dexpeak_interval){start - 0.04 * (stop - start), stop}, start);
}

static dexpeak_interval frame_of_onsets(enum trace trace, const struct set *set,
                                        dexpeak_interval window)
{
    if (set->events)
        return frame_of_events(trace, set, window);
    if (dexpeak_set_is_pair(set))
        return frame_of_pair(trace, set, window);
    return frame_of_train(trace, set, window);
}

static void add_landmark(struct landmarks *all, struct landmark one, double larger)
{
    one.is_faint = fabs(one.value) < (one.value > 0 ? FAINT_PEAK : FAINT_TROUGH) * larger;
    if (isfinite(one.t))
        all->list[all->count++] = one;
}

struct landmarks dexpeak_set_landmarks(enum trace trace, const struct set *set,
                                       dexpeak_interval window)
{
    struct landmarks all = {0};
    if (trace == PSP_TRACE) {
        dexpeak_psp psp = dexpeak_set_psp(set, window);
        double larger = fmax(psp.peak_e, fmax(psp.peak, -psp.trough));
        add_landmark(&all, (struct landmark){PSP_TRACE, psp.t_peak, psp.peak, false}, larger);
        add_landmark(&all, (struct landmark){PSP_TRACE, psp.t_trough, psp.trough, false}, larger);
    }

    dexpeak_net net;
    if (dexpeak_set_net(&net, set, window, NULL))
        return all;
    double larger = fmax(net.peak.value, -net.trough.value);
    add_landmark(&all, (struct landmark){NET_TRACE, net.peak.t, net.peak.value, false}, larger);
    add_landmark(&all, (struct landmark){NET_TRACE, net.trough.t, net.trough.value, false}, larger);
    return all;
}

/* With room to see the curve turn at t. */
static dexpeak_interval stretched(dexpeak_interval frame, double t, dexpeak_interval window)
{
    double length = fmax(frame.hi, t) - fmin(frame.lo, t);
    if (t < frame.lo)
        frame.lo = fmax(window.lo, t - 0.1 * length);
    if (t > frame.hi - 0.02 * length)
        frame.hi = fmax(frame.hi, fmin(window.hi, t + 0.25 * length));
    return frame;
}

dexpeak_interval dexpeak_trace_frame(enum trace trace, const struct set *set,
                                     dexpeak_interval window)
{
    dexpeak_interval frame = frame_of_onsets(trace, set, window);
    double longest = MOST_FAINT_STRETCH * (frame.hi - frame.lo);
    struct landmarks all = dexpeak_set_landmarks(trace, set, window);
    for (size_t k = 0; k < all.count; k++) {
        dexpeak_interval wider = stretched(frame, all.list[k].t, window);
        if (dexpeak_count_onsets(set, wider) <= MOST_ONSETS_IN_FRAME &&
            (!all.list[k].is_faint || wider.hi - wider.lo <= longest))
            frame = wider;
    }
    return frame;
}

struct panel *dexpeak_panel_of_time(dexpeak_figure *figure, struct label y, dexpeak_interval frame,
                                    dexpeak_interval window)
{
    struct panel *panel = dexpeak_panel_add(figure, dexpeak_label_axis("t"), y);
    panel->x.range = dexpeak_figure_framed(figure, frame);
    panel->y.from_zero = true;
    dexpeak_draw_window(figure, window);
    return panel;
}
