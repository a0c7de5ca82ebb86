/* A least-squares problem, and the steps that solve it. Throughout this room time is in samples
 * from the first, and values are centred and scaled to about 1. */
#ifndef FIT_PROBLEM_H
#define FIT_PROBLEM_H

#include "fit/kernels.h"

#include <dexpeak/fit.h>
#include <math.h>

/* The parameters. AMPLITUDE is the first pulse's; those of the others follow it. */
enum { BASELINE, ONSET, RISE, DECAY, SLOW, SHARE, AMPLITUDE };
enum { MAX_PARAMETERS = AMPLITUDE + DEXPEAK_MAX_STIMULI };

/* A rise this short is over, to 1e-7, within a sample. */
#define LEAST_TAU 0.0625
/* Far below a sample the sum of squares is flat in the rise, so no descent starts there. */
#define LEAST_STARTING_RISE 0.4
/* The slow decay is at least this many times the other. */
#define LEAST_SLOW_RATIO 1.5

struct point {
    size_t decays; /* with 1, SLOW and SHARE are unused */
    double sse;
    double x[MAX_PARAMETERS];
};

/* The normal equations, with a row for each parameter. */
struct normal {
    double *matrix, *gradient; /* J'J, and J' times the residual */
};

struct problem {
    size_t n, used;
    size_t padded;  /* n, in whole groups */
    double *y;      /* 0 where it is left out */
    double *weight; /* 1, or 0 where it is left out */
    double total;   /* the sum of squares about the mean */

    /* Pulse k starts at offset[k] + the onset. */
    size_t pulses, parameters;
    double offset[DEXPEAK_MAX_STIMULI];
    bool is_evoked;
    double last_onset, greatest_tau;

    const struct fit_kernels *kernels;
    double *chunk;           /* room for a stretch of each column */
    struct normal normal[2]; /* at a descent's point, and at its trial */
    double *factor;          /* room for a Cholesky factor */
};

/* What a descent may not change: nothing, one parameter, the second amplitude over the first, or
 * all that the model is not linear in. */
enum { HOLD_NOTHING = -1, HOLD_RATIO = -2, HOLD_SHAPE = -3 };

/* The distinct local minima that were found, with the best first. */
enum { MAX_MINIMA = 12 };
struct minima {
    size_t count;
    struct point point[MAX_MINIMA];
};

struct limits {
    int held;
    double ratio;

    /* A gap is a stretch of onsets in which no pulse's start crosses a sample, so that the sum of
     * squares is smooth. */
    bool in_gap;
    dexpeak_interval gap;

    double tolerance; /* stop when a step would gain less than this share of the sum of squares */
    double ceiling;   /* or when there is no prospect of getting below this */
    const struct minima *known; /* or on nearing one of these, unless it is NULL */
};

static inline double clamp(double x, double lo, double hi)
{
    if (x < lo)
        return lo;
    return x > hi ? hi : x;
}

static inline struct shape shape_at_point(const struct point *point)
{
    const double *x = point->x;
    return dexpeak_shape_of(point->decays, x[RISE], x[DECAY], x[SLOW], x[SHARE]);
}

/* problem.c. The samples are all 0 and all used, until the caller fills them in and calls
 * dexpeak_problem_centre, which returns the mean that it took off. Free it even if it fails. */
bool dexpeak_problem_init(struct problem *problem, size_t n, size_t pulses);
double dexpeak_problem_centre(struct problem *problem);
void dexpeak_problem_free(struct problem *problem);
size_t dexpeak_problem_first_used(const struct problem *problem);

/* chart.c: the coordinates in which a descent steps. */
void dexpeak_chart_tangents(struct tangent out[MAX_COMPONENTS], const struct shape *shape,
                            int coordinate, int held);
void dexpeak_chart_room(dexpeak_interval *out, const struct problem *problem,
                        const struct point *point, const struct limits *limits);
void dexpeak_chart_move(struct point *point, const struct problem *problem, const double *step,
                        const struct limits *limits);
/* Puts the time constants in order and in range, without changing the one that is held. */
void dexpeak_chart_confine(struct point *point, const struct problem *problem, int held);

/* evaluate.c. The first sets point->sse as well. The others fill columns of padded + STRIDE
 * numbers: one, or one for each parameter. */
enum { CHUNK = 512, CHUNK_ROOM = CHUNK + STRIDE };
void dexpeak_fit_evaluate(struct normal *out, const struct problem *problem, struct point *point,
                          const struct limits *limits);
void dexpeak_fit_residual(double *out, const struct problem *problem, const struct point *point);
void dexpeak_fit_jacobian(double *out, const struct problem *problem, const struct point *point);

static inline size_t column_room(const struct problem *problem)
{
    return problem->padded + STRIDE;
}

/* step.c: the damped Gauss-Newton step within the room. Returns the gain that it predicts. */
double dexpeak_fit_step(double *step, const struct problem *problem, const struct normal *normal,
                        const dexpeak_interval *room, double damping);

/* descend.c. The first finds a local minimum, and is false if that is a known one. The second tries
 * the gaps around a minimum, and returns the onsets that it has covered. */
bool dexpeak_fit_descend(struct point *point, const struct problem *problem,
                         const struct limits *limits);
dexpeak_interval dexpeak_fit_walk_gaps(struct point *point, const struct problem *problem, int held,
                                       double tolerance);

/* minima.c. The first gives the place of the minimum that a point is near, or else the count. The
 * last moves a minimum that has improved up to its place. */
size_t dexpeak_minima_find(const struct minima *minima, const struct point *point);
void dexpeak_minima_record(struct minima *minima, const struct point *point);
void dexpeak_minima_promote(struct minima *minima, size_t k);

static inline bool is_within_factor(double a, double b, double factor)
{
    return a < factor * b && b < factor * a;
}

/* search.c. The first two are false if memory ran out. A glance finds a single event that stands
 * out, but not the last digits of it. The third adds a slow decay to a single one. */
bool dexpeak_fit_glance(struct minima *out, const struct problem *problem);
bool dexpeak_fit_search(struct minima *out, const struct problem *problem);
void dexpeak_fit_search_slow(struct minima *out, const struct problem *problem,
                             const struct point *single);

#endif
