/* Random parameter sets, by the corner of the model that they exercise. */
#ifndef TESTS_FAMILIES_H
#define TESTS_FAMILIES_H

#include "support/random.h"

#include <dexpeak/dexpeak.h>

enum family {
    BOX,
    WIDE,
    WEAK_INHIBITION,
    TWO_HUMPS,
    ALPHAS,
    JUMPS,
    ALPHA_AND_JUMP,
    NEARLY_ALPHA,
    SHARED_TAU,
    NEARLY_CANCELLING,
    STIFF,
    FAR_APART,
    ROUND_NUMBERS,
    EXTREME_UNITS,
    TYPED,
    TIED,
    FAMILY_COUNT
};

const char *family_name(enum family family);

/* A set from data/box.csv. */
dexpeak_pair box_pair(struct random *random);
/* Point k of g_e=1,2,5 P=0.5,1,2,4 tau_er=0.5,1,2 tau_ed=2,5,10 tau_ir=0.5,1,2 tau_id=5,10,20
 * delta_i=0,1,2,5. */
enum { TYPED_GRID = 3888 };
dexpeak_pair typed_pair(size_t k);
dexpeak_pair random_pair(struct random *random, enum family family);
/* All time for half the draws. */
dexpeak_interval random_window(struct random *random, const dexpeak_pair *pair);

double longest_tau(const dexpeak_pair *pair);
/* Whether two results agree within the promised tolerances. */
bool same_net(const dexpeak_net *a, const dexpeak_net *b, const dexpeak_pair *pair);

#define PAIR_FORMAT                                                                          \
    "g_e=%.17g tau_er=%.17g tau_ed=%.17g delta_e=%.17g g_i=%.17g tau_ir=%.17g tau_id=%.17g " \
    "delta_i=%.17g"
#define PAIR_VALUES(p)                                                              \
    (p).e.g, (p).e.tau_rise, (p).e.tau_decay, (p).e.delta, (p).i.g, (p).i.tau_rise, \
        (p).i.tau_decay, (p).i.delta

#endif
