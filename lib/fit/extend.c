/* Adds to the model what real traces have besides the event: a trend in the baseline, a latency for
 * each pulse, and neighbouring events. Each appends parameters, so a point of the plainer model is
 * still a point of the new one. */
#include "base/length.h"
#include "fit/problem.h"

#include <stdlib.h>

enum { MOST_STARTS = 3 };

/* A pulse's own latency stays this near the shared one, in times to peak or else in ms. Otherwise a
 * pulse that failed would go off after some other event. */
#define LATENCY_IN_PEAKS 1.5
#define LATENCY_IN_MS 1.0

/* What starts within this many times to peak of a pulse is part of that response, as a late release
 * is. As a neighbour it would take a share of the pulse's amplitude. */
#define APART_IN_PEAKS 1.5

static size_t append(struct problem *problem, size_t count)
{
    problem->parameters += count;
    return problem->parameters - count;
}

void dexpeak_fit_add_trend(struct minima *minima, struct problem *problem, enum baseline trend)
{
    problem->trend = trend;
    problem->trend_at = append(problem, 1);

    struct minima before = *minima;
    minima->count = 0;
    for (size_t k = 0; k < before.count && k < MOST_STARTS; k++)
        dexpeak_fit_descend_from(minima, problem, &before.point[k]);
}

void dexpeak_fit_add_latencies(struct minima *minima, struct problem *problem)
{
    struct point point = minima->point[0];
    double reach =
        fmax(LATENCY_IN_PEAKS * shape_at_point(&point).peak_time, LATENCY_IN_MS / problem->dt);
    problem->latencies = (dexpeak_interval){fmax(point.x[ONSET] - reach, 0),
                                            fmin(point.x[ONSET] + reach, problem->last_onset)};
    problem->latencies_at = append(problem, problem->pulses - 1);
    for (size_t k = problem->latencies_at; k < problem->parameters; k++)
        point.x[k] = point.x[ONSET];

    minima->count = 0;
    dexpeak_fit_descend_from(minima, problem, &point);
}

static bool is_apart(double onset, const struct problem *problem, const struct point *point,
                     double peak_time)
{
    for (size_t k = 0; k < problem->pulses; k++)
        if (fabs(onset - problem->offset[k] - point->x[onset_of(problem, k)]) <
            APART_IN_PEAKS * peak_time)
            return false;
    return true;
}

/* The onset of the residual's greatest rise in the events' direction, over their time to peak. */
static double sharpest_rise(const double *residual, const struct problem *problem,
                            const struct point *point)
{
    double sum = 0;
    for (size_t k = 0; k < problem->pulses; k++)
        sum += point->x[AMPLITUDE + k];

    size_t width = (size_t)clamp(shape_at_point(point).peak_time, 2, (double)problem->n / 4);
    double sign = sum < 0 ? -1 : 1, rise = 0, greatest = 0, onset = 0;
    for (size_t i = 0; i < problem->n; i++) {
        rise += residual[i] - (i >= width ? 2 * residual[i - width] : 0) +
                (i >= 2 * width ? residual[i - 2 * width] : 0);
        double start = (double)i - 1.25 * (double)width;
        if (i >= 2 * width && sign * rise > greatest &&
            (!problem->is_evoked || is_apart(start, problem, point, (double)width))) {
            greatest = sign * rise;
            onset = start;
        }
    }
    return onset;
}

/* Without stimuli, nothing but its size makes one event the subject and another its neighbour. */
static void put_largest_first(struct point *point, const struct problem *problem)
{
    double *x = point->x;
    for (size_t k = 0; k < problem->neighbours && !problem->is_evoked; k++) {
        double *other = x + problem->neighbour_at[k], amplitude = other[0], onset = other[1];
        if (fabs(amplitude) > fabs(x[AMPLITUDE]) && other[0] * x[AMPLITUDE] > 0) {
            other[0] = x[AMPLITUDE];
            other[1] = x[ONSET];
            x[AMPLITUDE] = amplitude;
            x[ONSET] = onset;
        }
    }
}

bool dexpeak_fit_add_neighbour(struct minima *minima, struct problem *problem, double onset)
{
    double *residual = malloc(column_room(problem) * sizeof *residual);
    if (!residual)
        return false;

    struct point before = minima->point[0];
    dexpeak_fit_residual(residual, problem, &before);
    const double onsets[] = {onset, sharpest_rise(residual, problem, &before)};
    free(residual);

    /* One event that was fitted to two is too slow, so a faster one is tried as well. */
    size_t at = problem->neighbour_at[problem->neighbours++] = append(problem, 2);
    struct point best = before;
    for (size_t k = 0; k < 2 * LENGTH(onsets); k++) {
        struct point point = before;
        point.x[at + 1] = clamp(onsets[k / 2], 0, (double)problem->n - 2);
        point.x[RISE] = fmax(point.x[RISE] / (k % 2 ? 2 : 1), LEAST_STARTING_RISE);
        point.x[DECAY] /= k % 2 ? 3 : 1;

        minima->count = 0;
        dexpeak_fit_descend_from(minima, problem, &point);
        bool are_apart = true;
        for (size_t j = 0; j < problem->neighbours; j++)
            are_apart &= is_apart(point.x[problem->neighbour_at[j] + 1], problem, &point,
                                  shape_at_point(&point).peak_time);
        if (are_apart && point.sse < best.sse)
            best = point;
    }

    put_largest_first(&best, problem);
    minima->point[0] = best;
    return true;
}

void dexpeak_problem_pin(struct problem *problem, size_t before)
{
    double sum = 0, count = 0;
    for (size_t i = 0; i < before; i++) {
        sum += problem->y[i];
        count += problem->weight[i];
    }
    if (count < LEAST_PINNED)
        return;

    problem->pinned = before;
    problem->centre += problem->scale * sum / count;
    problem->kernels->subtract(problem->y, sum / count, problem->weight, problem->padded);
    problem->total = problem->kernels->dot(problem->y, problem->y, problem->padded);
}
