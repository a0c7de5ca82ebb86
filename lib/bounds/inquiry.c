/* Bounds an inquiry's score over a box, seeks its witnesses, and chooses where to cut. */
#include "bounds/inquiry.h"

enum { TRIES = 16, FIRST_ROUNDS = 8, FREE_FAILURES = 16, FIRST_HALVINGS = 1, MOST_HALVINGS = 9 };
enum { FULL_TRIAL_INTERVAL = 16 };

/* Of two boxes that promise the same, the larger comes first. */
#define COST_OF_A_CUT 1e-7

struct inquiry {
    dexpeak_bounds *bounds;
    const struct table *table;
    struct memo *memo;
    int goal;
    uint64_t wanted;
    double target;
    dexpeak_interval proved[QUANTITY_COUNT]; /* what the other goals say of the whole table */
};

static struct inquiry inquiry_for(dexpeak_bounds *b, int goal, struct memo *memo)
{
    struct inquiry q = {.bounds = b, .table = &b->table, .memo = memo, .goal = goal};
    if (goal == NO_CROSSING)
        q.wanted = BIT(T_CROSS);
    else
        q.wanted = goal < NO_CROSSING ? BIT(b->result) : b->verdict->uses;

    pthread_mutex_lock(&b->lock);
    q.target = dexpeak_goal_target(b, goal);
    for (int k = THETA_E; k < QUANTITY_COUNT; k++) {
        const struct goal *least = &b->goals[dexpeak_goal_of(k)];
        q.proved[k] = (dexpeak_interval){-INFINITY, INFINITY};
        if (dexpeak_goal_of(k) < GOAL_COUNT)
            q.proved[k] =
                (dexpeak_interval){-dexpeak_goal_bound(least), dexpeak_goal_bound(least + 1)};
    }
    pthread_mutex_unlock(&b->lock);
    return q;
}

/* Whether the sets can be what the goal seeks (may_hold), or something else. */
static struct truth truth_of(const struct inquiry *q, const struct range *ranges)
{
    if (q->goal == NO_CROSSING) {
        bool may_cross = !is_empty(ranges[T_CROSS].value);
        return (struct truth){ranges[T_CROSS].may_miss,
                              may_cross,
                              {may_cross ? -WIDE_MARGIN : WIDE_MARGIN, WIDE_MARGIN}};
    }
    struct truth t = dexpeak_verdict_over(q->bounds->verdict, ranges);
    return q->goal == MEETS ? t : (struct truth){t.may_fail, t.may_hold, negative_of(t.margin)};
}

/* What the sets surely score, and what they may. For a goal that seeks any set that is so, the
 * latter only orders the search, unless it is -inf. */
static dexpeak_interval scores_of(const struct inquiry *q, const struct range *ranges)
{
    if (is_kind_goal(q->goal)) {
        struct truth t = truth_of(q, ranges);
        return (dexpeak_interval){t.may_hold && !t.may_fail ? INFINITY : -INFINITY,
                                  t.may_hold ? t.margin.hi : -INFINITY};
    }

    const struct range *r = &ranges[q->bounds->result];
    if (is_empty(r->value))
        return only(-INFINITY);
    dexpeak_interval scores = q->goal == MAX_RESULT ? r->value : negative_of(r->value);
    return (dexpeak_interval){r->may_miss ? -INFINITY : scores.lo, scores.hi};
}

static dexpeak_interval scores_at(const struct inquiry *q, const struct point *point,
                                  bool is_proved)
{
    struct range ranges[QUANTITY_COUNT];
    if (!dexpeak_point_ranges(ranges, q->wanted, point, q->table, q->memo, is_proved))
        return (dexpeak_interval){-INFINITY, INFINITY};
    return scores_of(q, ranges);
}

/* Certifies a set whose fast result beats the witness. Only the certified score counts. As in
 * witness.c, a goal with many failures gets no more certificates for a while. */
static void offer(const struct inquiry *q, const struct point *point)
{
    struct goal *g = &q->bounds->goals[q->goal];
    double rough = scores_at(q, point, false).lo;
    pthread_mutex_lock(&q->bounds->lock);
    bool is_better = rough > g->rough && g->failures <= FREE_FAILURES + g->splits;
    pthread_mutex_unlock(&q->bounds->lock);
    if (!is_better)
        return;

    double score = scores_at(q, point, true).lo;
    pthread_mutex_lock(&q->bounds->lock);
    if (score > g->score) {
        g->score = score;
        g->witness = point->pair;
        memcpy(g->membrane, point->membrane, sizeof g->membrane);
    }
    if (score > -INFINITY)
        g->rough = fmax(g->rough, rough);
    else
        g->failures++;
    pthread_mutex_unlock(&q->bounds->lock);
}

