/* Exact conversion between doubles and decimal text: what the reader and the writer share. */
#ifndef BASE_DECIMAL_H
#define BASE_DECIMAL_H

#include <dexpeak/base.h>
#include <math.h>

/* dexpeak_number_read, for the library's own loops: it is called directly, not through the table
 * of exported functions. */
const char *dexpeak_decimal_read(double *x, const char *text, const char *end);

/* Widens a bound, down (-1) or up (1), so that its shortest decimal form is a bound too. */
static inline double printable_bound(double bound, int way)
{
    /* These have at most 15 significant digits, so they print exactly. */
    bool short_decimal = fabs(bound) < 1e7 && bound * 256 == floor(bound * 256);
    return short_decimal || !isfinite(bound) ? bound : nextafter(bound, way * (double)INFINITY);
}

/* An integer of 128 bits. */
struct wide {
    uint64_t high, low;
};

/* The first 128 bits of each power of ten, cut off. Those of 10^0 to 10^55 are exact. */
enum { LEAST_POWER = -342, GREATEST_EXACT_POWER = 55, GREATEST_POWER = 324 };
extern const struct wide dexpeak_powers_of_ten[GREATEST_POWER - LEAST_POWER + 1]
    __attribute__((visibility("hidden")));

/* floor(log2(10^power)), for the powers in the table. */
static inline int binary_exponent_of_ten_to(int power)
{
    return (power * 1741647) >> 19;
}

static inline struct wide wide_product(uint64_t a, uint64_t b)
{
#ifdef __SIZEOF_INT128__
    __uint128_t product = (__uint128_t)a * b;
    return (struct wide){(uint64_t)(product >> 64), (uint64_t)product};
#else
    uint64_t first = (a >> 32) * (uint32_t)b + ((uint64_t)(uint32_t)a * (uint32_t)b >> 32);
    uint64_t second = (b >> 32) * (uint32_t)a + (uint32_t)first;
    return (struct wide){(a >> 32) * (b >> 32) + (first >> 32) + (second >> 32), a * b};
#endif
}

/* floor(a b / 2^64). */
static inline struct wide wide_scaled_product(struct wide a, uint64_t b)
{
    struct wide product = wide_product(a.high, b);
    uint64_t rest = wide_product(a.low, b).high;
    product.low += rest;
    product.high += product.low < rest;
    return product;
}

#endif
