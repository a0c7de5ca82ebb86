/* The accuracy of the elementary functions: measured against Arb, and proved near zero. */
#ifndef DEXPEAK_CHECK_H
#define DEXPEAK_CHECK_H

#include <dexpeak/base.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    DEXPEAK_CHECK_EXPREL = 0,     /* exprel, exprelr and vtrap */
    DEXPEAK_CHECK_LAMBERTW = 1,   /* both branches */
    DEXPEAK_CHECK_DIFFERENCES = 2 /* of exp; x is the highest of 1 to 32 nodes */
} dexpeak_check;

/* One way to compute one function. */
typedef struct {
    const char *function, *method;
    double promised_ulp; /* NaN for other people's methods */
} dexpeak_method;

/* The methods that this processor runs, from index 0; NULL past the last. */
DEXPEAK_API const dexpeak_method *dexpeak_check_method(dexpeak_check check, size_t index);

/* Measures points first to first + n - 1 of a fixed sequence in range, which is dense near zero, at
 * each threshold and in the tails. x receives them, and ulps[index * n + k] each method's error:
 * inf for a wrong NaN or infinity, NaN outside the function's domain. vtrap is taken at the
 * quotient x. */
DEXPEAK_API dexpeak_status dexpeak_check_measure(double *x, double *ulps, dexpeak_check check,
                                                 dexpeak_interval range, uint64_t first, size_t n,
                                                 dexpeak_error *error);

/* Proves that dexpeak_exprel is within *ulps for every double in *on, in every variant. */
DEXPEAK_API dexpeak_status dexpeak_prove_exprel(double *ulps, dexpeak_interval *on,
                                                dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
