/* The passes over many values that summaries make, compiled once for each instruction set. */
#ifndef SWEEP_TALLY_H
#define SWEEP_TALLY_H

#include "numeric/dispatch.h"

#include <dexpeak/base.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Of the finite values. */
struct survey {
    dexpeak_interval
        side[2]; /* the positive ones, and the negative ones' magnitudes; lo > hi if none */
    size_t count, zeros;
};

/* Of x shrink - origin, for the finite x. */
struct offsets {
    double sum, squares;
};

enum { SLICES = 64, BINS_SPARE = 8 };

/* Equal slices of a coordinate, which is x or nearly its logarithm. */
struct slicing {
    bool logarithmic;
    double origin, slices_per_unit;
};

/* The number of points in each slice, and their mean y as a sum of two doubles. Unlike a sum, a
 * mean cannot overflow. */
struct slice_means {
    double count[SLICES], hi[SLICES], lo[SLICES];
};

struct tally_kernels {
    struct survey (*survey)(const double *x, size_t n);
    struct offsets (*offsets)(const double *x, size_t n, double shrink, double origin);
    /* Lists (bits >> shift) - lowest for the magnitude of each finite x of this sign, and returns
     * their number. out has room for n + BINS_SPARE. */
    size_t (*bins)(uint64_t *out, const double *x, size_t n, bool negative, unsigned shift,
                   uint64_t lowest);
    /* For n > 0. */
    void (*slice)(struct slice_means *out, const struct slicing *slicing, const double *x,
                  const double *y, size_t n);
    void (*merge_slices)(struct slice_means *all, const struct slice_means *part);
    /* Adds to counts[label], for each label below label_count. */
    void (*count_labels)(uint64_t *counts, int label_count, const uint8_t *labels, size_t n);
};

DECLARE_VARIANTS(const struct tally_kernels, dexpeak_tally_kernels);

static inline const struct tally_kernels *dexpeak_tally_chosen(void)
{
    return VARIANT_OF(&dexpeak_tally_kernels, dexpeak_variant_chosen());
}

#endif
