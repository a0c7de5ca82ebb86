/* With too few bits, a train's proof is sharp and right or it gives up. */
#include "train/exact/closed_form.h"

#include <float.h>

static bool holds_sharply(dexpeak_interval proved, double x)
{
    return proved.lo <= x && x <= proved.hi && proved.hi - proved.lo <= 2 * DBL_EPSILON * fabs(x);
}

static dexpeak_certificate certificate_of(const dexpeak_event *list, size_t n, unsigned bits)
{
    dexpeak_certificate proof;
    dexpeak_events *events = events_from(list, n);
    dexpeak_events_certify(&proof, events, NULL, NULL, bits, NULL);
    dexpeak_events_free(events);
    return proof;
}

/* An event peaks at its g. It has no crossing, so only the guard on values can refuse it.
 */
Test(train_prove, an_extremum_fills_a_double_or_is_not_given)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        dexpeak_event event = signed_event(1, sign * 0.3, 0.7, 9);
        for (unsigned bits = 16; bits <= 96; bits += 4) {
            dexpeak_certificate proof = certificate_of(&event, 1, bits);
            if (proof.verdict == DEXPEAK_PROVED)
                cr_expect(holds_sharply(sign > 0 ? proof.peak : proof.trough, sign * 0.3),
                          "%u bits", bits);
            else
                cr_expect(bits < 80 && isnan(proof.peak.lo), "%u bits", bits);
        }
    }
}

/* With x = e^(-t/2), C = 4 x^2 - x. It crosses at x = 1/4, and its trough is -1/16 at x = 1/8. */
Test(train_prove, a_crossing_is_narrow_or_is_not_given)
{
    dexpeak_event list[] = {signed_event(0, 4, 0, 1), signed_event(0, -1, 0, 2)};
    for (unsigned bits = 16; bits <= 128; bits += 4) {
        dexpeak_certificate proof = certificate_of(list, 2, bits);
        cr_assert(proof.verdict == DEXPEAK_PROVED || bits < 100);
        if (proof.verdict != DEXPEAK_PROVED)
            continue;
        dexpeak_interval t = proof.t_cross;
        cr_expect(holds_sharply(proof.peak, 3) && holds_sharply(proof.trough, -0.0625));
        cr_expect(t.lo <= 4 * M_LN2 && 4 * M_LN2 <= t.hi && t.hi - t.lo < 1e-12, "%u bits", bits);
    }
}

/* The last three events cancel to about 100 bits, long after the two that are the extrema. */
Test(train_prove, a_search_that_spent_its_budget_proves_nothing)
{
    dexpeak_event list[] = {signed_event(0, -1, 0, 1), signed_event(1e4, 1, 0, 1),
                            signed_event(2e4, 1, 0, nextafter(3, 2)), signed_event(2e4, -2, 0, 3),
                            signed_event(2e4, 1, 0, nextafter(3, 4))};
    cr_expect_eq(certificate_of(list, 2, 80).verdict, DEXPEAK_PROVED);
    cr_expect_eq(certificate_of(list, 5, 80).verdict, DEXPEAK_OUT_OF_BITS);
}

/* C is 1 at first, and its trough is near -g^2/4. */
Test(train_prove, a_crossing_below_the_smallest_normal_double_is_not_seen)
{
    dexpeak_event list[] = {signed_event(0, 1, 0, 1), signed_event(0, -0x1p-500, 0, 2)};
    dexpeak_certificate proof = certificate_of(list, 2, 0);
    cr_expect(holds_sharply(proof.trough, -0x1p-1002));
    cr_expect_float_eq(proof.t_cross.lo, 1000 * M_LN2, 1e-10);

    list[1].g = 0x1p-520;
    proof = certificate_of(list, 2, 0);
    cr_expect(proof.verdict == DEXPEAK_PROVED && proof.trough.lo == 0 && isnan(proof.t_cross.lo));
}

/* So little decays in a period that 16 bits divide by a ball around 0. The peak is
 * 1/(1 - e^(-interval/tau)). */
Test(train_prove, a_state_without_a_bound_proves_nothing)
{
    dexpeak_train train = equal_pulses((dexpeak_pair){{1, 0, 1e6, 0}, {0, 0, 1, 0}}, INFINITY, 0.1);
    dexpeak_certificate proof;
    cr_expect_eq(dexpeak_train_certify(&proof, &train, NULL, NULL, 16, NULL), DEXPEAK_UNDECIDED);
    cr_assert_eq(dexpeak_train_certify(&proof, &train, NULL, NULL, 0, NULL), DEXPEAK_OK);
    cr_expect_float_eq(proof.peak.lo, -1 / expm1(-1e-7), 1e-7);
}

Test(train_prove, a_peak_that_may_be_too_small_to_count_is_not_given)
{
    dexpeak_event event = signed_event(0, DBL_MIN, 0.7, 9);
    cr_expect_eq(certificate_of(&event, 1, 128).verdict, DEXPEAK_OUT_OF_BITS);
    event.g *= 2;
    cr_expect(holds_sharply(certificate_of(&event, 1, 128).peak, event.g));
}

/* What the first event leaves at its horizon would show in the second. At t = 1e4 it does not. */
Test(train_prove, the_state_goes_on_decaying_past_the_horizon)
{
    dexpeak_event list[] = {signed_event(0, 1, 0, 1), signed_event(1e4, -0x1p-1020, 0, 1)};
    cr_expect(holds_sharply(certificate_of(list, 2, 0).trough, -0x1p-1020));
}

Test(train_prove, an_event_of_size_zero_makes_no_onset)
{
    dexpeak_event list[] = {signed_event(0, 1, 0, 4), signed_event(4, 0, 0, 4)};
    dexpeak_events *events = events_from(list, 2);
    dexpeak_net claim = {
        .peak = {4, exp(-1), DEXPEAK_EDGE}, .trough = {NAN, 0, DEXPEAK_NONE}, .t_cross = NAN};
    dexpeak_certificate proof;
    cr_expect_eq(dexpeak_events_certify(&proof, events, &(dexpeak_interval){4, 9}, &claim, 0, NULL),
                 DEXPEAK_OK);
    dexpeak_events_free(events);
}
