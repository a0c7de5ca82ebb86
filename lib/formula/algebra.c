/* Takes expressions apart into products and sums, and chooses the shorter way to write them. */
#include "formula/algebra.h"

enum { MAX_EXPONENT = 1000, MAX_SUM_TERMS = 1024, SHORT_SUM = 9 };

struct products ARRAY_OF(struct product);

static bool is_sum(const struct tree *tree, expr x)
{
    return NODE(x).op == OP_ADD || NODE(x).op == OP_SUB;
}

static expr factor_sum(struct algebra *a, expr x);
static void multiply(struct algebra *a, struct product *p, expr x, int exponent, bool keeps_sums);

static void multiply_by_number(struct tree *tree, struct product *p, expr x, int exponent)
{
    if (x == ZERO && exponent < 0)
        p->divides_by_zero = true;
    else
        p->constant = MUL(p->constant, POW(x, dexpeak_expr_integer(tree, exponent)));
    if (!IS_NUMBER(p->constant)) {
        tree->status = DEXPEAK_TOO_LARGE;
        p->constant = ZERO;
    }
}

static bool may_cancel(struct algebra *a, const struct product *p);

/* Such as 1/a - 1/b, whose denominators are likely to cancel against their neighbours. */
static bool is_plain_difference(struct algebra *a, expr x)
{
    struct product p;
    dexpeak_factors_of(&p, a, x);
    bool has_difference = false;
    for (int k = 0; k < p.count; k++)
        has_difference |= p.factors[k].exponent > 0 && dexpeak_is_difference(a, p.factors[k].base);
    return has_difference && !may_cancel(a, &p) && a->tree->nodes[x].size <= SHORT_SUM;
}

static void multiply_by_sum(struct algebra *a, struct product *p, expr x, int exponent,
                            bool keeps_sums)
{
    expr form = keeps_sums ? dexpeak_shorten(a, x) : x;
    bool is_factored = !keeps_sums || form == dexpeak_factor(a, x) || is_plain_difference(a, x);
    form = is_factored ? factor_sum(a, x) : form;
    if (form == x || (!is_factored && is_sum(a->tree, form)))
        dexpeak_product_include(a, p, form, exponent);
    else
        multiply(a, p, form, exponent, !is_factored);
}

/* A function's arguments are shortened too, except in a choice, whose branches may have no value.
 */
static void multiply_by_function(struct algebra *a, struct product *p, expr x, int exponent)
{
    struct tree *tree = a->tree;
    const struct node node = NODE(x);
    bool is_opened = node.op == OP_POW || (node.arg[0] != NO_EXPR && node.arg[1] == NO_EXPR);
    if (is_opened && dexpeak_known_forms(a, x)->factored == NO_EXPR) {
        expr first = dexpeak_shorten(a, node.arg[0]);
        expr second = node.op == OP_POW ? dexpeak_shorten(a, node.arg[1]) : NO_EXPR;
        bool has_value = first != no_value(tree) && second != no_value(tree);
        expr opened = has_value ? BINARY(node.op, first, second) : no_value(tree);
        dexpeak_known_forms(a, x)->factored = opened;
        if (NODE(opened).op == node.op)
            dexpeak_known_forms(a, opened)->factored = opened;
    }

    expr opened = is_opened ? dexpeak_known_forms(a, x)->factored : x;
    if (opened == x)
        dexpeak_product_include(a, p, x, exponent);
    else
        multiply(a, p, opened, exponent, false);
}

