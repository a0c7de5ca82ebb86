/* Reads the waveforms that a job is given, and makes their parameters its terms. */
#include "job/waveforms.h"

#include "read/waveform/list.h"
#include "waveform/recipe.h"

static dexpeak_status read_shape(dexpeak_waveform_list **list, dexpeak_job *job, enum option shape)
{
    dexpeak_waveform *waveform;
    dexpeak_error error = {0};
    dexpeak_status status =
        dexpeak_waveform_from_shape(&waveform, job->options.text[shape], &error);
    status = status ? status : dexpeak_waveform_list_add(list, waveform, &error);
    if (status && error.column)
        return JOB_FAIL_AS(job, status, "bad-value", NOWHERE, "%s, at character %zu: %s",
                           NAMED(job, shape), error.column, error.message);
    if (status)
        return JOB_FAIL_AS(job, status, "bad-value", NOWHERE, "%s: %s", NAMED(job, shape),
                           error.message);
    return DEXPEAK_OK;
}

/* *out is NULL if no file under the option holds waveforms. */
static dexpeak_status find_model(struct request **out, dexpeak_job *job, enum option option)
{
    *out = NULL;
    for (struct request *request = job->requests; request; request = request->next) {
        if (request->kind != OPTION || strcmp(request->name, dexpeak_option_name(option)) != 0)
            continue;
        dexpeak_status status = dexpeak_open_request(job, request);
        if (status)
            return status;
        /* Only kernel lists double exponentials under this option. */
        bool is_whole_model = option == OPTION_PARAMS && strcmp(job->task->name, "kernel") != 0 &&
                              request->source->format == DEXPEAK_FORMAT_XML;
        if (!is_whole_model && !dexpeak_holds_waveforms(request->source) &&
            !dexpeak_needs_lems(job, option == OPTION_INH, request->source))
            continue;
        if (*out)
            return JOB_FAIL(job, "conflict", NOWHERE, "%s and %s are both models; give one",
                            (*out)->text, request->text);
        *out = request;
    }
    return DEXPEAK_OK;
}

