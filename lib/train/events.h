/* A list of events from inside, and how one is built. */
#ifndef TRAIN_EVENTS_H
#define TRAIN_EVENTS_H

#include <dexpeak/events.h>

#define USUAL_BLOCK ((dexpeak_mg_block){3.57, 0.062})

/* What events may share. tau_rise <= tau_decay. */
struct kinetics {
    dexpeak_event_type type;
    double tau_rise, tau_decay, e_rev, mg;
    dexpeak_mg_block block; /* without NaN, and the usual one if mg is 0 */
};

struct arrival {
    double onset, g;
    int kinetics; /* its place in the list's */
};

struct dexpeak_events {
    int kinetics_count;
    struct kinetics kinetics[DEXPEAK_MAX_KINETICS];
    double largest_g;
    size_t count, capacity;
    struct arrival *arrivals;
};

/* Checks an event and appends it to a list that began as all zero bytes. */
dexpeak_status dexpeak_events_append(dexpeak_events *events, const dexpeak_event *event,
                                     dexpeak_mg_block block, dexpeak_error *error);

/* Finishes a list. Its order, and so its rounding, does not depend on the order of appending. */
dexpeak_status dexpeak_events_sort(dexpeak_events *events, dexpeak_error *error);

/* The place of the first event that starts after t, and the first such excitatory onset, or
 * infinity. */
size_t dexpeak_events_after(const dexpeak_events *events, double t);
double dexpeak_excitation_after(const dexpeak_events *events, double t);

#endif
