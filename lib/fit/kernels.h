/* The loops over samples. Each adds in the same order whatever the width of a vector. */
#ifndef FIT_KERNELS_H
#define FIT_KERNELS_H

#include "fit/shape.h"
#include "numeric/dispatch.h"

/* A wave is advanced STRIDE samples at a time, and a dot product has GROUP partial sums. */
enum { STRIDE = 8, GROUP = 32 };

static inline size_t whole_groups(size_t n)
{
    return (n + GROUP - 1) / GROUP * GROUP;
}

struct target {
    double *column;
    struct blend blend;
};

/* A place to start a descent. The score is the fall in the sum of squares, from a constant. */
struct start {
    double score, onset, rise, decay;
};

enum { MAX_STARTS = 24 };

struct starts {
    size_t count;
    struct start start[MAX_STARTS];
};

/* A linear recursion, STRIDE samples at a time. A block of the output is the sum of the rows, times
 * first the block of the input and then `order` earlier outputs, the furthest first. Those start at
 * `history` from the block, and go in the direction of the recursion. */
enum { MAX_ORDER = 32 };
struct recursion {
    size_t order;
    ptrdiff_t direction, history;
    double rows[STRIDE + MAX_ORDER][STRIDE];
};

/* Keeps a decaying tail out of the subnormals, which are slow. */
#define LEAST_OUTPUT 1e-100

struct fit_kernels {
    /* Adds each blend, from time s on, to n samples of its column, and to up to STRIDE - 1 more. */
    void (*add_waves)(const struct target *targets, size_t count, const struct component *component,
                      double s, size_t n);
    /* From the block at out and x on. The order is a multiple of 4. */
    void (*recur)(double *out, const double *x, const struct recursion *recursion, size_t blocks);
    void (*scale)(double *x, double factor, size_t n); /* n is in whole strides */
    /* These take whole groups. */
    double (*dot)(const double *x, const double *y, size_t n);
    void (*multiply)(double *x, const double *y, size_t n);
    void (*subtract)(double *x, double factor, const double *y, size_t n);
};

/* The most promising starts for a single event in n samples, in no order. */
typedef void fit_scan(struct starts *out, const double *y, size_t n);

DECLARE_VARIANTS(const struct fit_kernels, dexpeak_fit_kernels);
DECLARE_VARIANTS(fit_scan, dexpeak_fit_scan);

#endif
