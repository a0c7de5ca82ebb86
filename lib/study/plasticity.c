/* Fits short-term plasticity by least squares, from a grid of starts. */
#include "study/plasticity.h"

#include "base/error.h"
#include "numeric/elementary.h"

#include <stdlib.h>

/* The unknowns. All but the amplitude are logarithms, and f is there only if it is free. */
enum { LOG_U, LOG_TAU_REC, LOG_TAU_FAC, SIZE, LOG_F };
enum { GRID = 4, FIRST_STEPS = 8 };

#define LEAST_SHARE 1e-5 /* of U and f */
/* The range of the time constants, beside the shortest interval and the longest train. */
#define LEAST_TAU_IN_INTERVALS 0.05
#define GREATEST_TAU_IN_TRAINS 1000

struct train_model {
    const struct responses *responses;
    bool frees_f;
    double freedom, sse;
};

void dexpeak_plasticity_predict(double *out, const struct responses *responses,
                                const double *quantities)
{
    double rest = quantities[OF_U], u = rest, x = 1, interval = NAN, recovery = 0, facilitation = 0;
    for (size_t k = 0; k < responses->count; k++) {
        const struct response *pulse = &responses->items[k];
        if (k == 0 || pulse[-1].train != pulse->train) {
            u = rest;
            x = 1;
        } else {
            if (pulse->stimulus - pulse[-1].stimulus != interval) {
                interval = pulse->stimulus - pulse[-1].stimulus;
                recovery = dexpeak_exp(-interval / quantities[OF_TAU_REC]);
                facilitation = dexpeak_exp(-interval / quantities[OF_TAU_FAC]);
            }
            x = 1 + (x - u * x - 1) * recovery;
            u = rest + (u + quantities[OF_F] * (1 - u) - rest) * facilitation;
        }
        out[k] = quantities[OF_AMPLITUDE] * u * x / rest;
    }
}

static void train_report(double *out, const double *x, void *context)
{
    const struct train_model *model = context;
    out[OF_U] = dexpeak_exp(x[LOG_U]);
    out[OF_F] = dexpeak_exp(x[model->frees_f ? LOG_F : LOG_U]);
    out[OF_TAU_REC] = dexpeak_exp(x[LOG_TAU_REC]);
    out[OF_TAU_FAC] = dexpeak_exp(x[LOG_TAU_FAC]);
    out[OF_AMPLITUDE] = x[SIZE];
}

static void train_residual(double *out, const double *x, void *context)
{
    const struct responses *responses = ((const struct train_model *)context)->responses;
    double quantities[PLASTICITY_QUANTITIES];
    train_report(quantities, x, context);
    dexpeak_plasticity_predict(out, responses, quantities);
    for (size_t k = 0; k < responses->count; k++)
        out[k] = isnan(responses->items[k].amplitude) ? 0 : responses->items[k].amplitude - out[k];
}

/* The amplitudes' errors are taken to be independent and alike. */
static double critical_rise(const double *change, void *context)
{
    (void)change;
    const struct train_model *model = context;
    double t = dexpeak_critical_t(model->freedom);
    return t * t * model->sse / model->freedom;
}

struct extent {
    double shortest, longest, largest, used;
};

static struct extent extent_of(const struct responses *responses)
{
    struct extent out = {INFINITY, 0, 0, 0};
    double first = 0;
    for (size_t k = 0; k < responses->count; k++) {
        const struct response *pulse = &responses->items[k];
        if (k == 0 || pulse[-1].train != pulse->train)
            first = pulse->stimulus;
        else
            out.shortest = fmin(out.shortest, pulse->stimulus - pulse[-1].stimulus);
        out.longest = fmax(out.longest, pulse->stimulus - first);
        out.largest = fmax(out.largest, fabs(pulse->amplitude));
        out.used += !isnan(pulse->amplitude);
    }
    return out;
}

