/* Seeded numbers for property tests: a failure replays from the seed alone. */
#ifndef TESTS_RANDOM_H
#define TESTS_RANDOM_H

#include "numeric/threefry.h"

#include <math.h>
#include <stdint.h>

struct random {
    uint64_t seed, drawn;
};

static inline uint64_t random_bits(struct random *random)
{
    struct words2 counter = {{random->drawn++, 0}};
    struct words2 key = {{random->seed, 0}};
    return threefry2x64(counter, key).word[0];
}

static inline double random_uniform(struct random *random, double lo, double hi)
{
    return lo + (hi - lo) * ((double)(random_bits(random) >> 11) * 0x1p-53);
}

static inline double random_log_uniform(struct random *random, double lo, double hi)
{
    return exp(random_uniform(random, log(lo), log(hi)));
}

#endif
