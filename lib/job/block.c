/* Takes a block of sets through a job's stages, into the caller's columns or its own. */
#include "job/shapes.h"
#include "job/solve.h"

#include <stdlib.h>

size_t dexpeak_cell_size(const dexpeak_column *column)
{
    if (column->type == DEXPEAK_NUMBERS || column->type == DEXPEAK_BOUNDS)
        return sizeof(double);
    return column->type == DEXPEAK_STRINGS ? sizeof(char *) : 1;
}

/* Whether the column is its term's own array. */
static bool is_set_column(const dexpeak_job *job, size_t column)
{
    return job->term_of[column] != NO_PARAMETER && !job->layout.per_pulse;
}

static bool is_lent_text(const dexpeak_job *job, size_t column)
{
    return column >= job->text_begin && job->lender;
}

/* Memory that is never touched costs nothing, so none of it is cleared. */
static bool allocate_arrays(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    size_t n = block->capacity, column_count = job->layout.column_count;
    block->x = calloc(2 * (size_t)job->term_count, sizeof *block->x);
    block->columns = calloc(2 * column_count + 1, sizeof *block->columns);
    block->sets = malloc(2 * n * sizeof *block->sets);
    block->lines = malloc(n * sizeof *block->lines);
    if (!block->x || !block->columns || !block->sets || !block->lines)
        return false;
    block->own_x = block->x + job->term_count;
    block->own_columns = block->columns + column_count;
    block->row_sets = job->layout.per_pulse ? block->sets + n : block->sets;

    bool allocated = true;
    for (int term = 0; term < job->term_count; term++)
        if (job->state[term].is_held) {
            block->own_x[term] = malloc(n * sizeof(double));
            allocated &= block->own_x[term] != NULL;
        }
    for (size_t k = 0; k < column_count; k++)
        if (!is_set_column(job, k) && !is_lent_text(job, k)) {
            block->own_columns[k] = malloc(n * dexpeak_cell_size(&job->columns[k]));
            allocated &= block->own_columns[k] != NULL;
        }
    return allocated;
}

/* Points each array at the caller's column, or else at the block's own. */
static void bind(dexpeak_block *block, void *const columns[])
{
    const dexpeak_job *job = block->job;
    if (block->progress != UNDER_WAY)
        memcpy((void *)block->x, (void *)block->own_x, (size_t)job->term_count * sizeof *block->x);

    for (size_t k = 0; k < job->layout.column_count; k++) {
        void *given = columns && !is_lent_text(job, k) ? columns[k] : NULL;
        block->columns[k] = given ? given : block->own_columns[k];
        if (!is_set_column(job, k))
            continue;

        double **x = &block->x[job->term_of[k]];
        if (given && reads_file(job))
            memcpy(given, *x, block->count * sizeof **x);
        *x = given ? given : *x;
        block->columns[k] = *x;
    }
}

