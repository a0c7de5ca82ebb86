/* Evenly spaced values, as --step asks for them. */
#ifndef BASE_STEPS_H
#define BASE_STEPS_H

#include <dexpeak/base.h>

struct steps {
    dexpeak_interval span;
    double step;
    uint64_t count; /* the last value is span.hi only if the step reaches it */
    double scale;   /* a power of ten that makes the start and the step whole, or 0 */
};

/* A NaN step gives about `wanted` round steps. Too many end the run. */
struct steps steps_over(dexpeak_interval span, double step, double wanted);
double step_value(const struct steps *steps, uint64_t k);

#endif
