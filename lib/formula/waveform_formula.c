/* The public calls for a waveform's formulas: they check what is given, and put the text together.
 */
#include "base/length.h"
#include "expr/constant.h"
#include "formula/symbolic.h"
#include "waveform/recipe.h"

#define PUT(...) dexpeak_text_add(printer->out, __VA_ARGS__)

/* In nodes, written out in full. */
enum { LONGEST_FORMULA = 200000 };

static const struct {
    const char *name, *comment;
} formulas[WAVEFORM_FORMULA_COUNT] = {
    {"g", "The response to one event at t = 0."},
    {"area", "Its integral."},
    {"laplace", "Its Laplace transform."},
    {"mean", "The mean under Poisson events, at a rate per ms."},
    {"autocovariance", "The autocovariance under them, at the lag s."},
    {"spectrum", "The two-sided spectrum under them, at omega radians per ms."},
    {"psp", "The potential that it makes as a current into a passive membrane."},
    {"ode", "Its equations."},
    {"propagator", "Their exact step over dt."}};

const char *dexpeak_waveform_formula_name(size_t index)
{
    return index < WAVEFORM_FORMULA_COUNT ? formulas[index].name : NULL;
}

/* All that one call needs, which is too much for the stack. */
struct work {
    struct symbolic s;
    struct system both[2];
    struct answer answer;
    struct text body;
    struct printer printer;
    bool is_expression;
};

static bool is_parameter_of(const dexpeak_waveform *waveform, const char *side, const char *name)
{
    bool is_qualified = strncmp(name, side, strlen(side)) == 0;
    return waveform &&
           dexpeak_waveform_find(waveform, name + (is_qualified ? strlen(side) : 0)) >= 0;
}

static bool is_known(const char *name, const dexpeak_waveform *exc, const dexpeak_waveform *inh)
{
    static const char *const own[] = {"t",   "s",   "omega", "rate",    "dt",      "tau_m",
                                      "c_m", "g_e", "g_i",   "delta_e", "delta_i", "P"};
    static const char *const plain[][4] = {{"tau_er", "tau_ed", "tau_rise", "tau_decay"},
                                           {"tau_ir", "tau_id", "tau_ir", "tau_id"}};
    bool is_found = is_parameter_of(exc, "exc.", name) || is_parameter_of(inh, "inh.", name);
    for (size_t k = 0; k < LENGTH(own); k++)
        is_found |= strncmp(name, own[k], strlen(own[k])) == 0 &&
                    name[strlen(own[k]) + strspn(name + strlen(own[k]), "_")] == '\0';
    for (int k = 0; k < 8; k++)
        is_found |= !(k < 4 ? exc : inh) && strcmp(name, plain[k / 4][k % 4]) == 0;
    return is_found;
}

static dexpeak_status begin(struct work **out, dexpeak_language language,
                            const dexpeak_waveform *exc, const dexpeak_waveform *inh,
                            const dexpeak_assignment *given, size_t count, dexpeak_error *error)
{
    if ((unsigned)language > DEXPEAK_AS_C)
        return FAIL(error, DEXPEAK_INVALID, "formulas come as text, LaTeX, SymPy or C");
    for (size_t k = 0; k < count; k++) {
        if (!is_known(given[k].name, exc, inh))
            return FAIL(error, DEXPEAK_INVALID, "these formulas have no parameter '%.60s'",
                        given[k].name);
        if (!isfinite(given[k].value))
            return FAIL(error, DEXPEAK_INVALID, "%s is %g, but must be finite", given[k].name,
                        given[k].value);
    }

    struct work *work = *out = calloc(1, sizeof *work);
    if (!work)
        return FAIL_NO_MEMORY(error);
    dexpeak_symbolic_init(&work->s, language, given, count, error);
    work->printer =
        (struct printer){.out = &work->body, .tree = work->s.tree, .spelling = (int)language};
    return DEXPEAK_OK;
}

static void discard(struct work *work)
{
    if (work) {
        dexpeak_symbolic_clear(&work->s);
        free(work->body.bytes);
    }
    free(work);
}

