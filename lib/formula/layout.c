/* Writes a waveform's formula as text, LaTeX or SymPy, and says where it holds. */
#include "formula/symbolic.h"

#define PUT(...) dexpeak_text_add(printer->out, __VA_ARGS__)

enum { CONDITIONS_IN_A_ROW = 3 };

int dexpeak_answer_places(expr *places[MAX_ANSWER_PLACES], struct answer *answer)
{
    int count = 0, n = answer->state_count;
    for (int side = 0; side < 2; side++) {
        struct cases *cases = side ? &answer->value.subtracted : &answer->value.added;
        for (struct piece *p = cases->pieces; p < cases->pieces + cases->count; p++) {
            places[count++] = &p->value;
            if (p->test_count) {
                places[count++] = &p->tests->left;
                places[count++] = &p->tests->right;
            }
        }
    }
    for (int k = 0; k < n * n && answer->kind == MATRIX; k++)
        places[count++] = &answer->entries[k / n][k % n];
    for (int k = 0; k < 2 * n && answer->kind == EQUATIONS; k++)
        places[count++] = k < n ? &answer->slopes[k] : &answer->jumps[k - n];
    if (answer->kind == EQUATIONS)
        places[count++] = &answer->output;
    return count;
}

/* The differences that it divides by, as the bases of a product. */
static void find_differences(struct product *out, struct symbolic *s, struct answer *answer)
{
    struct tree *tree = s->tree;
    expr *places[MAX_ANSWER_PLACES], roots[MAX_ANSWER_PLACES];
    int count = dexpeak_answer_places(places, answer);
    for (int k = 0; k < count; k++)
        roots[k] = *places[k];

    struct listing all;
    *out = (struct product){.constant = ONE};
    if (!dexpeak_listing_init(&all, tree, roots, (size_t)count, false))
        tree->status = DEXPEAK_NO_MEMORY;
    for (int place = 0; place < all.count && !tree->status; place++) {
        struct product below = {0};
        if (NODE(all.nodes[place]).op == OP_DIV)
            dexpeak_factors_of(&below, &s->algebra, NODE(all.nodes[place]).arg[1]);
        for (const struct power *f = below.factors; f < below.factors + below.count; f++)
            if (f->exponent > 0 && NODE(f->base).varies && out->count < MAX_FACTORS &&
                dexpeak_is_difference(&s->algebra, f->base))
                dexpeak_product_include(&s->algebra, out, f->base, 1);
    }
    dexpeak_listing_clear(&all);
}

/* Whether the differences are those of every pair among three or more things. */
static bool are_all_pairs(struct product *things, struct symbolic *s,
                          const struct product *differences)
{
    *things = (struct product){0};
    for (int k = 0; k < 2 * differences->count && things->count < MAX_FACTORS; k++)
        dexpeak_product_include(&s->algebra, things,
                                s->tree->nodes[differences->factors[k / 2].base].arg[k % 2], 1);
    return things->count > 2 && 2 * differences->count == things->count * (things->count - 1);
}

static void write_conditions(struct printer *printer, struct symbolic *s,
                             const struct piece *domain, const struct product *differences)
{
    const struct tree *tree = s->tree;
    bool is_latex = printer->spelling == SPELL_LATEX;
    const char *joint = is_latex ? ",\\ " : " and ";
    if (domain->test_count) {
        dexpeak_print(printer, domain->tests->left);
        PUT("%s0%s", is_latex ? " \\ge " : " >= ", differences->count ? joint : "");
    }

    struct product things;
    if (are_all_pairs(&things, s, differences)) {
        PUT(is_latex ? "\\text{distinct } " : "distinct ");
        for (int k = 0; k < things.count; k++) {
            PUT("%s", k ? ", " : "");
            dexpeak_print(printer, things.factors[k].base);
        }
        return;
    }
    for (int k = 0; k < differences->count; k++) {
        PUT("%s%s", k ? joint : "", is_latex && k && k % CONDITIONS_IN_A_ROW == 0 ? "\\\\\n" : "");
        dexpeak_print(printer, NODE(differences->factors[k].base).arg[0]);
        PUT(is_latex ? " \\ne " : " != ");
        dexpeak_print(printer, NODE(differences->factors[k].base).arg[1]);
    }
}

static void write_states(struct printer *printer, const struct answer *answer)
{
    for (int i = 0; i < answer->state_count; i++)
        PUT("%s%s", i ? ", " : "", printer->tree->nodes[answer->states[i]].name);
}

