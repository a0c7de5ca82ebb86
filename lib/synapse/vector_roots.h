/* Finds the roots of a queue.
 *
 * A step is a long chain of dependent operations. So it is cut into loops over many vectors, each
 * short enough for its iterations to overlap in the processor. */
#ifndef SYNAPSE_VECTOR_ROOTS_H
#define SYNAPSE_VECTOR_ROOTS_H

#include "synapse/vector_polish.h"
#include "synapse/vector_queue.h"
#include "synapse/vector_search.h"

enum { GROUP = TILE * 5 / 4 / LANES, SEARCH_ROUNDS = 60, POLISH_ROUNDS = 5 };

/* The roots of each level. */
enum root { CROSSINGS, TURNS, CUTS };

INLINE void start_search(struct search *search, const struct task *task, enum root root)
{
    const struct net *net = task->net;
    struct upper upper = upper_of(net);
    struct level f = root == CROSSINGS ? value_level(net) : slope_level(net);

    /* Field by field, because a struct may be copied in halves, on which the loads then stall. */
    search->rates.gap[0] = net->rates.gap[0];
    search->rates.gap[1] = net->rates.gap[1];
    search->rates.drift = net->rates.drift;
    if (root == CUTS)
        f = upper_level(&search->rates, &upper);

    vector sign = choose(negative(task->root), splat(-1), splat(1));
    search->f =
        (struct level){{sign * f.slow[0], sign * f.slow[1]}, {sign * f.fast[0], sign * f.fast[1]}};
    search->lo = task->lo;
    search->hi = task->hi;
    search->u = absolute(task->root);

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
        struct fit fit[GROUP];
        vector step[GROUP];
        for (int j = 0; j < count; j++) {
            struct basis at = rough_basis_at(&pending[j]->rates, pending[j]->u);
            fit[j] = fit_at(pending[j], &at);
        }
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

/* Takes the step in the lanes that are left. Returns those that need another. */
INLINE mask take_step(struct task *task, enum root root, mask left, const struct expansion *around,
                      const struct polish *polish, vector envelope)
{
    vector u = task->root;
    vector next = u + polish->step;
    mask sure = is_quiet(polish, task->net, u, task->most_noise);
    if (root == TURNS) {
        vector value = value_after(around, polish->step);
        value = choose(is_thin(value, around->value_size, THIN_MARGIN), splat(NAN), value);
        task->value = choose(left, value * envelope * envelope, task->value);
    }

    mask inside = below(task->lo, next) & below(next, task->hi);
    mask usable = inside & (sure | ~polish->converged);
    task->root = choose(left, choose(usable, next, splat(NAN)), u);
    return left & inside & ~polish->converged;
}

INLINE void polish_all(struct task *tasks, int count, enum root root)
{
    struct task *pending[GROUP];
    mask left[GROUP];
    for (int j = 0; j < count; j++) {
        pending[j] = &tasks[j];
        left[j] = ~NO_LANES;
    }

    for (int round = 0; round < POLISH_ROUNDS && count > 0; round++) {
        struct basis at[GROUP];
        vector envelope[GROUP];
        struct expansion around[GROUP];
        struct polish polish[GROUP];
        for (int j = 0; j < count; j++)
            at[j] = basis_at(&pending[j]->net->rates, pending[j]->root);
        for (int j = 0; j < count; j++) {
            const struct net *net = pending[j]->net;
            expand(&around[j], net, root == TURNS, &at[j]);
            envelope[j] = root == TURNS ? half_envelope(net, pending[j]->root) : splat(1);
        }
        for (int j = 0; j < count; j++)
            polish[j] = polish_from(&around[j], root == TURNS, pending[j]->root);

        for (int j = 0; j < count; j++)
            left[j] = take_step(pending[j], root, left[j], &around[j], &polish[j], envelope[j]);

        int kept = 0;
        for (int j = 0; j < count; j++) {
            pending[kept] = pending[j];
            left[kept] = left[j];
            kept += any(left[j]);
        }
        count = kept;
    }

    for (int j = 0; j < count; j++)
        pending[j]->root = choose(left[j], splat(NAN), pending[j]->root);
}

/* Only the sign of C' is taken at a cut, and an error in the cut enters that squared. So a cut is
 * not polished, but searched for more closely, and C' must be further from zero there. */
#define CUT_REACH 0.01
#define ROOT_REACH 0.2
#define CUT_MARGIN 1e-5

/* A rough cut may have strayed past its bracket. NaN stays NaN. */
INLINE void read_cut(struct task *task)
{
    task->root = lesser(task->hi, greater(task->lo, task->root));
    struct basis at = basis_at(&task->net->rates, task->root);
    struct reading there = reading_at(task->net, &at);
    mask unsure =
        is_thin(there.slope, there.slope_size, CUT_MARGIN) | ~equal(task->root, task->root);
    task->value = choose(unsure, splat(NAN), there.slope);
}

/* Finds each root, and rewinds the queue for pop. */
INLINE void solve_queue(struct queue *queue, enum root root)
{
    int total = close_queue(queue);
    for (int first = 0; first < total; first += GROUP) {
        struct task *tasks = &queue->tasks[first];
        struct search searches[GROUP];
        int count = total - first < GROUP ? total - first : GROUP;

        for (int j = 0; j < count; j++)
            start_search(&searches[j], &tasks[j], root);
        search_all(searches, count, root == CUTS ? CUT_REACH : ROOT_REACH);
        for (int j = 0; j < count; j++)
            tasks[j].root = searches[j].u;

        if (root == CUTS)
            for (int j = 0; j < count; j++)
                read_cut(&tasks[j]);
        else
            polish_all(tasks, count, root);
    }
    open_queue(queue);
}

#endif
