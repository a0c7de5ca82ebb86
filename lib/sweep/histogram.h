/* Counts of positive doubles by their leading bits. The bins follow from the smallest and largest
 * value alone, so the result does not depend on the order of the values. */
#ifndef SWEEP_HISTOGRAM_H
#define SWEEP_HISTOGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct histogram {
    uint64_t least, most; /* as bit patterns; least > most while empty */
    unsigned shift;       /* a value's bin is (bits >> shift) - base */
    uint64_t base, size, *counts;
};

#define EMPTY_HISTOGRAM ((struct histogram){.least = UINT64_MAX})

/* Makes room for the values from least to most. False without memory. */
bool dexpeak_histogram_cover(struct histogram *histogram, uint64_t least, uint64_t most);

/* The bins in use: their number, and the first of them. */
size_t dexpeak_histogram_used(const uint64_t **first, const struct histogram *histogram);

/* Adds another histogram, whose used bins are at counts, perhaps unaligned. */
bool dexpeak_histogram_merge(struct histogram *histogram, const struct histogram *other,
                             const void *counts);

uint64_t dexpeak_histogram_total(const struct histogram *histogram);

/* The value of this rank from 0, to within half a bin. */
double dexpeak_histogram_value(const struct histogram *histogram, uint64_t rank);

#endif
