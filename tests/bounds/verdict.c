#include "boxes.h"

TestSuite(verdict, .fini = flint_cleanup);

/* With t_cross in 1..3, peak in 0.5..2 and a peak of kind onset or edge. */
static const char *judged(const char *text, bool may_miss)
{
    struct range r[QUANTITY_COUNT] = {
        [T_CROSS] = {{1, 3}, may_miss, 0},
        [T_TROUGH] = {NO_VALUE, true, 0},
        [PEAK] = {{0.5, 2}, false, 0},
        [PEAK_KIND] = {.kinds = 1U << DEXPEAK_ONSET | 1U << DEXPEAK_EDGE}};
    struct verdict *verdict;
    dexpeak_error error;
    cr_assert_eq(dexpeak_verdict_new(&verdict, text, &error), DEXPEAK_OK, "%s", error.message);
    struct truth t = dexpeak_verdict_over(verdict, r);
    dexpeak_verdict_free(verdict);
    return (const char *[]){"neither", "never", "always", "open"}[2 * t.may_hold + t.may_fail];
}

Test(verdict, a_condition_is_decided_only_if_the_ranges_leave_no_doubt)
{
    /* The answer if every set crosses, and if some may not. */
    static const char *const cases[][3] = {
        {"t_cross <= 3", "always", "open"},
        {"t_cross < 3", "open", "open"},
        {"t_cross < 1", "never", "never"},
        {"t_cross <= 1", "open", "open"},
        {"not t_cross > 3", "always", "always"},
        {"t_cross != 4", "always", "open"},
        {"t_cross == 3", "open", "open"},
        {"t_cross == 1", "open", "open"},
        {"t_cross == 0", "never", "never"},
        {"missing(t_cross)", "never", "open"},
        {"missing(t_trough + 1)", "always", "always"},
        {"t_trough < inf", "never", "never"},
        {"t_cross*peak - 1 <= 5 and -peak < 0", "always", "open"},
        {"t_cross/peak < 5.9", "open", "open"},
        {"log(t_cross) < 1.1 or peak > 9", "always", "open"},
        {"log(t_cross) < 1.09", "open", "open"},
        {"sqrt(peak - 1) < 9", "open", "open"},
        {"floor(peak) <= 2", "always", "always"},
        {"where(peak > 1, 5, t_cross) < 4", "open", "open"},
        {"where(peak > 3, 5, t_cross) < 4", "always", "open"},
        {"peak_kind == stationary", "never", "never"},
        {"peak_kind == edge", "open", "open"},
        {"peak_kind == edge or peak_kind == onset", "always", "always"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        for (int may_miss = 0; may_miss < 2; may_miss++)
            cr_expect_str_eq(judged(cases[k][0], may_miss), cases[k][1 + may_miss], "%s, %d",
                             cases[k][0], may_miss);
}
