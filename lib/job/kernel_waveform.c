/* The task kernel for any waveform: a row of measures for each waveform at each set of values. */
#include "job/block.h"
#include "job/waveforms.h"

/* The columns of the group "waveform". */
enum { ID, T_PEAK, HEIGHT, RISE_10_90, RISE_20_80, HALF_WIDTH, AREA, G, E_REV, COLUMN_COUNT };

/* g and e_rev can be given too, unless the waveform has a parameter of that name. */
dexpeak_status dexpeak_declare_measures(dexpeak_job *job)
{
    dexpeak_status status = dexpeak_declare_waveforms(job);
    job->source_term = job->term_count;
    for (int k = G; k <= E_REV && !status; k++) {
        const dexpeak_column *column = &dexpeak_columns("waveform")[k];
        if (dexpeak_term_named(job, column->name) == NO_PARAMETER)
            status =
                dexpeak_add_term(job, (dexpeak_term){column->name, column->unit, column->meaning});
    }
    return status;
}

/* The term that overrides the column g or e_rev, if it was given. */
static int overriding(const dexpeak_job *job, int column)
{
    int term = dexpeak_term_named(job, dexpeak_columns("waveform")[column].name);
    return term >= job->source_term && has_term(job, term) ? term : NO_PARAMETER;
}

/* Among several waveforms, the last term is the number of each set's. */
static const struct job_waveform *waveform_in(const dexpeak_job *job, double *const x[], size_t row)
{
    const struct job_waveforms *all = job->waveforms[0];
    return &all->items[all->count > 1 ? (size_t)x[job->term_count - 1][row] : 0];
}

static dexpeak_status check_set(double *const x[], size_t row, const dexpeak_job *job,
                                dexpeak_error *error)
{
    int g = overriding(job, G), e_rev = overriding(job, E_REV);
    if (g != NO_PARAMETER && !(x[g][row] >= 0 && x[g][row] < INFINITY))
        return FAIL(error, DEXPEAK_INVALID, "g is %g, but must be finite and not negative",
                    x[g][row]);
    if (e_rev != NO_PARAMETER && isinf(x[e_rev][row]))
        return FAIL(error, DEXPEAK_INVALID, "e_rev is %g, but must be a finite number",
                    x[e_rev][row]);

    const struct job_waveform *one = waveform_in(job, x, row);
    double values[MAX_WAVEFORM_PARAMETERS];
    struct form form;
    dexpeak_values_in(values, one, x, row);
    return dexpeak_waveform_form(&form, one->waveform, values, error);
}

dexpeak_status dexpeak_check_waveform_sets(double *const x[], size_t n, const dexpeak_job *job,
                                           dexpeak_error *error)
{
    dexpeak_status status = DEXPEAK_OK;
    for (size_t row = 0; row < n && !status; row++)
        dexpeak_error_at_row(&status, check_set(x, row, job, error), row, error);
    return status;
}

static dexpeak_status measure_row(void *const out[], dexpeak_block *block, size_t row)
{
    const dexpeak_job *job = block->job;
    const struct job_waveform *one = waveform_in(job, block->x, row);
    double values[MAX_WAVEFORM_PARAMETERS];
    dexpeak_values_in(values, one, block->x, row);
    dexpeak_waveform_measures m;
    dexpeak_status status = dexpeak_waveform_measure(&m, one->waveform, values, &block->error);
    if (status)
        return status;

    int g = overriding(job, G), e_rev = overriding(job, E_REV);
    const double cells[COLUMN_COUNT] = {
        [T_PEAK] = m.t_peak,
        [HEIGHT] = m.height,
        [RISE_10_90] = m.rise_10_90,
        [RISE_20_80] = m.rise_20_80,
        [HALF_WIDTH] = m.half_width,
        [AREA] = m.area,
        [G] = g != NO_PARAMETER
                  ? block->x[g][row]
                  : m.height * dexpeak_waveform_trait(one->waveform, TRAIT_TO_NS, values),
        [E_REV] = e_rev != NO_PARAMETER
                      ? block->x[e_rev][row]
                      : dexpeak_waveform_trait(one->waveform, TRAIT_E_REV, values)};
    ((const char **)out[ID])[row] = one->waveform->id;
    for (size_t k = T_PEAK; k < dexpeak_stage_width(job->stages[0]); k++)
        ((double *)out[k])[row] = cells[k];
    return DEXPEAK_OK;
}

