/* The elementary functions behind conductances and rates. */
#ifndef DEXPEAK_NUMERIC_H
#define DEXPEAK_NUMERIC_H

#include <dexpeak/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* (e^x - 1)/x, and 1 at 0. Under 1 ulp. 0 at -inf; +inf above 716.36; NaN stays NaN. */
DEXPEAK_API double dexpeak_exprel(double x);

/* x/(e^x - 1), and 1 at 0. Under 2 ulp, with gradual underflow. +inf at -inf; 0 at +inf. */
DEXPEAK_API double dexpeak_exprelr(double x);

/* x/(exp(x/y) - 1) = y exprelr(x/y): y at x = 0, and the limit at y = 0. Within 2 ulp of the
 * function at the rounded quotient x/y, with gradual underflow. */
DEXPEAK_API double dexpeak_vtrap(double x, double y);

/* q10^((t - t_ref)/10): rates are multiplied by it and time constants divided. Cooling is valid.
 * NaN unless q10 > 0. */
DEXPEAK_API double dexpeak_q10(double q10, double t_ref, double t);

/* The same, bit for bit, for n values. out may be one of the inputs. */
DEXPEAK_API void dexpeak_exprel_array(double *out, const double *x, size_t n);
DEXPEAK_API void dexpeak_exprelr_array(double *out, const double *x, size_t n);
DEXPEAK_API void dexpeak_vtrap_array(double *out, const double *x, const double *y, size_t n);
DEXPEAK_API void dexpeak_q10_array(double *out, double q10, double t_ref, const double *t,
                                   size_t n);

enum { DEXPEAK_MAX_EXP_NODES = 32 };

/* The divided difference of exp at count nodes, in any order: exp[a] = e^a, and exp[a, ..., z] =
 * (exp[b, ..., z] - exp[a, ..., y])/(z - a), or its limit where nodes meet. So exp[0, x] is
 * exprel(x). However near or far apart the nodes are, the measured error is under 128 ulp, for
 * results above 1e-290. NaN unless the nodes are finite and count is from 1 to
 * DEXPEAK_MAX_EXP_NODES; also if a node is above 700 and the result is under 1e-600 of its
 * exponential. */
DEXPEAK_API double dexpeak_exp_difference(const double *nodes, size_t count);
/* The same, bit for bit, for n sets of count nodes, one set after another. */
DEXPEAK_API void dexpeak_exp_difference_array(double *out, const double *nodes, size_t count,
                                              size_t n);

/* The solutions of w e^w = x: w >= -1 for x >= -1/e, and w <= -1 for -1/e <= x <= 0. Within 4 ulp.
 * The double nearest -1/e gives -1; outside the domain the result is NaN. */
DEXPEAK_API double dexpeak_lambert_w0(double x);
DEXPEAK_API double dexpeak_lambert_wm1(double x);

/* The vector code in use: "avx512", "avx2" or "portable". All give the same bits. It is the best
 * that the processor runs, unless the environment variable DEXPEAK_VECTOR names another that it
 * runs too. The choice is made once, at first use. */
DEXPEAK_API const char *dexpeak_vector_path(void);

/* Evenly spaced values, of which the last is span.hi only if the step reaches it. */
typedef struct {
    dexpeak_interval span;
    double step;
    uint64_t count;
    double scale; /* a power of ten that makes the start and the step whole, or 0 */
} dexpeak_steps;

/* A NaN step gives at most `wanted` round steps. There may be up to 1e9 values. */
DEXPEAK_API dexpeak_status dexpeak_steps_over(dexpeak_steps *out, dexpeak_interval span,
                                              double step, double wanted, dexpeak_error *error);

/* Values first to first + n - 1, in decimals where they can be: the third step of 0.1 is 0.3. */
DEXPEAK_API void dexpeak_steps_fill(double *out, const dexpeak_steps *steps, uint64_t first,
                                    size_t n);

#ifdef __cplusplus
}
#endif
#endif
