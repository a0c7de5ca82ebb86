/* Models written out for simulators. */
#ifndef DEXPEAK_EXPORT_H
#define DEXPEAK_EXPORT_H

#include <dexpeak/shape.h>
#include <dexpeak/synapse.h>

#ifdef __cplusplus
extern "C" {
#endif

/* "NEURON", "NEST", "NeuroML", "MOOSE", "Brian 2" and so on, as static strings; then NULL. */
DEXPEAK_API const char *dexpeak_simulator_name(size_t index);

/* One line of settings that give this synapse (in ms and nS; its onset is not used) in the named
 * simulator. e_rev is the reversal potential in mV: below -40 the synapse counts as inhibitory, and
 * NaN leaves the simulator's excitatory default. *warning says what the simulator would get wrong,
 * or is NULL. Release both with dexpeak_free. */
DEXPEAK_API dexpeak_status dexpeak_synapse_export(char **code, char **warning,
                                                  const char *simulator,
                                                  const dexpeak_synapse *synapse, double e_rev,
                                                  dexpeak_error *error);

/* A whole file that gives any waveform, scaled so that a weight is its peak: "nmodl" for NEURON,
 * "brian2" or "neuroml", or the name of one of those simulators. g is that peak in nS, or NaN for
 * 1, and e_rev is in mV, or NaN for 0. It holds at equal time constants. A waveform with a pulse is
 * refused. Release it with dexpeak_free. */
DEXPEAK_API dexpeak_status dexpeak_waveform_export(char **code, const char *simulator,
                                                   const dexpeak_waveform *waveform,
                                                   const double *values, double g, double e_rev,
                                                   dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
