/* Areas: against their enclosures, against quadrature, and on every vector path. */
#include "area/batch.h"
#include "support/batch.h"
#include "train/random_trains.h"

#include <criterion/criterion.h>
#include <string.h>

enum { SETS = 43 };

static const dexpeak_interval always = {-INFINITY, INFINITY};
static const dexpeak_pair typical = {{1, 0.5, 5, 0}, {2, 1, 10, 2}};

static dexpeak_train single(dexpeak_pair pair)
{
    return (dexpeak_train){pair, 1, NAN, {1, 0, 0}, {1, 0, 0}};
}

static struct areas areas_of(struct schedule source, dexpeak_interval window)
{
    struct areas areas;
    cr_assert_eq(dexpeak_area_solve(&areas, source, window, NULL), DEXPEAK_OK);
    return areas;
}

/* Beside the verdict: each part is good to 1e-8 of itself, and its enclosure is narrow. */
static bool agrees(const struct areas *claim, struct area_certificate proof)
{
    bool good = proof.verdict == DEXPEAK_PROVED;
    double faint = 1e-140 * (claim->of[AREA_POSITIVE] - claim->of[AREA_NEGATIVE]) + 1e-290;
    for (int k = AREA_POSITIVE; k < AREA_COUNT; k++) {
        double size = fabs(proof.of[k].lo);
        good &= fabs(claim->of[k] - proof.of[k].lo) <= 1e-8 * size + faint;
        good &= proof.of[k].hi - proof.of[k].lo <= 1e-15 * size + 1e-290;
    }
    return good;
}

static bool is_proved(const struct areas *claim, struct schedule source, dexpeak_interval window)
{
    return agrees(claim, dexpeak_area_certify(source, window, claim, 0));
}

static void fill(struct batch *batch, struct random *random, enum family family,
                 dexpeak_interval window)
{
    for (size_t k = 0; k < SETS; k++)
        batch_set(batch, k, random_pair(random, family));
    cr_assert_eq(dexpeak_net_solve_batch(&batch->out, &batch->sets, SETS, &window, NULL),
                 DEXPEAK_OK);
}

Test(area, a_typical_pair_has_the_areas_that_mpmath_gives)
{
    dexpeak_train train = single(typical);
    struct areas areas = areas_of((struct schedule){.train = &train}, always);
    cr_expect_float_eq(areas.of[AREA_NET], -19.3732449752233, 1e-13);
    cr_expect_float_eq(areas.of[AREA_POSITIVE], 1.84504860486896, 1e-14);
    cr_expect_float_eq(areas.of[AREA_NEGATIVE], -21.2182935800922, 1e-13);
}

Test(area, pairs_of_every_family_lie_in_their_enclosures)
{
    struct random random = {.seed = 1};
    struct batch batch = batch_new(SETS);
    double found[AREA_COUNT][SETS];
    for (int draw = 0; draw < 4 * FAMILY_COUNT; draw++) {
        dexpeak_pair first = random_pair(&random, draw % FAMILY_COUNT);
        dexpeak_interval window = draw < FAMILY_COUNT ? always : random_window(&random, &first);
        fill(&batch, &random, draw % FAMILY_COUNT, window);
        dexpeak_status status =
            dexpeak_area_batch((double *const[]){found[0], found[1], found[2]},
                               &(dexpeak_train_columns){.pair = batch.sets},
                               (struct increment_columns){0}, &batch.out, SETS, window, NULL);

        for (size_t k = 0; k < SETS; k++) {
            dexpeak_train train = single(dexpeak_pair_row(&batch.sets, k));
            struct areas claim = {{found[0][k], found[1][k], found[2][k]}};
            bool overflows = status == DEXPEAK_TOO_LARGE && !isfinite(claim.of[AREA_NET]);
            cr_expect(overflows || is_proved(&claim, (struct schedule){.train = &train}, window),
                      PAIR_FORMAT " t=%.17g..%.17g: %.17g %.17g", PAIR_VALUES(train.pair),
                      window.lo, window.hi, claim.of[1], claim.of[2]);
        }
    }
    batch_free(&batch);
}

Test(area, every_vector_path_gives_the_same_bits)
{
    struct random random = {.seed = 2};
    struct batch batch = batch_new(SETS);
    for (int draw = 0; draw < 20 * FAMILY_COUNT; draw++) {
        dexpeak_pair first = random_pair(&random, draw % FAMILY_COUNT);
        dexpeak_interval window = random_window(&random, &first);
        fill(&batch, &random, draw % FAMILY_COUNT, window);

        uint64_t bits[VARIANT_COUNT][AREA_COUNT][SETS];
        for (enum variant v = PORTABLE; v <= dexpeak_variant_best(); v++) {
            double found[AREA_COUNT][SETS];
            size_t hard[TILE];
            size_t count = VARIANT_OF(dexpeak_area_kernel,
                                      v)(hard, (double *const[]){found[0], found[1], found[2]},
                                         &batch.sets, &batch.out, 0, SETS, window);
            for (size_t k = 0; k < count; k++)
                found[0][hard[k]] = found[1][hard[k]] = found[2][hard[k]] = NAN;
            memcpy(bits[v], found, sizeof found);
            cr_expect_arr_eq(bits[v], bits[PORTABLE], sizeof found, "draw %d", draw);
        }
    }
    batch_free(&batch);
}

