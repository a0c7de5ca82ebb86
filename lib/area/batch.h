/* The vector kernel for the areas of pairs. */
#ifndef AREA_BATCH_H
#define AREA_BATCH_H

#include "area/area.h"
#include "synapse/batch.h"

/* Rounding errs by a few ulp of the terms that were summed. Doubles are trusted while the integral
 * of |C| is at least this share of all terms, and each part is that share of its own. */
#define LEAST_OF_ALL 1e-3
#define LEAST_OF_OWN 1e-6

/* As batch_kernel: of the n rows from `first` on, it does up to TILE, and lists the hard ones. */
typedef size_t area_kernel(size_t hard[TILE], double *const out[AREA_COUNT],
                           const dexpeak_pair_columns *sets, const dexpeak_net_columns *nets,
                           size_t first, size_t n, dexpeak_interval window);

DECLARE_VARIANTS(area_kernel, dexpeak_area_kernel);

#endif
