/* A row for each pulse of each set. Pulses are read as the rows are asked for, so memory stays
 * flat, unless they are proved: a proof takes all of a set's at once. */
#include "area/area.h"
#include "base/length.h"
#include "certify/row.h"
#include "job/proofs.h"
#include "job/shapes.h"

#include <stddef.h>
#include <stdlib.h>

enum { CHUNK = 1024 };

#define FIELD(name) offsetof(dexpeak_pulse, name)

/* In the order of the group "pulse". */
static const size_t fields[] = {
    FIELD(pulse),  FIELD(t_pulse),   FIELD(amplitude_e), FIELD(amplitude_i), FIELD(t_peak),
    FIELD(peak),   FIELD(peak_kind), FIELD(t_trough),    FIELD(trough),      FIELD(trough_kind),
    FIELD(t_open), FIELD(t_cross),   FIELD(window),      FIELD(peak_ratio)};

struct pulse_reader {
    size_t next_set, set; /* rows of the block */
    dexpeak_train train;
    struct increments f;
    dexpeak_cell cell;
    dexpeak_pulses *source; /* NULL once the set's last pulse is read */
    dexpeak_cell_pulses *follower;
    struct pulse_areas *areas;

    /* In place of those three, where E or I is any waveform. */
    struct shaped_train shaped;
    struct shaped_pulses *shaped_source;
    struct shaped_pulse *shaped_pulses;
    struct shaped_certificate *shaped_proofs;

    /* Those that are read, of which the ones from `next` on have no row yet. */
    dexpeak_pulse *pulses;
    dexpeak_psp_pulse *potentials;
    struct pulse_certificate *proofs;
    struct psp_row_certificate *psp_proofs;
    size_t next, count, capacity;
};

void dexpeak_pulse_reader_free(struct pulse_reader *reader)
{
    if (!reader)
        return;
    dexpeak_pulses_free(reader->source);
    dexpeak_cell_pulses_free(reader->follower);
    dexpeak_pulse_areas_free(reader->areas);
    dexpeak_shaped_pulses_free(reader->shaped_source);
    free(reader->shaped_pulses);
    free(reader->shaped_proofs);
    free(reader->pulses);
    free(reader->potentials);
    free(reader->proofs);
    free(reader->psp_proofs);
    free(reader);
}

static struct schedule schedule_of(const struct pulse_reader *r)
{
    return (struct schedule){r->cell.train, r->cell.events, r->f};
}

static dexpeak_status open_next_set(struct pulse_reader *r, dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    const dexpeak_interval *window = &job->layout.window;
    dexpeak_cell_pulses_free(r->follower);
    dexpeak_pulse_areas_free(r->areas);
    r->follower = NULL;
    r->areas = NULL;
    r->set = r->next_set++;
    r->cell = dexpeak_cell_in(&r->train, block, r->set);
    r->f = dexpeak_increments_in(block, r->set);

    dexpeak_status status =
        job->events
            ? dexpeak_pulses_of_events(&r->source, job->events, window, &block->error)
            : dexpeak_pulses_of_train_with(&r->source, &r->train, r->f, window, &block->error);
    if (!status && dexpeak_stage_columns(block, &dexpeak_area_stage)) {
        r->areas = dexpeak_pulse_areas_new(schedule_of(r), *window);
        status = r->areas ? DEXPEAK_OK : FAIL_NO_MEMORY(&block->error);
    }
    if (status || !job->task->has_membrane)
        return status;
    return dexpeak_cell_pulses_new_with(&r->follower, &r->cell, r->f, window, &block->error);
}

static dexpeak_status read_chunk(struct pulse_reader *r, dexpeak_error *error)
{
    if (r->capacity < r->count + CHUNK) {
        size_t capacity = 2 * r->count + CHUNK;
        dexpeak_pulse *pulses = realloc(r->pulses, capacity * sizeof *pulses);
        if (!pulses)
            return FAIL_NO_MEMORY(error);
        r->pulses = pulses;
        r->capacity = capacity;
    }

    size_t count;
    dexpeak_status status =
        dexpeak_pulses_read(&count, r->pulses + r->count, r->source, CHUNK, error);
    r->count += status ? 0 : count;
    if (!status && count < CHUNK) {
        dexpeak_pulses_free(r->source);
        r->source = NULL;
    }
    return status;
}

