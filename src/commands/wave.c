/* dexpeak wave: the waveforms at the nominal point. */
#include "commands/commands.h"
#include "job/run.h"

static int run(const struct arguments *arguments)
{
    struct run job = run_begin("wave", arguments);
    return run_and_report(&job);
}

static void print_details(void)
{
    print_model_help(false);
    print_train_help();
    print_column_help("Columns", "wave");
}

static const struct flag flags[] = {
    {"--step", "DT", "the time step (default a round one, for up to 1000 rows)"}, {0}};

const struct command wave_command = {
    .name = "wave",
    .summary = "tabulate or draw E, I, C and its derivatives",
    .usage = "dexpeak wave [--params FILE] [NAME=VALUE]... [OPTION]...",
    .about =
        "Tabulates the waveforms of one set, or of a range table's nominal point, over the window\n"
        "t. Without one it runs from the first onset until both conductances have died down.",
    .examples = "  dexpeak wave --params data/ranges.csv --step 0.1 -o wave.csv\n"
                "  dexpeak wave --params data/ranges.csv --plot wave.svg --view 0..60\n",
    .flags = {range_table_flags, column_flags, synapse_flags, shape_flags, events_flags, flags,
              plot_flags, output_flags},
    .print_details = print_details,
    .run = run};
