/* One conductance in each lane: what the kernels derive from its parameters. */
#ifndef SYNAPSE_VECTOR_SETUP_H
#define SYNAPSE_VECTOR_SETUP_H

#include "numeric/vector_log.h"
#include "synapse/vector_level.h"

#include <dexpeak/net.h>

struct conductance {
    vector g, decay, delta, peak_time;
    vector rate, gap, decay_over_spread; /* 1/decay, 1/rise - 1/decay, decay/(decay - rise) */
    vector rise, excess;                 /* the shorter time constant, and (decay - rise)/rise */
    mask jumps;                          /* it has no rise: a single exponential */
    mask in_range;    /* it is valid, and no product of its fields nears overflow */
    mask well_scaled; /* besides, g is not 0, and its time constants are within 1e5 */
};

/* All but the peak time. */
INLINE void find_rates(struct conductance *x, vector g, vector tau_a, vector tau_b, vector delta)
{
    x->g = g;
    x->delta = delta;
    x->rise = lesser(tau_a, tau_b);
    x->decay = greater(tau_b, tau_a);
    x->jumps = equal(x->rise, splat(0));

    /* If either time constant is NaN, so is the rise or the decay. */
    x->in_range = (within(g, 1e-20, 1e15) | equal(g, splat(0))) & within(x->decay, 1e-15, 1e15) &
                  at_most(absolute(delta), splat(1e30)) &
                  (x->jumps | at_most(x->decay, 1e15 * x->rise));
    x->well_scaled = x->in_range & positive(g) & (x->jumps | at_most(x->decay, 1e5 * x->rise));

    /* Any gap will do for a single exponential. An alpha function gets one too small to show in a
     * double, so it needs no case of its own. */
    vector rise = choose(x->jumps, 0.5 * x->decay, x->rise);
    vector spread = greater(x->decay - rise, 0x1p-70 * x->decay);
    x->excess = spread / rise;
    x->rate = 1 / x->decay;
    x->gap = x->excess * x->rate;
    x->decay_over_spread = choose(x->jumps, splat(1), x->decay / spread);
}

INLINE void find_peak_time(struct conductance *x)
{
    vector peak_time = x->rise * (vector_log1p(x->excess) * x->decay_over_spread);
    x->peak_time = choose(equal(x->rise, x->decay), x->rise, peak_time);
}

INLINE struct conductance prepare(vector g, vector tau_a, vector tau_b, vector delta)
{
    struct conductance x;
    find_rates(&x, g, tau_a, tau_b, delta);
    find_peak_time(&x);
    return x;
}

#endif
