/* Adds products by expanding them as FLINT's polynomials, and factors the sum. */
#include "formula/algebra.h"

#include <flint/fmpz_mpoly.h>
#include <flint/fmpz_mpoly_factor.h>

/* A sum that is still longer once its denominators are cancelled is better left as it was. */
enum { MAX_FACTORED_TERMS = 40 };

/* The variables are the bases of a product, so they are in the order of their nodes, and a factor
 * gets the same sign in every ring. */
struct ring {
    struct algebra *algebra;
    struct product variables;
    fmpz_mpoly_ctx_t context;
};

/* Inside a polynomial, which has sums only at its top. */
static void find_variables(struct ring *ring, expr x)
{
    const struct node node = ring->algebra->tree->nodes[x];
    long exponent;
    if (node.op == OP_ADD || node.op == OP_SUB || node.op == OP_MUL) {
        find_variables(ring, node.arg[0]);
        find_variables(ring, node.arg[1]);
    } else if (node.op == OP_POW &&
               dexpeak_expr_is_small_integer(&exponent, ring->algebra->tree, node.arg[1], 1000) &&
               exponent > 0) {
        find_variables(ring, node.arg[0]);
    } else if (node.op != OP_NUMBER) {
        dexpeak_product_include(ring->algebra, &ring->variables, x, 1);
    }
}

static void expand(fmpz_mpoly_t out, struct ring *ring, expr x)
{
    const struct tree *tree = ring->algebra->tree;
    for (int k = 0; k < ring->variables.count; k++)
        if (ring->variables.factors[k].base == x) {
            fmpz_mpoly_gen(out, k, ring->context);
            return;
        }
    if (IS_NUMBER(x)) {
        fmpz_mpoly_set_fmpz(out, fmpq_numref(&NODE(x).value), ring->context);
        return;
    }

    fmpz_mpoly_t right;
    fmpz_mpoly_init(right, ring->context);
    expand(out, ring, NODE(x).arg[0]);
    expand(right, ring, NODE(x).arg[1]);
    if (NODE(x).op == OP_ADD)
        fmpz_mpoly_add(out, out, right, ring->context);
    else if (NODE(x).op == OP_SUB)
        fmpz_mpoly_sub(out, out, right, ring->context);
    else if (NODE(x).op == OP_MUL)
        fmpz_mpoly_mul(out, out, right, ring->context);
    else
        fmpz_mpoly_pow_fmpz(out, out, fmpq_numref(&NODE(NODE(x).arg[1]).value), ring->context);
    fmpz_mpoly_clear(right, ring->context);
}

/* False if a base is a sum that was too long to expand before. */
static bool collect_variables(struct ring *ring, const struct product *p, bool skips_sums)
{
    const struct tree *tree = ring->algebra->tree;
    for (int k = 0; k < p->count; k++) {
        expr base = p->factors[k].base;
        bool is_sum = NODE(base).op == OP_ADD || NODE(base).op == OP_SUB;
        if (!is_sum || dexpeak_known_forms(ring->algebra, base)->is_polynomial)
            find_variables(ring, base);
        else if (!skips_sums)
            return false;
    }
    return true;
}

static bool add_product(fmpz_mpoly_t sum, struct ring *ring, const struct product *p)
{
    fmpz_mpoly_t term, base;
    fmpz_mpoly_init(term, ring->context);
    fmpz_mpoly_init(base, ring->context);
    expand(term, ring, p->constant);
    bool fits = true;
    for (int k = 0; k < p->count && fits; k++) {
        expand(base, ring, p->factors[k].base);
        for (int times = 0; times < p->factors[k].exponent && fits; times++) {
            fmpz_mpoly_mul(term, term, base, ring->context);
            fits = term->length <= ring->algebra->max_terms &&
                   dexpeak_tree_spend(ring->algebra->tree, term->length);
        }
    }
    fmpz_mpoly_add(sum, sum, term, ring->context);
    fmpz_mpoly_clear(term, ring->context);
    fmpz_mpoly_clear(base, ring->context);
    return fits;
}

static expr whole_number(struct tree *tree, const fmpz_t value)
{
    fmpq_t rational;
    fmpq_init(rational);
    fmpz_set(fmpq_numref(rational), value);
    expr x = dexpeak_expr_rational(tree, rational);
    fmpq_clear(rational);
    return x;
}

