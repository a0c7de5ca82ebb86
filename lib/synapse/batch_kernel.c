/* The net peak of a tile of sets. Each pass queues the roots that the next one needs. */
#include "synapse/vector_roots.h"
#include "synapse/vector_setup.h"

enum { VECTORS = TILE / LANES };

struct extremum {
    vector t, value, kind;
};

struct work {
    struct problem p;
    struct level upper;
    vector split; /* the one root of the level above upper */
    vector value_at_end, slope_at_start, slope_at_end;
    struct extremum peak, trough;
    vector cross_lo, cross_hi;
    mask has_cut[2], has_turn[3], crosses, jumps_across, unsure_at_end;
};

INLINE mask differ(vector a, vector b)
{
    return negative(a) ^ negative(b);
}

INLINE struct bracket bracket(vector lo, vector hi, vector f_lo, vector scale)
{
    vector inside = lesser(0.5 * (lo + hi), lo + scale);
    return (struct bracket){lo, hi, choose(below(lo, scale) & below(scale, hi), scale, inside),
                            ~negative(f_lo)};
}

/* Level 2 is C' with the rise of side 1 removed. Its roots cut C' into monotonic pieces. */
INLINE void find_upper(struct work *w)
{
    struct problem *p = &w->p;
    vector gap = p->rates.gap[0], drift = p->rates.drift, rate = drift + p->rates.gap[1];
    vector single = p->rates.gap[1] * p->slope.slow[1], slow = rate * p->slope.slow[0];
    vector fast = fused(gap, p->slope.slow[0], (rate - gap) * p->slope.fast[0]);
    w->upper = (struct level){{slow, single}, {fast, single}};

    /* Level 3 has side 0 alone, so its root is a logarithm. */
    vector ratio = fused(gap - drift, fast, -gap * slow) / (drift * slow);
    vector split = choose(within(ratio, 0, 1e300), vector_log1p(ratio) / gap, p->end);
    w->split = lesser(split, p->end);
}

INLINE void queue_cuts(struct queue *queue, struct work *w)
{
    struct problem *p = &w->p;
    struct level upper = w->upper;
    vector split = w->split;
    struct basis start = basis_at_onset(), end = basis_at(&p->rates, p->end);
    struct basis middle = basis_at(&p->rates, split);
    vector f[3] = {level_at(&upper, &start), level_at(&upper, &middle), level_at(&upper, &end)};
    mask unsure[2];
    w->slope_at_start = level_decide(&unsure[0], &p->slope, &start);
    w->slope_at_end = level_decide(&unsure[1], &p->slope, &end);
    w->value_at_end = level_decide(&w->unsure_at_end, &p->value, &end);
    p->hard |= unsure[0] | unsure[1];

    /* The first piece holds no root if C' moves away from zero there, nor the last if it moves
     * towards zero. With at most one piece left, the ends of the window bracket the only root. */
    mask early = differ(f[0], f[1]), late = differ(f[1], f[2]);
    mask first_open = differ(w->slope_at_start, f[0]), last_open = ~differ(w->slope_at_end, f[2]);
    mask needed = ~p->hard & ((first_open & last_open) | (early & late & (first_open | last_open)));
    w->has_cut[0] = early & needed;
    w->has_cut[1] = late & needed;
    push(queue, w->has_cut[0], &upper, &p->rates, bracket(splat(0), split, f[0], p->scale));
    push(queue, w->has_cut[1], &upper, &p->rates, bracket(split, p->end, f[1], p->scale));
}

INLINE void queue_turns(struct queue *queue, struct queue *cuts, struct work *w)
{
    struct problem *p = &w->p;
    vector early = pop(cuts, w->has_cut[0]), late = pop(cuts, w->has_cut[1]);
    const vector cut[2] = {choose(w->has_cut[0], early, late), late};
    const mask present[3] = {w->has_cut[0] | w->has_cut[1], w->has_cut[0] & w->has_cut[1],
                             NO_LANES};
    vector lo = splat(0), f_lo = w->slope_at_start;
    w->has_turn[1] = w->has_turn[2] = NO_LANES;
    for (int k = 0; k < 3; k++) {
        vector hi = p->end, f_hi = w->slope_at_end;
        bool more = k < 2 && any(present[k]);
        if (more) {
            mask unsure;
            hi = choose(present[k], cut[k], hi);
            struct basis at = basis_at(&p->rates, hi);
            f_hi = choose(present[k], level_decide(&unsure, &p->slope, &at), f_hi);
            p->hard |= present[k] & (unsure | ~equal(hi, hi));
        }
        w->has_turn[k] = differ(f_lo, f_hi) & ~p->hard;
        push(queue, w->has_turn[k], &p->slope, &p->rates, bracket(lo, hi, f_lo, p->scale));
        if (!more)
            break;
        lo = hi, f_lo = f_hi;
    }
}

