/* A fit's options, its window, and the mean of several traces. */
#include "fit/options.h"
#include "base/error.h"
#include "fit/problem.h"
#include "model/unit.h"
#include "numeric/elementary.h"

#include <dexpeak/fitter.h>
#include <string.h>

/* In samples. */
#define SLACK 1e-6

/* The Jacobian is held whole, for the model of the noise. This many numbers take 2 GiB. */
#define GREATEST_JACOBIAN 0x1p28

enum { SUGGESTED_SAMPLES = 2000 };

void dexpeak_fit_defaults(dexpeak_fit_options *options, double dt)
{
    *options = (dexpeak_fit_options){
        .dt = dt, .decays = 1, .intervals = true, .v_hold = NAN, .e_rev = NAN};
}

double dexpeak_fit_unit_factor(const dexpeak_fit_options *options, const char *unit)
{
    const char *own = options->unit && *options->unit ? options->unit : "pA";
    int power;
    return dexpeak_unit_power(&power, own, unit, false) ? dexpeak_pow(10, power) : NAN;
}

double dexpeak_fit_place(double t, double start, double dt)
{
    double place = (t - start) / dt;
    return fabs(place - round(place)) <= SLACK ? round(place) : place;
}

void dexpeak_fit_blank(double *x, size_t n, const dexpeak_fit_options *options, double value)
{
    for (size_t k = 0; k < options->stimulus_count; k++) {
        double t = options->stimuli[k];
        double from = ceil(dexpeak_fit_place(t, options->start, options->dt));
        double to = ceil(dexpeak_fit_place(t + options->blank, options->start, options->dt));
        for (size_t i = (size_t)clamp(from, 0, (double)n); i < (size_t)clamp(to, 0, (double)n); i++)
            x[i] = value;
    }
}

static dexpeak_status check_stimuli(const dexpeak_fit_options *options, size_t n,
                                    dexpeak_error *error)
{
    size_t count = options->stimulus_count;
    if (count > DEXPEAK_MAX_STIMULI)
        return FAIL(error, DEXPEAK_TOO_LARGE, "there are %zu stimuli, but the limit is %d", count,
                    DEXPEAK_MAX_STIMULI);
    if (!(options->blank >= 0 && options->blank < INFINITY))
        return FAIL(error, DEXPEAK_INVALID, "blank is %.15g, but must be finite and not negative",
                    options->blank);
    if (options->blank > 0 && count == 0)
        return FAIL(error, DEXPEAK_INVALID, "a blank follows a stimulus, but there are no stimuli");

    double end = options->start + ((double)n - 1) * options->dt;
    for (size_t k = 0; k < count; k++) {
        double t = options->stimuli[k], place = dexpeak_fit_place(t, options->start, options->dt);
        if (k > 0 && !(t - options->stimuli[k - 1] >= options->dt))
            return FAIL(error, DEXPEAK_INVALID,
                        "the stimulus at %.15g ms follows one at %.15g ms, but each must come at "
                        "least a sample after the last",
                        t, options->stimuli[k - 1]);
        if (!(place < (double)n - 2 && place >= (k > 0 ? 0 : -(double)n)))
            return FAIL(error, DEXPEAK_INVALID,
                        "the stimulus at %.15g ms is outside the window, %.10g to %.10g ms", t,
                        options->start, end);
    }
    return DEXPEAK_OK;
}

static dexpeak_status check_potentials(const dexpeak_fit_options *options, dexpeak_error *error)
{
    if (isnan(options->v_hold) && isnan(options->e_rev))
        return DEXPEAK_OK;
    if (!isfinite(options->v_hold) || !isfinite(options->e_rev))
        return FAIL(error, DEXPEAK_INVALID, "a conductance needs both v_hold and e_rev, in mV");
    if (options->v_hold == options->e_rev)
        return FAIL(error, DEXPEAK_INVALID,
                    "v_hold and e_rev are both %.15g mV, where no current flows", options->e_rev);
    if (isnan(dexpeak_fit_unit_factor(options, "pA")))
        return FAIL(error, DEXPEAK_INVALID,
                    "v_hold and e_rev turn a current into a conductance, but the trace is in %.40s",
                    options->unit);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_fit_check_size(double start, double dt, size_t n, double most,
                                      dexpeak_error *error)
{
    if ((double)n <= most)
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_TOO_LARGE,
                "the window has %zu samples, but the limit is %.0f (%.4g s at this rate); a fit is "
                "of one event or train, so give a window around it, such as t=%.10g..%.10g",
                n, most, most * dt / 1000, start, start + SUGGESTED_SAMPLES * dt);
}

dexpeak_status dexpeak_fit_check(const dexpeak_fit_options *options, size_t n, dexpeak_error *error)
{
    if (!(options->dt >= 1e-12 && options->dt <= 1e12))
        return FAIL(error, DEXPEAK_INVALID, "dt is %.15g, but must be from 1e-12 to 1e12 ms",
                    options->dt);
    if (!isfinite(options->start))
        return FAIL(error, DEXPEAK_INVALID, "the first sample's time is %g, but must be finite",
                    options->start);
    if (options->decays != 1 && options->decays != 2)
        return FAIL(error, DEXPEAK_INVALID, "decays is %d, but must be 1 or 2", options->decays);

    dexpeak_status status = check_stimuli(options, n, error);
    if (status)
        return status;

    double most = GREATEST_JACOBIAN / (AMPLITUDE + fmax((double)options->stimulus_count, 1));
    most = fmin(floor(most), DEXPEAK_MAX_WINDOW);
    status = dexpeak_fit_check_size(options->start, options->dt, n, most, error);
    return status ? status : check_potentials(options, error);
}

void dexpeak_fit_window(size_t *first, size_t *count, dexpeak_interval window, double start,
                        double dt, size_t n)
{
    double from = clamp(ceil(dexpeak_fit_place(window.lo, start, dt)), 0, (double)n);
    double to = clamp(floor(dexpeak_fit_place(window.hi, start, dt)) + 1, 0, (double)n);
    *first = from < to ? (size_t)from : 0;
    *count = from < to ? (size_t)(to - from) : 0;
}

static size_t count_finite(const double *trace, size_t n)
{
    size_t count = 0;
    for (size_t i = 0; i < n; i++)
        count += isfinite(trace[i]) != 0;
    return count;
}

void dexpeak_fit_average(double *mean, bool *used, const double *traces, size_t count, size_t n)
{
    size_t most = 0;
    for (size_t k = 0; k < count; k++) {
        size_t finite = count_finite(traces + k * n, n);
        most = finite > most ? finite : most;
    }

    double taken = 0;
    memset(mean, 0, n * sizeof *mean);
    for (size_t k = 0; k < count; k++) {
        used[k] = count_finite(traces + k * n, n) == most;
        taken += used[k];
        for (size_t i = 0; i < n && used[k]; i++)
            mean[i] += traces[k * n + i];
    }

    for (size_t i = 0; i < n; i++)
        mean[i] /= taken;
}
