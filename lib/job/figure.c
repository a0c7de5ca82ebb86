/* Shows a job's sets to a figure, and chooses which figure that is. */
#include "job/shapes.h"
#include "job/solve.h"
#include "job/waveforms.h"

#include "figure/sets.h"

enum { MAX_MAP_STEPS = 500 };

/* The term that a figure keeps at this place of a set, or NO_PARAMETER. The waveforms' own follow
 * the model's. */
static int term_at(const dexpeak_job *job, int place)
{
    if (place < DEXPEAK_PARAMETER_COUNT)
        return place;
    int first = job->free_begin + job->task->has_membrane, left = place - DEXPEAK_PARAMETER_COUNT;
    for (int term = first; term < job->term_count && has_shapes(job); term++)
        if (job->state[term].is_held && left-- == 0)
            return term;
    return NO_PARAMETER;
}

dexpeak_status dexpeak_place_shapes(dexpeak_job *job)
{
    if (!has_shapes(job) || term_at(job, SET_PLACES) != NO_PARAMETER)
        return DEXPEAK_OK;
    struct set_shapes *shapes = job->figure_shapes = dexpeak_job_allocate(job, 1, sizeof *shapes);
    if (!shapes)
        return DEXPEAK_NO_MEMORY;

    memset(shapes->places, -1, sizeof shapes->places);
    for (int side = 0; side < 2; side++) {
        const struct job_waveform *one = job->waveforms[side] ? job->waveforms[side]->items : NULL;
        shapes->waveforms[side] = one ? one->waveform : NULL;
        for (int place = DEXPEAK_PARAMETER_COUNT; one && place < SET_PLACES; place++)
            for (int k = 0; k < one->waveform->parameter_count; k++)
                if (one->terms[k] == term_at(job, place)) {
                    shapes->places[side][k] = place;
                    shapes->names[place] = name_of(job, one->terms[k]);
                    shapes->units[place] = job->terms[one->terms[k]].unit;
                }
    }
    return DEXPEAK_OK;
}

/* The parameters that the user varied, as against those that follow from them. A list of wanted
 * PSPs shows as the g_e that each needs. */
static uint64_t varied_in(const dexpeak_job *job)
{
    uint64_t varied = 0;
    for (int place = 0; place < SET_PLACES && term_at(job, place) != NO_PARAMETER; place++)
        varied |= job->state[term_at(job, place)].is_varied ? BIT(place) : 0;
    return finds_g_e(job) && given_of(job, WANTED_PSP)->list ? varied | BIT(DEXPEAK_G_E) : varied;
}

static dexpeak_status add_sets(dexpeak_figure *figure, const dexpeak_block *block,
                               dexpeak_error *error)
{
    const dexpeak_job *job = block->job;
    bool is_solved = !job->layout.per_pulse && job->result != NO_COLUMN;

    /* The first column that passes through names the rows. */
    bool has_names = is_solved && job->text_begin < job->layout.column_count;
    const double *columns[SET_PLACES] = {0};
    for (int place = 0; place < SET_PLACES && term_at(job, place) != NO_PARAMETER; place++)
        columns[place] = block->x[term_at(job, place)];
    if (has_shapes(job) && !job->figure_shapes)
        return FAIL(error, DEXPEAK_TOO_LARGE, "a figure takes at most %d values of its waveforms",
                    SET_PLACES - DEXPEAK_PARAMETER_COUNT);
    return dexpeak_figure_add_shaped(figure, job->figure_shapes, columns, SET_PLACES,
                                     is_solved ? block->columns[job->result] : NULL,
                                     is_solved ? dexpeak_net_in(block).peak_kind : NULL,
                                     has_names ? block->columns[job->text_begin] : NULL,
                                     block->count, error);
}

dexpeak_status dexpeak_figure_add_block(dexpeak_figure *figure, dexpeak_block *block,
                                        dexpeak_error *error)
{
    const dexpeak_job *job = block->job;
    if (!job->task->of_pair && job->waveforms[0])
        return dexpeak_draw_measured(figure, block, error);
    if (!job->task->of_pair)
        return FAIL(error, DEXPEAK_INVALID, "a job of %s has no figure", job->task->name);
    if (job->layout.mode == DEXPEAK_GRID && job->options.whole[OPTION_GRID] > MAX_MAP_STEPS &&
        __builtin_popcountll(varied_in(job)) == 2 && !job->layout.has_lists)
        return FAIL(error, DEXPEAK_TOO_LARGE, "a figure draws a grid of at most %d steps",
                    MAX_MAP_STEPS);

    bool is_new = !block->is_drawn && !job->layout.has_phases && !job->events &&
                  job->layout.mode != DEXPEAK_TIMES;
    block->is_drawn = true;
    return is_new ? add_sets(figure, block, error) : DEXPEAK_OK;
}

static dexpeak_status draw_events(dexpeak_figure *figure, dexpeak_job *job, dexpeak_error *error)
{
    if (varied_in(job) || job->layout.mode == DEXPEAK_POINTS)
        return FAIL(error, DEXPEAK_INVALID,
                    "a list of events is drawn on one membrane, not on several");
    dexpeak_status status = job->task->has_membrane ? dexpeak_find_nominal(job, error) : DEXPEAK_OK;
    if (status)
        return status;

    dexpeak_train unused;
    dexpeak_cell cell = {0};
    if (job->task->has_membrane)
        cell = dexpeak_cell_in(&unused, job->nominal, 0);
    return dexpeak_figure_events(figure, job->events,
                                 job->task->has_membrane ? &cell.membrane : NULL,
                                 &job->layout.window, error);
}

static dexpeak_status draw_trace(dexpeak_figure *figure, const dexpeak_job *job,
                                 dexpeak_error *error)
{
    const dexpeak_interval *window = &job->layout.window;
    if (job->task->has_membrane || has_shapes(job)) {
        const char *result = job->task->has_membrane ? "psp_peak" : "peak";
        dexpeak_status status = add_sets(figure, job->nominal, error);
        return status ? status : dexpeak_figure_sets(figure, result, 0, window, NULL, 0, error);
    }
    return dexpeak_figure_wave(figure, job->layout.set, DEXPEAK_PARAMETER_COUNT, window, error);
}

dexpeak_status dexpeak_figure_job(dexpeak_figure *figure, dexpeak_job *job, dexpeak_error *error)
{
    if (!job->task->of_pair && job->waveforms[0])
        return dexpeak_figure_waveforms(figure, error);
    if (!job->task->of_pair)
        return FAIL(error, DEXPEAK_INVALID, "a job of %s has no figure", job->task->name);
    if (job->layout.has_phases)
        return dexpeak_draw_phases(figure, job, error);
    if (job->events)
        return draw_events(figure, job, error);
    if (job->layout.mode == DEXPEAK_TIMES)
        return draw_trace(figure, job, error);

    double effects[SET_PLACES];
    dexpeak_find_effects(job);
    for (int place = 0; place < SET_PLACES; place++) {
        int term = term_at(job, place);
        effects[place] = job->effect_samples && term != NO_PARAMETER ? job->effects[term] : NAN;
    }
    return dexpeak_figure_sets(figure, job->layout.result ? job->layout.result : "peak",
                               varied_in(job), &job->layout.window,
                               job->effect_samples ? effects : NULL, SET_PLACES, error);
}
