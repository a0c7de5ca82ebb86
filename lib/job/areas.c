/* The stages of the areas and of their proof. */
#include "area/area.h"
#include "job/proofs.h"
#include "job/shapes.h"

/* Events are the same in every row, so here and below they are done once. */
static dexpeak_status compute_areas(void *const out[], dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    double *const columns[] = {out[0], out[1], out[2]};
    if (!job->events) {
        dexpeak_net_columns net = dexpeak_net_in(block);
        dexpeak_train_columns trains = dexpeak_trains_in(block->x);
        return dexpeak_area_batch(columns, &trains, dexpeak_increment_columns(block), &net,
                                  block->count, job->layout.window, &block->error);
    }

    struct areas areas;
    dexpeak_status status = dexpeak_area_solve(&areas, (struct schedule){.events = job->events},
                                               job->layout.window, &block->error);
    for (size_t row = 0; row < block->count; row++)
        for (int k = 0; k < AREA_COUNT; k++)
            columns[k][row] = areas.of[k];
    return status;
}

static dexpeak_status certify_areas(void *const out[], dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    void *const *areas = dexpeak_stage_columns(block, &dexpeak_area_stage);
    struct area_certificate proof = {0};

    for (size_t row = 0; row < block->count; row++) {
        dexpeak_train train;
        dexpeak_cell cell = dexpeak_cell_in(&train, block, row);
        struct areas claim;
        for (int k = 0; k < AREA_COUNT; k++)
            claim.of[k] = ((const double *)areas[k])[row];
        if (!job->events || row == 0)
            proof = dexpeak_area_certify(
                (struct schedule){cell.train, cell.events, dexpeak_increments_in(block, row)},
                job->layout.window, &claim, most_bits(job));
        dexpeak_put_enclosures(out, row, proof.of, AREA_COUNT);
        dexpeak_add_verdict(block, row, proof.verdict);
    }
    return DEXPEAK_OK;
}

/* Of a waveform, the proof of the extrema has covered them on its way. */
static dexpeak_status are_proved_already(void *const out[], dexpeak_block *block)
{
    (void)out;
    (void)block;
    return DEXPEAK_OK;
}

const struct stage dexpeak_area_stage = {"area", .compute = compute_areas,
                                         .of_shapes = dexpeak_shaped_area_stage};
const struct stage dexpeak_area_certify_stage = {"area_certify", 64, certify_areas,
                                                 .is_proof = true, .of_shapes = are_proved_already};
