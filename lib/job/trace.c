/* The stages whose rows are the times of one set: its conductances, or its potential. */
#include "job/block.h"
#include "job/shapes.h"

enum { DEFAULT_ROWS = 1000 };

static void fill_times(double *t, dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    if (job->times)
        memmove(t, job->times + block->first, block->count * sizeof *t);
    else
        dexpeak_steps_fill(t, &job->steps, block->first, block->count);
    for (size_t row = 0; row < block->count; row++)
        block->sets[row] = 0;
}

static dexpeak_status compute_wave(void *const out[], dexpeak_block *block)
{
    dexpeak_train train;
    dexpeak_cell cell = dexpeak_cell_in(&train, block->job->nominal, 0);
    double *const curves[] = {out[1], out[2], out[3], out[4], out[5]};
    fill_times(out[0], block);
    if (cell.events)
        return dexpeak_events_wave(curves, cell.events, out[0], block->count, &block->error);
    return dexpeak_train_wave_with(curves, &train, dexpeak_increments_in(block->job->nominal, 0),
                                   out[0], block->count, &block->error);
}

static dexpeak_status compute_potential(void *const out[], dexpeak_block *block)
{
    dexpeak_train train;
    dexpeak_cell cell = dexpeak_cell_in(&train, block->job->nominal, 0);
    double *t = out[0], *v = out[1], *psp = out[2];
    fill_times(t, block);
    dexpeak_status status =
        dexpeak_cell_trace_with(psp, out[3], &cell, dexpeak_increments_in(block->job->nominal, 0),
                                t, block->count, &block->error);
    for (size_t row = 0; row < block->count && !status; row++)
        v[row] = cell.membrane.e_leak + psp[row];
    return status;
}

static dexpeak_status compute_shaped(void *const out[], dexpeak_block *block)
{
    const dexpeak_block *nominal = block->job->nominal;
    struct shaped_train shaped;
    double *const curves[] = {out[1], out[2], out[3]};
    fill_times(out[0], block);
    dexpeak_status status = dexpeak_shaped_in(&shaped, nominal, 0, &block->error);
    if (status)
        return status;
    if (!block->job->task->has_membrane)
        return dexpeak_shaped_wave((double *[]){out[1], out[2], out[3], out[4], out[5]}, &shaped,
                                   out[0], block->count, &block->error);

    dexpeak_membrane membrane = dexpeak_membrane_in(nominal, 0);
    status = dexpeak_shaped_potential(curves[1], curves[2], &shaped, &membrane, out[0],
                                      block->count, &block->error);
    for (size_t row = 0; row < block->count && !status; row++)
        curves[0][row] = membrane.e_leak + curves[1][row];
    return status;
}

/* Each block passes over all the events before it, so blocks are long. */
const struct stage dexpeak_wave_stage = {"wave", 1 << 15, .compute = compute_wave,
                                         .of_shapes = compute_shaped};
const struct stage dexpeak_potential_stage = {"psp_wave", 1 << 18, .compute = compute_potential,
                                              .of_shapes = compute_shaped};

static dexpeak_status find_steps(dexpeak_job *job, dexpeak_error *error)
{
    dexpeak_train train;
    dexpeak_cell cell = dexpeak_cell_in(&train, job->nominal, 0);
    const dexpeak_interval *window = &job->layout.window;
    dexpeak_status status = cell.events ? DEXPEAK_OK : dexpeak_train_check(&train, window, error);
    struct shaped_train shaped;
    if (!status && has_shapes(job))
        status = dexpeak_shaped_in(&shaped, job->nominal, 0, error);
    if (status || job->times)
        return status;

    dexpeak_interval span =
        cell.events ? dexpeak_events_span(cell.events, window) : dexpeak_train_span(&train, window);
    if (job->task->has_membrane)
        status = dexpeak_cell_span(&span, &cell, window, error);
    if (has_shapes(job))
        span =
            dexpeak_shaped_span(&shaped, job->task->has_membrane ? &cell.membrane : NULL, *window);
    double step = has_option(job, OPTION_STEP) ? job->options.number[OPTION_STEP] : NAN;
    return status ? status : dexpeak_steps_over(&job->steps, span, step, DEFAULT_ROWS, error);
}

dexpeak_status dexpeak_settle_trace(dexpeak_job *job)
{
    if (job->layout.mode != DEXPEAK_TIMES)
        return DEXPEAK_OK;
    dexpeak_status status = dexpeak_find_nominal(job, &job->error);
    if (status)
        return status;

    double *set = dexpeak_job_allocate(job, (size_t)job->term_count, sizeof *set);
    for (int term = 0; set && term < job->term_count; term++)
        set[term] = job->nominal->x[term] && !dexpeak_is_replaced(job, term)
                        ? job->nominal->x[term][0]
                        : NAN;
    job->layout.set = set;

    dexpeak_error error;
    status = find_steps(job, &error);
    job->layout.set_count = job->times ? job->time_count : job->steps.count;
    return status ? JOB_FAIL_AS(job, status, "bad-set", NOWHERE, "%s", error.message) : DEXPEAK_OK;
}

static double duration(double g, double tau_rise, double tau_decay)
{
    return g > 0 ? fmax(tau_rise, tau_decay) : INFINITY;
}

/* The least decay time constant of any conductance. */
static double briefest(const dexpeak_cell *cell)
{
    if (cell->train) {
        const dexpeak_pair *pair = &cell->train->pair;
        return fmin(duration(pair->e.g, pair->e.tau_rise, pair->e.tau_decay),
                    duration(pair->i.g, pair->i.tau_rise, pair->i.tau_decay));
    }

    double least = INFINITY;
    dexpeak_event event;
    for (size_t k = 0; dexpeak_events_get(&event, cell->events, k); k++)
        least = fmin(least, duration(event.g, event.tau_rise, event.tau_decay));
    return least;
}

/* A waveform counts as the exponential that stays above a third of its peak for as long. */
static void stand_in_for_shapes(dexpeak_pair *pair, const dexpeak_job *job)
{
    struct shaped_train shaped;
    if (dexpeak_shaped_in(&shaped, job->nominal, 0, NULL))
        return;
    for (int side = 0; side < 2; side++) {
        dexpeak_synapse *x = side ? &pair->i : &pair->e;
        if (job->waveforms[side])
            x->tau_rise = x->tau_decay = dexpeak_form_last_time(&shaped.sides[side].form, 1 / M_E);
    }
}

void dexpeak_note_coarse_step(const dexpeak_job *job)
{
    if (job->layout.mode != DEXPEAK_TIMES || has_option(job, OPTION_STEP) || job->steps.count < 2)
        return;

    dexpeak_train train;
    dexpeak_cell cell = dexpeak_cell_in(&train, job->nominal, 0);
    if (has_shapes(job))
        stand_in_for_shapes(&train.pair, job);
    if (4 * job->steps.step > briefest(&cell))
        NOTE(job, "coarse", NOWHERE,
             "the default step, %g ms, is too coarse for the faster conductance; give %s",
             job->steps.step, NAMED(job, OPTION_STEP));
}
