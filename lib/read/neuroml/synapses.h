/* The waveforms of NeuroML's synapses, from their LEMS. */
#ifndef READ_NEUROML_SYNAPSES_H
#define READ_NEUROML_SYNAPSES_H

#include "read/neuroml/lems.h"
#include "read/synapses/currents.h"

/* Those of the source's own synapses, or else of those that it includes, or else of its types. */
bool dexpeak_read_neuroml_waveforms(dexpeak_waveform_list **list, dexpeak_source *source,
                                    struct refusal *why);

/* dynamics.c: adds the waveforms of one element, or its refusal. */
void dexpeak_harvest_lems(struct harvest *harvest, struct translation *t, xmlNode *node,
                          const char *id);
/* What the type does on an event; NULL if nothing. */
const xmlNode *dexpeak_lems_on_event(struct translation *t, const char *type);

/* The pieces of one document, up to NULL. */
extern const char *const dexpeak_core_synapses[];

#endif
