/* The components and levels of train/mixture.h again, in ball arithmetic. */
#ifndef TRAIN_EXACT_TERMS_H
#define TRAIN_EXACT_TERMS_H

#include "base/ball.h"

#include <dexpeak/events.h>

struct exact_component {
    double tau_rise, tau_decay;
    arb_t decay_rate, rise_rate, gap, gain;
};

/* A state is a vector of balls: component j's y at 2 j, and its auxiliary state at 2 j + 1. */
struct terms {
    slong bits;
    int count, top_level;
    double shortest, longest;
    struct exact_component components[DEXPEAK_MAX_KINETICS];
    arb_ptr weights; /* a state's worth for each level */
};

void dexpeak_terms_init(struct terms *terms, slong bits);
void dexpeak_terms_clear(struct terms *terms);

/* Returns the place of the component with these sorted time constants. It is a new one if there is
 * none, or unless shared. */
int dexpeak_terms_add(struct terms *terms, double tau_rise, double tau_decay, bool shared);

/* Sets up the levels. Call it at most once, after the last component is added. */
void dexpeak_terms_weigh(struct terms *terms);

static inline slong state_length(const struct terms *terms)
{
    return 2 * (slong)terms->count;
}

static inline void one_minus(arb_t out, const arb_t x, slong bits)
{
    arb_sub_ui(out, x, 1, bits);
    arb_neg(out, out);
}

/* The integral of an event of unit peak in component j. */
void dexpeak_terms_area(arb_t out, const struct terms *terms, int j);

/* Over the time u: what is left of y, what y gains from a unit of auxiliary state, and what is left
 * of that. */
void dexpeak_terms_decay(arb_t y_left, arb_t passed, arb_t auxiliary_left,
                         const struct terms *terms, int j, const arb_t u);

/* The state a time u after start, which out may be. */
void dexpeak_terms_after(arb_ptr out, const struct terms *terms, arb_srcptr start, const arb_t u);

/* The state's derivative in time; out is another vector. */
void dexpeak_terms_slope(arb_ptr out, const struct terms *terms, arb_srcptr state);

/* Level 0 is C, and level 1 is C'. */
void dexpeak_terms_level(arb_t out, const struct terms *terms, int level, arb_srcptr state);

#endif