static void write_text_cases(struct printer *printer, const struct cases *cases)
{
    PUT("%s", cases->count > 1 ? "(" : "");
    for (const struct piece *p = cases->pieces; p < cases->pieces + cases->count; p++) {
        dexpeak_print(printer, p->value);
        if (p->test_count) {
            PUT(" if ");
            dexpeak_write_tests(printer, p);
            PUT(" else ");
        }
    }
    PUT("%s", cases->count > 1 ? ")" : "");
}

/* Whether an equation already gives g. */
static bool outputs_itself(const struct tree *tree, const struct answer *answer)
{
    return NODE(answer->output).op == OP_SYMBOL && strcmp(NODE(answer->output).name, "g") == 0;
}

static const char *output_name(const struct tree *tree, const struct answer *answer)
{
    for (int i = 0; i < answer->state_count; i++)
        if (strcmp(NODE(answer->states[i]).name, "g") == 0)
            return "g_out";
    return "g";
}

static void write_text_equations(struct printer *printer, const struct answer *answer)
{
    const struct tree *tree = printer->tree;
    for (int i = 0; i < answer->state_count; i++) {
        PUT("d%s/dt = ", NODE(answer->states[i]).name);
        dexpeak_print(printer, answer->slopes[i]);
        PUT("\n");
    }
    if (!outputs_itself(tree, answer)) {
        PUT("%s = ", output_name(tree, answer));
        dexpeak_print(printer, answer->output);
        PUT("\n");
    }

    const char *before = "on_pre: ";
    for (int i = 0; i < answer->state_count; i++)
        if (answer->jumps[i] != ZERO) {
            PUT("%s%s += ", before, NODE(answer->states[i]).name);
            dexpeak_print(printer, answer->jumps[i]);
            before = "; ";
        }
    PUT("%s", *before == ';' ? "" : "# t is the time since the event");
}

static void write_text(struct printer *printer, const struct answer *answer)
{
    const struct tree *tree = printer->tree;
    const struct cases *subtracted = &answer->value.subtracted;
    int n = answer->state_count;
    if (answer->kind == EQUATIONS) {
        write_text_equations(printer, answer);
    } else if (answer->kind == MATRIX) {
        for (int k = 0; k < n * n; k++)
            if (answer->entries[k / n][k % n] != ZERO) {
                PUT("P[%s, %s] = ", NODE(answer->states[k / n]).name,
                    NODE(answer->states[k % n]).name);
                dexpeak_print(printer, answer->entries[k / n][k % n]);
                PUT("\n");
            }
        PUT("# P[i, j] takes state j before the step to state i after it; the rest are 0.");
    } else {
        write_text_cases(printer, &answer->value.added);
        PUT("%s", subtracted->count ? " - " : "");
        write_text_cases(printer, subtracted);
    }
}

/* A list for dsolve: the equations, the output, and the state just after the event. */
static void write_sympy_equations(struct printer *printer, struct symbolic *s,
                                  const struct answer *answer)
{
    struct tree *tree = s->tree;
    int n = answer->state_count;
    expr functions[MAX_STATES];
    for (int i = 0; i < n; i++)
        functions[i] = dexpeak_named(s, "Function('%s')(t)", NODE(answer->states[i]).name);

    for (int i = 0; i <= n - outputs_itself(tree, answer) && !tree->status; i++) {
        if (i < n)
            PUT("%sEq(Derivative(%s, t), ", i ? ", " : "[", NODE(functions[i]).name);
        else
            PUT(", Eq(Function('%s')(t), ", output_name(tree, answer));
        expr right = i < n ? answer->slopes[i] : answer->output;
        dexpeak_print(printer, dexpeak_expr_substitute(tree, right, answer->states, functions, n));
        PUT(")");
    }
    for (int i = 0; i < n; i++) {
        PUT(", Eq(Function('%s')(0), ", NODE(answer->states[i]).name);
        dexpeak_print(printer, answer->jumps[i]);
        PUT(")");
    }
    PUT("]\n");
}

