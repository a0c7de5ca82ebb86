/* Levenberg and Marquardt's descent within bounds. */
#include "fit/problem.h"
#include "numeric/elementary.h"
#include "study/squares.h"

#include <stdlib.h>
#include <string.h>

/* For differences, as a share of an unknown's scale. */
#define NUDGE 1e-6
#define FIRST_DAMPING 1e-3
#define LEAST_DAMPING 1e-12
#define GREATEST_DAMPING 1e8
/* An unknown that hardly matters is damped as if it had this share of the strongest one's say. */
#define LEAST_SAY 1e-7
/* Optima whose sums of squares agree to this are taken for one. */
#define SAME_OPTIMUM 1e-5

struct equations {
    double matrix[MAX_UNKNOWNS][MAX_UNKNOWNS], gradient[MAX_UNKNOWNS];
    double damping[MAX_UNKNOWNS];
};

bool dexpeak_squares_room(struct squares *squares)
{
    squares->kernels = VARIANT_OF(&dexpeak_fit_kernels, dexpeak_variant_chosen());
    squares->room = calloc((3 + squares->unknowns) * squares->length, sizeof(double));
    return squares->room;
}

double dexpeak_quantity_scaled(const struct quantity *quantity, double value)
{
    return quantity->logarithmic ? dexpeak_log(value) : value;
}

double dexpeak_quantity_unscaled(const struct quantity *quantity, double scaled)
{
    return quantity->logarithmic ? dexpeak_exp(scaled) : scaled;
}

/* Moves one unknown a little, inwards, and returns how far. */
static double nudge(double *out, const struct squares *squares, const double *x, size_t k)
{
    double step = NUDGE * squares->unknown[k].scale;
    memcpy(out, x, MAX_UNKNOWNS * sizeof *x);
    out[k] += x[k] + step > squares->unknown[k].range.hi ? -step : step;
    return out[k] - x[k];
}

/* The residual at x is in place. The columns are those of the curve, which is data less residual.
 */
static void differentiate(const struct squares *squares, const double *x)
{
    for (size_t k = 0; k < squares->unknowns; k++) {
        double near[MAX_UNKNOWNS], *column = jacobian_of(squares, k);
        double step = nudge(near, squares, x, k);
        squares->residual(column, near, squares->model);
        squares->kernels->subtract(column, 1, squares->room, squares->length);
        squares->kernels->subtract(column, 1 + 1 / step, column, squares->length);
    }
}

void dexpeak_squares_linearise(const struct squares *squares, const double *x)
{
    squares->residual(squares->room, x, squares->model);
    differentiate(squares, x);
}

static void form_equations(struct equations *out, const struct squares *squares)
{
    double strongest = 0;
    for (size_t j = 0; j < squares->unknowns; j++) {
        const double *column = jacobian_of(squares, j);
        out->gradient[j] = squares->kernels->dot(column, squares->room, squares->length);
        for (size_t k = 0; k <= j; k++)
            out->matrix[j][k] =
                squares->kernels->dot(column, jacobian_of(squares, k), squares->length);

        double scale = squares->unknown[j].scale;
        strongest = fmax(strongest, out->matrix[j][j] * scale * scale);
    }

    for (size_t j = 0; j < squares->unknowns; j++) {
        double scale = squares->unknown[j].scale;
        out->damping[j] = out->matrix[j][j] + LEAST_SAY * strongest / (scale * scale);
    }
}

static double quantity_at(const struct squares *squares, size_t quantity, const double *x)
{
    double values[MAX_QUANTITIES];
    squares->report(values, x, squares->model);
    return dexpeak_quantity_scaled(&squares->quantity[quantity], values[quantity]);
}

static void slope_of(double *out, const struct squares *squares, size_t quantity, const double *x)
{
    double here = quantity_at(squares, quantity, x), near[MAX_UNKNOWNS];
    for (size_t k = 0; k < squares->unknowns; k++) {
        double step = nudge(near, squares, x, k);
        out[k] = (quantity_at(squares, quantity, near) - here) / step;
        out[k] = isfinite(out[k]) ? out[k] : 0;
    }
}

static double miss_of(const struct squares *squares, const struct penalty *penalty, const double *x)
{
    return penalty
               ? penalty->weight * (penalty->target - quantity_at(squares, penalty->quantity, x))
               : 0;
}

static void add_penalty(struct equations *equations, const struct squares *squares,
                        const struct penalty *penalty, const double *x)
{
    double slope[MAX_UNKNOWNS], miss = miss_of(squares, penalty, x), weight = penalty->weight;
    slope_of(slope, squares, penalty->quantity, x);
    for (size_t j = 0; j < squares->unknowns; j++) {
        equations->gradient[j] += weight * slope[j] * miss;
        for (size_t k = 0; k <= j; k++)
            equations->matrix[j][k] += weight * weight * slope[j] * slope[k];
    }
}

/* An unknown that presses against its bound stays there. */
static void hold_at_bounds(struct equations *equations, const struct squares *squares,
                           const double *x)
{
    for (size_t j = 0; j < squares->unknowns; j++) {
        dexpeak_interval range = squares->unknown[j].range;
        if (equations->gradient[j] < 0 ? x[j] > range.lo : x[j] < range.hi)
            continue;
        for (size_t k = 0; k < squares->unknowns; k++)
            equations->matrix[j][k] = equations->matrix[k][j] = 0;
        equations->matrix[j][j] = 1;
        equations->gradient[j] = 0;
    }
}