/* Each line once. */
static void add_distinct_lines(struct text *out, const char *lines)
{
    for (const char *line = lines; line && *line; line = strchr(line, '\n') + 1) {
        size_t size = strcspn(line, "\n") + 1;
        const char *first = lines;
        while (strncmp(first, line, size) != 0)
            first = strchr(first, '\n') + 1;
        if (first == line)
            dexpeak_text_append(out, line, size);
    }
}

static dexpeak_status finish(char **out, char **notes, struct work *work, dexpeak_status status,
                             dexpeak_error *error)
{
    struct text text = {0}, remarks = {0};
    status = work && work->s.tree->status ? dexpeak_tree_check(work->s.tree, error) : status;
    if (work && !status) {
        if (work->s.is_c && !work->is_expression)
            dexpeak_write_c_opening(&text, &work->s);
        dexpeak_text_append(&text, work->body.bytes, work->body.size);
        if (!work->s.d.notes.failed)
            add_distinct_lines(&remarks, work->s.d.notes.bytes);
        text.failed |= work->body.failed || work->s.d.notes.failed || remarks.failed;
        status = dexpeak_text_finish(out, &text, error);
    }

    if (notes && !status)
        *notes = remarks.bytes;
    else
        free(remarks.bytes);
    discard(work);
    return status;
}

/* A file may have been followed for some values of its parameters alone. */
static dexpeak_status check_assumption(struct symbolic *s, const struct system *system)
{
    const dexpeak_waveform *waveform = system->waveform;
    double checked[MAX_WAVEFORM_PARAMETERS];
    if (waveform->traits[TRAIT_ASSUMED] == NO_EXPR)
        return DEXPEAK_OK;
    if (dexpeak_waveform_trait(waveform, TRAIT_ASSUMED, system->values) == 0)
        return dexpeak_waveform_values(checked, waveform, system->values, s->error);

    dexpeak_text_add(&s->d.notes, DEXPEAK_FORMULA_CAUTION
                     "This holds where the file takes the same course as at its own values.\n");
    return DEXPEAK_OK;
}

static dexpeak_status load_one(struct work *work, const dexpeak_waveform *waveform)
{
    static const char *const names[][3] = {{"g_e", "tau_er", "tau_ed"},
                                           {NULL, "tau_rise", "tau_decay"}};
    struct symbolic *s = &work->s;
    if (waveform) {
        dexpeak_load_waveform(work->both, s, waveform, NULL, NULL);
        if (!waveform->is_triangular)
            dexpeak_text_add(&s->d.notes, DEXPEAK_FORMULA_CAUTION
                             "The states feed back on each other, so all but their "
                             "equations come as numbers, at the parameters' values.\n");
        return check_assumption(s, work->both);
    }

    bool is_named[2] = {false, false};
    for (int k = 0; k < 6; k++)
        is_named[k / 3] |=
            names[k / 3][k % 3] && !isnan(dexpeak_given_value(s, names[k / 3][k % 3]));
    if (is_named[0] && is_named[1])
        return FAIL(s->error, DEXPEAK_INVALID,
                    "tau_rise and tau_decay are those of a synapse with a peak of 1, and do not go "
                    "with g_e, tau_er or tau_ed");
    return dexpeak_load_double_exponential(work->both, s, names[is_named[1]]);
}

static dexpeak_status check_answer(struct work *work)
{
    struct tree *tree = work->s.tree;
    expr *places[MAX_ANSWER_PLACES];
    int count = dexpeak_answer_places(places, &work->answer);
    long size = 0;
    for (int k = 0; k < count && !tree->status; k++) {
        if (dexpeak_expr_uses(tree, *places[k], OP_COUNT, no_value(tree)))
            return FAIL(work->s.error, DEXPEAK_INVALID, "at these values %s divides by zero",
                        work->answer.name);
        size += NODE(*places[k]).size;
    }
    if (size > LONGEST_FORMULA && !(work->s.is_c && work->answer.kind == SCALAR))
        return FAIL(work->s.error, DEXPEAK_TOO_LARGE,
                    "%s is too long to write; give some of the parameters values",
                    work->answer.name);

    work->printer.is_exact = !work->s.is_inexact;
    work->printer.digits = work->s.is_inexact ? 17 : 40;
    return dexpeak_tree_check(tree, work->s.error);
}

