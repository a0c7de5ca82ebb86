/* Multiplies an expression out in its unknowns, from the leaves up. */
#include "audit/polynomial.h"

struct polynomial {
    struct terms terms;
    bool has_unknown, has_variable;
};

struct expander {
    struct auditor *auditor;
    struct expanded *out;
    expr node; /* the one that is being expanded */
    bool has_branch, failed;
};

static struct term *first_term(const struct polynomial *p)
{
    return p->terms.items;
}

/* NULL after the last. */
static struct term *next_term(const struct polynomial *p, struct term *term)
{
    return term + 1 < first_term(p) + p->terms.count ? term + 1 : NULL;
}

static struct term *like_term(const struct polynomial *p, const struct term *wanted)
{
    for (struct term *term = first_term(p); term; term = next_term(p, term))
        if (term->degree == wanted->degree &&
            memcmp(term->atoms, wanted->atoms, (size_t)term->degree * sizeof(expr)) == 0)
            return term;
    return NULL;
}

static void add_term(struct expander *e, struct polynomial *p, struct term term)
{
    struct tree *tree = e->auditor->tree;
    struct term *like = like_term(p, &term);
    if (like)
        like->coefficient = ADD(like->coefficient, term.coefficient);
    else
        e->failed |= p->terms.count == MAX_TERMS || !ARRAY_PUSH(p->terms, term);
    e->failed |= !audit_spend(e->auditor, 2);
}

/* So that a fault of the new node can be traced to its line. */
static expr standing_in(struct expander *e, expr made)
{
    struct stand_in_node pair = {made, e->node};
    e->failed |= !ARRAY_PUSH(e->out->stand_ins, pair);
    return made;
}

static struct term times_atom(struct expander *e, struct term term, expr atom)
{
    e->failed |= term.degree == MAX_DEGREE;
    if (e->failed)
        return term;

    int k = term.degree++;
    for (; k > 0 && term.atoms[k - 1] > atom; k--)
        term.atoms[k] = term.atoms[k - 1];
    term.atoms[k] = atom;
    return term;
}

static expr function_atom(struct expander *e, expr x)
{
    e->failed |= !ARRAY_PUSH(e->out->functions, x);
    return x;
}

static void add_signed(struct expander *e, struct polynomial *sum, const struct polynomial *p,
                       int sign)
{
    struct tree *tree = e->auditor->tree;
    for (struct term *term = first_term(p); term; term = next_term(p, term)) {
        struct term copy = *term;
        copy.coefficient = sign < 0 ? NEG(copy.coefficient) : copy.coefficient;
        add_term(e, sum, copy);
    }
}

static void multiply(struct expander *e, struct polynomial *out, const struct polynomial *a,
                     const struct polynomial *b)
{
    struct tree *tree = e->auditor->tree;
    for (struct term *left = first_term(a); left; left = next_term(a, left))
        for (struct term *right = first_term(b); right; right = next_term(b, right)) {
            struct term product = *left;
            product.coefficient = MUL(left->coefficient, right->coefficient);
            for (int k = 0; k < right->degree; k++)
                product = times_atom(e, product, right->atoms[k]);
            if (e->failed)
                return;
            add_term(e, out, product);
        }
}

static void raise_to(struct expander *e, struct polynomial *out, const struct polynomial *base,
                     long power)
{
    add_signed(e, out, base, 1);
    for (; power > 1 && !e->failed; power--) {
        struct polynomial lower = *out;
        out->terms = (struct terms){0};
        multiply(e, out, &lower, base);
        free(lower.terms.items);
    }
}

/* The denominator is a single term, or is free of the variable. */
static void divide(struct expander *e, struct polynomial *out, const struct polynomial *a,
                   const struct polynomial *b)
{
    struct tree *tree = e->auditor->tree;
    struct term below = {ONE, 1, {NODE(e->node).arg[1]}};
    if (b->terms.count == 1)
        below = *b->terms.items;
    else
        e->failed |= b->has_variable;

    for (struct term *term = first_term(a); term; term = next_term(a, term)) {
        struct term quotient = *term;
        quotient.coefficient = standing_in(e, DIV(term->coefficient, below.coefficient));
        for (int k = 0; k < below.degree; k++)
            quotient = times_atom(e, quotient, function_atom(e, DIV(ONE, below.atoms[k])));
        add_term(e, out, quotient);
    }
}

