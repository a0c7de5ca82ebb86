/* Lays out a job's columns: the eight parameters, the results, other terms, trailing results, and
 * then text. */
#include "job/shapes.h"
#include "job/solve.h"

#include "base/length.h"
#include "rates/condition.h"
#include "read/table/table.h"

enum { BLOCK_ROWS = 1024, BLOCK_CELLS = 1 << 16, BLOCK_PULSES = 1 << 15, LEAST_ROWS = 8 };

bool dexpeak_is_asked_about(const dexpeak_job *job, const char *name)
{
    const char *result = job->options.text[OPTION_RESULT], *where = job->options.text[OPTION_WHERE];
    const dexpeak_job *trials = job->solving ? job->solving->trials : NULL;
    return (result && strcmp(result, name) == 0) ||
           (where && dexpeak_condition_mentions(where, name)) ||
           (trials && strcmp(trials->layout.result, name) == 0);
}

int dexpeak_column_named(const dexpeak_job *job, const char *name)
{
    for (size_t k = 0; k < job->layout.column_count; k++)
        if (strcmp(name, job->columns[k].name) == 0)
            return (int)k;
    return NO_COLUMN;
}

static bool is_ratio(int term)
{
    return term >= DEXPEAK_P && term <= DEXPEAK_BETA;
}

/* In a sweep a ratio only constrains, so it is no column unless it is stepped through or asked
 * about. A space works out every ratio, given or not. */
static void choose_terms_of_pair(dexpeak_job *job)
{
    bool is_drawn = job->layout.mode != DEXPEAK_POINTS;
    for (int term = 0; term < job->term_count; term++) {
        struct term_state *state = &job->state[term];
        bool of_membrane = job->task->has_membrane && term >= DEXPEAK_C_M && term <= DEXPEAK_E_INH;
        bool is_asked =
            is_ratio(term) && is_drawn && dexpeak_is_asked_about(job, name_of(job, term));
        bool asks_of_sets = job->layout.mode == DEXPEAK_GRID || has_option(job, OPTION_WHERE) ||
                            has_option(job, OPTION_SOLVE);
        bool is_stepped =
            state->given.list || is_unknown(job, term) || (asks_of_sets && state->is_varied);

        state->is_shown = term != DEXPEAK_T && (has_term(job, term) || of_membrane || is_asked);
        state->is_held |= state->is_shown || term < PAIR_PARAMETERS ||
                          (term == DEXPEAK_INTERVAL && has_term(job, DEXPEAK_RATE));
        if ((is_ratio(term) && is_drawn && !is_asked && !is_stepped) ||
            dexpeak_is_replaced(job, term))
            state->is_shown = false;
    }
}

static void add_column(dexpeak_job *job, dexpeak_column column, dexpeak_role role, int term,
                       int place)
{
    size_t k = job->layout.column_count++;
    job->columns[k] = column;
    job->term_of[k] = term;
    ((dexpeak_role *)job->layout.roles)[k] = role;
    ((int *)job->layout.places)[k] = place;
}

static dexpeak_column column_of_term(const dexpeak_job *job, int term)
{
    const dexpeak_term *about = &job->terms[term];
    return (dexpeak_column){about->name, about->unit, about->meaning, DEXPEAK_NUMBERS, NULL};
}

/* What is found for each set differs among them as surely as what was chosen to. */
static void add_term_column(dexpeak_job *job, int term)
{
    bool is_found = is_unknown(job, term);
    dexpeak_role role = job->state[term].is_varied ? DEXPEAK_VARIED_COLUMN : DEXPEAK_HELD_COLUMN;

    /* A waveform's parameter may have the name of a result. */
    dexpeak_column column = column_of_term(job, term);
    if (dexpeak_column_named(job, column.name) != NO_COLUMN) {
        const char *renamed = dexpeak_job_keep(job, "input_%s", column.name);
        column.name = renamed ? renamed : column.name;
    }
    add_column(job, column, is_found ? DEXPEAK_FOUND_COLUMN : role, term, -1);
}

