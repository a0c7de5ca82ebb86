/* A study's fit on its data: currents with their conductances, or the amplitudes of trains. */
#include "study/figure.h"

#include <stdlib.h>

enum { MOST_TRACES = 14, MOST_PROTOCOLS = 8, MOST_POINTS = 4000 };

dexpeak_interval dexpeak_study_frame(dexpeak_figure *figure, const dexpeak_study *study)
{
    dexpeak_interval events = {INFINITY, -INFINITY}, data = events;
    for (size_t k = 0; k < study->parts.count; k++) {
        const struct part *part = &study->parts.items[k];
        for (size_t j = 0; j < part->clamp.holdings.count && has_row(part); j++) {
            const struct holding *holding = &part->clamp.holdings.items[j];
            data.lo = fmin(data.lo, holding->start);
            data.hi =
                fmax(data.hi, holding->start + (double)(holding->problem.n - 1) * holding->dt);
        }
        for (size_t q = 0; q < PER_SIDE * part->clamp.sides && has_row(part); q += PER_SIDE) {
            const double *side = part->findings.value + q;
            if (part->findings.interval[q].lo <= 0)
                continue;
            events.lo = fmin(events.lo, side[OF_ONSET]);
            events.hi = fmax(events.hi, side[OF_ONSET] + side[OF_RISE] + 2.5 * side[OF_DECAY]);
        }
    }

    if (events.lo < fmin(events.hi, data.hi)) {
        data.hi = fmin(data.hi, events.hi);
        data.lo = fmax(data.lo, events.lo - 0.1 * (data.hi - events.lo));
    }
    return dexpeak_figure_framed(figure, data);
}

struct panel *dexpeak_study_panel(dexpeak_figure *figure, const dexpeak_study *study,
                                  dexpeak_interval frame, struct label y)
{
    bool is_evoked = true;
    for (size_t k = 0; k < study->parts.count; k++)
        is_evoked &= study->parts.items[k].is_evoked || !has_row(&study->parts.items[k]);
    struct panel *panel = dexpeak_panel_add(
        figure, dexpeak_label("time%s (ms)", is_evoked ? " from stimulus" : ""), y);
    panel->x.range = frame;
    return panel;
}

void dexpeak_study_curve(double *t, double *y, dexpeak_interval frame, const struct part *part,
                         double e, double i)
{
    for (size_t k = 0; k < CURVE_POINTS; k++) {
        t[k] = frame.lo + (frame.hi - frame.lo) * (double)k / (CURVE_POINTS - 1);
        y[k] = 0;
        for (size_t side = 0; side < part->clamp.sides; side++) {
            dexpeak_synapse synapse = synapse_of(part->findings.value + side * PER_SIDE);
            y[k] += (side ? i : e) * dexpeak_synapse_at(&synapse, 0, t[k]);
        }
    }
}

/* The mean of the sweeps less its baseline, with the fit; or their difference. */
static void draw_holding(dexpeak_figure *figure, struct clamp_model *model, const struct part *part,
                         const struct holding *holding, struct style style, bool is_residual)
{
    const struct problem *problem = &holding->problem;
    double x[MAX_UNKNOWNS], *t = dexpeak_figure_numbers(figure, 3 * problem->n);
    if (!t)
        return;
    dexpeak_clamp_unknowns(x, part->findings.value, part->clamp.sides);
    const double *current = dexpeak_clamp_current(model, holding, x);
    double mean =
        problem->kernels->dot(current, problem->weight, problem->padded) / (double)problem->used;

    size_t first, shown, count = 0;
    double *data = t + problem->n, *fitted = data + problem->n;
    dexpeak_fit_window(&first, &shown, figure->panels[0].x.range, holding->start, holding->dt,
                       problem->n);
    for (size_t i = first; i < first + shown; i += 1 + shown / MOST_POINTS, count++) {
        t[count] = holding->start + (double)i * holding->dt;
        fitted[count] = current[i];
        data[count] = problem->y[i] + mean - (is_residual ? current[i] : 0);
        data[count] = problem->weight[i] > 0 ? data[count] : NAN;
    }

    dexpeak_draw_line(figure, style, t, data, count);
    if (!is_residual)
        dexpeak_draw_line(figure, (struct style){BLACK, .weight = 0.5}, t, fitted, count);
    free(t);
}

