/* One-sided limits, enclosed by asymptotic expansions in the distance from a point. */
#ifndef EXPR_LIMIT_H
#define EXPR_LIMIT_H

#include "expr/series.h"

/* Encloses what the last node of s, which has no branches, tends to as its symbol comes to `at`
 * from below (side -1) or above (1). The ball is exactly infinite if the node is shown to grow
 * without bound, and indeterminate if nothing is shown. False without memory. */
bool dexpeak_enclose_limit(arb_t out, struct series *s, const fmpq_t at, int side);

#endif
