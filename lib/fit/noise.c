/* Estimates the noise from a residual, and weighs one fit against another under it.
 *
 * If two fitted curves differ by u, then noise with the covariance matrix S moves the data along u
 * with the variance u'Su/u'u. A rise in the sum of squares, over that variance, is Student's t
 * squared where the model is linear. This needs no Jacobian, so it holds where that is singular. */
#include "fit/noise.h"
#include "numeric/elementary.h"

#include <stdlib.h>
#include <string.h>

/* The variance is taken to be at least this, as rounding is no noise to go by. */
#define LEAST_VARIANCE 1e-22

/* This share of white noise is added where the order is not low. Without it, an autoregression
 * spends its coefficients on a filter's stop band, and gets the pass band wrong. */
#define WHITE_FLOOR 0.07

/* Measured: choosing the order from the same samples multiplies the estimate's variance by this. */
#define CHOICE_OF_ORDER 1.5

/* Student's tail is so heavy at few degrees of freedom that no event would be certain. */
#define LEAST_FREEDOM_FOR_EVENT 15

/* The cosines are exact to about this, so no less remains when their variance is taken off. */
#define LEAST_REMAINDER 0.03

enum { LOW_ORDER = 3, SAMPLES_PER_COEFFICIENT = 10, CORRECTIONS = 3 };

/* Lagged products run past a column's end, so a group of zeros follows each. */
static size_t lag_room(const struct problem *problem)
{
    return problem->padded + 2 * GROUP;
}

/* A fit takes up the noise that lies in the span Q of its Jacobian, which is the slow noise that
 * matters most. With H = QQ', the residual's covariance matrix falls short of S by HS + SH - HSH.
 * That is the symmetric part of QW', for W = 2SQ - QQ'SQ. This adds the sums of its diagonals. */
static void add_what_was_fitted(double *products, const struct noise *noise, const double *basis,
                                size_t rank)
{
    const struct problem *problem = noise->problem;
    const struct fit_kernels *kernels = problem->kernels;
    size_t room = column_room(problem), padded = problem->padded;
    double *q = noise->difference, *w = noise->coloured;
    for (size_t j = 0; j < rank; j++) {
        memcpy(q, basis + j * room, padded * sizeof *q);
        dexpeak_autoregression_colour(w, noise->whitened, &noise->model, q, problem->n);
        kernels->multiply(w, problem->weight, padded);
        for (size_t k = 0; k < rank; k++)
            kernels->subtract(w, kernels->dot(w, basis + k * room, padded) / 2, basis + k * room,
                              padded);

        for (size_t lag = 0; lag <= noise->model.order; lag++)
            products[lag] += kernels->dot(q, w + lag, padded) + kernels->dot(q + lag, w, padded);
    }
}

static void solve(struct noise *noise, const double *products, size_t order, double white)
{
    double covariance[MAX_ORDER + 1];
    for (size_t lag = 0; lag <= order; lag++)
        covariance[lag] = products[lag] / (double)noise->problem->used;
    covariance[0] += LEAST_VARIANCE + white * covariance[0];
    dexpeak_autoregression_solve(&noise->model, covariance, order);
}

static void estimate(struct noise *noise, const double *basis, size_t rank)
{
    const struct problem *problem = noise->problem;
    size_t order = problem->used / SAMPLES_PER_COEFFICIENT;
    order = order < MAX_ORDER ? order : MAX_ORDER;

    double seen[MAX_ORDER + 1];
    for (size_t lag = 0; lag <= order; lag++)
        seen[lag] = problem->kernels->dot(noise->residual, noise->residual + lag, problem->padded);
    double white = 0;
    solve(noise, seen, order, white);
    dexpeak_autoregression_choose(&noise->model, (double)problem->used);
    if (noise->model.order > LOW_ORDER) {
        white = WHITE_FLOOR;
        solve(noise, seen, order, white);
        dexpeak_autoregression_choose(&noise->model, (double)problem->used);
    }

    for (int round = 0; round < CORRECTIONS; round++) {
        double products[MAX_ORDER + 1];
        memcpy(products, seen, (order + 1) * sizeof *seen);
        add_what_was_fitted(products, noise, basis, rank);
        solve(noise, products, noise->model.order, white);
    }
    noise->freedom = fmax((double)problem->used - (double)(rank + noise->model.order), 1);
}

bool dexpeak_noise_of_residual(struct noise *noise, const struct problem *problem,
                               const double *residual, struct columns *jacobian)
{
    size_t room = lag_room(problem);
    noise->problem = problem;
    noise->residual = calloc(4 * room, sizeof(double));
    if (!noise->residual)
        return false;

    noise->difference = noise->residual + room;
    noise->whitened = noise->difference + room;
    noise->coloured = noise->whitened + room;
    memcpy(noise->residual, residual, problem->n * sizeof *residual);

    dexpeak_orthonormalise(jacobian, problem->kernels);
    estimate(noise, jacobian->numbers, jacobian->count);
    return dexpeak_drift_estimate(&noise->drift, noise, jacobian);
}

