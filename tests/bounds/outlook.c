#include "boxes.h"

TestSuite(outlook, .fini = flint_cleanup);

static struct memo memo;

static const uint64_t all_results = BIT(PSP_PEAK) - BIT(THETA_E);

Test(outlook, a_boxs_ranges_hold_the_results_of_its_sets)
{
    struct random *random = &(struct random){.seed = 1};
    for (int trial = 0; trial < 400; trial++) {
        struct table table = random_table(random, (double[]){1, 0.2, 0.02, 0}[trial % 4]);
        struct range r[QUANTITY_COUNT];
        dexpeak_net_ranges(r, all_results, &table.whole, &table, &memo);

        for (int k = 0; k < 20; k++) {
            dexpeak_pair set = random_point(random, &table.whole).pair;
            dexpeak_net net;
            cr_assert_eq(dexpeak_net_solve(&net, &set, &table.window, NULL), DEXPEAK_OK);
            bool is_held = admits(&r[PEAK], net.peak.value) && admits(&r[T_PEAK], net.peak.t) &&
                           admits(&r[TROUGH], net.trough.value) &&
                           admits(&r[T_TROUGH], net.trough.t) && admits(&r[T_CROSS], net.t_cross) &&
                           admits(&r[THETA_E], net.theta_e) && admits(&r[THETA_I], net.theta_i) &&
                           r[PEAK_KIND].kinds >> net.peak.kind & 1 &&
                           r[TROUGH_KIND].kinds >> net.trough.kind & 1;
            if (!is_held)
                cr_assert_fail("trial %d, set %d", trial, k);
        }
    }
}

/* A box that holds a tie between two humps stays wide, so a few may fail. */
Test(outlook, the_ranges_of_a_narrow_box_are_narrow)
{
    struct random *random = &(struct random){.seed = 1};
    int crossings = 0, sharp_crossings = 0, sharp_peaks = 0;
    for (int trial = 0; trial < 100; trial++) {
        struct table table = random_table(random, 1e-5);
        struct range r[QUANTITY_COUNT];
        dexpeak_net_ranges(r, all_results, &table.whole, &table, &memo);
        crossings += !is_empty(r[T_CROSS].value);
        sharp_crossings += !r[T_CROSS].may_miss && width_of(r[T_CROSS].value) < 0.05;
        sharp_peaks += width_of(r[PEAK].value) < 1e-3 * table.whole.side[DEXPEAK_G_E].hi;
    }
    cr_expect_geq(crossings, 30);
    cr_expect_geq(sharp_crossings, crossings - 5, "%d of %d", sharp_crossings, crossings);
    cr_expect_geq(sharp_peaks, 95, "%d", sharp_peaks);
}
