/* What a box of parameter sets allows at each place where a peak can lie.
 *
 * C = upper - lower. Each conductance is zero before its onset, rises to its own peak, whose height
 * is its g, and then falls; with a rise time of zero it jumps to that peak at the onset. So a
 * positive maximum of C over the window is at an end of the window, where C is not smooth (the
 * lower one's onset, or a jump of the upper one), or where C' = 0 (with the lower one zero, or with
 * both under way). Each at_ function takes one of those places and returns its prospect (box.h).
 *
 * Every quantity is an interval over the whole box. A place is ruled out only by an inequality that
 * holds for every set, so each test takes the end of each interval that favours the place. */
#include "bounds/box.h"

static const dexpeak_interval after_onset = {0, INFINITY};
static const struct prospect ruled_out = {.possible = false};

#define KIND(kind) (1U << (kind))

struct view dexpeak_view(struct memo *memo, const struct box *box, const struct table *table,
                         bool exchanged)
{
    struct view v = {.box = box, .window = table->window};
    for (int role = UPPER; role <= LOWER; role++) {
        /* A conductance's four sides are g, rise, decay and onset. */
        const dexpeak_interval *own =
            box->side + (is_excitation(role, exchanged) ? DEXPEAK_G_E : DEXPEAK_G_I);
        v.g[role] = own[0];
        v.shapes[role] = dexpeak_shapes(memo, own[1], own[2]);
        v.onset[role] = own[3];
    }
    v.lag = meet(difference_of(v.onset[LOWER], v.onset[UPPER]),
                 exchanged ? negative_of(box->side[LAG]) : box->side[LAG]);
    return v;
}

/* The upper conductance peaks while the lower one is zero, so C is the upper one's g. */
static struct prospect at_own_peak(const struct view *v)
{
    const struct shapes *upper = &v->shapes[UPPER];
    struct prospect p = {.possible = true,
                         .t = own_peak_time(v),
                         .highest = v->g[UPPER].hi,
                         .slope_slack = INFINITY};

    /* If every set has a lower conductance, that must not have started: peak time <= lag. */
    if (v->g[LOWER].lo > 0) {
        p.possible = upper->peak_time.lo <= v->lag.hi;
        p.t.hi = fmin(p.t.hi, v->onset[LOWER].hi);
    }

    /* A conductance that jumps has its peak at its onset, and the peak goes by that name. */
    if (upper->rise.hi > 0)
        p.kinds |= KIND(DEXPEAK_UNOPPOSED);
    if (upper->rise.lo == 0)
        p.kinds |= KIND(DEXPEAK_ONSET);
    return p;
}

/* The lower conductance starts and cuts the upper one's rise short. C is the upper one alone. */
static struct prospect at_lower_onset(const struct view *v)
{
    const struct shapes *upper = &v->shapes[UPPER];
    const struct shapes *lower = &v->shapes[LOWER];

    /* The upper one's age is the lag. It must have started, and still be rising, or it was higher
     * just before: 0 < age <= peak time. And there must be a lower one to start. */
    dexpeak_interval age = meet(v->lag, (dexpeak_interval){0, upper->peak_time.hi});
    if (is_empty(age) || age.hi == 0 || v->g[LOWER].hi == 0)
        return ruled_out;

    /* C must then fall, or the peak is later. Its slope is at least the upper one's least, less the
     * lower one's greatest at onset. If the lower one can jump, C can fall at any rate. */
    double least_slope = -INFINITY;
    if (lower->rise.lo > 0) {
        double gain = scaled(v->g[UPPER], dexpeak_shapes_slope(upper, age)).lo;
        double loss = times(v->g[LOWER].hi, lower->onset_slope.hi, UP);
        least_slope = plus(gain, -loss, DOWN);
    }

    /* C need not fall if the window ends here, for then nothing later counts. */
    bool may_end_here = v->window.hi <= v->onset[LOWER].hi;
    return (struct prospect){.possible = least_slope <= 0 || may_end_here,
                             .kinds = KIND(DEXPEAK_ONSET),
                             .t = meet(v->onset[LOWER], sum_of(v->onset[UPPER], age)),
                             .highest =
                                 times(v->g[UPPER].hi, dexpeak_shapes_value(upper, age).hi, UP),
                             .slope_slack = may_end_here ? INFINITY : -least_slope};
}

