/* Reads a source of any format, applies the settings, and audits each model in it. */
#include "audit/mechanism/inspect.h"
#include "base/error.h"
#include "rates/equations.h"
#include "read/channel.h"
#include "read/nmodl/nmodl.h"

enum { MAX_SETTING_NAME = 255 };

struct job {
    dexpeak_audit *audit;
    dexpeak_source *source;
    const char *const *settings;
    size_t variable; /* which setting is the range; their count if none is */
    dexpeak_interval range;
    bool range_needs_unit;
};

/* Returns the value; NULL if there is none. */
static const char *split_setting(char name[MAX_SETTING_NAME + 1], const char *setting)
{
    size_t length = strcspn(setting, "=");
    snprintf(name, MAX_SETTING_NAME + 1, "%.*s",
             (int)(length < MAX_SETTING_NAME ? length : MAX_SETTING_NAME), setting);
    return setting[length] && length > 0 ? setting + length + 1 : NULL;
}

static dexpeak_status read_range(struct job *job, const char *unit, dexpeak_error *error)
{
    char name[MAX_SETTING_NAME + 1];
    const char *value = split_setting(name, job->settings[job->variable]);
    dexpeak_term term = {name, unit, NULL};
    dexpeak_status status = dexpeak_term_read_range(&job->range, NULL, &term, value, error);

    double size = fmax(fabs(job->range.lo), fabs(job->range.hi));
    if (!status && !(size > 1e-100 && size < 1e100 && job->range.hi - job->range.lo > 1e-6 * size))
        return FAIL(error, DEXPEAK_INVALID,
                    "%.60s is %.60s, but must be finite, and wider than a millionth of its ends",
                    name, value);
    return status;
}

static dexpeak_status take_range(struct job *job, size_t k, const char *name, dexpeak_error *error)
{
    if (job->variable < k)
        return FAIL(error, DEXPEAK_INVALID,
                    "%.60s and %.60s are both ranges, but only the variable can be",
                    job->settings[job->variable], job->settings[k]);

    job->variable = k;
    if (dexpeak_is_voltage_name(name))
        return read_range(job, "mV", error);

    /* Only a model knows the unit of another name. */
    job->range_needs_unit = read_range(job, "", NULL) != DEXPEAK_OK;
    return DEXPEAK_OK;
}

static dexpeak_status read_range_for(struct job *job, const dexpeak_equations *equations,
                                     dexpeak_error *error)
{
    dexpeak_rates *rates;
    dexpeak_status status = dexpeak_rates_new(&rates, equations, NULL, 0, error);
    if (!status)
        status = read_range(job, dexpeak_rates_variable_unit(rates), error);
    dexpeak_rates_free(rates);
    return status;
}

static dexpeak_status check_settings(struct job *job, size_t count, dexpeak_error *error)
{
    bool has_voltage = false;
    for (size_t k = 0; k < count; k++) {
        char name[MAX_SETTING_NAME + 1];
        const char *value = split_setting(name, job->settings[k]);
        if (!value)
            return FAIL(error, DEXPEAK_INVALID, "found '%.60s', where NAME=VALUE was expected",
                        job->settings[k]);
        for (size_t earlier = 0; earlier < k; earlier++)
            if (strncmp(job->settings[earlier], job->settings[k], strlen(name) + 1) == 0)
                return FAIL(error, DEXPEAK_INVALID, "%.60s is repeated", name);

        has_voltage |= strcmp(name, "v") == 0;
        dexpeak_status status = strstr(value, "..") ? take_range(job, k, name, error) : DEXPEAK_OK;
        if (status)
            return status;
    }

    if (has_voltage && job->variable == count)
        return FAIL(error, DEXPEAK_INVALID, "an audit is of a range, such as v=-100..50");
    return DEXPEAK_OK;
}

