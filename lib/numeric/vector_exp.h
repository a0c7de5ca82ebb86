/* e^x = 2^k e^r, with x = k ln 2 + r and |r| <= ln(2)/2: the core of every kernel. */
#ifndef NUMERIC_VECTOR_EXP_H
#define NUMERIC_VECTOR_EXP_H

#include "numeric/coefficients.h"
#include "numeric/vector.h"

/* Adding this rounds to an integer and leaves it, biased as an exponent, in the low bits. */
#define ROUNDER (0x1.8p52 + 1023)

/* For integers -1022 <= k <= 1023. */
INLINE vector power_of_two(vector k)
{
    return (vector)((vector_bits)(k + ROUNDER) << 52);
}

struct reduced {
    vector k, scale; /* scale = 2^k, if that is a normal double */
    vector r;        /* x - k LN2_HI, exactly */
};

INLINE struct reduced reduce(vector x)
{
    vector rounded = fused(x, splat(INV_LN2), splat(ROUNDER)), k = rounded - ROUNDER;
    return (struct reduced){k, (vector)((vector_bits)rounded << 52), fused(k, splat(-LN2_HI), x)};
}

/* (e^r - 1 - r)/r^2. The odd and even terms run side by side, which halves the latency; the last
 * step is Horner's, so that only one rounding is at the size of the result.
 * certify/prove_exprel.c follows these operations one for one. */
INLINE vector exp_remainder(vector r)
{
    const double *c = exp_coefficients;
    vector square = r * r, odd = splat(c[9]), even = splat(c[10]);
#pragma GCC unroll 4
    for (int k = 7; k > 0; k -= 2) {
        odd = fused(odd, square, splat(c[k]));
        even = fused(even, square, splat(c[k + 1]));
    }
    return fused(fused(even, r, odd), r, splat(c[0]));
}

struct exponential {
    vector exp, expm1;
};

/* Both to about 1 ulp, for |x| <= 708. */
INLINE struct exponential exponential(vector x)
{
    struct reduced part = reduce(x);
    vector r = fused(part.k, splat(-LN2_LO), part.r);
    vector excess = fused(r * r, exp_remainder(r), r);
    return (struct exponential){fused(part.scale, excess, part.scale),
                                fused(part.scale, excess, part.scale - 1)};
}

#endif
