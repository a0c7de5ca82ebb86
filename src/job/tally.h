/* What a job keeps of its rows: one per thread, merged at the end. */
#ifndef JOB_TALLY_H
#define JOB_TALLY_H

#include "job/job.h"

struct column_tally {
    dexpeak_summary *summary;
    uint64_t labels[MAX_LABELS];
};

struct tally {
    uint64_t rows;
    struct column_tally *columns; /* up to job->results_end */
    dexpeak_sensitivity *sensitivity[DEXPEAK_PARAMETER_COUNT];
};

/* Labels are always counted; numbers only if summarise. */
struct tally *tally_new(const struct job *job, bool summarise);
void tally_free(struct tally *tally, const struct job *job);
void tally_add(struct tally *tally, const struct job *job, const struct block *block);

void tally_pack(struct buffer *out, const struct tally *tally, const struct job *job);
void tally_merge(struct tally *tally, const struct job *job, const struct buffer *packed);

/* These read the job's own tally, once the threads' have been merged into it. */
const dexpeak_summary *tally_summary(const struct job *job, const char *column);
const uint64_t *tally_labels(const struct job *job, const char *column);
/* The share of the target's variance that a parameter explains; NaN if unknown. */
double tally_sensitivity(const struct job *job, int parameter);

#endif
