/* A job of the pair whose E or I is any waveform. */
#ifndef JOB_SHAPES_H
#define JOB_SHAPES_H

#include "job/block.h"
#include "job/waveforms.h"
#include "shaped/shaped.h"

static inline bool has_shapes(const dexpeak_job *job)
{
    return job->task->covers_trains && (job->waveforms[0] || job->waveforms[1]);
}

/* Whether a waveform takes the place of this parameter. The space needs its time constants, so they
 * hold 1, but no row, report or question sees them. */
bool dexpeak_is_replaced(const dexpeak_job *job, int term);

/* shapes.c: the steps of settling, in their order. */
job_step dexpeak_declare_shapes, dexpeak_settle_shapes, dexpeak_check_shaped_stages;

/* traits.c: for a side that has a waveform. */
dexpeak_status dexpeak_take_traits(dexpeak_job *job, int side);

/* figure.c: makes job->figure_shapes, once the columns are laid out. */
job_step dexpeak_place_shapes;

/* shaped_stages.c: the block's sets, and one of them prepared. */
void dexpeak_shaped_columns_in(struct shaped_columns *out, const dexpeak_job *job,
                               double *const x[]);
dexpeak_status dexpeak_shaped_in(struct shaped_train *out, const dexpeak_block *block, size_t row,
                                 dexpeak_error *error);
dexpeak_membrane dexpeak_membrane_in(const dexpeak_block *block, size_t row);
dexpeak_status dexpeak_check_shaped_sets(double *const x[], size_t n, const dexpeak_job *job,
                                         dexpeak_error *error);

/* What the stages of the pair compute in their place. */
stage_function dexpeak_shaped_net_stage, dexpeak_shaped_psp_stage, dexpeak_shaped_area_stage,
    dexpeak_shaped_certify_stage, dexpeak_shaped_psp_certify_stage;

#endif
