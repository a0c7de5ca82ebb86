/* The task weight: converts between the peak of a synaptic current and that of its PSP. */
#include "job/block.h"

#include "base/length.h"

enum { PSP, CURRENT, TAU_M, C_M, TAU_RISE, TAU_DECAY, G_LEAK, R_IN, TERM_COUNT };

/* In the group "weight", the time of the peak stands between the sizes and the rest. */
enum { T_PEAK = TAU_M };

static int column_of(int term)
{
    return term + (term >= T_PEAK);
}

static dexpeak_status declare(dexpeak_job *job)
{
    dexpeak_status status = DEXPEAK_OK;
    for (int term = 0; term < G_LEAK && !status; term++) {
        const dexpeak_column *column = &dexpeak_columns("weight")[column_of(term)];
        status = dexpeak_add_term(job, (dexpeak_term){column->name, column->unit, column->meaning});
    }
    const int stand_ins[] = {DEXPEAK_G_LEAK, DEXPEAK_R_IN};
    for (size_t k = 0; k < LENGTH(stand_ins) && !status; k++) {
        const struct parameter *about = &dexpeak_parameters[stand_ins[k]];
        status = dexpeak_add_term(job, (dexpeak_term){about->name, about->unit, about->meaning});
    }
    return status;
}

/* The leak stands in for tau_m or c_m, as it does for a potential. */
static dexpeak_status complete_membrane(double *const x[], size_t row, const dexpeak_job *job,
                                        dexpeak_error *error)
{
    static const int same[][2] = {
        {TAU_M, DEXPEAK_TAU_M}, {C_M, DEXPEAK_C_M}, {G_LEAK, DEXPEAK_G_LEAK}, {R_IN, DEXPEAK_R_IN}};
    double values[DEXPEAK_PARAMETER_COUNT] = {0}, *cells[DEXPEAK_PARAMETER_COUNT];
    uint64_t given = 0;
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        cells[p] = &values[p];
    for (size_t k = 0; k < LENGTH(same); k++) {
        if (!has_term(job, same[k][0]))
            continue;
        values[same[k][1]] = x[same[k][0]][row];
        given |= BIT(same[k][1]);
        if (dexpeak_parameter_check(same[k][1], values[same[k][1]], error))
            return DEXPEAK_INVALID;
    }

    dexpeak_status status =
        dexpeak_membranes_complete(cells, DEXPEAK_PARAMETER_COUNT, given, 1, error);
    if (!has_term(job, TAU_M))
        x[TAU_M][row] = values[DEXPEAK_C_M] / values[DEXPEAK_G_LEAK];
    if (!has_term(job, C_M))
        x[C_M][row] = values[DEXPEAK_C_M];
    return status;
}

static dexpeak_status complete_row(double *const x[], size_t row, const dexpeak_job *job,
                                   dexpeak_error *error)
{
    for (int term = 0; term < TERM_COUNT; term++)
        if (x[term] && has_term(job, term) && isinf(x[term][row]))
            return FAIL(error, DEXPEAK_INVALID, "%s is infinite, but must be a finite number",
                        name_of(job, term));
    return has_term(job, G_LEAK) || has_term(job, R_IN) ? complete_membrane(x, row, job, error)
                                                        : DEXPEAK_OK;
}

static dexpeak_status complete(double *const x[], size_t n, const dexpeak_job *job,
                               dexpeak_error *error)
{
    dexpeak_status status = DEXPEAK_OK;
    for (size_t row = 0; row < n && !status; row++)
        dexpeak_error_at_row(&status, complete_row(x, row, job, error), row, error);
    return status;
}

static dexpeak_status convert(void *const out[], dexpeak_block *block)
{
    double *const *x = block->x;
    int source = block->job->source_term;
    for (int term = 0; term < G_LEAK; term++)
        if (term == source || term > CURRENT)
            memcpy(out[column_of(term)], x[term], block->count * sizeof(double));

    /* The column that is found holds the gain at first. */
    double *found = out[source == PSP ? CURRENT : PSP];
    dexpeak_status status =
        dexpeak_current_psp_array(found, out[T_PEAK], x[TAU_M], x[C_M], x[TAU_RISE], x[TAU_DECAY],
                                  block->count, &block->error);
    for (size_t row = 0; row < block->count && !status; row++)
        found[row] = source == PSP ? x[PSP][row] / found[row] : x[CURRENT][row] * found[row];
    return status;
}

static const struct stage stage = {"weight", 256, .compute = convert};

/* Its own rows hold both sizes. The one that was typed counts, and else psp. */
static dexpeak_status choose_size(dexpeak_job *job)
{
    bool typed[] = {given_of(job, PSP)->from == TYPED, given_of(job, CURRENT)->from == TYPED};
    if ((typed[PSP] && typed[CURRENT]) || (!has_term(job, PSP) && !has_term(job, CURRENT)))
        return JOB_FAIL(job, "usage", NOWHERE,
                        "weight needs either psp= or current=, and finds the other");

    job->source_term = typed[CURRENT] || !has_term(job, PSP) ? CURRENT : PSP;
    struct term_state *found = &job->state[job->source_term == PSP ? CURRENT : PSP];
    dexpeak_clear_given(&found->given);
    found->is_column = false;
    return DEXPEAK_OK;
}

static dexpeak_status check_given(dexpeak_job *job)
{
    int leaks = has_term(job, G_LEAK) || has_term(job, R_IN);
    int missing = has_term(job, TAU_DECAY) ? NO_PARAMETER : TAU_DECAY;
    if (has_term(job, TAU_M) + has_term(job, C_M) + leaks < 2)
        missing = has_term(job, TAU_M) ? C_M : TAU_M;
    if (missing != NO_PARAMETER)
        return JOB_FAIL(job, "usage", dexpeak_about(job, missing), "%s is missing%s",
                        name_of(job, missing),
                        missing == TAU_DECAY ? "" : "; any two of tau_m, c_m and r_in will do");

    for (int term = 0; term < TERM_COUNT; term++) {
        job->state[term].is_held = term < G_LEAK || has_term(job, term);
        job->state[term].is_shown = term >= G_LEAK && has_term(job, term);
    }
    dexpeak_add_stage(job, &stage);
    if (has_term(job, TAU_RISE))
        return DEXPEAK_OK;
    dexpeak_status status = dexpeak_check_columns(job, BIT(TAU_RISE));
    return status ? status : dexpeak_set_given(job, TAU_RISE, DEFAULT, (dexpeak_interval){0, 0});
}

static dexpeak_status settle(dexpeak_job *job)
{
    return dexpeak_run_steps(
        job, (job_step *const[]){dexpeak_read_tables, dexpeak_read_values, choose_size, check_given,
                                 dexpeak_refuse_ranges, dexpeak_choose_sets, NULL});
}

const struct task dexpeak_weight_task = {"weight", declare, settle, complete, .takes_sets = true};
