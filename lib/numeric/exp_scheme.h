/* The polynomial of the exponential, in terms of vector, splat and fused alone. The kernels run it
 * on doubles; certify/prove_exprel.c runs this same text on error bounds. */
#ifndef NUMERIC_EXP_SCHEME_H
#define NUMERIC_EXP_SCHEME_H

/* q(r) = (e^r - 1 - r)/r^2. The odd and even terms run side by side, which halves the latency; the
 * last step is Horner's, so that only one rounding is at the size of the result. */
INLINE vector exp_remainder(const double c[11], vector r)
{
    vector square = fused(r, r, splat(0)), odd = splat(c[9]), even = splat(c[10]);
#pragma GCC unroll 4
    for (int k = 7; k > 0; k -= 2) {
        odd = fused(odd, square, splat(c[k]));
        even = fused(even, square, splat(c[k + 1]));
    }
    return fused(fused(even, r, odd), r, splat(c[0]));
}

/* exprel(x) where x is its own reduced argument. */
INLINE vector central_exprel(vector x, vector remainder)
{
    return fused(x, remainder, splat(1));
}

#endif