static dexpeak_status follow(struct pulse_reader *r, dexpeak_error *error)
{
    free(r->potentials);
    r->potentials = calloc(r->count, sizeof *r->potentials);
    if (!r->potentials)
        return FAIL_NO_MEMORY(error);
    return dexpeak_cell_pulses_follow(r->potentials, r->follower, r->pulses, r->count, error);
}

static dexpeak_status prove(struct pulse_reader *r, dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    free(r->proofs);
    free(r->psp_proofs);
    r->proofs = calloc(r->count, sizeof *r->proofs);
    r->psp_proofs = r->follower ? calloc(r->count, sizeof *r->psp_proofs) : NULL;
    if (!r->proofs || (r->follower && !r->psp_proofs))
        return FAIL_NO_MEMORY(&block->error);

    dexpeak_status status =
        dexpeak_certify_pulse_rows(r->proofs, schedule_of(r), job->layout.window, r->pulses,
                                   r->count, most_bits(job), &block->error);
    if (status || !r->follower)
        return status;
    return dexpeak_certify_psp_pulses(r->psp_proofs, &r->cell, r->f, job->layout.window, r->pulses,
                                      r->potentials, r->count, most_bits(job), &block->error);
}

static dexpeak_status refill(struct pulse_reader *r, dexpeak_block *block)
{
    bool proves = has_option(block->job, OPTION_CERTIFY);
    dexpeak_status status = r->source ? DEXPEAK_OK : open_next_set(r, block);
    r->next = r->count = 0;
    while (!status && r->source && (proves || r->count == 0))
        status = read_chunk(r, &block->error);
    if (status || r->count == 0)
        return status;

    status = r->follower ? follow(r, &block->error) : DEXPEAK_OK;
    return !status && proves ? prove(r, block) : status;
}

static dexpeak_status open_next_shaped(struct pulse_reader *r, dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    r->set = r->next_set++;
    dexpeak_membrane membrane = dexpeak_membrane_in(block, r->set);
    dexpeak_status status = dexpeak_shaped_in(&r->shaped, block, r->set, &block->error);
    if (status)
        return status;
    return dexpeak_shaped_pulses_new(&r->shaped_source, &r->shaped,
                                     job->task->has_membrane ? &membrane : NULL, job->layout.window,
                                     dexpeak_stage_columns(block, &dexpeak_area_stage) != NULL,
                                     &block->error);
}

static dexpeak_status read_shaped_chunk(struct pulse_reader *r, dexpeak_error *error)
{
    struct shaped_pulse *pulses = realloc(r->shaped_pulses, (r->count + CHUNK) * sizeof *pulses);
    if (!pulses)
        return FAIL_NO_MEMORY(error);
    r->shaped_pulses = pulses;

    size_t count;
    dexpeak_status status =
        dexpeak_shaped_pulses_read(&count, pulses + r->count, r->shaped_source, CHUNK, error);
    r->count += status ? 0 : count;
    if (!status && count < CHUNK) {
        dexpeak_shaped_pulses_free(r->shaped_source);
        r->shaped_source = NULL;
    }
    return status;
}

static dexpeak_status refill_shaped(struct pulse_reader *r, dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    bool proves = has_option(job, OPTION_CERTIFY);
    dexpeak_status status = r->shaped_source ? DEXPEAK_OK : open_next_shaped(r, block);
    r->next = r->count = 0;
    while (!status && r->shaped_source && (proves || r->count == 0))
        status = read_shaped_chunk(r, &block->error);
    if (status || r->count == 0 || !proves)
        return status;

    free(r->shaped_proofs);
    r->shaped_proofs = calloc(r->count, sizeof *r->shaped_proofs);
    if (!r->shaped_proofs)
        return FAIL_NO_MEMORY(&block->error);
    dexpeak_shaped_certify_pulses(
        r->shaped_proofs, &r->shaped, job->layout.window, r->shaped_pulses, r->count,
        dexpeak_stage_columns(block, &dexpeak_area_stage) != NULL, most_bits(job));
    return DEXPEAK_OK;
}

