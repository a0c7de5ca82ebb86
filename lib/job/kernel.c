/* The task kernel: from whichever terms were given to all the measures of a synapse. */
#include "job/block.h"

#include "base/length.h"
#include "job/waveforms.h"
#include "read/synapses/list.h"

#include <dexpeak/waveform.h>

enum { TAU_RISE, TAU_DECAY, T_PEAK, RISE_10_90, RISE_20_80, G, E_REV, TERM_COUNT };

/* The group "kernel" has the two time constants, the measures in order, and then g and e_rev. */
enum { FIRST_MEASURE = 2, RESULT_COUNT = FIRST_MEASURE + DEXPEAK_AREA + 1 };
static const int column_of[TERM_COUNT] = {0,
                                          1,
                                          FIRST_MEASURE + DEXPEAK_PEAK_TIME,
                                          FIRST_MEASURE + DEXPEAK_RISE_10_90,
                                          FIRST_MEASURE + DEXPEAK_RISE_20_80,
                                          RESULT_COUNT,
                                          RESULT_COUNT + 1};

/* Any one of these fixes the rise. */
static const int rises[] = {TAU_RISE, T_PEAK, RISE_10_90, RISE_20_80};

static const struct task waveform_task = {.name = "kernel",
                                          .settle = dexpeak_settle_measures,
                                          .complete = dexpeak_check_waveform_sets,
                                          .takes_sets = true};

static dexpeak_status declare(dexpeak_job *job)
{
    dexpeak_status status = dexpeak_read_waveforms(job, 0, OPTION_SHAPE, OPTION_PARAMS);
    if (!status && job->waveforms[0]) {
        job->task = &waveform_task;
        return dexpeak_declare_measures(job);
    }

    for (int term = 0; term < TERM_COUNT && !status; term++) {
        const dexpeak_column *column = &dexpeak_columns("kernel")[column_of[term]];
        status = dexpeak_add_term(job, (dexpeak_term){column->name, column->unit, column->meaning});
    }
    return status;
}

static dexpeak_status complete_row(double *const x[], size_t row, const dexpeak_job *job,
                                   dexpeak_error *error)
{
    int source = job->source_term;
    dexpeak_status status =
        source == TAU_RISE
            ? DEXPEAK_OK
            : dexpeak_tau_rise_for(&x[TAU_RISE][row], column_of[source] - FIRST_MEASURE,
                                   x[source][row], x[TAU_DECAY][row], error);
    if (status)
        return status;

    double g = x[G] && !isnan(x[G][row]) ? x[G][row] : 1;
    if (x[E_REV] && isinf(x[E_REV][row]))
        return FAIL(error, DEXPEAK_INVALID, "e_rev is %g, but must be a finite number",
                    x[E_REV][row]);
    return dexpeak_synapse_check(&(dexpeak_synapse){g, x[TAU_RISE][row], x[TAU_DECAY][row], 0},
                                 error);
}

static dexpeak_status complete(double *const x[], size_t n, const dexpeak_job *job,
                               dexpeak_error *error)
{
    dexpeak_status status = DEXPEAK_OK;
    for (size_t row = 0; row < n && !status; row++)
        dexpeak_error_at_row(&status, complete_row(x, row, job, error), row, error);
    return status;
}

static dexpeak_status measure(void *const out[], dexpeak_block *block)
{
    double *const *x = block->x;
    int source = block->job->source_term;
    for (int term = TAU_RISE; term <= TAU_DECAY; term++)
        memcpy(out[term], x[term], block->count * sizeof(double));

    dexpeak_status status = DEXPEAK_OK;
    for (int k = FIRST_MEASURE; k < RESULT_COUNT && !status; k++)
        if (k == column_of[source])
            memcpy(out[k], x[source], block->count * sizeof(double));
        else
            status = dexpeak_measure_array(out[k], k - FIRST_MEASURE, x[TAU_RISE], x[TAU_DECAY],
                                           block->count, &block->error);
    return status;
}

static const struct stage stage = {"kernel", 256, measure, .width = RESULT_COUNT};

static void note_swapped(const dexpeak_job *job, int rise, bool in_every_set)
{
    /* Of a SONATA file, the reader has said more. */
    if (job->labels[1].cells && strcmp(job->labels[1].cells[0], "exp2syn") == 0)
        return;
    NOTE(job, "swapped", dexpeak_about(job, rise),
         "tau_rise is above tau_decay%s; the shape is symmetric in the two, but NEURON's Exp2Syn "
         "would silently alter them unless they are swapped",
         in_every_set ? "" : " in some rows");
}

/* A model file's synapses become arrays. A typed g or e_rev overrides the file's. */
static dexpeak_status take_listed(dexpeak_job *job, const dexpeak_synapse_list *list)
{
    size_t n = 1;
    while (dexpeak_listed_synapse(list, n))
        n++;
    double *x = dexpeak_job_allocate(job, 4 * n, sizeof *x);
    const char **texts = dexpeak_job_allocate(job, 2 * n, sizeof *texts);
    if (!x || !texts)
        return DEXPEAK_NO_MEMORY;

    const int terms[] = {TAU_RISE, TAU_DECAY, G, E_REV};
    for (size_t row = 0; row < n; row++) {
        const struct listed_synapse *one = dexpeak_listed_synapse(list, row);
        const double values[] = {one->tau_rise, one->tau_decay, one->g, one->e_rev};
        for (size_t k = 0; k < LENGTH(terms); k++)
            x[k * n + row] = values[k];
        texts[row] = dexpeak_job_keep(job, "%s", one->id);
        texts[n + row] = one->type;
    }
    for (size_t k = 0; k < LENGTH(terms); k++)
        if (!has_term(job, terms[k]))
            *given_of(job, terms[k]) = (struct given){MODEL_FILE, {NAN, NAN}, .array = x + k * n};

    if (job->array_count != SIZE_MAX && job->array_count != n)
        return JOB_FAIL(job, "bad-value", NOWHERE,
                        "%s holds %zu synapses, but the arrays have %zu values", job->layout.input,
                        n, job->array_count);
    job->array_count = n;
    job->labels[0] = (struct labels){"id", texts};
    job->labels[1] = (struct labels){"type", texts + n};
    return DEXPEAK_OK;
}