/* It has no content, and its leading term is positive. */
static expr write_factor(struct ring *ring, const fmpz_mpoly_t factor)
{
    struct tree *tree = ring->algebra->tree;
    expr sides[2] = {ZERO, ZERO};
    for (slong k = 0; k < factor->length; k++) {
        bool is_negative = fmpz_sgn(factor->coeffs + k) < 0;
        expr term = whole_number(tree, factor->coeffs + k);
        term = is_negative ? NEG(term) : term;
        for (int v = 0; v < ring->variables.count; v++) {
            slong degree = fmpz_mpoly_get_term_var_exp_si(factor, k, v, ring->context);
            expr base = ring->variables.factors[v].base;
            term = degree ? MUL(term, POW(base, dexpeak_expr_integer(tree, degree))) : term;
        }
        sides[is_negative] = ADD(sides[is_negative], term);
    }

    expr x = SUB(sides[0], sides[1]);
    if (factor->length > 1) {
        struct known_forms *known = dexpeak_known_forms(ring->algebra, x);
        known->factored = x;
        known->is_polynomial = true;
    }
    return x;
}

static void cancel_denominators(struct product *out, struct ring *ring, fmpz_mpoly_t sum)
{
    const struct tree *tree = ring->algebra->tree;
    const struct product before = *out;
    fmpz_mpoly_t base, quotient;
    fmpz_mpoly_init(base, ring->context);
    fmpz_mpoly_init(quotient, ring->context);
    for (const struct power *f = before.factors; f < before.factors + before.count; f++) {
        bool is_sum = NODE(f->base).op == OP_ADD || NODE(f->base).op == OP_SUB;
        if (f->exponent > 0 ||
            (is_sum && !dexpeak_known_forms(ring->algebra, f->base)->is_polynomial))
            continue;
        expand(base, ring, f->base);
        for (int k = f->exponent; k < 0 && fmpz_mpoly_divides(quotient, sum, base, ring->context);
             k++) {
            fmpz_mpoly_swap(sum, quotient, ring->context);
            dexpeak_product_include(ring->algebra, out, f->base, 1);
        }
    }
    fmpz_mpoly_clear(base, ring->context);
    fmpz_mpoly_clear(quotient, ring->context);
}

static bool include_factors(struct product *out, struct ring *ring, fmpz_mpoly_t sum)
{
    struct tree *tree = ring->algebra->tree;
    if (sum->length == 0) {
        *out = (struct product){.constant = ZERO};
        return true;
    }
    cancel_denominators(out, ring, sum);
    if (sum->length > MAX_FACTORED_TERMS)
        return false;

    fmpz_mpoly_factor_t factors;
    fmpz_mpoly_factor_init(factors, ring->context);
    bool is_done = fmpz_mpoly_factor(factors, sum, ring->context);
    out->constant = MUL(out->constant, whole_number(tree, factors->constant));
    for (slong k = 0; is_done && k < factors->num; k++)
        dexpeak_product_include(ring->algebra, out, write_factor(ring, factors->poly + k),
                                (int)fmpz_get_si(factors->exp + k));
    fmpz_mpoly_factor_clear(factors, ring->context);
    return is_done;
}

bool dexpeak_factor_sum(struct product *out, struct algebra *a, struct product *terms, int count)
{
    struct ring ring = {.algebra = a};
    dexpeak_take_common(out, a, terms, count, true);
    bool fits = collect_variables(&ring, out, true);
    for (int k = 0; k < count && fits; k++)
        fits = collect_variables(&ring, &terms[k], false);
    if (!fits || a->tree->status)
        return false;

    fmpz_mpoly_t sum;
    fmpz_mpoly_ctx_init(ring.context, ring.variables.count + 1, ORD_LEX);
    fmpz_mpoly_init(sum, ring.context);
    for (int k = 0; k < count && fits; k++)
        fits = add_product(sum, &ring, &terms[k]);
    fits = fits && include_factors(out, &ring, sum);
    fmpz_mpoly_clear(sum, ring.context);
    fmpz_mpoly_ctx_clear(ring.context);
    return fits;
}
