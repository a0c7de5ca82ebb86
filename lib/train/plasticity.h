/* The amplitudes of a train's pulses, one after another. */
#ifndef TRAIN_PLASTICITY_H
#define TRAIN_PLASTICITY_H

#include "numeric/twofold.h"
#include "train/train.h"

/* A part of a whole and the rest of it, each to an ulp. */
struct share {
    double part, rest;
};

/* The state of dexpeak_plasticity before a pulse. */
struct release {
    double U;
    struct twofold facilitation; /* u/U */
    struct twofold resources;    /* x */
    struct share carried;        /* (1 - f) exp(-interval/tau_fac) */
    double inflow;               /* u/U becomes inflow + carried u/U */
    double first_gain;           /* u/U of the second pulse, less 1 */
    struct share unrecovered;    /* exp(-interval/tau_rec) */
    bool constant;               /* every pulse is like this one */
};

/* For a valid train's E or I: before the first pulse, or in the steady state. */
struct release dexpeak_release_start(const dexpeak_train *train, struct increments f,
                                     dexpeak_event_type type);

/* This pulse's peak as a multiple of g. Moves on to the next pulse. */
double dexpeak_release_next(struct release *release);

#endif
