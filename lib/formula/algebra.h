/* Rational functions of the parameters, in factors. Whatever is not arithmetic, such as exp(-1/a),
 * counts as one more variable. The tree must not be tidy. */
#ifndef FORMULA_ALGEBRA_H
#define FORMULA_ALGEBRA_H

#include "base/array.h"
#include "expr/tree.h"

enum { MAX_FACTORS = 128 };

/* How a coefficient is written: 7*x/10; 0.7*x where that is as exact; or always as a decimal. */
enum coefficients { AS_FRACTIONS, AS_SHORTEST, AS_DECIMALS };

struct known_forms {
    expr factored, shortened; /* NO_EXPR until they are asked for */
    bool is_polynomial;       /* an expanded factor, as its positive terms less its negative ones */
    bool has_sign;
    int sign; /* of its typical value, or 0 */
};

struct algebra {
    struct tree *tree;
    enum coefficients coefficients;
    bool avoids_cancelling; /* prefer a form that is accurate in doubles to a short one */
    long max_terms;         /* a sum whose expansion has more is left as it is */
    double (*typical_value)(void *context,
                            expr x); /* tells which way round to write a difference */
    void *context;
    struct ARRAY_OF(struct known_forms) known; /* for each node */
};

struct product {
    expr constant;
    bool divides_by_zero;
    int count;
    struct power {
        expr base;
        int exponent;
    } factors[MAX_FACTORS];
};

/* polynomial.c: the sum of the products, expanded and factored. False if it is too long. */
bool dexpeak_factor_sum(struct product *out, struct algebra *a, struct product *terms, int count);

/* product.c */
struct known_forms *dexpeak_known_forms(struct algebra *a, expr x);
void dexpeak_product_include(struct algebra *a, struct product *p, expr base, int exponent);
/* Divides the terms by what they share: with clears_denominators, until none has a denominator. */
void dexpeak_take_common(struct product *common, struct algebra *a, struct product *terms,
                         int count, bool clears_denominators);
/* Turns each difference so that it is typically positive. */
void dexpeak_product_orient(struct algebra *a, struct product *p);
/* The product times last, which stands at the end of the numerator. */
expr dexpeak_product_write(struct algebra *a, const struct product *p, expr last);
/* Whether a factor has terms of both signs, so that it can be 0 though every symbol is positive. */
bool dexpeak_is_difference(struct algebra *a, expr base);
bool dexpeak_has_difference_below(struct algebra *a, const struct product *p);

/* algebra.c: x in irreducible factors. Equal functions give the same node, within max_terms. */
void dexpeak_factors_of(struct product *out, struct algebra *a, expr x);
expr dexpeak_factor(struct algebra *a, expr x);
/* That, or x as a sum with its common factor taken out: whichever is shorter. */
expr dexpeak_shorten(struct algebra *a, expr x);
/* The sum of coefficients[k] parts[k], with its common factor taken out and the parts untouched.
 * Without parts, each is 1. */
expr dexpeak_combine(struct algebra *a, const expr *coefficients, const expr *parts, int count);

/* What all of these give for anything that divides by zero. */
static inline expr no_value(struct tree *tree)
{
    return DIV(ONE, ZERO);
}

#endif
