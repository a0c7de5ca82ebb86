/* Reads a job's tables: any number of range tables, one points table, and one table of events. */
#include "job/job.h"

#include "read/table/table.h"

#include <stdlib.h>
#include <sys/stat.h>

static bool is_option(const struct request *request, enum option option)
{
    return request->kind == OPTION && !request->is_spent &&
           strcmp(request->name, dexpeak_option_name(option)) == 0;
}

static bool names_a_table(const struct request *request)
{
    return is_option(request, OPTION_PARAMS) || is_option(request, OPTION_EVENTS);
}

static void pass_on_note(const char *text, void *job)
{
    NOTE(job, "reader", NOWHERE, "%s", text);
}

dexpeak_status dexpeak_open_request(dexpeak_job *job, struct request *request)
{
    dexpeak_error error;
    if (!request->source) {
        dexpeak_status status =
            dexpeak_source_open(&request->source, request->text, pass_on_note, job, &error);
        if (status)
            return dexpeak_after_reading(job, status, request->text, &error);
    }

    request->source->on_note = pass_on_note;
    request->source->context = job;
    dexpeak_source_wording(request->source, job->wording);
    dexpeak_source_deviations(request->source, job->options.number[OPTION_SD]);
    return DEXPEAK_OK;
}

static struct request *request_for(const dexpeak_job *job, enum option option)
{
    struct request *request = job->requests;
    while (request && !is_option(request, option))
        request = request->next;
    return request;
}

dexpeak_status dexpeak_open_input(dexpeak_source **out, dexpeak_job *job, enum option option)
{
    struct request *request = request_for(job, option);
    dexpeak_status status = request ? dexpeak_open_request(job, request) : DEXPEAK_OK;
    *out = request ? request->source : NULL;
    return status;
}

struct headings {
    const char **renames; /* up to a NULL */
    const char *header;
};

/* Each of the options column and columns goes with the table before it, or else with the first. */
static dexpeak_status headings_for(struct headings *out, dexpeak_job *job,
                                   const struct request *table)
{
    size_t count = 0;
    const struct request *owner = NULL;
    for (const struct request *request = job->requests; request; request = request->next) {
        count += is_option(request, OPTION_COLUMN);
        owner = !owner && names_a_table(request) ? request : owner;
    }
    *out = (struct headings){dexpeak_job_allocate(job, count + 1, sizeof(char *)), NULL};
    if (!out->renames)
        return DEXPEAK_NO_MEMORY;

    count = 0;
    for (const struct request *request = job->requests; request; request = request->next) {
        owner = names_a_table(request) ? request : owner;
        if (owner == table && is_option(request, OPTION_COLUMN))
            out->renames[count++] = request->text;
        if (owner == table && is_option(request, OPTION_COLUMNS))
            out->header = request->text;
    }
    return DEXPEAK_OK;
}

static int table_term_count(const dexpeak_job *job)
{
    return job->term_count < DEXPEAK_MAX_TERMS ? job->term_count : DEXPEAK_MAX_TERMS;
}

static dexpeak_status open_table(dexpeak_table **out, dexpeak_job *job,
                                 const struct request *request)
{
    struct headings headings;
    if (headings_for(&headings, job, request))
        return DEXPEAK_NO_MEMORY;

    dexpeak_error error;
    dexpeak_status status =
        dexpeak_table_open(out, request->source, job->terms, (size_t)table_term_count(job),
                           headings.renames, headings.header, &error);
    return dexpeak_after_reading(job, status, dexpeak_source_name(request->source), &error);
}

static dexpeak_status take_rows(dexpeak_job *job, const dexpeak_table *table)
{
    dexpeak_status status = DEXPEAK_OK;
    job->used_sd |= table->used_deviations;
    for (int term = 0; term < table_term_count(job) && !status; term++) {
        struct given row = {.from = TABLE_ROW,
                            .file = dexpeak_source_name(table->source),
                            .line = dexpeak_table_line(table, (size_t)term)};
        const char *digits[2];
        if (!dexpeak_table_range(&row.range, digits, table, (size_t)term))
            continue;

        for (int end = 0; end < 2; end++)
            row.digits[end] = digits[end] ? strdup(digits[end]) : NULL;
        bool copied = !digits[0] == !row.digits[0] && !digits[1] == !row.digits[1];
        status = dexpeak_take_row(job, term, row);
        status = copied ? status : JOB_NO_MEMORY(job);
    }
    return status;
}

static void mark_columns(dexpeak_job *job)
{
    if (job->points)
        dexpeak_table_pass_through(job->points, job->passing);
    uint64_t columns = job->points ? dexpeak_table_terms(job->points) : 0;
    for (int term = 0; term < table_term_count(job); term++)
        job->state[term].is_column = columns & BIT(term);
}

void dexpeak_pass_through(dexpeak_job *job, int term)
{
    job->passing |= term < DEXPEAK_MAX_TERMS ? BIT(term) : 0;
    mark_columns(job);
}

static dexpeak_status read_table(dexpeak_job *job, struct request *request)
{
    dexpeak_table *table = NULL;
    dexpeak_status status = dexpeak_open_request(job, request);
    status = status ? status : open_table(&table, job, request);
    if (status)
        return status;

    const char *name = dexpeak_source_name(request->source), *earlier = job->layout.input;
    if (!dexpeak_table_is_points(table)) {
        if (!job->points)
            job->layout.input = earlier ? dexpeak_job_keep(job, "%s and %s", earlier, name) : name;
        status = take_rows(job, table);
        dexpeak_table_free(table);
        return status;
    }

    if (job->points) {
        dexpeak_table_free(table);
        return JOB_FAIL(job, "conflict", NOWHERE,
                        "%s and %s are both points tables, but only range tables can be joined",
                        earlier, name);
    }
    job->points = table;
    job->points_request = request;
    job->layout.input = dexpeak_job_keep(job, "%s", name);
    mark_columns(job);
    return DEXPEAK_OK;
}

