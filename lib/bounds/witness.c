/* Witnesses, which give the inner end of each extreme: sets found with the fast solver, then
 * certified. */
#include "bounds/search.h"

#include "numeric/threefry.h"

#include <dexpeak/certify.h>
#include <string.h>

enum { TRIES = 16, BISECTIONS = 20, CLIMB_STEPS = 1024, FREE_FAILURES = 16, WITNESS_BITS = 256 };

static void values_of(double x[PAIR_PARAMETERS], const dexpeak_pair *set)
{
    const double all[] = {set->e.g, set->e.tau_rise, set->e.tau_decay, set->e.delta,
                          set->i.g, set->i.tau_rise, set->i.tau_decay, set->i.delta};
    memcpy(x, all, sizeof all);
}

/* The least that each goal's score can be, from enclosures of a set's results. */
static void scores_of(double out[GOAL_COUNT], dexpeak_interval peak, dexpeak_interval trough,
                      dexpeak_interval t, dexpeak_interval t_cross, dexpeak_kind kind)
{
    const double extremes[EXTREME_COUNT] = {-peak.hi, peak.lo, -trough.hi, trough.lo, -t.hi, t.lo};

    /* fmax turns the NaN of a missing time into -inf. */
    for (int goal = 0; goal < EXTREME_COUNT; goal++)
        out[goal] = fmax(-INFINITY, extremes[goal]);
    for (int goal = EXTREME_COUNT; goal < MIN_T_CROSS; goal++)
        out[goal] = goal - EXTREME_COUNT == (int)kind ? INFINITY : -INFINITY;
    out[MIN_T_CROSS] = fmax(-INFINITY, -t_cross.hi);
    out[MAX_T_CROSS] = fmax(-INFINITY, t_cross.lo);
}

/* A set that meets a ratio or the law only to rounding may owe a tiny extremum to that rounding
 * alone. */
bool dexpeak_is_noise(const struct table *table, const dexpeak_pair *set, const dexpeak_net *net,
                      int way)
{
    double size = way == UP ? net->peak.value : -net->trough.value;
    return size > 0 && size < 1e-12 * fmax(set->e.g, set->i.g) &&
           (table->law.applies || !dexpeak_obeys_ratios(set, table, 0));
}

static void discount_noise(double scores[GOAL_COUNT], const struct table *table,
                           const dexpeak_pair *set, const dexpeak_net *net)
{
    bool faint_peak = dexpeak_is_noise(table, set, net, UP);
    for (int goal = 0; faint_peak && goal < GOAL_COUNT; goal++)
        if (goal == DEXPEAK_MAX_PEAK || is_relative(goal))
            scores[goal] = -INFINITY;
    if (dexpeak_is_noise(table, set, net, DOWN))
        scores[DEXPEAK_MIN_TROUGH] = scores[MIN_T_CROSS] = scores[MAX_T_CROSS] = -INFINITY;
}

static void rough_scores(double out[GOAL_COUNT], const struct table *table, const dexpeak_pair *set,
                         const dexpeak_net *net)
{
    scores_of(out, only(net->peak.value), only(net->trough.value), only(net->peak.t),
              only(net->t_cross), net->peak.kind);
    discount_noise(out, table, set, net);
}

/* A failed certificate is slow, and where a peak only just vanishes most fail. So a goal that has
 * had many gets no more for a while. Called with the lock held. */
static double score_to_beat(const dexpeak_bounds *bounds, int goal)
{
    const struct goal *g = &bounds->goals[goal];
    if (is_crossing_goal(goal) && !is_sought(bounds, goal))
        return INFINITY;
    return g->failures > FREE_FAILURES + g->splits / 64 ? INFINITY : g->rough;
}

/* Certifies a set whose fast result beats the best for some goal. Only the certified scores count.
 */
