/* The current that conductances make under a clamp, and how far the sweeps are from it. */
#include "study/clamp.h"

#include "numeric/elementary.h"

#include <stdlib.h>
#include <string.h>

/* The range of the time constants, in samples and in windows. */
#define LEAST_TAU_IN_SAMPLES 0.1
#define GREATEST_TAU_IN_WINDOWS 10
/* The greatest conductance, beside one that alone would make the largest current. */
#define GREATEST_G 100
/* Far below any rounding error, and far above the subnormal numbers, which are slow. */
#define NEGLIGIBLE 1e-30

void dexpeak_holding_average(struct holding *holding, const size_t *picks)
{
    struct problem *problem = &holding->problem;
    memset(problem->y, 0, problem->padded * sizeof(double));
    for (size_t k = 0; k < holding->count; k++)
        problem->kernels->subtract(problem->y, -1 / (double)holding->count,
                                   holding->sweeps + (picks ? picks[k] : k) * problem->padded,
                                   problem->padded);
    holding->level = dexpeak_problem_centre(problem);
}

/* With unit peak. A step later it is g e^(-h/decay) + e^(-s/rise) g(h), in which nothing cancels.
 */
static void fill_shape(double *g, const double *x, double start, double h, size_t n)
{
    dexpeak_synapse shape = {1, dexpeak_exp(fmin(x[OF_RISE], x[OF_DECAY])),
                             dexpeak_exp(fmax(x[OF_RISE], x[OF_DECAY])), 0};
    size_t i = (size_t)clamp(ceil((x[OF_ONSET] - start) / h), 0, (double)n);
    double s = fmax(start + (double)i * h - x[OF_ONSET], 0);
    double value = dexpeak_synapse_at(&shape, 0, s);
    double feed = dexpeak_exp(-s / shape.tau_rise) * dexpeak_synapse_at(&shape, 0, h);
    double fast = dexpeak_exp(-h / shape.tau_rise), slow = dexpeak_exp(-h / shape.tau_decay);

    memset(g, 0, whole_groups(n) * sizeof *g);
    for (; i < n && feed > NEGLIGIBLE; i++) {
        g[i] = value;
        value = value * slow + feed;
        feed *= fast;
    }
    for (; i < n && value > NEGLIGIBLE; i++) {
        g[i] = value;
        value *= slow;
    }
}

static const double *shape_of(struct kept_shape *kept, const double *x, double start, double h,
                              size_t n)
{
    const double key[] = {x[OF_RISE], x[OF_DECAY], x[OF_ONSET], start, h, (double)n};
    bool is_kept = true;
    for (size_t k = 0; k < sizeof key / sizeof *key; k++)
        is_kept &= key[k] == kept->key[k];
    if (!is_kept)
        fill_shape(kept->g, x, start, h, n);
    memcpy(kept->key, key, sizeof key);
    return kept->g;
}

const double *dexpeak_clamp_current(struct clamp_model *model, const struct holding *holding,
                                    const double *x)
{
    const struct fit_kernels *kernels = model->squares.kernels;
    size_t steps = dexpeak_rig_steps(&holding->rig, holding->dt);
    size_t n = steps * holding->problem.padded;
    double h = holding->dt / (double)steps, *current = model->current;
    bool is_loaded = holding->rig.r_s > 0;
    memset(current, 0, n * sizeof *current);
    if (is_loaded)
        memset(model->total, 0, n * sizeof *current);

    for (size_t side = 0; side < model->clamp->sides; side++, x += PER_SIDE) {
        const double *g = shape_of(&model->shapes[side], x, holding->start, h, n);
        kernels->subtract(current, x[OF_G] * (model->clamp->e_rev[side] - holding->v_rest), g, n);
        if (is_loaded)
            kernels->subtract(model->total, -x[OF_G], g, n);
    }

    dexpeak_rig_record(current, model->total, &holding->rig, n, h);
    for (size_t i = 1; i < holding->problem.padded && steps > 1; i++)
        current[i] = current[steps * i];
    return current;
}

/* Each holding's part is less its mean, which is the best baseline, and times the root of its
 * number of sweeps. */
static void clamp_residual(double *out, const double *x, void *context)
{
    struct clamp_model *model = context;
    const struct fit_kernels *kernels = model->squares.kernels;
    for (size_t k = 0; k < model->clamp->holdings.count; k++) {
        const struct holding *holding = &model->clamp->holdings.items[k];
        const struct problem *problem = &holding->problem;
        const double *current = dexpeak_clamp_current(model, holding, x);
        size_t n = problem->padded;
        double mean = kernels->dot(current, problem->weight, n) / (double)problem->used;

        memcpy(out, problem->y, n * sizeof *out);
        kernels->subtract(out, 1, current, n);
        kernels->subtract(out, -mean, problem->weight, n);
        if (holding->count > 1)
            kernels->subtract(out, 1 - sqrt((double)holding->count), out, n);
        kernels->multiply(out, problem->weight, n);
        out += n;
    }
}

