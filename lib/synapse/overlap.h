/* The general solver's view of a pair: the difference D = first - second of the conductances in
 * order of onset, at u after the later onset. doc/algorithms.md derives it.
 *
 * Level 0 is D, level 1 is D', and each further level applies d/du + 1/tau for one time constant of
 * the first conductance, which removes that exponential. By Rolle's theorem the roots of each level
 * separate those of the level below. */
#ifndef SYNAPSE_OVERLAP_H
#define SYNAPSE_OVERLAP_H

#include <dexpeak/net.h>

enum { MAX_LEVELS = 4, MAX_ROOTS = 4 };

/* One conductance's part of a level: e^(-u/tau_decay) (slow phi(u) + fast e^(-gap u)), where
 * gap = 1/tau_rise - 1/tau_decay and phi(u) = u exprel(-gap u). Nothing divides by the gap. */
struct part {
    double slow, fast;
    double fast_size; /* the sum of the magnitudes that made fast, for its rounding error */
};

struct overlap {
    dexpeak_synapse synapse[2]; /* sorted, in order of onset */
    int level_count;
    double removed[MAX_LEVELS]; /* the time constant that each level from 2 on removes */

    /* For evaluation in doubles, with times divided by longest. */
    double longest, shortest;
    double gap[2], decay_gap, head_start;
    struct part part[MAX_LEVELS][2];

    bool precise;  /* evaluate in Arb instead */
    bool doubtful; /* rounding may have changed a decision, so the solve must be redone precisely */
};

/* base + offset, unrounded. If alone, the second conductance has not started. */
struct instant {
    double base, offset;
    bool alone;
};

static inline bool dexpeak_overlap_first_removed(const struct overlap *overlap, int level)
{
    return level == (overlap->synapse[0].tau_rise > 0 ? 3 : 2);
}

void dexpeak_overlap_init(struct overlap *overlap, dexpeak_synapse first, dexpeak_synapse second);

/* A level at u, scaled into -1..1. *certain says whether its sign is beyond rounding. */
double dexpeak_overlap_level(bool *certain, const struct overlap *overlap, int level, double u);

/* The same where a decision rests on it: an uncertain sign makes the overlap doubtful. */
double dexpeak_overlap_decide(struct overlap *overlap, int level, double u);

/* The one root of a level between lo and hi, where it has these values. */
double dexpeak_overlap_root(struct overlap *overlap, int level, double lo, double hi, double f_lo,
                            double f_hi);

/* Every sign change of D' between lo and hi, in order. Returns their number. */
int dexpeak_overlap_turns(double roots[MAX_ROOTS], struct overlap *overlap, double lo, double hi);

/* In as many bits as it takes: a level scaled into -1..1, D, and the sign of D(a) - D(b). */
double dexpeak_precise_level(const struct overlap *overlap, int level, struct instant at);
double dexpeak_precise_value(const struct overlap *overlap, struct instant at);
int dexpeak_precise_compare(const struct overlap *overlap, struct instant a, struct instant b);

#endif
