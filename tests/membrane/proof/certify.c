/* The potential's certificate: that it holds, is narrow, and can fail. */
#include "base/ball.h"
#include "membrane/cells.h"

#ifdef HAVE_FLINT_ARB_H
#include <flint/arb_hypgeom.h>
#else
#include <arb_hypgeom.h>
#endif
#include <string.h>

static dexpeak_psp_certificate proved(dexpeak_cell cell, const dexpeak_interval *window,
                                      const dexpeak_psp *claim, int draw)
{
    dexpeak_psp_certificate proof;
    dexpeak_cell_certify(&proof, &cell, window, claim, 0, NULL);
    cr_assert_eq(proof.verdict, DEXPEAK_PROVED, "draw %d: %s", draw,
                 dexpeak_verdict_reason(proof.verdict));
    return proof;
}

static bool is_narrow(dexpeak_interval x, double scale)
{
    return x.lo <= x.hi && x.hi - x.lo <= 1e-12 * fmax(fabs(x.lo), scale);
}

static bool is_near(double x, dexpeak_interval around, double allowed)
{
    return x >= around.lo - allowed && x <= around.hi + allowed;
}

/* Checked here, so that this does not rest on the certificate's own verdict. */
static void expect_narrow_and_near(dexpeak_cell cell, const dexpeak_interval *window, double tau,
                                   int draw)
{
    dexpeak_psp psp = psp_of(cell, window);
    dexpeak_psp_certificate proof = proved(cell, window, &psp, draw);
    double allowed = 1e-10 * fmax(psp.peak, -psp.trough);

    cr_expect(is_near(psp.peak, proof.peak, psp.peak > 0 ? allowed : 10 * allowed) &&
                  is_near(psp.trough, proof.trough, psp.trough < 0 ? allowed : 10 * allowed),
              "draw %d", draw);
    cr_expect(psp.peak == 0 || (is_narrow(proof.peak, 0) && is_narrow(proof.t_peak, tau) &&
                                is_near(psp.t_peak, proof.t_peak, 1e-7 * tau)),
              "draw %d", draw);
    cr_expect(psp.trough == 0 || (is_narrow(proof.trough, 0) && is_narrow(proof.t_trough, tau) &&
                                  is_near(psp.t_trough, proof.t_trough, 1e-6 * tau)),
              "draw %d", draw);
}

Test(psp_proof, pairs_of_every_family)
{
    struct random random = {.seed = 1};
    for (int k = 0; k < 4 * EXTREME_UNITS; k++) {
        dexpeak_train train = single(random_pair(&random, k % EXTREME_UNITS));
        dexpeak_cell cell = {&train, NULL, draw_membrane(&random)};
        dexpeak_interval window = random_window(&random, &train.pair);
        expect_narrow_and_near(cell, &window, longest_tau(&train.pair), k);
    }
}

Test(psp_proof, trains_steady_states_and_events)
{
    struct random random = {.seed = 2};
    for (int k = 0; k < 16; k++) {
        dexpeak_interval window = {k % 3 ? -INFINITY : 17.3, k % 5 ? INFINITY : 30};
        dexpeak_train train = draw_train(&random, k % NEARLY_CANCELLING, k % 2 ? 4.0 : INFINITY);
        expect_narrow_and_near((dexpeak_cell){&train, NULL, draw_membrane(&random)}, &window,
                               longest_tau(&train.pair), k);

        dexpeak_event list[8];
        draw_events(list, 8, &random, 0);
        dexpeak_events *events = events_of(list, 8);
        expect_narrow_and_near((dexpeak_cell){NULL, events, usual}, &window, 75, k);
        dexpeak_events_free(events);
    }
}

/* A jump whose decay is the membrane's time constant tau has a closed form. With z = g tau/c_m and
 * y = e^(-t/tau), u = F z y e^(z y) (E1(z y) - E1(z)) for the driving force F. */
