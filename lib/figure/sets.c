/* Keeps the sets of a run of any length in bounded memory. */
#include "figure/sets.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RESULT, KIND, NUMBER, PARAMETERS };

double dexpeak_sets_result(const struct kept_sets *sets, size_t row)
{
    return sets->rows[row * sets->width + RESULT];
}

double dexpeak_sets_kind(const struct kept_sets *sets, size_t row)
{
    return sets->rows[row * sets->width + KIND];
}

double dexpeak_sets_value(const struct kept_sets *sets, size_t row, int parameter)
{
    uint64_t bit = UINT64_C(1) << parameter;
    if (!(sets->present & bit))
        return NAN;

    size_t place = (size_t)__builtin_popcountll(sets->present & (bit - 1));
    return sets->rows[row * sets->width + PARAMETERS + place];
}

struct set dexpeak_sets_row(const struct kept_sets *sets, size_t row)
{
    struct set set = {.shapes = sets->shapes};
    for (int p = 0; p < SET_PLACES; p++)
        set.x[p] = dexpeak_sets_value(sets, row, p);
    return set;
}

const char *dexpeak_place_name(const struct kept_sets *sets, int place)
{
    return place < DEXPEAK_PARAMETER_COUNT ? dexpeak_parameter_name(place)
                                           : sets->shapes->names[place];
}

void dexpeak_sets_solve(struct kept_sets *sets, const char *result, dexpeak_interval window)
{
    for (size_t row = 0; row < sets->count && sets->unsolved; row++) {
        struct set set = dexpeak_sets_row(sets, row);
        double *out = sets->rows + row * sets->width;
        dexpeak_net net;
        if (dexpeak_set_net(&net, &set, window, NULL))
            continue;

        out[KIND] = net.peak.kind;
        if (strcmp(result, "peak") == 0)
            out[RESULT] = net.peak.value;
        else if (strcmp(result, "psp_peak") == 0)
            out[RESULT] = dexpeak_set_psp(&set, window).peak;
        else if (strcmp(result, "t_psp_peak") == 0)
            out[RESULT] = dexpeak_set_psp(&set, window).t_peak;
    }
}

/* Multiples of the golden ratio are spread evenly over the turn, and keep step with no grid. */
static bool is_kept(uint64_t number, int halvings)
{
    return number * UINT64_C(0x9e3779b97f4a7c15) <= UINT64_MAX >> halvings;
}

static void halve(struct kept_sets *sets)
{
    size_t count = 0;
    sets->halvings++;
    for (size_t k = 0; k < sets->count; k++) {
        const double *row = sets->rows + k * sets->width;
        if (is_kept((uint64_t)row[NUMBER], sets->halvings))
            memmove(sets->rows + count++ * sets->width, row, sets->width * sizeof *row);
    }
    sets->count = count;
}

/* Makes room for one more row. */
static bool reserve(dexpeak_figure *figure, uint64_t present)
{
    struct kept_sets *old = figure->sets;
    if (old && old->count < old->capacity)
        return true;

    size_t width = PARAMETERS + (size_t)__builtin_popcountll(present);
    size_t capacity = old ? 2 * old->capacity : 64;
    struct kept_sets *sets = realloc(old, sizeof *sets + capacity * width * sizeof(double));
    if (!sets) {
        dexpeak_figure_fail(figure, DEXPEAK_NO_MEMORY, "out of memory");
        return false;
    }

    if (!figure->sets)
        *sets = (struct kept_sets){.present = present, .width = width};
    sets->capacity = capacity;
    figure->sets = sets;
    return true;
}

/* A set that was solved for in vain lacks a parameter. A ratio of two zeros has no value either. */
static bool is_whole(const double *const columns[], uint64_t present, size_t row)
{
    for (uint64_t rest = present; rest; rest &= rest - 1) {
        int p = __builtin_ctzll(rest);
        if (isnan(columns[p][row]) && (p < DEXPEAK_P || p > DEXPEAK_BETA))
            return false;
    }
    return true;
}

dexpeak_status dexpeak_figure_add_sets(dexpeak_figure *figure, const double *const columns[],
                                       size_t column_count, const double *results,
                                       const uint8_t *kinds, const char *const *names, size_t n,
                                       dexpeak_error *error)
{
    return dexpeak_figure_add_shaped(figure, NULL, columns, column_count, results, kinds, names, n,
                                     error);
}

dexpeak_status dexpeak_figure_add_shaped(dexpeak_figure *figure, const struct set_shapes *shapes,
                                         const double *const columns[], size_t column_count,
                                         const double *results, const uint8_t *kinds,
                                         const char *const *names, size_t n, dexpeak_error *error)
{
    uint64_t present = 0;
    for (size_t p = 0; p < column_count && p < (shapes ? SET_PLACES : DEXPEAK_PARAMETER_COUNT); p++)
        if (columns[p] && p != DEXPEAK_T)
            present |= UINT64_C(1) << p;
    if (figure->sets && figure->sets->present != present)
        dexpeak_figure_fail(figure, DEXPEAK_INVALID,
                            "these sets have other columns than the first");

    for (size_t k = 0; k < n && !figure->status && reserve(figure, present); k++) {
        struct kept_sets *sets = figure->sets;
        if (!is_whole(columns, present, k))
            continue;

        uint64_t number = sets->seen++;
        sets->unsolved = !results;
        sets->shapes = shapes;
        if (number < FEW_SETS && names)
            sets->names[number] = dexpeak_label_shortened(names[k], 36);
        if (!is_kept(number, sets->halvings))
            continue;

        double *row = sets->rows + sets->count++ * sets->width;
        row[RESULT] = results ? results[k] : NAN;
        row[KIND] = kinds ? (double)kinds[k] : NAN;
        row[NUMBER] = (double)number;
        row += PARAMETERS;
        for (uint64_t rest = present; rest; rest &= rest - 1)
            *row++ = columns[__builtin_ctzll(rest)][k];

        if (sets->count > MOST_KEPT)
            halve(sets);
    }
    return dexpeak_figure_status(figure, error);
}
