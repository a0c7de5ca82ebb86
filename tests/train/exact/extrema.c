/* The choice of a train's extrema among nodes whose values are balls: what is left open must show.
 */
#include "train/exact/extrema.h"
#include "base/length.h"
#include "train/reference.h"

#include <float.h>

struct given_node {
    double t, value, radius;
    bool after_jump;
};

/* No root is sought among these nodes, so the segment needs only its precision. */
static bool concludes(dexpeak_certificate *out, const struct given_node *nodes, size_t n,
                      const dexpeak_net *claim)
{
    const struct terms terms = {.bits = 128};
    struct train_extrema extrema;
    arb_t u, value;
    arf_t onset, radius;
    arb_init(u);
    arb_init(value);
    arf_init(onset);
    arf_init(radius);
    dexpeak_train_extrema_init(&extrema, claim, 1, 1);

    for (const struct given_node *x = nodes; x < nodes + n; x++) {
        arb_set_d(u, x->t);
        arb_set_d(value, x->value);
        arf_set_d(radius, x->radius);
        arf_get_mag(arb_radref(value), radius);
        extrema.last_in_segment &= !x->after_jump;
        dexpeak_train_extrema_visit(&extrema, (struct exact_segment){&terms, NULL}, onset,
                                    (struct exact_node){u, value, DEXPEAK_ONSET});
    }
    bool closed = dexpeak_train_extrema_close(out, &extrema);

    dexpeak_train_extrema_clear(&extrema);
    arb_clear(u);
    arb_clear(value);
    arf_clear(onset);
    arf_clear(radius);
    return closed;
}

Test(train_extrema, what_the_balls_leave_open_is_not_concluded)
{
    const struct given_node peak = {0, 1, 0, true}, trough = {2, -1, 0, true};
    const struct given_node zero = {1, 0, 0, true};
    const struct given_node open[][3] = {
        {peak, {1, 0.9, 0.2, true}, trough},  /* it may be the peak */
        {peak, {1, -0.9, 0.2, true}, trough}, /* or the trough */
        {peak, {1, 0, 1e-30, true}, trough},  /* the crossing may come before it */
        {peak, {1, 0.75 * DBL_MIN, DBL_MIN, true}, {2, -1, 0, false}}, /* or anywhere after it */
        {peak, {2, 0.5, 0, true}, {2, -1, 0, false}}, /* no time lies between the two */
        {peak, {1, NAN, 0, true}, trough}};           /* it may be anything */
    dexpeak_certificate proof;
    cr_assert(concludes(&proof, (struct given_node[]){peak, zero, trough}, 3, NULL));
    cr_expect(proof.t_cross.lo == 2 && proof.t_cross.hi == 2);

    for (size_t k = 0; k < LENGTH(open); k++)
        cr_expect_not(concludes(&proof, open[k], 3, NULL), "row %zu", k);
}

Test(train_extrema, the_times_cover_every_candidate_that_is_not_surely_lower)
{
    const struct given_node nodes[] = {{0, 0.5, 0, true},    {1, 1, 1e-20, true}, {2, -1, 0, true},
                                       {3, 1, 1e-25, true},  {4, -0.5, 0, true},  {5, 1, 0, true},
                                       {6, 0.75, 1e-3, true}};
    dexpeak_certificate proof;
    cr_assert(concludes(&proof, nodes, 5, NULL));
    cr_expect(proof.t_peak.lo == 1 && proof.t_peak.hi == 3);
    cr_expect(proof.t_cross.lo == 2 && proof.t_cross.hi == 4);

    /* No crossing follows the last of the tied. */
    cr_assert(concludes(&proof, nodes, LENGTH(nodes), NULL));
    cr_expect(proof.t_peak.lo == 1 && proof.t_peak.hi == 5);
    cr_expect(proof.t_cross.lo == 2 && proof.t_cross.hi == INFINITY);
}

