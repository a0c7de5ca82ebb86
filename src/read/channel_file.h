/* NeuroML 2 ion channels, translated into equations. Bad input ends the run. */
#ifndef READ_CHANNEL_FILE_H
#define READ_CHANNEL_FILE_H

#include "read/lines.h"

/* Appends alpha_G, beta_G, G_inf and tau_G for each gate G: of every channel, or of the one with
 * this id. celsius may be NaN. Returns whether the file scales for temperature itself. */
bool read_channel_file(struct buffer *equations, struct lines *lines, const char *id,
                       double celsius);

#endif
