/* The public interface, on traces that no measurement gives. */
#include "base/length.h"
#include "fit/result.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <dexpeak/synapse.h>
#include <string.h>

enum { N = 120 };

Test(fit, has_a_place_for_each_declared_column)
{
    const dexpeak_column *columns = dexpeak_columns("fit");
    cr_assert_eq(dexpeak_column_count("fit"), COLUMN_COUNT);
    cr_assert_str_eq(columns[AT_MEASURES].name, "t_peak");
    cr_assert_str_eq(columns[AT_G].name, "g");
    cr_assert_str_eq(columns[AT_PPR].name, "ppr");
    cr_assert_str_eq(columns[AT_CAUSE].label(OTHER_SHAPE), "shape");
    for (dexpeak_fit_verdict verdict = 0; verdict <= DEXPEAK_FIT_UNCHECKED + 1; verdict++)
        cr_assert_eq(!dexpeak_fit_verdict_name(verdict), !dexpeak_fit_advice(verdict));
}

static double odd_sample(struct random *random, int kind, size_t i)
{
    double noise = random_uniform(random, -1, 1);
    double event = dexpeak_synapse_at(&(dexpeak_synapse){9, 2, 9, 7}, 0, (double)i);
    const double samples[] = {3,
                              (double)i,
                              i == 9,
                              i > 9,
                              (double)(i % 2),
                              1e130 * (event + noise),
                              1e-320 * (event + noise),
                              1e15 + event,
                              noise > 0 ? NAN : event,
                              noise > 0.9 ? 1e100 : noise,
                              exp((double)i / 3)};
    return samples[kind];
}

Test(fit, keeps_each_estimate_in_its_interval_whatever_the_trace)
{
    static const char *const names[][3] = {{"amplitude_lo", "amplitude", "amplitude_hi"},
                                           {"onset_lo", "onset", "onset_hi"},
                                           {"tau_rise_lo", "tau_rise", "tau_rise_hi"},
                                           {"tau_decay_lo", "tau_decay", "tau_decay_hi"}};
    struct random random = {1, 0};
    for (int k = 0; k < 11 * 6; k++) {
        double y[N];
        size_t n = k % 5 ? N : 18;
        for (size_t i = 0; i < n; i++)
            y[i] = odd_sample(&random, k % 11, i);

        dexpeak_fit_options options;
        dexpeak_fit_defaults(&options, 1);
        options.decays = 1 + k % 2;
        options.stimuli = (double[]){-1.5, 12.2};
        options.stimulus_count = (size_t)k % 3;

        dexpeak_fit *fit;
        cr_assert_eq(dexpeak_fit_trace(&fit, y, n, &options, NULL), DEXPEAK_OK);
        double verdict = dexpeak_fit_value(fit, "verdict", 0);
        cr_assert(k % 11 != 0 || verdict == DEXPEAK_FIT_NO_EVENT, "case %d", k);
        for (size_t j = 0; j < 4 && verdict < DEXPEAK_FIT_NO_EVENT; j++) {
            double value = dexpeak_fit_value(fit, names[j][1], 0);
            cr_assert_leq(dexpeak_fit_value(fit, names[j][0], 0), value, "case %d, %zu", k, j);
            cr_assert_geq(dexpeak_fit_value(fit, names[j][2], 0), value, "case %d, %zu", k, j);
        }
        dexpeak_fit_free(fit);
    }
}

enum { SWEEPS = 3 };

static dexpeak_status read_odd(double *out, size_t sweep, size_t first, size_t n, void *context,
                               dexpeak_error *error)
{
    (void)error;
    memcpy(out, (const double *)context + sweep * N + first, n * sizeof *out);
    return DEXPEAK_OK;
}

