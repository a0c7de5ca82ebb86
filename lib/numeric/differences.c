/* Divided differences of exp, by the kernel that the processor runs. */
#include "numeric/differences.h"

#include <dexpeak/numeric.h>
#include <math.h>

const struct difference_kernels *dexpeak_difference_variant(enum variant variant)
{
#ifdef HAVE_X86_KERNELS
    if (variant != PORTABLE)
        return variant == AVX512 ? &dexpeak_difference_kernels_avx512
                                 : &dexpeak_difference_kernels_avx2;
#endif
    (void)variant;
    return &dexpeak_difference_kernels_portable;
}

void dexpeak_exp_differences(double *out, const double *z, size_t count)
{
    dexpeak_difference_variant(dexpeak_variant_chosen())->leading(out, z, count);
}

void dexpeak_exp_difference_array(double *out, const double *nodes, size_t count, size_t n)
{
    if (count >= 1 && count <= DEXPEAK_MAX_EXP_NODES)
        dexpeak_difference_variant(dexpeak_variant_chosen())->array(out, nodes, count, n);
    else
        for (size_t k = 0; k < n; k++)
            out[k] = NAN;
}

double dexpeak_exp_difference(const double *nodes, size_t count)
{
    double value;
    dexpeak_exp_difference_array(&value, nodes, count, 1);
    return value;
}
