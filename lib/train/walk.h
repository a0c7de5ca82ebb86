/* The walk along a course: its extrema and crossings, over a window or pulse by pulse. */
#ifndef TRAIN_WALK_H
#define TRAIN_WALK_H

#include "train/drift.h"

struct walk {
    struct course course;
    dexpeak_interval window;
    double period; /* of a steady state, from window.lo on; else infinite */
    bool by_pulse;
    bool finished;

    struct drift drifts[2];
    double guesses[2]; /* where C turned in the segment before last, and in the last */
};

/* What a walk found in one span of time. */
struct span_result {
    bool in_window;
    bool cancels; /* at an extremum, E and I are so nearly equal that its time may be off */
    dexpeak_extremum peak, trough;
    double t_open, t_cross; /* the ends of the positive interval around the peak; t_open by pulse */

    /* For a list of events: the first excitatory onset, and the sum of g by type. */
    double onset, g[2];
};

/* The source is valid, and must outlast the walk. */
void dexpeak_walk_of_train(struct walk *walk, const dexpeak_train *train, struct increments f,
                           const dexpeak_interval *window, bool by_pulse);
void dexpeak_walk_of_events(struct walk *walk, const dexpeak_events *events,
                            const dexpeak_interval *window, bool by_pulse);

/* Goes on to the start of the next pulse if by_pulse, or until the walk is finished. */
void dexpeak_walk_on(struct span_result *out, struct walk *walk);

/* DEXPEAK_TOO_LARGE if the conductances have added up to more than a double holds. */
dexpeak_status dexpeak_span_result_check(const struct span_result *found, dexpeak_error *error);

#endif
