/* A row for each pulse of each set. Pulses are read as the rows are asked for, so memory stays
 * flat, unless they are proved: a proof takes all of a set's at once. */
#include "job/block.h"

#include "base/length.h"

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
    dexpeak_cell cell;
    dexpeak_pulses *source; /* NULL once the set's last pulse is read */
    dexpeak_cell_pulses *follower;

    /* Those that are read, of which the ones from `next` on have no row yet. */
    dexpeak_pulse *pulses;
    dexpeak_certificate *proofs;
    size_t next, count, capacity;
};

void dexpeak_pulse_reader_free(struct pulse_reader *reader)
{
    if (!reader)
        return;
    dexpeak_pulses_free(reader->source);
    dexpeak_cell_pulses_free(reader->follower);
    free(reader->pulses);
    free(reader->proofs);
    free(reader);
}

static dexpeak_status open_next_set(struct pulse_reader *r, dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    const dexpeak_interval *window = &job->layout.window;
    dexpeak_cell_pulses_free(r->follower);
    r->follower = NULL;
    r->set = r->next_set++;
    r->cell = dexpeak_cell_in(&r->train, block, r->set);

    dexpeak_status status =
        job->events ? dexpeak_pulses_of_events(&r->source, job->events, window, &block->error)
                    : dexpeak_pulses_of_train(&r->source, &r->train, window, &block->error);
    if (status || !job->task->has_membrane)
        return status;
    return dexpeak_cell_pulses_new(&r->follower, &r->cell, window, &block->error);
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

static dexpeak_status prove(struct pulse_reader *r, dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    unsigned bits = (unsigned)job->options.whole[OPTION_BITS];
    free(r->proofs);
    r->proofs = calloc(r->count + 1, sizeof *r->proofs);
    if (!r->proofs)
        return FAIL_NO_MEMORY(&block->error);

    const dexpeak_interval *window = &job->layout.window;
    dexpeak_status status =
        job->events ? dexpeak_events_certify_pulses(r->proofs, job->events, window, r->pulses,
                                                    r->count, bits, &block->error)
                    : dexpeak_train_certify_pulses(r->proofs, &r->train, window, r->pulses,
                                                   r->count, bits, &block->error);
    return status == DEXPEAK_UNDECIDED ? DEXPEAK_OK : status;
}

static dexpeak_status refill(struct pulse_reader *r, dexpeak_block *block)
{
    bool proves = has_option(block->job, OPTION_CERTIFY);
    dexpeak_status status = r->source ? DEXPEAK_OK : open_next_set(r, block);
    r->next = r->count = 0;
    while (!status && r->source && (proves || r->count == 0))
        status = read_chunk(r, &block->error);
    return !status && proves && r->count > 0 ? prove(r, block) : status;
}

static dexpeak_status put_pulse(struct pulse_reader *r, dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    const dexpeak_pulse *pulse = &r->pulses[r->next];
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

    if (r->follower) {
        dexpeak_psp_pulse found;
        dexpeak_status status =
            dexpeak_cell_pulses_follow(&found, r->follower, pulse, 1, &block->error);
        if (status)
            return status;
        dexpeak_put_psp(out, row, &found.psp);
        ((double *)out[6])[row] = found.start;
        ((double *)out[7])[row] = found.ratio;
        out += dexpeak_column_count("psp_pulse");
    }
    if (r->proofs)
        dexpeak_put_proof(out, row, &r->proofs[r->next]);
    r->next++;
    return DEXPEAK_OK;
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
        else if (r->source || r->next_set < block->count)
            status = refill(r, block);
        else
            break;
    }
    if (status)
        block->error.line = r->set + 1;
    return status;
}
