/* The steps by which Arb encloses a waveform, and what doubles take from them. */
#ifndef WAVEFORM_ENCLOSE_H
#define WAVEFORM_ENCLOSE_H

#include "expr/series.h"
#include "waveform/ball_form.h"
#include "waveform/recipe.h"

#ifdef HAVE_FLINT_ARB_H
#include <flint/acb_poly.h>
#include <flint/arb_mat.h>
#else
#include <acb_poly.h>
#include <arb_mat.h>
#endif

/* Encloses these nodes, each at its place in the series, for exact values of the parameters. False
 * without memory; clear the series either way. */
bool dexpeak_enclose_entries(struct series *out, const dexpeak_waveform *waveform,
                             const struct listing *nodes, const fmpq *values, slong bits);

/* Finite doubles as rationals. Free them with _fmpq_vec_clear(exact, parameter_count + 1). */
fmpq *dexpeak_exact_values(const dexpeak_waveform *waveform, const double *values);

/* The eigenvalues of -M, from the fastest to the slowest; and for each the state whose own rate it
 * is, or -1. It fails as a ball form does. */
dexpeak_status dexpeak_enclose_rates(arb_ptr out, int *own, const struct stretch_recipe *stretch,
                                     arb_srcptr entries, slong bits, dexpeak_error *error);

/* dexpeak_waveform_ball_form, without its search for exact zeros. */
dexpeak_status dexpeak_enclose_form(struct ball_form *out, const dexpeak_waveform *waveform,
                                    const fmpq *values, slong bits, dexpeak_error *error);

/* dexpeak_waveform_form by way of Arb, for finite values. */
dexpeak_status dexpeak_careful_form(struct form *out, const dexpeak_waveform *waveform,
                                    const double *values, dexpeak_error *error);

#endif
