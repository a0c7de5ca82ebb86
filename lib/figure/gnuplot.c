/* A figure as a gnuplot script. The data go in named blocks, since gnuplot 6 does not read '-'
 * inside a multiplot. */
#include "base/builder.h"
#include "base/error.h"
#include "figure/layout.h"

#include <string.h>

/* A number as gnuplot reads it, whatever the locale. */
struct number {
    char text[DEXPEAK_NUMBER_SIZE];
};

static struct number exact(double x)
{
    struct number number = {"NaN"};
    if (!isnan(x))
        dexpeak_number_write(number.text, x);
    return number;
}

static struct number rounded(double x)
{
    return exact(round(1e4 * x) / 1e4);
}

/* Single quotes switch off gnuplot's escapes, macros and backquotes. In a label, what gnuplot would
 * take for markup gets a backslash. */
static void add_quoted(struct text *script, const char *text, size_t length, bool is_label)
{
    dexpeak_text_add(script, "'");
    for (size_t k = 0; k < length;) {
        size_t raised = is_label ? dexpeak_label_script(text + k) : 0;
        if (raised)
            dexpeak_text_add(script, "%.*s", (int)raised, text + k);
        else if (text[k] == '\'')
            dexpeak_text_add(script, "''");
        else if (is_label && strchr("_^{}@&~\\", text[k]))
            dexpeak_text_add(script, "\\%c", text[k]);
        else
            dexpeak_text_add(script, "%c", (unsigned char)text[k] < ' ' ? '?' : text[k]);
        k += raised ? raised : 1;
    }
    dexpeak_text_add(script, "'");
}

static void add_place(struct text *script, const dexpeak_figure *figure, double x, double y)
{
    dexpeak_text_add(script, "screen %s, screen %s", rounded(x / figure->width).text,
                     rounded(y / figure->height).text);
}

enum setting { FROM_LEFT, CENTRED, UPRIGHT, IN_BOLD };

/* x and y place the middle of the first line, or its start. */
static void add_label(struct text *script, const dexpeak_figure *figure, const char *text, double x,
                      double y, enum setting setting)
{
    static const char *const settings[] = {"left", "center", "center rotate by 90",
                                           "left font ':Bold'"};
    while (*text) {
        size_t length = strcspn(text, "\n");
        dexpeak_text_add(script, "set label ");
        add_quoted(script, text, length, true);
        dexpeak_text_add(script, " at ");
        add_place(script, figure, x, y);
        dexpeak_text_add(script, " %s\n", settings[setting]);

        text += length + (text[length] == '\n');
        if (setting == UPRIGHT)
            x += TEXT_LINE;
        else
            y -= TEXT_LINE;
    }
}

static void add_axis(struct text *script, const char *name, const struct axis *axis, bool labelled)
{
    dexpeak_text_add(script, "unset logscale %s\nset %srange [%s:%s]\n", name, name,
                     exact(axis->range.lo).text, exact(axis->range.hi).text);
    if (axis->logarithmic)
        dexpeak_text_add(script, "set logscale %s\n", name);

    dexpeak_text_add(script, "set %stics (", name);
    for (size_t k = 0; k < axis->tick_count; k++) {
        const struct tick *tick = &axis->ticks[k];
        dexpeak_text_add(script, "%s", k > 0 ? ", " : "");
        add_quoted(script, tick->text, labelled ? strlen(tick->text) : 0, true);
        dexpeak_text_add(script, " %s%s", exact(tick->at).text, tick->text[0] ? "" : " 1");
    }
    dexpeak_text_add(script, ")\n");
}

static void add_colour_bar(struct text *script, const dexpeak_figure *figure,
                           const struct panel *panel)
{
    struct box bar = panel->colour_bar;
    add_axis(script, "cb", &panel->z, true);
    dexpeak_text_add(script, "set colorbox user noborder origin ");
    add_place(script, figure, bar.left, bar.bottom);
    dexpeak_text_add(script, " size ");
    add_place(script, figure, bar.width, bar.height);

    dexpeak_text_add(script, "\nset palette defined (");
    for (int k = 0; k < PALETTE_SIZE; k++)
        dexpeak_text_add(script, "%d '#%06x'%s", k, dexpeak_palette[k],
                         k + 1 < PALETTE_SIZE ? ", " : ")\n");

    double left = bar.left + bar.width + TICK_ROOM + dexpeak_axis_tick_width(&panel->z);
    add_label(script, figure, panel->z.label.text, left + 0.6 * TEXT_LINE,
              bar.bottom + bar.height / 2, UPRIGHT);
}

