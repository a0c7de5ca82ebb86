/* Finds from the sets themselves whether they lie along a line or on a grid, so that a table or a
 * pair of arrays is drawn as a grid of the same sets would be. */
#include "figure/sets.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BIT(parameter) (UINT64_C(1) << (parameter))

static int compare(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* The widest gap over the narrowest. */
static double unevenness(const struct steps *steps, bool logarithmic)
{
    double least = INFINITY, most = 0;
    for (size_t k = 1; k < steps->count; k++) {
        double a = steps->values[k - 1], b = steps->values[k];
        double gap = logarithmic ? log(b / a) : b - a;
        least = fmin(least, gap);
        most = fmax(most, gap);
    }
    return most / least;
}

static int digits_needed(const struct steps *steps)
{
    int digits = 4;
    for (size_t k = 1; k < steps->count && k < MOST_STEPS; k++)
        while (digits < 17 && strcmp(dexpeak_label_number(steps->values[k - 1], digits).text,
                                     dexpeak_label_number(steps->values[k], digits).text) == 0)
            digits++;
    return digits;
}

/* Its count is 0 if a value is missing. */
static struct steps steps_of(dexpeak_figure *figure, int parameter)
{
    const struct kept_sets *sets = figure->sets;
    struct steps steps = {parameter, dexpeak_place_name(sets, parameter),
                          .values = dexpeak_figure_numbers(figure, sets->count)};
    steps.unit = parameter < DEXPEAK_PARAMETER_COUNT ? dexpeak_label_unit(steps.name)
                                                     : sets->shapes->units[parameter];
    if (!steps.values)
        return steps;

    for (size_t row = 0; row < sets->count; row++) {
        steps.values[row] = dexpeak_sets_value(sets, row, parameter);
        if (isnan(steps.values[row]))
            return steps;
    }

    qsort(steps.values, sets->count, sizeof *steps.values, compare);
    for (size_t row = 0; row < sets->count; row++)
        if (steps.count == 0 || steps.values[row] != steps.values[steps.count - 1])
            steps.values[steps.count++] = steps.values[row];

    steps.logarithmic = steps.count > 2 && steps.values[0] > 0 &&
                        unevenness(&steps, true) < unevenness(&steps, false);
    steps.digits = digits_needed(&steps);
    return steps;
}

size_t dexpeak_steps_place(const struct steps *steps, const struct kept_sets *sets, size_t row)
{
    double value = dexpeak_sets_value(sets, row, steps->parameter);
    const double *found = bsearch(&value, steps->values, steps->count, sizeof value, compare);
    return (size_t)(found - steps->values);
}

struct label dexpeak_steps_label(const struct steps *steps, size_t place)
{
    const char *unit = steps->unit ? steps->unit : "";
    return dexpeak_label("%s = %s%s%s", dexpeak_label_symbol(steps->name).text,
                         dexpeak_label_number(steps->values[place], steps->digits).text,
                         *unit ? " " : "", unit);
}

void dexpeak_steps_axis(struct axis *axis, const struct steps *steps)
{
    axis->label = dexpeak_label_with_unit(dexpeak_label_named(steps->name).text, steps->unit);
    axis->logarithmic = steps->logarithmic;
    axis->whole = steps->parameter == DEXPEAK_PULSES;
}

/* The parameters that are present, but for those that another stands in for. */
static uint64_t chosen_of(uint64_t present)
{
    uint64_t chosen = present;
    for (dexpeak_parameter p = 0; p < DEXPEAK_PARAMETER_COUNT; p++) {
        dexpeak_parameter numerator, denominator;
        if (present & BIT(p) && dexpeak_parameter_ratio(&numerator, &denominator, p))
            chosen &= ~BIT(numerator);
    }
    if (present & BIT(DEXPEAK_R_IN))
        chosen &= ~BIT(DEXPEAK_G_LEAK);
    if (present & BIT(DEXPEAK_TAU_M))
        chosen &= ~(BIT(DEXPEAK_C_M) | BIT(DEXPEAK_G_LEAK));
    if (present & BIT(DEXPEAK_RATE))
        chosen &= ~BIT(DEXPEAK_INTERVAL);
    return present & BIT(DEXPEAK_DELAY_M) ? chosen & ~BIT(DEXPEAK_DELTA_I) : chosen;
}

/* Whether b rises with a throughout, or falls. */
static bool follows(const struct kept_sets *sets, const struct steps *a, const struct steps *b)
{
    bool rises = a->count == b->count, falls = rises;
    for (size_t row = 0; row < sets->count && (rises || falls); row++) {
        size_t j = dexpeak_steps_place(a, sets, row), k = dexpeak_steps_place(b, sets, row);
        rises &= k == j;
        falls &= k == b->count - 1 - j;
    }
    return rises || falls;
}

/* Whether no two sets share a cell, and most cells that the other rows allow are taken. */
static bool is_grid(dexpeak_figure *figure, const struct steps *a, const struct steps *b)
{
    const struct kept_sets *sets = figure->sets;
    size_t cells = a->count * b->count;
    if (a->count == sets->count || b->count == sets->count || a->count > MOST_STEPS ||
        b->count > MOST_STEPS || cells < sets->count || cells > 10 * sets->count)
        return false;

    double *taken = dexpeak_figure_numbers(figure, cells);
    bool distinct = taken != NULL;
    for (size_t row = 0; row < sets->count && distinct; row++) {
        size_t cell =
            dexpeak_steps_place(a, sets, row) * b->count + dexpeak_steps_place(b, sets, row);
        distinct = taken[cell]++ == 0;
    }
    free(taken);
    return distinct;
}

void dexpeak_pattern_find(struct pattern *pattern, dexpeak_figure *figure, uint64_t varied)
{
    const struct kept_sets *sets = figure->sets;
    uint64_t candidates = varied ? varied & sets->present : chosen_of(sets->present);

    /* A parameter that only follows an earlier one adds no direction of its own. Among a few sets
     * that can be chance, and both are worth naming. */
    *pattern = (struct pattern){0};
    for (; candidates; candidates &= candidates - 1) {
        struct steps steps = steps_of(figure, __builtin_ctzll(candidates));
        bool is_new = steps.count > 1;
        for (size_t k = 0; k < pattern->varying_count && is_new && sets->count > FEW_SETS; k++)
            is_new = !follows(sets, &pattern->varying[k], &steps);

        if (is_new)
            pattern->varying[pattern->varying_count++] = steps;
        else
            free(steps.values);
    }

    const struct steps *a = &pattern->varying[0], *b = &pattern->varying[1];
    pattern->axes[0] = a;
    pattern->axes[1] = b;
    if (pattern->varying_count == 1)
        pattern->axis_count = 1;
    else if (pattern->varying_count == 2 && is_grid(figure, a, b))
        pattern->axis_count = 2;
}

void dexpeak_pattern_free(struct pattern *pattern)
{
    for (size_t k = 0; k < pattern->varying_count; k++)
        free(pattern->varying[k].values);
}
