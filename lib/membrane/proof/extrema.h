/* The places where u may be highest or lowest, as the steps go by. Side 0 is the peak, and side 1
 * the trough, whose values are kept as magnitudes. All doubles are rounded outward. */
#ifndef MEMBRANE_PROOF_EXTREMA_H
#define MEMBRANE_PROOF_EXTREMA_H

#include "membrane/proof/step.h"

/* Humps whose heights are this close, relatively, are beyond the fast path to rank. */
#define TIE 1e-10

struct psp_extremum {
    bool possible;  /* some conductance moves u this way */
    double reached; /* u is proved to come this far */

    /* All candidates that may reach that: their highest bound, the hull of their times, and the
     * widest of those. */
    double highest;
    dexpeak_interval t;
    double widest;

    /* The times that would bear out a claim, and the highest candidate among them. */
    dexpeak_interval claimed, t_at_claim;
    double at_claim;
};

struct psp_extrema {
    struct psp_extremum side[2];
    double size;  /* the largest of the steps' */
    double noise; /* the share of that size below which nothing is sought */
    long boxes_left;
};

/* What is below this, on that side, is too small to count or to resolve. It never falls. */
double dexpeak_psp_extrema_floor(const struct psp_extrema *extrema, int side);

/* What is below this is dropped: the floor, or a clear loss. It never falls either. */
double dexpeak_psp_extrema_level(const struct psp_extrema *extrema, int side);

/* Considers a candidate: u lies in the ball at all those times, one at least of which is in the
 * window. */
void dexpeak_psp_extrema_consider(struct psp_extrema *extrema, const arb_t u, const arb_t t);

/* Considers every zero of u' in a step that began at the time start, and ended with u = end. */
void dexpeak_psp_extrema_search(struct psp_extrema *extrema, const struct step *step,
                                const arb_t start, const arb_t end);

/* Whether u, at its present value, stays below both levels until the next onset. */
bool dexpeak_psp_extrema_are_final(const struct psp_extrema *extrema, const arb_t u,
                                   const struct circuit *circuit);

#endif
