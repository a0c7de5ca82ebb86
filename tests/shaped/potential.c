/* The potential under waveforms, against the pair's solver and the classical Runge-Kutta method. */
#include "shaped/shapes.h"

static const dexpeak_membrane membrane = {100, 6.25, -65, 0, -80};

Test(shaped_potential, the_double_exponential_as_a_shape_equals_the_pair)
{
    const enum family families[] = {BOX,        TWO_HUMPS, ALPHAS,       JUMPS,
                                    SHARED_TAU, STIFF,     ROUND_NUMBERS};
    struct shapes shapes = shapes_new();
    struct random random = {.seed = 5};
    for (int k = 0; k < 350; k++) {
        dexpeak_train train = train_in_range(&random, families[k % 7]);
        train.pulses = k % 2 ? 1 : train.pulses;
        dexpeak_interval window = random_part(&random, dexpeak_train_span(&train, NULL));
        struct shaped_train shaped;
        as_shapes(&shaped, &train, &shapes, 3, window);

        dexpeak_psp a, b;
        cr_assert_eq(dexpeak_shaped_psp(&a, &shaped, &membrane, window, NULL), DEXPEAK_OK,
                     TRAIN_FORMAT, TRAIN_VALUES(train, window));
        cr_assert_eq(dexpeak_cell_solve(&b, &(dexpeak_cell){&train, NULL, membrane}, &window, NULL),
                     0);
        double allowed = 1e-9 * fmax(b.peak, -b.trough) + 1e-12 * b.peak_e;
        cr_expect(
            fabs(a.peak - b.peak) <= allowed && fabs(a.trough - b.trough) <= allowed &&
                fabs(a.peak_e - b.peak_e) <= 1e-9 * b.peak_e &&
                (train.pulses > 1 || !(fabs(a.t_peak - b.t_peak) > 1e-6 * (1 + fabs(b.t_peak)))),
            TRAIN_FORMAT "\n%.12g at %.12g, %.12g, %.12g\n%.12g at %.12g, %.12g, %.12g",
            TRAIN_VALUES(train, window), a.peak, a.t_peak, a.trough, a.peak_e, b.peak, b.t_peak,
            b.trough, b.peak_e);
    }
    shapes_free(&shapes);
}

/* E is an alpha function, as a shape and as a pair. The last window is below the doubles. */
Test(shaped_potential, keeps_its_digits_in_a_window_that_opens_late)
{
    dexpeak_waveform *alpha = waveform_of("t*exp(-t/a)");
    const double starts[] = {300, 700, 1000, 2000, 5000, 13000}, pulses[] = {1, 2, INFINITY};
    for (int k = 0; k < 18; k++) {
        dexpeak_interval window = {starts[k / 3], starts[k / 3] + 100};
        const dexpeak_train train = {
            {{1, 2, 2, 0}, {1, 1, 10, 0}}, pulses[k % 3], 20000, {1, 0, 0}, {1, 0, 0}};
        struct shaped_train shaped = {.train = train, .f = USUAL_INCREMENTS};
        set_side(&shaped.sides[0], alpha, (double[]){2, 0, 0});
        cr_assert_eq(dexpeak_shaped_prepare(&shaped, window, NULL), DEXPEAK_OK);

        dexpeak_psp a, b;
        cr_assert_eq(dexpeak_shaped_psp(&a, &shaped, &membrane, window, NULL), DEXPEAK_OK);
        cr_assert_eq(dexpeak_cell_solve(&b, &(dexpeak_cell){&train, NULL, membrane}, &window, NULL),
                     0);
        double allowed = 1e-9 * fmax(b.peak, -b.trough);
        cr_expect(fabs(a.peak - b.peak) <= allowed && fabs(a.trough - b.trough) <= allowed &&
                      fabs(a.peak_e - b.peak_e) <= 1e-9 * b.peak_e,
                  "%g pulses from %g: %.12g, %.12g, %.12g; not %.12g, %.12g, %.12g", train.pulses,
                  window.lo, a.peak, a.trough, a.peak_e, b.peak, b.trough, b.peak_e);
    }
    dexpeak_waveform_free(alpha);
}

