/* The checks of peak times and of a pulse's own columns: that they hold, and that each can fail. */
#include "certify/row.h"
#include "train/random_trains.h"

#include <criterion/criterion.h>
#include <stddef.h>

enum { MOST = MOST_RANDOM_EVENTS };

static const dexpeak_interval always = {-INFINITY, INFINITY};

/* I comes first, so that each pulse opens at a root. */
static const dexpeak_train late = {
    {{5, 0.5, 3, 1}, {1, 1, 10, 0}}, 3, 20, {0.5, 100, 0}, {0.3, 20, 50}};

static size_t read_all(dexpeak_pulse *out, struct schedule source, dexpeak_interval window)
{
    dexpeak_pulses *pulses;
    size_t count;
    cr_assert(!(source.train ? dexpeak_pulses_of_train(&pulses, source.train, &window, NULL)
                             : dexpeak_pulses_of_events(&pulses, source.events, &window, NULL)));
    cr_assert(!dexpeak_pulses_read(&count, out, pulses, MOST, NULL));
    dexpeak_pulses_free(pulses);
    return count;
}

static bool is_near(double x, dexpeak_interval around)
{
    double allowed = 1e-7 * (fabs(x) + 1);
    return isnan(x) ? !(around.hi < INFINITY)
                    : x >= around.lo - allowed && x <= around.hi + allowed;
}

/* Whatever the proof of the extrema accepts, that of the whole row must too. */
static void expect_proved(struct schedule source, dexpeak_interval window, int draw)
{
    dexpeak_pulse pulses[MOST];
    dexpeak_certificate nets[MOST];
    struct pulse_certificate proofs[MOST];
    size_t n = read_all(pulses, source, window);
    if (source.train
            ? dexpeak_train_certify_pulses(nets, source.train, &window, pulses, n, 0, NULL)
            : dexpeak_events_certify_pulses(nets, source.events, &window, pulses, n, 0, NULL))
        return;

    cr_assert(!dexpeak_certify_pulse_rows(proofs, source, window, pulses, n, 0, NULL));
    for (size_t k = 0; k < n; k++) {
        const dexpeak_pulse *x = &pulses[k];
        const struct pulse_certificate *proof = &proofs[k];
        cr_expect_eq(proof->net.verdict, DEXPEAK_PROVED,
                     "draw %d, pulse %g: %s; %.17g in %.17g..%.17g", draw, x->pulse,
                     dexpeak_verdict_reason(proof->net.verdict), x->t_open, proof->t_open.lo,
                     proof->t_open.hi);
        cr_expect(is_near(x->amplitude_e, proof->amplitude_e) &&
                      is_near(x->amplitude_i, proof->amplitude_i) &&
                      is_near(x->t_open, proof->t_open) && is_near(x->window, proof->window) &&
                      is_near(x->peak_ratio, proof->peak_ratio),
                  "draw %d, pulse %g", draw, x->pulse);
    }
}

Test(row_proof, random_trains_are_proved)
{
    struct random random = {.seed = 1};
    for (int draw = 0; draw < 10 * EXTREME_UNITS; draw++) {
        dexpeak_train train = random_train(&random, draw % EXTREME_UNITS);
        dexpeak_interval window = random_part(&random, dexpeak_train_span(&train, NULL));
        expect_proved((struct schedule){.train = &train}, window, draw);
    }
}

Test(row_proof, random_events_are_proved)
{
    struct random random = {.seed = 2};
    for (int draw = 0; draw < 25; draw++) {
        dexpeak_event list[MOST];
        dexpeak_events *events;
        size_t count = random_events(list, &random, 4);
        cr_assert(!dexpeak_events_new(&events, list, count, NULL));
        struct schedule source = {.events = events};
        expect_proved(source, random_part(&random, dexpeak_events_span(events, NULL)), draw);

        dexpeak_net net;
        dexpeak_events_solve(&net, events, NULL, NULL);
        cr_expect_eq(dexpeak_check_thetas(source, &net), DEXPEAK_PROVED, "draw %d", draw);
        net.theta_i = isnan(net.theta_i) ? 1 : NAN;
        cr_expect_eq(dexpeak_check_thetas(source, &net), DEXPEAK_WRONG_TIME, "draw %d", draw);
        dexpeak_events_free(events);
    }
}

Test(row_proof, each_column_of_a_pulse_can_fail)
{
    const size_t fields[] = {
        offsetof(dexpeak_pulse, pulse),       offsetof(dexpeak_pulse, t_pulse),
        offsetof(dexpeak_pulse, amplitude_e), offsetof(dexpeak_pulse, amplitude_i),
        offsetof(dexpeak_pulse, t_open),      offsetof(dexpeak_pulse, window),
        offsetof(dexpeak_pulse, peak_ratio)};
    struct schedule source = {.train = &late};
    for (size_t k = 0; k < 2 * sizeof fields / sizeof *fields; k++) {
        dexpeak_pulse pulses[MOST];
        struct pulse_certificate proofs[3];
        cr_assert_eq(read_all(pulses, source, always), 3);
        *(double *)((char *)&pulses[1] + fields[k / 2]) += k % 2 ? 1e-8 : NAN;
        if (fields[k / 2] == offsetof(dexpeak_pulse, t_open))
            pulses[1].window = pulses[1].t_cross - pulses[1].t_open;

        cr_assert(!dexpeak_certify_pulse_rows(proofs, source, always, pulses, 3, 0, NULL));
        cr_expect(!proofs[0].net.verdict && proofs[1].net.verdict && !proofs[2].net.verdict, "%zu",
                  k);
    }
}

Test(row_proof, peak_times_are_checked_in_every_family)
{
    struct random random = {.seed = 3};
    for (int draw = 0; draw < 50 * FAMILY_COUNT; draw++) {
        dexpeak_train train = {.pair = random_pair(&random, draw % FAMILY_COUNT), .pulses = 1};
        struct schedule source = {.train = &train};
        dexpeak_net net;
        dexpeak_net_solve(&net, &train.pair, NULL, NULL);
        cr_expect_eq(dexpeak_check_thetas(source, &net), DEXPEAK_PROVED, PAIR_FORMAT,
                     PAIR_VALUES(train.pair));

        double *theta = draw % 3 ? &net.theta_e : &net.theta_i;
        *theta += 1e-9 * (longest_tau(&train.pair) + fabs(*theta));
        cr_expect_eq(dexpeak_check_thetas(source, &net), DEXPEAK_WRONG_TIME, PAIR_FORMAT,
                     PAIR_VALUES(train.pair));
    }
}

Test(row_proof, intervals_are_rounded_outward)
{
    const dexpeak_interval one = {1, 1}, three = {3, 3}, wide = {1, 2};
    dexpeak_interval third = dexpeak_interval_of(QUOTIENT, one, three);
    cr_expect(fma(third.lo, 3, -1) < 0 && fma(third.hi, 3, -1) > 0);
    for (enum arithmetic operation = DIFFERENCE; operation <= QUOTIENT; operation++) {
        const dexpeak_interval expected[] = {{-1, 1}, {1, 4}, {0.5, 2}};
        dexpeak_interval x = dexpeak_interval_of(operation, wide, wide);
        cr_expect(x.lo <= expected[operation].lo && x.lo > expected[operation].lo - 1e-15);
        cr_expect(x.hi >= expected[operation].hi && x.hi < expected[operation].hi + 1e-14);
    }
}
