/* Visits the nodes between which C is monotonic (onsets, turns and the window's ends) in order of
 * time, and keeps the highest, the lowest, and the zero crossings on either side of the highest. */
#include "train/walk.h"

#include "base/error.h"
#include "numeric/elementary.h"
#include "synapse/conductance.h"
#include "train/segment.h"
#include "train/train.h"

#include <float.h>
#include <math.h>

/* Values nearer than this, over the size of their components, may differ by rounding alone. */
#define NOISE (16 * DBL_EPSILON)

/* Rounding moves an extremum by about an ulp over its part of that size. */
#define CANCELLED 1e-4

/* A segment longer than so many time constants has its slowest decay divided out. */
#define LONG_SEGMENT 100

/* What a node can be, given the slopes beside it. */
enum { NEITHER = 0, MAXIMUM = 1, MINIMUM = 2, EITHER = MAXIMUM | MINIMUM };

struct node {
    double u, value, size;
    dexpeak_kind kind;
};

/* A zero crossing. Most are superseded by a later peak, so its root is only found at the end. */
struct sign_change {
    bool exists, negative_before;
    struct twofold onset;
    double lo, hi;
    struct segment segment; /* if lo < hi */
};

struct search {
    struct walk *walk;

    /* The segment under way. */
    struct segment segment;
    struct twofold onset;
    double fired[2];
    struct node last; /* its u is NaN if it is in an earlier segment */

    dexpeak_extremum best[2];
    double best_size[2];
    struct sign_change rise, opening, crossing; /* the last rise, and those around the peak */
};

static void copy_segment(struct segment *to, const struct segment *from)
{
    to->mixture = from->mixture;
    to->slowest = from->slowest;
    to->shift = from->shift;
    for (int j = 0; j < from->mixture->count; j++)
        to->start[j] = from->start[j];
}

/* C changes sign from the last node to this one: by a jump, from zero, or at a root. */
static void note_sign_change(struct sign_change *out, const struct search *search, struct node node)
{
    const struct node *last = &search->last;
    out->exists = true;
    out->onset = search->onset;
    out->negative_before = last->value < 0;
    out->lo = isnan(last->u) ? node.u : last->u;
    out->hi = fabs(last->value) >= DBL_MIN ? node.u : out->lo;
    if (out->lo < out->hi)
        copy_segment(&out->segment, &search->segment);
}

static double clamp(double t, dexpeak_interval window)
{
    if (t < window.lo)
        return window.lo;
    return t > window.hi ? window.hi : t;
}

static double time_of_sign_change(const struct sign_change *sign_change, dexpeak_interval window)
{
    if (!sign_change->exists)
        return NAN;

    double u = sign_change->lo;
    if (sign_change->lo < sign_change->hi) {
        struct root root = dexpeak_segment_root(&sign_change->segment, 0, sign_change->lo,
                                                sign_change->hi, sign_change->negative_before, NAN);
        u = root.u + root.step;
    }
    return clamp(time_after(sign_change->onset, u), window);
}

/* Side 0 is the peak, and side 1 the trough. The earlier wins a tie, unless it is the same extremum
 * of a train's last period: then the drift tells the two apart. */
static bool beats(struct search *search, int side, struct node node, double t)
{
    double direction = side ? -1 : 1;
    double margin = direction * (node.value - search->best[side].value);
    if (direction * node.value < DBL_MIN)
        return false;
    if (search->best[side].kind == DEXPEAK_NONE)
        return true;
    if (isinf(margin) || fabs(margin) > NOISE * (node.size + search->best_size[side]))
        return margin > 0;

    struct walk *walk = search->walk;
    const dexpeak_train *train = walk->course.train;
    if (!train || isinf(train->pulses) ||
        fabs(t - search->best[side].t - train->interval) > 1e-4 * train->interval)
        return false;

    int drift =
        dexpeak_drift_sign(walk->drifts, &walk->course, search->fired, search->onset, node.u);
    return direction * drift > 0;
}

static double time_of_node(const struct search *search, struct node node)
{
    const struct walk *walk = search->walk;
    if (node.kind != DEXPEAK_EDGE || node.u == 0)
        return clamp(time_after(search->onset, node.u), walk->window);
    return isnan(search->last.u) ? walk->window.lo : walk->window.hi;
}

static void visit(struct search *search, struct node node, int role)
{
    bool by_pulse = search->walk->by_pulse;
    if (by_pulse && node.value > 0 && search->last.value <= 0)
        note_sign_change(&search->rise, search, node);

    if (node.value <= -DBL_MIN && !search->crossing.exists && search->best[0].kind != DEXPEAK_NONE)
        note_sign_change(&search->crossing, search, node);

    int side = node.value < 0;
    if (role & (side ? MINIMUM : MAXIMUM)) {
        double t = time_of_node(search, node);
        if (beats(search, side, node, t)) {
            search->best[side] = (dexpeak_extremum){t, node.value, node.kind};
            search->best_size[side] = node.size;
            search->crossing.exists &= side == 1;
            if (by_pulse && side == 0)
                search->opening = search->rise;
        }
    }
    search->last = node;
}

