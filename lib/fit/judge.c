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

/* The latter is out of reach if the gain is below this many variances of the slowest fast noise. */
#define WORTH_WEIGHING 4.0

/* A residual that holds an event is held to this much more evidence than a trace. */
#define STRICTER 0.3
/* With this much more, there is no doubt of an event. */
#define BEYOND_DOUBT 1.5

/* Ratios of the residual's variance to that of its quietest stretch: one that makes a fit poor, and
 * one that shows a trace to be more than noise even though the fit explains too little of it. */
#define UNEVEN 2
#define FAR_FROM_EVEN 10

/* A residual may hold so much misfit that, taken for noise, it makes nothing significant. A larger
 * model is then judged by the share of the residual that it explains. */
#define MOST_OF_RESIDUAL 0.5
#define MUCH_OF_RESIDUAL 0.1

/* A trace with this many times the variance of a typical stretch is more than the background. */
#define UNLIKE 3.0

/* A sum of squares below this share of the total is what the descents left. */
#define ROUNDING 1e-12

/* A misfit below this share of the event is of no consequence, however certain it is. */
#define NEGLIGIBLE_MISFIT 0.05

/* A model with one decay or with two. */
struct model {
    struct minima minima;
    struct noise noise;
};

struct models {
    struct problem *problem;
    struct model single, with_slow, leftover;
    struct problem residual;
    struct remedy remedies[REMEDIES];

    const struct model *chosen;
    double unevenness;
    double slow_gain, leftover_gain; /* what each would explain, or 0 if it may be noise */
};

static void forget_noise(struct models *models)
{
    dexpeak_noise_free(&models->single.noise);
    dexpeak_noise_free(&models->with_slow.noise);
    dexpeak_noise_free(&models->leftover.noise);
    models->single.noise = models->with_slow.noise = models->leftover.noise = (struct noise){0};
    dexpeak_problem_free(&models->residual);
    models->residual.y = models->residual.chunk = NULL;
}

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

static bool choose_decays(struct models *models, size_t decays)
{
    const struct problem *problem = models->problem;
    const struct point *single = &models->single.minima.point[0];
    struct model *slow = &models->with_slow;
    dexpeak_fit_search_slow(&slow->minima, problem, single);
    if (!estimate_noise(&models->single, problem))
        return false;

    models->chosen = &models->single;
    models->slow_gain = 0;
    double slowest = dexpeak_autoregression_spectrum(&models->single.noise.model, 0);
    if (decays == 1 && single->sse - slow->minima.point[0].sse < WORTH_WEIGHING * slowest)
        return true;

    dexpeak_fit_settle(&slow->minima, problem);
    if (!estimate_noise(slow, problem))
        return false;

    double evidence = dexpeak_noise_evidence(&slow->noise, single);
    double gain = single->sse - slow->minima.point[0].sse;
    if (evidence <= DEMANDS_SLOW && gain > MOST_OF_RESIDUAL * single->sse &&
        dexpeak_fit_unevenness(problem, single, models->single.noise.residual) > FAR_FROM_EVEN)
        evidence = INFINITY;

    models->chosen = decays == 2 && evidence > SUPPORTS_SLOW ? slow : &models->single;
    models->slow_gain = models->chosen != slow && evidence > DEMANDS_SLOW ? gain : 0;
    return true;
}

/* Fits an event to the residual. */
static bool find_leftover(struct models *models)
{
    const struct model *model = models->chosen;
    const struct problem *problem = models->problem;
    struct problem *residual = &models->residual;
    struct model *leftover = &models->leftover;
    if (!dexpeak_problem_init(residual, problem->n, 1))
        return false;

    memcpy(residual->y, model->noise.residual, problem->n * sizeof(double));
    memcpy(residual->weight, problem->weight, problem->n * sizeof(double));
    dexpeak_problem_centre(residual);
    residual->background = problem->background;
    if (!dexpeak_fit_glance(&leftover->minima, residual) || !estimate_noise(leftover, residual))
        return false;

    double evidence = dexpeak_noise_evidence_of_event(&leftover->noise);
    bool is_event = evidence > evidence_needed(&leftover->noise) + STRICTER;
    models->leftover_gain = is_event ? residual->total - leftover->minima.point[0].sse : 0;
    models->unevenness =
        dexpeak_fit_unevenness(problem, &model->minima.point[0], model->noise.residual);
    return true;
}

enum addition { NOT_ADDED, ON_TRIAL, SURE };

