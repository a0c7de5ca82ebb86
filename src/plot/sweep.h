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

/* An even selection of the rows seen. */
struct kept {
    struct buffer rows;
    uint64_t seen;
    int doublings;
};

struct sweep_plot {
    struct figure figure;
    const struct job *job;
    struct trace trace;
    struct kept sets, cells; /* some rows' parameters, and more rows' results */
};

/* Whether --plot was given; if so the job's rows are watched from now on. Call before job_prepare.
 */
bool sweep_plot_open(struct sweep_plot *plot, struct job *job, struct trace trace);
/* A heat map for a grid over two parameters; else the waveforms, the distribution and the drivers.
 */
void plot_sweep(struct sweep_plot *plot);
void sweep_plot_free(struct sweep_plot *plot);

/* The parameters of row `row`, with NaN for those that the job does not have. */
void parameters_of(double out[DEXPEAK_PARAMETER_COUNT], const struct block *block, size_t row);

#endif
