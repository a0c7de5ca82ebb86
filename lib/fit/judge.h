/* Solves a problem, and says what its solution is worth. */
#ifndef FIT_JUDGE_H
#define FIT_JUDGE_H

#include "fit/cause.h"

#include <stdint.h>

/* What the model may have besides the event. */
struct extras {
    enum baseline baseline;
    bool own_latencies;
    size_t neighbours;
};

/* The sweeps whose mean a problem's samples are. */
struct averaged {
    const double *const *traces;
    size_t count;
    uint64_t seed;
};

struct task {
    size_t decays;
    bool intervals;
    struct extras extras;
    struct averaged averaged; /* none for a single sweep */
};

struct solution {
    struct point best;
    dexpeak_fit_verdict verdict;
    bool has_event;

    /* The others are NaN unless they were worked out. */
    double evidence; /* for an event, in standard deviations */
    double misfit;   /* the residual beyond the noise, as a share of the event */
    dexpeak_interval interval[MAX_PARAMETERS], ratio;
    struct diagnosis diagnosis; /* of a poor fit */
    double level_before;        /* the first stimulus, if the baseline is far from it */
};

/* A time constant is undetermined if its interval spans more than this factor. */
#define WIDEST_FACTOR 10

static inline bool is_undetermined(dexpeak_interval tau)
{
    return tau.hi > WIDEST_FACTOR * tau.lo;
}

/* The problem gets the task's extras. false if memory ran out. */
bool dexpeak_fit_solve(struct solution *out, struct problem *problem, const struct task *task);

/* resample.c: widens the intervals to what the sweeps' differences call for. Likewise false. */
bool dexpeak_fit_resample(struct solution *solution, const struct problem *problem,
                          const struct averaged *sweeps);

/* baseline.c. The first finds the minima with that baseline; false if memory ran out. The second is
 * the mean before the first stimulus if the fit's baseline is far from it, and otherwise NaN. */
bool dexpeak_fit_search_with(struct minima *out, struct problem *problem, enum baseline baseline);
double dexpeak_fit_level_missed(const struct problem *problem, const struct point *point);

/* early_onset.c: whether an event of the other sign, begun before the window, fits about as well as
 * the best within it. If it fits better it takes that one's place. false if memory ran out. */
bool dexpeak_fit_early_onset(bool *is_possible, struct point *best, const struct problem *problem);

/* unevenness.c: how many times the residual's variance exceeds that of its quietest stretch, or 1
 * if chance explains it. */
double dexpeak_fit_unevenness(const struct problem *problem, const struct point *point,
                              const double *residual);

#endif
