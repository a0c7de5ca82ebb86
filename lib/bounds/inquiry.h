/* The goals that need only the range of each quantity over a box: the extremes of any result, and
 * whether some set meets a condition, fails it, or has no crossing. Their boxes have no place. */
#ifndef BOUNDS_INQUIRY_H
#define BOUNDS_INQUIRY_H

#include "bounds/search.h"

/* These are called without the lock. */

/* Seeks the first witnesses, and returns the whole table as a box with its bound. */
struct box dexpeak_inquiry_start(dexpeak_bounds *b, int goal, struct memo *memo);

/* Tries some sets of the box, and then halves it. False if that can gain nothing. */
bool dexpeak_inquiry_split(struct box halves[2], const struct box *box, dexpeak_bounds *b, int goal,
                           struct memo *memo, uint64_t seed);

#endif
