/* Writes a formula as LaTeX that fits the page of the class article. Widths are estimates from
 * above, in points at 10 pt. Sums and products break across lines; what cannot break gets a name.
 */
#include "formula/piecewise.h"

#define PUT(...) dexpeak_text_add(printer->out, __VA_ARGS__)

/* Of the page's 345 pt: what the left side leaves, what cases leave of that, and the most that is
 * not broken. */
enum { ROW_WIDTH = 295, CASES_WIDTH = 280, ATOM_WIDTH = 190, TEST_SIDE_WIDTH = 100 };
enum { SIGN = 13, BRACKETS = 15, INDENT = 10, JOINT = 22, DIGIT = 5, LONG_NUMBER = 17 };

static bool is_sum(const struct tree *tree, expr x)
{
    return NODE(x).op == OP_ADD || NODE(x).op == OP_SUB;
}

static double number_width(const struct tree *tree, expr x)
{
    char *digits = dexpeak_rational_text(&NODE(x).value, LONG_NUMBER - 2);
    double width = DIGIT * (double)strlen(digits) + (strchr(digits, 'e') ? JOINT : 0);
    flint_free(digits);
    return width;
}

static double symbol_width(const char *name)
{
    const char *subscript = strchr(name, '_');
    if (!subscript && strlen(name) > 1 && !dexpeak_is_greek(name, strlen(name)))
        return 2 + DIGIT * (double)strlen(name);
    if (!subscript || strncmp(name, "alpha", 5) == 0 || strncmp(name, "delay", 5) == 0)
        return subscript ? 11 : 7;
    size_t stem = (size_t)(subscript - name);
    return 1 + DIGIT * (dexpeak_is_greek(name, stem) ? 1 : (double)stem) +
           4 * (double)strlen(subscript + 1);
}

/* In an exponent a quotient is written with a slash. */
static double width_in(const struct tree *tree, expr x, bool in_exponent)
{
    enum op op = NODE(x).op;
    if (op == OP_NUMBER)
        return number_width(tree, x);
    if (op == OP_SYMBOL)
        return symbol_width(NODE(x).name);

    double own[2] = {0, 0}, bracketed[2] = {0, 0};
    for (int k = 0; k < 2 && NODE(x).arg[k] != NO_EXPR; k++) {
        own[k] = width_in(tree, NODE(x).arg[k], in_exponent || op == OP_EXP);
        bool needs_brackets = is_sum(tree, NODE(x).arg[k]) ||
                              (op == OP_DIV && k == 1 && NODE(NODE(x).arg[k]).op == OP_MUL);
        bracketed[k] = own[k] + needs_brackets * (in_exponent ? 8 : BRACKETS);
    }

    switch (op) {
    case OP_NEG:
        return 8 + bracketed[0];
    case OP_ADD:
    case OP_SUB:
        return own[0] + (in_exponent ? 8 : SIGN) + bracketed[1];
    case OP_MUL:
        return bracketed[0] + 2 + bracketed[1];
    case OP_DIV:
        return in_exponent ? bracketed[0] + DIGIT + bracketed[1] : fmax(own[0], own[1]) + 3;
    case OP_POW:
        return own[0] + BRACKETS + 0.8 * own[1];
    case OP_EXP:
        return DIGIT + 0.8 * own[0];
    default:
        return JOINT + BRACKETS + own[0];
    }
}

static double width_of(const struct tree *tree, expr x)
{
    return width_in(tree, x, false);
}

/* Names the arguments of a function, or a denominator, that is too wide for a line. */
static expr narrow_atom(struct tree *tree, expr original, expr x, void *d)
{
    (void)original;
    enum op op = NODE(x).op;
    expr a = NODE(x).arg[0], b = NODE(x).arg[1];
    if (a == NO_EXPR || op == OP_NEG || op == OP_MUL || is_sum(tree, x))
        return x;

    if (op == OP_DIV)
        return width_of(tree, b) > ATOM_WIDTH ? DIV(a, dexpeak_name_part(d, NULL, b)) : x;
    if (width_of(tree, x) <= ATOM_WIDTH)
        return x;
    return BINARY(op, dexpeak_name_part(d, NULL, a), b);
}

