/* Bounds a goal's score over one box, and chooses where to cut the box. */
#include "bounds/search.h"

#include <float.h>

enum { MOST_ROUNDS = 8, TRIAL_INTERVAL = 4, REBOUND_PIECES = 4 };

/* The tests that can drop a box: it cannot beat the target, C' rules its place out, C is higher at
 * a candidate time, or the peak is too faint to count. A test's slack is positive while it fails to
 * drop the box. */
enum { BY_BOUND, BY_SLOPE, BY_CANDIDATE, BY_FAINTNESS, TEST_COUNT };

/* C is linear in the conductances and scales with them, so one corner of their region is the best:
 * the upper one at its end, and the lower one as far the other way as P allows. */
void dexpeak_fix_conductances(struct box *box, const struct table *table, int goal)
{
    dexpeak_parameter upper = is_exchanged(goal) ? DEXPEAK_G_I : DEXPEAK_G_E;
    dexpeak_parameter lower = DEXPEAK_G_E + DEXPEAK_G_I - upper;
    box->side[upper] = only(is_weakest(goal) ? box->side[upper].lo : box->side[upper].hi);
    dexpeak_interval allowed = dexpeak_partner(table, DEXPEAK_P, lower, box->side[upper], UP);
    box->side[lower] = only(is_weakest(goal) ? fmin(box->side[lower].hi, allowed.hi)
                                             : fmax(box->side[lower].lo, allowed.lo));
}

/* For each g_e, the strongest extremum has g_i at one end of what its row and P allow. */
static void keep_best_inhibition(struct box *box, const struct table *table, int goal)
{
    dexpeak_interval g_e = box->side[DEXPEAK_G_E], ratio = table->row[DEXPEAK_P];
    dexpeak_interval *g_i = &box->side[DEXPEAK_G_I];
    if (is_exchanged(goal))
        g_i->lo = fmax(g_i->lo, fmin(g_i->hi, times(ratio.hi, g_e.lo, DOWN)));
    else
        g_i->hi = fmin(g_i->hi, fmax(g_i->lo, times(ratio.lo, g_e.hi, UP)));
}

/* Under the delay law each box has its own corner of the conductances. A floor there holds for the
 * whole box. But a place that is ruled out there is not, so the strongest extrema keep all of g_e.
 */
static struct view view_for(const struct box *box, const struct judge *judge)
{
    struct box corner = *box;
    bool is_tied = !is_relative(judge->goal) && judge->table->law.applies;
    if (is_tied && is_weakest(judge->goal))
        dexpeak_fix_conductances(&corner, judge->table, judge->goal);
    else if (is_tied)
        keep_best_inhibition(&corner, judge->table, judge->goal);

    struct view view = dexpeak_view(judge->memo, &corner, judge->table, is_exchanged(judge->goal));
    view.box = box;
    return view;
}

/* The floor at a time is set by one corner of each conductance. So the best time is often that of
 * the lowest of the corners' peaks, which can be far from the middle set's. */
static int worst_corner(const struct box *box, const struct judge *judge)
{
    struct view view = view_for(box, judge);
    double lowest = INFINITY;
    int worst = 0;
    for (int corner = 0; corner < 4; corner++) {
        double peak = dexpeak_corner_peak(&(dexpeak_pair){0}, &view, corner).value;
        worst = peak < lowest ? corner : worst;
        lowest = fmin(lowest, peak);
    }
    return worst;
}

/* Each further guess is tried only while the box is not yet dropped. */
static double best_floor(const struct view *view, const struct judge *judge)
{
    bool exchanged = is_exchanged(judge->goal);
    double floor = dexpeak_peak_floor(view, &judge->witness, judge->witness_time, exchanged);
    if (-floor > judge->target)
        floor = fmax(floor, dexpeak_peak_floor(view, &judge->middle, judge->guess, exchanged));
    if (-floor <= judge->target)
        return floor;

    dexpeak_pair corner;
    double guess = dexpeak_corner_peak(&corner, view, judge->corner).t;
    return fmax(floor, dexpeak_peak_floor(view, &corner, guess, false));
}

/* A root of C is t_cross only if the peak is before it, and C has not been negative since. */
static double judged_crossing(double slack[TEST_COUNT], const struct view *view,
                              const struct judge *judge)
{
    struct prospect p = dexpeak_prospect(view);
    if (!p.possible)
        return -INFINITY;
    slack[BY_SLOPE] = p.slope_slack;

    /* Only a rebound is worth a close look at what comes before. */
    bool may_rebound = judge->guess > p.t.lo;
    double before = dexpeak_peak_before(view, may_rebound ? REBOUND_PIECES : 1);
    if (times(view->box->side[SIZE].hi, before, UP) < DBL_MIN)
        return -INFINITY;
    if (may_rebound)
        slack[BY_CANDIDATE] =
            before - dexpeak_peak_floor(view, &judge->middle, judge->guess, false);
    if (slack[BY_CANDIDATE] < 0)
        return -INFINITY;
    return judge->goal == MAX_T_CROSS ? p.t.hi : -p.t.lo;
}

