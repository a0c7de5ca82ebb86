/* The areas of a tile of pairs, a pair to each vector lane.
 *
 * After the second onset C has at most three roots, and between them it is integrated in closed
 * form. The net solver's results settle most lanes: without a peak or without a trough there is no
 * root, an extremum separates two roots, and t_cross is one. In the others the cascade of
 * synapse/batch_kernel.c runs on the antiderivative of C, whose level 1 is C. */
#include "area/batch.h"
#include "synapse/vector_cuts.h"

/* The integrals of the positive and of the negative part, and the magnitudes of their terms. */
struct sums {
    vector part[2], size[2];
};

/* What the passes hand on beside struct work, whose net is the antiderivative. */
struct integrand {
    struct net net;
    struct sums sums;
    vector root[3]; /* of each piece that the cuts leave */
    mask queued[3];
    vector crossing, between; /* t_cross, and an extremum between two roots, as u; or NaN */
};

struct integral {
    vector value, size;
};

/* Integrates (start + rise (1 - e^(-gap u))) e^(-rate u) from 0 to h, and moves the side on to h.
 * Both terms of the rise carry a factor of the gap, so nothing cancels as that vanishes. */
INLINE struct integral integrate_side(struct side *side, vector rate, vector gap, vector h)
{
    struct exponential decay = exponential(greater(-h * rate, splat(DEEPEST)));
    struct exponential rest = exponential(greater(-h * gap, splat(DEEPEST / 2)));
    vector inverse = 1 / (rate * (rate + gap));
    vector gained = -decay.expm1 * fused(side->start, rate + gap, side->rise * gap) * inverse;
    vector pending = -rest.expm1 * decay.exp * side->rise * rate * inverse;

    side->start = fused(-rest.expm1, side->rise, side->start) * decay.exp;
    side->rise = side->rise * rest.exp * decay.exp;
    return (struct integral){gained - pending, absolute(gained + pending)};
}

INLINE void add_piece(struct sums *sums, mask which, mask is_negative, struct integral piece)
{
#pragma GCC unroll 2
    for (int k = 0; k < 2; k++) {
        mask own = which & (k ? is_negative : ~is_negative);
        sums->part[k] += choose(own, piece.value, splat(0));
        sums->size[k] += choose(own, piece.size, splat(0));
    }
}

/* The first conductance, from the window's start to the origin. */
INLINE struct sums sums_while_alone(const struct conductance pair[2], const struct at_origin *m,
                                    dexpeak_interval window)
{
    struct conductance first = pick(m->e_first, pair);
    struct side side = side_of(&first, greater(window.lo - first.delta, splat(0)));
    vector length = m->origin - greater(first.delta, splat(window.lo));

    struct sums sums = {{splat(0), splat(0)}, {splat(0), splat(0)}};
    add_piece(&sums, positive(length), ~m->e_first,
              integrate_side(&side, first.rate, first.gap, greater(length, splat(0))));
    return sums;
}

/* The antiderivative that vanishes at infinity has the same form. */
INLINE void take_antiderivative(struct net *net)
{
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++) {
        vector rate = decay_rate(net, side), gap = net->rates.gap[side];
        vector inverse = -1 / (rate * (rate + gap));
        net->start[side] = fused(net->start[side], rate + gap, net->rise[side] * gap) * inverse;
        net->rise[side] *= rate * inverse;
    }
}

#define COLUMN(of, name) load_some((of)->name + first + k * LANES, n - k * LANES)

PASS void set_up_all(struct work *work, struct integrand *integrands,
                     const dexpeak_pair_columns *sets, size_t first, size_t n,
                     dexpeak_interval window)
{
    struct conductance pairs[VECTORS][2];
    struct at_origin origins[VECTORS];
    size_t count = vectors_in_tile(n);

    for (size_t k = 0; k < count; k++) {
        pairs[k][0] = prepare(COLUMN(sets, g_e), COLUMN(sets, tau_er), COLUMN(sets, tau_ed),
                              COLUMN(sets, delta_e));
        pairs[k][1] = prepare(COLUMN(sets, g_i), COLUMN(sets, tau_ir), COLUMN(sets, tau_id),
                              COLUMN(sets, delta_i));
        oppose(pairs[k]);
    }
    for (size_t k = 0; k < count; k++) {
        set_origin(&origins[k], pairs[k], window);
        origins[k].side[0] = side_of(&pairs[k][0], origins[k].lead[0]);
        origins[k].side[1] = side_of(&pairs[k][1], origins[k].lead[1]);
    }
    for (size_t k = 0; k < count; k++)
        integrands[k].sums = sums_while_alone(pairs[k], &origins[k], window);
    for (size_t k = 0; k < count; k++) {
        set_up(&work[k].p, pairs[k], &origins[k], window);
        integrands[k].net = work[k].p.net;
        take_antiderivative(&work[k].p.net);
    }
}

