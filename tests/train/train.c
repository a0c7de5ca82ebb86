/* Regular trains: amplitudes, extrema, the steady state, pulses and batches. */
#include "support/batch.h"
#include "train/batch.h"
#include "train/reference.h"

#include <mpfr.h>
#include <string.h>

static const dexpeak_pair feedforward = {{1, 2, 12, 0}, {2, 3, 30, 4}};

Test(train, reference_cases)
{
    struct cases c;
    int rows = 0;
    for (cases_open(&c, "trains.csv"); cases_next(&c); rows++) {
        dexpeak_net net = solved_train(cases_train(&c), NULL);
        cr_expect(is_near(net.peak.value, cases_number(&c, "ref_peak"), 1e-14) &&
                      is_near(net.trough.value, cases_number(&c, "ref_trough"), 1e-14) &&
                      is_near(net.peak.t, cases_number(&c, "ref_t_peak"), 1e-11) &&
                      is_near(net.trough.t, cases_number(&c, "ref_t_trough"), 1e-11),
                  "line %d", c.line);
    }
    cr_assert_eq(rows, 10);
}

/* Pulse n's u x/U, by the recursion as it is defined, in 200 bits. */
static double exact_amplitude(dexpeak_plasticity p, double interval, int n)
{
    MPFR_DECL_INIT(u, 200);
    MPFR_DECL_INIT(x, 200);
    MPFR_DECL_INIT(rec, 200);
    MPFR_DECL_INIT(fac, 200);
    MPFR_DECL_INIT(used, 200);
    mpfr_set_d(u, p.U, MPFR_RNDN);
    mpfr_set_d(x, 1, MPFR_RNDN);
    mpfr_set_d(rec, -interval, MPFR_RNDN);
    mpfr_div_d(fac, rec, p.tau_fac, MPFR_RNDN);
    mpfr_div_d(rec, rec, p.tau_rec, MPFR_RNDN);
    mpfr_exp(rec, rec, MPFR_RNDN);
    mpfr_exp(fac, fac, MPFR_RNDN);

    for (int k = 1; k < n; k++) {
        mpfr_mul(used, u, x, MPFR_RNDN);
        mpfr_sub(x, x, used, MPFR_RNDN);
        mpfr_sub_ui(x, x, 1, MPFR_RNDN);
        mpfr_mul(x, x, rec, MPFR_RNDN);
        mpfr_add_ui(x, x, 1, MPFR_RNDN);

        mpfr_mul_d(used, u, p.U, MPFR_RNDN);
        mpfr_sub(u, u, used, MPFR_RNDN);
        mpfr_mul(u, u, fac, MPFR_RNDN);
        mpfr_add_d(u, u, p.U, MPFR_RNDN);
    }
    mpfr_mul(used, u, x, MPFR_RNDN);
    mpfr_div_d(used, used, p.U, MPFR_RNDN);
    return mpfr_get_d(used, MPFR_RNDN);
}

Test(train, amplitudes_follow_the_recursion_without_a_build_up_of_rounding)
{
    enum { N = 20000 };
    static double g[N];
    struct random random = {1, 0};
    for (int k = 0; k < 40; k++) {
        int n = k % 8 ? 2 + k : N;
        dexpeak_train train = equal_pulses(feedforward, n, k % 8 ? 20 : 0.01);
        train.e = random_plasticity(&random, 20);
        train.e.U *= k % 8 ? 1 : 1e-4;
        cr_assert_eq(dexpeak_train_amplitudes(g, NULL, &train, n, NULL), DEXPEAK_OK);

        double want = exact_amplitude(train.e, train.interval, n);
        cr_expect(g[0] == 1 && is_near(g[n - 1], want, 4e-15 * want), "train %d", k);
    }
    mpfr_free_cache();
}