/* The walk along the nodes, between which C is monotonic. */
struct walk {
    struct extremum peak, trough;
    vector u, cross_lo, cross_hi;
    mask crossed, hard;
};

INLINE mask improve(struct extremum *best, mask *hard, mask which, struct extremum node,
                    double direction)
{
    vector margin = direction * (node.value - best->value);
    *hard |= which & at_most(absolute(margin), 1e-7 * absolute(node.value));
    mask better = which & positive(margin);
    *best =
        (struct extremum){choose(better, node.t, best->t), choose(better, node.value, best->value),
                          choose(better, node.kind, best->kind)};
    return better;
}

INLINE void visit(struct walk *walk, mask which, vector u, struct extremum node)
{
    mask higher = improve(&walk->peak, &walk->hard, which, node, 1);
    improve(&walk->trough, &walk->hard, which, node, -1);
    mask crossing = which & negative(node.value) & positive(walk->peak.value) & ~walk->crossed;
    walk->cross_lo = choose(crossing, walk->u, walk->cross_lo);
    walk->cross_hi = choose(crossing, u, walk->cross_hi);
    walk->crossed = (walk->crossed | crossing) & ~higher;
    walk->u = choose(which, u, walk->u);
}

/* C from its scaled level. Values near underflow are left to the general path. */
INLINE vector unscale(struct walk *walk, mask which, const struct problem *p, vector u,
                      vector level)
{
    vector depth = u * p->envelope_rate;
    walk->hard |= which & ~at_most(depth, splat(500));
    vector value = level * exponential(-lesser(depth, splat(500))).exp;
    walk->hard |= which & ~at_most(splat(1e-290), absolute(value));
    return value;
}

INLINE void walk_nodes(struct queue *turns, struct work *w, double last_t)
{
    struct problem *p = &w->p;
    struct extremum none = {splat(NAN), splat(0), splat(DEXPEAK_NONE)};
    struct walk walk = {none, none, splat(0), splat(0), splat(0), NO_LANES, p->hard};
    visit(&walk, ~equal(p->early_value, splat(0)), splat(0),
          (struct extremum){p->early_t, p->early_value, p->early_kind});
    struct basis start = basis_at_onset();
    mask unsure;
    if (any(p->new_at_onset)) {
        vector value = level_decide(&unsure, &p->value, &start);
        walk.hard |= p->new_at_onset & unsure;
        visit(&walk, p->new_at_onset, splat(0),
              (struct extremum){p->onset, value, splat(DEXPEAK_ONSET)});
    }

    vector turn[3];
    mask left[3];
    for (int k = 0; k < 3; k++)
        turn[k] = pop(turns, w->has_turn[k]), left[k] = w->has_turn[k];
    while (any(left[0] | left[1] | left[2])) {
        mask which = left[0] | left[1] | left[2];
        vector u =
            choose(left[0], turn[0], choose(left[1], turn[1], choose(left[2], turn[2], p->scale)));
        left[2] &= left[0] | left[1], left[1] &= left[0], left[0] = NO_LANES;
        struct basis at = basis_at(&p->rates, u);
        vector value = unscale(&walk, which, p, u, level_decide(&unsure, &p->value, &at));
        walk.hard |= which & (unsure | ~equal(u, u));
        visit(&walk, which, u, (struct extremum){p->onset + u, value, splat(DEXPEAK_STATIONARY)});
    }
    if (any(p->ends_in_window)) {
        vector value = unscale(&walk, p->ends_in_window, p, p->end, w->value_at_end);
        walk.hard |= p->ends_in_window & w->unsure_at_end;
        visit(&walk, p->ends_in_window, p->end,
              (struct extremum){splat(last_t), value, splat(DEXPEAK_EDGE)});
    }

    w->peak = walk.peak, w->trough = walk.trough, p->hard = walk.hard;
    w->jumps_across = walk.crossed & equal(walk.cross_hi, splat(0));
    w->crosses = walk.crossed & ~w->jumps_across & ~walk.hard;
    w->cross_lo = walk.cross_lo, w->cross_hi = walk.cross_hi;
}

