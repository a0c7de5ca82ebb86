#include "boxes.h"

TestSuite(potential, .fini = flint_cleanup);

static struct memo memo;

static void enclose(struct range r[QUANTITY_COUNT], struct table *table, uint64_t wanted,
                    int halvings)
{
    table->whole.halvings = halvings;
    dexpeak_parameter_ranges(r, &table->whole, table);
    dexpeak_potential_ranges(r, wanted, &table->whole, table, &memo);
}

static dexpeak_psp solved(const struct point *x, const dexpeak_interval *window)
{
    const double *m = x->membrane;
    dexpeak_train train = {x->pair, 1, NAN, {1, 0, 0}, {1, 0, 0}};
    dexpeak_cell cell = {&train, NULL, {m[0], m[1], m[2], m[3], m[4]}};
    dexpeak_psp psp;
    cr_assert_eq(dexpeak_cell_solve(&psp, &cell, window, NULL), DEXPEAK_OK);
    return psp;
}

/* Long steps at a single set leave only the terms for the error. */
Test(potential, the_band_holds_every_set_at_any_step)
{
    struct random *random = &(struct random){.seed = 2};
    for (int trial = 0; trial < 600; trial++) {
        double breadth = (double[]){0, 0, 0, 0.01, 0.5}[trial % 5];
        struct table table = random_table(random, breadth);
        struct range r[QUANTITY_COUNT];
        enclose(r, &table, trial % 2 ? BIT(PSP_PEAK) : BIT(PSP_TROUGH), trial % 7 - 3);

        for (int k = 0; k < (breadth > 0 ? 4 : 1); k++) {
            struct point x = random_point(random, &table.whole);
            dexpeak_psp psp = solved(&x, &table.window);
            if (!admits(&r[PSP_PEAK], psp.peak) || !admits(&r[PSP_TROUGH], psp.trough))
                cr_assert_fail("trial %d, set %d", trial, k);
        }
    }
}

Test(potential, at_one_set_the_band_closes_with_the_square_of_the_step)
{
    struct random *random = &(struct random){.seed = 2};
    for (int trial = 0; trial < 10; trial++) {
        struct table table = random_table(random, 0);
        struct range coarse[QUANTITY_COUNT], fine[QUANTITY_COUNT];
        enclose(coarse, &table, POTENTIALS, 2);
        enclose(fine, &table, POTENTIALS, 5);

        double floor = 4 * dexpeak_least_potential(&table.whole);
        double size = fine[PSP_PEAK].value.hi - fine[PSP_TROUGH].value.lo;
        double wide = width_of(coarse[PSP_PEAK].value) + width_of(coarse[PSP_TROUGH].value);
        double narrow = width_of(fine[PSP_PEAK].value) + width_of(fine[PSP_TROUGH].value);
        cr_expect_leq(narrow, wide / 25 + floor, "trial %d", trial);
        cr_expect_leq(narrow, 0.01 * size + floor, "trial %d", trial);
    }
}
