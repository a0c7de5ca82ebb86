/* Small PSPs from opposed currents, against the membrane equation stepped in Arb. */
#include "base/ball.h"
#include "support/families.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum { BITS = 256, TERMS = 40 };

static const dexpeak_membrane usual = {100, 6.25, -65, 0, -70};

static dexpeak_psp solved(bool fast, dexpeak_pair p, dexpeak_membrane m)
{
    dexpeak_psp psp;
    dexpeak_psp_columns out = {&psp.t_peak, &psp.peak, &psp.t_trough, &psp.trough, NULL, NULL};
    dexpeak_pair_columns sets = {&p.e.g, &p.e.tau_rise, &p.e.tau_decay, &p.e.delta,
                                 &p.i.g, &p.i.tau_rise, &p.i.tau_decay, &p.i.delta};
    dexpeak_membrane_columns cells = {&m.c_m, &m.g_leak, &m.e_leak, &m.e_exc, &m.e_inh};
    cr_assert_eq(fast ? dexpeak_psp_solve_batch(&out, &sets, &cells, 1, NULL, NULL)
                      : dexpeak_psp_solve(&psp, &p, &m, NULL, NULL),
                 DEXPEAK_OK, PAIR_FORMAT, PAIR_VALUES(p));
    return psp;
}

/* Balls that live until the reference is done. */
static arb_ptr pool;
static int pool_used;
enum { POOL_SIZE = 64 };

static arb_ptr ball(double x)
{
    cr_assert_lt(pool_used, POOL_SIZE);
    arb_set_d(pool + pool_used, x);
    return pool + pool_used++;
}

/* e^(-s/decay) - e^(-s/rise) or its limit, as a series in s - age. */
static void shape(arb_poly_t out, dexpeak_synapse x, const arb_t age, slong terms)
{
    arb_poly_t s, fast;
    arb_poly_init(s);
    arb_poly_init(fast);
    arb_poly_set_coeff_arb(s, 0, age);
    arb_poly_set_coeff_si(s, 1, 1);

    arb_poly_scalar_div(out, s, ball(-x.tau_decay), BITS);
    arb_poly_exp_series(out, out, terms, BITS);
    if (x.tau_rise == x.tau_decay) {
        arb_poly_mullow(out, out, s, terms, BITS);
    } else if (x.tau_rise > 0) {
        arb_poly_scalar_div(fast, s, ball(-x.tau_rise), BITS);
        arb_poly_exp_series(fast, fast, terms, BITS);
        arb_poly_sub(out, out, fast, BITS);
    }
    arb_poly_clear(s);
    arb_poly_clear(fast);
}

/* Adds g/c_m to total, and that times its driving force to forcing, as series about t. */
static void add_synapse(arb_poly_t total, arb_poly_t forcing, dexpeak_synapse x, double reversal,
                        dexpeak_membrane m, double t)
{
    if (t < x.delta)
        return;
    arb_ptr t_peak = ball(x.tau_rise), work = ball(x.tau_decay);
    if (x.tau_rise > 0 && x.tau_rise != x.tau_decay) {
        arb_div(t_peak, work, t_peak, BITS);
        arb_log(t_peak, t_peak, BITS);
        arb_mul(t_peak, t_peak, work, BITS);
        arb_mul(t_peak, t_peak, ball(x.tau_rise), BITS);
        arb_sub(work, work, ball(x.tau_rise), BITS);
        arb_div(t_peak, t_peak, work, BITS);
    }

    arb_poly_t g;
    arb_poly_init(g);
    arb_ptr scale = ball(x.g);
    shape(g, x, t_peak, 1);
    arb_div(scale, scale, g->coeffs, BITS);
    arb_div(scale, scale, ball(m.c_m), BITS);

    arb_sub(work, ball(t), ball(x.delta), BITS);
    shape(g, x, work, TERMS);
    arb_poly_scalar_mul(g, g, scale, BITS);
    arb_poly_add(total, total, g, BITS);
    arb_sub(work, ball(reversal), ball(m.e_leak), BITS);
    arb_poly_scalar_mul(g, g, work, BITS);
    arb_poly_add(forcing, forcing, g, BITS);
    arb_poly_clear(g);
}

