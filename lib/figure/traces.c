/* The panel of several sets against time: a labelled curve for each of a few, curves coloured by
 * the one parameter that they differ in, or bands for many. */
#include "figure/sets.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_TRACES = 1000,
    BAND_TIMES = 400,
    DASHES = DASH_DOTTED + 1,
    MOST_ON_GRID = 16,
    MOST_GRADED = 25
};

const struct steps *dexpeak_dashed_axis(const struct kept_sets *sets, const struct pattern *pattern)
{
    if (pattern->axis_count != 2 || sets->count > MOST_ON_GRID)
        return NULL;

    const struct steps *a = pattern->axes[0], *b = pattern->axes[1];
    const struct steps *fewer = a->count <= b->count ? a : b;
    if (fewer->count > DASHES || a->count > DISTINCT_COLOURS || b->count > DISTINCT_COLOURS)
        return NULL;
    return fewer;
}

/* Whether each of a few sets has a name of its own. */
static bool has_names(const struct kept_sets *sets)
{
    for (size_t row = 0; row < sets->count; row++) {
        if (!sets->names[row].text[0])
            return false;
        for (size_t k = 0; k < row; k++)
            if (strcmp(sets->names[k].text, sets->names[row].text) == 0)
                return false;
    }
    return true;
}

struct style dexpeak_style_of_set(const struct kept_sets *sets, const struct pattern *pattern,
                                  size_t row)
{
    struct style style = dexpeak_style_nth(row);
    if (has_names(sets))
        style.label = sets->names[row];
    else if (pattern->varying_count == 0 || pattern->varying_count > 3)
        style.label = dexpeak_label("set %zu", row + 1);
    else
        for (size_t k = 0; k < pattern->varying_count; k++) {
            const struct steps *steps = &pattern->varying[k];
            struct label value = dexpeak_steps_label(steps, dexpeak_steps_place(steps, sets, row));
            style.label = dexpeak_label("%s%s%s", style.label.text, k > 0 ? ", " : "", value.text);
        }
    return style;
}

static void draw_trace(dexpeak_figure *figure, enum trace trace, size_t row, struct style style,
                       dexpeak_interval frame)
{
    struct set set = dexpeak_sets_row(figure->sets, row);
    struct samples at = dexpeak_trace_times(figure, &set, frame);
    if (!at.t)
        return;

    dexpeak_trace_evaluate(at.y[0], figure, trace, &set, at.t, at.count);
    dexpeak_draw_line(figure, style, at.t, at.y[0], at.count);
    free(at.t);
}

static struct style unlabelled_style(const struct kept_sets *sets, const struct pattern *pattern,
                                     size_t row)
{
    const struct steps *dashed = dexpeak_dashed_axis(sets, pattern);
    if (!dashed)
        return dexpeak_style_nth(row);

    const struct steps *coloured = pattern->axes[pattern->axes[0] == dashed];
    struct style style = dexpeak_style_nth(dexpeak_steps_place(coloured, sets, row));
    style.dash = (enum dash)dexpeak_steps_place(dashed, sets, row);
    return style;
}

/* The lines look like the traces above them, whose legend serves both. */
static void draw_pulses(dexpeak_figure *figure, const struct pattern *pattern, enum trace trace,
                        dexpeak_interval window)
{
    bool has_panel = false;
    for (size_t row = 0; row < figure->sets->count; row++) {
        struct set set = dexpeak_sets_row(figure->sets, row);
        if (!dexpeak_set_has_pulses(&set))
            continue;

        if (!has_panel)
            dexpeak_panel_of_pulses(figure,
                                    dexpeak_label_axis(trace == PSP_TRACE ? "psp_peak" : "peak"));
        has_panel = true;
        dexpeak_draw_pulses(figure, trace, &set, window,
                            unlabelled_style(figure->sets, pattern, row), false);
    }
}

static void draw_small_grid(dexpeak_figure *figure, const struct pattern *pattern, enum trace trace,
                            dexpeak_interval frame)
{
    const struct kept_sets *sets = figure->sets;
    const struct steps *dashed = dexpeak_dashed_axis(sets, pattern);
    const struct steps *coloured = pattern->axes[pattern->axes[0] == dashed];
    for (size_t row = 0; row < sets->count; row++)
        draw_trace(figure, trace, row, unlabelled_style(sets, pattern, row), frame);

    for (size_t k = 0; k < coloured->count; k++) {
        struct style style = dexpeak_style_nth(k);
        style.label = dexpeak_steps_label(coloured, k);
        dexpeak_draw_line(figure, style, NULL, NULL, 0);
    }
    for (size_t k = 0; k < dashed->count; k++) {
        struct style style = {.dash = (enum dash)k, .label = dexpeak_steps_label(dashed, k)};
        dexpeak_draw_line(figure, style, NULL, NULL, 0);
    }
}

/* The k-th of `count` rows, one from each equal part of the sets. Its place within the part turns
 * by the golden ratio, so that the choice keeps step with no grid. */
static size_t chosen_row(const struct kept_sets *sets, size_t k, size_t count)
{
    size_t first = k * sets->count / count, end = (k + 1) * sets->count / count;
    return first + (size_t)(fmod(0.6180339887498949 * (double)k, 1) * (double)(end - first));
}

/* So that odd sets do not decide the frame, it holds these shares of their starts and their ends.
 */
