/* E, I, C and its derivatives at given times, for a train or a list of events. */
#include "synapse/wave.h"
#include "base/error.h"
#include "train/course.h"
#include "train/train.h"

#include <dexpeak/wave.h>
#include <math.h>
#include <stdlib.h>

enum { COLUMN_E, COLUMN_I, COLUMN_C, COLUMN_SLOPE, COLUMN_CURVE, COLUMN_COUNT };

static void put_row(double *const out[COLUMN_COUNT], size_t row, const double *values)
{
    for (int k = 0; k < COLUMN_COUNT; k++)
        if (out[k])
            out[k][row] = values[k];
}

/* Moves the course on to t, which is not before any earlier t. */
static void put_time(double *const out[COLUMN_COUNT], size_t row, struct course *course, double t)
{
    while (!isinf(course->gap) && time_since(course->next, t) >= 0) {
        dexpeak_course_advance(course);
        dexpeak_course_arrive(course);
    }

    const struct mixture *mixture = &course->mixture;
    double values[COLUMN_COUNT] = {0};
    double u = time_since(course->now, t);
    struct decays decays;
    mixture_decays(&decays, mixture, 0, fmax(u, 0));

    /* E and I share no component here, so a component's sign is its type. */
    for (int j = 0; u >= 0 && j < mixture->count; j++) {
        struct term x = term_after(course->state[j], mixture, &decays, j);
        struct term slope = term_slope(x, &mixture->components[j]);
        values[x.y < 0 ? COLUMN_I : COLUMN_E] += fabs(x.y) * course->unit;
        values[COLUMN_SLOPE] += slope.y * course->unit;
        values[COLUMN_CURVE] += term_slope(slope, &mixture->components[j]).y * course->unit;
    }

    values[COLUMN_C] = values[COLUMN_E] - values[COLUMN_I];
    put_row(out, row, values);
}

static dexpeak_status check_times(const double *t, size_t n, dexpeak_error *error)
{
    dexpeak_status status = DEXPEAK_OK;
    for (size_t row = 0; row < n && !status; row++)
        if (!isfinite(t[row]))
            dexpeak_error_at_row(
                &status, FAIL(error, DEXPEAK_INVALID, "t is %g, but must be finite", t[row]), row,
                error);
    return status;
}

static int compare_times(const void *left, const void *right)
{
    double a = **(const double *const *)left;
    double b = **(const double *const *)right;
    return (a > b) - (a < b);
}

/* A course only goes forward, so it takes the times in order. */
static dexpeak_status put_times(double *const out[COLUMN_COUNT], struct course *course,
                                const double *t, size_t n, dexpeak_error *error)
{
    const double **order = malloc((n + 1) * sizeof *order);
    if (!order)
        return FAIL_NO_MEMORY(error);

    bool sorted = true;
    for (size_t row = 0; row < n; row++) {
        order[row] = t + row;
        sorted &= row == 0 || t[row - 1] <= t[row];
    }
    if (!sorted)
        qsort(order, n, sizeof *order, compare_times);

    for (size_t k = 0; k < n; k++)
        put_time(out, (size_t)(order[k] - t), course, *order[k]);
    free(order);
    return DEXPEAK_OK;
}

static void put_pair(double *const out[COLUMN_COUNT], size_t row, const dexpeak_pair *pair,
                     double t)
{
    const double values[COLUMN_COUNT] = {
        dexpeak_synapse_at(&pair->e, 0, t), dexpeak_synapse_at(&pair->i, 0, t),
        dexpeak_net_at(pair, 0, t), dexpeak_net_at(pair, 1, t), dexpeak_net_at(pair, 2, t)};
    put_row(out, row, values);
}

dexpeak_status dexpeak_train_wave_with(double *const out[5], const dexpeak_train *train,
                                       struct increments f, const double *t, size_t n,
                                       dexpeak_error *error)
{
    dexpeak_status status = dexpeak_train_check(train, NULL, error);
    if (!status)
        status = check_times(t, n, error);
    if (status)
        return status;

    struct course course;
    if (train->pulses > 1 && train->pulses < INFINITY) {
        dexpeak_course_of_train(&course, train, f, false, NAN);
        return put_times(out, &course, t, n, error);
    }

    for (size_t row = 0; row < n; row++) {
        if (train->pulses == 1) {
            put_pair(out, row, &train->pair, t[row]);
        } else {
            dexpeak_course_of_train(&course, train, f, false, t[row]);
            put_time(out, row, &course, t[row]);
        }
    }
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_train_wave(double *const out[5], const dexpeak_train *train, const double *t,
                                  size_t n, dexpeak_error *error)
{
    return dexpeak_train_wave_with(out, train, USUAL_INCREMENTS, t, n, error);
}

dexpeak_status dexpeak_events_wave(double *const out[5], const dexpeak_events *events,
                                   const double *t, size_t n, dexpeak_error *error)
{
    if (check_times(t, n, error))
        return DEXPEAK_INVALID;

    struct course course;
    dexpeak_course_of_events(&course, events, false);
    return put_times(out, &course, t, n, error);
}

dexpeak_interval dexpeak_train_span(const dexpeak_train *train, const dexpeak_interval *window)
{
    dexpeak_interval span = dexpeak_wave_span(&train->pair, NULL);
    if (isinf(train->pulses))
        span.hi = span.lo + train->interval;
    else if (train->pulses > 1)
        span.hi += (train->pulses - 1) * train->interval;
    return dexpeak_close_window(window, span);
}

dexpeak_interval dexpeak_events_span(const dexpeak_events *events, const dexpeak_interval *window)
{
    double last[DEXPEAK_MAX_KINETICS] = {0};
    for (size_t k = 0; k < events->count; k++)
        last[events->arrivals[k].kinetics] = events->arrivals[k].onset;

    dexpeak_interval span = {events->arrivals[0].onset, -INFINITY};
    for (int k = 0; k < events->kinetics_count; k++) {
        dexpeak_synapse own = {1, events->kinetics[k].tau_rise, events->kinetics[k].tau_decay,
                               last[k]};
        span.hi = fmax(span.hi, dexpeak_wave_span(&(dexpeak_pair){own, own}, NULL).hi);
    }
    return dexpeak_close_window(window, span);
}
