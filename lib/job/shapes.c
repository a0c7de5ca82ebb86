/* Settles the waveforms that take the place of a pair's double exponentials. */
#include "job/shapes.h"

#include "job/solve.h"
#include "read/synapses/list.h"

static const enum option shape_options[] = {OPTION_EXC_SHAPE, OPTION_INH_SHAPE};
static const enum option file_options[] = {OPTION_EXC, OPTION_INH};

static const char *side_name(int side)
{
    return side ? "I" : "E";
}

static uint64_t replaced_by(int side)
{
    int g = side ? DEXPEAK_G_I : DEXPEAK_G_E;
    return BIT(g + 1) | BIT(g + 2) | BIT(DEXPEAK_RHO_E + side) | BIT(DEXPEAK_BETA);
}

bool dexpeak_is_replaced(const dexpeak_job *job, int term)
{
    uint64_t replaced = 0;
    for (int side = 0; side < 2 && has_shapes(job); side++)
        replaced |= job->waveforms[side] ? replaced_by(side) : 0;
    return term < DEXPEAK_PARAMETER_COUNT && replaced & BIT(term);
}

/* A double exponential with a peak of 1, whose time constants are these doubles. */
static const char *unit_term(dexpeak_job *job, double rise, double decay)
{
    dexpeak_synapse x = {1, fmin(rise, decay), fmax(rise, decay), 0};
    if (x.tau_rise == 0)
        return dexpeak_job_keep(job, "exp(-t/%s)", dexpeak_spell(x.tau_decay).text);
    if (x.tau_decay - x.tau_rise <= 1e-9 * x.tau_decay)
        return dexpeak_job_keep(job, "t/%s*exp(1 - t/%s)", dexpeak_spell(rise).text,
                                dexpeak_spell(rise).text);
    return dexpeak_job_keep(job, "%s*(exp(-t/%s) - exp(-t/%s))",
                            dexpeak_spell(dexpeak_peak_factor(x.tau_rise, x.tau_decay)).text,
                            dexpeak_spell(x.tau_decay).text, dexpeak_spell(x.tau_rise).text);
}

/* The slow share stays a parameter, with the fit's value as its default. */
static dexpeak_status take_two_decays(dexpeak_job *job, int side)
{
    const struct listed_synapse *fit = job->imported[side];
    const char *fast = unit_term(job, fit->tau_rise, fit->tau_decay);
    const char *slow = unit_term(job, fit->tau_rise, fit->tau_slow);
    const char *shape =
        fast && slow ? dexpeak_job_keep(job, "(1 - slow_share)*%s + slow_share*%s", fast, slow)
                     : NULL;
    if (!shape)
        return DEXPEAK_NO_MEMORY;

    job->options.text[shape_options[side]] = shape;
    dexpeak_status status =
        dexpeak_read_waveforms(job, side, shape_options[side], file_options[side]);
    job->options.text[shape_options[side]] = NULL;
    if (status)
        return status;
    ((dexpeak_waveform *)job->waveforms[side]->items->waveform)->parameters->value =
        fit->slow_share;
    NOTE(job, "two-decays", NOWHERE, "%s has a slow decay too, so %s is %s, with slow_share = %s",
         job->imported_from[side], side_name(side), shape, dexpeak_spell(fit->slow_share).text);
    return DEXPEAK_OK;
}

static dexpeak_status read_side(dexpeak_job *job, int side)
{
    enum option shape = shape_options[side], file = file_options[side];
    if (has_option(job, shape) && has_option(job, file))
        return JOB_FAIL(job, "usage", NOWHERE, "%s and %s both give %s; leave one of the two out",
                        NAMED(job, shape), NAMED(job, file), side_name(side));

    dexpeak_status status = dexpeak_read_waveforms(job, side, shape, file);
    status = status ? status : dexpeak_require_one_waveform(job, side, "");
    if (status)
        return status;
    bool takes_shapes = job->task->covers_trains && !has_option(job, OPTION_DIGITS);
    if (job->waveforms[side] && !takes_shapes)
        return JOB_FAIL(job, "usage", NOWHERE,
                        "%s does not cover a general waveform, only double exponentials; %s proves "
                        "single sets of any waveform",
                        job->task->covers_trains ? NAMED(job, OPTION_DIGITS) : job->task->name,
                        NAMED(job, OPTION_CERTIFY));
    if (job->waveforms[side] || !takes_shapes)
        return DEXPEAK_OK;

    status = dexpeak_read_synapse(job, side, true);
    bool has_slow = !status && job->imported[side] && job->imported[side]->tau_slow > 0;
    return has_slow ? take_two_decays(job, side) : status;
}

