/* The mixture and the segment of mixture.h and segment.h for vectors: a train in each lane, with
 * its two conductances as sides 0 and 1, in order of onset. */
#ifndef TRAIN_VECTOR_MIXTURE_H
#define TRAIN_VECTOR_MIXTURE_H

#include "numeric/vector_log.h"

#define BOTH_SIDES _Pragma("GCC unroll 2") for (int side = 0; side < 2; side++)

enum { TOP_LEVEL = 4, MAX_ROUNDS = 40 };

/* States, or the weights of a level. */
struct states {
    vector y[2], auxiliary[2];
};

/* A side with no rise has no gain, and its decay for its rise. */
struct kinetics_of_side {
    vector tau_rise, tau_decay, rise_rate, decay_rate, gap, gain, peak_factor;
};

struct vector_mixture {
    struct kinetics_of_side sides[2];
    mask second_slower;
    vector slowest, apart; /* the lesser decay rate, and how far the other is above it */
    struct states weights[TOP_LEVEL + 1];
};

/* Over some time: what is left of y, what y gains from a unit of auxiliary state, and what is left
 * of that. */
struct passing {
    vector y_left[2], passed[2], auxiliary_left[2];
};

INLINE void weigh(struct vector_mixture *m)
{
    const struct kinetics_of_side *a = &m->sides[0];
    const struct kinetics_of_side *b = &m->sides[1];
    vector later_rise = greater(a->tau_rise, b->tau_rise);
    vector earlier_decay = lesser(a->tau_decay, b->tau_decay);
    const vector taus[TOP_LEVEL] = {splat(0), lesser(a->tau_rise, b->tau_rise),
                                    lesser(later_rise, earlier_decay),
                                    greater(later_rise, earlier_decay)};

    BOTH_SIDES
    {
        const struct kinetics_of_side *own = &m->sides[side];
        m->weights[0].y[side] = splat(1);
        m->weights[0].auxiliary[side] = splat(0);
        vector y = m->weights[1].y[side] = -own->decay_rate;
        vector auxiliary = m->weights[1].auxiliary[side] = own->gain;

        for (int k = 1; k < TOP_LEVEL; k++) {
            vector of_decay = (own->tau_decay - taus[k]) * own->decay_rate;
            vector of_rise = (own->tau_rise - taus[k]) * own->rise_rate;
            auxiliary = choose(at_most(own->tau_rise, taus[k - 1]), auxiliary * of_decay,
                               fused(y, own->gain * taus[k], auxiliary * of_rise));
            y *= of_decay;
            m->weights[k + 1].y[side] = y;
            m->weights[k + 1].auxiliary[side] = auxiliary;
        }
    }
}

/* Times `envelope`, with the slower decay divided out. Exponents stop where a term is negligible.
 */
INLINE struct passing passing_over(const struct vector_mixture *m, vector u, vector envelope)
{
    struct passing over;
    vector faster = envelope * exponential(greater(-u * m->apart, splat(-300))).exp;
    over.y_left[0] = choose(m->second_slower, faster, envelope);
    over.y_left[1] = choose(m->second_slower, envelope, faster);

    BOTH_SIDES
    {
        struct exponential rise = exponential(greater(-u * m->sides[side].gap, splat(-150)));
        over.passed[side] = -m->sides[side].peak_factor * rise.expm1 * over.y_left[side];
        over.auxiliary_left[side] = rise.exp * over.y_left[side];
    }
    return over;
}

INLINE struct states states_after(const struct states *start, const struct passing *over)
{
    struct states x;
    BOTH_SIDES
    {
        x.y[side] =
            fused(start->y[side], over->y_left[side], start->auxiliary[side] * over->passed[side]);
        x.auxiliary[side] = start->auxiliary[side] * over->auxiliary_left[side];
    }
    return x;
}

INLINE struct states choose_states(mask which, const struct states *a, const struct states *b)
{
    struct states x;
    BOTH_SIDES
    {
        x.y[side] = choose(which, a->y[side], b->y[side]);
        x.auxiliary[side] = choose(which, a->auxiliary[side], b->auxiliary[side]);
    }
    return x;
}

INLINE vector weighted(const struct states *weights, const struct states *x)
{
    return fused(weights->y[0], x->y[0], weights->auxiliary[0] * x->auxiliary[0]) +
           fused(weights->y[1], x->y[1], weights->auxiliary[1] * x->auxiliary[1]);
}

/* The derivative, with the slower decay divided out. */
INLINE struct states slope_of(const struct vector_mixture *m, const struct states *x)
{
    struct states slope;
    BOTH_SIDES
    {
        const struct kinetics_of_side *own = &m->sides[side];
        slope.y[side] =
            fused(own->gain, x->auxiliary[side], (m->slowest - own->decay_rate) * x->y[side]);
        slope.auxiliary[side] = (m->slowest - own->rise_rate) * x->auxiliary[side];
    }
    return slope;
}