/* The upper conductance jumps to its g while the lower one is under way. */
static struct prospect at_upper_jump(const struct view *v)
{
    /* The lower one's age is -lag, which must be >= 0, and the upper one's rise time must be 0. */
    dexpeak_interval age = meet(difference_of(only(0), v->lag), after_onset);
    if (is_empty(age) || v->shapes[UPPER].rise.lo > 0)
        return ruled_out;

    /* C is at most the greatest g, less the least that the lower one can be at that age. */
    double opposition =
        times(v->g[LOWER].lo, dexpeak_shapes_value(&v->shapes[LOWER], age).lo, DOWN);
    return (struct prospect){.possible = true,
                             .kinds = KIND(DEXPEAK_ONSET),
                             .t = meet(v->onset[UPPER], sum_of(v->onset[LOWER], age)),
                             .highest = plus(v->g[UPPER].hi, -opposition, UP),
                             .slope_slack = INFINITY};
}

/* The first or last instant of the window. */
static struct prospect at_edge(const struct view *v, bool last)
{
    /* C is 0 in the limit at either infinity. */
    dexpeak_interval t = only(last ? v->window.hi : v->window.lo);
    if (isinf(t.lo))
        return ruled_out;

    dexpeak_interval upper_age = difference_of(t, v->onset[UPPER]);
    dexpeak_interval lower_age = difference_of(t, v->onset[LOWER]);

    /* C must not be higher just inside the window: C' <= 0 at the first edge, and C' >= 0 at the
     * last. A window of one instant has no inside, so any slope will do. */
    dexpeak_interval slope = net_of(v, dexpeak_shapes_any_slope, upper_age, lower_age);
    double outward_slope = last ? slope.hi : -slope.lo;
    if (v->window.lo == v->window.hi)
        outward_slope = INFINITY;

    struct prospect p = {.possible = outward_slope >= 0,
                         .t = t,
                         .highest = net_of(v, dexpeak_shapes_value, upper_age, lower_age).hi,
                         .slope_slack = outward_slope};

    /* An end that is also an onset goes by that name. At the upper one's, C > 0 only by a jump,
     * which has its own place. */
    bool is_lower_onset = holds(t, v->onset[LOWER]) && v->g[LOWER].lo > 0;
    if (upper_age.hi > 0 && !is_lower_onset)
        p.kinds |= KIND(DEXPEAK_EDGE);
    if (holds(v->onset[LOWER], t))
        p.kinds |= KIND(DEXPEAK_ONSET);
    return p;
}

/* These two bound the lower conductance over the upper one from below. They use each one's growth,
 * which is its slope over its value, and keep their strength in the tails, where values are tiny.
 */

/* Where C' = 0, that quotient is the upper growth over the lower one, whatever their sizes. */
static double quotient_at_root(const struct view *v, dexpeak_interval upper_age,
                               dexpeak_interval lower_age)
{
    dexpeak_interval upper = dexpeak_shapes_growth(&v->shapes[UPPER], upper_age);
    dexpeak_interval lower = dexpeak_shapes_growth(&v->shapes[LOWER], lower_age);
    if (upper.lo > 0)
        return over(upper.lo, fmax(0, lower.hi), DOWN);
    return upper.hi < 0 ? over(-upper.hi, fmax(0, -lower.lo), DOWN) : 0;
}

/* From the least age on, its logarithm falls no faster than the growths differ, and e^-x >= 1 - x.
 */
double dexpeak_least_quotient(const struct view *v, dexpeak_interval lower_age,
                              dexpeak_interval lag)
{
    dexpeak_interval start = only(lower_age.lo), upper_age = sum_of(lower_age, lag);
    if (upper_age.lo < 0)
        return 0;

    double upper = dexpeak_shapes_value(&v->shapes[UPPER], sum_of(start, lag)).hi;
    double lower = dexpeak_shapes_value(&v->shapes[LOWER], start).lo;
    double first = over(times(v->g[LOWER].lo, lower, DOWN), times(v->g[UPPER].hi, upper, UP), DOWN);

    double rate = plus(dexpeak_shapes_growth(&v->shapes[UPPER], upper_age).hi,
                       -dexpeak_shapes_growth(&v->shapes[LOWER], lower_age).lo, UP);
    double loss = times(fmax(0, rate), plus(lower_age.hi, -lower_age.lo, UP), UP);
    return times(first, plus(1, -loss, DOWN), DOWN);
}

