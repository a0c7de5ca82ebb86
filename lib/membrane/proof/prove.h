/* The extrema of a cell's potential in ball arithmetic, over a window or pulse by pulse. */
#ifndef MEMBRANE_PROOF_PROVE_H
#define MEMBRANE_PROOF_PROVE_H

#include "membrane/increments.h"

struct psp_request {
    const dexpeak_cell *cell; /* valid, and without magnesium */
    dexpeak_interval window;
    bool inhibited;                  /* else it is of excitation alone, and checks only that peak */
    const dexpeak_pulse *pulses;     /* whose spans are wanted, in order; NULL for the window */
    const dexpeak_psp_pulse *claims; /* one for each span, or NULL */
    size_t count;
    struct increments f;
};

struct proved_potential {
    dexpeak_psp_certificate extrema;
    dexpeak_interval start; /* u as the span begins */
    double allowed;         /* what a claimed value may be off by in this span */
};

/* max_bits is as in dexpeak_cell_certify. */
void dexpeak_prove_potential(struct proved_potential *out, const struct psp_request *request,
                             unsigned max_bits);

#endif
