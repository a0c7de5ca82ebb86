/* The notes on a waveform that was read from a point process. */
#include "read/nmodl/synapse/conductance.h"
#include "waveform/recipe.h"

static bool shapes(const dexpeak_waveform *waveform, const char *name)
{
    int place = dexpeak_waveform_find(waveform, name);
    return place >= 0 && waveform->recipe->parameter_places[place] >= 0;
}

static bool has_voltage_in_laws(const struct conductance *c)
{
    const struct synapse *s = c->synapse;
    const struct tree *tree = s->run.tree;
    for (const struct stretch *p = s->stretches; p < s->stretches + s->stretch_count; p++)
        for (int k = 0; k < s->state_count; k++)
            if (c->is_needed[k] && HOLDS(p->slope[k], s->run.symbol))
                return true;
    return false;
}

static void note_inputs(dexpeak_waveform *waveform, const struct conductance *c)
{
    const struct synapse *s = c->synapse;
    if (has_voltage_in_laws(c))
        dexpeak_waveform_add_note(waveform,
                                  "the time course of %s depends on v, and is that at a "
                                  "held voltage: %g mV unless v is given",
                                  waveform->id, HELD_VOLTAGE);
    else if (shapes(waveform, "v") || waveform->traits[TRAIT_BLOCK] != NO_EXPR)
        dexpeak_waveform_add_note(waveform, "a held voltage is %g mV unless v is given",
                                  HELD_VOLTAGE);
    if (shapes(waveform, "celsius"))
        dexpeak_waveform_add_note(waveform, "celsius is 6.3, as in NEURON, unless it is given");

    for (const struct input *p = s->inputs.items; p < ARRAY_END(s->inputs); p++) {
        int place = dexpeak_waveform_find(waveform, p->variable->name);
        bool matters = shapes(waveform, p->variable->name);
        for (int k = 0; k < TRAIT_ASSUMED && place >= 0; k++)
            matters |= waveform->traits[k] != NO_EXPR &&
                       dexpeak_expr_uses(&waveform->tree, waveform->traits[k], OP_COUNT,
                                         waveform->symbols[place]);
        if (matters && p->variable->storage == POINTER)
            dexpeak_waveform_add_note(waveform, "the POINTER %s is held constant",
                                      p->variable->name);
        else if (matters && p->is_unset && waveform->parameters[place].value == 0)
            dexpeak_waveform_add_note(waveform,
                                      "the file has no value for %s, so it is 0, as in "
                                      "NEURON, unless it is given",
                                      p->variable->name);
    }
}

static void note_release(dexpeak_waveform *waveform, const struct conductance *c)
{
    const struct synapse *s = c->synapse;
    const expr *traits = waveform->traits;
    const struct tree *tree = &waveform->tree;
    if (s->trigger == BY_POINTER)
        dexpeak_waveform_add_note(waveform, "the event is a POINTER's passing its threshold, for "
                                            "one time step");
    if (s->trigger == BY_CLOCK)
        dexpeak_waveform_add_note(waveform, "the mechanism takes no events, so time runs from the "
                                            "onset of its response");
    if (s->watch)
        dexpeak_waveform_add_note(waveform, "line %d: no WATCH is taken to change the response",
                                  line_of(s, s->watch));
    if (s->sent_by_c)
        dexpeak_waveform_add_note(waveform,
                                  "line %d: self-events that C code would schedule are "
                                  "taken not to come",
                                  line_of(s, s->sent_by_c));

    if (s->random_count > 0)
        dexpeak_waveform_add_note(waveform,
                                  "line %d: release is random; this is the first response "
                                  "from rest, of a trial in which every site releases",
                                  outer_line(s->run.mechanism, s->random_tests[0]->at));
    else if (traits[TRAIT_U] != NO_EXPR)
        dexpeak_waveform_add_note(
            waveform,
            "this is the first response from rest; a train has the file's plasticity, with "
            "U = %s, tau_rec = %s and tau_fac = %s",
            dexpeak_quote(tree, traits[TRAIT_U]).text,
            dexpeak_quote(tree, traits[TRAIT_TAU_REC]).text,
            dexpeak_quote(tree, traits[TRAIT_TAU_FAC]).text);
    else if (waveform->unequal_pulses && s->trigger != BY_CLOCK)
        dexpeak_waveform_add_note(waveform,
                                  "this is the first response from rest, and later ones "
                                  "may differ: %s",
                                  waveform->unequal_pulses);
}

void dexpeak_conductance_add_notes(dexpeak_waveform *waveform, const struct conductance *c)
{
    const struct mod_variable *variable = c->synapse->run.owners[c->cell];
    note_release(waveform, c);
    note_inputs(waveform, c);
    if (waveform->has_mixed_drive)
        dexpeak_waveform_add_note(waveform,
                                  "the current is not %s times one driving force and one "
                                  "block, so %s has no reversal potential",
                                  waveform->id, waveform->id);
    else if (is_current(variable) && waveform->traits[TRAIT_E_REV] != NO_EXPR)
        dexpeak_waveform_add_note(waveform,
                                  "no variable holds the conductance, so the height is "
                                  "that of the current %s, in nA",
                                  waveform->id);
}
