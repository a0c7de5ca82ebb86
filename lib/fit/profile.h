/* Confidence intervals from the profile of the sum of squares. */
#ifndef FIT_PROFILE_H
#define FIT_PROFILE_H

#include "fit/noise.h"

/* A normal variable is within this of 0 with probability 0.95. */
#define CRITICAL 1.959963984540054

/* The 95 % interval of a parameter, or of the ratio that HOLD_RATIO names. The noise is that of the
 * best of the minima. An end that the data leave open is at the parameter's own limit: 0 or
 * infinity for a time constant. */
dexpeak_interval dexpeak_fit_interval(const struct noise *noise, const struct minima *minima,
                                      int held);

#endif
