/* A figure's lifetime, and the panels and series that are added to it. */
#include "figure/figure.h"

#include "base/error.h"
#include "base/length.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USUAL_HEIGHT 1.6
#define LEAST_INCHES 1.5
#define MOST_INCHES 50.0

static bool is_size(double inches)
{
    return isnan(inches) || (inches >= LEAST_INCHES && inches <= MOST_INCHES);
}

dexpeak_status dexpeak_figure_new(dexpeak_figure **out, dexpeak_interval view, double width,
                                  double height, dexpeak_error *error)
{
    *out = NULL;
    if (view.lo >= view.hi)
        return FAIL(error, DEXPEAK_INVALID,
                    "the view is %.15g..%.15g, but must run from a lower to a higher value",
                    view.lo, view.hi);
    if (!is_size(width) || !is_size(height))
        return FAIL(
            error, DEXPEAK_INVALID,
            "a side of the figure is %.4g inches, but must be from %g to %g (38 to 1270 mm)",
            is_size(width) ? height : width, LEAST_INCHES, MOST_INCHES);

    dexpeak_figure *figure = calloc(1, sizeof *figure);
    if (!figure)
        return FAIL_NO_MEMORY(error);

    figure->view.lo = isfinite(view.lo) ? view.lo : NAN;
    figure->view.hi = isfinite(view.hi) ? view.hi : NAN;
    figure->width = width;
    figure->height = height;
    *out = figure;
    return DEXPEAK_OK;
}

void dexpeak_figure_free(dexpeak_figure *figure)
{
    if (!figure)
        return;

    for (size_t k = 0; k < figure->series_count; k++)
        free(figure->series[k].columns[0]);
    free(figure->series);
    free(figure->sets);
    free(figure->errors);
    free(figure->waveforms);
    free(figure);
}

void dexpeak_figure_fail(dexpeak_figure *figure, dexpeak_status status, const char *format, ...)
{
    if (figure->status)
        return;

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(figure->error.message, sizeof figure->error.message, format, arguments);
    va_end(arguments);
    figure->status = status;
}

dexpeak_status dexpeak_figure_status(const dexpeak_figure *figure, dexpeak_error *error)
{
    if (figure->status && error)
        *error = figure->error;
    return figure->status;
}

double *dexpeak_figure_numbers(dexpeak_figure *figure, size_t count)
{
    double *numbers = calloc(count + 1, sizeof *numbers);
    if (!numbers)
        dexpeak_figure_fail(figure, DEXPEAK_NO_MEMORY, "out of memory");
    return numbers;
}

dexpeak_interval dexpeak_figure_framed(dexpeak_figure *figure, dexpeak_interval own)
{
    dexpeak_interval view = figure->view;
    double length = own.hi - own.lo;
    if (isnan(view.lo))
        view.lo = view.hi <= own.lo ? view.hi - length : own.lo;
    if (isnan(view.hi))
        view.hi = view.lo >= own.hi ? view.lo + length : own.hi;

    if (view.lo < view.hi && isfinite(view.hi - view.lo))
        return view;
    dexpeak_figure_fail(figure, DEXPEAK_INVALID,
                        "a figure needs a finite stretch of its axis, but has %.15g..%.15g",
                        view.lo, view.hi);
    return (dexpeak_interval){0, 1};
}

static void check_still_open(dexpeak_figure *figure)
{
    if (figure->laid_out)
        dexpeak_figure_fail(figure, DEXPEAK_INVALID, "this figure has been written out already");
}

struct panel *dexpeak_panel_add(dexpeak_figure *figure, struct label x, struct label y)
{
    check_still_open(figure);
    if (figure->panel_count < MAX_PANELS)
        figure->panel_count++;
    else
        dexpeak_figure_fail(figure, DEXPEAK_TOO_LARGE, "a figure has at most %d panels",
                            MAX_PANELS);

    struct panel *panel = &figure->panels[figure->panel_count - 1];
    *panel = (struct panel){.x = {.label = x, .range = {NAN, NAN}},
                            .y = {.label = y, .range = {NAN, NAN}},
                            .z = {.range = {NAN, NAN}},
                            .height = USUAL_HEIGHT};
    return panel;
}