struct aim {
    vector value, step, nonlinearity; /* as in segment.c */
};

INLINE struct aim aim_at_root(const struct vector_mixture *m, int level, const struct states *x)
{
    struct states slope = slope_of(m, x);
    struct states curve = slope_of(m, &slope);
    vector value = weighted(&m->weights[level], x);
    vector inverse = 1 / weighted(&m->weights[level], &slope);

    vector newton = -value * inverse;
    vector nonlinearity = newton * (weighted(&m->weights[level], &curve) * inverse);
    vector step = newton * (6 + nonlinearity) / fused(splat(4), nonlinearity, splat(6));

    mask far = below(splat(0.25), absolute(nonlinearity));
    if (any(far)) {
        vector logarithm = rough_log1p(lesser(greater(nonlinearity, splat(-0.95)), splat(1e300)));
        step = choose(far, newton / nonlinearity * logarithm, step);
    }
    return (struct aim){value, step, nonlinearity};
}

struct vector_bracket {
    mask which, negative; /* the lanes that have a root, and the level's sign before it */
    vector lo, hi, guess;
};

/* A root at u + step. */
struct vector_root {
    vector u, step;
    struct passing over; /* u */
    mask failed;
};

INLINE vector inside_or_bisection(const struct vector_mixture *m, vector u, vector lo, vector hi)
{
    mask inside = below(lo, u) & below(u, hi);
    if (!any(~inside & below(lo, hi)))
        return choose(inside, u, lo);

    vector middle = choose(below(4 * lo, hi), square_root(lo * hi), 0.5 * (lo + hi));
    vector bisection = choose(positive(lo), middle, lesser(0.25 * hi, 1 / m->slowest));
    return choose(inside, u, choose(below(lo, hi), bisection, lo));
}

/* A lane that has finished stays where it is, so its result does not depend on the others. */
static void find_roots(struct vector_root *root, const struct vector_mixture *m, int level,
                       const struct states *start, const struct vector_bracket *bracket)
{
    mask active = bracket->which;
    vector lo = choose(active, bracket->lo, splat(0));
    vector hi = choose(active, bracket->hi, splat(0));
    vector u = bracket->guess;

    mask unguessed = active & ~(below(lo, u) & below(u, hi));
    if (any(unguessed))
        u = choose(unguessed, aim_at_root(m, level, start).step, u);
    u = inside_or_bisection(m, u, lo, hi);

    for (int round = 1;; round++) {
        root->over = passing_over(m, u, splat(1));
        struct states x = states_after(start, &root->over);
        struct aim aim = aim_at_root(m, level, &x);

        mask past = negative(aim.value) ^ bracket->negative;
        lo = choose(active & ~past, u, lo);
        hi = choose(active & past, u, hi);

        vector next = u + aim.step;
        active &= ~(at_most(lo, next) & at_most(next, hi) & at_most(absolute(aim.step), 1e-5 * u) &
                    at_most(absolute(aim.nonlinearity), splat(1e-5)));
        if (!any(active) || round == MAX_ROUNDS) {
            *root = (struct vector_root){u, aim.step, root->over, active};
            return;
        }
        u = choose(active, inside_or_bisection(m, next, lo, choose(active, hi, lo)), u);
    }
}

/* Whether each level is negative. Just after a zero, a level has the sign of the one above. */
struct vector_signs {
    mask negative[TOP_LEVEL + 1];
};

INLINE struct vector_signs signs_of(const struct vector_mixture *m, const struct states *x)
{
    struct vector_signs signs = {0};
    mask above = NO_LANES;
#pragma GCC unroll 4
    for (int level = TOP_LEVEL; level >= 1; level--) {
        vector value = weighted(&m->weights[level], x);
        above = signs.negative[level] = negative(value) | (equal(value, splat(0)) & above);
    }
    return signs;
}

/* By the rule of Budan and Fourier, the lanes in which levels 1 and 2 may have more than one root.
 */
INLINE void count_changes(mask several[3], const struct vector_signs *lo,
                          const struct vector_signs *hi)
{
    vector lost = splat(0);
#pragma GCC unroll 3
    for (int level = TOP_LEVEL - 1; level >= 1; level--) {
        lost += choose(lo->negative[level] ^ lo->negative[level + 1], splat(1), splat(0)) -
                choose(hi->negative[level] ^ hi->negative[level + 1], splat(1), splat(0));
        if (level < 3)
            several[level] = below(splat(1), lost);
    }
}

#endif