/* A file of plasticity alone needs the shape that any other sets. */
static dexpeak_status check_shape(dexpeak_job *job, const struct listed_synapse *first)
{
    if (isnan(first->tau_decay))
        return has_term(job, TAU_RISE) && has_term(job, TAU_DECAY)
                   ? DEXPEAK_OK
                   : JOB_FAIL(job, "missing", dexpeak_about(job, TAU_DECAY),
                              "%s holds no time constants; give tau_rise= and tau_decay=",
                              job->layout.input);

    for (int term = 0; term < G; term++)
        if (has_term(job, term))
            return JOB_FAIL(
                job, "usage", dexpeak_about(job, term),
                "a model file sets the shape; only g= and e_rev= can be given beside it");
    return DEXPEAK_OK;
}

static dexpeak_status read_model_file(dexpeak_job *job, dexpeak_source *source)
{
    job->layout.input = dexpeak_source_name(source);
    for (const struct request *request = job->requests; request; request = request->next)
        if (request->source && request->source != source)
            return JOB_FAIL(job, "usage", NOWHERE,
                            "%s sets the shape, so %s cannot stand beside it", job->layout.input,
                            request->text);

    dexpeak_status status = dexpeak_read_values(job);
    status = status ? status : dexpeak_forbid(job, OPTION_COLUMN, "applies to tables only");
    status = status ? status : dexpeak_forbid(job, OPTION_COLUMNS, "applies to tables only");
    if (status)
        return status;

    dexpeak_synapse_list *list;
    dexpeak_error error;
    status = dexpeak_after_reading(job, dexpeak_synapse_list_read(&list, source, &error),
                                   job->layout.input, &error);
    status = status ? status : check_shape(job, dexpeak_listed_synapse(list, 0));
    status = status ? status : take_listed(job, list);
    dexpeak_synapse_list_free(list);
    return status;
}

/* A table with an #ID gives one synapse, as a model file does. */
static dexpeak_status read_input(dexpeak_job *job)
{
    dexpeak_source *source;
    dexpeak_status status = dexpeak_open_input(&source, job, OPTION_PARAMS);
    if (status)
        return status;
    if (source && (source->id || source->format == DEXPEAK_FORMAT_XML ||
                   source->format == DEXPEAK_FORMAT_JSON))
        return read_model_file(job, source);

    /* No measure depends on e_rev, so a points table's column of that name passes through. */
    dexpeak_pass_through(job, E_REV);
    status =
        dexpeak_run_steps(job, (job_step *const[]){dexpeak_read_tables, dexpeak_read_values, NULL});
    if (!status && job->points)
        dexpeak_table_allow_empty(job->points, BIT(G));
    return status;
}

static dexpeak_status refuse_rises(dexpeak_job *job)
{
    uint64_t absent = 0;
    for (int term = 0; term < G; term++)
        absent |= has_term(job, term) ? 0 : BIT(term);
    dexpeak_status status = dexpeak_check_columns(job, absent);
    if (status)
        return status;

    struct place place = {.file = job->layout.input};
    place.line = job->points ? dexpeak_table_line(job->points, SIZE_MAX) : 0;
    return JOB_FAIL(job, "usage", place,
                    "kernel needs tau_decay and exactly one of tau_rise, t_peak, rise_10_90 and "
                    "rise_20_80%s%s",
                    job->points ? ". If a column has another name, add " : "",
                    job->points ? GIVEN_AS(job, OPTION_COLUMN, "THEIRS=OURS") : "");
}

/* Beside a table, a rise that was typed wins, and then tau_rise, so that its own rows read back. */
static dexpeak_status choose_rise(dexpeak_job *job)
{
    unsigned typed = 0, present = 0;
    for (size_t k = 0; k < LENGTH(rises); k++) {
        typed |= (unsigned)(given_of(job, rises[k])->from == TYPED) << rises[k];
        present |= (unsigned)has_term(job, rises[k]) << rises[k];
    }
    unsigned sources = typed ? typed : present & BIT(TAU_RISE) ? BIT(TAU_RISE) : present;
    if (!has_term(job, TAU_DECAY) || __builtin_popcount(sources) != 1)
        return refuse_rises(job);

    job->source_term = __builtin_ctz(sources);
    for (int term = 0; term < TERM_COUNT; term++) {
        struct term_state *state = &job->state[term];
        if (present & ~sources & BIT(term)) {
            NOTE(job, "replaced", dexpeak_about(job, term), "%s is computed anew from %s",
                 name_of(job, term), name_of(job, job->source_term));
            dexpeak_clear_given(&state->given);
            state->is_column = false;
        }
        state->is_held = has_term(job, term) || term == TAU_RISE;
        state->is_shown = has_term(job, term) && term >= G;
    }
    dexpeak_add_stage(job, &stage);
    return DEXPEAK_OK;
}

static dexpeak_status settle(dexpeak_job *job)
{
    return dexpeak_run_steps(job,
                             (job_step *const[]){read_input, choose_rise, dexpeak_refuse_ranges,
                                                 dexpeak_choose_sets, NULL});
}

const struct task dexpeak_kernel_task = {"kernel",     declare, settle,     complete,
                                         note_swapped, 1,       {TAU_RISE}, .takes_sets = true};
