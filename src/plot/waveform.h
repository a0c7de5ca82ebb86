#ifndef PLOT_WAVEFORM_H
#define PLOT_WAVEFORM_H

#include "plot/figure.h"

#include <dexpeak/dexpeak.h>

/* The window, with an open end put at the first onset, or where the waveform has died down. */
dexpeak_interval shown_span(const dexpeak_pair *pair, dexpeak_interval window);

enum { MAX_PLOT_TIMES = 640 };
/* Times across the span in order, denser after each onset and on both sides of it. */
size_t plot_times(double times[MAX_PLOT_TIMES], const dexpeak_pair *pair, dexpeak_interval span);

/* Adds a labelled point to the plot command being written, unless t is NaN. */
void plot_mark(struct figure *figure, const char *name, double t, double value, int point_type);

/* E, -I and C with their landmarks, over C' and C''. */
void plot_waveform(struct figure *figure, const dexpeak_pair *pair, dexpeak_interval window);

#endif
