/* Tells a model of a synapse from a table. */
#ifndef READ_WAVEFORM_LIST_H
#define READ_WAVEFORM_LIST_H

#include "read/base/source.h"

#include <dexpeak/synapse_list.h>

/* Whether the source is for dexpeak_waveform_list_read. Its first bytes tell. */
bool dexpeak_holds_waveforms(const dexpeak_source *source);

#endif
