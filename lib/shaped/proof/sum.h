/* A sum of pieces in Newton's form, in balls: its values, Taylor models and zeros. */
#ifndef SHAPED_PROOF_SUM_H
#define SHAPED_PROOF_SUM_H

#include "base/ball.h"
#include "waveform/ball_form.h"

enum { MOST_BALL_PARTS = 2 * MAX_STRETCHES, MOST_BALL_TERMS = MOST_BALL_PARTS * MAX_FORM_RATES };

/* Part j has the terms from begin[j] to begin[j + 1]. */
struct ball_sum {
    int part_count, count, begin[MOST_BALL_PARTS + 1];
    arb_ptr rate, coefficient;
    slong bits;
};

void dexpeak_ball_sum_init(struct ball_sum *sum, slong bits);
void dexpeak_ball_sum_clear(struct ball_sum *sum);
static inline void empty_ball_sum(struct ball_sum *sum)
{
    sum->part_count = sum->count = 0;
}
/* Appends a part with the piece's rates and these coefficients, negated if sign is negative. */
void dexpeak_ball_sum_add(struct ball_sum *sum, const struct ball_piece *piece,
                          arb_srcptr coefficients, int sign);

/* Every term's phi at u. */
void dexpeak_ball_sum_basis(arb_ptr out, const struct ball_sum *sum, const arb_t u);
void dexpeak_ball_sum_at(arb_t out, const struct ball_sum *sum, const arb_t u);
/* From 0 to u. */
void dexpeak_ball_sum_integral(arb_t out, const struct ball_sum *sum, const arb_t u);

/* |sum(u)| <= size exp(-rate u) for all u >= 0. False unless it is proved to decay. */
bool dexpeak_ball_sum_envelope(arb_t size, arb_t rate, const struct ball_sum *sum);

/* Taylor models of F(v) = exp(damping v) f(u + v), where f is the sum or its derivative. Row j has
 * the coefficients of (D + damping)^j f/j!. */
struct expansion {
    const struct ball_sum *sum;
    int order;
    arb_t damping;
    arb_ptr rows;
};

/* The damping is the slowest rate if `is_damped`, and else 0. */
void dexpeak_expansion_init(struct expansion *e, const struct ball_sum *sum, bool of_slope,
                            bool is_damped, int order);
void dexpeak_expansion_clear(struct expansion *e);
/* The first `count` Taylor coefficients, from the basis at u. */
void dexpeak_expansion_at(arb_ptr out, const struct expansion *e, arb_srcptr basis, int count);
/* A ball for the coefficient of that order anywhere on 0..h, from the basis at u + h. */
void dexpeak_expansion_remainder(arb_t out, const struct expansion *e, arb_srcptr basis,
                                 const arb_t h);

/* zeros.c: calls back, in order, with balls that cover every change of sign of the sum or of its
 * slope between lo and hi. False if the budget runs out. */
typedef void zero_visitor(const arb_t u, void *context);
bool dexpeak_ball_sum_zeros(const struct ball_sum *sum, bool of_slope, const arf_t lo,
                            const arf_t hi, zero_visitor *visit, void *context);

#endif
