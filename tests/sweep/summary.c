#include "support/random.h"
#include "sweep/tally.h"

#include <criterion/criterion.h>
#include <dexpeak/dexpeak.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

enum { N = 20001 };
static double x[N], y[N];

static dexpeak_summary *summary_of(const double *values, size_t n)
{
    dexpeak_summary *summary = dexpeak_summary_new();
    cr_assert_eq(dexpeak_summary_add(summary, values, n), DEXPEAK_OK);
    return summary;
}

static double draw(struct random *random, int shape)
{
    double u = random_uniform(random, -1, 1);
    return shape == 0   ? u
           : shape == 1 ? 1e6 + u * 1e-3
           : shape == 2 ? -exp(-300 * (u + 1))
                        : round(3 * u);
}

Test(summary, merged_halves_agree_with_gsl)
{
    struct random random = {.seed = 1};
    for (int shape = 0; shape < 4; shape++) {
        for (int k = 0; k < N; k++)
            x[k] = draw(&random, shape);
        dexpeak_summary *whole = summary_of(x, N), *s = summary_of(x, 9),
                        *rest = summary_of(x + 9, N - 9);
        size_t size = dexpeak_summary_pack(NULL, 0, rest);
        char *bytes = malloc(size);
        dexpeak_summary_pack(bytes, size, rest);
        cr_assert_eq(dexpeak_summary_merge(s, bytes, size - 1), DEXPEAK_INVALID);
        cr_assert_eq(dexpeak_summary_merge(s, bytes, size), DEXPEAK_OK);
        double sd = gsl_stats_sd(x, 1, N), mean = gsl_stats_mean(x, 1, N);
        cr_expect_float_eq(dexpeak_summary_mean(s), mean, 1e-13 * (sd + fabs(mean)));
        cr_expect_float_eq(dexpeak_summary_sd(s) / sd, 1, 1e-9);
        gsl_sort(x, 1, N);
        cr_expect(dexpeak_summary_quantile(s, 0) == x[0] &&
                  dexpeak_summary_quantile(s, 1) == x[N - 1]);
        cr_expect_leq(dexpeak_summary_quantile_error(s), shape == 1 ? 1e-12 : 0x1p-9);
        for (int k = 1; k < 16; k++) {
            double want = x[k * (N - 1) / 16], got = dexpeak_summary_quantile(s, k / 16.0);
            cr_expect_float_eq(got, want, dexpeak_summary_quantile_error(s) * fabs(want));
            cr_expect_eq(got, dexpeak_summary_quantile(whole, k / 16.0));
        }
        free(bytes);
        dexpeak_summary_free(s), dexpeak_summary_free(rest), dexpeak_summary_free(whole);
    }
}

Test(summary, missing_and_huge_values)
{
    dexpeak_summary *s = summary_of((double[]){NAN, 1e300, INFINITY, 3e300}, 4);
    cr_expect_eq(dexpeak_summary_count(s), 2);
    cr_expect_float_eq(dexpeak_summary_sd(s) / 1e300, M_SQRT2, 1e-15);
    cr_expect_float_eq(dexpeak_summary_quantile(s, 0.5) / 1e300, 2, 1e-15);
    dexpeak_summary_free(s);
}

/* In y = 2 x + z, with x and z alike and independent, x explains 4/5 of the variance. */
Test(summary, sensitivity_of_a_linear_model)
{
    struct random random = {.seed = 2};
    for (int k = 0; k < N; k++) {
        x[k] = random_uniform(&random, 0, 1);
        y[k] = 2 * x[k] + random_uniform(&random, 0, 1);
    }
    dexpeak_summary *s = summary_of(y, N);
    dexpeak_sensitivity *index = dexpeak_sensitivity_new((dexpeak_interval){0, 1}, false);
    dexpeak_sensitivity_add(index, x, y, N);
    cr_expect_float_eq(dexpeak_sensitivity_index(index, s, true), 0.8, 0.01);
    dexpeak_sensitivity_free(index);
    dexpeak_summary_free(s);
}