static dexpeak_status write_answer(struct work *work, const char *comment)
{
    static const char *const marks[] = {"\n# ", "% ", "\n# ", "\n// "};
    struct printer *printer = &work->printer;
    dexpeak_status status = check_answer(work);
    if (status)
        return status;

    if (comment && *comment && !(work->s.is_c && work->answer.kind != SCALAR))
        PUT("%s%s%s", marks[printer->spelling], comment, work->s.is_c ? "" : "\n");
    if (work->s.is_c)
        work->is_expression = dexpeak_write_c_answer(printer, &work->s, &work->answer, !comment);
    else
        dexpeak_write_answer(printer, &work->s, &work->answer, !comment);
    return DEXPEAK_OK;
}

/* A script declares every name that a formula may hold. */
static void open_list(struct work *work, const char *own_names)
{
    struct printer *printer = &work->printer;
    if (printer->spelling == SPELL_TEXT)
        PUT("# Times are in ms.\n");
    if (printer->spelling != SPELL_SYMPY)
        return;

    PUT("from sympy import *\n\nvar('%s", own_names);
    for (int k = 0; k < work->s.symbol_count && !work->s.tree->status; k++)
        if (dexpeak_is_free_in_sympy(work->s.tree->nodes[work->s.symbols[k]].name))
            PUT(" %s", work->s.tree->nodes[work->s.symbols[k]].name);
    PUT("')\n");
}

/* One that the waveform does not have is left out, with a note. */
static dexpeak_status write_all(struct work *work)
{
    struct symbolic *s = &work->s;
    dexpeak_error why, *error = s->error;
    open_list(work, "t s omega rate dt tau_m c_m");
    for (enum waveform_formula k = 0; k < WAVEFORM_FORMULA_COUNT && !s->tree->status; k++) {
        s->error = k == WAVEFORM_G ? error : &why;
        work->both[1] = work->both[0];
        dexpeak_status status = dexpeak_waveform_answer(&work->answer, s, &work->both[1], k);
        status = status ? status : write_answer(work, formulas[k].comment);
        s->error = error;
        if (status && k == WAVEFORM_G)
            return status;
        if (status)
            dexpeak_text_add(&s->d.notes, "%s is left out: %s.\n", formulas[k].name, why.message);
    }
    return DEXPEAK_OK;
}

static void write_json(struct work *work)
{
    struct printer *printer = &work->printer;
    struct symbolic *s = &work->s;
    const struct answer *answer = &work->answer;
    int n = answer->state_count;
    bool are_numbers = true;
    for (int i = 0; i < n; i++)
        PUT("%s\"%s\"", i ? ", " : "{\"states\": [", s->tree->nodes[answer->states[i]].name);
    for (int k = 0; k < n * n; k++)
        are_numbers &= !s->tree->nodes[answer->entries[k / n][k % n]].varies;

    for (int k = 0; k < n * n; k++) {
        expr entry = answer->entries[k / n][k % n];
        double value = are_numbers ? dexpeak_round_constant(s->tree, entry) : NAN;
        PUT("%s%s", k == 0 ? "], \"matrix\": [[" : k % n ? ", " : "], [", are_numbers ? "" : "\"");
        if (!are_numbers)
            dexpeak_print(printer, entry);
        else if (isfinite(value))
            dexpeak_text_number(printer->out, value);
        else
            PUT("null");
        PUT("%s", are_numbers ? "" : "\"");
    }
    PUT("]]}\n");
}

