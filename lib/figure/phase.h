/* The phase diagram of a condition over two parameters. */
#ifndef FIGURE_PHASE_H
#define FIGURE_PHASE_H

#include <dexpeak/figure.h>

/* Odd, and one more than a multiple of the coarser map's stride. */
enum { PHASE_STEPS = 241 };

/* A grid of PHASE_STEPS along each axis, ends included. Entry j PHASE_STEPS + k of the arrays is at
 * step j of the first axis and step k of the second. */
struct phases {
    const char *condition, *result;
    const char *names[2];
    dexpeak_interval ranges[2];
    bool logarithmic[2];
    double *met;     /* 1 or 0; NaN where a set breaks a row */
    double *results; /* NaN where there is none */
};

/* The region that meets the condition, and the result as a map, each with the boundary. */
dexpeak_status dexpeak_figure_phases(dexpeak_figure *figure, const struct phases *phases,
                                     dexpeak_error *error);

#endif
