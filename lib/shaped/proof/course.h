/* A train of waveforms in balls, from boundary to boundary, and the records that a proof keeps. */
#ifndef SHAPED_PROOF_COURSE_H
#define SHAPED_PROOF_COURSE_H

#include "shaped/proof/sum.h"
#include "shaped/shaped.h"
#include "train/exact/plasticity.h"

/* At this precision, sums of doubles and of their products are exact. */
enum { TIME_BITS = 4400 };

struct ball_side {
    struct ball_form form;
    dexpeak_interval t_peak; /* once it is scaled */
    double delta;
    bool is_active;                               /* its g is not 0 */
    double pulse[MAX_STRETCHES];                  /* the next to enter each stretch */
    struct exact_release releases[MAX_STRETCHES]; /* before that pulse */
    arb_ptr tail; /* the coefficients of all pulses in the last stretch */
};

struct ball_course {
    const dexpeak_train *train;
    struct increments f;
    slong bits;
    struct ball_side sides[2];
    bool is_undecided; /* two times could not be put in order, or a form could not be found */

    arb_t now, next;
    int soonest; /* the entry that `next` is the time of */
    bool is_last;
    bool starts, turns, pulse, started[2]; /* as in struct shaped_course */
};

/* The forms are as written. Scale them before the course starts. */
void dexpeak_ball_course_init(struct ball_course *course, const struct shaped_train *shaped,
                              slong bits);
void dexpeak_ball_course_clear(struct ball_course *course);
/* From the start of this train, or from `from` in its steady state. It may start many times. */
void dexpeak_ball_course_start(struct ball_course *course, const dexpeak_train *train, double from);
void dexpeak_ball_course_next(struct ball_course *course);
/* Appends E or I, with a sign, in the time since now. */
void dexpeak_ball_course_add(struct ball_sum *sum, const struct ball_course *course, int side,
                             int sign);
/* -1, 0 or 1. If that cannot be told, the course is undecided. */
int dexpeak_ball_course_compare(struct ball_course *course, const arb_t a, const arb_t b);

/* net.c: divides each form by its value of greatest size. */
void dexpeak_ball_course_scale(struct ball_course *course);

/* record.c. The highest of some values, and the times of all that were not proved lower. */
struct record {
    bool exists;
    unsigned kinds;
    arb_t value, t;
    arb_t t_open; /* when C last turned positive before each of those times */

    /* The first crossing after each of those times. Some may still be waiting for theirs. */
    bool crosses, is_waiting;
    arb_t t_cross;
};

/* For one direction: the record of all nodes, and that of the nodes at the claim's time. */
struct contest {
    struct record all, claimed;
    dexpeak_extremum claim; /* its value is that of the direction, so never negative */
    double time_tolerance;
    arb_t t_rise; /* when C last turned positive; its caller sets that */
};

void dexpeak_contest_init(struct contest *contest, dexpeak_extremum claim, double time_tolerance);
void dexpeak_contest_clear(struct contest *contest);
void dexpeak_contest_offer(struct contest *contest, const arb_t t, const arb_t value,
                           dexpeak_kind kind, slong bits);
void dexpeak_contest_cross(struct contest *contest, const arb_t t, slong bits);
/* Lets the claimed nodes join the record if they tie with it within the tolerance. */
void dexpeak_contest_close(struct contest *contest, double value_tolerance, slong bits);

static inline dexpeak_interval interval_of(const arb_t x)
{
    return (dexpeak_interval){dexpeak_ball_lower(x), dexpeak_ball_upper(x)};
}

/* How far x may be from a value in the enclosure, at most and at least. */
static inline double farthest_from(dexpeak_interval enclosure, double x)
{
    return fmax(enclosure.hi - x, x - enclosure.lo);
}

static inline double nearest_to(dexpeak_interval enclosure, double x)
{
    return isnan(x) ? INFINITY : fmax(0, fmax(enclosure.lo - x, x - enclosure.hi));
}

/* The longest time constant or stretch, against which a time's error is measured. */
double dexpeak_shaped_longest(const struct shaped_train *shaped);

#endif
