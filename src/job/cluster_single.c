/* A cluster of one, which has nobody to send to. */
#include "job/cluster.h"

void cluster_begin(void)
{
}

void cluster_end(void)
{
}

int cluster_rank(void)
{
    return 0;
}

int cluster_size(void)
{
    return 1;
}

void cluster_send(const void *bytes, size_t size)
{
    (void)bytes;
    fail("there is no other process to send %zu bytes to", size);
}

void cluster_receive(struct buffer *out, int rank)
{
    (void)out;
    fail("there is no process %d to receive from", rank);
}
