/* Draws where a condition holds over two parameters, and its boundary. */
#include "figure/phase.h"

#include "figure/figure.h"

#include <math.h>
#include <stdlib.h>

enum { N = PHASE_STEPS, MAP_STRIDE = 5, MOST_CHARACTERS = 44 };

/* Where a step lies. It need not be whole. */
static double at(const struct phases *p, int axis, double step)
{
    dexpeak_interval r = p->ranges[axis];
    double part = fmin(fmax(step / (N - 1), 0), 1);
    return p->logarithmic[axis] ? r.lo * pow(r.hi / r.lo, part) : r.lo + part * (r.hi - r.lo);
}

static struct panel *add_panel(dexpeak_figure *figure, const struct phases *p)
{
    struct panel *panel =
        dexpeak_panel_add(figure, dexpeak_label_axis(p->names[0]), dexpeak_label_axis(p->names[1]));
    panel->x.range = dexpeak_figure_framed(figure, p->ranges[0]);
    panel->y.range = p->ranges[1];
    panel->x.logarithmic = p->logarithmic[0];
    panel->y.logarithmic = p->logarithmic[1];
    panel->height = 2;
    return panel;
}

/* Five columns of up to N^2 numbers. */
struct boxes {
    double *columns[5];
    size_t count;
};

/* From half a step before the first steps to half a step after the last. */
static void add_box(struct boxes *boxes, const struct phases *p, const int first[2],
                    const int last[2], double value)
{
    for (int axis = 0; axis < 2; axis++) {
        boxes->columns[2 * axis][boxes->count] = at(p, axis, first[axis] - 0.5);
        boxes->columns[2 * axis + 1][boxes->count] = at(p, axis, last[axis] + 0.5);
    }
    boxes->columns[4][boxes->count++] = value;
}

/* Each run of cells along the second axis is one box. */
static void draw_region(dexpeak_figure *figure, const struct phases *p, struct boxes boxes,
                        double met, struct style style)
{
    for (int j = 0; j < N; j++)
        for (int k = 0; k < N; k++) {
            int first = k;
            while (k < N && p->met[j * N + k] == met)
                k++;
            if (k > first)
                add_box(&boxes, p, (int[]){j, first}, (int[]){j, k - 1}, 0);
        }
    dexpeak_draw(figure, BOXES, style, (const double *const *)boxes.columns, boxes.count);
}

static void draw_map(dexpeak_figure *figure, const struct phases *p, struct boxes boxes)
{
    const int half = MAP_STRIDE / 2;
    for (int j = 0; j < N; j += MAP_STRIDE)
        for (int k = 0; k < N; k += MAP_STRIDE)
            if (isfinite(p->results[j * N + k]))
                add_box(&boxes, p, (int[]){j - half, k - half}, (int[]){j + half, k + half},
                        p->results[j * N + k]);
    dexpeak_draw(figure, CELLS, (struct style){0}, (const double *const *)boxes.columns,
                 boxes.count);
}

/* Marching squares: in each square of the grid, a stroke joins the middles of the sides along which
 * the condition changes. A gap follows each stroke. */
static void draw_boundary(dexpeak_figure *figure, const struct phases *p, struct style style)
{
    static const int corners[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
    size_t most = 6 * (size_t)N * N, count = 0;
    double *x = dexpeak_figure_numbers(figure, 2 * most);
    if (!x)
        return;

    double *y = x + most;
    for (int square = 0; square < (N - 1) * (N - 1); square++) {
        int j = square / (N - 1), k = square % (N - 1);
        for (int side = 0; side < 4; side++) {
            const int *a = corners[side], *b = corners[side + 1];
            if (fabs(p->met[(j + a[0]) * N + k + a[1]] - p->met[(j + b[0]) * N + k + b[1]]) != 1)
                continue;
            x[count] = at(p, 0, j + (a[0] + b[0]) / 2.0);
            y[count++] = at(p, 1, k + (a[1] + b[1]) / 2.0);
            if (count % 3 == 2)
                x[count++] = NAN;
        }
        /* Beside sets that break a row, a stroke has no other end. */
        count -= count % 3;
    }
    dexpeak_draw_line(figure, style, x, y, count);
    free(x);
}

dexpeak_status dexpeak_figure_phases(dexpeak_figure *figure, const struct phases *phases,
                                     dexpeak_error *error)
{
    double *room = dexpeak_figure_numbers(figure, 5 * (size_t)N * N);
    if (!room)
        return dexpeak_figure_status(figure, error);
    struct boxes boxes = {0};
    for (size_t j = 0; j < 5; j++)
        boxes.columns[j] = room + j * N * N;

    add_panel(figure, phases);
    draw_region(
        figure, phases, boxes, 1,
        (struct style){SKY, .label = dexpeak_label_shortened(phases->condition, MOST_CHARACTERS)});
    draw_region(figure, phases, boxes, 0,
                (struct style){PALE_GREY, .label = dexpeak_label("otherwise")});
    draw_boundary(figure, phases, (struct style){.label = dexpeak_label("boundary")});

    struct panel *map = add_panel(figure, phases);
    map->shares_x = true;
    map->z.label = dexpeak_label_axis(phases->result);
    draw_map(figure, phases, boxes);
    draw_boundary(figure, phases, (struct style){.colour = VERMILION});
    free(room);
    return dexpeak_figure_status(figure, error);
}
