/* The task formula, where it is of a waveform. */
#include "base/length.h"
#include "job/waveforms.h"

#include <dexpeak/formula.h>

static const dexpeak_term own_terms[] = {
    {"t", "ms", "the time"},
    {"s", "", "the variable of the Laplace transform, per ms, or the lag, in ms"},
    {"omega", "", "the angular frequency, in radians per ms"},
    {"rate", "1/ms", "the rate of Poisson events"},
    {"dt", "ms", "the propagator's step"},
    {"tau_m", "ms", "the membrane's time constant"},
    {"c_m", "pF", "the membrane's capacitance"}};

static bool is_of_one_waveform(const dexpeak_job *job)
{
    const char *name = job->options.text[OPTION_FORMULA];
    for (size_t k = 0; name && dexpeak_waveform_formula_name(k); k++)
        if (strcmp(name, dexpeak_waveform_formula_name(k)) == 0)
            return true;
    return job->waveforms[0] && job->free_begin == 0;
}

/* A table with ranges stands for its nominal point, as in the pair's formulas. */
static dexpeak_status take_nominal_point(dexpeak_job *job)
{
    bool has_range = false;
    for (int p = 0; p < job->free_begin; p++)
        has_range |= p != DEXPEAK_T && is_range(given_of(job, p));
    if (!has_range || job->waveforms[0] || job->waveforms[1])
        return DEXPEAK_OK;
    if (!(job->ranges = dexpeak_ranges_new()))
        return JOB_NO_MEMORY(job);

    dexpeak_error error;
    dexpeak_status status = DEXPEAK_OK;
    for (int p = 0; p <= DEXPEAK_DELAY_K && !status; p++) {
        struct given *given = given_of(job, p);
        if (given->from == ABSENT || (p == DEXPEAK_T && !is_range(given)))
            continue;
        status = dexpeak_ranges_set(job->ranges, p, given->range.lo, given->range.hi, &error);
        dexpeak_clear_given(given);
    }
    if (status || dexpeak_space_new(&job->space, job->ranges, &error))
        return JOB_FAIL(job, "bad-value", NOWHERE, "%s", error.message);

    double x[DEXPEAK_PARAMETER_COUNT];
    dexpeak_space_nominal(x, DEXPEAK_PARAMETER_COUNT, job->space);
    for (int p = 0; p < (int)PAIR_PARAMETERS && !status; p++)
        status = dexpeak_set_given(job, p, TABLE_ROW, (dexpeak_interval){x[p], x[p]});
    return status;
}

static dexpeak_status import_synapses(dexpeak_job *job)
{
    return job->free_begin ? dexpeak_import_synapses(job) : DEXPEAK_OK;
}

static dexpeak_status settle(dexpeak_job *job)
{
    return dexpeak_run_steps(
        job, (job_step *const[]){dexpeak_read_tables, dexpeak_read_values, dexpeak_take_only_set,
                                 import_synapses, take_nominal_point, dexpeak_refuse_ranges, NULL});
}

static const struct task waveform_task = {.name = "formula", .settle = settle, .is_partial = true};

/* It replaces the pair's term of its name, whose rate is in Hz. A name that a waveform has taken
 * gets an underscore, as it does in the formula. */
static dexpeak_status declare_own(dexpeak_job *job, dexpeak_term term)
{
    int taken = dexpeak_term_named(job, term.name);
    if (taken != NO_PARAMETER && taken < job->free_begin) {
        job->terms[taken] = term;
        return DEXPEAK_OK;
    }
    if (taken != NO_PARAMETER)
        term.name = dexpeak_job_keep(job, "%s_", term.name);
    return term.name ? dexpeak_add_term(job, term) : DEXPEAK_NO_MEMORY;
}

