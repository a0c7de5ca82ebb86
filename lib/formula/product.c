/* Products of powers: multiplying them, finding what they share, and writing them. */
#include "formula/algebra.h"

#include <limits.h>

struct known_forms *dexpeak_known_forms(struct algebra *a, expr x)
{
    while (a->known.count <= (size_t)x && !a->known.failed)
        ARRAY_PUSH(a->known, (struct known_forms){.factored = NO_EXPR, .shortened = NO_EXPR});
    if (!a->known.failed)
        return &a->known.items[x];

    static _Thread_local struct known_forms nothing;
    a->tree->status = DEXPEAK_NO_MEMORY;
    nothing = (struct known_forms){0};
    return &nothing;
}

/* The factors are kept in the order of their nodes. */
void dexpeak_product_include(struct algebra *a, struct product *p, expr base, int exponent)
{
    int k = 0;
    while (k < p->count && p->factors[k].base < base)
        k++;
    struct power *place = &p->factors[k];

    if (k < p->count && place->base == base) {
        place->exponent += exponent;
        if (place->exponent == 0)
            memmove(place, place + 1, (size_t)(--p->count - k) * sizeof *place);
    } else if (p->count == MAX_FACTORS) {
        a->tree->status = DEXPEAK_TOO_LARGE;
    } else if (exponent != 0) {
        memmove(place + 1, place, (size_t)(p->count++ - k) * sizeof *place);
        *place = (struct power){base, exponent};
    }
}

static int exponent_in(const struct product *p, expr base)
{
    for (int k = 0; k < p->count; k++)
        if (p->factors[k].base == base)
            return p->factors[k].exponent;
    return 0;
}

static int shared_exponent(const struct product *terms, int count, expr base, bool takes_least)
{
    int least = INT_MAX, most = INT_MIN;
    for (int k = 0; k < count; k++) {
        int exponent = exponent_in(&terms[k], base);
        least = exponent < least ? exponent : least;
        most = exponent > most ? exponent : most;
    }
    if (takes_least || least > 0)
        return least;
    return most < 0 ? most : 0;
}

/* The greatest rational that leaves whole numbers, or else a size that all the terms have. */
static expr shared_constant(struct tree *tree, const struct product *terms, int count,
                            bool leaves_integers)
{
    fmpq_t divisor;
    fmpq_init(divisor);
    bool is_shared = true;
    for (int k = 0; k < count; k++) {
        fmpq_gcd(divisor, divisor, &NODE(terms[k].constant).value);
        is_shared &=
            terms[k].constant == terms[0].constant || NEG(terms[k].constant) == terms[0].constant;
    }
    expr constant = leaves_integers || is_shared ? dexpeak_expr_rational(tree, divisor) : ONE;
    fmpq_clear(divisor);
    return constant == ZERO ? ONE : constant;
}

void dexpeak_take_common(struct product *common, struct algebra *a, struct product *terms,
                         int count, bool clears_denominators)
{
    struct tree *tree = a->tree;
    *common =
        (struct product){.constant = shared_constant(tree, terms, count, clears_denominators)};
    for (int k = 0; k < (clears_denominators ? count : 1); k++) {
        const struct product term = terms[k];
        for (const struct power *f = term.factors; f < term.factors + term.count; f++) {
            int exponent = shared_exponent(terms, count, f->base, clears_denominators);
            dexpeak_product_include(a, common, f->base, exponent);
            for (int j = 0; j < count && exponent; j++)
                dexpeak_product_include(a, &terms[j], f->base, -exponent);
        }
    }
    for (int k = 0; k < count; k++)
        terms[k].constant = DIV(terms[k].constant, common->constant);
}

bool dexpeak_is_difference(struct algebra *a, expr base)
{
    return a->tree->nodes[base].op == OP_SUB && dexpeak_known_forms(a, base)->is_polynomial;
}

bool dexpeak_has_difference_below(struct algebra *a, const struct product *p)
{
    for (int k = 0; k < p->count; k++)
        if (p->factors[k].exponent < 0 && dexpeak_is_difference(a, p->factors[k].base))
            return true;
    return false;
}

static int typical_sign(struct algebra *a, expr x)
{
    if (!dexpeak_known_forms(a, x)->has_sign) {
        double value = a->typical_value(a->context, x);
        dexpeak_known_forms(a, x)->has_sign = true;
        dexpeak_known_forms(a, x)->sign = (value > 0) - (value < 0);
    }
    return dexpeak_known_forms(a, x)->sign;
}

void dexpeak_product_orient(struct algebra *a, struct product *p)
{
    struct tree *tree = a->tree;
    for (struct power *f = p->factors; f < p->factors + p->count; f++)
        if (dexpeak_is_difference(a, f->base) && typical_sign(a, f->base) < 0) {
            f->base = SUB(NODE(f->base).arg[1], NODE(f->base).arg[0]);
            p->constant = f->exponent % 2 ? NEG(p->constant) : p->constant;
        }
}

/* A positive constant as the two numbers that open the numerator and the denominator. */
static void split_constant(expr sides[2], struct algebra *a, expr constant)
{
    enum { LONGEST_DECIMAL = 18 };
    struct tree *tree = a->tree;
    expr inverse = DIV(ONE, constant);
    fmpq_t whole;
    fmpq_init(whole);
    for (int side = 0; side < 2; side++) {
        fmpz_set(fmpq_numref(whole), fmpq_numref(&NODE(side ? inverse : constant).value));
        sides[side] = dexpeak_expr_rational(tree, whole);
    }
    fmpq_clear(whole);
    if (a->coefficients == AS_FRACTIONS || sides[0] == ONE || sides[1] == ONE)
        return;

    int above = dexpeak_decimal_length(&NODE(constant).value);
    int below = dexpeak_decimal_length(&NODE(inverse).value);
    if (a->coefficients == AS_DECIMALS || (above <= below && above <= LONGEST_DECIMAL)) {
        sides[0] = constant;
        sides[1] = ONE;
    } else if (below <= LONGEST_DECIMAL) {
        sides[0] = ONE;
        sides[1] = inverse;
    }
}

/* Symbols come first, then sums, then functions. */
static int rank_of(const struct tree *tree, expr base)
{
    if (NODE(base).op == OP_SYMBOL)
        return 0;
    return NODE(base).op == OP_ADD || NODE(base).op == OP_SUB ? 1 : 2;
}

expr dexpeak_product_write(struct algebra *a, const struct product *p, expr last)
{
    struct tree *tree = a->tree;
    if (p->divides_by_zero)
        return no_value(tree);
    if (p->constant == ZERO || last == ZERO || tree->status)
        return ZERO;

    bool is_negative = fmpq_sgn(&NODE(p->constant).value) < 0;
    expr sides[2];
    split_constant(sides, a, is_negative ? NEG(p->constant) : p->constant);
    for (int rank = 0; rank < 3; rank++)
        for (const struct power *f = p->factors; f < p->factors + p->count; f++) {
            expr base = f->base;
            if (rank_of(tree, base) != rank)
                continue;

            /* A difference takes up the sign. */
            if (is_negative && f->exponent % 2 && dexpeak_is_difference(a, base)) {
                base = SUB(NODE(base).arg[1], NODE(base).arg[0]);
                is_negative = false;
            }
            expr power = POW(base, dexpeak_expr_integer(tree, abs(f->exponent)));
            sides[f->exponent < 0] = MUL(sides[f->exponent < 0], power);
        }

    expr size = DIV(MUL(sides[0], last), sides[1]);
    return is_negative ? NEG(size) : size;
}
