/* Finds a clamp's optima with no guess. The fit of a single event is global, so the events that it
 * finds in the currents, and in what each leaves, say where and how fast things happen. Pairs are
 * made of those, a few steps are taken from each, and the best are followed to the end. */
#include "numeric/elementary.h"
#include "study/clamp.h"

#include <dexpeak/fit.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_EVENTS = 4, MAX_PAIRS = 64, FIRST_STEPS = 7, FOLLOWED = 8, MAX_HOPS = 20 };

struct events {
    size_t count;
    dexpeak_synapse event[MAX_EVENTS];
    bool is_main[MAX_EVENTS];
};

struct guesses {
    size_t count;
    struct estimate at[MAX_PAIRS];
};

/* y loses the event that is found. room has the length of y. */
static bool find_event(struct events *events, double *y, double *room,
                       const struct holding *holding, bool is_main)
{
    size_t n = holding->problem.n;
    dexpeak_fit *fit;
    dexpeak_fit_options options;
    dexpeak_fit_defaults(&options, holding->dt);
    options.start = holding->start;
    options.intervals = false;
    if (dexpeak_fit_trace(&fit, y, n, &options, NULL))
        return false;

    dexpeak_synapse event = {1, fmax(dexpeak_fit_value(fit, "tau_rise", 0), holding->dt),
                             fmax(dexpeak_fit_value(fit, "tau_decay", 0), 2 * holding->dt),
                             dexpeak_fit_value(fit, "onset", 0)};
    event.tau_decay = fmax(event.tau_decay, 1.5 * event.tau_rise);
    event.delta = isnan(event.delta) ? holding->start : event.delta;
    events->is_main[events->count] = is_main;
    events->event[events->count++] = event;

    double *curve = room + n;
    for (size_t i = 0; i < n; i++)
        room[i] = holding->start + (double)i * holding->dt;
    dexpeak_fit_curve(curve, fit, room, n);
    for (size_t i = 0; i < n; i++)
        y[i] -= curve[i];
    dexpeak_fit_free(fit);
    return true;
}

static bool find_events(struct events *events, const struct holding *holding)
{
    const struct problem *problem = &holding->problem;
    double *y = calloc(3 * problem->n, sizeof *y);
    if (!y)
        return false;
    for (size_t i = 0; i < problem->n; i++)
        y[i] = problem->weight[i] > 0 ? problem->y[i] : NAN;

    bool done = find_event(events, y, y + problem->n, holding, true) &&
                find_event(events, y, y + problem->n, holding, false);
    free(y);
    return done;
}

/* The conductances that would fit best if the current were linear in them, but not 0. */
static void choose_sizes(struct estimate *guess, const struct squares *squares)
{
    const struct fit_kernels *kernels = squares->kernels;
    size_t sides = squares->unknowns > PER_SIDE ? 2 : 1, n = squares->length;
    double *data = squares->room, *columns[] = {jacobian_of(squares, 0), jacobian_of(squares, 1)};
    double *x = guess->x, along[2] = {0, 0}, length[2] = {1, 1};
    x[OF_G] = x[PER_SIDE + OF_G] = 0;
    squares->residual(data, x, squares->model);
    for (size_t side = 0; side < sides; side++) {
        x[side * PER_SIDE] = squares->unknown[side * PER_SIDE].scale;
        squares->residual(columns[side], x, squares->model);
        x[side * PER_SIDE] = 0;
        kernels->subtract(columns[side], 1, data, n);
        along[side] = -kernels->dot(columns[side], data, n);
        length[side] = kernels->dot(columns[side], columns[side], n);
    }

    double both = sides == 2 ? kernels->dot(columns[0], columns[1], n) : 0;
    double determinant = length[0] * length[1] - 0.99 * both * both;
    for (size_t side = 0; side < sides; side++) {
        double share = (along[side] * length[1 - side] - along[1 - side] * both) / determinant;
        x[side * PER_SIDE] = fmin(fmax(share, 0.1), 10) * squares->unknown[side * PER_SIDE].scale;
    }
}

static void guess(struct guesses *guesses, dexpeak_synapse e, dexpeak_synapse i)
{
    const double quantities[] = {0, e.tau_rise, e.tau_decay, e.delta,
                                 0, i.tau_rise, i.tau_decay, i.delta};
    dexpeak_clamp_unknowns(guesses->at[guesses->count++].x, quantities, 2);
}

