/* The stages of a job whose E or I is any waveform. */
#include "job/proofs.h"
#include "job/shapes.h"

void dexpeak_shaped_columns_in(struct shaped_columns *out, const dexpeak_job *job,
                               double *const x[])
{
    out->trains = dexpeak_trains_in(x);
    out->f = (struct increment_columns){x[DEXPEAK_F_E], x[DEXPEAK_F_I]};
    for (int side = 0; side < 2; side++) {
        const struct job_waveform *one = job->waveforms[side] ? job->waveforms[side]->items : NULL;
        out->waveforms[side] = one ? one->waveform : NULL;
        for (int k = 0; one && k < one->waveform->parameter_count; k++)
            out->values[side][k] = x[one->terms[k]];
    }
}

dexpeak_status dexpeak_shaped_in(struct shaped_train *out, const dexpeak_block *block, size_t row,
                                 dexpeak_error *error)
{
    struct shaped_columns sets;
    dexpeak_shaped_columns_in(&sets, block->job, block->x);
    return dexpeak_shaped_row(out, &sets, row, block->job->layout.window, error);
}

dexpeak_membrane dexpeak_membrane_in(const dexpeak_block *block, size_t row)
{
    dexpeak_train unused;
    return dexpeak_cell_in(&unused, block, row).membrane;
}

dexpeak_status dexpeak_check_shaped_sets(double *const x[], size_t n, const dexpeak_job *job,
                                         dexpeak_error *error)
{
    struct shaped_columns sets;
    struct shaped_train shaped;
    dexpeak_status status = DEXPEAK_OK;
    dexpeak_shaped_columns_in(&sets, job, x);
    for (size_t row = 0; row < n && !status; row++)
        dexpeak_error_at_row(&status,
                             dexpeak_shaped_row(&shaped, &sets, row, job->layout.window, error),
                             row, error);
    return status;
}

typedef dexpeak_status row_function(void *const out[], dexpeak_block *block, size_t row,
                                    const struct shaped_train *shaped);

static dexpeak_status for_each_row(void *const out[], dexpeak_block *block, row_function *compute)
{
    dexpeak_status status = DEXPEAK_OK;
    for (size_t row = 0; row < block->count && !status; row++) {
        struct shaped_train shaped;
        dexpeak_status found = dexpeak_shaped_in(&shaped, block, row, &block->error);
        dexpeak_error_at_row(&status, found ? found : compute(out, block, row, &shaped), row,
                             &block->error);
    }
    return status;
}

dexpeak_status dexpeak_shaped_net_stage(void *const out[], dexpeak_block *block)
{
    (void)out;
    struct shaped_columns sets;
    dexpeak_net_columns net = dexpeak_net_in(block);
    dexpeak_shaped_columns_in(&sets, block->job, block->x);
    return dexpeak_shaped_solve_batch(&net, &sets, block->count, block->job->layout.window,
                                      &block->error);
}

static dexpeak_status solve_psp(void *const out[], dexpeak_block *block, size_t row,
                                const struct shaped_train *shaped)
{
    dexpeak_membrane membrane = dexpeak_membrane_in(block, row);
    dexpeak_psp psp;
    dexpeak_status status =
        dexpeak_shaped_psp(&psp, shaped, &membrane, block->job->layout.window, &block->error);
    dexpeak_put_psp(out, row, &psp);
    return status;
}

dexpeak_status dexpeak_shaped_psp_stage(void *const out[], dexpeak_block *block)
{
    dexpeak_status status = for_each_row(out, block, solve_psp);
    if (!status)
        dexpeak_compare_psp(out, block);
    return status;
}

static dexpeak_status find_areas(void *const out[], dexpeak_block *block, size_t row,
                                 const struct shaped_train *shaped)
{
    double areas[AREA_COUNT];
    dexpeak_shaped_areas(areas, shaped, block->job->layout.window);
    for (int k = 0; k < AREA_COUNT; k++)
        ((double *)out[k])[row] = areas[k];
    if (isfinite(areas[AREA_NET]))
        return DEXPEAK_OK;
    return FAIL(&block->error, DEXPEAK_TOO_LARGE, "the area is more than a double holds");
}

dexpeak_status dexpeak_shaped_area_stage(void *const out[], dexpeak_block *block)
{
    return for_each_row(out, block, find_areas);
}

static dexpeak_status certify_net(void *const out[], dexpeak_block *block, size_t row,
                                  const struct shaped_train *shaped)
{
    const dexpeak_job *job = block->job;
    void *const *area_bounds = dexpeak_stage_columns(block, &dexpeak_area_certify_stage);
    dexpeak_net_columns net = dexpeak_net_in(block);
    dexpeak_net claim = dexpeak_net_row(&net, row);
    double areas[AREA_COUNT];
    if (area_bounds)
        dexpeak_shaped_areas(areas, shaped, job->layout.window);

    struct shaped_certificate proof;
    dexpeak_shaped_certify(&proof, shaped, job->layout.window, &claim, area_bounds ? areas : NULL,
                           most_bits(job));
    dexpeak_put_proof(out, row, &proof.row.net);
    if (area_bounds) {
        dexpeak_put_enclosures(area_bounds, row, proof.areas.of, AREA_COUNT);
        dexpeak_add_verdict(block, row, proof.areas.verdict);
    }
    return DEXPEAK_OK;
}

/* One walk proves the extrema and the areas. */
dexpeak_status dexpeak_shaped_certify_stage(void *const out[], dexpeak_block *block)
{
    return for_each_row(out, block, certify_net);
}

static dexpeak_status certify_psp(void *const out[], dexpeak_block *block, size_t row,
                                  const struct shaped_train *shaped)
{
    (void)out;
    dexpeak_membrane membrane = dexpeak_membrane_in(block, row);
    struct psp_row claim = dexpeak_psp_row_in(block, row);
    struct psp_row_certificate proof = dexpeak_shaped_certify_psp_row(
        shaped, &membrane, block->job->layout.window, &claim, most_bits(block->job));
    dexpeak_put_psp_proof(block, row, &proof, PSP_COMPARED);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_shaped_psp_certify_stage(void *const out[], dexpeak_block *block)
{
    return for_each_row(out, block, certify_psp);
}
