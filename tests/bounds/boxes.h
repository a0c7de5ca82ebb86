/* Random boxes of everyday synapses, and sets in them. */
#ifndef TESTS_BOUNDS_BOXES_H
#define TESTS_BOUNDS_BOXES_H

#include "base/ball.h"
#include "bounds/search.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <dexpeak/dexpeak.h>

static inline bool one_in(struct random *random, unsigned long n)
{
    return random_bits(random) % n == 0;
}

/* Each row is a point, or reaches up by this share of its size. Some conductances jump, some start
 * together, and some tables have a window. */
static inline struct table random_table(struct random *random, double breadth)
{
    static const struct {
        dexpeak_parameter name;
        double lo, hi;
    } rows[] = {{DEXPEAK_G_E, 0.3, 30},   {DEXPEAK_TAU_ER, 0.2, 4},   {DEXPEAK_TAU_ED, 2, 40},
                {DEXPEAK_DELTA_E, 0, 2},  {DEXPEAK_G_I, 0.3, 30},     {DEXPEAK_TAU_IR, 0.2, 4},
                {DEXPEAK_TAU_ID, 2, 40},  {DEXPEAK_DELTA_I, -1, 6},   {DEXPEAK_C_M, 30, 200},
                {DEXPEAK_G_LEAK, 3, 30},  {DEXPEAK_E_LEAK, -75, -60}, {DEXPEAK_E_EXC, -10, 0},
                {DEXPEAK_E_INH, -85, -55}};
    dexpeak_ranges *ranges = dexpeak_ranges_new();
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        dexpeak_parameter p = rows[k].name;
        double lo = random_uniform(random, rows[k].lo, rows[k].hi);
        double width = one_in(random, 3) ? 0 : breadth * (p > DEXPEAK_G_LEAK ? 10 : fabs(lo));
        bool is_onset = p == DEXPEAK_DELTA_E || p == DEXPEAK_DELTA_I;
        if ((p == DEXPEAK_TAU_ER || p == DEXPEAK_TAU_IR || is_onset) && one_in(random, 5))
            lo = 0;
        dexpeak_ranges_set(ranges, p, lo, lo + width, NULL);
    }
    if (one_in(random, 3)) {
        double start = random_uniform(random, -2, 8);
        dexpeak_ranges_set(ranges, DEXPEAK_T, start, start + random_uniform(random, 1, 20), NULL);
    }

    struct table table = {0};
    dexpeak_table_init(&table, ranges);
    cr_assert_eq(dexpeak_table_add_membrane(&table, ranges, NULL), DEXPEAK_OK);
    dexpeak_ranges_free(ranges);
    return table;
}

/* Mostly at corners. */
static inline struct point random_point(struct random *random, const struct box *box)
{
    double x[ALL_SIDES];
    for (int k = 0; k < ALL_SIDES; k++) {
        dexpeak_interval side = box->side[k];
        x[k] = one_in(random, 2) ? side.lo : side.hi;
        x[k] = one_in(random, 4) ? random_uniform(random, side.lo, side.hi) : x[k];
    }
    struct point point = {.pair = {{x[0], x[1], x[2], x[3]}, {x[4], x[5], x[6], x[7]}}};
    memcpy(point.membrane, x + SIDE_COUNT, sizeof point.membrane);
    return point;
}

/* The slack is for the fast solvers. */
static inline bool admits(const struct range *range, double x)
{
    double slack = 1e-9 * (1 + fabs(x));
    return isnan(x) ? range->may_miss
                    : range->value.lo - slack <= x && x <= range->value.hi + slack;
}

#endif
