/* A box is an interval (a side) for each parameter, and one place where the peak may lie. A trough
 * is the peak with E and I exchanged, so the conductances here are the upper one, which adds, and
 * the lower one, which subtracts. A conductance's age is the time since its onset. */
#ifndef BOUNDS_BOX_H
#define BOUNDS_BOX_H

#include "bounds/directed.h"
#include "bounds/law.h"
#include "bounds/shape.h"
#include "sweep/space.h"

#include <dexpeak/net.h>

enum { UPPER, LOWER };

/* Values below this are far out in the tails. It only steers the search. */
#define FAINT 1e-250

enum place {
    OWN_PEAK,    /* the upper conductance's, while the lower one is zero */
    LOWER_ONSET, /* just before the lower one starts */
    UPPER_JUMP,  /* where the upper one jumps, with the lower one under way */
    FIRST_EDGE,
    LAST_EDGE,
    STATIONARY, /* at AGE after the lower one's onset */
    ANY_PLACE,
    /* Not the peak's places, but those of t_cross. */
    CROSSING,  /* a root of C, at AGE after the lower one's onset */
    LOWER_JUMP /* where the lower one jumps past the upper one */
};

/* The sides of a box are the eight parameters, in the library's order, and the lower and
 * the upper conductance's age at a stationary peak or a crossing. A relative box has g_e = 1, so
 * that its side g_i stands for P, and keeps g_e in the side SIZE. LAG is delta_i - delta_e, which
 * often matters more than either. The membrane's five sides come after all those. */
enum { NO_SIDE = -1, AGE = PAIR_PARAMETERS, UPPER_AGE, SIZE, LAG, SIDE_COUNT };
enum { MEMBRANE_SIDES = 5, ALL_SIDES = SIDE_COUNT + MEMBRANE_SIDES };

static inline bool is_age(int side)
{
    return side == AGE || side == UPPER_AGE;
}

static inline bool is_logarithmic(int side)
{
    return side >= AGE ? side < LAG : dexpeak_parameters[side].logarithmic;
}

/* The sides past the parameters, before anything is known of them. */
#define OPEN_SIDES [AGE] = {0, INFINITY}, [UPPER_AGE] = {0, INFINITY}, [LAG] = {-INFINITY, INFINITY}

struct box {
    dexpeak_interval side[ALL_SIDES];
    enum place place;
    bool is_relative;
    int cuts;                  /* how many made it */
    int halvings;              /* of the steps in time that enclose a potential */
    float gain[ALL_SIDES + 1]; /* what cutting each side, or halving those steps, last gained */
    double bound;              /* on the score (search.h) of everything in it */
    double
        candidate; /* an age of the upper conductance at which C may be higher than at the place */
};

static inline bool has_ages(const struct box *box)
{
    return box->place == STATIONARY || box->place == CROSSING;
}

/* A range table. A ratio row limits the quotient of two parameters, as P limits g_i/g_e. A set is
 * feasible if it meets every row. */
struct table {
    dexpeak_interval row[DEXPEAK_T]; /* 0..inf where there is none */
    dexpeak_interval window;
    struct law law;
    dexpeak_parameter membrane[MEMBRANE_SIDES]; /* what each side is: tau_m and r_in may stand in */
    struct box whole;                           /* holds every feasible set */
};

void dexpeak_table_init(struct table *table, const dexpeak_ranges *ranges);

/* Narrows the time constants to what the ratio rows allow, and under the delay law the
 * conductances and delta_i. False if nothing is left. */
bool dexpeak_box_contract(struct box *box, const struct table *table);

/* Narrows g_e and g_i to what P allows. False if nothing is left. */
bool dexpeak_box_contract_conductances(struct box *box, const struct table *table);

void dexpeak_box_make_relative(struct box *box, const struct table *table);

/* What a ratio row allows one of its parts to be, given the other. way = UP rounds outward. */
dexpeak_interval dexpeak_partner(const struct table *table, dexpeak_parameter ratio,
                                 dexpeak_parameter part, dexpeak_interval other, int way);

/* Where to cut a side; NaN if it is too narrow. */
double dexpeak_box_middle(const struct box *box, int side);

