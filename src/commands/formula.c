/* dexpeak formula: prints the model's formulas, their derivatives, and the net peak in pieces. */
#include "base/progress.h"
#include "base/text.h"
#include "commands/commands.h"
#include "job/run.h"

#include <dexpeak/formula.h>
#include <math.h>

static void check_name(const char *name)
{
    struct suggestion nearest = {.typed = name, .text = "; --help lists them"};
    for (size_t k = 0; dexpeak_formula_name(k); k++) {
        if (strcmp(name, dexpeak_formula_name(k)) == 0)
            return;
        suggest(&nearest, dexpeak_formula_name(k));
    }
    fail("there is no formula '%s'%s", name, nearest.text);
}

static void prove(dexpeak_formula_request *request, double seconds)
{
    double start = clock_seconds(), spent = 0;
    while (spent < seconds && dexpeak_formula_work(request, fmin(seconds - spent, 0.05))) {
        spent = clock_seconds() - start;
        progress_show(spent / seconds, "of the time for deciding which pieces occur");
    }
    progress_clear();
}

static void print_notes(const char *notes)
{
    for (const char *line = notes; line && *line; line = strchr(line, '\n') + 1)
        note("%.*s", (int)strcspn(line, "\n"), line);
}

static int run(const struct arguments *arguments)
{
    const char *name = arguments->operand_count ? arguments->operands[0] : NULL;
    if (name)
        check_name(name);
    dexpeak_language language = flag_choice(arguments, "--as", DEXPEAK_AS_TEXT);
    double seconds = flag_positive(arguments, "--seconds", "", 10);

    struct run job = run_begin("formula", arguments);
    run_settle(&job);

    dexpeak_formula_request *request;
    dexpeak_error error;
    if (dexpeak_formula_new(&request, name, flag_text(arguments, "--diff"), job.layout->ranges,
                            flag_text(arguments, "--ratios") != NULL, &error))
        fail_with(job.layout->input, &error);
    prove(request, seconds);

    char *text, *notes;
    if (dexpeak_formula_write(&text, &notes, request, language, &error))
        fail_with(job.layout->input, &error);
    write_text(arguments, name ? name : "derivation", text);
    print_notes(notes);

    bool settled = dexpeak_formula_settled(request);
    dexpeak_free(text);
    dexpeak_free(notes);
    dexpeak_formula_free(request);
    dexpeak_job_free(job.job);
    return settled ? EXIT_DONE : EXIT_UNPROVEN;
}

static void print_details(void)
{
    printf("\nNames:\n ");
    for (size_t k = 0; dexpeak_formula_name(k); k++)
        printf(" %s", dexpeak_formula_name(k));
    putchar('\n');
    print_model_help(false);
    puts("\nSingle values may be any subset; the onsets stay symbols until the other six are "
         "given.\n"
         "Ranges must make a whole table. In peak they stay symbols, and the pieces that cannot "
         "occur\nare proved away; every other name takes the table's nominal point.");
}

static const struct flag flags[] = {
    {"--as", "text|latex|sympy|c", "the language (default text)"},
    {"--diff", "PARAMETER", "differentiate, through the ratios and the delay law that are given"},
    {"--ratios", NULL, "write what is not given in P, rho_e, rho_i and beta"},
    {"--seconds", "S", "the time for proving which pieces of the peak occur (default 10)"},
    {"--format", "text|csv|json", "csv and json wrap the text as one row"},
    {"-o", "FILE", "write it to a file"},
    {0}};

const struct command formula_command = {
    .name = "formula",
    .summary = "print the formulas as text, LaTeX, SymPy or C",
    .usage = "dexpeak formula [NAME] [--params FILE] [NAME=VALUE]... [OPTION]...",
    .about = "Prints the derivation from alpha to the net peak, or one of its formulas. Parameters "
             "that\n"
             "are given are substituted. The peak comes in pieces, each with its condition.",
    .examples = "  dexpeak formula peak --params data/ranges.csv\n"
                "  dexpeak formula peak --diff g_e P=2 delta_min=2.54 m=18.15 k=1.43\n"
                "  dexpeak formula --ratios --as latex\n"
                "  dexpeak formula C_prime --as sympy tau_er=2 tau_ed=2\n",
    .flags = {range_table_flags, column_flags, synapse_flags, flags},
    .max_operands = 1,
    .print_details = print_details,
    .run = run};
