/* Widens an average's intervals to what its sweeps' differences call for. */
#include "fit/resample.h"

#include "fit/judge.h"
#include "fit/profile.h"
#include "numeric/elementary.h"
#include "numeric/threefry.h"

#include <stdlib.h>
#include <string.h>

/* The tolerance of descents, in noise variances. */
#define TOLERANCE 0.003

size_t dexpeak_resample_pick(uint64_t seed, size_t resample, size_t k, size_t count)
{
    struct words2 words = threefry2x64((struct words2){{resample, k}}, (struct words2){{seed, 0}});
    return (size_t)(words.word[0] % count);
}

/* Student's t, by Fisher's expansion from 3 degrees of freedom on, which is within 0.2 %. The
 * variance of resampled means falls short by (count - 1)/count. */
double dexpeak_resample_reach(size_t count)
{
    double v = (double)count - 1;
    double t = CRITICAL + (2.372272 + (2.822499 + (2.555850 + 1.589534 / v) / v) / v) / v;
    if (count <= 3)
        t = count == 2 ? 12.706205 : 4.302653;
    return t * sqrt((double)count / v);
}

/* The mean of the sweeps that are drawn, on the scale of the average's problem. */
static void draw(struct problem *out, const struct problem *problem, const struct averaged *sweeps,
                 size_t resample)
{
    memset(out->y, 0, problem->padded * sizeof(double));
    for (size_t k = 0; k < sweeps->count; k++) {
        const double *trace =
            sweeps->traces[dexpeak_resample_pick(sweeps->seed, resample, k, sweeps->count)];
        for (size_t i = 0; i < problem->n; i++)
            out->y[i] += trace[i];
    }

    double share = 1 / (double)sweeps->count, shrink = 1 / problem->scale;
    for (size_t i = 0; i < problem->n; i++)
        out->y[i] = problem->weight[i] > 0 ? (share * out->y[i] - problem->centre) * shrink : 0;
    if (problem->pinned)
        dexpeak_problem_pin(out, problem->pinned);
}

/* Of the changes in an estimate, from that of the average. */
struct moments {
    double sum, squares;
};

static void count_change(struct moments *moments, double change)
{
    moments->sum += change;
    moments->squares += change * change;
}

static double reach_of(struct moments moments, size_t count)
{
    double variance = (moments.squares - moments.sum * moments.sum / RESAMPLES) / (RESAMPLES - 1);
    return isnan(variance) ? INFINITY : dexpeak_resample_reach(count) * sqrt(fmax(variance, 0));
}

static void widen(dexpeak_interval *interval, double lo, double hi)
{
    if (!isnan(interval->lo))
        *interval = (dexpeak_interval){fmin(interval->lo, lo), fmax(interval->hi, hi)};
}

static void widen_all(struct solution *solution, const struct problem *problem,
                      const struct moments *moments, size_t count)
{
    const double *x = solution->best.x;
    for (int k = ONSET; k < (int)problem->parameters; k++) {
        double reach = reach_of(moments[k], count);
        dexpeak_interval own = dexpeak_fit_range_of(problem, k);
        if (is_time_constant(k))
            widen(&solution->interval[k], x[k] * dexpeak_exp(-reach), x[k] * dexpeak_exp(reach));
        else
            widen(&solution->interval[k], fmax(x[k] - reach, own.lo), fmin(x[k] + reach, own.hi));
    }

    double ratio = x[AMPLITUDE + 1] / x[AMPLITUDE];
    double reach = reach_of(moments[problem->parameters], count);
    widen(&solution->ratio, ratio - reach, ratio + reach);
}

bool dexpeak_fit_resample(struct solution *solution, const struct problem *problem,
                          const struct averaged *sweeps)
{
    struct problem drawn = *problem;
    drawn.y = malloc(problem->padded * sizeof(double));
    if (!drawn.y)
        return false;

    const double *x = solution->best.x;
    struct moments moments[MAX_PARAMETERS + 1] = {{0}}; /* the ratio's follow the parameters' */
    struct limits limits = {
        .held = HOLD_NOTHING, .tolerance = TOLERANCE / (double)problem->used, .ceiling = INFINITY};
    for (size_t resample = 0; resample < RESAMPLES; resample++) {
        struct point point = solution->best;
        draw(&drawn, problem, sweeps, resample);
        dexpeak_fit_descend(&point, &drawn, &limits);

        for (int k = ONSET; k < (int)problem->parameters; k++)
            count_change(&moments[k], is_time_constant(k) && x[k] > 0
                                          ? dexpeak_log(point.x[k] / x[k])
                                          : point.x[k] - x[k]);
        count_change(&moments[problem->parameters],
                     point.x[AMPLITUDE + 1] / point.x[AMPLITUDE] - x[AMPLITUDE + 1] / x[AMPLITUDE]);
    }

    free(drawn.y);
    widen_all(solution, problem, moments, sweeps->count);
    return true;
}