/* *applies is false if the model has no such variable. */
static dexpeak_status apply_settings(bool *applies, struct job *job, dexpeak_equations *equations,
                                     dexpeak_error *error)
{
    *applies = true;
    for (size_t k = 0; k < job->audit->setting_count; k++) {
        char name[MAX_SETTING_NAME + 1];
        const char *value = split_setting(name, job->settings[k]);
        bool is_default = k == job->variable && strcmp(name, "v") == 0;
        bool is_known =
            dexpeak_name_in_model(equations, name) ||
            (k != job->variable && equations->knows_celsius && strcmp(name, "celsius") == 0);
        job->audit->used[k] |= is_known || is_default;
        *applies &= is_known || is_default || k != job->variable;
        if (!is_known || is_default)
            continue;

        dexpeak_status status = k == job->variable
                                    ? dexpeak_equations_variable(equations, name, error)
                                    : dexpeak_equations_set(equations, name, value, error);
        if (status)
            return status;
    }
    return DEXPEAK_OK;
}

static void pass_note(const dexpeak_source *source, const char *note)
{
    bool is_placed = strncmp(note, source->name, strlen(source->name)) == 0;
    dexpeak_source_note(source, "%s%s%s", is_placed ? "" : source->name, is_placed ? "" : ": ",
                        note);
}

/* A model with no function of the variable is of no use to rates, but it is not at fault. */
static dexpeak_status unless_empty(dexpeak_status status, const dexpeak_error *cause,
                                   dexpeak_error *error)
{
    if (status == HAS_NO_CURVES)
        return DEXPEAK_OK;
    if (error)
        *error = *cause;
    return status;
}

static dexpeak_status audit_definitions(struct job *job, dexpeak_equations *equations,
                                        dexpeak_error *error)
{
    dexpeak_rates *rates;
    dexpeak_equations_repair(equations, false);
    equations->expects_states = true;
    dexpeak_error cause;
    dexpeak_status status = dexpeak_rates_compile(&rates, equations, NULL, 0, &cause);

    if (status && status != LACKS_VALUES && status != HAS_NO_CURVES)
        return unless_empty(status, &cause, error);

    for (size_t k = 0; rates && dexpeak_rates_note(rates, k); k++)
        pass_note(job->source, dexpeak_rates_note(rates, k));
    if (rates)
        dexpeak_audit_rates(job->audit, rates, job->range, job->source->name);
    bool has_omitted =
        dexpeak_audit_remainder(job->audit, equations, rates, job->range, job->source->name);
    dexpeak_rates_free(rates);

    /* One whose curves all wait for values is not at fault either, but it stays undecided. */
    if (status == LACKS_VALUES && has_omitted) {
        dexpeak_source_note(job->source, "%s:%zu: %s", job->source->name, cause.line,
                            cause.message);
        job->audit->lacks_values = true;
    }
    return DEXPEAK_OK;
}

/* Frees the equations. */
static dexpeak_status audit_model(struct job *job, dexpeak_equations *equations,
                                  dexpeak_error *error)
{
    bool applies;
    struct refusal why;
    dexpeak_status status = apply_settings(&applies, job, equations, error);
    if (!status && applies && job->range_needs_unit)
        status = read_range_for(job, equations, error);

    if (!status && applies && equations->importer)
        status = dexpeak_hand_over(
            dexpeak_nmodl_audit(job->audit, equations, job->range, job->source, &why), &why, error);
    else if (!status && applies)
        status = audit_definitions(job, equations, error);
    else if (!status)
        dexpeak_audit_omit(job->audit, "a model", "it does not have the variable");

    dexpeak_equations_free(equations);
    return status;
}

/* Reads a script again from its text: one model of it, or with no id all, without notes. */
static dexpeak_status read_script(dexpeak_equations **out, const dexpeak_source *source,
                                  const struct text *script, const char *id, dexpeak_error *error)
{
    struct text name = {0};
    dexpeak_source *copy = NULL;
    dexpeak_text_add(&name, "%s#%s", source->name, id ? id : "");
    dexpeak_status status =
        name.failed
            ? FAIL_NO_MEMORY(error)
            : dexpeak_source_from_memory(&copy, script->bytes, script->size, id ? name.bytes : "",
                                         id ? source->on_note : NULL, source->context, error);
    if (!status)
        status = dexpeak_equations_read(out, copy, error);

    dexpeak_source_free(copy);
    free(name.bytes);
    return status;
}