Test(train, equals_its_events)
{
    struct random random = {2, 0};
    for (int k = 0; k < 600; k++) {
        dexpeak_train train = random_train(&random, k % 2 ? BOX : ROUND_NUMBERS);
        train.pulses = fmin(train.pulses, 7);
        train.interval = fmin(train.interval, ceil(longest_tau(&train.pair)));
        dexpeak_interval window = random_part(&random, dexpeak_train_span(&train, NULL));

        dexpeak_events *events;
        dexpeak_net listed;
        cr_assert_eq(dexpeak_train_events(&events, &train, NULL), DEXPEAK_OK);
        cr_assert_eq(dexpeak_events_solve(&listed, events, &window, NULL), DEXPEAK_OK);
        dexpeak_events_free(events);

        dexpeak_net net = solved_train(train, &window);
        cr_assert(is_near(net.peak.value, listed.peak.value, 1e-12) &&
                      is_near(net.trough.value, listed.trough.value, 1e-12),
                  TRAIN_FORMAT, TRAIN_VALUES(train, window));
    }
}

Test(train, a_long_one_tends_to_the_steady_state)
{
    struct random random = {3, 0};
    for (int k = 0; k < 100; k++) {
        dexpeak_train train = random_train(&random, k % 2 ? BOX : ALPHA_AND_JUMP);
        double memory = fmax(fmax(train.e.tau_rec, train.e.tau_fac), longest_tau(&train.pair));
        memory = fmax(memory, fmax(train.i.tau_rec, train.i.tau_fac));
        double delay = fabs(train.pair.i.delta - train.pair.e.delta);
        double settled = ceil((45 * memory + delay) / train.interval);

        /* The same late period in both, which starts between two onsets. */
        double start = fmin(train.pair.e.delta, train.pair.i.delta);
        dexpeak_interval late = {start + (settled + 0.37) * train.interval,
                                 start + (settled + 1.37) * train.interval};
        train.pulses = settled + 3;
        dexpeak_net finite = solved_train(train, &late);
        train.pulses = INFINITY;
        dexpeak_net steady = solved_train(train, &late);
        dexpeak_net first = solved_train(train, NULL);

        double size = steady.peak.value - steady.trough.value + train.pair.e.g + train.pair.i.g;
        cr_assert(is_near(finite.peak.value, steady.peak.value, 1e-13 * size) &&
                      is_near(finite.trough.value, steady.trough.value, 1e-13 * size) &&
                      is_near(first.peak.value, steady.peak.value, 1e-13 * size) &&
                      is_near(first.trough.value, steady.trough.value, 1e-13 * size),
                  TRAIN_FORMAT, TRAIN_VALUES(train, late));
        cr_assert(!(first.peak.t < start) && !(first.peak.t > start + train.interval));
    }
}

Test(train, rounding_does_not_build_up)
{
    /* Each value is the sum of what thousands of pulses have left. */
    dexpeak_train train =
        equal_pulses((dexpeak_pair){{1, 2, 12, 0}, {0.1, 3, 30, 0.004}}, 2e5, 0.01);
    dexpeak_net finite = solved_train(train, &(dexpeak_interval){1990, 1991});
    train.pulses = INFINITY;
    double want = solved_train(train, NULL).peak.value;
    cr_expect(want > 1000 && is_near(finite.peak.value, want, 2e-15 * want));
}

Test(train, the_last_pulse_has_an_extremum_that_grows_by_less_than_rounding)
{
    /* I is the slower, so each pulse lies a little lower than the one before. */
    dexpeak_net net = solved_train(equal_pulses(feedforward, 3000, 100), NULL);
    cr_expect(net.peak.t == 4 && floor(net.trough.t / 100) == 2999);

    /* Unless E is facilitated more slowly still. */
    dexpeak_train train = equal_pulses(feedforward, 3000, 100);
    train.e = (dexpeak_plasticity){0.3, 0, 500};
    net = solved_train(train, NULL);
    cr_expect(floor(net.peak.t / 100) == 2999 && net.trough.t < 100);

    /* Pulses that do not overlap in doubles tie. */
    net = solved_train(equal_pulses(feedforward, 5, 1e5), NULL);
    cr_expect(net.peak.t == 4 && net.trough.t < 100);
}

static size_t pulses_of(dexpeak_pulse *rows, size_t room, const dexpeak_train *train,
                        const dexpeak_interval *window)
{
    dexpeak_pulses *pulses;
    size_t total = 0;
    cr_assert_eq(dexpeak_pulses_of_train(&pulses, train, window, NULL), DEXPEAK_OK);
    for (size_t count = 1; count == 1 && total < room; total += count)
        cr_assert_eq(dexpeak_pulses_read(&count, rows + total, pulses, 1, NULL), DEXPEAK_OK);
    dexpeak_pulses_free(pulses);
    return total;
}

