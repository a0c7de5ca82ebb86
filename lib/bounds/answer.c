/* What a search has proved so far. */
#include "bounds/search.h"

static bool is_maximum(int goal)
{
    return goal < EXTREME_COUNT ? goal % 2 : goal == MAX_T_CROSS || goal == MAX_RESULT;
}

bool dexpeak_goal_extreme(dexpeak_interval *enclosure, const dexpeak_bounds *b, int goal)
{
    const struct goal *g = &b->goals[goal];
    double outer = dexpeak_goal_bound(g);

    /* witness <= best score <= outer. Adding 0 avoids -0. */
    *enclosure = only(NAN);
    if (outer > -INFINITY)
        *enclosure = is_maximum(goal) ? (dexpeak_interval){g->score + 0.0, outer + 0.0}
                                      : (dexpeak_interval){0 - outer, 0 - g->score};
    return outer <= dexpeak_goal_target(b, goal);
}

/* It is ruled out once no box is left. */
dexpeak_occurrence dexpeak_goal_occurrence(const struct goal *g)
{
    if (g->score > -INFINITY)
        return DEXPEAK_KIND_OCCURS;
    return dexpeak_goal_bound(g) == -INFINITY ? DEXPEAK_KIND_IMPOSSIBLE : DEXPEAK_KIND_UNDECIDED;
}

/* Every set has a peak if -peak < 0 throughout. */
dexpeak_occurrence dexpeak_kind_occurrence(const dexpeak_bounds *b, dexpeak_kind kind)
{
    dexpeak_occurrence own = dexpeak_goal_occurrence(&b->goals[EXTREME_COUNT + kind]);
    if (kind != DEXPEAK_NONE || own == DEXPEAK_KIND_OCCURS)
        return own;
    return dexpeak_goal_bound(&b->goals[DEXPEAK_MIN_PEAK]) < 0 ? DEXPEAK_KIND_IMPOSSIBLE
                                                               : DEXPEAK_KIND_UNDECIDED;
}

dexpeak_holding dexpeak_holding_of(dexpeak_occurrence holds, dexpeak_occurrence fails)
{
    if (holds == DEXPEAK_KIND_OCCURS && fails == DEXPEAK_KIND_OCCURS)
        return DEXPEAK_HOLDS_SOMETIMES;
    if (holds == DEXPEAK_KIND_IMPOSSIBLE)
        return DEXPEAK_HOLDS_NEVER;
    return fails == DEXPEAK_KIND_IMPOSSIBLE ? DEXPEAK_HOLDS_ALWAYS : DEXPEAK_HOLDS_UNDECIDED;
}

dexpeak_holding dexpeak_condition_holding(const dexpeak_bounds *b)
{
    return dexpeak_holding_of(dexpeak_goal_occurrence(&b->goals[MEETS]),
                              dexpeak_goal_occurrence(&b->goals[FAILS]));
}

static bool is_open(const dexpeak_bounds *b, int goal)
{
    if (goal == MEETS || goal == FAILS)
        return goal == MEETS && dexpeak_condition_holding(b) == DEXPEAK_HOLDS_UNDECIDED;
    if (goal == NO_CROSSING)
        return dexpeak_goal_occurrence(&b->goals[goal]) == DEXPEAK_KIND_UNDECIDED;
    if (is_kind_goal(goal))
        return dexpeak_kind_occurrence(b, goal - EXTREME_COUNT) == DEXPEAK_KIND_UNDECIDED;
    return b->result != PEAK_KIND && !dexpeak_goal_extreme(&(dexpeak_interval){0}, b, goal);
}

size_t dexpeak_open_questions(const dexpeak_bounds *b)
{
    size_t open = 0;
    for (int goal = 0; goal < ALL_GOALS; goal++)
        open += b->required & BIT(goal) && is_open(b, goal);
    return open;
}

size_t dexpeak_bounds_open(dexpeak_bounds *b)
{
    pthread_mutex_lock(&b->lock);
    size_t open = dexpeak_open_questions(b);
    pthread_mutex_unlock(&b->lock);
    return open;
}

