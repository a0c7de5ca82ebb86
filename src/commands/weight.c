/* dexpeak weight: converts between the peak of a synaptic current and that of its PSP. */
#include "commands/commands.h"
#include "job/run.h"

/* What the figure takes, in the order of its arguments. */
static const char *const drawn[] = {"current", "tau_m", "c_m", "tau_rise", "tau_decay"};

static void keep_rows(const struct frame *rows, void *context)
{
    struct buffer *kept = context;
    for (size_t k = 0; k < LENGTH(drawn); k++)
        buffer_add(&kept[k], column_data(rows, drawn[k]), rows->row_count * sizeof(double));
}

static int run(const struct arguments *arguments)
{
    struct run job = run_begin("weight", arguments);
    struct plot plot;
    struct buffer kept[LENGTH(drawn)] = {0};
    run_settle(&job);
    job.is_table = true;
    job.observe = plot_open(&plot, arguments) ? keep_rows : NULL;
    job.context = kept;

    int status = run_rows(&job, !run_shows_record(&job));
    if (run_shows_record(&job)) {
        struct frame row = run_nominal(&job);
        print_record(&row, 0, 0, row.column_count);
    }
    if (plot.figure)
        plot_finish(&plot, dexpeak_figure_currents(plot.figure, numbers_in(&kept[0]),
                                                   numbers_in(&kept[1]), numbers_in(&kept[2]),
                                                   numbers_in(&kept[3]), numbers_in(&kept[4]),
                                                   kept[0].size / sizeof(double), &plot.error));

    for (size_t k = 0; k < LENGTH(drawn); k++)
        buffer_free(&kept[k]);
    dexpeak_job_free(job.job);
    return status;
}

static void print_details(void)
{
    print_column_help("Parameters and columns", "weight");
    puts("\nr_in (MOhm) or g_leak (nS) may stand in for tau_m or c_m. A,B,C lists values to "
         "compare.");
}

static const struct flag flags[] = {{"--params", "FILE", "a table of sets"}, SKIP_BAD_FLAG, {0}};

const struct command weight_command = {
    .name = "weight",
    .summary = "convert between a current's peak and its PSP",
    .usage =
        "dexpeak weight tau_m=MS c_m=PF tau_decay=MS [tau_rise=MS] psp=MV|current=PA [OPTION]...",
    .about =
        "For a current-based synapse: the peak current that gives a PSP of this size, or the\n"
        "reverse. tau_rise = 0 is an exponential current, and tau_rise = tau_decay an alpha one.",
    .examples = "  dexpeak weight tau_m=10 c_m=250 tau_decay=0.5 psp=0.15\n"
                "  dexpeak weight tau_m=10 c_m=250 tau_rise=2 tau_decay=2 current=100pA\n",
    .flags = {flags, column_flags, plot_flags, output_flags},
    .print_details = print_details,
    .run = run};