static void add_frame(struct text *script, const dexpeak_figure *figure, size_t index)
{
    const struct panel *panel = &figure->panels[index];
    struct box box = panel->box;
    dexpeak_text_add(script,
                     "\nunset label\nset lmargin at screen %s\nset rmargin at screen %s\n"
                     "set bmargin at screen %s\nset tmargin at screen %s\n",
                     rounded(box.left / figure->width).text,
                     rounded((box.left + box.width) / figure->width).text,
                     rounded(box.bottom / figure->height).text,
                     rounded((box.bottom + box.height) / figure->height).text);
    add_axis(script, "x", &panel->x, dexpeak_panel_labels_x(figure, index));
    add_axis(script, "y", &panel->y, true);
    if (panel->colour_bar.width > 0)
        add_colour_bar(script, figure, panel);

    double title_lines = strchr(panel->title.text, '\n') ? 2 : 1;
    add_label(script, figure, panel->letter, panel->label_left, panel->letter_y, IN_BOLD);
    add_label(
        script, figure, panel->title.text, panel->label_left + (*panel->letter ? LETTER_ROOM : EM),
        panel->legend.bottom + panel->legend.height + (title_lines - 0.5) * TEXT_LINE, FROM_LEFT);
    add_label(script, figure, panel->x.label.text, box.left + box.width / 2,
              box.bottom - TICK_ROOM - EM - TEXT_LINE / 2, CENTRED);
    add_label(script, figure, panel->y.label.text, panel->label_left + TEXT_LINE / 2,
              box.bottom + box.height / 2, UPRIGHT);
}

static void add_stroke(struct text *script, const struct series *series)
{
    static const int point_types[] = {
        [DOT] = 7,    [RING] = 6,    [UP_TRIANGLE] = 9, [DOWN_TRIANGLE] = 11,
        [SQUARE] = 5, [DIAMOND] = 13};
    const struct style *style = &series->style;
    double width = series->shape == LINE ? LINE_WIDTH * style->weight : AXIS_WIDTH;
    dexpeak_text_add(script, " linewidth %s", rounded(width).text);

    /* A marker grows by its outline, which is as wide as its line. */
    double size = MARKER_SIZE * style->weight - (width - AXIS_WIDTH);
    if (style->marker != NO_MARKER)
        dexpeak_text_add(script, " pointtype %d pointsize %s*point", point_types[style->marker],
                         rounded(size).text);

    const double *dash = dexpeak_dash_pattern(style->dash);
    for (size_t k = 0; k < 4 && style->dash != SOLID; k++)
        dexpeak_text_add(script, "%s%s*dash%s", k == 0 ? " dashtype (" : "",
                         rounded(dash[k] / width).text, k == 3 ? ")" : ", ");
}

static void add_series(struct text *script, const dexpeak_figure *figure, size_t index)
{
    static const struct {
        const char *columns, *style;
    } shapes[] = {[LINE] = {"1:2", "lines"},
                  [POINTS] = {"1:2", "points"},
                  [BAND] = {"1:2:3", "filledcurves"},
                  [BOXES] = {"1:3:1:2:3:4", "boxxyerror"},
                  [CELLS] = {"1:3:1:2:3:4:5", "boxxyerror"}};
    const struct series *series = &figure->series[index];
    const struct style *style = &series->style;
    bool is_dotted_line = series->shape == LINE && style->marker != NO_MARKER;

    if (series->count > 0)
        dexpeak_text_add(script, "$series%zu using %s", index, shapes[series->shape].columns);
    else
        dexpeak_text_add(script, "keyentry");
    dexpeak_text_add(script, " with %s",
                     is_dotted_line ? "linespoints" : shapes[series->shape].style);

    if (series->shape == CELLS)
        dexpeak_text_add(script, " linecolor palette");
    else if (style->is_graded)
        dexpeak_text_add(script, " linecolor palette cb %s", exact(style->level).text);
    else
        dexpeak_text_add(script, " linecolor '%s'", dexpeak_colour_code(style->colour));
    add_stroke(script, series);

    if (!style->label.text[0]) {
        dexpeak_text_add(script, " notitle");
        return;
    }
    dexpeak_text_add(script, " title ");
    add_quoted(script, style->label.text, strlen(style->label.text), true);
    dexpeak_text_add(script, " at ");
    add_place(script, figure, series->legend_x, series->legend_y);
}

/* gnuplot warns of a series that has nothing to show. */
static bool is_blank(const struct series *series)
{
    for (size_t row = 0; row < series->count; row++) {
        double sum = 0;
        for (size_t j = 0; j < dexpeak_shape_columns(series->shape); j++)
            sum += series->columns[j][row];
        if (!isnan(sum))
            return false;
    }
    return true;
}

