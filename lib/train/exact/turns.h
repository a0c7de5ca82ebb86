/* Encloses every turn of C between two onsets. */
#ifndef TRAIN_EXACT_TURNS_H
#define TRAIN_EXACT_TURNS_H

#include "train/exact/terms.h"

/* Time is u, from the onset at which the state is `start`. */
struct exact_segment {
    const struct terms *terms;
    arb_srcptr start;
};

/* Hears of a ball of times that may hold a turn, with C over all of it. */
typedef void turn_handler(const arb_t u, const arb_t value, void *context);

/* Reports such balls in order; C is monotonic everywhere else from lo to hi. at_lo and at_hi are
 * the states there. Returns false if it ran out of its budget. */
bool dexpeak_exact_segment_turns(struct exact_segment segment, const arf_t lo, arb_srcptr at_lo,
                                 const arf_t hi, arb_srcptr at_hi, turn_handler *on_turn,
                                 void *context);

/* Encloses the root of a level that has only one from lo to hi, and this sign before it. */
void dexpeak_exact_segment_root(arb_t out, struct exact_segment segment, int level, const arf_t lo,
                                const arf_t hi, int sign_before);

/* A time from which |C| < DBL_MIN for ever. */
double dexpeak_exact_segment_horizon(struct exact_segment segment);

#endif