dexpeak_status dexpeak_scratch_block(dexpeak_block **out, dexpeak_job *job, size_t capacity)
{
    dexpeak_block *block = *out = calloc(1, sizeof *block);
    if (!block)
        return DEXPEAK_NO_MEMORY;

    *block = (dexpeak_block){.job = job, .capacity = capacity, .is_scratch = true};
    if (capacity > SIZE_MAX / 32 || !allocate_arrays(block)) {
        dexpeak_block_free(block);
        *out = NULL;
        return DEXPEAK_NO_MEMORY;
    }
    bind(block, NULL);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_block_new(dexpeak_block **out, dexpeak_job *job, size_t capacity,
                                 dexpeak_error *error)
{
    *out = NULL;
    if (job->progress != SETTLED || job->status || capacity == 0)
        return FAIL(error, DEXPEAK_INVALID, "a block needs a settled job, and room for a row");

    if (!dexpeak_scratch_block(out, job, capacity))
        (*out)->tally = dexpeak_tally_new(job);
    if (*out && (*out)->tally) {
        (*out)->is_scratch = false;
        return DEXPEAK_OK;
    }
    dexpeak_block_free(*out);
    *out = NULL;
    return FAIL_NO_MEMORY(error);
}

void dexpeak_block_free(dexpeak_block *block)
{
    if (!block)
        return;
    const dexpeak_job *job = block->job;
    if (block->tally)
        dexpeak_tally_gather(block);
    dexpeak_tally_free(block->tally, job);
    dexpeak_pulse_reader_free(block->pulses);
    dexpeak_digits_free(block->digits);
    dexpeak_solver_free(block->solver);
    free(block->met);

    for (int term = 0; block->own_x && term < job->term_count; term++)
        free(block->own_x[term]);
    for (size_t k = 0; block->own_columns && k < job->layout.column_count; k++)
        free(block->own_columns[k]);
    free((void *)block->x);
    free((void *)block->columns);
    free(block->sets);
    free(block->lines);
    free(block->texts.bytes);
    free(block);
}

/* Tells of block->error, whose line is a row of the block, at that set's own place. */
static dexpeak_status tell_failure(const dexpeak_block *block, dexpeak_status status,
                                   dexpeak_error *error)
{
    const dexpeak_job *job = block->job;
    size_t row = block->error.line;
    struct place place = {.file = job->layout.input};
    if (job->array_count != SIZE_MAX)
        place = (struct place){.line = row ? (size_t)block->sets[row - 1] + 1 : 0};
    else if (reads_file(job) && row)
        place.line = block->lines[row - 1];

    dexpeak_tell(job, error, DEXPEAK_FAILURE, "bad-set", place, "%s", block->error.message);
    return status;
}

dexpeak_status dexpeak_block_take(size_t *taken, dexpeak_block *block, uint64_t first, size_t n,
                                  dexpeak_error *error)
{
    dexpeak_job *job = block->job;
    first = reads_file(job) ? job->rows_read : first;
    uint64_t left = first < job->layout.set_count ? job->layout.set_count - first : 0;
    n = n < block->capacity ? n : block->capacity;

    dexpeak_pulse_reader_free(block->pulses);
    block->pulses = NULL;
    block->progress = TAKEN;
    block->is_drawn = false;
    block->first = first;
    block->count = *taken = left < n ? (size_t)left : n;
    if (!reads_file(job))
        return DEXPEAK_OK;

    dexpeak_status status = dexpeak_read_points(taken, block, *taken);
    if (status && error)
        *error = block->error;
    return status;
}

dexpeak_status dexpeak_derive_membrane(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    if (!job->task->has_membrane)
        return DEXPEAK_OK;
    return dexpeak_membranes_complete(block->x, DEXPEAK_PARAMETER_COUNT, job->known, block->count,
                                      &block->error);
}

dexpeak_status dexpeak_derive(dexpeak_block *block)
{
    dexpeak_status status = dexpeak_derive_membrane(block);
    return !status && block->job->solving ? dexpeak_solve_sets(block) : status;
}

static dexpeak_status run_stages(dexpeak_block *block, int wanted)
{
    const dexpeak_job *job = block->job;
    for (size_t k = 0; k < job->stage_count; k++) {
        size_t begin = job->stage_begin[k], end = begin + dexpeak_stage_width(job->stages[k]);
        bool is_wanted =
            wanted == NO_COLUMN || k == 0 || ((size_t)wanted >= begin && (size_t)wanted < end);
        stage_function *compute =
            has_shapes(job) ? job->stages[k]->of_shapes : job->stages[k]->compute;
        dexpeak_status status =
            is_wanted && compute ? compute(block->columns + begin, block) : DEXPEAK_OK;
        if (status)
            return status;
    }
    if (job->solving)
        dexpeak_empty_unsolved(block);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_compute_column(dexpeak_block *block, int column)
{
    return run_stages(block, column);
}

/* Long trains and lists of events take seconds, so a single set is not worked out twice. */
static bool copy_nominal(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    if (job->layout.mode != DEXPEAK_ONE_SET || !job->nominal || block == job->nominal ||
        block->count != 1)
        return false;
    for (int term = 0; term < job->term_count; term++)
        if (block->x[term] && block->x[term][0] != job->nominal->x[term][0])
            return false;

    for (size_t k = job->results_begin; k < job->text_begin; k++)
        if (job->layout.roles[k] == DEXPEAK_RESULT_COLUMN)
            memcpy(block->columns[k], job->nominal->columns[k],
                   dexpeak_cell_size(&job->columns[k]));
    return true;
}

static dexpeak_status fill_sets(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    dexpeak_status status = DEXPEAK_OK;
    if (job->layout.mode == DEXPEAK_TIMES)
        return DEXPEAK_OK;
    if (job->layout.mode != DEXPEAK_POINTS)
        status = dexpeak_draw_sets(block);
    else if (!reads_file(job))
        status = dexpeak_borrow_points(block);

    if (!status && block->tally && has_option(job, OPTION_AS_READ))
        block->tally->count.sets += block->count;
    if (status || has_option(job, OPTION_AS_READ))
        return status;

    status = dexpeak_derive(block);
    if (!status && block->tally)
        dexpeak_tally_sets(block);
    return status;
}

/* The cells of text that go with each row's set. Those of a file lie row by row in block->texts. */
static void point_at_texts(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    size_t begin = job->text_begin, end = job->layout.column_count, set = 0;
    const char *cells = block->texts.bytes;
    for (size_t row = 0; row < block->row_count && begin < end && !job->lender; row++) {
        for (; reads_file(job) && block->sets[set] != block->row_sets[row]; set++)
            for (size_t k = begin; k < end; k++)
                cells += strlen(cells) + 1;

        const char *cell = cells;
        for (size_t k = begin; k < end; k++) {
            const char **column = (const char **)block->columns[k];
            column[row] =
                reads_file(job) ? cell : job->labels[k - begin].cells[block->row_sets[row]];
            if (reads_file(job))
                cell += strlen(cell) + 1;
        }
    }
}

static dexpeak_status compute_rows(dexpeak_block *block)
{
    dexpeak_status status = block->progress == TAKEN ? fill_sets(block) : DEXPEAK_OK;
    if (status)
        return status;

    if (block->job->layout.per_pulse) {
        status = dexpeak_compute_pulses(block);
        block->progress = block->row_count > 0 ? UNDER_WAY : EMPTY;
    } else {
        status = copy_nominal(block) ? DEXPEAK_OK : run_stages(block, NO_COLUMN);
        block->row_count = block->count;
        block->progress = EMPTY;
    }
    if (status)
        return status;

    point_at_texts(block);
    status = block->job->condition ? dexpeak_keep_met_rows(block) : DEXPEAK_OK;
    return !status && block->tally ? dexpeak_tally_rows(block) : status;
}

dexpeak_status dexpeak_block_compute(size_t *count, void *const columns[], dexpeak_block *block,
                                     dexpeak_error *error)
{
    *count = block->row_count = 0;
    if (block->progress == EMPTY)
        return DEXPEAK_OK;

    bind(block, columns);
    block->error.line = 0;
    dexpeak_status status = compute_rows(block);
    while (!status && block->row_count == 0 && block->progress == UNDER_WAY)
        status = compute_rows(block);
    if (status) {
        block->progress = EMPTY;
        return tell_failure(block, status, error);
    }
    *count = block->row_count;
    return DEXPEAK_OK;
}

void *const *dexpeak_block_columns(const dexpeak_block *block)
{
    return block->columns;
}

const uint64_t *dexpeak_block_sets(const dexpeak_block *block)
{
    return block->row_sets;
}

void *const *dexpeak_stage_columns(const dexpeak_block *block, const struct stage *stage)
{
    const dexpeak_job *job = block->job;
    for (size_t k = 0; k < job->stage_count; k++)
        if (job->stages[k] == stage)
            return block->columns + job->stage_begin[k];
    return NULL;
}

void *dexpeak_block_column(const dexpeak_block *block, const char *name)
{
    return block->columns[dexpeak_column_named(block->job, name)];
}

/* The rows of a trace are times, and those of pulses are many, so there it is the set alone. */
static dexpeak_status compute_nominal(dexpeak_block *block)
{
    const dexpeak_layout *layout = &block->job->layout;
    dexpeak_status status = dexpeak_draw_nominal(block);
    status = status ? status : dexpeak_derive(block);
    block->row_count = 1;
    if (status || layout->mode == DEXPEAK_TIMES || layout->per_pulse)
        return status;
    return run_stages(block, NO_COLUMN);
}

dexpeak_status dexpeak_find_nominal(dexpeak_job *job, dexpeak_error *error)
{
    if (job->nominal)
        return DEXPEAK_OK;

    dexpeak_block *block;
    if (dexpeak_scratch_block(&block, job, 1))
        return FAIL_NO_MEMORY(error);
    dexpeak_status status = compute_nominal(block);
    if (!status) {
        job->nominal = block;
        return DEXPEAK_OK;
    }
    tell_failure(block, status, error);
    dexpeak_block_free(block);
    return status;
}

dexpeak_status dexpeak_job_nominal(void *const **columns, dexpeak_job *job, dexpeak_error *error)
{
    *columns = NULL;
    if (!job->layout.has_nominal)
        return FAIL(error, DEXPEAK_INVALID, "only the rows of a range table have a nominal point");

    dexpeak_status status = dexpeak_find_nominal(job, error);
    if (!status)
        *columns = job->nominal->columns;
    return status;
}
