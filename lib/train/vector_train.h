/* A finite train in each lane: what is derived from its parameters, and its amplitudes. */
#ifndef TRAIN_VECTOR_TRAIN_H
#define TRAIN_VECTOR_TRAIN_H

#include "synapse/vector_setup.h"
#include "train/train.h"
#include "train/vector_mixture.h"

#include <stddef.h>

/* The kernel sums in plain doubles, so it takes no state that remembers more pulses than this. */
#define MEMORY 32

/* A side's release, as in plasticity.h, and its drift, as in drift.h. */
struct vector_release {
    vector g; /* signed */
    vector U, carried, inflow, unrecovered, recovered;
    vector gain; /* the next more_facilitation, over this one */
    vector facilitation, resources;
    vector last_facilitation, more_facilitation, more_resources;
};

struct vector_train {
    struct vector_mixture mixture;
    struct vector_release releases[2];
    mask jumps[2];
    vector delta[2], own_peak; /* the last is side 0's, from its onset */
    vector theta_e, theta_i;
    vector pulses, interval;
    vector length[2];         /* from each side's onset to the next onset */
    struct passing across[2]; /* those lengths */
    mask hard;
};

INLINE vector gathered(const dexpeak_train *trains, size_t n, size_t offset)
{
    double values[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        memcpy(&values[lane], (const char *)&trains[lane < n ? lane : 0] + offset, sizeof(double));
    return load(values);
}

INLINE vector gathered_increment(const dexpeak_train *trains, const struct increments *f, size_t n,
                                 dexpeak_event_type type)
{
    double values[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        size_t k = lane < n ? lane : 0;
        values[lane] = dexpeak_increment(&trains[k], f[k], type);
    }
    return load(values);
}

#define GATHER(field) gathered(trains, n, offsetof(dexpeak_train, field))

/* A field of E for side 0 and of I for side 1, or the reverse where I starts first. */
#define OF_SIDE(e_field, i_field) choose(is_e, GATHER(e_field), GATHER(i_field))

INLINE struct exponential remaining(mask *well_scaled, vector interval, vector tau)
{
    mask none = equal(tau, splat(0));
    *well_scaled &= none | within(tau, 1e-15, 1e15);

    vector depth = interval / choose(none, splat(1), tau);
    none |= below(splat(300), depth);
    struct exponential left = exponential(choose(none, splat(0), -depth));
    return (struct exponential){choose(none, splat(0), left.exp),
                                choose(none, splat(-1), left.expm1)};
}

/* Returns the lanes that are well scaled, and clears from *short_memory those with a long
 * memory. */
INLINE mask set_up_release(struct vector_release *release, mask *short_memory, vector interval,
                           vector U, vector f, vector tau_rec, vector tau_fac)
{
    mask well_scaled = within(U, 1e-15, 1);
    struct exponential unrecovered = remaining(&well_scaled, interval, tau_rec);
    struct exponential unfaded = remaining(&well_scaled, interval, tau_fac);
    vector carried = (1 - f) * unfaded.exp;
    vector ratio = f / U;

    *release = (struct vector_release){
        .U = U,
        .carried = carried,
        .inflow = choose(equal(f, U), splat(1), ratio * unfaded.exp - unfaded.expm1),
        .gain = ratio * ((1 - U) * unfaded.exp),
        .unrecovered = unrecovered.exp,
        .recovered = -unrecovered.expm1,
        .facilitation = splat(1),
        .resources = splat(1),
        .more_facilitation = splat(1)};
    *short_memory &= at_most(greater(carried, (1 - U) * unrecovered.exp), splat(1 - 1.0 / MEMORY));
    return well_scaled;
}

INLINE struct kinetics_of_side kinetics_of(const struct conductance *x)
{
    vector rise = choose(x->jumps, x->decay, x->rise);
    vector height = choose(x->jumps, splat(0), exponential(x->peak_time * x->rate).exp);
    vector rise_rate = 1 / rise;
    return (struct kinetics_of_side){rise,
                                     x->decay,
                                     rise_rate,
                                     x->rate,
                                     x->gap,
                                     height * rise_rate,
                                     height * x->decay_over_spread};
}

INLINE void set_up_mixture(struct vector_train *train)
{
    struct vector_mixture *m = &train->mixture;
    const struct kinetics_of_side *a = &m->sides[0];
    const struct kinetics_of_side *b = &m->sides[1];
    m->second_slower = below(a->tau_decay, b->tau_decay);
    m->slowest = lesser(a->decay_rate, b->decay_rate);
    m->apart = absolute(a->tau_decay - b->tau_decay) * a->decay_rate * b->decay_rate;
    weigh(m);

    train->length[0] = train->delta[1] - train->delta[0];
    train->length[1] = train->interval - train->length[0];
    BOTH_SIDES
    {
        vector depth = lesser(absolute(train->length[side]) * m->slowest, splat(100));
        train->across[side] =
            passing_over(m, absolute(train->length[side]), exponential(-depth).exp);
    }
}

/* Whether E and I are alike in size, shape and onset. The general walk does better with those. */
INLINE mask nearly_cancel(const struct vector_train *train)
{
    const struct vector_mixture *m = &train->mixture;
    vector in_size = absolute(1 + train->releases[1].g / train->releases[0].g);
    vector in_rise = absolute(1 - m->sides[1].tau_rise * m->sides[0].rise_rate);
    vector in_decay = m->apart * m->sides[0].tau_decay;
    vector in_onset = train->length[0] * m->sides[0].rise_rate;
    return below(in_size + in_rise + in_decay + in_onset, splat(1e-4));
}

static void set_up_train(struct vector_train *train, const dexpeak_train *trains,
                         const struct increments *f, size_t n, dexpeak_interval window)
{
    mask e_first = at_most(GATHER(pair.e.delta), GATHER(pair.i.delta));
    vector pulses = GATHER(pulses);
    vector interval = train->interval = GATHER(interval);
    mask well_scaled = within(pulses, 2, DEXPEAK_MAX_PULSES) &
                       equal((pulses + 0x1p52) - 0x1p52, pulses) & within(interval, 1e-15, 1e15);
    mask short_memory = ~NO_LANES;
    vector theta[2];
    vector f_e = gathered_increment(trains, f, n, DEXPEAK_EXCITATORY);
    vector f_i = gathered_increment(trains, f, n, DEXPEAK_INHIBITORY);

    BOTH_SIDES
    {
        mask is_e = side ? ~e_first : e_first;
        struct conductance x = prepare(
            OF_SIDE(pair.e.g, pair.i.g), OF_SIDE(pair.e.tau_rise, pair.i.tau_rise),
            OF_SIDE(pair.e.tau_decay, pair.i.tau_decay), OF_SIDE(pair.e.delta, pair.i.delta));
        well_scaled &= x.well_scaled & at_most(absolute(x.delta), 1e9 * interval) &
                       set_up_release(&train->releases[side], &short_memory, interval,
                                      OF_SIDE(e.U, i.U), choose(is_e, f_e, f_i),
                                      OF_SIDE(e.tau_rec, i.tau_rec), OF_SIDE(e.tau_fac, i.tau_fac));

        train->releases[side].g = choose(is_e, x.g, -x.g);
        train->mixture.sides[side] = kinetics_of(&x);
        train->jumps[side] = x.jumps;
        train->delta[side] = x.delta;
        theta[side] = x.delta + x.peak_time;
        if (side == 0)
            train->own_peak = x.peak_time;
    }
    train->theta_e = choose(e_first, theta[0], theta[1]);
    train->theta_i = choose(e_first, theta[1], theta[0]);
    set_up_mixture(train);

    /* Each pulse's second onset comes well before the next pulse, and the window holds the first.
     */
    vector depth = interval * train->mixture.slowest;
    short_memory &= at_most(splat(1.0 / MEMORY), depth);
    well_scaled &= (short_memory | at_most(pulses, splat(MEMORY))) & at_most(depth, splat(100)) &
                   at_most(train->mixture.apart, 1e4 * train->mixture.slowest) &
                   at_most(1e-3 * interval, train->length[1]) &
                   at_most(splat(window.lo), train->delta[0]) &
                   below(train->delta[0], splat(window.hi));

    well_scaled &= ~nearly_cancel(train);
    train->hard = ~well_scaled;
    train->pulses = choose(well_scaled, pulses, splat(0));
}

#undef GATHER
#undef OF_SIDE

INLINE void add_event(struct states *x, int side, mask jumps, vector g)
{
    x->y[side] += choose(jumps, g, splat(0));
    x->auxiliary[side] += choose(jumps, splat(0), g);
}

/* Adds a side's next pulse to the states, and its difference from the last one to their drift. */
INLINE void fire(struct vector_train *train, int side, struct states *x, struct states *drift)
{
    struct vector_release *r = &train->releases[side];
    vector more =
        fused(r->more_facilitation, r->resources, r->last_facilitation * r->more_resources);
    add_event(x, side, train->jumps[side], r->g * (r->facilitation * r->resources));
    add_event(drift, side, train->jumps[side], r->g * more);

    vector unused = greater(fused(-r->U, r->facilitation, splat(1)), splat(0));
    r->resources = fused(r->resources, r->unrecovered * unused, r->recovered);
    r->last_facilitation = r->facilitation;
    r->facilitation = fused(r->facilitation, r->carried, r->inflow);
    r->more_facilitation *= r->gain;
    r->gain = r->carried;
    r->more_resources = r->unrecovered * fused(-r->U, more, r->more_resources);
}

/* Only the drift's sign counts, so it is scaled up before it can underflow. A part that has fallen
 * far below the rest is dropped. */
INLINE void rescale_drift(struct vector_train *train, struct states *drift)
{
    vector *const parts[] = {&drift->y[0],
                             &drift->y[1],
                             &drift->auxiliary[0],
                             &drift->auxiliary[1],
                             &train->releases[0].more_facilitation,
                             &train->releases[1].more_facilitation,
                             &train->releases[0].more_resources,
                             &train->releases[1].more_resources};
    vector size = splat(0);
#pragma GCC unroll 8
    for (int k = 0; k < 8; k++)
        size += absolute(*parts[k]);

    vector factor = choose(below(size, splat(0x1p-150)), splat(0x1p150), splat(1));
#pragma GCC unroll 8
    for (int k = 0; k < 8; k++)
        *parts[k] = choose(below(absolute(*parts[k]), 1e-60 * size), splat(0), *parts[k] * factor);
}

#endif
