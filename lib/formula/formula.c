/* Lays out one formula, or the whole derivation, in each language. */
#include "base/error.h"
#include "expr/constant.h"
#include "formula/piecewise.h"
#include "numeric/elementary.h"

#define PUT(...) dexpeak_text_add(printer->out, __VA_ARGS__)

enum { COMMENT_WIDTH = 96 };

static const struct {
    const char *name, *latex, *comment;
} formulas[FORMULA_COUNT] = {
    {"alpha", "\\alpha(t)", "The shape of E, from its onset on."},
    {"alpha_prime", "\\alpha'(t)", NULL},
    {"theta_e", "\\theta_{e}", "When each conductance peaks: the root of its shape's derivative."},
    {"theta_i", "\\theta_{i}", NULL},
    {"alpha_star", "\\alpha^{*}_{e}", "The height of each shape there."},
    {"alpha_star_i", "\\alpha^{*}_{i}", NULL},
    {"E", "E(t)", "The conductances, each from its onset on and zero before."},
    {"I", "I(t)", NULL},
    {"C", "C(t)", "The net conductance and its derivatives."},
    {"C_prime", "C'(t)", NULL},
    {"C_prime_prime", "C''(t)", NULL},
    {"t_approx", "t_{\\mathrm{approx}}",
     "The shortcut drops both decay terms; it counts only after both onsets."},
    {"t_peak", "t_{\\mathrm{peak}}", NULL},
    {"P_onset", "P_{\\mathrm{onset}}",
     "If I starts while E rises, C falls from there once g_i/g_e reaches this."},
    {"peak", "C^{*}", "The net peak."},
    {"C_star", "C^{*}", NULL}};

const char *dexpeak_formula_name(size_t index)
{
    return index < FORMULA_COUNT ? formulas[index].name : NULL;
}

/* Each line of the text becomes a comment, wrapped between words. */
static void print_comment(struct printer *printer, const char *text)
{
    static const char *const marks[] = {"# ", "% ", "# ", "/* "};
    while (text && *text) {
        int length = (int)strcspn(text, "\n");
        if (length > COMMENT_WIDTH)
            for (length = COMMENT_WIDTH; length > 1 && text[length] != ' ';)
                length--;

        PUT("%s%.*s%s\n", marks[printer->spelling], length, text,
            printer->spelling == SPELL_C ? " */" : "");
        text += length + (text[length] != '\0');
    }
}

static void print_heading(struct printer *printer, const char *text)
{
    PUT("%s", printer->spelling == SPELL_LATEX ? "" : "\n");
    print_comment(printer, text);
}

static void print_equation(struct printer *printer, struct derivation *d, struct piecewise *s,
                           enum formula k)
{
    /* Later formulas may use this one by its name, except in C, where it is a function. */
    struct part *own = dexpeak_part_of(d, dexpeak_expr_symbol(&d->tree, formulas[k].name));
    if (own && printer->spelling != SPELL_C)
        own->shown = true;

    if (printer->spelling == SPELL_LATEX)
        dexpeak_write_latex(printer, d, s, formulas[k].latex, false);
    else
        dexpeak_write_named(printer, d, s, formulas[k].name);
}

/* Text has no pieces in time, so each group of formulas is followed by where they hold. */
static void print_domain(struct printer *printer, const char *subject, const struct piece *domain)
{
    if (domain->test_count) {
        PUT("# %s for ", subject);
        dexpeak_write_tests(printer, domain);
        PUT(".\n");
    }
}

