/* Visits, in order of time, balls between which C is proved monotonic. */
#include "shaped/proof/walk.h"

#include "train/train.h"

#include <float.h>

static void for_each_ball(struct ball_walk *w, void (*action)(arb_struct *))
{
    arb_ptr balls[] = {w->window[0], w->window[1], w->period_end, w->search_end, w->boundary, w->lo,
                       w->hi,        w->last_u,    w->areas[0],   w->last_value, w->areas[1]};
    for (size_t k = 0; k < sizeof balls / sizeof(arb_ptr); k++)
        action(balls[k]);
}

void dexpeak_ball_walk_init(struct ball_walk *walk, struct ball_course *course,
                            const dexpeak_train *train, dexpeak_interval window, bool by_pulse)
{
    *walk = (struct ball_walk){.course = course,
                               .by_pulse = by_pulse,
                               .is_steady = isinf(train->pulses),
                               .counts = true,
                               .size = fmax(train->pair.e.g, train->pair.i.g)};
    for_each_ball(walk, arb_init);
    dexpeak_ball_sum_init(&walk->c, course->bits);

    /* No boundary and no horizon is as far as the largest double. */
    window.lo = walk->is_steady ? dexpeak_steady_start(train, window) : fmax(window.lo, -DBL_MAX);
    arb_set_d(walk->window[0], window.lo);
    arb_set_d(walk->window[1], fmin(window.hi, DBL_MAX));
    if (walk->is_steady) {
        arb_set_d(walk->lo, train->interval);
        arb_add(walk->period_end, walk->window[0], walk->lo, TIME_BITS);
        arb_add(walk->search_end, walk->period_end, walk->lo, TIME_BITS);
    }
    dexpeak_ball_course_start(course, train, window.lo);
}

void dexpeak_ball_walk_clear(struct ball_walk *walk)
{
    for_each_ball(walk, arb_clear);
    dexpeak_ball_sum_clear(&walk->c);
}

/* The zeros strictly between two balls. What the balls cover is up to their own values. */
static void find_zeros(struct ball_walk *w, bool of_slope, const arb_t from, const arb_t to,
                       zero_visitor *visit, void *context)
{
    arf_t lo, hi;
    arf_init(lo);
    arf_init(hi);
    arb_get_ubound_arf(lo, from, TIME_BITS);
    arb_get_lbound_arf(hi, to, TIME_BITS);
    w->course->is_undecided |= !dexpeak_ball_sum_zeros(&w->c, of_slope, lo, hi, visit, context);
    arf_clear(lo);
    arf_clear(hi);
}

struct hull {
    bool exists;
    arb_t ball;
    slong bits;
};

static void widen_hull(const arb_t u, void *context)
{
    struct hull *hull = context;
    arb_union(hull->ball, hull->exists ? hull->ball : u, u, hull->bits);
    hull->exists = true;
}

/* C is monotonic from the last node to u, where it has this sign. It took that at a zero between
 * the two, at the last node unless that has the other sign, or by a jump if there is none. */
static void enclose_sign_change(arb_t out, struct ball_walk *w, const arb_t u, int sign)
{
    struct hull hull = {.bits = w->c.bits};
    arb_init(hull.ball);
    if (w->has_last && !arb_is_zero(w->last_value))
        find_zeros(w, false, w->last_u, u, widen_hull, &hull);
    if (w->has_last && dexpeak_ball_sign(w->last_value) != -sign)
        widen_hull(w->last_u, &hull);
    if (!hull.exists)
        widen_hull(u, &hull);

    arb_add(out, hull.ball, w->boundary, w->c.bits);
    arb_clear(hull.ball);
}

/* Whether x is at least the smallest normal double in size, with this sign. */
static bool is_normal(struct ball_walk *w, const arb_t x, int sign)
{
    arb_t least;
    arb_init(least);
    arb_set_si(least, sign);
    arb_mul_2exp_si(least, least, NORMAL_EXPONENT);
    bool is = dexpeak_ball_course_compare(w->course, x, least) * sign >= 0;
    arb_clear(least);
    return is;
}

