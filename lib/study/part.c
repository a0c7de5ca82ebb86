/* The work on one part of a study: its recordings are read, fitted and judged. */
#include "base/length.h"
#include "fit/options.h"
#include "study/study.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* A positive quantity is undetermined if its interval spans more than this factor. */
#define WIDEST_RATIO 3.0

void dexpeak_part_note(struct part *part, const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (part->notes.size == 0 || !strstr(part->notes.bytes, line))
        dexpeak_text_add(&part->notes, "%s\n", line);
}

static void keep_note(const char *note, void *part)
{
    dexpeak_part_note(part, "%s", note);
}

bool dexpeak_part_agree(double *kept, double value, const char *name, struct refusal *why)
{
    if (!isnan(*kept) && !isnan(value) && *kept != value)
        return REFUSE(why, 0, "%s is both %.10g and %.10g, but this fit takes one for a cell", name,
                      *kept, value);
    *kept = isnan(value) ? *kept : value;
    return true;
}

/* The synapse's shape is that of the first file's mean. */
static bool add_train(struct part *part, const struct window *window, const double *trace,
                      bool is_mean, struct refusal *why)
{
    static const char *const shape[] = {"tau_rise", "tau_decay", "tau_slow", "slow_share",
                                        "latency"};
    const dexpeak_fit_options *options = dexpeak_fitter_options(window->fitter);
    dexpeak_fit *fit;
    if (!succeeds(dexpeak_fitter_trace(&fit, window->fitter, trace, &why->error), why))
        return false;

    for (size_t k = 0; k < LENGTH(shape) && is_mean && window->record == part->records.items; k++)
        part->detail[ITS_RISE + k] = dexpeak_fit_value(fit, shape[k], 0);

    const char *path = window->record->path ? window->record->path : "";
    bool done = true;
    if (is_mean == window->study->is_on[AVERAGES]) {
        for (size_t k = 0; k < options->stimulus_count; k++)
            done &= ARRAY_PUSH(part->responses,
                               (struct response){part->protocols.count, options->stimuli[k],
                                                 dexpeak_fit_value(fit, "amplitude", k)});
        done &= dexpeak_strings_add(&part->protocols,
                                    strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
    }
    dexpeak_fit_free(fit);
    return done || REFUSE_NO_MEMORY(why);
}

static bool check_trains(struct part *part, const struct window *window, struct refusal *why)
{
    const dexpeak_study *study = window->study;
    const dexpeak_fit_options *options = dexpeak_fitter_options(window->fitter);
    if (options->stimulus_count == 0)
        return REFUSE(why, 0, "the plasticity of a recording needs %s or their times",
                      WORDED(study, "stimuli", "auto"));
    for (size_t k = SET_E_EXC; k <= SET_TEST_PULSE; k++)
        if (study->typed[k].text)
            return REFUSE(why, 0, "%s does not apply to %s", dexpeak_setting_terms[k].name,
                          WORDED(study, "plasticity", NULL));
    if (window->record != part->records.items && strncmp(part->unit, options->unit, 15) != 0)
        return REFUSE(why, 0, "this cell's files are in different units");
    snprintf(part->unit, sizeof part->unit, "%.15s", options->unit);

    double e_rev = number_of(study, window->record, SET_E_REV, NAN);
    bool done = dexpeak_part_agree(&part->detail[ITS_E_REV], e_rev, "e_rev", why);
    for (size_t k = 0; k < window->count && done; k++)
        done = dexpeak_part_agree(&part->drive, window->v_hold[k] - e_rev, "v_hold - e_rev", why);
    return done;
}

static bool add_trains(struct part *part, const struct window *window, struct refusal *why)
{
    size_t n = window->n;
    double *traces = calloc(window->count + 1, n * sizeof *traces);
    bool *used = calloc(window->count, sizeof *used);
    bool done = ((traces && used) || REFUSE_NO_MEMORY(why)) && check_trains(part, window, why);
    for (size_t k = 0; k < window->count && done; k++)
        done =
            dexpeak_window_read(traces + k * n, window, k, window->first, n, why) &&
            (window->study->is_on[AVERAGES] || add_train(part, window, traces + k * n, false, why));

    if (done) {
        dexpeak_fit_average(traces + window->count * n, used, traces, window->count, n);
        done = add_train(part, window, traces + window->count * n, true, why);
    }
    part->detail[ITS_SWEEPS] = fmax(part->detail[ITS_SWEEPS], 0) + (double)window->count;
    free(traces);
    free(used);
    return done;
}

static void keep_only_sweep(struct window *window, double sweep)
{
    for (size_t k = 0; k < window->count; k++)
        if ((double)window->chosen[k] == sweep) {
            window->chosen[0] = window->chosen[k];
            window->v_hold[0] = window->v_hold[k];
            window->count = 1;
        }
}

static void place_failure(struct refusal *why, const struct record *record)
{
    dexpeak_error own = why->error;
    char line[32] = "";
    if (own.line)
        snprintf(line, sizeof line, ":%zu", own.line);
    dexpeak_set_refusal(why, why->status, record->line, "%.200s%s: %.280s", record->path, line,
                        own.message);
}

static bool add_record(struct part *part, const dexpeak_study *study, const struct record *record,
                       struct refusal *why)
{
    struct window window;
    bool done =
        dexpeak_window_open(&window, study, record, (dexpeak_fit_notes){keep_note, part}, why);
    if (done)
        keep_only_sweep(&window, part->detail[ITS_SWEEP]);
    done = done && dexpeak_window_prepare(&window, why) &&
           (study->subject == PLASTICITY ? add_trains : dexpeak_add_holdings)(part, &window, why);
    dexpeak_window_close(&window);
    if (!done && record->path)
        place_failure(why, record);
    return done;
}

static bool fit_trains(struct part *part, const dexpeak_study *study, struct refusal *why)
{
    if (!succeeds(dexpeak_plasticity_fit(&part->findings, &part->responses, study->is_on[FREES_F],
                                         !study->is_on[SKIPS_INTERVALS], &why->error),
                  why))
        return false;

    double to_pA = dexpeak_fit_unit_factor(&(dexpeak_fit_options){.unit = part->unit}, "pA");
    double g = to_pA * part->findings.value[OF_AMPLITUDE] / part->drive;
    part->detail[ITS_G] = g >= 0 && isfinite(g) ? g : NAN;
    if (!isnan(part->drive) && isnan(part->detail[ITS_G]))
        dexpeak_part_note(part, "the amplitude is no current with the sign of v_hold - e_rev, so "
                                "there is no g");
    else if (!isnan(part->drive) && !*part->unit)
        dexpeak_part_note(part, "the amplitudes have no unit, so they are taken for pA");
    return true;
}

static bool is_undetermined(const dexpeak_study *study, const struct findings *findings, size_t q)
{
    dexpeak_interval interval = findings->interval[q];
    if (!isfinite(findings->value[q]) ||
        (study->subject == PLASTICITY && q == OF_F && !study->is_on[FREES_F]))
        return false;
    if (dexpeak_is_time_of_event(study, q))
        return isinf(interval.lo) || isinf(interval.hi);
    return interval.hi > 0 ? interval.hi > WIDEST_RATIO * interval.lo
                           : interval.lo < WIDEST_RATIO * interval.hi;
}

static void judge(struct part *part, const dexpeak_study *study)
{
    const struct findings *findings = &part->findings;
    size_t length = 0;
    for (size_t q = 0; q < quantity_count(study); q++)
        if (is_undetermined(study, findings, q))
            length += (size_t)snprintf(part->undetermined + length,
                                       sizeof part->undetermined - length, "%s%s",
                                       length ? " " : "", dexpeak_estimate_column(study, q)->name);

    bool has_event = study->subject == PLASTICITY;
    for (size_t side = 0; side < part->clamp.sides; side++)
        has_event |= !(findings->interval[side * PER_SIDE].lo <= 0);

    part->verdict = length ? "undetermined" : "ok";
    if (study->is_on[SKIPS_INTERVALS]) {
        part->verdict = "unchecked";
    } else if (!has_event) {
        part->verdict = "no event";
        dexpeak_part_note(part, "no event: nothing with the sign of the driving force stands out");
    } else if (findings->is_poor) {
        part->verdict = "poor fit";
        dexpeak_part_note(part,
                          "poor fit: the residual is well above the noise; see %s, and check "
                          "the potentials, the window and the rig",
                          WORDED(study, "plot", NULL));
    }
    if (length && has_event)
        dexpeak_part_note(part, "the data leave undetermined: %s", part->undetermined);
}

void dexpeak_study_work(dexpeak_study *study, size_t index)
{
    struct part *part = index < study->parts.count ? &study->parts.items[index] : NULL;
    if (!part || part->is_done || !has_row(part))
        return;

    struct refusal why = {0};
    bool done = true;
    for (size_t k = 0; k < part->records.count && done; k++)
        done = add_record(part, study, &part->records.items[k], &why);
    done = done &&
           (study->subject == PLASTICITY ? fit_trains : dexpeak_fit_holdings)(part, study, &why);
    if (done)
        judge(part, study);
    else
        part->failure = why;
    part->is_done = true;
}

static void free_strings(struct strings *strings)
{
    for (size_t k = 0; k < strings->count; k++)
        free(strings->items[k]);
    free((void *)strings->items);
}

void dexpeak_part_free(struct part *part)
{
    for (size_t k = 0; k < part->records.count; k++) {
        dexpeak_settings_free(part->records.items[k].own);
        free(part->records.items[k].path);
    }
    dexpeak_clamp_free(&part->clamp);
    free_strings(&part->labels);
    free_strings(&part->protocols);
    free(part->records.items);
    free(part->responses.items);
    free(part->notes.bytes);
    free(part->name);
}
