/* Gathers the statistics of a job's rows, and merges those of threads and processes. */
#include "sweep/tally.h"
#include "job/block.h"

#include <stdlib.h>

bool dexpeak_drives_result(const dexpeak_job *job, int term)
{
    const dexpeak_layout *layout = &job->layout;
    dexpeak_interval range = dexpeak_term_range(job, term);
    bool spans_ranges = layout->has_nominal && layout->mode != DEXPEAK_ONE_SET;
    bool is_own = has_term(job, term) || (job->task->of_pair && term < PAIR_PARAMETERS);
    return spans_ranges && !job->solving && job->result != NO_COLUMN && is_own &&
           job->state[term].is_held && range.lo < range.hi && isfinite(range.hi - range.lo);
}

static bool is_summarised(const dexpeak_job *job, size_t k)
{
    return job->columns[k].type == DEXPEAK_NUMBERS &&
           (job->layout.roles[k] == DEXPEAK_RESULT_COLUMN || (int)k == job->result);
}

static bool add_summaries(struct tally *tally, const dexpeak_job *job)
{
    for (size_t k = 0; k < job->text_begin; k++)
        if (is_summarised(job, k)) {
            tally->summaries[k] = dexpeak_summary_new();
            if (!tally->summaries[k])
                return false;
        }
    for (int term = 0; term < job->term_count; term++)
        if (dexpeak_drives_result(job, term)) {
            tally->sensitivity[term] = dexpeak_sensitivity_new(dexpeak_term_range(job, term),
                                                               dexpeak_term_logarithmic(job, term));
            if (!tally->sensitivity[term])
                return false;
        }
    return true;
}

static size_t span_count(const dexpeak_job *job)
{
    return SPAN_OF_COLUMNS + job->text_begin;
}

struct tally *dexpeak_tally_new(const dexpeak_job *job)
{
    struct tally *tally = calloc(1, sizeof *tally);
    if (!tally)
        return NULL;
    tally->labels = calloc(job->text_begin + 1, sizeof *tally->labels);
    tally->summaries = calloc(job->text_begin + 1, sizeof(dexpeak_summary *));
    tally->sensitivity = calloc((size_t)job->term_count, sizeof(dexpeak_sensitivity *));
    tally->spans = malloc(span_count(job) * sizeof *tally->spans);
    for (size_t k = 0; tally->spans && k < span_count(job); k++)
        tally->spans[k] = (dexpeak_interval){INFINITY, -INFINITY};

    if (tally->spans && tally->labels && tally->summaries && tally->sensitivity &&
        (!has_option(job, OPTION_SUMMARY) || add_summaries(tally, job)))
        return tally;
    dexpeak_tally_free(tally, job);
    return NULL;
}

void dexpeak_tally_free(struct tally *tally, const dexpeak_job *job)
{
    if (!tally)
        return;
    for (size_t k = 0; tally->summaries && k < job->text_begin; k++)
        dexpeak_summary_free(tally->summaries[k]);
    for (int term = 0; tally->sensitivity && term < job->term_count; term++)
        dexpeak_sensitivity_free(tally->sensitivity[term]);
    free((void *)tally->labels);
    free((void *)tally->summaries);
    free((void *)tally->sensitivity);
    free(tally->spans);
    free(tally);
}

static uint64_t count_above(const double *rise, const double *decay, size_t n)
{
    uint64_t count = 0;
    for (size_t k = 0; k < n; k++)
        count += rise[k] > decay[k];
    return count;
}

/* A space says beforehand whether a rise can be above its decay. Given sets must be looked at. */
void dexpeak_tally_sets(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    struct tally *tally = block->tally;
    tally->count.sets += block->count;
    for (int side = 0; side < 2 && !job->space && !job->events; side++) {
        int rise = job->task->rises[side];
        if (job->task->synapse_count > side && block->x[rise] && block->x[rise + 1])
            tally->count.swapped[side] +=
                count_above(block->x[rise], block->x[rise + 1], block->count);
    }
}

/* Four at a time, since each comparison would wait for the last. */
static void add_to_span(dexpeak_interval *span, const double *x, size_t n)
{
    dexpeak_interval lanes[4] = {*span, *span, *span, *span};
    for (size_t k = 0; k < n; k += 4)
        for (size_t lane = 0; lane < 4; lane++) {
            double value = x[k + lane < n ? k + lane : k];
            dexpeak_widen(&lanes[lane], (dexpeak_interval){value, value});
        }
    for (size_t lane = 0; lane < 4; lane++)
        dexpeak_widen(span, lanes[lane]);
}

dexpeak_status dexpeak_tally_rows(dexpeak_block *block)
{
    const dexpeak_job *job = block->job;
    struct tally *tally = block->tally;
    size_t n = block->row_count;
    tally->count.rows += n;

    for (size_t k = 0; k < job->text_begin; k++) {
        dexpeak_role role = job->layout.roles[k];
        if (job->condition && (role == DEXPEAK_VARIED_COLUMN || role == DEXPEAK_FOUND_COLUMN))
            add_to_span(&tally->spans[SPAN_OF_COLUMNS + k], block->columns[k], n);

        dexpeak_column_type type = job->columns[k].type;
        if (type == DEXPEAK_LABELS || type == DEXPEAK_BOOLEANS)
            dexpeak_tally_chosen()->count_labels(tally->labels[k], MAX_LABELS, block->columns[k],
                                                 n);
        else if (tally->summaries[k] &&
                 dexpeak_summary_add(tally->summaries[k], block->columns[k], n))
            return FAIL_NO_MEMORY(&block->error);
    }
    for (int term = 0; term < job->term_count; term++)
        if (tally->sensitivity[term])
            dexpeak_sensitivity_add(tally->sensitivity[term], block->x[term],
                                    block->columns[job->result], n);
    return DEXPEAK_OK;
}

