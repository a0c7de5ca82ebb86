/* One step of the proof: a polynomial p, and bounds on how far u and its slope are from it. */
#ifndef MEMBRANE_PROOF_STEP_H
#define MEMBRANE_PROOF_STEP_H

#include "membrane/proof/circuit.h"

struct step {
    slong order, bits;
    arb_ptr total, forcing; /* the first `order` terms of their series in time */
    arb_ptr p;              /* order + 1 terms */
    mag_ptr work;

    /* From a state to the series, and a row of scratch. The first step makes them for its circuit.
     */
    arb_ptr weights;
    slong state_length;

    arb_t h;
    mag_t error, slope_error; /* on the whole step */
    mag_t size;               /* roughly what u would be if no currents were opposed */
};

/* For the steps of one cell. Half of the bits go to accuracy, and half to what cancels in the
 * series. */
void dexpeak_step_init(struct step *step, slong bits);
void dexpeak_step_clear(struct step *step);

/* Takes a step from the value u, within its radius, and moves u and the conductances to the end. It
 * tries the length `wanted` first, and ends exactly at `left` if it comes near; the result says
 * whether it did. Errors below least_size need not be kept small beside u. */
bool dexpeak_step_take(struct step *step, arb_t u, struct circuit *circuit, double wanted,
                       const arb_t left, double least_size);

#endif
