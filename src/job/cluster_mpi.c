/* A cluster of MPI ranks. */
#include "job/cluster.h"

#include <limits.h>
#include <mpi.h>

static int rank, size;

void cluster_begin(void)
{
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    if (provided < MPI_THREAD_SERIALIZED)
        fail("this MPI cannot be called from threads");
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
}

void cluster_end(void)
{
    MPI_Finalize();
}

int cluster_rank(void)
{
    return rank;
}

int cluster_size(void)
{
    return size;
}

/* A synchronous send keeps a fast rank from piling its rows up in rank 0's memory. */
void cluster_send(const void *bytes, size_t count)
{
    if (count > INT_MAX)
        fail("a block of %zu bytes is too large for MPI", count);
    MPI_Ssend(bytes, (int)count, MPI_BYTE, 0, 0, MPI_COMM_WORLD);
}

void cluster_receive(struct buffer *out, int from)
{
    MPI_Status status;
    int count;
    MPI_Probe(from, 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_BYTE, &count);
    out->size = 0;
    MPI_Recv(buffer_room(out, (size_t)count), count, MPI_BYTE, from, 0, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    out->size = (size_t)count;
}
