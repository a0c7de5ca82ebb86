/* Proofs of every column of a potential's row. */
#ifndef MEMBRANE_PROOF_ROW_H
#define MEMBRANE_PROOF_ROW_H

#include "membrane/increments.h"

/* What a row has beside its dexpeak_psp, as places in psp_row_certificate.further. */
enum { PSP_LAG, PSP_PREDICTED, PSP_ERROR, PSP_COMPARED };
enum { PSP_START, PSP_RATIO };

/* The verdict of extrema covers them all. */
struct psp_row_certificate {
    dexpeak_psp_certificate extrema;
    dexpeak_interval peak_e, t_peak_e, further[PSP_COMPARED];
};

/* A whole window's fast results, and the proof of its net conductance. */
struct psp_row {
    dexpeak_psp psp;
    double compared[PSP_COMPARED]; /* as dexpeak_psp_compare writes them */
    dexpeak_extremum net_peak;
    dexpeak_interval proved_peak, proved_t_peak;
};

/* Once both potentials are proved: encloses and checks the compared columns. train may be NULL. */
void dexpeak_check_psp_row(struct psp_row_certificate *proof, const dexpeak_train *train,
                           const struct psp_row *row);

/* The cell is valid, and has no magnesium. max_bits is as in dexpeak_cell_certify. */
struct psp_row_certificate dexpeak_certify_psp_row(const dexpeak_cell *cell, struct increments f,
                                                   dexpeak_interval window,
                                                   const struct psp_row *row, unsigned max_bits);

/* The same for the first n pulses that were read for this window. It fails only for want of
 * memory. */
dexpeak_status dexpeak_certify_psp_pulses(struct psp_row_certificate *out, const dexpeak_cell *cell,
                                          struct increments f, dexpeak_interval window,
                                          const dexpeak_pulse *pulses,
                                          const dexpeak_psp_pulse *claims, size_t n,
                                          unsigned max_bits, dexpeak_error *error);

#endif
