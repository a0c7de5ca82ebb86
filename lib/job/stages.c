/* The stages of a job of the pair, and the choice among them. */
#include "job/shapes.h"
#include "job/solve.h"

#include "base/length.h"
#include "base/spelling.h"
#include "job/proofs.h"

#include <dexpeak/waveform.h>

dexpeak_train_columns dexpeak_trains_in(double *const x[])
{
    return (dexpeak_train_columns){{x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]},
                                   x[DEXPEAK_PULSES],
                                   x[DEXPEAK_INTERVAL],
                                   x[DEXPEAK_U_E],
                                   x[DEXPEAK_TAU_REC_E],
                                   x[DEXPEAK_TAU_FAC_E],
                                   x[DEXPEAK_U_I],
                                   x[DEXPEAK_TAU_REC_I],
                                   x[DEXPEAK_TAU_FAC_I]};
}

struct increment_columns dexpeak_increment_columns(const dexpeak_block *block)
{
    return (struct increment_columns){block->x[DEXPEAK_F_E], block->x[DEXPEAK_F_I]};
}

struct increments dexpeak_increments_in(const dexpeak_block *block, size_t row)
{
    return dexpeak_increments_row(dexpeak_increment_columns(block), row);
}

/* The net peak is the first stage. */
dexpeak_net_columns dexpeak_net_in(const dexpeak_block *block)
{
    void *const *y = block->columns + block->job->results_begin;
    return (dexpeak_net_columns){y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7], y[8]};
}

/* The events are the same in every row, whose sets differ only in their membranes. */
static dexpeak_status solve_events(const dexpeak_net_columns *out, dexpeak_block *block)
{
    dexpeak_net net;
    dexpeak_status status =
        dexpeak_events_solve(&net, block->job->events, &block->job->layout.window, &block->error);
    for (size_t row = 0; row < block->count && !status; row++) {
        out->theta_e[row] = net.theta_e;
        out->theta_i[row] = net.theta_i;
        out->t_peak[row] = net.peak.t;
        out->peak[row] = net.peak.value;
        out->peak_kind[row] = (uint8_t)net.peak.kind;
        out->t_trough[row] = net.trough.t;
        out->trough[row] = net.trough.value;
        out->trough_kind[row] = (uint8_t)net.trough.kind;
        out->t_cross[row] = net.t_cross;
    }
    return status;
}

static dexpeak_status compute_net(void *const out[], dexpeak_block *block)
{
    (void)out;
    const dexpeak_layout *layout = &block->job->layout;
    dexpeak_net_columns net = dexpeak_net_in(block);
    dexpeak_train_columns trains = dexpeak_trains_in(block->x);
    if (layout->events)
        return solve_events(&net, block);
    if (layout->has_trains)
        return dexpeak_train_solve_batch_with(&net, &trains, dexpeak_increment_columns(block),
                                              block->count, &layout->window, &block->error);
    return dexpeak_net_solve_batch(&net, &trains.pair, block->count, &layout->window,
                                   &block->error);
}

static dexpeak_status compute_gradient(void *const out[], dexpeak_block *block)
{
    dexpeak_net_columns net = dexpeak_net_in(block);
    dexpeak_train_columns trains = dexpeak_trains_in(block->x);
    double *const columns[] = {out[0], out[1], out[2], out[3], out[4], out[5], out[6], out[7]};
    dexpeak_gradient_batch(columns, &trains.pair, &net, block->count);
    return DEXPEAK_OK;
}

static dexpeak_status compute_approx(void *const out[], dexpeak_block *block)
{
    dexpeak_net_columns net = dexpeak_net_in(block);
    dexpeak_train_columns trains = dexpeak_trains_in(block->x);
    double *const columns[] = {out[0], out[1], out[2], out[3]};
    dexpeak_approximate_batch(columns, &trains.pair, &net, block->count,
                              &block->job->layout.window);
    return DEXPEAK_OK;
}

dexpeak_cell dexpeak_cell_in(dexpeak_train *train, const dexpeak_block *block, size_t row)
{
    double *const *m = block->x + DEXPEAK_C_M;
    const dexpeak_events *events = block->job->events;
    dexpeak_train_columns trains = dexpeak_trains_in(block->x);
    if (!events)
        *train = dexpeak_train_row(&trains, row);

    dexpeak_cell cell = {events ? NULL : train, events, {NAN, NAN, NAN, NAN, NAN}};
    if (block->job->task->has_membrane)
        cell.membrane = (dexpeak_membrane){m[0][row], m[1][row], m[2][row], m[3][row], m[4][row]};
    return cell;
}

void dexpeak_put_psp(void *const out[], size_t row, const dexpeak_psp *psp)
{
    const double values[] = {psp->t_peak, psp->peak,     psp->t_trough,
                             psp->trough, psp->t_peak_e, psp->peak_e};
    for (size_t k = 0; k < LENGTH(values); k++)
        ((double *)out[k])[row] = values[k];
}

