#include "support/cases.h"
#include "support/random.h"
#include "support/waveforms.h"

Test(waveform_measure, agrees_with_the_reference_cases)
{
    struct cases c;
    int rows = 0;
    for (cases_open(&c, "waveforms.csv"); cases_next(&c); rows++) {
        dexpeak_waveform *waveform = shaped(cases_text(&c, "shape"));
        dexpeak_waveform_measures m = measured(waveform, NULL);
        EXPECT_CLOSE(m.t_peak, cases_number(&c, "t_peak"), 1e-13);
        EXPECT_CLOSE(m.rise_10_90, cases_number(&c, "rise_10_90"), 1e-13);
        EXPECT_CLOSE(m.half_width, cases_number(&c, "half_width"), 1e-13);
        EXPECT_CLOSE(m.area, cases_number(&c, "area"), 1e-13);
        /* The cases round 4.0001 to a double before they take 4 from it. */
        EXPECT_CLOSE(m.height, cases_number(&c, "height"), m.height < 1e-9 ? 1e-11 : 1e-13);
        dexpeak_waveform_free(waveform);
    }
    cr_expect_eq(rows, 8);
}

static double rise_beside(struct random *random, double decay, int kind)
{
    double near = random_log_uniform(random, 1e-15, 0.1),
           far = random_log_uniform(random, 1e-6, 1e6);
    const double rises[] = {0, decay, nextafter(decay, 0), decay * (1 + near), decay * far};
    return rises[kind % 5];
}

Test(waveform_measure, of_a_double_exponential_is_that_of_the_pair)
{
    dexpeak_waveform *shape = shaped("exp(-t/d) - exp(-t/r)");
    dexpeak_waveform_list *list =
        from_equations("dx/dt = -x/d : 1\ndg/dt = (x - g)/r : 1\nd : second\nr : second", "");
    const dexpeak_waveform *both[] = {shape, dexpeak_waveform_list_at(list, 0)};
    struct random random = {.seed = 2};
    for (int k = 0; k < 400; k++) {
        double d = random_log_uniform(&random, 0.01, 1000), r = rise_beside(&random, d, k);
        dexpeak_waveform_measures m = measured(both[k % 2], (double[]){d, r});
        EXPECT_CLOSE(m.t_peak, dexpeak_measure_of(DEXPEAK_PEAK_TIME, r, d), 3e-13);
        EXPECT_CLOSE(m.rise_10_90, dexpeak_measure_of(DEXPEAK_RISE_10_90, r, d), 3e-13);
        EXPECT_CLOSE(m.rise_20_80, dexpeak_measure_of(DEXPEAK_RISE_20_80, r, d), 3e-13);
        EXPECT_CLOSE(m.half_width, dexpeak_measure_of(DEXPEAK_HALF_WIDTH, r, d), 3e-13);
        EXPECT_CLOSE(m.area, dexpeak_measure_of(DEXPEAK_AREA, r, d), 3e-13);
        if (k % 2 == 0)
            EXPECT_CLOSE(m.height, (d - r) / dexpeak_measure_of(DEXPEAK_AREA, r, d), 3e-13);
    }
    dexpeak_waveform_free(shape);
    dexpeak_waveform_list_free(list);
}

/* The shape of the next test, straight from its formula. */
static double in_arb(const double *p, double t)
{
    arb_ptr e = _arb_vec_init(6), x = e + 5;
    for (int k = 0; k < 5; k++) {
        arb_set_d(e + k, -t);
        arb_set_d(x, p[k]);
        arb_div(e + k, e + k, x, 400);
        arb_exp(e + k, e + k, 400);
    }
    arb_sub(e, e, e + 1, 400);
    arb_sqr(e, e, 400);
    arb_sub(e + 2, e + 2, e + 3, 400);
    arb_mul(e + 2, e + 2, e + 4, 400);
    arb_set_d(x, p[5]);
    arb_addmul(e, e + 2, x, 400);
    double value = dexpeak_ball_middle(e);
    _arb_vec_clear(e, 6);
    return value;
}

Test(waveform_measure, no_point_of_a_grid_beats_the_peak_and_each_agrees_with_arb)
{
    enum { N = 120 };
    dexpeak_waveform *waveform =
        shaped("(exp(-t/a) - exp(-t/b))**2 + (exp(-t/c) - exp(-t/d))*exp(-t/f)*k");
    struct random random = {.seed = 3};
    for (int set = 0; set < 150; set++) {
        double p[6], t[N], g[N];
        for (int k = 0; k < 5; k++)
            p[k] = k % 2 && set % 3 == 0 ? p[k - 1] * (1 + random_log_uniform(&random, 1e-12, 0.1))
                                         : random_log_uniform(&random, 0.01, 1000);
        p[5] = random_uniform(&random, -2, 2);
        for (int k = 0; k < N; k++)
            t[k] = 1e-3 * pow(10, 7.0 * k / N);

        dexpeak_waveform_measures m = measured(waveform, p);
        cr_assert_eq(dexpeak_waveform_sample(g, waveform, p, t, N, NULL), DEXPEAK_OK);
        EXPECT_CLOSE(m.height, in_arb(p, m.t_peak), 1e-12);
        bool agrees = true;
        for (int k = 0; k < N; k++) {
            double want = in_arb(p, t[k]) / m.height;
            agrees &= fabs(want) <= 1 + 1e-12 && fabs(g[k] - want) < 1e-12;
        }
        cr_expect(agrees, "set %d", set);
    }
    dexpeak_waveform_free(waveform);
}