/* With keeps_sums, a sum that is shorter than its factors stays a sum. */
static void multiply(struct algebra *a, struct product *p, expr x, int exponent, bool keeps_sums)
{
    struct tree *tree = a->tree;
    const struct node node = NODE(x);
    long power;
    if (!dexpeak_tree_spend(tree, 1))
        return;

    if (node.op == OP_NUMBER) {
        multiply_by_number(tree, p, x, exponent);
    } else if (node.op == OP_NEG) {
        p->constant = exponent % 2 ? NEG(p->constant) : p->constant;
        multiply(a, p, node.arg[0], exponent, keeps_sums);
    } else if (node.op == OP_MUL || node.op == OP_DIV) {
        p->divides_by_zero |= node.op == OP_DIV && node.arg[1] == ZERO;
        multiply(a, p, node.arg[0], exponent, keeps_sums);
        multiply(a, p, node.arg[1], node.op == OP_DIV ? -exponent : exponent, keeps_sums);
    } else if (node.op == OP_POW &&
               dexpeak_expr_is_small_integer(&power, tree, node.arg[1], MAX_EXPONENT)) {
        if (labs(power * exponent) > MAX_EXPONENT)
            tree->status = DEXPEAK_TOO_LARGE;
        multiply(a, p, node.arg[0], (int)power * exponent, keeps_sums);
    } else if (is_sum(tree, x)) {
        multiply_by_sum(a, p, x, exponent, keeps_sums);
    } else {
        multiply_by_function(a, p, x, exponent);
    }
}

/* Adds the term to one with the same factors, if there is one. */
static bool join_like_term(struct products *terms, struct tree *tree, const struct product *term)
{
    for (struct product *like = terms->items; like < ARRAY_END(*terms); like++)
        if (like->count == term->count &&
            memcmp(like->factors, term->factors, (size_t)term->count * sizeof *term->factors) ==
                0) {
            like->constant = ADD(like->constant, term->constant);
            if (like->constant == ZERO)
                *like = terms->items[--terms->count];
            return true;
        }
    return false;
}

/* Appends the terms of x that are not 0. False if one has no value. */
static bool list_terms(struct products *terms, struct algebra *a, expr x, expr sign,
                       bool keeps_sums)
{
    struct tree *tree = a->tree;
    const struct node node = NODE(x);
    if (is_sum(tree, x) && !tree->status)
        return list_terms(terms, a, node.arg[0], sign, keeps_sums) &&
               list_terms(terms, a, node.arg[1], node.op == OP_SUB ? NEG(sign) : sign, keeps_sums);

    struct product term = {.constant = sign};
    multiply(a, &term, x, 1, keeps_sums);
    if (terms->count == MAX_SUM_TERMS)
        tree->status = DEXPEAK_TOO_LARGE;
    else if (term.constant != ZERO && !(terms->count && join_like_term(terms, tree, &term)) &&
             !ARRAY_PUSH(*terms, term))
        tree->status = DEXPEAK_NO_MEMORY;
    return !term.divides_by_zero;
}

/* No difference is turned round, so that every sum in it is its own factor. */
static expr write_with_sign(struct algebra *a, struct product *p)
{
    struct tree *tree = a->tree;
    expr constant = p->constant;
    p->constant = ONE;
    return MUL(constant, dexpeak_product_write(a, p, ONE));
}

/* x itself if it is irreducible, or too long to expand. */
static expr factor_sum(struct algebra *a, expr x)
{
    expr factored = dexpeak_known_forms(a, x)->factored;
    if (factored != NO_EXPR)
        return factored;

    struct products terms = {0};
    struct product sum;
    if (!list_terms(&terms, a, x, ONE, false))
        factored = no_value(a->tree);
    else if (terms.count <= 1)
        factored = terms.count ? write_with_sign(a, terms.items) : ZERO;
    else if (dexpeak_factor_sum(&sum, a, terms.items, (int)terms.count))
        factored = write_with_sign(a, &sum);
    else
        factored = x;
    free(terms.items);
    return dexpeak_known_forms(a, x)->factored = factored;
}

void dexpeak_factors_of(struct product *out, struct algebra *a, expr x)
{
    *out = (struct product){.constant = ONE};
    multiply(a, out, x, 1, false);
}

expr dexpeak_factor(struct algebra *a, expr x)
{
    struct product p;
    dexpeak_factors_of(&p, a, x);
    return dexpeak_product_write(a, &p, ONE);
}

static bool is_negative(const struct tree *tree, const struct product *p)
{
    return fmpq_sgn(&NODE(p->constant).value) < 0;
}

