/* Opens one of a study's recordings, and chooses its sweeps and samples. */
#include "study/study.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* After a test pulse, so many ms are left out too, in which the cell settles. */
#define SETTLING 10.0

static bool open_file(struct window *window, struct refusal *why)
{
    /* A device or a pipe might never end. */
    const char *path = window->record->path;
    struct stat file;
    if (stat(path, &file) == 0 && !S_ISREG(file.st_mode))
        return REFUSE_AS(why, DEXPEAK_UNREADABLE, 0, "this is not a regular file");

    dexpeak_source *source;
    if (!succeeds(dexpeak_source_open(&source, path, window->notes.on_note, window->notes.context,
                                      &why->error),
                  why))
        return false;

    /* One dt may be given for a table whose other files have their own times. */
    bool is_array = dexpeak_source_format(source) == DEXPEAK_FORMAT_NPY;
    double dt = is_array ? number_of(window->study, window->record, SET_DT, NAN) : NAN;
    dexpeak_source_wording(source, window->study->wording);
    window->owns_source = true;
    why->status =
        dexpeak_recording_open(&window->source.recording, source, dt, NULL, NULL, &why->error);
    dexpeak_source_free(source);
    return !why->status;
}

static bool choose_channel(struct window *window, struct refusal *why)
{
    struct sweep_source *source = &window->source;
    const dexpeak_recording *recording = source->recording;
    size_t channels = recording ? dexpeak_recording_channels(recording) : 1;
    window->channel = (size_t)number_of(window->study, window->record, SET_CHANNEL, 0);
    if (window->channel >= channels)
        return REFUSE(why, 0, "there is no channel %zu; the last is %zu", window->channel,
                      channels - 1);

    window->sweeps = source->count;
    if (recording) {
        window->sweeps = dexpeak_recording_sweeps(recording, window->channel);
        source->start = dexpeak_recording_start(recording);
        source->dt = dexpeak_recording_dt(recording);
    }
    if (recording && window->notes.on_note)
        dexpeak_recording_note_channel(recording, window->channel, window->notes.on_note,
                                       window->notes.context);

    window->lengths = calloc(2 * window->sweeps + 1, sizeof(size_t));
    window->v_hold = calloc(window->sweeps + 1, sizeof(double));
    if (!window->lengths || !window->v_hold)
        return REFUSE_NO_MEMORY(why);
    window->chosen = window->lengths + window->sweeps;
    for (size_t k = 0; k < window->sweeps; k++)
        window->lengths[k] =
            recording ? dexpeak_recording_samples(recording, window->channel, k) : source->n;
    return true;
}

static bool choose_sweeps(struct window *window, struct refusal *why)
{
    const struct setting *spans = setting_of(window->study, window->record, SET_SWEEPS);
    for (size_t k = 0; k < spans->count; k++)
        if (spans->x[k] >= (double)window->sweeps)
            return REFUSE(why, 0, "there is no sweep %.0f; the last is %zu", spans->x[k],
                          window->sweeps - 1);

    for (size_t sweep = 0; sweep < window->sweeps; sweep++) {
        bool is_chosen = spans->count == 0;
        for (size_t k = 0; k < spans->count; k += 2)
            is_chosen |= spans->x[k] <= (double)sweep && (double)sweep <= spans->x[k + 1];
        if (is_chosen)
            window->chosen[window->count++] = sweep;
    }
    return window->count > 0 || REFUSE(why, 0, "there are no sweeps");
}

static bool take_potentials(struct window *window, struct refusal *why)
{
    const struct setting *given = setting_of(window->study, window->record, SET_V_HOLD);
    const struct setting *spans = setting_of(window->study, window->record, SET_SWEEPS);
    if (given->count > 1 && given->count != window->sweeps && given->count != window->count)
        return REFUSE(why, 0,
                      "v_hold has %zu values, but there are %zu sweeps; give one, or one "
                      "for each",
                      given->count, window->count);
    for (size_t k = 2; k < spans->count && given->count > 1; k += 2)
        if (spans->x[k] <= spans->x[k - 1])
            return REFUSE(why, 0, "beside a list of v_hold, %s must be in rising order",
                          WORDED(window->study, "sweeps", NULL));

    for (size_t k = 0; k < window->count; k++) {
        size_t place = given->count == window->sweeps ? window->chosen[k] : k;
        window->v_hold[k] = given->count ? given->x[given->count > 1 ? place : 0] : NAN;
    }
    return true;
}

bool dexpeak_window_open(struct window *window, const dexpeak_study *study,
                         const struct record *record, dexpeak_fit_notes notes, struct refusal *why)
{
    *window = (struct window){study, record, study->input, .notes = notes};
    return (!record->path || open_file(window, why)) && choose_channel(window, why) &&
           choose_sweeps(window, why) && take_potentials(window, why);
}