/* From the scaled states to nS. Split in two, the envelope cannot underflow too soon. */
static inline struct node scaled(const struct search *search, struct node node, double u)
{
    double root = 1;
    if (search->segment.shift > 0)
        root = dexpeak_exp(-search->segment.shift * u / 2);

    double factor = search->walk->course.unit * root;
    return (struct node){node.u, node.value * root * factor, node.size * root * factor, node.kind};
}

static inline struct node node_at(const struct search *search, struct bound at, dexpeak_kind kind)
{
    struct node node = {at.u, 0, 0, kind};
    for (int j = 0; j < search->segment.mixture->count; j++) {
        node.value += at.state[j].y;
        node.size += fabs(at.state[j].y);
    }
    return scaled(search, node, at.u);
}

/* When the only event so far peaks, from the segment's onset. */
static double own_peak(const struct course *course)
{
    return course->mixture.components[course->only.component].peak_time -
           time_between(course->only.onset, course->now);
}

static struct node node_of_turn(const struct search *search, struct root turn)
{
    const struct course *course = &search->walk->course;
    if (course->active_count == 1) {
        double g = course->only.g * course->unit;
        return (struct node){own_peak(course), g, fabs(g), DEXPEAK_UNOPPOSED};
    }

    bool opposed = course->started[0] && course->started[1];
    struct node node = {turn.u + turn.step, turn.value, turn.size,
                        opposed ? DEXPEAK_STATIONARY : DEXPEAK_UNOPPOSED};
    return scaled(search, node, turn.u);
}

/* How far u is into a steady state's walk, in periods. The second serves only the crossing. */
static double periods(const struct search *search, double u)
{
    const struct walk *walk = search->walk;
    if (isinf(walk->period))
        return 0;
    return (u - time_since(search->onset, walk->window.lo)) / walk->period;
}

static void open_segment(struct search *search)
{
    const struct course *course = &search->walk->course;
    struct segment *segment = &search->segment;
    segment->mixture = &course->mixture;
    segment->slowest = INFINITY;
    segment->shift = 0;

    for (int j = 0; j < course->mixture.count; j++) {
        double rate = course->mixture.components[j].decay_rate;
        segment->start[j] = course->state[j];
        if (rate < segment->slowest && (course->state[j].y != 0 || course->state[j].auxiliary != 0))
            segment->slowest = rate;
    }

    search->onset = course->now;
    search->last.u = NAN;
    for (int type = 0; course->train && type < 2; type++)
        search->fired[type] = course->sides[type].fired;
}

/* Each y is at most (|y| + 6 |auxiliary| s) e^(-s) once s = u/tau_decay >= 1, so from this time on
 * C is below DBL_MIN. */
static double horizon(const struct search *search)
{
    const struct segment *segment = &search->segment;
    double size = 1;
    for (int j = 0; j < segment->mixture->count; j++)
        size += fabs(segment->start[j].y) + fabs(segment->start[j].auxiliary);

    int bits = ilogb(size) + ilogb(fmax(search->walk->course.unit, 1));
    return (720 + M_LN2 * bits) / segment->slowest;
}

/* A segment's last node, which is only an extremum if C does not go on from it. */
struct ending {
    struct node node;
    int role;
};

/* Visits a segment from lo to hi, all but its last node. The course's states are already those at
 * the end of the gap. */
static struct ending visit_segment(struct search *search, double lo, double hi)
{
    struct walk *walk = search->walk;
    const struct course *course = &walk->course;
    struct segment *segment = &search->segment;
    bool at_onset = lo == 0 && (course->arrivals.corner || walk->by_pulse);
    dexpeak_kind first_kind = at_onset ? DEXPEAK_ONSET : DEXPEAK_EDGE;
    dexpeak_kind last_kind = hi == course->gap ? DEXPEAK_ONSET : DEXPEAK_EDGE;

    if (!(segment->slowest * hi <= LONG_SEGMENT)) {
        segment->shift = segment->slowest;
        hi = fmin(hi, horizon(search));
        if (lo > hi || isinf(segment->slowest))
            return (struct ending){{lo, 0, 0, DEXPEAK_NONE}, NEITHER};
    }

    struct term at_lo[MAX_COMPONENTS];
    struct term at_hi[MAX_COMPONENTS];
    struct bound first = {lo, segment->start};
    struct bound last = {hi, course->state};
    if (lo > 0) {
        dexpeak_segment_at(at_lo, segment, lo);
        first.state = at_lo;
    }
    if (lo == hi)
        return (struct ending){node_at(search, first, first_kind), EITHER};
    if (hi < course->gap || segment->shift > 0) {
        dexpeak_segment_at(at_hi, segment, hi);
        last.state = at_hi;
    }