static bool point_in(struct point *out, const struct box *box, const struct table *table,
                     uint64_t seed, int try)
{
    int choice[PAIR_PARAMETERS + MEMBRANE_SIDES];
    dexpeak_choose_ends(choice, PAIR_PARAMETERS + MEMBRANE_SIDES, seed, try);
    for (int k = 0; k < MEMBRANE_SIDES; k++) {
        dexpeak_interval side = box->side[SIDE_COUNT + k];
        const double at[] = {side.lo, middle_of(side), side.hi};
        out->membrane[k] = at[1 + choice[PAIR_PARAMETERS + k]];
    }
    return dexpeak_box_point(&out->pair, box, table, choice, false);
}

/* An extreme is often at an end of most sides, which a random corner seldom has all at once. So the
 * witness is tried with one side's value from the other point. */
static void offer_cross(const struct inquiry *q, const struct point *other, int side)
{
    const struct goal *g = &q->bounds->goals[q->goal];
    struct point point;
    pthread_mutex_lock(&q->bounds->lock);
    point.pair = g->witness;
    memcpy(point.membrane, g->membrane, sizeof point.membrane);
    pthread_mutex_unlock(&q->bounds->lock);

    struct box box = dexpeak_box_at(&point);
    double value = dexpeak_box_at(other).side[side].lo;
    if (isnan(point.pair.e.g) || box.side[side].lo == value)
        return;
    box.side[side] = only(value);
    if (point_in(&point, &box, q->table, 0, 0))
        offer(q, &point);
}

static void seek_witnesses(const struct inquiry *q, const struct box *box, uint64_t seed)
{
    struct point point;
    for (int try = 0; try < TRIES; try++) {
        if (!point_in(&point, box, q->table, seed, try))
            continue;
        offer(q, &point);
        int side = (int)((seed + (uint64_t)try) % (AGE + MEMBRANE_SIDES));
        if (!is_kind_goal(q->goal))
            offer_cross(q, &point, side < AGE ? side : side - AGE + SIDE_COUNT);
    }

    /* The sets that attain the other goals' extremes are the likeliest to break a condition. */
    for (int goal = 0; goal < GOAL_COUNT && is_kind_goal(q->goal); goal++) {
        pthread_mutex_lock(&q->bounds->lock);
        point.pair = q->bounds->goals[goal].witness;
        pthread_mutex_unlock(&q->bounds->lock);
        if (!isnan(point.pair.e.g))
            offer(q, &point);
    }
}

/* Sets the box's bound, and returns how far it is from being dropped. */
static double bound_box(struct box *box, const struct inquiry *q)
{
    double inherited = box->bound;
    box->bound = -INFINITY;
    if (!dexpeak_box_contract(box, q->table) || !dexpeak_box_contract_conductances(box, q->table))
        return 0;

    struct range ranges[QUANTITY_COUNT] = {0};
    dexpeak_parameter_ranges(ranges, box, q->table);
    dexpeak_net_ranges(ranges, q->wanted, box, q->table, q->memo);
    if (q->wanted & POTENTIALS)
        dexpeak_potential_ranges(ranges, q->wanted, box, q->table, q->memo);
    for (int k = THETA_E; k < QUANTITY_COUNT; k++)
        ranges[k].value = meet(ranges[k].value, q->proved[k]);

    double bound = scores_of(q, ranges).hi;
    if (is_kind_goal(q->goal)) {
        box->bound = bound - COST_OF_A_CUT * box->cuts;
        return fmax(0, bound);
    }
    box->bound = fmin(inherited, bound);
    return fmax(0, bound - q->target);
}

static bool may_matter(const struct inquiry *q, int side)
{
    if (side >= SIDE_COUNT)
        return q->wanted & OF_MEMBRANE;

    /* If one onset is fixed, the lag is the other. */
    const dexpeak_interval *whole = q->table->whole.side;
    if (side == LAG)
        return width_of(whole[DEXPEAK_DELTA_E]) > 0 && width_of(whole[DEXPEAK_DELTA_I]) > 0;
    return side < AGE;
}

/* The share of the parent's slack that a part of it has left. */
static double left_of(struct box *part, double slack, const struct inquiry *q)
{
    double own = bound_box(part, q);
    if (part->bound <= q->target)
        return 0;
    if (isinf(slack))
        return isinf(own) ? 1 : 0.8;
    return slack > 0 ? fmin(1, own / slack) : 1;
}

