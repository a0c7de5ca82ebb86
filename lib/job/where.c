/* The option where: keeps the rows that meet a condition. */
#include "job/block.h"

#include "rates/condition.h"

#include <stdlib.h>

dexpeak_status dexpeak_settle_condition(dexpeak_job *job)
{
    const char *text = job->options.text[OPTION_WHERE];
    if (!text || job->stage_count == 0)
        return DEXPEAK_OK;

    /* The job never sees the text that passes through from the caller's own table. */
    dexpeak_error error;
    size_t count = job->lender ? job->text_begin : job->layout.column_count;
    dexpeak_status status =
        dexpeak_condition_new(&job->condition, text, job->columns, count, &error);
    if (status)
        return JOB_FAIL_AS(job, status, "unknown-column", NOWHERE, "%s: %s",
                           NAMED(job, OPTION_WHERE), error.message);

    dexpeak_layout *layout = &job->layout;
    layout->has_phases = job->task->of_pair && layout->has_nominal && layout->dimension == 2 &&
                         !job->state[DEXPEAK_PULSES].is_varied;
    return DEXPEAK_OK;
}

/* Moves the cells that are kept to the front, without a branch. Returns how many they are. */
static size_t compact(void *cells, size_t size, const uint8_t *met, size_t n)
{
    size_t kept = 0;
    if (size == sizeof(uint64_t))
        for (size_t k = 0; k < n; kept += met[k++])
            memmove((char *)cells + kept * sizeof(uint64_t), (char *)cells + k * sizeof(uint64_t),
                    sizeof(uint64_t));
    else
        for (size_t k = 0; k < n; kept += met[k++])
            for (size_t byte = 0; byte < size; byte++)
                ((char *)cells)[kept * size + byte] = ((char *)cells)[k * size + byte];
    return kept;
}

bool dexpeak_test_rows(dexpeak_block *block, const dexpeak_condition *condition)
{
    if (!block->met)
        block->met = malloc(block->capacity);
    return block->met &&
           dexpeak_condition_test(block->met, condition, block->columns, block->row_count);
}

dexpeak_status dexpeak_keep_met_rows(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    size_t n = block->row_count;
    if (!dexpeak_test_rows(block, job->condition))
        return FAIL_NO_MEMORY(&block->error);
    if (block->tally)
        block->tally->count.tested += n;

    block->row_count = compact(block->row_sets, sizeof *block->row_sets, block->met, n);
    for (size_t k = 0; k < job->layout.column_count; k++)
        if (block->columns[k] && (job->layout.per_pulse || job->term_of[k] == NO_PARAMETER))
            compact(block->columns[k], dexpeak_cell_size(&job->columns[k]), block->met, n);
    if (job->layout.per_pulse)
        return DEXPEAK_OK;

    for (int term = 0; term < job->term_count; term++)
        if (block->x[term])
            compact(block->x[term], sizeof(double), block->met, n);
    block->count = block->row_count;
    return DEXPEAK_OK;
}

/* Wilson's interval, which holds at shares of 0 and 1 too. */
dexpeak_interval dexpeak_share_interval(uint64_t kept, uint64_t tested)
{
    const double z = 1.959963984540054, n = (double)tested, k = (double)kept;
    double centre = (k + z * z / 2) / (n + z * z);
    double half = z / (n + z * z) * sqrt(k * (n - k) / n + z * z / 4);
    return (dexpeak_interval){kept == 0 ? 0 : centre - half, kept == tested ? 1 : centre + half};
}