static void choose(struct expander *e, struct polynomial *out, const struct polynomial *then,
                   const struct polynomial *otherwise)
{
    struct tree *tree = e->auditor->tree;
    expr test = NODE(e->node).arg[0];
    e->has_branch = true;
    add_signed(e, out, then, 1);
    add_signed(e, out, otherwise, 1);
    for (struct term *term = first_term(out); term; term = next_term(out, term)) {
        const struct term *a = like_term(then, term), *b = like_term(otherwise, term);
        term->coefficient =
            standing_in(e, CHOOSE(test, a ? a->coefficient : ZERO, b ? b->coefficient : ZERO));
    }
}

static void expand_node(struct expander *e, struct polynomial *out,
                        const struct polynomial *const arg[MAX_ARGUMENTS])
{
    const struct tree *tree = e->auditor->tree;
    enum op op = NODE(e->node).op;
    long power;
    if (!out->has_unknown) {
        add_term(e, out, (struct term){.coefficient = e->node});
    } else if (is_unknown(e->auditor, e->node)) {
        add_term(e, out, (struct term){ONE, 1, {e->node}});
    } else if (op == OP_NEG || op == OP_ADD || op == OP_SUB) {
        add_signed(e, out, arg[0], op == OP_NEG ? -1 : 1);
        add_signed(e, out, arg[1], op == OP_SUB ? -1 : 1);
    } else if (op == OP_MUL) {
        multiply(e, out, arg[0], arg[1]);
    } else if (op == OP_DIV) {
        divide(e, out, arg[0], arg[1]);
    } else if (op == OP_POW &&
               dexpeak_expr_is_small_integer(&power, tree, NODE(e->node).arg[1], MAX_DEGREE) &&
               power > 0) {
        raise_to(e, out, arg[0], power);
    } else if (op == OP_CHOOSE && !arg[0]->has_unknown) {
        choose(e, out, arg[1], arg[2]);
    } else {
        e->failed |= out->has_variable;
        add_term(e, out, (struct term){ONE, 1, {function_atom(e, e->node)}});
    }
}

bool dexpeak_expand_terms(struct expanded *out, struct auditor *auditor, expr x)
{
    static const struct polynomial none;
    const struct tree *tree = auditor->tree;
    struct expander e = {.auditor = auditor, .out = out};
    struct listing all;
    *out = (struct expanded){0};
    struct polynomial *parts = dexpeak_listing_init(&all, tree, &x, 1, false)
                                   ? calloc((size_t)all.count, sizeof *parts)
                                   : NULL;
    e.failed = !parts;

    for (int place = 0; parts && place < all.count && !e.failed; place++) {
        struct polynomial *part = &parts[place];
        const struct polynomial *arg[MAX_ARGUMENTS];
        e.node = all.nodes[place];
        part->has_unknown = is_unknown(auditor, e.node);
        part->has_variable = e.node == auditor->symbol;
        for (int k = 0; k < MAX_ARGUMENTS; k++) {
            expr below = NODE(e.node).arg[k];
            arg[k] = below == NO_EXPR ? &none : &parts[dexpeak_listing_place(&all, below)];
            part->has_unknown |= arg[k]->has_unknown;
            part->has_variable |= arg[k]->has_variable;
        }
        expand_node(&e, part, arg);
    }

    for (int place = 0; parts && place < all.count; place++)
        if (place == all.count - 1)
            out->terms = parts[place].terms;
        else
            free(parts[place].terms.items);
    free(parts);
    dexpeak_listing_clear(&all);

    /* Two branches may spell one function of unknowns differently, and would then seem to jump. */
    return !e.failed && !(e.has_branch && out->functions.count > 0);
}

void dexpeak_expanded_clear(struct expanded *expansion)
{
    free(expansion->terms.items);
    free(expansion->stand_ins.items);
    free(expansion->functions.items);
}
