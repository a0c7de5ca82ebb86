/* Recognises the plasticity of Tsodyks and Markram in what an event does, however it is written. */
#ifndef READ_SYNAPSES_PLASTICITY_H
#define READ_SYNAPSES_PLASTICITY_H

#include "read/waveform/equations.h"

/* The draft's states and then the event's other targets: each after it, from those before. */
struct event_effect {
    int count;
    const expr *names, *values;
    const expr *rest;      /* of the states */
    const bool *is_needed; /* the states that g depends on between events */
};

/* If each event adds u x/U times what the first does, sets the draft's traits of plasticity. */
bool dexpeak_find_plasticity(struct waveform_draft *draft, const struct event_effect *effect);

/* Its value with every symbol at an arbitrary number between 0.1 and 0.9, another in each trial.
 * An identity between analytic expressions that holds there holds everywhere. */
double dexpeak_generic_value(struct tree *tree, expr x, int trial);

#endif
