/* A study's life: its options, its input, and the notes and tables that finish it. */
#include "study/study.h"

#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static const char *const switches[SWITCHES] = {"pair",    "plasticity", "cells",       "increment",
                                               "average", "pooled",     "no_intervals"};

static size_t find_switch(const char *name)
{
    size_t k = 0;
    while (k < SWITCHES && strcmp(switches[k], name) != 0)
        k++;
    return k;
}

bool dexpeak_study_is_called_for(const char *name)
{
    size_t k = find_switch(name);
    if (k < SWITCHES)
        return k != AVERAGES && k != SKIPS_INTERVALS;
    return !dexpeak_term_find(&k, name, dexpeak_setting_terms, SET_CELL, NULL) && k >= SET_E_EXC &&
           k <= SET_TEST_PULSE;
}

const dexpeak_term *dexpeak_study_terms(size_t *count)
{
    *count = SET_TEST_PULSE;
    return dexpeak_setting_terms;
}

dexpeak_status dexpeak_study_new(dexpeak_study **out, dexpeak_note_handler *on_note, void *context,
                                 dexpeak_wording *wording, dexpeak_error *error)
{
    *out = malloc(sizeof **out);
    if (!*out)
        return FAIL_NO_MEMORY(error);
    **out = (dexpeak_study){.on_note = on_note, .context = context, .wording = wording, .seed = 1};
    return DEXPEAK_OK;
}

void dexpeak_study_free(dexpeak_study *study)
{
    if (!study)
        return;
    for (size_t k = 0; k < study->parts.count; k++)
        dexpeak_part_free(&study->parts.items[k]);
    for (size_t k = 0; k < study->titles.count; k++)
        free(study->titles.items[k]);

    dexpeak_result_table_free(&study->rows);
    dexpeak_result_table_free(&study->pooled_row);
    dexpeak_settings_free(study->typed);
    dexpeak_recording_free(study->input.recording);
    free(study->input.samples);
    free(study->input.unit);
    free((void *)study->titles.items);
    free(study->parts.items);
    free(study->table_name);
    free(study);
}

void dexpeak_study_note(const dexpeak_study *study, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (study->on_note)
        study->on_note(text, study->context);
}

bool dexpeak_strings_add(struct strings *strings, const char *text)
{
    char *copy = strdup(text);
    if (copy && ARRAY_PUSH(*strings, copy))
        return true;
    free(copy);
    return false;
}

struct part *dexpeak_study_add_part(dexpeak_study *study, const char *name)
{
    if (!ARRAY_PUSH(study->parts, (struct part){.drive = NAN}))
        return NULL;

    struct part *part = &study->parts.items[study->parts.count - 1];
    for (size_t k = 0; k < DETAILS; k++)
        part->detail[k] = NAN;
    if (!name)
        return ARRAY_PUSH(part->records, (struct record){0}) ? part : NULL;
    part->name = strdup(name);
    return part->name ? part : NULL;
}

static dexpeak_status set_seed(dexpeak_study *study, const char *value, dexpeak_error *error)
{
    char *end;
    errno = 0;
    study->seed = strtoull(value, &end, 10);
    if (*value >= '0' && *value <= '9' && !*end && !errno)
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_INVALID, "%s is '%.60s', but must be a whole number from 0",
                WORDED(study, "seed", NULL), value);
}

dexpeak_status dexpeak_study_option(dexpeak_study *study, const char *name, const char *value,
                                    dexpeak_error *error)
{
    size_t k = find_switch(name);
    if (study->has_input)
        return FAIL(error, DEXPEAK_INVALID, "a study takes its options before its input");
    if (k < SWITCHES) {
        study->is_on[k] = true;
        return DEXPEAK_OK;
    }
    if (strcmp(name, "seed") == 0)
        return set_seed(study, value ? value : "", error);

    dexpeak_status status = dexpeak_term_find(&k, name, dexpeak_setting_terms, SET_CELL, error);
    if (status)
        return status;
    if (study->typed[k].text)
        return FAIL(error, DEXPEAK_INVALID, "%s is repeated", dexpeak_setting_terms[k].name);

    struct refusal why;
    if (dexpeak_setting_read(&study->typed[k], k, value ? value : "", 0, false, &why))
        return DEXPEAK_OK;
    free(study->typed[k].text);
    free(study->typed[k].x);
    study->typed[k] = (struct setting){0};
    return dexpeak_hand_over(false, &why, error);
}

