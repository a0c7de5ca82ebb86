/* What can be asked of a fit, or of several. */
#include "base/error.h"
#include "base/length.h"
#include "fit/result.h"
#include "numeric/elementary.h"

#include <string.h>

/* A poor fit still counts towards a spread if it misses no more than this share of the event. */
#define TOLERABLE_MISFIT 0.2

const char *dexpeak_fit_advice(dexpeak_fit_verdict verdict)
{
    static const char *const advice[] = {
        "the model fits, and the data determine it",
        "the sampling or the noise hides the rise, so go by the interval of tau_rise; an average "
        "may help",
        "the window, the sampling or the noise hides the decay, so go by its interval; a longer "
        "window or an average may help",
        "the event barely stands out, and may be noise",
        "the residual is more than noise, so the intervals do not hold; the column cause says why",
        "the event may have begun before the window, which should start earlier",
        "nothing stands out from the noise",
        "the window has too few samples, or one that is infinite",
        "no intervals were asked for, so even noise gets numbers"};
    return (unsigned)verdict < LENGTH(advice) ? advice[verdict] : NULL;
}

const char *dexpeak_fit_verdict_name(dexpeak_fit_verdict verdict)
{
    return dexpeak_columns("fit")[AT_VERDICT].label((int)verdict);
}

const char *dexpeak_fit_cause_name(const dexpeak_fit *fit)
{
    return dexpeak_columns("fit")[AT_CAUSE].label((int)fit->rows[0][AT_CAUSE]);
}

void dexpeak_fit_hide_omitted(double *x, size_t n, const dexpeak_fit *fit)
{
    dexpeak_spans_fill(x, n, fit->spans, fit->span_count, NAN);
}

static enum column column_named(const char *name)
{
    const dexpeak_column *columns = dexpeak_columns("fit");
    enum column k = 0;
    while (k < COLUMN_COUNT && strcmp(columns[k].name, name) != 0)
        k++;
    return k;
}

bool dexpeak_fit_has(const dexpeak_fit_options *options, const char *column)
{
    enum column k = column_named(column);
    if (k >= AT_CAUSE)
        return k <= AT_CAUSE_TIME;
    if (k >= AT_SLOW_SUPPORTED)
        return options->decays == 2;
    if (k >= AT_PULSE)
        return options->stimulus_count > (k >= AT_PPR ? 1U : 0U);
    if (k >= AT_G && !isnan(options->v_hold))
        return true;
    if (k >= AT_G)
        return k != AT_E_REV && !isnan(dexpeak_fit_unit_factor(options, "nS"));
    return true;
}

bool dexpeak_fitter_has(const dexpeak_fitter *fitter, const char *column)
{
    enum column k = column_named(column);
    if (k == AT_DRIFT || k == AT_TAIL)
        return fitter->extras.baseline == (k == AT_TAIL ? TAIL : DRIFT);
    if (k == AT_NEIGHBOURS)
        return fitter->extras.neighbours > 0;
    return dexpeak_fit_has(&fitter->options, column);
}

double dexpeak_fit_value(const dexpeak_fit *fit, const char *column, size_t pulse)
{
    enum column k = column_named(column);
    return k < COLUMN_COUNT && pulse < fit->pulses ? fit->rows[pulse][k] : NAN;
}

static double baseline_at(const dexpeak_fit *fit, double t)
{
    const double *row = fit->rows[0];
    double s = t - fit->start, slowest = fmax(row[AT_DECAY], row[AT_SLOW]);
    if (!isnan(row[AT_TAIL]))
        return row[AT_BASELINE] + row[AT_TAIL] * dexpeak_exp(-s / slowest);
    return row[AT_BASELINE] + (isnan(row[AT_DRIFT]) ? 0 : row[AT_DRIFT] * s);
}

void dexpeak_fit_curve(double *out, const dexpeak_fit *fit, const double *t, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        double value = baseline_at(fit, t[i]);
        for (size_t k = 0; k < fit->neighbours; k++)
            value += fit->neighbour[k].amplitude *
                     dexpeak_shape_at(&fit->shape, t[i] - fit->neighbour[k].onset);
        for (size_t pulse = 0; pulse < fit->pulses && fit->has_event; pulse++) {
            const double *row = fit->rows[pulse];
            value += row[AT_AMPLITUDE] * dexpeak_shape_at(&fit->shape, t[i] - row[AT_ONSET]);
        }
        out[i] = isnan(t[i]) ? NAN : value;
    }
}

static bool determines_synapse(const dexpeak_fit *fit)
{
    const double *row = fit->rows[0];
    if (!(row[AT_G] > 0) || fit->shape.count != 1)
        return false;
    if (row[AT_VERDICT] != DEXPEAK_FIT_POOR)
        return row[AT_VERDICT] == DEXPEAK_FIT_OK;

    /* That verdict hides the others. */
    return row[AT_MISFIT] <= TOLERABLE_MISFIT &&
           !is_undetermined((dexpeak_interval){row[AT_RISE_LO], row[AT_RISE_LO + 1]}) &&
           !is_undetermined((dexpeak_interval){row[AT_DECAY_LO], row[AT_DECAY_LO + 1]});
}

dexpeak_status dexpeak_fit_spread(dexpeak_interval out[4], bool *used,
                                  const dexpeak_fit *const *fits, size_t count,
                                  dexpeak_error *error)
{
    for (size_t j = 0; j < 4; j++)
        out[j] = (dexpeak_interval){NAN, NAN};

    for (size_t k = 0; k < count; k++) {
        const double *row = fits[k]->rows[0];
        double onset = isnan(row[AT_LATENCY]) ? row[AT_ONSET] : row[AT_LATENCY];
        double values[] = {row[AT_G], row[AT_RISE], row[AT_DECAY], onset};
        used[k] = determines_synapse(fits[k]);
        for (size_t j = 0; j < LENGTH(values) && used[k]; j++)
            out[j] = (dexpeak_interval){fmin(out[j].lo, values[j]), fmax(out[j].hi, values[j])};
    }

    if (isnan(out[0].lo))
        return FAIL(error, DEXPEAK_INFEASIBLE,
                    "no sweep determines a synapse: that takes a good fit with one decay, and a "
                    "current in the direction of v_hold - e_rev");
    return DEXPEAK_OK;
}
