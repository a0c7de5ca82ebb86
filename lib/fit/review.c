/* The notes on a recording's fits: each verdict, the cause of a poor fit, and what would help. */
#include "base/error.h"
#include "fit/fitter.h"
#include "fit/result.h"
#include "numeric/elementary.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_TIMES = 5 };

struct review {
    const dexpeak_fitter *fitter;
    const dexpeak_fit *const *fits;
    const double *numbers;
    size_t count;
    bool *marks;
};

#define WORD(option, value) dexpeak_fitter_word(review->fitter, option, value).text

static void note_marked(const struct review *review, const char *what)
{
    dexpeak_fit_note_sweeps(&review->fitter->notes, review->numbers, review->marks, true,
                            review->count, what);
}

/* NULL if none is. */
static const dexpeak_fit *first_marked(const struct review *review)
{
    for (size_t k = 0; k < review->count; k++)
        if (review->marks[k])
            return review->fits[k];
    return NULL;
}

/* To the decimals that tell one sample from the next. */
static struct phrase time_text(const struct review *review, double t)
{
    struct phrase out;
    int decimals =
        (int)clamp(ceil(-dexpeak_log(review->fitter->options.dt) / M_LN10 - 1e-6), 0, 12);
    snprintf(out.text, sizeof out.text, "%.*f", decimals, t);
    return out;
}

static struct phrase times_of_causes(const struct review *review)
{
    struct phrase out = {""};
    size_t length = 0, listed = 0;
    for (size_t k = 0; k < review->count && listed <= MOST_TIMES; k++) {
        if (!review->marks[k])
            continue;
        struct phrase time = time_text(review, review->fits[k]->rows[0][AT_CAUSE_TIME]);
        length += (size_t)snprintf(out.text + length, sizeof out.text - length, "%s%.16s",
                                   listed ? ", " : "", listed < MOST_TIMES ? time.text : "...");
        listed++;
    }
    return out;
}

/* The option that leaves out what spoils this fit. */
static struct phrase omission(const struct review *review, const dexpeak_fit *fit)
{
    char span[64];
    snprintf(span, sizeof span, "%.28s..%.28s", time_text(review, fit->cause_span.lo).text,
             time_text(review, fit->cause_span.hi).text);
    return dexpeak_fitter_word(review->fitter, "omit", span);
}

static void describe(char *text, size_t size, const struct review *review, enum cause cause)
{
    const dexpeak_fit *fit = first_marked(review);
    struct phrase times = times_of_causes(review), omit = omission(review, fit);
    size_t marked = 0, neighbours = review->fitter->extras.neighbours;
    for (size_t k = 0; k < review->count; k++)
        marked += review->marks[k];
    const char *which = marked > 1 ? "the first" : "it", *in = marked > 1 ? " in the first" : "";
    char more[24];
    snprintf(more, sizeof more, "%zu",
             neighbours + 2 < MAX_NEIGHBOURS ? neighbours + 2 : MAX_NEIGHBOURS);

    if (cause == EARLIER_TAIL)
        snprintf(text, size,
                 "the tail of an earlier event, from the window's start; %s takes it in",
                 WORD("baseline", "tail"));
    else if (cause == DRIFTING_BASELINE)
        snprintf(text, size, "the baseline drifts throughout the window; %s takes that in",
                 WORD("baseline", "drift"));
    else if (cause == VARYING_LATENCY)
        snprintf(text, size,
                 "the latency varies by pulse (%.3g to %.3g ms%s), which shows most at %s ms; %s "
                 "takes that in",
                 fit->cause_span.lo, fit->cause_span.hi, in, times.text, WORD("latency", "each"));
    else if (cause == SECOND_DECAY && review->fitter->options.decays == 1)
        snprintf(
            text, size,
            "a second decay (%.3g beside %.3g ms%s), which shows most at %s ms; %s takes it in",
            fit->cause_span.hi, fit->cause_span.lo, in, times.text, WORD("decays", "2"));
    else if (cause == NEIGHBOUR && neighbours < MAX_NEIGHBOURS)
        snprintf(text, size,
                 "a neighbouring event at %s ms; %s takes such events in, or %s leaves %s out",
                 times.text, WORD("neighbours", more), omit.text, which);
    else if (cause == NEIGHBOUR || cause == ARTEFACT)
        snprintf(text, size, "%s at %s ms; %s leaves %s out",
                 cause == ARTEFACT ? "an artefact" : "a neighbouring event", times.text, omit.text,
                 which);
    else
        snprintf(text, size,
                 "the shape is not the model's, most of all at %s ms; a shorter window or %s may "
                 "help%s",
                 times.text, omit.text, in);
}

