/* dexpeak fit: from the sweeps of a recording to synapses. */
#include "commands/fit/fit.h"

#include "base/progress.h"
#include "base/threads.h"
#include "commands/commands.h"
#include "plot/plot.h"
#include "write/output.h"
#include "write/rows.h"

#include <dexpeak/study.h>
#include <math.h>
#include <stdlib.h>

/* As many as the figure of fits shows. */
enum { MOST_PLOTTED = 12 };

static void read_window(double *out, const struct request *request, size_t k)
{
    dexpeak_error error;
    if (dexpeak_recording_read(out, request->recording, request->channel, request->sweeps[k],
                               request->first, request->samples, &error))
        fail_with(request->file, &error);
}

/* The windows of the first count sweeps, end to end. */
static double *read_windows(const struct request *request, size_t count)
{
    double *traces = allocate(count, request->samples * sizeof *traces);
    for (size_t k = 0; k < count; k++)
        read_window(traces + k * request->samples, request, k);
    return traces;
}

static dexpeak_fit *fit_of(const double *trace, const struct request *request)
{
    dexpeak_fit *fit;
    dexpeak_error error;
    if (dexpeak_fitter_trace(&fit, request->fitter, trace, &error))
        fail_with(NULL, &error);
    return fit;
}

static void fit_each(struct results *results, const struct request *request, int threads)
{
    size_t done = 0;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (size_t k = 0; k < results->count; k++) {
        double *trace = allocate(request->samples, sizeof *trace);
        read_window(trace, request, k);
        results->fits[k] = fit_of(trace, request);
        free(trace);

#pragma omp critical(progress)
        {
            done++;
            progress_show((double)done / (double)results->count, "%zu sweeps", done);
        }
    }
    (void)threads;
    progress_clear();
}

/* Returns the average, for the caller to free. */
static double *fit_average(struct results *results, const struct request *request)
{
    size_t count = request->sweep_count;
    double *traces = read_windows(request, count), *mean = allocate(request->samples, sizeof *mean);
    dexpeak_error error;
    if (dexpeak_fit_mean(mean, &results->averaged, traces, results->numbers, count,
                         request->samples, &shown_notes, &error) ||
        dexpeak_fitter_average(&results->fits[0], request->fitter, traces, count, &error))
        fail_with(NULL, &error);
    free(traces);

    results->count = 1;
    results->numbers[0] = NAN;
    return mean;
}

static void plot_sweeps(struct plot *plot, const struct request *request, const double *numbers)
{
    double *traces = read_windows(request, request->sweep_count);
    plot_finish(plot, dexpeak_figure_sweeps(plot->figure, traces, numbers, request->sweep_count,
                                            request->samples, &request->options, &plot->error));
    free(traces);
}

static void plot_fits(struct plot *plot, const struct request *request,
                      const struct results *results, const double *mean)
{
    size_t count = results->count < MOST_PLOTTED ? results->count : MOST_PLOTTED;
    if (count < results->count)
        note("the plot shows the first %zu fits; --sweeps chooses others", count);

    double *traces = mean ? NULL : read_windows(request, count);
    plot_finish(plot, dexpeak_figure_fits(plot->figure, (const dexpeak_fit *const *)results->fits,
                                          mean ? mean : traces, results->numbers, count,
                                          request->samples, &request->options, &plot->error));
    free(traces);
}

static int report(const struct arguments *arguments, const struct request *request,
                  const struct results *results)
{
    dexpeak_error error;
    if (dexpeak_fitter_review(request->fitter, (const dexpeak_fit *const *)results->fits,
                              results->numbers, results->count, &error))
        fail_with(NULL, &error);

    bool is_text = screen_format(arguments) == FORMAT_TEXT, all_fitted = true;
    for (size_t k = 0; k < results->count; k++)
        all_fitted &= verdict_of(results->fits[k]) != DEXPEAK_FIT_BAD_DATA;

    bool has_rows = !is_text || flag_text(arguments, "-o") || flag_text(arguments, "--ranges");
    if (flag_text(arguments, "--ranges"))
        all_fitted &= write_ranges(arguments, request, results);
    else if (has_rows)
        write_fits(arguments, request, results);

    /* Whoever reads the report may go on to the files at once. */
    outputs_commit();
    if (has_room_for_report(arguments) && (!has_rows || rows_go_to_file(arguments)))
        (is_text ? print_fits : print_rows)(arguments, request, results);
    return all_fitted ? EXIT_DONE : EXIT_UNPROVEN;
}

static int fit_all(const struct arguments *arguments, struct request *request,
                   struct results *results, struct plot *plot)
{
    flag_choice(arguments, "--ranges", 0);
    request_prepare(request, arguments);
    int threads = thread_count(arguments);
    double *mean = NULL;
    results->fits = allocate(results->count, sizeof(dexpeak_fit *));
    if (flag_text(arguments, "--average"))
        mean = fit_average(results, request);
    else
        fit_each(results, request, threads);