/* A table knows a limited number of terms, and one beyond must not pass through in silence. */
static dexpeak_status check_beyond(dexpeak_job *job)
{
    for (size_t k = 0; job->points && dexpeak_table_text_title(job->points, k); k++) {
        const char *title = dexpeak_table_text_title(job->points, k);
        if (dexpeak_term_named(job, title) >= DEXPEAK_MAX_TERMS)
            return JOB_FAIL_AS(job, DEXPEAK_TOO_LARGE, "bad-file", NOWHERE,
                               "%s is beyond the first %d parameters, so it cannot be a column",
                               title, DEXPEAK_MAX_TERMS);
    }
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_read_tables(dexpeak_job *job)
{
    for (enum option option = OPTION_COLUMN; option <= OPTION_COLUMNS; option++)
        if (has_option(job, option) && !has_option(job, OPTION_PARAMS) &&
            !has_option(job, OPTION_EVENTS))
            return JOB_FAIL(job, "usage", NOWHERE, "%s needs a table, given by %s",
                            NAMED(job, option), NAMED(job, OPTION_PARAMS));

    for (struct request *request = job->requests; request; request = request->next) {
        dexpeak_status status =
            is_option(request, OPTION_PARAMS) ? read_table(job, request) : DEXPEAK_OK;
        if (status)
            return status;
    }

    if (job->lender && !job->points)
        return JOB_FAIL(job, "bad-file", NOWHERE, "these are ranges; a range table goes to %s",
                        TASK(job, "sweep"));

    for (int term = 0; term < job->term_count; term++)
        if (job->state[term].is_column && given_of(job, term)->from != ABSENT)
            return JOB_FAIL(job, "conflict", dexpeak_about(job, term),
                            "%s is both a column of %s and a row of %s; each parameter belongs in "
                            "one table",
                            name_of(job, term), job->layout.input, given_of(job, term)->file);
    return check_beyond(job);
}

dexpeak_status dexpeak_read_events(dexpeak_job *job)
{
    struct request *request = request_for(job, OPTION_EVENTS);
    if (!request)
        return DEXPEAK_OK;

    struct headings headings;
    dexpeak_status status = dexpeak_open_request(job, request);
    status = status ? status : headings_for(&headings, job, request);
    if (status)
        return status;

    dexpeak_error error;
    status = dexpeak_events_read(&job->own_events, request->source, headings.renames,
                                 headings.header, &error);
    job->events = job->own_events;
    return dexpeak_after_reading(job, status, dexpeak_source_name(request->source), &error);
}

dexpeak_status dexpeak_take_only_set(dexpeak_job *job)
{
    if (!job->points)
        return DEXPEAK_OK;

    dexpeak_error error;
    dexpeak_status status = dexpeak_table_to_ranges(job->points, &error);
    status = status ? dexpeak_after_reading(job, status, job->layout.input, &error)
                    : take_rows(job, job->points);
    dexpeak_table_free(job->points);
    job->points = NULL;
    mark_columns(job);
    return status;
}

dexpeak_status dexpeak_check_columns(dexpeak_job *job, uint64_t absent)
{
    dexpeak_error error;
    if (!job->points)
        return DEXPEAK_OK;
    return dexpeak_after_reading(job, dexpeak_table_check_spelling(job->points, absent, &error),
                                 job->layout.input, &error);
}

dexpeak_status dexpeak_borrow_columns(dexpeak_job *job)
{
    if (job->points && !job->lender && job->array_count != SIZE_MAX)
        return JOB_FAIL(job, "usage", NOWHERE,
                        "arrays cannot stand beside a points table in a file");

    for (int term = 0; term < job->term_count && job->lender; term++) {
        struct given *given = given_of(job, term);
        if (!job->state[term].is_column || given->from != ABSENT)
            continue;

        int power, place = dexpeak_table_term_column(&power, job->points, (size_t)term);
        given->array = job->lender((size_t)place, &job->terms[term], power, job->context);
        if (!given->array)
            return JOB_FAIL(job, "bad-value", dexpeak_about(job, term),
                            "the column of %s was not lent", name_of(job, term));
    }
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_rewind_points(dexpeak_job *job)
{
    struct stat about;
    const char *file = job->layout.input;
    if (stat(file, &about) != 0 || !S_ISREG(about.st_mode))
        return JOB_FAIL(job, "usage", NOWHERE,
                        "%s reads a points table twice, to count its rows, so it must be a file",
                        NAMED(job, OPTION_SHARD));

    /* The notes on it have been given. */
    dexpeak_source *again;
    dexpeak_error error;
    dexpeak_status status = dexpeak_source_open(&again, file, NULL, NULL, &error);
    if (status)
        return dexpeak_after_reading(job, status, file, &error);

    struct request *request = (struct request *)job->points_request;
    dexpeak_table_free(job->points);
    dexpeak_source_free(request->source);
    request->source = again;
    dexpeak_source_wording(again, job->wording);
    status = open_table(&job->points, job, request);
    mark_columns(job);
    return status;
}
