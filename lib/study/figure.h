/* What the figures of a study share. */
#ifndef STUDY_FIGURE_H
#define STUDY_FIGURE_H

#include "figure/figure.h"
#include "study/study.h"

enum { CURVE_POINTS = 600 };

/* figure.c. The first gives the times that hold the rows' events, within the user's view. */
dexpeak_interval dexpeak_study_frame(dexpeak_figure *figure, const dexpeak_study *study);
struct panel *dexpeak_study_panel(dexpeak_figure *figure, const dexpeak_study *study,
                                  dexpeak_interval frame, struct label y);
/* CURVE_POINTS times in the frame, and e E + i I at each. */
void dexpeak_study_curve(double *t, double *y, dexpeak_interval frame, const struct part *part,
                         double e, double i);

/* cells_figure.c */
void dexpeak_draw_cells(dexpeak_figure *figure, const dexpeak_study *study);

#endif
