/* What a box allows at each place where a peak can lie, and what it guarantees. */
#include "bounds/box.h"

enum { UPPER, LOWER };

static const dexpeak_interval after_onset = {0, INFINITY};

#define KIND(kind) (1U << (kind))

struct view dexpeak_view(struct memo *memo, const struct box *box, const struct table *table,
                         bool exchanged)
{
    struct view v = {.box = box, .window = table->window};
    for (int role = UPPER; role <= LOWER; role++) {
        const dexpeak_interval *own = box->side + (role == exchanged ? DEXPEAK_G_E : DEXPEAK_G_I);
        v.g[role] = own[0], v.onset[role] = own[3];
        v.shapes[role] = dexpeak_shapes(memo, own[1], own[2]);
    }
    v.lag = difference_of(v.onset[LOWER], v.onset[UPPER]);
    return v;
}

typedef dexpeak_interval shape_function(const struct shapes *shapes, dexpeak_interval s);

/* C or its slope, given the time since each onset. */
static dexpeak_interval net(const struct view *v, shape_function *f, dexpeak_interval upper,
                            dexpeak_interval lower)
{
    return difference_of(scaled(v->g[UPPER], f(&v->shapes[UPPER], upper)),
                         scaled(v->g[LOWER], f(&v->shapes[LOWER], lower)));
}

static dexpeak_interval own_peak_time(const struct view *v)
{
    return sum_of(v->onset[UPPER], v->shapes[UPPER].peak_time);
}

static struct prospect at_own_peak(const struct view *v)
{
    const struct shapes *upper = &v->shapes[UPPER];
    bool opposed = v->g[LOWER].lo > 0;
    dexpeak_interval t = meet(
        own_peak_time(v), (dexpeak_interval){-INFINITY, opposed ? v->onset[LOWER].hi : INFINITY});
    return (struct prospect){!opposed || upper->peak_time.lo <= v->lag.hi,
                             (upper->rise.hi > 0 ? KIND(DEXPEAK_UNOPPOSED) : 0) |
                                 (upper->rise.lo == 0 ? KIND(DEXPEAK_ONSET) : 0),
                             t, v->g[UPPER].hi, INFINITY};
}

/* The upper conductance must still be rising, or it was higher just before. */
static struct prospect at_lower_onset(const struct view *v)
{
    dexpeak_interval s = meet(v->lag, (dexpeak_interval){0, v->shapes[UPPER].peak_time.hi});
    if (is_empty(s) || s.hi == 0 || v->g[LOWER].hi == 0)
        return (struct prospect){0};
    /* Unless C then falls, the peak is later. */
    double slope = v->shapes[LOWER].rise.lo == 0
                       ? -INFINITY
                       : plus(scaled(v->g[UPPER], dexpeak_shapes_slope(&v->shapes[UPPER], s)).lo,
                              -times(v->g[LOWER].hi, v->shapes[LOWER].onset_slope.hi, UP), DOWN);
    bool may_end_here = v->window.hi <= v->onset[LOWER].hi;
    return (struct prospect){
        slope <= 0 || may_end_here, KIND(DEXPEAK_ONSET),
        meet(v->onset[LOWER], sum_of(v->onset[UPPER], s)),
        times(v->g[UPPER].hi, dexpeak_shapes_value(&v->shapes[UPPER], s).hi, UP),
        may_end_here ? INFINITY : -slope};
}

static struct prospect at_upper_jump(const struct view *v)
{
    dexpeak_interval s = meet(difference_of(only(0), v->lag), after_onset);
    if (is_empty(s) || v->shapes[UPPER].rise.lo > 0)
        return (struct prospect){0};
    double opposition = times(v->g[LOWER].lo, dexpeak_shapes_value(&v->shapes[LOWER], s).lo, DOWN);
    return (struct prospect){true, KIND(DEXPEAK_ONSET),
                             meet(v->onset[UPPER], sum_of(v->onset[LOWER], s)),
                             plus(v->g[UPPER].hi, -opposition, UP), INFINITY};
}

