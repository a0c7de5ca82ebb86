/* Declares the flags that a job takes, and describes its parameters. */
#include "job/flags.h"

#include "base/help.h"
#include "base/threads.h"

#include <dexpeak/events.h>
#include <stdio.h>

#define OF_RANGES                                                                      \
    {"--without", "NAME,...", "drop these rows of a range table"},                     \
    {                                                                                  \
        "--sd", "K", "take a mean and sd, or 1.2+-0.3, as the range K sd to each side" \
    }

const struct flag any_table_flags[] = {
    {"--params", "FILE", "a range or points table, or - for standard input; repeatable"},
    OF_RANGES,
    {0}};
const struct flag range_table_flags[] = {
    {"--params", "FILE", "a range table, or - for standard input; repeatable"}, OF_RANGES, {0}};

const struct flag synapse_flags[] = {
    {"--exc", "FILE[#ID]", "take E from NeuroML 2, SONATA, equations, or a table of synapses"},
    {"--inh", "FILE[#ID]", "likewise I"},
    {0}};
const struct flag shape_flags[] = {
    {"--exc-shape", "EXPRESSION", "take E from an expression in t, such as 't^2*exp(-t/a)'"},
    {"--inh-shape", "EXPRESSION", "likewise I"},
    {0}};
const struct flag events_flags[] = {
    {"--events", "FILE", "a table of events in place of the pair, or - for standard input"}, {0}};
const struct flag pulse_flags[] = {{"--per-pulse", NULL, "give a row for each pulse"}, {0}};

const struct flag set_flags[] = {
    {"--samples", "N", "how many sets to draw from the ranges (default 100000)"},
    {"--seed", "S", "which sets are drawn (default 1)"},
    {"--grid", "N", "N steps along each free parameter, instead of samples"},
    {"--even", NULL, "make a grid's steps even; else those of g and tau are even in the logarithm"},
    THREADS_FLAG,
    {"--shard", "K/N", "do only part K of N, counted from 1"},
    SKIP_BAD_FLAG,
    {0}};

const struct flag stage_flags[] = {
    {"--certify", NULL, "prove enclosures of the results, and check the fast path"},
    {"--bits", "N", "the most precision that --certify may use (default 8192)"},
    {"--with", "area,gradient,approx",
     "add areas, the peak's derivatives, or the shortcut t_approx"},
    {"--result", "COLUMN", "what the effects and the figure are of, in place of the peak"},
    {"--where", "CONDITION",
     "keep the rows that meet it, as 't_cross < 2', and report their share"},
    {"--solve", "PARAMETER", "find it for each set, within its range, so as to meet --target"},
    {"--target", "COLUMN=VALUE", "the result that --solve is to give, as t_cross=2"},
    {0}};

void print_parameter_help(dexpeak_parameter first, dexpeak_parameter last)
{
    for (dexpeak_parameter p = first; p <= last; p++)
        print_help_entry(dexpeak_parameter_name(p), dexpeak_parameter_meaning(p),
                         dexpeak_parameter_unit(p));
}

void print_model_help(bool with_membrane)
{
    puts("\nParameters, as NAME=VALUE or NAME=LO..HI (onsets default to 0, t to all time):");
    print_parameter_help(DEXPEAK_G_E, with_membrane ? DEXPEAK_E_INH : DEXPEAK_DELAY_K);
}

void print_train_help(void)
{
    puts("\nA train's parameters:");
    print_parameter_help(DEXPEAK_PULSES, DEXPEAK_TAU_FAC_I);
    print_parameter_help(DEXPEAK_F_E, DEXPEAK_F_I);
    printf("\nA table of events has the columns type (e or i), onset, g, tau_rise and tau_decay, "
           "and for\npsp optionally e_rev, mg, mg_kd and mg_slope. It may hold up to %d distinct "
           "kinetics.\n",
           DEXPEAK_MAX_KINETICS);
}
