/* Times the areas of pairs beside the net solver whose results they use. */
#include "area/area.h"
#include "bench/clock.h"
#include "support/batch.h"
#include "support/families.h"

enum { SETS = 1024, PASSES = 100, ROUNDS = 5 };

static double areas[AREA_COUNT][SETS];

/* Block by block, as a job goes, with new sets in each. */
static void compare(enum family family, dexpeak_interval window)
{
    struct batch batch = batch_new(SETS);
    double *const out[] = {areas[0], areas[1], areas[2]};
    double best[2] = {INFINITY, INFINITY};

    for (int round = 0; round < ROUNDS; round++) {
        struct random random = {.seed = 1};
        double spent[2] = {0, 0};
        for (int pass = 0; pass < PASSES; pass++) {
            for (size_t k = 0; k < SETS; k++)
                batch_set(&batch, k, random_pair(&random, family));
            double start = cpu_seconds();
            dexpeak_net_solve_batch(&batch.out, &batch.sets, SETS, &window, NULL);
            double solved = cpu_seconds();
            dexpeak_area_batch(out, &(dexpeak_train_columns){.pair = batch.sets},
                               (struct increment_columns){0}, &batch.out, SETS, window, NULL);
            spent[0] += solved - start;
            spent[1] += cpu_seconds() - solved;
        }
        for (int k = 0; k < 2; k++)
            best[k] = fmin(best[k], 1e9 * spent[k] / (SETS * PASSES));
    }
    printf("%-16s t=%g..%-4g net %6.1f ns, areas %6.1f ns a set: %.2f times\n", family_name(family),
           window.lo, window.hi, best[0], best[1], best[1] / best[0]);
    batch_free(&batch);
}

int main(void)
{
    compare(BOX, (dexpeak_interval){0, 100});
    const enum family families[] = {BOX, TWO_HUMPS, ALPHAS, JUMPS};
    for (int k = 0; k < 4; k++)
        compare(families[k], (dexpeak_interval){0, INFINITY});
    return 0;
}
