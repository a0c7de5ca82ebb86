/* The figure of several sets: their traces, over a panel of their results, and the effects. */
#include "figure/sets.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MARKED = 25, MOST_ON_LINE = 1000 };

/* A line through the first and the last step, and an even choice of those between. */
static void draw_thinned(dexpeak_figure *figure, struct style style, const struct steps *steps,
                         const double *results)
{
    double x[MOST_ON_LINE], y[MOST_ON_LINE];
    size_t count = steps->count < MOST_ON_LINE ? steps->count : MOST_ON_LINE;
    for (size_t k = 0; k < count; k++) {
        size_t place = k == 0 ? 0 : k * (steps->count - 1) / (count - 1);
        x[k] = steps->values[place];
        y[k] = results[place];
    }
    dexpeak_draw_line(figure, style, x, y, count);
}

/* A line of the result for each step of `across`, or with NULL a single line. */
static void draw_lines(dexpeak_figure *figure, const struct pattern *pattern,
                       const struct steps *across, const char *result)
{
    const struct steps *along = pattern->axes[pattern->axes[0] == across];
    const struct kept_sets *sets = figure->sets;
    struct panel *panel = dexpeak_panel_add(figure, (struct label){0}, dexpeak_label_axis(result));
    dexpeak_steps_axis(&panel->x, along);
    panel->height = LOWER_HEIGHT;

    double *y = dexpeak_figure_numbers(figure, along->count);
    for (size_t line = 0; y && line < (across ? across->count : 1); line++) {
        for (size_t k = 0; k < along->count; k++)
            y[k] = NAN;
        for (size_t row = 0; row < sets->count; row++)
            if (!across || dexpeak_steps_place(across, sets, row) == line)
                y[dexpeak_steps_place(along, sets, row)] = dexpeak_sets_result(sets, row);

        /* Where the traces above use colour for `along`, these lines take over their dashes. */
        struct style style = {0};
        if (across && across == dexpeak_dashed_axis(sets, pattern))
            style.dash = (enum dash)line;
        else if (across)
            style = dexpeak_style_nth(line);
        if (across)
            style.label = dexpeak_steps_label(across, line);
        if (along->count <= MOST_MARKED)
            style.marker = dexpeak_marker_nth(line);
        draw_thinned(figure, style, along, y);
    }
    free(y);
}

/* A panel of named bars, from the top down. */
static struct panel *add_bar_panel(dexpeak_figure *figure, struct label x, size_t count)
{
    struct panel *panel = dexpeak_panel_add(figure, x, (struct label){0});
    panel->x.from_zero = true;
    panel->y.range = (dexpeak_interval){0.4, (double)count + 0.6};
    panel->height = 0.17 * (double)count + 0.15;
    return panel;
}

static void draw_bar(dexpeak_figure *figure, struct panel *panel, const char *name, double value,
                     enum colour colour)
{
    struct tick *tick = &panel->y.ticks[panel->y.tick_count];
    tick->at = floor(panel->y.range.hi) - (double)panel->y.tick_count++;
    snprintf(tick->text, sizeof tick->text, "%.*s", (int)sizeof tick->text - 1,
             dexpeak_label_shortened(name, sizeof tick->text - 4).text);

    double left = fmin(0, value), right = fmax(0, value);
    double bottom = tick->at - 0.35, top = tick->at + 0.35;
    dexpeak_draw(figure, BOXES, (struct style){.colour = colour},
                 (const double *[]){&left, &right, &bottom, &top}, left < right);
}

static void draw_bar_per_set(dexpeak_figure *figure, const struct pattern *pattern,
                             const char *result)
{
    const struct kept_sets *sets = figure->sets;
    struct panel *panel = add_bar_panel(figure, dexpeak_label_axis(result), sets->count);
    for (size_t row = 0; row < sets->count; row++) {
        struct style style = dexpeak_style_of_set(sets, pattern, row);
        draw_bar(figure, panel, style.label.text, dexpeak_sets_result(sets, row), style.colour);
    }
}