static void draw_currents(dexpeak_figure *figure, const dexpeak_study *study, bool is_residual)
{
    size_t drawn = 0;
    for (size_t k = 0; k < study->parts.count && drawn < MOST_TRACES; k++) {
        const struct part *part = &study->parts.items[k];
        struct clamp_model model;
        if (!has_row(part))
            continue;
        if (!dexpeak_clamp_model(&model, &part->clamp))
            dexpeak_figure_fail(figure, DEXPEAK_NO_MEMORY, "out of memory");

        for (size_t j = 0; j < part->clamp.holdings.count && drawn < MOST_TRACES && !figure->status;
             j++, drawn++) {
            const struct holding *holding = &part->clamp.holdings.items[j];
            struct style style = {1 + drawn % (DISTINCT_COLOURS - 1),
                                  .weight = is_residual ? 0.4 : 1.2};
            if (!is_residual && study->parts.count > 1)
                style.label = dexpeak_label("sweep %.0f", part->detail[ITS_SWEEP]);
            else if (!is_residual)
                style.label = dexpeak_label("%s mV", dexpeak_label_number(holding->v_hold, 4).text);
            draw_holding(figure, &model, part, holding, style, is_residual);
        }
        dexpeak_clamp_model_free(&model);
    }
    if (!is_residual)
        dexpeak_draw_line(figure, (struct style){BLACK, .weight = 0.5, .label = {"fit"}}, 0, 0, 0);
}

static void draw_conductances(dexpeak_figure *figure, const dexpeak_study *study,
                              dexpeak_interval frame)
{
    double t[CURVE_POINTS], y[CURVE_POINTS];
    const struct part *part = study->parts.items;
    for (size_t k = 0, drawn = 0; k < study->parts.count && drawn < MOST_TRACES; k++) {
        if (!has_row(&part[k]))
            continue;
        struct style own = {1 + drawn++ % (DISTINCT_COLOURS - 1), .weight = 1};
        dexpeak_study_curve(t, y, frame, &part[k], 1, 0);
        dexpeak_draw_line(figure,
                          study->subject == PAIR ? (struct style){EXCITATION, .label = {"E"}} : own,
                          t, y, CURVE_POINTS);
    }
    if (study->subject != PAIR)
        return;

    dexpeak_study_curve(t, y, frame, part, 0, -1);
    dexpeak_draw_line(figure, (struct style){INHIBITION, .label = {"−I"}}, t, y, CURVE_POINTS);
    dexpeak_study_curve(t, y, frame, part, 1, -1);
    dexpeak_draw_line(figure, (struct style){BLACK, .label = {"E − I"}}, t, y, CURVE_POINTS);
    const double *value = part->findings.value;
    dexpeak_draw_landmark(figure, UP_TRIANGLE, "peak", value[OF_T_PEAK], value[OF_PEAK]);
    dexpeak_draw_landmark(figure, RING, "crossing", value[OF_T_CROSS], 0);
}

static void draw_clamp(dexpeak_figure *figure, const dexpeak_study *study)
{
    dexpeak_interval frame = dexpeak_study_frame(figure, study);
    dexpeak_study_panel(figure, study, frame, dexpeak_label("current (pA)"))->height = 1.8;
    draw_currents(figure, study, false);

    struct panel *panel = dexpeak_study_panel(figure, study, frame, dexpeak_label("residual (pA)"));
    panel->shares_x = true;
    panel->height = 0.7;
    draw_currents(figure, study, true);

    panel = dexpeak_study_panel(figure, study, frame, dexpeak_label("conductance (nS)"));
    panel->shares_x = true;
    panel->height = 1.4;
    draw_conductances(figure, study, frame);
}

