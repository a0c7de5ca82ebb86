/* The areas of many sets: single pairs by the vector kernel, and the rest one by one. */
#include "area/batch.h"

#include "base/error.h"

/* Lists the rows of a tile that are left after the kernel, which sees each as a single pair. */
static size_t solve_tile(size_t left[TILE], double *const out[AREA_COUNT],
                         const dexpeak_train_columns *sets, const dexpeak_net_columns *nets,
                         size_t first, size_t n, dexpeak_interval window)
{
    area_kernel *kernel = VARIANT_OF(dexpeak_area_kernel, dexpeak_variant_chosen());
    if (!sets->pulses)
        return kernel(left, out, &sets->pair, nets, first, n, window);

    size_t end = first + (n < TILE ? n : TILE), hard[TILE], hard_count = 0;
    bool has_pair = false;
    for (size_t row = first; row < end; row++)
        has_pair |= sets->pulses[row] == 1;
    if (has_pair)
        hard_count = kernel(hard, out, &sets->pair, nets, first, n, window);

    size_t count = 0;
    for (size_t row = first, next = 0; row < end; row++) {
        bool is_hard = next < hard_count && hard[next] == row;
        next += is_hard;
        if (is_hard || sets->pulses[row] != 1)
            left[count++] = row;
    }
    return count;
}

dexpeak_status dexpeak_area_batch(double *const out[AREA_COUNT], const dexpeak_train_columns *sets,
                                  struct increment_columns f, const dexpeak_net_columns *nets,
                                  size_t n, dexpeak_interval window, dexpeak_error *error)
{
    dexpeak_status status = DEXPEAK_OK;
    for (size_t first = 0; first < n; first += TILE) {
        size_t left[TILE];
        size_t count = solve_tile(left, out, sets, nets, first, n - first, window);

        for (size_t k = 0; k < count; k++) {
            dexpeak_train train = dexpeak_train_row(sets, left[k]);
            struct schedule source = {&train, NULL, dexpeak_increments_row(f, left[k])};
            struct areas areas;
            dexpeak_status own = dexpeak_area_solve(&areas, source, window, status ? NULL : error);
            dexpeak_error_at_row(&status, own, left[k], error);
            for (int j = 0; j < AREA_COUNT; j++)
                out[j][left[k]] = areas.of[j];
        }
    }
    return status;
}
