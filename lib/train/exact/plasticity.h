/* The amplitudes of a train's pulses, as balls. */
#ifndef TRAIN_EXACT_PLASTICITY_H
#define TRAIN_EXACT_PLASTICITY_H

#include "base/ball.h"
#include "train/train.h"

/* The state of dexpeak_plasticity before a pulse. */
struct exact_release {
    arb_t g, U, f, u, x;
    arb_t unrecovered, unfaded; /* exp(-interval/tau_rec) and exp(-interval/tau_fac) */
};

/* For a valid train's E or I: before the first pulse, or in the steady state. */
void dexpeak_exact_release_init(struct exact_release *release, struct schedule source,
                                dexpeak_event_type type, slong bits);
void dexpeak_exact_release_clear(struct exact_release *release);

/* The coming pulse's peak, g u x/U. */
void dexpeak_exact_release_amplitude(arb_t out, const struct exact_release *release, slong bits);

/* Moves on to the next pulse. */
void dexpeak_exact_release_next(struct exact_release *release, slong bits);

#endif
