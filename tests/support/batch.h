/* Storage for a batch of sets and its results. */
#ifndef TESTS_BATCH_H
#define TESTS_BATCH_H

#include <dexpeak/dexpeak.h>
#include <stdlib.h>

struct batch {
    size_t size;
    double *numbers;
    uint8_t *kinds;
    dexpeak_pair_columns sets;
    dexpeak_net_columns out;
};

static inline struct batch batch_new(size_t n)
{
    double *x = calloc(15 * n, sizeof *x), *y = x + 8 * n;
    uint8_t *kinds = calloc(2, n);
    if (!x || !kinds)
        abort();
    return (struct batch){
        n,
        x,
        kinds,
        {x, x + n, x + 2 * n, x + 3 * n, x + 4 * n, x + 5 * n, x + 6 * n, x + 7 * n},
        {y, y + n, y + 2 * n, y + 3 * n, kinds, y + 4 * n, y + 5 * n, kinds + n, y + 6 * n}};
}

static inline void batch_free(struct batch *batch)
{
    free(batch->numbers);
    free(batch->kinds);
}

static inline void batch_set(struct batch *batch, size_t row, dexpeak_pair p)
{
    const double values[] = {p.e.g, p.e.tau_rise, p.e.tau_decay, p.e.delta,
                             p.i.g, p.i.tau_rise, p.i.tau_decay, p.i.delta};
    for (size_t k = 0; k < 8; k++)
        batch->numbers[k * batch->size + row] = values[k];
}

#endif