static dexpeak_interval common_frame(const struct kept_sets *sets, size_t count, enum trace trace,
                                     dexpeak_interval window, double of_starts, double of_ends)
{
    double starts[MOST_TRACES], ends[MOST_TRACES];
    size_t found = 0;
    for (size_t k = 0; k < count; k++) {
        struct set set = dexpeak_sets_row(sets, chosen_row(sets, k, count));
        dexpeak_interval own = dexpeak_trace_frame(trace, &set, window);
        starts[found] = own.lo;
        ends[found] = own.hi;
        found += isfinite(own.hi - own.lo) != 0;
    }

    gsl_sort(starts, 1, found);
    gsl_sort(ends, 1, found);
    return (dexpeak_interval){gsl_stats_quantile_from_sorted_data(starts, 1, found, 1 - of_starts),
                              gsl_stats_quantile_from_sorted_data(ends, 1, found, of_ends)};
}

static bool has_trains(const struct kept_sets *sets)
{
    for (size_t row = 0; row < sets->count; row++)
        if (dexpeak_sets_value(sets, row, DEXPEAK_PULSES) > 1)
            return true;
    return false;
}

static void draw_bands(dexpeak_figure *figure, size_t count, enum trace trace,
                       dexpeak_interval frame)
{
    double *values = dexpeak_figure_numbers(figure, count * BAND_TIMES);
    if (!values)
        return;

    /* The times crowd towards the start, where a single pair turns fastest. */
    double crowding = has_trains(figure->sets) ? 1 : 1.5;
    double t[BAND_TIMES];
    for (int j = 0; j < BAND_TIMES; j++)
        t[j] = frame.lo + (frame.hi - frame.lo) * pow(j / (BAND_TIMES - 1.0), crowding);
    for (size_t k = 0; k < count; k++) {
        struct set set = dexpeak_sets_row(figure->sets, chosen_row(figure->sets, k, count));
        dexpeak_trace_evaluate(values + k * BAND_TIMES, figure, trace, &set, t, BAND_TIMES);
    }

    static const double shares[] = {0.05, 0.25, 0.5, 0.75, 0.95};
    double quantiles[5][BAND_TIMES];
    for (int j = 0; j < BAND_TIMES; j++) {
        gsl_sort(values + j, BAND_TIMES, count);
        for (size_t k = 0; k < 5; k++)
            quantiles[k][j] =
                gsl_stats_quantile_from_sorted_data(values + j, BAND_TIMES, count, shares[k]);
    }
    free(values);

    dexpeak_draw(figure, BAND, (struct style){PALE_BLUE, .label = dexpeak_label("5–95 %% of sets")},
                 (const double *[]){t, quantiles[0], quantiles[4]}, BAND_TIMES);
    dexpeak_draw(figure, BAND, (struct style){SKY, .label = dexpeak_label("25–75 %%")},
                 (const double *[]){t, quantiles[1], quantiles[3]}, BAND_TIMES);
    dexpeak_draw_line(figure, (struct style){.label = dexpeak_label("median")}, t, quantiles[2],
                      BAND_TIMES);
}

/* An even choice of the steps, with both ends. */
static void draw_graded(dexpeak_figure *figure, struct panel *panel, const struct steps *steps,
                        enum trace trace)
{
    const struct kept_sets *sets = figure->sets;
    dexpeak_steps_axis(&panel->z, steps);
    panel->z.range = (dexpeak_interval){steps->values[0], steps->values[steps->count - 1]};

    size_t count = steps->count < MOST_GRADED ? steps->count : MOST_GRADED;
    for (size_t k = 0; k < count && count > 1; k++) {
        double level = steps->values[k * (steps->count - 1) / (count - 1)];
        size_t row = 0;
        while (dexpeak_sets_value(sets, row, steps->parameter) != level)
            row++;
        draw_trace(figure, trace, row,
                   (struct style){.weight = 0.8, .is_graded = true, .level = level},
                   panel->x.range);
    }
}

void dexpeak_draw_traces(dexpeak_figure *figure, const struct pattern *pattern, enum trace trace,
                         dexpeak_interval window)
{
    const struct kept_sets *sets = figure->sets;
    size_t count = sets->count < MOST_TRACES ? sets->count : MOST_TRACES;
    bool is_small_grid = dexpeak_dashed_axis(sets, pattern) != NULL;
    bool one_by_one = is_small_grid || count <= FEW_SETS;
    const struct steps *along = pattern->axes[0];
    bool is_graded = pattern->axis_count == 1 && isfinite(along->values[along->count - 1]);

    /* Each of a few sets is seen to its end, and bands only as far as most have gone. */
    dexpeak_interval frame = one_by_one || is_graded
                                 ? common_frame(sets, count, trace, window, 1, 1)
                                 : common_frame(sets, count, trace, window, 0.9, 0.6);
    struct panel *panel = dexpeak_panel_of_time(figure, dexpeak_trace_label(trace), frame, window);
    frame = panel->x.range;
    if (is_small_grid)
        draw_small_grid(figure, pattern, trace, frame);
    else if (one_by_one)
        for (size_t row = 0; row < count; row++)
            draw_trace(figure, trace, row, dexpeak_style_of_set(sets, pattern, row), frame);
    else if (is_graded)
        draw_graded(figure, panel, along, trace);
    else
        draw_bands(figure, count, trace, frame);

    if (one_by_one)
        draw_pulses(figure, pattern, trace, window);
}
