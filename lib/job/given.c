/* A job's terms, the value of each, and where it came from. */
#include "job/job.h"

#include "job/waveforms.h"
#include "read/base/spread.h"

#include <stdlib.h>

dexpeak_status dexpeak_add_term(dexpeak_job *job, dexpeak_term term)
{
    size_t count = (size_t)job->term_count + 1;
    dexpeak_term *terms = realloc(job->terms, count * sizeof *terms);
    if (terms)
        job->terms = terms;
    struct term_state *state = terms ? realloc(job->state, count * sizeof *state) : NULL;
    if (!state)
        return JOB_NO_MEMORY(job);

    job->state = state;
    terms[job->term_count] = term;
    state[job->term_count++] = (struct term_state){0};
    return DEXPEAK_OK;
}

int dexpeak_term_named(const dexpeak_job *job, const char *name)
{
    for (int term = 0; term < job->term_count; term++)
        if (strcmp(name, name_of(job, term)) == 0)
            return term;
    return NO_PARAMETER;
}

dexpeak_status dexpeak_find_typed(int *term, dexpeak_job *job, const char *name)
{
    *term = dexpeak_term_named(job, name);
    if (*term == NO_PARAMETER)
        *term = dexpeak_prefixed_term(job, name);
    if (*term != NO_PARAMETER)
        return DEXPEAK_OK;

    size_t index;
    dexpeak_error error;
    if (!dexpeak_term_find(&index, name, job->terms, (size_t)job->term_count, &error)) {
        *term = (int)index;
        return DEXPEAK_OK;
    }

    struct place place = {.parameter = name};
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        if (TRAIN_PARAMETERS & BIT(p) && strcmp(name, dexpeak_parameter_name(p)) == 0)
            return JOB_FAIL(job, "unknown-name", place,
                            "%s is a train's parameter, but %s does not cover trains", name,
                            job->task->name);
    return JOB_FAIL(job, "unknown-name", place, "%s", error.message);
}

uint64_t dexpeak_known_parameters(const dexpeak_job *job)
{
    uint64_t known = 0;
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        known |= p != DEXPEAK_T && has_term(job, p) ? BIT(p) : 0;
    return known;
}

void dexpeak_clear_given(struct given *given)
{
    free(given->digits[0]);
    free(given->digits[1]);
    free(given->list);
    *given = (struct given){0};
}

