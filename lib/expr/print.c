/* Writes expressions as text, LaTeX or code, with no more brackets than their order needs. */
#include "expr/print.h"

#include "expr/constant.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum binding { LOOSE, SUM, SIGNED, PRODUCT, POWER, ATOM };
enum { MAX_INLINE_DEPTH = 12 };

#define PUT(...) dexpeak_text_add(printer->out, __VA_ARGS__)

static void print_node(struct printer *printer, expr x, enum binding least);

static bool is_code(const struct printer *printer)
{
    return printer->spelling >= SPELL_C;
}

static int temporary_of(const struct printer *printer, expr x)
{
    return printer->temporary ? printer->temporary[dexpeak_listing_place(&printer->all, x)] : 0;
}

static bool is_fraction(const struct printer *printer, const struct node *node)
{
    return printer->is_exact && node->op == OP_NUMBER && !is_code(printer) &&
           (printer->spelling == SPELL_SYMPY ? !fmpz_is_one(fmpq_denref(&node->value))
                                             : dexpeak_decimal_length(&node->value) == INT_MAX &&
                                                   !fmpz_is_one(fmpq_denref(&node->value)));
}

static void print_exact(struct printer *printer, const fmpq_t value)
{
    char *digits = fmpq_get_str(NULL, 10, value), *slash = strchr(digits, '/');
    if (slash && printer->spelling == SPELL_SYMPY)
        PUT("Rational(%.*s, %s)", (int)(slash - digits), digits, slash + 1);
    else
        PUT("%s", digits);
    flint_free(digits);
}

static void print_decimal(struct printer *printer, const fmpq_t value)
{
    char *digits = dexpeak_rational_text(value, printer->digits), *exponent = strchr(digits, 'e');
    if (exponent && printer->spelling == SPELL_LATEX)
        PUT("%.*s \\cdot 10^{%ld}", (int)(exponent - digits), digits,
            strtol(exponent + 1, NULL, 10));
    else
        PUT("%s", digits);
    flint_free(digits);
}

static void print_double(struct printer *printer, expr x, enum binding least)
{
    double value = dexpeak_round_constant(printer->tree, x);
    PUT("%s", signbit(value) && least > SIGNED ? "(" : "");
    dexpeak_text_number(printer->out, value);
    PUT("%s", signbit(value) && least > SIGNED ? ")" : "");
}

bool dexpeak_is_greek(const char *name, size_t length)
{
    static const char letters[] =
        " alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu "
        "nu xi rho sigma tau phi chi psi omega Gamma Delta Theta Lambda "
        "Sigma Phi Psi Omega ";
    char word[16];
    snprintf(word, sizeof word, " %.*s ", (int)length, name);
    return length < 10 && strstr(letters, word);
}

bool dexpeak_is_free_in_sympy(const char *name)
{
    static const char *const stems[] = {"tau", "omega", "rate", "dt", "theta", "alpha", "tmp"};
    size_t stem = strcspn(name, "_0123456789");
    bool is_free =
        strchr(name, '(') || strchr(name, '_') || (stem == 1 && !strchr("gCEINOQS", *name));
    for (size_t k = 0; k < sizeof stems / sizeof *stems; k++)
        is_free |= strlen(stems[k]) == stem && strncmp(name, stems[k], stem) == 0;
    return is_free && name[strlen(name) - 1] != '_';
}

/* Underscores are kept, as text. */
static void print_latex_word(struct printer *printer, const char *word, size_t length)
{
    for (size_t k = 0; k < length; k++)
        PUT(word[k] == '_' ? "\\_" : "%c", word[k]);
}

/* tau_er becomes \tau_{er}. */
static void print_latex_name(struct printer *printer, const char *name)
{
    static const char *const special[][2] = {{"alpha_star", "\\alpha^{*}_{e}"},
                                             {"alpha_star_i", "\\alpha^{*}_{i}"},
                                             {"P_onset", "P_{\\mathrm{onset}}"},
                                             {"t_peak", "t_{\\mathrm{peak}}"},
                                             {"delta_min", "\\delta_{\\min}"},
                                             {"dt", "\\Delta t"},
                                             {"delay_m", "m"},
                                             {"delay_k", "k"}};
    for (size_t k = 0; k < sizeof special / sizeof *special; k++)
        if (strcmp(name, special[k][0]) == 0) {
            PUT("%s", special[k][1]);
            return;
        }

    size_t stem = strcspn(name + 1, "_0123456789") + 1;
    bool is_word = stem > 1 && !dexpeak_is_greek(name, stem);
    if (strcmp(name, "g_e") == 0 || strcmp(name, "g_i") == 0) {
        PUT("\\bar{g}");
    } else {
        PUT("%s", is_word ? "\\mathrm{" : stem > 1 ? "\\" : "");
        print_latex_word(printer, name, stem);
        PUT("%s", is_word ? "}" : "");
    }

    const char *subscript = name + stem + (name[stem] == '_' && name[stem + 1]);
    PUT("%s", *subscript ? "_{" : "");
    print_latex_word(printer, subscript, strlen(subscript));
    PUT("%s", *subscript ? "}" : "");
}