/* The highest score that a set in the box can have; -inf if none has a score. */
static double judged(double slack[TEST_COUNT], const struct box *box, const struct judge *judge)
{
    int goal = judge->goal;
    struct view view = view_for(box, judge);

    if (is_crossing_goal(goal))
        return judged_crossing(slack, &view, judge);

    /* The score is -peak, and peak >= floor. A peak below DBL_MIN counts as 0. */
    if (is_weakest(goal)) {
        double floor = best_floor(&view, judge);
        return floor < DBL_MIN ? 0 : -floor;
    }

    /* No set scores here if the place is ruled out, if the peak is below DBL_MIN even at the
     * largest g_e, or if it cannot have the kind that is sought. */
    struct prospect p = dexpeak_prospect(&view);
    double size = is_relative(goal) ? box->side[SIZE].hi : 1;
    if (!p.possible || times(size, p.highest, UP) < DBL_MIN ||
        (is_kind_goal(goal) && !(p.kinds >> (goal - EXTREME_COUNT) & 1)))
        return -INFINITY;

    slack[BY_SLOPE] = p.slope_slack;
    if (!is_relative(goal))
        return p.highest;

    /* So far out in the tails, only logarithms say what a cut has gained. */
    if (size * p.highest < FAINT)
        slack[BY_FAINTNESS] = log(size * p.highest / DBL_MIN);

    /* If highest < floor, every set has its peak at some other place. */
    slack[BY_CANDIDATE] =
        p.highest - dexpeak_peak_floor(&view, &judge->middle, judge->guess, false);
    if (slack[BY_CANDIDATE] < 0)
        return -INFINITY;

    /* For a kind the bound only orders the search: the clearest winners come first. */
    if (is_kind_goal(goal))
        return slack[BY_CANDIDATE];
    if (isfinite(slack[BY_FAINTNESS]))
        slack[BY_CANDIDATE] = INFINITY;
    return goal == DEXPEAK_MAX_T_PEAK ? p.t.hi : -p.t.lo;
}

/* For an extreme of the time, this leaves out the sets that do not reach the cutoff. */
static bool contract(struct box *box, const struct judge *judge)
{
    dexpeak_interval t = judge->table->window;
    if (judge->goal == DEXPEAK_MIN_T_PEAK || judge->goal == MIN_T_CROSS)
        t.hi = fmin(t.hi, -judge->cutoff);
    if (judge->goal == DEXPEAK_MAX_T_PEAK || judge->goal == MAX_T_CROSS)
        t.lo = fmax(t.lo, judge->cutoff);
    return (!can_narrow(box) || dexpeak_narrow_times(box, t)) &&
           dexpeak_box_contract(box, judge->table);
}

static void bound_with_slack(double slack[TEST_COUNT], struct box *box, const struct judge *judge)
{
    slack[BY_SLOPE] = slack[BY_CANDIDATE] = slack[BY_FAINTNESS] = INFINITY;

    /* The bound that the box has from its parent still holds. */
    box->bound = contract(box, judge) ? fmin(box->bound, judged(slack, box, judge)) : -INFINITY;
    slack[BY_BOUND] = is_kind_goal(judge->goal) ? INFINITY : box->bound - judge->target;
}

void dexpeak_bound_box(struct box *box, const struct judge *judge)
{
    double slack[TEST_COUNT];
    bound_with_slack(slack, box, judge);
}

/* How much of the parent's distance from being dropped is left, by the test that gained most. */
static double remaining(const struct box *half, const double *slack, const double *parent,
                        const struct judge *judge)
{
    if (half->bound <= judge->target)
        return 0;

    double least = 1;
    for (int test = 0; test < TEST_COUNT; test++)
        if (isfinite(slack[test]) && parent[test] > 0)
            least = fmin(least, isinf(parent[test]) ? 0.8 : slack[test] / parent[test]);
    return least;
}

static bool cut(struct box halves[2], const struct box *box, int side)
{
    double middle = dexpeak_box_middle(box, side);
    halves[0] = halves[1] = *box;
    halves[0].side[side].hi = halves[1].side[side].lo = middle;
    return !isnan(middle);
}

