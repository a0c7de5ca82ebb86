/* The global proof for one set with rational parameters. It starts from the textbook difference of
 * exponentials and lets precision absorb the cancellation, so it shares no code with synapse/.
 * doc/proofs.md gives the argument. */
#ifndef CERTIFY_PROOF_H
#define CERTIFY_PROOF_H

#include "certify/expsum.h"

#include <dexpeak/net.h>

enum { FIELD_G, FIELD_RISE, FIELD_DECAY, FIELD_DELTA, FIELD_COUNT };

/* Extrema below 2^SMALLEST_NORMAL count as none. */
enum { SMALLEST_NORMAL = -1022, MAX_CANDIDATES = MAX_BOXES + 3 };

struct exact_set {
    fmpq synapse[2][FIELD_COUNT]; /* E, then I */
    fmpq window[2];
    bool has_end[2];
};

void dexpeak_exact_init(struct exact_set *set);
void dexpeak_exact_clear(struct exact_set *set);
void dexpeak_exact_from_doubles(struct exact_set *set, const dexpeak_pair *pair,
                                const dexpeak_interval *window);

/* A candidate is a place where C may be extreme. Between neighbours it is monotonic. */
struct candidate {
    arb_t t, value;
    arb_t u;           /* since the second onset, if overlapping */
    dexpeak_kind kind; /* DEXPEAK_NONE if it repeats the one before */
    bool overlapping;  /* whether both conductances have started */
};

struct candidates {
    int count;
    struct candidate list[MAX_CANDIDATES];
    struct expsum net; /* C, in the time since the second onset */
    arb_t onset;
};

/* Lists them in order of time. hints are times. False if the precision does not suffice. */
bool dexpeak_list_candidates(struct candidates *out, const struct exact_set *set,
                             const double hints[2], slong bits);
void dexpeak_exact_theta(arb_t out, const fmpq *synapse, slong bits);

/* A candidate is kept unless another provably beats it. t and value cover them all. */
struct proved_extremum {
    arb_t t, value;
    unsigned kinds; /* a bit for the kind of each candidate that was not ruled out */
    int count;
    struct kept_candidate {
        int place; /* among the candidates */
        dexpeak_kind kind;
        dexpeak_interval t;
    } kept[MAX_CANDIDATES];
};

struct proof {
    struct proved_extremum extremum[2]; /* peak, trough */
    arb_t t_cross;
    bool crosses;
    slong bits; /* the precision that it took */
};

void dexpeak_proof_init(struct proof *proof);
void dexpeak_proof_clear(struct proof *proof);

/* Raises the precision until each result has wanted_bits. False if max_bits does not settle the
 * values; a time that it does not settle covers all candidates. */
bool dexpeak_prove(struct proof *out, const struct exact_set *set, const dexpeak_net *hint,
                   slong wanted_bits, slong max_bits);

#endif
