/* Any waveforms at unit peak, and the measures of a single one. */
#include "figure/figure.h"
#include "waveform/form.h"

enum { TIMES = 300, MOST_NAMED = 12, MOST_DRAWN = 100 };

struct kept_waveforms {
    size_t count;
    struct kept_waveform {
        struct form form;
        dexpeak_waveform_measures measures;
        const dexpeak_waveform *waveform;
        double values[MAX_WAVEFORM_PARAMETERS];
        char name[80];
    } list[MOST_DRAWN];
};

dexpeak_status dexpeak_figure_add_waveform(dexpeak_figure *figure, const dexpeak_waveform *waveform,
                                           const double *values, const char *name,
                                           dexpeak_error *error)
{
    if (!figure->waveforms)
        figure->waveforms = calloc(1, sizeof *figure->waveforms);
    if (!figure->waveforms)
        dexpeak_figure_fail(figure, DEXPEAK_NO_MEMORY, "out of memory");
    if (!figure->waveforms || figure->waveforms->count >= MOST_DRAWN) {
        if (figure->waveforms)
            figure->waveforms->count++;
        return dexpeak_figure_status(figure, error);
    }

    struct kept_waveform *kept = &figure->waveforms->list[figure->waveforms->count];
    struct form_peak peak;
    dexpeak_status status = dexpeak_waveform_unit_form(&kept->form, &peak, waveform, values, error);
    if (status)
        return status;

    dexpeak_form_measure(&kept->measures, &kept->form, peak);
    kept->waveform = waveform;
    for (int k = 0; k < waveform->parameter_count; k++)
        kept->values[k] = values ? values[k] : waveform->parameters[k].value;
    snprintf(kept->name, sizeof kept->name, "%s", name ? name : "");
    figure->waveforms->count++;
    return dexpeak_figure_status(figure, error);
}

/* The times crowd after the start of each piece, and a jump there has a point on each side. */
static void draw_shape(dexpeak_figure *figure, struct style style, const struct form *form,
                       dexpeak_interval frame)
{
    double t[2 + MAX_STRETCHES * TIMES] = {fmin(frame.lo, 0), 0},
                                 y[2 + MAX_STRETCHES * TIMES] = {0};
    size_t n = frame.lo <= 0 ? 2 : 0;
    for (const struct form_piece *p = form->pieces; p < form->pieces + form->count; p++) {
        double start = fmax(frame.lo, p->start), end = fmin(frame.hi, p->end);
        for (int k = 0; k < TIMES && start < end; k++, n++) {
            double part = k / (TIMES - 1.0);
            t[n] = start + (end - start) * part * part * part;
            y[n] = dexpeak_piece_at(p, t[n] - p->start);
        }
    }
    dexpeak_draw_line(figure, style, t, y, n);
}

static void draw_measures(dexpeak_figure *figure, const struct kept_waveform *kept)
{
    double rise = kept->measures.rise_10_90, start = dexpeak_form_first_time(&kept->form, 0.1);
    struct style style = {VERMILION, .marker = DOT, .weight = 0.8};
    style.label = dexpeak_label("10–90 %% rise, %s ms", dexpeak_label_number(rise, 4).text);
    dexpeak_draw_points(figure, style, (double[]){start, start + rise}, (double[]){0.1, 0.9}, 2);

    double width = kept->measures.half_width;
    style = (struct style){BLUE, DASHED, .weight = 1};
    style.label = dexpeak_label("half-width, %s ms", dexpeak_label_number(width, 4).text);
    start = dexpeak_form_first_time(&kept->form, 0.5);
    dexpeak_draw_line(figure, style, (double[]){start, start + width}, (double[]){0.5, 0.5}, 2);
    dexpeak_draw_landmark(figure, UP_TRIANGLE, "peak", kept->measures.t_peak, 1);
}

/* Its id if there are others, and the values in which it differs from any of its kind. */
static struct label label_of(const struct kept_waveforms *all, const struct kept_waveform *kept)
{
    const dexpeak_waveform *waveform = kept->waveform;
    char text[200] = "";
    bool is_among_others = all->count == 1;
    for (size_t j = 0; j < all->count; j++)
        is_among_others |= all->list[j].waveform != waveform;
    if (is_among_others)
        snprintf(text, sizeof text, "%s", waveform->id);

    for (int k = 0; k < waveform->parameter_count; k++) {
        bool varies = false;
        for (const struct kept_waveform *other = all->list; other < all->list + all->count; other++)
            varies |= other->waveform == waveform && fabs(other->values[k] - kept->values[k]) > 0;
        if (varies)
            snprintf(text + strlen(text), sizeof text - strlen(text), "%s%s = %.4g",
                     *text ? ", " : "", waveform->parameters[k].name, kept->values[k]);
    }
    return dexpeak_label_shortened(*kept->name ? kept->name : text, 36);
}

static struct style style_for(const struct kept_waveforms *all, size_t k)
{
    struct style style = all->count > 1 ? dexpeak_style_nth(k) : (struct style){0};
    if (all->count <= MOST_NAMED) {
        style.label = label_of(all, &all->list[k]);
        return style;
    }

    style = (struct style){GREY, .weight = 0.4};
    if (k == 0 && all->count <= MOST_DRAWN)
        style.label = dexpeak_label("%zu waveforms", all->count);
    else if (k == 0)
        style.label = dexpeak_label("the first %d of %zu waveforms", MOST_DRAWN, all->count);
    return style;
}

dexpeak_status dexpeak_figure_waveforms(dexpeak_figure *figure, dexpeak_error *error)
{
    const struct kept_waveforms *all = figure->waveforms;
    if (!all || all->count == 0) {
        dexpeak_figure_fail(figure, DEXPEAK_INVALID, "there are no waveforms to draw");
        return dexpeak_figure_status(figure, error);
    }

    size_t count = all->count < MOST_DRAWN ? all->count : MOST_DRAWN;
    double end = 0;
    for (size_t k = 0; k < count; k++)
        end = fmax(end, 1.1 * dexpeak_form_last_time(&all->list[k].form, 0.05));

    struct panel *panel = dexpeak_panel_add(figure, dexpeak_label("time from the onset (ms)"),
                                            dexpeak_label("conductance/peak"));
    panel->x.range = dexpeak_figure_framed(figure, (dexpeak_interval){-0.04 * end, end});
    for (size_t k = 0; k < count; k++)
        draw_shape(figure, style_for(all, k), &all->list[k].form, panel->x.range);
    if (count == 1)
        draw_measures(figure, all->list);
    return dexpeak_figure_status(figure, error);
}