/* A crossing that never happens is infinitely late. */
static void clamp_report(double *out, const double *x, void *context)
{
    const struct clamp_model *model = context;
    for (size_t k = 0; k < PER_SIDE * model->clamp->sides; k += PER_SIDE) {
        out[k + OF_G] = x[k + OF_G];
        out[k + OF_RISE] = dexpeak_exp(fmin(x[k + OF_RISE], x[k + OF_DECAY]));
        out[k + OF_DECAY] = dexpeak_exp(fmax(x[k + OF_RISE], x[k + OF_DECAY]));
        out[k + OF_ONSET] = x[k + OF_ONSET];
    }
    if (model->clamp->sides == 1)
        return;

    dexpeak_net net;
    dexpeak_pair pair = {synapse_of(out), synapse_of(out + PER_SIDE)};
    bool is_solved = !dexpeak_net_solve(&net, &pair, NULL, NULL);
    out[OF_PEAK] = is_solved ? net.peak.value : NAN;
    out[OF_T_PEAK] = is_solved ? net.peak.t : NAN;
    out[OF_T_CROSS] = is_solved ? net.t_cross : NAN;
    if (is_solved && isnan(net.t_cross) && net.peak.value > 0)
        out[OF_T_CROSS] = INFINITY;
}

void dexpeak_clamp_unknowns(double *x, const double *quantities, size_t sides)
{
    for (size_t k = 0; k < PER_SIDE * sides; k++) {
        bool is_tau = k % PER_SIDE == OF_RISE || k % PER_SIDE == OF_DECAY;
        x[k] = is_tau ? dexpeak_log(quantities[k]) : quantities[k];
    }
}

/* The conductance that alone would make the largest current, at the greatest driving force. */
static double typical_g(const struct clamp *clamp, size_t side)
{
    double current = 1e-6, drive = 1;
    for (size_t k = 0; k < clamp->holdings.count; k++) {
        const struct holding *holding = &clamp->holdings.items[k];
        drive = fmax(drive, fabs(holding->v_rest - clamp->e_rev[side]));
        for (size_t i = 0; i < holding->problem.n; i++)
            current = fmax(current, fabs(holding->problem.y[i]));
    }
    return current / drive;
}

static void set_ranges(struct squares *squares, const struct clamp *clamp)
{
    dexpeak_interval times = {INFINITY, -INFINITY}, all = {-INFINITY, INFINITY};
    dexpeak_interval positive = {0, INFINITY};
    double dt = INFINITY;
    for (size_t k = 0; k < clamp->holdings.count; k++) {
        const struct holding *holding = &clamp->holdings.items[k];
        times.lo = fmin(times.lo, holding->start);
        times.hi = fmax(times.hi, holding->start + (double)(holding->problem.n - 2) * holding->dt);
        dt = fmin(dt, holding->dt);
    }

    double span = times.hi - times.lo, moment = fmin(20 * dt, span / 4);
    dexpeak_interval taus = {LEAST_TAU_IN_SAMPLES * dt, GREATEST_TAU_IN_WINDOWS * span};
    struct quantity *quantity = squares->quantity;
    for (size_t k = 0; k < squares->unknowns; k += PER_SIDE) {
        double g = typical_g(clamp, k / PER_SIDE);
        quantity[k + OF_G] = (struct quantity){{0, GREATEST_G * g}, positive, false, g};
        quantity[k + OF_RISE] = quantity[k + OF_DECAY] = (struct quantity){taus, positive, true, 1};
        quantity[k + OF_ONSET] = (struct quantity){times, all, false, moment};
    }
    quantity[OF_PEAK] = quantity[OF_G];
    quantity[OF_T_PEAK] = quantity[OF_T_CROSS] =
        (struct quantity){{times.lo, times.hi + span}, all, false, moment};

    for (size_t k = 0; k < squares->unknowns; k++)
        squares->unknown[k] =
            (struct unknown){{dexpeak_quantity_scaled(&quantity[k], quantity[k].range.lo),
                              dexpeak_quantity_scaled(&quantity[k], quantity[k].range.hi)},
                             quantity[k].scale};
}

bool dexpeak_clamp_model(struct clamp_model *model, const struct clamp *clamp)
{
    *model = (struct clamp_model){.clamp = clamp};
    struct squares *squares = &model->squares;
    *squares = (struct squares){.unknowns = PER_SIDE * clamp->sides,
                                .quantities = clamp->sides == 2 ? PAIR_QUANTITIES : PER_SIDE,
                                .model = model,
                                .residual = clamp_residual,
                                .report = clamp_report};
    set_ranges(squares, clamp);

    size_t longest = 1;
    for (size_t k = 0; k < clamp->holdings.count; k++) {
        const struct holding *holding = &clamp->holdings.items[k];
        size_t fine = dexpeak_rig_steps(&holding->rig, holding->dt) * holding->problem.padded;
        squares->length += holding->problem.padded;
        longest = fine > longest ? fine : longest;
    }
    squares->tolerance = 0.01 / (double)squares->length;

    model->current = calloc(4 * longest, sizeof(double));
    if (!model->current)
        return false;
    model->total = model->current + longest;
    for (size_t side = 0; side < 2; side++)
        model->shapes[side].g = model->current + (2 + side) * longest;
    return dexpeak_squares_room(squares);
}

void dexpeak_clamp_model_free(struct clamp_model *model)
{
    for (size_t k = 0; k < model->clamp->holdings.count && model->noises; k++)
        dexpeak_noise_free(&model->noises[k]);
    free(model->noises);
    free(model->current);
    free(model->squares.room);
}

void dexpeak_clamp_free(struct clamp *clamp)
{
    for (size_t k = 0; k < clamp->holdings.count; k++) {
        free(clamp->holdings.items[k].sweeps);
        dexpeak_problem_free(&clamp->holdings.items[k].problem);
    }
    free(clamp->holdings.items);
}
