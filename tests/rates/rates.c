#include "support/rates.h"

#include "base/ball.h"
#include "base/builder.h"

#include <math.h>
#include <string.h>

TestSuite(rates, .fini = flint_cleanup);

static bool has_note(const dexpeak_rates *rates, const char *words)
{
    for (size_t k = 0; dexpeak_rates_note(rates, k); k++)
        if (strstr(dexpeak_rates_note(rates, k), words))
            return true;
    return false;
}

/* Each is 0.28 (v + 23)/(exp((v + 23)/5) - 1), whose series at -23 is 1.4 - 0.14 (v + 23). */
Test(rates, however_the_singularity_is_spelled)
{
    static const char *const spellings[] = {
        "0.28*(v + 23)/(exp((v + 23)/5) - 1)",
        "-0.28*(v + 23)/(1 - exp(0.2*v + 4.6))",
        "(0.28*v + 6.44)/expm1((v + 23)/5)",
        "0.28/(exp(-(-23 - v)/5) - 1)*(23 + v)",
        "(v + 23)*(25*e**((v + 23)/5)/7 - 25/7)**-1",
        "0.28*v/(exp((v + 23)/5) - 1) + 6.44/(exp((v + 23)/5) - 1)",
        "0.28*(v + 23)*exp(-4.6)/(exp(v/5) - exp(-4.6))",
        "0.28*(v + 23)/(exp(v/5)*exp(4.6) - 1)",
        "0.28*(v + 23)/(1/exp(-(v + 23)/5) - 1)",
        "0.28*(v**2 + 23*v)/(exp((v + 23)/5) - 1)/v",
        "0.28/((exp((v + 23)/5) - 1)/(v + 23))",
        "0.28*sqrt((v + 23)**2/(exp((v + 23)/5) - 1)**2)",
        "0.28*pi*(v + 23)/(pi*exp((v + 23)/5) - pi)",
        "bottom*top : 1\ntop = 0.28*x*5 : 1\nx = (v + 23)/5 : 1\nbottom = 1/(exp(x) - 1)",
        "1.4*log(2)*((v + 23)/5/log(2))/(2**((v + 23)/5/log(2)) - 1)",
        "0.28*(v + 23)*exp(v/10)/(exp(0.3*v + 4.6) - exp(v/10))",
        "1.4*f(v + 23, 0.2) : 1\nf(x : 1, k : 1) = k*x/(exp(k*x) - 1)",
        "0.28*trap(v + 23, 5) : 1\ntrap(a : 1, b : 1) = a/(exp(a/b) - 1)"};
    for (size_t k = 0; k < sizeof spellings / sizeof *spellings; k++) {
        dexpeak_rates *rates = curve_of(spellings[k]);
        cr_expect_float_eq(first_at(rates, -23), 1.4, 4e-15, "%s", spellings[k]);
        cr_expect_float_eq(first_at(rates, -23 + 0x1p-30), 1.4 - 0.14 * 0x1p-30, 4e-15, "%s",
                           spellings[k]);
        cr_expect_float_eq(first_at(rates, 7), 0.28 * 30 / expm1(6), 1e-16, "%s", spellings[k]);
        cr_expect(has_note(rates, "rewritten"), "%s", spellings[k]);
        dexpeak_rates_free(rates);
    }
}

Test(rates, a_true_pole_is_reported_and_left)
{
    dexpeak_rates *rates = curve_of("0.1*(v + 35)/(1 - exp(-(v + 35.000000000000001)/10))");
    cr_expect(has_note(rates, "true pole") && !has_note(rates, "rewritten"));
    dexpeak_rates_free(rates);
    rates = curve_of("0.1*(v + 53)/(1 - exp(-(v + 35)/10))");
    cr_expect(has_note(rates, "pole at v = -35: its numerator vanishes at v = -53"));
    cr_expect(isinf(first_at(rates, -35)));
    dexpeak_rates_free(rates);
}

