/* A fitter's life, and its options. */
#include "fit/fitter.h"
#include "base/error.h"
#include "base/length.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void dexpeak_fitter_init(dexpeak_fitter *fitter, const dexpeak_fit_options *options, size_t n)
{
    *fitter = (dexpeak_fitter){.options = *options, .n = n, .seed = 1};
}

dexpeak_status dexpeak_fitter_new(dexpeak_fitter **out, const dexpeak_fit_options *options,
                                  size_t n, dexpeak_error *error)
{
    *out = NULL;

    /* A blank may be for stimuli that have yet to be found. */
    dexpeak_fit_options known = *options;
    if (known.stimulus_count == 0 && known.blank > 0 && isfinite(known.blank))
        known.blank = 0;
    dexpeak_status status = dexpeak_fit_check(&known, n, error);
    if (status)
        return status;

    dexpeak_fitter *fitter = malloc(sizeof *fitter);
    char *unit = strdup(options->unit ? options->unit : "");
    if (!fitter || !unit) {
        free(fitter);
        free(unit);
        return FAIL_NO_MEMORY(error);
    }

    dexpeak_fitter_init(fitter, options, n);
    for (size_t k = 0; k < options->stimulus_count; k++)
        fitter->stimuli[k] = options->stimuli[k];
    fitter->options.stimuli = fitter->stimuli;
    fitter->options.unit = fitter->unit = unit;
    *out = fitter;
    return DEXPEAK_OK;
}

void dexpeak_fitter_free(dexpeak_fitter *fitter)
{
    if (fitter)
        free(fitter->unit);
    free(fitter);
}

void dexpeak_fitter_listen(dexpeak_fitter *fitter, const dexpeak_fit_notes *notes,
                           void (*wording)(char *, size_t, const char *, const char *))
{
    fitter->notes = notes ? *notes : (dexpeak_fit_notes){NULL, NULL};
    fitter->wording = wording;
}

struct phrase dexpeak_fitter_word(const dexpeak_fitter *fitter, const char *option,
                                  const char *value)
{
    struct phrase out = {""};
    if (fitter->wording)
        fitter->wording(out.text, sizeof out.text - 1, option, value);
    else if (value)
        snprintf(out.text, sizeof out.text, "the option %.30s \"%.70s\"", option, value);
    else
        snprintf(out.text, sizeof out.text, "the option %.30s", option);
    return out;
}

const dexpeak_fit_options *dexpeak_fitter_options(const dexpeak_fitter *fitter)
{
    return &fitter->options;
}

enum option { OF_BASELINE, OF_LATENCY, OF_ARTEFACTS, OF_STIMULI, OF_NEIGHBOURS, OF_SEED };

/* An option has choices, or else is a whole number. */
static const struct declared {
    const char *name, *choices;
    uint64_t greatest;
} declared[] = {[OF_BASELINE] = {"baseline", "free, pinned, drift, tail", 0},
                [OF_LATENCY] = {"latency", "shared, each", 0},
                [OF_ARTEFACTS] = {"artefacts", "omit, keep", 0},
                [OF_STIMULI] = {"stimuli", "auto", 0},
                [OF_NEIGHBOURS] = {"neighbours", NULL, MAX_NEIGHBOURS},
                [OF_SEED] = {"seed", NULL, UINT64_MAX}};

static bool read_choice(uint64_t *out, const char *choices, const char *value)
{
    for (*out = 0; *choices; ++*out) {
        size_t length = strcspn(choices, ",");
        if (length == strlen(value) && strncmp(choices, value, length) == 0)
            return true;
        choices += length + strspn(choices + length, ", ");
    }
    return false;
}

static bool read_whole(uint64_t *out, uint64_t greatest, const char *value)
{
    char *end;
    errno = 0;
    *out = strtoull(value, &end, 10);
    return *value >= '0' && *value <= '9' && !*end && !errno && *out <= greatest;
}

