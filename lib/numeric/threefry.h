/* Threefry with 20 rounds: random words as a pure function of a counter and a key.
 *
 * Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3" (SC11). It is the
 * cipher Threefish without its tweak. A round adds one word of a pair to the other, rotates the
 * second and xors it with the sum; after every fourth round a subkey is added. Samples are stored
 * by their seeds, so the output must never change. */
#ifndef NUMERIC_THREEFRY_H
#define NUMERIC_THREEFRY_H

#include <stdint.h>

/* With no loop or call left in it, a loop over counters can be vectorised. */
#define THREEFRY_INLINE static inline __attribute__((always_inline))

/* The key schedule's last word is the xor of this and the key's words. */
#define THREEFRY_PARITY UINT64_C(0x1BD11BDAA9FC1A22)

struct words2 {
    uint64_t word[2];
};

struct words4 {
    uint64_t word[4];
};

THREEFRY_INLINE void threefry_mix(uint64_t *a, uint64_t *b, int rotation)
{
    *a += *b;
    *b = (*b << rotation | *b >> (64 - rotation)) ^ *a;
}

THREEFRY_INLINE void threefry2_add_subkey(uint64_t x[2], const uint64_t schedule[3], unsigned s)
{
    x[0] += schedule[s % 3];
    x[1] += schedule[(s + 1) % 3] + s;
}

/* The four rounds that end with subkey s. The rotations repeat after eight rounds. */
THREEFRY_INLINE void threefry2_rounds(uint64_t x[2], const uint64_t schedule[3], unsigned s)
{
    static const int rotations[8] = {16, 42, 12, 31, 16, 32, 24, 21};
    const int *rotation = &rotations[s % 2 ? 0 : 4];
    threefry_mix(&x[0], &x[1], rotation[0]);
    threefry_mix(&x[0], &x[1], rotation[1]);
    threefry_mix(&x[0], &x[1], rotation[2]);
    threefry_mix(&x[0], &x[1], rotation[3]);
    threefry2_add_subkey(x, schedule, s);
}

THREEFRY_INLINE struct words2 threefry2x64(struct words2 counter, struct words2 key)
{
    const uint64_t *k = key.word, schedule[3] = {k[0], k[1], THREEFRY_PARITY ^ k[0] ^ k[1]};
    struct words2 x = counter;
    threefry2_add_subkey(x.word, schedule, 0);
    threefry2_rounds(x.word, schedule, 1);
    threefry2_rounds(x.word, schedule, 2);
    threefry2_rounds(x.word, schedule, 3);
    threefry2_rounds(x.word, schedule, 4);
    threefry2_rounds(x.word, schedule, 5);
    return x;
}

THREEFRY_INLINE void threefry4_add_subkey(uint64_t x[4], const uint64_t schedule[5], unsigned s)
{
    x[0] += schedule[s % 5];
    x[1] += schedule[(s + 1) % 5];
    x[2] += schedule[(s + 2) % 5];
    x[3] += schedule[(s + 3) % 5] + s;
}

/* In the second round, words 1 and 3 change partners. */
THREEFRY_INLINE void threefry4_two_rounds(uint64_t x[4], const int rotation[4])
{
    threefry_mix(&x[0], &x[1], rotation[0]);
    threefry_mix(&x[2], &x[3], rotation[1]);
    threefry_mix(&x[0], &x[3], rotation[2]);
    threefry_mix(&x[2], &x[1], rotation[3]);
}

THREEFRY_INLINE void threefry4_rounds(uint64_t x[4], const uint64_t schedule[5], unsigned s)
{
    static const int rotations[4][4] = {
        {14, 16, 52, 57}, {23, 40, 5, 37}, {25, 33, 46, 12}, {58, 22, 32, 32}};
    threefry4_two_rounds(x, rotations[s % 2 ? 0 : 2]);
    threefry4_two_rounds(x, rotations[s % 2 ? 1 : 3]);
    threefry4_add_subkey(x, schedule, s);
}

THREEFRY_INLINE struct words4 threefry4x64(struct words4 counter, struct words4 key)
{
    const uint64_t *k = key.word, parity = THREEFRY_PARITY ^ k[0] ^ k[1] ^ k[2] ^ k[3];
    const uint64_t schedule[5] = {k[0], k[1], k[2], k[3], parity};
    struct words4 x = counter;
    threefry4_add_subkey(x.word, schedule, 0);
    threefry4_rounds(x.word, schedule, 1);
    threefry4_rounds(x.word, schedule, 2);
    threefry4_rounds(x.word, schedule, 3);
    threefry4_rounds(x.word, schedule, 4);
    threefry4_rounds(x.word, schedule, 5);
    return x;
}

#endif