/* As in branch.c: a gain in one half alone counts less as the side gets narrow. */
static double cost_of_cut(struct box halves[2], const struct box *box, int side, double slack,
                          const struct inquiry *q)
{
    double middle = dexpeak_box_middle(box, side);
    halves[0] = halves[1] = *box;
    halves[0].side[side].hi = halves[1].side[side].lo = middle;

    double a = left_of(&halves[0], slack, q), b = left_of(&halves[1], slack, q);
    double breadth = dexpeak_box_breadth(box, q->table, side);
    return 2 * fmax(a, b) - fabs(a - b) * fmin(1, 100 * breadth) - 0.1 * breadth;
}

/* Shorter steps leave one box, but each of its descendants costs twice as much. */
static double cost_of_shorter_steps(struct box halves[2], const struct box *box, double slack,
                                    const struct inquiry *q)
{
    halves[0] = halves[1] = *box;
    halves[0].halvings++;
    halves[1].bound = -INFINITY;
    return 2 * left_of(&halves[0], slack, q);
}

/* A move cuts a side, or at ALL_SIDES shortens the steps. */
static bool can_move(const struct box *box, const struct inquiry *q, int move)
{
    if (move == ALL_SIDES)
        return q->wanted & POTENTIALS && box->halvings < MOST_HALVINGS;
    return may_matter(q, move) && !isnan(dexpeak_box_middle(box, move));
}

/* A bit for each. A potential is costly, so mostly only the move that last gained most is tried,
 * beside one other in turn. */
static uint64_t moves_to_try(const struct box *box, const struct inquiry *q, uint64_t seed)
{
    int moves[ALL_SIDES + 1], count = 0, best = 0;
    uint64_t all = 0;
    for (int move = 0; move <= ALL_SIDES; move++)
        if (can_move(box, q, move)) {
            best = count == 0 || box->gain[move] > box->gain[best] ? move : best;
            moves[count++] = move;
            all |= BIT(move);
        }
    if (count == 0 || !(q->wanted & POTENTIALS) || box->cuts % FULL_TRIAL_INTERVAL == 1)
        return all;
    return BIT(best) | BIT(moves[seed % (uint64_t)count]);
}

bool dexpeak_inquiry_split(struct box halves[2], const struct box *box, dexpeak_bounds *b, int goal,
                           struct memo *memo, uint64_t seed)
{
    struct inquiry q = inquiry_for(b, goal, memo);
    seek_witnesses(&q, box, seed);
    q = inquiry_for(b, goal, memo);
    if (q.target == INFINITY || b->is_single_set)
        return false;

    struct box parent = *box;
    parent.cuts++;
    double slack = is_kind_goal(goal) ? bound_box(&parent, &q) : parent.bound - q.target,
           best = INFINITY;
    halves[0] = halves[1] = parent;
    if (parent.bound <= q.target)
        return true;

    int chosen = 0;
    uint64_t tried = moves_to_try(&parent, &q, seed);
    for (int move = 0; move <= ALL_SIDES; move++) {
        if (!(tried & BIT(move)))
            continue;
        struct box trial[2];
        double cost = move == ALL_SIDES ? cost_of_shorter_steps(trial, &parent, slack, &q)
                                        : cost_of_cut(trial, &parent, move, slack, &q);
        parent.gain[move] = (float)((2 - cost) * fmin(slack, WIDE_MARGIN));
        if (cost < best) {
            best = cost;
            chosen = move;
            memcpy(halves, trial, sizeof trial);
        }
    }

    parent.gain[chosen] /= 2;
    for (int k = 0; k < 2; k++)
        memcpy(halves[k].gain, parent.gain, sizeof parent.gain);
    return best < INFINITY;
}

struct box dexpeak_inquiry_start(dexpeak_bounds *b, int goal, struct memo *memo)
{
    struct inquiry q = inquiry_for(b, goal, memo);
    struct box whole = b->table.whole;
    whole.halvings = FIRST_HALVINGS;
    for (uint64_t round = 0; round < (b->is_single_set ? 1 : FIRST_ROUNDS); round++)
        seek_witnesses(&q, &whole, ~round);
    bound_box(&whole, &q);

    /* A table that holds one set needs only that set's certificate. */
    struct point point;
    if (b->is_single_set && point_in(&point, &whole, &b->table, 0, 0))
        whole.bound = fmin(whole.bound, scores_at(&q, &point, true).hi);
    return whole;
}
