/* A job's life: it records what it is given, and settles it by the steps of its task. */
#include "bounds/kinds.h"
#include "job/shapes.h"
#include "job/solve.h"
#include "job/waveforms.h"
#include "rates/condition.h"

#include <stdarg.h>
#include <stdlib.h>

static dexpeak_status settle_table(dexpeak_job *job)
{
    job_step *only_set = has_option(job, OPTION_RANGES) ? dexpeak_take_only_set : NULL;
    dexpeak_status status = dexpeak_run_steps(
        job, (job_step *const[]){dexpeak_read_tables, dexpeak_read_values, only_set, NULL});
    job->layout.mode = job->points ? DEXPEAK_POINTS : DEXPEAK_ONE_SET;
    job->layout.set_count = job->points ? UINT64_MAX : 0;
    for (int term = 0; term < job->term_count; term++) {
        struct term_state *state = &job->state[term];
        state->is_varied = state->is_held = state->is_shown = state->is_column;
    }
    return status;
}

#define OF_PAIR                                                                                 \
    dexpeak_declare_pair, dexpeak_settle_pair, dexpeak_complete_pairs, dexpeak_note_swapped, 2, \
        {DEXPEAK_TAU_ER, DEXPEAK_TAU_IR}, .of_pair = true

static const struct task *const tasks[] = {
    &(const struct task){"net", OF_PAIR, .covers_trains = true, .takes_sets = true},
    &(const struct task){"psp", OF_PAIR, .covers_trains = true, .takes_sets = true,
                         .has_membrane = true},
    &(const struct task){"sets", OF_PAIR, .covers_trains = true, .takes_sets = true},
    &(const struct task){"wave", OF_PAIR, .covers_trains = true},
    &(const struct task){"bounds", OF_PAIR},
    &(const struct task){"formula",
                         dexpeak_declare_formula,
                         dexpeak_settle_pair,
                         dexpeak_complete_pairs,
                         dexpeak_note_swapped,
                         2,
                         {DEXPEAK_TAU_ER, DEXPEAK_TAU_IR},
                         .of_pair = true,
                         .is_partial = true},
    &dexpeak_kernel_task,
    &dexpeak_weight_task,
    NULL};

static dexpeak_status settle_bounds_of_psp(dexpeak_job *job)
{
    dexpeak_status status = dexpeak_settle_pair(job);
    if (!status && has_term(job, WANTED_PSP))
        return JOB_FAIL(job, "usage", NOWHERE, "%s takes g_e, and not psp=", TASK(job, "bounds"));
    return status;
}

/* The questions of the task bounds are for dexpeak_bounds_ask. Here they only bring a membrane. */
static bool take_question(dexpeak_job *job, const char *name, const char *value)
{
    static const struct task of_psp = {"bounds",
                                       dexpeak_declare_pair,
                                       settle_bounds_of_psp,
                                       dexpeak_complete_pairs,
                                       dexpeak_note_swapped,
                                       2,
                                       {DEXPEAK_TAU_ER, DEXPEAK_TAU_IR},
                                       .of_pair = true,
                                       .has_membrane = true};
    bool is_result = strcmp(name, "result") == 0, is_where = strcmp(name, "where") == 0;
    if (!job->task || strcmp(job->task->name, "bounds") != 0 || !(is_result || is_where))
        return false;
    if (job->progress == OPEN &&
        dexpeak_bounds_need_membrane(is_result ? value : NULL, is_where ? value : NULL))
        job->task = &of_psp;
    return true;
}

dexpeak_job *dexpeak_job_new(const char *task)
{
    dexpeak_job *job = calloc(1, sizeof *job);
    if (!job)
        return NULL;
    if (pthread_mutex_init(&job->gathering, NULL) != 0) {
        free(job);
        return NULL;
    }

    job->last_request = &job->requests;
    job->array_count = SIZE_MAX;
    job->result_option = OPTION_RESULT;
    job->reversal[0] = job->reversal[1] = NAN;
    job->layout.window = (dexpeak_interval){-INFINITY, INFINITY};
    job->task_name = (char *)dexpeak_job_keep(job, "%s", task);
    for (size_t k = 0; tasks[k]; k++)
        if (strcmp(task, tasks[k]->name) == 0)
            job->task = tasks[k];
    return job;
}

