#include "support/random.h"
#include "support/waveforms.h"
#include "waveform/draft.h"
#include "waveform/enclose.h"

enum { BIND, UNBIND, SHUT, RECOVER, PULSE, PARAMETER_COUNT };

/* closed <-> open <-> desensitised, under a square pulse of transmitter; or without the last state,
 * which leaves it triangular. */
static dexpeak_waveform *scheme(bool desensitises)
{
    static const dexpeak_waveform_parameter parameters[] = {{"bind", "1/ms", NAN, true},
                                                            {"unbind", "1/ms", NAN, true},
                                                            {"shut", "1/ms", NAN, true},
                                                            {"recover", "1/ms", NAN, true},
                                                            {"pulse", "ms", NAN, false}};
    struct tree whole, *tree = &whole;
    dexpeak_tree_init(tree);
    expr p[PARAMETER_COUNT];
    for (int k = 0; k < PARAMETER_COUNT; k++)
        p[k] = dexpeak_expr_symbol(tree, parameters[k].name);

    struct waveform_draft draft;
    dexpeak_draft_init(&draft, tree, "open");
    expr open = draft.states[0] = dexpeak_expr_symbol(tree, "O");
    expr shut = draft.states[1] = dexpeak_expr_symbol(tree, "D");
    expr flux = desensitises ? SUB(MUL(p[SHUT], open), MUL(p[RECOVER], shut)) : ZERO;
    draft.state_count = draft.stretch_count = 2;
    draft.parameters = parameters;
    draft.parameter_count = PARAMETER_COUNT;
    draft.stretches[0].end = p[PULSE];
    for (int s = 0; s < 2; s++) {
        expr binding = s == 0 ? MUL(p[BIND], SUB(SUB(ONE, open), shut)) : ZERO;
        draft.stretches[s].slope[0] = SUB(SUB(binding, MUL(p[UNBIND], open)), flux);
        draft.stretches[s].slope[1] = flux;
        draft.stretches[s].g = open;
    }

    dexpeak_waveform *waveform;
    cr_assert_eq(dexpeak_waveform_build(&waveform, &draft, NULL), DEXPEAK_OK);
    cr_expect_eq(waveform->is_triangular, !desensitises);
    dexpeak_tree_clear(tree);
    return waveform;
}

Test(waveform_stretches, a_pulse_on_two_states_has_the_textbook_measures)
{
    dexpeak_waveform *waveform = scheme(false);
    struct random random = {.seed = 5};
    for (int set = 0; set < 100; set++) {
        double a = random_log_uniform(&random, 0.01, 5), b = random_log_uniform(&random, 0.001, 2);
        double pulse = random_log_uniform(&random, 0.01, 30), rate = a + b;
        double reached = -expm1(-rate * pulse), half = -log1p(-reached / 2) / rate;
        dexpeak_waveform_measures m = measured(waveform, (double[]){a, b, pulse});
        EXPECT_CLOSE(m.t_peak, pulse, 1e-15);
        EXPECT_CLOSE(m.height, a / rate * reached, 1e-14);
        EXPECT_CLOSE(m.half_width, pulse + log(2) / b - half, 1e-13);
        EXPECT_CLOSE(m.area, pulse / reached - 1 / rate + 1 / b, 1e-12);
    }

    dexpeak_waveform_measures m;
    cr_expect_eq(dexpeak_waveform_measure(&m, waveform, (double[]){1, 1, -1}, NULL),
                 DEXPEAK_INVALID);
    EXPECT_CLOSE(measured(waveform, (double[]){1, 0.25, 0}).area, 4, 1e-15);
    dexpeak_waveform_free(waveform);
}

/* All three states, by the exponential of the scheme's matrix. The rates are multiples of 1/64. */
static void open_at(arb_t out, const double *p, double t)
{
    arb_mat_t steps[2];
    for (int s = 0; s < 2; s++) {
        double bind = s ? 0 : p[BIND], time = s ? fmax(t - p[PULSE], 0) : fmin(t, p[PULSE]);
        const double rows[3][3] = {{-bind, p[UNBIND], 0},
                                   {bind, -p[UNBIND] - p[SHUT], p[RECOVER]},
                                   {0, p[SHUT], -p[RECOVER]}};
        arb_mat_init(steps[s], 3, 3);
        for (int k = 0; k < 9; k++)
            arb_set_d(arb_mat_entry(steps[s], k / 3, k % 3), rows[k / 3][k % 3] * time);
        arb_mat_exp(steps[s], steps[s], 300);
    }
    arb_mat_mul(steps[0], steps[1], steps[0], 300);
    arb_set(out, arb_mat_entry(steps[0], 1, 0));
    arb_mat_clear(steps[0]);
    arb_mat_clear(steps[1]);
}