static dexpeak_status propagator_json(char **out, const dexpeak_waveform *waveform,
                                      const dexpeak_assignment *given, size_t count,
                                      dexpeak_error *error)
{
    struct work *work = NULL;
    dexpeak_status status = begin(&work, DEXPEAK_AS_TEXT, waveform, NULL, given, count, error);
    status = status ? status : load_one(work, waveform);
    if (status)
        return finish(out, NULL, work, status, error);

    struct symbolic *s = &work->s;
    bool has_values = waveform && !isnan(dexpeak_given_value(s, "dt"));
    for (int k = 0; has_values && k < waveform->parameter_count; k++)
        if (!isnan(work->both->values[k]))
            s->written[k] = s->typical[k];

    status = dexpeak_waveform_answer(&work->answer, s, work->both, WAVEFORM_PROPAGATOR);
    status = status ? status : check_answer(work);
    if (!status)
        write_json(work);
    return finish(out, NULL, work, status, error);
}

dexpeak_status dexpeak_waveform_formula(char **out, char **notes, const char *name,
                                        dexpeak_language language, const dexpeak_waveform *waveform,
                                        const dexpeak_assignment *given, size_t count,
                                        dexpeak_error *error)
{
    *out = NULL;
    if (notes)
        *notes = NULL;
    enum waveform_formula k = 0;
    while (name && k < WAVEFORM_FORMULA_COUNT && strcmp(name, formulas[k].name) != 0)
        k++;
    if (k == WAVEFORM_FORMULA_COUNT)
        return FAIL(error, DEXPEAK_INVALID,
                    "one waveform has no formula '%.60s'; it has g, area, laplace, mean, "
                    "autocovariance, spectrum, psp, ode and propagator",
                    name);
    if (language == DEXPEAK_AS_JSON && k == WAVEFORM_PROPAGATOR)
        return propagator_json(out, waveform, given, count, error);

    struct work *work = NULL;
    dexpeak_status status = begin(&work, language, waveform, NULL, given, count, error);
    status = status ? status : load_one(work, waveform);
    if (!status && name) {
        status = dexpeak_waveform_answer(&work->answer, &work->s, work->both, k);
        status = status ? status : write_answer(work, NULL);
    } else if (!status) {
        status = write_all(work);
    }
    return finish(out, notes, work, status, error);
}

static dexpeak_status load_both(struct work *work, const dexpeak_waveform *const waveforms[2])
{
    static const char *const names[][3] = {{NULL, "tau_er", "tau_ed"}, {NULL, "tau_ir", "tau_id"}};
    for (int side = 0; side < 2; side++)
        if (waveforms[side])
            dexpeak_load_waveform(&work->both[side], &work->s, waveforms[side],
                                  side ? "inh" : "exc", waveforms[!side]);
        else if (dexpeak_load_double_exponential(&work->both[side], &work->s, names[side]))
            return DEXPEAK_INVALID;

    dexpeak_status status = DEXPEAK_OK;
    for (int side = 0; side < 2 && !status; side++)
        status = waveforms[side] ? check_assumption(&work->s, &work->both[side]) : DEXPEAK_OK;
    return status;
}

dexpeak_status dexpeak_net_formula(char **out, char **notes, const char *name,
                                   dexpeak_language language, const dexpeak_waveform *exc,
                                   const dexpeak_waveform *inh, const dexpeak_assignment *given,
                                   size_t count, dexpeak_error *error)
{
    *out = NULL;
    if (notes)
        *notes = NULL;
    enum formula first = FORMULA_E;
    while (name && first <= C_PRIME_PRIME && strcmp(name, dexpeak_formula_name(first)) != 0)
        first++;
    if (first > C_PRIME_PRIME)
        return FAIL(error, DEXPEAK_INVALID,
                    "there is no formula for %.60s unless E and I are double exponentials; there "
                    "are E, I, C, C_prime and C_prime_prime",
                    name);

    struct work *work = NULL;
    dexpeak_status status = begin(&work, language, exc, inh, given, count, error);
    status = status ? status : load_both(work, (const dexpeak_waveform *const[]){exc, inh});
    if (!status && !name)
        open_list(work, "t g_e g_i delta_e delta_i height_e height_i");
    for (enum formula k = first; !status && k <= (name ? first : C_PRIME_PRIME); k++) {
        status = dexpeak_net_answer(&work->answer, &work->s, work->both, k);
        status = status ? status : write_answer(work, name ? NULL : "");
    }
    return finish(out, notes, work, status, error);
}
