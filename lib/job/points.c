/* Sets that are given one by one: the rows of a points table, or the caller's arrays. */
#include "job/block.h"

#include <stdlib.h>

/* A block ends early once it holds this much text, which keeps memory flat. */
enum { BLOCK_TEXT = 1 << 19 };

static bool is_fixed(const dexpeak_job *job, int term)
{
    return given_of(job, term)->from != ABSENT && !given_of(job, term)->array;
}

/* cells[term] is that term in one row of the block. */
static void point_at_row(double **cells, const dexpeak_block *block, size_t row)
{
    for (int term = 0; term < block->job->term_count; term++)
        cells[term] = block->own_x[term] ? block->own_x[term] + row : NULL;
}

/* Either skips a bad row, and says so, or fails with it. */
static dexpeak_status meet_bad_row(dexpeak_block *block, dexpeak_status status, struct place place)
{
    const dexpeak_job *job = block->job;
    bool skips = status == DEXPEAK_BAD_ROW && has_option(job, OPTION_SKIP_BAD);
    dexpeak_tell(job, NULL, skips ? DEXPEAK_SKIPPED : DEXPEAK_FAILURE, "bad-set", place, "%s",
                 block->error.message);
    return skips ? DEXPEAK_OK : status;
}

/* Reads one set into the block's next row. *count is 0 at the end of the table. */
static dexpeak_status read_set(size_t *count, dexpeak_block *block, double **cells)
{
    const dexpeak_job *job = block->job;
    double **unfixed = cells + job->term_count;
    point_at_row(cells, block, block->count);
    for (int term = 0; term < job->term_count; term++) {
        unfixed[term] = job->state[term].is_varied ? cells[term] : NULL;
        if (cells[term] && is_fixed(job, term))
            *cells[term] = given_of(job, term)->range.lo;
    }

    dexpeak_status status = dexpeak_table_read(count, unfixed, job->points, 1, &block->error);
    if (status || *count == 0)
        return status;

    block->lines[block->count] = dexpeak_table_line(job->points, 0);
    if (has_option(job, OPTION_AS_READ) || !job->task->complete(cells, 1, job, &block->error))
        return DEXPEAK_OK;
    block->error.line = block->lines[block->count];
    return DEXPEAK_BAD_ROW;
}

static dexpeak_status read_sets(size_t *read, dexpeak_block *block, size_t n, double **cells)
{
    dexpeak_job *job = block->job;
    for (; *read < n && block->texts.size < BLOCK_TEXT; ++*read) {
        size_t got, size;
        dexpeak_status status = read_set(&got, block, cells);
        if (status) {
            status =
                meet_bad_row(block, status, dexpeak_place_in(job->layout.input, &block->error));
            if (status)
                return status;
            job->bad_rows++;
            continue;
        }
        if (got == 0)
            break;

        const char *texts = dexpeak_table_texts(&size, job->points);
        if (!dexpeak_text_append(&block->texts, texts, size))
            return FAIL_NO_MEMORY(&block->error);
        block->sets[block->count++] = block->first + *read;
    }
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_read_points(size_t *read, dexpeak_block *block, size_t n)
{
    dexpeak_job *job = block->job;
    *read = block->count = block->texts.size = 0;
    double **cells = calloc(2 * (size_t)job->term_count, sizeof *cells);
    dexpeak_status status =
        cells ? read_sets(read, block, n, cells) : FAIL_NO_MEMORY(&block->error);
    free((void *)cells);
    job->rows_read += *read;
    return status;
}

/* Copies set `from` of the caller's to n rows of the block's, from `to` on. */
static void copy_sets(dexpeak_block *block, size_t to, uint64_t from, size_t n)
{
    const dexpeak_job *job = block->job;
    for (int term = 0; term < job->term_count; term++) {
        const struct given *given = given_of(job, term);
        double *x = block->x[term];
        if (x && given->array && x != given->array + from)
            memcpy(x + to, given->array + from, n * sizeof *x);
        for (size_t k = 0; x && is_fixed(job, term) && k < n; k++)
            x[to + k] = given->range.lo;
    }
    for (size_t k = 0; k < n; k++)
        block->sets[to + k] = from + k;
}

static dexpeak_status borrow_good_sets(dexpeak_block *block, uint64_t first)
{
    const dexpeak_job *job = block->job;
    double **cells = calloc((size_t)job->term_count, sizeof *cells);
    if (!cells)
        return FAIL_NO_MEMORY(&block->error);

    uint64_t end = first + block->count;
    block->count = 0;
    for (uint64_t set = first; set < end; set++) {
        copy_sets(block, block->count, set, 1);
        for (int term = 0; term < job->term_count; term++)
            cells[term] = block->x[term] ? block->x[term] + block->count : NULL;

        if (!job->task->complete(cells, 1, job, &block->error)) {
            block->count++;
            continue;
        }
        meet_bad_row(block, DEXPEAK_BAD_ROW, (struct place){.line = (size_t)set + 1});
        if (block->tally)
            block->tally->count.bad_rows++;
    }
    free((void *)cells);
    return DEXPEAK_OK;
}

/* The solvers check the eight parameters and the membrane's, so if no other is given, only an
 * absent onset is left to fill in. */
static bool solver_checks_sets(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    if (!job->task->of_pair || job->stage_count == 0 || job->solving ||
        job->known & ~(BIT(PAIR_PARAMETERS) - 1) & ~MEMBRANE_PARAMETERS)
        return false;

    for (int p = DEXPEAK_DELTA_E; p <= DEXPEAK_DELTA_I; p += DEXPEAK_G_I)
        if (!(job->known & BIT(p)))
            memset(block->x[p], 0, block->count * sizeof(double));
    return true;
}

dexpeak_status dexpeak_borrow_points(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    uint64_t first = job->first + block->first;
    if (has_option(job, OPTION_SKIP_BAD))
        return borrow_good_sets(block, first);

    /* While every set keeps its row nothing writes to what was given, so it is not copied. */
    for (int term = 0; term < job->term_count && job->layout.row_per_set; term++)
        if (given_of(job, term)->array && block->x[term] && block->x[term] == block->own_x[term])
            block->x[term] = (double *)given_of(job, term)->array + first;
    for (size_t k = 0; k < job->text_begin && job->layout.row_per_set; k++)
        if (job->term_of[k] != NO_PARAMETER)
            block->columns[k] = block->x[job->term_of[k]];

    copy_sets(block, 0, first, block->count);
    if (solver_checks_sets(block))
        return DEXPEAK_OK;
    return job->task->complete(block->x, block->count, job, &block->error);
}

static dexpeak_status skip_rows(uint64_t *skipped, dexpeak_job *job, uint64_t most)
{
    for (*skipped = 0; *skipped < most; ++*skipped) {
        dexpeak_error error;
        size_t count;
        dexpeak_status status = dexpeak_table_read(&count, NULL, job->points, 1, &error);
        if (status && status != DEXPEAK_BAD_ROW)
            return dexpeak_after_reading(job, status, job->layout.input, &error);
        if (!status && count == 0)
            break;
    }
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_find_shard_of_file(dexpeak_job *job)
{
    uint64_t count = 0;
    dexpeak_status status = dexpeak_rewind_points(job);
    status = status ? status : skip_rows(&count, job, UINT64_MAX);
    status = status ? status : dexpeak_rewind_points(job);
    dexpeak_take_shard(job, count);
    return status ? status : skip_rows(&count, job, job->first);
}
