/* Solves a problem, and says what its solution is worth. */
#include "fit/judge.h"

#include "fit/profile.h"
#include "numeric/elementary.h"

#include <stdlib.h>
#include <string.h>

/* Evidence, in standard deviations, that supports a slow component where one was asked for, and
 * that makes a fit without it poor where none was. */
#define SUPPORTS_SLOW 3.0
#define DEMANDS_SLOW 3.7

/* A residual that holds an event is held to this much more evidence than a trace. */
#define STRICTER 0.3
/* With this much more, there is no doubt of an event. */
#define BEYOND_DOUBT 1.5

/* Ratios of the residual's variance to that of its quietest stretch: one that makes a fit poor, and
 * one that shows a trace to be more than noise even though the fit explains too little of it. */
#define UNEVEN 2
#define FAR_FROM_EVEN 10

/* A misfit below this share of the event is of no consequence, however certain it is. */
#define NEGLIGIBLE_MISFIT 0.05

/* A model with one decay or with two. */
struct model {
    struct minima minima;
    struct noise noise;
};

struct models {
    const struct problem *problem;
    struct model single, with_slow, leftover;
    struct problem residual;
};

/* The search picks the best of as many chances as there are independent samples, so the square of
 * the evidence that noise reaches grows as twice their logarithm. Each further amplitude adds to
 * it. The constants are measured: white and filtered noise then pass about once in a hundred. */
static double evidence_needed(const struct noise *noise)
{
    const struct problem *problem = noise->problem;
    const struct autoregression *model = &noise->model;
    double persistence = dexpeak_autoregression_spectrum(model, 0) / model->innovation[0];
    double chances = fmax((double)problem->used / fmax(persistence, 1), 8);
    double square = 2 * dexpeak_log(chances) + 11.5 + 2 * (double)(problem->pulses - 1);

    /* In a short window, a fit takes up so much of correlated noise that the rest misleads. */
    if (model->order > 0)
        square += clamp(1500 / (double)problem->used - 1.5, 0, 14);
    return sqrt(square);
}

static bool estimate_noise(struct model *model, const struct problem *problem)
{
    return dexpeak_noise_estimate(&model->noise, problem, &model->minima.point[0]);
}

static bool weigh_slow_component(double *evidence, struct models *models)
{
    const struct point *single = &models->single.minima.point[0];
    dexpeak_fit_search_slow(&models->with_slow.minima, models->problem, single);
    if (!estimate_noise(&models->with_slow, models->problem))
        return false;
    *evidence = dexpeak_noise_evidence(&models->with_slow.noise, single);
    return true;
}

/* Fits an event to the residual. gain is what it explains, or 0 if it may be noise. */
static bool find_leftover(double *gain, struct models *models, const struct model *model)
{
    const struct problem *problem = models->problem;
    struct problem *residual = &models->residual;
    struct model *leftover = &models->leftover;
    if (!dexpeak_problem_init(residual, problem->n, 1))
        return false;

    memcpy(residual->y, model->noise.residual, problem->n * sizeof(double));
    memcpy(residual->weight, problem->weight, problem->n * sizeof(double));
    dexpeak_problem_centre(residual);
    if (!dexpeak_fit_glance(&leftover->minima, residual) || !estimate_noise(leftover, residual))
        return false;

    double evidence = dexpeak_noise_evidence_of_event(&leftover->noise);
    bool is_event = evidence > evidence_needed(&leftover->noise) + STRICTER;
    *gain = is_event ? residual->total - leftover->minima.point[0].sse : 0;
    return true;
}

/* The root of a sum of squares over that of the fitted event. */
static double share_of_event(double squares, const struct problem *problem,
                             const struct point *best)
{
    return sqrt(fmax(squares, 0) / fmax(problem->total - best->sse, 0x1p-1000));
}

static void find_intervals(struct solution *out, const struct problem *problem,
                           const struct model *model)
{
    for (int k = ONSET; k < (int)problem->parameters; k++)
        if (out->best.decays == 2 || (k != SLOW && k != SHARE))
            out->interval[k] = dexpeak_fit_interval(&model->noise, &model->minima, k);
    if (problem->pulses > 1)
        out->ratio = dexpeak_fit_interval(&model->noise, &model->minima, HOLD_RATIO);
}

