/* The extrema and the trace of the potential under a train of waveforms. */
#include "base/error.h"
#include "model/parameter.h"
#include "shaped/compartment.h"
#include "train/train.h"

#include <float.h>
#include <stdlib.h>

static dexpeak_status check_followed(const struct shaped_compartment cells[2], dexpeak_error *error)
{
    if (!cells[0].has_failed && !cells[1].has_failed)
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_UNDECIDED,
                "the potential cannot be followed: it grows without bound, does not settle, or has "
                "a block with no value");
}

dexpeak_status dexpeak_compartments_start(struct shaped_compartment cells[2],
                                          const struct shaped_train *shaped,
                                          const dexpeak_membrane *membrane, double from,
                                          dexpeak_error *error)
{
    const double values[] = {membrane->c_m, membrane->g_leak, membrane->e_leak, membrane->e_exc,
                             membrane->e_inh};
    for (int p = DEXPEAK_C_M; p <= DEXPEAK_E_INH; p++)
        if (dexpeak_parameter_check(p, values[p - DEXPEAK_C_M], error))
            return DEXPEAK_INVALID;

    for (int k = 0; k < 2; k++)
        dexpeak_compartment_start(&cells[k], shaped, membrane, 2 - k, from);
    return check_followed(cells, error);
}

/* Returns V at the start. */
static double watch(struct shaped_compartment *cell, struct twofold from, struct twofold until)
{
    cell->is_watching = false;
    dexpeak_compartment_advance(cell, from);

    double start = cell->v;
    cell->is_watching = true;
    cell->largest_watched = fabs(start);
    cell->extrema[0] = cell->extrema[1] = (dexpeak_extremum){NAN, 0, DEXPEAK_NONE};
    if (start != 0)
        cell->extrema[start < 0] = (dexpeak_extremum){from.hi, start, DEXPEAK_NONE};
    dexpeak_compartment_advance(cell, until);

    /* A period ends as it starts, and the earlier wins that tie. */
    const dexpeak_train *train = &cell->course.shaped->train;
    for (int k = 0; k < 2 && isinf(train->pulses); k++)
        if (cell->extrema[k].t >= from.hi + train->interval)
            cell->extrema[k].t = from.hi;

    for (int k = 0; k < 2; k++)
        if (fabs(cell->extrema[k].value) < fmax(FAINT * fabs(cell->extrema[!k].value), DBL_MIN))
            cell->extrema[k] = (dexpeak_extremum){NAN, 0, DEXPEAK_NONE};
    return start;
}

dexpeak_status dexpeak_compartments_watch(dexpeak_psp_pulse *out,
                                          struct shaped_compartment cells[2], struct twofold from,
                                          struct twofold until, dexpeak_error *error)
{
    bool is_alone = cells[0].course.shaped->train.pair.i.g == 0;
    out->start = watch(&cells[0], from, until);
    if (!is_alone)
        watch(&cells[1], from, until);

    const dexpeak_extremum *both = cells[0].extrema, *alone = cells[!is_alone].extrema;
    out->psp = (dexpeak_psp){both[0].t,     both[0].value, both[1].t,
                             both[1].value, alone[0].t,    alone[0].value};
    return check_followed(cells, error);
}

dexpeak_status dexpeak_shaped_psp(dexpeak_psp *out, const struct shaped_train *shaped,
                                  const dexpeak_membrane *membrane, dexpeak_interval window,
                                  dexpeak_error *error)
{
    struct twofold until = {window.hi, 0};
    if (isinf(shaped->train.pulses)) {
        window.lo = dexpeak_steady_start(&shaped->train, window);
        struct twofold end = twofold_sum(window.lo, shaped->train.interval);
        until = is_earlier(end, until) ? end : until;
    }

    struct shaped_compartment cells[2];
    dexpeak_psp_pulse found = {.psp = {NAN, NAN, NAN, NAN, NAN, NAN}};
    dexpeak_status status = dexpeak_compartments_start(cells, shaped, membrane, window.lo, error);
    if (!status)
        status =
            dexpeak_compartments_watch(&found, cells, (struct twofold){window.lo, 0}, until, error);
    *out = found.psp;
    return status;
}

dexpeak_status dexpeak_shaped_potential(double *v, double *v_e, const struct shaped_train *shaped,
                                        const dexpeak_membrane *membrane, const double *t, size_t n,
                                        dexpeak_error *error)
{
    struct ordered_time *times;
    struct shaped_compartment cells[2];
    dexpeak_status status = dexpeak_shaped_order_times(&times, &shaped->train, t, n, error);
    if (!status)
        status = dexpeak_compartments_start(cells, shaped, membrane, times[0].t, error);

    double *const out[] = {v, v_e};
    for (int j = 0; j < 2; j++)
        for (size_t k = 0; k < n && out[j] && !status; k++) {
            dexpeak_compartment_advance(&cells[j], (struct twofold){times[k].t, 0});
            out[j][times[k].place] = cells[j].v;
        }
    free(times);
    return status ? status : check_followed(cells, error);
}
