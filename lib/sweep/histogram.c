#include "sweep/histogram.h"

#include <stdlib.h>
#include <string.h>

/* Bins double in width to stay within USUAL_BINS, down to 256 an octave. From there on their number
 * grows instead, to at most 4 MB for values across the whole range of doubles. */
enum { USUAL_BINS = 16384, MAX_SHIFT = 44 };

size_t dexpeak_histogram_used(const uint64_t **first, const struct histogram *h)
{
    if (h->least > h->most)
        return 0;
    if (first)
        *first = h->counts + ((h->least >> h->shift) - h->base);
    return (h->most >> h->shift) - (h->least >> h->shift) + 1;
}

static void add_bins(struct histogram *h, const struct histogram *other, const void *counts)
{
    size_t used = dexpeak_histogram_used(NULL, other);
    for (size_t k = 0; k < used; k++) {
        uint64_t count, key = (other->least >> other->shift) + k;
        memcpy(&count, (const char *)counts + k * sizeof count, sizeof count);
        if (count)
            h->counts[(key >> (h->shift - other->shift)) - h->base] += count;
    }
}

bool dexpeak_histogram_cover(struct histogram *h, uint64_t least, uint64_t most)
{
    struct histogram wider = *h;
    wider.least = least < h->least ? least : h->least;
    wider.most = most > h->most ? most : h->most;
    while (wider.shift < MAX_SHIFT && dexpeak_histogram_used(NULL, &wider) > USUAL_BINS)
        wider.shift++;
    uint64_t low = wider.least >> wider.shift, used = dexpeak_histogram_used(NULL, &wider);
    if (wider.shift != h->shift || low < h->base || low + used > h->base + h->size) {
        uint64_t margin = used / 8 + 16;
        wider.base = low > margin ? low - margin : 0;
        wider.size = used + 2 * margin;
        wider.counts = calloc(wider.size, sizeof *wider.counts);
        if (!wider.counts)
            return false;
        const uint64_t *old;
        if (dexpeak_histogram_used(&old, h))
            add_bins(&wider, h, old);
        free(h->counts);
        h->counts = wider.counts, h->base = wider.base, h->size = wider.size,
        h->shift = wider.shift;
    }
    h->least = wider.least, h->most = wider.most;
    return true;
}

bool dexpeak_histogram_merge(struct histogram *h, const struct histogram *other, const void *counts)
{
    if (other->least > other->most)
        return true;
    if (!dexpeak_histogram_cover(h, other->least, other->most))
        return false;
    add_bins(h, other, counts);
    return true;
}

uint64_t dexpeak_histogram_total(const struct histogram *h)
{
    uint64_t total = 0;
    for (size_t k = 0; k < h->size; k++)
        total += h->counts[k];
    return total;
}

double dexpeak_histogram_value(const struct histogram *h, uint64_t rank)
{
    size_t bin = 0;
    uint64_t passed = h->counts[0];
    while (passed <= rank)
        passed += h->counts[++bin];
    uint64_t bits = ((h->base + bin) << h->shift) + (UINT64_C(1) << h->shift) / 2;
    if (rank == 0 || bits < h->least)
        bits = h->least;
    else if (rank + 1 == dexpeak_histogram_total(h) || bits > h->most)
        bits = h->most;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}
