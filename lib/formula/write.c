/* Writes a formula as text, for SymPy, or as C. */
#include "formula/piecewise.h"

#define PUT(...) dexpeak_text_add(printer->out, __VA_ARGS__)

static void write_test(struct printer *printer, struct comparison test)
{
    static const char *const signs[] = {" < ", " <= ", " >= ", " > ", " == "};
    bool is_call = printer->spelling == SPELL_SYMPY && test.relation == EQUAL_TO;
    PUT("%s", is_call ? "Eq(" : "");
    dexpeak_print(printer, test.left);
    PUT("%s", is_call ? ", " : signs[test.relation]);
    dexpeak_print(printer, test.right);
    PUT("%s", is_call ? ")" : "");
}

static void write_conjunction(struct printer *printer, const struct comparison *tests, int count)
{
    static const char *const joints[] = {
        [SPELL_TEXT] = " and ", [SPELL_SYMPY] = ") & (", [SPELL_C] = " && "};
    bool has_brackets = printer->spelling == SPELL_SYMPY && count > 1;

    /* Outside its domain SymPy's W is complex, and comparing that is an error even where another
     * test has failed. */
    printer->real_lambert = printer->spelling == SPELL_SYMPY;
    PUT("%s", has_brackets ? "(" : "");
    for (int k = 0; k < count; k++) {
        PUT("%s", k ? joints[printer->spelling] : "");
        write_test(printer, tests[k]);
    }
    PUT("%s", has_brackets ? ")" : "");
    printer->real_lambert = false;
}

void dexpeak_write_tests(struct printer *printer, const struct piece *piece)
{
    write_conjunction(printer, piece->tests, piece->test_count);
}

static void write_value(struct printer *printer, const struct piece *piece)
{
    if (piece->is_implicit && printer->spelling == SPELL_C)
        PUT("NAN");
    else
        dexpeak_print(printer, piece->value);
}

/* How many of a piece's tests, after those that are known to hold, come before its next choice:
 * those of a limit, or else all that are left. */
static int next_tests(const struct piece *piece, int known)
{
    unsigned ends = piece->limit_ends >> known;
    return ends ? __builtin_ctz(ends) + 1 : piece->test_count - known;
}

/* The end of the pieces that share this one's next choice. A limit's last has no more tests. */
static const struct piece *end_of_choice(const struct piece *piece, int known)
{
    int shared = known + next_tests(piece, known);
    while (piece->test_count > shared)
        piece++;
    return piece + 1;
}

/* A limit's pieces are nested under its test, so that nothing else is evaluated at that limit. */
static void write_choices(struct printer *printer, const struct piece *p, int known)
{
    if (p->test_count == known) {
        write_value(printer, p);
        return;
    }

    bool is_c = printer->spelling == SPELL_C;
    PUT("%s", is_c ? "(" : "Piecewise((");
    for (; p->test_count > known; p = end_of_choice(p, known)) {
        int count = next_tests(p, known);
        if (is_c) {
            write_conjunction(printer, p->tests + known, count);
            PUT(" ? ");
            write_choices(printer, p, known + count);
            PUT(" : ");
        } else {
            write_choices(printer, p, known + count);
            PUT(", ");
            write_conjunction(printer, p->tests + known, count);
            PUT("), (");
        }
    }
    write_value(printer, p);
    PUT("%s", is_c ? ")" : ", True))");
}

static void write_expression(struct printer *printer, const struct piecewise *s)
{
    write_choices(printer, s->added.pieces, 0);
    if (s->subtracted.count) {
        PUT(" - ");
        write_choices(printer, s->subtracted.pieces, 0);
    }
}

static void write_domain(struct printer *printer, const struct piecewise *s)
{
    if (s->domain.test_count) {
        PUT("  # for ");
        dexpeak_write_tests(printer, &s->domain);
    }
}

void dexpeak_write_bare(struct printer *printer, struct derivation *d, struct piecewise *s)
{
    expr *places[MAX_PLACES];
    int count = dexpeak_places_of(places, s);
    for (int k = 0; k < count; k++)
        *places[k] = dexpeak_write_out(d, *places[k]);

    write_expression(printer, s);
    write_domain(printer, s);
    PUT("\n");
}

struct needs {
    struct derivation *d;
    expr_change *prepare;
    struct part **parts;
    int count;
};

static void find_parts(struct needs *needs, expr *place)
{
    struct derivation *d = needs->d;
    if (needs->prepare)
        *place = dexpeak_tree_map(&d->tree, *place, needs->prepare, d, false);

    for (struct part *part = d->parts; part < d->parts + d->part_count; part++)
        if (!part->shown && dexpeak_expr_uses(&d->tree, *place, OP_COUNT, part->symbol)) {
            part->shown = true;
            dexpeak_name_repeats(d, (expr *[]){&part->value}, 1);
            find_parts(needs, &part->value);
            needs->parts[needs->count++] = part;
        }
}

