/* Proves the potential with and without inhibition, and encloses what a row derives from them. */
#include "membrane/proof/row.h"

#include "base/error.h"
#include "certify/row.h"
#include "membrane/proof/prove.h"
#include "train/events.h"

#include <stdlib.h>

static const dexpeak_interval nowhere = {NAN, NAN};

static struct psp_row_certificate joined(const struct proved_potential *both,
                                         const struct proved_potential *alone)
{
    struct psp_row_certificate out = {
        both->extrema, alone->extrema.peak, alone->extrema.t_peak, {nowhere, nowhere, nowhere}};
    if (out.extrema.verdict == DEXPEAK_PROVED)
        out.extrema.verdict = alone->extrema.verdict;
    return out;
}

/* Only a single pair has a prediction, which is 0 without excitation. */
static struct checked check_prediction(struct psp_row_certificate *proof,
                                       const dexpeak_train *train, const struct psp_row *row)
{
    struct checked share = {nowhere, NAN};
    dexpeak_verdict *verdict = &proof->extrema.verdict;
    if (train && train->pulses == 1) {
        double g_e = train->pair.e.g > 0 ? train->pair.e.g : 1;
        share = dexpeak_check_derived(verdict, DEXPEAK_WRONG_VALUE, QUOTIENT,
                                      (struct checked){row->proved_peak, row->net_peak.value},
                                      (struct checked){{g_e, g_e}, g_e}, row->net_peak.value / g_e);
    }
    return dexpeak_check_derived(verdict, DEXPEAK_WRONG_VALUE, PRODUCT,
                                 (struct checked){proof->peak_e, row->psp.peak_e}, share,
                                 row->compared[PSP_PREDICTED]);
}

void dexpeak_check_psp_row(struct psp_row_certificate *proof, const dexpeak_train *train,
                           const struct psp_row *row)
{
    dexpeak_verdict *verdict = &proof->extrema.verdict;
    struct checked predicted = check_prediction(proof, train, row);
    proof->further[PSP_PREDICTED] = predicted.proved;
    proof->further[PSP_ERROR] =
        dexpeak_check_derived(verdict, DEXPEAK_WRONG_VALUE, DIFFERENCE, predicted,
                              (struct checked){proof->extrema.peak, row->psp.peak},
                              row->compared[PSP_ERROR])
            .proved;
    proof->further[PSP_LAG] =
        dexpeak_check_derived(verdict, DEXPEAK_WRONG_TIME, DIFFERENCE,
                              (struct checked){proof->extrema.t_peak, row->psp.t_peak},
                              (struct checked){row->proved_t_peak, row->net_peak.t},
                              row->compared[PSP_LAG])
            .proved;
}

struct psp_row_certificate dexpeak_certify_psp_row(const dexpeak_cell *cell, struct increments f,
                                                   dexpeak_interval window,
                                                   const struct psp_row *row, unsigned max_bits)
{
    const dexpeak_psp_pulse claim = {.psp = row->psp};
    struct psp_request request = {cell, window, true, .claims = &claim, .count = 1, .f = f};
    struct proved_potential both, alone;
    dexpeak_prove_potential(&both, &request, max_bits);
    request.inhibited = false;
    dexpeak_prove_potential(&alone, &request, max_bits);

    struct psp_row_certificate proof = joined(&both, &alone);
    dexpeak_check_psp_row(&proof, cell->train, row);
    return proof;
}

/* The first pulse from rest, whatever the window is. */
static struct proved_potential prove_first_pulse(dexpeak_cell cell, struct increments f,
                                                 unsigned max_bits)
{
    dexpeak_train train;
    dexpeak_pulse first = {.pulse = 1};
    if (cell.train) {
        train = *cell.train;
        train.pulses = fmin(train.pulses, 2);
        cell.train = &train;
    } else {
        first.t_pulse = dexpeak_excitation_after(cell.events, -INFINITY);
    }

    struct psp_request request = {&cell, {-INFINITY, INFINITY}, true, &first, .count = 1, .f = f};
    struct proved_potential proved;
    dexpeak_prove_potential(&proved, &request, max_bits);
    return proved;
}

/* The first peak's fast value is in no row, so the ratio implies one, which must be within the
 * tolerance. There is no ratio if that peak is too small to count. */
static bool is_ratio(const dexpeak_psp_pulse *claim, const struct proved_potential *first)
{
    dexpeak_interval peak = first->extrema.peak;
    if (isnan(claim->ratio))
        return isnan(first->extrema.t_peak.lo) || peak.hi <= 11 * first->allowed;
    if (claim->psp.peak == 0)
        return claim->ratio == 0 && peak.hi > 0;

    double implied = claim->psp.peak / claim->ratio;
    return implied >= peak.hi - first->allowed && implied <= peak.lo + first->allowed;
}

static void check_pulse(struct psp_row_certificate *proof, const struct proved_potential *own,
                        const struct proved_potential *first, const dexpeak_psp_pulse *claim,
                        double allowed)
{
    dexpeak_verdict *verdict = &proof->extrema.verdict;
    proof->further[PSP_START] = own->start;
    if (!isnan(claim->ratio))
        proof->further[PSP_RATIO] =
            dexpeak_interval_of(QUOTIENT, own->extrema.peak, first->extrema.peak);

    if (*verdict == DEXPEAK_PROVED)
        *verdict = first->extrema.verdict;
    bool starts_right =
        claim->start >= own->start.hi - allowed && claim->start <= own->start.lo + allowed;
    if (*verdict == DEXPEAK_PROVED && !(starts_right && is_ratio(claim, first)))
        *verdict = DEXPEAK_WRONG_VALUE;
}

dexpeak_status dexpeak_certify_psp_pulses(struct psp_row_certificate *out, const dexpeak_cell *cell,
                                          struct increments f, dexpeak_interval window,
                                          const dexpeak_pulse *pulses,
                                          const dexpeak_psp_pulse *claims, size_t n,
                                          unsigned max_bits, dexpeak_error *error)
{
    struct proved_potential *both = calloc(2 * n + 1, sizeof *both);
    if (!both)
        return FAIL_NO_MEMORY(error);

    struct proved_potential *alone = both + n, first = prove_first_pulse(*cell, f, max_bits);
    struct psp_request request = {cell, window, true, pulses, claims, n, f};
    dexpeak_prove_potential(both, &request, max_bits);
    request.inhibited = false;
    dexpeak_prove_potential(alone, &request, max_bits);

    /* A span starts where the one before ended, and so with that one's error. */
    for (size_t k = 0; k < n; k++) {
        out[k] = joined(&both[k], &alone[k]);
        check_pulse(&out[k], &both[k], &first, &claims[k],
                    fmax(both[k].allowed, k > 0 ? both[k - 1].allowed : 0));
    }
    free(both);
    return DEXPEAK_OK;
}
