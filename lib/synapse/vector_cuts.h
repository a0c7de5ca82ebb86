/* The cuts, between which level 1 has at most one root, for a tile of sets. batch_kernel.c says
 * what the levels are. */
#ifndef SYNAPSE_VECTOR_CUTS_H
#define SYNAPSE_VECTOR_CUTS_H

#include "synapse/vector_roots.h"
#include "synapse/vector_walk.h"

enum { VECTORS = TILE / LANES };

/* What the passes hand on, for one vector of sets. */
struct work {
    struct problem p;

    vector split; /* the root of level 3, or the end if there is none before it */
    struct found cut[2];
    vector value_at_end;
    mask falls_at_start, falls_at_end; /* C' is negative */
    mask upper_negative[3];            /* level 2, at the start, split and end */
    mask has_cut[2];                   /* before and after the split */
    mask has_turn[3];                  /* in order of time */

    struct walk walk;
    mask crosses; /* C passes through zero at a time that must be searched for */
};

/* The far end may be hundreds of time constants away, so the guess stays near the time scale. */
INLINE struct bracket bracket(vector lo, vector hi, mask negative_at_lo, vector scale)
{
    vector inside = lesser(0.5 * (lo + hi), lo + scale);
    vector guess = choose(below(lo, scale) & below(scale, hi), scale, inside);
    return (struct bracket){lo, hi, guess, ~negative_at_lo};
}

/* The signs of level 2 at both ends of the search. */
INLINE void read_upper_ends(struct work *w, const struct basis *end)
{
    const struct problem *p = &w->p;
    struct upper upper = upper_of(&p->net);
    vector part = fused(upper.slow, end->risen[1], upper.fast * end->fading[1]);
    w->upper_negative[0] = negative(upper.single + upper.fast);
    w->upper_negative[2] = negative(upper_at(&upper, part, p->end));
}

/* Level 3 is excess part + part', where part is the last two terms of level 2. So at its root
 * e^(gap u) = 1 + ratio, and part is -part'/excess, which does not cancel. Returns that. */
INLINE vector find_split(struct work *w)
{
    struct upper f = upper_of(&w->p.net);
    vector ratio = fused(f.gap - f.excess, f.fast, -f.gap * f.slow) / (f.excess * f.slow);
    vector split = choose(within(ratio, 0, 1e300), vector_log1p(ratio) / f.gap, w->p.end);
    w->split = lesser(split, w->p.end);
    return f.gap * (f.fast - f.slow) / fused(f.excess, ratio, f.excess);
}

INLINE void read_split(struct work *w, vector part)
{
    struct upper upper = upper_of(&w->p.net);
    mask inside = below(w->split, w->p.end);
    mask there = negative(upper_at(&upper, part, w->split));
    w->upper_negative[1] = (inside & there) | (~inside & w->upper_negative[2]);
}

/* Queues the roots of level 2, in the lanes where C' may have more than one root. */
INLINE void queue_cuts(struct queue *queue, struct work *w)
{
    struct problem *p = &w->p;
    const mask *sign = w->upper_negative;
    mask early = sign[0] ^ sign[1];
    mask late = sign[1] ^ sign[2];

    /* The first piece holds no root if C' moves away from zero there, nor the last if it moves
     * towards zero. With at most one piece left, the ends of the search bracket the only root. */
    mask first_open = w->falls_at_start ^ sign[0];
    mask last_open = ~(w->falls_at_end ^ sign[2]);
    mask needed = (first_open & last_open) | (early & late & (first_open | last_open));
    needed &= p->searches & ~p->hard;
    w->has_cut[0] = early & needed;
    w->has_cut[1] = late & needed;

    if (any(w->has_cut[0]))
        push(queue, w->has_cut[0], &p->net, p->most_noise,
             bracket(splat(0), w->split, sign[0], p->scale));
    if (any(w->has_cut[1]))
        push(queue, w->has_cut[1], &p->net, p->most_noise,
             bracket(w->split, p->end, sign[1], p->scale));
}

INLINE void put(double *column, size_t row, vector values, size_t count)
{
    if (column)
        store_some(column + row, values, count);
}

INLINE size_t vectors_in_tile(size_t n)
{
    return n < TILE ? (n + LANES - 1) / LANES : VECTORS;
}

/* The passes are not inlined, so that their arrays share the stack. */
#define PASS static __attribute__((noinline))

PASS void find_cuts(struct queue *queue, struct work *work, size_t count)
{
    vector part[VECTORS];
    for (size_t k = 0; k < count; k++)
        part[k] = find_split(&work[k]);
    for (size_t k = 0; k < count; k++)
        read_split(&work[k], part[k]);

    rewind_queue(queue);
    for (size_t k = 0; k < count; k++)
        queue_cuts(queue, &work[k]);
    solve_queue(queue, CUTS);
    for (size_t k = 0; k < count; k++) {
        work[k].cut[0] = pop(queue, work[k].has_cut[0]);
        work[k].cut[1] = pop(queue, work[k].has_cut[1]);
    }
}

#endif
