/* The processes that share a job. dexpeak links cluster_single.c, dexpeak-mpi cluster_mpi.c. */
#ifndef JOB_CLUSTER_H
#define JOB_CLUSTER_H

#include "base/buffer.h"

void cluster_begin(void);
void cluster_end(void);
int cluster_rank(void);
int cluster_size(void);

/* To rank 0, and from another rank, in order; one thread at a time. */
void cluster_send(const void *bytes, size_t size);
void cluster_receive(struct buffer *out, int rank);

#endif
