/* The feasible set of a range table, and a way to draw from it. doc/algorithms.md explains both. */
#ifndef SWEEP_SPACE_H
#define SWEEP_SPACE_H

#include "model/parameter.h"
#include "numeric/dispatch.h"

#include <dexpeak/sweep.h>

/* Rows that agree to within rounding do not conflict. */
#define ROW_SLACK 4e-15

struct dexpeak_ranges {
    uint64_t given;
    dexpeak_interval row[DEXPEAK_PARAMETER_COUNT];
};

/* A row that is drawn. If it is a ratio, it carries one of its parts to the other. */
struct draw {
    dexpeak_parameter row;
    bool logarithmic, varies;
    double span; /* hi - lo, or log(hi/lo) */
    struct stand_in derives;
};

/* Parameters that constrain each other are drawn, and rejected, together. */
enum { CONDUCTANCES, TIME_CONSTANTS, UNCONSTRAINED, GROUP_COUNT };

struct group {
    uint64_t members;  /* every parameter that the group sets */
    uint64_t tested;   /* rows that a draw may break */
    uint64_t weighted; /* rows that are uniform linearly, though the draw is in their logarithm */
    int draw_count, random_count;
    struct draw draws[DEXPEAK_PARAMETER_COUNT];
};

struct dexpeak_space {
    dexpeak_ranges table;
    dexpeak_interval range[DEXPEAK_PARAMETER_COUNT]; /* tightened */
    struct group groups[GROUP_COUNT];
    int stand_in_count;
    struct stand_in stand_ins[RATIO_COUNT];
};

static inline bool rate_stands_in(const dexpeak_space *space)
{
    return space->table.given & BIT(DEXPEAK_RATE) && !(space->table.given & BIT(DEXPEAK_INTERVAL));
}

/* The group of a parameter or ratio. */
int dexpeak_group_of(dexpeak_parameter parameter);

/* Fills in the range of each conductance, time constant and ratio, or names the rows at odds. */
dexpeak_status dexpeak_tighten(dexpeak_interval *range, const dexpeak_ranges *table,
                               dexpeak_error *error);

/* Whether samples are uniform in this, if it has a row: any parameter but a ratio that only
 * constrains. */
bool dexpeak_is_coordinate(const dexpeak_space *space, dexpeak_parameter row);

/* The geometric mean, or the midpoint of a range that reaches zero. */
double dexpeak_middle(dexpeak_interval range);

/* Sets a group's parameters to the feasible point that is nearest to the middles of the rows. */
void dexpeak_nearest_feasible(double *x, const dexpeak_space *space, int group);

/* The value at one of so many steps across a range, ends included. A single step is its middle. */
double dexpeak_grid_value(dexpeak_interval range, bool logarithmic, uint64_t step, uint64_t steps);

/* dexpeak_space_grid; if even, no axis is logarithmic. */
size_t dexpeak_grid_points(double *const columns[], size_t column_count, const dexpeak_space *space,
                           uint64_t steps, bool even, uint64_t first, size_t n);

enum { SAMPLE_CHUNK = 256 };
typedef double sample_chunk[DEXPEAK_PARAMETER_COUNT][SAMPLE_CHUNK];

/* Draws n <= SAMPLE_CHUNK samples, all but the delay law and the ratios that are not wanted. False
 * if rejection does not end. */
typedef bool sample_kernel(sample_chunk out, const dexpeak_space *space, uint64_t seed,
                           uint64_t first, size_t n, uint64_t wanted);
DECLARE_VARIANTS(sample_kernel, dexpeak_sample_kernel);

/* Applies the delay law and the rate, rounds pulses down, and copies n rows to the caller's
 * columns, from row `first` on. */
void dexpeak_space_deliver(double *const columns[], size_t column_count, size_t first,
                           sample_chunk chunk, const dexpeak_space *space, size_t n);

#endif
