/* What lies between a synapse and its recorded current: the pipette's series resistance, the
 * membrane's capacitance and leak, and the amplifier's filter. */
#ifndef STUDY_RIG_H
#define STUDY_RIG_H

#include <dexpeak/base.h>

/* MOhm, pF, nS and Hz. r_s is 0 for a perfect clamp, and the filter 0 if there is none. */
struct rig {
    double r_s, c_m, g_leak, filter;
};

/* In how many steps a sample is followed. */
size_t dexpeak_rig_steps(const struct rig *rig, double dt);

/* The change in the recorded current, in pA, at n times that are h apart, from rest. g is the
 * synaptic conductance. On entry, current is what it would pass if the potential stayed at rest. */
void dexpeak_rig_record(double *current, const double *g, const struct rig *rig, size_t n,
                        double h);

/* A 4-pole Bessel filter that is 3 dB down at this many Hz, in place and from rest. */
void dexpeak_bessel_filter(double *x, size_t n, double h, double hertz);

/* The current in pA around a step of the command, which comes `onset` ms after the first sample
 * and lasts beyond the last. NaN samples are left out. */
struct test_pulse {
    const double *current;
    size_t n;
    double dt, onset, v_step;
};

/* test_pulse.c. Sets r_s, c_m and g_leak. The filter is used if it is known. */
dexpeak_status dexpeak_rig_measure(struct rig *rig, const struct test_pulse *pulse,
                                   dexpeak_error *error);

#endif
