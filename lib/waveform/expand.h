/* Expands an expression as a sum: of states, or of exponentials in time. The tree must be tidy. */
#ifndef WAVEFORM_EXPAND_H
#define WAVEFORM_EXPAND_H

#include "waveform/draft.h"

/* x = sum of out[k] states[k], plus out[count]. Returns the smallest part of x that is not linear
 * in the states, or NO_EXPR. */
expr dexpeak_expand_in_states(expr *out, struct tree *tree, expr x, const expr *states, int count);

/* There is room for terms that cancel later. */
enum { MAX_TIME_TERMS = 3 * MAX_STATES };

/* The sum of coefficient t^power exp(-rate t). Rates that are the same sum of the same parts are
 * one node. */
struct time_sum {
    int count;
    struct time_term {
        expr coefficient, rate;
        int power;
    } terms[MAX_TIME_TERMS];
};

/* DEXPEAK_INVALID, naming the term, if x is no such sum; DEXPEAK_TOO_LARGE if it is too long. */
dexpeak_status dexpeak_expand_in_time(struct time_sum *out, struct tree *tree, expr x, expr time,
                                      dexpeak_error *error);

/* A rate as the sum of weight * part, where each weight is a number. A number's part is ONE. */
enum { MAX_RATE_PARTS = 32 };
struct rate_parts {
    int count;
    expr weight[MAX_RATE_PARTS], part[MAX_RATE_PARTS];
};
/* False if it has too many. */
bool dexpeak_rate_parts(struct rate_parts *out, struct tree *tree, expr rate);

/* x for a message, cut short if need be. */
struct quoted {
    char text[160];
};
struct quoted dexpeak_quote(const struct tree *tree, expr x);

#endif
