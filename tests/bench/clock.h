#ifndef BENCH_CLOCK_H
#define BENCH_CLOCK_H

#include <math.h>
#include <stdio.h>
#include <time.h>

static inline double cpu_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The best of five runs, in nanoseconds per item. */
static inline void print_time(const char *name, void (*run)(void), double items)
{
    double best = INFINITY;
    for (int round = 0; round < 5; round++) {
        double start = cpu_seconds();
        run();
        best = fmin(best, cpu_seconds() - start);
    }
    printf("%s %.4f\n", name, 1e9 * best / items);
}

#endif
