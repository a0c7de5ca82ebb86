/* Why a fit is poor. */
#ifndef FIT_CAUSE_H
#define FIT_CAUSE_H

#include "fit/artefact.h"
#include "fit/problem.h"

/* In the order of the labels of the column "cause". The REMEDIES come first. */
enum cause {
    NO_CAUSE,
    EARLIER_TAIL,
    DRIFTING_BASELINE,
    VARYING_LATENCY,
    SECOND_DECAY,
    NEIGHBOUR,
    ARTEFACT,
    OTHER_SHAPE
};
enum { REMEDIES = VARYING_LATENCY };

/* The model with one more thing in it. Its problem borrows the memory of the plain one. */
struct remedy {
    enum cause cause; /* NO_CAUSE if it does not apply */
    struct problem problem;
    struct point point;
    double gain; /* the fall in the sum of squares */
};

struct symptoms {
    const struct problem *problem;
    const struct point *best, *with_slow;
    const struct point *leftover; /* an event that was fitted to the residual */
    const double *residual;
    double excess; /* of the sum of squares, beyond the noise */
    const struct remedy *remedies;
};

struct diagnosis {
    enum cause cause;
    double gain;
    double place;
    dexpeak_interval span; /* the samples that it spoils, the latencies, or the two decays */
};

void dexpeak_remedy_try(struct remedy *out, const struct problem *problem, const struct point *best,
                        enum cause cause);

/* false if memory ran out. */
bool dexpeak_fit_diagnose(struct diagnosis *out, const struct symptoms *symptoms);

#endif
