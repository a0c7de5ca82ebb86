/* Reads the model of rates and lut, applies the command line to it, and exports it. */
#include "commands/rates/curves.h"

#include "base/buffer.h"
#include "base/text.h"
#include "write/output.h"
#include "write/rows.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

const struct flag curve_flags[] = {
    {"--show", "NAME,...", "which definitions to compute (default all that can be)"},
    {"--q10", "Q", "scale rates and time constants by Q per 10 degrees"},
    {"--ref-celsius", "T0", "the temperature that the equations describe"},
    {"--celsius", "T", "the temperature wanted"},
    {"--no-repair", NULL, "evaluate as typed, without rewriting 0/0"},
    {"--as", "c|brian2|nmodl", "print code instead: a header, a Python module or a fragment"},
    {"--prefix", "TEXT", "the start of the C names and helpers in that code (default from FILE)"},
    {0}};

/* The assignment that gives the variable: v, or else a range, or else another name for v. */
static const struct setting *variable_setting(const struct arguments *arguments)
{
    const struct setting *best = NULL;
    int best_rank = 0;
    for (size_t k = 0; k < arguments->assignment_count; k++) {
        const struct setting *s = &arguments->assignments[k];
        for (size_t earlier = 0; earlier < k; earlier++)
            if (strcmp(arguments->assignments[earlier].name, s->name) == 0)
                fail("%s is repeated on the command line", s->name);

        bool is_v = strcmp(s->name, "v") == 0;
        bool alias =
            strcmp(s->name, "V") == 0 || strcmp(s->name, "vm") == 0 || strcmp(s->name, "Vm") == 0;
        int rank = (strstr(s->value, "..") ? 4 : 0) + (is_v ? 2 : alias);
        if (rank >= 4 && best_rank >= 4)
            fail("%s and %s are both ranges, but only the variable can be", best->name, s->name);
        if (rank > best_rank) {
            best = s;
            best_rank = rank;
        }
    }
    return best;
}

static const struct setting *assignment_named(const struct arguments *arguments, const char *name)
{
    for (size_t k = 0; k < arguments->assignment_count; k++)
        if (strcmp(arguments->assignments[k].name, name) == 0)
            return &arguments->assignments[k];
    return NULL;
}

/* A channel file knows what to do with --celsius alone. */
static void apply_temperature(dexpeak_equations *equations, const struct curves *curves,
                              const struct arguments *arguments)
{
    double q10 = flag_positive(arguments, "--q10", "", NAN);
    double reference = flag_number(arguments, "--ref-celsius", "degC", NAN);
    double celsius = curves->celsius;
    dexpeak_error error;

    if (!isnan(q10) && !isnan(reference) && !isnan(celsius)) {
        if (dexpeak_equations_q10(equations, q10, reference, celsius, &error))
            fail_with(curves->file, &error);
    } else if (!isnan(q10) || !isnan(reference)) {
        fail("scaling %s needs all of --q10, --ref-celsius and --celsius; for a channel that has "
             "its own Q10, give --celsius alone",
             curves->file);
    } else if (!isnan(celsius)) {
        if (dexpeak_equations_celsius(equations, celsius, &error))
            fail("%s: %s%s", curves->file, error.message,
                 celsius < -273.15 ? "" : " (--q10, --ref-celsius and --celsius)");
        if (assignment_named(arguments, "celsius"))
            fail("the temperature is given twice, as --celsius and as celsius=");
    }
}

static dexpeak_equations *read_equations(struct curves *curves, const struct arguments *arguments)
{
    dexpeak_source *source = open_input(arguments->operands[0]);
    curves->file = copy_text(dexpeak_source_name(source));

    dexpeak_equations *equations;
    dexpeak_error error;
    dexpeak_status status = dexpeak_equations_read(&equations, source, &error);
    dexpeak_source_free(source);
    if (status)
        fail_with(curves->file, &error);

    apply_temperature(equations, curves, arguments);
    dexpeak_equations_repair(equations, !flag_text(arguments, "--no-repair"));
    return equations;
}

/* NULL on failure. */
static dexpeak_rates *compile(const dexpeak_equations *equations, const char *show,
                              dexpeak_error *error)
{
    char *list = copy_text(show ? show : ""), *rest;
    const char **names = allocate(strlen(list), sizeof *names);
    size_t count = 0;
    for (char *name = strtok_r(list, ", ", &rest); name; name = strtok_r(NULL, ", ", &rest))
        names[count++] = name;

    dexpeak_rates *rates;
    dexpeak_rates_new(&rates, equations, names, count, error);
    free(names);
    free(list);
    return rates;
}

static bool read_variable(struct curves *curves, const dexpeak_rates *rates,
                          const struct setting *variable, dexpeak_error *error)
{
    dexpeak_term term = {variable->name, dexpeak_rates_variable_unit(rates), NULL};
    return !dexpeak_term_read_range(&curves->range, NULL, &term, variable->value, error);
}

/* Whether the name could be one of several voltages, of which the library chose another. */
static bool is_other_voltage(const dexpeak_rates *chosen, const char *name)
{
    const char *variable = dexpeak_rates_variable(chosen);
    return strlen(variable) > 1 && *name == *variable && strcmp(variable, "vm") != 0 &&
           strcmp(variable, "Vm") != 0;
}

