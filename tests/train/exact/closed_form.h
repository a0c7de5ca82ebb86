/* C as the textbook writes it, event by event and with digits to spare. */
#ifndef TESTS_TRAIN_EXACT_CLOSED_FORM_H
#define TESTS_TRAIN_EXACT_CLOSED_FORM_H

#include "base/ball.h"
#include "train/reference.h"

enum { SPARE_BITS = 320 };

/* Adds weight e^(-s/tau), or its derivative. */
static inline void add_exponential(arb_t sum, const arb_t weight, double tau, int order,
                                   const arb_t s)
{
    arb_t rate, x;
    arb_init(rate);
    arb_init(x);
    arb_set_d(rate, -tau);
    arb_inv(rate, rate, SPARE_BITS);
    arb_mul(x, rate, s, SPARE_BITS);
    arb_exp(x, x, SPARE_BITS);
    if (order)
        arb_mul(x, x, rate, SPARE_BITS);
    arb_addmul(sum, weight, x, SPARE_BITS);
    arb_clear(rate);
    arb_clear(x);
}

/* With q = rise/decay < 1, the difference of exponentials peaks at q^(q/(1 - q)) (1 - q). */
static inline void divide_by_peak(arb_t weight, double rise, double decay)
{
    arb_ptr q = _arb_vec_init(3), rest = q + 1, power = q + 2;
    arb_set_d(q, rise);
    arb_set_d(rest, decay);
    arb_div(q, q, rest, SPARE_BITS);
    arb_one(rest);
    arb_sub(rest, rest, q, SPARE_BITS);
    arb_div(power, q, rest, SPARE_BITS);
    arb_pow(power, q, power, SPARE_BITS);
    arb_div(weight, weight, power, SPARE_BITS);
    arb_div(weight, weight, rest, SPARE_BITS);
    _arb_vec_clear(q, 3);
}

/* C, or C' for order 1, a time s after events that all begin together and have rise < decay. */
static inline void closed_form(arb_t out, const dexpeak_event *list, size_t n, int order,
                               const arf_t s)
{
    arb_t weight, time;
    arb_init(weight);
    arb_init(time);
    arb_set_arf(time, s);
    arb_zero(out);
    for (const dexpeak_event *x = list; x < list + n; x++) {
        arb_set_d(weight, x->type == DEXPEAK_EXCITATORY ? x->g : -x->g);
        if (x->tau_rise > 0)
            divide_by_peak(weight, x->tau_rise, x->tau_decay);
        add_exponential(out, weight, x->tau_decay, order, time);
        arb_neg(weight, weight);
        if (x->tau_rise > 0)
            add_exponential(out, weight, x->tau_rise, order, time);
    }
    arb_clear(weight);
    arb_clear(time);
}

static inline dexpeak_event signed_event(double onset, double g, double rise, double decay)
{
    dexpeak_event_type type = g < 0 ? DEXPEAK_INHIBITORY : DEXPEAK_EXCITATORY;
    return (dexpeak_event){type, onset, fabs(g), rise, decay, NAN, 0};
}

#endif