void dexpeak_job_free(dexpeak_job *job)
{
    if (!job)
        return;
    dexpeak_block_free(job->nominal);
    dexpeak_tally_free(job->tally, job);
    dexpeak_condition_free(job->condition);
    dexpeak_plan_free(job->plan);
    dexpeak_space_free(job->space);
    dexpeak_ranges_free(job->ranges);
    dexpeak_events_free(job->own_events);
    dexpeak_table_free(job->points);
    for (int side = 0; side < 2; side++)
        dexpeak_waveform_list_free(job->waveforms[side] ? job->waveforms[side]->list : NULL);

    for (int term = 0; term < job->term_count; term++)
        dexpeak_clear_given(given_of(job, term));
    free(job->terms);
    free(job->state);
    for (const struct request *request = job->requests; request; request = request->next)
        dexpeak_source_free(request->source);
    for (size_t k = 0; k < job->owned_count; k++)
        free(job->owned[k]);
    free((void *)job->owned);
    pthread_mutex_destroy(&job->gathering);
    free(job);
}

void *dexpeak_job_allocate(dexpeak_job *job, size_t count, size_t size)
{
    /* The list doubles whenever its length is a power of two. */
    size_t n = job->owned_count;
    void **owned =
        n & (n - 1) ? job->owned : realloc((void *)job->owned, (n ? 2 * n : 1) * sizeof *owned);
    void *memory = owned ? calloc(count ? count : 1, size) : NULL;
    if (owned)
        job->owned = owned;
    if (memory)
        job->owned[job->owned_count++] = memory;
    else if (!job->status)
        job->status = JOB_NO_MEMORY(job);
    return memory;
}

const char *dexpeak_job_keep(dexpeak_job *job, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);

    char *text = dexpeak_job_allocate(job, size, 1);
    va_start(arguments, format);
    if (text)
        vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void dexpeak_job_listen(dexpeak_job *job, dexpeak_message_handler *handler,
                        dexpeak_wording *wording, void *context)
{
    job->handler = handler;
    job->wording = wording;
    job->context = context;
}

/* False if it was not recorded. */
static bool record(dexpeak_job *job, struct request given, const char *name, const char *text)
{
    if (job->progress == SETTLED)
        return false;
    struct request *request = dexpeak_job_allocate(job, 1, sizeof *request);
    given.name = (char *)dexpeak_job_keep(job, "%s", name);
    given.text = text ? (char *)dexpeak_job_keep(job, "%s", text) : NULL;
    if (!request || job->status)
        return false;

    *request = given;
    *job->last_request = request;
    job->last_request = &request->next;
    return true;
}

void dexpeak_job_option(dexpeak_job *job, const char *name, const char *value)
{
    if (take_question(job, name, value))
        return;
    record(job, (struct request){.kind = OPTION}, name, value);
}

void dexpeak_job_source(dexpeak_job *job, const char *name, dexpeak_source *source)
{
    if (!record(job, (struct request){.kind = OPTION, .source = source}, name,
                dexpeak_source_name(source)))
        dexpeak_source_free(source);
}

void dexpeak_job_events(dexpeak_job *job, const dexpeak_events *events)
{
    job->events = events;
}

void dexpeak_job_set(dexpeak_job *job, const char *name, const char *text)
{
    record(job, (struct request){.kind = VALUE_TEXT}, name, text);
}

void dexpeak_job_set_range(dexpeak_job *job, const char *name, double lo, double hi)
{
    record(job, (struct request){.kind = VALUE_RANGE, .range = {lo, hi}}, name, NULL);
}

void dexpeak_job_set_list(dexpeak_job *job, const char *name, const double *values, size_t n)
{
    double *list = dexpeak_job_allocate(job, n, sizeof *list);
    if (list && n > 0)
        memcpy(list, values, n * sizeof *list);
    record(job, (struct request){.kind = VALUE_LIST, .list = list, .count = n}, name, NULL);
}

void dexpeak_job_set_array(dexpeak_job *job, const char *name, const double *values, size_t n)
{
    static const double nothing[1];
    values = n > 0 ? values : nothing;
    if (strcmp(name, dexpeak_option_name(OPTION_TIMES)) != 0) {
        record(job, (struct request){.kind = VALUE_ARRAY, .array = values, .count = n}, name, NULL);
        return;
    }
    job->times = values;
    job->time_count = n;
    dexpeak_job_option(job, name, NULL);
}

void dexpeak_job_lend_rows(dexpeak_job *job, dexpeak_lender *lender, size_t n)
{
    job->lender = lender;
    job->array_count = n;
}

dexpeak_status dexpeak_run_steps(dexpeak_job *job, job_step *const steps[])
{
    for (; *steps && !job->status; steps++) {
        dexpeak_status status = (*steps)(job);
        job->status = job->status ? job->status : status;
    }
    return job->status;
}