INLINE void queue_crossing(struct queue *queue, const struct work *w)
{
    const struct problem *p = &w->p;
    /* The first step, from the onset, needs no exponentials. */
    struct basis start = basis_at_onset();
    struct bracket span = bracket(w->cross_lo, w->cross_hi, splat(1), p->scale);
    struct fit fit = fit_at(&p->value, &p->rates, &start);
    vector guess = step_to_root(&fit);
    span.guess = choose(below(span.lo, guess) & below(guess, span.hi), guess, span.guess);
    push(queue, w->crosses, &p->value, &p->rates, span);
}

INLINE void put(double *column, size_t row, vector values, size_t count)
{
    if (column)
        store_some(column + row, values, count);
}

INLINE void put_kinds(uint8_t *column, size_t row, vector kinds, size_t count)
{
    typedef uint8_t bytes __attribute__((vector_size(LANES)));
    bytes narrow = __builtin_convertvector((vector_bits)(kinds + 0x1p52), bytes);
    if (column && count >= LANES)
        memcpy(column + row, &narrow, LANES);
    else if (column)
        memcpy(column + row, &narrow, count);
}

/* Returns the hard lanes. */
INLINE unsigned finish(const dexpeak_net_columns *out, size_t row, size_t count,
                       struct queue *crossings, const struct work *w)
{
    vector u = pop(crossings, w->crosses);
    vector t_cross = choose(w->crosses, u, choose(w->jumps_across, splat(0), splat(NAN)));
    put(out->theta_e, row, w->p.theta_e, count);
    put(out->theta_i, row, w->p.theta_i, count);
    put(out->t_peak, row, w->peak.t, count);
    put(out->peak, row, w->peak.value, count);
    put_kinds(out->peak_kind, row, w->peak.kind, count);
    put(out->t_trough, row, w->trough.t, count);
    put(out->trough, row, w->trough.value, count);
    put_kinds(out->trough_kind, row, w->trough.kind, count);
    put(out->t_cross, row, w->p.onset + t_cross, count);
    unsigned hard = lane_bits(w->p.hard | (w->crosses & ~equal(u, u)));
    return count < LANES ? hard & ((1U << count) - 1) : hard;
}

size_t VARIANT(dexpeak_batch_kernel)(size_t hard[TILE], const dexpeak_net_columns *out,
                                     const dexpeak_pair_columns *sets, size_t first, size_t n,
                                     dexpeak_interval window)
{
    struct conductance e[VECTORS], i[VECTORS];
    struct work work[VECTORS];
    struct queue queues[2], *even = &queues[0], *odd = &queues[1];
    size_t count = (n + LANES - 1) / LANES, hard_count = 0;
    for (size_t k = 0; k < count; k++) {
#define COLUMN(name) load_some(sets->name + first + k * LANES, n - k * LANES)
        e[k] = prepare(COLUMN(g_e), COLUMN(tau_er), COLUMN(tau_ed), COLUMN(delta_e));
        i[k] = prepare(COLUMN(g_i), COLUMN(tau_ir), COLUMN(tau_id), COLUMN(delta_i));
#undef COLUMN
    }
    for (size_t k = 0; k < count; k++)
        set_up(&work[k].p, e[k], i[k], window);
    for (size_t k = 0; k < count; k++)
        find_upper(&work[k]);
    even->count = odd->count = 0;
    for (size_t k = 0; k < count; k++)
        queue_cuts(even, &work[k]);
    /* C' is flat at a cut, so an error there enters squared. */
    solve_queue(even, 1e-6);
    for (size_t k = 0; k < count; k++)
        queue_turns(odd, even, &work[k]);
    solve_queue(odd, 1e-15);
    even->count = 0;
    for (size_t k = 0; k < count; k++)
        walk_nodes(odd, &work[k], window.hi);
    for (size_t k = 0; k < count; k++)
        queue_crossing(even, &work[k]);
    solve_queue(even, 1e-15);
    for (size_t k = 0; k < count; k++) {
        size_t row = first + k * LANES;
        for (unsigned lanes = finish(out, row, n - k * LANES, even, &work[k]); lanes;
             lanes &= lanes - 1)
            hard[hard_count++] = row + (size_t)__builtin_ctz(lanes);
    }
    return hard_count;
}
