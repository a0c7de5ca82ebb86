/* Settles a job of the pair: what has precedence, what stands in for what, and the space of sets.
 */
#include "job/shapes.h"
#include "job/solve.h"

static const dexpeak_term wanted_psp = {"psp", "mV", "a wanted psp_peak, given instead of g_e"};

dexpeak_status dexpeak_declare_pair(dexpeak_job *job)
{
    dexpeak_status status = DEXPEAK_OK;
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT && !status; p++) {
        const struct parameter *about = &dexpeak_parameters[p];
        status = dexpeak_add_term(job, (dexpeak_term){about->name, about->unit, about->meaning});
    }
    job->free_begin = job->term_count;
    if (!status && job->task->has_membrane)
        status = dexpeak_add_term(job, wanted_psp);
    return status ? status : dexpeak_declare_shapes(job);
}

/* Rows go before a model file decides which ratios it replaces, and so do its own after. */
static dexpeak_status import_and_drop(dexpeak_job *job)
{
    uint64_t absent = 0;
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        absent |= given_of(job, p)->from == ABSENT ? job->dropped & BIT(p) : 0;
    dexpeak_drop_without(job);

    dexpeak_status status = dexpeak_import_synapses(job);
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT && !status; p++)
        if (absent & BIT(p) && given_of(job, p)->from == ABSENT)
            return JOB_FAIL(job, "bad-value", dexpeak_about(job, p),
                            "%s names %s, but there is no such row", NAMED(job, OPTION_WITHOUT),
                            name_of(job, p));
    dexpeak_drop_without(job);
    return status;
}

static dexpeak_status prefer_delay_law(dexpeak_job *job)
{
    struct given *onset = given_of(job, DEXPEAK_DELTA_I);
    if (onset->from == TABLE_ROW && given_of(job, DEXPEAK_DELTA_MIN)->from == TYPED) {
        NOTE(job, "replaced", dexpeak_about(job, DEXPEAK_DELTA_I),
             "the delay law replaces delta_i of %s", onset->file);
        dexpeak_clear_given(onset);
    }
    return DEXPEAK_OK;
}

static dexpeak_status check_points(dexpeak_job *job, uint64_t known)
{
    dexpeak_error error;
    if (job->events)
        return DEXPEAK_OK;
    if (job->points)
        return dexpeak_after_reading(job, dexpeak_table_check_pair(job->points, known, &error),
                                     job->layout.input, &error);

    double *const none[DEXPEAK_PARAMETER_COUNT] = {0};
    if (dexpeak_parameters_complete(none, DEXPEAK_PARAMETER_COUNT, known, 0, &error))
        return JOB_FAIL(job, "missing", NOWHERE, "%s", error.message);
    return DEXPEAK_OK;
}

/* A row that dexpeak wrote has both the delay law and its result. They must agree. */
static dexpeak_status check_written_delay(dexpeak_job *job)
{
    if (given_of(job, DEXPEAK_DELTA_I)->from != TABLE_ROW || !has_term(job, DEXPEAK_DELTA_MIN))
        return DEXPEAK_OK;

    double x[DEXPEAK_PARAMETER_COUNT], *cells[DEXPEAK_PARAMETER_COUNT];
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++) {
        x[p] = given_of(job, p)->range.lo;
        cells[p] = &x[p];
    }
    dexpeak_error error;
    if (dexpeak_parameters_complete(cells, DEXPEAK_PARAMETER_COUNT, dexpeak_known_parameters(job),
                                    1, &error))
        return JOB_FAIL(job, "conflict", dexpeak_place_of(job, DEXPEAK_DELTA_I), "%s",
                        error.message);
    dexpeak_clear_given(given_of(job, DEXPEAK_DELTA_I));
    return DEXPEAK_OK;
}

/* What needs ranges takes a points table too, if that has a single row. */
static dexpeak_status make_ranges_of_points(dexpeak_job *job)
{
    bool takes_points = job->task->takes_sets && !has_option(job, OPTION_RANGES) &&
                        !has_option(job, OPTION_STEP) && !has_option(job, OPTION_TIMES) &&
                        !has_option(job, OPTION_DIGITS);
    if (!job->points || takes_points)
        return DEXPEAK_OK;

    dexpeak_status status = check_points(job, dexpeak_known_parameters(job));
    status = status ? status : dexpeak_take_only_set(job);
    if (job->layout.has_trains)
        job->layout.has_trains = given_of(job, DEXPEAK_PULSES)->range.hi > 1;
    return status ? status : check_written_delay(job);
}

void dexpeak_note_swapped(const dexpeak_job *job, int rise, bool in_every_set)
{
    NOTE(job, "swapped", dexpeak_about(job, rise),
         "%s %s above %s; the shape is symmetric in the two, so they simply trade roles",
         name_of(job, rise), in_every_set ? "is" : "can be", name_of(job, rise + 1));
}

