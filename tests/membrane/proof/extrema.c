/* The search for extrema, on steps whose errors are as large as their bounds allow, and the rule
 * that ends it. */
#include "membrane/proof/extrema.h"
#include "membrane/cells.h"

enum { BITS = 64, EXACT = 1024, MOST_ROOTS = 5 };

static struct psp_extrema both_sides(long boxes)
{
    return (struct psp_extrema){{{.possible = true}, {.possible = true}}, .boxes_left = boxes};
}

static void value_at(arb_t out, const arb_poly_t u, double s)
{
    arb_set_d(out, s);
    arb_poly_evaluate(out, u, out, EXACT);
}

/* A polynomial whose slope vanishes at these times and no others. */
static void with_turns(arb_poly_t u, const double *times, int n, double scale)
{
    arb_ptr roots = _arb_vec_init(n + 1);
    for (int k = 0; k < n; k++)
        arb_set_d(roots + k, times[k]);
    arb_set_d(roots + n, scale);
    arb_poly_product_roots(u, roots, n, EXACT);
    arb_poly_scalar_mul(u, u, roots + n, EXACT);
    arb_poly_integral(u, u, EXACT);
    _arb_vec_clear(roots, n + 1);
}

/* Makes p = u + offset + tilt s, with the least bounds that are true of it. */
static void set_step(struct step *step, const arb_poly_t u, double h, double offset, double tilt)
{
    for (slong k = 0; k <= step->order; k++)
        arb_poly_get_coeff_arb(step->p + k, u, k);
    for (int k = 0; k < 2; k++) {
        arb_set_d(step->h, k ? tilt : offset);
        arb_add(step->p + k, step->p + k, step->h, EXACT);
    }
    arb_set_d(step->h, h);
    mag_set_d(step->error, fmax(fabs(offset), fabs(offset + tilt * h)));
    mag_set_d(step->slope_error, fabs(tilt));
}

static void consider_end(struct psp_extrema *extrema, const arb_poly_t u, double start, double s)
{
    arb_t value, t;
    arb_init(value);
    arb_init(t);
    value_at(value, u, s);
    arb_set_d(t, start + s);
    dexpeak_psp_extrema_consider(extrema, value, t);
    arb_clear(value);
    arb_clear(t);
}

/* The extrema of u are at some of these times. Returns how many were narrowly enclosed. */
static int expect_extrema(const struct psp_extrema *extrema, const arb_poly_t u, double start,
                          const double *times, int n, int draw)
{
    double best[2] = {0, 0}, when[2] = {NAN, NAN};
    arb_t value;
    arb_init(value);
    for (int k = 0; k < n; k++) {
        value_at(value, u, times[k]);
        double x = dexpeak_ball_middle(value);
        if (fabs(x) > best[x < 0]) {
            best[x < 0] = fabs(x);
            when[x < 0] = start + times[k];
        }
    }
    arb_clear(value);

    int narrow = 0;
    for (int k = 0; k < 2; k++) {
        const struct psp_extremum *side = &extrema->side[k];
        cr_assert_leq(side->reached, best[k], "draw %d", draw);
        if (best[k] <= 1e-9 * best[!k])
            continue;
        cr_assert_leq(best[k], side->highest, "draw %d", draw);
        cr_assert(side->t.lo <= when[k] && when[k] <= side->t.hi, "draw %d", draw);
        narrow += side->highest - side->reached <= 1e-12 * best[k];
    }
    return narrow;
}

static double random_sign(struct random *random)
{
    return random_bits(random) & 1 ? 1 : -1;
}

