/* Feeds the onsets of a train or of a list of events to a mixture, and carries its states along. */
#include "train/course.h"

#include "synapse/conductance.h"
#include "train/relax.h"

#include <math.h>

/* A state below this part of the largest g is dropped, so that no level underflows. */
#define NEGLIGIBLE 1e-200

static const struct twofold never = {INFINITY, 0};

static bool is_before(struct twofold a, struct twofold b)
{
    return a.hi < b.hi || (a.hi == b.hi && a.lo < b.lo);
}

/* Exact as long as two doubles hold the sum. */
static struct twofold plus(struct twofold x, double more)
{
    struct twofold sum = twofold_sum(x.hi, more);
    return twofold_sum(sum.hi, sum.lo + x.lo);
}

/* An E and an I that start together may all but cancel, so nothing of either is rounded away. */
static void add_to(double *sum, double *lost, double more)
{
    struct twofold total = plus((struct twofold){*sum, *lost}, more);
    *sum = total.hi;
    *lost = total.lo;
}

/* g is signed, and in the course's unit. */
static inline void take_event(struct course *course, int j, dexpeak_event_type type, double g)
{
    if (g == 0)
        return;

    if (course->mixture.components[j].tau_rise > 0) {
        add_to(&course->state[j].auxiliary, &course->lost[j].auxiliary, g);
    } else {
        add_to(&course->state[j].y, &course->lost[j].y, g);
        course->arrivals.jump = true;
    }

    course->arrivals.corner = true;
    course->started[type] = true;
    if (course->active_count++ == 0) {
        course->only.onset = course->now;
        course->only.g = g;
        course->only.component = j;
    }
}

static void start_pulse(struct course *course)
{
    course->arrivals.pulse = course->pulsed;
    course->pulsed = true;
}

static void take_from_events(struct course *course)
{
    const dexpeak_events *events = course->events;
    bool excited = false;
    double lost[2] = {0, 0};

    for (; course->taken < events->count; course->taken++) {
        const struct arrival *arrival = &events->arrivals[course->taken];
        if (arrival->onset != course->now.hi)
            break;

        dexpeak_event_type type = events->kinetics[arrival->kinetics].type;
        double g = arrival->g / course->unit;
        take_event(course, course->component_of[arrival->kinetics], type,
                   type == DEXPEAK_EXCITATORY ? g : -g);
        add_to(&course->arrivals.g[type], &lost[type], arrival->g);
        excited |= type == DEXPEAK_EXCITATORY;
    }

    if (excited)
        start_pulse(course);
    course->next = never;
    if (course->taken < events->count)
        course->next.hi = events->arrivals[course->taken].onset;
}

/* Adds what is left of all the pulses before this one: geometric series, in closed form. */
static void take_history(struct course *course, int j, double g)
{
    const struct mixture *mixture = &course->mixture;
    struct decays period;
    mixture_decays(&period, mixture, 0, course->train->interval);

    double y_left = period.left[2 * j];
    double y_gone = -period.change[2 * j];
    struct term history = {g * y_left / y_gone, 0};
    if (mixture->components[j].tau_rise > 0) {
        double auxiliary = g / (y_gone - y_left * period.change[2 * j + 1]);
        history.y = auxiliary * risen(mixture, &period, j) * y_left / y_gone;
        history.auxiliary = auxiliary * y_left * period.left[2 * j + 1];
    }

    add_to(&course->state[j].y, &course->lost[j].y, history.y);
    add_to(&course->state[j].auxiliary, &course->lost[j].auxiliary, history.auxiliary);
    course->active_count = INFINITY;
}

static void take_from_train(struct course *course)
{
    const dexpeak_train *train = course->train;
    int leader = train->pair.i.delta < train->pair.e.delta;

    for (int type = 0; type < 2; type++) {
        struct side *side = &course->sides[type];
        if (is_before(course->now, side->next))
            continue;

        double g = side->g * dexpeak_release_next(&side->release);
        if (side->fired == 0 && isinf(train->pulses))
            take_history(course, side->component, g);
        take_event(course, side->component, type, g);
        if (type == leader)
            start_pulse(course);

        side->fired++;
        if (side->fired < train->pulses)
            side->next = plus(side->next, train->interval);
        else
            side->next = never;
    }

    bool i_next = is_before(course->sides[1].next, course->sides[0].next);
    course->next = course->sides[i_next].next;
}

