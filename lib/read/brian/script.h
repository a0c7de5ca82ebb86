/* Python scripts for Brian 2, read as text and never run. */
#ifndef READ_BRIAN_SCRIPT_H
#define READ_BRIAN_SCRIPT_H

#include "read/base/source.h"

#include <dexpeak/rates.h>
#include <dexpeak/shape.h>

/* Whether it has an import or a string, which plain equations never do. */
bool dexpeak_is_script(const char *text);

/* Adds one model's equation strings, and the constants that they need. text is the source's. */
bool dexpeak_read_script(dexpeak_equations *equations, const dexpeak_source *source,
                         const char *text, struct refusal *why);

/* Appends a waveform for each conductance that an on_pre drives. */
bool dexpeak_read_script_waveforms(dexpeak_waveform_list **list, const dexpeak_source *source,
                                   const char *text, struct refusal *why);

#endif
