/* Branch and bound over boxes. A goal is one question: an extreme, or whether a kind of peak
 * occurs. Each is a search for the set with the highest score, which is the extreme's value or its
 * negative, or for a kind, inf if the set has it. A witness is the best certified set so far. A box
 * is dropped once it cannot beat the witness by the tolerance. */
#ifndef BOUNDS_SEARCH_H
#define BOUNDS_SEARCH_H

#include "bounds/box.h"
#include "bounds/verdict.h"

#include <dexpeak/bounds.h>
#include <pthread.h>

/* The boxes of the first GOAL_COUNT goals have a place, and are for branch.c. The others are
 * inquiries (inquiry.h), which need only the range of each result over a box. */
enum {
    EXTREME_COUNT = DEXPEAK_MAX_T_PEAK + 1,
    MIN_T_CROSS = EXTREME_COUNT + DEXPEAK_EDGE + 1,
    MAX_T_CROSS,
    GOAL_COUNT,
    MIN_RESULT = GOAL_COUNT, /* of a result that has no goals above */
    MAX_RESULT,
    NO_CROSSING, /* these three seek any set that is so, as a kind's goal does */
    MEETS,
    FAILS,
    ALL_GOALS
};

/* A box that a thread has taken out of the heap. */
struct held {
    double bound;
    struct held *next;
};

struct goal {
    double score; /* certified for the witness; -inf without one */
    double rough; /* the same from the fast solver */
    dexpeak_pair witness;
    double membrane[MEMBRANE_SIDES]; /* the witness's, for an inquiry */
    double witness_time;             /* of its peak, or its trough if the goal is about that */
    double dropped;                  /* the highest bound among the boxes dropped */
    struct box *heap;
    size_t count, capacity;
    struct held *held;
    uint64_t splits;
    uint64_t failures; /* sets that looked better, but could not be certified */
};

struct dexpeak_bounds {
    struct table table;
    double tolerance;
    int result;              /* the quantity that was asked about, or NO_QUANTITY */
    struct verdict *verdict; /* of the condition that was asked about, or NULL */
    bool is_single_set;
    dexpeak_space *space;

    /* A bit for each goal. The search ends once those that are required are settled, and the extra
     * ones have had a limited amount of work. Helpers get work for as long as the required do. */
    uint64_t required, extra, helpers;
    pthread_mutex_t lock; /* guards the goals */
    struct goal goals[ALL_GOALS];
};

static inline bool is_kind_goal(int goal)
{
    return (goal >= EXTREME_COUNT && goal < MIN_T_CROSS) || goal >= NO_CROSSING;
}

static inline bool is_crossing_goal(int goal)
{
    return goal == MIN_T_CROSS || goal == MAX_T_CROSS;
}

static inline bool is_sought(const dexpeak_bounds *b, int goal)
{
    return (b->required | b->extra | b->helpers) & BIT(goal);
}

/* Times and kinds depend on the conductances' ratio alone, so their boxes have g_e = 1. */
static inline bool is_relative(int goal)
{
    return goal >= DEXPEAK_MIN_T_PEAK && goal < GOAL_COUNT;
}

/* These seek the set whose extremum is nearest zero, so their boxes have no place. */
static inline bool is_weakest(int goal)
{
    return goal == DEXPEAK_MIN_PEAK || goal == DEXPEAK_MAX_TROUGH;
}

static inline bool is_exchanged(int goal)
{
    return goal == DEXPEAK_MIN_TROUGH || goal == DEXPEAK_MAX_TROUGH;
}

/* Fills in the goals of a search whose table and questions are set. False without memory. */
bool dexpeak_start_search(dexpeak_bounds *b);

/* These two are called with the lock held. The first is the score that a box must beat to be worth
 * splitting, and the second the highest score that is not ruled out. */
double dexpeak_goal_target(const dexpeak_bounds *b, int goal);
double dexpeak_goal_bound(const struct goal *g);

/* For a goal that seeks any set that is so; likewise with the lock held. */
dexpeak_occurrence dexpeak_goal_occurrence(const struct goal *g);

/* answer.c, also with the lock held: what the public functions and the report say. */
size_t dexpeak_open_questions(const dexpeak_bounds *b);
dexpeak_occurrence dexpeak_kind_occurrence(const dexpeak_bounds *b, dexpeak_kind kind);
dexpeak_holding dexpeak_holding_of(dexpeak_occurrence holds, dexpeak_occurrence fails);
dexpeak_holding dexpeak_condition_holding(const dexpeak_bounds *b);
bool dexpeak_speaks_of(const dexpeak_bounds *b, int quantity);
bool dexpeak_goal_extreme(dexpeak_interval *enclosure, const dexpeak_bounds *b, int goal);
void dexpeak_witness_values(double values[DEXPEAK_PARAMETER_COUNT], const dexpeak_bounds *b,
                            int goal);

/* The goal for the least of a quantity. That for the greatest is the next. */
int dexpeak_goal_of(int quantity);

/* Whether a set owes its peak (way = UP) or trough to the rounding of a ratio or the law. */
bool dexpeak_is_noise(const struct table *table, const dexpeak_pair *set, const dexpeak_net *net,
                      int way);

/* Which end of each side to take for a try (box.h). The first try takes the middles. */
void dexpeak_choose_ends(int *choice, int count, uint64_t seed, int try);

/* Tries sets in and at the corners of a box, and keeps those that are better witnesses for any
 * goal. Returns false if the box's middle is not feasible; else *middle and *net describe it. */
bool dexpeak_seek_witnesses(dexpeak_pair *middle, dexpeak_net *net, dexpeak_bounds *bounds,
                            const struct box *box, bool relative, uint64_t seed);

/* Tries sets near a goal's witness, and then near each that is better by least_gain. */
void dexpeak_improve_witness(dexpeak_bounds *bounds, int goal, double least_gain, uint64_t seed);

/* What one thread needs to bound a goal's boxes. */
struct judge {
    const struct table *table;
    struct memo *memo;
    int goal;
    double cutoff;        /* a box may lose the sets whose scores are below this */
    double target;        /* a box matters only if its bound is above this */
    dexpeak_pair middle;  /* a set in the box */
    double guess;         /* the time of its extremum, or NaN */
    double t_cross;       /* that set's, or NaN */
    dexpeak_pair witness; /* likewise the goal's best set */
    double witness_time;
    int corner; /* the one whose extremum is nearest zero; dexpeak_branch sets it */
};

/* Whether the box is of the sort that narrow.c takes. For a time, such a box also loses the sets
 * that do not reach the cutoff, so the cutoff has to stay in the answer. */
static inline bool can_narrow(const struct box *box)
{
    return box->is_relative && (has_ages(box) || box->place == LOWER_ONSET);
}

/* For a goal that is not relative, moves the conductances to the corner with the highest score. */
void dexpeak_fix_conductances(struct box *box, const struct table *table, int goal);

/* Sets box->bound; -inf if the box holds nothing for this goal. */
void dexpeak_bound_box(struct box *box, const struct judge *judge);
/* Halves the box along the side that promises most. False if no side can be cut. */
bool dexpeak_branch(struct box halves[2], const struct box *box, struct judge *judge);

#endif
