/* Fits a clamp, with intervals. They come from resampling the sweeps if every holding potential
 * has enough of them, and otherwise from the noise that the residual shows. */
#include "fit/resample.h"
#include "study/clamp.h"

#include <stdlib.h>
#include <string.h>

enum { RESAMPLE_STEPS = 25, LEAST_QUIET_SAMPLES = 20 };

/* A fit is poor if the residual during the events is so many times as large as before them, and
 * is such a share of the current too. */
#define POOR_BESIDE_NOISE 2.0
#define POOR_BESIDE_SIGNAL 0.08
/* More than this share of resamples without a finite value leaves that end of an interval open. */
#define TAIL_SHARE 0.025

static bool estimate_noise(struct noise *noise, const struct holding *holding,
                           const struct squares *squares, size_t offset)
{
    const struct problem *problem = &holding->problem;
    size_t room = column_room(problem), size = problem->padded * sizeof(double);
    struct columns span = {calloc((1 + squares->unknowns) * room, sizeof(double)),
                           1 + squares->unknowns, problem->padded, room};
    if (!span.numbers)
        return false;

    memcpy(span.numbers, problem->weight, size);
    for (size_t k = 0; k < squares->unknowns; k++)
        memcpy(span.numbers + (1 + k) * room, jacobian_of(squares, k) + offset, size);
    bool done = dexpeak_noise_of_residual(noise, problem, squares->room + offset, &span);
    free(span.numbers);
    return done;
}

static bool estimate_noises(struct clamp_model *model, const double *x)
{
    const struct clamp *clamp = model->clamp;
    model->noises = calloc(clamp->holdings.count, sizeof *model->noises);
    dexpeak_squares_linearise(&model->squares, x);

    bool done = model->noises;
    for (size_t k = 0, offset = 0; k < clamp->holdings.count && done; k++) {
        done =
            estimate_noise(&model->noises[k], &clamp->holdings.items[k], &model->squares, offset);
        offset += clamp->holdings.items[k].problem.padded;
    }
    return done;
}

/* One residual seldom proves the 1/f noise that a real cell has, though it matters most. So the
 * holdings take the level of it that is likeliest for them all, whether it is significant or not.
 */
static bool allow_for_drift(struct clamp *clamp, struct clamp_model *model, const double *x)
{
    double deviance[1 + LEVELS] = {0}, least = INFINITY;
    size_t chosen = 0;
    for (size_t level = 0; level <= LEVELS; level++) {
        for (size_t k = 0; k < clamp->holdings.count; k++)
            deviance[level] += model->noises[k].drift.deviance[level];
        least = fmin(least, deviance[level]);
        chosen = deviance[level] == least ? level : chosen;
    }

    struct background drift = dexpeak_drift_spectrum(chosen);
    for (size_t k = 0; k < clamp->holdings.count; k++) {
        struct background *own = &clamp->holdings.items[k].problem.background;
        *own = drift.level > own->level ? drift : *own;
        dexpeak_noise_free(&model->noises[k]);
    }
    free(model->noises);
    return estimate_noises(model, x);
}

/* Noise with the covariance matrix S moves the data along a change u with the variance u'Su/u'u.
 * The degrees of freedom of its parts combine by Satterthwaite's rule. */
static double critical_rise(const double *change, void *context)
{
    const struct clamp_model *model = context;
    const struct fit_kernels *kernels = model->squares.kernels;
    double length = kernels->dot(change, change, model->squares.length), variance = 0, doubt = 0;
    for (size_t k = 0; k < model->clamp->holdings.count; k++) {
        const struct noise *noise = &model->noises[k];
        size_t n = noise->problem->n, padded = noise->problem->padded;
        memcpy(noise->difference, change, padded * sizeof *change);
        change += padded;
        dexpeak_autoregression_colour(noise->coloured, noise->whitened, &noise->model,
                                      noise->difference, n);
        double fast = kernels->dot(noise->difference, noise->coloured, padded), drift = 0;

        double u[MAX_COSINES];
        dexpeak_drift_transform(u, &noise->drift, noise->difference, n);
        for (size_t j = 0; j < noise->drift.count; j++)
            drift += noise->drift.variance[j] * u[j] * u[j];

        variance += fast + drift;
        doubt += fast * fast * (double)(1 + 3 * noise->model.order) / noise->freedom;
        doubt += drift > 0 ? drift * drift / noise->drift.freedom : 0;
    }
    if (!(variance > 0))
        return 1e-22;

    double t = dexpeak_critical_t(variance * variance / doubt);
    return t * t * variance / length;
}

