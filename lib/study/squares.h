/* Least squares in a few bounded parameters, and intervals for any quantity that follows from
 * them. A model gives only its residual: derivatives are differences. */
#ifndef STUDY_SQUARES_H
#define STUDY_SQUARES_H

#include "fit/kernels.h"

#include <dexpeak/base.h>

enum { MAX_UNKNOWNS = 8, MAX_QUANTITIES = 11, MAX_OPTIMA = 6, FULL_DESCENT = 200 };

struct estimate {
    double x[MAX_UNKNOWNS];
    double sse;
};

/* The least first. */
struct optima {
    size_t count;
    struct estimate at[MAX_OPTIMA];
};

struct unknown {
    dexpeak_interval range;
    double scale; /* a change that is large */
};

/* Something to report. A value that reaches an end of the range may lie anywhere up to the limit.
 */
struct quantity {
    dexpeak_interval range, limit;
    bool logarithmic;
    double scale; /* a change that is large, in the logarithm if that is used */
};

struct squares {
    size_t unknowns, quantities;
    size_t length; /* of the residual, in whole groups */
    struct unknown unknown[MAX_UNKNOWNS];
    struct quantity quantity[MAX_QUANTITIES];

    void *model;
    void (*residual)(double *out, const double *x, void *model);
    void (*report)(double *quantities, const double *x, void *model);
    /* The rise in the sum of squares that is significant at 5 %, for this change of the curve. */
    double (*critical_rise)(const double *change, void *model);
    double tolerance; /* a descent ends once it gains less than this share of the sum of squares */

    const struct fit_kernels *kernels;
    double *room; /* the residual, a trial's, the best one's, and the Jacobian */
};

/* Adds weight (quantity - target) to the residual. */
struct penalty {
    size_t quantity;
    double target, weight;
};

/* descent.c. The room is made for the length as it stands, and is the caller's to free. */
bool dexpeak_squares_room(struct squares *squares);
/* The residual goes to the start of the room, and the Jacobian's columns to jacobian_of. */
void dexpeak_squares_linearise(const struct squares *squares, const double *x);
/* Levenberg and Marquardt's method. The penalty may be NULL; the sse does not include it. */
void dexpeak_squares_descend(struct estimate *estimate, const struct squares *squares,
                             const struct penalty *penalty, int steps);
/* The variance of each quantity that white noise of unit variance gives, to first order. */
void dexpeak_squares_variances(double *out, const struct squares *squares, const double *x);
/* Keeps the estimate if it is among the best, and is not one of them again. */
void dexpeak_optima_offer(struct optima *optima, const struct estimate *estimate);

static inline double *jacobian_of(const struct squares *squares, size_t unknown)
{
    return squares->room + (3 + unknown) * squares->length;
}

/* The quantity on the scale on which it is profiled, and back. */
double dexpeak_quantity_scaled(const struct quantity *quantity, double value);
double dexpeak_quantity_unscaled(const struct quantity *quantity, double scaled);

/* region.c. The 95 % interval of each quantity: its range over the estimates that are not
 * significantly worse than the best. A better estimate that turns up replaces the best. */
void dexpeak_squares_intervals(dexpeak_interval *out, struct optima *optima,
                               const struct squares *squares);

/* Student's t that leaves 2.5 % above it, for at least 1 degree of freedom. */
double dexpeak_critical_t(double freedom);

#endif