static dexpeak_status measure(void *const out[], dexpeak_block *block)
{
    dexpeak_status status = DEXPEAK_OK;
    for (size_t row = 0; row < block->count && !status; row++)
        dexpeak_error_at_row(&status, measure_row(out, block, row), row, &block->error);
    return status;
}

/* The columns end with the last that anything is known of. */
static dexpeak_status choose_columns(dexpeak_job *job)
{
    static const struct stage stages[] = {{"waveform", 64, measure, .width = G},
                                          {"waveform", 64, measure, .width = E_REV},
                                          {"waveform", 64, measure, .width = COLUMN_COUNT}};
    const struct job_waveforms *all = job->waveforms[0];
    bool has_g = overriding(job, G) != NO_PARAMETER;
    bool has_e_rev = overriding(job, E_REV) != NO_PARAMETER;
    for (size_t k = 0; k < all->count; k++) {
        has_g |= all->items[k].waveform->traits[TRAIT_TO_NS] != NO_EXPR;
        has_e_rev |= all->items[k].waveform->traits[TRAIT_E_REV] != NO_EXPR;
    }
    dexpeak_add_stage(job, &stages[has_e_rev ? 2 : has_g]);

    for (int term = 0; term < job->term_count; term++) {
        job->state[term].is_held = has_term(job, term);
        job->state[term].is_shown = has_term(job, term) && term < job->source_term;
    }
    return DEXPEAK_OK;
}

/* A term that is not shown steps through the waveforms, as a list or as an array. */
static dexpeak_status number_waveforms(dexpeak_job *job)
{
    size_t count = job->waveforms[0]->count;
    if (count == 1)
        return DEXPEAK_OK;
    if (job->points || job->array_count != SIZE_MAX)
        return dexpeak_require_one_waveform(job, 0, ", but a table of values is for one");

    bool is_array = dexpeak_has_given_sets(job);
    dexpeak_status status = dexpeak_add_term(job, (dexpeak_term){"#", "", NULL});
    if (status)
        return status;
    double *numbers = is_array ? dexpeak_job_allocate(job, count, sizeof *numbers)
                               : calloc(count, sizeof *numbers);
    if (!numbers)
        return JOB_NO_MEMORY(job);
    for (size_t k = 0; k < count; k++)
        numbers[k] = (double)k;

    struct term_state *state = &job->state[job->term_count - 1];
    state->is_held = true;
    state->given = (struct given){.from = MODEL_FILE, .range = {NAN, NAN}};
    if (is_array) {
        state->given.array = numbers;
        job->array_count = count;
    } else {
        state->given.list = numbers;
        state->given.list_count = count;
    }
    return DEXPEAK_OK;
}

static dexpeak_status check_spelling(dexpeak_job *job)
{
    uint64_t absent = 0;
    for (int term = 0; term < job->source_term && term < DEXPEAK_MAX_TERMS; term++)
        absent |= has_term(job, term) ? 0 : BIT(term);
    return dexpeak_check_columns(job, absent);
}

dexpeak_status dexpeak_settle_measures(dexpeak_job *job)
{
    return dexpeak_run_steps(
        job, (job_step *const[]){dexpeak_read_tables, dexpeak_read_values, check_spelling,
                                 dexpeak_require_waveform_values, dexpeak_refuse_ranges,
                                 choose_columns, number_waveforms, dexpeak_choose_sets, NULL});
}

/* The first column that passes through names the rows. */
dexpeak_status dexpeak_draw_measured(dexpeak_figure *figure, const dexpeak_block *block,
                                     dexpeak_error *error)
{
    const dexpeak_job *job = block->job;
    const char *const *names = job->text_begin < job->layout.column_count
                                   ? (const char *const *)block->columns[job->text_begin]
                                   : NULL;
    dexpeak_status status = DEXPEAK_OK;
    for (size_t row = 0; row < block->row_count && !status; row++) {
        const struct job_waveform *one = waveform_in(job, block->x, row);
        double values[MAX_WAVEFORM_PARAMETERS];
        dexpeak_values_in(values, one, block->x, row);
        status = dexpeak_figure_add_waveform(figure, one->waveform, values,
                                             names ? names[row] : NULL, error);
    }
    return status;
}
