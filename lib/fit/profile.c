/* An interval holds each value of a parameter at which the best fit of the others is not
 * significantly worse than the best of all. Its ends are found by stepping outwards from each
 * minimum that is itself not significantly worse. */
#include "fit/profile.h"
#include "numeric/elementary.h"

/* An end is interpolated once the evidence there is this near to it. */
#define NEAR_ENOUGH 0.02

/* The tolerance of descents, in noise variances. */
#define TOLERANCE 0.003

enum { MAX_TRIALS = 30 };
#define GREATEST_GROWTH 3.0

/* One side of one interval. Distances are outwards from the origin, in logarithms for a time
 * constant. */
struct profile {
    const struct noise *noise;
    int held, side;
    double origin;
};

struct trial {
    double distance, evidence;
};

static double value_of(const struct point *point, int held)
{
    return held == HOLD_RATIO ? point->x[AMPLITUDE + 1] / point->x[AMPLITUDE] : point->x[held];
}

static double value_at(const struct profile *profile, double distance)
{
    if (is_time_constant(profile->held))
        return profile->origin * dexpeak_exp(profile->side * distance);
    return profile->origin + profile->side * distance;
}

static double own_limit(const struct profile *profile)
{
    dexpeak_interval range = dexpeak_fit_range_of(profile->noise->problem, profile->held);
    return profile->side > 0 ? range.hi : range.lo;
}

static double greatest_distance(const struct profile *profile)
{
    if (!is_time_constant(profile->held))
        return fabs(own_limit(profile) - profile->origin);

    double least = profile->held == SLOW ? LEAST_SLOW_RATIO * LEAST_TAU : LEAST_TAU;
    double end = profile->side > 0 ? profile->noise->problem->greatest_tau : least;
    return fmax(profile->side * dexpeak_log(end / profile->origin), 0);
}

/* Somewhat short of the end, as a rule. */
static double first_distance(const struct profile *profile, const struct point *point)
{
    const struct problem *problem = profile->noise->problem;
    double variance = profile->noise->model.innovation[0];
    double relative = 3 * sqrt(variance / fmax(problem->total - point->sse, variance));
    if (dexpeak_fit_is_onset(problem, profile->held))
        return relative * fmax(point->x[RISE], 0.5);
    if (profile->held < AMPLITUDE)
        return relative;

    double greatest = sqrt(variance);
    for (size_t k = AMPLITUDE; k < AMPLITUDE + problem->pulses; k++)
        greatest = fmax(greatest, fabs(point->x[k]));
    return relative * greatest;
}

/* Moves the point to the best fit at that distance. */
static struct trial try_at(struct point *point, const struct profile *profile, double distance)
{
    const struct problem *problem = profile->noise->problem;
    int held = profile->held;
    double value = value_at(profile, distance), *x = point->x;
    x[RISE] = fmax(x[RISE], LEAST_STARTING_RISE);
    if (held == HOLD_RATIO)
        x[AMPLITUDE + 1] = value * x[AMPLITUDE];
    else
        x[held] = value;
    dexpeak_chart_confine(point, problem, held);

    struct limits limits = {.held = held,
                            .ratio = value,
                            .tolerance = TOLERANCE / (double)problem->used,
                            .ceiling = INFINITY};
    dexpeak_fit_descend(point, problem, &limits);
    double evidence = dexpeak_noise_evidence(profile->noise, point);

    /* A better gap matters only where it would bring the value back into the interval. */
    if (evidence > CRITICAL - NEAR_ENOUGH && held != ONSET && problem->pulses == 1) {
        double before = point->sse;
        dexpeak_fit_walk_gaps(point, problem, held, limits.tolerance);
        if (point->sse < before * (1 - limits.tolerance))
            evidence = dexpeak_noise_evidence(profile->noise, point);
    }
    return (struct trial){distance, evidence};
}

/* Where the line through two trials reaches the critical value. */
static double crossing(struct trial near, struct trial far)
{
    double share = (CRITICAL - near.evidence) / (far.evidence - near.evidence);
    return near.distance + share * (far.distance - near.distance);
}

static double next_distance(struct trial before, struct trial inside, struct trial outside)
{
    if (outside.distance < INFINITY) {
        double margin = 0.1 * (outside.distance - inside.distance);
        return clamp(crossing(inside, outside), inside.distance + margin,
                     outside.distance - margin);
    }

    double furthest = GREATEST_GROWTH * inside.distance;
    if (inside.evidence <= before.evidence)
        return furthest;
    return clamp(crossing(before, inside), 1.02 * inside.distance, furthest);
}

static double find_end(const struct profile *profile, struct point inner, double evidence)
{
    struct trial inside = {0, evidence}, before = inside, outside = {INFINITY, INFINITY};
    double greatest = greatest_distance(profile), distance = first_distance(profile, &inner);
    for (int count = 0; count < MAX_TRIALS && inside.distance < greatest; count++) {
        struct point point = inner;
        struct trial trial = try_at(&point, profile, fmin(distance, greatest));
        if (fabs(trial.evidence - CRITICAL) < NEAR_ENOUGH && trial.distance < greatest)
            return value_at(profile, trial.distance * CRITICAL / trial.evidence);

        if (trial.evidence < CRITICAL) {
            before = inside;
            inside = trial;
            inner = point;
        } else {
            outside = trial;
        }
        if (inside.distance > 0.99 * outside.distance)
            break;
        distance = next_distance(before, inside, outside);
    }

    if (outside.distance == INFINITY)
        return own_limit(profile);
    return value_at(profile, crossing(inside, outside));
}

dexpeak_interval dexpeak_fit_interval(const struct noise *noise, const struct minima *minima,
                                      int held)
{
    dexpeak_interval interval = {INFINITY, -INFINITY};
    for (size_t k = 0; k < minima->count; k++) {
        const struct point *point = &minima->point[k];
        double value = value_of(point, held);
        if (!isfinite(value))
            return (dexpeak_interval){-INFINITY, INFINITY};
        if (value >= interval.lo && value <= interval.hi)
            continue;

        double evidence = k == 0 ? 0 : dexpeak_noise_evidence(noise, point);
        if (evidence >= CRITICAL)
            continue;

        if (value < interval.lo)
            interval.lo = find_end(&(struct profile){noise, held, -1, value}, *point, evidence);
        if (value > interval.hi)
            interval.hi = find_end(&(struct profile){noise, held, 1, value}, *point, evidence);
    }
    return interval;
}
