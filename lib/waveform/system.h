/* A draft on its way to a waveform: its equations as rows of coefficients, in the waveform's tree.
 */
#ifndef WAVEFORM_SYSTEM_H
#define WAVEFORM_SYSTEM_H

#include "waveform/expand.h"

/* The draft's states come first, and then those that stand for terms in the time. */
enum { MAX_SYSTEM_STATES = MAX_DRAFT_STATES + MAX_STATES };

struct linear_row {
    expr of[MAX_SYSTEM_STATES], constant;
};

struct linear_system {
    dexpeak_waveform *waveform;
    const struct waveform_draft *draft;
    expr time, symbols[MAX_DRAFT_STATES];

    int count;
    struct time_term terms[MAX_SYSTEM_STATES]; /* of the states past the draft's */
    bool is_needed[MAX_SYSTEM_STATES];         /* g depends on it; the others' rows are 0 */
    struct system_stretch {
        struct linear_row entry[MAX_SYSTEM_STATES], slope[MAX_SYSTEM_STATES], g;
    } stretches[MAX_STRETCHES];
};

/* Fills a zeroed system that has its waveform and its draft. */
dexpeak_status dexpeak_system_expand(struct linear_system *system, dexpeak_error *error);

/* Lists the parameters of a waveform that has everything else. */
dexpeak_status dexpeak_system_parameters(const struct linear_system *system, dexpeak_error *error);

#endif