/* Bytes that are written or read in order. Without room they are only counted. */
struct packing {
    char *bytes;
    size_t used, size;
};

static void *advance(struct packing *p, size_t count)
{
    p->used += count;
    return p->used <= p->size && count <= p->used ? p->bytes + p->used - count : NULL;
}

static void put(struct packing *p, const void *bytes, size_t count)
{
    void *room = advance(p, count);
    if (room)
        memcpy(room, bytes, count);
}

/* A piece is its size and then its bytes. */
static void *piece_to_write(struct packing *p, size_t size)
{
    put(p, &size, sizeof size);
    return advance(p, size);
}

static size_t pack(void *bytes, size_t size, const struct tally *tally, const dexpeak_job *job)
{
    struct packing p = {bytes, 0, size};
    put(&p, &tally->count, sizeof tally->count);
    put(&p, tally->labels, job->text_begin * sizeof *tally->labels);
    put(&p, tally->spans, span_count(job) * sizeof *tally->spans);

    for (size_t k = 0; k < job->text_begin; k++) {
        size_t needed =
            tally->summaries[k] ? dexpeak_summary_pack(NULL, 0, tally->summaries[k]) : 0;
        void *room = needed ? piece_to_write(&p, needed) : NULL;
        if (room)
            dexpeak_summary_pack(room, needed, tally->summaries[k]);
    }
    for (int term = 0; term < job->term_count; term++) {
        const dexpeak_sensitivity *slices = tally->sensitivity[term];
        size_t needed = slices ? dexpeak_sensitivity_pack(NULL, 0, slices) : 0;
        void *room = needed ? piece_to_write(&p, needed) : NULL;
        if (room)
            dexpeak_sensitivity_pack(room, needed, slices);
    }
    return p.used;
}

static bool add_counts(void *counts, size_t size, struct packing *p)
{
    const char *bytes = advance(p, size);
    for (size_t k = 0; bytes && k < size / sizeof(uint64_t); k++) {
        uint64_t more;
        memcpy(&more, bytes + k * sizeof more, sizeof more);
        ((uint64_t *)counts)[k] += more;
    }
    return bytes != NULL;
}

static const void *piece_to_read(size_t *size, struct packing *p)
{
    const void *header = advance(p, sizeof *size);
    if (!header)
        return NULL;
    memcpy(size, header, sizeof *size);
    return *size <= p->size - p->used ? advance(p, *size) : NULL;
}

static dexpeak_status merge(dexpeak_job *job, struct packing p)
{
    struct tally *tally = job->tally;
    if (!add_counts(&tally->count, sizeof tally->count, &p) ||
        !add_counts(tally->labels, job->text_begin * sizeof *tally->labels, &p))
        return DEXPEAK_INVALID;
    for (size_t k = 0; k < span_count(job); k++) {
        dexpeak_interval more;
        const void *bytes = advance(&p, sizeof more);
        if (!bytes)
            return DEXPEAK_INVALID;
        memcpy(&more, bytes, sizeof more);
        dexpeak_widen(&tally->spans[k], more);
    }

    dexpeak_status status = DEXPEAK_OK;
    size_t size = 0;
    for (size_t k = 0; k < job->text_begin && !status; k++)
        if (tally->summaries[k]) {
            const void *piece = piece_to_read(&size, &p);
            status =
                piece ? dexpeak_summary_merge(tally->summaries[k], piece, size) : DEXPEAK_INVALID;
        }
    for (int term = 0; term < job->term_count && !status; term++)
        if (tally->sensitivity[term]) {
            const void *piece = piece_to_read(&size, &p);
            status = piece ? dexpeak_sensitivity_merge(tally->sensitivity[term], piece, size)
                           : DEXPEAK_INVALID;
        }
    return status;
}

size_t dexpeak_job_pack(void *bytes, size_t size, const dexpeak_job *job)
{
    return pack(bytes, size, job->tally, job);
}

dexpeak_status dexpeak_job_merge(dexpeak_job *job, const void *bytes, size_t size,
                                 dexpeak_error *error)
{
    pthread_mutex_lock(&job->gathering);
    dexpeak_status status =
        bytes ? merge(job, (struct packing){(char *)bytes, 0, size}) : DEXPEAK_NO_MEMORY;
    job->gather_status = job->gather_status ? job->gather_status : status;
    pthread_mutex_unlock(&job->gathering);
    return status
               ? FAIL(error, status, "cannot merge the summaries: %s", dexpeak_status_text(status))
               : DEXPEAK_OK;
}

/* A failure is kept for dexpeak_job_finish. */
void dexpeak_tally_gather(dexpeak_block *block)
{
    size_t size = pack(NULL, 0, block->tally, block->job);
    void *bytes = malloc(size + 1);
    if (bytes)
        pack(bytes, size, block->tally, block->job);
    dexpeak_job_merge(block->job, bytes, size, NULL);
    free(bytes);
}