static dexpeak_status solve_cells(void *const out[], dexpeak_block *block)
{
    dexpeak_status status = DEXPEAK_OK;
    for (size_t row = 0; row < block->count && !status; row++) {
        dexpeak_train train;
        dexpeak_cell cell = dexpeak_cell_in(&train, block, row);
        dexpeak_psp psp = {0};
        dexpeak_error_at_row(
            &status, dexpeak_cell_solve(&psp, &cell, &block->job->layout.window, &block->error),
            row, &block->error);
        dexpeak_put_psp(out, row, &psp);
    }
    return status;
}

void dexpeak_compare_psp(void *const out[], const dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    dexpeak_psp_columns psp = {out[0], out[1], out[2], out[3], out[4], out[5]};
    dexpeak_train_columns trains = dexpeak_trains_in(block->x);
    double *const compared[] = {out[6], out[7], out[8]};
    dexpeak_net_columns net = dexpeak_net_in(block);
    dexpeak_psp_compare(compared, &psp, &net, job->events ? NULL : &trains, block->count);
    /* The lag would mix the peak of an unblocked conductance with that of a blocked one's
     * potential. */
    for (size_t row = 0; row < block->count && job->has_block; row++)
        compared[0][row] = NAN;
}

static dexpeak_status compute_psp(void *const out[], dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    double *const *m = block->x + DEXPEAK_C_M;
    dexpeak_psp_columns psp = {out[0], out[1], out[2], out[3], out[4], out[5]};
    dexpeak_train_columns trains = dexpeak_trains_in(block->x);
    dexpeak_status status = job->events
                                ? solve_cells(out, block)
                                : dexpeak_cell_solve_batch_with(
                                      &psp, &trains, dexpeak_increment_columns(block),
                                      &(dexpeak_membrane_columns){m[0], m[1], m[2], m[3], m[4]},
                                      block->count, &job->layout.window, &block->error);
    if (!status)
        dexpeak_compare_psp(out, block);
    return status;
}

static const struct stage net_stage = {"net", .compute = compute_net,
                                       .of_shapes = dexpeak_shaped_net_stage};
static const struct stage psp_stage = {"psp", 256, .compute = compute_psp,
                                       .of_shapes = dexpeak_shaped_psp_stage};

static const struct stage gradient_stage = {"gradient", .compute = compute_gradient};
static const struct stage approx_stage = {"approx", .compute = compute_approx};

/* What the option `with` can add. All but the areas are of single pairs. */
enum { EXTRA_COUNT = 3 };
static const struct stage *const extras[EXTRA_COUNT] = {&gradient_stage, &approx_stage,
                                                        &dexpeak_area_stage};

/* pulses.c computes these. */
static const struct stage pulse_stage = {.group = "pulse"};
static const struct stage psp_pulse_stage = {.group = "psp_pulse"};
static const struct stage pulse_proof_stage = {"pulse_certify", .is_proof = true, .trails = true};
static const struct stage psp_alone_proof_stage = {"psp_row_certify", .is_proof = true,
                                                   .width = PSP_ALONE_BOUNDS, .trails = true};
static const struct stage psp_pulse_proof_stage = {"psp_pulse_certify", .is_proof = true,
                                                   .trails = true};

/* The stage psp_certify computes this too. */
static const struct stage psp_row_proof_stage = {"psp_row_certify", .is_proof = true,
                                                 .trails = true};

size_t dexpeak_stage_width(const struct stage *stage)
{
    return stage->width ? stage->width : dexpeak_column_count(stage->group);
}

void dexpeak_add_stage(dexpeak_job *job, const struct stage *stage)
{
    job->stages[job->stage_count++] = stage;
}

static bool is_asked_about(const dexpeak_job *job, const struct stage *stage)
{
    for (size_t k = 0; k < dexpeak_stage_width(stage); k++)
        if (dexpeak_is_asked_about(job, dexpeak_columns(stage->group)[k].name))
            return true;
    return false;
}

static dexpeak_status add_extra(dexpeak_job *job, const struct stage *stage)
{
    dexpeak_add_stage(job, stage);
    if (stage == &dexpeak_area_stage) {
        if (has_option(job, OPTION_CERTIFY))
            dexpeak_add_stage(job, &dexpeak_area_certify_stage);
        return DEXPEAK_OK;
    }

    if (job->layout.per_pulse)
        return JOB_FAIL(job, "usage", NOWHERE, "%s does not go with %s",
                        GIVEN_AS(job, OPTION_WITH, stage->group), NAMED(job, OPTION_PER_PULSE));
    return dexpeak_require_pair(job, GIVEN_AS(job, OPTION_WITH, stage->group));
}

static dexpeak_status add_extras(dexpeak_job *job)
{
    bool wanted[EXTRA_COUNT] = {0};
    const char *list = job->options.text[OPTION_WITH];
    for (char name[ITEM_SIZE]; dexpeak_next_item(name, &list);) {
        size_t k = 0;
        while (k < EXTRA_COUNT && strcmp(name, extras[k]->group) != 0)
            k++;
        if (k == EXTRA_COUNT)
            return JOB_FAIL(job, "usage", NOWHERE,
                            "%s has '%s', where area, gradient or approx was expected",
                            NAMED(job, OPTION_WITH), name);
        wanted[k] = true;
    }

    dexpeak_status status = DEXPEAK_OK;
    for (size_t k = 0; k < EXTRA_COUNT && !status; k++)
        if (wanted[k] || is_asked_about(job, extras[k]))
            status = add_extra(job, extras[k]);
    return status;
}