static dexpeak_fitter *odd_fitter(int k, double *sweeps)
{
    static const char *const baselines[] = {"free", "pinned", "drift", "tail"};
    dexpeak_fit_options options;
    dexpeak_fit_defaults(&options, 0.1);
    options.decays = 1 + k / 4 % 2;
    options.stimuli = (double[]){0.5, 4.22};
    options.stimulus_count = (size_t)k % 3;

    dexpeak_fitter *fitter;
    cr_assert_eq(dexpeak_fitter_new(&fitter, &options, N, NULL), DEXPEAK_OK);
    cr_assert(!dexpeak_fitter_option(fitter, "baseline", baselines[k % 4], NULL));
    cr_assert(!dexpeak_fitter_option(fitter, "latency", k % 3 == 2 ? "each" : "shared", NULL));
    cr_assert(!dexpeak_fitter_option(fitter, "neighbours", k % 5 < 2 ? "8" : "0", NULL));
    cr_assert(!dexpeak_fitter_omit(fitter, (dexpeak_interval){8, 8.5}, NULL));
    cr_assert(!dexpeak_fitter_prepare(fitter, read_odd, sweeps, (size_t[]){N, N, N}, SWEEPS,
                                      (size_t[]){0, 1, 2}, SWEEPS, 0, NULL));
    return fitter;
}

Test(fit, keeps_each_estimate_in_its_interval_whatever_the_fitter_is_asked)
{
    struct random random = {2, 0};
    for (int k = 0; k < 11 * 4; k++) {
        double sweeps[SWEEPS * N];
        for (size_t i = 0; i < LENGTH(sweeps); i++)
            sweeps[i] = odd_sample(&random, k % 11, i % N);

        dexpeak_fit *fit;
        dexpeak_fitter *fitter = odd_fitter(k, sweeps);
        cr_assert(!dexpeak_fitter_average(&fit, fitter, sweeps, k % 7 ? 1 : SWEEPS, NULL));
        cr_assert(
            !dexpeak_fitter_review(fitter, (const dexpeak_fit *[]){fit}, &(double){0}, 1, NULL));

        const double *row = fit->rows[fit->pulses - 1];
        cr_assert_eq(row[AT_VERDICT] == DEXPEAK_FIT_POOR, row[AT_CAUSE] != NO_CAUSE, "case %d", k);
        for (size_t j = 0; j < 4 && row[AT_VERDICT] < DEXPEAK_FIT_NO_EVENT; j++) {
            const double *ends = row + AT_AMPLITUDE_LO + 2 * j;
            cr_assert(ends[0] <= row[AT_AMPLITUDE + j] && row[AT_AMPLITUDE + j] <= ends[1],
                      "case %d, %zu", k, j);
        }
        dexpeak_fit_free(fit);
        dexpeak_fitter_free(fitter);
    }
}

Test(fit, calls_a_trace_that_is_empty_or_infinite_bad_data)
{
    double y[N] = {[50] = INFINITY};
    dexpeak_fit_options options;
    dexpeak_fit_defaults(&options, 1);
    for (size_t n = 0; n <= N; n += N) {
        dexpeak_fit *fit;
        cr_assert_eq(dexpeak_fit_trace(&fit, y, n, &options, NULL), DEXPEAK_OK);
        cr_assert_eq(dexpeak_fit_value(fit, "verdict", 0), DEXPEAK_FIT_BAD_DATA);
        cr_assert(isnan(dexpeak_fit_value(fit, "sse", 0)));
        dexpeak_fit_free(fit);
    }
}

Test(fit, includes_the_ends_of_a_window_to_a_millionth_of_a_sample)
{
    size_t first, count;
    dexpeak_fit_window(&first, &count, (dexpeak_interval){0.3 + 9e-8, 0.7 - 9e-8}, 0, 0.1, 100);
    cr_assert(first == 3 && count == 5);
    dexpeak_fit_window(&first, &count, (dexpeak_interval){0.3 + 2e-7, 0.7 - 2e-7}, 0, 0.1, 100);
    cr_assert(first == 4 && count == 3);
    dexpeak_fit_window(&first, &count, (dexpeak_interval){-INFINITY, INFINITY}, 5, 0.1, 100);
    cr_assert(first == 0 && count == 100);
    dexpeak_fit_window(&first, &count, (dexpeak_interval){NAN, 4}, 0, 0.1, 100);
    cr_assert_eq(count, 0);
}
