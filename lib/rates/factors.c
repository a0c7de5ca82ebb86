/* Takes products apart into factors, and sums into polynomials, for repair to compare. */
#include "rates/factors.h"

#include "expr/print.h"

#include <stdlib.h>

enum { MAX_POWER = 8, MAX_TERMS = 64, EXPANSION_BUDGET = 200, MAX_COEFFICIENT_BITS = 8000 };

static bool times_within(struct product *product, struct tree *tree, expr x, int power, int *budget)
{
    enum op op = NODE(x).op;
    expr a = NODE(x).arg[0], b = NODE(x).arg[1];
    long whole;
    if (--*budget < 0 || abs(power) > MAX_POWER * MAX_POWER)
        return false;
    if (op == OP_NUMBER && x != ZERO) {
        product->coefficient = MUL(product->coefficient, POW(x, dexpeak_expr_integer(tree, power)));
        return IS_NUMBER(product->coefficient);
    }

    if (op == OP_NEG) {
        product->coefficient = power % 2 ? NEG(product->coefficient) : product->coefficient;
        return times_within(product, tree, a, power, budget);
    }

    if (op == OP_MUL || op == OP_DIV)
        return times_within(product, tree, a, power, budget) &&
               times_within(product, tree, b, op == OP_MUL ? power : -power, budget);
    if (op == OP_POW && dexpeak_expr_is_small_integer(&whole, tree, b, MAX_POWER))
        return times_within(product, tree, a, power * (int)whole, budget);

    /* A factor above and below the line is kept twice: cancelling it would hide a 0/0. */
    for (struct factor *f = product->factors; f < product->factors + product->count; f++)
        if (f->base == x && f->power * power > 0) {
            f->power += power;
            return true;
        }
    if (product->count == MAX_FACTORS)
        return false;

    product->factors[product->count++] = (struct factor){x, power};
    return true;
}

bool dexpeak_product_times(struct product *product, struct tree *tree, expr x, int power)
{
    int budget = EXPANSION_BUDGET;
    bool done = times_within(product, tree, x, power, &budget);
    return dexpeak_tree_spend(tree, EXPANSION_BUDGET - budget) && done;
}

expr dexpeak_product_join(const struct product *product, struct tree *tree)
{
    expr side[2] = {product->coefficient, ONE};
    for (const struct factor *f = product->factors; f < product->factors + product->count; f++)
        if (f->power != 0)
            side[f->power < 0] =
                MUL(side[f->power < 0], POW(f->base, dexpeak_expr_integer(tree, abs(f->power))));
    return DIV(side[0], side[1]);
}

void dexpeak_algebra_init(struct algebra *algebra, struct tree *tree)
{
    algebra->tree = tree;
    algebra->atom_count = 0;
    fmpq_mpoly_ctx_init(algebra->ring, MAX_ATOMS, ORD_DEGLEX);
}

void dexpeak_algebra_clear(struct algebra *algebra)
{
    fmpq_mpoly_ctx_clear(algebra->ring);
}

static bool atom(fmpq_mpoly_t out, struct algebra *algebra, expr x)
{
    int k = 0;
    while (k < algebra->atom_count && algebra->atoms[k] != x)
        k++;
    if (k == MAX_ATOMS)
        return false;
    algebra->atoms[k] = x;
    algebra->atom_count += k == algebra->atom_count;
    fmpq_mpoly_gen(out, k, algebra->ring);
    return true;
}

static bool expand_within(fmpq_mpoly_t out, struct algebra *algebra, expr x);

static bool expand_reciprocal(fmpq_mpoly_t out, struct algebra *algebra, expr x)
{
    struct tree *tree = algebra->tree;
    expr inverse = NODE(x).op == OP_EXP ? EXP(NEG(NODE(x).arg[0])) : DIV(ONE, x);
    return IS_NUMBER(inverse) ? expand_within(out, algebra, inverse) : atom(out, algebra, inverse);
}

