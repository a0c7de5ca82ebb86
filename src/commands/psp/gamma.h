/* psp --fit. */
#ifndef PSP_GAMMA_H
#define PSP_GAMMA_H

#include "job/run.h"

/* Runs the job, fits gamma for each P, and prints that instead of the rows. It frees the job. */
int run_gamma_fit(struct run *run);

#endif
