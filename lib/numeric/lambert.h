#ifndef NUMERIC_LAMBERT_H
#define NUMERIC_LAMBERT_H

/* The other solution b of b e^-b = a e^-a, for a > 0, as b - 1: -W(-a e^-a) - 1 on the branch that
 * does not give a back. It takes a - 1 as well as a, so that nothing is lost near a = 1. */
double dexpeak_lambert_partner(double a, double a_minus_one);

#endif