static dexpeak_synapse varied(dexpeak_synapse event, double slower, double later)
{
    return (dexpeak_synapse){1, slower * event.tau_rise, slower * event.tau_decay,
                             event.delta + later};
}

/* In a mixed current an event is one lobe: the side that comes first is cut short by the other,
 * which in turn begins before its own lobe does. */
static void guess_pairs(struct guesses *guesses, const struct events *events)
{
    for (size_t j = 0; j < events->count; j++) {
        dexpeak_synapse a = events->event[j];
        double peak = dexpeak_peak_time(a.tau_rise, a.tau_decay);
        for (size_t k = 0; k < events->count; k++)
            if (j != k && (events->is_main[j] || events->is_main[k]))
                guess(guesses, a, events->event[k]);

        dexpeak_synapse own = {1, a.tau_rise, fmax(a.tau_decay, 6 * a.tau_rise), a.delta};
        for (int k = 1; k <= (events->count == 2 ? 3 : 1); k++) {
            double lag = peak * k * k / 3;
            guess(guesses, own, varied(own, 2, lag));
            guess(guesses, varied(own, 0.4, -lag), varied(own, 1, -lag / 3));
            if (events->is_main[j])
                guess(guesses, varied(own, 2, lag), own);
        }
    }
}

static int by_sse(const void *a, const void *b)
{
    double x = ((const struct estimate *)a)->sse, y = ((const struct estimate *)b)->sse;
    return (x > y) - (x < y);
}

/* The sum of squares has a kink wherever an onset crosses a sample, so the next gaps are tried. */
static void hop_gaps(struct estimate *best, const struct squares *squares, double dt)
{
    for (size_t k = OF_ONSET; k < squares->unknowns; k += PER_SIDE)
        for (int side = -1; side <= 1; side += 2)
            for (int hop = 0; hop < MAX_HOPS; hop++) {
                struct estimate trial = *best;
                trial.x[k] += side * dt;
                dexpeak_squares_descend(&trial, squares, NULL, FULL_DESCENT);
                if (!(trial.sse < best->sse * (1 - squares->tolerance)))
                    break;
                *best = trial;
            }
}

/* Where a side is driven hardest beside the other. */
static const struct holding *holding_of(const struct clamp *clamp, size_t side)
{
    const struct holding *best = clamp->holdings.items;
    double most = -INFINITY;
    for (size_t k = 0; k < clamp->holdings.count; k++) {
        double v = clamp->holdings.items[k].v_rest, own = fabs(v - clamp->e_rev[side]);
        double lead = own - (clamp->sides == 2 ? 1.5 * fabs(v - clamp->e_rev[1 - side]) : 0);
        best = lead > most ? &clamp->holdings.items[k] : best;
        most = fmax(most, lead);
    }
    return best;
}

bool dexpeak_clamp_search(struct optima *out, struct clamp_model *model)
{
    const struct clamp *clamp = model->clamp;
    struct squares *squares = &model->squares;
    const struct holding *first = holding_of(clamp, 0), *last = holding_of(clamp, clamp->sides - 1);
    struct events events = {0};
    if (!find_events(&events, first) || (last != first && !find_events(&events, last)))
        return false;

    /* A rig makes an event seem slower than it is. */
    struct guesses guesses = {0};
    if (clamp->sides == 2)
        guess_pairs(&guesses, &events);
    for (int k = 0; k < 3 && clamp->sides == 1; k++)
        guess(&guesses, varied(events.event[0], 1 - 0.3 * k, -0.1 * k), events.event[0]);

    for (size_t k = 0; k < guesses.count; k++) {
        choose_sizes(&guesses.at[k], squares);
        dexpeak_squares_descend(&guesses.at[k], squares, NULL, FIRST_STEPS);
    }
    qsort(guesses.at, guesses.count, sizeof *guesses.at, by_sse);

    *out = (struct optima){1, {guesses.at[0]}};
    for (size_t k = 0; k < guesses.count && k < FOLLOWED; k++) {
        dexpeak_squares_descend(&guesses.at[k], squares, NULL, FULL_DESCENT);
        if (k == 0)
            out->at[0] = guesses.at[0];
        dexpeak_optima_offer(out, &guesses.at[k]);
    }

    hop_gaps(&out->at[0], squares, first->dt);
    double tolerance = squares->tolerance;
    squares->tolerance = 1e-11;
    dexpeak_squares_descend(&out->at[0], squares, NULL, FULL_DESCENT);
    squares->tolerance = tolerance;
    return true;
}
