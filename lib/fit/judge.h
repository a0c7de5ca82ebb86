/* Solves a problem, and says what its solution is worth. */
#ifndef FIT_JUDGE_H
#define FIT_JUDGE_H

#include "fit/problem.h"

struct solution {
    struct point best;
    dexpeak_fit_verdict verdict;
    bool has_event;

    /* The others are NaN unless they were worked out. */
    double evidence; /* for an event, in standard deviations */
    double misfit;   /* the residual beyond the noise, as a share of the event */
    dexpeak_interval interval[MAX_PARAMETERS], ratio;
};

/* A time constant is undetermined if its interval spans more than this factor. */
#define WIDEST_FACTOR 10

static inline bool is_undetermined(dexpeak_interval tau)
{
    return tau.hi > WIDEST_FACTOR * tau.lo;
}

/* false if memory ran out. */
bool dexpeak_fit_solve(struct solution *out, const struct problem *problem, size_t decays,
                       bool intervals);

/* early_onset.c: whether an event of the other sign, begun before the window, fits about as well as
 * the best within it. If it fits better it takes that one's place. false if memory ran out. */
bool dexpeak_fit_early_onset(bool *is_possible, struct point *best, const struct problem *problem);

/* unevenness.c: how many times the residual's variance exceeds that of its quietest stretch, or 1
 * if chance explains it. */
double dexpeak_fit_unevenness(const struct problem *problem, const struct point *point,
                              const double *residual);

#endif
