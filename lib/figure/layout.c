/* Places a figure's panels on a grid, with room for their labels. A legend stands above its panel,
 * so that no curve can run into it. All lengths are in inches. */
#include "figure/layout.h"

#include "base/error.h"

#include <stdio.h>
#include <string.h>

/* One and two columns of a journal: 89 and 183 mm. */
#define SINGLE_WIDTH 3.5
#define DOUBLE_WIDTH 7.2
#define LEAST_COLUMN 2.2
#define LEAST_PANEL 0.25

#define PAD (0.5 * EM)
#define SAMPLE_ROOM (2.4 * EM) /* left of a legend's entry, for its line or marker */
#define ENTRY_GAP (0.9 * EM)
#define BAR_WIDTH EM

struct grid {
    size_t column_count, row_count;
    size_t column[MAX_PANELS], row[MAX_PANELS]; /* of each panel */
    double column_width;
    double above[MAX_PANELS], height[MAX_PANELS], below[MAX_PANELS]; /* of each row */
};

const char *dexpeak_colour_code(enum colour colour)
{
    static const char *const codes[] = {
        [BLACK] = "#000000",    [BLUE] = "#0072b2",   [VERMILION] = "#d55e00",
        [GREEN] = "#009e73",    [ORANGE] = "#e69f00", [PURPLE] = "#cc79a7",
        [SKY] = "#56b4e9",      [GREY] = "#999999",   [PALE_BLUE] = "#cfe6f5",
        [PALE_GREY] = "#ececec"};
    return codes[colour];
}

/* Viridis. */
const unsigned dexpeak_palette[PALETTE_SIZE] = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                                0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};

struct colour_code dexpeak_series_colour(const dexpeak_figure *figure, const struct series *series)
{
    struct colour_code code;
    snprintf(code.text, sizeof code.text, "%s", dexpeak_colour_code(series->style.colour));
    if (!series->style.is_graded)
        return code;

    const struct axis *z = &figure->panels[series->panel].z;
    double level = series->style.level, lo = z->range.lo, hi = z->range.hi;
    double part = z->logarithmic ? log(level / lo) / log(hi / lo) : (level - lo) / (hi - lo);
    double place = (PALETTE_SIZE - 1) * fmin(fmax(part, 0), 1);
    int k = (int)fmin(place, PALETTE_SIZE - 2);

    unsigned mixed = 0;
    for (int shift = 0; shift < 24; shift += 8) {
        double a = dexpeak_palette[k] >> shift & 0xff, b = dexpeak_palette[k + 1] >> shift & 0xff;
        mixed |= (unsigned)lround(a + (place - k) * (b - a)) << shift;
    }
    snprintf(code.text, sizeof code.text, "#%06x", mixed & 0xffffff);
    return code;
}

const double *dexpeak_dash_pattern(enum dash dash)
{
    static const double patterns[][4] = {[SOLID] = {0},
                                         [DASHED] = {4, 2, 4, 2},
                                         [DOTTED] = {1, 1.6, 1, 1.6},
                                         [DASH_DOTTED] = {5, 1.6, 1, 1.6}};
    return patterns[dash];
}

static double text_width(const char *text)
{
    return EM * dexpeak_label_width(text);
}

static double text_height(const char *text)
{
    if (!*text)
        return 0;
    return strchr(text, '\n') ? 2 * TEXT_LINE : TEXT_LINE;
}

/* Breaks a label that is too long into the two lines that are most alike, at a comma if one is
 * near.
 */
static void wrap(struct label *label, double room)
{
    if (text_width(label->text) <= room)
        return;

    char *best = NULL;
    double least = INFINITY;
    for (char *space = strchr(label->text, ' '); space; space = strchr(space + 1, ' ')) {
        *space = '\n';
        double width = text_width(label->text);
        *space = ' ';

        if (space > label->text && space[-1] == ',' && width <= room)
            width *= 0.7;
        if (width < least) {
            least = width;
            best = space;
        }
    }
    if (best)
        *best = '\n';
}

static void finish_label(struct axis *axis, double room)
{
    if (axis->logarithmic && axis->label.text[0])
        axis->label = dexpeak_label("%s, log scale", axis->label.text);
    wrap(&axis->label, room);
}

