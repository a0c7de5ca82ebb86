/* Where errors hide: every binade, both sides of each branch, and the ends of the range. */
#include "certify/check_points.h"

#include "numeric/exprel.h"
#include "numeric/threefry.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Doubles numbered in order, with 0 for zero. */
static int64_t rank_of(double x)
{
    int64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits < 0 ? -(bits & INT64_MAX) : bits;
}

static double of_rank(int64_t rank)
{
    double x;
    int64_t bits = rank < 0 ? -rank : rank;
    memcpy(&x, &bits, sizeof x);
    return rank < 0 ? -x : x;
}

static double any_pattern(uint64_t word, double lo, double hi)
{
    uint64_t first = (uint64_t)rank_of(lo), count = (uint64_t)rank_of(hi) - first + 1;
    return of_rank((int64_t)(first + word % count));
}

static double uniform(uint64_t word, double lo, double hi)
{
    double part = (double)(word >> 11) * 0x1p-53;
    return fmax(lo, fmin(hi, (1 - part) * lo + part * hi));
}

/* From no distance at all to 2^46 doubles away, evenly in the logarithm. */
static double beside(uint64_t word, double x)
{
    int64_t offset = (int64_t)(word >> 18 >> (word & 63) % 47);
    return of_rank(rank_of(x) + (word & 64 ? offset : -offset));
}

static double exprel_point(const uint64_t *word, uint64_t k)
{
    /* Our own branches, the overflow and underflow of each function, and the peers' branches. */
    static const double thresholds[] = {0,
                                        DBL_MIN,
                                        EXPREL_TINY,
                                        EXPREL_TAIL,
                                        -EXPREL_FLOOR,
                                        EXPREL_CEILING,
                                        709.782712893384,
                                        716.3568,
                                        714.97,
                                        751.76,
                                        1e-6,
                                        0.002,
                                        0.5 * M_LN2,
                                        1.5 * M_LN2};
    double sign = word[1] & 1 ? -1 : 1;
    switch (k % 8) {
    case 0:
        return any_pattern(word[0], -1, 1);
    case 1:
        return sign * any_pattern(word[0], 0x1p-60, 1);
    case 2:
        return uniform(word[0], -1.1, 1.1);
    case 3:
        return sign * beside(word[0],
                             thresholds[(word[1] >> 1) % (sizeof thresholds / sizeof *thresholds)]);
    case 4:
        return sign * beside(word[0], ((double)((word[1] >> 1) % 1140) + 0.5) * M_LN2);
    case 5:
        return uniform(word[0], -40, 40);
    case 6:
        return uniform(word[0], -800, 800);
    default:
        return sign * any_pattern(word[0], 1, word[1] & 2 ? DBL_MAX : 1600);
    }
}

static double lambert_point(const uint64_t *word, uint64_t k)
{
    static const double thresholds[] = {0, -0.3, -0.27, -1e-3, 1e-3, 1e9};
    switch (k % 6) {
    case 0:
        return beside(word[0] | 64, BRANCH_POINT);
    case 1:
        return uniform(word[0], BRANCH_POINT, 0);
    case 2:
        return any_pattern(word[0], BRANCH_POINT, word[1] & 1 ? 0 : -1e-16);
    case 3:
        return beside(word[0], thresholds[word[1] % (sizeof thresholds / sizeof *thresholds)]);
    case 4:
        return uniform(word[0], 0, 10);
    default:
        return any_pattern(word[0], 0, DBL_MAX);
    }
}

double dexpeak_check_point(double *scale, dexpeak_check check, dexpeak_interval range, uint64_t k)
{
    struct words4 words = threefry4x64((struct words4){{k}}, (struct words4){{0}});
    const uint64_t *word = words.word;
    *scale = word[3] % 16 ? any_pattern(word[2], 1e-3, 1e3) : any_pattern(word[2], 1e-300, 1e300);
    *scale *= word[3] & 16 ? -1 : 1;
    double x = check == DEXPEAK_CHECK_LAMBERTW ? lambert_point(word, k) : exprel_point(word, k);
    if (x >= range.lo && x <= range.hi)
        return x;
    return (word[3] & 32 ? uniform : any_pattern)(word[0], range.lo, range.hi);
}
