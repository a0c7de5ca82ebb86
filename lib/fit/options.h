/* What follows from a fit's options. */
#ifndef FIT_OPTIONS_H
#define FIT_OPTIONS_H

#include <dexpeak/fit.h>

/* What turns the samples' unit into that one; NaN if it measures something else. */
double dexpeak_fit_unit_factor(const dexpeak_fit_options *options, const char *unit);
/* A time in samples from the first, or the whole number within a millionth of that. */
double dexpeak_fit_place(double t, double start, double dt);

/* Refuses a window of more than `most` samples, and suggests a shorter one. */
dexpeak_status dexpeak_fit_check_size(double start, double dt, size_t n, double most,
                                      dexpeak_error *error);

/* Gives this value to the samples that are left out after each stimulus. */
void dexpeak_fit_blank(double *x, size_t n, const dexpeak_fit_options *options, double value);

/* query.c. The first makes NaN of the other samples that a fit left out. The second is "" unless
 * the fit is poor. */
void dexpeak_fit_hide_omitted(double *x, size_t n, const dexpeak_fit *fit);
const char *dexpeak_fit_cause_name(const dexpeak_fit *fit);

#endif
