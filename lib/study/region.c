/* The confidence region holds each estimate that is not significantly worse than the best, and an
 * interval is a quantity's range over it. A penalty pulls each quantity outwards in turn, so that
 * one which is no parameter, such as the net peak, is profiled like the rest. */
#include "fit/problem.h"
#include "fit/resample.h"
#include "study/squares.h"

#include <string.h>

/* The penalty of staying put, in critical rises. A trial then falls a little short of its target.
 */
#define STIFFNESS 40
#define NEAR_ENOUGH 0.04
#define GREATEST_GROWTH 3.0

enum { MAX_TRIALS = 14, TRIAL_STEPS = 30, MAX_RESTARTS = 2 };

struct region {
    const struct squares *squares;
    struct estimate best, least; /* the second is the best that any trial found */
    dexpeak_interval *intervals;
    double critical; /* the last critical rise */
};

/* Its badness is 1 at the region's edge, and grows about as the distance does. */
struct trial {
    double distance, badness;
};

double dexpeak_critical_t(double freedom)
{
    size_t count = (size_t)clamp(freedom + 1.5, 2, 1e9);
    return dexpeak_resample_reach(count) * sqrt(1 - 1 / (double)count);
}

static void include(dexpeak_interval *interval, double value)
{
    *interval = (dexpeak_interval){fmin(interval->lo, value), fmax(interval->hi, value)};
}

/* An estimate inside the region counts towards every interval. */
static double visit(struct region *region, const struct estimate *estimate)
{
    const struct squares *squares = region->squares;
    double *change = squares->room, rise = estimate->sse - region->best.sse, badness = 0;
    if (estimate->sse < region->least.sse)
        region->least = *estimate;
    if (rise > 0) {
        squares->residual(change, estimate->x, squares->model);
        squares->kernels->subtract(change, 1, squares->room + 2 * squares->length, squares->length);
        region->critical = squares->critical_rise(change, squares->model);
        badness = sqrt(rise / region->critical);
    }

    double values[MAX_QUANTITIES];
    squares->report(values, estimate->x, squares->model);
    for (size_t q = 0; q < squares->quantities && badness <= 1; q++)
        include(&region->intervals[q], values[q]);
    return badness;
}

static double crossing(struct trial near, struct trial far)
{
    double share = (1 - near.badness) / (far.badness - near.badness);
    return near.distance + share * (far.distance - near.distance);
}

static double next_distance(struct trial before, struct trial inside, struct trial outside,
                            double last)
{
    if (outside.distance < INFINITY) {
        double margin = 0.1 * (outside.distance - inside.distance);
        return clamp(crossing(inside, outside), inside.distance + margin,
                     outside.distance - margin);
    }
    if (inside.badness <= before.badness || inside.distance <= before.distance)
        return GREATEST_GROWTH * last;
    return clamp(crossing(before, inside), 1.05 * last, GREATEST_GROWTH * last);
}

static double scaled_value(const struct squares *squares, size_t q, const struct estimate *estimate)
{
    double values[MAX_QUANTITIES];
    squares->report(values, estimate->x, squares->model);
    return dexpeak_quantity_scaled(&squares->quantity[q], values[q]);
}

static void find_end(struct region *region, struct estimate inner, size_t q, double side,
                     double variance)
{
    const struct squares *squares = region->squares;
    const struct quantity *quantity = &squares->quantity[q];
    double origin = scaled_value(squares, q, &inner);
    double end = side > 0 ? quantity->range.hi : quantity->range.lo;
    double greatest = side * (dexpeak_quantity_scaled(quantity, end) - origin);
    if (!isfinite(origin))
        return;

    struct trial inside = {0, visit(region, &inner)}, before = inside;
    struct trial outside = {INFINITY, INFINITY};
    double distance =
        clamp(sqrt(variance * region->critical), 1e-9 * quantity->scale, 0.5 * quantity->scale);
    for (int count = 0; count < MAX_TRIALS; count++) {
        if (inside.distance >= 0.95 * greatest - 1e-9 * quantity->scale) {
            include(&region->intervals[q], side > 0 ? quantity->limit.hi : quantity->limit.lo);
            return;
        }

        distance = fmin(distance, greatest);
        struct penalty penalty = {q, origin + side * distance,
                                  sqrt(STIFFNESS * region->critical) / distance};
        struct estimate estimate = inner;
        dexpeak_squares_descend(&estimate, squares, &penalty, TRIAL_STEPS);
        struct trial trial = {side * (scaled_value(squares, q, &estimate) - origin),
                              visit(region, &estimate)};
        if (!(trial.distance > 0 && trial.distance < INFINITY))
            break;
        if (fabs(trial.badness - 1) < NEAR_ENOUGH && distance < greatest) {
            end = origin + side * fmin(trial.distance / trial.badness, greatest);
            include(&region->intervals[q], dexpeak_quantity_unscaled(quantity, end));
            return;
        }

        if (trial.badness > 1) {
            outside = trial;
        } else {
            before = inside;
            inside = trial;
            inner = estimate;
        }
        if (inside.distance > 0.95 * outside.distance)
            break;
        distance = (1 + 1.0 / STIFFNESS) * next_distance(before, inside, outside, distance);
    }

    if (outside.distance < INFINITY)
        include(&region->intervals[q],
                dexpeak_quantity_unscaled(quantity, origin + side * crossing(inside, outside)));
}

static void explore(struct region *region, const struct optima *optima)
{
    const struct squares *squares = region->squares;
    double variances[MAX_QUANTITIES];
    for (size_t q = 0; q < squares->quantities; q++)
        region->intervals[q] = (dexpeak_interval){NAN, NAN};
    region->best = region->least = optima->at[0];
    squares->residual(squares->room + 2 * squares->length, region->best.x, squares->model);
    dexpeak_squares_variances(variances, squares, region->best.x);
    region->critical = squares->critical_rise(jacobian_of(squares, 0), squares->model);

    for (const struct estimate *from = optima->at; from < optima->at + optima->count; from++) {
        dexpeak_interval known[MAX_QUANTITIES];
        double values[MAX_QUANTITIES], critical = region->critical;
        memcpy(known, region->intervals, squares->quantities * sizeof *known);
        squares->report(values, from->x, squares->model);
        if (visit(region, from) > 1) {
            region->critical = critical;
            continue;
        }

        for (size_t q = 0; q < squares->quantities; q++) {
            if (!(values[q] >= known[q].lo))
                find_end(region, *from, q, -1, variances[q]);
            if (!(values[q] <= known[q].hi))
                find_end(region, *from, q, 1, variances[q]);
        }
    }
}

void dexpeak_squares_intervals(dexpeak_interval *out, struct optima *optima,
                               const struct squares *squares)
{
    struct region region = {.squares = squares, .intervals = out};
    for (int round = 0;; round++) {
        explore(&region, optima);
        if (round == MAX_RESTARTS || region.best.sse - region.least.sse < 0.02 * region.critical)
            return;
        dexpeak_squares_descend(&region.least, squares, NULL, FULL_DESCENT);
        dexpeak_optima_offer(optima, &region.least);
    }
}