static dexpeak_fit_verdict verdict_of(const struct solution *solution,
                                      const struct problem *problem, double needed)
{
    const dexpeak_interval *interval = solution->interval;
    if (problem->offset[0] + interval[ONSET].lo <= (double)dexpeak_problem_first_used(problem))
        return DEXPEAK_FIT_NO_BASELINE;
    if (solution->misfit > NEGLIGIBLE_MISFIT)
        return DEXPEAK_FIT_POOR;
    if (solution->evidence < needed + BEYOND_DOUBT)
        return DEXPEAK_FIT_DOUBTFUL;
    if (is_undetermined(interval[DECAY]) || is_undetermined(interval[SLOW]))
        return DEXPEAK_FIT_DECAY_UNDETERMINED;
    return is_undetermined(interval[RISE]) ? DEXPEAK_FIT_RISE_UNDETERMINED : DEXPEAK_FIT_OK;
}

/* Noise rules out no shape, and nor does an event whose very sign is in doubt. */
static void leave_open(struct solution *out, const struct problem *problem)
{
    out->interval[ONSET] = (dexpeak_interval){0, problem->last_onset};
    out->interval[RISE] = (dexpeak_interval){0, INFINITY};
    out->interval[DECAY] = (dexpeak_interval){0, INFINITY};
    for (size_t k = AMPLITUDE; k < problem->parameters; k++)
        out->interval[k] = (dexpeak_interval){-INFINITY, INFINITY};
}

static bool judge(struct solution *out, struct models *models, size_t decays, bool intervals)
{
    const struct problem *problem = models->problem;
    const struct model *model = &models->single;
    double for_slow;
    if (!estimate_noise(&models->single, problem) || !weigh_slow_component(&for_slow, models))
        return false;

    double unexplained = 0;
    if (decays == 2 && for_slow > SUPPORTS_SLOW)
        model = &models->with_slow;
    else if (for_slow > DEMANDS_SLOW)
        unexplained = out->best.sse - models->with_slow.minima.point[0].sse;
    out->best = model->minima.point[0];
    if (!intervals)
        return true;

    double leftover;
    double unevenness = dexpeak_fit_unevenness(problem, &out->best, model->noise.residual);
    if (!find_leftover(&leftover, models, model))
        return false;

    out->evidence = dexpeak_noise_evidence_of_event(&model->noise);
    double needed = evidence_needed(&model->noise);
    out->has_event = out->evidence > needed || unevenness > FAR_FROM_EVEN || leftover > 0;
    if (!out->has_event) {
        out->verdict = DEXPEAK_FIT_NO_EVENT;
        leave_open(out, problem);
        return true;
    }

    unexplained = fmax(unexplained, leftover);
    if (unevenness > UNEVEN)
        unexplained = fmax(unexplained, out->best.sse * (1 - 1 / unevenness));
    out->misfit = share_of_event(unexplained, problem, &out->best);

    bool may_be_early;
    if (!dexpeak_fit_early_onset(&may_be_early, &out->best, problem))
        return false;
    if (may_be_early) {
        out->verdict = DEXPEAK_FIT_NO_BASELINE;
        leave_open(out, problem);
        out->interval[ONSET].lo = -INFINITY;
        return true;
    }

    find_intervals(out, problem, model);
    out->verdict = verdict_of(out, problem, needed);
    return true;
}

bool dexpeak_fit_solve(struct solution *out, const struct problem *problem, size_t decays,
                       bool intervals)
{
    struct models *models = calloc(1, sizeof *models);
    if (!models)
        return false;

    models->problem = problem;
    bool done = dexpeak_fit_search(&models->single.minima, problem);
    if (done) {
        out->best = models->single.minima.point[0];
        out->verdict = DEXPEAK_FIT_UNCHECKED;
        out->has_event = true;
    }
    if (done && (intervals || decays == 2))
        done = judge(out, models, decays, intervals);

    dexpeak_noise_free(&models->single.noise);
    dexpeak_noise_free(&models->with_slow.noise);
    dexpeak_noise_free(&models->leftover.noise);
    dexpeak_problem_free(&models->residual);
    free(models);
    return done;
}