static struct prospect at_edge(const struct view *v, bool last)
{
    dexpeak_interval t = only(last ? v->window.hi : v->window.lo);
    if (isinf(t.lo))
        return (struct prospect){0};
    dexpeak_interval upper = difference_of(t, v->onset[UPPER]),
                     lower = difference_of(t, v->onset[LOWER]);
    dexpeak_interval slope = net(v, dexpeak_shapes_any_slope, upper, lower);
    double outward = v->window.lo == v->window.hi ? INFINITY : last ? slope.hi : -slope.lo;
    /* An end that is also the lower onset goes by that name. */
    return (struct prospect){outward >= 0,
                             (upper.hi > 0 ? KIND(DEXPEAK_EDGE) : 0) |
                                 (holds(v->onset[LOWER], t) ? KIND(DEXPEAK_ONSET) : 0),
                             t, net(v, dexpeak_shapes_value, upper, lower).hi, outward};
}

static struct prospect at_stationary(const struct view *v)
{
    /* If the upper conductance peaked unopposed inside the window, nothing later can match it. */
    dexpeak_interval lag = v->lag;
    if (v->window.lo <= own_peak_time(v).lo)
        lag.hi = fmin(lag.hi, v->shapes[UPPER].peak_time.hi);
    dexpeak_interval lower = meet(v->box->side[AGE], difference_of(v->window, v->onset[LOWER]));
    dexpeak_interval upper =
        meet(meet(sum_of(lower, lag), after_onset), difference_of(v->window, v->onset[UPPER]));
    if (is_empty(lag) || is_empty(lower) || is_empty(upper) || v->g[LOWER].hi == 0)
        return (struct prospect){0};
    dexpeak_interval slope = net(v, dexpeak_shapes_slope, upper, lower);
    return (struct prospect){slope.lo <= 0 && slope.hi >= 0, KIND(DEXPEAK_STATIONARY),
                             meet(sum_of(v->onset[LOWER], lower), sum_of(v->onset[UPPER], upper)),
                             net(v, dexpeak_shapes_value, upper, lower).hi,
                             fmin(-slope.lo, slope.hi)};
}

struct prospect dexpeak_prospect(const struct view *v)
{
    enum place place = v->box->place;
    struct prospect p = place == OWN_PEAK      ? at_own_peak(v)
                        : place == LOWER_ONSET ? at_lower_onset(v)
                        : place == UPPER_JUMP  ? at_upper_jump(v)
                        : place == STATIONARY  ? at_stationary(v)
                                               : at_edge(v, place == LAST_EDGE);
    p.t = meet(p.t, v->window);
    p.possible &= !is_empty(p.t) && p.highest > 0;
    return p;
}

/* C at a fixed time after one onset, if that is always in the window. */
static double floor_after(const struct view *v, int role, dexpeak_interval s)
{
    if (!holds(v->window, sum_of(v->onset[role], s)))
        return 0;
    return role == UPPER ? net(v, dexpeak_shapes_value, s, difference_of(s, v->lag)).lo
                         : net(v, dexpeak_shapes_value, sum_of(s, v->lag), s).lo;
}

double dexpeak_peak_floor(const struct view *v, const dexpeak_pair *set, double guess,
                          bool exchanged)
{
    const struct shapes *upper = &v->shapes[UPPER];
    dexpeak_interval own = own_peak_time(v);
    double floor = 0;
    if (holds(v->window, own))
        floor = plus(
            v->g[UPPER].lo,
            -times(
                v->g[LOWER].hi,
                dexpeak_shapes_value(&v->shapes[LOWER], difference_of(upper->peak_time, v->lag)).hi,
                UP),
            DOWN);
    /* Its own peak or the lower onset, whichever comes first: it has risen at least this far by
     * then. */
    if (v->lag.lo > 0 && v->window.lo < v->onset[LOWER].lo && v->window.lo <= own.lo &&
        fmin(own.hi, v->onset[LOWER].hi) <= v->window.hi)
        floor = fmax(
            floor,
            times(v->g[UPPER].lo,
                  v->lag.lo >= upper->peak_time.hi ? 1 : dexpeak_shapes_rising(upper, v->lag.lo),
                  DOWN));
    if (isnan(guess))
        return fmax(0, floor);
    for (int role = UPPER; role <= LOWER; role++)
        floor = fmax(
            floor,
            floor_after(v, role, only(guess - (role == exchanged ? set->e.delta : set->i.delta))));
    dexpeak_interval t = only(guess);
    floor = fmax(floor, net(v, dexpeak_shapes_value, difference_of(t, v->onset[UPPER]),
                            difference_of(t, v->onset[LOWER]))
                            .lo);
    return fmax(0, floor);
}