/* How far two ranges are from parting. Far out in the tails only their logarithms show progress. */
static double overlap_of(dexpeak_interval a, dexpeak_interval b)
{
    if (a.lo > -FAINT && a.hi < 0 && b.hi < 0)
        return log(fmin(a.lo / b.hi, b.lo / a.hi));
    return fmin(a.hi - b.lo, b.hi - a.lo);
}

/* C' = 0 with both conductances under way, and their ages in the box's sides for them. */
static struct prospect at_stationary(const struct view *v)
{
    /* If the upper one peaked unopposed inside the window, nothing later can match it. So where
     * no set's own peak is before the window, only sets with lag <= peak time are left. */
    dexpeak_interval lag = v->lag;
    if (v->window.lo <= own_peak_time(v).lo)
        lag.hi = fmin(lag.hi, v->shapes[UPPER].peak_time.hi);

    /* Each onset plus its age is in the window, and upper age = lower age + lag >= 0. */
    dexpeak_interval lower_age = meet(v->box->side[AGE], difference_of(v->window, v->onset[LOWER]));
    dexpeak_interval upper_age = meet(sum_of(lower_age, lag), v->box->side[UPPER_AGE]);
    upper_age = meet(upper_age, difference_of(v->window, v->onset[UPPER]));
    if (is_empty(lag) || is_empty(lower_age) || is_empty(upper_age) || v->g[LOWER].hi == 0)
        return ruled_out;

    /* C is the difference of the two, and also the upper one times 1 less their quotient. */
    double upper = times(v->g[UPPER].hi, dexpeak_shapes_value(&v->shapes[UPPER], upper_age).hi, UP);
    double quotient =
        fmax(quotient_at_root(v, upper_age, lower_age), dexpeak_least_quotient(v, lower_age, lag));
    double highest = fmin(net_of(v, dexpeak_shapes_value, upper_age, lower_age).hi,
                          times(upper, plus(1, -quotient, UP), UP));

    /* The two slopes must be able to be equal. */
    dexpeak_interval gain = scaled(v->g[UPPER], dexpeak_shapes_slope(&v->shapes[UPPER], upper_age));
    dexpeak_interval loss = scaled(v->g[LOWER], dexpeak_shapes_slope(&v->shapes[LOWER], lower_age));
    return (struct prospect){
        .possible = !is_empty(meet(gain, loss)),
        .kinds = KIND(DEXPEAK_STATIONARY),
        .t = meet(sum_of(v->onset[LOWER], lower_age), sum_of(v->onset[UPPER], upper_age)),
        .highest = highest,
        .slope_slack = overlap_of(gain, loss)};
}

static struct prospect at_place(const struct view *v)
{
    switch (v->box->place) {
    case CROSSING:
    case LOWER_JUMP:
        return dexpeak_crossing_prospect(v);
    case OWN_PEAK:
        return at_own_peak(v);
    case LOWER_ONSET:
        return at_lower_onset(v);
    case UPPER_JUMP:
        return at_upper_jump(v);
    case STATIONARY:
        return at_stationary(v);
    default:
        return at_edge(v, v->box->place == LAST_EDGE);
    }
}

struct prospect dexpeak_prospect(const struct view *v)
{
    struct prospect p = at_place(v);

    /* Wherever it lies, a peak is inside the window and above 0. */
    p.t = meet(p.t, v->window);
    if (is_empty(p.t) || !(p.highest > 0))
        p.possible = false;
    return p;
}

struct prospect dexpeak_prospect_at(const struct view *v, enum place place, dexpeak_interval ages)
{
    struct box box = *v->box;
    box.place = place;
    box.side[AGE] = ages;
    box.side[UPPER_AGE].lo = 0;

    struct view there = *v;
    there.box = &box;
    return dexpeak_prospect(&there);
}
