/* The choice of a train's extrema among nodes whose values are balls: what is left open must show.
 */
#include "train/exact/extrema.h"
#include "base/length.h"
#include "train/reference.h"

struct given_node {
    double t, value, radius;
    bool after_jump;
};

/* No root is sought among these nodes, so the segment needs only its precision. */
static bool concludes(dexpeak_certificate *out, const struct given_node *nodes, size_t n)
{
    const struct terms terms = {.bits = 128};
    struct train_extrema extrema;
    arb_t u, value;
    arf_t onset, radius;
    arb_init(u);
    arb_init(value);
    arf_init(onset);
    arf_init(radius);
    dexpeak_train_extrema_init(&extrema, NULL, 1, 1);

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
        {peak, {1, 0x1p-100, 0x1p-100, true}, {2, -1, 0, false}}, /* or anywhere after it */
        {peak, {1, NAN, 0, true}, trough}};                       /* it may be anything */
    dexpeak_certificate proof;
    cr_assert(concludes(&proof, (struct given_node[]){peak, zero, trough}, 3));
    cr_expect(proof.t_cross.lo == 2 && proof.t_cross.hi == 2);

    for (size_t k = 0; k < LENGTH(open); k++)
        cr_expect_not(concludes(&proof, open[k], 3), "row %zu", k);
}

Test(train_extrema, the_times_cover_every_candidate_that_is_not_surely_lower)
{
    const struct given_node nodes[] = {{0, 0.5, 0, true},    {1, 1, 1e-20, true}, {2, -1, 0, true},
                                       {3, 1, 1e-25, true},  {4, -0.5, 0, true},  {5, 1, 0, true},
                                       {6, 0.75, 1e-3, true}};
    dexpeak_certificate proof;
    cr_assert(concludes(&proof, nodes, 5));
    cr_expect(proof.t_peak.lo == 1 && proof.t_peak.hi == 3);
    cr_expect(proof.t_cross.lo == 2 && proof.t_cross.hi == 4);

    /* No crossing follows the last of the tied. */
    cr_assert(concludes(&proof, nodes, LENGTH(nodes)));
    cr_expect(proof.t_peak.lo == 1 && proof.t_peak.hi == 5);
    cr_expect(proof.t_cross.lo == 2 && proof.t_cross.hi == INFINITY);
}