static void assign_cells(struct grid *grid, dexpeak_figure *figure)
{
    size_t wanted = 1;
    for (size_t k = 1; k < figure->panel_count; k++)
        wanted += figure->panels[k].beside;
    if (isnan(figure->width))
        figure->width = wanted > 1 ? DOUBLE_WIDTH : SINGLE_WIDTH;
    bool side_by_side = figure->width >= LEAST_COLUMN * (double)wanted;

    for (size_t k = 1; k < figure->panel_count; k++) {
        bool starts_column = side_by_side && figure->panels[k].beside;
        grid->column[k] = grid->column[k - 1] + starts_column;
        grid->row[k] = starts_column ? 0 : grid->row[k - 1] + 1;
    }

    for (size_t k = 0; k < figure->panel_count; k++)
        if (grid->row[k] >= grid->row_count)
            grid->row_count = grid->row[k] + 1;
    grid->column_count = side_by_side ? wanted : 1;
    grid->column_width = figure->width / (double)grid->column_count;
}

static bool is_listed(const struct series *series, size_t panel)
{
    return series->panel == panel && series->style.label.text[0];
}

/* Fills columns of `rows` entries, from the legend's upper left corner. Returns the width. */
static double arrange_entries(dexpeak_figure *figure, size_t panel, size_t rows)
{
    double left = 0, right = 0;
    size_t place = 0;
    for (size_t k = 0; k < figure->series_count; k++) {
        struct series *series = &figure->series[k];
        if (!is_listed(series, panel))
            continue;

        size_t row = place++ % rows;
        if (row == 0 && place > 1)
            left = right + ENTRY_GAP;
        series->legend_x = left + SAMPLE_ROOM;
        series->legend_y = -((double)row + 0.5) * TEXT_LINE;
        right = fmax(right, series->legend_x + text_width(series->style.label.text));
    }
    return right;
}

static void size_legend(dexpeak_figure *figure, size_t index, double room)
{
    size_t count = 0;
    for (size_t k = 0; k < figure->series_count; k++)
        count += is_listed(&figure->series[k], index);

    struct panel *panel = &figure->panels[index];
    for (size_t rows = 1; rows <= count; rows++) {
        panel->legend.width = arrange_entries(figure, index, rows);
        panel->legend.height = (double)rows * TEXT_LINE;
        panel->legend_columns = (count + rows - 1) / rows;
        if (panel->legend.width <= room)
            break;
    }
}

bool dexpeak_panel_labels_x(const dexpeak_figure *figure, size_t k)
{
    return k + 1 == figure->panel_count || !figure->panels[k + 1].shares_x;
}

/* a to z, and then aa on. */
static void letter(struct panel *panel, size_t k)
{
    const size_t letters = 'z' - 'a' + 1;
    snprintf(panel->letter, sizeof panel->letter, "%s%c", k < letters ? "" : "a",
             (char)('a' + k % letters));
}

static void measure_rows(struct grid *grid, dexpeak_figure *figure)
{
    for (size_t k = 0; k < figure->panel_count; k++) {
        struct panel *panel = &figure->panels[k];
        if (!dexpeak_panel_labels_x(figure, k)) {
            panel[1].x = panel->x;
            panel->x.label.text[0] = '\0';
        }
        finish_label(&panel->x, grid->column_width - 6 * EM);
        wrap(&panel->title, grid->column_width - 6 * EM);
        if (figure->panel_count > 1)
            letter(panel, k);
        size_legend(figure, k, grid->column_width - (*panel->letter ? LETTER_ROOM + EM : 2 * EM));

        /* The letter shares the first line of the title or of the legend. */
        double lines = panel->legend.height + text_height(panel->title.text);
        lines = fmax(lines, text_height(panel->letter));
        panel->letter_y = PAD / 2 + lines - TEXT_LINE / 2;
        double above = 1.5 * PAD + lines;
        double below = PAD;
        if (dexpeak_panel_labels_x(figure, k))
            below += TICK_ROOM + EM + text_height(panel->x.label.text);

        /* Under a short column there is room enough. */
        size_t row = grid->row[k];
        bool ends_column = k + 1 == figure->panel_count || grid->row[k + 1] == 0;
        if (ends_column && row + 1 < grid->row_count)
            below = PAD;

        grid->above[row] = fmax(grid->above[row], above);
        grid->below[row] = fmax(grid->below[row], below);
        grid->height[row] = fmax(grid->height[row], panel->height);
    }
}

static void place_rows(const struct grid *grid, dexpeak_figure *figure)
{
    double margins = 0, panels = 0, least = INFINITY;
    for (size_t row = 0; row < grid->row_count; row++) {
        margins += grid->above[row] + grid->below[row];
        panels += grid->height[row];
        least = fmin(least, grid->height[row]);
    }
    if (isnan(figure->height))
        figure->height = margins + panels;

    double scale = (figure->height - margins) / panels;
    if (scale * least < LEAST_PANEL) {
        double needed = margins + panels * LEAST_PANEL / least;
        dexpeak_figure_fail(figure, DEXPEAK_INVALID,
                            "this figure needs a height of at least %.0f mm (%.1f inches)",
                            ceil(25.4 * needed), ceil(10 * needed) / 10);
    }

    for (size_t k = 0; k < figure->panel_count; k++) {
        double top = figure->height - grid->above[grid->row[k]];
        for (size_t row = 0; row < grid->row[k]; row++)
            top -= grid->above[row] + scale * grid->height[row] + grid->below[row];

        struct box *box = &figure->panels[k].box;
        box->height = scale * grid->height[grid->row[k]];
        box->bottom = top - box->height;
    }
}