Test(psp_extrema, every_solution_within_the_bounds_has_its_extrema_enclosed)
{
    const long budgets[] = {0, 1, 3, 8, 1000};
    struct random random = {.seed = 1};
    struct step step;
    arb_poly_t u;
    arb_t start, end;
    dexpeak_step_init(&step, BITS);
    arb_poly_init(u);
    arb_init(start);
    arb_init(end);
    arb_set_d(start, 100);

    for (int draw = 0; draw < 1500; draw++) {
        int n = 1 + (int)(random_bits(&random) % MOST_ROOTS);
        double h = ldexp(1, draw % 7 - 3), times[MOST_ROOTS + 2] = {0, h};
        for (int k = 0; k < n; k++)
            times[2 + k] = h * random_uniform(&random, 0, 1);
        with_turns(u, times + 2, n, random_sign(&random) * pow(4 / h, n + 1));

        bool exact = draw % 4 == 0;
        double offset = draw % 2 ? ldexp(random_sign(&random), -(draw % 11)) : 0;
        double tilt = draw % 4 > 1 ? ldexp(random_sign(&random), -(draw % 13)) / h : 0;
        set_step(&step, u, h, offset, tilt);

        struct psp_extrema extrema = both_sides(budgets[draw % 5]);
        value_at(end, u, h);
        consider_end(&extrema, u, 100, 0);
        dexpeak_psp_extrema_search(&extrema, &step, start, end);
        consider_end(&extrema, u, 100, h);
        int narrow = expect_extrema(&extrema, u, 100, times, n + 2, draw);
        cr_assert(budgets[draw % 5] > 0 || !exact || extrema.boxes_left == -1, "draw %d", draw);
        cr_assert(narrow > 0 || !exact || budgets[draw % 5] < 1000, "draw %d", draw);
    }
    dexpeak_step_clear(&step);
    arb_poly_clear(u);
    arb_clear(start);
    arb_clear(end);
}

/* p = s has no turn, but u may run at p + 1/8 until s = 15/16 and then fall to p - 1/8. */
Test(psp_extrema, a_turn_of_the_error_alone_is_enclosed)
{
    struct step step;
    arb_t start, end;
    dexpeak_step_init(&step, BITS);
    arb_init(start);
    arb_init(end);
    arb_one(step.p + 1);
    arb_one(step.h);
    arb_set_d(end, 0.875);
    mag_set_d(step.error, 0.125);
    mag_set_d(step.slope_error, 4);

    struct psp_extrema extrema = both_sides(1000);
    dexpeak_psp_extrema_search(&extrema, &step, start, end);
    const struct psp_extremum *peak = &extrema.side[0];
    cr_expect(peak->highest >= 1.0625 && peak->t.lo <= 0.9375 && peak->t.hi >= 0.9375);

    dexpeak_step_clear(&step);
    arb_clear(start);
    arb_clear(end);
}

/* Just after an event of 2 nS, from the value u, when a level has been reached on its side. */
static bool is_over(int side, double rise, double u, double reached)
{
    dexpeak_synapse on = {2, rise, 1e9, 0}, off = {0, 1, 1, 0};
    dexpeak_train train = single(side ? (dexpeak_pair){off, on} : (dexpeak_pair){on, off});
    dexpeak_cell cell = {&train, NULL, {0.5, 6, 0, 40, -40}};
    struct psp_extrema extrema = {0};
    extrema.side[side] = (struct psp_extremum){.possible = true, .reached = reached};

    struct circuit circuit;
    arb_t value;
    arb_init(value);
    arb_set_d(value, side ? -u : u);
    dexpeak_circuit_init(&circuit, &cell, USUAL_INCREMENTS, true, NAN, BITS);
    bool over = dexpeak_psp_extrema_are_final(&extrema, value, &circuit);

    dexpeak_circuit_clear(&circuit);
    arb_clear(value);
    return over;
}

/* The conductance stays so long that |u| comes to 40 mV times 2 nS/(2 nS + 6 nS). */
Test(psp_extrema, the_search_ends_only_if_the_level_is_out_of_reach)
{
    for (int side = 0; side < 2; side++)
        for (int rise = 0; rise <= 4; rise += 4) {
            cr_expect_not(is_over(side, rise, 0, 9.999));
            cr_expect(is_over(side, rise, 0, 10.001));
            cr_expect_not(is_over(side, rise, 11, 10.001));
        }
}
