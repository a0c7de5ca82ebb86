/* A figure as JSON, for Matplotlib and other programs. */
#include "base/builder.h"
#include "figure/layout.h"

#include <math.h>

static void add_string(struct text *json, const char *text)
{
    dexpeak_text_add(json, "\"");
    for (; *text; text++)
        if (*text == '\n')
            dexpeak_text_add(json, "\\n");
        else
            dexpeak_text_add(json, "%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
    dexpeak_text_add(json, "\"");
}

static void add_number(struct text *json, double x)
{
    char digits[DEXPEAK_NUMBER_SIZE] = "null";
    if (isfinite(x))
        dexpeak_number_write(digits, x);
    dexpeak_text_add(json, "%s", digits);
}

static void add_numbers(struct text *json, const double *x, size_t n)
{
    dexpeak_text_add(json, "[");
    for (size_t k = 0; k < n; k++) {
        if (k > 0)
            dexpeak_text_add(json, ",");
        add_number(json, x[k]);
    }
    dexpeak_text_add(json, "]");
}

static const char *truth(bool value)
{
    return value ? "true" : "false";
}

static void add_box(struct text *json, const char *key, struct box box)
{
    dexpeak_text_add(json, ",\"%s\":", key);
    add_numbers(json, (double[]){box.left, box.bottom, box.width, box.height}, 4);
}

static void add_axis(struct text *json, const char *key, const struct axis *axis, bool labelled)
{
    dexpeak_text_add(json, ",\"%s\":{\"label\":", key);
    add_string(json, axis->label.text);
    dexpeak_text_add(json, ",\"log\":%s,\"labelled\":%s,\"range\":", truth(axis->logarithmic),
                     truth(labelled));
    add_numbers(json, (double[]){axis->range.lo, axis->range.hi}, 2);

    dexpeak_text_add(json, ",\"ticks\":[");
    for (size_t k = 0; k < axis->tick_count; k++) {
        dexpeak_text_add(json, "%s[", k > 0 ? "," : "");
        add_number(json, axis->ticks[k].at);
        dexpeak_text_add(json, ",");
        add_string(json, axis->ticks[k].text);
        dexpeak_text_add(json, "]");
    }
    dexpeak_text_add(json, "]}");
}

static void add_series(struct text *json, const dexpeak_figure *figure, const struct series *series)
{
    static const char *const shapes[] = {"line", "points", "band", "boxes", "cells"};
    static const char *const markers[] = {"", "dot", "ring", "up", "down", "square", "diamond"};
    const struct style *style = &series->style;
    dexpeak_text_add(json, "{\"shape\":\"%s\",\"colour\":\"%s\",\"marker\":\"%s\",\"label\":",
                     shapes[series->shape], dexpeak_series_colour(figure, series).text,
                     markers[style->marker]);
    add_string(json, style->label.text);

    dexpeak_text_add(json, ",\"line_width\":");
    add_number(json, LINE_WIDTH * style->weight);
    dexpeak_text_add(json, ",\"marker_size\":");
    add_number(json, MARKER_SIZE * style->weight);
    dexpeak_text_add(json, ",\"dashes\":");
    add_numbers(json, dexpeak_dash_pattern(style->dash), style->dash == SOLID ? 0 : 4);

    dexpeak_text_add(json, ",\"columns\":[");
    for (size_t j = 0; j < dexpeak_shape_columns(series->shape); j++) {
        dexpeak_text_add(json, "%s", j > 0 ? "," : "");
        add_numbers(json, series->columns[j], series->count);
    }
    dexpeak_text_add(json, "]}");
}

static void add_panel(struct text *json, const dexpeak_figure *figure, size_t index)
{
    const struct panel *panel = &figure->panels[index];
    dexpeak_text_add(json, "{\"title\":");
    add_string(json, panel->title.text);
    dexpeak_text_add(json, ",\"zero_line\":%s,\"shares_x\":%s,\"legend_columns\":%zu",
                     truth(dexpeak_panel_has_zero_line(panel)), truth(panel->shares_x),
                     panel->legend_columns);
    dexpeak_text_add(json, ",\"letter\":\"%s\",\"letter_at\":", panel->letter);
    add_numbers(json, (double[]){panel->label_left, panel->letter_y}, 2);
    add_box(json, "box", panel->box);
    add_box(json, "legend", panel->legend);
    add_axis(json, "x", &panel->x, dexpeak_panel_labels_x(figure, index));
    add_axis(json, "y", &panel->y, true);
    if (panel->colour_bar.width > 0) {
        add_box(json, "colour_bar", panel->colour_bar);
        add_axis(json, "z", &panel->z, true);
    }

    dexpeak_text_add(json, ",\"series\":[");
    const char *separator = "";
    for (size_t k = 0; k < figure->series_count; k++)
        if (figure->series[k].panel == index) {
            dexpeak_text_add(json, "%s", separator);
            add_series(json, figure, &figure->series[k]);
            separator = ",\n";
        }
    dexpeak_text_add(json, "]}");
}

dexpeak_status dexpeak_figure_json(char **out, dexpeak_figure *figure, dexpeak_error *error)
{
    *out = NULL;
    dexpeak_status status = dexpeak_figure_lay_out(figure, error);
    if (status)
        return status;

    struct text json = {0};
    dexpeak_text_add(&json, "{\"size\":");
    add_numbers(&json, (double[]){figure->width, figure->height}, 2);
    dexpeak_text_add(&json, ",\"font_size\":");
    add_number(&json, FONT_SIZE);
    dexpeak_text_add(&json, ",\"axis_width\":");
    add_number(&json, AXIS_WIDTH);

    dexpeak_text_add(&json, ",\"panels\":[\n");
    for (size_t k = 0; k < figure->panel_count; k++) {
        add_panel(&json, figure, k);
        dexpeak_text_add(&json, "%s\n", k + 1 < figure->panel_count ? "," : "]}");
    }
    return dexpeak_text_finish(out, &json, error);
}