/* Adds the best neighbour to the model, unless it explains little. While others are still in the
 * residual they pass for noise, so one that is not significant yet is taken on trial. */
static bool add_neighbour(enum addition *out, struct models *models)
{
    struct problem larger = *models->problem;
    struct minima minima = models->chosen->minima;
    double before = minima.point[0].sse;
    if (!dexpeak_fit_add_neighbour(&minima, &larger, models->leftover.minima.point[0].x[ONSET]))
        return false;

    struct point point = minima.point[0];
    double gain = before - point.sse;
    *out = NOT_ADDED;
    if (gain > MUCH_OF_RESIDUAL * before && before > ROUNDING * larger.total)
        *out = models->unevenness > UNEVEN || gain > MOST_OF_RESIDUAL * before ? SURE : ON_TRIAL;
    if (models->leftover_gain > 0 && gain > MOST_OF_RESIDUAL * models->leftover_gain)
        *out = SURE;
    if (*out == NOT_ADDED)
        return true;

    *models->problem = larger;
    point.decays = 1;
    models->single.minima.count = 0;
    dexpeak_fit_descend_from(&models->single.minima, &larger, &point);
    dexpeak_fit_settle(&models->single.minima, &larger);
    return true;
}

static bool assess(struct models *models, const struct task *task)
{
    forget_noise(models);
    bool needs_leftover = task->intervals || task->extras.neighbours > 0;
    return choose_decays(models, task->decays) && (!needs_leftover || find_leftover(models));
}

/* A neighbour changes what the decay seems to be, so that is weighed anew after each. Those after
 * the last that is sure are dropped. */
static bool take_neighbours(struct models *models, const struct task *task)
{
    struct problem sure = *models->problem;
    struct minima its_minima = models->single.minima;
    enum addition last = SURE;
    while (last != NOT_ADDED && models->problem->neighbours < task->extras.neighbours) {
        if (!add_neighbour(&last, models) || (last != NOT_ADDED && !assess(models, task)))
            return false;
        if (last == SURE) {
            sure = *models->problem;
            its_minima = models->single.minima;
        }
    }
    if (sure.neighbours == models->problem->neighbours)
        return true;

    *models->problem = sure;
    models->single.minima = its_minima;
    return assess(models, task);
}

/* The root of a sum of squares over that of the fitted event. */
static double share_of_event(double squares, const struct problem *problem,
                             const struct point *best)
{
    return sqrt(fmax(squares, 0) / fmax(problem->total - best->sse, 0x1p-1000));
}

/* Raises excess to what a remedy explains, if that matters and is more than noise. */
static bool weigh_remedy(double *excess, const struct remedy *remedy, const struct problem *problem,
                         const struct point *best)
{
    if (remedy->gain <= *excess || share_of_event(remedy->gain, problem, best) <= NEGLIGIBLE_MISFIT)
        return true;

    struct point plain = *best;
    size_t added = remedy->problem.parameters - problem->parameters;
    for (size_t k = 0; k < added && remedy->cause == VARYING_LATENCY; k++)
        plain.x[problem->parameters + k] = best->x[ONSET];

    struct noise noise = {0};
    bool done = dexpeak_noise_estimate(&noise, &remedy->problem, &remedy->point);
    double needed = sqrt(DEMANDS_SLOW * DEMANDS_SLOW + 3 * ((double)added - 1));
    if (done && dexpeak_noise_evidence(&noise, &plain) > needed)
        *excess = remedy->gain;
    dexpeak_noise_free(&noise);
    return done;
}

/* Finds the misfit and, if it makes the fit poor, its cause. */
static bool examine(struct solution *out, struct models *models)
{
    const struct problem *problem = models->problem;
    double excess = fmax(models->slow_gain, models->leftover_gain);
    if (models->unevenness > UNEVEN)
        excess = fmax(excess, out->best.sse * (1 - 1 / models->unevenness));
    for (size_t k = 0; k < REMEDIES; k++) {
        dexpeak_remedy_try(&models->remedies[k], problem, &out->best, (enum cause)(k + 1));
        if (!weigh_remedy(&excess, &models->remedies[k], problem, &out->best))
            return false;
    }

    out->misfit = share_of_event(excess, problem, &out->best);
    struct symptoms symptoms = {problem,
                                &out->best,
                                &models->with_slow.minima.point[0],
                                &models->leftover.minima.point[0],
                                models->chosen->noise.residual,
                                excess,
                                models->remedies};
    return out->misfit <= NEGLIGIBLE_MISFIT || dexpeak_fit_diagnose(&out->diagnosis, &symptoms);
}

