/* The five Wang-Buzsaki curves: nanoseconds per voltage by libm, by vector code and by table. */
#include "bench/clock.h"
#include "support/random.h"

#include <dexpeak/dexpeak.h>

enum { CURVES = 5, VALUES = 1000, PASSES = 1000 };

static double v[VALUES], y[CURVES][VALUES];
static double *const out[CURVES] = {y[0], y[1], y[2], y[3], y[4]};
static dexpeak_rates *rates;
static dexpeak_lut *lut;

/* As a careful modeller would write them: each exponential once, and no guard against 0/0. */
static void by_libm(void)
{
    volatile double(*to)[VALUES] = y;
    for (int k = 0; k < PASSES * VALUES; k++) {
        double x = v[k % VALUES];
        double alpha_m = 0.1 * (x + 35) / (1 - exp(-0.1 * (x + 35))),
               beta_m = 4 * exp(-(x + 60) / 18);
        double alpha_h = 0.07 * exp(-0.05 * (x + 58)), beta_h = 1 / (exp(-0.1 * (x + 28)) + 1);
        double alpha_n = -0.01 * (x + 34) / (exp(-0.1 * (x + 34)) - 1),
               beta_n = 0.125 * exp(-0.0125 * (x + 44));
        double htau = 1 / (alpha_h + beta_h), ntau = 1 / (alpha_n + beta_n);
        to[0][k % VALUES] = alpha_m / (alpha_m + beta_m);
        to[1][k % VALUES] = alpha_h * htau, to[2][k % VALUES] = htau;
        to[3][k % VALUES] = alpha_n * ntau, to[4][k % VALUES] = ntau;
    }
}

static void by_vector(void)
{
    for (int pass = 0; pass < PASSES; pass++)
        dexpeak_rates_evaluate(out, rates, v, VALUES, 0, 0, NULL);
}

static void by_table(void)
{
    for (int pass = 0; pass < PASSES; pass++)
        dexpeak_lut_lookup(out, NULL, lut, v, VALUES, DEXPEAK_OUTSIDE_CLAMP, NULL);
}

int main(int argc, char **argv)
{
    static const char *const names[CURVES] = {"minf", "hinf", "htau", "ninf", "ntau"};
    dexpeak_equations *equations;
    if (argc != 2 || dexpeak_equations_new(&equations, argv[1], NULL) ||
        dexpeak_rates_new(&rates, equations, names, CURVES, NULL))
        return 1;
    struct random random = {.seed = 1};
    for (int k = 0; k < VALUES; k++)
        v[k] = random_uniform(&random, -100, 50);
    print_time("libm", by_libm, PASSES * VALUES);
    print_time("vector", by_vector, PASSES * VALUES);
    for (int order = 1; order <= 3; order += 2) {
        if (dexpeak_lut_new(&lut, rates, (dexpeak_interval){-100, 50}, 1, order, NULL))
            return 1;
        print_time(order == 1 ? "linear" : "cubic", by_table, PASSES * VALUES);
        dexpeak_lut_free(lut);
    }
    dexpeak_rates_free(rates), dexpeak_equations_free(equations);
    return 0;
}
