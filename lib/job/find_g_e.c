/* dexpeak_psp_find_g_e: one set of the task psp, with the term psp=. */
#include "job/block.h"

/* What the function reads of the values. g_i and delta_i follow P and the delay law, if given. */
static uint64_t parameters_read(const double *values)
{
    uint64_t read =
        (BIT(PAIR_PARAMETERS) - 1) | BIT(DEXPEAK_P) | MEMBRANE_PARAMETERS | TRAIN_PARAMETERS;
    if (!isnan(values[DEXPEAK_P]))
        read &= ~BIT(DEXPEAK_G_I);
    if (!isnan(values[DEXPEAK_DELTA_MIN]))
        read = (read | DELAY_LAW) & ~BIT(DEXPEAK_DELTA_I);
    return read & ~BIT(DEXPEAK_G_E);
}

dexpeak_status dexpeak_psp_find_g_e(double *values, size_t value_count, double amplitude,
                                    const dexpeak_interval *window, dexpeak_error *error)
{
    if (value_count <= DEXPEAK_E_INH)
        return FAIL(error, DEXPEAK_INVALID, "the membrane's parameters are missing");
    dexpeak_job *job = dexpeak_job_new("psp");
    if (!job)
        return FAIL_NO_MEMORY(error);

    uint64_t read = parameters_read(values);
    if (value_count > DEXPEAK_INTERVAL && !isnan(values[DEXPEAK_INTERVAL]))
        read &= ~BIT(DEXPEAK_RATE);
    for (size_t p = 0; p < value_count && p < DEXPEAK_PARAMETER_COUNT; p++)
        if (read & BIT(p) && !isnan(values[p]))
            dexpeak_job_set_range(job, dexpeak_parameter_name(p), values[p], values[p]);
    dexpeak_job_set_range(job, "psp", amplitude, amplitude);
    if (window)
        dexpeak_job_set_range(job, "t", window->lo, window->hi);

    dexpeak_status status = dexpeak_job_settle(job, error);
    status = status ? status : dexpeak_find_nominal(job, error);
    for (int p = 0; p < PAIR_PARAMETERS && !status; p++)
        values[p] = job->nominal->x[p][0];
    dexpeak_job_free(job);
    return status;
}
