/* A cell's way through time: from onset to onset, a segment at a time. */
#ifndef MEMBRANE_TRAJECTORY_H
#define MEMBRANE_TRAJECTORY_H

#include "membrane/increments.h"
#include "membrane/segment.h"
#include "train/events.h"
#include "train/plasticity.h"

#include <dexpeak/cell.h>

/* A step's last term, against the size that its change would have if no currents were opposed. */
#define USUAL_STEP_TOLERANCE 4e-12
#define FINE_STEP_TOLERANCE 2e-14

/* What one event of unit peak adds to its channel. */
struct impulse {
    double g, rise_amplitude;
    double shortest_tau; /* a step must not leap over it */
};

/* The pulses of a train's E or I that are still to come. */
struct pulses {
    struct twofold first, next; /* onsets */
    double done, g;
    struct release release;
};

struct trajectory {
    /* The caller sets these. */
    dexpeak_train train; /* valid, unless there are events */
    struct increments f;
    const dexpeak_events *events; /* or NULL */
    dexpeak_membrane membrane;
    bool inhibited; /* else inhibition is left out */
    double from;    /* where a steady state is joined */
    struct twofold until;

    struct twofold now;
    struct pulses pulses[2];
    size_t next_arrival;
    bool blocked, stopped;
    struct impulse impulse[DEXPEAK_MAX_KINETICS];
    struct compartment compartment;
};

dexpeak_status dexpeak_cell_check(const dexpeak_cell *cell, const dexpeak_interval *window,
                                  dexpeak_error *error);

static inline bool dexpeak_is_steady(const dexpeak_cell *cell)
{
    return cell->train && isinf(cell->train->pulses);
}

/* Sets up two trajectories for a valid cell: with inhibition, and without. */
void dexpeak_trajectories_of(struct trajectory out[2], const dexpeak_cell *cell,
                             struct increments f);

/* What those two found, or why they failed. An extremum within its own error counts as none. */
dexpeak_status dexpeak_trajectories_result(dexpeak_psp *out, const struct trajectory *both,
                                           const struct trajectory *alone, dexpeak_error *error);

/* The channels of a train or of events: sorted, and with every e_rev filled in. Returns how many.
 */
int dexpeak_kinetics_of(struct kinetics out[DEXPEAK_MAX_KINETICS], const dexpeak_train *train,
                        const dexpeak_events *events, const dexpeak_membrane *membrane);

/* These take n <= PSP_TILE trajectories, all of trains or all of the same events. This one puts
 * each at rest before its first onset, or in its steady state at the time from. */
void dexpeak_trajectories_begin(struct trajectory *trajectories, size_t n, double tolerance);

/* Takes each to its until, if that is still ahead. Unless PASSING, compartment.best is then the
 * extrema on the way, ends included. After FINISHING a trajectory can only begin again. */
void dexpeak_trajectories_advance(struct trajectory *trajectories, size_t n, enum purpose purpose);

/* Begins each, and finds its extrema over the window; for a steady state, over one period. */
void dexpeak_trajectories_search(struct trajectory *trajectories, size_t n, dexpeak_interval window,
                                 double tolerance);

#endif