/* The signs of C at both ends. Where it starts from exactly 0, it has the sign of its slope. */
INLINE void read_signs(struct work *w, const struct net *net, const struct basis *end)
{
    struct state start = state_at_start(net);
    struct reading first = reading_of(net, &start), last = reading_at(net, end);
    mask from_zero = equal(first.value_size, splat(0)) | w->p.starts_from_zero;
    vector value = choose(from_zero, first.slope, first.value);
    vector size = choose(from_zero, first.slope_size, first.value_size);

    /* From a flat start without a turn, C keeps one sign, which use_net reads. */
    mask one_sign = w->p.starts_flat & ~w->p.origin_is_node;
    w->p.hard |= w->p.searches & ((is_thin(value, size, THIN_MARGIN) & ~one_sign) |
                                  is_thin(last.value, last.value_size, THIN_MARGIN));
    w->falls_at_start = negative(value);
    w->falls_at_end = negative(last.value);
    read_upper_ends(w, end);
}

/* Takes out of the search for cuts each lane that the net's times settle. With one sign at both
 * ends and the other at an extremum, C has an even number of roots, and so exactly two. */
INLINE void use_net(struct work *w, struct integrand *f, vector t_peak, vector t_trough,
                    vector t_cross)
{
    struct problem *p = &w->p;
    mask has_peak = equal(t_peak, t_peak), has_trough = equal(t_trough, t_trough);
    mask one_sign = ~(has_peak & has_trough);
    w->falls_at_start = (one_sign & has_trough) | (~one_sign & w->falls_at_start);
    w->falls_at_end = (one_sign & has_trough) | (~one_sign & w->falls_at_end);

    /* A time far from 0 may have lost the digits that matter. */
    vector quickest = f->net.rates.gap[0] + f->net.rates.gap[1] + decay_rate(&f->net, 1);
    vector origin =
        choose(below(absolute(p->origin) * quickest, splat(1e5)), p->origin, splat(NAN));
    vector u = choose(w->falls_at_start, t_peak, t_trough) - origin;
    mask separates = ~(w->falls_at_start ^ w->falls_at_end) & positive(u) & below(u, p->end);

    f->crossing = t_cross - origin;
    f->between = choose(separates, u, splat(NAN));
    p->searches &= ~one_sign & ~separates;
}

PASS void read_all_ends(struct work *work, struct integrand *integrands,
                        const dexpeak_net_columns *nets, size_t first, size_t n)
{
    struct basis end[VECTORS];
    size_t count = vectors_in_tile(n);
    for (size_t k = 0; k < count; k++)
        end[k] = basis_at(&work[k].p.net.rates, work[k].p.end);
    for (size_t k = 0; k < count; k++) {
        read_signs(&work[k], &integrands[k].net, &end[k]);
        use_net(&work[k], &integrands[k], COLUMN(nets, t_peak), COLUMN(nets, t_trough),
                COLUMN(nets, t_cross));
    }
}

#undef COLUMN

/* Each piece from cut to cut over which C changes sign has t_cross for its root, or queues one. */
INLINE void queue_roots(struct queue *queue, struct work *w, struct integrand *f)
{
    struct problem *p = &w->p;
    mask separated = equal(f->between, f->between);
    vector first_cut =
        choose(separated, f->between, choose(w->has_cut[0], w->cut[0].root, w->cut[1].root));
    const vector cut[3] = {first_cut, w->cut[1].root, p->end};
    const mask present[3] = {separated | w->has_cut[0] | w->has_cut[1],
                             w->has_cut[0] & w->has_cut[1], NO_LANES};

    vector lo = splat(0);
    mask negative_at_lo = w->falls_at_start;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        vector hi = choose(present[k], cut[k], p->end);
        mask negative_at_hi = w->falls_at_end;
        if (any(present[k])) {
            struct basis at = basis_at(&f->net.rates, hi);
            struct reading there = reading_at(&f->net, &at);
            negative_at_hi = (present[k] & negative(there.value)) | (~present[k] & negative_at_hi);
            p->hard |=
                present[k] & (is_thin(there.value, there.value_size, CUT_MARGIN) | ~equal(hi, hi));
        }

        w->has_turn[k] = (negative_at_lo ^ negative_at_hi) & positive(p->end) & ~p->hard;
        mask known = ~negative_at_lo & below(lo, f->crossing) & below(f->crossing, hi);
        f->queued[k] = w->has_turn[k] & ~known;
        if (any(f->queued[k]))
            push(queue, f->queued[k], &f->net, p->most_noise,
                 bracket(lo, hi, negative_at_lo, p->scale));
        lo = hi;
        negative_at_lo = negative_at_hi;
    }
}

