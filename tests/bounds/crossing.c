#include "boxes.h"

TestSuite(crossing, .fini = flint_cleanup);

static struct memo memo;

/* A box around a set's own crossing, as the search would come to it. */
static struct box box_around(const struct table *table, const dexpeak_pair *set, double t,
                             double reach)
{
    struct box box = table->whole;
    dexpeak_box_make_relative(&box, table);
    box.place = t == set->i.delta && set->i.tau_rise == 0 ? LOWER_JUMP : CROSSING;
    double age = t - set->i.delta;
    if (box.place == CROSSING)
        box.side[AGE] = (dexpeak_interval){fmax(0, age - reach), age + reach};
    return box;
}

/* The search's own witnesses would hide a box that is dropped wrongly, so this has none. */
Test(crossing, no_test_or_narrowing_loses_a_sets_crossing)
{
    struct random *random = &(struct random){.seed = 3};
    int seen[2] = {0};
    for (int trial = 0; trial < 2000; trial++) {
        double breadth = (double[]){0.5, 0.05, 1e-3, 1e-6}[trial % 4];
        struct table table = random_table(random, breadth);
        dexpeak_pair set = random_point(random, &table.whole).pair;
        dexpeak_net net;
        cr_assert_eq(dexpeak_net_solve(&net, &set, &table.window, NULL), DEXPEAK_OK);
        if (isnan(net.t_cross))
            continue;

        struct box box = box_around(&table, &set, net.t_cross, trial % 7 ? breadth : 10);
        struct judge judge = {.table = &table,
                              .memo = &memo,
                              .goal = trial % 8 < 4 ? MIN_T_CROSS : MAX_T_CROSS,
                              .cutoff = -INFINITY,
                              .target = -INFINITY,
                              .middle = set,
                              .guess = trial % 3 ? net.peak.t : net.t_cross + 5};
        dexpeak_bound_box(&box, &judge);
        if (can_narrow(&box) && !dexpeak_narrow(&box, &(int){0}, &memo, &table))
            cr_assert_fail("trial %d", trial);
        dexpeak_bound_box(&box, &judge);

        struct view view = dexpeak_view(&memo, &box, &table, false);
        if (trial % 3 == 0 && dexpeak_latest_crossing(&view) < net.t_cross)
            cr_assert_fail("trial %d crosses too early", trial);

        double score = judge.goal == MAX_T_CROSS ? net.t_cross : -net.t_cross;
        if (!(box.bound >= score - 1e-9))
            cr_assert_fail("trial %d: %g for %g", trial, box.bound, score);
        seen[box.place == LOWER_JUMP]++;
    }
    cr_expect(seen[0] > 300 && seen[1] > 20, "%d and %d", seen[0], seen[1]);
}

static bool may_cross(double g_i, dexpeak_interval ages)
{
    /* E = e^(-t/10), and I = g_i e^(-age/decay) with a decay of 10.1. */
    struct table table = {.window = {-INFINITY, INFINITY}};
    struct box box = {
        .side = {
            {1, 1}, {0, 0}, {10, 10}, {0, 0}, only(g_i), {0, 0}, {10.1, 10.1}, {0, 0}, OPEN_SIDES}};
    struct view view = dexpeak_view(&memo, &box, &table, false);
    return dexpeak_prospect_at(&view, CROSSING, ages).possible;
}

/* The two are equal at t = 1010 log(1/g_i). C then falls to 1/272 of that value, which at t = 7025
 * is 1.4 DBL_MIN and at t = 7032 is 0.7 DBL_MIN. */
Test(crossing, a_root_counts_only_if_c_goes_on_to_a_normal_double)
{
    cr_expect(may_cross(exp(-7025.0 / 1010), (dexpeak_interval){7024.99, 7025.01}));
    cr_expect_not(may_cross(exp(-7032.0 / 1010), (dexpeak_interval){7031.99, 7032.01}));
    cr_expect_not(may_cross(exp(-7025.0 / 1010), (dexpeak_interval){7000, 7000.01}));
}