/* A script's models may use the same names, so each is read by itself. */
static dexpeak_status audit_parts(struct job *job, const struct text *script,
                                  const dexpeak_equations *whole, dexpeak_error *error)
{
    for (size_t k = 0; dexpeak_equations_part(whole, k); k++) {
        const char *id = dexpeak_equations_part(whole, k);
        dexpeak_equations *equations = NULL;
        dexpeak_error cause;
        dexpeak_status status = read_script(&equations, job->source, script, id, &cause);
        if (!status)
            status = audit_model(job, equations, &cause);

        if (status == DEXPEAK_NO_MEMORY)
            return FAIL_NO_MEMORY(error);
        if (status) {
            dexpeak_audit_omit(job->audit, id, "that model could not be read");
            dexpeak_source_note(job->source, "%s#%s is not checked: %s", job->source->name, id,
                                cause.message);
        }
    }
    return DEXPEAK_OK;
}

/* A copy of the source's text as it is, without using it up. A patch must match those bytes. */
static bool peek(struct text *out, dexpeak_source *source, struct refusal *why)
{
    if (source->format != DEXPEAK_FORMAT_TEXT)
        return true;
    if (dexpeak_source_need(source, MAX_MOD_SIZE + 1, why) == BROKEN)
        return false;
    return dexpeak_text_append(out, source->text.bytes + source->next,
                               source->text.size - source->next) ||
           REFUSE_NO_MEMORY(why);
}

static dexpeak_status audit_text(struct job *job, const struct text *text, dexpeak_error *error)
{
    dexpeak_source *source = job->source;
    dexpeak_equations *equations = NULL;
    bool is_whole_text = text->bytes && strlen(text->bytes) == text->size && !source->id;
    if (is_whole_text && dexpeak_is_nmodl(text->bytes)) {
        struct refusal why;
        bool done = dexpeak_nmodl_equations(&equations, text->bytes,
                                            source->file ? source->name : NULL, &why);
        return done ? audit_model(job, equations, error) : dexpeak_hand_over(false, &why, error);
    }

    bool has_parts = is_whole_text && !read_script(&equations, source, text, NULL, NULL) &&
                     dexpeak_equations_part(equations, 1);
    dexpeak_status status = has_parts ? audit_parts(job, text, equations, error) : DEXPEAK_OK;
    dexpeak_equations_free(equations);
    if (has_parts)
        return status;

    dexpeak_error cause;
    status = dexpeak_read_model(&equations, source, &cause);
    return status ? unless_empty(status, &cause, error) : audit_model(job, equations, error);
}

static dexpeak_status audit_source(struct job *job, dexpeak_error *error)
{
    struct text text = {0};
    struct refusal why;
    dexpeak_status status = peek(&text, job->source, &why) ? audit_text(job, &text, error)
                                                           : dexpeak_hand_over(false, &why, error);
    free(text.bytes);
    return status;
}

dexpeak_status dexpeak_audit_new(dexpeak_audit **out, dexpeak_source *source,
                                 const char *const settings[], size_t count, double tolerance,
                                 dexpeak_error *error)
{
    struct job job = {NULL, source, settings, count, {-150, 100}, false};
    *out = NULL;
    if (!dexpeak_is_positive("the tolerance", tolerance, error))
        return DEXPEAK_INVALID;

    dexpeak_status status = check_settings(&job, count, error);
    if (status)
        return status;

    job.audit = calloc(1, sizeof *job.audit);
    if (!job.audit)
        return FAIL_NO_MEMORY(error);

    *job.audit = (dexpeak_audit){.file = strdup(source->name),
                                 .used = calloc(count + 1, sizeof(bool)),
                                 .setting_count = count,
                                 .tolerance = tolerance};
    status = job.audit->file && job.audit->used ? audit_source(&job, error) : FAIL_NO_MEMORY(error);
    if (!status && !dexpeak_audit_finish(job.audit))
        status = FAIL_NO_MEMORY(error);

    if (status)
        dexpeak_audit_free(job.audit);
    else
        *out = job.audit;
    return status;
}
