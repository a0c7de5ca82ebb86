/* The kernels behind the divided differences of exp. */
#ifndef NUMERIC_DIFFERENCES_H
#define NUMERIC_DIFFERENCES_H

#include "numeric/dispatch.h"

#include <stddef.h>

/* out[k] = exp[z_0, ..., z_k] for each k < count, where z_0 <= z_1 <= ... <= 700 are finite and
 * count is from 1 to DEXPEAK_MAX_EXP_NODES. */
void dexpeak_exp_differences(double *out, const double *z, size_t count);

struct difference_kernels {
    void (*leading)(double *out, const double *z, size_t count);
    void (*array)(double *out, const double *nodes, size_t count, size_t n);
};

DECLARE_VARIANTS(const struct difference_kernels, dexpeak_difference_kernels);

const struct difference_kernels *dexpeak_difference_variant(enum variant variant);

#endif
