/* Waveforms and random trains of them, and their conductances from the textbook's formulas. */
#ifndef TESTS_SHAPED_SHAPES_H
#define TESTS_SHAPED_SHAPES_H

#include "shaped/shaped.h"
#include "train/random_trains.h"
#include "waveform/draft.h"

#include <criterion/criterion.h>

static const dexpeak_interval ALL_TIME = {-INFINITY, INFINITY};

enum shape { DOUBLE, TWO_DECAYS, SIGMOID, CHAIN, BIPHASIC, SQUARE_PULSE, SHAPE_COUNT };

static inline dexpeak_waveform *waveform_of(const char *shape)
{
    dexpeak_waveform *waveform;
    dexpeak_error error;
    cr_assert_eq(dexpeak_waveform_from_shape(&waveform, shape, &error), 0, "%s", error.message);
    return waveform;
}

/* r' = (1 - r)/a - r/b while transmitter is present, until c, and then r' = -r/b. With a block, g
 * is r/(1 + exp(-0.062 v)/3.57). */
static inline dexpeak_waveform *square_pulse(bool has_block)
{
    struct tree own, *tree = &own;
    dexpeak_tree_init(tree);
    struct waveform_draft *draft = malloc(sizeof *draft);
    dexpeak_draft_init(draft, tree, "g");
    expr r = dexpeak_expr_symbol(tree, "r"), closing = DIV(r, dexpeak_expr_symbol(tree, "b"));
    expr block = DIV(
        ONE,
        ADD(ONE, DIV(EXP(MUL(dexpeak_expr_decimal(tree, -0.062), dexpeak_expr_symbol(tree, "v"))),
                     dexpeak_expr_decimal(tree, 3.57))));
    draft->state_count = 1;
    draft->states[0] = r;
    draft->stretch_count = 2;
    draft->stretches[0].end = dexpeak_expr_symbol(tree, "c");
    draft->stretches[0].slope[0] = SUB(DIV(SUB(ONE, r), dexpeak_expr_symbol(tree, "a")), closing);
    draft->stretches[1].slope[0] = SUB(ZERO, closing);
    draft->stretches[0].g = draft->stretches[1].g = has_block ? MUL(r, block) : r;
    draft->traits[TRAIT_BLOCK] = has_block ? block : NO_EXPR;

    dexpeak_waveform *waveform;
    dexpeak_error error;
    cr_assert_eq(dexpeak_waveform_build(&waveform, draft, &error), 0, "%s", error.message);
    free(draft);
    dexpeak_tree_clear(tree);
    return waveform;
}

struct shapes {
    dexpeak_waveform *of[SHAPE_COUNT];
};

static inline struct shapes shapes_new(void)
{
    return (struct shapes){{waveform_of("exp(-t/b) - exp(-t/a)"),
                            waveform_of("0.7*exp(-t/b) + 0.3*exp(-t/(b + c)) - exp(-t/a)"),
                            waveform_of("(1 - exp(-t/a))^3*exp(-t/b)"),
                            waveform_of("t^2*exp(-t/a) + c*t*exp(-t/b)"),
                            waveform_of("exp(-t/a) - 0.3*exp(-t/b)"), square_pulse(false)}};
}

static inline void shapes_free(struct shapes *shapes)
{
    for (int k = 0; k < SHAPE_COUNT; k++)
        dexpeak_waveform_free(shapes->of[k]);
}

struct example {
    struct shaped_train shaped;
    enum shape shapes[2];
    double abc[2][3], heights[2];
    dexpeak_interval window;
};

static inline double as_written(enum shape shape, const double abc[3], double t)
{
    double a = abc[0], b = abc[1], c = abc[2];
    switch (t < 0 ? SHAPE_COUNT : shape) {
    case DOUBLE:
        return exp(-t / b) - exp(-t / a);
    case TWO_DECAYS:
        return 0.7 * exp(-t / b) + 0.3 * exp(-t / (b + c)) - exp(-t / a);
    case SIGMOID:
        return pow(-expm1(-t / a), 3) * exp(-t / b);
    case CHAIN:
        return t * t * exp(-t / a) + c * t * exp(-t / b);
    case BIPHASIC:
        return exp(-t / a) - 0.3 * exp(-t / b);
    case SQUARE_PULSE:
        return -expm1(-fmin(t, c) * (1 / a + 1 / b)) * exp(-fmax(t - c, 0) / b);
    default:
        return 0;
    }
}

static inline void set_side(struct shaped_side *side, const dexpeak_waveform *waveform,
                            const double abc[3])
{
    side->waveform = waveform;
    for (int k = 0; k < waveform->parameter_count; k++) {
        char name = waveform->parameters[k].name[0];
        side->values[k] = name == 'v' ? -65 : abc[name - 'a'];
    }
}