static bool needs(const dexpeak_study *study, enum study_switch one, enum study_switch other,
                  struct refusal *why)
{
    return !study->is_on[one] || study->is_on[other] ||
           REFUSE(why, 0, "%s needs %s", WORDED(study, switches[one], NULL),
                  WORDED(study, switches[other], NULL));
}

static bool begin_input(dexpeak_study *study, struct refusal *why)
{
    const bool *is_on = study->is_on;
    if (study->has_input)
        return REFUSE(why, 0, "a study has one input");
    if (is_on[IS_PAIR] && is_on[IS_PLASTICITY])
        return REFUSE(why, 0, "%s and %s are different fits; choose one",
                      WORDED(study, "pair", NULL), WORDED(study, "plasticity", NULL));

    study->has_input = true;
    study->subject = is_on[IS_PAIR] ? PAIR : ONE_SYNAPSE;
    if (is_on[IS_PLASTICITY])
        study->subject = PLASTICITY;
    return needs(study, FREES_F, IS_PLASTICITY, why) && needs(study, WRITES_POOLED, HAS_CELLS, why);
}

/* One synapse is fitted to each sweep, unless they are averaged. */
static bool divide_input(dexpeak_study *study, struct refusal *why)
{
    if (study->subject != ONE_SYNAPSE || study->is_on[AVERAGES])
        return dexpeak_study_add_part(study, NULL) || REFUSE_NO_MEMORY(why);

    struct window window;
    bool done =
        dexpeak_window_open(&window, study, &(struct record){0}, (dexpeak_fit_notes){0}, why);
    for (size_t k = 0; k < window.count && done; k++) {
        struct part *part = dexpeak_study_add_part(study, NULL);
        if (part)
            part->detail[ITS_SWEEP] = (double)window.chosen[k];
        done = part || REFUSE_NO_MEMORY(why);
    }
    dexpeak_window_close(&window);
    return done;
}

static bool read_amplitudes(dexpeak_study *study, dexpeak_source *source,
                            const char *const *renames, const char *header, struct refusal *why)
{
    for (size_t k = 0; k < SETTINGS; k++)
        if (study->typed[k].text && k != SET_V_HOLD && k != SET_E_REV)
            return REFUSE(why, 0, "%s is for a recording, whose plasticity needs %s or their times",
                          dexpeak_setting_terms[k].name, WORDED(study, "stimuli", "auto"));
    if (study->typed[SET_V_HOLD].count > 1)
        return REFUSE(why, 0, "v_hold is a list, but amplitudes have one holding potential");

    struct part *part = dexpeak_study_add_part(study, NULL);
    if (!part)
        return REFUSE_NO_MEMORY(why);
    part->detail[ITS_E_REV] = number_of(study, part->records.items, SET_E_REV, NAN);
    part->drive = number_of(study, part->records.items, SET_V_HOLD, NAN) - part->detail[ITS_E_REV];
    part->records.count = 0;
    return dexpeak_read_amplitudes(part, source, renames, header, why);
}

static bool read_input(dexpeak_study *study, dexpeak_source *source, const char *const *renames,
                       const char *header, struct refusal *why)
{
    if (study->is_on[HAS_CELLS])
        return dexpeak_read_cells(study, source, renames, header, why);
    if (study->subject == PLASTICITY && !study->typed[SET_STIMULI].text)
        return read_amplitudes(study, source, renames, header, why);

    double dt = study->typed[SET_DT].count ? study->typed[SET_DT].x[0] : NAN;
    return succeeds(dexpeak_recording_open(&study->input.recording, source, dt, renames, header,
                                           &why->error),
                    why) &&
           divide_input(study, why);
}

/* Parts that were left half made must not be worked on. */
static dexpeak_status end_input(dexpeak_study *study, size_t parts, bool done,
                                const struct refusal *why, dexpeak_error *error)
{
    while (!done && study->parts.count > parts)
        dexpeak_part_free(&study->parts.items[--study->parts.count]);
    return dexpeak_hand_over(done, why, error);
}

dexpeak_status dexpeak_study_read(dexpeak_study *study, dexpeak_source *source,
                                  const char *const *renames, const char *header,
                                  dexpeak_error *error)
{
    struct refusal why;
    size_t parts = study->parts.count;
    bool done = begin_input(study, &why) && read_input(study, source, renames, header, &why);
    return end_input(study, parts, done, &why, error);
}