/* A goal with a place knows nothing of the membrane, so any will do. */
void dexpeak_witness_values(double values[DEXPEAK_PARAMETER_COUNT], const dexpeak_bounds *b,
                            int goal)
{
    struct point point = {.pair = b->goals[goal].witness};
    for (int k = 0; k < MEMBRANE_SIDES; k++)
        point.membrane[k] =
            goal < GOAL_COUNT ? b->table.whole.side[SIDE_COUNT + k].lo : b->goals[goal].membrane[k];
    dexpeak_point_values(values, &point, &b->table);
}

static void copy_witness(double *out, size_t count, const dexpeak_bounds *b, int goal)
{
    double values[DEXPEAK_PARAMETER_COUNT];
    dexpeak_witness_values(values, b, goal);
    for (size_t p = 0; p < count && out; p++)
        out[p] = p < DEXPEAK_PARAMETER_COUNT ? values[p] : NAN;
}

bool dexpeak_bounds_extreme(dexpeak_interval *enclosure, dexpeak_pair *at, dexpeak_bounds *b,
                            dexpeak_extreme extreme)
{
    *enclosure = only(NAN);
    if ((unsigned)extreme >= EXTREME_COUNT)
        return false;
    pthread_mutex_lock(&b->lock);
    bool settled = dexpeak_goal_extreme(enclosure, b, (int)extreme);
    *at = b->goals[extreme].witness;
    pthread_mutex_unlock(&b->lock);
    return settled;
}

bool dexpeak_speaks_of(const dexpeak_bounds *b, int quantity)
{
    if (b->result != NO_QUANTITY || b->verdict)
        return quantity == b->result;
    int goal = dexpeak_goal_of(quantity);
    return quantity == PEAK_KIND || (goal < GOAL_COUNT && is_sought(b, goal));
}

bool dexpeak_bounds_result(dexpeak_interval *enclosure, double *at, size_t at_count,
                           dexpeak_bounds *b, const char *result, bool is_greatest)
{
    int q = THETA_E;
    while (q < QUANTITY_COUNT && strcmp(result, dexpeak_quantity_column(q).name) != 0)
        q++;
    *enclosure = only(NAN);
    for (size_t p = 0; p < at_count && at; p++)
        at[p] = NAN;
    if (q == QUANTITY_COUNT || q == PEAK_KIND || !dexpeak_speaks_of(b, q))
        return false;

    pthread_mutex_lock(&b->lock);
    bool settled = dexpeak_goal_extreme(enclosure, b, dexpeak_goal_of(q) + is_greatest);
    copy_witness(at, at_count, b, dexpeak_goal_of(q) + is_greatest);
    pthread_mutex_unlock(&b->lock);
    return settled;
}

dexpeak_occurrence dexpeak_bounds_kind(dexpeak_pair *example, dexpeak_bounds *b, dexpeak_kind kind)
{
    if (!dexpeak_kind_name(kind))
        return DEXPEAK_KIND_UNDECIDED;
    pthread_mutex_lock(&b->lock);
    dexpeak_occurrence answer = dexpeak_kind_occurrence(b, kind);
    *example = b->goals[EXTREME_COUNT + kind].witness;
    pthread_mutex_unlock(&b->lock);
    return answer;
}

dexpeak_holding dexpeak_bounds_holds(double *meets, double *fails, size_t count, dexpeak_bounds *b)
{
    pthread_mutex_lock(&b->lock);
    dexpeak_holding holding = dexpeak_condition_holding(b);
    copy_witness(meets, count, b, MEETS);
    copy_witness(fails, count, b, FAILS);
    pthread_mutex_unlock(&b->lock);
    return holding;
}

uint64_t dexpeak_bounds_boxes(dexpeak_bounds *b)
{
    uint64_t total = 0;
    pthread_mutex_lock(&b->lock);
    for (int goal = 0; goal < ALL_GOALS; goal++)
        total += b->goals[goal].splits;
    pthread_mutex_unlock(&b->lock);
    return total;
}