static dexpeak_status make_table(dexpeak_job *job)
{
    job->layout.ranges = job->ranges = dexpeak_ranges_new();
    if (!job->ranges)
        return JOB_NO_MEMORY(job);

    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++) {
        const struct given *given = given_of(job, p);
        dexpeak_error error;
        if (given->from != ABSENT && !given->array &&
            dexpeak_ranges_set(job->ranges, p, given->range.lo, given->range.hi, &error))
            return JOB_FAIL(job, "bad-value", dexpeak_place_of(job, p), "%s", error.message);
    }

    /* A list of events has no pair, but a space needs one. No row shows it. */
    for (int p = 0; p < PAIR_PARAMETERS && job->events; p++)
        dexpeak_ranges_set(job->ranges, p, 1, 1, NULL);
    dexpeak_ranges_get(&job->layout.window, job->ranges, DEXPEAK_T);
    job->known = dexpeak_known_parameters(job);
    return DEXPEAK_OK;
}

/* The row that makes a table invalid, if one does rather than the lack of one. */
static struct place invalid_row(const dexpeak_job *job)
{
    if (job->known & DELAY_LAW && has_term(job, DEXPEAK_DELTA_I))
        return dexpeak_place_of(job, DEXPEAK_DELTA_I);
    for (int rise = DEXPEAK_TAU_ER; rise <= DEXPEAK_TAU_IR; rise += DEXPEAK_G_I) {
        const struct given *a = given_of(job, rise), *b = given_of(job, rise + 1);
        if (a->from && b->from && a->range.hi == 0 && b->range.hi == 0)
            return dexpeak_place_of(job, b->line >= a->line ? rise + 1 : rise);
    }
    return (struct place){.file = job->layout.input};
}

static dexpeak_status make_space(dexpeak_job *job)
{
    if (dexpeak_has_given_sets(job))
        return check_points(job, job->known);

    bool needs_whole = !job->task->is_partial;
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        needs_whole |= p != DEXPEAK_T && is_range(given_of(job, p));
    if (!needs_whole)
        return DEXPEAK_OK;

    dexpeak_error error;
    dexpeak_status status = dexpeak_space_new(&job->space, job->ranges, &error);
    if (status == DEXPEAK_INFEASIBLE)
        return dexpeak_fail_with_conflict(job, &error);
    if (status)
        return JOB_FAIL_AS(job, status, "missing", invalid_row(job), "%s", error.message);

    status = dexpeak_note_narrowed(job);
    for (int side = 0; side < 2; side++) {
        dexpeak_interval ratio = dexpeak_space_range(job->space, DEXPEAK_RHO_E + side);
        if (ratio.lo < 1 - 1e-12)
            dexpeak_note_swapped(job, side ? DEXPEAK_TAU_IR : DEXPEAK_TAU_ER, ratio.hi < 1);
    }
    return status;
}

dexpeak_status dexpeak_settle_pair(dexpeak_job *job)
{
    static job_step *const steps[] = {dexpeak_read_tables,
                                      dexpeak_read_values,
                                      dexpeak_read_without,
                                      dexpeak_open_unknown,
                                      import_and_drop,
                                      dexpeak_settle_shapes,
                                      prefer_delay_law,
                                      dexpeak_settle_trains,
                                      dexpeak_untie_unknown,
                                      dexpeak_drop_membrane,
                                      dexpeak_fill_in_defaults,
                                      make_ranges_of_points,
                                      make_table,
                                      make_space,
                                      dexpeak_note_cut_train,
                                      dexpeak_choose_sets,
                                      dexpeak_settle_target,
                                      dexpeak_choose_stages,
                                      dexpeak_check_shaped_stages,
                                      NULL};
    return dexpeak_run_steps(job, steps);
}

dexpeak_status dexpeak_complete_pairs(double *const x[], size_t n, const dexpeak_job *job,
                                      dexpeak_error *error)
{
    if (job->events)
        return DEXPEAK_OK;

    dexpeak_status status =
        dexpeak_parameters_complete(x, DEXPEAK_PARAMETER_COUNT, job->known, n, error);
    dexpeak_train_columns trains = dexpeak_trains_in(x);
    for (size_t row = 0; row < n && job->layout.has_trains && !status; row++) {
        dexpeak_train train = dexpeak_train_row(&trains, row);
        dexpeak_error_at_row(&status, dexpeak_train_check(&train, &job->layout.window, error), row,
                             error);
    }

    /* The stages check the waveforms too, but only here can a bad row be skipped. */
    bool checks_shapes = !status && has_shapes(job) && has_option(job, OPTION_SKIP_BAD);
    return checks_shapes ? dexpeak_check_shaped_sets(x, n, job, error) : status;
}