dexpeak_status dexpeak_study_sweeps(dexpeak_study *study, const double *samples, size_t count,
                                    size_t n, double start, double dt, const char *unit,
                                    dexpeak_error *error)
{
    struct refusal why;
    if (study->is_on[HAS_CELLS] || study->typed[SET_DT].text)
        return FAIL(error, DEXPEAK_INVALID, "these sweeps are one cell's, and have their own dt");
    if (count == 0 || n == 0)
        return FAIL(error, DEXPEAK_INVALID, "there are no samples");
    if (!dexpeak_is_positive("dt", dt, error))
        return DEXPEAK_INVALID;
    if (!begin_input(study, &why))
        return dexpeak_hand_over(false, &why, error);

    study->input = (struct sweep_source){
        NULL, calloc(count, n * sizeof *samples), start, dt, count, n, strdup(unit ? unit : "")};
    if (!study->input.samples || !study->input.unit)
        return FAIL_NO_MEMORY(error);
    memcpy(study->input.samples, samples, count * n * sizeof *samples);
    return end_input(study, 0, divide_input(study, &why), &why, error);
}

const char *dexpeak_study_file(const dexpeak_study *study, size_t index)
{
    for (size_t k = 0; k < study->parts.count; k++)
        for (size_t j = 0; j < study->parts.items[k].records.count; j++)
            if (study->parts.items[k].records.items[j].path && index-- == 0)
                return study->parts.items[k].records.items[j].path;
    return NULL;
}

size_t dexpeak_study_parts(const dexpeak_study *study)
{
    return study->parts.count;
}

static struct worded label_of(const struct part *part)
{
    struct worded out = {""};
    if (part->name)
        snprintf(out.text, sizeof out.text, "cell %.200s", part->name);
    else if (!isnan(part->detail[ITS_SWEEP]))
        snprintf(out.text, sizeof out.text, "sweep %.0f", part->detail[ITS_SWEEP]);
    return out;
}

static bool has_line(const struct part *part, const char *line, size_t length)
{
    const char *own = has_row(part) && part->notes.size ? part->notes.bytes : "";
    for (; *own; own += strcspn(own, "\n") + 1)
        if (strncmp(own, line, length + 1) == 0)
            return true;
    return false;
}

/* What holds for every part is said once, without a name. */
static void give_notes(const dexpeak_study *study, const struct part *part)
{
    const struct part *parts = study->parts.items;
    struct worded label = label_of(part);
    const char *line = has_row(part) && part->notes.size ? part->notes.bytes : "";
    for (size_t length; *line; line += length + 1) {
        length = strcspn(line, "\n");
        size_t k = 0;
        bool is_first = true;
        for (; k < study->parts.count && (!has_row(&parts[k]) || has_line(&parts[k], line, length));
             k++)
            is_first &= parts + k >= part || !has_row(&parts[k]);

        if (k < study->parts.count)
            dexpeak_study_note(study, "%s: %.*s", label.text, (int)length, line);
        else if (is_first)
            dexpeak_study_note(study, "%.*s", (int)length, line);
    }
}

static bool fail_alike(const dexpeak_study *study)
{
    const struct part *parts = study->parts.items;
    for (size_t k = 0; k < study->parts.count; k++)
        if (has_row(&parts[k]) ||
            strcmp(parts[k].failure.error.message, parts->failure.error.message) != 0)
            return false;
    return true;
}

static void name_failure(const dexpeak_study *study, const struct part *part)
{
    const dexpeak_error *error = &part->failure.error;
    if (study->table_name && error->line)
        dexpeak_study_note(study, "%s is left out: %s:%zu: %s", label_of(part).text,
                           study->table_name, error->line, error->message);
    else
        dexpeak_study_note(study, "%s is left out: %s", label_of(part).text, error->message);
}

dexpeak_status dexpeak_study_finish(size_t *failed, dexpeak_study *study, dexpeak_error *error)
{
    *failed = 0;
    if (study->parts.count == 0 || study->is_finished)
        return FAIL(error, DEXPEAK_INVALID, "a study is finished once, after its input");
    for (size_t k = 0; k < study->parts.count; k++) {
        dexpeak_study_work(study, k);
        *failed += !has_row(&study->parts.items[k]);
    }
    if (fail_alike(study))
        return dexpeak_hand_over(false, &study->parts.items->failure, error);

    for (size_t k = 0; k < study->parts.count; k++)
        (has_row(&study->parts.items[k]) ? give_notes : name_failure)(study,
                                                                      &study->parts.items[k]);
    if (*failed == study->parts.count)
        return FAIL(error, DEXPEAK_INVALID, "nothing is left to fit");

    study->is_finished =
        (!study->is_on[HAS_CELLS] || dexpeak_pool_cells(study)) && dexpeak_make_tables(study);
    return study->is_finished ? DEXPEAK_OK : FAIL_NO_MEMORY(error);
}
