/* Finds every root of C from the turns around it, and integrates between them in closed form. */
#include "area/sum.h"

#include "area/batch.h"
#include "train/segment.h"

#include <math.h>

/* In the slowest time constants: where the search for roots divides that decay out, and where it
 * ends because no double is left of any g. */
#define LONG_SEGMENT 100
#define HORIZON 1500

/* Below this, in the course's unit, states may have been dropped or have underflowed. */
#define FAINT 1e-150

/* The positive part and the negative one, and the magnitudes of their terms. */
struct parts {
    struct twofold part[2];
    double size[2];
    bool active;   /* some conductance has started, and the span has a length since then */
    bool doubtful; /* rounding may have hidden a lobe */
};

/* Integrates over the next h, and moves the states on. With the rates a of the decay and b of the
 * rise, the integral of y is ((y + gain auxiliary/b) (1 - e^(-a h)) - (a/b) passed)/a, where
 * passed is what y has from the auxiliary state at h. Nothing divides by b - a. */
static void add_piece(struct parts *parts, bool negative, struct term *state,
                      const struct mixture *mixture, double h)
{
    struct decays over;
    mixture_decays(&over, mixture, 0, h);

    double value = 0;
    for (int j = 0; j < mixture->count; j++) {
        const struct component *own = &mixture->components[j];
        double gone = -over.change[2 * j] * own->tau_decay;
        double held = state[j].y * gone;
        double gained = state[j].auxiliary * (own->gain * own->tau_rise) * gone;
        double pending =
            state[j].auxiliary * risen(mixture, &over, j) * over.left[2 * j] * own->tau_rise;

        value += held + (gained - pending);
        parts->size[negative] += fabs(held) + fabs(gained + pending);
        state[j] = term_after(state[j], mixture, &over, j);
    }
    parts->part[negative] = twofold_add(parts->part[negative], (struct twofold){value, 0});
}

static double value_of(const struct term *state, int count)
{
    double value = 0;
    for (int j = 0; j < count; j++)
        value += state[j].y;
    return value;
}

/* Whether C starts from 0 with slopes that cancel, so that doubles cannot tell which way it goes.
 */
static bool starts_flat(const struct term *state, const struct mixture *mixture)
{
    double slope = 0, size = 0;
    for (int j = 0; j < mixture->count; j++) {
        const struct component *own = &mixture->components[j];
        double gained = own->gain * state[j].auxiliary, lost = own->decay_rate * state[j].y;
        slope += gained - lost;
        size += fabs(gained) + fabs(lost);
    }
    return fabs(slope) < 1e-13 * size && value_of(state, mixture->count) == 0;
}

/* Lists the sign changes of C up to hi. *negative is its sign before the first. */
static int find_roots(double roots[MAX_RATES + 1], bool *negative, const struct segment *segment,
                      double hi)
{
    double lo = 0;
    int n = segment->mixture->count;
    const struct term *at_lo = segment->start;
    struct term at_hi[MAX_COMPONENTS];
    dexpeak_segment_at(at_hi, segment, hi);

    struct root turns[MAX_RATES + 1];
    bool falling;
    int turn_count = dexpeak_segment_turns(turns, &falling, segment, (struct bound){lo, at_lo},
                                           (struct bound){hi, at_hi}, NAN);
    turns[turn_count] = (struct root){.u = hi, .value = value_of(at_hi, n)};

    double first = value_of(at_lo, n);
    bool below = *negative = first < 0 || (first == 0 && falling);
    int count = 0;
    for (int k = 0; k <= turn_count; k++) {
        double u = turns[k].u + turns[k].step;
        if (below ? turns[k].value > 0 : turns[k].value < 0) {
            struct root root = dexpeak_segment_root(segment, 0, lo, u, below, NAN);
            roots[count++] = root.u + root.step;
            below = !below;
        }
        lo = u;
    }
    return count;
}

