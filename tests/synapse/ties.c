/* Round numbers and their ties: the vector kernel keeps them, and Arb proves what it gives. */
#include "support/batch.h"
#include "support/families.h"
#include "synapse/batch.h"

#include <criterion/criterion.h>

static const dexpeak_interval all_time = {-INFINITY, INFINITY};

static bool is_near(double x, dexpeak_interval proved)
{
    return isnan(proved.lo) ? isnan(x) : fabs(x - proved.lo) <= 1e-6 * fabs(proved.lo) + 1e-300;
}

/* The tolerances are absolute, so a lobe of 1e-33 is held to its own size as well. */
static void expect_proved(const struct batch *batch, size_t row, dexpeak_interval window)
{
    dexpeak_pair pair = dexpeak_pair_row(&batch->sets, row);
    dexpeak_net net = dexpeak_net_row(&batch->out, row);
    dexpeak_certificate proof;
    if (dexpeak_certify(&proof, &pair, &window, &net, 0, NULL) ||
        !is_near(net.peak.value, proof.peak) || !is_near(net.trough.value, proof.trough) ||
        !is_near(net.t_cross, proof.t_cross))
        cr_assert_fail("%s: " PAIR_FORMAT " t=%g..%g", dexpeak_verdict_reason(proof.verdict),
                       PAIR_VALUES(pair), window.lo, window.hi);
}

/* Proves the rows that the kernel keeps, and returns the number of the others. */
static size_t prove_kept(const struct batch *batch, dexpeak_interval window)
{
    batch_kernel *kernel = VARIANT_OF(dexpeak_batch_kernel, dexpeak_variant_best());
    size_t left = 0;
    for (size_t first = 0; first < batch->size; first += TILE) {
        size_t hard[TILE], next = 0;
        size_t count = kernel(hard, &batch->out, &batch->sets, first, batch->size - first, window);
        for (size_t row = first; row < first + TILE && row < batch->size; row++)
            if (next < count && hard[next] == row)
                next++;
            else
                expect_proved(batch, row, window);
        left += count;
    }
    return left;
}

Test(ties, the_typed_grid_is_kept_whole)
{
    struct batch batch = batch_new(TYPED_GRID);
    for (size_t k = 0; k < TYPED_GRID; k++)
        batch_set(&batch, k, typed_pair(k));
    cr_expect_eq(prove_kept(&batch, all_time), 0);
    batch_free(&batch);
}

Test(ties, seeded_ties_are_kept)
{
    const dexpeak_interval windows[] = {all_time, {-3, 100}, {-0.75, 4.25}};
    struct random random = {.seed = 27};
    struct batch batch = batch_new(4 * (size_t)TILE);
    for (size_t w = 0; w < sizeof windows / sizeof *windows; w++) {
        for (size_t k = 0; k < batch.size; k++)
            batch_set(&batch, k, random_pair(&random, k % 4 ? TIED : TYPED));
        cr_expect_leq(prove_kept(&batch, windows[w]), batch.size / 100);
    }
    batch_free(&batch);
}
