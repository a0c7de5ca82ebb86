/* Visits the nodes between which C is monotonic (boundaries, turns and the window's ends) in order
 * of time, and keeps the highest, the lowest, and the zeros on either side of the highest. */
#include "base/error.h"
#include "shaped/course.h"

#include <float.h>

/* Values nearer than this, over the size of their terms, may differ by rounding alone. */
#define NOISE (16 * DBL_EPSILON)

/* What a node can be, given the slopes beside it. */
enum { NEITHER = 0, MAXIMUM = 1, MINIMUM = 2, EITHER = MAXIMUM | MINIMUM };

struct point {
    double u;
    struct sized c;
    dexpeak_kind kind;
    int role;
};

struct search {
    struct shaped_walk *walk;
    struct shaped_span *out;

    /* The gap under way. */
    struct piece_sum c;
    struct twofold boundary;
    struct point last; /* its u is NaN if it is in an earlier gap */

    double best_size[2];
    bool is_growing[2]; /* the best beat the same extremum of the pulse before */
    double t_rise;      /* when C last turned positive */
};

static double time_at(const struct search *search, double u)
{
    dexpeak_interval window = search->walk->window;
    return fmin(fmax(time_after(search->boundary, u), window.lo), window.hi);
}

static double time_of_node(const struct search *search, struct point node)
{
    if (node.kind != DEXPEAK_EDGE || node.u == 0)
        return time_at(search, node.u);
    return isnan(search->last.u) ? search->walk->window.lo : search->walk->window.hi;
}

/* C changes sign from the last node to this one: by a jump, from zero, or at a root. */
static double time_of_sign_change(const struct search *search, struct point node)
{
    const struct point *last = &search->last;
    if (isnan(last->u) || last->c.value == 0)
        return time_at(search, isnan(last->u) ? node.u : last->u);
    return time_at(search, dexpeak_sum_zero(&search->c, last->u, node.u));
}

/* With equal pulses, C(t) - C(t - interval) is what is left of the first pulse at t. Otherwise, or
 * if that underflows, an extremum is taken to go on as it did while its growth could be seen. */
static bool still_grows(const struct search *search, int side, double t)
{
    const struct shaped_course *course = &search->walk->course;
    double drift = 0;
    for (int k = 0; k < 2; k++) {
        const dexpeak_synapse *x = synapse_of(&course->shaped->train, k);
        if (x->g > 0 && !course->sides[k].entries[0].release.constant)
            return search->is_growing[side];
        drift += (k == side ? x->g : -x->g) *
                 dexpeak_form_at(&course->shaped->sides[k].form, t - x->delta);
    }
    return drift == 0 ? search->is_growing[side] : drift > 0;
}

/* Side 0 is the peak, and side 1 the trough. The earlier wins a tie, unless the later is the same
 * extremum of the next pulse, and that still grows. */
static bool takes_lead(struct search *search, int side, struct point node)
{
    const dexpeak_train *train = &search->walk->course.shaped->train;
    dexpeak_extremum *best = side ? &search->out->trough : &search->out->peak;
    double t = time_of_node(search, node);
    double margin = side ? best->value - node.c.value : node.c.value - best->value;
    bool repeats = isfinite(train->pulses) && train->pulses > 1 &&
                   fabs(t - best->t - train->interval) <= 1e-4 * train->interval;

    bool ties = fabs(margin) <= NOISE * (node.c.size + search->best_size[side]);
    if (best->kind != DEXPEAK_NONE &&
        !(ties ? repeats && still_grows(search, side, t) : margin > 0))
        return false;
    *best = (dexpeak_extremum){t, node.c.value, node.kind};
    search->best_size[side] = node.c.size;
    search->is_growing[side] = repeats;
    return true;
}

static void visit(struct search *search, struct point node)
{
    struct shaped_span *out = search->out;
    if (fabs(node.c.value) <= NOISE * node.c.size && isfinite(node.c.size))
        node.c.value = 0;
    if (search->walk->by_pulse && node.c.value > 0 && search->last.c.value <= 0)
        search->t_rise = time_of_sign_change(search, node);
    if (node.c.value <= -DBL_MIN && isnan(out->t_cross) && out->peak.kind != DEXPEAK_NONE)
        out->t_cross = time_of_sign_change(search, node);

    int side = node.c.value < 0;
    if (!(fabs(node.c.value) < DBL_MIN) && node.role & (side ? MINIMUM : MAXIMUM) &&
        takes_lead(search, side, node) && side == 0) {
        out->t_open = search->t_rise;
        out->t_cross = NAN;
    }
    search->last = node;
}

/* How far u is into a steady state's walk, in periods. */
static double periods(const struct search *search, double u)
{
    const struct shaped_walk *walk = search->walk;
    return isinf(walk->period) ? 0
                               : (u - time_since(search->boundary, walk->window.lo)) / walk->period;
}

static void visit_in_period(struct search *search, struct point node)
{
    node.role = periods(search, node.u) < 1 ? node.role : NEITHER;
    visit(search, node);
}

static bool is_opposed(const struct shaped_course *course)
{
    return course->started[0] > 0 && course->started[1] > 0;
}

static dexpeak_kind kind_of_boundary(const struct shaped_walk *walk)
{
    const struct shaped_course *course = &walk->course;
    if (course->starts || (walk->by_pulse && course->pulse))
        return DEXPEAK_ONSET;
    if (course->turns)
        return is_opposed(course) ? DEXPEAK_ONSET : DEXPEAK_UNOPPOSED;
    return walk->by_pulse && isinf(walk->period) ? DEXPEAK_ONSET : DEXPEAK_EDGE;
}

