#include "job/source.h"

#include <stdlib.h>
#include <sys/stat.h>

/* A block ends early once it holds this much text, which keeps memory flat. */
enum { BLOCK_TEXT = 1 << 19 };

static void fill_extra(struct block *block, const struct job *job)
{
    for (int p = DEXPEAK_PARAMETER_COUNT; p < MAX_TERMS; p++)
        for (size_t row = 0; block->parameter[p] && row < block->frame.row_count; row++)
            block->parameter[p][row] = job->model.inputs.given[p].range.lo;
}

void source_draw(struct block *block, const struct job *job, uint64_t first, size_t count)
{
    dexpeak_error error;
    const dexpeak_space *space = job->model.space;
    if (job->mode == GRID)
        count = dexpeak_space_grid(block->parameter, DEXPEAK_PARAMETER_COUNT, space,
                                   job->grid_steps, first, count);
    else if (dexpeak_space_sample(block->parameter, DEXPEAK_PARAMETER_COUNT, space, job->seed,
                                  first, count, &error))
        fail_with(job->model.inputs.file, &error);
    block->frame.row_count = count;
    fill_extra(block, job);
}

void source_nominal(struct block *block, const struct job *job)
{
    double values[DEXPEAK_PARAMETER_COUNT];
    model_nominal(values, &job->model);
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        if (block->parameter[p])
            block->parameter[p][0] = values[p];
    block->frame.row_count = 1;
    fill_extra(block, job);
}

static uint64_t skip_rows(struct table *table, uint64_t most)
{
    dexpeak_error error;
    uint64_t count = 0;
    for (enum outcome outcome; count < most && (outcome = table_next(table, &error)) != ENDED;
         count++)
        if (outcome == BROKEN)
            fail_with(table->lines.name, &error);
    return count;
}

void source_find_shard(struct job *job)
{
    struct inputs *inputs = &job->model.inputs;
    struct stat about;
    if (inputs->points->lines.file == stdin || stat(inputs->file, &about) != 0 ||
        !S_ISREG(about.st_mode))
        fail("--shard reads a points table twice, to count its rows, so it must be a file");
    job->count = skip_rows(inputs->points, UINT64_MAX);
    table_close(inputs->points);
    free(inputs->points);
    struct lines lines;
    open_input(&lines, inputs->file);
    inputs_read_table(inputs, &lines);
    job_take_shard(job);
    skip_rows(inputs->points, job->first);
}

static bool read_set(struct block *block, const struct job *job, uint64_t fixed,
                     dexpeak_error *error)
{
    const struct inputs *inputs = &job->model.inputs;
    size_t row = block->frame.row_count;
    if (!table_read_point(block->parameter, row, inputs->points, fixed, error))
        return false;
    double *cells[MAX_TERMS];
    for (int p = 0; p < MAX_TERMS; p++) {
        cells[p] = block->parameter[p] ? block->parameter[p] + row : NULL;
        if (cells[p] && fixed & BIT(p))
            *cells[p] = inputs->given[p].range.lo;
    }
    bool valid =
        !dexpeak_parameters_complete(cells, DEXPEAK_PARAMETER_COUNT, job->model.known, 1, error);
    error->line = block->line[row] = inputs->points->line;
    return valid;
}

static void keep_text(struct block *block, const struct table *table)
{
    size_t *start = block->text_start + block->frame.row_count * table->text_count;
    for (size_t k = 0; k < table->column_count; k++)
        if (table->columns[k].role == OTHER) {
            *start++ = block->text.size;
            buffer_add(&block->text, table->cells.cell[k], strlen(table->cells.cell[k]) + 1);
        }
}

size_t source_read(struct block *block, struct job *job, size_t count)
{
    const struct inputs *inputs = &job->model.inputs;
    struct table *table = inputs->points;
    struct frame *frame = &block->frame;
    uint64_t fixed = inputs_given(inputs);
    size_t read = 0;
    frame->row_count = block->text.size = 0;
    for (; read < count && block->text.size < BLOCK_TEXT; read++) {
        dexpeak_error error;
        enum outcome outcome = table_next(table, &error);
        if (outcome == ENDED)
            break;
        if (outcome == GOT && read_set(block, job, fixed, &error)) {
            keep_text(block, table);
            frame->row_count++;
        } else {
            inputs_bad_row(inputs, job->arguments, outcome, &error);
            job->bad_rows++;
        }
    }
    for (size_t k = 0; k < table->text_count; k++)
        for (size_t row = 0; row < frame->row_count; row++)
            ((const char **)frame->data[job->text_begin + k])[row] =
                block->text.bytes + block->text_start[row * table->text_count + k];
    return read;
}
