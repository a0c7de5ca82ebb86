/* Statistics of a stream of results, in memory that does not grow with the stream. */
#ifndef DEXPEAK_SUMMARY_H
#define DEXPEAK_SUMMARY_H

#include <dexpeak/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The distribution of one quantity. Use one per thread, and merge them. */
typedef struct dexpeak_summary dexpeak_summary;

/* An empty summary, or NULL without memory. */
DEXPEAK_API dexpeak_summary *dexpeak_summary_new(void);
DEXPEAK_API void dexpeak_summary_free(dexpeak_summary *summary);

/* Values that are not finite count as missing and are left out. */
DEXPEAK_API dexpeak_status dexpeak_summary_add(dexpeak_summary *summary, const double *x, size_t n);

/* Writes the summary as bytes if size allows, and returns the size needed. The bytes are for
 * dexpeak_summary_merge in another thread or process of the same build, not for storage. */
DEXPEAK_API size_t dexpeak_summary_pack(void *bytes, size_t size, const dexpeak_summary *summary);
DEXPEAK_API dexpeak_status dexpeak_summary_merge(dexpeak_summary *summary, const void *bytes,
                                                 size_t size);

DEXPEAK_API uint64_t dexpeak_summary_count(const dexpeak_summary *summary);

/* NaN without values. The standard deviation divides by count - 1, and needs two. */
DEXPEAK_API double dexpeak_summary_mean(const dexpeak_summary *summary);
DEXPEAK_API double dexpeak_summary_sd(const dexpeak_summary *summary);

/* The quantile at 0 <= p <= 1, interpolated between order statistics as NumPy does. 0 and 1 give
 * the exact minimum and maximum. */
DEXPEAK_API double dexpeak_summary_quantile(const dexpeak_summary *summary, double p);

/* A bound on the relative error of each order statistic that is a normal double: at most 2^-9. */
DEXPEAK_API double dexpeak_summary_quantile_error(const dexpeak_summary *summary);

/* The first-order index Var(E[y | x])/Var(y), estimated from pairs (x, y) however x was drawn. */
typedef struct dexpeak_sensitivity dexpeak_sensitivity;

/* For x in range, cut into slices that are even in x or about even in its logarithm. NULL without
 * memory, or unless the range is finite, with lo < hi (and 0 < lo if logarithmic). */
DEXPEAK_API dexpeak_sensitivity *dexpeak_sensitivity_new(dexpeak_interval range, bool logarithmic);
DEXPEAK_API void dexpeak_sensitivity_free(dexpeak_sensitivity *sensitivity);

/* Every y must be finite. */
DEXPEAK_API void dexpeak_sensitivity_add(dexpeak_sensitivity *sensitivity, const double *x,
                                         const double *y, size_t n);

/* As for a summary; both must have the same range. */
DEXPEAK_API size_t dexpeak_sensitivity_pack(void *bytes, size_t size,
                                            const dexpeak_sensitivity *sensitivity);
DEXPEAK_API dexpeak_status dexpeak_sensitivity_merge(dexpeak_sensitivity *sensitivity,
                                                     const void *bytes, size_t size);

/* From 0 to 1. If x was sampled, rather than laid on a grid, it is corrected for the variance that
 * slicing explains by chance. y summarises the same values of y. NaN if y is constant or there are
 * too few pairs. */
DEXPEAK_API double dexpeak_sensitivity_index(const dexpeak_sensitivity *sensitivity,
                                             const dexpeak_summary *y, bool sampled);

#ifdef __cplusplus
}
#endif
#endif
