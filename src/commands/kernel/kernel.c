/* dexpeak kernel: the measures of one synapse, or of each in a table or model file. */
#include "commands/commands.h"
#include "commands/kernel/simulators.h"
#include "job/run.h"
#include "write/output.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_NAMED_SHAPES = 12 };

/* What is kept of the rows as they pass: the first for the simulators, and all for the figure. */
struct kept {
    const dexpeak_layout *layout;
    size_t count;
    json_t *first;
    struct plot plot;
    struct buffer rises, decays;
    char *names[MAX_NAMED_SHAPES];
};

static void keep_rows(const struct frame *rows, void *context)
{
    struct kept *kept = context;
    if (!kept->first && rows->row_count > 0)
        kept->first = json_from_row(rows, 0);

    size_t label = 0;
    while (label < rows->column_count && kept->layout->roles[label] < DEXPEAK_PASSING_COLUMN)
        label++;
    for (size_t row = 0; row < rows->row_count; row++, kept->count++)
        if (kept->count < MAX_NAMED_SHAPES && label < rows->column_count)
            kept->names[kept->count] = copy_text(text_at(rows, label, row));

    if (kept->plot.figure) {
        buffer_add(&kept->rises, column_data(rows, "tau_rise"), rows->row_count * sizeof(double));
        buffer_add(&kept->decays, column_data(rows, "tau_decay"), rows->row_count * sizeof(double));
    }
}

static double number_or(const json_t *row, const char *name, double otherwise)
{
    const json_t *value = json_object_get(row, name);
    return json_is_number(value) ? json_number_value(value) : otherwise;
}

static void show_simulators(const struct run *job, json_t *row)
{
    dexpeak_synapse synapse = {number_or(row, "g", 1), number_or(row, "tau_rise", NAN),
                               number_or(row, "tau_decay", NAN), 0};
    double e_rev = number_or(row, "e_rev", NAN);
    if (screen_format(job->arguments) == FORMAT_JSON) {
        json_print(json_pack("{s:[O],s:o}", "rows", row, "simulators",
                             simulator_settings(synapse, e_rev)));
        return;
    }

    if (job->layout->mode == DEXPEAK_ONE_SET) {
        struct frame record = run_nominal(job);
        print_record(&record, 0, 0, record.column_count);
    }
    print_simulator_settings(synapse, e_rev);
}

static int run_waveforms(struct run *job)
{
    struct plot plot;
    job->plot = plot_open(&plot, job->arguments) ? &plot : NULL;
    job->is_table = true;
    bool is_record = run_shows_record(job);
    if (is_record) {
        struct frame record = run_nominal(job);
        print_record(&record, 0, 0, record.column_count);
    }

    int status = run_rows(job, !is_record);
    if (job->plot)
        plot_finish(&plot, dexpeak_figure_job(plot.figure, job->job, &plot.error));
    job->plot = NULL;
    dexpeak_job_free(job->job);
    return status;
}

static int write_model(struct run *job, const char *language)
{
    const char *path = flag_text(job->arguments, "-o");
    if (flag_text(job->arguments, "--plot") || flag_text(job->arguments, "--format"))
        fail("--as writes a model, so it goes with neither --plot nor --format");

    char *code;
    dexpeak_error error;
    run_check(dexpeak_job_export(&code, job->job, language, &error), &error);
    output_write(output_open(path ? path : "-"), code, strlen(code));
    dexpeak_free(code);
    dexpeak_job_free(job->job);
    return EXIT_DONE;
}

static int run(const struct arguments *arguments)
{
    struct run job = run_begin("kernel", arguments);
    run_settle(&job);
    if (flag_text(arguments, "--as"))
        return write_model(&job, flag_text(arguments, "--as"));

    const dexpeak_waveform *waveform;
    if (!dexpeak_job_waveform(&waveform, job.job, 0, NULL) && waveform)
        return run_waveforms(&job);

    struct kept kept = {.layout = job.layout};
    plot_open(&kept.plot, arguments);
    job.is_table = true;
    job.observe = keep_rows;
    job.context = &kept;

    /* A single synapse has a report, which holds its row unless that is a line of a text table. */
    bool reports = job.layout->set_count == 1 && has_room_for_report(arguments);
    bool holds_row =
        reports && (screen_format(arguments) == FORMAT_JSON || job.layout->mode == DEXPEAK_ONE_SET);
    int status = run_rows(&job, !holds_row || flag_text(arguments, "-o"));
    if (reports && kept.first)
        show_simulators(&job, kept.first);

    const char *const *names =
        kept.count <= MAX_NAMED_SHAPES ? (const char *const *)kept.names : NULL;
    if (kept.plot.figure)
        plot_finish(&kept.plot, dexpeak_figure_kernels(kept.plot.figure, numbers_in(&kept.rises),
                                                       numbers_in(&kept.decays), names, kept.count,
                                                       &kept.plot.error));

    for (size_t k = 0; k < MAX_NAMED_SHAPES; k++)
        free(kept.names[k]);
    buffer_free(&kept.rises);
    buffer_free(&kept.decays);
    json_decref(kept.first);
    dexpeak_job_free(job.job);
    return status;
}

static void print_details(void)
{
    print_column_help("Columns", "kernel");
    print_column_help("Columns of any other waveform, before the parameters that were given",
                      "waveform");
}

static const struct flag flags[] = {
    {"--params", "FILE",
     "a table of synapses or of a waveform's parameters, or a model; repeatable"},
    {"--shape", "EXPRESSION", "any waveform, as an expression in t"},
    {"--as", "nmodl|brian2|neuroml", "write the waveform as a whole model, scaled to its peak"},
    SKIP_BAD_FLAG,
    {0}};

const struct command kernel_command = {
    .name = "kernel",
    .summary = "measure one synapse, or find its tau_rise; show it for simulators",
    .usage = "dexpeak kernel tau_decay=MS tau_rise=|t_peak=|rise_10_90=|rise_20_80=MS [g=NS]\n"
             "                      [e_rev=MV] [OPTION]...\n"
             "       dexpeak kernel --params FILE[#ID] [g=NS] [e_rev=MV] [OPTION]...\n"
             "       dexpeak kernel --shape EXPRESSION [NAME=VALUE]... [OPTION]...",
    .about = "Gives the peak time, normalising factor, rise times, half-width and area of a\n"
             "double-exponential synapse. Given a peak or rise time, it finds tau_rise first.\n"
             "It measures any other waveform too, from an expression or from a file of equations.",
    .examples = "  dexpeak kernel tau_rise=0.5 tau_decay=5\n"
                "  dexpeak kernel rise_10_90=0.8 tau_decay=6 g=1.2nS e_rev=-75\n"
                "  dexpeak kernel --params data/synapses.nml --format csv\n"
                "  dexpeak kernel --shape '(1-exp(-t/a))^2*exp(-t/b)' a=0.5 b=5,10,20\n",
    .flags = {flags, column_flags, plot_flags, output_flags},
    .print_details = print_details,
    .run = run};
