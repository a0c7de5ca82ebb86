/* Turns a solution into rows in the caller's units. */
#include "fit/result.h"
#include "numeric/root.h"

#include <dexpeak/waveform.h>
#include <stdlib.h>
#include <string.h>

struct level {
    const struct shape *shape;
    double height;
};

static double above_level(double s, void *data)
{
    const struct level *level = data;
    return dexpeak_shape_at(level->shape, s) - level->height;
}

/* When the shape has that height, between its peak and the other time. */
static double time_of(const struct shape *shape, double height, double other)
{
    struct level level = {shape, height};
    double lo = fmin(other, shape->peak_time), hi = fmax(other, shape->peak_time);
    return dexpeak_root(above_level, &level, lo, hi, above_level(lo, &level),
                        above_level(hi, &level), shape->peak_time);
}

static void measure(double *out, const struct shape *shape)
{
    const struct component *fast = &shape->component[0], *slow = &shape->component[1];
    if (shape->count == 1) {
        for (int k = DEXPEAK_PEAK_TIME; k <= DEXPEAK_AREA; k++)
            out[k] = dexpeak_measure_of(k, fast->rise, fast->decay);
        return;
    }

    /* By then each component is below a tenth of its peak. */
    double late = 6 * slow->decay;
    out[DEXPEAK_PEAK_TIME] = shape->peak_time;
    out[DEXPEAK_RISE_10_90] = time_of(shape, 0.9, 0) - time_of(shape, 0.1, 0);
    out[DEXPEAK_RISE_20_80] = time_of(shape, 0.8, 0) - time_of(shape, 0.2, 0);
    out[DEXPEAK_HALF_WIDTH] = time_of(shape, 0.5, late) - time_of(shape, 0.5, 0);

    /* The integral of odd is the product of its time constants. */
    out[DEXPEAK_AREA] = fast->rise * (fast->weight * fast->decay + slow->weight * slow->decay);
}

/* Writes origin + factor times the interval, in order. */
static void put_interval(double *out, dexpeak_interval interval, double origin, double factor)
{
    out[factor < 0] = origin + factor * interval.lo;
    out[factor >= 0] = origin + factor * interval.hi;
}

/* What every pulse's row has. */
static void fill_shared(double *row, dexpeak_fit *fit, const struct solution *solution,
                        const dexpeak_fit_options *options)
{
    const double *x = solution->best.x;
    double dt = options->dt;
    put_interval(row + AT_RISE_LO, solution->interval[RISE], 0, dt);
    put_interval(row + AT_DECAY_LO, solution->interval[DECAY], 0, dt);
    put_interval(row + AT_SLOW_LO, solution->interval[SLOW], 0, dt);
    put_interval(row + AT_SHARE_LO, solution->interval[SHARE], 0, 1);
    put_interval(row + AT_PPR_LO, solution->ratio, 0, 1);
    if (!solution->has_event)
        return;

    row[AT_RISE] = x[RISE] * dt;
    row[AT_DECAY] = x[DECAY] * dt;
    if (solution->best.decays == 2) {
        row[AT_SLOW_SUPPORTED] = true;
        row[AT_SLOW] = x[SLOW] * dt;
        row[AT_SHARE] = x[SHARE];
    }
    if (options->stimulus_count > 1)
        row[AT_PPR] = x[AMPLITUDE + 1] / x[AMPLITUDE];

    fit->shape = dexpeak_shape_of(solution->best.decays, row[AT_RISE], row[AT_DECAY], row[AT_SLOW],
                                  row[AT_SHARE]);
    measure(row + AT_MEASURES, &fit->shape);
}

/* nS for each unit of the samples; NaN if they give no conductance. */
static double conductance_factor(const dexpeak_fit_options *options)
{
    if (isnan(options->v_hold))
        return dexpeak_fit_unit_factor(options, "nS");
    return dexpeak_fit_unit_factor(options, "pA") / (options->v_hold - options->e_rev);
}