/* The course's present segment, for a length from lo on. */
static void add_segment(struct parts *parts, const struct course *course, double lo, double length)
{
    const struct mixture *mixture = &course->mixture;
    struct segment segment = {.mixture = mixture, .slowest = INFINITY};
    for (int j = 0; j < mixture->count; j++) {
        segment.start[j] = course->state[j];
        if (course->state[j].y != 0 || course->state[j].auxiliary != 0)
            segment.slowest = fmin(segment.slowest, mixture->components[j].decay_rate);
    }
    if (isinf(segment.slowest))
        return;

    /* Time is counted from lo, so that a short window keeps its length. */
    struct term state[MAX_COMPONENTS];
    dexpeak_segment_at(state, &segment, lo);
    for (int j = 0; j < mixture->count; j++)
        segment.start[j] = state[j];
    parts->doubtful |= starts_flat(state, mixture);
    length = fmin(length, HORIZON / segment.slowest);
    segment.shift = segment.slowest * length > LONG_SEGMENT ? segment.slowest : 0;

    double roots[MAX_RATES + 2], u = 0;
    bool negative;
    int count = find_roots(roots, &negative, &segment, length);
    roots[count] = length;
    for (int k = 0; k <= count; k++, negative = !negative) {
        add_piece(parts, negative, state, mixture, fmax(roots[k] - u, 0));
        u = fmax(roots[k], u);
    }
}

/* Covers one segment and moves to the next. Returns whether the span goes on. */
static bool step(struct parts *parts, struct area_sum *sum)
{
    struct course *course = &sum->course;
    dexpeak_interval window = sum->window;
    double lo = time_since(course->now, window.lo);
    double hi = time_since(course->now, window.hi);
    if (isfinite(sum->period))
        hi = fmin(hi, time_between(course->now, twofold_sum(window.lo, sum->period)));

    double length = fmin(hi, course->gap);
    if (lo > 0) {
        double until_next = isinf(course->gap) ? INFINITY : -time_since(course->next, window.lo);
        length = fmin(fmin(window.hi - window.lo, sum->period), until_next);
    }
    if (length > 0) {
        parts->active |= course->active_count > 0;
        add_segment(parts, course, fmax(lo, 0), length);
    }

    sum->finished = isinf(course->gap) || hi < course->gap;
    if (sum->finished)
        return false;
    dexpeak_course_advance(course);
    dexpeak_course_arrive(course);
    return !(sum->by_pulse && course->arrivals.pulse);
}

bool dexpeak_area_sum_next(struct areas *out, struct area_sum *sum)
{
    struct parts parts = {0};
    while (!sum->finished && step(&parts, sum))
        continue;
    sum->spans_done++;

    double positive = fmax(parts.part[0].hi, 0), negative = fmin(parts.part[1].hi, 0);
    double unit = sum->course.unit, all = parts.size[0] + parts.size[1];
    *out = (struct areas){
        {(positive + negative) * unit + 0, positive * unit + 0, negative * unit + 0}};
    return !parts.doubtful && positive - negative >= LEAST_OF_ALL * all &&
           positive >= LEAST_OF_OWN * parts.size[0] && -negative >= LEAST_OF_OWN * parts.size[1] &&
           (!parts.active || all > FAINT * sum->course.mixture.longest);
}

void dexpeak_area_sum_start(struct area_sum *sum, struct schedule source, dexpeak_interval window,
                            bool by_pulse)
{
    bool steady = source.train && isinf(source.train->pulses);
    if (steady)
        window.lo = dexpeak_steady_start(source.train, window);
    sum->window = window;
    sum->period = steady ? source.train->interval : INFINITY;
    sum->by_pulse = by_pulse && !steady;
    sum->finished = false;
    sum->spans_done = 0;

    if (source.train)
        dexpeak_course_of_train(&sum->course, source.train, source.f, true, window.lo);
    else
        dexpeak_course_of_events(&sum->course, source.events, true);
}
