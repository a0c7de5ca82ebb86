/* Timing for the benchmarks. Each figure is the best of several rounds, peers taking turns. */
#ifndef BENCH_CLOCK_H
#define BENCH_CLOCK_H

#include <stdio.h>
#include <time.h>

static inline double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Times are in seconds per item. */
static inline void print_ratio(const char *what, double ours, const char *peer, double theirs)
{
    printf("%-34s %9.2f ns   %-20s %9.2f ns   %6.1fx\n", what, 1e9 * ours, peer, 1e9 * theirs,
           theirs / ours);
}

#endif
