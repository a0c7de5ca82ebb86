/* The figure of current-based synapses: each one's PSP, over its current. */
#include "base/length.h"
#include "figure/trace.h"

#include <dexpeak/numeric.h>
#include <dexpeak/waveform.h>
#include <math.h>

enum { TIMES = 400, MOST_DRAWN = 12 };

struct response {
    dexpeak_synapse current; /* g is its peak, in pA */
    double tau_m, c_m, psp, t_peak;
};

/* The convolution of exp(-t/a) with exp(-t/b). */
static double two_stages(double t, double a, double b)
{
    double slow = fmax(a, b), fast = fmin(a, b);
    return fast > 0 ? t * exp(-t / slow) * dexpeak_exprel(t / slow - t / fast) : 0;
}

/* In proportion to the PSP. Equal time constants are parted by a millionth, which no eye sees. */
static double unscaled_psp(const struct response *r, double t)
{
    double decay = fmax(r->current.tau_rise, r->current.tau_decay);
    double rise = fmin(fmin(r->current.tau_rise, r->current.tau_decay), (1 - 1e-6) * decay);
    return two_stages(t, decay, r->tau_m) - two_stages(t, rise, r->tau_m);
}

static double value_at(const struct response *r, bool of_psp, double t)
{
    if (of_psp)
        return r->psp * (unscaled_psp(r, t) / unscaled_psp(r, r->t_peak));

    dexpeak_synapse unit = r->current;
    unit.g = 1;
    return r->current.g * dexpeak_synapse_at(&unit, 0, t);
}

static void draw_curve(dexpeak_figure *figure, struct style style, const struct response *r,
                       bool of_psp, dexpeak_interval frame)
{
    /* The times crowd after the onset. A jump there needs a point on each side. */
    double start = fmax(frame.lo, 0), t[2 + TIMES] = {frame.lo, start}, y[2 + TIMES];
    for (int k = 0; k < TIMES; k++)
        t[2 + k] = start + fmax(frame.hi - start, 0) * pow(k / (TIMES - 1.0), 3);
    for (int k = 0; k < 2 + TIMES; k++)
        y[k] = k < 2 && start == 0 ? 0 : value_at(r, of_psp, t[k]);
    dexpeak_draw_line(figure, style, t, y, 2 + TIMES);
}

/* Names one of several by the parameters in which they differ, or else by its current. */
static struct label name_of(const struct response *all, size_t n, size_t row)
{
    static const char *const formats[][2] = {
        {"τ_{m}", "ms"}, {"C_{m}", "pF"}, {"τ_{rise}", "ms"}, {"τ_{decay}", "ms"}};
    double x[MOST_DRAWN][LENGTH(formats)];
    for (size_t k = 0; k < n; k++) {
        x[k][0] = all[k].tau_m;
        x[k][1] = all[k].c_m;
        x[k][2] = all[k].current.tau_rise;
        x[k][3] = all[k].current.tau_decay;
    }

    struct label name = {0};
    for (size_t p = 0; p < LENGTH(formats); p++) {
        bool differs = false;
        for (size_t k = 0; k < n; k++)
            differs |= x[k][p] != x[row][p];
        if (differs)
            name = dexpeak_label("%s%s = %s %s, ", name.text, formats[p][0],
                                 dexpeak_label_number(x[row][p], 4).text, formats[p][1]);
    }
    return dexpeak_label("%s%s pA", name.text, dexpeak_label_number(all[row].current.g, 4).text);
}

static void draw_responses(dexpeak_figure *figure, const struct response *all, size_t count,
                           size_t total)
{
    double end = 0;
    for (size_t k = 0; k < count; k++)
        end = fmax(end, all[k].t_peak + 3 * fmax(all[k].tau_m, fmax(all[k].current.tau_rise,
                                                                    all[k].current.tau_decay)));

    struct panel *panel = dexpeak_panel_of_time(figure, dexpeak_trace_label(PSP_TRACE),
                                                (dexpeak_interval){-0.04 * end, end},
                                                (dexpeak_interval){-INFINITY, INFINITY});
    dexpeak_interval frame = panel->x.range;
    if (count < total)
        panel->title = dexpeak_label("%zu of %zu synapses", count, total);
    for (size_t k = 0; k < count; k++) {
        struct style style = dexpeak_style_nth(k);
        if (count > 1)
            style.label = name_of(all, count, k);
        draw_curve(figure, style, &all[k], true, frame);
    }
    if (count == 1)
        dexpeak_draw_landmark(figure, all->psp < 0 ? DOWN_TRIANGLE : UP_TRIANGLE, "peak",
                              all->t_peak, all->psp);

    panel = dexpeak_panel_add(figure, dexpeak_label_axis("t"), dexpeak_label("current (pA)"));
    panel->shares_x = true;
    panel->y.from_zero = true;
    panel->height = 1;
    for (size_t k = 0; k < count; k++)
        draw_curve(figure, dexpeak_style_nth(k), &all[k], false, frame);
}

dexpeak_status dexpeak_figure_currents(dexpeak_figure *figure, const double *current,
                                       const double *tau_m, const double *c_m,
                                       const double *tau_rise, const double *tau_decay, size_t n,
                                       dexpeak_error *error)
{
    struct response all[MOST_DRAWN];
    size_t count = n < MOST_DRAWN ? n : MOST_DRAWN;
    for (size_t k = 0; k < count && !figure->status; k++) {
        size_t row = k * n / count;
        struct response *r = &all[k];
        *r = (struct response){
            {current[row], tau_rise[row], tau_decay[row], 0}, .tau_m = tau_m[row], .c_m = c_m[row]};

        dexpeak_error cause;
        dexpeak_status status = dexpeak_current_psp(&r->psp, &r->t_peak, r->tau_m, r->c_m,
                                                    tau_rise[row], tau_decay[row], &cause);
        if (status)
            dexpeak_figure_fail(figure, status, "%s", cause.message);
        r->psp *= current[row];
    }

    if (n == 0)
        dexpeak_figure_fail(figure, DEXPEAK_INVALID, "there are no synapses to draw");
    else if (!figure->status)
        draw_responses(figure, all, count, n);
    return dexpeak_figure_status(figure, error);
}
