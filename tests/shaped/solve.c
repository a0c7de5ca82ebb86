/* The extrema, areas and traces of waveforms, against the pair's solvers and the plain formulas. */
#include "area/area.h"
#include "shaped/batch.h"
#include "shaped/shapes.h"

#define NET_FORMAT "%.17g at %.17g (%d), %.17g at %.17g (%d), crossing %.17g\n"
#define NET_VALUES(n)                                                                           \
    (n).peak.value, (n).peak.t, (n).peak.kind, (n).trough.value, (n).trough.t, (n).trough.kind, \
        (n).t_cross

static const enum family families[] = {BOX,        WIDE,  WEAK_INHIBITION, TWO_HUMPS,
                                       ALPHAS,     JUMPS, ALPHA_AND_JUMP,  NEARLY_ALPHA,
                                       SHARED_TAU, STIFF, FAR_APART,       ROUND_NUMBERS};
enum { FAMILIES = sizeof families / sizeof *families };

static bool is_near(double a, double b, double tolerance)
{
    return fabs(a - b) <= tolerance || (isnan(a) && isnan(b));
}

static bool same_extremum(dexpeak_extremum a, dexpeak_extremum b, double g, double tau)
{
    return a.kind == b.kind && is_near(a.value, b.value, 2e-13 * g) &&
           is_near(a.t, b.t, 1e-9 * tau + 1e-15 * fabs(b.t));
}

static bool agree(const dexpeak_net *a, const dexpeak_net *b, double g, double tau)
{
    return same_extremum(a->peak, b->peak, g, tau) && same_extremum(a->trough, b->trough, g, tau) &&
           is_near(a->t_cross, b->t_cross, 1e-9 * tau + 1e-15 * fabs(b->t_cross)) &&
           is_near(a->theta_e, b->theta_e, 1e-9 * tau) &&
           is_near(a->theta_i, b->theta_i, 1e-9 * tau);
}

Test(shaped, a_second_decay_against_a_sigmoid_rise)
{
    dexpeak_waveform *e = waveform_of("0.7*exp(-t/3) + 0.3*exp(-t/40) - exp(-t/0.4)");
    dexpeak_waveform *i = waveform_of("(1-exp(-2*t))^2*exp(-t/5)");
    struct shaped_train shaped = {{{{1, 1, 1, 0}, {1.5, 1, 1, 0.5}}, 1, NAN, {1, 0, 0}, {1, 0, 0}},
                                  {{.waveform = e}, {.waveform = i}},
                                  USUAL_INCREMENTS};
    dexpeak_net net;
    cr_assert_eq(dexpeak_shaped_prepare(&shaped, ALL_TIME, NULL), DEXPEAK_OK);
    cr_assert_eq(dexpeak_shaped_solve(&net, &shaped, ALL_TIME, NULL), DEXPEAK_OK);
    cr_expect_float_eq(net.peak.value, 0.85819441558486, 1e-14);
    cr_expect_float_eq(net.peak.t, 0.539762038699196, 1e-14);
    cr_expect_float_eq(net.trough.value, -0.632071839182646, 1e-14);
    cr_expect_float_eq(net.trough.t, 2.36372790199073, 1e-13);
    dexpeak_waveform_free(e);
    dexpeak_waveform_free(i);
}

Test(shaped, the_double_exponential_as_a_shape_equals_the_pair)
{
    struct shapes shapes = shapes_new();
    struct random random = {.seed = 1};
    for (int k = 0; k < 3600; k++) {
        dexpeak_train train = train_in_range(&random, families[k % FAMILIES]);
        train.pulses = k < 2400 ? 1 : train.pulses;
        dexpeak_interval window = random_part(&random, dexpeak_train_span(&train, NULL));
        struct shaped_train shaped;
        as_shapes(&shaped, &train, &shapes, 1 + k / FAMILIES % 3, window);

        dexpeak_net net, expected;
        cr_assert_eq(dexpeak_shaped_solve(&net, &shaped, window, NULL), DEXPEAK_OK);
        cr_assert_eq(dexpeak_train_solve(&expected, &train, &window, NULL), DEXPEAK_OK);
        double g = fmax(train.pair.e.g, train.pair.i.g) * (train.pulses > 1 ? 100 : 1);
        cr_expect(agree(&net, &expected, g, longest_tau(&train.pair)),
                  TRAIN_FORMAT "\n" NET_FORMAT NET_FORMAT, TRAIN_VALUES(train, window),
                  NET_VALUES(net), NET_VALUES(expected));

        double areas[3];
        struct areas wanted;
        dexpeak_shaped_areas(areas, &shaped, window);
        cr_assert_eq(dexpeak_area_solve(&wanted, (struct schedule){.train = &train}, window, NULL),
                     0);
        for (int j = 0; j < 3; j++)
            cr_expect(
                is_near(areas[j], wanted.of[j], 1e-10 * (wanted.of[1] - wanted.of[2]) + 1e-290),
                TRAIN_FORMAT ": %g, %g", TRAIN_VALUES(train, window), areas[j], wanted.of[j]);
    }
    shapes_free(&shapes);
}

