#include "support/cases.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

Test(measure, reference_cases_both_ways)
{
    static const char *const names[] = {
        "ref_t_peak", NULL, "ref_rise_10_90", "ref_rise_20_80", "ref_half_width", "ref_area"};
    struct cases c;
    int rows = 0;
    for (cases_open(&c, "kernel.csv"); cases_next(&c); rows++) {
        double a = cases_number(&c, "tau_rise"), b = cases_number(&c, "tau_decay"), rise;
        for (dexpeak_measure m = DEXPEAK_PEAK_TIME; m <= DEXPEAK_AREA; m++) {
            if (!names[m])
                continue;
            double want = cases_number(&c, names[m]);
            cr_expect_float_eq(dexpeak_measure_of(m, a, b) / want, 1, 1e-14, "line %d, %s", c.line,
                               names[m]);
            if (m > DEXPEAK_RISE_20_80)
                continue;
            cr_assert_eq(dexpeak_tau_rise_for(&rise, m, want, fmax(a, b), NULL), DEXPEAK_OK);
            cr_expect_float_eq(rise / fmin(a, b), 1, 1e-14, "line %d, from %s", c.line, names[m]);
        }
    }
    cr_expect_eq(rows, 16);
}

Test(measure, a_single_exponential)
{
    cr_expect_eq(dexpeak_measure_of(DEXPEAK_RISE_10_90, 0, 4), 0);
    cr_expect_float_eq(dexpeak_measure_of(DEXPEAK_HALF_WIDTH, 4, 0), 4 * M_LN2, 1e-15);
    cr_expect_eq(dexpeak_measure_of(DEXPEAK_AREA, 0, 4), 4);
}

Test(measure, an_impossible_request_names_the_range)
{
    double rise;
    dexpeak_error error;
    cr_expect_eq(dexpeak_tau_rise_for(&rise, DEXPEAK_RISE_10_90, 6, 10, &error),
                 DEXPEAK_INFEASIBLE);
    cr_expect(strstr(error.message, "5.7012004298663"), "%s", error.message);
}