/* u(t + x) = e^-L (u(t) + the integral of forcing e^L), with L the integral of the total. */
static void expand(arb_poly_t out, const arb_t u, dexpeak_pair p, dexpeak_membrane m, double t)
{
    arb_poly_t total;
    arb_poly_init(total);
    arb_poly_zero(out);
    arb_ptr leak = ball(m.g_leak);
    arb_div(leak, leak, ball(m.c_m), BITS);
    arb_poly_set_coeff_arb(total, 0, leak);
    add_synapse(total, out, p.e, m.e_exc, m, t);
    add_synapse(total, out, p.i, m.e_inh, m, t);

    arb_poly_integral(total, total, BITS);
    arb_poly_exp_series(total, total, TERMS, BITS);
    arb_poly_mullow(out, out, total, TERMS, BITS);
    arb_poly_integral(out, out, BITS);
    arb_poly_set_coeff_arb(out, 0, u);
    arb_poly_div_series(out, out, total, TERMS, BITS);
    arb_poly_clear(total);
}

/* The extrema of V up to the time end: in each step, by bisection of V'. */
static dexpeak_psp reference(dexpeak_pair p, dexpeak_membrane m, double end, double step)
{
    dexpeak_psp best = {.t_peak = NAN, .t_trough = NAN};
    pool = _arb_vec_init(POOL_SIZE);
    arb_poly_t series;
    arb_poly_init(series);
    pool_used = 0;
    arb_ptr u = ball(0), slope = ball(0), x = ball(0);

    for (double t = fmin(p.e.delta, p.i.delta); t < end;) {
        double second = fmax(p.e.delta, p.i.delta);
        double next = t < second ? fmin(t + step, second) : t + step;
        pool_used = 3;
        expand(series, u, p, m, t);

        double lo = 1e-30, hi = next - t;
        arb_set_d(x, lo);
        arb_poly_evaluate2(u, slope, series, x, BITS);
        bool rising = arb_is_positive(slope);
        for (int round = 0; round < 45; round++) {
            double middle = round == 0 ? hi : (lo + hi) / 2;
            arb_set_d(x, middle);
            arb_poly_evaluate2(u, slope, series, x, BITS);
            bool turned = (bool)arb_is_positive(slope) != rising;
            if (round == 0 && !turned)
                break;
            *(turned ? &hi : &lo) = middle;
        }

        double value = dexpeak_ball_middle(u), when = t + dexpeak_ball_middle(x);
        if (value > best.peak) {
            best.peak = value;
            best.t_peak = when;
        } else if (value < best.trough) {
            best.trough = value;
            best.t_trough = when;
        }

        arb_sub(x, ball(next), ball(t), BITS);
        arb_poly_evaluate(u, series, x, BITS);
        arb_get_mid_arb(u, u);
        t = next;
    }
    arb_poly_clear(series);
    _arb_vec_clear(pool, POOL_SIZE);
    return best;
}

static void expect_as_in_arb(dexpeak_pair p, dexpeak_membrane m, double end, double step)
{
    dexpeak_psp want = reference(p, m, end, step);
    double larger = fmax(want.peak, -want.trough);
    for (int fast = 0; fast < 2; fast++) {
        dexpeak_psp got = solved(fast, p, m);
        const double sides[2][4] = {{got.peak, want.peak, got.t_peak, want.t_peak},
                                    {got.trough, want.trough, got.t_trough, want.t_trough}};
        for (int side = 0; side < 2; side++) {
            const double *x = sides[side];
            double allowed = fmin(1e-9 * fabs(x[1]), 1e-10 * larger);
            bool right = fabs(x[0] - x[1]) <= allowed && fabs(x[2] - x[3]) <= 1e-6;
            if (fabs(x[1]) <= 1e-9 * larger)
                right = x[0] == 0 && isnan(x[2]);
            cr_expect(right || x[2] > end,
                      "path %d: %.17g at %.12g, not %.17g at %.12g; " PAIR_FORMAT, fast, x[0], x[2],
                      x[1], x[3], PAIR_VALUES(p));
            /* One past the reference's end must at least beat what came before. */
            cr_expect(!(x[2] > end) || fabs(x[0]) >= fabs(x[1]));
        }
    }
}

Test(balance, equal_and_opposite_currents_leave_v_at_rest)
{
    const struct {
        double g_e, ratio;
        dexpeak_membrane m;
    } cases[] = {{1, 3, {100, 6.25, -60, 0, -80}},
                 {0.1, 3, {100, 6.25, -60, 0, -80}},
                 {0.7, 13, {0.01, 6.25, -65, 0, -70}},
                 {1.1, 651, {100, 6.25, -65.1, 0, -65.2}}};
    const double shapes[][2] = {{0.5, 5}, {0, 3}, {2, 2}};
    for (int k = 0; k < 4 * 3 * 2; k++) {
        const double *tau = shapes[k / 4 % 3];
        double g_e = cases[k % 4].g_e;
        dexpeak_pair p = {{g_e, tau[0], tau[1], 1}, {g_e * cases[k % 4].ratio, tau[1], tau[0], 1}};
        dexpeak_psp psp = solved(k / 12, p, cases[k % 4].m);
        cr_expect(psp.peak == 0 && psp.trough == 0 && isnan(psp.t_peak) && isnan(psp.t_trough),
                  "case %d", k);
    }
}