bool dexpeak_noise_estimate(struct noise *noise, const struct problem *problem,
                            const struct point *point)
{
    size_t room = column_room(problem);
    double *residual = malloc((1 + problem->parameters) * room * sizeof *residual);
    if (!residual)
        return false;

    struct columns jacobian = {residual + room, problem->parameters, problem->padded, room};
    dexpeak_fit_residual(residual, problem, point);
    dexpeak_fit_jacobian(jacobian.numbers, problem, point);
    bool done = dexpeak_noise_of_residual(noise, problem, residual, &jacobian);
    free(residual);
    return done;
}

void dexpeak_noise_free(struct noise *noise)
{
    free(noise->residual);
    free(noise->drift.cosines);
}

/* The degrees of freedom of the estimate of u'Su: 2 over the variance of its logarithm. */
static double freedom_of(const struct noise *noise, double spread)
{
    const struct problem *problem = noise->problem;
    double gradient[MAX_ORDER];
    for (size_t lag = 1; lag <= noise->model.order; lag++)
        gradient[lag - 1] =
            2 * problem->kernels->dot(noise->whitened + lag, noise->coloured, problem->padded) /
            spread;

    double doubt = CHOICE_OF_ORDER * dexpeak_autoregression_doubt(&noise->model, gradient);
    return 2 * noise->freedom / (2 + doubt);
}

/* A linear statistic of the data, squared, and the two parts of its variance. */
struct statistic {
    double square;
    double fast, drift;
    double fast_freedom;
};

/* A pinned baseline was taken off every sample, so its noise enters with the sum of u. */
static void allow_for_pin(double *u, const struct problem *problem)
{
    double count = 0, sum = problem->kernels->dot(u, problem->weight, problem->padded);
    for (size_t i = 0; i < problem->pinned; i++)
        count += problem->weight[i];
    for (size_t i = 0; i < problem->pinned; i++)
        u[i] -= problem->weight[i] * sum / count;
}

/* The statistic is the data's product with u, the best curve less the other, as far as the rise in
 * the sum of squares shows it. noise->difference holds the other's residual, and then u. */
static struct statistic along_difference(const struct noise *noise)
{
    const struct problem *problem = noise->problem;
    const struct fit_kernels *kernels = problem->kernels;
    double *u = noise->difference;
    kernels->subtract(u, 1, noise->residual, problem->padded);

    double length = kernels->dot(u, u, problem->padded);
    double rise = length + 2 * kernels->dot(u, noise->residual, problem->padded);
    if (problem->pinned)
        allow_for_pin(u, problem);
    dexpeak_autoregression_colour(noise->coloured, noise->whitened, &noise->model, u, problem->n);
    double fast = kernels->dot(u, noise->coloured, problem->padded);
    return (struct statistic){rise * length, fast, 0, fast > 0 ? freedom_of(noise, fast) : 1};
}

static double normal_equivalent(struct statistic statistic, const struct noise *noise,
                                double least_freedom)
{
    double fast = statistic.fast, drift = statistic.drift, variance = fast + drift;
    if (!(statistic.square > 0 && fast > 0))
        return 0;

    /* Satterthwaite's degrees of freedom for a sum. */
    double doubt = fast * fast / statistic.fast_freedom;
    if (drift > 0)
        doubt += drift * drift / noise->drift.freedom;
    double freedom = fmax(variance * variance / doubt, least_freedom);

    /* From Student's t to the normal variable with the same tail, by Wallace's approximation. */
    return sqrt((freedom - 0.5) * dexpeak_log1p(statistic.square / variance / freedom));
}

double dexpeak_noise_evidence(const struct noise *noise, const struct point *other)
{
    dexpeak_fit_residual(noise->difference, noise->problem, other);
    return dexpeak_noise_evidence_of_difference(noise);
}

double dexpeak_noise_evidence_of_difference(const struct noise *noise)
{
    const struct drift *drift = &noise->drift;
    struct statistic statistic = along_difference(noise);

    double u[MAX_COSINES];
    dexpeak_drift_transform(u, drift, noise->difference, noise->problem->n);
    for (size_t k = 0; k < drift->count; k++)
        statistic.drift += drift->variance[k] * u[k] * u[k];
    return normal_equivalent(statistic, noise, 1);
}

/* An interval is about the unweighted fit, but a test for an event may weigh the data as it likes.
 * Each cosine counts for as much as is not drift, so that a sharp event stands out from it. */
double dexpeak_noise_evidence_of_event(const struct noise *noise)
{
    const struct problem *problem = noise->problem;
    const struct drift *drift = &noise->drift;
    memcpy(noise->difference, problem->y, problem->padded * sizeof(double));
    struct statistic statistic = along_difference(noise);

    double u[MAX_COSINES], y[MAX_COSINES];
    dexpeak_drift_transform(u, drift, noise->difference, problem->n);
    dexpeak_drift_transform(y, drift, problem->y, problem->n);

    double product = sqrt(fmax(statistic.square, 0)), fast = statistic.fast;
    for (size_t k = 0; k < drift->count; k++) {
        double weight = drift->fast[k] / (drift->fast[k] + drift->variance[k]);
        product -= (1 - weight) * u[k] * y[k];
        fast -= (1 - weight * weight) * drift->fast[k] * u[k] * u[k];
        statistic.drift += weight * weight * drift->variance[k] * u[k] * u[k];
    }

    statistic.square = product * fabs(product);
    statistic.fast = fmax(fast, LEAST_REMAINDER * statistic.fast);
    return normal_equivalent(statistic, noise, LEAST_FREEDOM_FOR_EVENT);
}