/* About 1 for a side that spans the table or a large factor, and 0 for a point. */
double dexpeak_box_breadth(const struct box *box, const struct table *table, int side);

/* Whether the set meets every ratio row, to within this relative slack. */
bool dexpeak_obeys_ratios(const dexpeak_pair *set, const struct table *table, double slack);

/* A feasible set at or near the box: side k is at its lower end, middle or upper end as choice[k]
 * is -1, 0 or 1. If relative, the box's conductances give only their ratio. False if there is none.
 */
bool dexpeak_box_point(dexpeak_pair *out, const struct box *box, const struct table *table,
                       const int choice[PAIR_PARAMETERS], bool relative);

/* A box in terms of its two conductances. The arrays are indexed by UPPER and LOWER. */
struct view {
    const struct box *box;
    dexpeak_interval window, g[2], onset[2];
    dexpeak_interval lag; /* the lower onset less the upper one */
    struct shapes shapes[2];
};

struct view dexpeak_view(struct memo *memo, const struct box *box, const struct table *table,
                         bool exchanged);

static inline bool is_excitation(int role, bool exchanged)
{
    return role == (exchanged ? LOWER : UPPER);
}

typedef dexpeak_interval shape_function(const struct shapes *shapes, dexpeak_interval age);

/* C or its slope, given each conductance's age: the time since its onset. */
static inline dexpeak_interval net_of(const struct view *v, shape_function *f,
                                      dexpeak_interval upper_age, dexpeak_interval lower_age)
{
    return difference_of(scaled(v->g[UPPER], f(&v->shapes[UPPER], upper_age)),
                         scaled(v->g[LOWER], f(&v->shapes[LOWER], lower_age)));
}

static inline dexpeak_interval own_peak_time(const struct view *v)
{
    return sum_of(v->onset[UPPER], v->shapes[UPPER].peak_time);
}

/* A prospect is what holds for every set in a box whose peak is at the box's place. */
struct prospect {
    bool possible;      /* false if there is provably no such set; the rest then means nothing */
    unsigned kinds;     /* a bit for each kind that the peak may have */
    dexpeak_interval t; /* holds the peak's time */
    double highest;     /* the peak is at most this */
    double slope_slack; /* how far C' is from ruling the place out; only steers the search */
};

struct prospect dexpeak_prospect(const struct view *view);

/* The same for another place, with these for the lower conductance's ages, and any age of the
 * upper one up to the box's greatest. */
struct prospect dexpeak_prospect_at(const struct view *view, enum place place,
                                    dexpeak_interval ages);

/* The lower conductance over the upper one is at least this, at all these ages and lags. */
double dexpeak_least_quotient(const struct view *view, dexpeak_interval lower_age,
                              dexpeak_interval lag);

/* crossing.c, for a view that is not exchanged. At the two places of a crossing, a prospect's t
 * holds t_cross, and it says nothing of the peak. */
struct prospect dexpeak_crossing_prospect(const struct view *view);

/* The most that a peak can be which comes before a crossing at the box's place and ages; or 0. The
 * time until then is taken in this many pieces. */
double dexpeak_peak_before(const struct view *view, int pieces);

/* A floor is a value that the peak of every set in the box reaches. guess only says where
 * to look: it is best the time of the given set's peak, and may be NaN. */
double dexpeak_peak_floor(const struct view *view, const dexpeak_pair *set, double guess,
                          bool exchanged);

/* The peak at one of the four pairs of the conductances' quickest and slowest corners; inf if that
 * is no valid set. The set has the upper conductance as its E. */
dexpeak_extremum dexpeak_corner_peak(dexpeak_pair *set, const struct view *view, int corner);

/* narrow.c, for relative boxes whose place is STATIONARY, CROSSING, or LOWER_ONSET with an AGE of
 * 0. Both keep every set that has its peak, or its crossing, at the place and the box's ages, and
 * are false if none is left. */

/* Keeps those for which that time is in t. */
bool dexpeak_narrow_times(struct box *box, dexpeak_interval t);

/* *side receives the side that seems best to cut, or NO_SIDE if the box has no tangents. */
bool dexpeak_narrow(struct box *box, int *side, struct memo *memo, const struct table *table);

#endif