Test(waveform_measure, takes_a_limit_only_if_there_is_one)
{
    dexpeak_waveform *quotient = shaped("(exp(-t/d) - exp(-t/r))/(d - r)");
    EXPECT_CLOSE(measured(quotient, (double[]){5, 5}).height, exp(-1) / 5, 1e-14);
    dexpeak_waveform *power = shaped("(exp(-t/d) - exp(-t/r))^4");
    EXPECT_CLOSE(measured(power, (double[]){3, 3}).area, 24 * 3 * exp(4) / 1024, 1e-14);

    dexpeak_waveform_measures m;
    dexpeak_waveform *mixed = shaped("a*exp(-t/2) + b*exp(-t/9)"), *pole = shaped("exp(-t)/a");
    cr_expect_eq(dexpeak_waveform_measure(&m, mixed, (double[]){0, 0}, NULL), DEXPEAK_INVALID);
    cr_expect_eq(dexpeak_waveform_measure(&m, pole, (double[]){0}, NULL), DEXPEAK_INVALID);
    dexpeak_waveform *all[] = {quotient, power, mixed, pole};
    for (int k = 0; k < 4; k++)
        dexpeak_waveform_free(all[k]);
}

Test(waveform_shape, may_be_spelled_in_many_ways)
{
    const char *const alphas[] = {
        "t/2*exp(1 - t/2)",      "g(t) = t/(2*ms)*e^(1 - t/2)", "t*e/2/exp(t/2)",
        "t*e/2*sqrt(exp(-t))",   "t*e/2*exp(-t/4)**2",          "t*e/2*(cosh(t/2) - sinh(t/2))",
        "t*e/2*2^(-t/2/log(2))", "t*e/2*exp(-500*Hz*t)",        "t*e/2*(1 + expm1(-t/2))"};
    for (size_t k = 0; k < sizeof alphas / sizeof *alphas; k++) {
        dexpeak_waveform *waveform = shaped(alphas[k]);
        EXPECT_CLOSE(measured(waveform, NULL).t_peak, 2, 1e-14);
        EXPECT_CLOSE(measured(waveform, NULL).height, 1, 1e-14);
        cr_expect(dexpeak_waveform_state(waveform, 1) && !dexpeak_waveform_state(waveform, 2));
        dexpeak_waveform_free(waveform);
    }
}

Test(waveform_shape, tells_time_constants_and_rates_from_weights)
{
    dexpeak_waveform *waveform = shaped("w*(1 - exp(-k*t))^15*exp(-t/tau)");
    const char *const units[] = {"", "1/ms", "ms"};
    for (size_t k = 0; k < 3; k++) {
        cr_expect_str_eq(dexpeak_waveform_parameter_at(waveform, k)->unit, units[k]);
        cr_expect_eq(dexpeak_waveform_parameter_at(waveform, k)->is_scale, k > 0);
    }
    EXPECT_CLOSE(measured(waveform, (double[]){1, 2, 5}).t_peak, log(151) / 2, 1e-13);
    dexpeak_waveform_free(waveform);
}

Test(waveform_shape, is_refused_with_the_term_at_fault)
{
    const char *const cases[][2] = {{"exp(-t) + exp(-t^2)", "exp(-t^2) is not"},
                                    {"exp(-t)/(1 + t)", "/(1 + t) is not"},
                                    {"t^1.5*exp(-t)", "t^1.5 is not"},
                                    {"exp(-t)/t", "exp(-t)/t is not"},
                                    {"cos(t)*exp(-t)", "complex rates"},
                                    {"(1 - exp(-t))^16*exp(-t)", "limit of 16"},
                                    {"(exp(-t/a) + exp(-t/b) + t)^100000", "limit of 16"},
                                    {"exp(-t) - exp(-t)", "0 at all times"},
                                    {"exp(-t)*rand()", "random"},
                                    {"a(1 - exp(-t))*exp(-t)", "a is not a function"},
                                    {"(1 - exp(-t))^2*exp(-t/1e300)", "too extreme"},
                                    {"2 t", "a product needs *"},
                                    {"exp(t/4) - exp(-t)", "exp(0.25*t)"},
                                    {"1 - exp(-t)", "does not return to 0"},
                                    {"exp(-t/tau)", "tau has no value"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        dexpeak_waveform *waveform;
        dexpeak_waveform_measures m;
        dexpeak_error error = {0};
        cr_expect(dexpeak_waveform_from_shape(&waveform, cases[k][0], &error) ||
                  dexpeak_waveform_measure(&m, waveform, NULL, &error));
        cr_expect(strstr(error.message, cases[k][1]), "%s: %s", cases[k][0], error.message);
        dexpeak_waveform_free(waveform);
    }
}
