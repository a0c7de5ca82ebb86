/* One normalised double-exponential conductance. */
#ifndef DEXPEAK_SYNAPSE_H
#define DEXPEAK_SYNAPSE_H

#include <dexpeak/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* g (exp(-s/tau_decay) - exp(-s/tau_rise))/alpha_star for s = t - delta >= 0, and zero before.
 * alpha_star makes its peak g. The shape is symmetric in the time constants. Equal ones give the
 * alpha function; a zero one gives a single exponential, which jumps at its onset. */
typedef struct {
    double g, tau_rise, tau_decay, delta;
} dexpeak_synapse;

/* Valid means: all finite, only delta may be negative, and a time constant is positive. The
 * functions below return NaN for anything else. */
DEXPEAK_API dexpeak_status dexpeak_synapse_check(const dexpeak_synapse *synapse,
                                                 dexpeak_error *error);

/* The time from onset to peak: tau_rise tau_decay/(tau_decay - tau_rise) ln(tau_decay/tau_rise),
 * or its limit. Good to a few ulp for any two time constants. */
DEXPEAK_API double dexpeak_peak_time(double tau_rise, double tau_decay);

/* 1/|alpha_star|, the factor that gives unit peak: +inf for equal time constants, 1 if one is 0. */
DEXPEAK_API double dexpeak_peak_factor(double tau_rise, double tau_decay);

/* The conductance (order 0) or its first or second derivative at t; at the onset, the limit from
 * the right. The relative error of order 0 is a few ulp times 1 + s/tau_decay. */
DEXPEAK_API double dexpeak_synapse_at(const dexpeak_synapse *synapse, int order, double t);

#ifdef __cplusplus
}
#endif
#endif