static void add_data(struct text *script, struct series *series, size_t index)
{
    if (is_blank(series)) {
        series->count = 0;
        return;
    }

    size_t width = dexpeak_shape_columns(series->shape);
    dexpeak_text_add(script, "\n$series%zu << END\n", index);
    if (series->style.label.text[0])
        dexpeak_text_add(script, "# %s\n", series->style.label.text);
    for (size_t row = 0; row < series->count; row++)
        for (size_t j = 0; j < width; j++)
            dexpeak_text_add(script, "%s%c", exact(series->columns[j][row]).text,
                             j + 1 < width ? ' ' : '\n');
    dexpeak_text_add(script, "END\n");
}

static void add_panel(struct text *script, const dexpeak_figure *figure, size_t index)
{
    add_frame(script, figure, index);
    if (dexpeak_panel_has_zero_line(&figure->panels[index]))
        dexpeak_text_add(script, "set xzeroaxis linetype 1 linecolor '%s' linewidth %s\n",
                         dexpeak_colour_code(GREY), rounded(AXIS_WIDTH).text);
    else
        dexpeak_text_add(script, "unset xzeroaxis\n");

    /* The first item keeps the command whole if the panel is empty. */
    dexpeak_text_add(script, "plot NaN notitle");
    for (size_t k = 0; k < figure->series_count; k++)
        if (figure->series[k].panel == index) {
            dexpeak_text_add(script, ", \\\n    ");
            add_series(script, figure, k);
        }
    dexpeak_text_add(script, "\n");
}

/* Each terminal has its own units. These make a line width a point, and define the lengths `point`
 * for markers and `dash` for dashes, so that all three formats look alike. */
static void add_terminal(struct text *script, const dexpeak_figure *figure, const char *format,
                         double dpi)
{
    double width = figure->width, height = figure->height;
    struct number font = rounded(FONT_SIZE);
    if (strcmp(format, "png") == 0) {
        dexpeak_text_add(script,
                         "set terminal pngcairo size %.0f,%.0f font 'sans,%s' fontscale %s "
                         "linewidth %s enhanced\npoint = %s\ndash = 4\n",
                         dpi * width, dpi * height, font.text, rounded(dpi / 96).text,
                         rounded(dpi / 72).text, rounded(dpi / 72 / 6).text);
    } else if (strcmp(format, "pdf") == 0) {
        dexpeak_text_add(script,
                         "set terminal pdfcairo size %sin,%sin font 'sans,%s' fontscale 0.75 "
                         "linewidth 2 enhanced\npoint = %s\ndash = 4\n",
                         rounded(width).text, rounded(height).text, font.text,
                         rounded(1.0 / 6).text);
    } else {
        dexpeak_text_add(script,
                         "set terminal svg size %.0f,%.0f font 'sans-serif,%s' fontscale 1.3333 "
                         "linewidth 1.3333 background 'white' enhanced\npoint = %s\ndash = 2\n",
                         96 * width, 96 * height, font.text, rounded(96.0 / 72 / 9).text);
    }
}

dexpeak_status dexpeak_figure_gnuplot(char **out, dexpeak_figure *figure, const char *format,
                                      double dpi, const char *output, dexpeak_error *error)
{
    *out = NULL;
    bool is_png = strcmp(format, "png") == 0;
    if (!is_png && strcmp(format, "svg") != 0 && strcmp(format, "pdf") != 0)
        return FAIL(error, DEXPEAK_INVALID, "the format is '%s', but must be svg, pdf or png",
                    format);

    dexpeak_status status = dexpeak_figure_lay_out(figure, error);
    if (status)
        return status;

    double most = floor(16000 / fmax(figure->width, figure->height));
    if (is_png && !(dpi >= 30 && dpi <= most))
        return FAIL(error, DEXPEAK_INVALID,
                    "the resolution is %g dpi, but at this size must be from 30 to %g", dpi, most);

    struct text script = {0};
    dexpeak_text_add(&script, "set encoding utf8\n");
    add_terminal(&script, figure, format, dpi);
    if (output) {
        /* "./" keeps a name that starts with | from being run as a command. */
        dexpeak_text_add(&script, "set output %s", *output == '/' ? "" : "'./' . ");
        add_quoted(&script, output, strlen(output), false);
        dexpeak_text_add(&script, "\n");
    }

    for (size_t k = 0; k < figure->series_count; k++)
        add_data(&script, &figure->series[k], k);

    dexpeak_text_add(&script,
                     "\nset border 3 linewidth %s\nset tics nomirror out scale 0.5, 0.25\n"
                     "set xtics offset 0, 0.3\nset ytics offset 0.4, 0\nset cbtics offset -0.5, 0\n"
                     "set key Left reverse samplen 1.2\nset style fill solid border\n"
                     "set clip two\nset multiplot\n",
                     rounded(AXIS_WIDTH).text);
    for (size_t k = 0; k < figure->panel_count; k++)
        add_panel(&script, figure, k);
    dexpeak_text_add(&script, "\nunset multiplot\nunset output\n");
    return dexpeak_text_finish(out, &script, error);
}
