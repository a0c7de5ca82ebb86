/* The synapses of a NeuroML 2 file, a SONATA file, or a table such as `kernel` and `fit` write. */
#ifndef DEXPEAK_SYNAPSE_LIST_H
#define DEXPEAK_SYNAPSE_LIST_H

#include <dexpeak/read.h>
#include <dexpeak/shape.h>
#include <dexpeak/synapse.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dexpeak_synapse_list dexpeak_synapse_list;

/* Reads them all, or those with the source's #ID: at least one, and each of them valid. A table has
 * the columns tau_rise and tau_decay, and may have g, e_rev, and id, name or sweep. */
DEXPEAK_API dexpeak_status dexpeak_synapse_list_read(dexpeak_synapse_list **out,
                                                     dexpeak_source *source, dexpeak_error *error);
DEXPEAK_API void dexpeak_synapse_list_free(dexpeak_synapse_list *list);

/* These last as long as the list, and are NULL past its end. The type is the file's word for it,
 * such as "expTwoSynapse" or "exp2syn", or "" in a table. */
DEXPEAK_API const char *dexpeak_synapse_list_id(const dexpeak_synapse_list *list, size_t index);
DEXPEAK_API const char *dexpeak_synapse_list_type(const dexpeak_synapse_list *list, size_t index);

/* In nS, ms and mV, with onset 0. g is the peak of a first pulse. It and *e_rev are NaN where the
 * file is silent, as are the time constants in a SONATA file of plasticity. False past the end. */
DEXPEAK_API bool dexpeak_synapse_list_get(dexpeak_synapse *out, double *e_rev,
                                          const dexpeak_synapse_list *list, size_t index);

/* The waveforms of a model: the variable that the source's #ID names, or else each conductance.
 * There is at least one. */
DEXPEAK_API dexpeak_status dexpeak_waveform_list_read(dexpeak_waveform_list **out,
                                                      dexpeak_source *source, dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
