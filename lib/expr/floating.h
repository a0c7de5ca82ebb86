/* Encloses what an expression comes to in doubles, with their rounding, overflow and underflow. */
#ifndef EXPR_FLOATING_H
#define EXPR_FLOATING_H

#include "expr/series.h"

/* The ends may be infinite, and -0 is below 0. */
struct floating {
    double lo, hi;
    expr first_nan; /* the node at which a NaN may arise, and then the ends mean nothing */
};

/* Fills values[place] for each node of s that varies, with the symbol anywhere in the interval. The
 * caller has filled in the others. The nodes may hold comparisons, but no choice.
 *
 * A function of the C library is taken to be within 2 ulp, and to keep to its own range. Its
 * argument is taken to be in its domain, which is for exact arithmetic to show. */
void dexpeak_enclose_floating(struct floating *values, const struct series *s,
                              dexpeak_interval over);

#endif
