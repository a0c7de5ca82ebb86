/* The arithmetic of asymptotic expansions, as t falls to 0. */
#ifndef EXPR_EXPANSION_H
#define EXPR_EXPANSION_H

#include "expr/tree.h"

enum { EXPANSION_TERMS = 8, EXPANSION_BITS = 256 };

/* Orders are whole multiples of 1/ORDER_UNIT, so that doubles add them exactly. */
#define ORDER_UNIT 63e6

/* A ball cannot show that two terms cancel, so a rational is also kept exactly. */
struct coefficient {
    arb_t ball;
    fmpq_t exact;
    bool is_rational;
};

struct expansion {
    enum {
        NOT_EXPANDED,

        /* t^order (c[0] + ... + c[count - 1] t^(count - 1) + o(t^(count - 1))) */
        POWER_SERIES,

        /* sign t^order L(t), where L is positive and changes more slowly than any power, as a
         * logarithm does. An order of +-infinity is beyond every power, as with exp(-+1/t). */
        GROWTH_RATE
    } form;
    double order;
    int count;
    struct coefficient c[EXPANSION_TERMS];
    int sign;
    int trend; /* 1 if L grows without bound, -1 if it falls to 0, and 0 if there is no L */
};

void dexpeak_expansion_init(struct expansion *x);
void dexpeak_expansion_clear(struct expansion *x);

/* value + slope t. */
void dexpeak_expansion_set_line(struct expansion *out, const fmpq_t value, int slope);
void dexpeak_expansion_set_ball(struct expansion *out, const arb_t value);
void dexpeak_expansion_set(struct expansion *out, const struct expansion *x);

/* In these, out may be an argument. */
void dexpeak_expansion_negate(struct expansion *out, const struct expansion *x);
void dexpeak_expansion_add(struct expansion *out, const struct expansion *a,
                           const struct expansion *b);
void dexpeak_expansion_multiply(struct expansion *out, const struct expansion *a,
                                const struct expansion *b);
void dexpeak_expansion_invert(struct expansion *out, const struct expansion *x);

/* x less its limit, for a power series of order 0. */
void dexpeak_expansion_drop_constant(struct expansion *x);

/* The sign for all small t; 0 if it is not known. */
int dexpeak_expansion_sign(const struct expansion *x);
/* Exactly infinite if x grows without bound, and indeterminate if the limit is not known. */
void dexpeak_expansion_limit(arb_t out, const struct expansion *x);

#endif
