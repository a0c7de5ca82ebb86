/* NEURON's mechanisms, in NMODL. */
#ifndef READ_NMODL_NMODL_H
#define READ_NMODL_NMODL_H

#include "read/base/refuse.h"

#include <dexpeak/rates.h>
#include <dexpeak/shape.h>

/* By its first word. */
bool dexpeak_is_nmodl(const char *text);

/* INCLUDE looks beside the path, and without one nowhere. */
bool dexpeak_nmodl_equations(dexpeak_equations **out, const char *text, const char *path,
                             struct refusal *why);

/* Appends a waveform for each conductance of a point process, or for the variable id alone unless
 * that is NULL. */
bool dexpeak_nmodl_waveforms(dexpeak_waveform_list **list, const char *text, const char *path,
                             const char *id, struct refusal *why);

#endif
