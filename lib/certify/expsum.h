/* Sums of terms (constant + linear u) e^(-rate u) in ball arithmetic, and covers of their zeros. */
#ifndef CERTIFY_EXPSUM_H
#define CERTIFY_EXPSUM_H

#include "base/ball.h"

enum { MAX_TERMS = 4, MAX_BOXES = 8 };

struct expsum {
    int count;
    struct term {
        arb_t rate, constant, linear;
    } terms[MAX_TERMS];
};

void dexpeak_expsum_init(struct expsum *f);
void dexpeak_expsum_clear(struct expsum *f);

/* f(u), and f'(u) unless slope is NULL, for every u in the ball. */
void dexpeak_expsum_at(arb_t value, arb_t slope, const struct expsum *f, const arb_t u, slong bits);

/* The sign of f on the whole ball, or 0 if bounds of 30 bits on each term do not show it. */
int dexpeak_expsum_rough_sign(const struct expsum *f, const arb_t u);
/* A bound on the sum of its terms' magnitudes (order 0), or on |f''| (order 2). */
void dexpeak_expsum_bound(mag_t out, const struct expsum *f, int order, const arb_t u);

/* Whether f surely has at most one zero for u > 0, and changes sign there. */
bool dexpeak_expsum_is_simple(const struct expsum *f, slong bits);

/* out = f'. */
void dexpeak_expsum_derive(struct expsum *out, const struct expsum *f, slong bits);
/* out = f' + rate f for the last term's rate, which lowers that term's degree or removes it. */
void dexpeak_expsum_reduce(struct expsum *out, const struct expsum *f, slong bits);

/* How far, relatively, a guess in doubles is taken to be from its zero. */
#define GUESS_REACH 0x1p-38

/* A zero is narrowed to 5/8 of the precision. */
static inline bool dexpeak_is_narrow(const arb_t zero, slong bits)
{
    return arb_rel_accuracy_bits(zero) >= bits * 5 / 8;
}

/* Whether a narrow ball beside the guess holds a zero of f; or, unless height is NULL, a zero of f'
 * at which f has that height. It only tries sums without a linear part. */
bool dexpeak_confirm_zero(arb_t zero, arb_t height, const struct expsum *f, double guess,
                          slong bits);

/* An interval of u with exact ends. */
struct box {
    arb_t lo, hi;
};

/* Boxes in increasing order that hold every zero in some span. */
struct cover {
    int count;
    struct box boxes[MAX_BOXES];
};

void dexpeak_cover_init(struct cover *cover);
void dexpeak_cover_clear(struct cover *cover);

/* Covers the zeros of f in a span of u >= 0. The hints are doubles near which a zero may lie; no
 * conclusion rests on them. If they are NULL, the boxes are only narrowed roughly. False if the
 * precision does not suffice. */
bool dexpeak_cover_zeros(struct cover *out, const struct expsum *f, const struct box *span,
                         const double hints[2], slong bits);

/* Narrows a box that holds exactly one zero, with f of the given sign before it. */
void dexpeak_box_narrow(struct box *box, const struct expsum *f, int sign_before,
                        const double hints[2], slong bits);

#endif
