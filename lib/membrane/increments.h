/* The public functions of a cell, for a train with increments of facilitation of its own. */
#ifndef MEMBRANE_INCREMENTS_H
#define MEMBRANE_INCREMENTS_H

#include "train/increments.h"

#include <dexpeak/cell.h>

dexpeak_status dexpeak_cell_solve_with(dexpeak_psp *out, const dexpeak_cell *cell,
                                       struct increments f, const dexpeak_interval *window,
                                       dexpeak_error *error);
dexpeak_status dexpeak_cell_solve_batch_with(const dexpeak_psp_columns *out,
                                             const dexpeak_train_columns *sets,
                                             struct increment_columns f,
                                             const dexpeak_membrane_columns *membranes, size_t n,
                                             const dexpeak_interval *window, dexpeak_error *error);
dexpeak_status dexpeak_cell_trace_with(double *v, double *v_e, const dexpeak_cell *cell,
                                       struct increments f, const double *t, size_t n,
                                       dexpeak_error *error);
dexpeak_status dexpeak_cell_pulses_new_with(dexpeak_cell_pulses **out, const dexpeak_cell *cell,
                                            struct increments f, const dexpeak_interval *window,
                                            dexpeak_error *error);

#endif
