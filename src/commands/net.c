/* The main job. */
#include "commands/commands.h"
#include "job/run.h"

static int write_digits(struct run *run)
{
    flag_forbid(run->arguments, "--plot", "does not go with --digits");
    run_settle(run);
    struct frame row = run_nominal(run);
    bool is_record = run_shows_record(run);
    if (row.row_count > 0 && !is_record)
        write_frame(run->arguments, &row);

    for (size_t k = 0; row.row_count > 0 && is_record && k < row.column_count; k++) {
        const char *text = text_at(&row, k, 0), *unit = *text ? row.columns[k].unit : NULL;
        printf("%-12s %s%s%s\n", row.columns[k].name, *text ? text : "-", unit ? " " : "",
               unit ? unit : "");
    }
    dexpeak_job_free(run->job);
    return row.row_count > 0 ? EXIT_DONE : EXIT_UNPROVEN;
}

static int run(const struct arguments *arguments)
{
    struct run job = run_begin("net", arguments);
    return flag_text(arguments, "--digits") ? write_digits(&job) : run_and_report(&job);
}

static void print_details(void)
{
    print_model_help(false);
    print_train_help();
    print_column_help("Columns, after the eight parameters", "net");
    print_column_help("--certify adds", "certify");
    print_column_help("--with area adds", "area");
    print_column_help("and with --certify", "area_certify");
    print_column_help("--with gradient adds", "gradient");
    print_column_help("--with approx adds", "approx");
    print_column_help("--solve adds", "solve");
    print_column_help("--per-pulse gives instead", "pulse");
    print_column_help("and with --certify also", "pulse_certify");
}

static const struct flag flags[] = {
    {"--digits", "N", "one point's results to N proven digits, up to 10000"}, {0}};

const struct command net_command = {
    .name = "",
    .usage = "dexpeak [--params FILE] [NAME=VALUE|LO..HI|A,B,C]... [OPTION]...\n"
             "       dexpeak COMMAND ...",
    .about =
        "Finds the global peak, trough and zero crossing of C = E - I, an excitatory less an\n"
        "inhibitory double-exponential conductance: for one set of parameters, for each row of\n"
        "a points table, or over a table of ranges. Bare numbers are in ms and nS.",
    .examples =
        "  dexpeak --params data/ranges.csv\n"
        "  dexpeak --params data/ranges.csv delta_i=1..2 --samples 1e6 -o sweep.npy\n"
        "  dexpeak g_e=1 tau_er=0.5 tau_ed=5 P=2 tau_ir=1 tau_id=0.02s delta_i=2\n"
        "  dexpeak --params data/ranges.csv pulses=5 rate=50 U_i=0.5 tau_rec_i=800 --per-pulse\n"
        "  dexpeak --params data/ranges.csv --where 't_cross < 6'\n",
    .flags = {any_table_flags, column_flags, synapse_flags, shape_flags, events_flags, pulse_flags,
              set_flags, stage_flags, flags, plot_flags, output_flags},
    .main_flags = (const char *const[]){"--params", "--samples", "--certify", "--format", "-o",
                                        "--plot", NULL},
    .in_brief =
        "E has the peak g_e, the rise tau_er, the decay tau_ed and the onset delta_e; I has g_i "
        "(or\n"
        "P = g_i/g_e), tau_ir, tau_id and delta_i. t=LO..HI limits the search. With --certify, a\n"
        "peak_hi of 0 means below the smallest normal double.\n",
    .spreads = true,
    .print_details = print_details,
    .run = run};