static double net_at(const dexpeak_train *train, double t)
{
    double c;
    cr_assert_eq(dexpeak_train_wave((double *[]){NULL, NULL, &c, NULL, NULL}, train, &t, 1, NULL),
                 DEXPEAK_OK);
    return c;
}

Test(train, a_pulse_has_the_results_of_its_own_span)
{
    struct random random = {4, 0};
    for (int k = 0; k < 100; k++) {
        dexpeak_train train = random_train(&random, BOX);
        train.pulses = 6;
        train.interval = ceil(train.interval);
        dexpeak_pulse rows[7];
        double g[2][6];
        cr_assert_eq(pulses_of(rows, 7, &train, NULL), 6);
        cr_assert_eq(dexpeak_train_amplitudes(g[0], g[1], &train, 6, NULL), DEXPEAK_OK);

        for (int j = 0; j < 6; j++) {
            const dexpeak_pulse *row = &rows[j];
            dexpeak_interval span = {row->t_pulse, j < 5 ? row[1].t_pulse : INFINITY};
            dexpeak_net net = solved_train(train, &span);
            cr_assert(row->pulse == j + 1 && row->amplitude_e == g[0][j] &&
                      row->amplitude_i == g[1][j] && row->peak_ratio == row->peak / rows[0].peak);
            cr_assert(is_near(row->peak, net.peak.value, 1e-14) &&
                      is_near(row->trough, net.trough.value, 1e-14) &&
                      is_near(row->t_cross, net.t_cross, 1e-9));

            if (row->peak > 0) {
                cr_assert(row->t_open == span.lo || fabs(net_at(&train, row->t_open)) < 1e-12);
                dexpeak_interval open = {row->t_open, row->t_peak};
                cr_assert(solved_train(train, &open).trough.value > -1e-12);
            }
        }
    }
}

Test(train, pulses_outside_the_window_have_no_row_and_the_steady_state_has_one)
{
    dexpeak_pulse rows[9];
    dexpeak_train train = equal_pulses((dexpeak_pair){{1, 2, 12, 0}, {0.3, 3, 30, 4}}, 8, 10);
    cr_assert_eq(pulses_of(rows, 9, &train, &(dexpeak_interval){20, 45}), 3);
    cr_expect(rows[0].pulse == 3 && rows[2].pulse == 5 && isnan(rows[0].peak_ratio));

    cr_assert_eq(pulses_of(rows, 9, &train, NULL), 8);
    double first = rows[0].peak;
    train.pulses = INFINITY;
    cr_assert_eq(pulses_of(rows, 9, &train, NULL), 1);
    cr_expect(isinf(rows[0].pulse) && rows[0].peak == solved_train(train, NULL).peak.value &&
              rows[0].peak_ratio == rows[0].peak / first);
}

Test(train, a_batch_solves_each_row_and_names_the_first_bad_one)
{
    enum { N = 9 };
    const double pulses[N] = {1, 1, 4, INFINITY, 1, 2.5, 3, 0, 1};
    double interval[N];
    struct random random = {5, 0};
    struct batch batch = batch_new(N);
    for (int row = 0; row < N; row++) {
        batch_set(&batch, row, random_pair(&random, BOX));
        interval[row] = 10 + row;
    }

    dexpeak_train_columns sets = {.pair = batch.sets, .pulses = pulses, .interval = interval};
    dexpeak_error error;
    cr_assert_eq(dexpeak_train_solve_batch(&batch.out, &sets, N, NULL, &error), DEXPEAK_INVALID);
    cr_expect(error.line == 6 && strstr(error.message, "whole number"));

    for (int row = 0; row < N; row++) {
        dexpeak_train train = dexpeak_train_row(&sets, row);
        dexpeak_net got = dexpeak_net_row(&batch.out, row);
        dexpeak_net want = {.peak.value = NAN};
        if (row == 5 || row == 7)
            cr_expect(isnan(got.peak.value));
        else if (train.pulses == 1)
            dexpeak_net_solve(&want, &train.pair, NULL, NULL);
        else
            want = solved_train(train, NULL);
        cr_expect(isnan(want.peak.value) || agree(&got, &want, 0, 0), "row %d", row);
    }
    batch_free(&batch);
}

