/* Exact algebra on small parts of a tree: products as lists of factors, sums as polynomials. */
#ifndef RATES_FACTORS_H
#define RATES_FACTORS_H

#include "expr/tree.h"

#include <flint/fmpq_mpoly.h>

enum { MAX_FACTORS = 32, MAX_ATOMS = 16 };

struct product {
    expr coefficient; /* a number */
    int count;
    struct factor {
        expr base;
        int power;
    } factors[MAX_FACTORS];
};

/* Multiplies x^power in. False if that makes too many factors. */
bool dexpeak_product_times(struct product *product, struct tree *tree, expr x, int power);
expr dexpeak_product_join(const struct product *product, struct tree *tree);

/* Polynomials whose variables, the atoms, are the parts that are not sums or products. */
struct algebra {
    struct tree *tree;
    fmpq_mpoly_ctx_t ring;
    int atom_count, budget;
    expr atoms[MAX_ATOMS];
};

void dexpeak_algebra_init(struct algebra *algebra, struct tree *tree);
void dexpeak_algebra_clear(struct algebra *algebra);
/* False if x is too large to expand. */
bool dexpeak_expand(fmpq_mpoly_t out, struct algebra *algebra, expr x);
expr dexpeak_collapse(struct algebra *algebra, const fmpq_mpoly_t polynomial);

static inline bool dexpeak_has_growth(const struct tree *tree, expr x)
{
    return NODE(x).has_exp && NODE(x).varies;
}

/* scale (exp(u) - 1), which is also top - scale. */
struct expm1_form {
    expr scale, u, top;
};

/* Whether x has that form, however it is spelled. */
bool dexpeak_is_expm1_multiple(struct expm1_form *form, struct algebra *algebra, expr x);

/* Whether x is linear in the symbol, with rational coefficients; if so, where it is zero. */
bool dexpeak_linear_root(fmpq_t root, struct algebra *algebra, expr x, expr symbol);

/* Where x, a line in the unknown, is zero. Factors without the unknown cancel, so that
 * (a - unknown)/b gives a, even where b is zero. */
expr dexpeak_root_of_line(struct tree *tree, expr x, expr unknown);

#endif
