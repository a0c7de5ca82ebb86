/* Counts of positive doubles by their leading bits. The bins follow from the smallest and largest
 * value alone, so the result does not depend on the order of the values. */
#ifndef SWEEP_HISTOGRAM_H
#define SWEEP_HISTOGRAM_H

#include <dexpeak/base.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct histogram {
    uint64_t least, most; /* as bit patterns; least > most while empty */
    unsigned shift;       /* a value's bin is (bits >> shift) - base */
    uint64_t base, size;
    /* After the counts come 16 bits for each bin, which belong to its count. Values are added to
     * those, which stay in the cache, and carried over when one is full. */
    uint64_t *counts;
};

#define EMPTY_HISTOGRAM ((struct histogram){.least = UINT64_MAX})

/* Counts the finite values of one sign, whose magnitudes span this interval; lo > hi if there are
 * none. all_positive says that no value need be left out. False without memory. */
bool dexpeak_histogram_add(struct histogram *histogram, bool negative, dexpeak_interval span,
                           const double *x, size_t n, bool all_positive);

/* The bins in use: their number, and a copy of their counts, perhaps unaligned. */
size_t dexpeak_histogram_used(const struct histogram *histogram);
void dexpeak_histogram_copy(void *counts, const struct histogram *histogram);

/* Adds another histogram, whose used bins are at counts, perhaps unaligned. */
bool dexpeak_histogram_merge(struct histogram *histogram, const struct histogram *other,
                             const void *counts);

uint64_t dexpeak_histogram_total(const struct histogram *histogram);

/* The value of this rank from 0, to within half a bin. */
double dexpeak_histogram_value(const struct histogram *histogram, uint64_t rank);

#endif
