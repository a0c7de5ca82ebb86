/* Finds artefacts: steps far beyond the noise that are undone too soon and too steeply for a
 * synapse. */
#include "fit/artefact.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* In standard deviations of a step: one that may be an artefact's, and one that is not noise. */
#define STEEP 10.0
#define NOTICEABLE 3.0

/* A spike's steps are this many times those before it. */
#define SUDDEN 4.0

/* A step belongs to the spike if it is this share of the steepest. */
#define SHARP_SHARE 0.2

/* In ms. A spike returns in less than the first. The recovery is followed in blocks. */
#define LONGEST_SPIKE 1.0
#define LONGEST_RECOVERY 5.0
#define BLOCK 0.2

enum { MOST_STEPS = 2048, LEAST_STEPS = 16, BLOCKS_OF_LEVEL = 5 };

struct trace {
    const double *y;
    size_t n;
    double noise;        /* the standard deviation of a step */
    size_t reach, block; /* in samples */
    double dt;
};

/* Onto sample i from the one before; 0 if either is missing. */
static double step_to(const struct trace *trace, size_t i)
{
    double step = i > 0 && i < trace->n ? trace->y[i] - trace->y[i - 1] : 0;
    return isfinite(step) ? step : 0;
}

int dexpeak_fit_ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* From the median step, or the least that is not 0 if the samples are that coarsely rounded. */
static double noise_of_steps(const struct trace *trace)
{
    double sizes[MOST_STEPS];
    size_t count = 0, stride = trace->n / MOST_STEPS + 1;
    for (size_t i = 1; i < trace->n; i += stride)
        if (isfinite(trace->y[i] - trace->y[i - 1]))
            sizes[count++] = fabs(step_to(trace, i));
    if (count < LEAST_STEPS)
        return INFINITY;

    qsort(sizes, count, sizeof *sizes, dexpeak_fit_ascending);
    size_t middle = count / 2;
    while (middle + 1 < count && sizes[middle] == 0)
        middle++;
    return sizes[middle] / 0.6745;
}

/* NaN if they are all missing. */
static double mean_of(const struct trace *trace, size_t from, size_t to)
{
    double sum = 0, count = 0;
    for (size_t i = from; i < to && i < trace->n; i++)
        if (isfinite(trace->y[i])) {
            sum += trace->y[i];
            count++;
        }
    return count > 0 ? sum / count : NAN;
}

/* Where the trace is back at the level before the artefact, or stops nearing it. */
static size_t end_of_recovery(const struct trace *trace, struct span span)
{
    size_t block = trace->block, lead = BLOCKS_OF_LEVEL * block, end = span.to;
    double level = mean_of(trace, span.from > lead ? span.from - lead : 0, span.from);
    double away = mean_of(trace, end, end + block) - level;
    while (fabs(away) > trace->noise && (double)(end - span.to) * trace->dt < LONGEST_RECOVERY) {
        double next = mean_of(trace, end + block, end + 2 * block) - level;
        if (!(fabs(next) < fabs(away)))
            break;
        end += block;
        if (next * away < 0)
            break;
        away = next;
    }
    return end < trace->n ? end : trace->n;
}

/* The mean size of the steps that lead up to a sample, or if there are none of those well after. */
static double steps_around(const struct trace *trace, size_t place)
{
    size_t length = 2 * trace->reach;
    for (size_t end = place;; end = place + 2 * length) {
        double sum = 0, count = 0;
        for (size_t i = end > length ? end - length : 1; i < end && i < trace->n; i++) {
            sum += fabs(step_to(trace, i));
            count += isfinite(trace->y[i] - trace->y[i - 1]);
        }
        if (count > 0 || end > place)
            return count > 0 ? sum / count : INFINITY;
    }
}

/* Whether a step is steep, and no mere ripple before a steeper one. */
static bool may_start_spike(const struct trace *trace, size_t first)
{
    double step = fabs(step_to(trace, first));
    if (!(step > STEEP * trace->noise))
        return false;
    for (size_t i = first + 1; i <= first + trace->reach + trace->block; i++)
        if (step < SHARP_SHARE * fabs(step_to(trace, i)))
            return false;
    return true;
}

/* The steep step at `first` is an artefact's if one nearly as steep soon undoes it. That is so
 * about the peak of an event too, but there they are no steeper than the steps that lead up to
 * them. */
static bool is_spike(struct artefact *out, const struct trace *trace, size_t first,
                     double least_return)
{
    double sign = step_to(trace, first) > 0 ? 1 : -1, away = 0, back = 0;
    size_t turn = first;
    for (size_t i = first; i <= first + trace->reach; i++) {
        double step = sign * step_to(trace, i);
        away = fmax(away, step);
        turn = -step > back ? i : turn;
        back = fmax(back, -step);
    }
    if (back < least_return * fmax(away, STEEP * trace->noise) ||
        !(fmin(away, back) > SUDDEN * steps_around(trace, first)))
        return false;

    out->step = fmax(away, back);
    double sharp = fmax(SHARP_SHARE * out->step, NOTICEABLE * trace->noise);
    size_t from = first, last = turn;
    for (size_t i = turn; i <= last + trace->block && i <= turn + trace->reach; i++)
        last = fabs(step_to(trace, i)) >= sharp ? i : last;
    out->sharp = (struct span){from, last};

    for (size_t count = 0; count < trace->block; count++)
        from -= fabs(step_to(trace, from - 1)) > NOTICEABLE * trace->noise;
    out->span = (struct span){from, end_of_recovery(trace, (struct span){from, last})};
    return true;
}

void dexpeak_artefacts_find(struct artefacts *out, const double *y, size_t n, double dt,
                            double least_return)
{
    struct trace trace = {.y = y, .n = n, .dt = dt};
    trace.reach = (size_t)fmin(ceil(LONGEST_SPIKE / dt - 1e-6) - 1, (double)n);
    trace.block = (size_t)fmin(fmax(round(BLOCK / dt), 2), (double)n);
    trace.noise = noise_of_steps(&trace);

    out->count = 0;
    for (size_t i = 1; i < n && out->count < MAX_ARTEFACTS; i++) {
        struct artefact *next = &out->artefact[out->count];
        if (may_start_spike(&trace, i) && is_spike(next, &trace, i, least_return)) {
            i = next->span.to + trace.block;
            out->count++;
        }
    }
}

void dexpeak_spans_fill(double *x, size_t n, const struct span *spans, size_t count, double value)
{
    for (size_t k = 0; k < count; k++)
        for (size_t i = spans[k].from; i < spans[k].to && i < n; i++)
            x[i] = value;
}
