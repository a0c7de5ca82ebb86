/* Singularities of the x/(e^x - 1) family. */
#ifndef RATES_REPAIR_H
#define RATES_REPAIR_H

#include "expr/tree.h"

struct repair {
    expr x;
    bool used_exprel;
    double at; /* the variable's value at the singularity, or NaN */
};

/* An equal expression without removable singularities of that family, and without inf/inf in its
 * sigmoids. Its nodes are marked finished, so later calls pass over them. */
struct repair dexpeak_repair(struct tree *tree, expr root, expr variable);

struct pole {
    double at;
    double numerator_zero; /* NaN if unknown */
    bool grows;            /* false for a 0/0 of another family */
};

/* Where a denominator of that family still vanishes. Returns how many were written. */
int dexpeak_find_poles(struct pole *out, int most, struct tree *tree, expr root, expr variable);

#endif