static dexpeak_net net_of_pulse(const dexpeak_pulse *p)
{
    return (dexpeak_net){p->t_pulse,
                         p->t_open,
                         {p->t_peak, p->peak, p->peak_kind},
                         {p->t_trough, p->trough, p->trough_kind},
                         p->t_cross};
}

Test(shaped, and_so_do_its_pulses)
{
    struct shapes shapes = shapes_new();
    struct random random = {.seed = 2};
    for (int k = 0; k < 360; k++) {
        dexpeak_train train = train_in_range(&random, families[k % FAMILIES]);
        dexpeak_interval window = random_part(&random, dexpeak_train_span(&train, NULL));
        struct shaped_train shaped;
        as_shapes(&shaped, &train, &shapes, 3, window);

        struct shaped_pulses *reader;
        struct shaped_pulse found[16];
        dexpeak_pulses *source;
        dexpeak_pulse expected[16];
        size_t count, expected_count;
        cr_assert_eq(dexpeak_shaped_pulses_new(&reader, &shaped, NULL, window, false, NULL), 0);
        cr_assert_eq(dexpeak_shaped_pulses_read(&count, found, reader, 16, NULL), 0);
        cr_assert_eq(dexpeak_pulses_of_train(&source, &train, &window, NULL), 0);
        cr_assert_eq(dexpeak_pulses_read(&expected_count, expected, source, 16, NULL), 0);
        cr_assert_eq(count, expected_count);
        for (size_t j = 0; j < count; j++) {
            const dexpeak_pulse *own = &found[j].net, *wanted = &expected[j];
            dexpeak_net a = net_of_pulse(own), b = net_of_pulse(wanted);
            cr_expect(
                agree(&a, &b, 100 * fmax(train.pair.e.g, train.pair.i.g),
                      longest_tau(&train.pair)) &&
                    own->pulse == wanted->pulse && own->amplitude_i == wanted->amplitude_i &&
                    is_near(own->peak_ratio, wanted->peak_ratio, 1e-6 * (1 + wanted->peak_ratio)),
                TRAIN_FORMAT " pulse %g\n" NET_FORMAT NET_FORMAT, TRAIN_VALUES(train, window),
                own->pulse, NET_VALUES(a), NET_VALUES(b));
        }
        dexpeak_shaped_pulses_free(reader);
        dexpeak_pulses_free(source);
    }
    shapes_free(&shapes);
}

/* An extremum may be the limit on either side of a jump. */
static bool is_attained(const struct example *x, dexpeak_extremum extremum)
{
    return extremum.kind == DEXPEAK_NONE ||
           is_near(net_at(x, extremum.t - 1e-11), extremum.value, 1e-8) ||
           is_near(net_at(x, extremum.t + 1e-11), extremum.value, 1e-8);
}

Test(shaped, no_point_of_a_grid_beats_the_extrema_and_the_trace_is_the_formula)
{
    enum { POINTS = 500 };
    struct shapes shapes = shapes_new();
    struct random random = {.seed = 3};
    for (int k = 0; k < 300; k++) {
        struct example x;
        dexpeak_net net;
        random_example(&x, &shapes, &random, k % 3 == 0);
        cr_assert_eq(dexpeak_shaped_solve(&net, &x.shaped, x.window, NULL), DEXPEAK_OK);
        cr_expect(is_attained(&x, net.peak) && is_attained(&x, net.trough), EXAMPLE_FORMAT,
                  EXAMPLE_VALUES(x));

        dexpeak_interval span = dexpeak_shaped_span(&x.shaped, NULL, x.window);
        double t[POINTS], c[POINTS];
        for (int j = 0; j < POINTS; j++)
            t[j] = span.lo + (span.hi - span.lo) * pow(random_uniform(&random, 0, 1), 2);
        cr_assert_eq(dexpeak_shaped_wave((double *[5]){[2] = c}, &x.shaped, t, POINTS, NULL), 0);

        bool holds = true;
        for (int j = 0; j < POINTS; j++) {
            double y = net_at(&x, t[j]);
            holds &= is_near(c[j], y, 1e-10) && y <= net.peak.value + 1e-10 &&
                     y >= net.trough.value - 1e-10;
            holds &= !(t[j] > net.peak.t && t[j] < net.t_cross && y < -1e-10);
        }
        cr_expect(holds, EXAMPLE_FORMAT "\n" NET_FORMAT, EXAMPLE_VALUES(x), NET_VALUES(net));
    }
    shapes_free(&shapes);
}

