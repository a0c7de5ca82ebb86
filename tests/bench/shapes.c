/* Times whole sweeps whose E or I is a waveform, beside the plain sweep of the same run. */
#include "bench/clock.h"

#include <dexpeak/dexpeak.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 7 };

struct sweep {
    const char *title, *task, *samples, *exc_shape, *inh_shape;
    const char *values[16]; /* names and values in turn */
};

#define TWO_DECAYS "(1 - w)*exp(-t/fast) + w*exp(-t/slow) - exp(-t/rise)"
#define PLAIN_E "tau_er", "0.3..1", "tau_ed", "2..8"
#define PLAIN_I "tau_ir", "0.5..2", "tau_id", "8..30"

static const struct sweep sweeps[] = {
    {"plain", "net", "200000", .values = {PLAIN_E, PLAIN_I}},
    {"a second decay, its share ranged", "net", "200000", TWO_DECAYS,
     .values = {"w", "0..0.6", "rise", "0.4", "fast", "3", "slow", "40", PLAIN_I}},
    {"a second decay, all ranged", "net", "200000", TWO_DECAYS,
     .values = {"w", "0..0.6", "rise", "0.3..1", "fast", "2..8", "slow", "30..150", PLAIN_I}},
    {"and a sigmoid I",
     "net",
     "200000",
     TWO_DECAYS,
     "(1 - exp(-t/a))^2*exp(-t/b)",
     {"w", "0..0.6", "rise", "0.4", "fast", "3", "slow", "40", "a", "0.5..2", "b", "8..30"}},
    {"an E with equal rates", "net", "10000", "t^2*exp(-t/a)", .values = {"a", "0.5..2", PLAIN_I}},
    {"a second decay, with its potential", "psp", "2000", TWO_DECAYS,
     .values = {"w", "0..0.6", "rise", "0.4", "fast", "3", "slow", "40", PLAIN_I}}};

static void check(dexpeak_status status, const dexpeak_error *error)
{
    if (!status)
        return;
    fprintf(stderr, "%s\n", error->message);
    exit(EXIT_FAILURE);
}

/* Drawing the sets and solving them, on one thread. */
static double nanoseconds_per_set(const struct sweep *sweep)
{
    dexpeak_error error;
    dexpeak_job *job = dexpeak_job_new(sweep->task);
    dexpeak_job_option(job, "samples", sweep->samples);
    if (sweep->exc_shape)
        dexpeak_job_option(job, "exc_shape", sweep->exc_shape);
    if (sweep->inh_shape)
        dexpeak_job_option(job, "inh_shape", sweep->inh_shape);
    dexpeak_job_set(job, "g_e", "0.5..2");
    dexpeak_job_set(job, "P", "0.5..4");
    dexpeak_job_set(job, "delta_i", "0..5");
    for (const char *const *value = sweep->values; *value; value += 2)
        dexpeak_job_set(job, value[0], value[1]);
    check(dexpeak_job_settle(job, &error), &error);

    const dexpeak_layout *layout = dexpeak_job_layout(job);
    dexpeak_block *block;
    check(dexpeak_block_new(&block, job, layout->block_size, &error), &error);
    double start = cpu_seconds();
    size_t taken, rows;
    for (uint64_t first = 0; first < layout->set_count; first += taken) {
        check(dexpeak_block_take(&taken, block, first, layout->block_size, &error), &error);
        check(dexpeak_block_compute(&rows, NULL, block, &error), &error);
    }
    double spent = 1e9 * (cpu_seconds() - start) / (double)layout->set_count;
    dexpeak_block_free(block);
    dexpeak_job_free(job);
    return spent;
}

int main(void)
{
    double plain = NAN;
    for (size_t k = 0; k < sizeof sweeps / sizeof *sweeps; k++) {
        double best = INFINITY;
        for (int round = 0; round < ROUNDS; round++)
            best = fmin(best, nanoseconds_per_set(&sweeps[k]));
        plain = k == 0 ? best : plain;
        printf("%-36s %8.1f ns a set: %6.2f plain sets\n", sweeps[k].title, best, best / plain);
    }
    return 0;
}
