/* Works out again what follows from a parameter that was moved, in each of a block's sets. */
#include "job/block.h"

void dexpeak_follow_rule(dexpeak_block *block, struct stand_in rule)
{
    double *const *x = block->x;
    for (size_t k = 0; k < block->count; k++)
        x[rule.missing][k] = dexpeak_stand_in_value(rule, x[rule.ratio][k], x[rule.known][k]);
}

void dexpeak_follow_laws(dexpeak_block *block, uint64_t moved)
{
    double *const *x = block->x;
    if (block->job->known & DELAY_LAW && moved & (DELAY_LAW | BIT(DEXPEAK_G_E)))
        for (size_t k = 0; k < block->count; k++)
            x[DEXPEAK_DELTA_I][k] =
                dexpeak_delay_law(x[DEXPEAK_DELTA_MIN][k], x[DEXPEAK_DELAY_M][k],
                                  x[DEXPEAK_DELAY_K][k], x[DEXPEAK_G_E][k]);
    if (moved & BIT(DEXPEAK_RATE))
        for (size_t k = 0; k < block->count; k++)
            x[DEXPEAK_INTERVAL][k] = dexpeak_interval_at(x[DEXPEAK_RATE][k]);
}

void dexpeak_follow_parts(dexpeak_block *block, int term)
{
    double *const *x = block->x;
    dexpeak_parameter top, bottom;
    if (dexpeak_parameter_ratio(&top, &bottom, term) && x[term])
        for (size_t k = 0; k < block->count; k++)
            x[term][k] = x[top][k] / x[bottom][k];
}
