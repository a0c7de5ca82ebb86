#ifndef KERNEL_SIMULATORS_H
#define KERNEL_SIMULATORS_H

#include <jansson.h>

/* One synapse as each simulator wants it: {name: {"code": ..., "warning": ... or null}}.
 * g is in nS; NaN stands for 1 nS. */
json_t *simulator_settings(double tau_rise, double tau_decay, double g);

#endif
