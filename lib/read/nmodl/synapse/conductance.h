/* The conductances of a synapse that has been followed, and what is known of each. */
#ifndef READ_NMODL_SYNAPSE_CONDUCTANCE_H
#define READ_NMODL_SYNAPSE_CONDUCTANCE_H

#include "read/nmodl/synapse/synapse.h"

/* Marks, by cell, the variables that the current multiplies by a driving force, and those that are
 * named or measured as conductances. A current that has no such variable stands for itself. */
void dexpeak_synapse_find_conductances(bool *is_conductance, struct synapse *s);
/* Whether the variable changes after the event. */
bool dexpeak_synapse_responds(const struct synapse *s, int cell);

/* A variable on its way to being a waveform. */
struct conductance {
    struct synapse *synapse;
    int cell;
    char id[MAX_MOD_NAME + 16];
    struct waveform_draft draft;
    struct draft_stretch stretches[MAX_FOLLOWED_STRETCHES]; /* before any are joined */
    expr assumed;
    bool is_needed[MAX_DRAFT_STATES];
    char unequal_pulses[300];
};

/* Sets the scale to nS, the reversal potential and the block, as far as the current tells them. */
void dexpeak_conductance_find_drive(struct conductance *c);
/* Sets the plasticity, or why a train is no sum of pulses. The train must have been followed. */
void dexpeak_conductance_find_train(struct conductance *c);

/* Fills the draft's stretches with a quantity's value on each followed one. Refuses what needs
 * anything unknown, or is not at rest before the event. A test of the states is decided as at
 * rest, and listed: the caller must show that it stays so. */
struct state_tests ARRAY_OF(expr);
bool dexpeak_conductance_draft(struct conductance *c, struct state_tests *tests, const expr *values,
                               struct refusal *why);

/* Says what was assumed in reading. */
void dexpeak_conductance_add_notes(dexpeak_waveform *waveform, const struct conductance *c);

#endif
