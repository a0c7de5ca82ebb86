/* Autoregressive noise: its estimate by Yule and Walker's equations, and its covariance matrix. */
#include "fit/noise.h"
#include "fit/rotation.h"
#include "numeric/elementary.h"

/* Levinson and Durbin's recursion. */
void dexpeak_autoregression_solve(struct autoregression *out, const double *covariance,
                                  size_t order)
{
    out->order = 0;
    out->innovation[0] = covariance[0];
    for (size_t m = 1; m <= order; m++) {
        const double *shorter = out->predictor[m - 1];
        double unexplained = covariance[m];
        for (size_t k = 0; k + 1 < m; k++)
            unexplained -= shorter[k] * covariance[m - 1 - k];

        double reflection = unexplained / out->innovation[m - 1];
        if (!(fabs(reflection) < 1))
            return;

        for (size_t k = 0; k + 1 < m; k++)
            out->predictor[m][k] = shorter[k] - reflection * shorter[m - 2 - k];
        out->predictor[m][m - 1] = reflection;
        out->innovation[m] = out->innovation[m - 1] * (1 - reflection * reflection);
        out->order = m;
    }
}

void dexpeak_autoregression_choose(struct autoregression *model, double n)
{
    size_t best = 0;
    double least = 0;
    for (size_t m = 1; m <= model->order; m++) {
        double cost = n * dexpeak_log(model->innovation[m] / model->innovation[0]) + 2 * (double)m;
        if (cost < least) {
            least = cost;
            best = m;
        }
    }
    model->order = best;
}

/* The full predictor as a recursion, forwards or backwards. An output's effect on a block is that
 * of the inputs which its terms in the predictor amount to. */
static void unroll(struct recursion *out, const struct autoregression *model, bool forwards)
{
    const double *predictor = model->predictor[model->order];
    size_t order = (model->order + 3) / 4 * 4;
    out->order = order;
    out->direction = forwards ? 1 : -1;
    out->history = forwards ? -(ptrdiff_t)order : STRIDE - 1 + (ptrdiff_t)order;

    double response[STRIDE] = {1}, effect[STRIDE] = {0};
    for (size_t j = 1; j < STRIDE; j++)
        for (size_t lag = 1; lag <= j && lag <= model->order; lag++)
            response[j] += predictor[lag - 1] * response[j - lag];

    size_t flip = forwards ? 0 : STRIDE - 1;
    for (size_t k = 0; k < STRIDE; k++)
        for (size_t j = 0; j < STRIDE; j++)
            out->rows[k ^ flip][j ^ flip] = j >= k ? response[j - k] : 0;
    for (size_t lag = order; lag > 0; lag--) {
        double term = lag <= model->order ? predictor[lag - 1] : 0;
        for (size_t j = STRIDE; j-- > 0;) {
            effect[j] = (j > 0 ? effect[j - 1] : 0) + term * response[j];
            out->rows[STRIDE + order - lag][j ^ flip] = effect[j];
        }
    }
}

/* Samples from one up to another of A'^-1 x, from the last down. */
static void run_back(double *out, const struct autoregression *model, const double *x, size_t n,
                     size_t from, size_t to)
{
    size_t order = model->order;
    for (size_t i = to; i-- > from;) {
        double sum = x[i];
        for (size_t lag = n - 1 - i < order ? n - 1 - i : order; lag > 0; lag--)
            sum += model->predictor[i + lag < order ? i + lag : order][lag - 1] * out[i + lag];
        out[i] = sum;
    }
}

/* Likewise of A^-1 x, from the first up. */
static void run_forth(double *out, const struct autoregression *model, const double *x, size_t from,
                      size_t to)
{
    for (size_t i = from; i < to; i++) {
        size_t known = i < model->order ? i : model->order;
        double sum = x[i];
        for (size_t lag = known; lag > 0; lag--)
            sum += model->predictor[known][lag - 1] * out[i - lag];
        out[i] = sum;
    }
}

/* If A turns samples into their innovations, whose variances are D, then the covariance matrix is
 * A^-1 D A'^-1. Sample i has only i samples before it, so the first rows of A are shorter. Between
 * the ends the recursions run in blocks. */
void dexpeak_autoregression_colour(double *out, double *whitened,
                                   const struct autoregression *model, const double *x, size_t n)
{
    const struct fit_kernels *kernels = VARIANT_OF(&dexpeak_fit_kernels, dexpeak_variant_chosen());
    struct recursion recursion;
    unroll(&recursion, model, false);
    size_t order = model->order, edge = recursion.order < n / 2 ? recursion.order : n / 2;
    size_t blocks = (n - 2 * edge) / STRIDE, end = edge + blocks * STRIDE;

    run_back(whitened, model, x, n, end, n);
    if (blocks > 0)
        kernels->recur(whitened + end - STRIDE, x + end - STRIDE, &recursion, blocks);
    run_back(whitened, model, x, n, 0, edge);

    for (size_t i = 0; i < edge; i++)
        whitened[i] *= model->innovation[i < order ? i : order];
    kernels->scale(whitened + edge, model->innovation[order], blocks * STRIDE);
    for (size_t i = end; i < n; i++)
        whitened[i] *= model->innovation[i < order ? i : order];

    unroll(&recursion, model, true);
    run_forth(out, model, whitened, 0, edge);
    kernels->recur(out + edge, whitened + edge, &recursion, blocks);
    run_forth(out, model, whitened, end, n);
}

/* The predictor's covariance is the innovation's variance over n, times the inverse of the samples'
 * covariance matrix, which is A' D^-1 A. */
double dexpeak_autoregression_doubt(const struct autoregression *model, const double *gradient)
{
    double sum = 0;
    for (size_t m = 0; m < model->order; m++) {
        double part = gradient[m];
        for (size_t lag = 1; lag <= m; lag++)
            part -= model->predictor[m][lag - 1] * gradient[m - lag];
        sum += part * part / model->innovation[m];
    }
    return sum * model->innovation[model->order];
}

double dexpeak_autoregression_spectrum(const struct autoregression *model, double frequency)
{
    struct rotation step = rotation_by(frequency), now = step, response = {1, 0};
    for (size_t lag = 0; lag < model->order; lag++) {
        response.cos -= model->predictor[model->order][lag] * now.cos;
        response.sin -= model->predictor[model->order][lag] * now.sin;
        now = rotated(now, step);
    }
    return model->innovation[model->order] /
           (response.cos * response.cos + response.sin * response.sin);
}