Test(waveform_stretches, a_scheme_with_a_cycle_agrees_with_its_matrix_exponential)
{
    dexpeak_waveform *waveform = scheme(true);
    struct random random = {.seed = 6};
    struct ball_form balls;
    dexpeak_ball_form_init(&balls);
    arb_ptr want = _arb_vec_init(3), got = want + 1, u = want + 2;
    for (int set = 0; set < 30; set++) {
        double p[PARAMETER_COUNT];
        for (int k = 0; k < PARAMETER_COUNT; k++)
            p[k] = ceil(random_log_uniform(&random, 1, 500)) / 64;
        struct form form;
        fmpq *exact = dexpeak_exact_values(waveform, p);
        cr_assert_eq(dexpeak_waveform_form(&form, waveform, p, NULL), DEXPEAK_OK);
        cr_assert_eq(dexpeak_waveform_ball_form(&balls, waveform, exact, 192, NULL), DEXPEAK_OK);
        _fmpq_vec_clear(exact, PARAMETER_COUNT + 1);

        double peak = dexpeak_form_peak(&form).height;
        for (int k = -6; k < 6; k++) {
            double t = ldexp(1, k);
            const struct ball_piece *piece = &balls.pieces[t >= p[PULSE]];
            open_at(want, p, t);
            arb_set_d(u, t);
            arb_sub(u, u, piece->start, 192);
            dexpeak_ball_piece_at(got, piece, u, 192);
            cr_expect(arb_overlaps(got, want) && arb_rel_accuracy_bits(got) > 120);
            cr_expect(fabs(dexpeak_form_at(&form, t) - dexpeak_ball_middle(want)) < 1e-14 * peak);
            cr_expect(dexpeak_ball_middle(want) <= peak * (1 + 1e-14));
        }
    }
    _arb_vec_clear(want, 3);
    dexpeak_ball_form_clear(&balls);
    dexpeak_waveform_free(waveform);
}

Test(waveform_balls, know_a_sigmoid_onset_exactly_and_hold_where_rates_meet)
{
    dexpeak_waveform *waveform = shaped("(1 - exp(-t/0.3))^2*(0.7*exp(-t/3) + 0.3*exp(-t/b))");
    struct ball_form balls;
    dexpeak_ball_form_init(&balls);
    fmpq *exact = dexpeak_exact_values(waveform, (double[]){3});
    cr_assert_eq(dexpeak_waveform_ball_form(&balls, waveform, exact, 128, NULL), DEXPEAK_OK);
    cr_expect(arb_is_zero(balls.pieces->coefficient) && arb_is_zero(balls.pieces->coefficient + 1));
    cr_expect(arb_is_positive(balls.pieces->coefficient + 2));

    arb_t u;
    arb_init(u);
    arb_set_si(u, 3);
    dexpeak_ball_piece_at(u, balls.pieces, u, 128);
    cr_expect_gt(arb_rel_accuracy_bits(u), 100);
    EXPECT_CLOSE(dexpeak_ball_middle(u), expm1(-10) * expm1(-10) * exp(-1), 1e-15);

    arb_clear(u);
    _fmpq_vec_clear(exact, 2);
    dexpeak_ball_form_clear(&balls);
    dexpeak_waveform_free(waveform);
}

Test(waveform_form, gives_the_plain_sum_only_where_rates_are_apart)
{
    dexpeak_waveform *waveform = shaped("0.7*exp(-t/3) + 0.3*exp(-t/40) - exp(-t/0.4)");
    dexpeak_waveform *near = shaped("exp(-t/3) - exp(-t/3.0001)");
    struct form form;
    double amplitudes[MAX_FORM_RATES];
    cr_assert_eq(dexpeak_waveform_form(&form, waveform, NULL, NULL), DEXPEAK_OK);
    cr_assert(dexpeak_piece_amplitudes(amplitudes, form.pieces));
    const double want[] = {-1, 0.7, 0.3};
    for (int k = 0; k < 3; k++)
        EXPECT_CLOSE(amplitudes[k], want[k], 1e-15);

    cr_assert_eq(dexpeak_waveform_form(&form, near, NULL, NULL), DEXPEAK_OK);
    cr_expect_not(dexpeak_piece_amplitudes(amplitudes, form.pieces));
    dexpeak_waveform_free(waveform);
    dexpeak_waveform_free(near);
}
