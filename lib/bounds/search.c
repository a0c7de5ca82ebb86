/* The goals' heaps of boxes, shared between threads. */
#include "bounds/search.h"

#include "base/ball.h"
#include "bounds/inquiry.h"

#include <dexpeak/certify.h>
#include <stdlib.h>
#include <time.h>

/* A goal that would need more boxes than this is left unsettled. */
enum { MAX_BOXES = 1 << 19, FIRST_ROUNDS = 64, CLIMB_INTERVAL = 128, EXACT_SPLITS = 32 };

/* Work is counted in splits, and that of an inquiry costs about as much as this many others. */
enum { INQUIRY_WORK = 8, EXTRA_WORK = 512 };

/* A time near 0 is measured against the quickest decay of E, or a tenth of the slowest if that is
 * more. */
static double time_scale(const dexpeak_interval *side)
{
    dexpeak_interval a = side[DEXPEAK_TAU_ER], b = side[DEXPEAK_TAU_ED];
    double slowest = fmax(a.hi, b.hi);
    return fmax(fmax(a.lo, b.lo), isinf(slowest) ? 0 : slowest / 10);
}

double dexpeak_goal_target(const dexpeak_bounds *b, int goal)
{
    double score = b->goals[goal].score;
    const dexpeak_interval *side = b->table.whole.side;
    if (is_kind_goal(goal) || isinf(score))
        return score;

    /* A little of the tolerance is left for callers to round in. */
    double share = 0.85 * b->tolerance / (1 + b->tolerance);
    if (is_relative(goal) || (goal >= MIN_RESULT && is_time(b->result)))
        return score + share * fmax(fabs(score), time_scale(side));

    /* An extreme of zero has no relative width, so the fast solver's own tolerance is the floor.
     * The least peak has none, since it also decides whether there always is a peak. */
    double floor = 1e-13 * fmax(side[DEXPEAK_G_E].hi, side[DEXPEAK_G_I].hi);
    if (goal >= MIN_RESULT && is_potential(b->result))
        floor = dexpeak_least_potential(&b->table.whole) * 4;
    return score + fmax(goal == DEXPEAK_MIN_PEAK ? 0 : floor, share * fabs(score));
}

/* A box leaves the search, but its bound stays in the answer. */
static void drop(struct goal *g, double bound)
{
    g->dropped = fmax(g->dropped, bound);
}

static void push(dexpeak_bounds *b, int goal, const struct box *box)
{
    struct goal *g = &b->goals[goal];
    if (box->bound > dexpeak_goal_target(b, goal) && g->count == g->capacity &&
        g->capacity < MAX_BOXES) {
        size_t capacity = g->capacity ? 2 * g->capacity : 64;
        struct box *more = realloc(g->heap, capacity * sizeof *more);
        if (more) {
            g->heap = more;
            g->capacity = capacity;
        }
    }
    if (box->bound <= dexpeak_goal_target(b, goal) || g->count == g->capacity) {
        drop(g, box->bound);
        return;
    }

    size_t place = g->count++;
    for (; place > 0 && g->heap[(place - 1) / 2].bound < box->bound; place = (place - 1) / 2)
        g->heap[place] = g->heap[(place - 1) / 2];
    g->heap[place] = *box;
}

static struct box pop(struct goal *g)
{
    struct box top = g->heap[0], last = g->heap[--g->count];
    size_t place = 0;
    while (2 * place + 1 < g->count) {
        size_t child = 2 * place + 1;
        child += child + 1 < g->count && g->heap[child + 1].bound > g->heap[child].bound;
        if (g->heap[child].bound <= last.bound)
            break;
        g->heap[place] = g->heap[child];
        place = child;
    }
    g->heap[place] = last;
    return top;
}

/* Every feasible set is in a box that was dropped, is in
 * the heap, or is held by a thread. */
double dexpeak_goal_bound(const struct goal *g)
{
    double bound = fmax(g->dropped, g->count ? g->heap[0].bound : -INFINITY);
    for (const struct held *held = g->held; held; held = held->next)
        bound = fmax(bound, held->bound);
    return fmax(bound, g->score);
}