/* A column that passes through is renamed if an earlier one has its title. */
static dexpeak_status add_passing(dexpeak_job *job, const char *title, int place, bool *noted)
{
    const char *name = title;
    for (int copy = 1; name && dexpeak_column_named(job, name) != NO_COLUMN; copy++)
        name = copy == 1 ? dexpeak_job_keep(job, "input_%s", title)
                         : dexpeak_job_keep(job, "input_%s_%d", title, copy);
    if (!name)
        return DEXPEAK_NO_MEMORY;

    if (name != title && !*noted)
        NOTE(job, "renamed", NOWHERE,
             "the name of column %s is taken, so it passes through as %s; likewise any others",
             title, name);
    *noted |= name != title;
    bool is_renamed = strncmp(name, "input_", strlen("input_")) == 0;
    add_column(job, (dexpeak_column){name, NULL, NULL, DEXPEAK_STRINGS, NULL},
               is_renamed ? DEXPEAK_RENAMED_COLUMN : DEXPEAK_PASSING_COLUMN, NO_PARAMETER, place);
    return DEXPEAK_OK;
}

static dexpeak_status add_texts(dexpeak_job *job)
{
    dexpeak_status status = DEXPEAK_OK;
    bool noted = false;
    job->text_begin = job->layout.column_count;
    for (size_t k = 0; job->points && k < job->points->column_count && !status; k++)
        if (passes_through(&job->points->columns[k]))
            status = add_passing(job, job->points->columns[k].title, (int)k, &noted);
    for (size_t k = 0; k < LENGTH(job->labels) && job->labels[k].title && !status; k++)
        status = add_passing(job, job->labels[k].title, -1, &noted);
    return status;
}

static void add_stages(dexpeak_job *job, bool trailing)
{
    for (size_t k = 0; k < job->stage_count; k++) {
        if (job->stages[k]->trails != trailing)
            continue;
        job->stage_begin[k] = job->layout.column_count;
        for (size_t j = 0; j < dexpeak_stage_width(job->stages[k]); j++)
            add_column(job, dexpeak_columns(job->stages[k]->group)[j], DEXPEAK_RESULT_COLUMN,
                       NO_PARAMETER, -1);
    }
}

static void add_results(dexpeak_job *job)
{
    job->results_begin = job->layout.column_count;
    for (int p = 0; p < PAIR_PARAMETERS && job->stages[0] == &dexpeak_digits_stage; p++)
        add_column(job, column_of_term(job, p), DEXPEAK_RESULT_COLUMN, NO_PARAMETER, -1);
    add_stages(job, false);
    job->stage_begin[0] = job->results_begin;
    job->results_end = job->layout.column_count;

    for (size_t k = 0; k < job->results_end && job->stages[0] == &dexpeak_digits_stage; k++)
        job->columns[k].type = DEXPEAK_STRINGS;
}

static dexpeak_status allocate_columns(dexpeak_job *job)
{
    size_t most = (size_t)job->term_count + LENGTH(job->labels);
    most += job->points ? job->points->column_count : 0;
    for (size_t k = 0; k < job->stage_count; k++)
        most += dexpeak_stage_width(job->stages[k]);

    job->layout.columns = job->columns = dexpeak_job_allocate(job, most, sizeof *job->columns);
    job->term_of = dexpeak_job_allocate(job, most, sizeof *job->term_of);
    job->layout.roles = dexpeak_job_allocate(job, most, sizeof *job->layout.roles);
    job->layout.places = dexpeak_job_allocate(job, most, sizeof *job->layout.places);
    return job->status;
}

static dexpeak_status add_columns(dexpeak_job *job)
{
    bool of_pair = job->task->of_pair && !has_option(job, OPTION_AS_READ);
    if (of_pair)
        choose_terms_of_pair(job);
    bool has_terms = job->layout.mode != DEXPEAK_TIMES && job->stages[0] != &dexpeak_digits_stage;
    int pair_end = of_pair ? PAIR_PARAMETERS : 0;

    for (int p = 0; p < pair_end && has_terms && !job->events; p++)
        if (!dexpeak_is_replaced(job, p))
            add_term_column(job, p);
    add_results(job);
    for (int term = pair_end; term < job->term_count && has_terms; term++)
        if (job->state[term].is_shown)
            add_term_column(job, term);
    add_stages(job, true);
    return add_texts(job);
}