static bool expand_pair(fmpq_mpoly_t out, struct algebra *algebra, enum op op, expr a, expr b)
{
    fmpq_mpoly_t right;
    fmpq_mpoly_init(right, algebra->ring);
    bool done = expand_within(out, algebra, a) &&
                (op == OP_DIV ? expand_reciprocal : expand_within)(right, algebra, b);
    if (done && op == OP_ADD)
        fmpq_mpoly_add(out, out, right, algebra->ring);
    else if (done && op == OP_SUB)
        fmpq_mpoly_sub(out, out, right, algebra->ring);
    else if (done)
        fmpq_mpoly_mul(out, out, right, algebra->ring);

    fmpq_mpoly_clear(right, algebra->ring);
    return done && fmpq_mpoly_length(out, algebra->ring) <= MAX_TERMS &&
           fmpq_mpoly_total_degree_si(out, algebra->ring) <= 2 * MAX_POWER &&
           labs(fmpz_mpoly_max_bits(out->zpoly)) + (slong)fmpq_height_bits(out->content) <=
               MAX_COEFFICIENT_BITS;
}

static bool expand_within(fmpq_mpoly_t out, struct algebra *algebra, expr x)
{
    struct tree *tree = algebra->tree;
    enum op op = NODE(x).op;
    expr a = NODE(x).arg[0], b = NODE(x).arg[1];
    long whole;
    if (--algebra->budget < 0)
        return false;
    if (op == OP_NUMBER) {
        fmpq_mpoly_set_fmpq(out, &NODE(x).value, algebra->ring);
        return true;
    }

    if (op == OP_NEG || op == OP_EXPM1)
        return op == OP_NEG ? expand_pair(out, algebra, OP_SUB, ZERO, a)
                            : expand_pair(out, algebra, OP_SUB, EXP(a), ONE);
    if (op >= OP_ADD && op <= OP_DIV)
        return expand_pair(out, algebra, op, a, b);
    if (op == OP_POW && dexpeak_expr_is_small_integer(&whole, tree, b, MAX_POWER) &&
        (whole > 1 || whole == -1))
        return whole < 0 ? expand_reciprocal(out, algebra, a)
                         : expand_pair(out, algebra, OP_MUL, a,
                                       POW(a, dexpeak_expr_integer(tree, whole - 1)));

    if (op == OP_POW && IS_NUMBER(a) && fmpq_sgn(&NODE(a).value) > 0 && NODE(b).varies)
        return atom(out, algebra, EXP(MUL(b, APPLY(OP_LOG, a))));
    return atom(out, algebra, x);
}

bool dexpeak_expand(fmpq_mpoly_t out, struct algebra *algebra, expr x)
{
    algebra->budget = EXPANSION_BUDGET;
    bool done = expand_within(out, algebra, x);
    return dexpeak_tree_spend(algebra->tree, 20L * (EXPANSION_BUDGET - algebra->budget)) && done;
}

static expr term_of(struct algebra *algebra, const fmpq_mpoly_t polynomial, slong index)
{
    struct tree *tree = algebra->tree;
    ulong powers[MAX_ATOMS];
    fmpq_t coefficient;
    fmpq_init(coefficient);
    fmpq_mpoly_get_term_coeff_fmpq(coefficient, polynomial, index, algebra->ring);
    fmpq_mpoly_get_term_exp_ui(powers, polynomial, index, algebra->ring);
    expr term = dexpeak_expr_rational(tree, coefficient);
    fmpq_clear(coefficient);
    for (int k = 0; k < algebra->atom_count; k++)
        if (powers[k])
            term = MUL(term, POW(algebra->atoms[k], dexpeak_expr_integer(tree, (long)powers[k])));
    return term;
}

expr dexpeak_collapse(struct algebra *algebra, const fmpq_mpoly_t polynomial)
{
    struct tree *tree = algebra->tree;
    expr sum = ZERO;
    for (slong k = 0; k < fmpq_mpoly_length(polynomial, algebra->ring); k++)
        sum = ADD(sum, term_of(algebra, polynomial, k));
    return sum;
}

