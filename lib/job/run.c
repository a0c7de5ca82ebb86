/* Runs a whole job on the caller's thread, for its statistics alone. */
#include "job/block.h"

static dexpeak_status run_sets(dexpeak_block *block, dexpeak_error *error)
{
    dexpeak_status status = DEXPEAK_OK;
    size_t taken = 1;
    for (uint64_t first = 0; taken > 0 && !status; first += taken) {
        status = dexpeak_block_take(&taken, block, first, block->capacity, error);
        for (size_t count = taken; count > 0 && !status;)
            status = dexpeak_block_compute(&count, NULL, block, error);
    }
    return status;
}

dexpeak_status dexpeak_job_run(dexpeak_job *job, dexpeak_error *error)
{
    if (job->progress != SETTLED)
        dexpeak_job_option(job, "summary", NULL);

    dexpeak_block *block = NULL;
    dexpeak_status status = dexpeak_job_settle(job, error);
    status = status ? status : dexpeak_block_new(&block, job, job->layout.block_size, error);
    status = status ? status : run_sets(block, error);
    dexpeak_block_free(block);
    return status ? status : dexpeak_job_finish(job, error);
}
