/* One step of radau.h in each lane, and what its polynomial says about extrema. */
#ifndef MEMBRANE_VECTOR_RADAU_H
#define MEMBRANE_VECTOR_RADAU_H

#include "membrane/radau.h"
#include "numeric/vector.h"

/* y at the points, given G and r there. Each row is eliminated whole, while it is in registers. */
INLINE void collocate(vector y[DEGREE], const vector total[DEGREE], const vector forcing[DEGREE],
                      const struct radau *rule)
{
    /* The rows of the upper triangle, over their diagonal. The last column is the right side. */
    vector upper[DEGREE][DEGREE + 1];

#pragma GCC unroll 12
    for (int i = 0; i < DEGREE; i++) {
        vector row[DEGREE + 1];
#pragma GCC unroll 12
        for (int j = 0; j < DEGREE; j++)
            row[j] = splat(rule->matrix[i][j]);
        row[i] += total[i];
        row[DEGREE] = rule->weight[i] * forcing[i];

#pragma GCC unroll 12
        for (int k = 0; k < i; k++)
#pragma GCC unroll 12
            for (int j = k + 1; j <= DEGREE; j++)
                row[j] = fused(-row[k], upper[k][j], row[j]);

        vector inverse = 1 / row[i];
#pragma GCC unroll 12
        for (int j = i + 1; j <= DEGREE; j++)
            upper[i][j] = row[j] * inverse;
    }

    vector z[DEGREE];
#pragma GCC unroll 12
    for (int i = DEGREE - 1; i >= 0; i--) {
        z[i] = upper[i][DEGREE];
#pragma GCC unroll 12
        for (int j = DEGREE - 1; j > i; j--)
            z[i] = fused(-upper[i][j], z[j], z[i]);
        y[i] = z[i] * rule->inverse_weight[i];
    }
}

/* Newton's form: a[k] multiplies x (x - x_1) ... (x - x_k). */
INLINE void divide_differences(vector a[DEGREE], const vector y[DEGREE], const struct radau *rule)
{
#pragma GCC unroll 12
    for (int i = 0; i < DEGREE; i++) {
        a[i] = y[i] * rule->inverse_x[i];
#pragma GCC unroll 12
        for (int k = 0; k < i; k++)
            a[i] = (a[i] - a[k]) * rule->matrix[i][k];
    }
}

/* The size of the last term, which exceeds the error. A polynomial of degree N with these roots
 * reaches about 2/4^N. The term before it stands in when the last passes through zero. */
INLINE vector last_term(const vector a[DEGREE])
{
    return 0x1p-23 * greater(absolute(a[DEGREE - 1]), 0.04 * absolute(a[DEGREE - 2]));
}

/* From Newton's form to powers: a[k] then multiplies x^(k + 1). */
INLINE void to_powers(vector a[DEGREE], const struct radau *rule)
{
#pragma GCC unroll 12
    for (int k = DEGREE - 2; k >= 0; k--)
#pragma GCC unroll 12
        for (int i = k; i < DEGREE - 1; i++)
            a[i] = fused(splat(-rule->x[k]), a[i + 1], a[i]);
}

/* Bernstein's coefficients. The polynomial lies between the least and the greatest of them, and
 * turns no more often than they do. */
INLINE void to_bernstein(vector b[DEGREE + 1], const vector powers[DEGREE],
                         const struct radau *rule)
{
    b[0] = splat(0);
#pragma GCC unroll 12
    for (int k = 1; k <= DEGREE; k++)
        b[k] = powers[k - 1] * rule->inverse_binomial[k];

#pragma GCC unroll 12
    for (int round = 1; round <= DEGREE; round++)
#pragma GCC unroll 12
        for (int k = DEGREE; k >= round; k--)
            b[k] += b[k - 1];
}

struct point {
    vector value, slope, curvature;
};

INLINE struct point point_at(const vector powers[DEGREE], vector x)
{
    struct point p = {powers[DEGREE - 1], splat(0), splat(0)};
#pragma GCC unroll 12
    for (int k = DEGREE - 1; k >= 0; k--)
        p = (struct point){fused(p.value, x, k > 0 ? powers[k - 1] : splat(0)),
                           fused(p.slope, x, p.value), fused(p.curvature, x, p.slope)};
    p.curvature *= 2;
    return p;
}

#endif
