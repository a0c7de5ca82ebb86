/* Learns the slow noise of a recording from many stretches, each as long as the window.
 *
 * One window holds a single period of its slowest noise, which a fit takes for an event. Stretches
 * elsewhere in the sweeps, and the windows of other sweeps, show how common such noise is. Each
 * gives the deviance of every spectrum of drift, and the background is the one that suits most. */
#include "base/error.h"
#include "fit/fitter.h"
#include "fit/noise.h"
#include "numeric/elementary.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_STRETCHES = 48, LEAST_STRETCHES = 3, MOST_SAMPLES = 1 << 20 };

/* A stretch's say grows only as the logarithm of a deviance beyond this, so that a few with a test
 * pulse or a burst of events do not decide. */
#define OUTLYING 4.0

/* A fit takes up slow noise, so an event is taken off a stretch only if it has this much evidence:
 * in the window, where one is expected, and elsewhere. */
#define EVENT_IN_WINDOW 6.0
#define EVENT_ELSEWHERE 8.0

/* Drift must lower the pooled deviance by this much. */
#define SIGNIFICANT 8.0

struct survey {
    const dexpeak_fitter *fitter;
    const struct sweeps *sweeps;
    size_t most, count;
    double *samples; /* room for a stretch */

    struct stretch {
        struct problem problem;
        struct point event;
        bool is_window, has_event;
    } stretch[MOST_STRETCHES];
};

/* Leaves only a constant if the event may be noise. */
static bool weigh_event(struct stretch *stretch)
{
    struct noise noise = {0};
    bool done = dexpeak_noise_estimate(&noise, &stretch->problem, &stretch->event);
    stretch->has_event = done && dexpeak_noise_evidence_of_event(&noise) >
                                     (stretch->is_window ? EVENT_IN_WINDOW : EVENT_ELSEWHERE);
    dexpeak_noise_free(&noise);

    double *x = stretch->event.x;
    if (!stretch->has_event) {
        x[BASELINE] = 0;
        memset(x + AMPLITUDE, 0, stretch->problem.pulses * sizeof *x);
    }
    return done;
}

/* Reads a stretch and fits its event. One that cannot be fitted is passed over. */
static dexpeak_status add_stretch(struct survey *survey, size_t sweep, size_t first,
                                  dexpeak_error *error)
{
    const struct sweeps *sweeps = survey->sweeps;
    size_t n = survey->fitter->n;
    dexpeak_status status = sweeps->read(survey->samples, sweep, first, n, sweeps->context, error);
    if (status)
        return status;

    struct stretch *stretch = &survey->stretch[survey->count];
    struct problem *problem = &stretch->problem;
    stretch->is_window = first == sweeps->first;
    bool done = stretch->is_window ? dexpeak_fitter_pose(problem, survey->fitter)
                                   : dexpeak_problem_init(problem, n, 1);
    problem->background = (struct background){0};
    if (done && dexpeak_problem_take(problem, survey->samples) && problem->total > 0) {
        struct minima minima;
        done = (problem->is_evoked ? dexpeak_fit_search : dexpeak_fit_glance)(&minima, problem);
        if (done) {
            stretch->event = minima.point[0];
            done = weigh_event(stretch);
        }
        if (done) {
            survey->count++;
            return DEXPEAK_OK;
        }
    }
    dexpeak_problem_free(problem);
    return done ? DEXPEAK_OK : FAIL_NO_MEMORY(error);
}

/* Adds the stretch that starts there in each sweep, or in as many as there is room for. */
static dexpeak_status add_across(struct survey *survey, size_t first, dexpeak_error *error)
{
    const struct sweeps *sweeps = survey->sweeps;
    size_t room = survey->most - survey->count, count = sweeps->count < room ? sweeps->count : room;
    dexpeak_status status = DEXPEAK_OK;
    for (size_t k = 0; k < count && !status; k++) {
        size_t sweep = k * sweeps->count / count;
        if (first + survey->fitter->n <= sweeps->lengths[sweep])
            status = add_stretch(survey, sweep, first, error);
    }
    return status;
}

/* The time before the window is best, as nothing has been evoked yet. Just after it is worst. */
static dexpeak_status gather(struct survey *survey, dexpeak_error *error)
{
    size_t n = survey->fitter->n, first = survey->sweeps->first;
    dexpeak_status status = DEXPEAK_OK;
    for (size_t k = 1; k <= first / n && k <= MOST_STRETCHES && !status; k++)
        status = add_across(survey, first - k * n, error);
    for (size_t k = 2; k <= MOST_STRETCHES + 1 && !status; k++)
        status = add_across(survey, first + k * n, error);
    if (!status)
        status = add_across(survey, first, error);
    return status ? status : add_across(survey, first + n, error);
}

