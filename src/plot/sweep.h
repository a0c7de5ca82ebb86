/* Figures of a whole job. */
#ifndef PLOT_SWEEP_H
#define PLOT_SWEEP_H

#include "job/job.h"
#include "plot/figure.h"

/* What is drawn against time for one row. */
struct trace {
    const char *name, *unit;
    void (*evaluate)(double *out, const double *parameters, const double *times, size_t count);
};

typedef void point_plotter(struct figure *figure, const struct job *job);

/* Prepares and runs the job, and returns its exit status. With --plot, one point goes to plot_point
 * and a grid over two parameters makes a heat map; any other job shows its waveforms, the target's
 * distribution and its drivers. */
int run_and_plot(struct job *job, struct trace trace, point_plotter *plot_point);

/* The parameters of row `row`, with NaN for those that the job does not have. */
void parameters_of(double out[DEXPEAK_PARAMETER_COUNT], const struct block *block, size_t row);

#endif
