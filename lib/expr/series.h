/* Evaluation in Arb: Taylor coefficients in the one symbol, valid at every point of a ball. */
#ifndef EXPR_SERIES_H
#define EXPR_SERIES_H

#include "expr/tree.h"

enum { MAX_SERIES = 6 };

/* Workspace for one thread. */
struct series {
    const struct tree *tree;
    struct listing all;
    int (*arg)[MAX_ARGUMENTS];
    arb_ptr terms, scratch;
    slong length, constant_bits;
};

/* For up to `length` coefficients. False without memory; clear it either way. */
bool dexpeak_series_init(struct series *s, const struct tree *tree, const expr *roots, size_t count,
                         slong length);
void dexpeak_series_clear(struct series *s);

/* A coefficient that does not exist throughout the ball, at a pole, a jump or a corner, comes out
 * not finite; so does anything opaque. With a NULL ball, each symbol has the value that the caller
 * has put at its place in terms. */
void dexpeak_series_evaluate(struct series *s, const arb_t at, slong length, slong bits);
arb_srcptr dexpeak_series_of(const struct series *s, expr x);

/* A function of one argument, from sqrt to W-1, of n terms. scratch has room for 2 n. */
void dexpeak_series_function(arb_ptr out, enum op op, arb_srcptr a, arb_ptr scratch, slong n,
                             slong bits);

/* The double that a ball pins down, or NaN if it is too wide for that. */
double dexpeak_settled_value(const arb_t x);

/* The value at an exact point, rounded, raising the precision as needed. NaN if it has none. */
double dexpeak_series_value(struct series *s, expr x, const fmpq_t at);

/* For an expression that does not vary. False unless it is finite. */
bool dexpeak_constant_ball(arb_t out, const struct tree *tree, expr x, slong bits);

#endif