Test(rates, repair_never_spoils_a_value)
{
    const double x = 0x1p-20, near = 0.3125;
    const struct {
        const char *expression;
        double v, want;
    } cases[] = {{"(v + 65)**3/expm1((v + 65)**3)", x - 65, 1},
                 {"(v + 65)**2/(1 - exp(-(v + 65)**2))", -65, 1},
                 {"(v + 65 + (v + 65)**8)/(exp(v + 65) - 1)", near - 65,
                  (near + pow(near, 8)) / expm1(near)},
                 {"v/(exp(v/128) - exp(-v))", 720, 720 / exp(720.0 / 128)}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dexpeak_rates *rates = curve_of(cases[k].expression);
        cr_expect_float_eq(first_at(rates, cases[k].v), cases[k].want, 2e-15, "%s",
                           cases[k].expression);
        dexpeak_rates_free(rates);
    }
}

Test(rates, notes_on_poles_are_true)
{
    static const char *const cases[][2] = {{"v/(exp(v**2) - 1)", "removable"},
                                           {"int(v < -50)/(exp(v + 35) - 1)", "true pole"},
                                           {"int(v < -35)/(exp(v + 35) - 1) + 1", "0/0"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dexpeak_rates *rates = curve_of(cases[k][0]);
        cr_expect_not(has_note(rates, cases[k][1]), "%s", cases[k][0]);
        dexpeak_rates_free(rates);
    }
}

Test(rates, functions_and_limits)
{
    const struct {
        const char *expression;
        double v, want;
    } cases[] = {
        {"1/(1 + exp((v - 100)/-0.05))", -80, 0},
        {"3*exp(v)/(1 + 2*exp(v))", 1e4, 1.5},
        {"(exp(v) - 1)/(exp(v) + 1)", 1e4, 1},
        {"exp(v)", -744, exp(-744)},
        {"-v**2 + 2**-1 + 2**3**2", 3, 503.5},
        {"v // 2 + v % 2", -3, -1},
        {"int(v <= 0.5) + 2*int(v > 0 and not v == 1 or False) + 4*(v != 2)", 0.5, 7},
        {"clip(v, 0, 1) + abs(v) + sign(v) + floor(v) + ceil(v) + int(v)", -1.5, -3.5},
        {"arcsin(sin(v)) + arccos(cos(v)) + arctan(tan(v)) + log10(100) + log(e)", 0.5, 4.5},
        {"cosh(v)**2 - sinh(v)**2 + tanh(0) + log1p(expm1(v))", 0.5, 1.5},
        {"vtrap(v, 10) + exprel(v)*exprelr(v)", -25, 28.2356372458463},
        {"gas_constant*zero_celsius/faraday_constant/mV", 0, 8314.4598 * 273.15 / 96485.33289},
        {"(3*uS*2*mV)/nA + 10*ms*Hz + uF/cm2*um**2/pF", 0, 6.02}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dexpeak_rates *rates = curve_of(cases[k].expression);
        cr_expect_float_eq(first_at(rates, cases[k].v), cases[k].want, 2e-15 * fabs(cases[k].want),
                           "%s", cases[k].expression);
        dexpeak_rates_free(rates);
    }
}

static dexpeak_status status_of(const char *text, dexpeak_error *error)
{
    dexpeak_equations *equations;
    dexpeak_rates *rates = NULL;
    dexpeak_status status = dexpeak_equations_new(&equations, text, error);
    status = status ? status : dexpeak_rates_new(&rates, equations, NULL, 0, error);
    dexpeak_rates_free(rates), dexpeak_equations_free(equations);
    return status;
}

Test(rates, errors_point_at_the_place)
{
    static const struct {
        const char *text, *words;
        size_t line, column;
    } cases[] = {{"a = 1 +\n  exp(v) : 1", "exp is in mV", 2, 3},
                 {"a = v/ms : Hz", "a is in mV/ms, but must be in 1/ms", 1, 12},
                 {"a = v + 35 : volt", "left side of '+'", 1, 7},
                 {"a = (v/mV : 1", "')'", 1, 11},
                 {"a = v^2 : 1", "**", 1, 6},
                 {"a = 1\nb = 2 : 1", "a has no unit", 1, 1},
                 {"a = 1 : furlong", "not a unit", 1, 9},
                 {"a = 2*b : 1", "b is not defined", 1, 7},
                 {"b : 1\na = 2*b : 1", "b is not defined", 2, 7},
                 {"a = b : 1\nb = c : 1\nc = a : 1", "cycle", 3, 5},
                 {"a = 1 : 1\na = 2 : 1", "repeated", 2, 1},
                 {"a = v/mV : integer", "a float", 1, 12},
                 {"a = v/mV and True : boolean", "must be boolean", 1, 10},
                 {"a = f(v) : 1\nf(x : second) = x/ms : 1", "argument 1 of f", 1, 5},
                 {"a = exp(1, 2) : 1", "takes 1 argument", 1, 5},
                 {"a = v**(v/mV) : 1", "fixed power", 1, 6}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dexpeak_error error;
        cr_assert_eq(status_of(cases[k].text, &error), DEXPEAK_INVALID, "%s", cases[k].text);
        cr_expect(strstr(error.message, cases[k].words) && error.line == cases[k].line &&
                      error.column == cases[k].column,
                  "%zu:%zu: %s", error.line, error.column, error.message);
    }
}

Test(rates, sharing_does_not_blow_up_and_limits_refuse)
{
    struct text chain = {0}, calls = {0}, nested = {0};
    dexpeak_text_add(&chain, "y = a5000 : 1\na0 = exp(v/mV) : 1\n");
    dexpeak_text_add(&calls, "y = f40(v/mV) : 1\nf0(x : 1) = sin(x) : 1\n");
    dexpeak_text_add(&nested, "y = ");
    for (int k = 1; k <= 5000; k++) {
        dexpeak_text_add(&chain, "a%d = (a%d + a%d)/2 : 1\n", k, k - 1, k - 1);
        dexpeak_text_add(&nested, "(");
        if (k <= 40)
            dexpeak_text_add(&calls, "f%d(x : 1) = f%d(f%d(x)) : 1\n", k, k - 1, k - 1);
    }
    dexpeak_text_add(&nested, " : 1");
    dexpeak_equations *equations = equations_of(chain.bytes);
    dexpeak_rates *rates;
    char *code;
    cr_assert_eq(dexpeak_rates_new(&rates, equations, (const char *[]){"y"}, 1, NULL), DEXPEAK_OK);
    cr_expect_float_eq(first_at(rates, 1), M_E, 1e-15);
    cr_assert_eq(dexpeak_rates_export(&code, rates, DEXPEAK_AS_C, "x_", NULL), DEXPEAK_OK);
    cr_expect_lt(strlen(code), 3 * chain.size);
    cr_expect_eq(status_of(calls.bytes, NULL), DEXPEAK_TOO_LARGE);
    cr_expect_eq(status_of(nested.bytes, NULL), DEXPEAK_TOO_LARGE);
    dexpeak_free(code), dexpeak_free(chain.bytes), dexpeak_free(calls.bytes),
        dexpeak_free(nested.bytes);
    dexpeak_rates_free(rates), dexpeak_equations_free(equations);
}

static void weighted_sum(double *out, const double *const arguments[], size_t n, void *weight)
{
    for (size_t k = 0; k < n; k++)
        out[k] = arguments[0][k] + *(double *)weight * arguments[1][k];
}

Test(rates, a_callback_has_units_and_its_own_data)
{
    double weight = 100;
    dexpeak_equations *equations = equations_of("y = shifted(v, 2)/volt : 1");
    cr_assert_eq(dexpeak_equations_function(equations, "shifted(u : volt, n : integer) : volt",
                                            weighted_sum, &weight, NULL),
                 DEXPEAK_OK);
    dexpeak_rates *rates = compiled(equations);
    cr_expect_eq(first_at(rates, 50), 0.25);
    dexpeak_rates_free(rates);
}

Test(rates, random_numbers_are_seeded_and_distinct)
{
    enum { N = 20000 };
    static double v[N], y[2][N], again[N];
    dexpeak_rates *rates = compiled(equations_of("a = rand() - rand() : 1\nb = randn() : 1"));
    dexpeak_rates_evaluate((double *[]){y[0], y[1]}, rates, v, N, 3, 0, NULL);
    dexpeak_rates_evaluate((double *[]){NULL, again}, rates, v, N - 7, 3, 7, NULL);
    cr_expect_arr_eq(again, y[1] + 7, (N - 7) * sizeof(double));
    double squares[2] = {0};
    for (int k = 0; k < 2 * N; k++)
        squares[k / N] += y[k / N][k % N] * y[k / N][k % N] / N;
    cr_expect_float_eq(squares[0], 1.0 / 6, 0.005);
    cr_expect_float_eq(squares[1], 1, 0.04);
    dexpeak_rates_free(rates);
}
