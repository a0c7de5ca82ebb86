/* The figures of a single set: its conductances, or the potential that they make. */
#include "figure/trace.h"

#include <math.h>
#include <stdlib.h>

enum { CLOSE_UP_ONSETS = 40, MOST_HALVINGS = 12 };

/* Among many onsets, dashes would only blur the curves. */
static struct style style_of(const struct set *set, enum colour colour, enum dash dash,
                             const char *label)
{
    bool is_pair = dexpeak_set_is_pair(set);
    struct style style = {colour, is_pair ? dash : SOLID, .label = dexpeak_label("%s", label)};
    if (colour == BLACK)
        style.weight = is_pair ? 1.4 : 1.1;
    else
        style.weight = is_pair ? 1 : 0.6;
    return style;
}

static void add_lower_panel(dexpeak_figure *figure, const char *label, double height,
                            dexpeak_interval window)
{
    struct panel *panel =
        dexpeak_panel_add(figure, dexpeak_label_axis("t"), dexpeak_label("%s", label));
    panel->shares_x = true;
    panel->y.from_zero = true;
    panel->height = height;
    dexpeak_draw_window(figure, window);
}

static void draw_conductances(dexpeak_figure *figure, const struct set *set, const dexpeak_net *net,
                              dexpeak_interval window, const struct samples *at)
{
    dexpeak_set_wave(at->y, figure, set, at->t, at->count);
    for (size_t k = 0; k < at->count; k++)
        at->y[1][k] = -at->y[1][k];

    /* E and I go on top, so that they show where C runs along one of them. */
    dexpeak_draw_line(figure, style_of(set, BLACK, SOLID, "C = E − I"), at->t, at->y[2], at->count);
    dexpeak_draw_line(figure, style_of(set, EXCITATION, DASHED, "E, excitation"), at->t, at->y[0],
                      at->count);
    dexpeak_draw_line(figure, style_of(set, INHIBITION, DASH_DOTTED, "−I, inhibition"), at->t,
                      at->y[1], at->count);
    dexpeak_draw_landmark(figure, UP_TRIANGLE, "peak", net->peak.t, net->peak.value);
    dexpeak_draw_landmark(figure, RING, "crossing", net->t_cross, 0);
    dexpeak_draw_landmark(figure, DOWN_TRIANGLE, "trough", net->trough.t, net->trough.value);

    if (dexpeak_set_is_pair(set)) {
        add_lower_panel(figure, "C′ (nS/ms)", 0.7, window);
        dexpeak_draw_line(figure, (struct style){0}, at->t, at->y[3], at->count);
        add_lower_panel(figure, "C″ (nS/ms²)", 0.7, window);
        dexpeak_draw_line(figure, (struct style){0}, at->t, at->y[4], at->count);
    } else if (dexpeak_set_has_pulses(set)) {
        dexpeak_panel_of_pulses(figure, dexpeak_label("conductance (nS)"));
        dexpeak_draw_pulses(figure, NET_TRACE, set, window,
                            (struct style){.label = dexpeak_label("net peak")}, true);
    }
}

static void draw_potential(dexpeak_figure *figure, const struct set *set, const dexpeak_net *net,
                           dexpeak_interval window, const struct samples *at)
{
    dexpeak_set_potential(at->y[0], at->y[1], figure, set, at->t, at->count);
    dexpeak_draw_line(figure, style_of(set, BLACK, SOLID, "E and I"), at->t, at->y[0], at->count);
    dexpeak_draw_line(figure, style_of(set, EXCITATION, DASHED, "E alone"), at->t, at->y[1],
                      at->count);

    dexpeak_psp psp = dexpeak_set_psp(set, window);
    dexpeak_draw_landmark(figure, UP_TRIANGLE, "peak", psp.t_peak, psp.peak);
    dexpeak_draw_landmark(figure, DOWN_TRIANGLE, "trough", psp.t_trough, psp.trough);

    add_lower_panel(figure, dexpeak_trace_label(NET_TRACE).text, 1, window);
    dexpeak_trace_evaluate(at->y[0], figure, NET_TRACE, set, at->t, at->count);
    dexpeak_draw_line(figure, (struct style){0}, at->t, at->y[0], at->count);
    dexpeak_draw_landmark(figure, DIAMOND, "net peak", net->peak.t, net->peak.value);

    if (dexpeak_set_has_pulses(set)) {
        dexpeak_panel_of_pulses(figure, dexpeak_label_axis("psp_peak"));
        dexpeak_draw_pulses(figure, PSP_TRACE, set, window, (struct style){0}, false);
    }
}

