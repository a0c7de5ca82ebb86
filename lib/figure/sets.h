/* The parameter sets that a figure has kept, and the pattern that they turn out to follow. */
#ifndef FIGURE_SETS_H
#define FIGURE_SETS_H

#include "figure/trace.h"

enum {
    MOST_STEPS = 500, /* along each side of a map */
    MOST_KEPT = MOST_STEPS * MOST_STEPS,
    FEW_SETS = 12 /* that are drawn one by one */
};

#define LOWER_HEIGHT 1.2 /* of the panel of results */

/* Each row is the result, the kind, the row's own number, and the parameters that are present. */
struct kept_sets {
    uint64_t present; /* a bit per parameter */
    size_t width, count, capacity;
    uint64_t seen;
    bool unsolved;                /* they came without results */
    int halvings;                 /* one row in 2^halvings is kept */
    struct label names[FEW_SETS]; /* of the first rows */
    const struct set_shapes *shapes;
    double rows[];
};

double dexpeak_sets_result(const struct kept_sets *sets, size_t row);
double dexpeak_sets_kind(const struct kept_sets *sets, size_t row); /* NaN if not given */
double dexpeak_sets_value(const struct kept_sets *sets, size_t row, int parameter);
struct set dexpeak_sets_row(const struct kept_sets *sets, size_t row);

/* dexpeak_figure_add_sets with a column for each place. The
 * shapes may be NULL, and must last until the sets are drawn. */
dexpeak_status dexpeak_figure_add_shaped(dexpeak_figure *figure, const struct set_shapes *shapes,
                                         const double *const columns[], size_t column_count,
                                         const double *results, const uint8_t *kinds,
                                         const char *const *names, size_t n, dexpeak_error *error);

const char *dexpeak_place_name(const struct kept_sets *sets, int place);

/* Finds the results, if none were given. */
void dexpeak_sets_solve(struct kept_sets *sets, const char *result, dexpeak_interval window);

/* The values that one parameter takes, in order. */
struct steps {
    int parameter; /* its place in a set */
    const char *name, *unit;
    size_t count;
    double *values;
    bool logarithmic; /* they are more evenly spaced in their logarithm */
    int digits;       /* that tell them apart */
};

/* With one axis the sets lie along a line, with two on a grid, and with none they are scattered. */
struct pattern {
    size_t varying_count, axis_count;
    struct steps varying[SET_PLACES];
    const struct steps *axes[2];
};

/* varied is as in dexpeak_figure_sets. */
void dexpeak_pattern_find(struct pattern *pattern, dexpeak_figure *figure, uint64_t varied);
void dexpeak_pattern_free(struct pattern *pattern);

/* The place of a row's value among the steps. */
size_t dexpeak_steps_place(const struct steps *steps, const struct kept_sets *sets, size_t row);
struct label dexpeak_steps_label(const struct steps *steps, size_t place);

/* Sets up an axis for a parameter's steps. */
void dexpeak_steps_axis(struct axis *axis, const struct steps *steps);

/* The panels that a figure of several sets is made of. */
void dexpeak_draw_traces(dexpeak_figure *figure, const struct pattern *pattern, enum trace trace,
                         dexpeak_interval window);
void dexpeak_draw_histogram(dexpeak_figure *figure, const char *result);
void dexpeak_draw_map(dexpeak_figure *figure, const struct pattern *pattern, const char *result);

/* On a small grid the colour shows one parameter, and the dash this one, which has fewer steps.
 * NULL for any other pattern. */
const struct steps *dexpeak_dashed_axis(const struct kept_sets *sets,
                                        const struct pattern *pattern);

/* How one of a few sets is drawn and named. */
struct style dexpeak_style_of_set(const struct kept_sets *sets, const struct pattern *pattern,
                                  size_t row);

#endif
