/* The memory of a least-squares problem. */
#include "fit/problem.h"

#include <stdlib.h>

/* Over a window, a decay this many times as long is a step. */
#define GREATEST_TAU_IN_WINDOWS 100

enum { CACHE_LINE = 64 };

bool dexpeak_problem_init(struct problem *problem, size_t n, size_t pulses)
{
    size_t padded = whole_groups(n), parameters = AMPLITUDE + pulses;
    *problem = (struct problem){.n = n,
                                .padded = padded,
                                .pulses = pulses,
                                .parameters = parameters,
                                .scale = 1,
                                .dt = 1,
                                .last_onset = (double)n - 2,
                                .greatest_tau = GREATEST_TAU_IN_WINDOWS * (double)n};
    problem->kernels = VARIANT_OF(&dexpeak_fit_kernels, dexpeak_variant_chosen());

    parameters += MAX_APPENDED + (pulses <= MAX_OWN_LATENCIES ? pulses - 1 : 0);
    size_t square = parameters * parameters;
    problem->y = calloc(2 * padded + 3 * square + 2 * parameters, sizeof(double));
    problem->chunk = aligned_alloc(CACHE_LINE, (parameters + 1) * CHUNK_ROOM * sizeof(double));
    if (!problem->y || !problem->chunk)
        return false;

    problem->weight = problem->y + padded;
    problem->factor = problem->weight + padded;
    double *rest = problem->factor + square;
    for (size_t k = 0; k < 2; k++) {
        problem->normal[k] = (struct normal){rest, rest + square};
        rest += square + parameters;
    }

    for (size_t i = 0; i < n; i++)
        problem->weight[i] = 1;
    return true;
}

double dexpeak_problem_centre(struct problem *problem)
{
    const struct fit_kernels *kernels = problem->kernels;
    double used = kernels->dot(problem->weight, problem->weight, problem->padded);
    double mean = kernels->dot(problem->weight, problem->y, problem->padded) / fmax(used, 1);
    for (size_t i = 0; i < problem->n; i++)
        problem->y[i] = (problem->y[i] - mean) * problem->weight[i];

    problem->used = (size_t)used;
    problem->total = kernels->dot(problem->y, problem->y, problem->padded);
    return mean;
}

size_t dexpeak_problem_first_used(const struct problem *problem)
{
    size_t first = 0;
    while (first < problem->n && problem->weight[first] == 0)
        first++;
    return first;
}

bool dexpeak_fit_is_onset(const struct problem *problem, int parameter)
{
    size_t k = (size_t)parameter, first = problem->latencies_at;
    bool is_onset = parameter == ONSET || (first && k >= first && k + 1 < first + problem->pulses);
    for (size_t j = 0; j < problem->neighbours; j++)
        is_onset |= k == problem->neighbour_at[j] + 1;
    return is_onset;
}

dexpeak_interval dexpeak_fit_range_of(const struct problem *problem, int parameter)
{
    if (is_time_constant(parameter))
        return (dexpeak_interval){0, INFINITY};
    if (parameter == SHARE)
        return (dexpeak_interval){0, 1};
    if (!dexpeak_fit_is_onset(problem, parameter))
        return (dexpeak_interval){-INFINITY, INFINITY};

    for (size_t pulse = 0; pulse < problem->pulses; pulse++)
        if (onset_of(problem, pulse) == (size_t)parameter)
            return problem->latencies_at ? problem->latencies
                                         : (dexpeak_interval){0, problem->last_onset};
    return (dexpeak_interval){0, (double)problem->n - 2};
}

void dexpeak_problem_free(struct problem *problem)
{
    free(problem->y);
    free(problem->chunk);
}