static double slope(const struct example *x, bool has_block, double t, double v)
{
    double open = has_block ? 1 / (1 + exp(-0.062 * v) / 3.57) : 1;
    return (membrane.g_leak * (membrane.e_leak - v) +
            conductance_at(x, 0, t) * open * (membrane.e_exc - v) +
            conductance_at(x, 1, t) * (membrane.e_inh - v)) /
           membrane.c_m;
}

/* Every boundary is a whole number, and so the end of a step. */
static void compare(struct example *x, bool has_block)
{
    enum { MS = 60, STEPS = 64 };
    double t[MS], found[MS], v = membrane.e_leak, h = 1.0 / STEPS, highest = 0, worst = 0;
    for (int k = 0; k < MS; k++)
        t[k] = k + 1;
    cr_assert_eq(dexpeak_shaped_potential(found, NULL, &x->shaped, &membrane, t, MS, NULL), 0);
    for (int k = 0; k < MS * STEPS; k++) {
        double a = slope(x, has_block, k * h, v),
               b = slope(x, has_block, (k + 0.5) * h, v + h / 2 * a);
        double c = slope(x, has_block, (k + 0.5) * h, v + h / 2 * b);
        v += h / 6 * (a + 2 * b + 2 * c + slope(x, has_block, (k + 1) * h - 1e-13, v + h * c));
        highest = fmax(highest, v - membrane.e_leak);
        if ((k + 1) % STEPS == 0)
            worst = fmax(worst, fabs(v - membrane.e_leak - found[k / STEPS]));
    }

    dexpeak_psp psp;
    cr_assert_eq(dexpeak_shaped_psp(&psp, &x->shaped, &membrane, (dexpeak_interval){0, MS}, NULL),
                 0);
    cr_expect(worst < 1e-7 && psp.peak > highest - 1e-7 && psp.peak < highest + 1e-3,
              EXAMPLE_FORMAT ": %g; %g, %g", EXAMPLE_VALUES(*x), worst, psp.peak, highest);
}

Test(shaped_potential, agrees_with_runge_and_kutta_also_under_a_block)
{
    struct shapes shapes = shapes_new();
    dexpeak_waveform *blocked = square_pulse(true);
    struct random random = {.seed = 6};
    for (int done = 0; done < 24;) {
        struct example x;
        random_example(&x, &shapes, &random, done % 2);
        if (x.abc[0][0] != floor(x.abc[0][0]) || isinf(x.shaped.train.pulses))
            continue;

        bool has_block = done++ % 3 == 0;
        if (has_block) {
            x.shapes[0] = SQUARE_PULSE;
            x.shaped.train.pair.e.g *= 20;
            set_side(&x.shaped.sides[0], blocked, x.abc[0]);
            prepare(&x);
        }
        compare(&x, has_block);
    }
    dexpeak_waveform_free(blocked);
    shapes_free(&shapes);
}

Test(shaped_potential, a_steady_state_under_a_block_is_where_a_long_train_ends)
{
    dexpeak_waveform *blocked = square_pulse(true);
    struct shaped_train shaped = {
        .train = {{{30, 1, 1, 0}, {2, 1, 8, 2}}, INFINITY, 10, {1, 0, 0}, {1, 0, 0}}};
    set_side(&shaped.sides[0], blocked, (double[]){2, 15, 3});
    dexpeak_psp steady, late;
    dexpeak_interval window = {990, 1000};
    for (int k = 0; k < 2; k++) {
        cr_assert_eq(dexpeak_shaped_prepare(&shaped, window, NULL), DEXPEAK_OK);
        cr_assert_eq(dexpeak_shaped_psp(k ? &late : &steady, &shaped, &membrane, window, NULL), 0);
        shaped.train.pulses = 100;
    }
    cr_expect_float_eq(steady.peak, late.peak, 1e-9);
    cr_expect_float_eq(steady.t_peak, late.t_peak, 1e-7);
    dexpeak_waveform_free(blocked);
}