/* c m1 - c m2 is -(-c m2) (m1/m2 - 1), and m1/m2 must be a product of exponentials. */
bool dexpeak_is_expm1_multiple(struct expm1_form *form, struct algebra *algebra, expr x)
{
    struct tree *tree = algebra->tree;
    enum op op = NODE(x).op;
    if (!dexpeak_has_growth(tree, x) || (op != OP_ADD && op != OP_SUB && op != OP_EXPM1))
        return false;

    fmpq_mpoly_t p;
    fmpq_mpoly_init(p, algebra->ring);
    bool found = dexpeak_expand(p, algebra, x) && fmpq_mpoly_length(p, algebra->ring) == 2 &&
                 fmpz_is_one(p->zpoly->coeffs) && fmpz_equal_si(p->zpoly->coeffs + 1, -1);
    if (found) {
        /* Either term can be the scale. One without a varying exponential cannot overflow. */
        expr terms[2] = {term_of(algebra, p, 0), term_of(algebra, p, 1)}, *u = &form->u;
        int lower = !dexpeak_has_growth(tree, terms[1]) || dexpeak_has_growth(tree, terms[0]);
        ulong first[MAX_ATOMS], second[MAX_ATOMS];
        fmpq_mpoly_get_term_exp_ui(first, p, !lower, algebra->ring);
        fmpq_mpoly_get_term_exp_ui(second, p, lower, algebra->ring);
        *form = (struct expm1_form){NEG(terms[lower]), ZERO, terms[!lower]};
        for (int k = 0; k < algebra->atom_count && found; k++) {
            long power = (long)first[k] - (long)second[k];
            found = power == 0 || NODE(algebra->atoms[k]).op == OP_EXP;
            if (found && power != 0)
                *u = BINARY(
                    power > 0 ? OP_ADD : OP_SUB, *u,
                    MUL(dexpeak_expr_integer(tree, labs(power)), NODE(algebra->atoms[k]).arg[0]));
        }
    }

    fmpq_mpoly_clear(p, algebra->ring);
    return found;
}

bool dexpeak_linear_root(fmpq_t root, struct algebra *algebra, expr x, expr symbol)
{
    struct tree *tree = algebra->tree;
    fmpq_mpoly_t p, lead;
    fmpq_mpoly_init(p, algebra->ring);
    fmpq_mpoly_init(lead, algebra->ring);
    bool linear = dexpeak_expand(p, algebra, x) && dexpeak_expand(lead, algebra, symbol) &&
                  !fmpq_mpoly_is_zero(p, algebra->ring);
    if (linear) {
        fmpq_mpoly_make_monic(p, p, algebra->ring);
        fmpq_mpoly_sub(p, lead, p, algebra->ring);
        linear = fmpq_mpoly_is_fmpq(p, algebra->ring) && !tree->status;
    }

    if (linear)
        fmpq_mpoly_get_fmpq(root, p, algebra->ring);
    fmpq_mpoly_clear(p, algebra->ring);
    fmpq_mpoly_clear(lead, algebra->ring);
    return linear;
}

expr dexpeak_root_of_line(struct tree *tree, expr x, expr unknown)
{
    struct product product = {.coefficient = ONE};
    if (dexpeak_product_times(&product, tree, x, 1)) {
        for (struct factor *f = product.factors; f < product.factors + product.count; f++)
            if (!dexpeak_expr_uses(tree, f->base, OP_COUNT, unknown))
                f->power = 0;
        x = dexpeak_product_join(&product, tree);
    }

    expr at_0 = dexpeak_expr_substitute(tree, x, &unknown, &(expr){ZERO}, 1);
    expr fall = SUB(at_0, dexpeak_expr_substitute(tree, x, &unknown, &(expr){ONE}, 1));

    struct algebra algebra;
    fmpq_mpoly_t expanded;
    dexpeak_algebra_init(&algebra, tree);
    fmpq_mpoly_init(expanded, algebra.ring);
    if (dexpeak_expand(expanded, &algebra, fall) && fmpq_mpoly_is_fmpq(expanded, algebra.ring))
        fall = dexpeak_collapse(&algebra, expanded);
    fmpq_mpoly_clear(expanded, algebra.ring);
    dexpeak_algebra_clear(&algebra);
    return DIV(at_0, fall);
}
