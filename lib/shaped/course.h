/* Carries a train of waveforms from boundary to boundary. A boundary is a time at which a pulse of
 * E or of I enters a stretch. The pulses in one stretch share its rates, so they add up to a single
 * piece, and the work does not grow with the pulses that have passed. */
#ifndef SHAPED_COURSE_H
#define SHAPED_COURSE_H

#include "shaped/shaped.h"
#include "shaped/sum.h"
#include "train/course.h"

/* The next pulse to enter a stretch. */
struct entry {
    double pulse; /* from 0; in a steady state it may be negative */
    struct twofold t;
    struct release release;
};

struct side_course {
    struct entry entries[MAX_STRETCHES];
    struct form_piece tail; /* all the pulses in the last stretch, from now on */
    struct shift shifts[2]; /* over the last two gaps */
    int last_shift;
};

struct shaped_course {
    const struct shaped_train *shaped;
    struct side_course sides[2];
    struct twofold now, next;
    double gap; /* between them; infinite after the last boundary */

    /* What happened now. */
    bool starts;   /* a conductance that is not zero */
    bool turns;    /* one goes on to a later stretch */
    bool may_jump; /* C need not be continuous */
    bool pulse;    /* a pulse starts, other than the first */

    double started[2]; /* how many conductances of each side that are not zero */
};

/* A finite train starts at its first onset, and a steady state at `from`. The train must outlast
 * the course. */
void dexpeak_shaped_course_start(struct shaped_course *course, const struct shaped_train *shaped,
                                 double from);
/* Over a finite gap. */
void dexpeak_shaped_course_next(struct shaped_course *course);

/* Adds factor times E or I, in the time since now. */
void dexpeak_shaped_course_add(struct piece_sum *sum, const struct shaped_course *course, int side,
                               double factor);
void dexpeak_shaped_course_net(struct piece_sum *out, const struct shaped_course *course);

static inline bool is_earlier(struct twofold a, struct twofold b)
{
    return a.hi < b.hi || (a.hi == b.hi && a.lo < b.lo);
}

/* When a pulse, counted from 0, starts with the earlier of its E and its I. */
struct twofold dexpeak_shaped_pulse_start(const dexpeak_train *train, double pulse);

/* walk.c and areas.c follow a course over the window, or over one pulse's span after another. */
struct shaped_walk {
    struct shaped_course course;
    dexpeak_interval window;
    double period; /* of a steady state, from window.lo on; else infinite */
    bool by_pulse, finished;
};

/* The part of a gap that is in the window, in the time since its boundary. */
struct passage {
    bool is_inside;
    double lo, hi;
};

void dexpeak_shaped_walk_start(struct shaped_walk *walk, const struct shaped_train *shaped,
                               dexpeak_interval window, bool by_pulse);
/* Of the gap that starts now. It sets walk->finished if that is the last in the window. */
struct passage dexpeak_shaped_walk_passage(struct shaped_walk *walk);
/* Moves to the next gap, unless the walk is finished. Returns whether the span goes on. */
bool dexpeak_shaped_walk_on(struct shaped_walk *walk);

/* Each covers the next span. The first returns whether that meets the window. */
bool dexpeak_shaped_walk_extrema(struct shaped_span *out, struct shaped_walk *walk);
void dexpeak_shaped_walk_areas(double out[3], struct shaped_walk *walk);

/* wave.c: finite times in order, those of a steady state moved into its first period. NULL after a
 * failure. */
struct ordered_time {
    double t;
    size_t place;
};
dexpeak_status dexpeak_shaped_order_times(struct ordered_time **out, const dexpeak_train *train,
                                          const double *t, size_t n, dexpeak_error *error);

#endif
