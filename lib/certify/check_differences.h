/* The nodes at which `dexpeak check` measures divided differences, and their true values. */
#ifndef CERTIFY_CHECK_DIFFERENCES_H
#define CERTIFY_CHECK_DIFFERENCES_H

#include "base/ball.h"

#include <dexpeak/numeric.h>

/* Set number k of a fixed sequence, whose first and highest node is top. Returns how many it has.
 */
size_t dexpeak_check_nodes(double nodes[DEXPEAK_MAX_EXP_NODES], double top, uint64_t k);

/* The divided difference of exp at finite nodes, to 80 bits. */
void dexpeak_true_difference(arb_t out, const double *nodes, size_t count);

/* The textbook's recurrence in doubles. */
double dexpeak_plain_difference(const double *nodes, size_t count);

#endif
