/* A Taylor step's error bounds against closed forms. The steps are so coarse, or start so far off,
 * that each term of a bound is in turn nearly all of the error. */
#include "membrane/proof/step.h"
#include "base/length.h"
#include "membrane/cells.h"

enum { BITS = 48, POINTS = 8 };

/* One excitatory event at time 0, with c_m = 1 and rest at 0. If there is no leak to speak of, or
 * if e_rev is 0, then u = e_rev + (u(0) - e_rev) e^(-leak t - the integral of g). */
struct solvable {
    double leak, e_rev, g, rise, decay;
};

static const struct solvable solvables[] = {
    {1, 0, 0, 0, 1},             /* a leak alone */
    {1e-30, 65, 1e-6, 0, 0.5},   /* a weak jump: only the tail of its own series is left out */
    {1e-30, 65, 1e-6, 0.5, 16},  /* the same for a rise */
    {1e-30, 65, 1e-6, 0.5, 0.5}, /* and for an alpha function */
    {1e-30, 0, 1e-3, 0, 1},      /* a weak shunt, whose tail is multiplied by u */
    {1e-30, -5, 1, 0, 64},       /* strong and slow: the products of the two series are left out */
    {1e-30, 65, 0.5, 1, 16},     /* strong, and rising during the step */
    {0.25, 0, 0.5, 2, 2}};       /* a shunt beside a leak */

static double conductance(const struct solvable *x, double t)
{
    if (x->rise == 0)
        return x->g * exp(-t / x->decay);
    if (x->rise == x->decay)
        return x->g * t / x->rise * exp(1 - t / x->rise);
    return x->g * dexpeak_peak_factor(x->rise, x->decay) * (exp(-t / x->decay) - exp(-t / x->rise));
}

static double integral(const struct solvable *x, double t)
{
    double slow = -x->decay * expm1(-t / x->decay);
    if (x->rise == 0)
        return x->g * slow;
    if (x->rise == x->decay)
        return x->g * M_E * (slow - t * exp(-t / x->decay));
    return x->g * dexpeak_peak_factor(x->rise, x->decay) * (slow + x->rise * expm1(-t / x->rise));
}

/* At the time t, for the solution that has the value start at the time from. */
static double solution(const struct solvable *x, double start, double from, double t)
{
    double exponent = x->leak * (t - from) + (integral(x, t) - integral(x, from));
    return start + (start - x->e_rev) * expm1(-exponent);
}

/* The allowance is for the closed form's own rounding. */
static bool holds(const arb_t ball, double x)
{
    double rounding = 1e-13 * fabs(x);
    return dexpeak_ball_lower(ball) <= x + rounding && x - rounding <= dexpeak_ball_upper(ball);
}

static void expect_bounds(const struct solvable *x, const struct step *step, const arb_t end,
                          double start, double from)
{
    double h = dexpeak_ball_middle(step->h);
    int row = (int)(x - solvables);
    arb_t s, value, slope;
    arb_init(s);
    arb_init(value);
    arb_init(slope);

    for (int k = 0; k <= POINTS; k++) {
        double t = from + h * k / POINTS, u = solution(x, start, from, t);
        arb_set_d(s, h * k / POINTS);
        _arb_poly_evaluate2(value, slope, step->p, step->order + 1, s, 128);
        arb_add_error_mag(value, step->error);
        arb_add_error_mag(slope, step->slope_error);
        cr_assert(holds(value, u), "u: row %d from %g, h = %g, t = %g", row, start, h, t);
        cr_assert(holds(slope, conductance(x, t) * (x->e_rev - u) - x->leak * u),
                  "u': row %d from %g, h = %g, t = %g", row, start, h, t);
    }
    cr_assert(holds(end, solution(x, start, from, from + h)), "row %d, h = %g", row, h);
    arb_clear(s);
    arb_clear(value);
    arb_clear(slope);
}

/* Three steps, from balls of this radius around middle, -8 and middle. Returns the radius of u
 * after the last. */
static double check_steps(const struct solvable *x, double middle, double radius, double h,
                          double least_size)
{
    dexpeak_train train = single((dexpeak_pair){{x->g, x->rise, x->decay, 0}, {0, 1, 1, 0}});
    dexpeak_cell cell = {&train, NULL, {1, x->leak, 0, x->e_rev, -10}};
    struct circuit circuit;
    struct step step;
    arb_t u, left;
    arb_init(u);
    arb_init(left);
    dexpeak_circuit_init(&circuit, &cell, USUAL_INCREMENTS, true, NAN, BITS);
    dexpeak_step_init(&step, BITS);

    double from = 0;
    for (int taken = 0; taken < 3; taken++) {
        arb_set_d(left, h);
        double start = taken == 1 ? -8 : middle;
        arb_set_d(u, start);
        mag_set_d(arb_radref(u), radius);
        bool arrived = dexpeak_step_take(&step, u, &circuit, h, left, least_size);
        cr_assert_eq(arrived, arb_equal(step.h, left) != 0);
        expect_bounds(x, &step, u, start - radius, from);
        expect_bounds(x, &step, u, start + radius, from);
        from += dexpeak_ball_middle(step.h);
    }
    double error = mag_get_d(arb_radref(u));

    dexpeak_step_clear(&step);
    dexpeak_circuit_clear(&circuit);
    arb_clear(u);
    arb_clear(left);
    return error;
}

Test(psp_step, a_coarse_step_bounds_what_its_series_leaves_out)
{
    for (size_t k = 0; k < LENGTH(solvables); k++)
        for (int h = 1; h <= 16; h *= 2) {
            check_steps(&solvables[k], 0, 0, h, 1e100);
            check_steps(&solvables[k], 8, 0, h, 1e100);
        }
}

/* From balls that hold 0, and from one that does not. */
Test(psp_step, it_inherits_the_error_of_its_start)
{
    for (size_t k = 0; k < LENGTH(solvables); k++)
        for (int power = -4; power <= 2; power += 2)
            check_steps(&solvables[k], 1, 2, ldexp(1, power), 1e100);
}

/* A leak shrinks an old error by e^-h. The weak jump's error is at most 65e-6 (2 h)^12 h/12!. */
Test(psp_step, the_bounds_are_not_much_wider_than_the_errors)
{
    cr_expect_float_eq(check_steps(&solvables[0], 8, 1, 1, 1e100), exp(-1), 1e-6);
    cr_expect_lt(check_steps(&solvables[1], 0, 0, 1, 1e100), 65e-6 * 4096 / 479001600);
}

Test(psp_step, a_step_that_is_too_long_is_cut_until_half_the_bits_are_right)
{
    for (size_t k = 0; k < LENGTH(solvables); k++)
        cr_expect_lt(check_steps(&solvables[k], 8, 0, 64, 0), ldexp(128, -BITS / 2), "row %zu", k);
}
