/* What a fitter finds out about a recording before it fits: the artefacts, and the noise. */
#include "base/error.h"
#include "fit/fitter.h"
#include "fit/options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* An artefact is a stimulus's if it is at least this steep, beside the steepest. */
#define STIMULUS_SHARE 0.25

enum { MOST_LISTED = 6 };

/* The mean of the chosen windows, each less its first sample, from the steps that they have. A
 * sweep that ends early or has a hole then makes no jump. mean has room for three windows. */
static dexpeak_status read_mean(double *mean, const struct sweeps *sweeps, const size_t *chosen,
                                size_t count, size_t n, dexpeak_error *error)
{
    double *trace = mean + n, *present = trace + n;
    for (size_t k = 0; k < count; k++) {
        dexpeak_status status =
            sweeps->read(trace, chosen[k], sweeps->first, n, sweeps->context, error);
        if (status)
            return status;
        for (size_t i = 1; i < n; i++)
            if (isfinite(trace[i] - trace[i - 1])) {
                mean[i] += trace[i] - trace[i - 1];
                present[i]++;
            }
    }

    double level = 0;
    for (size_t i = 1; i < n; i++) {
        level += mean[i] / fmax(present[i], 1);
        mean[i] = present[i] > 0 ? level : NAN;
    }
    return DEXPEAK_OK;
}

static double time_at(const dexpeak_fitter *fitter, size_t sample)
{
    return fitter->options.start + (double)sample * fitter->options.dt;
}

static struct phrase list_times(const dexpeak_fitter *fitter, const struct span *spans,
                                size_t count)
{
    struct phrase out = {""};
    size_t length = 0;
    for (size_t k = 0; k < count && k < MOST_LISTED; k++)
        length += (size_t)snprintf(out.text + length, sizeof out.text - length, "%s%.10g",
                                   k ? ", " : "", time_at(fitter, spans[k].from));
    snprintf(out.text + length, sizeof out.text - length, "%s ms",
             count > MOST_LISTED ? ", ..." : "");
    return out;
}

static dexpeak_status take_stimuli(dexpeak_fitter *fitter, const struct artefacts *found,
                                   dexpeak_error *error)
{
    double steepest = 0;
    for (size_t k = 0; k < found->count; k++)
        steepest = fmax(steepest, found->artefact[k].step);

    struct span spans[MAX_ARTEFACTS];
    size_t count = 0, longest = 0;
    for (size_t k = 0; k < found->count; k++) {
        struct span span = found->artefact[k].span;
        if (found->artefact[k].step < STIMULUS_SHARE * steepest || span.to + 2 >= fitter->n)
            continue;
        spans[count++] = span;
        longest = span.to - span.from > longest ? span.to - span.from : longest;
    }
    if (count > DEXPEAK_MAX_STIMULI)
        return FAIL(error, DEXPEAK_TOO_LARGE,
                    "the window has more artefacts than the limit of %d stimuli",
                    DEXPEAK_MAX_STIMULI);

    dexpeak_fit_options *options = &fitter->options;
    options->stimulus_count = count;
    for (size_t k = 0; k < count; k++)
        fitter->stimuli[k] = time_at(fitter, spans[k].from);
    if (options->blank == 0)
        options->blank = (double)longest * options->dt;
    if (count > 0)
        dexpeak_fit_note(&fitter->notes, "found %zu stimul%s, at %s; the blank is %.10g ms", count,
                         count > 1 ? "i" : "us", list_times(fitter, spans, count).text,
                         options->blank);
    return DEXPEAK_OK;
}

/* The user has seen to an artefact if its sharp part is left out already. */
static void omit_artefacts(dexpeak_fitter *fitter, const struct artefacts *found, double *kept)
{
    for (size_t i = 0; i < fitter->n; i++)
        kept[i] = 1;
    dexpeak_fit_blank(kept, fitter->n, &fitter->options, 0);
    dexpeak_spans_fill(kept, fitter->n, fitter->spans, fitter->omitted, 0);

    for (const struct artefact *one = found->artefact; one < found->artefact + found->count;
         one++) {
        double seen = 0;
        for (size_t i = one->sharp.from; i < one->sharp.to; i++)
            seen += kept[i];
        if (seen > 0)
            fitter->spans[fitter->span_count++] = one->span;
    }

    size_t count = fitter->span_count - fitter->omitted;
    if (count == 0)
        return;

    char advice[NOTE_SIZE / 2] = "";
    if (fitter->options.stimulus_count == 0)
        snprintf(advice, sizeof advice, "%s fits a pulse after %s, and ",
                 dexpeak_fitter_word(fitter, "stimuli", "auto").text, count > 1 ? "each" : "it");
    dexpeak_fit_note(
        &fitter->notes, "left out %zu artefact%s, at %s; %s%s leaves %s in", count,
        count > 1 ? "s" : "", list_times(fitter, fitter->spans + fitter->omitted, count).text,
        advice, dexpeak_fitter_word(fitter, "artefacts", "keep").text, count > 1 ? "them" : "it");
}

