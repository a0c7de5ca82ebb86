/* Takes E and I from model files and tables of synapses. */
#include "job/waveforms.h"

#include "base/length.h"
#include "read/synapses/list.h"

/* Whether a value is given for that name, as it is or with this side's prefix. */
static bool is_typed(const dexpeak_job *job, int side, const char *name)
{
    for (const struct request *request = job->requests; request; request = request->next) {
        bool has_prefix = strncmp(request->name, side ? "inh." : "exc.", 4) == 0;
        if (request->kind != OPTION && strcmp(request->name + (has_prefix ? 4 : 0), name) == 0)
            return true;
    }
    return false;
}

bool dexpeak_needs_lems(const dexpeak_job *job, int side, dexpeak_source *source)
{
    static const char *const names[] = {
        "gbase",  "erev",   "tauRise",         "tauDecay",           "tau",         "weight",
        "tauRec", "tauFac", "initReleaseProb", "blockConcentration", "scalingConc", "scalingVolt"};
    if (source->format != DEXPEAK_FORMAT_XML)
        return false;
    struct neuroml_outline outline = dexpeak_outline_neuroml(source);
    if (!outline.is_valid || !outline.has_any)
        return outline.is_valid;

    for (size_t k = 0; k < LENGTH(names); k++)
        if (is_typed(job, side, names[k]))
            return true;
    if (strcmp(job->task->name, "kernel") == 0)
        return (outline.has_block || outline.has_own_mechanism) && is_typed(job, side, "v");
    return outline.has_own_mechanism || (outline.has_block && job->task->has_membrane);
}

/* A model file's values give way to those that were typed. */
static dexpeak_status take_value(dexpeak_job *job, int term, double value)
{
    if (isnan(value) || given_of(job, term)->from == TYPED)
        return DEXPEAK_OK;
    return dexpeak_set_given(job, term, MODEL_FILE, (dexpeak_interval){value, value});
}

/* Only a row that constrains a value from a model file goes; one that stands in for a value stays.
 */
static void drop_ratio_row(dexpeak_job *job, int ratio)
{
    int top = (int)dexpeak_parameters[ratio].numerator;
    int bottom = (int)dexpeak_parameters[ratio].denominator;
    bool replaced =
        given_of(job, top)->from == MODEL_FILE || given_of(job, bottom)->from == MODEL_FILE;
    if (given_of(job, ratio)->from == TABLE_ROW && replaced && has_term(job, top) &&
        has_term(job, bottom)) {
        NOTE(job, "replaced", dexpeak_place_of(job, ratio), "%s gives way to the model file",
             name_of(job, ratio));
        dexpeak_clear_given(given_of(job, ratio));
    }
}

static dexpeak_status read_one(struct listed_synapse *out, dexpeak_job *job, dexpeak_source *source,
                               bool takes_slow)
{
    const char *file = dexpeak_source_name(source);
    dexpeak_synapse_list *list;
    dexpeak_error error;
    dexpeak_status status = dexpeak_read_synapses(&list, source, takes_slow, &error);
    if (status)
        return dexpeak_after_reading(job, status, file, &error);

    size_t count = 1;
    while (dexpeak_listed_synapse(list, count))
        count++;
    *out = *dexpeak_listed_synapse(list, 0);
    if (count > 1)
        status =
            JOB_FAIL(job, "bad-file", NOWHERE, "%s holds %zu synapses; choose one, as in %s#%s",
                     file, count, file, out->id);
    dexpeak_synapse_list_free(list);
    return status;
}

dexpeak_status dexpeak_read_synapse(dexpeak_job *job, int side, bool takes_slow)
{
    dexpeak_source *source;
    if (job->imported[side])
        return DEXPEAK_OK;
    dexpeak_status status = dexpeak_open_input(&source, job, side ? OPTION_INH : OPTION_EXC);
    if (status || !source)
        return status;

    job->imported_from[side] = dexpeak_source_name(source);
    job->imported[side] = dexpeak_job_allocate(job, 1, sizeof *job->imported[side]);
    return job->imported[side] ? read_one(job->imported[side], job, source, takes_slow)
                               : DEXPEAK_NO_MEMORY;
}

/* A single pulse has no use for it. */
static dexpeak_status take_plasticity(dexpeak_job *job, bool inhibitory,
                                      const struct listed_synapse *synapse, const char *file)
{
    const struct given *pulses = given_of(job, DEXPEAK_PULSES);
    if (!has_term(job, DEXPEAK_PULSES) ||
        (pulses->from != ABSENT && !pulses->list && !pulses->array && pulses->range.hi == 1))
        return DEXPEAK_OK;
    if (synapse->unequal_pulses)
        return JOB_FAIL(job, "bad-file", ((struct place){.file = file, .line = synapse->line}),
                        "a train of this synapse cannot be followed, since %s; pulses=1 takes the "
                        "first pulse alone",
                        synapse->unequal_pulses);
    if (synapse->U == 0)
        return DEXPEAK_OK;

    int U = inhibitory ? DEXPEAK_U_I : DEXPEAK_U_E;
    const int terms[] = {U, U + 1, U + 2, inhibitory ? DEXPEAK_F_I : DEXPEAK_F_E};
    const double values[] = {synapse->U, synapse->tau_rec, synapse->tau_fac,
                             synapse->f > 0 ? synapse->f : NAN};
    dexpeak_status status = DEXPEAK_OK;
    for (size_t k = 0; k < LENGTH(terms) && !status; k++)
        status = take_value(job, terms[k], values[k]);
    return status;
}