/* Whether a question can be about this column: a number that is computed, and no part of a proof.
 */
static bool is_subject(const dexpeak_job *job, size_t column)
{
    for (size_t k = 0; k < job->stage_count; k++)
        if (job->stages[k]->is_proof && column >= job->stage_begin[k] &&
            column < job->stage_begin[k] + dexpeak_stage_width(job->stages[k]))
            return false;
    return job->columns[column].type == DEXPEAK_NUMBERS;
}

dexpeak_status dexpeak_find_subject(int *column, dexpeak_job *job, enum option option,
                                    const char *name)
{
    *column = dexpeak_column_named(job, name);
    if (*column != NO_COLUMN && is_subject(job, (size_t)*column))
        return DEXPEAK_OK;

    char names[1024] = "";
    const char *nearest = NULL;
    for (size_t k = 0; k < job->text_begin; k++)
        if (is_subject(job, k)) {
            nearest = dexpeak_nearer_name(name, nearest, job->columns[k].name);
            snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s",
                     *names ? ", " : "", job->columns[k].name);
        }

    bool is_of_psp = false;
    for (size_t k = 0; k < dexpeak_column_count("psp") && !job->task->has_membrane; k++)
        is_of_psp |= strcmp(name, dexpeak_columns("psp")[k].name) == 0;
    if (is_of_psp)
        return JOB_FAIL(job, "unknown-column", NOWHERE, "%s names %s, which is a column of %s",
                        NAMED(job, option), name, TASK(job, "psp"));
    return JOB_FAIL(job, "unknown-column", NOWHERE,
                    "%s names '%s', which is no column of numbers; %s%s%sthey are %s",
                    NAMED(job, option), name, nearest ? "did you mean " : "",
                    nearest ? nearest : "", nearest ? "? If not, " : "", names);
}

static dexpeak_status choose_result(dexpeak_job *job)
{
    const char *name =
        has_option(job, OPTION_RESULT) ? job->options.text[OPTION_RESULT] : job->layout.result;
    job->result = NO_COLUMN;
    dexpeak_status status =
        name ? dexpeak_find_subject(&job->result, job, job->result_option, name) : DEXPEAK_OK;
    job->layout.result = name;
    return status;
}

static dexpeak_status describe(dexpeak_job *job)
{
    dexpeak_layout *layout = &job->layout;
    layout->terms = job->terms;
    layout->term_count = (size_t)job->term_count;
    layout->row_per_set = !layout->per_pulse && !has_option(job, OPTION_SKIP_BAD) &&
                          !has_option(job, OPTION_WHERE) && layout->mode != DEXPEAK_GRID &&
                          !layout->has_lists;

    layout->block_size = BLOCK_ROWS;
    if (layout->block_size * layout->column_count > BLOCK_CELLS)
        layout->block_size = BLOCK_CELLS / layout->column_count;
    for (size_t k = 0; k < job->stage_count && !layout->per_pulse; k++) {
        size_t wish = job->stages[k]->block_size;
        if (wish && (wish < layout->block_size || layout->mode == DEXPEAK_TIMES))
            layout->block_size = wish;
    }

    /* Few long trains still keep every thread busy, and fill a vector. */
    double pulses =
        layout->has_trains && !layout->per_pulse ? given_of(job, DEXPEAK_PULSES)->range.hi : 0;
    if (layout->mode != DEXPEAK_TIMES && isfinite(pulses) &&
        pulses * (double)layout->block_size > BLOCK_PULSES)
        layout->block_size = (size_t)fmax(LEAST_ROWS, BLOCK_PULSES / pulses);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_lay_out(dexpeak_job *job)
{
    return dexpeak_run_steps(
        job, (job_step *const[]){allocate_columns, add_columns, choose_result, describe, NULL});
}
