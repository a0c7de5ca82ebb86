/* Draws samples of a space, through the kernel for this processor. */
#include "base/error.h"
#include "sweep/space.h"

#include <math.h>
#include <string.h>

void dexpeak_space_deliver(double *const columns[], size_t column_count, size_t first,
                           sample_chunk chunk, const dexpeak_space *space, size_t n)
{
    for (size_t k = 0; space->table.given & DELAY_LAW && k < n; k++)
        chunk[DEXPEAK_DELTA_I][k] =
            dexpeak_delay_law(chunk[DEXPEAK_DELTA_MIN][k], chunk[DEXPEAK_DELAY_M][k],
                              chunk[DEXPEAK_DELAY_K][k], chunk[DEXPEAK_G_E][k]);
    for (size_t k = 0; rate_stands_in(space) && k < n; k++)
        chunk[DEXPEAK_INTERVAL][k] = dexpeak_interval_at(chunk[DEXPEAK_RATE][k]);
    for (size_t k = 0; space->table.given & BIT(DEXPEAK_PULSES) && k < n; k++)
        chunk[DEXPEAK_PULSES][k] = floor(chunk[DEXPEAK_PULSES][k]);

    for (size_t p = 0; p < column_count && p < DEXPEAK_PARAMETER_COUNT; p++) {
        if (!columns[p])
            continue;
        if (space->groups[dexpeak_group_of(p)].members & BIT(p))
            memcpy(columns[p] + first, chunk[p], n * sizeof(double));
        else
            for (size_t k = 0; k < n; k++)
                columns[p][first + k] = NAN;
    }
}

dexpeak_status dexpeak_space_sample(double *const columns[], size_t column_count,
                                    const dexpeak_space *space, uint64_t seed, uint64_t first,
                                    size_t n, dexpeak_error *error)
{
    sample_kernel *kernel = VARIANT_OF(dexpeak_sample_kernel, dexpeak_variant_chosen());
    uint64_t wanted = 0;
    for (size_t p = 0; p < column_count && p < DEXPEAK_PARAMETER_COUNT; p++)
        wanted |= columns[p] ? BIT(p) : 0;

    _Alignas(64) sample_chunk chunk;
    for (size_t done = 0; done < n; done += SAMPLE_CHUNK) {
        size_t count = n - done < SAMPLE_CHUNK ? n - done : SAMPLE_CHUNK;
        if (!kernel(chunk, space, seed, first + done, count, wanted))
            return FAIL(error, DEXPEAK_UNDECIDED,
                        "the rows leave almost no room: a million draws in a row broke one");
        dexpeak_space_deliver(columns, column_count, done, chunk, space, count);
    }
    return DEXPEAK_OK;
}
