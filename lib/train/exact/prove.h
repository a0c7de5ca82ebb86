/* The extrema of a train or of a list of events, in ball arithmetic. */
#ifndef TRAIN_EXACT_PROVE_H
#define TRAIN_EXACT_PROVE_H

#include "train/train.h"

/* What is proved of a pulse beside its certificate. */
struct opening {
    double pulse; /* the number of its span, from 1 */
    dexpeak_interval t_open;
};

struct request {
    struct schedule source;
    dexpeak_interval window;
    const dexpeak_net *claim;    /* for the whole window, or NULL */
    const dexpeak_pulse *pulses; /* or a claim for each span */
    size_t count;                /* of certificates */
    dexpeak_net *solution;       /* unless NULL, receives the extrema and the crossing, rounded */
    struct opening
        *openings; /* unless NULL, one for each pulse, whose t_open is then checked too */
};

/* For a valid request. What stays undecided is not written. Returns false if the window has fewer
 * pulses than there are claims. max_bits is as in dexpeak_certify. */
bool dexpeak_prove_spans(dexpeak_certificate *out, const struct request *request,
                         unsigned max_bits);

#endif
