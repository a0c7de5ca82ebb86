/* What a box of parameter sets allows at each place where t_cross can lie.
 *
 * C turns negative either at a root with both conductances under way and C' <= 0, or where the
 * lower one jumps. As in enclose.c, each test takes the ends that favour the place. */
#include "bounds/box.h"

#include <float.h>

static const struct prospect ruled_out = {.possible = false};

static struct prospect at_lower_jump(const struct view *v)
{
    /* The upper one's age is the lag. It must have started earlier, or there was no peak. */
    dexpeak_interval age = meet(v->lag, (dexpeak_interval){0, INFINITY});
    if (is_empty(age) || age.hi == 0 || v->shapes[LOWER].rise.lo > 0 || v->g[LOWER].hi == 0)
        return ruled_out;

    /* The jump is the lower one's g, which must reach the upper one. */
    double upper = times(v->g[UPPER].lo, dexpeak_shapes_value(&v->shapes[UPPER], age).lo, DOWN);
    return (struct prospect){.possible = upper <= v->g[LOWER].hi,
                             .t = meet(v->onset[LOWER], sum_of(v->onset[UPPER], age)),
                             .highest = INFINITY,
                             .slope_slack = v->g[LOWER].hi - upper};
}

/* C has to go on to -DBL_MIN. Let the lower one fall at a rate of at least b from now on, and the
 * upper one faster by at most r. A time s after they both had this value, -C is at most
 * value e^(-b s) (1 - e^(-r s)), which is below value min(1, r/(e b)). */
static bool is_too_faint(const struct view *v, dexpeak_interval upper_age,
                         dexpeak_interval lower_age, double value)
{
    double size = v->box->is_relative ? v->box->side[SIZE].hi : 1;
    if (size * value > FAINT)
        return false;

    upper_age.hi = lower_age.hi = INFINITY;
    double b = -dexpeak_shapes_growth(&v->shapes[LOWER], lower_age).hi;
    double r = plus(-dexpeak_shapes_growth(&v->shapes[UPPER], upper_age).lo, -b, UP);
    if (!(b > 0))
        return false;
    double share = fmin(1, over(fmax(0, r), times(2.718, b, DOWN), UP));
    return times(times(size, value, UP), share, UP) < DBL_MIN;
}

/* These two decide ages near 0, where the ranges of both conductances hold 0. */

/* A shape over its age only falls, from its slope at onset. So if the lower one starts no later, it
 * is ahead at all these ages if its chord is steeper than the upper one's tangent. */
static bool lower_is_ahead(const struct view *v, dexpeak_interval lower_age)
{
    if (v->lag.hi > 0 || !(lower_age.hi > 0 && lower_age.hi < INFINITY))
        return false;
    double last = dexpeak_shapes_value(&v->shapes[LOWER], only(lower_age.hi)).lo;
    return over(times(v->g[LOWER].lo, last, DOWN), lower_age.hi, DOWN) >
           times(v->g[UPPER].hi, v->shapes[UPPER].onset_slope.hi, UP);
}

/* The least that a shape can be where its growth is at most this. Its logarithm is concave, so it
 * gains at most that growth times the peak time on its way up; after that it loses at most
 * age/decay. And e^-x >= 1 - x. */
static double least_with_growth(const struct shapes *x, dexpeak_interval age, double growth)
{
    double loss = fmax(times(fmax(0, growth), x->peak_time.hi, UP), over(age.hi, x->decay.lo, UP));
    return fmax(0, plus(1, -loss, DOWN));
}

static struct prospect at_root(const struct view *v)
{
    /* Each onset plus its age is in the window, and upper age = lower age + lag >= 0. */
    dexpeak_interval lower_age = meet(v->box->side[AGE], difference_of(v->window, v->onset[LOWER]));
    dexpeak_interval upper_age = meet(sum_of(lower_age, v->lag), v->box->side[UPPER_AGE]);
    upper_age = meet(upper_age, difference_of(v->window, v->onset[UPPER]));
    if (is_empty(lower_age) || is_empty(upper_age) || v->g[LOWER].hi == 0)
        return ruled_out;

    /* The two must be able to be equal. */
    const struct shapes *upper = &v->shapes[UPPER], *lower = &v->shapes[LOWER];
    dexpeak_interval gain = scaled(v->g[UPPER], dexpeak_shapes_value(upper, upper_age));
    dexpeak_interval loss = scaled(v->g[LOWER], dexpeak_shapes_value(lower, lower_age));
    dexpeak_interval both = meet(gain, loss);
    if (is_empty(both) || is_too_faint(v, upper_age, lower_age, both.hi) ||
        dexpeak_least_quotient(v, lower_age, v->lag) > 1)
        return ruled_out;

    /* Then C' is their common value times the difference of their growths. */
    double growth = dexpeak_shapes_growth(lower, lower_age).hi;
    double outgrowth = plus(growth, -dexpeak_shapes_growth(upper, upper_age).lo, UP);
    if (outgrowth < 0 || net_of(v, dexpeak_shapes_slope, upper_age, lower_age).lo > 0)
        return ruled_out;
    if (lower_is_ahead(v, lower_age) ||
        times(v->g[UPPER].lo, least_with_growth(upper, upper_age, growth), DOWN) > loss.hi)
        return ruled_out;

    /* Values may be tiny, so the slack is in their logarithms. */
    double overlap = log(fmin(gain.hi / loss.lo, loss.hi / gain.lo));
    return (struct prospect){
        .possible = true,
        .t = meet(sum_of(v->onset[LOWER], lower_age), sum_of(v->onset[UPPER], upper_age)),
        .highest = INFINITY,
        .slope_slack = fmin(overlap, outgrowth * lower_age.hi)};
}

struct prospect dexpeak_crossing_prospect(const struct view *v)
{
    return v->box->place == LOWER_JUMP ? at_lower_jump(v) : at_root(v);
}

static double highest_at(const struct view *v, enum place place, dexpeak_interval ages)
{
    struct prospect p = dexpeak_prospect_at(v, place, ages);
    return p.possible ? p.highest : 0;
}

double dexpeak_peak_before(const struct view *v, int pieces)
{
    /* Nothing comes after the last edge. */
    double highest = 0;
    for (enum place place = OWN_PEAK; place < LAST_EDGE; place++)
        highest = fmax(highest, highest_at(v, place, only(0)));
    if (v->box->place == LOWER_JUMP)
        return highest;

    double last = v->box->side[AGE].hi, from = 0;
    for (int k = 1; k <= pieces; k++) {
        double to = k == pieces ? last : last * k / pieces;
        if (from < INFINITY)
            highest = fmax(highest, highest_at(v, STATIONARY, (dexpeak_interval){from, to}));
        from = to;
    }
    return highest;
}
