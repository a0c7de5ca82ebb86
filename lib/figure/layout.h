/* From what a figure holds to where everything goes, and the look that its writers share. */
#ifndef FIGURE_LAYOUT_H
#define FIGURE_LAYOUT_H

#include "figure/figure.h"

/* In points. */
#define FONT_SIZE 8.0
#define LINE_WIDTH 1.1
#define AXIS_WIDTH 0.6
#define MARKER_SIZE 4.5

/* In inches. */
#define EM (FONT_SIZE / 72)
#define TEXT_LINE (1.4 * EM)
#define TICK_ROOM (0.9 * EM) /* from an axis to its ticks' labels */
#define LETTER_ROOM (1.5 * EM)

/* Settles the size, and each panel's ranges, ticks, labels and place. A label that is too long for
 * its axis gets a line break. A second call does nothing. */
dexpeak_status dexpeak_figure_lay_out(dexpeak_figure *figure, dexpeak_error *error);

/* Fills in the open ends of every panel's ranges, and keeps the series to what the axes can show.
 */
void dexpeak_figure_fit_ranges(dexpeak_figure *figure);

/* Gives an axis of this length round ticks, unless it has its own. */
void dexpeak_axis_tick(struct axis *axis, double inches, bool horizontal);
double dexpeak_axis_tick_width(const struct axis *axis);

/* Whether panel k's horizontal ticks have their labels, which a shared axis has only once. */
bool dexpeak_panel_labels_x(const dexpeak_figure *figure, size_t k);

/* Whether a faint line marks y = 0. */
bool dexpeak_panel_has_zero_line(const struct panel *panel);

/* "#rrggbb". */
const char *dexpeak_colour_code(enum colour colour);

/* The colours of a colour bar, at even steps; and a series' own colour, once ranges are fitted. */
enum { PALETTE_SIZE = 9 };
extern const unsigned dexpeak_palette[PALETTE_SIZE];
struct colour_code {
    char text[8];
};
struct colour_code dexpeak_series_colour(const dexpeak_figure *figure, const struct series *series);

/* Lengths on, off, on and off, in points. All are 0 for a solid line. */
const double *dexpeak_dash_pattern(enum dash dash);

#endif
