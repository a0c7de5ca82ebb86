/* The areas of many pairs: by the vector kernel, and as trains of one pulse where that is unsure.
 */
#include "area/batch.h"

#include "base/error.h"

dexpeak_status dexpeak_area_batch(double *const out[AREA_COUNT], const dexpeak_pair_columns *sets,
                                  const dexpeak_net_columns *nets, size_t n,
                                  dexpeak_interval window, dexpeak_error *error)
{
    area_kernel *kernel = VARIANT_OF(dexpeak_area_kernel, dexpeak_variant_chosen());
    dexpeak_status status = DEXPEAK_OK;

    for (size_t first = 0; first < n; first += TILE) {
        size_t hard[TILE];
        size_t hard_count = kernel(hard, out, sets, nets, first, n - first, window);

        for (size_t k = 0; k < hard_count; k++) {
            dexpeak_train train =
                dexpeak_train_row(&(dexpeak_train_columns){.pair = *sets}, hard[k]);
            struct areas areas;
            dexpeak_status own = dexpeak_area_solve(&areas, (struct schedule){&train, NULL}, window,
                                                    status ? NULL : error);
            dexpeak_error_at_row(&status, own, hard[k], error);
            for (int j = 0; j < AREA_COUNT; j++)
                out[j][hard[k]] = areas.of[j];
        }
    }
    return status;
}
