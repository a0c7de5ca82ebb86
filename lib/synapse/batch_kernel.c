/* The peak, trough and zero crossing of C = E - I for a tile of sets, a set to each vector lane.
 *
 * Until the second onset only one conductance is active, and its extreme is known in closed form.
 * The search starts at that onset, or at the window's start if that is later (vector_problem.h).
 * From there on, time is u, and C is a sum of four exponentials in it. The roots of C' are
 * bracketed by a cascade of functions, the levels (vector_level.h):
 *
 *     level 0   C                                  its root after the peak is the crossing
 *     level 1   C'                                 at most three roots, the turns of C
 *     level 2   C' with one exponential removed    at most two roots, the cuts
 *     level 3   with another removed               at most one root, the split, in closed form
 *
 * Applying d/du + r to a level removes its term in e^(-r u). By Rolle's theorem, the new level has
 * a root between any two of the old. So the split brackets the cuts, and the cuts bracket the
 * turns. The turns and the two ends of the search are the nodes. C is monotonic between nodes, so
 * its extrema are among them, and the crossing lies between two (vector_walk.h).
 *
 * Each pass below goes over the whole tile, and queues the roots that the next one needs
 * (vector_queue.h). The ties of round numbers are settled beforehand (vector_ties.h). Any other
 * lane in which rounding might decide anything is marked hard: its results mean nothing, and the
 * caller gives that set to the general solver. */
#include "synapse/vector_cuts.h"

/* The signs of the levels at both ends of the search, and C at the last. */
INLINE void read_ends(struct work *w, const struct basis *end)
{
    struct problem *p = &w->p;
    struct state start = state_at_start(&p->net);
    struct reading first = reading_of(&p->net, &start);
    struct reading last = reading_at(&p->net, end);

    p->hard |= p->ends_in_window & is_thin(last.value, last.value_size, THIN_MARGIN);
    p->hard |=
        p->searches & ((is_thin(first.slope, first.slope_size, THIN_MARGIN) & ~p->starts_flat) |
                       is_thin(last.slope, last.slope_size, THIN_MARGIN));

    /* From a flat start, C' has the sign of its own slope, which is level 2. */
    read_upper_ends(w, end);
    w->falls_at_start =
        (p->starts_flat & w->upper_negative[0]) | (~p->starts_flat & negative(first.slope));
    w->falls_at_end = negative(last.slope);

    vector envelope = half_envelope(&p->net, p->end);
    w->value_at_end = last.value * envelope * envelope;
}

INLINE void queue_turn(struct queue *queue, const struct work *w, int k, vector lo, vector hi,
                       mask falls_at_lo)
{
    const struct problem *p = &w->p;
    push(queue, w->has_turn[k], &p->net, p->most_noise, bracket(lo, hi, falls_at_lo, p->scale));
}

/* Queues a root of C' for each piece, from cut to cut, over which it changes sign. */
INLINE void queue_turns(struct queue *queue, struct work *w)
{
    struct problem *p = &w->p;

    /* The piece before a cut that is absent has no length. */
    vector cut[2], last = splat(0);
    mask changes[3], falls = w->falls_at_start;
#pragma GCC unroll 2
    for (int k = 0; k < 2; k++) {
        vector slope = w->cut[k].value;
        p->hard |= w->has_cut[k] & ~equal(slope, slope);
        last = cut[k] = choose(w->has_cut[k], w->cut[k].root, last);
        changes[k] = w->has_cut[k] & (falls ^ negative(slope));
        falls ^= changes[k];
    }
    changes[2] = falls ^ w->falls_at_end;

    /* Most sets have one turn, in whichever piece. */
    mask sound = p->searches & ~p->hard;
    mask either = changes[0] | changes[1], both = changes[0] & changes[1];
    w->has_turn[0] = sound & (either | changes[2]);
    w->has_turn[1] = sound & (both | (either & changes[2]));
    w->has_turn[2] = sound & both & changes[2];

    vector lo = choose(changes[0], splat(0), choose(changes[1], cut[0], cut[1]));
    vector hi = choose(changes[0], cut[0], choose(changes[1], cut[1], p->end));
    falls = w->falls_at_start;
    queue_turn(queue, w, 0, lo, hi, falls);
    if (any(w->has_turn[1]))
        queue_turn(queue, w, 1, choose(both, cut[0], cut[1]), choose(both, cut[1], p->end), ~falls);
    if (any(w->has_turn[2]))
        queue_turn(queue, w, 2, cut[1], p->end, falls);
}

