/* The autoregression against its known covariances. */
#include "fit/noise.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { N = 200 };

/* x[i] = FIRST x[i - 1] + SECOND x[i - 2] + an innovation, scaled to unit variance. */
#define FIRST 1.2
#define SECOND (-0.5)

static void begin(struct autoregression *model, double covariance[N])
{
    covariance[0] = 1;
    covariance[1] = FIRST / (1 - SECOND);
    for (size_t lag = 2; lag < N; lag++)
        covariance[lag] = FIRST * covariance[lag - 1] + SECOND * covariance[lag - 2];

    dexpeak_autoregression_solve(model, covariance, MAX_ORDER);
    dexpeak_autoregression_choose(model, 1000);
    cr_assert_eq(model->order, 2);
}

Test(autoregression, multiplies_by_the_covariance_matrix)
{
    struct autoregression model;
    double covariance[N], x[N], product[N], whitened[N];
    begin(&model, covariance);

    struct random random = {1, 0};
    for (size_t i = 0; i < N; i++)
        x[i] = random_uniform(&random, -1, 1);
    dexpeak_autoregression_colour(product, whitened, &model, x, N);

    for (int i = 0; i < N; i++) {
        double sum = 0;
        for (int j = 0; j < N; j++)
            sum += covariance[abs(i - j)] * x[j];
        cr_assert_float_eq(product[i], sum, 1e-12);
    }
}

/* An autoregression has the covariances that it was solved from, up to its order. */
Test(autoregression, multiplies_at_every_order_and_length)
{
    struct random random = {2, 0};
    for (size_t order = 0; order <= MAX_ORDER; order++) {
        double covariance[N], x[N], product[N], whitened[N];
        for (size_t lag = 0; lag <= order; lag++)
            covariance[lag] = 1 / (1 + (double)lag);
        struct autoregression model;
        dexpeak_autoregression_solve(&model, covariance, order);
        cr_assert_eq(model.order, order);
        for (size_t lag = order + 1; lag < N; lag++) {
            covariance[lag] = 0;
            for (size_t k = 1; k <= order; k++)
                covariance[lag] += model.predictor[order][k - 1] * covariance[lag - k];
        }

        for (int n = 1; n <= N; n += 1 + n / 3) {
            for (int i = 0; i < n; i++)
                x[i] = random_uniform(&random, -1, 1);
            dexpeak_autoregression_colour(product, whitened, &model, x, (size_t)n);
            for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++)
                    product[i] -= covariance[abs(i - j)] * x[j];
                cr_assert_float_eq(product[i], 0, 1e-12, "order %zu, n %d", order, n);
            }
        }
    }
}

Test(autoregression, has_the_spectrum_of_its_covariances)
{
    struct autoregression model;
    double covariance[N];
    begin(&model, covariance);

    for (int tenths = 0; tenths <= 10; tenths++) {
        double sum = covariance[0];
        for (int lag = 1; lag < N; lag++)
            sum += 2 * covariance[lag] * cos(0.1 * tenths * lag);
        cr_assert_float_eq(dexpeak_autoregression_spectrum(&model, 0.1 * tenths), sum, 1e-12);
    }
}

/* Either coefficient's estimate has the variance (1 - SECOND^2)/n, and their covariance is
 * -FIRST (1 + SECOND)/n. */
Test(autoregression, knows_the_variance_of_its_coefficients)
{
    struct autoregression model;
    double covariance[N];
    begin(&model, covariance);
    cr_assert_float_eq(dexpeak_autoregression_doubt(&model, (double[]){2, 3}),
                       (4 + 9) * (1 - SECOND * SECOND) - 12 * FIRST * (1 + SECOND), 1e-12);
}