/* A panel of this length around a landmark, on a scale of its own. */
static void draw_close_up(dexpeak_figure *figure, const struct set *set, struct landmark landmark,
                          double length, dexpeak_interval window)
{
    dexpeak_interval frame = {landmark.t - length / 2, landmark.t + length / 2};
    struct panel *panel =
        dexpeak_panel_of_time(figure, dexpeak_trace_label(landmark.trace), frame, window);
    panel->height = 1;
    if (landmark.is_faint)
        panel->y.range =
            (dexpeak_interval){-1.3 * fabs(landmark.value), 1.3 * fabs(landmark.value)};

    struct samples at = dexpeak_trace_times(figure, set, frame);
    if (!at.t)
        return;
    dexpeak_trace_evaluate(at.y[0], figure, landmark.trace, set, at.t, at.count);
    dexpeak_draw_line(figure, (struct style){0}, at.t, at.y[0], at.count);
    free(at.t);

    bool is_peak = landmark.value > 0;
    dexpeak_draw_landmark(figure, is_peak ? UP_TRIANGLE : DOWN_TRIANGLE,
                          is_peak ? "peak" : "trough", landmark.t, landmark.value);
}

/* So that no extremum goes unseen, unless the user chose the view. */
static void draw_close_ups(dexpeak_figure *figure, enum trace trace, const struct set *set,
                           dexpeak_interval shown, dexpeak_interval window)
{
    if (isfinite(figure->view.lo) || isfinite(figure->view.hi))
        return;

    struct landmarks all = dexpeak_set_landmarks(trace, set, window);
    for (size_t k = 0; k < all.count; k++) {
        double t = all.list[k].t, length = shown.hi - shown.lo;
        if (t >= shown.lo && t <= shown.hi)
            continue;
        for (int halvings = 0;
             halvings < MOST_HALVINGS &&
             dexpeak_count_onsets(set, (dexpeak_interval){t - length / 2, t + length / 2}) >
                 CLOSE_UP_ONSETS;
             halvings++)
            length /= 2;
        draw_close_up(figure, set, all.list[k], length, window);
    }
}

void dexpeak_draw_one_set(dexpeak_figure *figure, enum trace trace, const struct set *set,
                          dexpeak_interval window)
{
    dexpeak_net net;
    dexpeak_error error;
    dexpeak_status status = dexpeak_set_net(&net, set, window, &error);
    if (status) {
        dexpeak_figure_fail(figure, status, "%s", error.message);
        return;
    }

    struct label y =
        trace == PSP_TRACE ? dexpeak_trace_label(trace) : dexpeak_label("conductance (nS)");
    struct panel *panel =
        dexpeak_panel_of_time(figure, y, dexpeak_trace_frame(trace, set, window), window);
    if (!set->events && isinf(set->x[DEXPEAK_PULSES]))
        panel->title = dexpeak_label("steady state");

    struct samples at = dexpeak_trace_times(figure, set, panel->x.range);
    if (at.t && trace == PSP_TRACE)
        draw_potential(figure, set, &net, window, &at);
    else if (at.t)
        draw_conductances(figure, set, &net, window, &at);
    free(at.t);
    draw_close_ups(figure, trace, set, panel->x.range, window);
}

static struct set set_of(const double *values, size_t value_count)
{
    struct set set = {0};
    for (size_t p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        set.x[p] = p < value_count ? values[p] : NAN;
    return set;
}

static dexpeak_interval window_or_all(const dexpeak_interval *window)
{
    return window ? *window : (dexpeak_interval){-INFINITY, INFINITY};
}

dexpeak_status dexpeak_figure_wave(dexpeak_figure *figure, const double *values, size_t value_count,
                                   const dexpeak_interval *window, dexpeak_error *error)
{
    struct set set = set_of(values, value_count);
    dexpeak_draw_one_set(figure, NET_TRACE, &set, window_or_all(window));
    return dexpeak_figure_status(figure, error);
}

dexpeak_status dexpeak_figure_events(dexpeak_figure *figure, const dexpeak_events *events,
                                     const dexpeak_membrane *membrane,
                                     const dexpeak_interval *window, dexpeak_error *error)
{
    struct set set = set_of(NULL, 0);
    set.events = events;
    if (membrane) {
        set.x[DEXPEAK_C_M] = membrane->c_m;
        set.x[DEXPEAK_G_LEAK] = membrane->g_leak;
        set.x[DEXPEAK_E_LEAK] = membrane->e_leak;
        set.x[DEXPEAK_E_EXC] = membrane->e_exc;
        set.x[DEXPEAK_E_INH] = membrane->e_inh;
    }

    dexpeak_draw_one_set(figure, membrane ? PSP_TRACE : NET_TRACE, &set, window_or_all(window));
    return dexpeak_figure_status(figure, error);
}
