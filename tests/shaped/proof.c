/* The proofs of waveforms: they hold, they are tight, and they catch a wrong claim. */
#include "shaped/shapes.h"

static bool is_tight(dexpeak_interval x, double width)
{
    return !(x.hi - x.lo > width);
}

static bool overlap(dexpeak_interval a, dexpeak_interval b)
{
    return (a.lo <= b.hi && b.lo <= a.hi) || (isnan(a.lo) && isnan(b.lo));
}

Test(shaped_proof, confirms_the_walk_and_the_areas_tightly)
{
    struct shapes shapes = shapes_new();
    struct random random = {.seed = 7};
    for (int k = 0; k < 90; k++) {
        struct example x;
        dexpeak_net net;
        double areas[3];
        struct shaped_certificate proof;
        random_example(&x, &shapes, &random, k % 3 == 0);
        dexpeak_shaped_solve(&net, &x.shaped, x.window, NULL);
        dexpeak_shaped_areas(areas, &x.shaped, x.window);
        dexpeak_shaped_certify(&proof, &x.shaped, x.window, &net, areas, 0);
        cr_expect(
            !proof.row.net.verdict && !proof.areas.verdict && is_tight(proof.row.net.peak, 1e-13) &&
                is_tight(proof.row.net.trough, 1e-13) && is_tight(proof.row.net.t_cross, 1e-11) &&
                is_tight(proof.row.net.t_peak, 1e-11) && is_tight(proof.areas.of[1], 1e-11),
            EXAMPLE_FORMAT ": verdicts %d, %d", EXAMPLE_VALUES(x), proof.row.net.verdict,
            proof.areas.verdict);
    }
    shapes_free(&shapes);
}

Test(shaped_proof, confirms_each_pulse)
{
    struct shapes shapes = shapes_new();
    struct random random = {.seed = 8};
    for (int k = 0; k < 15; k++) {
        struct example x;
        struct shaped_pulses *reader;
        struct shaped_pulse pulses[8];
        struct shaped_certificate proofs[8];
        size_t count;
        random_example(&x, &shapes, &random, true);
        cr_assert_eq(dexpeak_shaped_pulses_new(&reader, &x.shaped, NULL, x.window, true, NULL), 0);
        cr_assert_eq(dexpeak_shaped_pulses_read(&count, pulses, reader, 8, NULL), 0);
        dexpeak_shaped_certify_pulses(proofs, &x.shaped, x.window, pulses, count, true, 0);
        for (size_t j = 0; j < count; j++)
            cr_expect(!proofs[j].row.net.verdict && !proofs[j].areas.verdict,
                      EXAMPLE_FORMAT ": %zu: %d, %d", EXAMPLE_VALUES(x), j,
                      proofs[j].row.net.verdict, proofs[j].areas.verdict);
        dexpeak_shaped_pulses_free(reader);
    }
    shapes_free(&shapes);
}

/* Whether the difference of exponentials needs no limit. */
static bool is_plain(dexpeak_synapse x)
{
    return x.tau_rise != x.tau_decay && x.tau_rise > 0 && x.tau_decay > 0;
}

Test(shaped_proof, leaves_a_limit_unproved)
{
    struct shapes shapes = shapes_new();
    dexpeak_train train = {{{1, 2, 2, 0}, {1, 1, 9, 1}}, 1, NAN, {1, 0, 0}, {1, 0, 0}};
    struct shaped_train shaped;
    struct shaped_certificate proof;
    dexpeak_net net;
    as_shapes(&shaped, &train, &shapes, 1, ALL_TIME);
    dexpeak_shaped_solve(&net, &shaped, ALL_TIME, NULL);
    dexpeak_shaped_certify(&proof, &shaped, ALL_TIME, &net, NULL, 0);
    cr_expect(proof.row.net.verdict == DEXPEAK_OUT_OF_BITS && isnan(proof.row.net.peak.lo));
    shapes_free(&shapes);
}

Test(shaped_proof, meets_the_proof_of_the_pair)
{
    const enum family families[] = {BOX,          TWO_HUMPS, ALPHAS,       JUMPS,
                                    NEARLY_ALPHA, STIFF,     ROUND_NUMBERS};
    struct shapes shapes = shapes_new();
    struct random random = {.seed = 9};
    for (int k = 0; k < 42; k++) {
        dexpeak_train train = train_in_range(&random, families[k % 7]);
        train.pulses = k % 3 ? 1 : fmin(train.pulses, 3);
        dexpeak_interval window = random_part(&random, dexpeak_train_span(&train, NULL));
        struct shaped_train shaped;
        as_shapes(&shaped, &train, &shapes, is_plain(train.pair.e) + 2 * is_plain(train.pair.i),
                  window);

        dexpeak_net net;
        dexpeak_certificate expected;
        struct shaped_certificate proof;
        dexpeak_train_solve(&net, &train, &window, NULL);
        dexpeak_train_certify(&expected, &train, &window, &net, 0, NULL);
        dexpeak_shaped_certify(&proof, &shaped, window, &net, NULL, 0);
        cr_expect(!proof.row.net.verdict && overlap(proof.row.net.peak, expected.peak) &&
                      overlap(proof.row.net.t_peak, expected.t_peak) &&
                      overlap(proof.row.net.trough, expected.trough) &&
                      overlap(proof.row.net.t_cross, expected.t_cross),
                  TRAIN_FORMAT ": verdict %d", TRAIN_VALUES(train, window), proof.row.net.verdict);
    }
    shapes_free(&shapes);
}

