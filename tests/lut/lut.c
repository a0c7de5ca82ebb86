#include "lut/lut.h"
#include "support/rates.h"

#include <math.h>

TestSuite(lut, .fini = flint_cleanup);

static const dexpeak_interval range = {-10, 10};

static double sigmoid(double v)
{
    return 1 / (1 + exp(-3 * v));
}

static double trap(double v)
{
    return v == 1 ? 1 : (v - 1) / expm1(v - 1);
}

static double corner(double v)
{
    return fabs(v - 0.3) + fmin(v, 2);
}

static double jump(double v)
{
    return (v > 1.5) + floor(v / 4);
}

static double line(double v)
{
    return 0.1 * v + 7;
}

static double sampled_error(const dexpeak_lut *lut, double (*reference)(double))
{
    enum { N = 60001 };
    static double v[N], y[N];
    for (int k = 0; k < N; k++)
        v[k] = range.lo + (range.hi - range.lo) * k / (N - 1);
    double worst = 0;
    for (enum variant variant = PORTABLE; variant <= dexpeak_variant_best(); variant++) {
        VARIANT_OF(dexpeak_lookup_kernel, variant)((double *[]){y}, lut->curves, 1, v, N);
        for (int k = 0; k < N; k++)
            worst = fabs(y[k] - reference(v[k])) <= worst ? worst : fabs(y[k] - reference(v[k]));
    }
    return worst;
}

Test(lut, bounds_hold_and_are_tight)
{
    static const struct {
        const char *expression;
        double (*reference)(double), slack;
    } cases[] = {{"1/(1 + exp(-3*v))", sigmoid, 1.04},
                 {"(v - 1)/(exp(v - 1) - 1)", trap, 1.04},
                 {"sin(v)", sin, 1.04},
                 {"abs(v - 0.3) + clip(v, -99, 2)", corner, 1.1},
                 {"int(v > 1.5) + floor(v/4)", jump, 1.1},
                 {"0.1*v + 7", line, 20}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dexpeak_rates *rates = curve_of(cases[k].expression);
        for (int round = 0; round < 6; round++) {
            dexpeak_lut *lut;
            cr_assert_eq(dexpeak_lut_new(&lut, rates, range, (double[]){7, 1, 0.07}[round / 2],
                                         round % 2 ? 3 : 1, NULL),
                         DEXPEAK_OK);
            double error = sampled_error(lut, cases[k].reference),
                   bound = dexpeak_lut_error_bound(lut, 0);
            cr_expect(error <= bound && bound <= cases[k].slack * error + 1e-13,
                      "%s, round %d: %g against %g", cases[k].expression, round, error, bound);
            dexpeak_lut_free(lut);
        }
        dexpeak_rates_free(rates);
    }
}

static double bound_of(const char *expression)
{
    dexpeak_rates *rates = curve_of(expression);
    dexpeak_lut *lut;
    double bound =
        dexpeak_lut_new(&lut, rates, range, 1, 1, NULL) ? NAN : dexpeak_lut_error_bound(lut, 0);
    dexpeak_lut_free(lut), dexpeak_rates_free(rates);
    return bound;
}

Test(lut, what_the_points_do_not_show)
{
    cr_expect(isinf(bound_of("1/(v - 0.123)")));
    cr_expect_geq(bound_of("exp(-1e8*(v - 0.123)**2)"), 1);
    cr_expect_geq(bound_of("int(v == 0.375)"), 1);
    cr_expect(isnan(bound_of("1/v")) && isnan(bound_of("v + rand()")));
}

Test(lut, a_tolerance_picks_the_step)
{
    dexpeak_rates *smooth = curve_of("1/(1 + exp(-3*v))"), *rough = curve_of("int(v > 0.1)");
    dexpeak_lut *lut;
    for (int round = 0; round < 4; round++) {
        double tolerance = round / 2 ? 1e-7 : 0.05;
        cr_assert_eq(
            dexpeak_lut_new_within(&lut, smooth, range, tolerance, round % 2 ? 3 : 1, NULL),
            DEXPEAK_OK);
        double error = sampled_error(lut, sigmoid);
        cr_expect(error <= tolerance && error > tolerance / (round / 2 ? 1.5 : 16), "%g", error);
        dexpeak_lut_free(lut);
    }
    cr_expect_eq(dexpeak_lut_new_within(&lut, rough, range, 1e-3, 1, NULL), DEXPEAK_UNDECIDED);
    cr_expect_eq(dexpeak_lut_new(&lut, smooth, range, 1e-9, 1, NULL), DEXPEAK_TOO_LARGE);
    dexpeak_rates_free(smooth), dexpeak_rates_free(rough);
}

Test(lut, outside_the_range)
{
    dexpeak_rates *rates = curve_of("v**2");
    dexpeak_lut *lut;
    cr_assert_eq(dexpeak_lut_new(&lut, rates, range, 1, 1, NULL), DEXPEAK_OK);
    const double v[] = {10, -INFINITY, 12, NAN, 0.5};
    double y[5];
    uint64_t count = 0;
    cr_expect_eq(
        dexpeak_lut_lookup((double *[]){y}, &count, lut, v, 5, DEXPEAK_OUTSIDE_CLAMP, NULL),
        DEXPEAK_OK);
    cr_expect(y[0] == 100 && y[1] == 100 && y[2] == 100 && isnan(y[3]) && y[4] == 0.5 &&
              count == 2);
    cr_expect_eq(
        dexpeak_lut_lookup((double *[]){y}, &count, lut, v, 5, DEXPEAK_OUTSIDE_EXACT, NULL),
        DEXPEAK_OK);
    cr_expect(y[2] == 144 && y[4] == 0.5 && count == 4);
    cr_expect_eq(dexpeak_lut_lookup((double *[]){y}, NULL, lut, v, 5, DEXPEAK_OUTSIDE_ERROR, NULL),
                 DEXPEAK_INVALID);
    cr_expect(isnan(y[2]) && y[0] == 100);

    dexpeak_equations *equations = equations_of("y = square(v/mV)*2 : 1");
    cr_assert_eq(dexpeak_equations_table(equations, "square", lut, 0, NULL), DEXPEAK_OK);
    dexpeak_rates *outer = compiled(equations);
    cr_expect_eq(first_at(outer, 1.5), 5);
    dexpeak_rates_free(outer), dexpeak_lut_free(lut), dexpeak_rates_free(rates);
}