static dexpeak_status read_sides(dexpeak_job *job)
{
    dexpeak_status status = dexpeak_read_waveforms(job, 0, OPTION_SHAPE, OPTION_PARAMS);
    for (size_t k = 0; k < 4 && !status && job->waveforms[0]; k++)
        status = dexpeak_forbid(
            job, (enum option[]){OPTION_EXC, OPTION_INH, OPTION_EXC_SHAPE, OPTION_INH_SHAPE}[k],
            "gives one of a pair, but these are the formulas of a single waveform");
    if (status || job->waveforms[0])
        return status;

    status = dexpeak_read_waveforms(job, 0, OPTION_EXC_SHAPE, OPTION_EXC);
    status = status ? status : dexpeak_read_waveforms(job, 1, OPTION_INH_SHAPE, OPTION_INH);
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT && !status; p++) {
        const struct parameter *about = &dexpeak_parameters[p];
        status = dexpeak_add_term(job, (dexpeak_term){about->name, about->unit, about->meaning});
    }
    job->free_begin = job->term_count;
    return status;
}

dexpeak_status dexpeak_declare_formula(dexpeak_job *job)
{
    dexpeak_status status = read_sides(job);
    if (status || !(job->waveforms[0] || job->waveforms[1] || is_of_one_waveform(job)))
        return status;

    job->task = &waveform_task;
    for (int side = 0; side < 2 && !status; side++)
        status = dexpeak_require_one_waveform(job, side, "");
    status = status ? status : dexpeak_declare_waveforms(job);
    for (size_t k = 0; k < LENGTH(own_terms) && !status; k++)
        status = declare_own(job, own_terms[k]);
    for (int k = 0; k < 2 && !status && !job->waveforms[0] && !job->waveforms[1]; k++)
        status = dexpeak_add_term(job, (dexpeak_term){k ? "tau_decay" : "tau_rise", "ms",
                                                      "of a synapse with a peak of 1"});
    return status;
}

static const dexpeak_waveform *waveform_of(const dexpeak_job *job, int side)
{
    return job->waveforms[side] ? job->waveforms[side]->items->waveform : NULL;
}

/* For one waveform of two, its parameters go by their own names, and the other's are left out. */
static const char *name_for_one(const dexpeak_job *job, int term, int side)
{
    for (int k = 0; k < 2; k++)
        for (int p = 0; job->waveforms[k] && p < waveform_of(job, k)->parameter_count; p++)
            if (job->waveforms[k]->items->terms[p] == term)
                return k == side ? waveform_of(job, k)->parameters[p].name : NULL;
    bool is_of_other = job->free_begin && (term == DEXPEAK_TAU_IR || term == DEXPEAK_TAU_ID);
    return is_of_other && !side ? NULL : name_of(job, term);
}

dexpeak_status dexpeak_job_formula(char **out, char **notes, dexpeak_job *job,
                                   dexpeak_language language, dexpeak_error *error)
{
    *out = NULL;
    if (notes)
        *notes = NULL;
    if (job->task != &waveform_task || job->progress != SETTLED || job->status)
        return FAIL(error, DEXPEAK_INVALID, "this is not a settled job for a waveform's formula");
    dexpeak_assignment *given = calloc((size_t)job->term_count, sizeof *given);
    if (!given)
        return FAIL_NO_MEMORY(error);

    size_t count = 0;
    bool is_one = is_of_one_waveform(job);
    int side = !job->waveforms[0] && job->waveforms[1];
    for (int term = 0; term < job->term_count; term++) {
        const char *name = is_one ? name_for_one(job, term, side) : name_of(job, term);
        enum source_of_value from = given_of(job, term)->from;
        if (name && from > DEFAULT && (from != MODEL_FILE || term < (int)PAIR_PARAMETERS))
            given[count++] = (dexpeak_assignment){name, given_of(job, term)->range.lo};
    }

    const char *name = job->options.text[OPTION_FORMULA];
    dexpeak_status status =
        is_one ? dexpeak_waveform_formula(out, notes, name, language, waveform_of(job, side), given,
                                          count, error)
               : dexpeak_net_formula(out, notes, name, language, waveform_of(job, 0),
                                     waveform_of(job, 1), given, count, error);
    free(given);
    return status;
}
