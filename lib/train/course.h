/* The state of a train or of a list of events, carried from onset to onset. */
#ifndef TRAIN_COURSE_H
#define TRAIN_COURSE_H

#include "train/events.h"
#include "train/mixture.h"
#include "train/plasticity.h"

/* A train's E or I. */
struct side {
    int component;
    double g;            /* signed, in the course's unit */
    struct twofold next; /* its next onset, unrounded */
    double fired;        /* how many onsets are behind it */
    struct release release;
};

/* What happened at an onset. */
struct arrivals {
    bool corner; /* a conductance that is not zero starts */
    bool jump;   /* C is not continuous */
    bool pulse;  /* a pulse starts, other than the first */
    double g[2]; /* the sum of a list's events, by type */
};

/* The decays over a gap between onsets. A regular train has only two gaps. */
struct stride {
    double gap;
    struct decays decays;
};

struct course {
    struct mixture mixture;
    double unit; /* a power of two near the largest g; states are multiples of it */

    /* The source: one of the two is NULL. */
    const dexpeak_train *train;
    const dexpeak_events *events;
    struct increments f;
    struct side sides[2];
    size_t taken;
    int component_of[DEXPEAK_MAX_KINETICS];

    struct twofold now, next; /* the last onset and the coming one */
    double gap;               /* between them; infinite after the last */
    struct arrivals arrivals; /* at now */

    /* What rounding took from the states is kept, so that it does not build up. */
    struct term state[MAX_COMPONENTS], lost[MAX_COMPONENTS];

    struct stride strides[2];
    int last_stride;

    /* The conductances that have started. While there is one, it is this. */
    bool started[2];
    double active_count;
    struct {
        struct twofold onset;
        double g;
        int component;
    } only;
    bool pulsed; /* the first pulse has started */
};

/* These start at the first onset of a valid source, which must outlast the course. If net, E and I
 * share a component where they can. The steady state starts at the last onsets up to `from`. */
void dexpeak_course_of_train(struct course *course, const dexpeak_train *train, struct increments f,
                             bool net, double from);
void dexpeak_course_of_events(struct course *course, const dexpeak_events *events, bool net);

/* Carries the states over a finite gap, to just before the next onset. */
void dexpeak_course_advance(struct course *course);

/* After that, takes in all that starts at that onset. */
void dexpeak_course_arrive(struct course *course);

/* t - from, for any t that is not NaN. */
static inline double time_since(struct twofold from, double t)
{
    return (t - from.hi) - from.lo;
}

static inline double time_between(struct twofold from, struct twofold to)
{
    return (to.hi - from.hi) + (to.lo - from.lo);
}

static inline double time_after(struct twofold from, double u)
{
    return from.hi + (from.lo + u);
}

#endif
