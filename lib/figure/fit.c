/* The sweeps of a recording, and fits with their residuals. */
#include "figure/figure.h"
#include "fit/artefact.h"
#include "fit/options.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SWEEPS = 40, MOST_FITS = 12, FITS_IN_A_COLUMN = 4, BINS = 600 };

/* Traces that lie end to end, and the part of each that is in view. */
struct traces {
    const double *samples, *numbers;
    size_t count, n;
    const dexpeak_fit_options *options;
    dexpeak_interval frame;
    size_t first, shown;
};

static struct traces frame_traces(dexpeak_figure *figure, const double *samples,
                                  const double *numbers, size_t count, size_t n,
                                  const dexpeak_fit_options *options)
{
    struct traces traces = {samples, numbers, count, n, options, {0, 0}, 0, 0};
    double end = options->start + ((double)n - 1) * options->dt;
    traces.frame = dexpeak_figure_framed(figure, (dexpeak_interval){options->start, end});
    dexpeak_fit_window(&traces.first, &traces.shown, traces.frame, options->start, options->dt, n);
    if (count == 0 || traces.shown < 2)
        dexpeak_figure_fail(figure, DEXPEAK_INVALID, "there are no samples to draw");
    return traces;
}

static double time_of(const struct traces *traces, size_t i)
{
    return traces->options->start + (double)i * traces->options->dt;
}

/* A long trace keeps the lowest and the highest sample of each bin, in their order. */
static void draw_trace(dexpeak_figure *figure, struct style style, const struct traces *traces,
                       const double *y)
{
    double t[2 * BINS], kept[2 * BINS];
    size_t width = (traces->shown + BINS - 1) / BINS, end = traces->first + traces->shown,
           count = 0;
    for (size_t from = traces->first; from < end; from += width) {
        size_t low = from, high = from;
        for (size_t i = from; i < from + width && i < end; i++) {
            low = y[i] < y[low] || isnan(y[low]) ? i : low;
            high = y[i] > y[high] || isnan(y[high]) ? i : high;
        }

        size_t ends[] = {low < high ? low : high, low < high ? high : low};
        for (size_t k = low == high; k < 2; k++) {
            t[count] = time_of(traces, ends[k]);
            kept[count++] = y[ends[k]];
        }
    }
    dexpeak_draw_line(figure, style, t, kept, count);
}

static struct panel *add_panel(dexpeak_figure *figure, const struct traces *traces, struct label y)
{
    struct panel *panel = dexpeak_panel_add(figure, dexpeak_label("time (ms)"), y);
    panel->x.range = traces->frame;
    return panel;
}

static struct label signal_label(const dexpeak_fit_options *options)
{
    const char *words = "signal";
    if (options->unit && *options->unit && !isnan(dexpeak_fit_unit_factor(options, "pA")))
        words = "current";
    if (!isnan(dexpeak_fit_unit_factor(options, "mV")))
        words = "potential";
    return dexpeak_label_with_unit(words, options->unit);
}

/* The median of what is in view, and a range that holds all but brief artefacts. */
static double bulk_of(double *range, const struct traces *traces, const double *y)
{
    enum { MOST = 4000 };
    double some[MOST];
    size_t count = 0, step = (traces->shown + MOST - 1) / MOST;
    for (size_t i = 0; i < traces->shown; i += step)
        if (isfinite(y[traces->first + i]))
            some[count++] = y[traces->first + i];
    if (count == 0)
        return NAN;

    qsort(some, count, sizeof *some, dexpeak_fit_ascending);
    *range = fmax(*range, some[count - 1 - count / 400] - some[count / 400]);
    return some[count / 2];
}

/* Each sweep has a lane of its own, on one scale, with the first on top. */
static void draw_lanes(dexpeak_figure *figure, const struct traces *traces, size_t lanes)
{
    double median[MOST_SWEEPS], range = 0;
    for (size_t k = 0; k < lanes; k++)
        median[k] =
            bulk_of(&range, traces, traces->samples + k * traces->count / lanes * traces->n);

    struct panel *panel = add_panel(figure, traces, dexpeak_label("sweep"));
    panel->shares_x = true;
    panel->height = fmin(0.6 + 0.25 * (double)lanes, 6.5);
    panel->y.range = (dexpeak_interval){0, (double)lanes + 1};
    panel->y.tick_count = lanes;

    double *y = dexpeak_figure_numbers(figure, traces->n);
    for (size_t k = 0; k < lanes && y; k++) {
        size_t row = k * traces->count / lanes;
        struct tick *tick = &panel->y.ticks[lanes - 1 - k];
        tick->at = (double)(lanes - k);
        snprintf(tick->text, sizeof tick->text, "%.0f", traces->numbers[row]);

        for (size_t i = 0; i < traces->n; i++) {
            double rise = (traces->samples[row * traces->n + i] - median[k]) / (range ? range : 1);
            y[i] = tick->at + (fabs(rise) > 1 ? copysign(1, rise) : rise);
        }
        draw_trace(figure, (struct style){k % DISTINCT_COLOURS, .weight = 0.4}, traces, y);
    }
    free(y);
}

/* Widens the range to what a sweep has in view, but for its artefacts. Returns whether it has any.
 * room holds what is in view. */
static bool span_without_artefacts(dexpeak_interval *range, const struct traces *traces,
                                   const double *y, double *room)
{
    struct artefacts found;
    size_t n = traces->shown;
    memcpy(room, y + traces->first, n * sizeof *room);
    dexpeak_artefacts_find(&found, room, n, traces->options->dt, SURE_RETURN);
    for (size_t k = 0; k < found.count; k++)
        dexpeak_spans_fill(room, n, &found.artefact[k].span, 1, NAN);

    for (size_t i = 0; i < n; i++)
        if (isfinite(room[i]))
            *range = (dexpeak_interval){fmin(range->lo, room[i]), fmax(range->hi, room[i])};
    return found.count > 0;
}

