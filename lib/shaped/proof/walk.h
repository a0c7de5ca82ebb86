/* One attempt to prove the extrema, the crossing and the areas of C, at one precision. */
#ifndef SHAPED_PROOF_WALK_H
#define SHAPED_PROOF_WALK_H

#include "shaped/proof/course.h"

/* Values below 2^this count as none. */
enum { NORMAL_EXPONENT = -1022 };

struct ball_walk {
    struct ball_course *course;
    bool by_pulse, with_areas, ignores_crossing, is_steady, finished;
    arb_t window[2], period_end, search_end;

    /* The gap under way: C, its boundary, and the part of it that counts. */
    struct ball_sum c;
    arb_t boundary, lo, hi;
    bool counts; /* it is not in a steady state's second period, which serves only the crossing */
    bool has_last, is_positive; /* at the last node, in whatever gap */
    arb_t last_u, last_value;

    /* The span under way. Its caller makes and clears the contests. */
    struct contest contests[2];
    arb_t areas[2];
    double size; /* the largest E + I at a boundary, roughly */
};

/* Starts the course on this train. The window is as the caller gave it. */
void dexpeak_ball_walk_init(struct ball_walk *walk, struct ball_course *course,
                            const dexpeak_train *train, dexpeak_interval window, bool by_pulse);
void dexpeak_ball_walk_clear(struct ball_walk *walk);
/* Covers the next span, and returns whether it meets the window. */
bool dexpeak_ball_walk_span(struct ball_walk *walk);

#endif