dexpeak_job *dexpeak_variant_of(dexpeak_job *job, const enum option *left_out)
{
    dexpeak_job *variant = dexpeak_job_allocate(job, 1, sizeof *variant);
    if (!variant)
        return NULL;

    *variant = *job;
    variant->is_variant = true;
    variant->points = NULL;
    variant->nominal = NULL;
    variant->stage_count = variant->layout.column_count = 0;
    variant->layout.per_pulse = false;
    for (; *left_out != OPTION_COUNT; left_out++)
        variant->options.text[*left_out] = NULL;
    return variant;
}

dexpeak_status dexpeak_settle_variant(dexpeak_job *variant, dexpeak_job *job,
                                      job_step *const steps[])
{
    dexpeak_status status = dexpeak_run_steps(variant, steps);
    job->owned = variant->owned;
    job->owned_count = variant->owned_count;
    job->error = variant->error;
    return status;
}

static dexpeak_status declare(dexpeak_job *job)
{
    if (!job->task)
        return JOB_FAIL(job, "usage", NOWHERE, "there is no task '%s'", job->task_name);
    if (job->progress != OPEN)
        return DEXPEAK_OK;
    job->progress = DECLARED;
    return job->task->declare(job);
}

dexpeak_status dexpeak_job_outcome(const dexpeak_job *job, dexpeak_status status,
                                   dexpeak_error *error)
{
    if (status && error)
        *error = job->error;
    return status;
}

dexpeak_status dexpeak_job_term(const dexpeak_term **out, dexpeak_job *job, const char *name,
                                dexpeak_error *error)
{
    *out = NULL;
    if (job->progress == OPEN)
        dexpeak_run_steps(job, (job_step *const[]){dexpeak_read_options, declare, NULL});

    int term = NO_PARAMETER;
    dexpeak_status status = job->status ? job->status : dexpeak_find_typed(&term, job, name);
    if (!status)
        *out = &job->terms[term];
    return dexpeak_job_outcome(job, status, error);
}

dexpeak_status dexpeak_job_waveform(const dexpeak_waveform **out, dexpeak_job *job, size_t index,
                                    dexpeak_error *error)
{
    *out = NULL;
    if (job->progress == OPEN)
        dexpeak_run_steps(job, (job_step *const[]){dexpeak_read_options, declare, NULL});

    for (int side = 0; side < 2 && !*out && !job->status; side++)
        if (job->waveforms[side]) {
            *out = dexpeak_waveform_list_at(job->waveforms[side]->list, index);
            index -= job->waveforms[side]->count;
        }
    return dexpeak_job_outcome(job, job->status, error);
}

static dexpeak_status settle_task(dexpeak_job *job)
{
    return has_option(job, OPTION_AS_READ) ? settle_table(job) : job->task->settle(job);
}

static dexpeak_status note_unused_sd(dexpeak_job *job)
{
    if (has_option(job, OPTION_SD) && !job->used_sd)
        NOTE(job, "unused", NOWHERE, "%s is not used, since nothing has a standard deviation",
             NAMED(job, OPTION_SD));
    return DEXPEAK_OK;
}

static dexpeak_status begin_tally(dexpeak_job *job)
{
    job->tally = dexpeak_tally_new(job);
    return job->tally ? DEXPEAK_OK : JOB_NO_MEMORY(job);
}

dexpeak_status dexpeak_job_settle(dexpeak_job *job, dexpeak_error *error)
{
    if (job->progress != SETTLED)
        dexpeak_run_steps(job, (job_step *const[]){dexpeak_read_options, declare, settle_task,
                                                   note_unused_sd, dexpeak_borrow_columns,
                                                   dexpeak_lay_out, dexpeak_settle_condition,
                                                   dexpeak_place_shapes, dexpeak_settle_trace,
                                                   begin_tally, NULL});
    job->progress = SETTLED;
    return dexpeak_job_outcome(job, job->status, error);
}

const dexpeak_layout *dexpeak_job_layout(const dexpeak_job *job)
{
    return &job->layout;
}

bool dexpeak_job_given(dexpeak_interval *out, const dexpeak_job *job, size_t term)
{
    if (term >= (size_t)job->term_count)
        return false;
    const struct given *given = given_of(job, (int)term);
    if (given->from <= DEFAULT || given->array || is_unknown(job, (int)term))
        return false;
    *out = given->range;
    return true;
}