/* While a single conductance has started, its own smooth peak is known: it is g, and its time is
 * theta. */
static struct point own_peak(const struct search *search)
{
    const struct shaped_course *course = &search->walk->course;
    int side = course->started[1] > 0;
    const dexpeak_synapse *x = synapse_of(&course->shaped->train, side);
    double t_peak = course->shaped->sides[side].t_peak;
    const struct form *form = &course->shaped->sides[side].form;
    bool is_smooth = true;
    for (int k = 0; k < form->count; k++)
        is_smooth &= t_peak != form->pieces[k].start;
    if (course->started[0] + course->started[1] != 1 || !is_smooth)
        return (struct point){.u = NAN};
    return (struct point){time_since(search->boundary, x->delta) + t_peak,
                          {side ? -x->g : x->g, x->g},
                          DEXPEAK_UNOPPOSED,
                          side ? MINIMUM : MAXIMUM};
}

static struct point node_at(const struct search *search, double u, dexpeak_kind kind, int role)
{
    struct point node = {u, dexpeak_sum_at(&search->c, u), kind, role}, own = own_peak(search);
    double reach = (kind == DEXPEAK_UNOPPOSED ? 1e-9 : 4 * DBL_EPSILON) * u;
    bool is_own = fabs(own.u - u) <= reach && fabs(own.c.value - node.c.value) <= 1e-9 * own.c.size;
    own.u = kind == DEXPEAK_UNOPPOSED ? own.u : u;
    return is_own ? own : node;
}

/* Visits a passage, all but its last node, which is only an extremum if C does not go on from it.
 */
static struct point visit_passage(struct search *search, struct passage passage)
{
    const struct shaped_course *course = &search->walk->course;
    double lo = passage.lo, hi = fmin(passage.hi, dexpeak_sum_horizon(&search->c));
    dexpeak_kind first = lo == 0 ? kind_of_boundary(search->walk) : DEXPEAK_EDGE;
    if (search->c.count == 0 || lo > hi)
        return (struct point){lo, {0, 0}, DEXPEAK_NONE, NEITHER};
    if (lo == hi)
        return node_at(search, lo, first, EITHER);

    struct piece_sum slope;
    struct sign_changes turns;
    dexpeak_sum_derive(&slope, &search->c);
    dexpeak_sum_sign_changes(&turns, &slope, lo, hi);

    int role = turns.first_sign == 0 ? EITHER : turns.first_sign < 0 ? MAXIMUM : MINIMUM;
    dexpeak_kind smooth = is_opposed(course) ? DEXPEAK_STATIONARY : DEXPEAK_UNOPPOSED;
    visit_in_period(search, node_at(search, lo, first, role));
    for (int k = 0; k < turns.count; k++) {
        role ^= EITHER;
        visit_in_period(search, node_at(search, turns.at[k], smooth, role));
    }
    return node_at(search, hi, hi == course->gap ? DEXPEAK_ONSET : DEXPEAK_EDGE, role ^ EITHER);
}

/* Covers one gap and moves to the next. Returns whether the span goes on. */
static bool step(bool *in_window, struct search *search)
{
    struct shaped_walk *walk = search->walk;
    struct passage passage = dexpeak_shaped_walk_passage(walk);
    if (!passage.is_inside)
        return dexpeak_shaped_walk_on(walk);

    *in_window = true;
    search->boundary = walk->course.now;
    search->last.u = NAN;
    dexpeak_shaped_course_net(&search->c, &walk->course);
    struct point end = visit_passage(search, passage);

    bool ends_window = walk->finished, goes_on = dexpeak_shaped_walk_on(walk);
    bool jumps = !ends_window && walk->course.may_jump;
    double into = periods(search, end.u);
    if (!ends_window && end.kind == DEXPEAK_ONSET)
        end.kind = kind_of_boundary(walk);
    if (!(!goes_on && into < 1) && !(jumps && into <= 1) && end.kind != DEXPEAK_UNOPPOSED)
        end.role = NEITHER;
    visit(search, end);
    return goes_on;
}

bool dexpeak_shaped_walk_extrema(struct shaped_span *out, struct shaped_walk *walk)
{
    const dexpeak_extremum none = {NAN, 0, DEXPEAK_NONE};
    struct search search = {.walk = walk, .out = out, .last = {.u = NAN}, .t_rise = NAN};
    bool in_window = false;
    *out = (struct shaped_span){none, none, NAN, NAN};
    while (step(&in_window, &search))
        continue;
    return in_window;
}

dexpeak_status dexpeak_shaped_solve(dexpeak_net *out, const struct shaped_train *shaped,
                                    dexpeak_interval window, dexpeak_error *error)
{
    struct shaped_walk walk;
    struct shaped_span found;
    dexpeak_shaped_walk_start(&walk, shaped, window, false);
    dexpeak_shaped_walk_extrema(&found, &walk);

    const dexpeak_pair *pair = &shaped->train.pair;
    *out = (dexpeak_net){pair->e.delta + shaped->sides[0].t_peak,
                         pair->i.delta + shaped->sides[1].t_peak, found.peak, found.trough,
                         found.t_cross};
    if (isfinite(found.peak.value) && isfinite(found.trough.value))
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_TOO_LARGE, "the conductances add up to more than a double holds");
}