/* The time's formula is shown in names, as a comment in code, with its value after it. */
static void print_solved_peak(struct printer *printer, struct derivation *d)
{
    const dexpeak_extremum *peak = &d->query->net.peak;
    const char *how;
    expr form = dexpeak_solved_form(&how, d);
    char comment[256], t[DEXPEAK_NUMBER_SIZE], value[DEXPEAK_NUMBER_SIZE];
    snprintf(comment, sizeof comment, "The net peak's kind is %s: %s.",
             dexpeak_kind_name(peak->kind), how);
    print_heading(printer, comment);

    int spelling = printer->spelling;
    if (form != NO_EXPR && d->tree.nodes[form].varies) {
        if (spelling == SPELL_LATEX) {
            struct piecewise s = {.added = {1, {{.value = form}}}};
            dexpeak_write_latex(printer, d, &s, formulas[T_PEAK].latex, false);
        } else {
            static const char *const marks[] = {"", "", "# ", "// "};
            printer->spelling = spelling == SPELL_C ? SPELL_TEXT : spelling;
            PUT("%st_peak = ", marks[spelling]);
            dexpeak_print(printer, form);
        }
        PUT("%s\n", spelling == SPELL_LATEX ? " \\\\" : "");
    }

    dexpeak_number_write(t, peak->t);
    dexpeak_number_write(value, peak->value);
    if (peak->kind == DEXPEAK_NONE)
        PUT("%s", spelling == SPELL_LATEX ? "C^{*} &= 0\n" : "");
    else if (spelling == SPELL_LATEX)
        PUT("t_{\\mathrm{peak}} &= %s \\\\\nC^{*} &= %s\n", t, value);
    else if (spelling == SPELL_C)
        PUT("const double t_peak = %s, peak = %s;\n", t, value);
    else
        PUT("t_peak = %s\npeak = %s\n", t, value);
}

static const char *const openings[] = {
    [SPELL_TEXT] = "# Times are in ms and conductances in nS.\n",
    [SPELL_LATEX] = "\\begin{align*}\n",
    [SPELL_SYMPY] = "from sympy import LambertW, Piecewise, Symbol, exp, log, re, symbols\n\n"
                    "t, g_e, tau_er, tau_ed, delta_e = symbols('t g_e tau_er tau_ed delta_e')\n"
                    "g_i, tau_ir, tau_id, delta_i = symbols('g_i tau_ir tau_id delta_i')\n"
                    "P, rho_e, rho_i, beta, t_peak = symbols('P rho_e rho_i beta t_peak')\n"
                    "delta_min, delay_m, delay_k = symbols('delta_min delay_m delay_k')\n",
    [SPELL_C] = "/* These forms do not cancel, and hold at all times. */\n#include <math.h>\n"};

static void print_step(struct printer *printer, struct derivation *d, struct piecewise *s,
                       enum formula k)
{
    if (formulas[k].comment)
        print_heading(printer, formulas[k].comment);
    else if (printer->spelling == SPELL_C)
        PUT("\n");

    print_equation(printer, d, s, k);
    if (printer->spelling == SPELL_LATEX)
        PUT("%s\n", k == PEAK ? "" : " \\displaybreak[0] \\\\");
}

static void print_derivation(struct printer *printer, struct derivation *d)
{
    struct piecewise s;
    struct piece domains[PEAK] = {0};
    PUT("%s", openings[printer->spelling]);
    if (printer->spelling == SPELL_C && dexpeak_pairing(d->plain) >= ALPHA_AND_EXPONENTIAL &&
        !d->query->complete)
        PUT("#include <dexpeak/numeric.h>\n");

    /* The peak's pieces use these two by name. */
    for (enum formula k = ALPHA; k < PEAK; k++) {
        if (k == T_PEAK || dexpeak_build_formula(&s, d, k, printer->spelling == SPELL_TEXT, NULL))
            continue;
        if (k == THETA_E || k == P_ONSET)
            dexpeak_name_part(d, formulas[k].name, s.added.pieces[0].value);
        print_step(printer, d, &s, k);

        domains[k] = s.domain;
        if (k == FORMULA_I) {
            print_domain(printer, "E holds", &domains[FORMULA_E]);
            print_domain(printer, "I holds", &domains[FORMULA_I]);
        } else if (k == ALPHA_PRIME || k == C_PRIME_PRIME) {
            print_domain(printer, "These hold", &domains[k == ALPHA_PRIME ? ALPHA : FORMULA_C]);
        }
    }

    if (d->query->complete) {
        print_solved_peak(printer, d);
    } else {
        if (dexpeak_build_formula(&s, d, PEAK, false, NULL))
            return;
        print_step(printer, d, &s, PEAK);
        print_comment(printer, d->notes.bytes);
        d->notes.size = 0;
    }
    PUT("%s", printer->spelling == SPELL_LATEX ? "\\end{align*}\n" : "");
}

/* Its length with every part written out, in nodes. */
static int full_size(struct derivation *d, struct piecewise *s)
{
    expr *places[MAX_PLACES];
    int count = dexpeak_places_of(places, s), size = 0;
    for (int k = 0; k < count; k++) {
        expr whole = dexpeak_write_out(d, *places[k]);
        size += d->tree.nodes[whole].size;
    }
    return size;
}

