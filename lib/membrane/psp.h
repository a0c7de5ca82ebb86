/* What the paths to a PSP share. With u = V - e_leak, and conductances divided by c_m,
 *
 *     u' = forcing - total u.
 *
 * A conductance's driving force is taken at rest: its reversal potential less e_leak. The forcing
 * is the sum of each g times its driving force: the current that would flow at rest. The total is
 * leak + the sum of g, and V heads for the target, forcing/total. */
#ifndef MEMBRANE_PSP_H
#define MEMBRANE_PSP_H

#include "numeric/dispatch.h"

#include <dexpeak/membrane.h>

/* An extremum this much smaller than the other counts as none, which lets the search end. */
#define NEGLIGIBLE 1e-9

/* The estimated error that an extremum may have, against itself and against the larger one. */
#define TRUSTED_OF_ITSELF 1e-9
#define TRUSTED_OF_LARGER 1e-10

#define BEYOND_DOUBLES "the conductances and time constants span more than doubles can follow"
#define UNKNOWN_PSP ((dexpeak_psp){NAN, NAN, NAN, NAN, NAN, NAN})

struct excursion {
    double t[2], value[2]; /* the peak, then the trough */
};

/* From the extrema with and without inhibition. It drops those that are negligible. */
dexpeak_psp dexpeak_psp_of(struct excursion both, struct excursion alone);

void dexpeak_psp_put_row(const dexpeak_psp_columns *out, size_t row, const dexpeak_psp *psp);

dexpeak_status dexpeak_membrane_check(const dexpeak_membrane *membrane, dexpeak_error *error);

static inline dexpeak_membrane dexpeak_membrane_row(const dexpeak_membrane_columns *m, size_t row)
{
    return (dexpeak_membrane){m->c_m[row], m->g_leak[row], m->e_leak[row], m->e_exc[row],
                              m->e_inh[row]};
}

/* How many lanes, of two a row, went on from Taylor series to implicit steps, and from those to
 * quadrature. */
struct psp_paths {
    size_t left_series, left_vectors;
};

/* dexpeak_psp_solve_batch, adding to those counts. */
dexpeak_status dexpeak_psp_solve_counting(const dexpeak_psp_columns *out, struct psp_paths *paths,
                                          const dexpeak_pair_columns *sets,
                                          const dexpeak_membrane_columns *membranes, size_t n,
                                          const dexpeak_interval *window, dexpeak_error *error);

/* For valid input. False if the numbers leave the range of doubles. */
bool dexpeak_excursion_by_quadrature(struct excursion *out, const dexpeak_pair *pair,
                                     const dexpeak_membrane *membrane, dexpeak_interval window);

enum { PSP_TILE = 8 };

/* Solves n <= PSP_TILE sets from row first on, with or without inhibition. Returns a bit for each
 * that it cannot vouch for, invalid ones among them. */
typedef unsigned psp_kernel(struct excursion out[PSP_TILE], const dexpeak_pair_columns *sets,
                            const dexpeak_membrane_columns *membranes, size_t first, size_t n,
                            bool inhibited, dexpeak_interval window);
DECLARE_VARIANTS(psp_kernel, dexpeak_psp_kernel);

#endif