static void set_option(dexpeak_fitter *fitter, enum option option, uint64_t value)
{
    if (option == OF_BASELINE)
        fitter->extras.baseline = (enum baseline)value;
    else if (option == OF_LATENCY)
        fitter->extras.own_latencies = value;
    else if (option == OF_ARTEFACTS)
        fitter->keeps_artefacts = value;
    else if (option == OF_STIMULI)
        fitter->finds_stimuli = true;
    else if (option == OF_NEIGHBOURS)
        fitter->extras.neighbours = (size_t)value;
    else
        fitter->seed = value;
}

dexpeak_status dexpeak_fitter_option(dexpeak_fitter *fitter, const char *name, const char *value,
                                     dexpeak_error *error)
{
    size_t k = 0;
    while (k < LENGTH(declared) && strcmp(declared[k].name, name) != 0)
        k++;
    if (k == LENGTH(declared))
        return FAIL(error, DEXPEAK_INVALID, "a fit has no option called %.60s", name);

    const struct declared *option = &declared[k];
    const char *text = value ? value : "";
    struct phrase named = dexpeak_fitter_word(fitter, name, NULL);
    uint64_t number;
    if (option->choices && !read_choice(&number, option->choices, text))
        return FAIL(error, DEXPEAK_INVALID, "%s is '%.60s', but the choices are: %s", named.text,
                    text, option->choices);
    if (!option->choices && !read_whole(&number, option->greatest, text))
        return FAIL(error, DEXPEAK_INVALID,
                    "%s is '%.60s', but must be a whole number from 0 to %" PRIu64, named.text,
                    text, option->greatest);

    set_option(fitter, (enum option)k, number);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_fitter_omit(dexpeak_fitter *fitter, dexpeak_interval span,
                                   dexpeak_error *error)
{
    const dexpeak_fit_options *options = &fitter->options;
    struct phrase named = dexpeak_fitter_word(fitter, "omit", NULL);
    if (fitter->omitted == MAX_OMITTED)
        return FAIL(error, DEXPEAK_TOO_LARGE, "%s has more spans than the limit of %d", named.text,
                    MAX_OMITTED);

    size_t first, count;
    dexpeak_fit_window(&first, &count, span, options->start, options->dt, fitter->n);
    if (count == 0)
        return FAIL(error, DEXPEAK_INVALID,
                    "%s has %.10g..%.10g, which holds no sample of the window, %.10g to %.10g ms",
                    named.text, span.lo, span.hi, options->start,
                    options->start + ((double)fitter->n - 1) * options->dt);

    fitter->spans[fitter->span_count++] = fitter->spans[fitter->omitted];
    fitter->spans[fitter->omitted++] = (struct span){first, first + count};
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_fitter_check(const dexpeak_fitter *fitter, dexpeak_error *error)
{
    const dexpeak_fit_options *options = &fitter->options;
    size_t count = options->stimulus_count;
    if (fitter->finds_stimuli && count == 0)
        return FAIL(error, DEXPEAK_INVALID,
                    "%s found no artefact in the window, %.10g to %.10g ms; give the times instead",
                    dexpeak_fitter_word(fitter, "stimuli", "auto").text, options->start,
                    options->start + ((double)fitter->n - 1) * options->dt);
    if (fitter->extras.own_latencies && (count == 0 || count > MAX_OWN_LATENCIES))
        return FAIL(error, DEXPEAK_INVALID, "%s needs from 1 to %d stimuli, but there are %zu",
                    dexpeak_fitter_word(fitter, "latency", "each").text, MAX_OWN_LATENCIES, count);
    if (fitter->extras.baseline == PINNED && count > 0 &&
        options->stimuli[0] < options->start + (LEAST_PINNED - 0.5) * options->dt)
        return FAIL(error, DEXPEAK_INVALID,
                    "%s needs %d samples before the first stimulus; start the window earlier",
                    dexpeak_fitter_word(fitter, "baseline", "pinned").text, LEAST_PINNED);
    return dexpeak_fit_check(options, fitter->n, error);
}
