/* dexpeak psp: the main job with a membrane. */
#include "base/help.h"
#include "commands/commands.h"
#include "commands/psp/gamma.h"

static int run(const struct arguments *arguments)
{
    struct run job = run_begin("psp", arguments);
    return flag_text(arguments, "--fit") ? run_gamma_fit(&job) : run_and_report(&job);
}

static void print_details(void)
{
    print_model_help(true);
    print_parameter_help(DEXPEAK_TAU_M, DEXPEAK_R_IN);
    print_help_entry("psp", "a wanted psp_peak, given instead of g_e", "mV");

    double defaults[DEXPEAK_PARAMETER_COUNT];
    dexpeak_psp_defaults(defaults, DEXPEAK_PARAMETER_COUNT, 0);
    printf("\nE or I may be left out. The membrane's defaults:");
    for (int p = DEXPEAK_C_M; p <= DEXPEAK_E_INH; p++)
        printf(" %s=%g", dexpeak_parameter_name(p), defaults[p]);
    putchar('\n');

    print_train_help();
    print_column_help("Columns, after those of the main job", "psp");
    print_column_help("--certify adds, besides the main job's", "psp_certify");
    print_column_help("and after the parameters", "psp_row_certify");
    print_column_help("--per-pulse gives, after the main job's", "psp_pulse");
    print_column_help("and with --certify, besides the bounds of those extrema",
                      "psp_pulse_certify");
    print_column_help("--step gives instead", "psp_wave");
}

static const struct flag flags[] = {
    {"--fit", NULL, "for each P, fit psp_peak = gamma e/(gamma + e), with e = psp_peak_e"},
    {"--step", "DT", "tabulate V of one set, or of the nominal point, with this time step"},
    {0}};

const struct command psp_command = {
    .name = "psp",
    .summary = "find the peak of the postsynaptic potential",
    .usage = "dexpeak psp [--params FILE] [NAME=VALUE|LO..HI|A,B,C]... [OPTION]...",
    .about = "Drives a passive compartment from rest with E and I, and finds the global peak and "
             "trough\n"
             "of its voltage. It takes whatever the main job takes, and the membrane's parameters.",
    .examples = "  dexpeak psp --params data/ranges.csv g_leak=3..12\n"
                "  dexpeak psp psp=0.5 tau_er=0.5 tau_ed=5 tau_m=20 r_in=150\n"
                "  dexpeak psp g_e=1 tau_er=0.5 tau_ed=5 pulses=5 rate=50 --per-pulse\n"
                "  dexpeak psp --events data/events.csv --step 0.1 -o v.csv\n"
                "  dexpeak psp --params data/normalisation.csv --fit --plot gamma.svg\n",
    .flags = {any_table_flags, column_flags, synapse_flags, shape_flags, events_flags, pulse_flags,
              set_flags, stage_flags, flags, plot_flags, output_flags},
    .spreads = true,
    .print_details = print_details,
    .run = run};