size_t dexpeak_shape_columns(enum series_shape shape)
{
    static const size_t counts[] = {[LINE] = 2, [POINTS] = 2, [BAND] = 3, [BOXES] = 4, [CELLS] = 5};
    return counts[shape];
}

void dexpeak_draw(dexpeak_figure *figure, enum series_shape shape, struct style style,
                  const double *const columns[], size_t n)
{
    check_still_open(figure);
    if (figure->status)
        return;

    struct series *all = realloc(figure->series, (figure->series_count + 1) * sizeof *all);
    if (!all) {
        dexpeak_figure_fail(figure, DEXPEAK_NO_MEMORY, "out of memory");
        return;
    }
    figure->series = all;

    double *numbers = dexpeak_figure_numbers(figure, dexpeak_shape_columns(shape) * n);
    if (!numbers)
        return;

    if (style.weight == 0)
        style.weight = 1;
    if (shape == POINTS && style.marker == NO_MARKER)
        style.marker = DOT;

    struct series *series = &all[figure->series_count++];
    *series = (struct series){figure->panel_count - 1, shape, style, n, {numbers}, 0, 0};
    for (size_t j = 0; j < dexpeak_shape_columns(shape) && n > 0; j++)
        series->columns[j] = memcpy(numbers + j * n, columns[j], n * sizeof *numbers);
}

void dexpeak_draw_line(dexpeak_figure *figure, struct style style, const double *x, const double *y,
                       size_t n)
{
    dexpeak_draw(figure, LINE, style, (const double *[]){x, y}, n);
}

void dexpeak_draw_points(dexpeak_figure *figure, struct style style, const double *x,
                         const double *y, size_t n)
{
    dexpeak_draw(figure, POINTS, style, (const double *[]){x, y}, n);
}

/* The horizontal range of the last panel, as far as it is known. */
static dexpeak_interval present_range(const dexpeak_figure *figure)
{
    size_t k = figure->panel_count - 1;
    while (k > 0 && figure->panels[k].shares_x)
        k--;
    return figure->panels[k].x.range;
}

void dexpeak_draw_landmark(dexpeak_figure *figure, enum marker marker, const char *name, double t,
                           double value)
{
    dexpeak_interval range = present_range(figure);
    if (isnan(t) || t < range.lo || t > range.hi)
        return;

    struct label label = dexpeak_label("%s at %s ms", name, dexpeak_label_number(t, 4).text);
    dexpeak_draw_points(figure, (struct style){.marker = marker, .label = label}, &t, &value, 1);
}

void dexpeak_draw_window(dexpeak_figure *figure, dexpeak_interval window)
{
    dexpeak_interval range = present_range(figure);
    const double left[] = {-INFINITY, window.hi}, right[] = {window.lo, INFINITY};
    const double bottom[] = {-INFINITY, -INFINITY}, top[] = {INFINITY, INFINITY};
    size_t first = range.lo < window.lo ? 0 : 1;
    size_t end = range.hi > window.hi ? 2 : 1;
    if (first == end)
        return;

    struct style style = {.colour = PALE_GREY};
    if (!figure->panels[figure->panel_count - 1].shares_x)
        style.label = dexpeak_label("outside the window");
    dexpeak_draw(figure, BOXES, style, (const double *[]){left + first, right + first, bottom, top},
                 end - first);
}

struct style dexpeak_style_nth(size_t k)
{
    static const enum colour colours[DISTINCT_COLOURS] = {BLUE,   VERMILION, GREEN, ORANGE,
                                                          PURPLE, SKY,       BLACK};
    return (struct style){.colour = colours[k % DISTINCT_COLOURS],
                          .dash = (enum dash)(k / DISTINCT_COLOURS % (DASH_DOTTED + 1))};
}

enum marker dexpeak_marker_nth(size_t k)
{
    static const enum marker markers[] = {DOT, UP_TRIANGLE, SQUARE, DOWN_TRIANGLE, DIAMOND, RING};
    return markers[k % LENGTH(markers)];
}