/* The positive terms come first. */
static expr write_sum(struct algebra *a, struct products *terms, const expr *parts)
{
    struct tree *tree = a->tree;
    int count = (int)terms->count, negatives = 0;
    if (count <= 1 || tree->status)
        return count ? dexpeak_product_write(a, terms->items, parts ? *parts : ONE) : ZERO;

    struct product common;
    dexpeak_take_common(&common, a, terms->items, count, false);
    dexpeak_product_orient(a, &common);
    expr sign = is_negative(tree, &common) ? NEG(ONE) : ONE;
    common.constant = MUL(sign, common.constant);
    for (int k = 0; k < count; k++) {
        terms->items[k].constant = MUL(sign, terms->items[k].constant);
        dexpeak_product_orient(a, &terms->items[k]);
        negatives += is_negative(tree, &terms->items[k]);
    }
    common.constant = negatives == count ? NEG(common.constant) : common.constant;

    expr sum = ZERO;
    for (int subtracts = 0; subtracts < 2; subtracts++)
        for (int k = 0; k < count; k++) {
            struct product term = terms->items[k];
            if (is_negative(tree, &term) != subtracts)
                continue;
            term.constant = subtracts ? NEG(term.constant) : term.constant;
            expr size = dexpeak_product_write(a, &term, parts ? parts[k] : ONE);
            sum = subtracts && negatives < count ? SUB(sum, size) : ADD(sum, size);
        }
    return dexpeak_product_write(a, &common, sum);
}

expr dexpeak_combine(struct algebra *a, const expr *coefficients, const expr *parts, int count)
{
    struct products terms = {0};
    struct ARRAY_OF(expr) kept = {0};
    bool has_value = true;
    for (int k = 0; k < count; k++) {
        struct product term = {.constant = ONE};
        multiply(a, &term, dexpeak_shorten(a, coefficients[k]), 1, true);
        has_value &= !term.divides_by_zero;
        if (term.constant != ZERO && !(parts && parts[k] == ZERO) &&
            !(ARRAY_PUSH(terms, term) && ARRAY_PUSH(kept, parts ? parts[k] : ONE)))
            a->tree->status = DEXPEAK_NO_MEMORY;
    }

    expr sum = has_value ? write_sum(a, &terms, kept.items) : no_value(a->tree);
    free(terms.items);
    free(kept.items);
    return sum;
}

/* Whether it has a factor of three or more terms with both signs, which can lose digits that the
 * differences it came from would keep. */
static bool may_cancel(struct algebra *a, const struct product *p)
{
    const struct tree *tree = a->tree;
    for (const struct power *f = p->factors; f < p->factors + p->count; f++)
        if (is_sum(tree, f->base) &&
            (!dexpeak_known_forms(a, f->base)->is_polynomial ||
             (NODE(f->base).op == OP_SUB &&
              (is_sum(tree, NODE(f->base).arg[0]) || is_sum(tree, NODE(f->base).arg[1])))))
            return true;
    return false;
}

static expr choose_form(struct algebra *a, expr x)
{
    struct product p;
    dexpeak_factors_of(&p, a, x);
    expr factored = dexpeak_product_write(a, &p, ONE);
    if (p.count == 0 || p.divides_by_zero || (a->avoids_cancelling && !may_cancel(a, &p)))
        return factored;

    struct products terms = {0};
    list_terms(&terms, a, x, ONE, true);
    bool is_singular = false;
    for (size_t k = 0; k < terms.count; k++)
        is_singular |= dexpeak_has_difference_below(a, &terms.items[k]);
    expr gathered = write_sum(a, &terms, NULL);
    free(terms.items);

    if (a->avoids_cancelling)
        return is_singular && !dexpeak_has_difference_below(a, &p) ? factored : gathered;
    bool is_expanded = factored != x || dexpeak_known_forms(a, x)->is_polynomial;
    return is_expanded && a->tree->nodes[factored].size < a->tree->nodes[gathered].size ? factored
                                                                                        : gathered;
}

expr dexpeak_shorten(struct algebra *a, expr x)
{
    expr shortened = dexpeak_known_forms(a, x)->shortened;
    if (shortened == NO_EXPR) {
        shortened = choose_form(a, x);
        dexpeak_known_forms(a, x)->shortened = shortened;
        dexpeak_known_forms(a, shortened)->shortened = shortened;
    }
    return shortened;
}