/* Visits the nodes in order of time, for the extrema and the crossing's bracket. */
INLINE void walk_nodes(struct queue *turns, struct work *w, double last_t)
{
    const struct problem *p = &w->p;
    struct walk walk = start_walk(p);

    if (any(p->origin_is_node))
        visit(&walk, p->origin_is_node, splat(0), p->at_origin);

    for (int k = 0; k < 3 && any(w->has_turn[k]); k++) {
        struct found turn = pop(turns, w->has_turn[k]);
        vector u = turn.root, value = turn.value;
        walk.hard |= w->has_turn[k] & ~equal(u, u);

        /* At a common peak C only touches 0. */
        mask touches = ~equal(value, value) & below(absolute(u - p->common_peak), 1e-9 * u);
        visit(&walk, w->has_turn[k] & ~touches, u,
              (struct extremum){p->origin + u, value, splat(DEXPEAK_STATIONARY)});
    }

    if (any(p->ends_in_window))
        visit(&walk, p->ends_in_window, p->end,
              (struct extremum){splat(last_t), w->value_at_end, splat(DEXPEAK_EDGE)});

    w->walk = walk;
    mask at_first_root = p->starts_from_zero & equal(walk.cross_lo, splat(0));
    w->crosses = walk.crossed & positive(walk.cross_hi) & ~at_first_root & ~walk.hard;
}

INLINE void queue_crossing(struct queue *queue, const struct work *w)
{
    const struct problem *p = &w->p;
    push(queue, w->crosses, &p->net, p->most_noise,
         bracket(w->walk.cross_lo, w->walk.cross_hi, NO_LANES, p->scale));
}

/* Adding 2^52 puts a small whole number in the lowest bits of a double. */
INLINE void put_kinds(uint8_t *column, size_t row, vector kinds, size_t count)
{
    vector_bytes narrow = low_bytes((vector_bits)(kinds + 0x1p52));
    if (column && count >= LANES)
        memcpy(column + row, &narrow, LANES);
    else if (column)
        memcpy(column + row, &narrow, count);
}

/* Rounding may have carried a time past an end of the window. NaN stays NaN. */
INLINE vector clamp(vector t, dexpeak_interval window)
{
    return lesser(splat(window.hi), greater(splat(window.lo), t));
}

/* Writes up to count rows. Returns a bit for each hard lane among them. */
INLINE unsigned finish(const dexpeak_net_columns *out, size_t row, size_t count,
                       struct queue *crossings, const struct work *w, dexpeak_interval window)
{
    const struct walk *walk = &w->walk;
    vector u = pop(crossings, w->crosses).root;
    vector t_cross = choose(w->crosses, u, choose(walk->crossed, w->p.first_root, splat(NAN)));

    put(out->t_peak, row, clamp(walk->peak.t, window), count);
    put(out->peak, row, walk->peak.value, count);
    put_kinds(out->peak_kind, row, walk->peak.kind, count);
    put(out->t_trough, row, clamp(walk->trough.t, window), count);
    put(out->trough, row, walk->trough.value, count);
    put_kinds(out->trough_kind, row, walk->trough.kind, count);
    put(out->t_cross, row, clamp(w->p.origin + t_cross, window), count);

    unsigned hard = lane_bits(walk->hard | (w->crosses & ~equal(u, u)));
    return count < LANES ? hard & ((1U << count) - 1) : hard;
}

/* Fifteen columns, each touched in short bursts, are more than the processor fetches ahead by
 * itself. These ask for a row of the next tile while the arithmetic of this one goes on. */
INLINE void prefetch_set(const dexpeak_pair_columns *sets, size_t row)
{
    const double *const columns[] = {sets->g_e, sets->tau_er, sets->tau_ed, sets->delta_e,
                                     sets->g_i, sets->tau_ir, sets->tau_id, sets->delta_i};
#pragma GCC unroll 8
    for (int j = 0; j < 8; j++)
        __builtin_prefetch(columns[j] + row);
}