Test(train, every_vector_path_gives_the_same_bits_and_agrees_with_the_general_walk)
{
    static const enum family families[] = {BOX,   WIDE,         TWO_HUMPS,  ALPHAS,
                                           JUMPS, NEARLY_ALPHA, SHARED_TAU, ROUND_NUMBERS};
    struct random random = {6, 0};
    int vouched = 0;
    for (int k = 0; k < 500; k++) {
        dexpeak_train trains[TRAIN_GROUP];
        struct increments f[TRAIN_GROUP] = {0};
        for (int j = 0; j < TRAIN_GROUP; j++) {
            trains[j] = random_train(&random, families[j]);
            if (k % 3 == 0)
                f[j] = (struct increments){trains[j].i.U, trains[j].e.U};
        }
        dexpeak_interval window = {-INFINITY, k % 2 ? INFINITY : 1.0 + k % 50};

        dexpeak_net first[TRAIN_GROUP], other[TRAIN_GROUP];
        unsigned hard = dexpeak_train_kernel_portable(first, trains, f, TRAIN_GROUP, window);
        for (enum variant variant = PORTABLE + 1; variant <= dexpeak_variant_best(); variant++) {
            train_kernel *kernel = VARIANT_OF(dexpeak_train_kernel, variant);
            cr_assert_eq(kernel(other, trains, f, TRAIN_GROUP, window), hard);
            for (int j = 0; j < TRAIN_GROUP; j++)
                cr_assert(hard >> j & 1 || agree(&first[j], &other[j], 0, 0));
        }

        for (int j = 0; j < TRAIN_GROUP; j++) {
            if (hard >> j & 1)
                continue;
            const dexpeak_pair *pair = &trains[j].pair;
            cr_assert_eq(dexpeak_train_solve_general(other, &trains[j], f[j], &window, NULL),
                         DEXPEAK_OK);
            double size = first[j].peak.value - first[j].trough.value + pair->e.g + pair->i.g;
            cr_assert(agree(&first[j], other, 1e-13 * size, 1e-10 * longest_tau(pair)),
                      TRAIN_FORMAT, TRAIN_VALUES(trains[j], window));
            vouched++;
        }
    }
    cr_expect_gt(vouched, 1500);
}

Test(train, refusals)
{
    const dexpeak_plasticity none = {1, 0, 0};
    const struct {
        dexpeak_train train;
        const char *word;
    } bad[] = {{{feedforward, 3, NAN, none, none}, "interval is missing"},
               {{feedforward, 3, 0, none, none}, "interval is 0"},
               {{feedforward, 3, 1e-17, none, none}, "rounding"},
               {{feedforward, 2e7, 10, none, none}, "limit"},
               {{feedforward, 3, 10, {0, 0, 0}, none}, "U_e"},
               {{feedforward, 3, 10, none, {1.5, 0, 0}}, "U_i"},
               {{feedforward, 3, 10, none, {1, -1, 0}}, "tau_rec_i"},
               {{feedforward, 3, 10, {1, 0, 1e50}, none}, "tau_fac_e"},
               {{{{1, 1e-50, 12, 0}, feedforward.i}, 3, 10, none, none}, "tau_er"}};
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++) {
        dexpeak_net net;
        dexpeak_error error;
        cr_expect_neq(dexpeak_train_solve(&net, &bad[k].train, NULL, &error), DEXPEAK_OK);
        cr_expect(strstr(error.message, bad[k].word), "%s", error.message);
    }

    dexpeak_train steady = equal_pulses(feedforward, INFINITY, 10);
    dexpeak_events *events;
    cr_expect_eq(dexpeak_train_events(&events, &steady, NULL), DEXPEAK_INVALID);
    cr_expect_eq(dexpeak_train_check(&steady, &(dexpeak_interval){1e30, INFINITY}, NULL),
                 DEXPEAK_INVALID);
}
