/* Tabulates a pair's waveforms. */
#include "synapse/wave.h"

#include <dexpeak/wave.h>
#include <math.h>

static double faded(const dexpeak_synapse *x)
{
    return x->delta + dexpeak_peak_time(x->tau_rise, x->tau_decay) +
           5 * fmax(x->tau_rise, x->tau_decay);
}

dexpeak_interval dexpeak_close_window(const dexpeak_interval *window, dexpeak_interval waveform)
{
    double start = waveform.lo;
    double end = waveform.hi;
    dexpeak_interval span = window ? *window : (dexpeak_interval){-INFINITY, INFINITY};

    /* A closed end outside the waveform still gets an interval of the usual length. */
    if (!isfinite(span.lo))
        span.lo = start < span.hi ? start : span.hi - (end - start);
    if (!isfinite(span.hi))
        span.hi = end > span.lo ? end : span.lo + (end - start);
    return span;
}

dexpeak_interval dexpeak_wave_span(const dexpeak_pair *pair, const dexpeak_interval *window)
{
    dexpeak_interval waveform = {fmin(pair->e.delta, pair->i.delta),
                                 fmax(faded(&pair->e), faded(&pair->i))};
    return dexpeak_close_window(window, waveform);
}

void dexpeak_wave(double *const out[5], const dexpeak_pair *pair, const double *t, size_t n)
{
    for (size_t k = 0; k < n; k++) {
        out[0][k] = dexpeak_synapse_at(&pair->e, 0, t[k]);
        out[1][k] = dexpeak_synapse_at(&pair->i, 0, t[k]);
        for (int order = 0; order <= 2; order++)
            out[2 + order][k] = dexpeak_net_at(pair, order, t[k]);
    }
}