static void offer(dexpeak_bounds *bounds, const dexpeak_pair *set, const dexpeak_net *net,
                  double best[GOAL_COUNT])
{
    double rough[GOAL_COUNT], proved[GOAL_COUNT];
    rough_scores(rough, &bounds->table, set, net);

    bool better = false;
    for (int goal = 0; goal < GOAL_COUNT; goal++)
        better |= rough[goal] > best[goal];
    if (!better)
        return;

    /* Once there is a witness, a set that needs many digits is not worth them. */
    dexpeak_certificate proof;
    unsigned bits = best[DEXPEAK_MIN_PEAK] == -INFINITY ? 0 : WITNESS_BITS;
    bool is_certified = !dexpeak_certify(&proof, set, &bounds->table.window, net, bits, NULL);
    if (is_certified)
        scores_of(proved, proof.peak, proof.trough, proof.t_peak, proof.t_cross, net->peak.kind);

    pthread_mutex_lock(&bounds->lock);
    for (int goal = 0; goal < GOAL_COUNT; goal++) {
        struct goal *g = &bounds->goals[goal];
        if (is_certified && proved[goal] > g->score && rough[goal] > -INFINITY) {
            g->score = proved[goal];
            g->witness = *set;
            g->witness_time = is_exchanged(goal) ? net->trough.t : net->peak.t;
        }
        if (is_certified)
            g->rough = fmax(g->rough, rough[goal]);
        else
            g->failures += rough[goal] > best[goal];
        best[goal] = score_to_beat(bounds, goal);
    }
    pthread_mutex_unlock(&bounds->lock);
}

static void offer_all(dexpeak_net *first, dexpeak_bounds *bounds, const dexpeak_pair *sets,
                      size_t count)
{
    double x[8][TRIES], y[7][TRIES], best[GOAL_COUNT];
    uint8_t kinds[2][TRIES];
    for (size_t k = 0; k < 2 * count; k++) {
        const dexpeak_synapse *one = k % 2 ? &sets[k / 2].i : &sets[k / 2].e;
        double(*own)[TRIES] = x + 4 * (k % 2);
        own[0][k / 2] = one->g;
        own[1][k / 2] = one->tau_rise;
        own[2][k / 2] = one->tau_decay;
        own[3][k / 2] = one->delta;
    }

    dexpeak_net_columns out = {y[0], y[1], y[2], y[3], kinds[0], y[4], y[5], kinds[1], y[6]};
    dexpeak_net_solve_batch(&out,
                            &(dexpeak_pair_columns){x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]},
                            count, &bounds->table.window, NULL);

    pthread_mutex_lock(&bounds->lock);
    for (int goal = 0; goal < GOAL_COUNT; goal++)
        best[goal] = score_to_beat(bounds, goal);
    pthread_mutex_unlock(&bounds->lock);

    for (size_t k = count; k-- > 0;) {
        *first = dexpeak_net_row(&out, k);
        offer(bounds, &sets[k], first, best);
    }
}

/* The feasible set at or near these eight values. */
static bool set_near(dexpeak_pair *out, const double *x, const struct table *table)
{
    struct box box = table->whole;
    box.side[LAG] = (dexpeak_interval){-INFINITY, INFINITY};
    for (int p = 0; p < (int)PAIR_PARAMETERS; p++)
        box.side[p] = only(fmax(box.side[p].lo, fmin(box.side[p].hi, x[p])));
    return dexpeak_box_point(out, &box, table, (const int[PAIR_PARAMETERS]){0}, false);
}

static dexpeak_pair pair_of(const double *x)
{
    return (dexpeak_pair){{x[0], x[1], x[2], x[3]}, {x[4], x[5], x[6], x[7]}};
}

static bool is_positive_at(const dexpeak_pair *set, int order, double age)
{
    return dexpeak_net_at(set, order, set->e.delta + age) > 0;
}

/* Few sets of a box have a root of C (order 0) or of C' (order 1) at its ages. Between two sets
 * that differ in its sign at such an age, bisection finds one, which replaces the last set. */
static void add_set_with_root(dexpeak_pair *sets, size_t count, int order, double age,
                              const struct table *table)
{
    size_t other = 1;
    bool positive = is_positive_at(&sets[0], order, age);
    while (other < count && is_positive_at(&sets[other], order, age) == positive)
        other++;
    if (other == count)
        return;

    double ends[2][PAIR_PARAMETERS], x[PAIR_PARAMETERS];
    values_of(ends[0], &sets[0]);
    values_of(ends[1], &sets[other]);
    for (int step = 0; step < BISECTIONS; step++) {
        for (int p = 0; p < (int)PAIR_PARAMETERS; p++)
            x[p] = ends[0][p] / 2 + ends[1][p] / 2;
        dexpeak_pair between = pair_of(x);
        values_of(ends[is_positive_at(&between, order, age) != positive], &between);
    }

    dexpeak_pair found;
    if (set_near(&found, x, table))
        sets[count - 1] = found;
}

