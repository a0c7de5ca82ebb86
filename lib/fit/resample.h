/* The bootstrap: how an estimate varies when the sweeps, or the cells, are drawn anew. */
#ifndef FIT_RESAMPLE_H
#define FIT_RESAMPLE_H

#include <stddef.h>
#include <stdint.h>

enum { RESAMPLES = 400 };

/* Which of count items comes k-th in that resample. It depends on nothing but its arguments. */
size_t dexpeak_resample_pick(uint64_t seed, size_t resample, size_t k, size_t count);

/* How many standard deviations of the resampled estimates a 95 % interval reaches to each side,
 * for count items, which is at least 2. */
double dexpeak_resample_reach(size_t count);

#endif
