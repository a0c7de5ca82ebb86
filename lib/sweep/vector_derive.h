/* From a group's drawn rows to all its parameters. Samples and grids share this. */
#ifndef SWEEP_VECTOR_DERIVE_H
#define SWEEP_VECTOR_DERIVE_H

#include "numeric/vector.h"
#include "sweep/space.h"

INLINE vector confine(vector x, dexpeak_interval range)
{
    return lesser(greater(x, splat(range.lo)), splat(range.hi));
}

INLINE vector missing_part(struct stand_in rule, vector known, vector ratio)
{
    return dexpeak_parameters[rule.ratio].numerator == rule.missing ? known * ratio : known / ratio;
}

/* x holds the drawn rows. Sets the group's other parameters and returns the feasible lanes. */
INLINE mask derive(vector *x, const dexpeak_space *space, const struct group *group)
{
    for (const struct draw *draw = group->draws; draw < group->draws + group->draw_count; draw++) {
        struct stand_in rule = draw->derives;
        if (rule.missing != rule.ratio)
            x[rule.missing] = missing_part(rule, x[rule.known], x[rule.ratio]);
    }
    mask feasible = ~NO_LANES;
    for (uint64_t rest = group->tested; rest; rest &= rest - 1) {
        int p = __builtin_ctzll(rest);
        bool is_ratio = p >= DEXPEAK_P;
        vector top = x[is_ratio ? (int)dexpeak_parameters[p].numerator : p];
        vector bottom = is_ratio ? x[dexpeak_parameters[p].denominator] : splat(1);
        dexpeak_interval row = space->table.row[p];
        feasible &= at_most(row.lo * (1 - ROW_SLACK) * bottom, top) &
                    at_most(top, row.hi * (1 + ROW_SLACK) * bottom);
        if (!is_ratio)
            x[p] = confine(top, row);
    }
    return feasible;
}

INLINE vector ratio_of(vector top, vector bottom, const dexpeak_space *space, int ratio)
{
    return space->table.given & BIT(ratio) ? confine(top / bottom, space->range[ratio])
                                           : top / bottom;
}

#endif
