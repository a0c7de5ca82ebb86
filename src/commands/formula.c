/* dexpeak formula: prints the model's formulas, their derivatives, and the net peak in pieces. */
#include "base/progress.h"
#include "base/text.h"
#include "commands/commands.h"
#include "job/run.h"
#include "write/output.h"

#include <dexpeak/formula.h>
#include <math.h>

static const char *(*const lists[])(size_t) = {dexpeak_formula_name, dexpeak_waveform_formula_name};

static void check_name(const char *name)
{
    struct suggestion nearest = {.typed = name, .text = "; --help lists them"};
    for (size_t list = 0; list < LENGTH(lists); list++)
        for (size_t k = 0; lists[list](k); k++) {
            if (strcmp(name, lists[list](k)) == 0)
                return;
            suggest(&nearest, lists[list](k));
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

static int run_waveform(struct run *job, const char *name, dexpeak_language language)
{
    const struct arguments *arguments = job->arguments;
    for (int k = 0; k < 2; k++)
        if (flag_text(arguments, k ? "--ratios" : "--diff"))
            fail("%s is only for the formulas of a pair of double exponentials",
                 k ? "--ratios" : "--diff");

    const char *path = flag_text(arguments, "-o");
    bool is_json = path ? has_suffix(path, ".json") : screen_format(arguments) == FORMAT_JSON;
    bool is_matrix =
        is_json && name && strcmp(name, "propagator") == 0 && language == DEXPEAK_AS_TEXT;

    char *text, *notes;
    dexpeak_error error;
    if (dexpeak_job_formula(&text, &notes, job->job, is_matrix ? DEXPEAK_AS_JSON : language,
                            &error))
        fail_with(NULL, &error);
    if (is_matrix)
        output_write(output_open(path ? path : "-"), text, strlen(text));
    else
        write_text(arguments, name ? name : "derivation", text);
    print_notes(notes);

    dexpeak_free(text);
    dexpeak_free(notes);
    dexpeak_job_free(job->job);
    return EXIT_DONE;
}

static int run(const struct arguments *arguments)
{
    const char *name = arguments->operand_count ? arguments->operands[0] : NULL;
    if (name)
        check_name(name);
    dexpeak_language language = flag_choice(arguments, "--as", DEXPEAK_AS_TEXT);
    double seconds = flag_positive(arguments, "--seconds", "", 10);

    struct run job = run_begin("formula", arguments);
    if (name)
        dexpeak_job_option(job.job, "formula", name);
    run_settle(&job);
    if (!job.layout->ranges)
        return run_waveform(&job, name, language);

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
    for (size_t list = 0; list < LENGTH(lists); list++) {
        printf(list ? "\nNames for one waveform, in t, s, omega, rate, dt, tau_m and c_m:\n "
                    : "\nNames:\n ");
        for (size_t k = 0; lists[list](k); k++)
            printf(" %s", lists[list](k));
        putchar('\n');
    }
    print_model_help(false);
    puts("\nSingle values may be any subset; the onsets stay symbols until the other six are "
         "given.\n"
         "Ranges must make a whole table. In peak they stay symbols, and the pieces that cannot "
         "occur\nare proved away; every other name takes the table's nominal point.");
}

static const struct flag flags[] = {
    {"--as", "text|latex|sympy|c", "the language (default text)"},
    {"--shape", "EXPRESSION", "one waveform, as an expression in t; --params takes a model too"},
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
             "are given are substituted. The peak comes in pieces, each with its condition.\n"
             "Any waveform has a closed form, transforms, equations and a propagator.",
    .examples = "  dexpeak formula peak --params data/ranges.csv\n"
                "  dexpeak formula peak --diff g_e P=2 delta_min=2.54 m=18.15 k=1.43\n"
                "  dexpeak formula --ratios --as latex\n"
                "  dexpeak formula C_prime --as sympy tau_er=2 tau_ed=2\n"
                "  dexpeak formula propagator --shape '(1-exp(-t/a))^2*exp(-t/b)' --as c\n",
    .flags = {range_table_flags, column_flags, synapse_flags, shape_flags, flags},
    .max_operands = 1,
    .print_details = print_details,
    .run = run};
