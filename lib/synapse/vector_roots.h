/* A queue of bracketed roots. Sets differ in how many roots they have, so the lanes that need one
 * are packed together, solved at full width, and unpacked in the same order.
 *
 * A step is a long chain of dependent operations. So it is cut into loops over many vectors, each
 * short enough for its iterations to overlap in the processor. */
#ifndef SYNAPSE_VECTOR_ROOTS_H
#define SYNAPSE_VECTOR_ROOTS_H

#include "synapse/batch.h"
#include "synapse/vector_polish.h"
#include "synapse/vector_search.h"

enum { QUEUE_SIZE = 3 * TILE + 2 * LANES, GROUP = TILE * 5 / 4 / LANES };
enum { SEARCH_ROUNDS = 60, POLISH_ROUNDS = 5 };

/* The roots of each level. */
enum root { CROSSINGS, TURNS, CUTS };

enum {
    START_0,
    START_1,
    RISE_0,
    RISE_1,
    GAP_0,
    GAP_1,
    DRIFT,
    ENVELOPE_RATE,
    MOST_NOISE,
    LO,
    HI,
    GUESS, /* negated if the level falls through its root */
    FIELD_COUNT
};

struct queue {
    _Alignas(64) double field[FIELD_COUNT][QUEUE_SIZE];
    _Alignas(64) double root[QUEUE_SIZE], value[QUEUE_SIZE];
    int count; /* of the tasks pushed; after they are solved, of those popped */
};

struct bracket {
    vector lo, hi, guess;
    mask falling; /* the level is positive at lo */
};

/* Adds a task for each of these lanes. */
INLINE void push(struct queue *queue, mask which, const struct net *net, vector most_noise,
                 struct bracket span)
{
    const vector fields[FIELD_COUNT] = {
        net->start[0],     net->start[1],
        net->rise[0],      net->rise[1],
        net->rates.gap[0], net->rates.gap[1],
        net->rates.drift,  net->envelope_rate,
        most_noise,        span.lo,
        span.hi,           choose(span.falling, -span.guess, span.guess)};

    int count = queue->count;
#pragma GCC unroll 12
    for (int k = 0; k < FIELD_COUNT; k++)
        store(queue->field[k] + count, pack(which, fields[k]));
    queue->count = count + lane_count(which);
}

/* The roots, for the same masks in the same order. NaN if not found. */
INLINE vector pop(struct queue *queue, mask which)
{
    vector roots = unpack(which, load(queue->root + queue->count));
    queue->count += lane_count(which);
    return roots;
}

/* C at the turns that pop gives next. NaN where it is too near zero to have a sign. */
INLINE vector next_values(const struct queue *queue, mask which)
{
    return unpack(which, load(queue->value + queue->count));
}

#define FIELD(name) load(queue->field[name] + k)

INLINE struct net queued_net(const struct queue *queue, int k)
{
    return (struct net){{FIELD(START_0), FIELD(START_1)},
                        {FIELD(RISE_0), FIELD(RISE_1)},
                        {{FIELD(GAP_0), FIELD(GAP_1)}, FIELD(DRIFT)},
                        FIELD(ENVELOPE_RATE)};
}

INLINE void start_search(struct search *search, const struct queue *queue, int k, enum root root)
{
    struct net net = queued_net(queue, k);
    struct upper upper = upper_of(&net);
    struct level f = root == CROSSINGS ? value_level(&net) : slope_level(&net);
    search->rates = net.rates;
    if (root == CUTS)
        f = upper_level(&search->rates, &upper);

    vector sign = choose(negative(FIELD(GUESS)), splat(-1), splat(1));
    search->f =
        (struct level){{sign * f.slow[0], sign * f.slow[1]}, {sign * f.fast[0], sign * f.fast[1]}};
    search->lo = FIELD(LO);
    search->hi = FIELD(HI);
    search->u = absolute(FIELD(GUESS));

    /* A crossing is often soon after the origin, from where a step needs no exponentials. */
    if (root == CROSSINGS) {
        struct basis origin = basis_at_start();
        struct fit fit = fit_at(search, &origin);
        vector u = step_to_root(&fit);
        search->u = choose(below(search->lo, u) & below(u, search->hi), u, search->u);
    }
}

