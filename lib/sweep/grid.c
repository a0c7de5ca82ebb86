/* The points of a regular grid over a space's free parameters. */
#include "numeric/elementary.h"
#include "numeric/extended.h"
#include "sweep/vector_derive.h"

/* With more digits than a double has, so that round steps come out round. */
double dexpeak_grid_value(dexpeak_interval range, bool logarithmic, uint64_t step, uint64_t steps)
{
    double done = steps > 1 ? (double)step : 1;
    double whole = steps > 1 ? (double)(steps - 1) : 2;
    if (done == 0 || done == whole)
        return done == 0 ? range.lo : range.hi;

    if (logarithmic) {
        struct twofold start = dexpeak_twofold_log(range.lo);
        struct twofold span = twofold_add(dexpeak_twofold_log(range.hi), twofold_negate(start));
        struct twofold part = twofold_divide((struct twofold){done, 0}, (struct twofold){whole, 0});
        return dexpeak_twofold_exp(twofold_add(start, twofold_multiply(part, span)));
    }

    struct extended from_lo = dexpeak_extended_times(dexpeak_extended(range.lo), whole - done);
    struct extended from_hi = dexpeak_extended_times(dexpeak_extended(range.hi), done);
    return dexpeak_extended_round(
        dexpeak_extended_over(dexpeak_extended_add(from_lo, from_hi), whole));
}

/* The nearest whole number, or NaN where the step before has already had it. */
static double pulses_at(dexpeak_interval range, uint64_t step, uint64_t steps)
{
    double pulses = round(dexpeak_grid_value(range, false, step, steps));
    return step > 0 && pulses == round(dexpeak_grid_value(range, false, step - 1, steps)) ? NAN
                                                                                          : pulses;
}

static double axis_value(const dexpeak_space *space, dexpeak_parameter row, uint64_t step,
                         uint64_t steps, bool even)
{
    if (row == DEXPEAK_PULSES)
        return pulses_at(space->range[row], step, steps);
    return dexpeak_grid_value(space->range[row], !even && dexpeak_space_logarithmic(space, row),
                              step, steps);
}

static bool has_shape(const vector *x, dexpeak_parameter rise)
{
    return x[rise][0] > 0 || x[rise + 1][0] > 0;
}

static bool complete_point(vector *x, const dexpeak_space *space)
{
    bool feasible = !(space->table.given & BIT(DEXPEAK_PULSES)) || !isnan(x[DEXPEAK_PULSES][0]);
    for (int group = 0; group < GROUP_COUNT; group++)
        feasible &= any(derive(x, space, &space->groups[group]));
    for (int p = 0; p < PAIR_PARAMETERS; p++)
        feasible &= isfinite(x[p][0]) != 0;
    return feasible && has_shape(x, DEXPEAK_TAU_ER) && has_shape(x, DEXPEAK_TAU_IR);
}

size_t dexpeak_grid_points(double *const columns[], size_t column_count, const dexpeak_space *space,
                           uint64_t steps, bool even, uint64_t first, size_t n)
{
    sample_chunk chunk;
    vector x[DEXPEAK_PARAMETER_COUNT];
    dexpeak_parameter axis[DEXPEAK_PARAMETER_COUNT];
    uint64_t position[DEXPEAK_PARAMETER_COUNT], on_axis = 0;
    size_t dimension = dexpeak_space_dimension(space), kept = 0, waiting = 0;
    for (size_t p = 0; p < DEXPEAK_PARAMETER_COUNT; p++) {
        x[p] = splat(space->range[p].lo);
        axis[p] = dexpeak_space_axis(space, p);
        on_axis |= BIT(axis[p]);
        position[p] = steps;
    }
    for (size_t k = 0; k < n && steps > 0; k++) {
        uint64_t index = first + k;
        for (size_t j = dimension; j-- > 0; index /= steps)
            if (position[j] != index % steps) {
                position[j] = index % steps;
                x[axis[j]] = splat(axis_value(space, axis[j], position[j], steps, even));
            }
        if (index > 0)
            break;
        if (!complete_point(x, space))
            continue;
        for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++) {
            dexpeak_parameter top, bottom;
            bool computed = !(on_axis & BIT(p)) && dexpeak_parameter_ratio(&top, &bottom, p);
            chunk[p][waiting] = (computed ? ratio_of(x[top], x[bottom], space, p) : x[p])[0];
        }
        if (++waiting == SAMPLE_CHUNK) {
            dexpeak_space_deliver(columns, column_count, kept, chunk, space, waiting);
            kept += waiting;
            waiting = 0;
        }
    }
    dexpeak_space_deliver(columns, column_count, kept, chunk, space, waiting);
    return kept + waiting;
}

size_t dexpeak_space_grid(double *const columns[], size_t column_count, const dexpeak_space *space,
                          uint64_t steps, uint64_t first, size_t n)
{
    return dexpeak_grid_points(columns, column_count, space, steps, false, first, n);
}