static dexpeak_status use_artefacts(dexpeak_fitter *fitter, double *mean, dexpeak_error *error)
{
    struct artefacts found;
    double dt = fitter->options.dt;
    dexpeak_artefacts_find(&found, mean, fitter->n, dt, SURE_RETURN);
    if (fitter->finds_stimuli && found.count == 0)
        dexpeak_artefacts_find(&found, mean, fitter->n, dt, LIKELY_RETURN);

    dexpeak_status status =
        fitter->finds_stimuli ? take_stimuli(fitter, &found, error) : DEXPEAK_OK;
    if (!status && !fitter->keeps_artefacts)
        omit_artefacts(fitter, &found, mean);
    return status;
}

dexpeak_status dexpeak_fitter_prepare(dexpeak_fitter *fitter, dexpeak_sweep_reader *read,
                                      void *context, const size_t *lengths, size_t sweeps,
                                      const size_t *chosen, size_t count, size_t first,
                                      dexpeak_error *error)
{
    double *mean = calloc(3 * fitter->n + 1, sizeof *mean);
    if (!mean)
        return FAIL_NO_MEMORY(error);

    struct sweeps all = {read, context, lengths, sweeps, first};
    fitter->span_count = fitter->omitted;
    dexpeak_status status = read_mean(mean, &all, chosen, count, fitter->n, error);
    if (!status)
        status = use_artefacts(fitter, mean, error);
    free(mean);

    if (!status)
        status = dexpeak_fitter_check(fitter, error);

    const dexpeak_fit_options *options = &fitter->options;
    bool needs_noise = options->intervals || options->decays == 2 || fitter->extras.neighbours > 0;
    if (!status && needs_noise)
        status = dexpeak_background_learn(&fitter->background, fitter, &all, error);
    return status;
}

/* These are stored, so their order must stay. The stimuli follow, and then each artefact's ends. */
enum { OF_LEVEL, OF_EXPONENT, OF_VARIANCE, OF_BLANK, OF_STIMULI, OF_ARTEFACTS, HEAD };

size_t dexpeak_fitter_findings(double *out, const dexpeak_fitter *fitter)
{
    size_t stimuli = fitter->options.stimulus_count, spans = fitter->span_count - fitter->omitted;
    if (out) {
        out[OF_LEVEL] = fitter->background.level;
        out[OF_EXPONENT] = fitter->background.exponent;
        out[OF_VARIANCE] = fitter->background.variance;
        out[OF_BLANK] = fitter->options.blank;
        out[OF_STIMULI] = (double)stimuli;
        out[OF_ARTEFACTS] = (double)spans;
        memcpy(out + HEAD, fitter->stimuli, stimuli * sizeof *out);
    }
    for (size_t k = 0; k < spans && out; k++) {
        out[HEAD + stimuli + 2 * k] = (double)fitter->spans[fitter->omitted + k].from;
        out[HEAD + stimuli + 2 * k + 1] = (double)fitter->spans[fitter->omitted + k].to;
    }
    return HEAD + stimuli + 2 * spans;
}

static size_t within(double x, size_t greatest)
{
    return x > 0 ? (size_t)fmin(x, (double)greatest) : 0;
}

dexpeak_status dexpeak_fitter_restore(dexpeak_fitter *fitter, const double *findings, size_t count,
                                      dexpeak_error *error)
{
    size_t stimuli = count < HEAD ? 0 : within(findings[OF_STIMULI], DEXPEAK_MAX_STIMULI);
    size_t spans = count < HEAD ? 0 : within(findings[OF_ARTEFACTS], MAX_ARTEFACTS);
    if (count != HEAD + stimuli + 2 * spans)
        return FAIL(error, DEXPEAK_INVALID, "these numbers are not the findings of a fitter");

    fitter->background = (struct background){findings[OF_LEVEL],
                                             (int)within(findings[OF_EXPONENT], GREATEST_EXPONENT),
                                             findings[OF_VARIANCE]};
    fitter->options.blank = findings[OF_BLANK];
    fitter->options.stimulus_count = stimuli;
    memcpy(fitter->stimuli, findings + HEAD, stimuli * sizeof *findings);

    const double *ends = findings + HEAD + stimuli;
    fitter->span_count = fitter->omitted;
    for (size_t k = 0; k < spans; k++)
        fitter->spans[fitter->span_count++] =
            (struct span){within(ends[2 * k], fitter->n), within(ends[2 * k + 1], fitter->n)};
    return dexpeak_fitter_check(fitter, error);
}