dexpeak_interval dexpeak_resampled_interval(const struct quantity *quantity, double value,
                                            const double *resampled, size_t count)
{
    double centre = dexpeak_quantity_scaled(quantity, value), sum = 0, squares = 0, finite = 0;
    dexpeak_interval seen = {NAN, NAN};
    for (size_t k = 0; k < RESAMPLES; k++) {
        double change = dexpeak_quantity_scaled(quantity, resampled[k]) - centre;
        seen = (dexpeak_interval){fmin(seen.lo, resampled[k]), fmax(seen.hi, resampled[k])};
        if (isfinite(change)) {
            sum += change;
            squares += change * change;
            finite++;
        }
    }
    if (!isfinite(centre) || finite < 2)
        return (dexpeak_interval){fmin(seen.lo, value), fmax(seen.hi, value)};

    double reach =
        dexpeak_resample_reach(count) * sqrt(fmax(squares - sum * sum / finite, 0) / (finite - 1));
    double lo = dexpeak_quantity_unscaled(quantity, centre - reach);
    double hi = dexpeak_quantity_unscaled(quantity, centre + reach);
    bool is_often_absent = finite < (1 - TAIL_SHARE) * RESAMPLES;
    return (dexpeak_interval){lo > quantity->range.lo ? lo : quantity->limit.lo,
                              hi < quantity->range.hi && !is_often_absent ? hi
                                                                          : quantity->limit.hi};
}

static void draw_sweeps(struct clamp *clamp, size_t *picks, size_t resample)
{
    for (size_t k = 0, drawn = 0; k < clamp->holdings.count; k++) {
        struct holding *holding = &clamp->holdings.items[k];
        for (size_t j = 0; j < holding->count; j++)
            picks[j] = dexpeak_resample_pick(clamp->seed, resample, drawn++, holding->count);
        dexpeak_holding_average(holding, picks);
    }
}

/* The sweeps of each holding potential are drawn among themselves. Any quantity may rest on one
 * potential alone, so the degrees of freedom are those of the one with the fewest. */
static bool resample(struct findings *out, struct clamp *clamp, const struct squares *squares,
                     const struct estimate *best, size_t fewest, size_t most)
{
    size_t *picks = calloc(most, sizeof *picks);
    double *values = calloc((size_t)MAX_QUANTITIES * RESAMPLES, sizeof *values);
    bool done = picks && values;
    for (size_t k = 0; k < RESAMPLES && done; k++) {
        struct estimate estimate = *best;
        double quantities[MAX_QUANTITIES];
        draw_sweeps(clamp, picks, k);
        dexpeak_squares_descend(&estimate, squares, NULL, RESAMPLE_STEPS);
        squares->report(quantities, estimate.x, squares->model);
        for (size_t q = 0; q < squares->quantities; q++)
            values[q * RESAMPLES + k] = quantities[q];
    }

    squares->report(out->value, best->x, squares->model);
    for (size_t q = 0; q < squares->quantities && done; q++)
        out->interval[q] = dexpeak_resampled_interval(&squares->quantity[q], out->value[q],
                                                      values + q * RESAMPLES, fewest);
    for (size_t k = 0; k < clamp->holdings.count; k++)
        dexpeak_holding_average(&clamp->holdings.items[k], NULL);
    free(picks);
    free(values);
    return done;
}

struct power {
    double sum, squares, count;
};

static void add_sample(struct power *power, double x)
{
    *power = (struct power){power->sum + x, power->squares + x * x, power->count + 1};
}