/* Each place gets a box, but the weakest extrema get one for all. Whether a set can have no peak
 * follows from the least peak, and needs no search. */
static bool has_place(int goal, enum place place)
{
    if (is_crossing_goal(goal))
        return place > ANY_PLACE;
    if (is_weakest(goal))
        return place == ANY_PLACE;
    return place < ANY_PLACE && goal != EXTREME_COUNT + DEXPEAK_NONE;
}

static void start_goal(dexpeak_bounds *b, int goal, struct memo *memo)
{
    struct box whole = b->table.whole;
    struct judge judge = {.table = &b->table,
                          .memo = memo,
                          .goal = goal,
                          .cutoff = -INFINITY,
                          .target = -INFINITY,
                          .guess = NAN};

    /* Under the delay law a stronger E is also cut off sooner, so g_e keeps its range. */
    if (is_relative(goal))
        dexpeak_box_make_relative(&whole, &b->table);
    else if (!b->table.law.applies)
        dexpeak_fix_conductances(&whole, &b->table, goal);

    /* A set may have no extremum at all, which counts as 0. */
    if (!is_relative(goal) && !is_weakest(goal))
        drop(&b->goals[goal], 0);

    for (enum place place = OWN_PEAK; place <= LOWER_JUMP; place++)
        if (has_place(goal, place)) {
            struct box box = whole;
            box.place = place;
            if (place == LOWER_ONSET)
                box.side[AGE] = only(0);
            dexpeak_bound_box(&box, &judge);
            push(b, goal, &box);
        }
}

/* A table that holds one set needs only that set's certificate. */
static bool settle_single_set(dexpeak_bounds *b)
{
    for (dexpeak_parameter p = 0; p < PAIR_PARAMETERS; p++)
        if (b->table.whole.side[p].lo != b->table.whole.side[p].hi)
            return false;

    dexpeak_certificate proof;
    if (isinf(b->goals[0].score) ||
        dexpeak_certify(&proof, &b->goals[0].witness, &b->table.window, NULL, 0, NULL))
        return false;

    const double outer[EXTREME_COUNT] = {-proof.peak.lo,  proof.peak.hi,    -proof.trough.lo,
                                         proof.trough.hi, -proof.t_peak.lo, proof.t_peak.hi};
    for (int goal = 0; goal < EXTREME_COUNT; goal++)
        drop(&b->goals[goal], outer[goal]);
    drop(&b->goals[MIN_T_CROSS], -proof.t_cross.lo);
    drop(&b->goals[MAX_T_CROSS], proof.t_cross.hi);
    return true;
}

bool dexpeak_start_search(dexpeak_bounds *b)
{
    struct memo *memo = calloc(1, sizeof *memo);
    if (!memo)
        return false;
    for (int goal = 0; goal < ALL_GOALS; goal++)
        b->goals[goal] = (struct goal){.score = -INFINITY,
                                       .rough = -INFINITY,
                                       .dropped = is_sought(b, goal) ? -INFINITY : INFINITY,
                                       .witness = {{NAN, NAN, NAN, NAN}, {NAN, NAN, NAN, NAN}}};

    for (uint64_t round = 0; round < FIRST_ROUNDS; round++)
        dexpeak_seek_witnesses(&(dexpeak_pair){0}, &(dexpeak_net){0}, b, &b->table.whole, false,
                               ~round);
    bool is_settled = settle_single_set(b);
    for (int goal = 0; goal < GOAL_COUNT && !is_settled; goal++)
        if (is_sought(b, goal))
            start_goal(b, goal, memo);

    b->is_single_set = true;
    for (int side = 0; side < ALL_SIDES; side++)
        if (side < AGE || side >= SIDE_COUNT)
            b->is_single_set &= width_of(b->table.whole.side[side]) == 0;
    for (int goal = GOAL_COUNT; goal < ALL_GOALS; goal++)
        if (is_sought(b, goal)) {
            struct box whole = dexpeak_inquiry_start(b, goal, memo);
            push(b, goal, &whole);
        }
    free(memo);
    return true;
}

static uint64_t work_done(const dexpeak_bounds *b, int goal)
{
    return b->goals[goal].splits * (goal < GOAL_COUNT ? 1 : INQUIRY_WORK);
}