/* Extremes lie mostly at corners, so a side takes its middle only one time in eight. */
void dexpeak_choose_ends(int *choice, int count, uint64_t seed, int try)
{
    struct words2 counter = {{seed, (uint64_t)try}};
    uint64_t bits = threefry2x64(counter, (struct words2){{0}}).word[0];
    for (int k = 0; k < count; k++, bits >>= 4)
        if (try == 0 || (bits & 14) == 0)
            choice[k] = 0;
        else
            choice[k] = bits & 1 ? 1 : -1;
}

bool dexpeak_seek_witnesses(dexpeak_pair *middle, dexpeak_net *net, dexpeak_bounds *bounds,
                            const struct box *box, bool relative, uint64_t seed)
{
    dexpeak_pair sets[TRIES];
    size_t count = 0;
    bool has_middle = false;
    for (int try = 0; try < TRIES; try++) {
        int choice[PAIR_PARAMETERS];
        dexpeak_choose_ends(choice, PAIR_PARAMETERS, seed, try);
        count += dexpeak_box_point(&sets[count], box, &bounds->table, choice, relative);
        has_middle |= try == 0 && count == 1;
    }

    if (count == 0)
        return false;
    dexpeak_interval ages = box->side[UPPER_AGE];
    if (has_ages(box) && relative && isfinite(ages.hi))
        add_set_with_root(sets, count, box->place == STATIONARY,
                          ages.lo + width_of(ages) * (double)(seed % 3) / 2, &bounds->table);

    /* An onset at an end of the window gives that end another kind. */
    const dexpeak_interval window = bounds->table.window;
    int onset = seed & 1 ? DEXPEAK_DELTA_E : DEXPEAK_DELTA_I;
    double end = seed & 2 ? window.hi : window.lo, x[PAIR_PARAMETERS];
    if (count > 2 && isfinite(end) && holds(box->side[onset], only(end))) {
        dexpeak_pair moved;
        values_of(x, &sets[1]);
        x[onset] = end;
        if (set_near(&moved, x, &bounds->table))
            sets[1] = moved;
    }

    *middle = sets[0];
    offer_all(net, bounds, sets, count);
    return has_middle;
}

/* A feasible set near the given one. A few parameters move, by a share of their ranges that may be
 * of any order from 1 to a millionth. */
static bool neighbour_of(dexpeak_pair *out, const dexpeak_pair *set, const struct table *table,
                         uint64_t seed, int step)
{
    struct words2 counter = {{seed, (uint64_t)step}};
    struct words2 bits = threefry2x64(counter, (struct words2){{1}});
    double reach = ldexp(1, -(int)((bits.word[1] >> 32) % 20)), x[PAIR_PARAMETERS];

    values_of(x, set);
    for (int p = 0; p < (int)PAIR_PARAMETERS; p++) {
        dexpeak_interval range = table->whole.side[p];
        double share = (double)(bits.word[0] >> 8 * p & 255) / 127.5 - 1;
        if ((bits.word[1] >> 2 * p & 3) == 0)
            x[p] += share * reach * (isinf(range.hi) ? x[p] : width_of(range));
    }
    return set_near(out, x, table);
}

/* An extreme of the time often lies where the peak vanishes or moves to another maximum. No corner
 * of a box is there, but a climb gets close. Right at that edge the solver is slow, so tiny steps
 * are not taken. */
void dexpeak_improve_witness(dexpeak_bounds *bounds, int goal, double least_gain, uint64_t seed)
{
    pthread_mutex_lock(&bounds->lock);
    dexpeak_pair best = bounds->goals[goal].witness;
    double score = bounds->goals[goal].score;
    pthread_mutex_unlock(&bounds->lock);
    if (!isfinite(score))
        return;

    for (int step = 1; step <= CLIMB_STEPS; step++) {
        dexpeak_pair set;
        dexpeak_net net;
        if (neighbour_of(&set, &best, &bounds->table, seed, step) &&
            !dexpeak_net_solve(&net, &set, &bounds->table.window, NULL)) {
            double rough[GOAL_COUNT];
            rough_scores(rough, &bounds->table, &set, &net);
            if (rough[goal] > score + least_gain) {
                best = set;
                score = rough[goal];
            }
        }

        /* The end of a climb can be too close to such an edge to certify, so stages count too. */
        if (step % (CLIMB_STEPS / 8) == 0)
            offer_all(&net, bounds, &best, 1);
    }
}