static void set_ranges(struct squares *squares, struct extent extent)
{
    struct quantity share = {{LEAST_SHARE, 1}, {0, 1}, true, 1};
    struct quantity tau = {
        {LEAST_TAU_IN_INTERVALS * extent.shortest, GREATEST_TAU_IN_TRAINS * extent.longest},
        {0, INFINITY},
        true,
        1};
    dexpeak_interval sizes = {-10 * extent.largest, 10 * extent.largest};
    squares->quantity[OF_U] = squares->quantity[OF_F] = share;
    squares->quantity[OF_TAU_REC] = squares->quantity[OF_TAU_FAC] = tau;
    squares->quantity[OF_AMPLITUDE] =
        (struct quantity){sizes, {-INFINITY, INFINITY}, false, extent.largest};

    squares->unknown[LOG_U] = squares->unknown[LOG_F] =
        (struct unknown){{dexpeak_log(LEAST_SHARE), 0}, 1};
    squares->unknown[LOG_TAU_REC] = squares->unknown[LOG_TAU_FAC] =
        (struct unknown){{dexpeak_log(tau.range.lo), dexpeak_log(tau.range.hi)}, 1};
    squares->unknown[SIZE] = (struct unknown){sizes, extent.largest};
}

static void choose_size(struct estimate *start, const struct squares *squares)
{
    const struct responses *responses = ((const struct train_model *)squares->model)->responses;
    double quantities[PLASTICITY_QUANTITIES], along = 0, length = 0, *shape = squares->room;
    start->x[SIZE] = 1;
    train_report(quantities, start->x, squares->model);
    dexpeak_plasticity_predict(shape, responses, quantities);
    for (size_t k = 0; k < responses->count; k++)
        if (!isnan(responses->items[k].amplitude)) {
            along += shape[k] * responses->items[k].amplitude;
            length += shape[k] * shape[k];
        }
    start->x[SIZE] = along / length;
}

/* Each pair of time constants on the grid sends its best U and f on to the end. */
static void search(struct optima *optima, const struct squares *squares, struct extent extent)
{
    static const double shares[GRID] = {0.01, 0.08, 0.3, 0.7};
    double least = dexpeak_log(extent.shortest / 2);
    double step = (dexpeak_log(5 * extent.longest) - least) / (GRID - 1);
    int choices = squares->unknowns > LOG_F ? GRID * GRID : GRID;
    for (int recovery = 0; recovery < GRID; recovery++)
        for (int facilitation = 0; facilitation < GRID; facilitation++) {
            struct estimate best = {.sse = INFINITY};
            for (int k = 0; k < choices; k++) {
                struct estimate start = {{dexpeak_log(shares[k % GRID]), least + step * recovery,
                                          least + step * facilitation, 0,
                                          dexpeak_log(shares[k / GRID])},
                                         0};
                choose_size(&start, squares);
                dexpeak_squares_descend(&start, squares, NULL, FIRST_STEPS);
                best = start.sse < best.sse ? start : best;
            }
            dexpeak_squares_descend(&best, squares, NULL, 2 * FULL_DESCENT);
            dexpeak_optima_offer(optima, &best);
        }
}

dexpeak_status dexpeak_plasticity_fit(struct findings *out, const struct responses *responses,
                                      bool frees_f, bool intervals, dexpeak_error *error)
{
    struct extent extent = extent_of(responses);
    size_t unknowns = LOG_F + (size_t)frees_f;
    if (extent.used <= (double)unknowns || extent.longest == 0)
        return FAIL(error, DEXPEAK_INVALID,
                    "plasticity needs trains of two stimuli or more, and more than %zu amplitudes "
                    "in all, but there are %.0f",
                    unknowns, extent.used);
    if (!(extent.largest > 1e-100 && extent.largest < 1e100))
        return FAIL(error, DEXPEAK_INVALID, "the largest amplitude is %g, which cannot be fitted",
                    extent.largest);

    struct train_model model = {responses, frees_f, extent.used - (double)unknowns, 0};
    struct squares squares = {.unknowns = unknowns,
                              .quantities = PLASTICITY_QUANTITIES,
                              .length = whole_groups(responses->count),
                              .model = &model,
                              .residual = train_residual,
                              .report = train_report,
                              .critical_rise = critical_rise,
                              .tolerance = 1e-10};
    if (!dexpeak_squares_room(&squares))
        return FAIL_NO_MEMORY(error);

    struct optima optima = {0};
    set_ranges(&squares, extent);
    search(&optima, &squares, extent);
    for (size_t q = 0; q < MAX_QUANTITIES; q++)
        out->interval[q] = (dexpeak_interval){NAN, NAN};
    model.sse = fmax(optima.at[0].sse, 1e-20 * extent.largest * extent.largest);
    squares.tolerance = 1e-4 / extent.used;
    if (intervals)
        dexpeak_squares_intervals(out->interval, &optima, &squares);

    train_report(out->value, optima.at[0].x, &model);
    out->sse = optima.at[0].sse;
    free(squares.room);
    return DEXPEAK_OK;
}