static void closed_form(arb_t u, double g, double t, slong bits)
{
    arb_t z, y, one, late;
    arb_init(z);
    arb_init(y);
    arb_init(one);
    arb_init(late);

    arb_one(one);
    arb_set_d(z, g * 16);
    arb_div_ui(z, z, 100, bits);
    arb_set_d(y, -t / 16);
    arb_exp(y, y, bits);
    arb_mul(y, y, z, bits);

    arb_hypgeom_expint(late, one, y, bits);
    arb_hypgeom_expint(u, one, z, bits);
    arb_sub(u, late, u, bits);
    arb_mul(u, u, y, bits);
    arb_exp(y, y, bits);
    arb_mul(u, u, y, bits);
    arb_mul_ui(u, u, 65, bits);

    arb_clear(z);
    arb_clear(y);
    arb_clear(one);
    arb_clear(late);
}

/* The sign of u' in the closed form: that of g e^(-t/16) (65 - u) - 6.25 u. */
static int closed_form_heading(double g, double t)
{
    arb_t u, x, y;
    arb_init(u);
    arb_init(x);
    arb_init(y);
    closed_form(u, g, t, 256);
    arb_set_d(x, -t / 16);
    arb_exp(x, x, 256);
    arb_set_d(y, -g);
    arb_mul(x, x, y, 256);
    arb_sub_ui(y, u, 65, 256);
    arb_mul(x, x, y, 256);
    arb_set_d(y, 6.25);
    arb_submul(x, y, u, 256);

    int sign = dexpeak_ball_sign(x);
    arb_clear(u);
    arb_clear(x);
    arb_clear(y);
    return sign;
}

Test(psp_proof, it_holds_a_closed_form_to_the_last_bit)
{
    arb_t u;
    arb_init(u);
    for (int k = -6; k < 10; k += 3) {
        double g = ldexp(1, k);
        dexpeak_train train = single((dexpeak_pair){{g, 0, 16, 0}, {0, 1, 1, 0}});
        dexpeak_psp_certificate proof = proved((dexpeak_cell){&train, NULL, usual}, NULL, NULL, k);

        closed_form(u, g, proof.t_peak.lo, 256);
        cr_expect(proof.peak.lo <= dexpeak_ball_lower(u) && dexpeak_ball_upper(u) <= proof.peak.hi);
        cr_expect(closed_form_heading(g, proof.t_peak.lo) == 1 &&
                  closed_form_heading(g, proof.t_peak.hi) == -1);
        cr_expect(proof.trough.lo == 0 && proof.trough.hi == 0 && isnan(proof.t_trough.lo));
    }
    arb_clear(u);
}

static bool holds_closed_form(dexpeak_interval value, double g, double t)
{
    arb_t u;
    arb_init(u);
    closed_form(u, g, t, 256);
    bool holds = value.lo <= dexpeak_ball_lower(u) && dexpeak_ball_upper(u) <= value.hi;
    arb_clear(u);
    return holds;
}

/* |u| rises until after t = 8, and falls from before t = 24, so these extrema are at a window's
 * end. The trough is the peak's mirror image. */
Test(psp_proof, with_few_bits_it_is_narrow_and_right_or_it_gives_up)
{
    const dexpeak_synapse on = {2, 0, 16, 0}, off = {0, 1, 1, 0};
    const dexpeak_interval windows[] = {{2, 8}, {24, 30}};
    const double times[] = {8, 24};
    int successes = 0;
    for (unsigned bits = 16; bits <= 128; bits += 16)
        for (int k = 0; k < 2; k++) {
            dexpeak_train train = single(k ? (dexpeak_pair){off, on} : (dexpeak_pair){on, off});
            dexpeak_cell cell = {&train, NULL, {100, 6.25, -65, 0, -130}};
            dexpeak_psp_certificate proof;
            if (dexpeak_cell_certify(&proof, &cell, &windows[k], NULL, bits, NULL))
                continue;

            successes++;
            dexpeak_interval size =
                k ? (dexpeak_interval){-proof.trough.hi, -proof.trough.lo} : proof.peak;
            cr_expect(holds_closed_form(size, 2, times[k]) && is_narrow(size, 0) &&
                          is_near(times[k], k ? proof.t_trough : proof.t_peak, 0),
                      "%u bits, side %d", bits, k);
        }
    cr_expect(successes >= 4 && successes < 16);
}

