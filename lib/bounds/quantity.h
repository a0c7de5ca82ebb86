/* The quantities that a search can speak of, and the range of each over a box or at one set. */
#ifndef BOUNDS_QUANTITY_H
#define BOUNDS_QUANTITY_H

#include "bounds/box.h"

#include <dexpeak/cell.h>

/* A parameter's number is its own, and the results follow. */
enum {
    NO_QUANTITY = -1,
    THETA_E = DEXPEAK_PARAMETER_COUNT,
    THETA_I,
    T_PEAK,
    PEAK,
    PEAK_KIND,
    T_TROUGH,
    TROUGH,
    TROUGH_KIND,
    T_CROSS,
    PSP_PEAK,
    PSP_TROUGH,
    QUANTITY_COUNT
};

_Static_assert(QUANTITY_COUNT <= 64, "a set of quantities is a word of bits");

#define POTENTIALS (BIT(PSP_PEAK) | BIT(PSP_TROUGH))
#define OF_MEMBRANE (POTENTIALS | MEMBRANE_PARAMETERS | STAND_IN_MEMBRANE)

static inline bool is_time(int quantity)
{
    return quantity == THETA_E || quantity == THETA_I || quantity == T_PEAK ||
           quantity == T_TROUGH || quantity == T_CROSS;
}

static inline bool is_potential(int quantity)
{
    return quantity == PSP_PEAK || quantity == PSP_TROUGH;
}

/* Its name is NULL if a search cannot speak of it. */
dexpeak_column dexpeak_quantity_column(int quantity);

/* What the sets of a box can have. */
struct range {
    dexpeak_interval value; /* empty if none has a value */
    bool may_miss;          /* some may have none */
    unsigned kinds;         /* of a kind, a bit for each that is possible */
};

#define NO_VALUE ((dexpeak_interval){INFINITY, -INFINITY})

static inline dexpeak_interval hull_of(dexpeak_interval a, dexpeak_interval b)
{
    if (is_empty(a) || is_empty(b))
        return is_empty(a) ? b : a;
    return (dexpeak_interval){fmin(a.lo, b.lo), fmax(a.hi, b.hi)};
}

/* Reads the membrane's rows, or its defaults, into the table's last sides. */
dexpeak_status dexpeak_table_add_membrane(struct table *table, const dexpeak_ranges *ranges,
                                          dexpeak_error *error);

/* Fills in every parameter's range, for a box that is not relative. */
void dexpeak_parameter_ranges(struct range out[QUANTITY_COUNT], const struct box *box,
                              const struct table *table);

/* outlook.c: the same for those results of the net waveform that have a bit in `wanted`. */
void dexpeak_net_ranges(struct range out[QUANTITY_COUNT], uint64_t wanted, const struct box *box,
                        const struct table *table, struct memo *memo);

/* Every set whose peak is within the box's ages has crossed by this time, which may be inf. */
double dexpeak_latest_crossing(const struct view *view);

/* potential.c: the same for the potentials, once the parameters' ranges are there. */
void dexpeak_potential_ranges(struct range out[QUANTITY_COUNT], uint64_t wanted,
                              const struct box *box, const struct table *table, struct memo *memo);

/* A potential below this may count as none. */
double dexpeak_least_potential(const struct box *box);

/* One set. */
struct point {
    dexpeak_pair pair;
    double membrane[MEMBRANE_SIDES];
};

struct box dexpeak_box_at(const struct point *point);

/* The ranges at a point: from the fast solvers, or if is_proved from certificates. False if that
 * fails, or if the set owes a result to rounding. */
bool dexpeak_point_ranges(struct range out[QUANTITY_COUNT], uint64_t wanted,
                          const struct point *point, const struct table *table, struct memo *memo,
                          bool is_proved);

/* values[p] is parameter p of the pair or the membrane, and NaN for any other. */
void dexpeak_point_values(double values[DEXPEAK_PARAMETER_COUNT], const struct point *point,
                          const struct table *table);

#endif