/* Leaves a rough root in each search, or NaN. */
static void search_all(struct search *searches, int count, double reach)
{
    struct search *pending[GROUP];
    for (int j = 0; j < count; j++)
        pending[j] = &searches[j];

    for (int round = 0; round < SEARCH_ROUNDS && count > 0; round++) {
        struct basis at[GROUP];
        struct fit fit[GROUP];
        vector step[GROUP];
        for (int j = 0; j < count; j++)
            at[j] = rough_basis_at(&pending[j]->rates, pending[j]->u);
        for (int j = 0; j < count; j++)
            fit[j] = fit_at(pending[j], &at[j]);
        for (int j = 0; j < count; j++)
            step[j] = step_to_root(&fit[j]);

        bool goes_on[GROUP];
        for (int j = 0; j < count; j++)
            goes_on[j] = advance(pending[j], &fit[j], step[j], reach);

        int kept = 0;
        for (int j = 0; j < count; j++) {
            pending[kept] = pending[j];
            kept += goes_on[j];
        }
        count = kept;
    }

    for (int j = 0; j < count; j++)
        pending[j]->u = choose(below(pending[j]->lo, pending[j]->hi), splat(NAN), pending[j]->u);
}

/* Takes the step in the lanes of the vector from task k on that are left. Returns those that need
 * another. */
INLINE mask take_step(struct queue *queue, int k, enum root root, mask left,
                      const struct expansion *around, const struct polish *polish, vector envelope)
{
    struct net net = queued_net(queue, k);
    vector u = load(queue->root + k);
    vector next = u + polish->step;
    mask sure = is_quiet(polish, &net, u, FIELD(MOST_NOISE));
    if (root == TURNS) {
        vector value = value_after(around, polish->step);
        value = choose(is_thin(value, around->value_size, THIN_MARGIN), splat(NAN), value);
        store(queue->value + k, choose(left, value * envelope * envelope, load(queue->value + k)));
    }

    mask inside = below(FIELD(LO), next) & below(next, FIELD(HI));
    mask usable = inside & (sure | ~polish->converged);
    store(queue->root + k, choose(left, choose(usable, next, splat(NAN)), u));
    return left & inside & ~polish->converged;
}

/* Polishes count vectors from task `first` on. */
INLINE void polish_all(struct queue *queue, int first, int count, enum root root)
{
    int pending[GROUP];
    mask left[GROUP];
    for (int j = 0; j < count; j++) {
        pending[j] = first + j * LANES;
        left[j] = ~NO_LANES;
    }

    for (int round = 0; round < POLISH_ROUNDS && count > 0; round++) {
        struct basis at[GROUP];
        vector envelope[GROUP];
        struct expansion around[GROUP];
        struct polish polish[GROUP];
        for (int j = 0; j < count; j++) {
            struct net net = queued_net(queue, pending[j]);
            vector u = load(queue->root + pending[j]);
            at[j] = basis_at(&net.rates, u);
        }
        for (int j = 0; j < count; j++) {
            struct net net = queued_net(queue, pending[j]);
            expand(&around[j], &net, root == TURNS, &at[j]);
            envelope[j] =
                root == TURNS ? half_envelope(&net, load(queue->root + pending[j])) : splat(1);
        }
        for (int j = 0; j < count; j++)
            polish[j] = polish_from(&around[j], root == TURNS, load(queue->root + pending[j]));

        for (int j = 0; j < count; j++)
            left[j] =
                take_step(queue, pending[j], root, left[j], &around[j], &polish[j], envelope[j]);

        int kept = 0;
        for (int j = 0; j < count; j++) {
            pending[kept] = pending[j];
            left[kept] = left[j];
            kept += any(left[j]);
        }
        count = kept;
    }

    for (int j = 0; j < count; j++)
        store(queue->root + pending[j],
              choose(left[j], splat(NAN), load(queue->root + pending[j])));
}

/* Only the sign of C' is taken at a cut, and an error in the cut enters that squared. So a cut is
 * not polished, but searched for more closely. */
#define CUT_REACH 0.01
#define ROOT_REACH 0.2

/* Finds each root, and rewinds the queue for pop. */
INLINE void solve_queue(struct queue *queue, enum root root)
{
    /* Empty brackets fill the last vector. */
    for (int field = 0; field < FIELD_COUNT; field++)
        store(queue->field[field] + queue->count, splat(1));

    for (int first = 0; first < queue->count; first += GROUP * LANES) {
        struct search searches[GROUP];
        int count = (queue->count - first + LANES - 1) / LANES;
        count = count < GROUP ? count : GROUP;

        for (int j = 0; j < count; j++)
            start_search(&searches[j], queue, first + j * LANES, root);
        search_all(searches, count, root == CUTS ? CUT_REACH : ROOT_REACH);
        for (int j = 0; j < count; j++)
            store(queue->root + first + j * LANES, searches[j].u);
        if (root != CUTS)
            polish_all(queue, first, count, root);
    }
    queue->count = 0;
}

#undef FIELD

#endif