static void print_spelled(struct printer *printer, const struct node *node, int spelling)
{
    const char *const *spellings = dexpeak_operations[node->op].spelling;
    const char *pattern = spellings[spelling] ? spellings[spelling] : spellings[SPELL_TEXT];
    if (printer->prefix && dexpeak_operations[node->op].helper)
        pattern = dexpeak_operations[node->op].helper;

    for (; pattern && *pattern; pattern++) {
        /* The test of a choice need not be turned into a number. */
        if (node->op == OP_CHOOSE && !printer->prefix && strncmp(pattern, "$1", 2) == 0 &&
            has_jumps(printer->tree->nodes[node->arg[0]].op) &&
            !temporary_of(printer, node->arg[0]))
            print_spelled(printer, &printer->tree->nodes[node->arg[0]],
                          is_code(printer) ? SPELL_TEXT : spelling),
                pattern++;
        else if (*pattern == '$')
            print_node(printer, node->arg[*++pattern - '1'], LOOSE);
        else if (*pattern == '@')
            PUT("%s", printer->prefix ? printer->prefix : "");
        else
            PUT("%c", *pattern);
    }
}

static void print_infix(struct printer *printer, const struct node *node, enum binding left,
                        const char *sign, enum binding right)
{
    print_node(printer, node->arg[0], left);
    PUT("%s", sign);
    print_node(printer, node->arg[1], right);
}

static void print_power(struct printer *printer, const struct node *node)
{
    if (printer->spelling == SPELL_LATEX) {
        print_infix(printer, node, ATOM, "^{", LOOSE);
        PUT("}");
    } else if (is_code(printer)) {
        PUT(printer->spelling == SPELL_NUMPY ? "np.power(" : "pow(");
        print_infix(printer, node, LOOSE, ", ", LOOSE);
        PUT(")");
    } else {
        print_infix(printer, node, ATOM, printer->spelling == SPELL_TEXT ? "^" : "**", ATOM);
    }
}

/* The right operand binds tighter throughout, so the printed order of operations is the tree's. */
static void print_operation(struct printer *printer, const struct node *node)
{
    bool latex = printer->spelling == SPELL_LATEX;
    if (is_fraction(printer, node) ||
        (node->op == OP_NUMBER && printer->is_exact && fmpz_is_one(fmpq_denref(&node->value)))) {
        print_exact(printer, &node->value);
    } else if (node->op == OP_NUMBER) {
        print_decimal(printer, &node->value);
    } else if (node->op == OP_SYMBOL && printer->variable && strcmp(node->name, "v") == 0) {
        PUT("%s", printer->variable);
    } else if (node->op == OP_SYMBOL && latex) {
        print_latex_name(printer, node->name);
    } else if (node->op == OP_SYMBOL) {
        PUT(printer->spelling == SPELL_SYMPY && !dexpeak_is_free_in_sympy(node->name)
                ? "Symbol('%s')"
                : "%s",
            node->name);
    } else if (node->op == OP_NEG) {
        PUT("-");
        print_node(printer, node->arg[0], PRODUCT);
    } else if (node->op == OP_ADD || node->op == OP_SUB) {
        print_infix(printer, node, SUM, node->op == OP_ADD ? " + " : " - ", PRODUCT);
    } else if (node->op == OP_MUL) {
        print_infix(printer, node, SIGNED, latex ? "\\," : "*", is_code(printer) ? POWER : PRODUCT);
    } else if (node->op == OP_DIV && latex && !printer->in_exponent) {
        PUT("\\frac{");
        print_infix(printer, node, LOOSE, "}{", LOOSE);
        PUT("}");
    } else if (node->op == OP_DIV) {
        print_infix(printer, node, SIGNED, "/", POWER);
    } else if (node->op == OP_POW) {
        print_power(printer, node);
    } else if (node->op == OP_EXP && latex && node->arg[0] == ONE) {
        PUT("e");
    } else if (node->op == OP_EXP && latex && !printer->in_exponent) {
        printer->in_exponent = true;
        print_spelled(printer, node, SPELL_LATEX);
        printer->in_exponent = false;
    } else if ((node->op == OP_W0 || node->op == OP_WM1) && printer->real_lambert) {
        PUT("re(");
        print_spelled(printer, node, printer->spelling);
        PUT(")");
    } else {
        print_spelled(printer, node, printer->spelling);
    }
}

