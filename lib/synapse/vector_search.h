/* Moves towards a bracketed root of a level, in each lane, with rough exponentials. */
#ifndef SYNAPSE_VECTOR_SEARCH_H
#define SYNAPSE_VECTOR_SEARCH_H

#include "synapse/vector_level.h"

/* The level is signed so that it rises through its root. A finished lane has lo = hi. */
struct search {
    struct level f;
    struct rates rates;
    vector lo, hi, u;
};

/* A constant plus one exponential, fitted to F, F' and F''. */
struct fit {
    vector value, newton, growth; /* F, F/F' and F''/F' */
};

/* F' has three terms: each side's rise, and the drift of side 1. */
INLINE struct fit fit_at(const struct search *search, const struct basis *at)
{
    const struct level *f = &search->f;
    const struct rates *rates = &search->rates;
    vector rising_0 = rates->gap[0] * (f->slow[0] - f->fast[0]) * at->fading[0];
    vector rising_1 = rates->gap[1] * (f->slow[1] - f->fast[1]) * at->fading[1] * at->weight;
    vector part_1 = at->weight * part_at(f, at, 1);
    vector slope_1 = fused(-rates->drift, part_1, rising_1);

    vector value = part_at(f, at, 0) + part_1;
    vector inverse = 1 / (rising_0 + slope_1);
    vector curvature = fused(rates->gap[1] + rates->drift, rising_1, rates->gap[0] * rising_0);
    curvature = fused(rates->drift, slope_1, curvature);
    return (struct fit){value, value * inverse, -curvature * inverse};
}

/* To the fit's root, which is -newton log(x)/(x - 1) away, with x = 1 - growth newton. Like
 * Halley's method this is cubic, but it also crosses an exponential tail in a few steps.
 * Borchardt's log(x) = 6 (x - 1)/(x + 1 + 4 sqrt(x)) is close enough, up to an x that means a start
 * far out on the flat. From there it gives NaN. */
INLINE vector step_to_root(const struct fit *fit)
{
    vector x = greater(fused(-fit->growth, fit->newton, splat(1)), splat(0.05));
    x = choose(below(x, splat(1e4)), x, splat(NAN));
    return -6 * fit->newton / fused(splat(4), square_root(x), x + 1);
}

/* Takes the step. A lane is finished once that is within `reach` of both u and the fit's time
 * constant, which leaves an error of about the cube of that. Returns whether any lane goes on. */
INLINE bool advance(struct search *search, const struct fit *fit, vector step, double reach)
{
    vector u = search->u;
    mask active = below(search->lo, search->hi);
    mask before = negative(fit->value);
    vector lo = choose(before, u, search->lo);
    vector hi = choose(before, search->hi, u);

    /* A root at which the level falls belongs to the next bracket. */
    mask rises = ~(before ^ negative(fit->newton)) | equal(step, splat(0));
    vector move = absolute(step) * fused(absolute(fit->growth), u, splat(1));
    mask done = rises & at_most(move, reach * u);

    /* A step that leaves the bracket gives way to halving it, or to tripling its lower end. */
    vector next = u + step;
    vector bisection = choose(positive(lo), lesser(0.5 * (lo + hi), 3 * lo), 0.25 * hi);
    next = choose(done | (below(lo, next) & below(next, hi)), next, bisection);

    mask going = active & ~done;
    search->u = choose(active, next, u);
    search->lo = choose(going, lo, hi);
    search->hi = hi;
    return any(going);
}

#endif
