/* What the readers of synapses share. */
#ifndef READ_SYNAPSES_LIST_H
#define READ_SYNAPSES_LIST_H

#include "base/array.h"
#include "read/base/source.h"

#include <dexpeak/synapse_list.h>
#include <dexpeak/train.h>

enum { MAX_SYNAPSES = 1 << 20 };

struct listed_synapse {
    const char *id, *type;                /* the list owns a copy of the id; the type is static */
    double tau_rise, tau_decay, g, e_rev; /* NaN where the file is silent */
    size_t line;
    bool has_latency; /* it was fitted after a stimulus */
    double latency;
    double tau_slow, slow_share; /* of a fit with two decays; else 0 */

    /* Of Tsodyks and Markram, as trains take it. U is 0 without any, and f is 0 for U. */
    double U, f, tau_rec, tau_fac;
    const char *unequal_pulses; /* why no train can follow it; a static string, or NULL */
};

struct dexpeak_synapse_list {
    struct ARRAY_OF(struct listed_synapse) synapses;
    bool takes_slow; /* its reader uses a second decay, so there is no note that it is left out */
};

dexpeak_status dexpeak_read_synapses(dexpeak_synapse_list **out, dexpeak_source *source,
                                     bool takes_slow, dexpeak_error *error);

/* NULL past the end. */
const struct listed_synapse *dexpeak_listed_synapse(const dexpeak_synapse_list *list, size_t index);

/* For a synapse whose g is a weight, which the first pulse has U times. */
bool dexpeak_set_plasticity(struct listed_synapse *synapse, dexpeak_plasticity plasticity,
                            struct refusal *why);

/* Checks the synapse, and appends it. */
bool dexpeak_list_synapse(dexpeak_synapse_list *list, struct listed_synapse synapse,
                          struct refusal *why);

/* The formats. Each adds at least one synapse, or refuses. */
bool dexpeak_read_neuroml_synapses(dexpeak_synapse_list *list, dexpeak_source *source,
                                   struct refusal *why);
bool dexpeak_read_sonata_synapse(dexpeak_synapse_list *list, dexpeak_source *source,
                                 struct refusal *why);
bool dexpeak_read_table_synapses(dexpeak_synapse_list *list, dexpeak_source *source,
                                 struct refusal *why);

/* What a NeuroML source has among the double exponentials that it selects. */
struct neuroml_outline {
    bool is_valid, has_any, has_block;
    bool has_own_mechanism; /* one that only its LEMS can tell */
};
/* The source is left unread. */
struct neuroml_outline dexpeak_outline_neuroml(dexpeak_source *source);

/* waveform.c: the first synapse of a source, for dexpeak_waveform_list_read. */
bool dexpeak_read_listed_waveform(dexpeak_waveform_list **list, dexpeak_source *source,
                                  struct refusal *why);

#endif
