/* The cells of a study over each other, with what they give pooled. */
#include "study/figure.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_CURVES = 100, MOST_NAMED = 30 };

/* Each cell's e E + i I, thinly, and their mean. */
static void draw_overlay(dexpeak_figure *figure, const dexpeak_study *study, dexpeak_interval frame,
                         double e, double i, struct style each, struct style all)
{
    double t[CURVE_POINTS], y[CURVE_POINTS], mean[CURVE_POINTS] = {0};
    for (size_t k = 0, drawn = 0; k < study->parts.count; k++) {
        if (!has_row(&study->parts.items[k]))
            continue;
        dexpeak_study_curve(t, y, frame, &study->parts.items[k], e, i);
        for (size_t j = 0; j < CURVE_POINTS; j++)
            mean[j] += y[j] / (double)study->rows.rows;
        if (drawn++ < MOST_CURVES)
            dexpeak_draw_line(figure, each, t, y, CURVE_POINTS);
        each.label = (struct label){""};
    }
    dexpeak_draw_line(figure, all, t, mean, CURVE_POINTS);
}

static void draw_pooled_peak(dexpeak_figure *figure, const dexpeak_study *study)
{
    const struct findings *pooled = &study->pooled;
    for (size_t k = 0; k < study->parts.count && k < MOST_CURVES; k++) {
        const double *value = study->parts.items[k].findings.value;
        if (has_row(&study->parts.items[k]) && isfinite(value[OF_T_PEAK]))
            dexpeak_draw_points(figure, (struct style){GREY, .marker = DOT, .weight = 0.6},
                                &value[OF_T_PEAK], &value[OF_PEAK], 1);
    }

    double t = pooled->value[OF_T_PEAK], peak = pooled->value[OF_PEAK];
    dexpeak_interval when = pooled->interval[OF_T_PEAK], size = pooled->interval[OF_PEAK];
    dexpeak_draw_line(figure, (struct style){GREEN, .weight = 1.2},
                      (const double[]){when.lo, when.hi, NAN, t, t},
                      (const double[]){peak, peak, NAN, size.lo, size.hi}, 5);
    dexpeak_draw_points(figure, (struct style){GREEN, .marker = DIAMOND, .label = {"pooled peak"}},
                        &t, &peak, 1);
}

/* One quantity, cell by cell, on the pooled interval. */
static struct panel *draw_by_cell(dexpeak_figure *figure, const dexpeak_study *study, size_t q,
                                  struct label label, bool has_legend)
{
    double cells = (double)study->rows.rows, left = 0.4, right = cells + 0.6, place = 0;
    struct panel *panel = dexpeak_panel_add(figure, dexpeak_label("cell"), label);
    panel->x.range = (dexpeak_interval){left, right};
    panel->x.whole = true;
    panel->height = 1.5;

    const dexpeak_interval *pooled = &study->pooled.interval[q];
    double mean = study->pooled.value[q];
    if (isfinite(pooled->lo) && isfinite(pooled->hi))
        dexpeak_draw(
            figure, BOXES,
            (struct style){PALE_GREY, .label = dexpeak_label("%s", has_legend ? "95 %" : "")},
            (const double *[]){&left, &right, &pooled->lo, &pooled->hi}, 1);
    dexpeak_draw_line(
        figure, (struct style){GREEN, .label = dexpeak_label("%s", has_legend ? "pooled" : "")},
        (const double[]){left, right}, (const double[]){mean, mean}, 2);

    size_t letters = 0;
    for (size_t k = 0; k < study->parts.count; k++) {
        const struct part *part = &study->parts.items[k];
        if (!has_row(part))
            continue;
        dexpeak_interval own = part->findings.interval[q];
        double value = part->findings.value[q];
        place++;
        dexpeak_draw_line(figure, (struct style){BLACK, .weight = 0.6},
                          (const double[]){place, place}, (const double[]){own.lo, own.hi}, 2);
        if (isfinite(value))
            dexpeak_draw_points(
                figure, (struct style){BLACK, .marker = strcmp(part->verdict, "ok") ? RING : DOT},
                &place, &value, 1);

        letters += strlen(part->name) + 1;
        if (letters <= MOST_NAMED) {
            struct tick *tick = &panel->x.ticks[panel->x.tick_count++];
            tick->at = place;
            snprintf(tick->text, sizeof tick->text, "%.40s", dexpeak_label("%s", part->name).text);
        }
    }
    if (letters > MOST_NAMED) {
        panel->x.tick_count = 0;
        panel->x.label = dexpeak_label("cell, by its row");
    }
    return panel;
}

