/* Where a job's parameter sets come from. */
#ifndef JOB_SOURCE_H
#define JOB_SOURCE_H

#include "job/job.h"

/* Makes sets first to first + count - 1 of a point, a sweep or a grid. Any thread may call it. */
void source_draw(struct block *block, const struct job *job, uint64_t first, size_t count);
void source_nominal(struct block *block, const struct job *job);

/* Finds this shard's rows of a points table, and skips those before them. */
void source_find_shard(struct job *job);
/* Reads up to count more rows of a points table, and returns how many, bad ones included. */
size_t source_read(struct block *block, struct job *job, size_t count);

#endif
