/* Noise that is too slow for an autoregression, as that of a real cell mostly is.
 *
 * The window's cosines have nearly independent coefficients, whose variances are the spectrum. Over
 * the slowest, that is taken to be a multiple of the autoregression's, plus a power of 1/frequency.
 * The restricted likelihood, which allows for what the fit has taken up, picks the sizes. The
 * recording's background stands unless the window itself shows more. */
#include "fit/noise.h"
#include "fit/rotation.h"
#include "numeric/elementary.h"

#include <stdlib.h>
#include <string.h>

/* Drift must lower the deviance by this much, as chance does about one time in twenty. */
#define SIGNIFICANT 3.0

enum { LEAST_SPARE_COSINES = 8 };

/* The degrees of freedom of a window's own drift, and of the background's as it is scaled to it. */
#define LEAST_FREEDOM 4.0
#define BACKGROUND_FREEDOM 20.0

/* The coefficients of the Jacobian's columns, and last the residual's. */
struct spectrum {
    struct columns coefficients;
    double *weighted; /* room for as many */
    size_t count;
    const double *fast;
};

/* circle has room for a period of the slowest cosine, in half blocks. */
static void tabulate_cosines(struct drift *drift, double *circle)
{
    size_t blocks = drift->blocks, period = 4 * blocks;
    struct rotation step = rotation_by(M_PI / (2 * (double)blocks)), now = {1, 0};
    for (size_t j = 0; j < period; j++) {
        circle[j] = now.cos;
        now = rotated(now, step);
    }

    for (size_t k = 1; k <= drift->count; k++) {
        double *row = drift->cosines + (k - 1) * whole_groups(blocks);
        for (size_t block = 0, phase = k; block < blocks; block++) {
            row[block] = circle[phase];
            phase += 2 * k;
            phase -= phase >= period ? period : 0;
        }
    }
}

/* The coefficients of cosines 1 to count, each of unit length. */
void dexpeak_drift_transform(double *out, const struct drift *drift, const double *x, size_t n)
{
    if (drift->count == 0)
        return;

    size_t blocks = drift->blocks, row = whole_groups(blocks), i = 0;
    double sums[BLOCKS_PER_COSINE * MAX_COSINES + GROUP], scale = sqrt(2 / (double)n);
    for (size_t block = 0; block < row; block++) {
        double sum = 0;
        for (; block < blocks && (i + 1) * blocks <= (block + 1) * n; i++)
            sum += x[i];
        sums[block] = scale * sum;
    }
    for (size_t k = 0; k < drift->count; k++)
        out[k] = drift->kernels->dot(sums, drift->cosines + k * row, row);
}

/* -2 log of the restricted likelihood, but for a constant, if the variances are the best multiple
 * of these. Scales them to that. */
static double deviance_of(double *variance, const struct spectrum *spectrum,
                          const struct fit_kernels *kernels)
{
    struct columns weighted = spectrum->coefficients;
    weighted.numbers = spectrum->weighted;
    double weight[MAX_COSINES + GROUP] = {0}, deviance = 0, product = 1;
    for (size_t k = 0; k < spectrum->count; k++) {
        weight[k] = 1 / sqrt(variance[k]);
        product *= variance[k];
        if (product < 1e-200 || product > 1e200 || k + 1 == spectrum->count) {
            deviance += dexpeak_log(product);
            product = 1;
        }
    }

    size_t length = weighted.length, nuisances = weighted.count;
    memcpy(weighted.numbers, spectrum->coefficients.numbers,
           (nuisances + 1) * length * sizeof(double));
    for (size_t j = 0; j <= nuisances; j++)
        kernels->multiply(weighted.numbers + j * length, weight, length);
    deviance += dexpeak_orthonormalise(&weighted, kernels);

    double *rest = weighted.numbers + nuisances * length;
    for (size_t j = 0; j < weighted.count; j++) {
        const double *column = weighted.numbers + j * length;
        kernels->subtract(rest, kernels->dot(rest, column, length), column, length);
    }

    double freedom = (double)(spectrum->count - nuisances);
    double multiple = kernels->dot(rest, rest, length) / freedom;
    for (size_t k = 0; k < spectrum->count; k++)
        variance[k] *= multiple;
    return deviance + freedom * dexpeak_log(multiple);
}