static struct label label_of(const dexpeak_study *study, size_t q)
{
    const dexpeak_column *column = dexpeak_estimate_column(study, q);
    const char *name = column->name, *subscript = strchr(name, '_');
    if (strncmp(name, "tau_", 4) == 0)
        return dexpeak_label("τ_{%s} (ms)", name + 4);
    if (subscript)
        return dexpeak_label("%.*s_{%s} (%s)", (int)(subscript - name), name, subscript + 1,
                             column->unit);
    return dexpeak_label_with_unit(name, column->unit);
}

/* Each cell's fitted first train, over its first pulse. */
static void draw_trains(dexpeak_figure *figure, const dexpeak_study *study)
{
    struct panel *panel = dexpeak_panel_add(figure, dexpeak_label("time from first stimulus (ms)"),
                                            dexpeak_label("amplitude over first"));
    panel->height = 1.5;
    panel->y.from_zero = true;
    double longest = 0;
    for (size_t k = 0; k < study->parts.count && k < MOST_CURVES; k++) {
        const struct part *part = &study->parts.items[k];
        const struct response *items = part->responses.items;
        size_t count = 0;
        double *y =
            has_row(part) ? dexpeak_figure_numbers(figure, 2 * part->responses.count) : NULL;
        if (!y)
            continue;

        double *t = y + part->responses.count;
        dexpeak_plasticity_predict(y, &part->responses, part->findings.value);
        for (; count < part->responses.count && items[count].train == items->train; count++) {
            t[count] = items[count].stimulus - items->stimulus;
            longest = fmax(longest, t[count]);
            y[count] /= part->findings.value[OF_AMPLITUDE];
        }
        dexpeak_draw_line(figure, (struct style){GREY, .weight = 0.7}, t, y, count);
        free(y);
    }
    panel->x.range = dexpeak_figure_framed(figure, (dexpeak_interval){0, fmax(longest, 1)});
}

/* The net conductance is shown around its peak, unless the user has chosen a view. */
static dexpeak_interval frame_of_peak(dexpeak_figure *figure, const dexpeak_study *study,
                                      dexpeak_interval frame)
{
    const double *mean = study->pooled.value;
    double width = mean[OF_T_CROSS] - mean[OF_ONSET];
    if (study->subject != PAIR || !(width > 0))
        return frame;
    return dexpeak_figure_framed(
        figure, (dexpeak_interval){mean[OF_ONSET] - width / 2, mean[OF_T_CROSS] + 1.5 * width});
}

static void draw_conductances(dexpeak_figure *figure, const dexpeak_study *study)
{
    dexpeak_interval frame = dexpeak_study_frame(figure, study);
    struct style each = {GREY, .weight = 0.5,
                         .label = dexpeak_label("%zu cells", study->rows.rows)};
    struct style mean = {BLACK, .weight = 1.4, .label = {"mean"}};
    bool is_pair = study->subject == PAIR;
    dexpeak_interval near = frame_of_peak(figure, study, frame);
    dexpeak_study_panel(figure, study, near,
                        dexpeak_label("%s (nS)", is_pair ? "E − I" : "conductance"))
        ->height = 1.5;
    draw_overlay(figure, study, near, 1, -1, each, mean);
    if (!is_pair)
        return;

    draw_pooled_peak(figure, study);
    dexpeak_study_panel(figure, study, frame, dexpeak_label("conductance (nS)"))->height = 1.5;
    draw_overlay(figure, study, frame, 0, -1, (struct style){SKY, .weight = 0.5},
                 (struct style){INHIBITION, .weight = 1.4, .label = {"mean −I"}});
    draw_overlay(figure, study, frame, 1, 0, (struct style){ORANGE, .weight = 0.5},
                 (struct style){EXCITATION, .weight = 1.4, .label = {"mean E"}});
}

void dexpeak_draw_cells(dexpeak_figure *figure, const dexpeak_study *study)
{
    static const size_t shown[][3] = {[ONE_SYNAPSE] = {OF_G, OF_RISE, OF_DECAY},
                                      [PAIR] = {0, OF_PEAK, OF_T_CROSS},
                                      [PLASTICITY] = {OF_U, OF_TAU_REC, OF_TAU_FAC}};
    (study->subject == PLASTICITY ? draw_trains : draw_conductances)(figure, study);
    for (size_t k = study->subject == PAIR; k < 3; k++) {
        size_t q = shown[study->subject][k];
        struct panel *panel = draw_by_cell(figure, study, q, label_of(study, q), k == 1);
        panel->beside = k == 1;
        panel->y.logarithmic = study->subject == PLASTICITY && q != OF_U;
        panel->y.from_zero = !panel->y.logarithmic && !dexpeak_is_time_of_event(study, q);
    }
}
