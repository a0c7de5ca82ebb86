/* Reads the command line of dexpeak fit, and opens the recording. */
#include "commands/fit/fit.h"

#include "write/output.h"

#include <math.h>
#include <stdlib.h>

const dexpeak_term fit_terms[TERM_COUNT] = {
    {"t", "ms", "the window, LO..HI, with both ends (default the whole sweep)"},
    {"dt", "ms", "from one sample to the next, for a .npy array"},
    {"v_hold", "mV", "holding potential; with e_rev it gives the conductance g"},
    {"e_rev", "mV", "the synapse's reversal potential"}};

static void show_note(const char *text, void *context)
{
    (void)context;
    note("%s", text);
}

const dexpeak_fit_notes shown_notes = {show_note, NULL};

static void open_recording(struct request *request, const struct arguments *arguments, double dt)
{
    if (arguments->operand_count == 0)
        fail("fit needs a recording: an ABF, ATF or .npy file, or a table with a time column");

    dexpeak_source *source = open_input(arguments->operands[0]);
    struct headings headings = headings_of(arguments);
    dexpeak_error error;
    request->file = copy_text(dexpeak_source_name(source));
    if (dexpeak_recording_open(&request->recording, source, dt, headings.renames, headings.header,
                               &error))
        fail_with(request->file, &error);
    headings_free(&headings);
    dexpeak_source_free(source);

    size_t channels = dexpeak_recording_channels(request->recording);
    request->channel = (size_t)flag_count(arguments, "--channel", 0, channels - 1, 0);
    if (!flag_text(arguments, "--list") || flag_text(arguments, "--plot"))
        dexpeak_recording_note_channel(request->recording, request->channel, show_note, NULL);
}

static size_t take_sweep(const char **text, const char *whole, size_t count)
{
    char *end;
    *text += strspn(*text, " ");
    unsigned long long sweep = strtoull(*text, &end, 10);
    if (**text < '0' || **text > '9')
        fail("--sweeps is '%s', where numbers and ranges such as 0..4,7 were expected", whole);
    if (sweep >= count)
        fail("--sweeps has %llu, but the recording's sweeps are 0..%zu", sweep, count - 1);

    *text = end + strspn(end, " ");
    return (size_t)sweep;
}

static void mark_sweeps(bool *chosen, const char *whole, size_t count)
{
    for (const char *text = whole;; text++) {
        size_t first = take_sweep(&text, whole, count), last = first;
        if (strncmp(text, "..", 2) == 0) {
            text += 2;
            last = take_sweep(&text, whole, count);
        }
        if (last < first || (*text && *text != ','))
            fail("--sweeps is '%s', where numbers and rising ranges such as 0..4,7 were expected",
                 whole);

        for (size_t k = first; k <= last; k++)
            chosen[k] = true;
        if (!*text)
            return;
    }
}

static void choose_sweeps(struct request *request, const char *text)
{
    size_t count = dexpeak_recording_sweeps(request->recording, request->channel);
    bool *chosen = allocate(count, sizeof *chosen);
    if (text)
        mark_sweeps(chosen, text, count);

    request->sweeps = allocate(count, sizeof *request->sweeps);
    for (size_t k = 0; k < count; k++)
        if (!text || chosen[k])
            request->sweeps[request->sweep_count++] = k;
    free(chosen);
}

static void choose_window(struct request *request, dexpeak_interval window, dexpeak_window_use use)
{
    const dexpeak_recording *recording = request->recording;
    size_t *lengths = allocate(request->sweep_count, sizeof *lengths);
    for (size_t k = 0; k < request->sweep_count; k++)
        lengths[k] = dexpeak_recording_samples(recording, request->channel, request->sweeps[k]);

    dexpeak_error error;
    request->has_window = !isnan(window.lo);
    dexpeak_status status = dexpeak_fit_choose_window(
        &request->first, &request->samples, request->has_window ? &window : NULL, use,
        dexpeak_recording_start(recording), dexpeak_recording_dt(recording), lengths,
        request->sweep_count, &shown_notes, &error);
    free(lengths);
    if (status)
        fail_with(request->file, &error);
}

/* A recording that is too long to fit can still be listed and drawn. */
static dexpeak_window_use use_of(const struct arguments *arguments, dexpeak_interval window)
{
    if (flag_text(arguments, "--average"))
        return DEXPEAK_WINDOW_AVERAGE;
    bool only_looks = flag_text(arguments, "--list") || flag_text(arguments, "--plot");
    return only_looks && isnan(window.lo) ? DEXPEAK_WINDOW_READ : DEXPEAK_WINDOW_FIT;
}

static bool finds_stimuli(const struct arguments *arguments)
{
    const char *text = flag_text(arguments, "--stimuli");
    return text && strcmp(text, "auto") == 0;
}

static double read_time(const char *flag, const char *text)
{
    double t;
    dexpeak_error error;
    if (dexpeak_term_read_number(&t, &(dexpeak_term){flag, "ms", NULL}, text, &error))
        fail_with(NULL, &error);
    return t;
}