static dexpeak_status meet_magnesium(dexpeak_job *job)
{
    if (!job->has_block || !job->task->has_membrane)
        return DEXPEAK_OK;

    if (has_shapes(job) && has_option(job, OPTION_CERTIFY))
        return dexpeak_forbid(
            job, OPTION_CERTIFY,
            "cannot prove a potential with a block; without psp, it proves the conductances");

    dexpeak_event event = {0};
    for (size_t k = 0; job->events && dexpeak_events_get(&event, job->events, k) && event.mg == 0;
         k++)
        continue;
    if (has_option(job, OPTION_CERTIFY))
        return JOB_FAIL(
            job, "usage", NOWHERE,
            "%s cannot prove a potential with a magnesium block, and the event at %g ms "
            "has mg = %g; without psp, it proves the conductances",
            NAMED(job, OPTION_CERTIFY), event.onset, event.mg);
    NOTE(job, "unblocked", NOWHERE,
         "the magnesium block acts on the potential only: peak, trough and their times are those "
         "of the unblocked conductances%s",
         has_option(job, OPTION_PER_PULSE) ? "" : ", so psp_lag is left out");
    return DEXPEAK_OK;
}

static dexpeak_status choose_pulse_stages(dexpeak_job *job)
{
    job->layout.per_pulse = true;
    dexpeak_add_stage(job, &pulse_stage);
    if (job->task->has_membrane)
        dexpeak_add_stage(job, &psp_pulse_stage);
    if (has_option(job, OPTION_CERTIFY)) {
        dexpeak_add_stage(job, &dexpeak_certify_stage);
        dexpeak_add_stage(job, &pulse_proof_stage);
    }
    if (has_option(job, OPTION_CERTIFY) && job->task->has_membrane) {
        dexpeak_add_stage(job, &dexpeak_psp_certify_stage);
        dexpeak_add_stage(job, &psp_alone_proof_stage);
        dexpeak_add_stage(job, &psp_pulse_proof_stage);
    }
    return add_extras(job);
}

static dexpeak_status choose_digits(dexpeak_job *job)
{
    dexpeak_add_stage(job, &dexpeak_digits_stage);
    dexpeak_status status = dexpeak_require_pair(job, NAMED(job, OPTION_DIGITS));
    if (!status && job->layout.mode != DEXPEAK_ONE_SET)
        return dexpeak_forbid(
            job, OPTION_DIGITS,
            "needs a single point: NAME=VALUE, or a range table of single values");
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT && !status; p++)
        status = p == DEXPEAK_T ? DEXPEAK_OK : dexpeak_require_single(job, p);
    return status;
}

static dexpeak_status choose_trace(dexpeak_job *job)
{
    if (job->layout.has_lists || job->layout.mode == DEXPEAK_POINTS)
        return JOB_FAIL(job, "usage", NOWHERE,
                        "a trace is of one set, so it takes no list of values");
    if (job->at_nominal && job->layout.dimension && job->task->has_membrane)
        NOTE(job, "nominal", NOWHERE, "this is the potential at the nominal point of the ranges");

    dexpeak_add_stage(job,
                      job->task->has_membrane ? &dexpeak_potential_stage : &dexpeak_wave_stage);
    job->layout.mode = DEXPEAK_TIMES;
    job->layout.has_nominal = false;
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_choose_stages(dexpeak_job *job)
{
    const char *task = job->task->name;
    bool is_psp = job->task->has_membrane, proves = has_option(job, OPTION_CERTIFY);
    if (strcmp(task, "wave") == 0 ||
        (is_psp && (has_option(job, OPTION_STEP) || has_option(job, OPTION_TIMES))))
        return choose_trace(job);
    if (strcmp(task, "net") != 0 && !is_psp)
        return DEXPEAK_OK;
    if (has_option(job, OPTION_DIGITS) && !is_psp)
        return choose_digits(job);

    job->layout.result = !is_psp ? "peak" : finds_g_e(job) ? "t_psp_peak" : "psp_peak";
    bool is_inverse = job->solving && !finds_g_e(job);
    if (is_inverse)
        job->layout.result = name_of(job, job->solving->term);
    dexpeak_status status = meet_magnesium(job);
    if (status || has_option(job, OPTION_PER_PULSE))
        return status ? status : choose_pulse_stages(job);

    dexpeak_add_stage(job, &net_stage);
    if (is_psp)
        dexpeak_add_stage(job, &psp_stage);
    if (proves)
        dexpeak_add_stage(job, &dexpeak_certify_stage);
    status = add_extras(job);
    if (proves && is_psp) {
        dexpeak_add_stage(job, &dexpeak_psp_certify_stage);
        dexpeak_add_stage(job, &psp_row_proof_stage);
    }
    if (is_inverse)
        dexpeak_add_stage(job, &dexpeak_solve_stage);
    return status;
}
