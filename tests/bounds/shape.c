#include "bounds/shape.h"
#include "base/ball.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <dexpeak/dexpeak.h>

static dexpeak_interval random_range(struct random *random, bool may_touch_zero)
{
    double lo = random_log_uniform(random, 0.1, 30),
           hi = lo * (1 + random_log_uniform(random, 1e-3, 5));
    return (dexpeak_interval){may_touch_zero && random_bits(random) % 4 == 0 ? 0 : lo, hi};
}

static double inside(struct random *random, dexpeak_interval range)
{
    return fmax(range.lo, fmin(range.hi, random_uniform(random, 1.5 * range.lo - 0.5 * range.hi,
                                                        1.5 * range.hi - 0.5 * range.lo)));
}

Test(shape, ranges_hold_every_member_and_are_attained, .fini = flint_cleanup)
{
    static struct memo memo;
    struct random random = {.seed = 1};
    for (int k = 0; k < 1500; k++) {
        dexpeak_interval a = random_range(&random, true), b = random_range(&random, false),
                         s = random_range(&random, true);
        struct shapes shapes = dexpeak_shapes(&memo, a, b);
        dexpeak_interval value = dexpeak_shapes_value(&shapes, s),
                         slope = dexpeak_shapes_slope(&shapes, s);
        double lowest = 1, highest = 0;
        bool within = true;
        for (int j = 0; j < 600; j++) {
            dexpeak_synapse x = {1, inside(&random, a), inside(&random, b), 0};
            double t = inside(&random, s), y = dexpeak_synapse_at(&x, 0, t),
                   dy = dexpeak_synapse_at(&x, 1, t);
            within &= y >= value.lo - 1e-15 && y <= value.hi + 1e-15 && dy >= slope.lo - 1e-12 &&
                      dy <= slope.hi + 1e-12;
            lowest = fmin(lowest, y), highest = fmax(highest, y);
        }
        cr_assert(within, "box %d", k);
        /* A peak inside the box is too narrow a target for samples. */
        cr_assert(lowest < value.lo + 0.01 && (highest > value.hi - 0.01 || value.hi == 1),
                  "box %d", k);
    }
}
