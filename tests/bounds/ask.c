#include "base/ball.h"

#include <criterion/criterion.h>
#include <dexpeak/dexpeak.h>

TestSuite(ask, .fini = flint_cleanup);

static dexpeak_bounds *answered(const char *result, const char *where)
{
    static const double rows[][3] = {{DEXPEAK_G_E, 1, 1},       {DEXPEAK_TAU_ER, 0.5, 0.5},
                                     {DEXPEAK_TAU_ED, 5, 5},    {DEXPEAK_P, 1, 4},
                                     {DEXPEAK_TAU_IR, 1, 1},    {DEXPEAK_TAU_ID, 10, 10},
                                     {DEXPEAK_DELTA_I, 0.5, 3}, {DEXPEAK_TAU_M, 10, 20}};
    dexpeak_ranges *ranges = dexpeak_ranges_new();
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++)
        dexpeak_ranges_set(ranges, (dexpeak_parameter)rows[k][0], rows[k][1], rows[k][2], NULL);
    dexpeak_bounds *bounds;
    cr_assert_eq(dexpeak_bounds_ask(&bounds, ranges, 0.01, result, where, NULL), DEXPEAK_OK);
    dexpeak_ranges_free(ranges);

    while (dexpeak_bounds_work(bounds, 0.01))
        cr_assert_lt(dexpeak_bounds_boxes(bounds), 2000);
    cr_expect_eq(dexpeak_bounds_open(bounds), 0);
    return bounds;
}

static dexpeak_pair pair_of(const double *x)
{
    return (dexpeak_pair){{x[0], x[1], x[2], x[3]}, {x[4], x[5], x[6], x[7]}};
}

Test(ask, a_result_comes_by_its_name_with_a_set_that_attains_it)
{
    dexpeak_bounds *bounds = answered("psp_peak", NULL);
    dexpeak_interval x;
    double at[DEXPEAK_PARAMETER_COUNT];
    cr_assert(dexpeak_bounds_result(&x, at, DEXPEAK_PARAMETER_COUNT, bounds, "psp_peak", true));
    cr_expect(at[DEXPEAK_C_M] == 100 && at[DEXPEAK_G_LEAK] == 5, "tau_m gives the leak");

    dexpeak_pair set = pair_of(at);
    dexpeak_psp psp;
    dexpeak_psp_solve(&psp, &set, &(dexpeak_membrane){100, 5, -65, 0, -70}, NULL, NULL);
    cr_expect(fabs(psp.peak - x.lo) < 1e-8 && x.hi <= 1.01 * x.lo);

    cr_expect(!dexpeak_bounds_result(&x, NULL, 0, bounds, "t_cross", true) && isnan(x.lo));
    cr_expect_eq(dexpeak_bounds_holds(NULL, NULL, 0, bounds), DEXPEAK_HOLDS_UNDECIDED);
    cr_expect_eq(dexpeak_bounds_kind(&set, bounds, DEXPEAK_EDGE), DEXPEAK_KIND_UNDECIDED);
    dexpeak_bounds_free(bounds);
}

Test(ask, a_condition_has_a_set_on_each_side)
{
    dexpeak_bounds *bounds = answered(NULL, "t_cross < 2");
    double sides[2][DEXPEAK_P];
    cr_assert_eq(dexpeak_bounds_holds(sides[0], sides[1], DEXPEAK_P, bounds),
                 DEXPEAK_HOLDS_SOMETIMES);
    for (int k = 0; k < 2; k++) {
        dexpeak_pair set = pair_of(sides[k]);
        dexpeak_net net;
        dexpeak_net_solve(&net, &set, NULL, NULL);
        cr_expect_eq(net.t_cross < 2, k == 0);
    }

    char *report;
    cr_assert_eq(dexpeak_bounds_report(&report, bounds, NULL), DEXPEAK_OK);
    cr_expect(strstr(report, "\"holds\": \"sometimes\""));
    dexpeak_free(report);
    dexpeak_bounds_free(bounds);
}
