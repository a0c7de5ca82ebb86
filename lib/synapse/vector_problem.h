/* From a vector of sets and a window to what the kernel searches.
 *
 * The window falls into an interval in which the first conductance is alone, and one in which the
 * two overlap. Either may be empty. The first has one extreme, in closed form; the second is
 * searched. */
#ifndef SYNAPSE_VECTOR_PROBLEM_H
#define SYNAPSE_VECTOR_PROBLEM_H

#include "synapse/vector_ties.h"

/* In decay times, how far a conductance may have fallen when the search starts. The slower side
 * must be represented; the faster is negligible beside it from its own limit on. */
#define SLOWER_DEPTH 250.0
#define FASTER_DEPTH 450.0

struct extremum {
    vector t, value;
    vector kind; /* a dexpeak_kind */
};

INLINE struct extremum choose_extremum(mask which, struct extremum a, struct extremum b)
{
    return (struct extremum){choose(which, a.t, b.t), choose(which, a.value, b.value),
                             choose(which, a.kind, b.kind)};
}

struct problem {
    struct net net;
    vector origin;     /* the time at which the search starts, where u = 0 */
    vector end;        /* the u at which it stops */
    vector scale;      /* a u of the order of the second conductance's peak time */
    vector most_noise; /* rounding may move a root by epsilon times this */

    struct extremum alone; /* its value is 0 if there is none */
    struct extremum at_origin;
    vector common_peak;                 /* as a u, or NaN */
    vector first_root;                  /* of C, if it starts from 0 */
    mask origin_is_node;                /* C at the origin is a candidate of its own */
    mask starts_from_zero, starts_flat; /* by a tie: C is 0 at the origin, or C' is */
    mask searches;                      /* the overlap has a length */
    mask ends_in_window; /* the search stops at the window's end, not for want of any C */
    mask hard;
};

/* One conductance's part of C, as in struct net. */
struct side {
    vector start, rise;
};

/* A conductance from `lead` after its onset on. */
INLINE struct side side_of(const struct conductance *x, vector lead)
{
    vector exponent = greater((x->peak_time - lead) * x->rate, splat(-FASTER_DEPTH));
    vector amplitude = x->g * x->decay_over_spread * exponential(exponent).exp;

    struct exponential rest = {splat(1), splat(0)};
    if (any(positive(lead)))
        rest = exponential(greater(-lead * x->gap, splat(DEEPEST / 2)));
    return (struct side){choose(x->jumps, amplitude, amplitude * (0 - rest.expm1)),
                         choose(x->jumps, splat(0), amplitude * rest.exp)};
}

/* Whether rounding may have put t on the wrong side of the conductance's peak. */
INLINE mask ties_with_peak(mask which, const struct conductance *x, vector t)
{
    vector lead = t - x->delta;
    mask near = which & below(absolute(x->peak_time - lead), 1e-12 * lead);
    return any(near) ? near & ~peaks_exactly_at(x, t) : NO_LANES;
}

/* So short a lead would underflow in a product. */
INLINE mask is_tiny(vector lead)
{
    return positive(lead) & below(lead, splat(1e-100));
}

#define PICK(which, pair, field) choose(which, (pair)[0].field, (pair)[1].field)

/* One of the pair. It leaves out the masks that say whether that is valid. */
INLINE struct conductance pick(mask which, const struct conductance pair[2])
{
    return (struct conductance){.g = PICK(which, pair, g),
                                .rise = PICK(which, pair, rise),
                                .decay = PICK(which, pair, decay),
                                .delta = PICK(which, pair, delta),
                                .peak_time = PICK(which, pair, peak_time),
                                .rate = PICK(which, pair, rate),
                                .gap = PICK(which, pair, gap),
                                .decay_over_spread = PICK(which, pair, decay_over_spread),
                                .jumps = (which & pair[0].jumps) | (~which & pair[1].jumps)};
}

