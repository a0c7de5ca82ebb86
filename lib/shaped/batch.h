/* The vector kernel for single pairs whose sides are plain sums of exponentials. */
#ifndef SHAPED_BATCH_H
#define SHAPED_BATCH_H

#include "numeric/dispatch.h"

#include <dexpeak/net.h>

enum { PLAIN_ROWS = 64, PLAIN_TERMS = 8 };

/* The sum of amplitude[k] exp(-rate[k] u), at any scale. The rates do not rise with k. */
struct plain_side {
    int count;
    double rate[PLAIN_TERMS][PLAIN_ROWS], amplitude[PLAIN_TERMS][PLAIN_ROWS];
    double start[PLAIN_ROWS]; /* its value at the onset, without the amplitudes' rounding */
    double quiet[PLAIN_ROWS]; /* it does not turn before this time */
    double g[PLAIN_ROWS], delta[PLAIN_ROWS];
};

/* The columns of dexpeak_net_columns. A row that is hard has no results. */
struct plain_results {
    double theta[2][PLAIN_ROWS], t[2][PLAIN_ROWS], value[2][PLAIN_ROWS], kind[2][PLAIN_ROWS];
    double t_cross[PLAIN_ROWS], is_hard[PLAIN_ROWS];
};

/* The window holds both onsets, and goes on after them. */
typedef void plain_kernel(struct plain_results *out, const struct plain_side sides[2], size_t n,
                          double window_end);

DECLARE_VARIANTS(plain_kernel, dexpeak_plain_kernel);

#endif
