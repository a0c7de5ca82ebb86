/* The ties that round numbers make, which no evaluation in doubles can decide. Each is settled by
 * algebra, in its own lane. The pair is E and then I. */
#ifndef SYNAPSE_VECTOR_TIES_H
#define SYNAPSE_VECTOR_TIES_H

#include "synapse/vector_setup.h"

/* Negates the g of I. Where it is the same conductance as E, C is 0, and both become absent. */
INLINE void oppose(struct conductance pair[2])
{
    mask same = equal(pair[0].g, pair[1].g);
    if (any(same)) {
        same &= equal(pair[0].rise, pair[1].rise) & equal(pair[0].decay, pair[1].decay) &
                equal(pair[0].delta, pair[1].delta);
        pair[0].g = choose(same, splat(0), pair[0].g);
        pair[1].g = choose(same, splat(0), pair[1].g);
    }
    pair[1].g = -pair[1].g;
}

/* An alpha function peaks at exactly tau, and a single exponential at its onset. The sum with the
 * onset is exact if either operand can be had back from it. */
INLINE mask peaks_exactly_at(const struct conductance *x, vector t)
{
    return (x->jumps | equal(x->rise, x->decay)) & equal(x->delta + x->rise, t) &
           equal(t - x->rise, x->delta) & equal(t - x->delta, x->rise);
}

/* The time at which both reach the same peak, so that C is exactly 0; or NaN. If one jumps, that is
 * the second onset. Of two alpha functions the wider is above the other at every other time. */
INLINE vector common_peak(const struct conductance pair[2])
{
    mask same = equal(pair[0].g, -pair[1].g);
    if (!any(same))
        return splat(NAN);

    vector t = pair[0].delta + pair[0].rise;
    same &= peaks_exactly_at(&pair[0], t) & peaks_exactly_at(&pair[1], t);
    return choose(same, t, splat(NAN));
}

/* a b/(c d) - 1, from the exact products. */
INLINE vector mismatch(vector a, vector b, vector c, vector d)
{
    vector top = a * b, bottom = c * d;
    vector difference = (top - bottom) + (fused(a, b, -top) - fused(c, d, -bottom));
    return choose(equal(difference, splat(0)), difference, difference / bottom);
}

/* The slope at the onset is g h(rise, decay), where h has degree -1. This is -d ln h/d ln decay. */
INLINE vector share_of_decay(const struct conductance *x)
{
    vector share = (x->peak_time - x->rise) / (x->rise * x->excess);
    return choose(x->jumps, splat(1), choose(below(x->excess, splat(1e-8)), splat(0.5), share));
}

/* -g''/g' at the onset. */
INLINE vector bend_at_onset(const struct conductance *x)
{
    return choose(x->jumps, x->rate, x->gap + 2 * x->rate);
}

/* If I is E with g and both time constants scaled alike, the two start with the same slope. For
 * decimals, such as 0.1 and 0.3 with P = 3, the doubles miss that by a few ulp. C' may then have a
 * root within rounding of the common onset, which the first terms of its series give. */
struct flat_start {
    mask which;
    vector imbalance; /* ln of the slope of E over that of I */
    vector turn;      /* the root of C', as a time from the onset; it counts if positive */
};

/* Among these lanes, in which both start together. */
INLINE struct flat_start flat_start_of(mask together, const struct conductance pair[2])
{
    const struct conductance *e = &pair[0], *i = &pair[1];
    vector g_i = -i->g, product = g_i * e->decay;
    mask near = together & below(absolute(fused(e->g, i->decay, -product)), 1e-14 * product);
    if (!any(near))
        return (struct flat_start){NO_LANES, splat(0), splat(0)};

    vector of_rise = mismatch(e->g, i->rise, g_i, e->rise);
    near &= below(absolute(of_rise), splat(1e-14));

    vector share = share_of_decay(e);
    vector terms[2] = {(1 - share) * of_rise, share * mismatch(e->g, i->decay, g_i, e->decay)};
    vector imbalance = terms[0] + terms[1];
    near &= at_most(1e-4 * (absolute(terms[0]) + absolute(terms[1])), absolute(imbalance));

    vector bend = bend_at_onset(e) - bend_at_onset(i);
    near &= below(1e-3 * bend_at_onset(e), absolute(bend));
    return (struct flat_start){near, imbalance, imbalance / bend};
}

#endif
