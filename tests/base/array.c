/* Arrays that grow. */
#include "base/array.h"

#include <criterion/criterion.h>
#include <stdint.h>
#include <stdlib.h>

Test(array, keeps_its_items_as_it_grows)
{
    struct point {
        int k;
        double half;
    };
    struct ARRAY_OF(struct point) points = {0};
    for (int k = 0; k < 1000; k++)
        cr_assert(ARRAY_PUSH(points, (struct point){k, k / 2.0}));

    cr_assert_eq(points.count, 1000);
    for (int k = 0; k < 1000; k++)
        cr_assert(points.items[k].k == k && points.items[k].half == k / 2.0);
    free(points.items);
}

Test(array, stays_failed_once_it_cannot_grow)
{
    double only = 1;
    struct ARRAY_OF(double) full = {&only, SIZE_MAX / 8, SIZE_MAX / 8, false};
    cr_assert(!ARRAY_PUSH(full, 2) && full.failed && full.items == &only);

    full.count = 0;
    cr_assert(!ARRAY_PUSH(full, 2) && full.count == 0 && only == 1);
}