/* The faint event comes when nothing is left of the strong ones. It peaks at t = 16, to 1e-12. */
Test(psp_proof, a_peak_that_is_too_small_to_seek_is_still_bounded)
{
    dexpeak_event list[] = {{DEXPEAK_EXCITATORY, 4000, 0x1p-40, 0, 16, NAN, 0},
                            {DEXPEAK_INHIBITORY, 0, 8, 0, 16, -75, 0},
                            {DEXPEAK_EXCITATORY, 0, 8, 0, 16, -55, 0}};
    dexpeak_events *events = events_of(list, 2);
    dexpeak_psp_certificate proof = proved((dexpeak_cell){NULL, events, usual}, NULL, NULL, 0);
    cr_expect(holds_closed_form(proof.peak, 0x1p-40, 16) && isnan(proof.t_peak.lo));
    cr_expect_leq(proof.peak.hi, -1e-9 * proof.trough.hi);
    dexpeak_events_free(events);

    /* Where the strong ones cancel, it is the largest extremum, and 128 bits do not find it. */
    list[0].g = 0x1p-60;
    events = events_of(list, 3);
    dexpeak_cell cell = {NULL, events, usual};
    const dexpeak_interval window = {0, 4100};
    cr_expect_eq(dexpeak_cell_certify(&proof, &cell, &window, NULL, 128, NULL), DEXPEAK_UNDECIDED);
    proof = proved(cell, &window, NULL, 1);
    cr_expect(holds_closed_form(proof.peak, 0x1p-60, 16) && is_near(4016, proof.t_peak, 1e-9));
    dexpeak_events_free(events);
}

/* The window lies a million of the membrane's time constants on, and u is 9 mV there. */
Test(psp_proof, steps_that_run_out_before_the_window_prove_nothing)
{
    dexpeak_train train = single((dexpeak_pair){{1, 0, 1e9, 0}, {0, 1, 1, 0}});
    dexpeak_psp_certificate proof;
    cr_expect_eq(dexpeak_cell_certify(&proof, &(dexpeak_cell){&train, NULL, usual},
                                      &(dexpeak_interval){16e6, 17e6}, NULL, 16, NULL),
                 DEXPEAK_UNDECIDED);
}

static dexpeak_verdict verdict_on(dexpeak_cell cell, dexpeak_psp claim, unsigned bits)
{
    dexpeak_psp_certificate proof;
    dexpeak_status status = dexpeak_cell_certify(&proof, &cell, NULL, &claim, bits, NULL);
    cr_expect_eq(status, proof.verdict ? DEXPEAK_UNDECIDED : DEXPEAK_OK);
    cr_expect_eq(isnan(proof.peak.lo) != 0, proof.verdict == DEXPEAK_OUT_OF_BITS);
    return proof.verdict;
}

