/* A train or a list of events, carried from onset to onset with exact times and enclosed states. */
#ifndef TRAIN_EXACT_ONSETS_H
#define TRAIN_EXACT_ONSETS_H

#include "train/exact/plasticity.h"
#include "train/exact/terms.h"
#include "train/train.h"

/* A train's E or I, before its next pulse. */
struct exact_side {
    int component;
    double fired;
    arf_t next;
    struct exact_release release;
};

struct onsets {
    arf_t now;
    arf_ptr next;  /* infinite after the last */
    arb_ptr state; /* just after now */

    struct schedule source;
    bool net;
    struct terms terms;
    struct exact_side sides[2];
    size_t taken;
    int component_of[DEXPEAK_MAX_KINETICS];

    bool corner, jump, pulse; /* at now, as in train/course.h */
    bool pulsed, started[2];
};

/* Starts at the first onset. The steady state starts at the last onsets up to `from`.
 *
 * If net, the state is that of C: inhibition is negative, and equal time constants share a
 * component. Otherwise component j is the conductance of E or I, or of the list's kinetics j, and
 * there are no levels. */
void dexpeak_onsets_init(struct onsets *onsets, struct schedule source, bool net, double from,
                         slong bits);
void dexpeak_onsets_clear(struct onsets *onsets);

/* Moves to the next onset, given the state just before it. */
void dexpeak_onsets_arrive(struct onsets *onsets, arb_srcptr before);

#endif