static bool may_matter(const struct box *box, const struct table *table, int side)
{
    if (side == SIZE)
        return box->is_relative && table->law.applies;
    if (side == DEXPEAK_G_I)
        return box->is_relative;

    /* If one onset is fixed, the lag is the other. */
    if (side == DEXPEAK_DELTA_E || side == DEXPEAK_DELTA_I)
        return width_of(table->whole.side[DEXPEAK_DELTA_E + DEXPEAK_DELTA_I - side]) > 0;
    return !is_age(side) || has_ages(box);
}

/* Trying every side costs more per box, but never cuts one that the answer does not depend on. */
static bool cut_by_trial(struct box halves[2], const struct box *parent, const double *parent_slack,
                         const struct judge *judge)
{
    double best = INFINITY;
    for (int side = 0; side < SIDE_COUNT; side++) {
        struct box trial[2];
        if (!may_matter(parent, judge->table, side) || !cut(trial, parent, side))
            continue;

        double left[2];
        for (int k = 0; k < 2; k++) {
            double slack[TEST_COUNT];
            bound_with_slack(slack, &trial[k], judge);
            left[k] = remaining(&trial[k], slack, parent_slack, judge);
        }

        /* Between sides that gain equally, the wider one wins. A gain in one half alone counts less
         * as the side gets narrow, or it could be repeated for ever. */
        double width = dexpeak_box_breadth(parent, judge->table, side);
        double cost = 2 * fmax(left[0], left[1]) - fabs(left[0] - left[1]) * fmin(1, 100 * width) -
                      0.1 * width;

        /* Cutting an onset narrows the lag too, but leaves many boxes with the same lag. */
        if (side == DEXPEAK_DELTA_E || side == DEXPEAK_DELTA_I)
            cost += 0.2;
        if (cost < best) {
            best = cost;
            halves[0] = trial[0];
            halves[1] = trial[1];
        }
    }
    return best < INFINITY;
}

/* If the middle set has its peak elsewhere, with both under way, other sets may be higher there. */
static void choose_candidate(struct box *box, const struct judge *judge)
{
    double age = judge->guess - judge->middle.e.delta;
    if (judge->guess > judge->middle.i.delta &&
        (box->place == LOWER_ONSET || !holds(box->side[UPPER_AGE], only(age))))
        box->candidate = age;
}

static bool has_shrunk(const struct box *box, const struct box *before)
{
    for (int side = 0; side < SIDE_COUNT; side++)
        if (width_of(box->side[side]) < 0.7 * width_of(before->side[side]))
            return true;
    return false;
}

/* Narrows the box for as long as that pays. Returns the side to cut, or NO_SIDE. */
static int narrow_repeatedly(struct box *box, double slack[TEST_COUNT], const struct judge *judge)
{
    int side = NO_SIDE;
    choose_candidate(box, judge);
    for (int round = 0; round < MOST_ROUNDS && box->bound > judge->target; round++) {
        struct box before = *box;
        if (dexpeak_narrow(box, &side, judge->memo, judge->table))
            bound_with_slack(slack, box, judge);
        else
            box->bound = -INFINITY;
        if (!has_shrunk(box, &before))
            break;
    }
    return side;
}

/* If the middle set crosses long before the box's root, all may. This is too costly for trials. */
static bool crosses_earlier(const struct box *box, const struct judge *judge)
{
    double first = plus(box->side[DEXPEAK_DELTA_I].lo, box->side[AGE].lo, DOWN);
    if (box->place != CROSSING || !(judge->t_cross < first - box->side[AGE].lo / 2))
        return false;
    struct view view = view_for(box, judge);
    return dexpeak_latest_crossing(&view) < first;
}

bool dexpeak_branch(struct box halves[2], const struct box *box, struct judge *judge)
{
    if (is_weakest(judge->goal))
        judge->corner = worst_corner(box, judge);

    struct box parent = *box;
    double slack[TEST_COUNT];
    bound_with_slack(slack, &parent, judge);
    int side = can_narrow(&parent) ? narrow_repeatedly(&parent, slack, judge) : NO_SIDE;
    if (parent.bound > judge->target && crosses_earlier(&parent, judge))
        parent.bound = -INFINITY;
    if (parent.bound <= judge->target) {
        halves[0] = halves[1] = parent;
        return true;
    }

    /* The planes name a side cheaply, but know nothing of the other tests, or of the far tails. */
    bool is_trials_turn = parent.cuts++ % TRIAL_INTERVAL == 0 || isfinite(slack[BY_FAINTNESS]);
    if (side == NO_SIDE || is_trials_turn || !cut(halves, &parent, side))
        return cut_by_trial(halves, &parent, slack, judge);
    dexpeak_bound_box(&halves[0], judge);
    dexpeak_bound_box(&halves[1], judge);
    return true;
}
