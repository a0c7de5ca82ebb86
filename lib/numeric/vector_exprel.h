/* exprel and its reciprocal, for all doubles. doc/algorithms.md has the method. */
#ifndef NUMERIC_VECTOR_EXPREL_H
#define NUMERIC_VECTOR_EXPREL_H

#include "numeric/exprel.h"
#include "numeric/vector_exp.h"

/* (e^x - 1) 2^-shift = hi + lo, where only the small term r^2 q(r) has been rounded. */
struct growth {
    vector hi, lo, shift;
    mask central;     /* k = 0 */
    vector remainder; /* q(r) */
};

/* Without tails, |x| must be at most EXPREL_TAIL. With them, those lanes get the same bits. */
INLINE struct growth growth(vector x, bool tails)
{
    if (tails)
        x = greater(splat(EXPREL_FLOOR), lesser(splat(EXPREL_CEILING), x));
    struct reduced part = reduce(x);
    vector scale = part.scale, shift = splat(0), r = part.r;
    if (tails) {
        /* Past 2^128 the 1 is negligible, and the rest of the power is applied last. */
        shift = greater(splat(0), part.k - 128);
        scale = power_of_two(part.k - shift);
    }
    vector offset = scale - 1, q = exp_remainder(exp_coefficients, r);
    vector head = fused(scale, r, offset), rest = fused(scale, r, offset - head);
    if (tails)
        rest += choose(positive(x), (scale - offset) - 1, scale - (offset + 1));
    rest = fused(scale * r * r, q, rest);
    vector hi = head + rest;
    vector lo = fused(part.k * -LN2_LO, hi + 1, (head - hi) + rest);
    return (struct growth){hi, lo, shift, equal(part.k, splat(0)), q};
}

INLINE bool needs_tails(vector x)
{
    return any(below(splat(EXPREL_TAIL), absolute(x)));
}

INLINE vector exprel_of(vector x, bool tails)
{
    struct growth top = growth(x, tails);
    vector inverse = 1 / x, y = top.hi * inverse;
    y = fused(fused(-y, x, top.hi) + top.lo, inverse, y);
    if (tails) {
        y = choose(below(x, splat(EXPREL_FLOOR)), -inverse, y * power_of_two(top.shift));
        y = choose(below(splat(EXPREL_CEILING), x), splat(INFINITY), y);
    }
    return choose(top.central, central_exprel(x, top.remainder), y);
}

INLINE vector vector_exprel(vector x)
{
    return needs_tails(x) ? exprel_of(x, true) : exprel_of(x, false);
}

/* factor exprelr(x) 2^shift, with one rounding of the product, for finite x <= EXPREL_CEILING. */
INLINE vector scaled_exprelr(vector *shift, vector factor, vector x, bool tails)
{
    struct growth under = growth(x, tails);
    vector inverse = 1 / under.hi, y = x * inverse;
    vector correction = fused(-y, under.lo, fused(-y, under.hi, x)) * inverse;
    mask tiny = below(absolute(x), splat(EXPREL_TINY));
    *shift = under.shift;
    return choose(tiny, factor, fused(factor, y, factor * correction));
}

INLINE vector vector_exprelr(vector x)
{
    vector shift;
    if (!needs_tails(x))
        return scaled_exprelr(&shift, splat(1), x, false);
    vector y = scaled_exprelr(&shift, splat(1), x, true);
    y = choose(below(x, splat(EXPREL_FLOOR)), -x, y * power_of_two(-shift));
    return choose(below(splat(EXPREL_CEILING), x), splat(0), y);
}

#endif
