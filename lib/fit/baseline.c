/* The search with each kind of baseline, and whether a free one has strayed. */
#include "fit/judge.h"

#include <stdlib.h>
#include <string.h>

/* A baseline has strayed if it is off by this many standard deviations of the samples before the
 * first stimulus, and by this share of the first amplitude. */
#define FAR_IN_NOISE 2.0
#define FAR_IN_AMPLITUDE 0.1

static size_t samples_before(const struct problem *problem, double place)
{
    return (size_t)clamp(ceil(place), 0, (double)problem->n);
}

/* A trend may be larger than the event, and then the best plain fit is of the trend. So the event
 * is also sought in what that fit leaves. */
static bool seek_beneath(struct minima *out, const struct problem *problem,
                         const struct point *plain)
{
    struct problem rest;
    double *residual = malloc(column_room(problem) * sizeof *residual);
    bool done = dexpeak_problem_init(&rest, problem->n, problem->pulses) && residual;
    struct minima found;
    if (done) {
        dexpeak_fit_residual(residual, problem, plain);
        memcpy(rest.y, residual, problem->n * sizeof *residual);
        memcpy(rest.weight, problem->weight, problem->n * sizeof *residual);
        memcpy(rest.offset, problem->offset, sizeof rest.offset);
        rest.is_evoked = problem->is_evoked;
        rest.last_onset = problem->last_onset;
        dexpeak_problem_centre(&rest);
        done = dexpeak_fit_search(&found, &rest);
    }

    for (size_t k = 0; done && k < found.count; k++)
        dexpeak_fit_descend_from(out, problem, &found.point[k]);
    dexpeak_problem_free(&rest);
    free(residual);
    return done;
}

bool dexpeak_fit_search_with(struct minima *out, struct problem *problem, enum baseline baseline)
{
    if (baseline == PINNED && problem->is_evoked)
        dexpeak_problem_pin(problem, samples_before(problem, problem->offset[0]));
    if (!dexpeak_fit_search(out, problem))
        return false;

    struct point plain = out->point[0];
    if (baseline == PINNED && !problem->is_evoked) {
        dexpeak_problem_pin(problem, samples_before(problem, plain.x[ONSET] - plain.x[RISE]));
        return dexpeak_fit_search(out, problem);
    }
    if (baseline != DRIFT && baseline != TAIL)
        return true;

    dexpeak_fit_add_trend(out, problem, baseline);
    if (!seek_beneath(out, problem, &plain))
        return false;
    dexpeak_fit_settle(out, problem);
    return true;
}

double dexpeak_fit_level_missed(const struct problem *problem, const struct point *point)
{
    double count = 0, sum = 0, squares = 0;
    for (size_t i = 0; i < samples_before(problem, problem->offset[0]); i++) {
        count += problem->weight[i];
        sum += problem->y[i];
        squares += problem->y[i] * problem->y[i];
    }
    if (count < LEAST_PINNED || problem->trend_at)
        return NAN;

    double mean = sum / count, deviation = sqrt(fmax(squares - sum * mean, 0) / (count - 1));
    double least = fmax(FAR_IN_NOISE * deviation, FAR_IN_AMPLITUDE * fabs(point->x[AMPLITUDE]));
    return fabs(point->x[BASELINE] - mean) > least ? mean : NAN;
}
