/* Finds a synapse's conductances in its current, each with its block and its reversal potential. */
#ifndef READ_SYNAPSES_CURRENTS_H
#define READ_SYNAPSES_CURRENTS_H

#include "read/waveform/equations.h"

struct synaptic_current {
    const char *id; /* of the synapse. One of several conductances is id.NAME */
    int line;
    expr inward;
    const struct entry *voltage; /* may be NULL */
    bool is_in_pA;
    bool is_slope; /* it is dv/dt, so the capacitance or the time constant is taken out */
};

/* The waveforms of a file so far, and what was left out. Start from the first three. */
struct harvest {
    dexpeak_waveform_list **list;
    const dexpeak_source *source;
    struct refusal *why; /* the first refusal */
    struct text left_out;
    const char *wanted;  /* if not NULL, the only conductance to take, as id.NAME */
    const char *nearest; /* to an id that was asked for */
};

/* Whether an event changes x, at once or later. */
bool dexpeak_responds_to_event(const struct synaptic_model *model, expr x);

/* Adds a waveform for each conductance. A current that has no driving force is itself one. */
void dexpeak_harvest_current(struct harvest *harvest, struct synaptic_model *model,
                             const struct synaptic_current *current);
void dexpeak_harvest_entry(struct harvest *harvest, struct synaptic_model *model,
                           const struct entry *entry, const char *id);
void dexpeak_harvest_refusal(struct harvest *harvest, const char *id, const struct refusal *why);

/* Whether that names the synapse, or one of its conductances. It sets harvest->wanted. */
bool dexpeak_harvest_wants(struct harvest *harvest, const char *wanted, const char *id);

/* True if there is a waveform, and then what was left out is noted. Else the first refusal stands,
 * or that there is no such synapse. */
bool dexpeak_harvest_finish(struct harvest *harvest, const char *known_ids);

#endif