int dexpeak_needed_parts(struct part *out[MAX_PARTS], struct derivation *d, struct piecewise *s,
                         expr_change *prepare)
{
    expr *places[MAX_PLACES];
    int count = dexpeak_places_of(places, s);
    dexpeak_name_repeats(d, places, count);

    struct needs needs = {d, prepare, out, 0};
    for (int k = 0; k < count; k++)
        find_parts(&needs, places[k]);
    return needs.count;
}

static void write_parts(struct printer *printer, struct part *const *parts, int count,
                        const char *indent)
{
    bool is_c = printer->spelling == SPELL_C;
    for (int k = 0; k < count; k++) {
        if (parts[k]->is_root)
            PUT("%s%s%s solves 0 = ", indent, printer->spelling == SPELL_SYMPY ? "# " : "",
                parts[k]->name);
        else
            PUT("%s%s%s = ", indent, is_c ? "const double " : "", parts[k]->name);
        dexpeak_print(printer, parts[k]->value);
        PUT("%s\n", is_c ? ";" : "");
    }
}

static void write_branches(struct printer *printer, const struct cases *cases, const char *name)
{
    for (const struct piece *p = cases->pieces; p < cases->pieces + cases->count; p++) {
        PUT("%s", p == cases->pieces ? "" : "else");
        if (p->test_count)
            PUT("%s", p == cases->pieces ? "if " : " if ");
        dexpeak_write_tests(printer, p);

        PUT(":  # %s\n    %s = ", p->why, name);
        write_value(printer, p);
        PUT("\n");
    }
}

static void write_arguments(struct printer *printer, struct derivation *d, struct piecewise *s)
{
    expr *places[MAX_PLACES];
    int count = dexpeak_places_of(places, s), written = 0;

    /* The time comes first, then the parameters in their order. */
    for (int step = -1; step < INPUT_COUNT; step++) {
        const char *name = dexpeak_parameter_name(step < 0 ? DEXPEAK_T : step);
        expr symbol = dexpeak_expr_symbol(&d->tree, name);
        bool is_used = false;
        for (int k = 0; k < count && step != DEXPEAK_T; k++)
            is_used |=
                dexpeak_expr_uses(&d->tree, dexpeak_write_out(d, *places[k]), OP_COUNT, symbol);
        if (is_used)
            PUT("%sdouble %s", written++ ? ", " : "", name);
    }
    PUT("%s", written ? "" : "void");
}

static void write_function(struct printer *printer, struct derivation *d, struct piecewise *s,
                           const char *name)
{
    struct piece *last = &s->added.pieces[s->added.count - 1];
    for (struct piece *p = s->added.pieces; p <= last; p++)
        if (p->is_implicit)
            p->value = ZERO;

    PUT("double %s(", name);
    write_arguments(printer, d, s);
    PUT(")\n{\n");

    struct part before[MAX_PARTS], *parts[MAX_PARTS];
    int count_before = d->part_count;
    memcpy(before, d->parts, sizeof before);
    write_parts(printer, parts, dexpeak_needed_parts(parts, d, s, NULL), "    ");
    for (const struct piece *p = s->added.pieces; p <= last; p++) {
        if (p->test_count) {
            PUT("    if (");
            dexpeak_write_tests(printer, p);
            PUT(")\n    ");
        }
        PUT("    return ");
        write_value(printer, p);
        PUT(";\n");
    }
    PUT("}\n");

    /* The parts are local to the function. */
    memcpy(d->parts, before, sizeof before);
    d->part_count = count_before;
    d->unnamed_count = 0;
}

void dexpeak_write_named(struct printer *printer, struct derivation *d, struct piecewise *s,
                         const char *name)
{
    if (printer->spelling == SPELL_C) {
        write_function(printer, d, s, name);
        return;
    }

    struct part *parts[MAX_PARTS];
    write_parts(printer, parts, dexpeak_needed_parts(parts, d, s, NULL), "");
    if (printer->spelling == SPELL_TEXT && s->added.count > 1) {
        write_branches(printer, &s->added, name);
        return;
    }
    PUT("%s = ", name);
    write_expression(printer, s);
    PUT("\n");
}

void dexpeak_write_with_parts(struct printer *printer, struct derivation *d, struct piecewise *s,
                              const char *name)
{
    struct part *parts[MAX_PARTS];
    int count = dexpeak_needed_parts(parts, d, s, NULL);
    if (s->added.count > 1) {
        write_branches(printer, &s->added, name);
    } else {
        write_expression(printer, s);
        write_domain(printer, s);
        PUT("\n");
    }

    PUT("%s", count ? "where\n" : "");
    write_parts(printer, parts, count, "    ");
}