static inline void prepare(struct example *x)
{
    dexpeak_error error;
    cr_assert_eq(dexpeak_shaped_prepare(&x->shaped, x->window, &error), 0, "%s", error.message);
    for (int side = 0; side < 2; side++)
        x->heights[side] = as_written(x->shapes[side], x->abc[side], x->shaped.sides[side].t_peak);
}

/* A third are in round numbers, where boundaries, peaks and the window's ends coincide. */
static inline void random_example(struct example *x, const struct shapes *shapes,
                                  struct random *random, bool is_train)
{
    bool is_round = one_in(random, 3);
    dexpeak_train *train = &x->shaped.train;
    x->shaped.f = USUAL_INCREMENTS;
    *train = (dexpeak_train){.pulses = 1, .interval = NAN, .e = {1, 0, 0}, .i = {1, 0, 0}};
    for (int side = 0; side < 2; side++) {
        double *abc = x->abc[side];
        const double drawn[] = {random_log_uniform(random, 0.3, 3),
                                random_log_uniform(random, 4, 30),
                                random_log_uniform(random, 0.5, 20), random_uniform(random, 0, 4),
                                random_log_uniform(random, 0.3, 4)};
        for (int k = 0; k < 3; k++)
            abc[k] = is_round ? ceil(drawn[k]) : drawn[k];
        x->shapes[side] = random_bits(random) % SHAPE_COUNT;
        set_side(&x->shaped.sides[side], shapes->of[x->shapes[side]], abc);
        *(side ? &train->pair.i : &train->pair.e) =
            (dexpeak_synapse){is_round ? ceil(drawn[4]) + side / 2.0 : drawn[4], 1, 1,
                              is_round ? floor(drawn[3]) : drawn[3]};
    }
    if (is_train) {
        train->pulses = one_in(random, 3) ? INFINITY : floor(random_uniform(random, 2, 6));
        train->interval = random_log_uniform(random, 3, 40);
        train->interval = is_round ? ceil(train->interval) : train->interval;
        train->e = random_plasticity(random, train->interval);
        train->i = random_plasticity(random, train->interval);
    }
    x->window = random_part(random, (dexpeak_interval){0, 40});
    prepare(x);
}

/* The sum of all pulses. A steady state has been running for 2000 ms. */
static inline double conductance_at(const struct example *x, int side, double t)
{
    const dexpeak_train *train = &x->shaped.train;
    bool steady = isinf(train->pulses);
    double g[2][8], total = 0, interval = train->pulses == 1 ? 1 : train->interval;
    double since = t - synapse_of(train, side)->delta;
    dexpeak_train_amplitudes(g[0], g[1], train, steady ? 1 : (size_t)train->pulses, NULL);
    for (int k = steady ? (int)(-2000 / interval) : 0; k < train->pulses && k * interval <= since;
         k++)
        total += g[side][steady ? 0 : k] *
                 as_written(x->shapes[side], x->abc[side], since - k * interval);
    return total / x->heights[side];
}

static inline double net_at(const struct example *x, double t)
{
    return conductance_at(x, 0, t) - conductance_at(x, 1, t);
}

#define EXAMPLE_FORMAT "shapes %d (%.17g %.17g %.17g) and %d (%.17g %.17g %.17g) " TRAIN_FORMAT
#define EXAMPLE_VALUES(x)                                                                     \
    (x).shapes[0], (x).abc[0][0], (x).abc[0][1], (x).abc[0][2], (x).shapes[1], (x).abc[1][0], \
        (x).abc[1][1], (x).abc[1][2], TRAIN_VALUES((x).shaped.train, (x).window)

/* Trains and waveforms take no time constant below 1e-40. */
static inline dexpeak_train train_in_range(struct random *random, enum family family)
{
    dexpeak_train train;
    do
        train = random_train(random, family);
    while (dexpeak_train_check(&train, NULL, NULL));
    return train;
}

/* A train with its E, its I or both given as a shape. */
static inline void as_shapes(struct shaped_train *out, const dexpeak_train *train,
                             const struct shapes *shapes, int which, dexpeak_interval window)
{
    out->train = *train;
    out->f = USUAL_INCREMENTS;
    for (int side = 0; side < 2; side++) {
        const dexpeak_synapse *own = synapse_of(train, side);
        out->sides[side].waveform = NULL;
        if (which & 1 << side)
            set_side(&out->sides[side], shapes->of[DOUBLE],
                     (double[]){fmin(own->tau_rise, own->tau_decay),
                                fmax(own->tau_rise, own->tau_decay), 0});
    }
    dexpeak_error error;
    cr_assert_eq(dexpeak_shaped_prepare(out, window, &error), 0, "%s: " TRAIN_FORMAT, error.message,
                 TRAIN_VALUES(*train, window));
}

#endif