/* Curves that need no v take the first of the given names that will do as their variable. */
static const struct setting *adopt_variable(struct curves *curves, dexpeak_equations *equations,
                                            const struct arguments *arguments)
{
    dexpeak_error ignored;
    for (size_t k = 0; k < arguments->assignment_count; k++) {
        const struct setting *s = &arguments->assignments[k];
        if (dexpeak_equations_variable(equations, s->name, &ignored))
            continue;

        dexpeak_rates *rates = compile(equations, flag_text(arguments, "--show"), &ignored);
        bool loses_nothing =
            rates && dexpeak_rates_count(rates) >= dexpeak_rates_count(curves->rates);
        if (rates && (loses_nothing || is_other_voltage(curves->rates, s->name)) &&
            read_variable(curves, rates, s, &ignored)) {
            dexpeak_rates_free(curves->rates);
            curves->rates = rates;
            return s;
        }
        dexpeak_rates_free(rates);
    }
    return NULL;
}

static void apply_assignments(dexpeak_equations *equations, const struct arguments *arguments,
                              const struct setting *variable)
{
    dexpeak_error error;
    if (variable && strcmp(variable->name, "v") != 0) {
        if (dexpeak_equations_variable(equations, variable->name, &error))
            fail_with(NULL, &error);

        /* A range in volts settles the unit of a name that could have any. */
        if (strchr(variable->value, 'V'))
            dexpeak_equations_set(equations, variable->name, "1 mV", &error);
    }

    for (size_t k = 0; k < arguments->assignment_count; k++) {
        const struct setting *s = &arguments->assignments[k];
        if (s != variable && dexpeak_equations_set(equations, s->name, s->value, &error))
            fail_with(NULL, &error);
    }
}

static void describe_columns(struct curves *curves, const struct setting *variable)
{
    const dexpeak_rates *rates = curves->rates;
    curves->count = dexpeak_rates_count(rates);
    curves->columns = allocate(1 + curves->count, sizeof *curves->columns);
    curves->columns[0] = (dexpeak_column){.name = variable ? variable->name : "v",
                                          .unit = dexpeak_rates_variable_unit(rates)};
    for (size_t k = 0; k < curves->count; k++)
        curves->columns[1 + k] = (dexpeak_column){.name = dexpeak_rates_name(rates, k),
                                                  .unit = dexpeak_rates_unit(rates, k)};
}

static void note_idle_flags(const struct arguments *arguments)
{
    static const char *const for_code[] = {"--prefix", "--outside", NULL};
    for (const char *const *name = for_code; *name && !flag_text(arguments, "--as"); name++)
        if (flag_text(arguments, *name))
            note("%s has no effect without --as", *name);
}

void curves_load(struct curves *curves, const struct arguments *arguments)
{
    if (arguments->operand_count == 0)
        fail("%s needs a FILE of equations, or a channel model", arguments->command->name);
    note_idle_flags(arguments);
    *curves = (struct curves){.celsius = flag_number(arguments, "--celsius", "degC", NAN)};
    dexpeak_equations *equations = read_equations(curves, arguments);
    const struct setting *variable = variable_setting(arguments);
    apply_assignments(equations, arguments, variable);

    dexpeak_error error;
    curves->rates = compile(equations, flag_text(arguments, "--show"), &error);
    if (!curves->rates)
        fail_with(curves->file, &error);
    if (!variable && !flag_text(arguments, "--as"))
        variable = adopt_variable(curves, equations, arguments);
    dexpeak_equations_free(equations);

    for (size_t k = 0; dexpeak_rates_note(curves->rates, k); k++)
        note("%s", dexpeak_rates_note(curves->rates, k));

    describe_columns(curves, variable);
    curves->has_range = variable != NULL;
    if (variable && !read_variable(curves, curves->rates, variable, &error))
        fail_with(NULL, &error);
}

void curves_need_range(const struct curves *curves)
{
    if (!curves->has_range)
        fail("v is missing; give a range such as v=-100..50");
}

void curves_free(struct curves *curves)
{
    dexpeak_rates_free(curves->rates);
    free(curves->columns);
    free(curves->file);
}

double **allocate_arrays(size_t count, size_t n)
{
    double **arrays = allocate(count, sizeof(double *) + n * sizeof(double));
    for (size_t k = 0; k < count; k++)
        arrays[k] = (double *)(arrays + count) + k * n;
    return arrays;
}

/* data/wang-buzsaki.eqs gives wang_buzsaki_. */
static void default_prefix(struct buffer *prefix, const char *file)
{
    const char *name = strrchr(file, '/') ? strrchr(file, '/') + 1 : file;
    if (!isalpha((unsigned char)*name) || strcmp(file, "standard input") == 0)
        name = "rates";
    for (; *name && *name != '.'; name++)
        buffer_add_byte(prefix, (char)(isalnum((unsigned char)*name) ? *name : '_'));
    buffer_add_byte(prefix, '_');
}

void curves_export(const struct curves *curves, const struct arguments *arguments,
                   const dexpeak_lut *lut, dexpeak_outside outside)
{
    dexpeak_language language = DEXPEAK_AS_C + flag_choice(arguments, "--as", 0);
    struct buffer prefix = {0};
    if (flag_text(arguments, "--prefix"))
        buffer_add_text(&prefix, flag_text(arguments, "--prefix"));
    else
        default_prefix(&prefix, curves->file);

    char *code;
    dexpeak_error error;
    if (lut ? dexpeak_lut_export(&code, lut, language, outside, buffer_text(&prefix), &error)
            : dexpeak_rates_export(&code, curves->rates, language, buffer_text(&prefix), &error))
        fail_with(curves->file, &error);

    write_text(arguments, flag_text(arguments, "--as"), code);
    dexpeak_free(code);
    buffer_free(&prefix);
}