static void visit(struct ball_walk *w, const arb_t u, dexpeak_kind kind)
{
    arb_t t, value;
    arb_init(t);
    arb_init(value);
    dexpeak_ball_sum_at(value, &w->c, u);
    w->course->is_undecided |= !arb_is_finite(value);

    struct contest *peak = &w->contests[0];
    if (w->by_pulse && arb_is_positive(value) && !w->is_positive)
        enclose_sign_change(peak->t_rise, w, u, 1);
    w->is_positive = arb_is_positive(value);
    w->course->is_undecided |=
        w->by_pulse && !w->is_positive && dexpeak_ball_upper(value) >= DBL_MIN;
    if ((peak->all.is_waiting || peak->claimed.is_waiting) && !w->ignores_crossing &&
        is_normal(w, value, -1)) {
        enclose_sign_change(t, w, u, -1);
        dexpeak_contest_cross(peak, t, w->c.bits);
    }
    arb_add(t, w->boundary, u, w->c.bits);
    w->has_last = true;
    arb_set(w->last_u, u);
    arb_set(w->last_value, value);

    for (int side = 0; side < 2 && w->counts && kind != DEXPEAK_NONE; side++) {
        if (dexpeak_ball_upper(value) >= DBL_MIN)
            dexpeak_contest_offer(&w->contests[side], t, value, kind, w->c.bits);
        arb_neg(value, value);
    }
    arb_clear(t);
    arb_clear(value);
}

static bool is_opposed(const struct ball_course *course)
{
    return course->started[0] && course->started[1];
}

static void visit_turn(const arb_t u, void *context)
{
    struct ball_walk *w = context;
    visit(w, u, is_opposed(w->course) ? DEXPEAK_STATIONARY : DEXPEAK_UNOPPOSED);
}

static dexpeak_kind kind_of_boundary(const struct ball_walk *w)
{
    if (w->course->starts || (w->by_pulse && w->course->pulse))
        return DEXPEAK_ONSET;
    if (w->course->turns)
        return is_opposed(w->course) ? DEXPEAK_ONSET : DEXPEAK_UNOPPOSED;
    return w->by_pulse && w->is_steady ? DEXPEAK_ONSET : DEXPEAK_EDGE;
}

struct integration {
    struct ball_walk *walk;
    arb_t before; /* the integral up to the last cut */
};

/* C keeps its sign between the cuts, but within a cut's ball it may have either. */
static void cut_area(const arb_t u, void *context)
{
    struct integration *state = context;
    struct ball_walk *w = state->walk;
    arb_ptr x = _arb_vec_init(3), part = x + 1, zero = x + 2;
    arb_get_mid_arb(x, u);
    dexpeak_ball_sum_integral(part, &w->c, x);
    arb_swap(part, state->before);
    arb_sub(part, state->before, part, w->c.bits);

    arb_max(x, part, zero, w->c.bits);
    arb_add(w->areas[0], w->areas[0], x, w->c.bits);
    arb_min(x, part, zero, w->c.bits);
    arb_add(w->areas[1], w->areas[1], x, w->c.bits);

    dexpeak_ball_sum_at(x, &w->c, u);
    arb_get_rad_arb(part, u);
    arb_mul(x, x, part, w->c.bits);
    arb_mul_2exp_si(x, x, 2);
    arb_add_error(w->areas[0], x);
    arb_add_error(w->areas[1], x);
    _arb_vec_clear(x, 3);
}

static void add_areas(struct ball_walk *w)
{
    struct integration state = {.walk = w};
    arb_t start;
    arb_init(start);
    arb_init(state.before);
    arb_get_mid_arb(start, w->lo);
    dexpeak_ball_sum_integral(state.before, &w->c, start);
    if (!arb_is_exact(w->lo))
        cut_area(w->lo, &state);
    find_zeros(w, false, w->lo, w->hi, cut_area, &state);
    cut_area(w->hi, &state);
    arb_clear(start);
    arb_clear(state.before);
}

/* Cuts hi to a time after which |C| is below the normal doubles. Returns whether it did. */
static bool cut_to_horizon(struct ball_walk *w)
{
    arb_ptr size = _arb_vec_init(3), rate = size + 1, horizon = size + 2;
    bool is_cut = false;
    if (dexpeak_ball_sum_envelope(size, rate, &w->c)) {
        arb_log1p(horizon, size, 64);
        arb_add_ui(horizon, horizon, 709, 64);
        arb_div(horizon, horizon, rate, 64);
        arb_max(horizon, horizon, w->lo, 64);
        arb_set_d(horizon, dexpeak_ball_upper(horizon));
        is_cut = arb_lt(horizon, w->hi);
    }
    if (is_cut) {
        arb_set(w->hi, horizon);
        arb_inv(rate, rate, 64);
        arb_mul_2exp_si(rate, rate, NORMAL_EXPONENT);
        for (int k = 0; k < 2 && w->counts; k++)
            arb_add_error(w->areas[k], rate);
    }
    w->course->is_undecided |= !is_cut && w->c.count > 0 && dexpeak_ball_upper(w->hi) > DBL_MAX / 2;
    _arb_vec_clear(size, 3);
    return is_cut;
}

