/* The arithmetic of asymptotic expansions, as t falls to 0. */
#ifndef EXPR_ASYMPTOTIC_H
#define EXPR_ASYMPTOTIC_H

#include "expr/tree.h"

enum { ASYMPTOTIC_TERMS = 8, ASYMPTOTIC_BITS = 256 };

/* Orders are whole multiples of 1/ORDER_UNIT, so that doubles add them exactly. */
#define ORDER_UNIT 63e6

/* A ball cannot show that two terms cancel, so a rational is also kept exactly. */
struct coefficient {
    arb_t ball;
    fmpq_t exact;
    bool is_rational;
};

struct asymptotic {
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
    struct coefficient c[ASYMPTOTIC_TERMS];
    int sign;
    int trend; /* 1 if L grows without bound, -1 if it falls to 0, and 0 if there is no L */
};

void dexpeak_asymptotic_init(struct asymptotic *x);
void dexpeak_asymptotic_clear(struct asymptotic *x);

/* value + slope t. */
void dexpeak_asymptotic_set_line(struct asymptotic *out, const fmpq_t value, int slope);
void dexpeak_asymptotic_set_ball(struct asymptotic *out, const arb_t value);
void dexpeak_asymptotic_set(struct asymptotic *out, const struct asymptotic *x);

/* In these, out may be an argument. */
void dexpeak_asymptotic_negate(struct asymptotic *out, const struct asymptotic *x);
void dexpeak_asymptotic_add(struct asymptotic *out, const struct asymptotic *a,
                            const struct asymptotic *b);
void dexpeak_asymptotic_multiply(struct asymptotic *out, const struct asymptotic *a,
                                 const struct asymptotic *b);
void dexpeak_asymptotic_invert(struct asymptotic *out, const struct asymptotic *x);

/* x less its limit, for a power series of order 0. */
void dexpeak_asymptotic_drop_constant(struct asymptotic *x);

/* The sign for all small t; 0 if it is not known. */
int dexpeak_asymptotic_sign(const struct asymptotic *x);
/* Exactly infinite if x grows without bound, and indeterminate if the limit is not known. */
void dexpeak_asymptotic_limit(arb_t out, const struct asymptotic *x);

#endif
