/* C and its levels, for vectors, at the time u after the search starts. batch_kernel.c says what
 * the levels are for.
 *
 * Side 0 is the conductance that decays more slowly. Every level is divided by that decay, the
 * envelope, which keeps its signs and roots:
 *
 *     F(u) = part_0(u) + e^(-drift u) part_1(u),
 *     part(u) = slow (1 - e^(-gap u)) + fast e^(-gap u)
 *
 * gap is a side's 1/tau_rise - 1/tau_decay, and drift is 1/tau_decay of side 1 less that of side 0.
 * So a part starts at fast and tends to slow. */
#ifndef SYNAPSE_VECTOR_LEVEL_H
#define SYNAPSE_VECTOR_LEVEL_H

#include "numeric/vector_exp.h"

struct rates {
    vector gap[2], drift;
};

/* C itself. A side's part is start + rise (1 - e^(-gap u)), and the two have one sign. */
struct net {
    vector start[2], rise[2];
    struct rates rates;
    vector envelope_rate;
};

struct level {
    vector slow[2], fast[2];
};

/* What all levels share at one time. */
struct basis {
    vector risen[2], fading[2]; /* 1 - e^(-gap u) and e^(-gap u) */
    vector weight;              /* e^(-drift u) */
};

/* Exponents stop here, where a term is negligible but its products are not yet subnormal. */
#define DEEPEST (-400.0)

INLINE struct basis basis_at(const struct rates *rates, vector u)
{
    struct exponential a = exponential(greater(-u * rates->gap[0], splat(DEEPEST / 2)));
    struct exponential b = exponential(greater(-u * rates->gap[1], splat(DEEPEST / 2)));
    vector weight = exponential(greater(-u * rates->drift, splat(DEEPEST))).exp;
    return (struct basis){{-a.expm1, -b.expm1}, {a.exp, b.exp}, weight};
}

INLINE struct basis rough_basis_at(const struct rates *rates, vector u)
{
    struct exponential a = rough_exponential(greater(-u * rates->gap[0], splat(DEEPEST / 2)));
    struct exponential b = rough_exponential(greater(-u * rates->gap[1], splat(DEEPEST / 2)));
    vector weight = rough_exponential(greater(-u * rates->drift, splat(DEEPEST))).exp;
    return (struct basis){{-a.expm1, -b.expm1}, {a.exp, b.exp}, weight};
}

INLINE struct basis basis_at_start(void)
{
    return (struct basis){{splat(0), splat(0)}, {splat(1), splat(1)}, splat(1)};
}

/* 1/tau_decay. */
INLINE vector decay_rate(const struct net *net, int side)
{
    return side ? net->envelope_rate + net->rates.drift : net->envelope_rate;
}

/* The square root of the envelope. Applied twice, it cannot underflow before a large g scales it.
 */
INLINE vector half_envelope(const struct net *net, vector u)
{
    return exponential(greater(-0.5 * u * net->envelope_rate, splat(DEEPEST))).exp;
}

/* Level 0, which is C. */
INLINE struct level value_level(const struct net *net)
{
    return (struct level){{net->start[0] + net->rise[0], net->start[1] + net->rise[1]},
                          {net->start[0], net->start[1]}};
}

/* Level 1, which is C'. */
INLINE struct level slope_level(const struct net *net)
{
    struct level f;
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++) {
        vector rate = decay_rate(net, side);
        f.slow[side] = -rate * (net->start[side] + net->rise[side]);
        f.fast[side] = fused(net->rates.gap[side], net->rise[side], -rate * net->start[side]);
    }
    return f;
}

/* Level 2 is the derivative of level 1 as it is stored, which leaves side 0 a single exponential.
 * Apart from a positive factor it is
 *
 *     single e^(-excess u) + slow (1 - e^(-gap u)) + fast e^(-gap u),
 *
 * with the gap of side 1. The excess may have either sign. */
struct upper {
    vector single, excess, slow, fast, gap;
};

INLINE struct upper upper_of(const struct net *net)
{
    const struct rates *rates = &net->rates;
    struct level slope = slope_level(net);
    vector curvature[2];
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++)
        curvature[side] =
            -rates->gap[side] * (rates->gap[side] + decay_rate(net, side)) * net->rise[side];

    return (struct upper){curvature[0], rates->gap[0] - rates->drift, -rates->drift * slope.slow[1],
                          fused(-rates->drift, slope.fast[1], curvature[1]), rates->gap[1]};
}

/* Level 2 at u, given the value there of its last two terms. It is scaled to stay in range. */
INLINE vector upper_at(const struct upper *f, vector part, vector u)
{
    vector weight = exponential(greater(-u * absolute(f->excess), splat(DEEPEST))).exp;
    return choose(negative(f->excess), fused(part, weight, f->single),
                  fused(f->single, weight, part));
}

/* Level 2 in the form of the others, with rates of its own. */
INLINE struct level upper_level(struct rates *rates, const struct upper *f)
{
    mask single_slower = negative(f->excess);
    *rates = (struct rates){{f->gap, f->gap}, absolute(f->excess)};
    return (struct level){
        {choose(single_slower, f->single, f->slow), choose(single_slower, f->slow, f->single)},
        {choose(single_slower, f->single, f->fast), choose(single_slower, f->fast, f->single)}};
}

INLINE vector part_at(const struct level *f, const struct basis *at, int side)
{
    return fused(f->slow[side], at->risen[side], f->fast[side] * at->fading[side]);
}

INLINE vector level_at(const struct level *f, const struct basis *at)
{
    return fused(at->weight, part_at(f, at, 1), part_at(f, at, 0));
}

/* Below this share of the terms that make it, a number is too near zero to decide anything. */
#define THIN_MARGIN 1e-7

INLINE mask is_thin(vector value, vector size, double margin)
{
    return ~below(margin * size, absolute(value));
}

/* C and C' at one time, divided by the envelope, each with the sum of its terms' magnitudes. */
struct reading {
    vector value, value_size, slope, slope_size;
};

/* Each side obeys y' = auxiliary - y/tau_decay and auxiliary' = -auxiliary/tau_rise. */
struct state {
    vector y[2], auxiliary[2];
};

INLINE struct state state_at(const struct net *net, const struct basis *at)
{
    struct state x;
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++) {
        x.y[side] = fused(net->rise[side], at->risen[side], net->start[side]);
        x.auxiliary[side] = net->rates.gap[side] * net->rise[side] * at->fading[side];
    }
    x.y[1] *= at->weight;
    x.auxiliary[1] *= at->weight;
    return x;
}

INLINE struct state state_at_start(const struct net *net)
{
    return (struct state){{net->start[0], net->start[1]},
                          {net->rates.gap[0] * net->rise[0], net->rates.gap[1] * net->rise[1]}};
}

/* The sides have opposite signs, so their difference is the sum of their magnitudes. */
INLINE struct reading reading_of(const struct net *net, const struct state *x)
{
    vector loss[2] = {decay_rate(net, 0) * x->y[0], decay_rate(net, 1) * x->y[1]};
    return (struct reading){x->y[0] + x->y[1], absolute(x->y[0] - x->y[1]),
                            (x->auxiliary[0] - loss[0]) + (x->auxiliary[1] - loss[1]),
                            absolute((x->auxiliary[0] + loss[0]) - (x->auxiliary[1] + loss[1]))};
}

INLINE struct reading reading_at(const struct net *net, const struct basis *at)
{
    struct state x = state_at(net, at);
    return reading_of(net, &x);
}

#endif