static dexpeak_status print_one(struct printer *printer, struct derivation *d, dexpeak_error *error)
{
    enum { SHORT_SIZE = 40 };
    const struct query *q = d->query;
    enum formula k = q->formula;
    struct piecewise s;
    dexpeak_status status = dexpeak_build_formula(&s, d, k, printer->spelling == SPELL_TEXT, error);
    if (status)
        return status;

    char name[96];
    const char *parameter = q->diff == NO_DIFF ? NULL : dexpeak_parameter_name(q->diff);
    bool is_long = full_size(d, &s) > SHORT_SIZE;
    bool is_in_pieces = k == PEAK && (s.added.count > 1 || !q->complete);

    if (printer->spelling == SPELL_LATEX) {
        struct text left = {0};
        struct printer side = {.out = &left, .tree = printer->tree, .spelling = SPELL_LATEX};
        dexpeak_text_add(&left, parameter ? "\\frac{\\partial %s}{\\partial " : "%s",
                         formulas[k].latex);
        if (parameter) {
            dexpeak_print(&side, dexpeak_expr_symbol(&d->tree, parameter));
            dexpeak_text_add(&left, "}");
        }
        dexpeak_write_latex(printer, d, &s, left.failed ? "" : left.bytes, true);
        printer->out->failed |= left.failed;
        free(left.bytes);
    } else if (printer->spelling == SPELL_TEXT &&
               (is_in_pieces || (is_long && (parameter || k == P_ONSET)))) {
        snprintf(name, sizeof name, parameter ? "d_%s_d_%s" : "%s", formulas[k].name, parameter);
        dexpeak_write_with_parts(printer, d, &s, name);
        print_comment(printer, d->notes.bytes);
        d->notes.size = 0;
    } else {
        dexpeak_write_bare(printer, d, &s);
    }
    return DEXPEAK_OK;
}

/* The textbook form cancels as the time constants meet, so its numbers get that many more digits.
 */
static int digits_lost(const struct derivation *d)
{
    double most = 0;
    for (int p = DEXPEAK_TAU_ER; p <= DEXPEAK_TAU_IR; p += DEXPEAK_G_I) {
        if (d->tree.nodes[d->input[p]].varies || d->tree.nodes[d->input[p + 1]].varies)
            continue;
        double rise = dexpeak_round_constant(&d->tree, d->input[p]);
        double decay = dexpeak_round_constant(&d->tree, d->input[p + 1]);
        if (rise != decay)
            most = fmax(most, dexpeak_log10(rise / fabs(decay - rise)));
    }
    return (int)most;
}

static dexpeak_status compose(struct text *text, struct derivation *d, dexpeak_language language,
                              dexpeak_error *error)
{
    d->tree.tidy = true;
    d->tree.numeric = language != DEXPEAK_AS_C;
    dexpeak_status status = dexpeak_choose_inputs(d, error);
    if (status)
        return status;

    dexpeak_derive_conductances(d);
    struct printer printer = {.out = text,
                              .tree = &d->tree,
                              .spelling = (int)language,
                              .digits = (language == DEXPEAK_AS_SYMPY ? 17 : 15) + digits_lost(d)};
    if (d->query->formula != WHOLE_DERIVATION)
        return print_one(&printer, d, error);
    print_derivation(&printer, d);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_write_query(char **out, char **notes, const struct query *query,
                                   dexpeak_language language, dexpeak_error *error)
{
    if ((unsigned)language > DEXPEAK_AS_C)
        return FAIL(error, DEXPEAK_INVALID, "formulas come as text, LaTeX, SymPy or C");

    struct derivation d = {.query = query,
                           .is_c = language == DEXPEAK_AS_C,
                           .stable = language == DEXPEAK_AS_C && query->diff == NO_DIFF};
    struct text text = {0};
    dexpeak_tree_init(&d.tree);
    dexpeak_status status = d.tree.status ? DEXPEAK_OK : compose(&text, &d, language, error);
    status = status ? status : dexpeak_tree_check(&d.tree, error);
    dexpeak_tree_clear(&d.tree);

    text.failed |= d.notes.failed;
    if (status)
        free(text.bytes);
    else
        status = dexpeak_text_finish(out, &text, error);

    if (!status && notes && d.notes.size > 0)
        *notes = d.notes.bytes;
    else
        free(d.notes.bytes);
    return status;
}