void dexpeak_course_arrive(struct course *course)
{
    for (int j = 0; j < course->mixture.count; j++) {
        if (fabs(course->state[j].auxiliary) < NEGLIGIBLE)
            course->state[j].auxiliary = course->lost[j].auxiliary = 0;
        if (fabs(course->state[j].y) < NEGLIGIBLE)
            course->state[j].y = course->lost[j].y = 0;
    }

    course->now = course->next;
    course->arrivals = (struct arrivals){0};
    if (course->train)
        take_from_train(course);
    else
        take_from_events(course);
    course->gap = time_between(course->now, course->next);
}

static const struct decays *decays_over_gap(struct course *course)
{
    if (course->strides[course->last_stride].gap != course->gap)
        course->last_stride = !course->last_stride;

    struct stride *stride = &course->strides[course->last_stride];
    if (stride->gap != course->gap) {
        stride->gap = course->gap;
        mixture_decays(&stride->decays, &course->mixture, 0, course->gap);
    }
    return &stride->decays;
}

static inline void decay(double *x, double *lost, double left, double change, double inflow)
{
    struct twofold after = relaxed((struct twofold){*x, *lost}, left, change, inflow);
    *x = after.hi;
    *lost = after.lo;
}

void dexpeak_course_advance(struct course *course)
{
    const struct decays *over = decays_over_gap(course);
    for (int j = 0; j < course->mixture.count; j++) {
        struct term *x = &course->state[j];
        double left = over->left[2 * j];
        double change = over->change[2 * j];

        decay(&x->y, &course->lost[j].y, left, change,
              x->auxiliary * risen(&course->mixture, over, j) * left);
        decay(&x->auxiliary, &course->lost[j].auxiliary, left * over->left[2 * j + 1],
              change + left * over->change[2 * j + 1], 0);
    }
}

static double unit_for(double largest)
{
    return largest > 0 ? ldexp(1, ilogb(largest)) : 1;
}

static void start(struct course *course, struct twofold first)
{
    dexpeak_mixture_weigh(&course->mixture);
    for (int j = 0; j < course->mixture.count; j++)
        course->state[j] = course->lost[j] = (struct term){0, 0};

    course->strides[0].gap = course->strides[1].gap = NAN;
    course->last_stride = 0;
    course->started[0] = course->started[1] = false;
    course->active_count = 0;
    course->pulsed = false;

    course->next = first;
    dexpeak_course_arrive(course);
}

/* The last of delta + k interval that is not after `from`. The remainders are exact. */
static struct twofold last_onset(double delta, double interval, double from)
{
    struct twofold phase = twofold_sum(fmod(from, interval), -fmod(delta, interval));
    while (phase.hi < 0)
        phase = plus(phase, interval);
    while (!is_before(phase, (struct twofold){interval, 0}))
        phase = plus(phase, -interval);
    return twofold_add((struct twofold){from, 0}, twofold_negate(phase));
}

void dexpeak_course_of_train(struct course *course, const dexpeak_train *train, struct increments f,
                             bool net, double from)
{
    const dexpeak_synapse synapses[2] = {dexpeak_synapse_sorted(train->pair.e),
                                         dexpeak_synapse_sorted(train->pair.i)};
    bool steady = isinf(train->pulses);

    course->train = train;
    course->f = f;
    course->events = NULL;
    course->unit = unit_for(fmax(synapses[0].g, synapses[1].g));
    dexpeak_mixture_start(&course->mixture);

    for (int type = 0; type < 2; type++) {
        const dexpeak_synapse *own = &synapses[type];
        course->sides[type] = (struct side){
            .component = dexpeak_mixture_add(&course->mixture, own->tau_rise, own->tau_decay, net),
            .g = (type == DEXPEAK_EXCITATORY ? own->g : -own->g) / course->unit,
            .next = steady ? last_onset(own->delta, train->interval, from)
                           : (struct twofold){own->delta, 0},
            .release = dexpeak_release_start(train, f, type)};
    }

    start(course, course->sides[is_before(course->sides[1].next, course->sides[0].next)].next);
}

void dexpeak_course_of_events(struct course *course, const dexpeak_events *events, bool net)
{
    course->train = NULL;
    course->f = USUAL_INCREMENTS;
    course->events = events;
    course->taken = 0;
    course->unit = unit_for(events->largest_g);
    dexpeak_mixture_start(&course->mixture);

    for (int k = 0; k < events->kinetics_count; k++)
        course->component_of[k] = dexpeak_mixture_add(
            &course->mixture, events->kinetics[k].tau_rise, events->kinetics[k].tau_decay, net);

    start(course, (struct twofold){events->arrivals[0].onset, 0});
}
