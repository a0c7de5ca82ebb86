/* Proofs of the columns that stand beside a dexpeak_certificate in a row. */
#ifndef CERTIFY_ROW_H
#define CERTIFY_ROW_H

#include "train/train.h"

/* A proved interval, and the fast value that has been checked against it. */
struct checked {
    dexpeak_interval proved;
    double claim;
};

enum arithmetic { DIFFERENCE, PRODUCT, QUOTIENT };

/* Encloses a - b, a b or a/b. In a product or a quotient neither may be negative. */
dexpeak_interval dexpeak_interval_of(enum arithmetic operation, dexpeak_interval a,
                                     dexpeak_interval b);

/* The same for a column that is derived from two others. The
 * result's claim must lie in the same expression of the operands, each widened to cover its own
 * claim; else *verdict becomes `fault`, unless it is one already. What follows from a missing
 * operand must be missing. */
struct checked dexpeak_check_derived(dexpeak_verdict *verdict, dexpeak_verdict fault,
                                     enum arithmetic operation, struct checked a, struct checked b,
                                     double claim);

/* Whether theta_e and theta_i are within the tolerance of times. */
dexpeak_verdict dexpeak_check_thetas(struct schedule source, const dexpeak_net *claim);

/* The verdict of net covers every field of a pulse. */
struct pulse_certificate {
    dexpeak_certificate net;
    dexpeak_interval amplitude_e, amplitude_i, t_open, window, peak_ratio;
};

/* For the first n pulses that were read for the same valid source and window. A pulse that is not
 * proved is no failure. */
dexpeak_status dexpeak_certify_pulse_rows(struct pulse_certificate *out, struct schedule source,
                                          dexpeak_interval window, const dexpeak_pulse *claims,
                                          size_t n, unsigned max_bits, dexpeak_error *error);

#endif