static void find_intervals(struct solution *out, const struct problem *problem,
                           const struct model *model)
{
    for (int k = ONSET; k < AMPLITUDE + (int)problem->pulses; k++)
        if (out->best.decays == 2 || (k != SLOW && k != SHARE))
            out->interval[k] = dexpeak_fit_interval(&model->noise, &model->minima, k);
    for (size_t pulse = 1; pulse < problem->pulses && problem->latencies_at; pulse++) {
        int k = (int)onset_of(problem, pulse);
        out->interval[k] = dexpeak_fit_interval(&model->noise, &model->minima, k);
    }
    if (problem->pulses > 1)
        out->ratio = dexpeak_fit_interval(&model->noise, &model->minima, HOLD_RATIO);
}

static dexpeak_fit_verdict verdict_of(const struct solution *solution, double needed)
{
    const dexpeak_interval *interval = solution->interval;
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
    for (int k = ONSET; k < (int)problem->parameters; k++)
        if (k != SLOW && k != SHARE)
            out->interval[k] = dexpeak_fit_range_of(problem, k);
}

static bool judge(struct solution *out, struct models *models, const struct task *task)
{
    const struct problem *problem = models->problem;
    const struct model *model = models->chosen;
    out->evidence = dexpeak_noise_evidence_of_event(&model->noise);
    double needed = evidence_needed(&model->noise);
    out->has_event =
        out->evidence > needed || models->unevenness > FAR_FROM_EVEN || models->leftover_gain > 0;
    if (!out->has_event) {
        out->verdict = DEXPEAK_FIT_NO_EVENT;
        leave_open(out, problem);
        return true;
    }

    bool may_be_early;
    if (!examine(out, models) || !dexpeak_fit_early_onset(&may_be_early, &out->best, problem))
        return false;
    if (may_be_early) {
        out->verdict = DEXPEAK_FIT_NO_BASELINE;
        leave_open(out, problem);
        out->interval[ONSET].lo = -INFINITY;
        return true;
    }

    find_intervals(out, problem, model);
    double earliest = problem->offset[0] + out->interval[ONSET].lo;
    bool has_baseline = earliest > (double)dexpeak_problem_first_used(problem) &&
                        (problem->pinned || task->extras.baseline != PINNED);
    if (task->averaged.count > 1 && !dexpeak_fit_resample(out, problem, &task->averaged))
        return false;
    out->verdict = has_baseline ? verdict_of(out, needed) : DEXPEAK_FIT_NO_BASELINE;
    return true;
}

static bool is_unlike_background(const struct problem *problem)
{
    double variance = problem->total / (double)problem->used * problem->scale * problem->scale;
    return problem->background.level > 0 && variance > UNLIKE * problem->background.variance;
}

static bool solve(struct solution *out, struct models *models, const struct task *task)
{
    struct problem *problem = models->problem;
    struct minima *minima = &models->single.minima;
    if (!dexpeak_fit_search_with(minima, problem, task->extras.baseline))
        return false;
    if (task->extras.own_latencies && problem->pulses > 1) {
        dexpeak_fit_add_latencies(minima, problem);
        dexpeak_fit_settle(minima, problem);
    }

    models->chosen = &models->single;
    bool has_neighbours = task->extras.neighbours > 0;
    if ((task->intervals || task->decays == 2 || has_neighbours) && !assess(models, task))
        return false;
    if (has_neighbours && !take_neighbours(models, task))
        return false;

    out->best = models->chosen->minima.point[0];
    out->verdict = DEXPEAK_FIT_UNCHECKED;
    out->has_event = true;
    if (task->intervals && !judge(out, models, task))
        return false;

    /* Events that overlap leave a residual which the background, scaled up, would excuse. */
    if (!out->has_event && is_unlike_background(problem)) {
        problem->background = (struct background){0};
        if (!assess(models, task))
            return false;
        out->best = models->chosen->minima.point[0];
        if (!judge(out, models, task))
            return false;
    }
    if (out->has_event)
        out->level_before = dexpeak_fit_level_missed(problem, &out->best);
    return true;
}

bool dexpeak_fit_solve(struct solution *out, struct problem *problem, const struct task *task)
{
    struct models *models = calloc(1, sizeof *models);
    if (!models)
        return false;

    models->problem = problem;
    bool done = solve(out, models, task);
    forget_noise(models);
    free(models);
    return done;
}
