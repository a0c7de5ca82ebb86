/* The forcing, the sum of each g times its driving force, where its two terms nearly cancel. */
#ifndef MEMBRANE_BALANCE_H
#define MEMBRANE_BALANCE_H

#include <dexpeak/membrane.h>

/* Whether the forcing is zero at all times, to within the rounding of the parameters: E and I have
 * one shape and onset, and equal and opposite currents at rest. V then never leaves rest. */
bool dexpeak_is_balanced(const dexpeak_pair *pair, const dexpeak_membrane *membrane);

/* A step is no longer than a time constant, so the first term left out is below 1/30! = 4e-33. */
enum { FORCING_TERMS = 30 };

/* The forcing over one step, as a polynomial in the fraction of the step that has passed. */
struct forcing_series {
    double length;
    double coefficient[FORCING_TERMS];
};

/* For the step of this length from the time start + s, at which both conductances have begun. The
 * step may be longer than a rise time constant only if that rise is long over, and not longer than
 * a decay. The terms cancel in Arb, so each coefficient is right relative to itself. */
void dexpeak_forcing_series(struct forcing_series *out, const dexpeak_pair *pair,
                            const dexpeak_membrane *membrane, double start, double s,
                            double length);

/* The forcing, and its slope, at x after the step's start. */
double dexpeak_forcing_at(double *slope, const struct forcing_series *series, double x);

#endif
