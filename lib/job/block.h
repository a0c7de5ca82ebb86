/* A block of sets on its way through a job's stages, and the statistics of its rows. */
#ifndef JOB_BLOCK_H
#define JOB_BLOCK_H

#include "base/builder.h"
#include "job/job.h"
#include "membrane/increments.h"

#include <dexpeak/cell.h>
#include <dexpeak/summary.h>

struct dexpeak_block {
    dexpeak_job *job;
    size_t capacity;
    enum { EMPTY, TAKEN, UNDER_WAY } progress;
    bool is_scratch; /* its rows are not the job's, so they are not tallied */
    bool is_drawn;   /* a figure has its sets */

    /* The sets: x[term] is NULL for a term that blocks do not hold. It points to own_x, or straight
     * into the caller's arrays. */
    uint64_t first;
    size_t count;
    double **x, **own_x;
    uint64_t *sets; /* the number of each */
    size_t *lines;  /* of each in its file */
    struct text texts;

    /* The rows. Unless they are pulses, a parameter's column is its array of x. */
    size_t row_count;
    void **columns, **own_columns;
    uint64_t *row_sets;
    struct pulse_reader *pulses;
    dexpeak_digits *digits;
    struct solver *solver;
    uint8_t *met; /* whether each meets the condition */

    struct tally *tally;
    dexpeak_error error;
};

size_t dexpeak_cell_size(const dexpeak_column *column);

/* A block whose rows are not tallied. */
dexpeak_status dexpeak_scratch_block(dexpeak_block **out, dexpeak_job *job, size_t capacity);

/* Fills in what follows from the sets as they were drawn or given. */
dexpeak_status dexpeak_derive(dexpeak_block *block);
dexpeak_status dexpeak_derive_membrane(dexpeak_block *block);

/* follow.c: a stand-in's part; delta_i and the interval, after these parameters have moved; and a
 * ratio from its parts, if the term is one. */
void dexpeak_follow_rule(dexpeak_block *block, struct stand_in rule);
void dexpeak_follow_laws(dexpeak_block *block, uint64_t moved);
void dexpeak_follow_parts(dexpeak_block *block, int term);

/* Runs the first stage and the one that has this column. On failure nothing has been said. */
dexpeak_status dexpeak_compute_column(dexpeak_block *block, int column);

/* Makes job->nominal, once. */
dexpeak_status dexpeak_find_nominal(dexpeak_job *job, dexpeak_error *error);

/* The array of a column that the job has. */
void *dexpeak_block_column(const dexpeak_block *block, const char *name);

/* The arrays of a stage's columns, or NULL if the job does not have it. */
void *const *dexpeak_stage_columns(const dexpeak_block *block, const struct stage *stage);

/* sets.c: draws the sets that the block has taken, or those samples, or the nominal point. */
dexpeak_status dexpeak_draw_sets(dexpeak_block *block);
dexpeak_status dexpeak_draw_samples(dexpeak_block *block, uint64_t first, size_t n);
dexpeak_status dexpeak_draw_nominal(dexpeak_block *block);

/* points.c: reads up to n rows of the file, and counts the bad ones too; or takes the block's sets
 * from the caller's arrays. */
dexpeak_status dexpeak_read_points(size_t *read, dexpeak_block *block, size_t n);
dexpeak_status dexpeak_borrow_points(dexpeak_block *block);
job_step dexpeak_find_shard_of_file;
/* Narrows a run of this many sets to the shard. */
void dexpeak_take_shard(dexpeak_job *job, uint64_t count);

static inline bool reads_file(const dexpeak_job *job)
{
    return job->points && !job->lender;
}

/* stages.c */
dexpeak_train_columns dexpeak_trains_in(double *const x[]);
dexpeak_net_columns dexpeak_net_in(const dexpeak_block *block);
/* A set's cell, which points to train unless the job has events. */
dexpeak_cell dexpeak_cell_in(dexpeak_train *train, const dexpeak_block *block, size_t row);
struct increment_columns dexpeak_increment_columns(const dexpeak_block *block);
struct increments dexpeak_increments_in(const dexpeak_block *block, size_t row);
/* Fills in the columns of the group "psp" that compare the potential with the net peak. */
void dexpeak_compare_psp(void *const out[], const dexpeak_block *block);
void dexpeak_put_psp(void *const out[], size_t row, const dexpeak_psp *psp);

/* proofs.c */
extern const struct stage dexpeak_certify_stage, dexpeak_psp_certify_stage, dexpeak_digits_stage;

/* areas.c */
extern const struct stage dexpeak_area_stage, dexpeak_area_certify_stage;

/* pulses.c: the next rows of the block's sets. */
dexpeak_status dexpeak_compute_pulses(dexpeak_block *block);
void dexpeak_pulse_reader_free(struct pulse_reader *reader);

/* trace.c */
extern const struct stage dexpeak_wave_stage, dexpeak_potential_stage;
void dexpeak_note_coarse_step(const dexpeak_job *job);

/* where.c: tests the block's rows, into block->met; and keeps only those that meet the condition.
 */
job_step dexpeak_settle_condition;
bool dexpeak_test_rows(dexpeak_block *block,
                       const struct dexpeak_condition *condition); /* false without memory */
dexpeak_status dexpeak_keep_met_rows(dexpeak_block *block);
/* The 95 % confidence interval of a share. */
dexpeak_interval dexpeak_share_interval(uint64_t kept, uint64_t tested);

/* phases.c */
dexpeak_status dexpeak_draw_phases(dexpeak_figure *figure, dexpeak_job *job, dexpeak_error *error);

enum { MAX_LABELS = 8 };

/* A tally spans what the searches without a solution saw, where they jumped, and under a condition
 * each column of a parameter. */
enum { SPAN_OF_MISSES, SPAN_OF_JUMPS, SPAN_OF_COLUMNS };

static inline void dexpeak_widen(dexpeak_interval *span, dexpeak_interval more)
{
    span->lo = more.lo < span->lo ? more.lo : span->lo;
    span->hi = more.hi > span->hi ? more.hi : span->hi;
}

/* The counts come first, so that they are packed as one array. */
struct tally {
    struct {
        uint64_t sets, rows, bad_rows;
        uint64_t tested;                /* rows, against the condition */
        uint64_t solutions[MAX_LABELS]; /* sets, by what their search found */
        uint64_t swapped[2];            /* sets of E and of I whose rise is above their decay */
    } count;
    dexpeak_interval *spans;
    uint64_t (*labels)[MAX_LABELS];    /* of each column */
    dexpeak_summary **summaries;       /* of each column, or NULL */
    dexpeak_sensitivity **sensitivity; /* of each term, or NULL */
};

/* tally.c. Labels are always counted; numbers only with the option summary. */
struct tally *dexpeak_tally_new(const dexpeak_job *job);
void dexpeak_tally_free(struct tally *tally, const dexpeak_job *job);
void dexpeak_tally_sets(dexpeak_block *block);
dexpeak_status dexpeak_tally_rows(dexpeak_block *block);
void dexpeak_tally_gather(dexpeak_block *block);
/* Whether the report gives the share of the result's variance that goes with this term. */
bool dexpeak_drives_result(const dexpeak_job *job, int term);

/* effects.c: fills in job->effects, once, with as many samples as suit the run; or with a note
 * leaves them out. */
void dexpeak_find_effects(dexpeak_job *job);

#endif
