/* The correlation ratio: the share of y's variance that lies between slices of x. */
#include "sweep/tally.h"

#include <dexpeak/summary.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct dexpeak_sensitivity {
    struct slicing slicing;
    struct slice_means slices;
};

/* The bits of a positive double, read as a number, are nearly linear in its logarithm. */
static double coordinate(double x, bool logarithmic)
{
    int64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return logarithmic ? (double)bits : x;
}

dexpeak_sensitivity *dexpeak_sensitivity_new(dexpeak_interval range, bool logarithmic)
{
    if (!(range.lo < range.hi) || !isfinite(range.hi - range.lo) || (logarithmic && range.lo <= 0))
        return NULL;
    dexpeak_sensitivity *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;

    struct slicing *by = &s->slicing;
    by->logarithmic = logarithmic && range.hi > 2 * range.lo;
    by->origin = coordinate(range.lo, by->logarithmic);
    by->slices_per_unit = SLICES / (coordinate(range.hi, by->logarithmic) - by->origin);
    return s;
}

void dexpeak_sensitivity_free(dexpeak_sensitivity *sensitivity)
{
    free(sensitivity);
}

void dexpeak_sensitivity_add(dexpeak_sensitivity *s, const double *x, const double *y, size_t n)
{
    if (n == 0)
        return;

    _Alignas(64) struct slice_means part;
    dexpeak_tally_chosen()->slice(&part, &s->slicing, x, y, n);
    dexpeak_tally_chosen()->merge_slices(&s->slices, &part);
}

size_t dexpeak_sensitivity_pack(void *bytes, size_t size, const dexpeak_sensitivity *s)
{
    if (size >= sizeof *s)
        memcpy(bytes, s, sizeof *s);
    return sizeof *s;
}

dexpeak_status dexpeak_sensitivity_merge(dexpeak_sensitivity *s, const void *bytes, size_t size)
{
    dexpeak_sensitivity other;
    if (size != sizeof other)
        return DEXPEAK_INVALID;
    memcpy(&other, bytes, size);
    if (other.slicing.origin != s->slicing.origin ||
        other.slicing.slices_per_unit != s->slicing.slices_per_unit)
        return DEXPEAK_INVALID;
    dexpeak_tally_chosen()->merge_slices(&s->slices, &other.slices);
    return DEXPEAK_OK;
}

double dexpeak_sensitivity_index(const dexpeak_sensitivity *s, const dexpeak_summary *y,
                                 bool sampled)
{
    double n = (double)dexpeak_summary_count(y), mean = dexpeak_summary_mean(y);
    double sd = dexpeak_summary_sd(y), between = 0, used = 0;
    for (int j = 0; j < SLICES; j++)
        if (s->slices.count[j] > 0) {
            double offset = ((s->slices.hi[j] - mean) + s->slices.lo[j]) / sd;
            between += s->slices.count[j] * offset * offset;
            used++;
        }
    if (!(sd > 0) || n < 2 * used)
        return NAN;
    /* In units of the variance the total is n - 1, and chance gives each slice the variance within.
     */
    double within = sampled ? (n - 1 - between) / (n - used) : 0;
    double index = (between - (used - 1) * within) / (n - 1);
    /* Six decimals are more than the estimate holds, and hide the order of summation. */
    return round(1e6 * fmax(0, fmin(1, index))) / 1e6;
}
