#ifndef KERNEL_SIMULATORS_H
#define KERNEL_SIMULATORS_H

#include <jansson.h>

/* One synapse as each simulator wants it: {name: {"code": ..., "warning": ... or null}}.
 * NaN stands for a g of 1 nS, and for an e_rev of 0 mV. */
json_t *simulator_settings(double tau_rise, double tau_decay, double g, double e_rev);
void print_simulator_settings(double tau_rise, double tau_decay, double g, double e_rev);

#endif
