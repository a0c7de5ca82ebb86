/* Writes the one synapse of the task kernel as a whole model for a simulator. */
#include "job/block.h"
#include "job/waveforms.h"

#include <dexpeak/export.h>

static double cell(const dexpeak_job *job, void *const row[], const char *name)
{
    int column = dexpeak_column_named(job, name);
    return column == NO_COLUMN || !row[column] ? NAN : *(const double *)row[column];
}

static dexpeak_status export_double_exponential(char **code, const dexpeak_job *job,
                                                void *const row[], const char *simulator,
                                                dexpeak_error *error)
{
    dexpeak_waveform *waveform;
    dexpeak_status status = dexpeak_waveform_from_shape(&waveform, "exp(-t/b) - exp(-t/a)", error);
    if (status)
        return status;

    double values[2], rise = cell(job, row, "tau_rise"), decay = cell(job, row, "tau_decay");
    values[dexpeak_waveform_find(waveform, "a")] = fmin(rise, decay);
    values[dexpeak_waveform_find(waveform, "b")] = fmax(rise, decay);
    status = dexpeak_waveform_export(code, simulator, waveform, values, cell(job, row, "g"),
                                     cell(job, row, "e_rev"), error);
    dexpeak_waveform_free(waveform);
    return status;
}

static dexpeak_status export_row(char **code, dexpeak_job *job, const dexpeak_block *block,
                                 const char *simulator, dexpeak_error *error)
{
    void *const *row = dexpeak_block_columns(block);
    if (!job->waveforms[0])
        return export_double_exponential(code, job, row, simulator, error);

    const struct job_waveform *one = job->waveforms[0]->items;
    double values[MAX_WAVEFORM_PARAMETERS];
    dexpeak_values_in(values, one, block->x, 0);
    if (one->waveform->traits[TRAIT_BLOCK] != NO_EXPR ||
        one->waveform->traits[TRAIT_U] != NO_EXPR || one->waveform->unequal_pulses)
        NOTE(job, "unused", NOWHERE,
             "only the course of one event is written: any block by voltage, plasticity or "
             "saturation is left out");
    return dexpeak_waveform_export(code, simulator, one->waveform, values, cell(job, row, "g"),
                                   cell(job, row, "e_rev"), error);
}

dexpeak_status dexpeak_job_export(char **code, dexpeak_job *job, const char *simulator,
                                  dexpeak_error *error)
{
    *code = NULL;
    if (job->progress != SETTLED || job->status || strcmp(job->task->name, "kernel") != 0)
        return FAIL(error, DEXPEAK_INVALID, "this is not a settled job of the task kernel");

    dexpeak_block *block;
    size_t taken = 0, count = 0;
    dexpeak_status status = dexpeak_block_new(&block, job, 2, error);
    if (status)
        return status;
    status = dexpeak_block_take(&taken, block, 0, 2, error);
    status = status ? status : dexpeak_block_compute(&count, NULL, block, error);
    if (!status && count != 1)
        status = dexpeak_job_outcome(
            job,
            JOB_FAIL(job, "usage", NOWHERE,
                     "a model is written for one synapse; give single values, and FILE#ID for a "
                     "file of several"),
            error);
    status = status ? status : export_row(code, job, block, simulator, error);
    dexpeak_block_free(block);
    return status;
}