/* Artefacts run off the panel, or they would dwarf the events. */
static void draw_overlay(dexpeak_figure *figure, const struct traces *traces, size_t drawn)
{
    struct panel *panel = add_panel(figure, traces, signal_label(traces->options));
    if (drawn < traces->count)
        panel->title = dexpeak_label("%zu of %zu sweeps", drawn, traces->count);

    double *room = dexpeak_figure_numbers(figure, traces->shown);
    dexpeak_interval range = {INFINITY, -INFINITY};
    bool has_artefacts = false;
    for (size_t k = 0; k < drawn && room; k++) {
        const double *y = traces->samples + k * traces->count / drawn * traces->n;
        has_artefacts |= span_without_artefacts(&range, traces, y, room);
        draw_trace(figure, (struct style){k % DISTINCT_COLOURS, .weight = 0.4}, traces, y);
    }
    free(room);

    double margin = (range.hi - range.lo) / 10;
    if (has_artefacts && margin > 0)
        panel->y.range = (dexpeak_interval){range.lo - margin, range.hi + margin};
}

dexpeak_status dexpeak_figure_sweeps(dexpeak_figure *figure, const double *samples,
                                     const double *numbers, size_t count, size_t n,
                                     const dexpeak_fit_options *options, dexpeak_error *error)
{
    struct traces traces = frame_traces(figure, samples, numbers, count, n, options);
    if (figure->status)
        return dexpeak_figure_status(figure, error);

    size_t drawn = count < MOST_SWEEPS ? count : MOST_SWEEPS;
    draw_overlay(figure, &traces, drawn);
    if (count > 1)
        draw_lanes(figure, &traces, drawn);
    return dexpeak_figure_status(figure, error);
}

static struct label title_of(const dexpeak_fit *fit, double number)
{
    const char *verdict =
        dexpeak_fit_verdict_name((dexpeak_fit_verdict)dexpeak_fit_value(fit, "verdict", 0));
    const char *cause = dexpeak_fit_cause_name(fit);
    struct label which =
        isnan(number) ? dexpeak_label("average") : dexpeak_label("sweep %.0f", number);
    if (*cause)
        return dexpeak_label("%s: %s (%s)", which.text, verdict, cause);
    return dexpeak_label("%s: %s", which.text, verdict);
}

static struct label legend_of(const dexpeak_fit *fit)
{
    double rise = dexpeak_fit_value(fit, "tau_rise", 0);
    double slow = dexpeak_fit_value(fit, "tau_slow", 0);
    if (isnan(rise))
        return (struct label){""};

    struct label label =
        dexpeak_label("fit: τ_{rise} = %s, τ_{decay} = %s", dexpeak_label_number(rise, 3).text,
                      dexpeak_label_number(dexpeak_fit_value(fit, "tau_decay", 0), 3).text);
    if (!isnan(slow))
        label = dexpeak_label("%s, τ_{slow} = %s", label.text, dexpeak_label_number(slow, 3).text);
    return dexpeak_label("%s ms", label.text);
}

/* room holds three traces. Returns the upper of the two panels. */
static struct panel *draw_fit(dexpeak_figure *figure, const struct traces *traces,
                              const dexpeak_fit *fit, size_t row, double *room)
{
    size_t n = traces->n;
    double *y = room, *t = room + n, *curve = room + 2 * n;
    memcpy(y, traces->samples + row * n, n * sizeof *y);
    dexpeak_fit_blank(y, n, traces->options, NAN);
    dexpeak_fit_hide_omitted(y, n, fit);
    for (size_t i = 0; i < n; i++)
        t[i] = time_of(traces, i);
    dexpeak_fit_curve(curve, fit, t, n);

    bool is_alone = traces->count == 1;
    struct panel *upper = add_panel(figure, traces, signal_label(traces->options));
    upper->title = title_of(fit, traces->numbers[row]);
    upper->height = is_alone ? 2 : 1;
    draw_trace(
        figure,
        (struct style){GREY, .weight = 0.6, .label = dexpeak_label("%s", is_alone ? "data" : "")},
        traces, y);
    draw_trace(figure, (struct style){VERMILION, .label = legend_of(fit)}, traces, curve);

    struct panel *lower =
        add_panel(figure, traces, dexpeak_label_with_unit("residual", traces->options->unit));
    lower->shares_x = true;
    lower->height = is_alone ? 0.8 : 0.5;
    for (size_t i = 0; i < n; i++)
        y[i] -= curve[i];
    draw_trace(figure, (struct style){GREY, .weight = 0.5}, traces, y);
    return upper;
}

dexpeak_status dexpeak_figure_fits(dexpeak_figure *figure, const dexpeak_fit *const *fits,
                                   const double *samples, const double *numbers, size_t count,
                                   size_t n, const dexpeak_fit_options *options,
                                   dexpeak_error *error)
{
    struct traces traces = frame_traces(figure, samples, numbers, count, n, options);
    if (figure->status || count == 0)
        return dexpeak_figure_status(figure, error);

    size_t drawn = count < MOST_FITS ? count : MOST_FITS;
    size_t columns = (drawn + FITS_IN_A_COLUMN - 1) / FITS_IN_A_COLUMN;
    size_t rows = (drawn + columns - 1) / columns;
    double *room = dexpeak_figure_numbers(figure, 3 * n);
    for (size_t k = 0; k < drawn && room; k++)
        draw_fit(figure, &traces, fits[k], k, room)->beside = k > 0 && k % rows == 0;

    free(room);
    return dexpeak_figure_status(figure, error);
}