/* The open goal that has had the least work; -1 if there is none. */
static int next_goal(const dexpeak_bounds *b)
{
    uint64_t open = 0, spent = 0;
    for (int goal = 0; goal < ALL_GOALS; goal++) {
        const struct goal *g = &b->goals[goal];
        if (g->count > 0 && g->count < MAX_BOXES && g->heap[0].bound > dexpeak_goal_target(b, goal))
            open |= BIT(goal);
        if (work_done(b, goal) >= EXTRA_WORK)
            spent |= BIT(goal);
    }
    if (dexpeak_condition_holding(b) != DEXPEAK_HOLDS_UNDECIDED)
        open &= ~(BIT(MEETS) | BIT(FAILS));
    open &= b->required | (b->extra & ~spent) | (open & b->required ? b->helpers : 0);

    int next = -1;
    for (int goal = 0; goal < ALL_GOALS; goal++)
        if (open & BIT(goal) && (next < 0 || work_done(b, goal) < work_done(b, next)))
            next = goal;
    return next;
}

/* Tries some sets of the box, and then halves it. False if no side can be cut. */
static bool split_at_place(struct box halves[2], const struct box *box, dexpeak_bounds *b,
                           struct judge *judge, double margin, uint64_t seed)
{
    int goal = judge->goal;
    if (is_relative(goal) && seed % CLIMB_INTERVAL == CLIMB_INTERVAL / 8)
        dexpeak_improve_witness(b, goal, margin / 64, seed);

    dexpeak_net net;
    bool has_middle = dexpeak_seek_witnesses(&judge->middle, &net, b, box, is_relative(goal), seed);
    judge->guess = judge->t_cross = NAN;
    if (has_middle) {
        judge->guess = is_exchanged(goal) ? net.trough.t : net.peak.t;
        judge->t_cross = net.t_cross;
    }
    return dexpeak_branch(halves, box, judge);
}

/* Called with the lock held, which it gives up while it computes. */
static void split_best_box(dexpeak_bounds *b, int goal, struct memo *memo)
{
    struct goal *g = &b->goals[goal];
    struct box box = pop(g), halves[2];
    struct held held = {box.bound, g->held};
    struct judge judge = {.table = &b->table,
                          .memo = memo,
                          .goal = goal,
                          .target = dexpeak_goal_target(b, goal),
                          .witness = g->witness,
                          .witness_time = g->witness_time};
    uint64_t seed = g->splits++;
    double margin = judge.target - g->score;
    g->held = &held;

    /* Cutting off at the witness lets an easy extreme come out exact. At the target it is quicker.
     */
    judge.cutoff = seed < EXACT_SPLITS ? g->score : judge.target;

    pthread_mutex_unlock(&b->lock);
    bool cut = goal < GOAL_COUNT ? split_at_place(halves, &box, b, &judge, margin, seed)
                                 : dexpeak_inquiry_split(halves, &box, b, goal, memo, seed);

    pthread_mutex_lock(&b->lock);
    for (int k = 0; k < 2 && cut; k++)
        push(b, goal, &halves[k]);
    if (!cut)
        drop(g, box.bound);
    if (can_narrow(&box) && !is_kind_goal(goal))
        drop(g, judge.cutoff);

    struct held **link = &g->held;
    while (*link != &held)
        link = &(*link)->next;
    *link = held.next;
}

static double now(void)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
}

bool dexpeak_bounds_work(dexpeak_bounds *b, double seconds)
{
    struct memo *memo = calloc(1, sizeof *memo);
    if (!memo)
        return false;

    double deadline = now() + seconds;
    dexpeak_ball_enter();
    pthread_mutex_lock(&b->lock);
    int goal = next_goal(b);
    while (goal >= 0 && now() < deadline) {
        split_best_box(b, goal, memo);
        goal = next_goal(b);
    }

    bool more = goal >= 0;
    for (goal = 0; goal < ALL_GOALS; goal++)
        more |= b->goals[goal].held != NULL;
    pthread_mutex_unlock(&b->lock);
    free(memo);
    return more;
}
