/* From a trace to a least-squares problem, and on to its result. */
#include "base/error.h"
#include "fit/fitter.h"
#include "fit/result.h"

#include <stdlib.h>

/* A fit needs this many samples beyond one for each parameter. */
enum { SPARE_SAMPLES = 5 };

/* The sum of squares of samples of this size is still a number. */
#define GREATEST_SAMPLE 1e140

bool dexpeak_fitter_pose(struct problem *problem, const dexpeak_fitter *fitter)
{
    const dexpeak_fit_options *options = &fitter->options;
    size_t stimuli = options->stimulus_count;
    if (!dexpeak_problem_init(problem, fitter->n, stimuli ? stimuli : 1))
        return false;

    problem->dt = options->dt;
    problem->background = fitter->background;
    problem->is_evoked = stimuli > 0;
    for (size_t k = 0; k < stimuli; k++)
        problem->offset[k] = dexpeak_fit_place(options->stimuli[k], options->start, options->dt);
    problem->last_onset -= problem->offset[problem->pulses - 1];
    dexpeak_fit_blank(problem->weight, problem->n, options, 0);
    dexpeak_spans_fill(problem->weight, problem->n, fitter->spans, fitter->span_count, 0);
    return true;
}

/* The scale is a power of two, so it costs no digits. */
bool dexpeak_problem_take(struct problem *problem, const double *samples)
{
    double least = INFINITY, greatest = -INFINITY;
    for (size_t i = 0; i < problem->n; i++) {
        if (isnan(samples[i]))
            problem->weight[i] = 0;
        if (problem->weight[i] == 0)
            continue;
        least = samples[i] < least ? samples[i] : least;
        greatest = samples[i] > greatest ? samples[i] : greatest;
    }

    bool in_range = least <= greatest && least > -GREATEST_SAMPLE && greatest < GREATEST_SAMPLE;
    int exponent = 0;
    if (in_range)
        frexp(fmax(greatest - least, 1 / GREATEST_SAMPLE), &exponent);

    double shrink = ldexp(1, -exponent);
    for (size_t i = 0; i < problem->n && in_range; i++)
        if (problem->weight[i] > 0)
            problem->y[i] = (samples[i] - least) * shrink;

    problem->scale = 1 / shrink;
    problem->centre = least + problem->scale * dexpeak_problem_centre(problem);
    return in_range && problem->used >= problem->parameters + SPARE_SAMPLES;
}

static void begin_solution(struct solution *solution)
{
    *solution = (struct solution){.verdict = DEXPEAK_FIT_BAD_DATA,
                                  .evidence = NAN,
                                  .misfit = NAN,
                                  .ratio = {NAN, NAN},
                                  .level_before = NAN};
    for (size_t k = 0; k < MAX_PARAMETERS; k++)
        solution->interval[k] = (dexpeak_interval){NAN, NAN};
}

static size_t extra_parameters(const struct extras *extras, size_t pulses)
{
    return (extras->baseline >= DRIFT) + (extras->own_latencies ? pulses - 1 : 0) +
           2 * extras->neighbours;
}

static dexpeak_fit *fit_problem(struct problem *problem, const dexpeak_fitter *fitter,
                                const double *samples, struct averaged averaged)
{
    const dexpeak_fit_options *options = &fitter->options;
    struct task task = {(size_t)options->decays, options->intervals, fitter->extras, averaged};
    struct solution solution;
    begin_solution(&solution);

    size_t needed = problem->parameters + extra_parameters(&task.extras, problem->pulses);
    bool is_usable =
        dexpeak_problem_take(problem, samples) && problem->used >= needed + SPARE_SAMPLES;
    if (is_usable && !dexpeak_fit_solve(&solution, problem, &task))
        return NULL;
    return dexpeak_fit_result(&solution, problem, fitter);
}

static dexpeak_status fit_samples(dexpeak_fit **out, const dexpeak_fitter *fitter,
                                  const double *samples, struct averaged averaged,
                                  dexpeak_error *error)
{
    *out = NULL;
    dexpeak_status status = dexpeak_fitter_check(fitter, error);
    if (status)
        return status;

    struct problem problem;
    if (dexpeak_fitter_pose(&problem, fitter))
        *out = fit_problem(&problem, fitter, samples, averaged);
    dexpeak_problem_free(&problem);
    return *out ? DEXPEAK_OK : FAIL_NO_MEMORY(error);
}

dexpeak_status dexpeak_fitter_trace(dexpeak_fit **out, const dexpeak_fitter *fitter,
                                    const double *samples, dexpeak_error *error)
{
    return fit_samples(out, fitter, samples, (struct averaged){0}, error);
}

dexpeak_status dexpeak_fit_trace(dexpeak_fit **out, const double *samples, size_t n,
                                 const dexpeak_fit_options *options, dexpeak_error *error)
{
    dexpeak_fitter fitter;
    dexpeak_fitter_init(&fitter, options, n);
    return dexpeak_fitter_trace(out, &fitter, samples, error);
}

dexpeak_status dexpeak_fitter_average(dexpeak_fit **out, const dexpeak_fitter *fitter,
                                      const double *traces, size_t count, dexpeak_error *error)
{
    size_t n = fitter->n;
    double *mean = malloc((n + 1) * sizeof *mean);
    bool *used = malloc((count + 1) * sizeof *used);
    const double **rows = malloc((count + 1) * sizeof *rows);
    dexpeak_status status;
    *out = NULL;
    if (mean && used && rows) {
        struct averaged averaged = {rows, 0, fitter->seed};
        dexpeak_fit_average(mean, used, traces, count, n);
        for (size_t k = 0; k < count; k++)
            if (used[k])
                rows[averaged.count++] = traces + k * n;
        status = fit_samples(out, fitter, mean, averaged, error);
    } else {
        status = FAIL_NO_MEMORY(error);
    }

    free(mean);
    free(used);
    free((void *)rows);
    return status;
}

void dexpeak_fit_free(dexpeak_fit *fit)
{
    free(fit);
}