struct cursor {
    struct printer *printer;
    double room, used;
    const char *new_line;
    const char *sign, *sign_at_break; /* what is to come before the next chunk */
    int openings;                     /* and how many brackets */
};

/* Starts a chunk of this width, on a new line if this one has no room for it. */
static void make_room(struct cursor *cursor, double width)
{
    struct printer *printer = cursor->printer;
    width += (*cursor->sign ? SIGN : 0) + cursor->openings * BRACKETS;
    bool breaks = cursor->used > 0 && cursor->used + width > cursor->room;
    PUT("%s%s", breaks ? cursor->new_line : "", breaks ? cursor->sign_at_break : cursor->sign);
    for (; cursor->openings > 0; cursor->openings--)
        PUT("\\Bigl(");

    cursor->used = (breaks ? INDENT : cursor->used) + width;
    cursor->sign = cursor->sign_at_break = "";
}

static void flow(struct cursor *cursor, expr x);

static bool fits_a_line(const struct cursor *cursor, double width)
{
    double inverse_slope = cursor->used > 0 || *cursor->sign ? INDENT + SIGN : 0;
    return inverse_slope + cursor->openings * BRACKETS + width <= cursor->room;
}

static void flow_factor(struct cursor *cursor, expr x)
{
    struct printer *printer = cursor->printer;
    const struct tree *tree = printer->tree;
    if (!is_sum(tree, x)) {
        flow(cursor, x);
        return;
    }

    cursor->openings++;
    flow(cursor, x);
    PUT("\\Bigr)");
}

static void expect_sign(struct cursor *cursor, const char *sign, const char *sign_at_break)
{
    cursor->sign = sign;
    cursor->sign_at_break = sign_at_break;
}

static void flow(struct cursor *cursor, expr x)
{
    struct printer *printer = cursor->printer;
    const struct tree *tree = printer->tree;
    enum op op = NODE(x).op;
    expr a = NODE(x).arg[0], b = NODE(x).arg[1];
    bool can_break = op == OP_NEG || op == OP_MUL || op == OP_DIV || is_sum(tree, x);

    if (!can_break || fits_a_line(cursor, width_of(tree, x))) {
        make_room(cursor, width_of(tree, x));
        dexpeak_print(printer, x);
    } else if (op == OP_NEG) {
        /* A sign or bracket that is still to come goes before this one. */
        if (*cursor->sign || cursor->openings)
            make_room(cursor, 0);
        expect_sign(cursor, "-", "{}-");
        flow_factor(cursor, a);
    } else if (op == OP_DIV) {
        make_room(cursor, width_of(tree, b));
        PUT("\\frac{1}{");
        dexpeak_print(printer, b);
        PUT("}");
        expect_sign(cursor, "\\,", "{}\\times ");
        flow_factor(cursor, a);
    } else if (op == OP_MUL) {
        flow_factor(cursor, a);
        expect_sign(cursor, "\\,", "{}\\times ");
        flow_factor(cursor, b);
    } else {
        flow(cursor, a);
        expect_sign(cursor, op == OP_ADD ? " + " : " - ", op == OP_ADD ? "{}+ " : "{}- ");

        /* A term that has to be broken starts on a line of its own. */
        if (!fits_a_line(cursor, width_of(tree, b)))
            cursor->used = cursor->room;
        flow_factor(cursor, b);
    }
}

static void write_lines(struct printer *printer, expr x, double room, const char *new_line)
{
    flow(&(struct cursor){printer, room, 0, new_line, "", "", 0}, x);
}

static const char *const next_row = " \\\\\n&\\quad ";

static double test_width(const struct tree *tree, struct comparison test)
{
    return width_of(tree, test.left) + SIGN + width_of(tree, test.right);
}

static void write_condition(struct printer *printer, const struct piece *piece,
                            const char *new_line)
{
    static const char *const signs[] = {"<", "\\le", "\\ge", ">", "="};
    struct cursor cursor = {printer, CASES_WIDTH - 2 * JOINT, 0, new_line, "", "", 0};
    PUT("%s", piece->test_count ? "" : "\\text{otherwise}");
    for (int k = 0; k < piece->test_count; k++) {
        make_room(&cursor, JOINT + test_width(printer->tree, piece->tests[k]));
        PUT("%s", k ? " \\text{ and } " : "");
        dexpeak_print(printer, piece->tests[k].left);
        PUT(" %s ", signs[piece->tests[k].relation]);
        dexpeak_print(printer, piece->tests[k].right);
    }
}