/* What the windows' residuals have in common is the model's misfit, and no noise. This takes from
 * each the part that lies along the sum of the others. */
static bool remove_shared_misfit(struct survey *survey)
{
    struct stretch *end = survey->stretch + survey->count;
    size_t room = column_room(&survey->stretch->problem), padded = survey->stretch->problem.padded;
    double *sum = calloc(3 * room, sizeof *sum);
    if (!sum)
        return false;

    double *own = sum + room, *others = own + room;
    const struct fit_kernels *kernels = survey->stretch->problem.kernels;
    for (struct stretch *one = survey->stretch; one < end; one++)
        if (one->is_window) {
            dexpeak_fit_residual(own, &one->problem, &one->event);
            kernels->subtract(sum, -1, own, padded);
        }

    for (struct stretch *one = survey->stretch; one < end; one++) {
        if (!one->is_window)
            continue;
        dexpeak_fit_residual(own, &one->problem, &one->event);
        memcpy(others, sum, padded * sizeof *sum);
        kernels->subtract(others, 1, own, padded);
        kernels->multiply(others, one->problem.weight, padded);

        double length = kernels->dot(others, others, padded);
        if (length > 0)
            kernels->subtract(one->problem.y, fmax(kernels->dot(own, others, padded), 0) / length,
                              others, padded);
    }
    free(sum);
    return true;
}

/* room holds a stretch. */
static bool add_deviances(double *pooled, const struct stretch *stretch, double *room)
{
    const struct problem *problem = &stretch->problem;
    struct columns constant = {room, 1, problem->padded, column_room(problem)};
    memcpy(room, problem->weight, problem->padded * sizeof *room);

    struct noise noise = {0};
    bool done = stretch->has_event
                    ? dexpeak_noise_estimate(&noise, problem, &stretch->event)
                    : dexpeak_noise_of_residual(&noise, problem, problem->y, &constant);

    const double *deviance = noise.drift.deviance;
    double least = INFINITY, sum = 0;
    for (size_t k = 0; k < SPECTRA; k++) {
        least = fmin(least, deviance[k]);
        sum += deviance[k];
    }
    for (size_t k = 0; k < SPECTRA && done && isfinite(sum); k++)
        pooled[k] += OUTLYING * dexpeak_log1p((deviance[k] - least) / OUTLYING);
    dexpeak_noise_free(&noise);
    return done;
}

static double typical_variance(const struct survey *survey)
{
    double variances[MOST_STRETCHES];
    for (size_t k = 0; k < survey->count; k++) {
        const struct stretch *one = &survey->stretch[k];
        double squares = one->has_event ? one->event.sse : one->problem.total;
        variances[k] =
            squares / (double)one->problem.used * one->problem.scale * one->problem.scale;
    }
    qsort(variances, survey->count, sizeof *variances, dexpeak_fit_ascending);
    return variances[survey->count / 2];
}

static bool pool(struct background *out, struct survey *survey)
{
    double pooled[SPECTRA] = {0};
    bool done = remove_shared_misfit(survey);
    for (size_t k = 0; k < survey->count && done; k++)
        done = add_deviances(pooled, &survey->stretch[k], survey->samples);

    size_t best = 0;
    pooled[0] -= SIGNIFICANT;
    for (size_t k = 1; k < SPECTRA; k++)
        best = pooled[k] < pooled[best] ? k : best;
    *out = dexpeak_drift_spectrum(best);
    out->variance = typical_variance(survey);
    return done;
}

dexpeak_status dexpeak_background_learn(struct background *out, const dexpeak_fitter *fitter,
                                        const struct sweeps *sweeps, dexpeak_error *error)
{
    size_t n = fitter->n, available = 0;
    for (size_t k = 0; k < sweeps->count && n > 0; k++)
        available += sweeps->lengths[k] / n;
    if (available < LEAST_STRETCHES || MOST_SAMPLES / n < LEAST_STRETCHES)
        return DEXPEAK_OK;

    struct survey *survey = calloc(1, sizeof *survey + whole_groups(n) * sizeof(double));
    if (!survey)
        return FAIL_NO_MEMORY(error);
    survey->fitter = fitter;
    survey->sweeps = sweeps;
    survey->most = MOST_SAMPLES / n < MOST_STRETCHES ? MOST_SAMPLES / n : MOST_STRETCHES;
    survey->samples = (double *)(survey + 1);

    dexpeak_status status = gather(survey, error);
    if (!status && survey->count >= LEAST_STRETCHES && !pool(out, survey))
        status = FAIL_NO_MEMORY(error);
    for (size_t k = 0; k < survey->count; k++)
        dexpeak_problem_free(&survey->stretch[k].problem);
    free(survey);
    return status;
}