INLINE void prefetch_result(const dexpeak_net_columns *out, size_t row)
{
    const double *const columns[] = {out->theta_e,  out->theta_i, out->t_peak, out->peak,
                                     out->t_trough, out->trough,  out->t_cross};
#pragma GCC unroll 7
    for (int j = 0; j < 7; j++)
        if (columns[j])
            __builtin_prefetch(columns[j] + row);
}

PASS void set_up_all(struct work *work, const dexpeak_net_columns *out,
                     const dexpeak_pair_columns *sets, size_t first, size_t n,
                     dexpeak_interval window)
{
    struct conductance pairs[VECTORS][2];
    struct at_origin origins[VECTORS];
    size_t count = vectors_in_tile(n);

#define COLUMN(name) load_some(sets->name + first + k * LANES, n - k * LANES)
    for (size_t k = 0; k < count; k++) {
        find_rates(&pairs[k][0], COLUMN(g_e), COLUMN(tau_er), COLUMN(tau_ed), COLUMN(delta_e));
        find_rates(&pairs[k][1], COLUMN(g_i), COLUMN(tau_ir), COLUMN(tau_id), COLUMN(delta_i));
        oppose(pairs[k]);
        set_origin(&origins[k], pairs[k], window);
    }
#undef COLUMN

    for (size_t k = 0; k < count; k++) {
        find_peak_time(&pairs[k][0]);
        find_peak_time(&pairs[k][1]);
        if (TILE + k * LANES < n)
            prefetch_set(sets, first + TILE + k * LANES);
    }
    for (int j = 0; j < 2; j++) {
        double *theta = j ? out->theta_i : out->theta_e;
        for (size_t k = 0; k < count; k++) {
            const struct conductance *x = &pairs[k][j];
            origins[k].side[j] = side_of(x, origins[k].lead[j]);
            put(theta, first + k * LANES, x->delta + x->peak_time, n - k * LANES);
        }
    }
    for (size_t k = 0; k < count; k++) {
        set_up(&work[k].p, pairs[k], &origins[k], window);
        if (TILE + k * LANES < n)
            prefetch_result(out, first + TILE + k * LANES);
    }
}

PASS void read_all_ends(struct work *work, size_t count)
{
    struct basis end[VECTORS];
    for (size_t k = 0; k < count; k++)
        end[k] = basis_at(&work[k].p.net.rates, work[k].p.end);
    for (size_t k = 0; k < count; k++)
        read_ends(&work[k], &end[k]);
}

PASS void find_extrema(struct queue *queue, struct work *work, size_t count, double last_t)
{
    rewind_queue(queue);
    for (size_t k = 0; k < count; k++)
        queue_turns(queue, &work[k]);
    solve_queue(queue, TURNS);
    for (size_t k = 0; k < count; k++)
        walk_nodes(queue, &work[k], last_t);
}

PASS void find_crossings(struct queue *queue, const struct work *work, size_t count)
{
    rewind_queue(queue);
    for (size_t k = 0; k < count; k++)
        queue_crossing(queue, &work[k]);
    solve_queue(queue, CROSSINGS);
}

size_t VARIANT(dexpeak_batch_kernel)(size_t hard[TILE], const dexpeak_net_columns *out,
                                     const dexpeak_pair_columns *sets, size_t first, size_t n,
                                     dexpeak_interval window)
{
    struct work work[VECTORS];
    struct queue queue;
    size_t count = vectors_in_tile(n);

    set_up_all(work, out, sets, first, n, window);
    read_all_ends(work, count);
    find_cuts(&queue, work, count);
    find_extrema(&queue, work, count, window.hi);
    find_crossings(&queue, work, count);

    size_t hard_count = 0;
    for (size_t k = 0; k < count; k++) {
        size_t row = first + k * LANES;
        unsigned lanes = finish(out, row, n - k * LANES, &queue, &work[k], window);
        for (; lanes; lanes &= lanes - 1)
            hard[hard_count++] = row + (size_t)__builtin_ctz(lanes);
    }
    return hard_count;
}