static dexpeak_extremum at(double t, double value)
{
    return (dexpeak_extremum){t, value, DEXPEAK_ONSET};
}

/* The second peak is lower, but by less than the tolerance. */
Test(train_extrema, a_claim_at_a_tied_peak_must_have_the_crossing_of_that_peak)
{
    const struct given_node nodes[] = {
        {0, 1, 0, true}, {2, -1, 0, true}, {3, 1 - 1e-15, 0, true}, {4, -0.5, 0, true}};
    dexpeak_net claim = {.peak = at(3, 1), .trough = at(2, -1), .t_cross = 4};
    dexpeak_certificate proof;
    cr_assert(concludes(&proof, nodes, 4, &claim));
    cr_expect(proof.verdict == DEXPEAK_PROVED && proof.t_cross.lo == 2 && proof.t_cross.hi == 4);
    cr_expect(proof.t_peak.lo == 0 && proof.t_peak.hi == 3 && proof.time_error == 0);

    claim.t_cross = 2;
    cr_assert(concludes(&proof, nodes, 4, &claim));
    cr_expect(proof.verdict == DEXPEAK_WRONG_TIME && proof.time_error == 2);

    /* Without the last node, no crossing follows that peak. */
    cr_assert(concludes(&proof, nodes, 3, &claim));
    cr_expect_eq(proof.verdict, DEXPEAK_WRONG_TIME);
    claim.t_cross = INFINITY;
    cr_assert(concludes(&proof, nodes, 3, &claim));
    cr_expect_eq(proof.verdict, DEXPEAK_WRONG_TIME);
    claim.t_cross = NAN;
    cr_assert(concludes(&proof, nodes, 3, &claim));
    cr_expect(proof.verdict == DEXPEAK_PROVED && proof.t_cross.hi == INFINITY);
}

/* Each trough here is within the tolerance of 0, so only its kind and time can be wrong. */
Test(train_extrema, a_claim_must_agree_on_whether_an_extremum_exists)
{
    const struct given_node nodes[] = {{0, 1, 0, true}, {2, -1e-20, 0, true}};
    const struct {
        size_t n;
        dexpeak_extremum trough;
        dexpeak_verdict verdict;
    } rows[] = {{1, {NAN, 0, DEXPEAK_NONE}, DEXPEAK_PROVED},
                {1, {2, 0, DEXPEAK_NONE}, DEXPEAK_WRONG_TIME},
                {1, {2, -1e-20, DEXPEAK_ONSET}, DEXPEAK_WRONG_KIND},
                {2, {2, -1e-20, DEXPEAK_ONSET}, DEXPEAK_PROVED},
                {2, {NAN, 0, DEXPEAK_NONE}, DEXPEAK_WRONG_KIND}};

    for (size_t k = 0; k < LENGTH(rows); k++) {
        dexpeak_net claim = {
            .peak = at(0, 1), .trough = rows[k].trough, .t_cross = rows[k].n == 2 ? 2 : NAN};
        dexpeak_certificate proof;
        cr_assert(concludes(&proof, nodes, rows[k].n, &claim));
        cr_expect_eq(proof.verdict, rows[k].verdict, "row %zu", k);
    }
}

Test(train_extrema, the_error_of_a_claimed_time_is_reported)
{
    const struct given_node peak = {0, 1, 0, true};
    const double errors[] = {1e-11, 0.5};
    for (int k = 0; k < 2; k++) {
        dexpeak_net claim = {
            .peak = at(errors[k], 1), .trough = {NAN, 0, DEXPEAK_NONE}, .t_cross = NAN};
        dexpeak_certificate proof;
        cr_assert(concludes(&proof, &peak, 1, &claim));
        cr_expect_eq(proof.verdict, k ? DEXPEAK_WRONG_TIME : DEXPEAK_PROVED);
        cr_expect_eq(proof.time_error, errors[k]);
    }
}
