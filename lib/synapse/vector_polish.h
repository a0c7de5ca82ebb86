/* Takes a rough root of C or C' to the last bits, by one step of fifth order. */
#ifndef SYNAPSE_VECTOR_POLISH_H
#define SYNAPSE_VECTOR_POLISH_H

#include "synapse/vector_level.h"

/* C around a rough root, divided by the envelope there. */
struct expansion {
    vector d[6];                  /* C and its derivatives */
    vector value_size, root_size; /* of the terms in C, and in the function whose root is wanted */
};

/* For a root of C (order 0) or C' (order 1). */
INLINE void expand(struct expansion *out, const struct net *net, int order, const struct basis *at)
{
    struct state x = state_at(net, at);
    struct reading here = reading_of(net, &x);
    out->value_size = here.value_size;
    out->root_size = order ? here.slope_size : here.value_size;

    out->d[0] = here.value;
#pragma GCC unroll 5
    for (int k = 1; k <= order + 4; k++) {
#pragma GCC unroll 2
        for (int side = 0; side < 2; side++) {
            vector rate = decay_rate(net, side);
            x.y[side] = fused(-rate, x.y[side], x.auxiliary[side]);
            x.auxiliary[side] *= -(rate + net->rates.gap[side]);
        }
        out->d[k] = x.y[0] + x.y[1];
    }
}

struct polish {
    vector step;
    vector noise;   /* rounding moves the root by about epsilon times this */
    mask converged; /* the step is short enough for its order */
};

INLINE struct polish polish_from(const struct expansion *around, int order, vector u)
{
    /* With Newton's step h, the Taylor series is h f' (-1 + s + a s^2 + b s^3 + c s^4) at s h. */
    const vector *f = around->d + order;
    vector inverse = 1 / f[1];
    vector h = -f[0] * inverse;
    vector a = (f[2] * (1.0 / 2) * inverse) * h;
    vector b = (f[3] * (1.0 / 6) * inverse) * (h * h);
    vector c = (f[4] * (1.0 / 24) * inverse * h) * (h * h);

    /* Its root, by reversion, is s = 1 - a + (2 a^2 - b) + (5 a (b - a^2) - c). */
    vector square = a * a;
    vector higher = fused(5 * a, b - square, fused(splat(2), square, -(b + c)));

    /* The terms left out are products of these. Within the limits they are under 1e-14 u. */
    vector truncation = fused(absolute(c), splat(1 / 3e-10),
                              fused(absolute(b), splat(1 / 3e-7), absolute(a) * (1 / 5e-4)));
    return (struct polish){fused(h, higher - a, h), absolute(around->root_size * inverse),
                           at_most(truncation, splat(1)) & at_most(absolute(h), 1e-3 * u)};
}

/* Besides a limit in time, a root should be good to about 1000 ulp, unless very near the origin. */
INLINE mask is_quiet(const struct polish *polish, const struct net *net, vector u,
                     vector most_noise)
{
    vector quickest = net->rates.gap[0] + net->rates.gap[1] + decay_rate(net, 1);
    return at_most(polish->noise, most_noise) &
           at_most((polish->noise - 1e3 * u) * quickest, splat(1e3));
}

/* C after a step to a root of C', by Taylor's series. */
INLINE vector value_after(const struct expansion *around, vector step)
{
    vector value = around->d[5];
#pragma GCC unroll 5
    for (int k = 5; k > 0; k--)
        value = fused(value, step * (1.0 / k), around->d[k - 1]);
    return value;
}

#endif
