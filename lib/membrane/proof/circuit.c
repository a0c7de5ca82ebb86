/* Puts the conductances of a train or of a list of events on a membrane. */
#include "membrane/proof/circuit.h"

#include "membrane/trajectory.h"

bool dexpeak_is_inhibitory(const dexpeak_cell *cell, int j)
{
    return cell->train ? j == 1 : cell->events->kinetics[j].type == DEXPEAK_INHIBITORY;
}

void dexpeak_circuit_move(struct circuit *circuit, const arb_t h)
{
    dexpeak_terms_after(circuit->state, &circuit->onsets.terms, circuit->state, h);
}

/* The circuit carries its own state, so that of the onsets holds only what has just begun. */
static void take_onset(struct circuit *circuit)
{
    struct onsets *onsets = &circuit->onsets;
    slong length = state_length(&onsets->terms), bits = onsets->terms.bits;
    for (int j = 0; j < onsets->terms.count && !circuit->inhibited; j++)
        if (dexpeak_is_inhibitory(circuit->cell, j))
            _arb_vec_zero(onsets->state + 2 * j, 2);
    _arb_vec_scalar_div(onsets->state, onsets->state, length, circuit->c_m, bits);
    _arb_vec_add(circuit->state, circuit->state, onsets->state, length, bits);
    _arb_vec_zero(onsets->state, length);
}

void dexpeak_circuit_arrive(struct circuit *circuit, const arf_t t)
{
    arf_set(circuit->now, t);
    if (arf_is_finite(t) && arf_equal(t, circuit->onsets.next)) {
        dexpeak_onsets_arrive(&circuit->onsets, circuit->onsets.state);
        take_onset(circuit);
    }
}

static void advance(struct circuit *circuit, double until)
{
    arf_t t;
    arb_t h;
    arf_init(t);
    arb_init(h);
    while (arf_cmp_d(circuit->now, until) < 0) {
        arf_set_d(t, until);
        arf_min(t, t, circuit->onsets.next);
        arf_sub(arb_midref(h), t, circuit->now, ARF_PREC_EXACT, ARF_RND_DOWN);
        dexpeak_circuit_move(circuit, h);
        dexpeak_circuit_arrive(circuit, t);
    }
    arf_clear(t);
    arb_clear(h);
}

static void set_driving_forces(struct circuit *circuit)
{
    const dexpeak_cell *cell = circuit->cell;
    struct kinetics kinetics[DEXPEAK_MAX_KINETICS];
    int count = dexpeak_kinetics_of(kinetics, cell->train, cell->events, &cell->membrane);
    arb_t rest;
    arb_init(rest);
    arb_set_d(rest, cell->membrane.e_leak);

    circuit->driving_force = _arb_vec_init(count);
    for (int j = 0; j < count; j++) {
        arb_ptr force = circuit->driving_force + j;
        arb_set_d(force, kinetics[j].e_rev);
        arb_sub(force, force, rest, circuit->onsets.terms.bits);
    }
    arb_clear(rest);
}

void dexpeak_circuit_init(struct circuit *circuit, const dexpeak_cell *cell, struct increments f,
                          bool inhibited, double from, slong bits)
{
    circuit->cell = cell;
    circuit->inhibited = inhibited;
    dexpeak_onsets_init(&circuit->onsets, (struct schedule){cell->train, cell->events, f}, false,
                        from, bits);
    set_driving_forces(circuit);

    arb_init(circuit->c_m);
    arb_init(circuit->leak);
    arb_set_d(circuit->c_m, cell->membrane.c_m);
    arb_set_d(circuit->leak, cell->membrane.g_leak);
    arb_div(circuit->leak, circuit->leak, circuit->c_m, bits);

    arf_init(circuit->now);
    arf_set(circuit->now, circuit->onsets.now);
    circuit->state = _arb_vec_init(state_length(&circuit->onsets.terms));
    take_onset(circuit);
    if (dexpeak_is_steady(cell))
        advance(circuit, from);
}

void dexpeak_circuit_clear(struct circuit *circuit)
{
    arb_clear(circuit->c_m);
    arb_clear(circuit->leak);
    arf_clear(circuit->now);
    _arb_vec_clear(circuit->driving_force, circuit->onsets.terms.count);
    _arb_vec_clear(circuit->state, state_length(&circuit->onsets.terms));
    dexpeak_onsets_clear(&circuit->onsets);
}

/* y' = gain x - y/tau_decay, where the auxiliary state x >= 0 only falls. So once y' <= 0 it stays
 * so, and until then y can gain at most the integral of gain x, which is gain x tau_rise. */
void dexpeak_circuit_most(mag_t out, const struct circuit *circuit, int j)
{
    const struct exact_component *own = &circuit->onsets.terms.components[j];
    slong bits = circuit->onsets.terms.bits;
    arb_srcptr y = circuit->state + 2 * j;
    arb_t growth, loss;
    arb_init(growth);
    arb_init(loss);

    arb_mul(growth, own->gain, y + 1, bits);
    arb_mul(loss, own->decay_rate, y, bits);
    if (arb_is_zero(growth) || arb_le(growth, loss))
        arb_zero(growth);
    else
        arb_div(growth, growth, own->rise_rate, bits);
    arb_add(growth, growth, y, bits);
    arb_get_mag(out, growth);

    arb_clear(growth);
    arb_clear(loss);
}

/* A period holds the area of one whole pulse of each. */
void dexpeak_circuit_damping(arb_t out, const struct circuit *circuit)
{
    const struct onsets *onsets = &circuit->onsets;
    slong bits = onsets->terms.bits;
    arb_t area, amplitude;
    arb_init(area);
    arb_init(amplitude);

    arb_set_d(out, circuit->cell->train->interval);
    arb_mul(out, out, circuit->leak, bits);
    for (const struct exact_side *side = onsets->sides; side <= onsets->sides + circuit->inhibited;
         side++) {
        dexpeak_terms_area(area, &onsets->terms, side->component);
        arb_div(area, area, circuit->c_m, bits);
        dexpeak_exact_release_amplitude(amplitude, &side->release, bits);
        arb_addmul(out, amplitude, area, bits);
    }
    arb_clear(area);
    arb_clear(amplitude);
}
