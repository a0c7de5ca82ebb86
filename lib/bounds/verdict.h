/* Whether a condition holds over a box, from the ranges of the quantities that it names. */
#ifndef BOUNDS_VERDICT_H
#define BOUNDS_VERDICT_H

#include "bounds/quantity.h"
#include "rates/condition.h"

/* A condition, made ready for ranges. It does not change, so threads may share it. */
struct verdict {
    char *text;
    dexpeak_condition *condition;
    uint64_t uses; /* a bit for each quantity */
    struct listing nodes;
    struct operand {
        int quantity;    /* of a symbol */
        double constant; /* of a node that does not vary */
        int place[MAX_ARGUMENTS];
    } * operands;
};

dexpeak_status dexpeak_verdict_new(struct verdict **out, const char *text, dexpeak_error *error);
void dexpeak_verdict_free(struct verdict *verdict);

struct truth {
    bool may_hold, may_fail;
    /* By how much it may hold: b - a for a < b, the least of those under `and`, and so on. It only
     * steers the search. */
    dexpeak_interval margin;
};

/* The margin of what is true or false without a measure, such as a kind. */
#define WIDE_MARGIN 1e6

struct truth dexpeak_verdict_over(const struct verdict *verdict,
                                  const struct range ranges[QUANTITY_COUNT]);

#endif