/* The pulses are proved one by one, and add up to the whole. */
static void expect_proved(struct schedule source, dexpeak_interval window, int draw)
{
    struct areas whole = areas_of(source, window), sum = {{0}}, own;
    cr_expect(is_proved(&whole, source, window), "draw %d: %.17g %.17g", draw, whole.of[1],
              whole.of[2]);

    dexpeak_pulses *pulses;
    if (source.train ? dexpeak_pulses_of_train(&pulses, source.train, &window, NULL)
                     : dexpeak_pulses_of_events(&pulses, source.events, &window, NULL))
        cr_assert_fail("draw %d", draw);
    struct pulse_areas *areas = dexpeak_pulse_areas_new(source, window);
    dexpeak_pulse pulse;
    for (size_t count; !dexpeak_pulses_read(&count, &pulse, pulses, 1, NULL) && count == 1;) {
        cr_assert_eq(dexpeak_pulse_areas_solve(&own, areas, pulse.pulse, NULL), DEXPEAK_OK);
        cr_expect(agrees(&own, dexpeak_pulse_areas_certify(areas, pulse.pulse, &own, 0)),
                  "draw %d, pulse %g", draw, pulse.pulse);
        for (int k = 0; k < AREA_COUNT; k++)
            sum.of[k] += own.of[k];
    }
    for (int k = 0; k < AREA_COUNT; k++)
        cr_expect(fabs(sum.of[k] - whole.of[k]) <= 1e-10 * (whole.of[1] - whole.of[2]) + 1e-300,
                  "draw %d: %g, not %g", draw, sum.of[k], whole.of[k]);
    dexpeak_pulse_areas_free(areas);
    dexpeak_pulses_free(pulses);
}

Test(area, trains_and_their_pulses_lie_in_their_enclosures)
{
    struct random random = {.seed = 3};
    for (int draw = 0; draw < 10 * EXTREME_UNITS; draw++) {
        dexpeak_train train = random_train(&random, draw % EXTREME_UNITS);
        dexpeak_interval window = random_part(&random, dexpeak_train_span(&train, NULL));
        if (!dexpeak_train_check(&train, &window, NULL))
            expect_proved((struct schedule){.train = &train}, window, draw);
    }
}

Test(area, events_and_their_pulses_lie_in_their_enclosures)
{
    struct random random = {.seed = 4};
    for (int draw = 0; draw < 25; draw++) {
        dexpeak_event list[MOST_RANDOM_EVENTS];
        dexpeak_events *events;
        size_t count = random_events(list, &random, 5);
        cr_assert_eq(dexpeak_events_new(&events, list, count, NULL), DEXPEAK_OK);
        dexpeak_interval window = random_part(&random, dexpeak_events_span(events, NULL));
        expect_proved((struct schedule){.events = events}, window, draw);
        dexpeak_events_free(events);
    }
}

Test(area, the_midpoint_rule_agrees_over_a_train_and_over_one_steady_period)
{
    enum { POINTS = 20000 };
    static double t[POINTS], wave[5][POINTS];
    for (int steady = 0; steady < 2; steady++) {
        dexpeak_train train = {{{1, 0.5, 5, 0}, {0.6, 3, 3, 1}},
                               steady ? INFINITY : 3,
                               12,
                               {0.5, 100, 0},
                               {0.3, 20, 50}};
        double step = (steady ? 12.0 : 40.0) / POINTS, parts[2] = {0, 0};
        for (int k = 0; k < POINTS; k++)
            t[k] = 1 + (k + 0.5) * step;
        dexpeak_train_wave((double *const[]){wave[0], wave[1], wave[2], wave[3], wave[4]}, &train,
                           t, POINTS, NULL);
        for (int k = 0; k < POINTS; k++)
            parts[wave[2][k] < 0] += wave[2][k] * step;

        struct areas areas =
            areas_of((struct schedule){.train = &train}, (dexpeak_interval){1, 41});
        cr_expect_float_eq(areas.of[AREA_POSITIVE], parts[0], 1e-5);
        cr_expect_float_eq(areas.of[AREA_NEGATIVE], parts[1], 1e-5);
    }
}

Test(area, equal_conductances_cancel_exactly_and_nearly_equal_ones_keep_their_digits)
{
    dexpeak_train train = single((dexpeak_pair){{1, 2, 2, 0}, {1, 2, 2, 0}});
    struct schedule source = {.train = &train};
    struct areas areas = areas_of(source, always);
    cr_expect(areas.of[0] == 0 && areas.of[1] == 0 && areas.of[2] == 0);

    /* A delay d leaves d times the peak on each side, to first order. */
    train.pair.i.delta = 1e-12;
    areas = areas_of(source, always);
    cr_expect_float_eq(areas.of[AREA_POSITIVE], 1e-12, 1e-23);
    cr_expect_float_eq(areas.of[AREA_NEGATIVE], -1e-12, 1e-23);
}

Test(area, the_proof_can_fail)
{
    dexpeak_train train = single(typical);
    struct schedule source = {.train = &train};
    struct areas right = areas_of(source, always);
    for (int k = 0; k < 2 * AREA_COUNT; k++) {
        struct areas wrong = right;
        wrong.of[k / 2] += k % 2 ? 1e-8 : NAN;
        cr_expect_eq(dexpeak_area_certify(source, always, &wrong, 0).verdict, DEXPEAK_WRONG_VALUE);
    }
    cr_expect_eq(dexpeak_area_certify(source, always, &right, 32).verdict, DEXPEAK_OUT_OF_BITS);
}

Test(area, one_that_overflows_is_an_error)
{
    dexpeak_train train = single((dexpeak_pair){{1e308, 1, 100, 0}, {0, 1, 1, 0}});
    struct areas areas;
    cr_expect_eq(dexpeak_area_solve(&areas, (struct schedule){.train = &train}, always, NULL),
                 DEXPEAK_TOO_LARGE);
}
