/* A cell's equivalent circuit in ball arithmetic. Each kinetics is one component of
 * train/exact/terms.h. As in membrane/psp.h, conductances are divided by c_m. */
#ifndef MEMBRANE_PROOF_CIRCUIT_H
#define MEMBRANE_PROOF_CIRCUIT_H

#include "train/exact/onsets.h"

#include <dexpeak/cell.h>

struct circuit {
    const dexpeak_cell *cell;
    bool inhibited; /* else inhibition is left out */
    struct onsets onsets;
    arb_t c_m, leak;
    arb_ptr driving_force; /* of each component */

    arf_t now;
    arb_ptr state;
};

/* For a valid cell: at its first onset, or in its steady state at the time from. */
void dexpeak_circuit_init(struct circuit *circuit, const dexpeak_cell *cell, struct increments f,
                          bool inhibited, double from, slong bits);
void dexpeak_circuit_clear(struct circuit *circuit);

/* Whether conductance j of a cell is an inhibitory one. */
bool dexpeak_is_inhibitory(const dexpeak_cell *cell, int j);

/* Moves the conductances on by a time h. */
void dexpeak_circuit_move(struct circuit *circuit, const arb_t h);

/* Says that they have been moved to the time t, which is not past circuit->onsets.next, and adds
 * all that begins then. */
void dexpeak_circuit_arrive(struct circuit *circuit, const arf_t t);

/* Bounds conductance j from now until the next onset. */
void dexpeak_circuit_most(mag_t out, const struct circuit *circuit, int j);

/* The integral of the total conductance over a period of a steady state. */
void dexpeak_circuit_damping(arb_t out, const struct circuit *circuit);

#endif
