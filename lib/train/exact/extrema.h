/* What is proved of one span of time, from its nodes in order: the points between which C is
 * monotonic. */
#ifndef TRAIN_EXACT_EXTREMA_H
#define TRAIN_EXACT_EXTREMA_H

#include "train/exact/turns.h"

#include <dexpeak/net.h>

/* Nodes that may be an extremum, and the crossings around them. */
struct candidate_hull {
    bool exist;
    dexpeak_extremum first;
    unsigned kinds;
    dexpeak_interval t, t_open, t_cross;
    bool seeking; /* no crossing has followed the last of them */
};

struct exact_extremum {
    /* Of the value, times -1 for the trough. The best hold every node that may reach lower. */
    arf_t lower, upper;
    struct candidate_hull best;

    /* The nodes at the claim's time, and how near the nearest is to it. */
    struct candidate_hull claimed;
    double value_gap, time_gap;
};

struct train_extrema {
    const dexpeak_net *claim; /* or NULL */
    double longest;           /* time constant */
    double size;              /* the largest sum of the components' magnitudes, or g */
    struct exact_extremum sides[2];
    bool undecided; /* a decision needs more precision */

    /* If it is sought: when C last turned positive, and whether it still is. */
    bool seeks_opening, is_open;
    dexpeak_interval rise;

    /* The last node; its u holds only if it is in the current segment. */
    arb_t last_u, last_value;
    bool last_in_segment;
};

struct exact_node {
    arb_srcptr u, value;
    dexpeak_kind kind; /* DEXPEAK_NONE if it cannot be an extremum */
};

void dexpeak_train_extrema_init(struct train_extrema *extrema, const dexpeak_net *claim,
                                double longest, double size);
void dexpeak_train_extrema_clear(struct train_extrema *extrema);

void dexpeak_train_extrema_visit(struct train_extrema *extrema, struct exact_segment segment,
                                 const arf_t onset, struct exact_node node);

/* Whether an extremum's time covers several nodes, which more precision might tell apart. */
bool dexpeak_train_extrema_has_tie(const struct train_extrema *extrema);

/* The earliest candidates and the first crossing, as doubles. */
void dexpeak_train_extrema_round(dexpeak_net *out, const struct train_extrema *extrema);

/* Encloses since when C has been positive at the peak, and checks that against a claim. */
dexpeak_verdict dexpeak_train_extrema_opening(dexpeak_interval *out,
                                              const struct train_extrema *extrema, double claim);

/* The enclosures and the verdict on the claim. Leaves out alone if anything is undecided. */
bool dexpeak_train_extrema_close(dexpeak_certificate *out, const struct train_extrema *extrema);

#endif