Test(shaped_proof, confirms_the_potential_tightly)
{
    const dexpeak_membrane membrane = {100, 6.25, -65, 0, -80};
    struct shapes shapes = shapes_new();
    struct random random = {.seed = 10};
    for (int k = 0; k < 24; k++) {
        struct example x;
        dexpeak_psp psp;
        dexpeak_psp_certificate proof;
        random_example(&x, &shapes, &random, k % 3 == 0);
        cr_assert_eq(dexpeak_shaped_psp(&psp, &x.shaped, &membrane, x.window, NULL), 0);
        dexpeak_shaped_certify_psp(&proof, &x.shaped, &membrane, x.window, &psp, 0);
        double width = 1e-10 * fmax(psp.peak, -psp.trough);
        cr_expect(!proof.verdict && is_tight(proof.peak, width) && is_tight(proof.trough, width) &&
                      is_tight(proof.t_peak, 1e-8),
                  EXAMPLE_FORMAT ": verdict %d; %g at %g, %g", EXAMPLE_VALUES(x), proof.verdict,
                  proof.peak.hi - proof.peak.lo, proof.t_peak.hi - proof.t_peak.lo,
                  proof.trough.hi - proof.trough.lo);
    }
    shapes_free(&shapes);
}

Test(shaped_proof, catches_a_wrong_claim)
{
    const dexpeak_membrane membrane = {100, 6.25, -65, 0, -80};
    dexpeak_waveform *i = waveform_of("(1-exp(-2*t))^2*exp(-t/5)");
    struct shaped_train shaped = {{{{1, 1, 4, 0}, {1.5, 1, 1, 0.5}}, 1, NAN, {1, 0, 0}, {1, 0, 0}},
                                  {{.waveform = NULL}, {.waveform = i}},
                                  USUAL_INCREMENTS};
    dexpeak_net net;
    dexpeak_psp psp;
    double areas[3];
    cr_assert_eq(dexpeak_shaped_prepare(&shaped, ALL_TIME, NULL), DEXPEAK_OK);
    dexpeak_shaped_solve(&net, &shaped, ALL_TIME, NULL);
    dexpeak_shaped_areas(areas, &shaped, ALL_TIME);
    dexpeak_shaped_psp(&psp, &shaped, &membrane, ALL_TIME, NULL);

    dexpeak_net claims[] = {net, net, net, net, net};
    const dexpeak_verdict verdicts[] = {DEXPEAK_PROVED, DEXPEAK_WRONG_VALUE, DEXPEAK_WRONG_TIME,
                                        DEXPEAK_WRONG_TIME, DEXPEAK_WRONG_KIND};
    claims[1].peak.value += 1e-12;
    claims[2].trough.t += 1e-8;
    claims[3].t_cross = NAN;
    claims[4].peak.kind = DEXPEAK_ONSET;
    for (int k = 0; k < 5; k++) {
        struct shaped_certificate proof;
        dexpeak_shaped_certify(&proof, &shaped, ALL_TIME, &claims[k], areas, 0);
        cr_expect_eq(proof.row.net.verdict, verdicts[k], "claim %d", k);
        cr_expect_eq(proof.areas.verdict, k ? DEXPEAK_WRONG_VALUE : DEXPEAK_PROVED);
        areas[2] *= 1 + 1e-8;
    }

    dexpeak_psp wrong[] = {psp, psp};
    wrong[0].peak *= 1 + 1e-7;
    wrong[1].t_peak += 1e-3;
    for (int k = 0; k < 2; k++) {
        dexpeak_psp_certificate proof;
        dexpeak_shaped_certify_psp(&proof, &shaped, &membrane, ALL_TIME, &wrong[k], 0);
        cr_expect_eq(proof.verdict, verdicts[k + 1]);
    }

    /* E alone has no trough, so no time for one is right. */
    dexpeak_psp_certificate alone;
    shaped.train.pair.i.g = 0;
    dexpeak_shaped_psp(&psp, &shaped, &membrane, ALL_TIME, NULL);
    psp.t_trough = 5;
    dexpeak_shaped_certify_psp(&alone, &shaped, &membrane, ALL_TIME, &psp, 0);
    cr_expect_eq(alone.verdict, DEXPEAK_WRONG_TIME);
    dexpeak_waveform_free(i);
}