/* An absent conductance counts as one that never starts. */
INLINE vector onset_of(const struct conductance *x)
{
    return choose(equal(x->g, splat(0)), splat(INFINITY), x->delta);
}

/* E and I at the origin. */
struct at_origin {
    vector onset; /* the second */
    vector origin;
    vector lead[2];
    struct side side[2];
    mask e_first;
};

/* Here and below, the pair is E and then I, whose g is negated. */
INLINE void set_origin(struct at_origin *m, const struct conductance pair[2],
                       dexpeak_interval window)
{
    const vector onsets[2] = {onset_of(&pair[0]), onset_of(&pair[1])};
    m->e_first = at_most(onsets[0], onsets[1]);
    m->onset = greater(onsets[0], onsets[1]);
    m->origin = lesser(greater(m->onset, splat(window.lo)), splat(window.hi));
    m->lead[0] = greater(m->origin - onsets[0], splat(0));
    m->lead[1] = greater(m->origin - onsets[1], splat(0));
}

/* The extreme of the first conductance while it is alone, which is from the window's start until
 * the origin. Returns the lanes that have such an interval. */
INLINE mask set_alone(struct problem *p, const struct conductance pair[2],
                      const struct at_origin *m, dexpeak_interval window)
{
    struct conductance first = pick(m->e_first, pair);
    vector lo = splat(window.lo);
    mask present =
        below(greater(first.delta, lo), m->onset) & at_most(first.delta, splat(window.hi));

    /* It either reaches its peak, or is cut short. */
    mask rising = below(m->origin - first.delta, first.peak_time);
    vector peak_kind = choose(first.jumps, splat(DEXPEAK_ONSET), splat(DEXPEAK_UNOPPOSED));
    vector cut_kind = choose(equal(m->origin, m->onset), splat(DEXPEAK_ONSET), splat(DEXPEAK_EDGE));
    struct extremum top = {first.delta + first.peak_time, first.g, peak_kind};
    struct extremum cut = {m->origin, PICK(m->e_first, m->side, start), cut_kind};
    p->alone = choose_extremum(rising, cut, top);
    p->hard |= ties_with_peak(present, &first, m->origin);

    /* Or it is already falling when the window starts. */
    if (any(present & below(first.delta, lo))) {
        vector lead = lo - first.delta;
        mask falling = present & below(first.peak_time, lead);
        p->hard |= ties_with_peak(present, &first, lo);
        p->hard |= falling & below(splat(FASTER_DEPTH), lead * first.rate);

        struct side side = side_of(&first, choose(falling, lead, splat(0)));
        struct extremum edge = {lo, side.start, splat(DEXPEAK_EDGE)};
        p->alone = choose_extremum(falling, edge, p->alone);
    }

    p->alone.value = choose(present, p->alone.value, splat(0));
    return present;
}

INLINE void set_net(struct net *net, const struct conductance pair[2], const struct at_origin *m,
                    mask e_slower)
{
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++) {
        net->start[side] = choose(e_slower, m->side[side].start, m->side[!side].start);
        net->rise[side] = choose(e_slower, m->side[side].rise, m->side[!side].rise);
        net->rates.gap[side] = choose(e_slower, pair[side].gap, pair[!side].gap);
    }

    /* Equal decays get a drift too small to show, so that level 2 has a term that lasts. */
    vector drift = absolute(pair[0].decay - pair[1].decay) * pair[0].rate * pair[1].rate;
    net->envelope_rate = lesser(pair[0].rate, pair[1].rate);
    net->rates.drift = greater(drift, 0x1p-70 * net->envelope_rate);
}

/* Whether the terms that stop at DEEPEST are still negligible there beside the slower side. */
INLINE mask is_balanced(const struct net *net)
{
    struct level f = value_level(net);
    return at_most(net->rates.drift, 1e6 * net->envelope_rate) &
           at_most(absolute(f.slow[1]), 1e120 * absolute(f.slow[0]));
}