/* It takes the list. A note that two waveforms share is given once. */
static dexpeak_status keep_list(dexpeak_job *job, int side, dexpeak_waveform_list *list,
                                const char *file)
{
    size_t count = 0;
    while (dexpeak_waveform_list_at(list, count))
        count++;
    struct job_waveforms *kept =
        dexpeak_job_allocate(job, 1, sizeof *kept + count * sizeof *kept->items);
    if (!kept) {
        dexpeak_waveform_list_free(list);
        return DEXPEAK_NO_MEMORY;
    }

    *kept = (struct job_waveforms){list, side ? "inh" : "exc", file, count};
    job->waveforms[side] = kept;
    struct text said = {0};
    for (size_t k = 0; k < count; k++) {
        const dexpeak_waveform *waveform = dexpeak_waveform_list_at(list, k);
        const char *note;
        kept->items[k].waveform = waveform;
        for (size_t j = 0; (note = dexpeak_waveform_note(waveform, j)); j++) {
            if (!said.bytes || !strstr(said.bytes, note))
                NOTE(job, "reader", ((struct place){.file = file}), "%s", note);
            dexpeak_text_add(&said, "%s\n", note);
        }
    }
    free(said.bytes);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_read_waveforms(dexpeak_job *job, int side, enum option shape,
                                      enum option file)
{
    struct request *model;
    dexpeak_status status = find_model(&model, job, file);
    if (status || (!model && !has_option(job, shape)))
        return status;
    if (model && has_option(job, shape))
        return JOB_FAIL(job, "conflict", NOWHERE, "%s and %s both give a waveform; give one",
                        NAMED(job, shape), model->text);

    dexpeak_waveform_list *list = NULL;
    const char *name = model ? dexpeak_source_name(model->source) : NULL;
    if (model) {
        dexpeak_error error;
        model->is_spent = true;
        status = dexpeak_after_reading(
            job, dexpeak_waveform_list_read(&list, model->source, &error), name, &error);
    } else {
        status = read_shape(&list, job, shape);
    }

    if (!status)
        return keep_list(job, side, list, name);
    dexpeak_waveform_list_free(list);
    return status;
}

dexpeak_status dexpeak_require_one_waveform(dexpeak_job *job, int side, const char *why)
{
    const struct job_waveforms *all = job->waveforms[side];
    if (!all || all->count == 1)
        return DEXPEAK_OK;

    char ids[300] = "";
    for (size_t k = 0; k < all->count; k++)
        snprintf(ids + strlen(ids), sizeof ids - strlen(ids), "%s%s", k ? ", " : "",
                 all->items[k].waveform->id);
    return JOB_FAIL(job, "bad-file", NOWHERE,
                    "%s holds %zu waveforms%s; choose one of %s, as in %s#%s", all->file,
                    all->count, why, ids, all->file, all->items->waveform->id);
}

/* The term of the parameter of that name among the first `count` waveforms, or NO_PARAMETER. */
static int term_among(const struct job_waveforms *all, size_t count, const char *name)
{
    for (size_t k = 0; k < count; k++) {
        int place = dexpeak_waveform_find(all->items[k].waveform, name);
        if (place >= 0)
            return all->items[k].terms[place];
    }
    return NO_PARAMETER;
}

/* Two model files are in one cell, at one temperature. */
static bool is_shared(const dexpeak_job *job, const char *name)
{
    return (strcmp(name, "v") == 0 || strcmp(name, "celsius") == 0) && job->waveforms[0] &&
           job->waveforms[0]->file && job->waveforms[1] && job->waveforms[1]->file;
}

static dexpeak_status declare_parameter(dexpeak_job *job, int side,
                                        const dexpeak_waveform_parameter *parameter)
{
    const struct job_waveforms *other = job->waveforms[!side];
    const char *name = parameter->name;
    bool is_taken = dexpeak_term_named(job, name) != NO_PARAMETER;
    for (size_t k = 0; other && k < other->count && !is_shared(job, name); k++)
        is_taken |= dexpeak_waveform_find(other->items[k].waveform, name) >= 0;
    if (is_taken)
        name = dexpeak_job_keep(job, "%s.%s", job->waveforms[side]->prefix, name);

    dexpeak_term term = {name, parameter->unit, "a parameter of the waveform"};
    dexpeak_status status = name ? dexpeak_add_term(job, term) : DEXPEAK_NO_MEMORY;
    if (!status)
        job->state[job->term_count - 1].logarithmic = parameter->is_scale;
    return status;
}

dexpeak_status dexpeak_declare_waveforms(dexpeak_job *job)
{
    dexpeak_status status = DEXPEAK_OK;
    for (int side = 0; side < 2; side++) {
        struct job_waveforms *all = job->waveforms[side];
        for (size_t k = 0; all && k < all->count; k++) {
            struct job_waveform *one = &all->items[k];
            for (int p = 0; p < one->waveform->parameter_count && !status; p++) {
                const char *name = one->waveform->parameters[p].name;
                int earlier = term_among(all, k, name);
                if (earlier == NO_PARAMETER && side == 1 && is_shared(job, name))
                    earlier = term_among(job->waveforms[0], job->waveforms[0]->count, name);
                one->terms[p] = earlier == NO_PARAMETER ? job->term_count : earlier;
                if (earlier == NO_PARAMETER)
                    status = declare_parameter(job, side, &one->waveform->parameters[p]);
            }
        }
    }
    return status;
}

int dexpeak_prefixed_term(const dexpeak_job *job, const char *name)
{
    for (int side = 0; side < 2; side++) {
        const struct job_waveforms *all = job->waveforms[side];
        size_t length = all ? strlen(all->prefix) : 0;
        if (all && strncmp(name, all->prefix, length) == 0 && name[length] == '.')
            return term_among(all, all->count, name + length + 1);
    }
    return NO_PARAMETER;
}

static dexpeak_status require_values(dexpeak_job *job, const struct job_waveform *one,
                                     const char *file)
{
    const dexpeak_waveform *waveform = one->waveform;
    char missing[400] = "";
    int first = NO_PARAMETER;
    for (int k = 0; k < waveform->parameter_count; k++) {
        if (has_term(job, one->terms[k]) || !isnan(waveform->parameters[k].value) ||
            waveform->recipe->parameter_places[k] < 0)
            continue;
        snprintf(missing + strlen(missing), sizeof missing - strlen(missing), "%s%s",
                 *missing ? ", " : "", name_of(job, one->terms[k]));
        first = first == NO_PARAMETER ? one->terms[k] : first;
    }
    if (first == NO_PARAMETER)
        return DEXPEAK_OK;
    return JOB_FAIL(
        job, "missing", ((struct place){.parameter = name_of(job, first), .file = file}),
        "%s needs a value for %s; give %s as in %s=VALUE", file ? waveform->id : "the shape",
        missing, strchr(missing, ',') ? "each" : "it", name_of(job, first));
}

dexpeak_status dexpeak_require_waveform_values(dexpeak_job *job)
{
    dexpeak_status status = DEXPEAK_OK;
    for (int side = 0; side < 2; side++) {
        const struct job_waveforms *all = job->waveforms[side];
        for (size_t k = 0; all && k < all->count && !status; k++)
            status = require_values(job, &all->items[k], all->file);
    }
    return status;
}
