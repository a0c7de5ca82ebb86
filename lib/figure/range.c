/* The ranges of a figure's axes, fitted to what is drawn. */
#include "figure/layout.h"

#include <math.h>

/* Beyond these, the arithmetic of a drawing program overflows. */
#define LARGEST 1e290
#define SMALLEST 1e-290

/* Which of x, y and z (0, 1, 2) a shape's column is measured on. */
static int axis_of(enum series_shape shape, size_t column)
{
    if (shape == BOXES || shape == CELLS)
        return (int)column / 2;
    return column > 0;
}

static bool can_show(const struct axis *axis, double value)
{
    return fabs(value) <= LARGEST && (!axis->logarithmic || value >= SMALLEST);
}

static void take_in(dexpeak_interval *extent, const struct axis *axis, double value)
{
    if (!can_show(axis, value))
        return;
    extent->lo = fmin(extent->lo, value);
    extent->hi = fmax(extent->hi, value);
}

static bool is_in_view(const struct series *series, size_t row, dexpeak_interval view)
{
    double left = series->columns[0][row];
    double right = axis_of(series->shape, 1) == 0 ? series->columns[1][row] : left;
    return right >= view.lo && left <= view.hi;
}

/* Over panels first to end - 1; NaN if they hold nothing. */
static dexpeak_interval extent_of(const dexpeak_figure *figure, size_t first, size_t end,
                                  const struct axis *axis, int which)
{
    dexpeak_interval extent = {NAN, NAN};
    for (size_t k = 0; k < figure->series_count; k++) {
        const struct series *series = &figure->series[k];
        if (series->panel < first || series->panel >= end)
            continue;

        for (size_t j = 0; j < dexpeak_shape_columns(series->shape); j++)
            for (size_t row = 0; row < series->count && axis_of(series->shape, j) == which; row++)
                if (which == 0 || is_in_view(series, row, figure->panels[first].x.range))
                    take_in(&extent, axis, series->columns[j][row]);
    }

    if (axis->from_zero)
        take_in(&extent, axis, 0);
    return extent;
}

static bool is_too_narrow(dexpeak_interval range, double least_share)
{
    return !(range.hi - range.lo >
             fmax(SMALLEST, least_share * fmax(fabs(range.lo), fabs(range.hi))));
}

/* Room around a single value, or around none. */
static dexpeak_interval widened(double value, bool logarithmic)
{
    if (logarithmic)
        return value > 0 ? (dexpeak_interval){value / 2, value * 2} : (dexpeak_interval){1, 10};
    if (!(fabs(value) > 1e3 * SMALLEST))
        return (dexpeak_interval){-1, 1};
    return (dexpeak_interval){value - 0.1 * fabs(value), value + 0.1 * fabs(value)};
}

/* margin is the share of the extent that is left free at each open end. */
static void fit(struct axis *axis, dexpeak_interval extent, double margin)
{
    dexpeak_interval given = axis->range, range = extent;
    if (can_show(axis, given.lo))
        range.lo = given.lo;
    if (can_show(axis, given.hi))
        range.hi = given.hi;

    /* Results that differ only by their errors are drawn as one value. */
    if (is_too_narrow(range, isnan(given.lo) && isnan(given.hi) ? 1e-12 : 1e-14)) {
        axis->range = widened(fmax(range.lo, range.hi), axis->logarithmic);
        return;
    }

    double room = margin * (range.hi - range.lo);
    dexpeak_interval padded = {range.lo - room, range.hi + room};
    if (axis->logarithmic) {
        double factor = pow(range.hi, margin) / pow(range.lo, margin);
        padded.lo = fmax(range.lo / factor, SMALLEST);
        padded.hi = fmin(range.hi * factor, LARGEST);
    }

    bool rests_on_zero = axis->from_zero && range.lo == 0;
    axis->range.lo = can_show(axis, given.lo) || rests_on_zero ? range.lo : padded.lo;
    axis->range.hi = can_show(axis, given.hi) ? range.hi : padded.hi;
}

/* Boxes end at the panel's edge. Elsewhere, what an axis cannot show becomes a gap. */
static void confine(struct series *series, const struct panel *panel)
{
    bool is_box = series->shape == BOXES || series->shape == CELLS;
    const struct axis *axes[] = {&panel->x, &panel->y, &panel->z};
    for (size_t j = 0; j < dexpeak_shape_columns(series->shape); j++) {
        const struct axis *axis = axes[axis_of(series->shape, j)];
        dexpeak_interval range = axis->range;
        for (size_t row = 0; row < series->count; row++) {
            double *value = &series->columns[j][row];
            if (is_box && !isnan(*value))
                *value = fmax(fmin(range.lo, range.hi), fmin(*value, fmax(range.lo, range.hi)));
            else if (!can_show(axis, *value))
                *value = NAN;
        }
    }
}

void dexpeak_figure_fit_ranges(dexpeak_figure *figure)
{
    for (size_t k = 0; k < figure->panel_count; k++) {
        struct panel *panel = &figure->panels[k];
        size_t end = k + 1;
        while (end < figure->panel_count && figure->panels[end].shares_x)
            end++;

        if (panel->shares_x && k > 0) {
            panel->x.range = panel[-1].x.range;
            panel->x.logarithmic = panel[-1].x.logarithmic;
        } else {
            fit(&panel->x, extent_of(figure, k, end, &panel->x, 0), 0.04);
        }
        fit(&panel->y, extent_of(figure, k, k + 1, &panel->y, 1), 0.06);
        fit(&panel->z, extent_of(figure, k, k + 1, &panel->z, 2), 0);
    }

    for (size_t k = 0; k < figure->series_count; k++)
        confine(&figure->series[k], &figure->panels[figure->series[k].panel]);
}

bool dexpeak_panel_has_zero_line(const struct panel *panel)
{
    /* A range that dips below zero only by its margin needs none. */
    dexpeak_interval y = panel->y.range;
    return y.hi > 0 && y.lo < -0.07 * y.hi && panel->colour_bar.width == 0;
}