static dexpeak_status read_sweep(double *out, size_t sweep, size_t first, size_t n, void *context,
                                 dexpeak_error *error)
{
    const struct window *window = context;
    const struct sweep_source *source = &window->source;
    if (source->recording)
        return dexpeak_recording_read(out, source->recording, window->channel, sweep, first, n,
                                      error);
    for (size_t i = 0; i < n; i++)
        out[i] = first + i < source->n ? source->samples[sweep * source->n + first + i] : NAN;
    return DEXPEAK_OK;
}

bool dexpeak_window_read(double *out, const struct window *window, size_t k, size_t first, size_t n,
                         struct refusal *why)
{
    return succeeds(read_sweep(out, window->chosen[k], first, n, (void *)window, &why->error), why);
}

static bool choose_samples(struct window *window, struct refusal *why)
{
    const struct setting *t = setting_of(window->study, window->record, SET_T);
    dexpeak_interval span = {t->count ? t->x[0] : NAN, t->count ? t->x[1] : NAN};
    size_t *lengths = calloc(window->count, sizeof *lengths);
    if (!lengths)
        return REFUSE_NO_MEMORY(why);

    for (size_t k = 0; k < window->count; k++)
        lengths[k] = window->lengths[window->chosen[k]];
    why->status =
        dexpeak_fit_choose_window(&window->first, &window->n, t->count ? &span : NULL,
                                  DEXPEAK_WINDOW_AVERAGE, window->source.start, window->source.dt,
                                  lengths, window->count, &window->notes, &why->error);
    free(lengths);
    return !why->status;
}

/* Unless the sweeps can be resampled, intervals rest on the noise, which the fitter then learns. */
static bool needs_noise(const struct window *window)
{
    const dexpeak_study *study = window->study;
    bool has_few =
        window->count < LEAST_RESAMPLED || setting_of(study, window->record, SET_V_HOLD)->count > 1;
    return has_few && study->subject != PLASTICITY && !study->is_on[SKIPS_INTERVALS];
}

static bool make_fitter(struct window *window, struct refusal *why)
{
    const dexpeak_study *study = window->study;
    const struct record *record = window->record;
    const struct sweep_source *source = &window->source;
    const struct setting *stimuli = setting_of(study, record, SET_STIMULI);
    if (!stimuli->text && setting_of(study, record, SET_BLANK)->text)
        return REFUSE(why, 0, "%s follows each stimulus, so it needs %s",
                      WORDED(study, "blank", NULL), WORDED(study, "stimuli", NULL));

    dexpeak_fit_options options;
    dexpeak_fit_defaults(&options, source->dt);
    options.start = source->start + (double)window->first * source->dt;
    options.unit = source->recording ? dexpeak_recording_unit(source->recording, window->channel)
                                     : source->unit;
    options.decays = (int)number_of(study, record, SET_DECAYS, 1);
    options.intervals = needs_noise(window);
    options.stimuli = stimuli->x;
    options.stimulus_count = stimuli->count;
    options.blank = number_of(study, record, SET_BLANK, 0);
    if (!succeeds(dexpeak_fitter_new(&window->fitter, &options, window->n, &why->error), why))
        return false;

    dexpeak_fitter_listen(window->fitter, &window->notes, study->wording);
    if (stimuli->text && stimuli->count == 0)
        why->status = dexpeak_fitter_option(window->fitter, "stimuli", "auto", &why->error);
    for (size_t k = SET_ARTEFACTS; k <= SET_NEIGHBOURS && !why->status; k++)
        if (setting_of(study, record, k)->text)
            why->status = dexpeak_fitter_option(window->fitter, dexpeak_setting_terms[k].name,
                                                setting_of(study, record, k)->text, &why->error);
    return !why->status;
}

static bool omit_spans(const struct window *window, struct refusal *why)
{
    /* The test pulse may well be outside the window. */
    const struct setting *pulse = setting_of(window->study, window->record, SET_TEST_PULSE);
    if (pulse->count)
        dexpeak_fitter_omit(
            window->fitter,
            (dexpeak_interval){pulse->x[0] - window->source.dt, pulse->x[1] + SETTLING}, NULL);

    const struct setting *spans = setting_of(window->study, window->record, SET_OMIT);
    for (size_t k = 0; k < spans->count && !why->status; k += 2)
        why->status = dexpeak_fitter_omit(
            window->fitter, (dexpeak_interval){spans->x[k], spans->x[k + 1]}, &why->error);
    return !why->status;
}

bool dexpeak_window_prepare(struct window *window, struct refusal *why)
{
    return choose_samples(window, why) && make_fitter(window, why) && omit_spans(window, why) &&
           succeeds(dexpeak_fitter_prepare(window->fitter, read_sweep, window, window->lengths,
                                           window->sweeps, window->chosen, window->count,
                                           window->first, &why->error),
                    why);
}

void dexpeak_window_close(struct window *window)
{
    if (window->owns_source)
        dexpeak_recording_free(window->source.recording);
    dexpeak_fitter_free(window->fitter);
    free(window->lengths);
    free(window->v_hold);
}
