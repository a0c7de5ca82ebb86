/* Measures a waveform, and samples it. */
#include "base/error.h"
#include "numeric/root.h"
#include "waveform/form.h"

/* A span of a piece over which it is monotonic. */
struct slope {
    const struct form_piece *piece;
    struct form_peak from, to;
    double level;
};

struct slopes {
    int count;
    struct slope list[MAX_STRETCHES * (MAX_FORM_RATES + 1)];
};

static void find_slopes(struct slopes *out, const struct form *form)
{
    out->count = 0;
    for (const struct form_piece *p = form->pieces; p < form->pieces + form->count; p++) {
        struct form_peak turns[MAX_FORM_RATES + 2];
        int count = dexpeak_piece_turns(turns, p);
        for (int k = 1; k < count; k++)
            out->list[out->count++] = (struct slope){p, turns[k - 1], turns[k], 0};
    }
}

static double above_level(double u, void *data)
{
    const struct slope *s = data;
    return dexpeak_piece_at(s->piece, u) - s->level;
}

/* When a slope that has one end on each side of the level crosses it. */
static double crossing(struct slope s, double level)
{
    double scale = fmin(1 / fabs(s.piece->rate[0]), s.to.t);
    double hi = s.to.t;
    s.level = level;
    if (hi == INFINITY) {
        hi = s.from.t + 1 / s.piece->rate[s.piece->count - 1];
        while (above_level(hi, &s) > 0)
            hi *= 2;
    }
    return s.piece->start + dexpeak_root(above_level, &s, s.from.t, hi, s.from.height - level,
                                         above_level(hi, &s), scale);
}

static double first_time_at(const struct slopes *slopes, double level)
{
    for (const struct slope *s = slopes->list; s < slopes->list + slopes->count; s++) {
        if (s->from.height >= level)
            return s->piece->start + s->from.t;
        if (s->to.height >= level)
            return crossing(*s, level);
    }
    return NAN;
}

static double last_time_at(const struct slopes *slopes, double level)
{
    for (int k = slopes->count - 1; k >= 0; k--) {
        const struct slope *s = &slopes->list[k];
        if (s->to.height >= level)
            return s->piece->start + s->to.t;
        if (s->from.height >= level)
            return crossing(*s, level);
    }
    return NAN;
}

double dexpeak_form_first_time(const struct form *form, double level)
{
    struct slopes slopes;
    find_slopes(&slopes, form);
    return first_time_at(&slopes, level);
}

double dexpeak_form_last_time(const struct form *form, double level)
{
    struct slopes slopes;
    find_slopes(&slopes, form);
    return last_time_at(&slopes, level);
}

dexpeak_status dexpeak_waveform_unit_form(struct form *out, struct form_peak *peak,
                                          const dexpeak_waveform *waveform, const double *values,
                                          dexpeak_error *error)
{
    dexpeak_status status = dexpeak_waveform_form(out, waveform, values, error);
    if (status)
        return status;

    *peak = dexpeak_form_peak(out);
    if (!isnormal(peak->height))
        return FAIL(error, DEXPEAK_INVALID, "the peak of %s is outside the range of doubles",
                    waveform->id);
    dexpeak_form_scale(out, 1 / peak->height);
    peak->height = out->vanishes ? 0 : peak->height;
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_waveform_measure(dexpeak_waveform_measures *out,
                                        const dexpeak_waveform *waveform, const double *values,
                                        dexpeak_error *error)
{
    struct form form;
    struct form_peak peak;
    dexpeak_status status = dexpeak_waveform_unit_form(&form, &peak, waveform, values, error);
    if (status)
        return status;

    dexpeak_form_measure(out, &form, peak);
    return DEXPEAK_OK;
}

void dexpeak_form_measure(dexpeak_waveform_measures *out, const struct form *form,
                          struct form_peak peak)
{
    struct slopes slopes;
    find_slopes(&slopes, form);
    *out = (dexpeak_waveform_measures){
        .t_peak = peak.t,
        .height = peak.height,
        .rise_10_90 = first_time_at(&slopes, 0.9) - first_time_at(&slopes, 0.1),
        .rise_20_80 = first_time_at(&slopes, 0.8) - first_time_at(&slopes, 0.2),
        .half_width = last_time_at(&slopes, 0.5) - first_time_at(&slopes, 0.5)};
    for (const struct form_piece *p = form->pieces; p < form->pieces + form->count; p++)
        out->area += dexpeak_piece_integral(p, p->end - p->start);
}

dexpeak_status dexpeak_waveform_sample(double *out, const dexpeak_waveform *waveform,
                                       const double *values, const double *t, size_t n,
                                       dexpeak_error *error)
{
    struct form form;
    struct form_peak peak;
    dexpeak_status status = dexpeak_waveform_unit_form(&form, &peak, waveform, values, error);
    for (size_t k = 0; k < n && !status; k++)
        out[k] = dexpeak_form_at(&form, t[k]);
    return status;
}
