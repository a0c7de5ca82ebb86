/* The mean of each quantity over the cells, with an interval from resampling the cells. */
#include "fit/resample.h"
#include "study/study.h"

#include <stdlib.h>

/* A value with no bound on one side is wherever the descent stopped, and would swamp the mean. A
 * size that may be 0 is a measurement all the same. */
static bool counts(const dexpeak_study *study, const struct part *part, size_t q)
{
    dexpeak_interval interval = part->findings.interval[q];
    bool is_size = study->subject != PLASTICITY && q % PER_SIDE == OF_G;
    bool is_crossing = study->subject == PAIR && q == OF_T_CROSS;
    return isfinite(part->findings.value[q]) &&
           (is_size || is_crossing || !(isinf(interval.lo) || isinf(interval.hi)));
}

static void pool(dexpeak_study *study, size_t q, const double *values, size_t count)
{
    double sum = 0, means[RESAMPLES];
    bool is_positive = !dexpeak_is_time_of_event(study, q);
    for (size_t k = 0; k < count; k++) {
        sum += values[k];
        is_positive &= values[k] > 0;
    }
    study->pooled.value[q] = count ? sum / (double)count : NAN;
    study->pooled.interval[q] = (dexpeak_interval){NAN, NAN};
    if (count < 2 || study->is_on[SKIPS_INTERVALS])
        return;

    for (size_t resample = 0; resample < RESAMPLES; resample++) {
        means[resample] = 0;
        for (size_t k = 0; k < count; k++)
            means[resample] +=
                values[dexpeak_resample_pick(study->seed, resample, k, count)] / (double)count;
    }

    dexpeak_interval range = {0, study->subject == PLASTICITY && q <= OF_F ? 1 : INFINITY};
    if (dexpeak_is_time_of_event(study, q) || (study->subject == PLASTICITY && q == OF_AMPLITUDE))
        range.lo = -INFINITY;
    study->pooled.interval[q] = dexpeak_resampled_interval(
        &(struct quantity){range, range, is_positive, 1}, study->pooled.value[q], means, count);
}

bool dexpeak_pool_cells(dexpeak_study *study)
{
    double *values = calloc(study->parts.count, sizeof *values);
    if (!values)
        return false;

    const struct part *end = ARRAY_END(study->parts);
    for (size_t q = 0; q < quantity_count(study); q++) {
        size_t count = 0, cells = 0;
        for (const struct part *part = study->parts.items; part < end; part++) {
            cells += has_row(part);
            if (has_row(part) && counts(study, part, q))
                values[count++] = part->findings.value[q];
        }
        if (count < cells)
            dexpeak_study_note(study, "the pooled %s has only the cells that bound it, %zu of %zu",
                               dexpeak_estimate_column(study, q)->name, count, cells);
        pool(study, q, values, count);
    }
    free(values);
    return true;
}
