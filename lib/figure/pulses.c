/* The panel of a train's pulses: the peak of each, against its number. */
#include "figure/trace.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_PULSES = 1000, MOST_MARKED = 25 };

bool dexpeak_set_has_pulses(const struct set *set)
{
    return !set->events && set->x[DEXPEAK_PULSES] > 1 && isfinite(set->x[DEXPEAK_PULSES]);
}

void dexpeak_panel_of_pulses(dexpeak_figure *figure, struct label y)
{
    struct panel *panel = dexpeak_panel_add(figure, dexpeak_label("pulse"), y);
    panel->x.whole = true;
    panel->y.from_zero = true;
    panel->height = 1;
}

static size_t read_pulses(dexpeak_pulse *out, dexpeak_figure *figure, const struct set *set,
                          dexpeak_interval window)
{
    dexpeak_train train = dexpeak_set_train(set);
    dexpeak_pulses *pulses;
    dexpeak_error error;
    size_t count = 0;
    dexpeak_status status =
        dexpeak_pulses_of_train_with(&pulses, &train, dexpeak_set_increments(set), &window, &error);
    if (!status) {
        status = dexpeak_pulses_read(&count, out, pulses, MOST_PULSES, &error);
        dexpeak_pulses_free(pulses);
    }

    if (status)
        dexpeak_figure_fail(figure, status, "%s", error.message);
    return count;
}

static void follow_potential(double *peaks, dexpeak_figure *figure, const struct set *set,
                             dexpeak_interval window, const dexpeak_pulse *pulses, size_t count)
{
    dexpeak_train train;
    dexpeak_cell cell = dexpeak_set_cell(&train, set);
    dexpeak_cell_pulses *follower = NULL;
    dexpeak_error error;
    dexpeak_status status = dexpeak_cell_pulses_new_with(
        &follower, &cell, dexpeak_set_increments(set), &window, &error);
    for (size_t k = 0; k < count && !status; k++) {
        dexpeak_psp_pulse found = {0};
        status = dexpeak_cell_pulses_follow(&found, follower, &pulses[k], 1, &error);
        peaks[k] = found.psp.peak;
    }

    dexpeak_cell_pulses_free(follower);
    if (status)
        dexpeak_figure_fail(figure, status, "%s", error.message);
}

/* With the potential's peaks, if those are wanted. */
static size_t read_shaped(dexpeak_pulse *out, double *psp_peaks, dexpeak_figure *figure,
                          const struct set *set, dexpeak_interval window)
{
    struct shaped_train shaped;
    struct shaped_pulses *reader = NULL;
    dexpeak_membrane membrane = dexpeak_set_cell(&shaped.train, set).membrane;
    dexpeak_error error;
    dexpeak_status status = dexpeak_set_shaped(&shaped, set, window, &error);
    if (!status)
        status = dexpeak_shaped_pulses_new(&reader, &shaped, psp_peaks ? &membrane : NULL, window,
                                           false, &error);

    size_t count = 0;
    for (size_t read = 1; !status && read && count < MOST_PULSES; count += read) {
        struct shaped_pulse pulse = {0};
        status = dexpeak_shaped_pulses_read(&read, &pulse, reader, 1, &error);
        out[count] = pulse.net;
        if (psp_peaks)
            psp_peaks[count] = pulse.potential.psp.peak;
    }
    dexpeak_shaped_pulses_free(reader);
    if (status)
        dexpeak_figure_fail(figure, status, "%s", error.message);
    return count;
}

void dexpeak_draw_pulses(dexpeak_figure *figure, enum trace trace, const struct set *set,
                         dexpeak_interval window, struct style style, bool in_detail)
{
    dexpeak_pulse *pulses = calloc(MOST_PULSES, sizeof *pulses);
    if (!pulses) {
        dexpeak_figure_fail(figure, DEXPEAK_NO_MEMORY, "out of memory");
        return;
    }

    double number[MOST_PULSES], peak[MOST_PULSES], e[MOST_PULSES], i[MOST_PULSES];
    size_t count = set->shapes
                       ? read_shaped(pulses, trace == PSP_TRACE ? peak : NULL, figure, set, window)
                       : read_pulses(pulses, figure, set, window);
    for (size_t k = 0; k < count; k++) {
        number[k] = pulses[k].pulse;
        if (trace == NET_TRACE)
            peak[k] = pulses[k].peak;
        e[k] = pulses[k].amplitude_e;
        i[k] = pulses[k].amplitude_i;
    }
    if (trace == PSP_TRACE && !set->shapes)
        follow_potential(peak, figure, set, window, pulses, count);
    free(pulses);

    if (count == MOST_PULSES && number[count - 1] < set->x[DEXPEAK_PULSES])
        figure->panels[figure->panel_count - 1].x.label =
            dexpeak_label("pulse (the first %d)", MOST_PULSES);

    bool marked = count <= MOST_MARKED;
    style.marker = marked ? DOT : NO_MARKER;
    dexpeak_draw_line(figure, style, number, peak, count);
    if (!in_detail)
        return;

    style = (struct style){EXCITATION, DASHED, marked ? UP_TRIANGLE : NO_MARKER,
                           .label = dexpeak_label("amplitude of E")};
    dexpeak_draw_line(figure, style, number, e, count);
    style = (struct style){INHIBITION, DASH_DOTTED, marked ? DOWN_TRIANGLE : NO_MARKER,
                           .label = dexpeak_label("of I")};
    dexpeak_draw_line(figure, style, number, i, count);
}