static size_t train_length(const struct responses *responses, size_t first)
{
    size_t end = first;
    while (end < responses->count && responses->items[end].train == responses->items[first].train)
        end++;
    return end - first;
}

/* Trains with the same stimuli are one protocol. */
static bool has_same_stimuli(const struct responses *responses, size_t a, size_t b)
{
    size_t length = train_length(responses, a);
    bool is_same = length == train_length(responses, b);
    for (size_t k = 0; k < length && is_same; k++)
        is_same = responses->items[a + k].stimulus == responses->items[b + k].stimulus;
    return is_same;
}

/* room holds the predictions, and then has space for twice as many numbers. */
static void draw_protocol(dexpeak_figure *figure, const struct part *part, size_t first,
                          double *room)
{
    const struct responses *responses = &part->responses;
    double *t = room + responses->count, *y = t + responses->count;
    size_t length = train_length(responses, first), count = 0;
    for (size_t train = first; train < responses->count; train += train_length(responses, train))
        for (size_t k = 0; k < length && has_same_stimuli(responses, first, train); k++) {
            t[count] = responses->items[train + k].stimulus;
            y[count++] = responses->items[train + k].amplitude;
        }

    struct panel *panel = dexpeak_panel_add(figure, dexpeak_label("stimulus (ms)"),
                                            dexpeak_label_with_unit("amplitude", part->unit));
    double margin = fmax(0.04 * (t[length - 1] - t[0]), 0.5);
    panel->x.range =
        dexpeak_figure_framed(figure, (dexpeak_interval){t[0] - margin, t[length - 1] + margin});
    panel->y.from_zero = true;
    const char *name = part->protocols.items[responses->items[first].train];
    if (count == length)
        panel->title =
            dexpeak_label("%s%s", *name ? "sweep " : "", dexpeak_label_shortened(name, 40).text);

    bool is_first = figure->panel_count == 1;
    dexpeak_draw_points(figure,
                        (struct style){count > length ? GREY : BLACK, .marker = RING,
                                       .label = dexpeak_label("%s", is_first ? "data" : "")},
                        t, y, count);
    dexpeak_draw_line(
        figure, (struct style){VERMILION, .label = dexpeak_label("%s", is_first ? "fit" : "")}, t,
        room + first, length);
}

static void draw_trains(dexpeak_figure *figure, const struct part *part)
{
    const struct responses *responses = &part->responses;
    double *room = dexpeak_figure_numbers(figure, 3 * responses->count);
    if (!room)
        return;
    dexpeak_plasticity_predict(room, responses, part->findings.value);

    size_t firsts[MOST_PROTOCOLS], count = 0;
    for (size_t k = 0; k < responses->count && count < MOST_PROTOCOLS;
         k += train_length(responses, k)) {
        bool is_new = true;
        for (size_t j = 0; j < count; j++)
            is_new &= !has_same_stimuli(responses, firsts[j], k);
        if (is_new)
            firsts[count++] = k;
    }

    for (size_t k = 0; k < count && !figure->status; k++) {
        draw_protocol(figure, part, firsts[k], room);
        figure->panels[k].height = count > 2 ? 0.9 : 1.8;
        figure->panels[k].beside = count > 2 && k == (count + 1) / 2;
    }
    free(room);
}

dexpeak_status dexpeak_figure_study(dexpeak_figure *figure, const dexpeak_study *study,
                                    dexpeak_error *error)
{
    if (!study->is_finished)
        dexpeak_figure_fail(figure, DEXPEAK_INVALID, "a study is drawn once it is finished");
    else if (study->is_on[HAS_CELLS])
        dexpeak_draw_cells(figure, study);
    else if (study->subject == PLASTICITY)
        draw_trains(figure, study->parts.items);
    else
        draw_clamp(figure, study);
    return dexpeak_figure_status(figure, error);
}