static void fill_pulse(double *row, size_t pulse, const struct solution *solution,
                       const struct problem *problem, const dexpeak_fit_options *options)
{
    size_t onset = onset_of(problem, pulse);
    double origin = options->start, scale = problem->scale;
    if (options->stimulus_count > 0) {
        origin = options->stimuli[pulse];
        row[AT_PULSE] = (double)pulse + 1;
        row[AT_STIMULUS] = origin;
        row[AT_LATENCY] = solution->has_event ? solution->best.x[onset] * options->dt : NAN;
        put_interval(row + AT_LATENCY_LO, solution->interval[onset], 0, options->dt);
    }

    dexpeak_interval amplitude = solution->interval[AMPLITUDE + pulse];
    double to_conductance = conductance_factor(options);
    put_interval(row + AT_ONSET_LO, solution->interval[onset], origin, options->dt);
    put_interval(row + AT_AMPLITUDE_LO, amplitude, 0, scale);
    if (!isnan(to_conductance))
        put_interval(row + AT_G_LO, amplitude, 0, scale * to_conductance);
    if (!solution->has_event)
        return;

    row[AT_ONSET] = origin + solution->best.x[onset] * options->dt;
    row[AT_AMPLITUDE] = scale * solution->best.x[AMPLITUDE + pulse];
    row[AT_CHARGE] = row[AT_AMPLITUDE] * dexpeak_fit_unit_factor(options, "pA") *
                     row[AT_MEASURES + DEXPEAK_AREA];

    /* A current against the driving force is not this synapse's. */
    if (row[AT_AMPLITUDE] * to_conductance >= 0)
        row[AT_G] = row[AT_AMPLITUDE] * to_conductance;
}

static void fill_extras(double *row, dexpeak_fit *fit, const struct solution *solution,
                        const struct problem *problem)
{
    const double *x = solution->best.x;
    double height = problem->scale * x[problem->trend_at];
    if (problem->trend == DRIFT)
        row[AT_DRIFT] = height / ((double)problem->n * problem->dt);
    if (problem->trend == TAIL)
        row[AT_TAIL] = height;

    fit->neighbours = problem->neighbours;
    row[AT_NEIGHBOURS] = (double)fit->neighbours;
    for (size_t k = 0; k < fit->neighbours; k++) {
        fit->neighbour[k].amplitude = problem->scale * x[problem->neighbour_at[k]];
        fit->neighbour[k].onset = fit->start + problem->dt * x[problem->neighbour_at[k] + 1];
    }
}

static void fill_cause(double *row, dexpeak_fit *fit, const struct diagnosis *diagnosis,
                       const struct problem *problem)
{
    dexpeak_interval span = diagnosis->span;
    double origin = 0, dt = problem->dt;
    if (diagnosis->cause != VARYING_LATENCY && diagnosis->cause != SECOND_DECAY) {
        origin = fit->start;
        span = (dexpeak_interval){floor(span.lo), fmin(ceil(span.hi), (double)problem->n - 1)};
    }

    row[AT_CAUSE] = diagnosis->cause;
    row[AT_CAUSE_TIME] = fit->start + dt * diagnosis->place;
    fit->cause_span = (dexpeak_interval){origin + dt * span.lo, origin + dt * span.hi};
}

dexpeak_fit *dexpeak_fit_result(const struct solution *solution, const struct problem *problem,
                                const dexpeak_fitter *fitter)
{
    const dexpeak_fit_options *options = &fitter->options;
    double row[COLUMN_COUNT];
    size_t spans = fitter->span_count * sizeof *fitter->spans;
    dexpeak_fit *fit = calloc(1, sizeof *fit + problem->pulses * sizeof row + spans);
    if (!fit)
        return NULL;
    fit->span_count = fitter->span_count;
    fit->spans = memcpy(fit->rows + problem->pulses, fitter->spans, spans);
    fit->start = options->start;
    fit->level_before = problem->centre + problem->scale * solution->level_before;
    fit->pulses = problem->pulses;
    fit->has_event = solution->has_event;

    for (size_t k = 0; k < COLUMN_COUNT; k++)
        row[k] = NAN;
    row[AT_SAMPLES] = (double)problem->used;
    row[AT_VERDICT] = solution->verdict;
    row[AT_EVIDENCE] = solution->evidence;
    row[AT_MISFIT] = solution->misfit;
    row[AT_E_REV] = options->e_rev;
    row[AT_SLOW_SUPPORTED] = false;
    row[AT_CAUSE] = NO_CAUSE;
    if (solution->verdict != DEXPEAK_FIT_BAD_DATA) {
        double shift = solution->has_event ? solution->best.x[BASELINE] : 0;
        row[AT_BASELINE] = problem->centre + problem->scale * shift;
        row[AT_SSE] = solution->best.sse * problem->scale * problem->scale;
    }
    fill_shared(row, fit, solution, options);
    if (solution->has_event)
        fill_extras(row, fit, solution, problem);
    if (solution->verdict == DEXPEAK_FIT_POOR)
        fill_cause(row, fit, &solution->diagnosis, problem);

    for (size_t pulse = 0; pulse < fit->pulses; pulse++) {
        memcpy(fit->rows[pulse], row, sizeof row);
        fill_pulse(fit->rows[pulse], pulse, solution, problem, options);
    }
    return fit;
}
