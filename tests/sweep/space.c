#include "sweep/space.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <dexpeak/dexpeak.h>
#include <string.h>

enum { N = 40000, COUNT = DEXPEAK_PARAMETER_COUNT };

struct row {
    dexpeak_parameter parameter;
    double lo, hi;
};

static double storage[COUNT][N];
static double *columns[COUNT];

/* The rows replace those of a single set. A NaN row is left out. */
static dexpeak_status space_of(dexpeak_space **space, const struct row *rows, int count,
                               dexpeak_error *error)
{
    dexpeak_ranges table = {0};
    const double usual[] = {1, 2, 10, 0, 2, 3, 30, 4};
    for (int p = 0; p < 8; p++)
        dexpeak_ranges_set(&table, p, usual[p], usual[p], NULL);
    for (int k = 0; k < count; k++)
        if (dexpeak_ranges_set(&table, rows[k].parameter, rows[k].lo, rows[k].hi, NULL))
            table.given &= ~BIT(rows[k].parameter);
    for (int p = 0; p < COUNT; p++)
        columns[p] = storage[p];
    return dexpeak_space_new(space, &table, error);
}

static void sample(const struct row *rows, int count)
{
    dexpeak_space *space;
    cr_assert_eq(space_of(&space, rows, count, NULL), DEXPEAK_OK);
    cr_assert_eq(dexpeak_space_sample(columns, COUNT, space, 1, 0, N, NULL), DEXPEAK_OK);
    dexpeak_space_free(space);
}

static double mean_of(dexpeak_parameter p)
{
    double sum = 0;
    for (int k = 0; k < N; k++)
        sum += storage[p][k];
    return sum / N;
}

static double plain_draw(struct random *random, struct row row)
{
    return row.lo > 0 ? random_log_uniform(random, row.lo, row.hi)
                      : random_uniform(random, 0, row.hi);
}

static bool obeys(double x, struct row row)
{
    return x >= row.lo * (1 - 1e-14) && x <= row.hi * (1 + 1e-14);
}

/* Plain rejection is the definition of the distribution. */
Test(space, samples_match_plain_rejection)
{
    struct random random = {.seed = 1};
    for (int table = 0; table < 24; table++) {
        struct row rows[] = {{DEXPEAK_TAU_ER, 1, 5},
                             {DEXPEAK_TAU_ED, 4, 20},
                             {DEXPEAK_TAU_IR, 1, 6},
                             {DEXPEAK_RHO_E, 2, 6},
                             {DEXPEAK_BETA, 0.7, 1.5}};
        for (int k = 0; k < 5; k++)
            rows[k].lo *= random_bits(&random) % 3 ? random_uniform(&random, 0.5, 1.5) : 0;
        sample(rows, 5);
        double sum[3] = {0};
        for (int kept = 0; kept < N;) {
            double x[3];
            for (int k = 0; k < 3; k++)
                x[k] = plain_draw(&random, rows[k]);
            if (!obeys(x[1] / x[0], rows[3]) || !obeys(x[2] / x[0], rows[4]))
                continue;
            for (int k = 0; k < 3; k++)
                sum[k] += x[k] / N;
            kept++;
        }
        for (int k = 0; k < 3; k++)
            cr_expect_float_eq(mean_of(rows[k].parameter) / sum[k], 1, 0.015, "table %d", table);
        bool all = true;
        for (int j = 0; j < N; j++) {
            double rise = storage[DEXPEAK_TAU_ER][j];
            all &= obeys(rise, rows[0]) && obeys(storage[DEXPEAK_TAU_ED][j], rows[1]) &&
                   obeys(storage[DEXPEAK_TAU_IR][j], rows[2]) &&
                   obeys(storage[DEXPEAK_TAU_ED][j] / rise, rows[3]) &&
                   obeys(storage[DEXPEAK_TAU_IR][j] / rise, rows[4]);
        }
        cr_expect(all, "table %d", table);
    }
}

Test(space, a_ratio_stands_in)
{
    sample((struct row[]){{DEXPEAK_G_E, 0, 2}, {DEXPEAK_G_I, NAN, NAN}, {DEXPEAK_P, 0, 6}}, 3);
    cr_expect_float_eq(mean_of(DEXPEAK_G_I), 3, 0.05);
    sample((struct row[]){{DEXPEAK_G_E, 0, 0}, {DEXPEAK_G_I, NAN, NAN}, {DEXPEAK_P, 1, 2}}, 3);
    cr_expect_eq(mean_of(DEXPEAK_G_I), 0);
    sample((struct row[]){{DEXPEAK_TAU_ER, NAN, NAN}, {DEXPEAK_RHO_E, 4, 4}}, 2);
    cr_expect_eq(mean_of(DEXPEAK_TAU_ER), 2.5);
}

Test(space, rows_that_only_touch_leave_one_set)
{
    sample((struct row[]){{DEXPEAK_G_E, 0.05, 0.1}, {DEXPEAK_G_I, 0.3, 0.5}, {DEXPEAK_P, 1, 3}}, 3);
    cr_expect_float_eq(mean_of(DEXPEAK_G_E), 0.1, 1e-12);
    cr_expect_float_eq(mean_of(DEXPEAK_G_I), 0.3, 1e-12);
}