/* Whether each value and its condition fit side by side. */
static bool fits_two_columns(const struct tree *tree, const struct cases *cases)
{
    double values = 0, conditions = 2 * JOINT;
    for (const struct piece *p = cases->pieces; p < cases->pieces + cases->count; p++) {
        double condition = -JOINT;
        for (int k = 0; k < p->test_count; k++)
            condition += JOINT + test_width(tree, p->tests[k]);
        values = fmax(values, width_of(tree, p->value));
        conditions = fmax(conditions, condition);
    }
    return values + conditions <= CASES_WIDTH;
}

static void write_cases(struct printer *printer, const struct cases *cases)
{
    if (cases->count == 1) {
        write_lines(printer, cases->pieces[0].value, ROW_WIDTH, next_row);
        return;
    }

    bool beside = fits_two_columns(printer->tree, cases);
    PUT("\\begin{cases} ");
    for (const struct piece *p = cases->pieces; p < cases->pieces + cases->count; p++) {
        PUT("%s", printer->tree->nodes[p->value].size > 1 ? "\\displaystyle " : "");
        write_lines(printer, p->value, CASES_WIDTH, " \\\\[1ex]\n\\displaystyle\\quad ");
        bool is_short = width_of(printer->tree, p->value) < JOINT && p->test_count <= 1;
        if (beside)
            PUT(" & ");
        else
            PUT("%s%s", is_short ? " \\quad " : " \\\\\n\\qquad ",
                p->test_count ? "\\text{if } " : "");

        write_condition(printer, p, " \\\\\n\\qquad ");
        if (p->test_count)
            PUT("%s", beside ? " \\\\ " : " \\\\[1ex]\n");
    }
    PUT(" \\end{cases}");
}

static void write_right_side(struct printer *printer, const struct piecewise *s)
{
    write_cases(printer, &s->added);
    if (s->subtracted.count) {
        PUT("%s- ", next_row);
        write_cases(printer, &s->subtracted);
    }
}

static void write_part(struct printer *printer, const struct part *part)
{
    if (part->is_root)
        PUT("0");
    else
        dexpeak_print(printer, part->symbol);
    PUT(" &= ");
    write_lines(printer, part->value, ROW_WIDTH, next_row);
}

static void name_wide_tests(struct derivation *d, struct cases *cases)
{
    for (struct piece *p = cases->pieces; p < cases->pieces + cases->count; p++)
        for (int k = 0; k < 2 * p->test_count; k++) {
            expr *side = k % 2 ? &p->tests[k / 2].right : &p->tests[k / 2].left;
            if (width_of(&d->tree, *side) > TEST_SIDE_WIDTH)
                *side = dexpeak_name_part(d, NULL, *side);
        }
}

void dexpeak_write_latex(struct printer *printer, struct derivation *d, struct piecewise *s,
                         const char *left, bool alone)
{
    struct part *parts[MAX_PARTS];
    name_wide_tests(d, &s->added);
    name_wide_tests(d, &s->subtracted);
    int count = dexpeak_needed_parts(parts, d, s, narrow_atom);

    /* A page may end between the rows of a derivation. */
    if (!alone) {
        for (int k = 0; k < count; k++) {
            write_part(printer, parts[k]);
            PUT("%s \\\\\n", d->is_unbroken ? "" : " \\displaybreak[0]");
        }
        PUT("%s &= ", left);
        write_right_side(printer, s);
        return;
    }

    double width = width_of(&d->tree, s->added.pieces[0].value);
    bool is_one_row = s->added.count > 1 || width <= ROW_WIDTH;
    if (is_one_row && count == 0 && s->subtracted.count == 0) {
        write_right_side(printer, s);
        PUT("\n");
        return;
    }

    PUT("\\begin{aligned}\n%s &= ", left);
    write_right_side(printer, s);
    for (int k = 0; k < count; k++) {
        PUT(" \\\\\n");
        write_part(printer, parts[k]);
    }
    PUT("\n\\end{aligned}\n");
}