    struct root turns[MAX_RATES];
    bool falling;
    double guess = course->active_count == 1 ? own_peak(course) : walk->guesses[0];
    int count = dexpeak_segment_turns(turns, &falling, segment, first, last, guess);
    walk->guesses[0] = walk->guesses[1];
    walk->guesses[1] = count > 0 && course->train ? turns[0].u + turns[0].step : NAN;

    int role = falling ? MAXIMUM : MINIMUM;
    visit(search, node_at(search, first, first_kind), periods(search, lo) < 1 ? role : NEITHER);
    for (int k = 0; k < count; k++) {
        struct node node = node_of_turn(search, turns[k]);
        role ^= EITHER;
        visit(search, node, periods(search, node.u) < 1 ? role : NEITHER);
    }
    return (struct ending){node_at(search, last, last_kind), role ^ EITHER};
}

static void count_arrivals(struct span_result *out, const struct course *course)
{
    if (isnan(out->onset) && course->pulsed)
        out->onset = course->now.hi;
    out->g[0] += course->arrivals.g[0];
    out->g[1] += course->arrivals.g[1];
}

/* Covers one segment and moves to the next. Returns whether the span goes on. */
static bool step(struct span_result *out, struct search *search)
{
    struct walk *walk = search->walk;
    struct course *course = &walk->course;
    double gap = course->gap;
    double lo = time_since(course->now, walk->window.lo);
    double hi = time_since(course->now, walk->window.hi);

    /* Both are decided at the next onset itself, where a window that ends on it gives exactly 0. */
    bool reached = isinf(gap) || time_since(course->next, walk->window.lo) < 0;
    walk->finished = isinf(gap) || time_since(course->next, walk->window.hi) < 0;

    count_arrivals(out, course);
    open_segment(search);
    if (!isinf(gap))
        dexpeak_course_advance(course);

    bool inside = reached && hi >= 0;
    struct ending end = {.role = NEITHER};
    if (inside)
        end = visit_segment(search, lo > 0 ? lo : 0, walk->finished && hi < gap ? hi : gap);

    bool closes = walk->finished;
    bool jumps = false;
    if (!walk->finished) {
        dexpeak_course_arrive(course);
        closes = walk->by_pulse && course->arrivals.pulse && isinf(walk->period);
        jumps = course->arrivals.jump;
        walk->finished = periods(search, gap) > 2;
    }

    if (inside) {
        double into = periods(search, end.node.u);
        bool counts = (closes && into < 1) || (jumps && into <= 1);
        visit(search, end.node, counts ? end.role : NEITHER);
        out->in_window = true;
    }
    return !closes && !walk->finished;
}

void dexpeak_walk_on(struct span_result *out, struct walk *walk)
{
    struct search search;
    search.walk = walk;
    search.segment = (struct segment){0};
    search.last = (struct node){NAN, 0, 0, DEXPEAK_NONE};
    search.rise.exists = search.opening.exists = search.crossing.exists = false;
    for (int side = 0; side < 2; side++) {
        search.best[side] = (dexpeak_extremum){NAN, 0, DEXPEAK_NONE};
        search.best_size[side] = 0;
    }

    *out = (struct span_result){.onset = NAN};
    while (step(out, &search))
        continue;

    for (int side = 0; side < 2; side++)
        out->cancels |= fabs(search.best[side].value) < CANCELLED * search.best_size[side];
    out->peak = search.best[0];
    out->trough = search.best[1];
    out->t_open = time_of_sign_change(&search.opening, walk->window);
    out->t_cross = time_of_sign_change(&search.crossing, walk->window);
}

dexpeak_status dexpeak_span_result_check(const struct span_result *found, dexpeak_error *error)
{
    if (isfinite(found->peak.value) && isfinite(found->trough.value))
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_TOO_LARGE, "the conductances add up to more than a double holds");
}

static void start(struct walk *walk, dexpeak_interval window, bool by_pulse)
{
    walk->window = window;
    walk->period = INFINITY;
    walk->by_pulse = by_pulse;
    walk->finished = false;
    walk->drifts[0] = walk->drifts[1] = (struct drift){0};
    walk->guesses[0] = walk->guesses[1] = NAN;
}

void dexpeak_walk_of_train(struct walk *walk, const dexpeak_train *train, struct increments f,
                           const dexpeak_interval *window, bool by_pulse)
{
    start(walk, dexpeak_span_of(window), by_pulse);
    if (isinf(train->pulses)) {
        walk->window.lo = dexpeak_steady_start(train, walk->window);
        walk->period = train->interval;
    }
    dexpeak_course_of_train(&walk->course, train, f, true, walk->window.lo);
}

void dexpeak_walk_of_events(struct walk *walk, const dexpeak_events *events,
                            const dexpeak_interval *window, bool by_pulse)
{
    start(walk, dexpeak_span_of(window), by_pulse);
    dexpeak_course_of_events(&walk->course, events, true);
}