/* Visits lo and the turns. Returns whether hi is still to be visited. */
static bool visit_passage(struct ball_walk *w, const arb_t from, const arb_t to, bool is_boundary)
{
    if (is_boundary)
        arb_zero(w->lo);
    else
        arb_sub(w->lo, from, w->boundary, TIME_BITS);
    arb_sub(w->hi, to, w->boundary, TIME_BITS);
    bool has_faded = cut_to_horizon(w) || w->c.count == 0;

    visit(w, w->lo, is_boundary ? kind_of_boundary(w) : DEXPEAK_EDGE);
    find_zeros(w, true, w->lo, w->hi, visit_turn, w);
    if (w->with_areas && w->counts && w->c.count > 0)
        add_areas(w);
    return !has_faded;
}

static void open_gap(struct ball_walk *w)
{
    arb_set(w->boundary, w->course->now);
    w->has_last = false;
    empty_ball_sum(&w->c);
    dexpeak_ball_course_add(&w->c, w->course, 0, 1);
    dexpeak_ball_course_add(&w->c, w->course, 1, -1);

    double size = 0;
    for (int j = 0; j < w->c.part_count; j++)
        size += fabs(dexpeak_ball_middle(w->c.coefficient + w->c.begin[j]));
    w->size = fmax(w->size, size);
}

/* Visits the part of the gap that is in the window, in two if a steady state's period ends in it.
 */
static bool visit_gap(struct ball_walk *w, const arb_t to)
{
    struct ball_course *course = w->course;
    bool is_boundary = dexpeak_ball_course_compare(course, w->window[0], course->now) <= 0;
    open_gap(w);
    if (w->is_steady && w->counts) {
        w->counts = dexpeak_ball_course_compare(course, course->now, w->period_end) < 0;
        if (w->counts && dexpeak_ball_course_compare(course, w->period_end, to) < 0) {
            if (visit_passage(w, course->now, w->period_end, true))
                visit(w, w->hi, DEXPEAK_NONE);
            w->counts = false;
            return visit_passage(w, w->period_end, to, false);
        }
    }
    return visit_passage(w, w->window[0], to, is_boundary);
}

/* Whether C may jump at the boundary that the course has reached. */
static bool may_jump(const struct ball_course *course)
{
    bool jumps = course->turns;
    for (int k = 0; k < 2; k++) {
        const struct ball_piece *first = course->sides[k].form.pieces;
        jumps |= course->starts && first->count > 0 && !arb_is_zero(first->coefficient);
    }
    return jumps;
}

/* Covers one gap and moves to the next. Where C is continuous, the next gap's first node stands for
 * this one's last. Returns whether the span goes on. */
static bool step(bool *in_window, struct ball_walk *w)
{
    struct ball_course *course = w->course;
    w->finished =
        course->is_last || dexpeak_ball_course_compare(course, w->window[1], course->next) < 0;
    bool is_inside =
        (course->is_last || dexpeak_ball_course_compare(course, w->window[0], course->next) < 0) &&
        dexpeak_ball_course_compare(course, course->now, w->window[1]) <= 0;
    bool has_end = is_inside && visit_gap(w, w->finished ? w->window[1] : course->next);
    *in_window |= is_inside;

    dexpeak_kind kind = DEXPEAK_EDGE;
    bool closes = w->finished;
    if (!w->finished) {
        dexpeak_ball_course_next(course);
        closes = w->by_pulse && course->pulse && !w->is_steady;
        kind = closes || may_jump(course) ? kind_of_boundary(w) : DEXPEAK_NONE;
        w->finished = w->is_steady && arb_gt(course->now, w->search_end);
    }
    if (has_end && !arb_eq(w->lo, w->hi))
        visit(w, w->hi, kind);
    return !closes && !w->finished;
}

bool dexpeak_ball_walk_span(struct ball_walk *walk)
{
    bool in_window = walk->is_positive = false;
    arb_zero(walk->areas[0]);
    arb_zero(walk->areas[1]);
    while (!walk->course->is_undecided && step(&in_window, walk))
        continue;
    return in_window;
}