/* A bar for each parameter that moves the result, the largest first. The others are only named. */
dexpeak_status dexpeak_figure_effects(dexpeak_figure *figure, const char *result,
                                      const double *effects, size_t effect_count,
                                      dexpeak_error *error)
{
    const struct kept_sets *sets = figure->sets;
    int ranked[SET_PLACES], places = sets && sets->shapes ? SET_PLACES : DEXPEAK_PARAMETER_COUNT;
    size_t count = 0;
    struct label idle = {0};
    for (int p = 0; (size_t)p < effect_count && p < places; p++) {
        if (effects[p] == 0)
            idle = dexpeak_label("%s%s%s", idle.text, idle.text[0] ? ", " : "",
                                 dexpeak_label_symbol(dexpeak_place_name(sets, p)).text);
        if (!(effects[p] > 0))
            continue;

        size_t place = count++;
        for (; place > 0 && effects[ranked[place - 1]] < effects[p]; place--)
            ranked[place] = ranked[place - 1];
        ranked[place] = p;
    }
    if (count == 0)
        return dexpeak_figure_status(figure, error);

    struct label words = dexpeak_label("effect on the %s", dexpeak_label_named(result).text);
    struct panel *panel = add_bar_panel(
        figure, dexpeak_label_with_unit(words.text, dexpeak_label_unit(result)), count);
    if (idle.text[0])
        panel->title = dexpeak_label("no effect: %s", idle.text);
    for (size_t k = 0; k < count; k++)
        draw_bar(figure, panel, dexpeak_label_named(dexpeak_place_name(sets, ranked[k])).text,
                 effects[ranked[k]], VERMILION);
    return dexpeak_figure_status(figure, error);
}

/* The steady state, with its infinite number of pulses, has no place on an axis. */
static bool is_finite(const struct steps *steps)
{
    return isfinite(steps->values[steps->count - 1]);
}

/* The axis of a grid whose few steps each get a line; NULL if the grid needs a map. */
static const struct steps *axis_of_lines(const struct pattern *pattern)
{
    const struct steps *a = pattern->axes[0], *b = pattern->axes[1];
    const struct steps *fewer = a->count <= b->count ? a : b;
    if (fewer->count <= 4 || (fewer->count <= DISTINCT_COLOURS && a->count != b->count))
        return fewer;
    return NULL;
}

static void draw_results(dexpeak_figure *figure, const struct pattern *pattern,
                         const struct steps *across, const char *result)
{
    /* No line may join a peak to a trough. */
    bool has_lines = (pattern->axis_count == 1 || across) && strcmp(result, "extremum") != 0;
    if (has_lines && is_finite(pattern->axes[pattern->axes[0] == across]))
        draw_lines(figure, pattern, across, result);
    else if (figure->sets->count <= FEW_SETS)
        draw_bar_per_set(figure, pattern, result);
    else
        dexpeak_draw_histogram(figure, result);
}

dexpeak_status dexpeak_figure_sets(dexpeak_figure *figure, const char *result, uint64_t varied,
                                   const dexpeak_interval *window, const double *effects,
                                   size_t effect_count, dexpeak_error *error)
{
    const struct kept_sets *sets = figure->sets;
    if (!sets || sets->count == 0)
        dexpeak_figure_fail(figure, DEXPEAK_INVALID, "there are no rows to draw");
    if (!sets || figure->status)
        return dexpeak_figure_status(figure, error);

    enum trace trace = dexpeak_trace_for(result);
    dexpeak_interval times = window ? *window : (dexpeak_interval){-INFINITY, INFINITY};
    if (sets->count == 1) {
        struct set set = dexpeak_sets_row(sets, 0);
        dexpeak_draw_one_set(figure, trace, &set, times);
        return dexpeak_figure_status(figure, error);
    }

    struct pattern pattern;
    dexpeak_sets_solve(figure->sets, result, times);
    dexpeak_pattern_find(&pattern, figure, varied);
    const struct steps *across = pattern.axis_count == 2 ? axis_of_lines(&pattern) : NULL;
    if (pattern.axis_count == 2 && !across && is_finite(pattern.axes[0]) &&
        is_finite(pattern.axes[1])) {
        dexpeak_draw_map(figure, &pattern, result);
    } else {
        dexpeak_draw_traces(figure, &pattern, trace, times);

        /* A panel of the pulses shows the results already. */
        if (figure->panel_count == 1)
            draw_results(figure, &pattern, across, result);
    }

    if (pattern.axis_count == 0 && sets->count > FEW_SETS && effects)
        dexpeak_figure_effects(figure, result, effects, effect_count, NULL);
    dexpeak_pattern_free(&pattern);
    return dexpeak_figure_status(figure, error);
}
