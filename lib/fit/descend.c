/* Local minima: Levenberg and Marquardt's descent, and a walk over the kinks in the onset. */
#include "fit/problem.h"

enum { MAX_STEPS = 100 };

#define FIRST_DAMPING 1e-3

/* Rounding alone leaves about this share of the total sum of squares. */
#define ROUNDING 1e-28

/* A descent is taken to gain no more than this many times what its next step predicts. */
#define OPTIMISM 3

/* A walk ends this many samples past the best onset, or after this many gaps in all. */
#define PATIENCE 3
enum { MAX_GAPS = 64 };

/* Kinks that are closer than this are one. */
#define NARROWEST_GAP 1e-6

bool dexpeak_fit_descend(struct point *point, const struct problem *problem,
                         const struct limits *limits)
{
    struct normal here = problem->normal[0], there = problem->normal[1];
    dexpeak_fit_evaluate(&here, problem, point, limits);

    double damping = 0;
    for (int count = 0; count < MAX_STEPS; count++) {
        dexpeak_interval room[MAX_PARAMETERS];
        double step[MAX_PARAMETERS];
        dexpeak_chart_room(room, problem, point, limits);
        double predicted = dexpeak_fit_step(step, problem, &here, room, damping);
        if (!(predicted > limits->tolerance * point->sse + ROUNDING * problem->total))
            break;
        if (damping == 0 && point->sse - OPTIMISM * predicted > limits->ceiling)
            break;

        struct point trial = *point;
        dexpeak_chart_move(&trial, problem, step, limits);
        if (limits->held == HOLD_SHAPE) {
            /* The model is linear, so the prediction is exact. */
            trial.sse -= predicted;
            *point = trial;
            break;
        }

        const struct minima *known = limits->known;
        size_t neared = known ? dexpeak_minima_find(known, &trial) : 0;
        if (known && neared < known->count && known->point[neared].sse < point->sse)
            return false;

        dexpeak_fit_evaluate(&there, problem, &trial, limits);
        double achieved = (point->sse - trial.sse) / predicted;
        if (achieved > 0) {
            struct normal spare = here;
            here = there;
            there = spare;
            *point = trial;
        }

        if (achieved > 0.7)
            damping /= 5;
        else if (!(achieved > 0.3))
            damping = fmax(damping * (achieved > 0 ? 3 : 10), FIRST_DAMPING);
    }
    return true;
}

static dexpeak_interval gap_around(const struct problem *problem, double onset)
{
    dexpeak_interval gap = dexpeak_fit_range_of(problem, ONSET);
    for (size_t k = 0; k < problem->pulses && onset_of(problem, k) == ONSET; k++) {
        double before = floor(problem->offset[k] + onset) - problem->offset[k];
        gap.lo = fmax(gap.lo, before);
        gap.hi = fmin(gap.hi, before + 1);
    }
    gap.lo = fmin(gap.lo, gap.hi);
    return gap;
}

static void descend_in_gap(struct point *point, const struct problem *problem,
                           const struct limits *limits)
{
    double *x = point->x;
    x[ONSET] = clamp(x[ONSET], limits->gap.lo, limits->gap.hi);

    /* A rise within a sample is far from linear in the onset, so it starts afresh, and goes on. */
    struct limits own = *limits;
    if (x[RISE] < 1) {
        x[ONSET] = (limits->gap.lo + limits->gap.hi) / 2;
        own.ceiling = INFINITY;
        if (limits->held != RISE)
            x[RISE] = fmin(fmax(x[RISE], LEAST_STARTING_RISE), x[DECAY]);
    }
    dexpeak_fit_descend(point, problem, &own);
}

/* Returns the furthest onset that it has covered. */
static double walk(struct point *best, const struct problem *problem, struct limits limits,
                   struct point point, int direction)
{
    double edge = direction > 0 ? limits.gap.hi : limits.gap.lo;
    dexpeak_interval onsets = dexpeak_fit_range_of(problem, ONSET);
    for (int count = 0; count < MAX_GAPS; count++) {
        double next = edge + direction * NARROWEST_GAP;
        if (next < onsets.lo || next > onsets.hi || direction * (edge - best->x[ONSET]) > PATIENCE)
            break;

        limits.gap = gap_around(problem, next);
        limits.ceiling = best->sse;
        descend_in_gap(&point, problem, &limits);
        if (point.sse < best->sse)
            *best = point;
        edge = direction > 0 ? limits.gap.hi : limits.gap.lo;
    }
    return edge;
}

dexpeak_interval dexpeak_fit_walk_gaps(struct point *point, const struct problem *problem, int held,
                                       double tolerance)
{
    struct limits limits = {.held = held,
                            .in_gap = true,
                            .gap = gap_around(problem, point->x[ONSET]),
                            .tolerance = tolerance,
                            .ceiling = INFINITY};
    dexpeak_fit_descend(point, problem, &limits);

    struct point middle = *point;
    if (middle.x[RISE] < LEAST_STARTING_RISE) {
        descend_in_gap(&middle, problem, &limits);
        if (middle.sse < point->sse)
            *point = middle;
    }

    double earliest = walk(point, problem, limits, middle, -1);
    return (dexpeak_interval){earliest, walk(point, problem, limits, middle, 1)};
}