static void read_stimuli(struct request *request, const char *text)
{
    size_t count = 0;
    for (const char *item = text; item; count++) {
        if (count == DEXPEAK_MAX_STIMULI)
            fail("--stimuli has more times than the limit of %d", DEXPEAK_MAX_STIMULI);

        size_t length = strcspn(item, ",");
        char *one = allocated(strndup(item, length));
        request->stimuli[count] = read_time("--stimuli", one);
        free(one);
        item = item[length] ? item + length + 1 : NULL;
    }
    request->options.stimuli = request->stimuli;
    request->options.stimulus_count = count;
}

static void read_options(struct request *request, const struct arguments *arguments,
                         const dexpeak_interval *given)
{
    dexpeak_fit_options *options = &request->options;
    dexpeak_fit_defaults(options, dexpeak_recording_dt(request->recording));
    options->start =
        dexpeak_recording_start(request->recording) + (double)request->first * options->dt;
    options->unit = dexpeak_recording_unit(request->recording, request->channel);
    options->decays = (int)flag_count(arguments, "--decays", 1, 2, 1);
    options->intervals = !flag_text(arguments, "--no-intervals");
    options->v_hold = single_value(given[TERM_V_HOLD], &fit_terms[TERM_V_HOLD]);
    options->e_rev = single_value(given[TERM_E_REV], &fit_terms[TERM_E_REV]);

    if (!flag_text(arguments, "--stimuli"))
        flag_forbid(arguments, "--blank", "follows each stimulus, so it needs --stimuli");
    else if (!finds_stimuli(arguments))
        read_stimuli(request, flag_text(arguments, "--stimuli"));
    if (flag_text(arguments, "--blank"))
        options->blank = read_time("--blank", flag_text(arguments, "--blank"));
}

void request_read(struct request *request, const struct arguments *arguments)
{
    dexpeak_interval given[TERM_COUNT];
    read_assignments(given, fit_terms, TERM_COUNT, arguments);

    *request = (struct request){0};
    open_recording(request, arguments, single_value(given[TERM_DT], &fit_terms[TERM_DT]));
    choose_sweeps(request, flag_text(arguments, "--sweeps"));
    choose_window(request, given[TERM_T], use_of(arguments, given[TERM_T]));
    read_options(request, arguments, given);
}

static void omit_spans(dexpeak_fitter *fitter, const char *text)
{
    while (text) {
        size_t length = strcspn(text, ",");
        char *one = allocated(strndup(text, length));
        dexpeak_interval span;
        dexpeak_error error;
        if (dexpeak_term_read_range(&span, NULL, &(dexpeak_term){"--omit", "ms", NULL}, one,
                                    &error) ||
            dexpeak_fitter_omit(fitter, span, &error))
            fail_with(NULL, &error);
        free(one);
        text = text[length] ? text + length + 1 : NULL;
    }
}

static void make_fitter(struct request *request, const struct arguments *arguments)
{
    static const char *const passed[] = {"--baseline", "--latency", "--neighbours", "--artefacts",
                                         "--seed"};
    dexpeak_error error;
    dexpeak_status status =
        dexpeak_fitter_new(&request->fitter, &request->options, request->samples, &error);
    if (!status)
        dexpeak_fitter_listen(request->fitter, &shown_notes, word_as_flag);
    for (size_t k = 0; k < LENGTH(passed) && !status; k++)
        if (flag_text(arguments, passed[k]))
            status = dexpeak_fitter_option(request->fitter, passed[k] + 2,
                                           flag_text(arguments, passed[k]), &error);
    if (!status && finds_stimuli(arguments))
        status = dexpeak_fitter_option(request->fitter, "stimuli", "auto", &error);
    if (status)
        fail_with(NULL, &error);
    omit_spans(request->fitter, flag_text(arguments, "--omit"));
}

static dexpeak_status read_sweep(double *out, size_t sweep, size_t first, size_t n, void *context,
                                 dexpeak_error *error)
{
    const struct request *request = context;
    return dexpeak_recording_read(out, request->recording, request->channel, sweep, first, n,
                                  error);
}

void request_prepare(struct request *request, const struct arguments *arguments)
{
    make_fitter(request, arguments);
    size_t sweeps = dexpeak_recording_sweeps(request->recording, request->channel);
    size_t *lengths = allocate(sweeps, sizeof *lengths);
    for (size_t k = 0; k < sweeps; k++)
        lengths[k] = dexpeak_recording_samples(request->recording, request->channel, k);

    dexpeak_error error;
    dexpeak_status status =
        dexpeak_fitter_prepare(request->fitter, read_sweep, request, lengths, sweeps,
                               request->sweeps, request->sweep_count, request->first, &error);
    free(lengths);
    if (status)
        fail_with(request->file, &error);
    request->options = *dexpeak_fitter_options(request->fitter);
}

void request_free(struct request *request)
{
    dexpeak_fitter_free(request->fitter);
    dexpeak_recording_free(request->recording);
    free(request->file);
    free(request->sweeps);
}