enum { ROWS = 203 };

struct rows {
    double x[8][ROWS], values[2][3][ROWS], y[7][ROWS];
    uint8_t kinds[2][ROWS];
};

static dexpeak_net_columns results_from(struct rows *r, size_t row)
{
    return (dexpeak_net_columns){r->y[0] + row, r->y[1] + row,     r->y[2] + row,
                                 r->y[3] + row, r->kinds[0] + row, r->y[4] + row,
                                 r->y[5] + row, r->kinds[1] + row, r->y[6] + row};
}

/* Shape -1 is the pair's own double exponential. */
static struct shaped_columns columns_from(const struct rows *r, size_t row,
                                          const struct shapes *shapes, const int which[2])
{
    struct shaped_columns sets = {.trains.pair = {r->x[0] + row, r->x[1] + row, r->x[2] + row,
                                                  r->x[3] + row, r->x[4] + row, r->x[5] + row,
                                                  r->x[6] + row, r->x[7] + row}};
    for (int side = 0; side < 2; side++) {
        const dexpeak_waveform *own = sets.waveforms[side] =
            which[side] < 0 ? NULL : shapes->of[which[side]];
        for (int k = 0; own && k < own->parameter_count; k++)
            sets.values[side][k] = r->values[side][own->parameters[k].name[0] - 'a'] + row;
    }
    return sets;
}

static void draw_rows(struct rows *r, const struct shapes *shapes, struct random *random)
{
    for (size_t row = 0; row < ROWS; row++) {
        struct example x;
        random_example(&x, shapes, random, false);
        for (int side = 0; side < 2; side++) {
            const dexpeak_synapse *own = synapse_of(&x.shaped.train, side);
            const double four[] = {own->g, row % 7 ? x.abc[side][0] : 0, x.abc[side][1],
                                   own->delta};
            for (int k = 0; k < 4; k++)
                r->x[4 * side + k][row] = four[k];
            for (int k = 0; k < 3; k++)
                r->values[side][k][row] = x.abc[side][k];
        }
    }
}

Test(shaped, a_batch_agrees_with_the_walk_and_no_row_depends_on_another)
{
    static struct rows r, alone;
    struct shapes shapes = shapes_new();
    struct random random = {.seed = 4};
    for (int k = 0; k < 36; k++) {
        const int which[] = {k % 6 - 1, k / 6 - 1};
        dexpeak_interval window = {k % 5 ? -INFINITY : 1, k % 4 ? INFINITY : 6};
        draw_rows(&r, &shapes, &random);
        struct shaped_columns sets = columns_from(&r, 0, &shapes, which);
        dexpeak_net_columns out = results_from(&r, 0);
        cr_assert_eq(dexpeak_shaped_solve_batch(&out, &sets, ROWS, window, NULL), DEXPEAK_OK);

        for (size_t row = 0; row < ROWS; row++) {
            struct shaped_train shaped;
            dexpeak_net net = dexpeak_net_row(&out, row), expected;
            cr_assert_eq(dexpeak_shaped_row(&shaped, &sets, row, window, NULL), DEXPEAK_OK);
            dexpeak_shaped_solve(&expected, &shaped, window, NULL);
            cr_expect(agree(&net, &expected, 2, 3), "%d, %d, row %zu\n" NET_FORMAT NET_FORMAT,
                      which[0], which[1], row, NET_VALUES(net), NET_VALUES(expected));

            struct shaped_columns one = columns_from(&r, row, &shapes, which);
            dexpeak_net_columns place = results_from(&alone, row);
            dexpeak_shaped_solve_batch(&place, &one, 1, window, NULL);
        }
        cr_expect_arr_eq(r.y, alone.y, sizeof r.y);
    }
    shapes_free(&shapes);
}
