/* The turns of C between onsets against its closed form, with so few bits that signs are unknown.
 */
#include "train/exact/turns.h"
#include "train/exact/closed_form.h"
#include "train/exact/onsets.h"

#include <float.h>

struct observer {
    const dexpeak_event *list;
    size_t n;
    arf_t last; /* the end of the last ball */
    int points; /* at which the slope is tried between balls */
    int balls;
    bool monotonic, enclosed;
};

/* Whether C' keeps one sign from the last ball to this time. */
static void check_gap(struct observer *o, const arf_t to)
{
    arf_t t, step;
    arb_t slope;
    arf_init(t);
    arf_init(step);
    arb_init(slope);
    arf_sub(step, to, o->last, ARF_PREC_EXACT, ARF_RND_DOWN);

    bool seen[3] = {false, false, false};
    for (int k = 0; k <= o->points && arf_sgn(step) > 0; k++) {
        arf_set_d(t, pow((double)k / o->points, 3));
        arf_mul(t, t, step, ARF_PREC_EXACT, ARF_RND_DOWN);
        arf_add(t, t, o->last, ARF_PREC_EXACT, ARF_RND_DOWN);
        closed_form(slope, o->list, o->n, 1, t);
        seen[1 + dexpeak_ball_sign(slope)] = true;
    }
    o->monotonic &= !(seen[0] && seen[2]);
    arf_clear(t);
    arf_clear(step);
    arb_clear(slope);
}

static void observe(const arb_t u, const arb_t value, void *context)
{
    struct observer *o = context;
    arf_t lo, hi;
    arb_t truth;
    arf_init(lo);
    arf_init(hi);
    arb_init(truth);
    arb_get_interval_arf(lo, hi, u, ARF_PREC_EXACT);
    check_gap(o, lo);
    arf_max(o->last, o->last, hi);

    arf_srcptr times[] = {lo, arb_midref(u), hi};
    for (int k = 0; k < 3 && o->balls < 8; k++) {
        closed_form(truth, o->list, o->n, 0, times[k]);
        o->enclosed &= arb_overlaps(value, truth) != 0;
    }
    o->balls++;
    arf_clear(lo);
    arf_clear(hi);
    arb_clear(truth);
}

/* Searches from the events' onset to the time end. Returns the number of balls, or -1 if the budget
 * was spent. */
static int checked_turns(const dexpeak_event *list, size_t n, double end, slong bits, int draw)
{
    dexpeak_events *events = events_from(list, n);
    struct onsets onsets;
    dexpeak_onsets_init(&onsets, (struct schedule){.events = events}, true, NAN, bits);
    struct observer o = {list, n, .points = 8, .monotonic = true, .enclosed = true};
    arb_ptr at_end = _arb_vec_init(state_length(&onsets.terms));
    arb_t zero, hi;
    arb_init(zero);
    arb_init(hi);
    arf_init(o.last);
    arb_set_d(hi, end);

    dexpeak_terms_after(at_end, &onsets.terms, onsets.state, hi);
    bool done = dexpeak_exact_segment_turns((struct exact_segment){&onsets.terms, onsets.state},
                                            arb_midref(zero), onsets.state, arb_midref(hi), at_end,
                                            observe, &o);
    if (done)
        check_gap(&o, arb_midref(hi));
    cr_assert(o.monotonic, "a turn is missed: draw %d, %ld bits", draw, (long)bits);
    cr_assert(o.enclosed, "C leaves its ball: draw %d, %ld bits", draw, (long)bits);

    _arb_vec_clear(at_end, state_length(&onsets.terms));
    arb_clear(zero);
    arb_clear(hi);
    arf_clear(o.last);
    dexpeak_onsets_clear(&onsets);
    dexpeak_events_free(events);
    return done ? o.balls : -1;
}

Test(train_turns, random_sums_are_monotonic_between_the_balls_and_enclosed_on_them)
{
    struct random random = {.seed = 1};
    int several = 0;
    for (int draw = 0; draw < 200; draw++) {
        dexpeak_event list[4];
        size_t n = 2 + draw % 3;

        /* In the second pair of units, C' is below every normal double but C is not. */
        double time = draw % 7 ? 1 : 0x1p40, size = draw % 7 ? 1 : 0x1p-1000;
        for (size_t k = 0; k < n; k++) {
            double decay = time * random_log_uniform(&random, 1, 30);
            double rise = random_bits(&random) % 3 ? decay * random_uniform(&random, 0.05, 0.9) : 0;
            double g = size * random_log_uniform(&random, 0.3, 3);
            list[k] = signed_event(0, k % 2 ? -g : g, rise, decay);
        }
        several += checked_turns(list, n, 200 * time, 6 + draw % 20, draw) > 1;
    }
    cr_expect_gt(several, 50);
}

/* A late turn has a wide ball, and with these rates hardly anything is rounded. So C varies over
 * the ball by far more than the error of its value at the middle. */
Test(train_turns, the_value_covers_the_whole_ball_of_a_late_turn)
{
    for (int k = 0; k < 12; k++) {
        dexpeak_event list[] = {signed_event(0, ldexp(1, 300 + 20 * k), 0, 1),
                                signed_event(0, -1, 0, 2)};
        cr_expect_eq(checked_turns(list, 2, 1000, 24 + 8 * k, k), 1);
    }
}

/* The time constants are an ulp apart, so few bits prove no sign anywhere. */
Test(train_turns, a_spent_budget_is_reported)
{
    dexpeak_event list[] = {signed_event(0, 1, 0, 3), signed_event(0, -1, 0, nextafter(3, 4))};
    cr_expect_eq(checked_turns(list, 2, 50, 32, 0), -1);
    cr_expect_eq(checked_turns(list, 2, 50, 128, 1), 1);
}

Test(train_turns, nothing_normal_is_left_at_the_horizon)
{
    arb_t value;
    arf_t t;
    arb_init(value);
    arf_init(t);
    for (int k = 0; k < 12; k++) {
        dexpeak_event list[] = {signed_event(0, ldexp(1, 200 * (k % 6 - 2)), k < 6 ? 0 : 6.99, 7),
                                signed_event(0, 0x1p-500, 0, 0.5)};
        dexpeak_events *events = events_from(list, 2);
        struct onsets onsets;
        dexpeak_onsets_init(&onsets, (struct schedule){.events = events}, true, NAN, 32);
        arf_set_d(
            t, dexpeak_exact_segment_horizon((struct exact_segment){&onsets.terms, onsets.state}));
        closed_form(value, list, 2, 0, t);
        cr_expect_lt(dexpeak_ball_size(value), DBL_MIN, "event %d", k);
        dexpeak_onsets_clear(&onsets);
        dexpeak_events_free(events);
    }
    arb_clear(value);
    arf_clear(t);
}