    if (plot)
        plot_fits(plot, request, results, mean);
    int status = report(arguments, request, results);

    for (size_t k = 0; k < results->count; k++)
        dexpeak_fit_free(results->fits[k]);
    free((void *)results->fits);
    free(mean);
    return status;
}

static int run(const struct arguments *arguments)
{
    if (is_study(arguments))
        return run_study(arguments);

    struct request request;
    request_read(&request, arguments);
    struct results results = {.count = request.sweep_count,
                              .numbers = allocate(request.sweep_count, sizeof(double))};
    for (size_t k = 0; k < results.count; k++)
        results.numbers[k] = (double)request.sweeps[k];

    struct plot plot;
    bool plots = plot_open(&plot, arguments), lists = flag_text(arguments, "--list");
    bool is_chosen = request.has_window || flag_text(arguments, "--stimuli");
    bool shows_sweeps = plots && (lists || !is_chosen);
    if (shows_sweeps)
        plot_sweeps(&plot, &request, results.numbers);

    int status = EXIT_DONE;
    if (lists)
        write_listing(arguments, &request);
    else if (!shows_sweeps || rows_were_asked_for(arguments) || flag_text(arguments, "--ranges"))
        status = fit_all(arguments, &request, &results, plots && is_chosen ? &plot : NULL);
    else
        note("the plot shows the sweeps; give a window, t=LO..HI, to fit them");

    free(results.numbers);
    request_free(&request);
    return status;
}

static void print_details(void)
{
    size_t count;
    const dexpeak_term *terms = dexpeak_study_terms(&count);
    print_term_help("Parameters", terms, count);
    print_column_help("Columns", "fit");
}

static const struct flag flags[] = {
    {"--list", NULL, "show the channels, their units, the rate, the sweeps and ABF's gains"},
    {"--channel", "N", "the channel to fit, from 0 (default 0)"},
    {"--sweeps", "A..B,C", "the sweeps to fit, from 0 (default all)"},
    {"--average", NULL, "fit their average instead of each"},
    {"--decays", "1|2", "with 2, add a slow decay where the data support one (default 1)"},
    {"--stimuli", "T1,T2,...", "fit a pulse after each; auto finds them from their artefacts"},
    {"--blank", "MS", "leave out so long after each stimulus, for its artefact"},
    {"--latency", "shared|each", "one latency for all pulses, or one for each (default shared)"},
    {"--baseline", "KIND", "free (default), pinned before the stimulus, drift, or an earlier tail"},
    {"--neighbours", "N", "take in up to N other events of the same shape (default 0)"},
    {"--omit", "LO..HI,...", "leave out these spans of time"},
    {"--artefacts", "omit|keep", "what to do with those that are found (default omit)"},
    {"--seed", "S", "for resampling the sweeps of an average (default 1)"},
    {"--pair", NULL, "fit E and I together, from v_hold=, e_exc= and e_inh=, with the net peak"},
    {"--test-pulse", "LO..HI", "take r_s, c_m and g_leak from a step of v_step= at these times"},
    {"--cells", "TABLE", "fit each cell of a table with the columns cell, file and v_hold"},
    {"--pooled", NULL, "write the mean of the cells instead of a row for each"},
    {"--plasticity", NULL, "fit U, tau_rec and tau_fac to trains, or to a table of amplitudes"},
    {"--increment", NULL, "fit plasticity's increment f too, which is otherwise U"},
    {"--ranges", "exc|inh", "write the spread across sweeps as a range table"},
    {"--no-intervals", NULL, "find the optimum alone, with no verdict"},
    THREADS_FLAG,
    {0}};

const struct command fit_command = {
    .name = "fit",
    .summary = "fit synapses to a recording, with confidence intervals",
    .usage = "dexpeak fit FILE [t=LO..HI] [v_hold=MV e_rev=MV] [OPTION]...",
    .about =
        "Fits a baseline and a double-exponential event to each sweep, with no starting guess.\n"
        "FILE is ABF, ATF, a table with a time column, or a .npy array with dt=. --plot shows\n"
        "the fits, or without a window the sweeps.",
    .examples =
        "  dexpeak fit data/simulated-epsc.csv --list\n"
        "  dexpeak fit data/simulated-epsc.csv t=0..40 --average --plot fit.svg\n"
        "  dexpeak fit data/simulated-epsc.csv v_hold=-70 e_rev=0 --ranges exc -o exc.csv\n",
    .flags = {flags, column_flags, plot_flags, output_flags},
    .max_operands = 1,
    .print_details = print_details,
    .run = run};