Test(balance, a_small_peak_is_right_relative_to_itself)
{
    dexpeak_pair p = {{1, 0.5, 5, 0}, {13, 0.5, 5.001, 0}};
    for (int fast = 0; fast < 2; fast++)
        cr_expect_float_eq(solved(fast, p, usual).peak / 8.481778824655962e-06, 1, 1e-9);
    expect_as_in_arb(p, usual, 40, 0.5);
}

/* Each parameter of I in turn is off balance, by 1e-2 to 1e-13 and in either direction. */
Test(balance, nearly_balanced_sets_agree_with_arb)
{
    struct random random = {.seed = 3};
    for (int k = 0; k < 36; k++) {
        double decay = random_uniform(&random, 2, 4);
        const double rises[] = {random_uniform(&random, 1, 2), decay, 0};
        dexpeak_synapse e = {random_log_uniform(&random, 0.1, 1), rises[k % 3], decay, 0};
        dexpeak_pair p = {e, e};
        p.i.g *= 13;

        double off = random_log_uniform(&random, 1e-13, 1e-2) * (k % 5 < 2 ? -1 : 1);
        double *fields[] = {&p.i.g, &p.i.tau_decay, &p.i.delta,
                            e.tau_rise > 0 ? &p.i.tau_rise : &p.i.tau_decay};
        *fields[k % 4] += off;
        expect_as_in_arb(p, usual, 30, 1);
    }
}

Test(balance, a_fast_membrane_too)
{
    dexpeak_pair p = {{1, 0.5, 1, 0}, {13, 0.5, 1 + 1e-9, 0}};
    expect_as_in_arb(p, (dexpeak_membrane){0.2, 6.25, -65, 0, -70}, 3, 0.02);
}

static void set_parameters(double x[DEXPEAK_PARAMETER_COUNT], dexpeak_pair pair)
{
    for (int k = 0; k < DEXPEAK_PARAMETER_COUNT; k++)
        x[k] = NAN;
    memcpy(x, &pair, sizeof pair);
    memcpy(x + DEXPEAK_C_M, &usual, sizeof usual);
}

Test(balance, the_g_e_for_a_tiny_psp_gives_it)
{
    double x[DEXPEAK_PARAMETER_COUNT];
    set_parameters(x, (dexpeak_pair){{1, 0.5, 5, 0}, {13, 0.5, 5.001, 0}});
    x[DEXPEAK_P] = 13;
    cr_assert_eq(
        dexpeak_psp_find_g_e(x, DEXPEAK_PARAMETER_COUNT, 8.481778824655962e-06, NULL, NULL),
        DEXPEAK_OK);
    cr_expect_float_eq(x[DEXPEAK_G_E], 1, 1e-9);

    x[DEXPEAK_TAU_ID] = 5;
    cr_expect_eq(dexpeak_psp_find_g_e(x, DEXPEAK_PARAMETER_COUNT, 1e-14, NULL, NULL),
                 DEXPEAK_INFEASIBLE);
}

/* I comes first, and E is only just strong enough to bring V back past rest. */
Test(balance, a_rebound_is_right_relative_to_the_trough_before_it)
{
    for (int k = 3; k <= 7; k += 2) {
        double wanted = pow(10, -k);
        double x[DEXPEAK_PARAMETER_COUNT];
        set_parameters(x, (dexpeak_pair){{1, 1, 2, 3}, {8, 1, 6, 0}});
        cr_assert_eq(dexpeak_psp_find_g_e(x, DEXPEAK_PARAMETER_COUNT, wanted, NULL, NULL), 0);

        dexpeak_pair p = {{x[DEXPEAK_G_E], 1, 2, 3}, {8, 1, 6, 0}};
        dexpeak_psp want = reference(p, usual, 20, 0.5);
        double allowed = fmax(1e-9 * wanted, 1e-14 * -want.trough);
        cr_expect_float_eq(want.peak, wanted, allowed);
        for (int fast = 0; fast < 2; fast++)
            cr_expect_float_eq(solved(fast, p, usual).peak, want.peak, allowed);
    }
}
