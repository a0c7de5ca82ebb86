/* dexpeak weight: converts between the peak of a synaptic current and that of its PSP. */
#include "commands/commands.h"
#include "job/inputs.h"
#include "plot/plot.h"
#include "write/rows.h"

#include <dexpeak/dexpeak.h>
#include <math.h>

enum { PSP, CURRENT, T_PEAK, TAU_M, C_M, TAU_RISE, TAU_DECAY, COUNT };

/* Every column but the time can be given. */
static int column_of(int term)
{
    return term + (term >= T_PEAK);
}

static void gather(double x[COUNT], const struct arguments *arguments)
{
    struct inputs inputs = {.vocabulary.count = COUNT - 1};
    for (int term = 0; term < COUNT - 1; term++)
        inputs.vocabulary.terms[term] =
            (dexpeak_term){dexpeak_columns("weight")[column_of(term)].name,
                           dexpeak_columns("weight")[column_of(term)].unit, NULL};
    inputs_read(&inputs, arguments);
    if (inputs.points)
        inputs_take_only_row(&inputs);

    /* Its own row holds both. The one that was typed counts, and else psp. */
    if (inputs.given[PSP].set && inputs.given[CURRENT].file)
        given_clear(&inputs.given[CURRENT]);
    else if (inputs.given[CURRENT].set && inputs.given[PSP].file)
        given_clear(&inputs.given[PSP]);

    for (int term = 0; term < COUNT - 1; term++) {
        int k = column_of(term);
        x[k] = inputs_value(&inputs, term, k == TAU_RISE ? 0 : NAN);
        if (isinf(x[k]))
            fail("%s is infinite, but must be a finite number", dexpeak_columns("weight")[k].name);
        if (isnan(x[k]) && k > T_PEAK)
            fail("%s is missing", dexpeak_columns("weight")[k].name);
    }

    if (isnan(x[PSP]) == isnan(x[CURRENT]))
        fail("weight needs either psp= or current=, and finds the other");
    inputs_free(&inputs);
}

static int run(const struct arguments *arguments)
{
    double x[COUNT], gain;
    void *data[COUNT];
    dexpeak_error error;
    gather(x, arguments);

    if (dexpeak_current_psp(&gain, &x[T_PEAK], x[TAU_M], x[C_M], x[TAU_RISE], x[TAU_DECAY], &error))
        fail_with(NULL, &error);
    if (isnan(x[PSP]))
        x[PSP] = x[CURRENT] * gain;
    else
        x[CURRENT] = x[PSP] / gain;

    struct plot plot;
    if (plot_open(&plot, arguments))
        plot_finish(&plot, dexpeak_figure_currents(plot.figure, &x[CURRENT], &x[TAU_M], &x[C_M],
                                                   &x[TAU_RISE], &x[TAU_DECAY], 1, &plot.error));

    for (int k = 0; k < COUNT; k++)
        data[k] = &x[k];
    struct frame frame = frame_of("weight", data, 1);
    if (screen_format(arguments) == FORMAT_TEXT && !flag_text(arguments, "-o"))
        print_record(&frame, 0, 0, COUNT);
    else
        write_frame(arguments, &frame);
    return EXIT_DONE;
}

static void print_details(void)
{
    print_column_help("Parameters and columns", "weight");
}

static const struct flag flags[] = {{"--params", "FILE", "a table of one set"}, {0}};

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