Test(psp_proof, a_wrong_claim_or_too_few_bits_fail)
{
    dexpeak_train train = {{{1, 2, 12, 0}, {2, 3, 30, 4}}, 3, 40, {1, 0, 0}, {1, 0, 0}};
    dexpeak_cell cell = {&train, NULL, usual};
    const dexpeak_psp right = psp_of(cell, NULL);
    cr_assert(right.trough < 0);
    cr_expect_eq(verdict_on(cell, right, 0), DEXPEAK_PROVED);
    cr_expect_eq(verdict_on(cell, right, 32), DEXPEAK_OUT_OF_BITS);

    dexpeak_psp wrong[9] = {right, right, right, right, right, right, right, right, right};
    wrong[0].peak *= 1 + 1e-9;
    wrong[1].peak *= 1 - 1e-9;
    wrong[2].trough = 0;
    wrong[3].peak = NAN;
    wrong[4] = psp_of(cell, &(dexpeak_interval){80, INFINITY}); /* a lower hump */
    wrong[5].t_peak = wrong[4].t_peak;
    wrong[6].t_peak += 1e-4;
    wrong[7].t_trough = NAN;
    wrong[8].t_peak -= 1e-4;
    for (int k = 0; k < 9; k++)
        cr_expect_eq(verdict_on(cell, wrong[k], 0),
                     k < 5 ? DEXPEAK_WRONG_VALUE : DEXPEAK_WRONG_TIME, "claim %d", k);
}

/* Far apart, two like events give the same hump to 100 digits. */
Test(psp_proof, the_time_covers_humps_that_tie)
{
    dexpeak_train train = {{{1, 1, 4, 0}, {0, 1, 1, 0}}, 2, 4000, {1, 0, 0}, {1, 0, 0}};
    dexpeak_cell cell = {&train, NULL, usual};
    dexpeak_psp psp = psp_of(cell, NULL);
    dexpeak_psp_certificate proof = proved(cell, NULL, &psp, 0);
    cr_expect(is_narrow(proof.peak, 0));
    cr_expect_float_eq(proof.t_peak.hi - proof.t_peak.lo, 4000, 1e-9);

    /* The humps of a long train grow, by less and less. */
    train.pulses = 60;
    train.interval = 16;
    psp = psp_of(cell, NULL);
    proof = proved(cell, NULL, &psp, 1);
    cr_expect(proof.t_peak.hi > 59 * 16 && is_near(psp.t_peak, proof.t_peak, 1e-6));
}

Test(psp_proof, currents_that_cancel)
{
    const dexpeak_membrane balanced = {100, 6.25, -60, 0, -80};
    const double decays[] = {5, 5 + 1e-9, 5.001};
    for (int k = 0; k < 3; k++) {
        dexpeak_train train = single((dexpeak_pair){{1, 0.5, 5, 0}, {3, 0.5, decays[k], 0}});
        dexpeak_cell cell = {&train, NULL, balanced};
        dexpeak_psp psp = psp_of(cell, NULL);
        dexpeak_psp_certificate proof = proved(cell, NULL, &psp, k);
        if (k == 0)
            cr_expect(proof.peak.lo == 0 && proof.peak.hi < 1e-20 && isnan(proof.t_peak.lo));
        else
            cr_expect(is_narrow(proof.peak, 0) && is_near(psp.peak, proof.peak, 1e-9 * psp.peak));
    }
}

Test(psp_proof, an_invalid_cell_is_refused)
{
    dexpeak_train train = single((dexpeak_pair){{-1, 1, 4, 0}, {0, 1, 1, 0}});
    dexpeak_psp_certificate proof;
    cr_expect_eq(
        dexpeak_cell_certify(&proof, &(dexpeak_cell){&train, NULL, usual}, NULL, NULL, 16, NULL),
        DEXPEAK_INVALID);
}

Test(psp_proof, a_block_is_refused)
{
    dexpeak_events *events = events_of(&(dexpeak_event){DEXPEAK_EXCITATORY, 0, 1, 2, 75, 0, 1}, 1);
    dexpeak_psp_certificate proof;
    dexpeak_error error;
    cr_expect_eq(
        dexpeak_cell_certify(&proof, &(dexpeak_cell){NULL, events, usual}, NULL, NULL, 0, &error),
        DEXPEAK_INVALID);
    cr_expect(strstr(error.message, "magnesium") && proof.verdict != DEXPEAK_PROVED);
    dexpeak_events_free(events);
}
