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
    for (int trial = 0; trial < 1500; trial++) {
        double breadth = (double[]){0, 0, 0, 0.01, 0.5}[trial % 5];
        struct table table = random_table(random, breadth);
        struct range r[QUANTITY_COUNT];
        enclose(r, &table, trial % 2 ? BIT(PSP_PEAK) : BIT(PSP_TROUGH), trial % 7 - 2);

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
    double widths[2] = {0};
    for (int trial = 0; trial < 10; trial++) {
        struct table table = random_table(random, 0);
        for (int is_fine = 0; is_fine < 2; is_fine++) {
            struct range r[QUANTITY_COUNT];
            enclose(r, &table, POTENTIALS, is_fine ? 5 : 2);
            double size = r[PSP_PEAK].value.hi - r[PSP_TROUGH].value.lo;
            widths[is_fine] += (width_of(r[PSP_PEAK].value) + width_of(r[PSP_TROUGH].value)) / size;
        }
    }
    cr_expect(widths[1] < widths[0] / 40 && widths[1] < 0.005, "%g, %g", widths[0], widths[1]);
}