static void note_causes(const struct review *review)
{
    for (enum cause cause = NO_CAUSE + 1; cause <= OTHER_SHAPE; cause++) {
        for (size_t k = 0; k < review->count; k++)
            review->marks[k] = review->fits[k]->rows[0][AT_CAUSE] == cause;
        if (!first_marked(review))
            continue;

        char what[NOTE_SIZE];
        int length = snprintf(what, sizeof what, "poor fit, so the intervals do not hold: ");
        describe(what + length, sizeof what - (size_t)length, review, cause);
        note_marked(review, what);
    }
}

static void note_verdict(const struct review *review, dexpeak_fit_verdict verdict)
{
    char what[NOTE_SIZE];
    int length = snprintf(what, sizeof what, "%s; %s", dexpeak_fit_verdict_name(verdict),
                          dexpeak_fit_advice(verdict));
    if (verdict == DEXPEAK_FIT_NO_BASELINE && review->fitter->extras.baseline == FREE_LEVEL)
        snprintf(what + length, sizeof what - (size_t)length,
                 "; if a later event is meant, %s takes this one in", WORD("baseline", "tail"));

    for (size_t k = 0; k < review->count; k++)
        review->marks[k] = review->fits[k]->rows[0][AT_VERDICT] == verdict;
    note_marked(review, what);
}

static void note_baselines(const struct review *review)
{
    for (size_t k = 0; k < review->count; k++)
        review->marks[k] = !isnan(review->fits[k]->level_before);
    const dexpeak_fit *fit = first_marked(review);
    if (!fit)
        return;

    char what[NOTE_SIZE];
    snprintf(what, sizeof what,
             "the fitted baseline is far from the level before the first stimulus (%s%.3g against "
             "%.3g), which distorts the amplitudes; %s holds it there",
             review->count > 1 ? "in the first, " : "", fit->rows[0][AT_BASELINE],
             fit->level_before, WORD("baseline", "pinned"));
    note_marked(review, what);
}

dexpeak_status dexpeak_fitter_review(const dexpeak_fitter *fitter, const dexpeak_fit *const *fits,
                                     const double *numbers, size_t count, dexpeak_error *error)
{
    const dexpeak_fit_options *options = &fitter->options;
    struct review review = {fitter, fits, numbers, count, calloc(count + 1, sizeof(bool))};
    if (!review.marks)
        return FAIL_NO_MEMORY(error);
    if (!isnan(options->v_hold) && !(options->unit && *options->unit))
        dexpeak_fit_note(&fitter->notes, "the recording gives no unit, so it is taken to be in pA");

    for (dexpeak_fit_verdict verdict = DEXPEAK_FIT_BAD_DATA; verdict > DEXPEAK_FIT_OK; verdict--)
        if (verdict == DEXPEAK_FIT_POOR)
            note_causes(&review);
        else
            note_verdict(&review, verdict);
    note_baselines(&review);

    bool has_g = dexpeak_fit_has(options, "g");
    for (size_t k = 0; k < count; k++)
        review.marks[k] =
            has_g && isnan(fits[k]->rows[0][AT_G]) && !isnan(fits[k]->rows[0][AT_AMPLITUDE]);
    note_marked(&review, "the current flows against v_hold - e_rev, so it gives no conductance");
    free(review.marks);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_fit_review(const dexpeak_fit *const *fits, const double *numbers,
                                  size_t count, const dexpeak_fit_options *options,
                                  const dexpeak_fit_notes *notes, dexpeak_error *error)
{
    dexpeak_fitter fitter;
    dexpeak_fitter_init(&fitter, options, 0);
    dexpeak_fitter_listen(&fitter, notes, NULL);
    return dexpeak_fitter_review(&fitter, fits, numbers, count, error);
}