static void write_sympy(struct printer *printer, struct symbolic *s, struct answer *answer)
{
    int n = answer->state_count;
    if (answer->kind == EQUATIONS) {
        write_sympy_equations(printer, s, answer);
    } else if (answer->kind == MATRIX) {
        for (int k = 0; k < n * n; k++) {
            PUT("%s", k == 0 ? "Matrix([[" : k % n ? ", " : "], [");
            dexpeak_print(printer, answer->entries[k / n][k % n]);
        }
        PUT("]])\n");
        struct printer notes = {.out = &s->d.notes, .tree = s->tree};
        dexpeak_text_add(notes.out, "The states are ");
        write_states(&notes, answer);
        dexpeak_text_add(notes.out, "; a row is the state after the step.\n");
    } else {
        dexpeak_write_bare(printer, &s->d, &answer->value);
    }
}

/* The pattern has an @ for each state. */
static void write_latex_row(struct printer *printer, struct symbolic *s, const char *pattern,
                            const expr *states, expr right)
{
    struct text left = {0};
    struct printer side = *printer;
    side.out = &left;
    for (; *pattern; pattern++)
        if (*pattern == '@')
            dexpeak_print(&side, *states++);
        else
            dexpeak_text_add(&left, "%c", *pattern);

    struct piecewise row = {.added = {1, {{.value = right}}}};
    PUT("%s", printer->out->failed || printer->out->bytes[printer->out->size - 1] == '\n'
                  ? ""
                  : " \\\\\n");
    dexpeak_write_latex(printer, &s->d, &row, left.failed ? "" : left.bytes, false);
    printer->out->failed |= left.failed;
    free(left.bytes);
}

static void write_latex(struct printer *printer, struct symbolic *s, struct answer *answer,
                        bool is_alone)
{
    int n = answer->state_count;
    if (answer->kind == SCALAR && is_alone) {
        dexpeak_write_latex(printer, &s->d, &answer->value, answer->latex, true);
        return;
    }

    PUT("\\begin{aligned}\n");
    if (answer->kind == SCALAR)
        dexpeak_write_latex(printer, &s->d, &answer->value, answer->latex, false);
    for (int k = 0; k < n * n && answer->kind == MATRIX; k++)
        if (answer->entries[k / n][k % n] != ZERO)
            write_latex_row(printer, s, "P_{@,@}",
                            (expr[]){answer->states[k / n], answer->states[k % n]},
                            answer->entries[k / n][k % n]);
    for (int i = 0; i < n && answer->kind == EQUATIONS; i++)
        write_latex_row(printer, s, "\\frac{d@}{dt}", &answer->states[i], answer->slopes[i]);
    for (int i = 0; i < n && answer->kind == EQUATIONS; i++)
        if (answer->jumps[i] != ZERO)
            write_latex_row(printer, s, "@(0)", &answer->states[i], answer->jumps[i]);
    if (answer->kind == EQUATIONS && !outputs_itself(s->tree, answer))
        write_latex_row(printer, s, "@",
                        (expr[]){dexpeak_named(s, "%s", output_name(s->tree, answer))},
                        answer->output);
    PUT("\n\\end{aligned}\n");
}

void dexpeak_write_answer(struct printer *printer, struct symbolic *s, struct answer *answer,
                          bool is_alone)
{
    struct product differences;
    find_differences(&differences, s, answer);
    struct piece domain = answer->value.domain;
    answer->value.domain.test_count = 0;
    bool is_limited = domain.test_count || differences.count;

    if (printer->spelling == SPELL_LATEX) {
        s->d.is_unbroken = true;
        PUT("%s%s", is_alone ? "" : "\\[\n", is_limited ? "\\begin{gathered}\n" : "");
        write_latex(printer, s, answer, is_alone);
        PUT("%s", is_limited ? "\\\\ \\text{for } " : "");
        write_conditions(printer, s, &domain, &differences);
        PUT("%s%s", is_limited ? "\n\\end{gathered}\n" : "", is_alone ? "" : "\\]\n");
        return;
    }

    if (!is_alone && (answer->kind == SCALAR || printer->spelling == SPELL_SYMPY))
        PUT("%s = ", answer->name);
    if (printer->spelling == SPELL_SYMPY) {
        write_sympy(printer, s, answer);
        struct printer notes = {.out = &s->d.notes, .tree = s->tree, .digits = printer->digits};
        if (is_limited) {
            dexpeak_text_add(notes.out, "%s holds for ", answer->name);
            write_conditions(&notes, s, &domain, &differences);
            dexpeak_text_add(notes.out, "; equal values give the limit.\n");
        }
        return;
    }

    write_text(printer, answer);
    if (is_limited)
        PUT(answer->kind != SCALAR ? "\n# It holds for " : "  # for ");
    write_conditions(printer, s, &domain, &differences);
    PUT("\n");
}