static bool has_colour_bar(const dexpeak_figure *figure, size_t panel)
{
    for (size_t k = 0; k < figure->series_count; k++)
        if (figure->series[k].panel == panel &&
            (figure->series[k].shape == CELLS || figure->series[k].style.is_graded))
            return true;
    return false;
}

/* Ticks and labels a vertical axis, and returns the room that it needs. */
static double dress_vertical(struct axis *axis, double height)
{
    dexpeak_axis_tick(axis, height, false);
    finish_label(axis, height + 2 * EM);
    return PAD + text_height(axis->label.text) + dexpeak_axis_tick_width(axis) + TICK_ROOM;
}

/* The panels of a column line up, except one whose ticks are names. */
static void place_column(const struct grid *grid, dexpeak_figure *figure, size_t column)
{
    double left[MAX_PANELS] = {0}, shared_left = 0, right = 1.2 * EM;
    for (size_t k = 0; k < figure->panel_count; k++) {
        struct panel *panel = &figure->panels[k];
        if (grid->column[k] != column)
            continue;

        bool has_names = panel->y.tick_count > 0;
        left[k] = dress_vertical(&panel->y, panel->box.height);
        if (!has_names)
            shared_left = fmax(shared_left, left[k]);
        if (has_colour_bar(figure, k))
            right = fmax(right, 2 * BAR_WIDTH + PAD + dress_vertical(&panel->z, panel->box.height));

        /* The last tick's label may reach past the axis by half its width. */
        struct axis trial = panel->x;
        dexpeak_axis_tick(&trial, grid->column_width - 7 * EM, true);
        right = fmax(right, dexpeak_axis_tick_width(&trial) / 2 + PAD / 2);
    }

    double start = (double)column * grid->column_width;
    for (size_t k = 0; k < figure->panel_count; k++) {
        struct panel *panel = &figure->panels[k];
        if (grid->column[k] != column)
            continue;

        panel->label_left = start + PAD / 2;
        panel->box.left = start + fmax(left[k], shared_left);
        panel->box.width = start + grid->column_width - right - panel->box.left;
        if (panel->box.width < LEAST_PANEL)
            dexpeak_figure_fail(figure, DEXPEAK_INVALID, "this figure needs a greater width");
    }
}

static void finish_panel(const struct grid *grid, dexpeak_figure *figure, size_t index)
{
    struct panel *panel = &figure->panels[index];
    struct box box = panel->box;
    dexpeak_axis_tick(&panel->x, box.width, true);
    if (has_colour_bar(figure, index))
        panel->colour_bar =
            (struct box){box.left + box.width + BAR_WIDTH, box.bottom, BAR_WIDTH, box.height};

    double start = (double)grid->column[index] * grid->column_width;
    double last_start = start + grid->column_width - panel->legend.width - PAD;
    panel->letter_y += box.bottom + box.height;
    panel->legend.left =
        fmax(start + (*panel->letter ? LETTER_ROOM : 0), fmin(box.left, last_start));
    panel->legend.bottom = box.bottom + box.height + PAD / 2;
    for (size_t k = 0; k < figure->series_count; k++)
        if (is_listed(&figure->series[k], index)) {
            figure->series[k].legend_x += panel->legend.left;
            figure->series[k].legend_y += panel->legend.bottom + panel->legend.height;
        }
}

dexpeak_status dexpeak_figure_lay_out(dexpeak_figure *figure, dexpeak_error *error)
{
    if (figure->panel_count == 0)
        dexpeak_figure_fail(figure, DEXPEAK_INVALID, "the figure is empty");
    if (figure->status || figure->laid_out)
        return dexpeak_figure_status(figure, error);

    struct grid grid = {0};
    dexpeak_figure_fit_ranges(figure);
    assign_cells(&grid, figure);
    measure_rows(&grid, figure);
    place_rows(&grid, figure);
    for (size_t column = 0; column < grid.column_count; column++)
        place_column(&grid, figure, column);
    for (size_t k = 0; k < figure->panel_count; k++)
        finish_panel(&grid, figure, k);

    figure->laid_out = true;
    return dexpeak_figure_status(figure, error);
}