PASS void find_roots(struct queue *queue, struct work *work, struct integrand *integrands,
                     size_t count)
{
    rewind_queue(queue);
    for (size_t k = 0; k < count; k++)
        queue_roots(queue, &work[k], &integrands[k]);
    solve_queue(queue, CROSSINGS);

    for (size_t k = 0; k < count; k++)
        for (int j = 0; j < 3; j++) {
            struct integrand *f = &integrands[k];
            f->root[j] = choose(f->queued[j], pop(queue, f->queued[j]).root, f->crossing);
            work[k].p.hard |= f->queued[j] & ~equal(f->root[j], f->root[j]);
        }
}

/* From root to root. A lane without one of them stands still, which changes none of its bits. */
INLINE void integrate_overlap(const struct work *w, struct integrand *f)
{
    const struct net *net = &f->net;
    struct side sides[2] = {{net->start[0], net->rise[0]}, {net->start[1], net->rise[1]}};
    mask is_negative = w->falls_at_start;
    vector u = splat(0);

    for (int k = 0; k < 4; k++) {
        mask which = k < 3 ? w->has_turn[k] : positive(w->p.end);
        if (!any(which))
            continue;

        vector next = choose(which, k < 3 ? f->root[k] : w->p.end, u);
        struct integral a =
            integrate_side(&sides[0], decay_rate(net, 0), net->rates.gap[0], next - u);
        struct integral b =
            integrate_side(&sides[1], decay_rate(net, 1), net->rates.gap[1], next - u);
        add_piece(&f->sums, which, is_negative,
                  (struct integral){a.value + b.value, a.size + b.size});
        is_negative ^= which;
        u = next;
    }
}

/* A part far below the other may be made of exponents that stopped at DEEPEST. */
INLINE mask is_trusted(const struct sums *sums)
{
    vector all = sums->size[0] + sums->size[1];
    mask trusted = at_most(LEAST_OF_ALL * all, sums->part[0] - sums->part[1]);
#pragma GCC unroll 2
    for (int k = 0; k < 2; k++) {
        vector size = sums->size[k];
        trusted &= at_most(LEAST_OF_OWN * size, k ? -sums->part[k] : sums->part[k]) &
                   (equal(size, splat(0)) | below(greater(1e-100 * all, splat(1e-150)), size));
    }
    return trusted;
}

size_t VARIANT(dexpeak_area_kernel)(size_t hard[TILE], double *const out[AREA_COUNT],
                                    const dexpeak_pair_columns *sets,
                                    const dexpeak_net_columns *nets, size_t first, size_t n,
                                    dexpeak_interval window)
{
    struct work work[VECTORS];
    struct integrand integrands[VECTORS];
    struct queue queue;
    size_t count = vectors_in_tile(n);

    set_up_all(work, integrands, sets, first, n, window);
    read_all_ends(work, integrands, nets, first, n);
    find_cuts(&queue, work, count);
    find_roots(&queue, work, integrands, count);

    size_t hard_count = 0;
    for (size_t k = 0; k < count; k++) {
        const struct sums *sums = &integrands[k].sums;
        size_t row = first + k * LANES, left = n - k * LANES;
        integrate_overlap(&work[k], &integrands[k]);
        put(out[AREA_NET], row, sums->part[0] + sums->part[1], left);
        put(out[AREA_POSITIVE], row, sums->part[0], left);
        put(out[AREA_NEGATIVE], row, sums->part[1], left);

        unsigned lanes = lane_bits(work[k].p.hard | ~is_trusted(sums));
        for (lanes &= left < LANES ? (1U << left) - 1 : ~0U; lanes; lanes &= lanes - 1)
            hard[hard_count++] = row + (size_t)__builtin_ctz(lanes);
    }
    return hard_count;
}
