/* Tests a job's condition on a fine grid over its two ranges, for the phase diagram. */
#include "job/solve.h"

#include "figure/phase.h"

#include <stdlib.h>

enum { CELLS = PHASE_STEPS * PHASE_STEPS };

static int step_of(const struct phases *phases, int axis, double x)
{
    dexpeak_interval r = phases->ranges[axis];
    double part =
        phases->logarithmic[axis] ? log(x / r.lo) / log(r.hi / r.lo) : (x - r.lo) / (r.hi - r.lo);
    return (int)fmin(fmax(round(part * (PHASE_STEPS - 1)), 0), PHASE_STEPS - 1);
}

static dexpeak_status test_grid(struct phases *phases, const int terms[2],
                                const struct dexpeak_condition *condition, dexpeak_block *block,
                                dexpeak_error *error)
{
    const dexpeak_job *grid = block->job;
    dexpeak_status status = DEXPEAK_OK;
    size_t taken, count;
    for (uint64_t first = 0; first < grid->layout.set_count && !status; first += block->capacity) {
        status = dexpeak_block_take(&taken, block, first, block->capacity, error);
        status = status ? status : dexpeak_block_compute(&count, NULL, block, error);
        if (!status && !dexpeak_test_rows(block, condition))
            status = FAIL_NO_MEMORY(error);

        for (size_t row = 0; !status && row < count; row++) {
            int cell = step_of(phases, 0, block->x[terms[0]][row]) * PHASE_STEPS +
                       step_of(phases, 1, block->x[terms[1]][row]);
            phases->met[cell] = block->met[row];
            phases->results[cell] = ((const double *)block->columns[grid->result])[row];
        }
    }
    return status;
}

/* The same job with the same columns, but on the grid, and keeping every row. */
static dexpeak_status make_grid(dexpeak_job *grid, dexpeak_job *job)
{
    *grid = *job;
    grid->is_variant = true;
    grid->condition = NULL;
    grid->plan = NULL;
    grid->first = grid->options.whole[OPTION_FIRST] = 0;
    grid->options.text[OPTION_SAMPLES] = grid->options.text[OPTION_SHARD] = NULL;
    grid->options.text[OPTION_GRID] = "";
    grid->options.whole[OPTION_GRID] = PHASE_STEPS;
    return dexpeak_settle_variant(grid, job, (job_step *const[]){dexpeak_choose_sets, NULL});
}

dexpeak_status dexpeak_draw_phases(dexpeak_figure *figure, dexpeak_job *job, dexpeak_error *error)
{
    struct phases phases = {.condition = job->options.text[OPTION_WHERE],
                            .result = job->layout.result};
    int terms[2] = {0}, axis = 0;
    for (int term = 0; term < job->term_count && axis < 2; term++)
        if (job->state[term].is_varied) {
            terms[axis] = term;
            phases.names[axis] = name_of(job, term);
            phases.ranges[axis] = dexpeak_term_range(job, term);
            phases.logarithmic[axis++] =
                !has_option(job, OPTION_EVEN) && dexpeak_term_logarithmic(job, term);
        }

    dexpeak_job grid;
    dexpeak_block *block = NULL;
    dexpeak_status status = dexpeak_job_outcome(job, make_grid(&grid, job), error);
    phases.met = malloc(2 * (size_t)CELLS * sizeof *phases.met);
    if (!status && (!phases.met || dexpeak_scratch_block(&block, &grid, job->layout.block_size)))
        status = FAIL_NO_MEMORY(error);
    if (!status) {
        phases.results = phases.met + CELLS;
        for (size_t k = 0; k < 2 * (size_t)CELLS; k++)
            phases.met[k] = NAN;
        status = test_grid(&phases, terms, job->condition, block, error);
    }

    status = status ? status : dexpeak_figure_phases(figure, &phases, error);
    dexpeak_block_free(block);
    dexpeak_plan_free(grid.plan);
    free(phases.met);
    return status;
}
