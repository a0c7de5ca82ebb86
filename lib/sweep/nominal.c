#include "sweep/space.h"

#include <math.h>

static double middle(dexpeak_interval r)
{
    if (r.lo == r.hi)
        return r.lo;
    if (r.lo <= 0)
        return r.lo / 2 + r.hi / 2;
    return isnormal(r.lo * r.hi) ? sqrt(r.lo * r.hi) : sqrt(r.lo) * sqrt(r.hi);
}

uint64_t dexpeak_space_nominal(double *values, size_t value_count, const dexpeak_space *space)
{
    const dexpeak_ranges *table = &space->table;
    double x[DEXPEAK_PARAMETER_COUNT];
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        x[p] = table->given & BIT(p) && p != DEXPEAK_T ? middle(table->row[p])
               : p < PAIR_PARAMETERS                   ? 0
                                                       : NAN;
    for (int k = 0; k < space->stand_in_count; k++) {
        struct stand_in rule = space->stand_ins[k];
        x[rule.missing] = dexpeak_stand_in_value(rule, x[rule.ratio], x[rule.known]);
    }
    if (table->given & DELAY_LAW)
        x[DEXPEAK_DELTA_I] = dexpeak_delay_law(x[DEXPEAK_DELTA_MIN], x[DEXPEAK_DELAY_M],
                                               x[DEXPEAK_DELAY_K], x[DEXPEAK_G_E]);
    uint64_t broken = 0;
    for (int p = DEXPEAK_P; p <= DEXPEAK_BETA; p++) {
        double ratio = x[dexpeak_parameters[p].numerator] / x[dexpeak_parameters[p].denominator];
        if (table->given & BIT(p) && (ratio < table->row[p].lo * (1 - ROW_SLACK) ||
                                      ratio > table->row[p].hi * (1 + ROW_SLACK)))
            broken |= BIT(p);
        if (!(fabs(ratio - x[p]) <= ROW_SLACK * x[p]) && !isnan(ratio))
            x[p] = ratio;
    }
    for (size_t p = 0; p < value_count && p < DEXPEAK_PARAMETER_COUNT; p++)
        values[p] = x[p];
    return broken;
}