Test(space, a_ratio_of_zeros_obeys_a_row_from_zero)
{
    sample((struct row[]){{DEXPEAK_G_E, 0, 0}, {DEXPEAK_G_I, NAN, NAN}, {DEXPEAK_P, 0, 2}}, 3);
    cr_expect_eq(mean_of(DEXPEAK_G_I), 0);
    struct row rises[] = {{DEXPEAK_TAU_ER, 0, 0}, {DEXPEAK_TAU_IR, NAN, NAN}, {DEXPEAK_BETA, 0, 2}};
    sample(rises, 3);
    cr_expect_eq(mean_of(DEXPEAK_TAU_IR), 0);
}

static double squared_offset(double x, struct row row)
{
    double offset = row.lo > 0 ? log(x / sqrt(row.lo * row.hi)) : x - row.hi / 2;
    return offset * offset;
}

/* The reference is a search: no feasible sample may be nearer to the middles. */
Test(space, the_nominal_point_is_the_nearest_that_obeys_every_row)
{
    enum { ROWS = 7, TRIED = 2000 };
    const dexpeak_parameter names[ROWS] = {DEXPEAK_TAU_ER, DEXPEAK_TAU_ED, DEXPEAK_TAU_IR,
                                           DEXPEAK_TAU_ID, DEXPEAK_RHO_E,  DEXPEAK_RHO_I,
                                           DEXPEAK_BETA};
    struct random random = {.seed = 2};
    int moved = 0;
    for (int table = 0; table < 400; table++) {
        struct row rows[ROWS];
        for (int k = 0; k < ROWS; k++) {
            double lo = random_log_uniform(&random, 0.3, 3);
            bool fixed = k >= 4 && random_bits(&random) % 3 == 0;
            double hi = fixed ? lo : lo * random_log_uniform(&random, 1, k < 4 ? 30 : 3);
            rows[k] = (struct row){names[k], !fixed && random_bits(&random) % 5 == 0 ? 0 : lo, hi};
        }
        dexpeak_space *space;
        if (space_of(&space, rows, ROWS, NULL))
            continue;

        double x[COUNT], own = 0, least = INFINITY;
        cr_assert_eq(dexpeak_space_nominal(x, COUNT, space), 0, "table %d", table);
        for (int k = 0; k < ROWS; k++) {
            dexpeak_parameter top, bottom;
            bool is_ratio = dexpeak_parameter_ratio(&top, &bottom, names[k]);
            cr_assert(obeys(is_ratio ? x[top] / x[bottom] : x[names[k]], rows[k]));
            own += is_ratio ? 0 : squared_offset(x[names[k]], rows[k]);
        }
        cr_assert_eq(dexpeak_space_sample(columns, COUNT, space, 1, 0, TRIED, NULL), DEXPEAK_OK);
        for (int j = 0; j < TRIED; j++) {
            double sum = 0;
            for (int k = 0; k < 4; k++)
                sum += squared_offset(storage[names[k]][j], rows[k]);
            least = fmin(least, sum);
        }
        cr_expect_leq(own, least * (1 + 1e-12), "table %d", table);
        moved += own > 1e-20;
        dexpeak_space_free(space);
    }
    cr_expect_gt(moved, 100);
}

Test(space, a_conflict_names_its_rows_only)
{
    dexpeak_space *space;
    dexpeak_error error;
    struct row rows[] = {
        {DEXPEAK_TAU_IR, NAN, NAN}, {DEXPEAK_BETA, 1, 2}, {DEXPEAK_RHO_I, 2, 3}, {DEXPEAK_P, 1, 3}};
    cr_assert_eq(space_of(&space, rows, 4, &error), DEXPEAK_INFEASIBLE);
    cr_expect(strstr(error.message, "tau_er") && strstr(error.message, "tau_id") &&
              strstr(error.message, "rho_i") && strstr(error.message, "beta"));
    cr_expect(!strstr(error.message, "g_e") && !strstr(error.message, "tau_ed"));
}

Test(space, a_sample_depends_only_on_seed_and_number)
{
    dexpeak_space *space;
    struct row rows[] = {{DEXPEAK_G_E, 1, 3}, {DEXPEAK_G_I, 1, 3}, {DEXPEAK_P, 1, 2}};
    cr_assert_eq(space_of(&space, rows, 3, NULL), DEXPEAK_OK);
    dexpeak_space_sample(columns, COUNT, space, 7, 0, 1000, NULL);
    static sample_chunk chunk;
    for (enum variant variant = PORTABLE; variant <= dexpeak_variant_best(); variant++) {
        cr_assert(VARIANT_OF(dexpeak_sample_kernel, variant)(chunk, space, 7, 333, 201, 0));
        cr_expect_arr_eq(chunk[DEXPEAK_G_I], storage[DEXPEAK_G_I] + 333, 201 * sizeof(double));
    }
    dexpeak_space_free(space);
}

Test(space, a_grid_has_round_steps_and_drops_what_breaks_a_row)
{
    dexpeak_space *space;
    struct row rows[] = {{DEXPEAK_G_E, 1, 100}, {DEXPEAK_G_I, 1, 100}, {DEXPEAK_P, 0, 1}};
    cr_assert_eq(space_of(&space, rows, 3, NULL), DEXPEAK_OK);
    cr_assert_eq(dexpeak_space_grid(columns, COUNT, space, 3, 0, 20), 6);
    cr_expect_arr_eq(storage[DEXPEAK_G_E], ((double[]){1, 10, 10, 100, 100, 100}), 48);
    cr_expect_arr_eq(storage[DEXPEAK_G_I], ((double[]){1, 1, 10, 1, 10, 100}), 48);
    dexpeak_space_free(space);
}