/* A product binds only as tightly as a sign at its front. */
static enum binding binding_of(const struct printer *printer, const struct node *node)
{
    const struct node *front = node;
    while ((front->op == OP_MUL || front->op == OP_DIV) && (front->varies || !is_code(printer)) &&
           !temporary_of(printer, front->arg[0]))
        front = &printer->tree->nodes[front->arg[0]];
    if (front->op == OP_NEG || (front->op == OP_NUMBER && fmpq_sgn(&front->value) < 0) ||
        (is_code(printer) && !front->varies && front->op != OP_NUMBER))
        return SIGNED;
    if (node->op == OP_ADD || node->op == OP_SUB)
        return SUM;
    if (node->op == OP_MUL || node->op == OP_DIV ||
        (is_fraction(printer, node) && printer->spelling != SPELL_SYMPY))
        return PRODUCT;
    if (node->op == OP_EXP && printer->spelling == SPELL_LATEX && node->arg[0] != ONE)
        return POWER;
    return node->op == OP_POW ? POWER : ATOM;
}

static void print_node(struct printer *printer, expr x, enum binding least)
{
    const struct node *node = &printer->tree->nodes[x];
    if (temporary_of(printer, x)) {
        PUT("tmp%d", temporary_of(printer, x));
    } else if (is_code(printer) && !node->varies) {
        print_double(printer, x, least);
    } else {
        bool bracket = binding_of(printer, node) < least;
        bool grows = printer->spelling == SPELL_LATEX && !printer->in_exponent;
        if (bracket)
            PUT(grows ? "\\left(" : "(");
        print_operation(printer, node);
        if (bracket)
            PUT(grows ? "\\right)" : ")");
    }
}

void dexpeak_print(struct printer *printer, expr x)
{
    if (!printer->out->failed)
        print_node(printer, x, LOOSE);
}

void dexpeak_plan_temporaries(struct printer *printer, expr root)
{
    const struct tree *tree = printer->tree;
    struct listing *all = &printer->all;
    printer->temporary_count = 0;
    if (!dexpeak_listing_init(all, tree, &root, 1, false) ||
        !(printer->temporary = calloc(3 * (size_t)all->count, sizeof(int)))) {
        printer->out->failed = true;
        return;
    }

    int *uses = printer->temporary + all->count, *depth = uses + all->count;
    for (int place = 0; place < all->count; place++)
        for (int k = 0; k < MAX_ARGUMENTS && NODE(all->nodes[place]).arg[k] != NO_EXPR; k++)
            uses[dexpeak_listing_place(all, NODE(all->nodes[place]).arg[k])] +=
                NODE(all->nodes[place]).op == OP_SATURATE ? 2 : 1;

    for (int place = 0; place + 1 < all->count; place++) {
        const struct node *node = &NODE(all->nodes[place]);
        for (int k = 0; k < MAX_ARGUMENTS && node->arg[k] != NO_EXPR; k++) {
            int below = depth[dexpeak_listing_place(all, node->arg[k])] + 1;
            depth[place] = below > depth[place] ? below : depth[place];
        }
        if (node->varies && node->size > 1 &&
            (uses[place] > 1 || depth[place] > MAX_INLINE_DEPTH)) {
            printer->temporary[place] = ++printer->temporary_count;
            depth[place] = 0;
        }
    }
}

void dexpeak_print_temporaries(struct printer *printer, const char *before, const char *after)
{
    for (int place = 0; printer->temporary && place < printer->all.count; place++)
        if (printer->temporary[place]) {
            PUT("%stmp%d = ", before, printer->temporary[place]);
            print_operation(printer, &printer->tree->nodes[printer->all.nodes[place]]);
            PUT("%s\n", after);
        }
}

void dexpeak_print_body(struct printer *printer, expr root)
{
    bool is_c = printer->spelling == SPELL_C;
    const char *end = is_c ? ";" : "";
    dexpeak_plan_temporaries(printer, root);
    dexpeak_print_temporaries(printer, is_c ? "    const double " : "    ", end);
    PUT("    return ");
    dexpeak_print(printer, root);
    PUT("%s\n", end);
    dexpeak_printer_clear(printer);
}

void dexpeak_printer_clear(struct printer *printer)
{
    dexpeak_listing_clear(&printer->all);
    free(printer->temporary);
    printer->all = (struct listing){0};
    printer->temporary = NULL;
}

bool dexpeak_expr_uses(const struct tree *tree, expr root, enum op op, expr node)
{
    struct listing all;
    bool found = !dexpeak_listing_init(&all, tree, &root, 1, false);
    for (int place = 0; place < all.count; place++)
        found |= NODE(all.nodes[place]).op == op || all.nodes[place] == node;
    dexpeak_listing_clear(&all);
    return found;
}
