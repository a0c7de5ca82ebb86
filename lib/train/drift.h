/* How C differs from one period of a train to the next, long after that is lost in its rounding. */
#ifndef TRAIN_DRIFT_H
#define TRAIN_DRIFT_H

#include "train/course.h"

/* For E or I, C(t) - C(t - interval) is itself a train, whose amplitudes are the differences of the
 * true ones. All bytes zero is the drift before the first pulse. */
struct drift {
    double fired;
    double facilitation, depletion; /* u/U of the last pulse, and 1 - x before the next */

    /* What a period makes of a unit of y, and of a unit of auxiliary state. */
    double of_y;
    struct term of_auxiliary;

    /* These fall geometrically, so they are multiples of 2^exponent. */
    double more_facilitation, more_resources;
    struct term state;
    int64_t exponent;
};

/* The sign of C(t) - C(t - interval) at t = from + u, when E and I have fired so many times, or 0
 * if it is unknown. Those numbers must never go down from one call to the next. */
int dexpeak_drift_sign(struct drift drifts[2], const struct course *course, const double fired[2],
                       struct twofold from, double u);

#endif