/* By Cholesky's factors. False if the damped matrix is not positive. */
static bool solve(double *out, const struct equations *equations, size_t n, double damping)
{
    double factor[MAX_UNKNOWNS][MAX_UNKNOWNS];
    for (size_t j = 0; j < n; j++) {
        for (size_t k = 0; k <= j; k++) {
            double sum = equations->matrix[j][k] + (j == k ? damping * equations->damping[j] : 0);
            for (size_t m = 0; m < k; m++)
                sum -= factor[j][m] * factor[k][m];
            if (j == k && !(sum > 0))
                return false;
            factor[j][k] = j == k ? sqrt(sum) : sum / factor[k][k];
        }

        out[j] = equations->gradient[j];
        for (size_t k = 0; k < j; k++)
            out[j] -= factor[j][k] * out[k];
        out[j] /= factor[j][j];
    }

    for (size_t j = n; j-- > 0;) {
        for (size_t k = j + 1; k < n; k++)
            out[j] -= factor[k][j] * out[k];
        out[j] /= factor[j][j];
    }
    return true;
}

/* The trial's residual goes to the second place in the room. */
static bool try_step(struct estimate *out, const struct estimate *from,
                     const struct squares *squares, const struct equations *equations,
                     double damping)
{
    double step[MAX_UNKNOWNS], *residual = squares->room + squares->length;
    if (!solve(step, equations, squares->unknowns, damping))
        return false;

    *out = *from;
    for (size_t k = 0; k < squares->unknowns; k++) {
        const struct unknown *unknown = &squares->unknown[k];
        if (isnan(step[k]))
            return false;
        double change = clamp(step[k], -2 * unknown->scale, 2 * unknown->scale);
        out->x[k] = clamp(from->x[k] + change, unknown->range.lo, unknown->range.hi);
    }
    squares->residual(residual, out->x, squares->model);
    out->sse = squares->kernels->dot(residual, residual, squares->length);
    return true;
}

static double cost_of(const struct estimate *estimate, const struct squares *squares,
                      const struct penalty *penalty)
{
    double miss = miss_of(squares, penalty, estimate->x);
    return estimate->sse + miss * miss;
}

void dexpeak_squares_descend(struct estimate *estimate, const struct squares *squares,
                             const struct penalty *penalty, int steps)
{
    for (size_t k = 0; k < squares->unknowns; k++)
        estimate->x[k] =
            clamp(estimate->x[k], squares->unknown[k].range.lo, squares->unknown[k].range.hi);
    squares->residual(squares->room, estimate->x, squares->model);
    estimate->sse = squares->kernels->dot(squares->room, squares->room, squares->length);

    double damping = FIRST_DAMPING, cost = cost_of(estimate, squares, penalty);
    for (int step = 0; step < steps; step++) {
        struct equations equations;
        differentiate(squares, estimate->x);
        form_equations(&equations, squares);
        if (penalty)
            add_penalty(&equations, squares, penalty, estimate->x);
        hold_at_bounds(&equations, squares, estimate->x);

        struct estimate trial;
        bool is_first_trial = true;
        while (!try_step(&trial, estimate, squares, &equations, damping) ||
               !(cost_of(&trial, squares, penalty) <= cost)) {
            damping *= 5;
            is_first_trial = false;
            if (damping > GREATEST_DAMPING)
                return;
        }

        double gain = cost - cost_of(&trial, squares, penalty);
        *estimate = trial;
        cost -= gain;
        memcpy(squares->room, squares->room + squares->length, squares->length * sizeof(double));

        /* A step may be small only because it was damped, so such a one has to gain far less. */
        bool was_timid = is_first_trial && damping > FIRST_DAMPING / 100;
        if (gain <= (was_timid ? 0.1 : 1) * squares->tolerance * cost)
            return;
        damping = fmax(damping / (is_first_trial ? 10 : 2), LEAST_DAMPING);
    }
}

void dexpeak_squares_variances(double *out, const struct squares *squares, const double *x)
{
    struct equations equations;
    dexpeak_squares_linearise(squares, x);
    form_equations(&equations, squares);
    for (size_t q = 0; q < squares->quantities; q++) {
        double step[MAX_UNKNOWNS];
        slope_of(equations.gradient, squares, q, x);
        bool is_solved = solve(step, &equations, squares->unknowns, 1e3 * LEAST_DAMPING);
        out[q] = is_solved ? 0 : INFINITY;
        for (size_t k = 0; k < squares->unknowns && is_solved; k++)
            out[q] += equations.gradient[k] * step[k];
    }
}

void dexpeak_optima_offer(struct optima *optima, const struct estimate *estimate)
{
    if (!isfinite(estimate->sse))
        return;

    size_t place = optima->count;
    for (size_t k = 0; k < optima->count; k++)
        if (fabs(optima->at[k].sse - estimate->sse) <= SAME_OPTIMUM * estimate->sse)
            place = k;
    if (place == optima->count && optima->count < MAX_OPTIMA)
        optima->at[optima->count++] = *estimate;
    place = place < MAX_OPTIMA ? place : MAX_OPTIMA - 1;
    if (estimate->sse > optima->at[place].sse)
        return;

    for (; place > 0 && optima->at[place - 1].sse > estimate->sse; place--)
        optima->at[place] = optima->at[place - 1];
    optima->at[place] = *estimate;
}
