/* A least-squares problem, and the steps that solve it. Throughout this room time is in samples
 * from the first, and values are centred and scaled to about 1. */
#ifndef FIT_PROBLEM_H
#define FIT_PROBLEM_H

#include "fit/kernels.h"

#include <dexpeak/fit.h>
#include <math.h>

/* The parameters. AMPLITUDE is the first pulse's; those of the others follow it, and then
 * whatever extend.c appends. */
enum { BASELINE, ONSET, RISE, DECAY, SLOW, SHARE, AMPLITUDE };
enum { MAX_OWN_LATENCIES = DEXPEAK_MAX_STIMULI / 2, MAX_NEIGHBOURS = 8 };
/* A trend, and the neighbours with one more on trial. */
enum { MAX_APPENDED = 1 + 2 * (MAX_NEIGHBOURS + 1) };
enum { MAX_PARAMETERS = AMPLITUDE + DEXPEAK_MAX_STIMULI + MAX_APPENDED };

/* In the order of the option's choices. A tail decays as the event's slowest component does. */
enum baseline { FREE_LEVEL, PINNED, DRIFT, TAIL };
enum { LEAST_PINNED = 3 }; /* samples */

/* A spectrum of drift: at the k-th cosine of the window, level/k^exponent times the variance that
 * the fast noise gives the first. A level of 0 is none. */
enum { GREATEST_EXPONENT = 2 };
struct background {
    double level;
    int exponent;
    double variance; /* of a typical stretch without its event, in the samples' unit squared */
};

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
    double total;   /* the sum of squares about the mean, or about a pinned baseline */

    double centre, scale;         /* a sample is centre + scale y */
    double dt;                    /* in ms */
    struct background background; /* what the rest of the recording shows */

    /* Pulse k starts at offset[k] + the onset. */
    size_t pulses, parameters;
    double offset[DEXPEAK_MAX_STIMULI];
    bool is_evoked;
    double last_onset, greatest_tau;

    /* Unless this is 0 the baseline is held at 0, which is the mean of the samples before it. */
    size_t pinned;

    /* Where the appended parameters are, or 0 without them: the trend's change over the window or
     * its height at the first sample; the onsets of the pulses after the first; and a neighbour's
     * amplitude, which its onset follows. */
    enum baseline trend;
    size_t trend_at, latencies_at;
    dexpeak_interval latencies; /* what each pulse's own can be */
    size_t neighbours, neighbour_at[MAX_NEIGHBOURS + 1];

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

static inline bool is_time_constant(int parameter)
{
    return parameter == RISE || parameter == DECAY || parameter == SLOW;
}

/* The parameter that is a pulse's onset. */
static inline size_t onset_of(const struct problem *problem, size_t pulse)
{
    return pulse > 0 && problem->latencies_at ? problem->latencies_at + pulse - 1 : ONSET;
}

/* The time constant that a tail has. */
static inline int slowest_of(const struct point *point)
{
    return point->decays == 2 ? SLOW : DECAY;
}

/* problem.c. The samples are all 0 and all used, until the caller fills them in and calls
 * dexpeak_problem_centre, which returns the mean that it took off. Free it even if it fails. */
bool dexpeak_problem_init(struct problem *problem, size_t n, size_t pulses);
double dexpeak_problem_centre(struct problem *problem);
void dexpeak_problem_free(struct problem *problem);
size_t dexpeak_problem_first_used(const struct problem *problem);
/* What a parameter can be. The model itself stops short of a time constant of 0 or infinity. */
dexpeak_interval dexpeak_fit_range_of(const struct problem *problem, int parameter);
bool dexpeak_fit_is_onset(const struct problem *problem, int parameter);

/* extend.c. The first does nothing if too few samples come before that one. The others replace the
 * minima with those of the larger model. The last gains nothing if it finds no neighbour, and
 * is false if memory ran out. */
void dexpeak_problem_pin(struct problem *problem, size_t before);
void dexpeak_fit_add_trend(struct minima *minima, struct problem *problem, enum baseline trend);
void dexpeak_fit_add_latencies(struct minima *minima, struct problem *problem);
bool dexpeak_fit_add_neighbour(struct minima *minima, struct problem *problem, double onset);

/* chart.c: the coordinates in which a descent steps. */
void dexpeak_chart_tangents(struct tangent out[MAX_COMPONENTS], const struct problem *problem,
                            const struct shape *shape, int coordinate, int held);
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
 * out, but not the last digits of it. The third adds a slow decay to a single one, and leaves the
 * minima to be settled. */
bool dexpeak_fit_glance(struct minima *out, const struct problem *problem);
bool dexpeak_fit_search(struct minima *out, const struct problem *problem);
void dexpeak_fit_search_slow(struct minima *out, const struct problem *problem,
                             const struct point *single);
/* The steps of a search: a rough descent, whose minimum is recorded, and the last digits. */
void dexpeak_fit_descend_from(struct minima *minima, const struct problem *problem,
                              struct point *point);
void dexpeak_fit_settle(struct minima *minima, const struct problem *problem);

#endif