/* The residual is in the room. Without a quiet stretch, the current's size alone decides. */
static bool is_poor(const struct clamp_model *model, const double *value)
{
    dexpeak_interval active = {INFINITY, -INFINITY};
    for (const double *side = value; side < value + model->squares.unknowns; side += PER_SIDE)
        active = (dexpeak_interval){fmin(active.lo, side[OF_ONSET]),
                                    fmax(active.hi, side[OF_ONSET] + 3 * side[OF_DECAY])};

    struct power before = {0}, during = {0}, signal = {0};
    const double *residual = model->squares.room;
    for (size_t k = 0; k < model->clamp->holdings.count; k++) {
        const struct holding *holding = &model->clamp->holdings.items[k];
        struct power quiet = {0};
        for (size_t i = 0; i < holding->problem.n; i++) {
            double t = holding->start + (double)i * holding->dt;
            if (holding->problem.weight[i] > 0 && t < active.hi)
                add_sample(t < active.lo ? &quiet : &during, residual[i]);
            if (holding->problem.weight[i] > 0 && t < active.hi && t >= active.lo)
                add_sample(&signal, holding->problem.y[i] * sqrt((double)holding->count));
        }
        before.squares += quiet.squares - quiet.sum * quiet.sum / fmax(quiet.count, 1);
        before.count += quiet.count;
        residual += holding->problem.padded;
    }

    double noise = before.count < LEAST_QUIET_SAMPLES ? 0 : before.squares / before.count;
    return during.squares > POOR_BESIDE_NOISE * POOR_BESIDE_NOISE * noise * during.count &&
           during.squares > POOR_BESIDE_SIGNAL * POOR_BESIDE_SIGNAL * signal.squares;
}

/* With nothing to fit, a side's times say nothing, however little resampling moves them. */
static void open_absent_sides(struct findings *out, const struct squares *squares)
{
    for (size_t side = 0; side < squares->unknowns; side += PER_SIDE)
        for (size_t q = side + OF_RISE; q <= side + OF_ONSET && out->interval[side].lo <= 0; q++)
            out->interval[q] = squares->quantity[q].limit;
}

static bool find_intervals(struct findings *out, struct clamp *clamp, struct clamp_model *model,
                           struct optima *optima)
{
    size_t fewest = SIZE_MAX, most = 1;
    for (size_t k = 0; k < clamp->holdings.count; k++) {
        size_t count = clamp->holdings.items[k].count;
        fewest = count < fewest ? count : fewest;
        most = count > most ? count : most;
    }

    struct squares *squares = &model->squares;
    out->is_resampled = fewest >= LEAST_RESAMPLED;
    if (out->is_resampled) {
        squares->tolerance *= 10;
        return resample(out, clamp, squares, &optima->at[0], fewest, most);
    }

    if (!estimate_noises(model, optima->at[0].x) || !allow_for_drift(clamp, model, optima->at[0].x))
        return false;
    squares->critical_rise = critical_rise;
    squares->tolerance *= 5;
    dexpeak_squares_intervals(out->interval, optima, squares);
    return true;
}

bool dexpeak_clamp_fit(struct findings *out, struct clamp *clamp)
{
    struct clamp_model model;
    struct optima optima;
    for (size_t q = 0; q < MAX_QUANTITIES; q++)
        out->interval[q] = (dexpeak_interval){NAN, NAN};
    bool done = dexpeak_clamp_model(&model, clamp) && dexpeak_clamp_search(&optima, &model) &&
                (!clamp->intervals || find_intervals(out, clamp, &model, &optima));
    if (done) {
        const struct squares *squares = &model.squares;
        squares->report(out->value, optima.at[0].x, &model);
        squares->residual(squares->room, optima.at[0].x, &model);
        out->sse = optima.at[0].sse;
        out->is_poor = is_poor(&model, out->value);
        open_absent_sides(out, squares);
    }
    dexpeak_clamp_model_free(&model);
    return done;
}
