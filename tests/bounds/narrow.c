/* Narrowing one box: it keeps every set whose peak the solver puts in it, and drops other maxima.
 */
#include "base/ball.h"
#include "bounds/box.h"
#include "support/families.h"

#include <criterion/criterion.h>

TestSuite(narrow, .fini = flint_cleanup);

static struct memo memo;
static const dexpeak_interval always = {-INFINITY, INFINITY};

/* The box of one set with g_e = 1, and of a time t. */
static struct box box_at(const dexpeak_pair *set, double t, enum place place)
{
    const double x[] = {PAIR_VALUES(*set)};
    struct box box = {.place = place, .is_relative = true};
    for (int p = 0; p < AGE; p++)
        box.side[p] = only(x[p]);

    dexpeak_interval time = only(t);
    if (place == STATIONARY)
        time = (dexpeak_interval){t - 1e-9 * longest_tau(set), t + 1e-9 * longest_tau(set)};
    box.side[AGE] = meet(difference_of(time, only(set->i.delta)), (dexpeak_interval){0, INFINITY});
    box.side[UPPER_AGE] = difference_of(time, only(set->e.delta));
    box.side[LAG] = difference_of(only(set->i.delta), only(set->e.delta));
    return box;
}

/* Each side but g_e grows by up to this share, often one way only, so that the set is at a corner.
 */
static struct box widened(struct box box, struct random *random, double share)
{
    for (int p = DEXPEAK_TAU_ER; p < SIDE_COUNT; p++) {
        dexpeak_interval *side = &box.side[p];
        uint64_t ways = p == AGE && box.place == LOWER_ONSET ? 0 : random_bits(random);
        double room = share * (is_logarithmic(p) ? side->lo : box.side[UPPER_AGE].lo);
        side->lo -= ways & 1 ? room * random_uniform(random, 0, 1) : 0;
        side->hi += ways & 2 ? room * random_uniform(random, 0, 1) : 0;
    }
    return box;
}

static bool survives(struct box *box, dexpeak_interval window)
{
    int side;
    return dexpeak_narrow_times(box, window) &&
           dexpeak_narrow(box, &side, &memo, &(struct table){.window = window});
}

/* The second round starts from what the first has left. */
static bool survives_twice(struct box *box, dexpeak_interval window)
{
    if (!survives(box, window))
        return false;
    return survives(box, window);
}

Test(narrow, a_peak_is_never_lost)
{
    static const enum family families[] = {WIDE,  WEAK_INHIBITION, TWO_HUMPS,     ALPHAS,
                                           JUMPS, ALPHA_AND_JUMP,  ROUND_NUMBERS, NEARLY_ALPHA};
    struct random random = {.seed = 1};
    for (int tried = 0; tried < 3000;) {
        dexpeak_pair set = random_pair(&random, families[random_bits(&random) % 8]);
        dexpeak_interval window = random_window(&random, &set);
        dexpeak_net net;
        set.i.g /= set.e.g;
        set.e.g = 1;
        if (dexpeak_net_solve(&net, &set, &window, NULL))
            continue;

        bool is_corner =
            net.peak.kind == DEXPEAK_ONSET && net.peak.t > set.e.delta && net.peak.t > window.lo;
        bool is_root = net.peak.kind == DEXPEAK_STATIONARY &&
                       net.peak.t > fmax(set.e.delta, set.i.delta) + 1e-6 * longest_tau(&set);
        if (!is_root && !(is_corner && tried % 4 == 0))
            continue;

        struct box exact = box_at(&set, net.peak.t, is_root ? STATIONARY : LOWER_ONSET);
        struct box box = widened(exact, &random, random_log_uniform(&random, 1e-4, 0.9));
        box.candidate = box.side[UPPER_AGE].hi * random_log_uniform(&random, 0.1, 10);
        bool is_kept = survives_twice(&box, window);
        for (int p = 0; p < SIDE_COUNT; p++)
            is_kept &= !is_empty(meet(box.side[p], exact.side[p]));
        cr_assert(is_kept, "try %d: " PAIR_FORMAT, tried, PAIR_VALUES(set));
        tried++;
    }
}

/* The root of C' between two times at which its signs differ. */
static double root_between(const dexpeak_pair *set, double early, double late)
{
    bool rises = dexpeak_net_at(set, 1, early) > 0;
    cr_assert_neq(rises, dexpeak_net_at(set, 1, late) > 0);
    for (int step = 0; step < 60; step++) {
        double middle = (early + late) / 2;
        *((dexpeak_net_at(set, 1, middle) > 0) == rises ? &early : &late) = middle;
    }
    return early;
}

