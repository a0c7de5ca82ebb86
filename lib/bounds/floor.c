/* Floors under the peaks of a box. A set's peak is at least its C at any time in the window, and
 * that time may differ from set to set. Each floor follows one such time, and is 0 if that can
 * leave the window. */
#include "bounds/box.h"

/* At the upper one's own peak, C is at least its least g, less the most that the lower one can be
 * at the age peak time - lag. */
static double floor_at_own_peak(const struct view *v)
{
    if (!holds(v->window, own_peak_time(v)))
        return 0;

    dexpeak_interval lower_age = difference_of(v->shapes[UPPER].peak_time, v->lag);
    double opposition =
        times(v->g[LOWER].hi, dexpeak_shapes_value(&v->shapes[LOWER], lower_age).hi, UP);
    return plus(v->g[UPPER].lo, -opposition, DOWN);
}

/* The upper one rises unopposed until its own peak or the lower onset, whichever comes first. */
static double floor_of_head_start(const struct view *v)
{
    const struct shapes *upper = &v->shapes[UPPER];
    dexpeak_interval own = own_peak_time(v);

    /* Every set must have a head start, which must end inside the window. The window must open
     * strictly before the lower onset, since the value just before a jump counts only then. */
    bool after_opening = v->window.lo < v->onset[LOWER].lo && v->window.lo <= own.lo;
    bool before_closing = fmin(own.hi, v->onset[LOWER].hi) <= v->window.hi;
    if (v->lag.lo <= 0 || !after_opening || !before_closing)
        return 0;

    /* If the least lag >= every peak time, each set reaches its g. Otherwise each gets at least as
     * far as the slowest shape does in the least lag. */
    if (v->lag.lo >= upper->peak_time.hi)
        return v->g[UPPER].lo;
    return times(v->g[UPPER].lo, dexpeak_shapes_rising(upper, v->lag.lo), DOWN);
}

/* C when one conductance has a fixed age. The other's age differs from that by the lag. */
static double floor_at_age(const struct view *v, int role, dexpeak_interval age)
{
    if (!holds(v->window, sum_of(v->onset[role], age)))
        return 0;
    if (role == UPPER)
        return net_of(v, dexpeak_shapes_value, age, difference_of(age, v->lag)).lo;
    return net_of(v, dexpeak_shapes_value, sum_of(age, v->lag), age).lo;
}

/* C at a fixed time. */
static double floor_at_time(const struct view *v, dexpeak_interval t)
{
    if (!holds(v->window, t))
        return 0;

    dexpeak_interval upper_age = difference_of(t, v->onset[UPPER]);
    dexpeak_interval lower_age = difference_of(t, v->onset[LOWER]);
    return net_of(v, dexpeak_shapes_value, upper_age, lower_age).lo;
}

double dexpeak_peak_floor(const struct view *v, const dexpeak_pair *set, double guess,
                          bool exchanged)
{
    /* The head start's floor is never negative, so neither is the result. */
    double floor = fmax(floor_at_own_peak(v), floor_of_head_start(v));
    if (isnan(guess))
        return floor;

    /* The other sets' peaks may keep pace with either onset, or stay where the guess is. */
    for (int role = UPPER; role <= LOWER; role++) {
        double onset = is_excitation(role, exchanged) ? set->e.delta : set->i.delta;
        floor = fmax(floor, floor_at_age(v, role, only(guess - onset)));
    }
    return fmax(floor, floor_at_time(v, only(guess)));
}

/* A conductance's quickest and earliest corner, or its slowest and latest. */
static dexpeak_synapse corner_of(const struct view *v, int role, bool slowest)
{
    const struct shapes *x = &v->shapes[role];
    double g = role == UPPER ? v->g[role].lo : v->g[role].hi;
    if (slowest)
        return (dexpeak_synapse){g, x->rise.hi, x->decay.hi, v->onset[role].hi};
    return (dexpeak_synapse){g, x->rise.lo, x->decay.lo, v->onset[role].lo};
}

dexpeak_extremum dexpeak_corner_peak(dexpeak_pair *set, const struct view *v, int corner)
{
    dexpeak_net net;
    *set = (dexpeak_pair){corner_of(v, UPPER, corner & 1), corner_of(v, LOWER, corner & 2)};
    if (dexpeak_net_solve(&net, set, &v->window, NULL))
        return (dexpeak_extremum){.t = NAN, .value = INFINITY};
    return net.peak;
}
