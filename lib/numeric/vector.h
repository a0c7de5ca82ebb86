/* Vectors of doubles: the only file that knows an instruction set.
 *
 * Arithmetic uses C's operators, and masks combine with &, |, ^ and ~. Every operation is exactly
 * rounded, so a kernel gives the same bits in every variant. */
#ifndef NUMERIC_VECTOR_H
#define NUMERIC_VECTOR_H

#include "numeric/dispatch.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

#if defined VARIANT_AVX512
#include <immintrin.h>
enum { LANES = 8 };
#elif defined VARIANT_AVX2
#include <immintrin.h>
enum { LANES = 4 };
#elif defined __aarch64__ && defined __AARCH64EL__
/* Every such processor has NEON, so it is the portable variant there. */
#define WITH_NEON
#include <arm_neon.h>
enum { LANES = 2 };
#else
enum { LANES = 2 };
#endif

typedef double vector __attribute__((vector_size(8 * LANES)));
typedef uint64_t vector_bits __attribute__((vector_size(8 * LANES)));
typedef uint8_t vector_bytes __attribute__((vector_size(LANES)));

INLINE vector splat(double x)
{
    return x - (vector){0};
}

INLINE vector load(const double *from)
{
    vector x;
    memcpy(&x, from, sizeof x);
    return x;
}

INLINE void store(double *to, vector x)
{
    memcpy(to, &x, sizeof x);
}

/* For the end of an array: lanes past count repeat the first value. */
INLINE vector load_some(const double *from, size_t count)
{
    if (count >= LANES)
        return load(from);
    vector x = splat(from[0]);
    for (size_t k = 1; k < count; k++)
        x[k] = from[k];
    return x;
}

INLINE void store_some(double *to, vector x, size_t count)
{
    if (count >= LANES)
        store(to, x);
    else
        for (size_t k = 0; k < count; k++)
            to[k] = x[k];
}

INLINE vector absolute(vector x)
{
#if defined WITH_NEON
    return vabsq_f64(x);
#else
    return (vector)((vector_bits)x & (UINT64_MAX >> 1));
#endif
}

/* fused(a, b, c) is a b + c with one rounding. lesser and greater return b if either is NaN.
 * pack moves the chosen lanes to the front, unpack moves them back; other lanes are arbitrary. */
#if defined VARIANT_AVX512

typedef __mmask8 mask;
#define below(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
#define at_most(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ)
#define equal(a, b) _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ)
#define choose(which, a, b) _mm512_mask_blend_pd(which, b, a)
#define lane_bits(which) ((unsigned)(mask)(which))
#define fused(a, b, c) ((vector)_mm512_fmadd_pd(a, b, c))
#define lesser _mm512_min_pd
#define greater _mm512_max_pd
#define square_root _mm512_sqrt_pd
#define pack(which, x) _mm512_mask_compress_pd(x, which, x)
#define unpack(which, x) _mm512_mask_expand_pd(x, which, x)

#else

typedef int64_t mask __attribute__((vector_size(8 * LANES)));
#define below(a, b) ((mask)((a) < (b)))
#define at_most(a, b) ((mask)((a) <= (b)))
#define equal(a, b) ((mask)((a) == (b)))

#if defined VARIANT_AVX2

#define choose(which, a, b) _mm256_blendv_pd(b, a, (vector)(which))
#define lane_bits(which) ((unsigned)_mm256_movemask_pd((vector)(which)))
#define fused(a, b, c) ((vector)_mm256_fmadd_pd(a, b, c))
#define lesser _mm256_min_pd
#define greater _mm256_max_pd
#define square_root _mm256_sqrt_pd

/* Hex digit k of order, from the right, is the lane that goes to lane k. */
INLINE vector permute(vector x, uint64_t order)
{
    vector_bits lane = (order >> (vector_bits){0, 4, 8, 12}) & 3;
    vector_bits halves = (lane << 1) | (lane << 33) | (UINT64_C(1) << 32);
    return (vector)_mm256_permutevar8x32_ps((__m256)x, (__m256i)halves);
}

INLINE vector pack(mask which, vector x)
{
    static const uint16_t order[16] = {0, 0,    1,    0x10,  2,    0x20,  0x21,  0x210,
                                       3, 0x30, 0x31, 0x310, 0x32, 0x320, 0x321, 0x3210};
    return permute(x, order[lane_bits(which)]);
}