static bool is_possible(const dexpeak_pair *set, double t, enum place place, double candidate,
                        dexpeak_interval window)
{
    struct box box = widened(box_at(set, t, place), &(struct random){.seed = 2}, 1e-4);
    box.candidate = candidate;
    return survives(&box, window);
}

Test(narrow, what_is_no_peak_is_dropped)
{
    /* E is cut off at 0.99, and comes back to less. */
    dexpeak_pair set = {{1, 1, 8, 0}, {1, 0.1, 1, 2}};
    double rebound = root_between(&set, 3, 9), trough = root_between(&set, 2.01, 3);
    cr_expect(!is_possible(&set, rebound, STATIONARY, 0, always));
    cr_expect(is_possible(&set, rebound, STATIONARY, 0, (dexpeak_interval){2.1, 99}));
    cr_expect(!is_possible(&set, trough, STATIONARY, 0, (dexpeak_interval){2.1, 99}));
    for (int side = -1; side <= 1; side += 2)
        cr_expect(
            !is_possible(&set, rebound + 0.1 * side, STATIONARY, 0, (dexpeak_interval){3, 99}));

    /* Cut off early, it comes back to more, unless the window has closed by then. */
    set.i.delta = 0.2;
    rebound = root_between(&set, 1, 9);
    cr_expect(is_possible(&set, 0.2, LOWER_ONSET, 0, always));
    cr_expect(!is_possible(&set, 0.2, LOWER_ONSET, rebound, always));
    cr_expect(is_possible(&set, 0.2, LOWER_ONSET, rebound, (dexpeak_interval){0, 0.5}));

    /* A jump of E just before I starts is higher than what comes later. One at the same time is
     * not.
     */
    set = (dexpeak_pair){{1, 0, 8, 0}, {2, 0, 1, 0.01}};
    cr_expect(!is_possible(&set, root_between(&set, 1, 9), STATIONARY, 0, always));
    set.i.delta = 0;
    struct box box = box_at(&set, root_between(&set, 1, 9), STATIONARY);
    cr_expect(survives(&box, always));

    /* Nor does the value before the onset count if the window opens only there. */
    set.i.delta = 0.25;
    box = box_at(&set, root_between(&set, 1, 9), STATIONARY);
    cr_expect(survives(&box, (dexpeak_interval){0.25, 99}));
}

/* With all else fixed, the root is a function of one side, so narrowing is a Newton step for
 * either.
 */
Test(narrow, each_side_closes_in_on_the_root)
{
    static const int sides[] = {DEXPEAK_TAU_ER, DEXPEAK_TAU_ED, DEXPEAK_G_I, DEXPEAK_TAU_IR,
                                DEXPEAK_TAU_ID, UPPER_AGE,      LAG};
    const dexpeak_pair sets[] = {{{1, 1, 8, 0}, {0.3, 0.5, 2, 0.5}},
                                 {{1, 8, 1, 0}, {0.3, 2, 0.5, 0.5}}};
    for (int k = 0; k < 14; k++) {
        struct box box = box_at(&sets[k % 2], root_between(&sets[k % 2], 1, 5), STATIONARY);
        int wide = sides[k / 2];
        const dexpeak_interval room = {-0.02, 0.03};
        box.side[wide] = sum_of(box.side[wide], room);
        if (wide >= AGE)
            box.side[AGE] = sum_of(box.side[AGE], wide == LAG ? negative_of(room) : room);
        if (wide == LAG)
            box.side[DEXPEAK_DELTA_I] = box.side[LAG];

        cr_assert(survives_twice(&box, always));
        cr_expect_lt(width_of(box.side[wide]), 0.012, "side %d: %g", wide,
                     width_of(box.side[wide]));
    }
}

static bool is(dexpeak_interval got, double lo, double hi)
{
    return got.lo == lo && got.hi == hi;
}

