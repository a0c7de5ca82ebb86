/* Takes what a model file says of a waveform besides its course: its size, its reversal potential
 * and its plasticity. Each becomes the value of the model's parameter, unless that is given. */
#include "job/shapes.h"
#include "job/solve.h"

/* In nS, and without its block. */
static double size_of(const dexpeak_waveform *waveform, const double *values)
{
    struct form form;
    struct form_peak peak;
    if (dexpeak_waveform_unit_form(&form, &peak, waveform, values, NULL) || form.vanishes)
        return NAN;
    double open = dexpeak_shaped_has_block(waveform)
                      ? dexpeak_waveform_trait(waveform, TRAIT_BLOCK, values)
                      : 1;
    return fabs(peak.height * dexpeak_waveform_trait(waveform, TRAIT_TO_NS, values) / open);
}

static double value_of(const dexpeak_waveform *waveform, enum waveform_trait trait,
                       const double *values)
{
    return trait == TRAIT_TO_NS ? size_of(waveform, values)
                                : dexpeak_waveform_trait(waveform, trait, values);
}

static bool varies(const dexpeak_job *job, int term)
{
    const struct given *given = given_of(job, term);
    return job->state[term].is_column || given->array || given->list || is_range(given) ||
           is_unknown(job, term);
}

/* Whether the trait holds a parameter's symbol. The size may follow any. */
static bool follows(const dexpeak_waveform *waveform, enum waveform_trait trait, int parameter)
{
    struct listing nodes;
    bool is_listed =
        dexpeak_listing_init(&nodes, &waveform->tree, &waveform->traits[trait], 1, false);
    bool holds = !is_listed || dexpeak_listing_place(&nodes, waveform->symbols[parameter]) >= 0;
    dexpeak_listing_clear(&nodes);
    return holds || trait == TRAIT_TO_NS;
}

/* The trait must be the same in every set. */
static dexpeak_status take_trait(dexpeak_job *job, int side, enum waveform_trait trait, int term)
{
    const struct job_waveform *one = job->waveforms[side]->items;
    const dexpeak_waveform *waveform = one->waveform;
    bool is_chosen = given_of(job, term)->from == TYPED || job->state[term].is_column;
    if (waveform->traits[trait] == NO_EXPR || is_chosen)
        return DEXPEAK_OK;

    double values[MAX_WAVEFORM_PARAMETERS];
    for (int k = 0; k < waveform->parameter_count; k++) {
        const struct given *given = given_of(job, one->terms[k]);
        values[k] = given->from && !given->array ? given->range.lo : waveform->parameters[k].value;
        if (varies(job, one->terms[k]) && follows(waveform, trait, k))
            return JOB_FAIL(job, "missing", dexpeak_about(job, term),
                            "the %s of %s would follow %s, which varies; give %s itself",
                            name_of(job, term), job->waveforms[side]->file,
                            name_of(job, one->terms[k]), name_of(job, term));
    }

    double value = value_of(waveform, trait, values);
    if (isnan(value))
        return JOB_FAIL(job, "missing", dexpeak_about(job, term),
                        "%s gives no %s at these values; give it as %s=VALUE",
                        job->waveforms[side]->file, name_of(job, term), name_of(job, term));
    return dexpeak_set_given(job, term, MODEL_FILE, (dexpeak_interval){value, value});
}

static dexpeak_status take_plasticity(dexpeak_job *job, int side)
{
    int U = side ? DEXPEAK_U_I : DEXPEAK_U_E;
    const expr *traits = job->waveforms[side]->items->waveform->traits;
    dexpeak_status status = take_trait(job, side, TRAIT_U, U);
    status = status ? status : take_trait(job, side, TRAIT_TAU_REC, U + 1);
    status = status ? status : take_trait(job, side, TRAIT_TAU_FAC, U + 2);
    if (!status && traits[TRAIT_F] != traits[TRAIT_U])
        status = take_trait(job, side, TRAIT_F, DEXPEAK_F_E + side);
    return status;
}

dexpeak_status dexpeak_take_traits(dexpeak_job *job, int side)
{
    const dexpeak_waveform *waveform = job->waveforms[side]->items->waveform;
    if (job->task->has_membrane && waveform->has_mixed_drive)
        return JOB_FAIL(job, "bad-file", NOWHERE,
                        "the current of %s is not %s times one driving force and one block, so "
                        "its potential cannot be followed; choose one of its parts",
                        job->waveforms[side]->file, waveform->id);

    /* A size that is known in any other way stays. */
    int g = side ? DEXPEAK_G_I : DEXPEAK_G_E;
    bool has_size = has_term(job, g) || (side && has_term(job, DEXPEAK_P));
    dexpeak_status status = has_size ? DEXPEAK_OK : take_trait(job, side, TRAIT_TO_NS, g);
    if (!status && job->task->has_membrane)
        status = take_trait(job, side, TRAIT_E_REV, DEXPEAK_E_EXC + side);
    return !status && has_term(job, DEXPEAK_PULSES) ? take_plasticity(job, side) : status;
}