/* The levels double: LEVELS of them for 1/f, and twice as many for 1/f^2. */
struct background dexpeak_drift_spectrum(size_t k)
{
    if (k == 0)
        return (struct background){0};
    return k <= LEVELS ? (struct background){ldexp(1, (int)k), 1, 0}
                       : (struct background){ldexp(1, (int)k - LEVELS), 2, 0};
}

/* A spectrum, scaled to the window. */
struct trial {
    double variance[MAX_COSINES];
    double deviance, freedom;
};

static void try_drift(struct trial *out, const struct spectrum *spectrum,
                      const struct fit_kernels *kernels, struct background shape)
{
    double cosines = 0;
    for (size_t k = 0; k < spectrum->count; k++) {
        double slow = shape.level * spectrum->fast[0];
        for (int power = 0; power < shape.exponent; power++)
            slow /= (double)k + 1;
        out->variance[k] = spectrum->fast[k] + slow;
        cosines += (slow / out->variance[k]) * (slow / out->variance[k]);
    }
    out->freedom = fmax(cosines / 2, LEAST_FREEDOM);
    out->deviance = deviance_of(out->variance, spectrum, kernels);
}

static void choose_drift(struct drift *drift, const struct spectrum *spectrum,
                         const struct problem *problem)
{
    struct trial chosen = {0}, trial = {0};
    try_drift(&chosen, spectrum, problem->kernels, problem->background);
    chosen.freedom = BACKGROUND_FREEDOM;

    bool drifts = problem->background.level > 0 && isfinite(chosen.deviance);
    double least = chosen.deviance - SIGNIFICANT, slowest = drifts ? chosen.variance[0] : 0;
    for (size_t k = 0; k < SPECTRA; k++) {
        try_drift(&trial, spectrum, problem->kernels, dexpeak_drift_spectrum(k));
        drift->deviance[k] = trial.deviance;
        if (k > 0 && trial.deviance < least && trial.variance[0] > slowest) {
            least = trial.deviance;
            chosen = trial;
            drifts = true;
        }
    }

    drift->count = drifts ? spectrum->count : 0;
    drift->freedom = chosen.freedom;
    for (size_t k = 0; k < drift->count; k++)
        drift->variance[k] = fmax(chosen.variance[k] - spectrum->fast[k], 0);
}

bool dexpeak_drift_estimate(struct drift *out, const struct noise *noise,
                            const struct columns *span)
{
    const struct problem *problem = noise->problem;
    size_t n = problem->n, nuisances = span->count - 1, count = nuisances + SPARE_COSINES;
    if (count > problem->used / BLOCKS_PER_COSINE)
        count = problem->used / BLOCKS_PER_COSINE;
    if (count < nuisances + LEAST_SPARE_COSINES)
        return true;

    size_t length = whole_groups(count), size = span->count * length;
    out->count = count;
    out->blocks = BLOCKS_PER_COSINE * count;
    out->kernels = problem->kernels;
    size_t table = count * whole_groups(out->blocks);
    out->cosines = calloc(table + 2 * size + 4 * out->blocks, sizeof(double));
    if (!out->cosines)
        return false;
    tabulate_cosines(out, out->cosines + table + 2 * size);

    double *numbers = out->cosines + table;
    struct spectrum spectrum = {
        {numbers, nuisances, length, length}, numbers + size, count, out->fast};
    for (size_t j = 0; j < nuisances; j++)
        dexpeak_drift_transform(numbers + j * length, out, span->numbers + (j + 1) * span->room, n);
    dexpeak_orthonormalise(&spectrum.coefficients, problem->kernels);
    dexpeak_drift_transform(numbers + spectrum.coefficients.count * length, out, noise->residual,
                            n);

    for (size_t k = 0; k < count; k++)
        out->fast[k] =
            dexpeak_autoregression_spectrum(&noise->model, M_PI * ((double)k + 1) / (double)n);
    choose_drift(out, &spectrum, problem);
    return true;
}