/* Of these lanes, keeps C at the origin as a node in those where it is not exactly 0. */
INLINE void set_origin_node(struct problem *p, mask which, const struct at_origin *m)
{
    vector value = m->side[0].start + m->side[1].start;
    vector size = m->side[0].start - m->side[1].start;
    vector kind = choose(below(m->onset, m->origin), splat(DEXPEAK_EDGE), splat(DEXPEAK_ONSET));
    p->at_origin = (struct extremum){m->origin, value, kind};
    p->starts_from_zero = equal(p->common_peak, splat(0));
    p->first_root = splat(0);
    which &= ~p->starts_from_zero;

    /* Where both start at the origin, each is exactly 0 or g. */
    mask exact = equal(m->lead[0] + m->lead[1], splat(0));
    p->origin_is_node = which & ~(exact & equal(value, splat(0)));
    p->hard |= which & ~exact & (is_thin(value, size, THIN_MARGIN) | below(size, splat(1e-150)));
}

/* A turn within rounding of the origin takes its place as a node. Unless the two jump, C is a
 * parabola from 0 there, and is back at 0 after twice that time. */
INLINE void set_flat_start(struct problem *p, const struct conductance pair[2],
                           const struct at_origin *m)
{
    mask together = p->searches & equal(m->lead[0] + m->lead[1], splat(0));
    p->starts_flat = NO_LANES;
    if (!any(together))
        return;

    struct flat_start flat = flat_start_of(together, pair);
    mask turns = flat.which & positive(flat.turn), from_zero = turns & ~pair[0].jumps;
    vector gain = 0.5 * pair[0].gap * m->side[0].rise * flat.imbalance * flat.turn;
    struct extremum turn = {m->origin + flat.turn, p->at_origin.value + gain,
                            splat(DEXPEAK_STATIONARY)};

    p->starts_flat = flat.which;
    p->at_origin = choose_extremum(turns, turn, p->at_origin);
    p->origin_is_node |= turns;
    p->starts_from_zero |= from_zero;
    p->first_root = choose(from_zero, 2 * flat.turn, splat(0));
}

INLINE void set_up(struct problem *p, const struct conductance pair[2], const struct at_origin *m,
                   dexpeak_interval window)
{
    mask overlaps = at_most(m->onset, splat(window.hi)) & below(m->onset, splat(INFINITY));
    vector room = choose(overlaps, window.hi - m->origin, splat(0));
    p->origin = m->origin;
    p->hard = ~(pair[0].in_range & pair[1].in_range) | is_tiny(m->lead[0]) | is_tiny(m->lead[1]) |
              is_tiny(room);

    /* Unless the second conductance jumps, the extreme before it stands for C at its onset too. */
    struct conductance second = pick(~m->e_first, pair);
    mask follows_alone = set_alone(p, pair, m, window);
    p->common_peak = common_peak(pair) - m->origin;
    set_origin_node(p, overlaps & (second.jumps | ~follows_alone), m);

    /* Past the horizon both are below the smallest normal double. */
    vector longest = greater(pair[0].decay, pair[1].decay);
    vector horizon = 760 * longest;
    p->end = lesser(room, horizon);
    p->searches = positive(room);
    p->ends_in_window = p->searches & below(room, horizon);
    p->scale = choose(second.jumps, lesser(pair[0].decay, pair[1].decay), 1.5 * second.peak_time);
    set_flat_start(p, pair, m);

    mask e_slower = at_most(pair[1].decay, pair[0].decay);
    set_net(&p->net, pair, m, e_slower);

    /* The rounding of a lead is multiplied by its depth. */
    const vector depth[2] = {m->lead[0] * pair[0].rate, m->lead[1] * pair[1].rate};
    mask too_deep = below(splat(SLOWER_DEPTH), choose(e_slower, depth[0], depth[1]));
    p->hard |= overlaps & (too_deep | ~is_balanced(&p->net));
    p->most_noise = 1e5 * longest / (8 + lesser(depth[0] + depth[1], splat(FASTER_DEPTH)));
}

#undef PICK

#endif