dexpeak_status dexpeak_declare_shapes(dexpeak_job *job)
{
    dexpeak_status status = read_side(job, 0);
    status = status ? status : read_side(job, 1);
    return status ? status : dexpeak_declare_waveforms(job);
}

/* A table's row or column described the synapse that the waveform replaces. */
static dexpeak_status set_aside(dexpeak_job *job, int side, int p)
{
    const struct given *given = given_of(job, p);
    const char *name = name_of(job, p);
    bool is_own = dexpeak_waveform_find(job->waveforms[side]->items->waveform, name) >= 0;
    if (given->from == TYPED || is_unknown(job, p))
        return JOB_FAIL(job, "conflict", dexpeak_about(job, p),
                        "%s belongs to a double exponential, but %s is another waveform%s%s%s%s",
                        name, side_name(side), is_own ? "; its own parameter is " : "",
                        is_own ? job->waveforms[side]->prefix : "", is_own ? "." : "",
                        is_own ? name : "");

    if (has_term(job, p))
        NOTE(job, "replaced", dexpeak_about(job, p), "%s of %s gives way to the waveform of %s",
             name, given->file ? given->file : job->layout.input, side_name(side));
    dexpeak_clear_given(given_of(job, p));
    dexpeak_pass_through(job, p);
    return p < PAIR_PARAMETERS ? dexpeak_set_given(job, p, DEFAULT, (dexpeak_interval){1, 1})
                               : DEXPEAK_OK;
}

dexpeak_status dexpeak_settle_shapes(dexpeak_job *job)
{
    if (!has_shapes(job))
        return DEXPEAK_OK;
    if (has_option(job, OPTION_EVENTS))
        return JOB_FAIL(job, "conflict", NOWHERE,
                        "a waveform is given, but %s lists every synapse; leave one of the two out",
                        NAMED(job, OPTION_EVENTS));

    uint64_t absent = 0;
    for (int term = job->free_begin; term < job->term_count && term < DEXPEAK_MAX_TERMS; term++)
        absent |=
            has_term(job, term) || (job->task->has_membrane && term == WANTED_PSP) ? 0 : BIT(term);
    dexpeak_status status = dexpeak_check_columns(job, absent);
    status = status ? status : dexpeak_require_waveform_values(job);

    for (int side = 0; side < 2; side++)
        for (int p = 0; p < DEXPEAK_PARAMETER_COUNT && job->waveforms[side] && !status; p++)
            status = replaced_by(side) & BIT(p) ? set_aside(job, side, p) : DEXPEAK_OK;
    for (int side = 0; side < 2 && !status; side++)
        status = job->waveforms[side] ? dexpeak_take_traits(job, side) : DEXPEAK_OK;
    for (int side = 0; side < 2; side++)
        job->has_block |=
            job->waveforms[side] && dexpeak_shaped_has_block(job->waveforms[side]->items->waveform);
    return status;
}

dexpeak_status dexpeak_check_shaped_stages(dexpeak_job *job)
{
    if (!has_shapes(job))
        return DEXPEAK_OK;
    for (size_t k = 0; k < job->stage_count; k++)
        if (job->stages[k]->compute && !job->stages[k]->of_shapes)
            return JOB_FAIL(job, "usage", NOWHERE,
                            "%s does not cover a general waveform, only double exponentials",
                            GIVEN_AS(job, OPTION_WITH, job->stages[k]->group));
    if (job->layout.per_pulse && job->task->has_membrane)
        return dexpeak_forbid(job, OPTION_CERTIFY,
                              "does not cover the potential of a general waveform pulse by pulse; "
                              "give a pulse's span as t=LO..HI");
    return DEXPEAK_OK;
}