INLINE vector unpack(mask which, vector x)
{
    static const uint16_t order[16] = {0, 0,      0,      0x10,   0,      0x100,  0x100,  0x210,
                                       0, 0x1000, 0x1000, 0x2010, 0x1000, 0x2100, 0x2100, 0x3210};
    return permute(x, order[lane_bits(which)]);
}

#else

#if defined WITH_NEON

#define choose(which, a, b) ((vector)vbslq_f64((uint64x2_t)(which), a, b))
#define lane_bits(which) ((unsigned)vaddvq_u64((uint64x2_t)((which) & (mask){1, 2})))
#define fused(a, b, c) ((vector)vfmaq_f64(c, a, b))
#define square_root vsqrtq_f64

#else

#define choose(which, a, b) ((vector)(((which) & (mask)(a)) | (~(which) & (mask)(b))))

INLINE unsigned lane_bits(mask which)
{
    return (unsigned)((which[0] & 1) | (which[1] & 2));
}

INLINE vector fused(vector a, vector b, vector c)
{
    return (vector){fma(a[0], b[0], c[0]), fma(a[1], b[1], c[1])};
}

INLINE vector square_root(vector x)
{
    return (vector){sqrt(x[0]), sqrt(x[1])};
}

#endif

/* NEON's own minimum and maximum treat NaN and the sign of zero otherwise. */
INLINE vector lesser(vector a, vector b)
{
    return choose(below(a, b), a, b);
}

INLINE vector greater(vector a, vector b)
{
    return choose(below(b, a), a, b);
}

INLINE vector pack(mask which, vector x)
{
    return choose(((mask){which[0], which[0]}), x, splat(x[1]));
}

INLINE vector unpack(mask which, vector x)
{
    return choose(((mask){which[0], which[0]}), x, splat(x[0]));
}

#endif
#endif

/* Lane k gets table[at[k]] and table[at[k] + 1]. Loads of pairs beat the gather instructions. */
INLINE void load_neighbours(vector *first, vector *second, const double *table, const uint64_t *at)
{
#if defined VARIANT_AVX512
#define PAIRS(a, b) _mm256_loadu2_m128d(table + at[b], table + at[a])
    vector even = _mm512_insertf64x4(_mm512_castpd256_pd512(PAIRS(0, 2)), PAIRS(4, 6), 1);
    vector odd = _mm512_insertf64x4(_mm512_castpd256_pd512(PAIRS(1, 3)), PAIRS(5, 7), 1);
#undef PAIRS
    *first = _mm512_unpacklo_pd(even, odd), *second = _mm512_unpackhi_pd(even, odd);
#elif defined VARIANT_AVX2
    vector even = _mm256_loadu2_m128d(table + at[2], table + at[0]),
           odd = _mm256_loadu2_m128d(table + at[3], table + at[1]);
    *first = _mm256_unpacklo_pd(even, odd);
    *second = _mm256_unpackhi_pd(even, odd);
#elif defined WITH_NEON
    vector even = load(table + at[0]), odd = load(table + at[1]);
    *first = vzip1q_f64(even, odd);
    *second = vzip2q_f64(even, odd);
#else
    *first = (vector){table[at[0]], table[at[1]]},
    *second = (vector){table[at[0] + 1], table[at[1] + 1]};
#endif
}

INLINE vector_bytes low_bytes(vector_bits x)
{
#if defined VARIANT_AVX512
    __m128i narrow = _mm512_cvtepi64_epi8((__m512i)x);
    vector_bytes bytes;
    memcpy(&bytes, &narrow, sizeof bytes);
    return bytes;
#else
    return __builtin_convertvector(x, vector_bytes);
#endif
}

#define NO_LANES ((mask){0})

INLINE bool any(mask which)
{
#if defined WITH_NEON
    return vaddvq_s64((int64x2_t)which) != 0;
#else
    return lane_bits(which) != 0;
#endif
}

INLINE int lane_count(mask which)
{
#if defined WITH_NEON
    return -(int)vaddvq_s64((int64x2_t)which);
#else
    return __builtin_popcount(lane_bits(which));
#endif
}

INLINE mask within(vector x, double lo, double hi)
{
    return at_most(splat(lo), x) & at_most(x, splat(hi));
}

INLINE mask negative(vector x)
{
    return below(x, splat(0));
}

INLINE mask positive(vector x)
{
    return below(splat(0), x);
}

#endif
