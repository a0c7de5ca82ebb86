/* The sum of many events between two onsets. doc/algorithms.md derives it.
 *
 * All events with the same two time constants make one component, whose state is two numbers:
 *
 *     y' = gain auxiliary - y/tau_decay,    auxiliary' = -auxiliary/tau_rise
 *
 * y is its part of C, and the auxiliary state makes it rise. An event adds its g to that state, or
 * to y itself if it has no rise. Nothing divides by the difference of two rates, so they may be
 * equal. */
#ifndef TRAIN_MIXTURE_H
#define TRAIN_MIXTURE_H

#include "numeric/dispatch.h"

#include <dexpeak/events.h>

enum { MAX_COMPONENTS = DEXPEAK_MAX_KINETICS, MAX_RATES = 2 * MAX_COMPONENTS, WIDEST_VECTOR = 8 };

struct component {
    double tau_rise, tau_decay, peak_time;
    double decay_rate, rise_rate; /* the latter is 0 if there is no rise */
    double gain;                  /* makes an event's peak its g */
    double peak_factor;           /* gain over the difference of the rates */
};

/* A component's state, or the weights of those two numbers in a sum. */
struct term {
    double y, auxiliary;
};

/* e^(-rate u), and that less 1, for component j's decay rate at 2 j and for the difference of its
 * rates at 2 j + 1. */
struct decays {
    _Alignas(64) double left[MAX_RATES];
    _Alignas(64) double change[MAX_RATES];
};

/* Computes n of them, and up to a whole vector. shift is first taken from each decay rate. */
typedef void decays_kernel(struct decays *out, const double *rates, int n, double shift, double u);
DECLARE_VARIANTS(decays_kernel, dexpeak_decays_kernel);

/* Level 0 is C, and level 1 is C' times the longest time constant. Each further level applies
 * 1 + tau d/du for the shortest time constant that is left, which removes that exponential. So the
 * last level has no root, and by Rolle's theorem the roots of each separate those of the one below.
 * Every level is a weighted sum of the states. */
struct mixture {
    int count, top_level;
    double longest;
    struct component components[MAX_COMPONENTS];
    _Alignas(64) double rates[MAX_RATES + WIDEST_VECTOR];
    struct term weights[(MAX_RATES + 1) * MAX_COMPONENTS];
    decays_kernel *kernel;
};

void dexpeak_mixture_start(struct mixture *mixture);

/* Returns the place of the component with these sorted time constants. It is a new one if there is
 * none, or unless shared. */
int dexpeak_mixture_add(struct mixture *mixture, double tau_rise, double tau_decay, bool shared);

/* Call once, after the last component is added. */
void dexpeak_mixture_weigh(struct mixture *mixture);

static inline void mixture_decays(struct decays *out, const struct mixture *mixture, double shift,
                                  double u)
{
    mixture->kernel(out, mixture->rates, 2 * mixture->count, shift, u);
}

/* How much of its auxiliary state component j has passed to y, before the decay of y. */
static inline double risen(const struct mixture *mixture, const struct decays *over, int j)
{
    return -mixture->components[j].peak_factor * over->change[2 * j + 1];
}

/* Component j's state after the time that the decays span. */
static inline struct term term_after(struct term start, const struct mixture *mixture,
                                     const struct decays *over, int j)
{
    double left = over->left[2 * j];
    return (struct term){(start.y + start.auxiliary * risen(mixture, over, j)) * left,
                         start.auxiliary * over->left[2 * j + 1] * left};
}

/* The rate of change of a component's state, or of any derivative of it. */
static inline struct term term_slope(struct term x, const struct component *of)
{
    return (struct term){of->gain * x.auxiliary - of->decay_rate * x.y,
                         -of->rise_rate * x.auxiliary};
}

#endif