Test(narrow, the_onsets_and_the_ages_narrow_each_other)
{
    const struct box whole = {
        .side = {OPEN_SIDES, [DEXPEAK_DELTA_E] = {0, 9}, [DEXPEAK_DELTA_I] = {1, 2}}};
    struct box box = whole;
    cr_expect(dexpeak_narrow_times(&box, (dexpeak_interval){3, 4}));
    cr_expect(is(box.side[AGE], 1, 3) && is(box.side[UPPER_AGE], 0, 4) &&
              is(box.side[DEXPEAK_DELTA_E], 0, 4));

    box = whole;
    box.side[AGE] = (dexpeak_interval){1, 2};
    box.side[UPPER_AGE] = (dexpeak_interval){0, 0.5};
    cr_expect(dexpeak_narrow_times(&box, always));
    cr_expect(is(box.side[DEXPEAK_DELTA_E], 1.5, 4) && is(box.side[LAG], -2, -0.5));
    cr_expect(!dexpeak_narrow_times(&box, (dexpeak_interval){4.5, 5}));

    box = whole;
    box.side[LAG] = (dexpeak_interval){-2, -1};
    box.side[AGE] = (dexpeak_interval){0, 3};
    cr_expect(dexpeak_narrow_times(&box, always));
    cr_expect(is(box.side[UPPER_AGE], 0, 2) && is(box.side[AGE], 1, 3));

    box = whole;
    box.side[DEXPEAK_DELTA_I].hi = 9;
    cr_expect(!dexpeak_narrow_times(&box, (dexpeak_interval){4, 3}));

    /* The ages differ by at least 1, which the lag does not allow. */
    box = whole;
    box.side[AGE] = (dexpeak_interval){0, 2};
    box.side[UPPER_AGE] = (dexpeak_interval){3, 9};
    box.side[LAG] = (dexpeak_interval){0, 0.5};
    box.side[DEXPEAK_DELTA_E] = box.side[DEXPEAK_DELTA_I] = (dexpeak_interval){-99, 99};
    cr_expect(!dexpeak_narrow_times(&box, always));
}

/* Some sets have a root at these ages, and some are positive there, but none is both. */
Test(narrow, the_conditions_must_hold_together)
{
    struct box box = box_at(&(dexpeak_pair){{1, 1, 1, 0}, {1, 1, 1, 0}}, 0.5, STATIONARY);
    box.side[DEXPEAK_G_I] = (dexpeak_interval){0.9, 1.1};
    box.side[DEXPEAK_DELTA_I] = box.side[LAG] = (dexpeak_interval){-0.03, -0.005};
    box.side[AGE] = difference_of(box.side[UPPER_AGE], box.side[LAG]);
    cr_expect(!survives(&box, always));
}

/* From no lag at all, E still has a head start in some sets, and C there is a candidate in all. */
Test(narrow, a_faint_peak_allows_only_a_short_head_start)
{
    const dexpeak_pair set = {{1, 1, 8, 0}, {9, 0.5, 4, 0}};
    struct box box = box_at(&set, root_between(&set, 9, 99), STATIONARY);
    box.side[DEXPEAK_DELTA_I] = box.side[LAG] = (dexpeak_interval){0, 0.1};
    box.side[UPPER_AGE] = sum_of(box.side[AGE], box.side[LAG]);
    box.side[DEXPEAK_G_I] = (dexpeak_interval){8.5, 9.5};
    cr_expect(survives(&box, always));
    cr_expect_lt(box.side[LAG].hi, 0.07);
}

Test(narrow, rows_that_overlap_share_what_is_left_of_the_time_constants)
{
    const dexpeak_pair set = {{1, 2, 2, 0}, {0.3, 0.5, 2, 0.5}};
    struct box box = box_at(&set, root_between(&set, 1, 5), STATIONARY);
    box.side[DEXPEAK_TAU_ER] = box.side[DEXPEAK_TAU_ED] = (dexpeak_interval){1.999, 2.1};
    cr_assert(survives(&box, always));
    for (int p = DEXPEAK_TAU_ER; p <= DEXPEAK_TAU_ED; p++)
        cr_expect(holds(box.side[p], only(2)) && box.side[p].hi < 2.08);
}

Test(narrow, a_box_without_planes_is_left_as_it_is)
{
    const dexpeak_pair set = {{1, 1, 8, 0}, {0.3, 0.5, 2, 0.5}};
    for (int k = 0; k < 2; k++) {
        struct box box = box_at(&set, 0.6, STATIONARY);
        box.side[k ? DEXPEAK_TAU_IR : DEXPEAK_G_I] = (dexpeak_interval){0, k ? 1 : INFINITY};
        int side;
        cr_expect(dexpeak_narrow(&box, &side, &memo, &(struct table){.window = always}));
        cr_expect_eq(side, NO_SIDE);
    }
}
