/* From conductance or current to voltage: postsynaptic potentials on a passive compartment. */
#ifndef DEXPEAK_MEMBRANE_H
#define DEXPEAK_MEMBRANE_H

#include <dexpeak/net.h>
#include <dexpeak/parameter.h>

#ifdef __cplusplus
extern "C" {
#endif

/* c_m dV/dt = g_leak (e_leak - V) + E(t) (e_exc - V) + I(t) (e_inh - V), from rest. */
typedef struct {
    double c_m, g_leak, e_leak, e_exc, e_inh;
} dexpeak_membrane;

/* 100 pF, 6.25 nS, and -65, 0 and -70 mV: what the command and the Python package default to. */
DEXPEAK_API void dexpeak_membrane_default(dexpeak_membrane *out);

/* Fills in the membrane's five columns for n sets, as dexpeak_parameters_complete does the pair's.
 * r_in gives g_leak. tau_m gives c_m if the leak is given, and else g_leak. The rest take their
 * defaults. A stand-in that is given as well as its parts must agree with them to 1e-9. */
DEXPEAK_API dexpeak_status dexpeak_membranes_complete(double *const columns[], size_t column_count,
                                                      uint64_t given, size_t n,
                                                      dexpeak_error *error);

/* Writes values for the parameters that a potential can do without, and returns a bit for each: the
 * membrane's that nothing stands in for, and those of E or of I if that synapse is left out
 * altogether. It reads only g_e, g_i and P, of which a 0 counts as left out. */
DEXPEAK_API uint64_t dexpeak_psp_defaults(double *values, size_t value_count, uint64_t given);

/* The global extrema of V - e_leak over the window. One that V never has, or that is below 1e-9 of
 * the other, is 0 with a NaN time. */
typedef struct {
    double t_peak, peak, t_trough, trough;
    double t_peak_e, peak_e; /* with excitation alone */
} dexpeak_psp;

/* The reference path, by Gauss-Kronrod quadrature. The window may be NULL, for all time; V starts
 * from rest before the first onset whatever it is. Measured, each value is good to 1e-9 of itself
 * and 1e-10 of the larger, also where E and I nearly cancel; doc/psp.md gives the limits. */
DEXPEAK_API dexpeak_status dexpeak_psp_solve(dexpeak_psp *out, const dexpeak_pair *pair,
                                             const dexpeak_membrane *membrane,
                                             const dexpeak_interval *window, dexpeak_error *error);

typedef struct {
    const double *c_m, *g_leak, *e_leak, *e_exc, *e_inh;
} dexpeak_membrane_columns;

/* An array that is NULL is not written. */
typedef struct {
    double *t_peak, *peak, *t_trough, *trough, *t_peak_e, *peak_e;
} dexpeak_psp_columns;

/* The same for n sets, with vector instructions. Rows are treated as in dexpeak_net_solve_batch. */
DEXPEAK_API dexpeak_status dexpeak_psp_solve_batch(const dexpeak_psp_columns *out,
                                                   const dexpeak_pair_columns *sets,
                                                   const dexpeak_membrane_columns *membranes,
                                                   size_t n, const dexpeak_interval *window,
                                                   dexpeak_error *error);

/* Finds the least g_e whose PSP peaks at this amplitude. values[p] is parameter p, the membrane's
 * five and any train's among them. If P or the delay law is there and not NaN, g_i or delta_i
 * follows g_e; those three are updated. DEXPEAK_INFEASIBLE, saying why, if no g_e does it. */
DEXPEAK_API dexpeak_status dexpeak_psp_find_g_e(double *values, size_t value_count,
                                                double amplitude, const dexpeak_interval *window,
                                                dexpeak_error *error);

/* Fits theta = gamma epsilon/(gamma + epsilon) to n >= 1 pairs by least squares. gamma is infinite
 * if theta = epsilon; residual is the root mean square. */
DEXPEAK_API dexpeak_status dexpeak_fit_gamma(double *gamma, double *residual, const double *epsilon,
                                             const double *theta, size_t n, dexpeak_error *error);

/* For a current with a synapse's shape: the PSP's peak per unit of peak current, and its time. It
 * holds to a few ulp however close tau_m is to tau_rise or tau_decay. */
DEXPEAK_API dexpeak_status dexpeak_current_psp(double *psp_per_current, double *t_peak,
                                               double tau_m, double c_m, double tau_rise,
                                               double tau_decay, dexpeak_error *error);

/* The same for n synapses. A row that fails gets NaN, and error names the first. */
DEXPEAK_API dexpeak_status dexpeak_current_psp_array(double *psp_per_current, double *t_peak,
                                                     const double *tau_m, const double *c_m,
                                                     const double *tau_rise,
                                                     const double *tau_decay, size_t n,
                                                     dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