static void put_proofs(size_t row, const struct pulse_reader *r, const dexpeak_block *block)
{
    const struct pulse_certificate *proof =
        r->shaped_proofs ? &r->shaped_proofs[r->next].row : &r->proofs[r->next];
    const dexpeak_interval own[] = {proof->amplitude_e, proof->amplitude_i, proof->t_open,
                                    proof->window, proof->peak_ratio};
    dexpeak_put_proof(dexpeak_stage_columns(block, &dexpeak_certify_stage), row, &proof->net);
    dexpeak_put_enclosures(block->columns + dexpeak_column_named(block->job, "amplitude_e_lo"), row,
                           own, LENGTH(own));
    if (r->psp_proofs)
        dexpeak_put_psp_proof(block, row, &r->psp_proofs[r->next], PSP_RATIO + 1);
}

static dexpeak_status put_areas(size_t row, const struct pulse_reader *r, dexpeak_block *block)
{
    void *const *out = dexpeak_stage_columns(block, &dexpeak_area_stage);
    struct areas areas;
    double pulse = r->pulses[r->next].pulse;
    dexpeak_status status = dexpeak_pulse_areas_solve(&areas, r->areas, pulse, &block->error);
    for (int k = 0; k < AREA_COUNT; k++)
        ((double *)out[k])[row] = areas.of[k];
    if (status || !r->proofs)
        return status;

    struct area_certificate proof =
        dexpeak_pulse_areas_certify(r->areas, pulse, &areas, most_bits(block->job));
    dexpeak_put_enclosures(dexpeak_stage_columns(block, &dexpeak_area_certify_stage), row, proof.of,
                           AREA_COUNT);
    dexpeak_add_verdict(block, row, proof.verdict);
    return DEXPEAK_OK;
}

static void put_shaped_areas(size_t row, const struct pulse_reader *r, const dexpeak_block *block)
{
    void *const *out = dexpeak_stage_columns(block, &dexpeak_area_stage);
    for (int k = 0; out && k < AREA_COUNT; k++)
        ((double *)out[k])[row] = r->shaped_pulses[r->next].areas[k];
    if (!out || !r->shaped_proofs)
        return;

    const struct area_certificate *proof = &r->shaped_proofs[r->next].areas;
    dexpeak_put_enclosures(dexpeak_stage_columns(block, &dexpeak_area_certify_stage), row,
                           proof->of, AREA_COUNT);
    dexpeak_add_verdict(block, row, proof->verdict);
}

static dexpeak_status put_pulse(struct pulse_reader *r, dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    const struct shaped_pulse *shaped = r->shaped_pulses ? &r->shaped_pulses[r->next] : NULL;
    const dexpeak_pulse *pulse = shaped ? &shaped->net : &r->pulses[r->next];
    size_t row = block->row_count++;
    block->row_sets[row] = block->sets[r->set];
    for (size_t k = 0; k < job->text_begin; k++)
        if (job->term_of[k] != NO_PARAMETER)
            ((double *)block->columns[k])[row] = block->x[job->term_of[k]][r->set];

    void *const *out = block->columns + job->results_begin;
    for (size_t k = 0; k < LENGTH(fields); k++, out++) {
        size_t size = dexpeak_cell_size(&job->columns[job->results_begin + k]);
        memcpy((char *)*out + row * size, (const char *)pulse + fields[k], size);
    }

    if (job->task->has_membrane) {
        const dexpeak_psp_pulse *found = shaped ? &shaped->potential : &r->potentials[r->next];
        dexpeak_put_psp(out, row, &found->psp);
        ((double *)out[6])[row] = found->start;
        ((double *)out[7])[row] = found->ratio;
    }
    if (r->proofs || r->shaped_proofs)
        put_proofs(row, r, block);
    if (shaped)
        put_shaped_areas(row, r, block);
    dexpeak_status status = r->areas ? put_areas(row, r, block) : DEXPEAK_OK;
    r->next++;
    return status;
}

dexpeak_status dexpeak_compute_pulses(dexpeak_block *block)
{
    if (!block->pulses)
        block->pulses = calloc(1, sizeof *block->pulses);
    struct pulse_reader *r = block->pulses;
    if (!r)
        return FAIL_NO_MEMORY(&block->error);

    dexpeak_status status = DEXPEAK_OK;
    for (block->row_count = 0; block->row_count < block->capacity && !status;) {
        if (r->next < r->count)
            status = put_pulse(r, block);
        else if (r->source || r->shaped_source || r->next_set < block->count)
            status = has_shapes(block->job) ? refill_shaped(r, block) : refill(r, block);
        else
            break;
    }
    if (status)
        block->error.line = r->set + 1;
    return status;
}
