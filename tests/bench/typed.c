/* The batch solver on round numbers, whose ties no evaluation can decide, against the same values
 * with each moved by up to a tenth. */
#include "bench/clock.h"
#include "support/batch.h"
#include "support/families.h"

enum { SETS = TYPED_GRID, ROUNDS = 50 };

static struct batch typed, jittered;

static double seconds_for(struct batch *batch, const dexpeak_interval *window)
{
    double start = cpu_seconds();
    dexpeak_net_solve_batch(&batch->out, &batch->sets, SETS, window, NULL);
    return cpu_seconds() - start;
}

static void print_row(const char *name, struct random *random)
{
    static const dexpeak_interval windows[] = {{-INFINITY, INFINITY}, {0, 100}, {1, 12}, {5, 50}};
    for (size_t k = 0; k < 8 * (size_t)SETS; k++)
        jittered.numbers[k] = typed.numbers[k] * random_uniform(random, 0.9, 1.1);

    printf("%-22s", name);
    for (size_t w = 0; w < sizeof windows / sizeof *windows; w++) {
        double ours = INFINITY, peer = INFINITY;
        for (int round = 0; round < ROUNDS; round++) {
            ours = fmin(ours, seconds_for(&typed, &windows[w]));
            peer = fmin(peer, seconds_for(&jittered, &windows[w]));
        }
        printf("  t=%g..%g: %.2f", windows[w].lo, windows[w].hi, ours / peer);
    }
    putchar('\n');
}

int main(void)
{
    struct random random = {.seed = 1};
    typed = batch_new(SETS);
    jittered = batch_new(SETS);

    printf("Time against the same values jittered by 10 %% (%s)\n", dexpeak_vector_path());
    for (size_t k = 0; k < SETS; k++)
        batch_set(&typed, k, typed_pair(k));
    print_row("the typed grid", &random);

    const enum family families[] = {TYPED, ROUND_NUMBERS};
    for (size_t j = 0; j < sizeof families / sizeof *families; j++) {
        for (size_t k = 0; k < SETS; k++)
            batch_set(&typed, k, random_pair(&random, families[j]));
        print_row(family_name(families[j]), &random);
    }

    batch_free(&typed);
    batch_free(&jittered);
    return 0;
}
