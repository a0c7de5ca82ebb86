/* A histogram over the bits of a double, for quantiles of a stream. */
#include "sweep/histogram.h"

#include "sweep/tally.h"

#include <stdlib.h>
#include <string.h>

/* Bins double in width to stay within USUAL_BINS, down to 256 an octave. From there on their number
 * grows instead, to at most 4 MB for values across the whole range of doubles. */
enum { USUAL_BINS = 16384, MAX_SHIFT = 44 };
enum { BINNED_AT_ONCE = 512 };

size_t dexpeak_histogram_used(const struct histogram *h)
{
    return h->least > h->most ? 0 : (h->most >> h->shift) - (h->least >> h->shift) + 1;
}

static uint16_t *recent_of(const struct histogram *h)
{
    return (uint16_t *)(h->counts + h->size);
}

static uint64_t count_in(const struct histogram *h, size_t bin)
{
    return h->counts[bin] + recent_of(h)[bin];
}

/* Of the bins in use, from 0. */
static uint64_t count_in_used(const struct histogram *h, size_t k)
{
    return count_in(h, (h->least >> h->shift) - h->base + k);
}

void dexpeak_histogram_copy(void *counts, const struct histogram *h)
{
    size_t used = dexpeak_histogram_used(h);
    for (size_t k = 0; k < used; k++) {
        uint64_t count = count_in_used(h, k);
        memcpy((char *)counts + k * sizeof count, &count, sizeof count);
    }
}

/* Adds the count of used bin k of a histogram whose bins are no wider. */
static void add_bin(struct histogram *h, const struct histogram *other, size_t k, uint64_t count)
{
    uint64_t key = (other->least >> other->shift) + k;
    if (count)
        h->counts[(key >> (h->shift - other->shift)) - h->base] += count;
}

/* Moves the counts to new bins, which are those of wider with a margin. False without memory. */
static bool move_to(struct histogram *h, struct histogram wider)
{
    uint64_t low = wider.least >> wider.shift;
    uint64_t used = dexpeak_histogram_used(&wider);
    uint64_t margin = used / 8 + 16;
    wider.base = low > margin ? low - margin : 0;
    wider.size = used + 2 * margin;

    uint64_t *counts = calloc(wider.size, sizeof *counts + sizeof(uint16_t));
    if (!counts)
        return false;
    wider.counts = counts;

    size_t old = dexpeak_histogram_used(h);
    for (size_t k = 0; k < old; k++)
        add_bin(&wider, h, k, count_in_used(h, k));

    free(h->counts);
    h->counts = counts;
    h->base = wider.base;
    h->size = wider.size;
    h->shift = wider.shift;
    return true;
}

/* Makes room for the values from least to most. False without memory. */
static bool cover(struct histogram *h, uint64_t least, uint64_t most)
{
    struct histogram wider = {.least = least < h->least ? least : h->least,
                              .most = most > h->most ? most : h->most,
                              .shift = h->shift};
    while (wider.shift < MAX_SHIFT && dexpeak_histogram_used(&wider) > USUAL_BINS)
        wider.shift++;

    uint64_t low = wider.least >> wider.shift;
    uint64_t end = low + dexpeak_histogram_used(&wider);
    bool fits = wider.shift == h->shift && low >= h->base && end <= h->base + h->size;
    if (!fits && !move_to(h, wider))
        return false;

    h->least = wider.least;
    h->most = wider.most;
    return true;
}

static uint64_t bits_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static inline void count_one(const struct histogram *h, size_t bin)
{
    if (__builtin_expect(++recent_of(h)[bin] == 0, 0))
        h->counts[bin] += UINT16_MAX + 1;
}

bool dexpeak_histogram_add(struct histogram *h, bool negative, dexpeak_interval span,
                           const double *x, size_t n, bool all_positive)
{
    if (span.lo > span.hi)
        return true;
    if (!cover(h, bits_of(span.lo), bits_of(span.hi)))
        return false;

    const struct histogram own = *h;
    if (all_positive) {
#pragma GCC unroll 8
        for (size_t k = 0; k < n; k++)
            count_one(&own, (bits_of(x[k]) >> own.shift) - own.base);
        return true;
    }

    for (size_t first = 0; first < n; first += BINNED_AT_ONCE) {
        uint64_t bins[BINNED_AT_ONCE + BINS_SPARE];
        size_t count = n - first < BINNED_AT_ONCE ? n - first : BINNED_AT_ONCE;
        count = dexpeak_tally_chosen()->bins(bins, x + first, count, negative, own.shift, own.base);

#pragma GCC unroll 8
        for (size_t k = 0; k < count; k++)
            count_one(&own, bins[k]);
    }
    return true;
}

bool dexpeak_histogram_merge(struct histogram *h, const struct histogram *other, const void *counts)
{
    if (other->least > other->most)
        return true;
    if (!cover(h, other->least, other->most))
        return false;
    size_t used = dexpeak_histogram_used(other);
    for (size_t k = 0; k < used; k++) {
        uint64_t count;
        memcpy(&count, (const char *)counts + k * sizeof count, sizeof count);
        add_bin(h, other, k, count);
    }
    return true;
}

uint64_t dexpeak_histogram_total(const struct histogram *h)
{
    uint64_t total = 0;
    for (size_t k = 0; k < h->size; k++)
        total += count_in(h, k);
    return total;
}

double dexpeak_histogram_value(const struct histogram *h, uint64_t rank)
{
    size_t bin = 0;
    uint64_t passed = count_in(h, 0);
    while (passed <= rank)
        passed += count_in(h, ++bin);
    uint64_t bits = ((h->base + bin) << h->shift) + (UINT64_C(1) << h->shift) / 2;
    if (rank == 0 || bits < h->least)
        bits = h->least;
    else if (rank + 1 == dexpeak_histogram_total(h) || bits > h->most)
        bits = h->most;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}
