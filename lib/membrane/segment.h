/* A compartment with any number of conductances, and how it crosses a segment of time in which none
 * begins. psp.h defines the terms. */
#ifndef MEMBRANE_SEGMENT_H
#define MEMBRANE_SEGMENT_H

#include "membrane/psp.h"

#include <dexpeak/events.h>

/* All the events that share their kinetics. After a time x, their conductance over c_m is
 *
 *     e^(-rate x) (g + rise_amplitude (1 - e^(-gap x))),
 *
 * in which nothing cancels. For an alpha function the gap is tiny and the amplitude is huge. */
struct channel {
    double g, rise_amplitude;
    double rate, gap; /* 1/decay, 1/rise - 1/decay */
    double driving_force, mg, mg_kd, mg_slope;
};

/* What a segment is crossed for. */
enum purpose {
    PASSING,  /* V at its end */
    WATCHING, /* that, and the extrema on the way */
    FINISHING /* only the extrema, so it may stop once they cannot be beaten */
};

struct compartment {
    double leak, rest;
    double u, error; /* the error is an estimate */
    double tolerance;
    double step; /* the next to try */

    /* The segment to cross, whose ends are not looked at for extrema. If the crossing stops early,
     * length is cut to match. */
    double start, length;
    enum purpose purpose;
    bool failed; /* the steps ran out, or the numbers left the range of doubles */

    struct excursion best;
    double best_error[2];

    int channel_count;
    struct channel channel[DEXPEAK_MAX_KINETICS];
};

/* Below this, a conductance or a potential is zero. */
#define FAINT 1e-295

/* Crosses n <= PSP_TILE segments, for compartments with the same channel_count and no block. */
typedef void segment_kernel(struct compartment *const compartments[], size_t n);
DECLARE_VARIANTS(segment_kernel, dexpeak_segment_kernel);

/* Crosses one with a magnesium block, which makes the equation nonlinear. */
void dexpeak_segment_blocked(struct compartment *compartment);

/* The channel after a time x. */
struct channel dexpeak_channel_after(struct channel channel, double x);

/* Keeps u, with the compartment's present error, if it beats the best so far. */
void dexpeak_compartment_consider(struct compartment *compartment, double t, double u);

#endif
