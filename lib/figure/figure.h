/* What a figure is made of: panels, their axes, and series of numbers. A file of this room fills
 * them in. Ranges, ticks, legends and margins are then worked out once, for gnuplot and Matplotlib.
 *
 * Nothing here fails on the spot. A figure remembers its first failure, ignores what follows, and
 * dexpeak_figure_status reports it. */
#ifndef FIGURE_FIGURE_H
#define FIGURE_FIGURE_H

#include "figure/label.h"

#include <dexpeak/figure.h>

enum { MAX_PANELS = 32, MAX_TICKS = 64 };

/* Okabe and Ito's colours, which colour-blind readers can tell apart, and three for backgrounds. */
enum colour {
    BLACK,
    BLUE,
    VERMILION,
    GREEN,
    ORANGE,
    PURPLE,
    SKY,
    GREY,
    PALE_BLUE,
    PALE_GREY,
    EXCITATION = VERMILION,
    INHIBITION = BLUE
};
enum { DISTINCT_COLOURS = 7 };

enum dash { SOLID, DASHED, DOTTED, DASH_DOTTED };
enum marker { NO_MARKER, DOT, RING, UP_TRIANGLE, DOWN_TRIANGLE, SQUARE, DIAMOND };

/* Zeros give a solid black line of the usual weight, with no entry in the legend. */
struct style {
    enum colour colour;
    enum dash dash;
    enum marker marker;
    double weight; /* of a line or a marker, as a multiple of the usual */
    struct label label;
    bool is_graded; /* its colour is that of `level` on the panel's colour bar instead */
    double level;
};

struct tick {
    double at;
    char text[80]; /* empty for a minor tick */
};

struct axis {
    struct label label;
    dexpeak_interval range; /* an end that is NaN, as at first, is fitted to what is drawn */
    bool logarithmic;       /* the label then says so */
    bool whole;             /* its ticks are whole numbers */
    bool from_zero;         /* a fitted range holds 0 */
    size_t tick_count;      /* 0, as at first, for round ticks */
    struct tick ticks[MAX_TICKS];
};

/* In inches, from the lower left corner of the figure. */
struct box {
    double left, bottom, width, height;
};

struct panel {
    struct label title;
    struct axis x, y; /* y is fitted to what lies within x's range */
    struct axis z;    /* the colour bar, if the panel has cells or graded lines */
    double height;    /* in inches, unless the figure's size says otherwise */
    bool beside;      /* starts a new column of panels, if the figure is wide enough */
    bool shares_x;    /* takes the x axis of the panel before it, which then goes unlabelled */

    /* Set by the layout. */
    struct box box;
    struct box colour_bar, legend;
    size_t legend_columns;
    double label_left; /* of y's label */
    char letter[3];    /* empty if it is the only panel; it starts at label_left */
    double letter_y;
};

/* The columns that each shape has. */
enum series_shape {
    LINE,   /* x, y; a value that is not finite leaves a gap */
    POINTS, /* x, y */
    BAND,   /* x, lower y, upper y */
    BOXES,  /* left, right, bottom, top; an infinite side reaches the panel's edge */
    CELLS   /* left, right, bottom, top, and a value for the colour bar */
};

struct series {
    size_t panel;
    enum series_shape shape;
    struct style style;
    size_t count;
    double *columns[5];
    double legend_x, legend_y; /* set by the layout */
};

struct dexpeak_figure {
    dexpeak_interval view; /* as the user gave it, with NaN for an end left to the figure */
    double width, height;  /* the same, in inches */
    size_t panel_count, series_count;
    struct panel panels[MAX_PANELS];
    struct series *series;
    bool laid_out;

    /* What a figure that is fed in parts has kept of them; one allocation each. */
    struct kept_sets *sets;
    struct kept_errors *errors;
    struct kept_waveforms *waveforms;

    dexpeak_status status;
    dexpeak_error error;
};

/* Adds a panel below the others; what is drawn next goes in it. Never NULL. */
struct panel *dexpeak_panel_add(dexpeak_figure *figure, struct label x, struct label y);

/* These copy their numbers. Later series lie on top of earlier ones. With n = 0 a series is only an
 * entry in the legend. */
void dexpeak_draw(dexpeak_figure *figure, enum series_shape shape, struct style style,
                  const double *const columns[], size_t n);
void dexpeak_draw_line(dexpeak_figure *figure, struct style style, const double *x, const double *y,
                       size_t n);
void dexpeak_draw_points(dexpeak_figure *figure, struct style style, const double *x,
                         const double *y, size_t n);

/* A black marker, listed as "NAME at T ms". Nothing is drawn if t is NaN or out of the panel's
 * range. */
void dexpeak_draw_landmark(dexpeak_figure *figure, enum marker marker, const char *name, double t,
                           double value);

/* Greys out the times that lie outside the window, if the panel's range has any. Call it first. */
void dexpeak_draw_window(dexpeak_figure *figure, dexpeak_interval window);

/* For the k-th of several things that are alike: a colour, and after the last colour a dash too. */
struct style dexpeak_style_nth(size_t k);
enum marker dexpeak_marker_nth(size_t k);

/* The range to show: the user's view, with the ends that it leaves open taken from `own`. */
dexpeak_interval dexpeak_figure_framed(dexpeak_figure *figure, dexpeak_interval own);

/* Zeroed room for count doubles, to be freed by the caller; NULL is recorded as a failure. */
double *dexpeak_figure_numbers(dexpeak_figure *figure, size_t count);

void dexpeak_figure_fail(dexpeak_figure *figure, dexpeak_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
dexpeak_status dexpeak_figure_status(const dexpeak_figure *figure, dexpeak_error *error);

size_t dexpeak_shape_columns(enum series_shape shape);

#endif