/* Bins count in 16 bits that carry, and widen while they hold such counts. */
Test(summary, repeated_values_are_all_counted)
{
    const double values[] = {2, -3, 0, NAN, 2, 1e9, -INFINITY};
    dexpeak_summary *summary = dexpeak_summary_new();
    for (size_t k = 0; k < 7; k++) {
        for (size_t j = 0; j < 333; j++)
            x[333 * k + j] = values[k];
        for (int round = 0; round < 199; round++)
            cr_assert_eq(dexpeak_summary_add(summary, x + 333 * k, 333), DEXPEAK_OK);
    }
    cr_assert_eq(dexpeak_summary_add(summary, x, (size_t)7 * 333), DEXPEAK_OK);

    /* In order, each fifth of the values is one of these. */
    const double fifths[] = {-3, 0, 2, 2, 1e9};
    cr_assert_eq(dexpeak_summary_count(summary), 5 * 66600);
    for (int k = 0; k < 5; k++)
        for (int rank = 66600 * k; rank < 66600 * (k + 1); rank += 66599) {
            double found = dexpeak_summary_quantile(summary, rank / (5 * 66600 - 1.0));
            cr_expect_float_eq(found, fifths[k], 2e-3 * (1 + fabs(fifths[k])), "rank %d", rank);
        }
    dexpeak_summary_free(summary);
}

Test(summary, variants_give_the_same_bits)
{
    struct random random = {.seed = 9};
    for (int k = 0; k < 301; k++)
        x[k] = k % 37 == 5 ? NAN : random_uniform(&random, -1, 3);

    const struct tally_kernels *portable = &dexpeak_tally_kernels_portable;
    for (enum variant variant = AVX2; variant <= dexpeak_variant_best(); variant++)
        for (size_t n = 290; n <= 301; n++) {
            const struct tally_kernels *other = VARIANT_OF(&dexpeak_tally_kernels, variant);
            struct offsets ours = other->offsets(x, n, 0.5, 0.1);
            struct offsets want = portable->offsets(x, n, 0.5, 0.1);
            cr_assert(ours.sum == want.sum && ours.squares == want.squares);

            struct survey surveys[2] = {other->survey(x, n), portable->survey(x, n)};
            cr_assert_arr_eq(&surveys[0], &surveys[1], sizeof *surveys);

            const struct slicing by = {.origin = -1, .slices_per_unit = SLICES / 4.0};
            struct slice_means means[2];
            other->slice(&means[0], &by, x, x + 6, n % 31 + 1);
            portable->slice(&means[1], &by, x, x + 6, n % 31 + 1);
            cr_assert_arr_eq(&means[0], &means[1], sizeof *means);
        }
}

Test(summary, labels_are_counted_at_every_length_on_every_path)
{
    enum { LABELS = 8, MOST = 20011 };
    static uint8_t labels[MOST];
    struct random random = {.seed = 10};
    for (size_t k = 0; k < MOST; k++)
        labels[k] = k < 99 ? random_bits(&random) % LABELS : 2;

    for (enum variant variant = PORTABLE; variant <= dexpeak_variant_best(); variant++)
        for (size_t n = 0; n <= MOST; n += n < 100 ? 1 : MOST - 100) {
            uint64_t counts[LABELS] = {0}, want[LABELS] = {0};
            for (size_t k = 0; k < n; k++)
                want[labels[k]]++;
            VARIANT_OF(&dexpeak_tally_kernels, variant)->count_labels(counts, LABELS, labels, n);
            cr_assert_arr_eq(counts, want, sizeof want);
        }
}

Test(summary, one_odd_value_anywhere_among_positive_ones_is_seen)
{
    const double odd[] = {NAN, INFINITY, -INFINITY, 0, -1, 0.5, 1e308};
    for (enum variant variant = PORTABLE; variant <= dexpeak_variant_best(); variant++)
        for (size_t j = 0; j < 64 * (sizeof odd / sizeof *odd); j++) {
            double value = odd[j / 64];
            for (size_t k = 0; k < 64; k++)
                x[k] = k == j % 64 ? value : 2;

            struct survey found = VARIANT_OF(&dexpeak_tally_kernels, variant)->survey(x, 64);
            cr_assert_eq(found.count, isfinite(value) ? 64 : 63);
            cr_assert_eq(found.zeros, value == 0);
            cr_assert_eq(found.side[0].lo, value == 0.5 ? 0.5 : 2);
            cr_assert_eq(found.side[0].hi, value == 1e308 ? 1e308 : 2);
            cr_assert_eq(found.side[1].hi, value == -1);
        }
}