/* The latency is NaN unless the file is a fit to a stimulus. */
static dexpeak_status take_synapse(double *latency, dexpeak_job *job, bool inhibitory)
{
    dexpeak_status status = dexpeak_read_synapse(job, inhibitory, false);
    if (status || !job->imported[inhibitory])
        return status;
    struct listed_synapse synapse = *job->imported[inhibitory];
    status = take_plasticity(job, inhibitory, &synapse, job->imported_from[inhibitory]);
    if (status)
        return status;

    /* A typed P is the user's way to set g_i. */
    int g = inhibitory ? DEXPEAK_G_I : DEXPEAK_G_E;
    bool scaled = inhibitory && given_of(job, DEXPEAK_P)->from == TYPED;
    const double values[] = {scaled ? NAN : synapse.g, synapse.tau_rise, synapse.tau_decay};
    for (int k = 0; k < (job->waveforms[inhibitory] ? 1 : 3) && !status; k++)
        status = take_value(job, g + k, values[k]);
    job->reversal[inhibitory] = synapse.e_rev;
    *latency = synapse.has_latency ? synapse.latency : NAN;

    /* The table's ratios described the synapse that this one replaces. */
    const int ratios[] = {inhibitory ? DEXPEAK_RHO_I : DEXPEAK_RHO_E, DEXPEAK_BETA, DEXPEAK_P};
    for (size_t k = 0; k < LENGTH(ratios) && !job->points; k++)
        drop_ratio_row(job, ratios[k]);
    if (isnan(synapse.tau_decay) && !has_term(job, g + 2))
        NOTE(job, "missing", dexpeak_about(job, g + 2),
             "%s holds no time constants; give them as %s=VALUE and %s=VALUE",
             job->imported_from[inhibitory], name_of(job, g + 1), name_of(job, g + 2));
    if (!has_term(job, g) && !has_term(job, DEXPEAK_P))
        NOTE(job, "missing", dexpeak_about(job, g), "%s holds no weight; give it as %s=VALUE",
             job->imported_from[inhibitory], name_of(job, g));
    return status;
}

static bool onset_is_chosen(const dexpeak_job *job, int term)
{
    return given_of(job, term)->from == TYPED || job->state[term].is_column;
}

/* Latencies count from the stimulus, so they are onsets only as a pair. */
static dexpeak_status take_latencies(dexpeak_job *job, const double latency[2])
{
    bool is_chosen = onset_is_chosen(job, DEXPEAK_DELTA_E) ||
                     onset_is_chosen(job, DEXPEAK_DELTA_I) ||
                     onset_is_chosen(job, DEXPEAK_DELTA_MIN);
    if (is_chosen || (isnan(latency[0]) && isnan(latency[1])))
        return DEXPEAK_OK;

    if (isnan(latency[0]) || isnan(latency[1])) {
        int side = isnan(latency[0]);
        NOTE(job, "unused", dexpeak_about(job, side ? DEXPEAK_DELTA_I : DEXPEAK_DELTA_E),
             "the latency of %s, %.6g ms, is not used, since %s has none; give delta_e= and "
             "delta_i=",
             side ? "I" : "E", latency[side], side ? "E" : "I");
        return DEXPEAK_OK;
    }

    NOTE(job, "latency", dexpeak_about(job, DEXPEAK_DELTA_I),
         "the onsets are the fits' latencies, delta_e = %.6g and delta_i = %.6g ms; an onset that "
         "is given replaces both",
         latency[0], latency[1]);
    for (int p = DEXPEAK_DELTA_MIN; p <= DEXPEAK_DELAY_K; p++)
        if (given_of(job, p)->from == TABLE_ROW)
            dexpeak_clear_given(given_of(job, p));
    dexpeak_status status = take_value(job, DEXPEAK_DELTA_E, latency[0]);
    return status ? status : take_value(job, DEXPEAK_DELTA_I, latency[1]);
}

dexpeak_status dexpeak_import_synapses(dexpeak_job *job)
{
    double latency[2] = {NAN, NAN};
    dexpeak_status status = take_synapse(&latency[0], job, false);
    status = status ? status : take_synapse(&latency[1], job, true);
    return status ? status : take_latencies(job, latency);
}
