/* Proves the potential with and without inhibition, and encloses what a row derives from them. */
#include "shaped/shaped.h"

struct psp_row_certificate dexpeak_shaped_certify_psp_row(const struct shaped_train *shaped,
                                                          const dexpeak_membrane *membrane,
                                                          dexpeak_interval window,
                                                          const struct psp_row *row,
                                                          unsigned max_bits)
{
    struct psp_row_certificate proof;
    dexpeak_shaped_certify_psp(&proof.extrema, shaped, membrane, window, &row->psp, max_bits);

    /* A row has no trough of E alone, so the fast path gives one to check. */
    struct shaped_train excited = *shaped;
    dexpeak_psp claim;
    dexpeak_psp_certificate alone;
    excited.train.pair.i.g = 0;
    dexpeak_shaped_psp(&claim, &excited, membrane, window, NULL);
    claim.peak = row->psp.peak_e;
    claim.t_peak = row->psp.t_peak_e;
    dexpeak_shaped_certify_psp(&alone, &excited, membrane, window, &claim, max_bits);

    proof.peak_e = alone.peak;
    proof.t_peak_e = alone.t_peak;
    if (proof.extrema.verdict == DEXPEAK_PROVED)
        proof.extrema.verdict = alone.verdict;
    dexpeak_check_psp_row(&proof, &shaped->train, row);
    return proof;
}