/* A double stands for the shortest decimal that gives it. */
static dexpeak_status take_range(struct given *given, dexpeak_job *job, dexpeak_interval range)
{
    given->range = range;
    for (int end = 0; end < 2; end++) {
        double x = end ? range.hi : range.lo;
        given->digits[end] = isfinite(x) ? strdup(dexpeak_spell(x).text) : NULL;
        if (isfinite(x) && !given->digits[end])
            return JOB_NO_MEMORY(job);
    }
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_set_given(dexpeak_job *job, int term, enum source_of_value from,
                                 dexpeak_interval range)
{
    struct given *given = given_of(job, term);
    dexpeak_clear_given(given);
    given->from = from;
    return take_range(given, job, range);
}

dexpeak_status dexpeak_take_row(dexpeak_job *job, int term, struct given row)
{
    struct given *given = given_of(job, term);
    dexpeak_status status = DEXPEAK_OK;
    if (given->from == TABLE_ROW &&
        (given->range.lo != row.range.lo || given->range.hi != row.range.hi))
        status =
            JOB_FAIL(job, "conflict", ((struct place){name_of(job, term), row.file, row.line, 0}),
                     "%s differs from its row in %s; each parameter belongs in one table",
                     name_of(job, term), given->file);

    if (status || given->from > TABLE_ROW) {
        dexpeak_clear_given(&row);
        return status;
    }
    dexpeak_clear_given(given);
    *given = row;
    return DEXPEAK_OK;
}

static bool is_window(const dexpeak_job *job, int term)
{
    return job->free_begin > 0 && term == DEXPEAK_T;
}

static bool compares_values(const dexpeak_job *job, int term)
{
    return job->task->takes_sets && !is_window(job, term);
}

/* The list is in place already. */
static dexpeak_status take_list(struct given *given, dexpeak_job *job, int term, const char *text)
{
    struct place place = dexpeak_about(job, term);
    const char *space = *text ? " " : "";
    if (is_window(job, term))
        return JOB_FAIL(job, "bad-value", place,
                        "t is the list%s%s, but a window is written t=LO..HI", space, text);
    if (!compares_values(job, term))
        return JOB_FAIL(job, "bad-value", place,
                        "%s is the list%s%s, but %s takes a number or a pair of ends, and compares "
                        "no values",
                        name_of(job, term), space, text, job->task->name);
    if (given->list_count == 0)
        return JOB_FAIL(job, "bad-value", place, "%s is an empty list", name_of(job, term));

    given->range = (dexpeak_interval){INFINITY, -INFINITY};
    for (size_t k = 0; k < given->list_count; k++)
        if (isfinite(given->list[k]))
            given->range = (dexpeak_interval){fmin(given->range.lo, given->list[k]),
                                              fmax(given->range.hi, given->list[k])};
    if (given->range.lo > given->range.hi)
        given->range = (dexpeak_interval){given->list[0], given->list[0]};
    return DEXPEAK_OK;
}

static dexpeak_status take_text(struct given *given, dexpeak_job *job, int term, const char *text)
{
    const dexpeak_term *about = &job->terms[term];
    dexpeak_error error;
    if (dexpeak_term_read_list(&given->list, &given->list_count, about, text, &error) &&
        compares_values(job, term))
        return JOB_FAIL(job, "bad-value", dexpeak_about(job, term), "%s", error.message);
    if (given->list)
        return take_list(given, job, term, text);

    size_t length;
    double reach = job->options.number[OPTION_SD];
    bool has_spread = dexpeak_find_plus_minus(&length, text) != NULL;
    job->used_sd |= has_spread;
    if (has_spread && reach == 0)
        return JOB_FAIL(job, "bad-value", dexpeak_about(job, term), "%s",
                        dexpeak_advise_sd(job->wording, about->name).text);
    if (dexpeak_term_read_spread(&given->range, given->digits, about, text, reach, &error))
        return JOB_FAIL(job, "bad-value", dexpeak_about(job, term), "%s", error.message);
    return DEXPEAK_OK;
}

static dexpeak_status take_array(struct given *given, dexpeak_job *job, int term,
                                 const struct request *request)
{
    if (!compares_values(job, term))
        return JOB_FAIL(job, "bad-value", dexpeak_about(job, term),
                        "%s is an array, where a value or a range was expected", request->name);
    if (job->array_count != SIZE_MAX && job->array_count != request->count)
        return JOB_FAIL(job, "bad-value", dexpeak_about(job, term),
                        "%s has %zu values, but there are %zu sets", request->name, request->count,
                        job->array_count);

    job->array_count = request->count;
    given->array = request->array;
    given->range = (dexpeak_interval){NAN, NAN};
    return DEXPEAK_OK;
}

static dexpeak_status take_value(struct given *given, dexpeak_job *job, int term,
                                 const struct request *request)
{
    if (request->kind == VALUE_TEXT)
        return take_text(given, job, term, request->text);
    if (request->kind == VALUE_RANGE)
        return take_range(given, job, request->range);
    if (request->kind == VALUE_ARRAY)
        return take_array(given, job, term, request);

    given->list = malloc((request->count + 1) * sizeof *given->list);
    if (!given->list)
        return JOB_NO_MEMORY(job);
    memcpy(given->list, request->list, request->count * sizeof *given->list);
    given->list_count = request->count;
    return take_list(given, job, term, "");
}

/* With the name of a table, the value is one of its rows. */
static dexpeak_status read_value(dexpeak_job *job, const struct request *request, const char *table)
{
    int term;
    dexpeak_status status = dexpeak_find_typed(&term, job, request->name);
    if (status)
        return status;
    if (!table && given_of(job, term)->from == TYPED)
        return JOB_FAIL(job, "usage", dexpeak_about(job, term), "%s is repeated%s",
                        name_of(job, term),
                        job->task->takes_sets ? "; a list is written as in P=1,2,4" : "");

    struct given value = {.from = table ? TABLE_ROW : TYPED, .file = table};
    status = take_value(&value, job, term, request);
    if (!status && table)
        return dexpeak_take_row(job, term, value);
    dexpeak_clear_given(given_of(job, term));
    *given_of(job, term) = value;
    return status;
}

dexpeak_status dexpeak_read_values(dexpeak_job *job)
{
    dexpeak_status status = DEXPEAK_OK;
    const char *table = NULL;
    for (const struct request *request = job->requests; request && !status; request = request->next)
        if (request->kind != OPTION)
            status = read_value(job, request, table);
        else if (strcmp(request->name, dexpeak_option_name(OPTION_ROWS_OF)) == 0)
            table = request->text;
    return status;
}

dexpeak_status dexpeak_require_single(dexpeak_job *job, int term)
{
    const struct given *given = given_of(job, term);
    const char *beside = job->points ? " beside a points table" : "";
    if (given->list)
        return JOB_FAIL(job, "bad-value", dexpeak_place_of(job, term),
                        "%s is a list, where a single value was expected%s", name_of(job, term),
                        beside);
    if (!is_range(given))
        return DEXPEAK_OK;

    bool wants_sweep = has_option(job, OPTION_POINTS) && job->task->of_pair && !job->points;
    return JOB_FAIL(
        job, "bad-value", dexpeak_place_of(job, term),
        "%s is the range %s..%s, where a single value was expected%s%s", name_of(job, term),
        dexpeak_spell(given->range.lo).text, dexpeak_spell(given->range.hi).text,
        wants_sweep ? "; a range table goes to " : beside, wants_sweep ? TASK(job, "sweep") : "");
}

dexpeak_status dexpeak_refuse_ranges(dexpeak_job *job)
{
    for (int term = 0; term < job->term_count; term++)
        if (is_range(given_of(job, term)))
            return dexpeak_require_single(job, term);
    return DEXPEAK_OK;
}
