/* The public certificate of a cell's potential. */
#include "base/error.h"
#include "membrane/proof/prove.h"
#include "membrane/trajectory.h"
#include "synapse/conductance.h"

static bool has_block(const dexpeak_events *events)
{
    for (int k = 0; events && k < events->kinetics_count; k++)
        if (events->kinetics[k].mg > 0)
            return true;
    return false;
}

dexpeak_status dexpeak_cell_certify(dexpeak_psp_certificate *out, const dexpeak_cell *cell,
                                    const dexpeak_interval *window, const dexpeak_psp *claim,
                                    unsigned max_bits, dexpeak_error *error)
{
    const dexpeak_interval unknown = {NAN, NAN};
    *out = (dexpeak_psp_certificate){unknown, unknown, unknown, unknown, DEXPEAK_OUT_OF_BITS};
    dexpeak_status status = dexpeak_cell_check(cell, window, error);
    if (status)
        return status;
    if (has_block(cell->events))
        return FAIL(error, DEXPEAK_INVALID,
                    "a potential with a magnesium block cannot be certified: the proof needs an "
                    "equation that is linear in V");

    dexpeak_psp_pulse claims = {.psp = claim ? *claim : UNKNOWN_PSP};
    struct psp_request request = {cell, dexpeak_span_of(window), true,
                                  .claims = claim ? &claims : NULL, .count = 1};
    struct proved_potential proved;
    dexpeak_prove_potential(&proved, &request, max_bits);
    *out = proved.extrema;
    if (out->verdict)
        return FAIL(error, DEXPEAK_UNDECIDED, "%s", dexpeak_verdict_reason(out->verdict));
    return DEXPEAK_OK;
}
