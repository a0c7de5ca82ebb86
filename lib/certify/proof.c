/* Picks the extrema and the crossing from the candidates. */
#include "certify/proof.h"

#include <math.h>

/* How far one precision got: nowhere, to the values but not their times, or to everything. */
enum progress { UNSETTLED, VALUE_SETTLED, SETTLED };

void dexpeak_exact_init(struct exact_set *set)
{
    for (int side = 0; side < 2; side++) {
        for (int k = 0; k < FIELD_COUNT; k++)
            fmpq_init(&set->synapse[side][k]);
        fmpq_init(&set->window[side]);
        set->has_end[side] = false;
    }
}

void dexpeak_exact_clear(struct exact_set *set)
{
    for (int side = 0; side < 2; side++) {
        for (int k = 0; k < FIELD_COUNT; k++)
            fmpq_clear(&set->synapse[side][k]);
        fmpq_clear(&set->window[side]);
    }
}

void dexpeak_exact_from_doubles(struct exact_set *set, const dexpeak_pair *pair,
                                const dexpeak_interval *window)
{
    for (int side = 0; side < 2; side++) {
        const dexpeak_synapse *x = side ? &pair->i : &pair->e;
        const double fields[FIELD_COUNT] = {x->g, x->tau_rise, x->tau_decay, x->delta};
        for (int k = 0; k < FIELD_COUNT; k++)
            dexpeak_rational_from_double(&set->synapse[side][k], fields[k]);

        const dexpeak_interval ends = window ? *window : (dexpeak_interval){-INFINITY, INFINITY};
        double end = side ? ends.hi : ends.lo;
        set->has_end[side] = isfinite(end);
        if (set->has_end[side])
            dexpeak_rational_from_double(&set->window[side], end);
    }
}

static void each_proof_ball(struct proof *proof, void (*action)(arb_t))
{
    for (int side = 0; side < 2; side++) {
        action(proof->extremum[side].t);
        action(proof->extremum[side].value);
    }
    action(proof->t_cross);
}

void dexpeak_proof_init(struct proof *proof)
{
    dexpeak_ball_enter();
    each_proof_ball(proof, arb_init);
}

void dexpeak_proof_clear(struct proof *proof)
{
    each_proof_ball(proof, arb_clear);
}

static void each_candidate_ball(struct candidates *all, void (*action)(arb_t))
{
    for (size_t k = 0; k < sizeof all->list / sizeof *all->list; k++) {
        action(all->list[k].t);
        action(all->list[k].value);
        action(all->list[k].u);
    }
    action(all->onset);
}

/* 1 if direction x is surely at least the smallest normal double, -1 if surely not, else 0. */
static int counts(const arb_t x, int direction)
{
    if (direction > 0 ? arb_is_nonpositive(x) : arb_is_nonnegative(x))
        return -1;

    /* Most values are plainly large enough. */
    mag_t size;
    mag_init(size);
    arb_get_mag_lower(size, x);
    bool is_large = mag_cmp_2exp_si(size, SMALLEST_NORMAL) >= 0;
    mag_clear(size);
    if (is_large)
        return 1;

    arb_t least;
    arb_init(least);
    arb_set_si(least, direction);
    arb_mul_2exp_si(least, least, SMALLEST_NORMAL);
    int answer =
        direction > 0 ? arb_ge(x, least) - arb_lt(x, least) : arb_le(x, least) - arb_gt(x, least);
    arb_clear(least);
    return answer;
}

static bool is_beaten(const struct candidates *all, const struct candidate *one, int direction)
{
    for (const struct candidate *other = all->list; other < all->list + all->count; other++) {
        const struct candidate *lower = direction > 0 ? one : other;
        const struct candidate *higher = direction > 0 ? other : one;
        if (other->kind != DEXPEAK_NONE && dexpeak_ball_below(lower->value, higher->value))
            return true;
    }
    return false;
}

/* The peak (direction 1) or the trough (-1). */
static enum progress pick(struct proved_extremum *out, const struct candidates *all, int direction,
                          slong wanted_bits, slong bits)
{
    out->count = 0;
    out->kinds = 0;

    /* A candidate is dropped only if it repeats another, is surely too small, or is surely beaten.
     */
    for (int k = 0; k < all->count; k++) {
        const struct candidate *one = &all->list[k];
        if (one->kind == DEXPEAK_NONE || counts(one->value, direction) < 0 ||
            is_beaten(all, one, direction))
            continue;

        if (out->count == 0) {
            arb_set(out->t, one->t);
            arb_set(out->value, one->value);
        } else {
            arb_union(out->t, out->t, one->t, bits);
            arb_union(out->value, out->value, one->value, bits);
        }
        out->kinds |= 1U << one->kind;
        out->kept[out->count++] = (struct kept_candidate){
            k, one->kind, {dexpeak_ball_lower(one->t), dexpeak_ball_upper(one->t)}};
    }

    if (out->count == 0) {
        arb_zero(out->value);
        arb_indeterminate(out->t);
        out->kinds = 1U << DEXPEAK_NONE;
        return SETTLED;
    }

    /* The value must surely count, and be narrow. The time is settled by a lone, narrow candidate.
     */
    if (counts(out->value, direction) <= 0 || arb_rel_accuracy_bits(out->value) < wanted_bits)
        return UNSETTLED;
    return out->count == 1 && arb_rel_accuracy_bits(out->t) >= wanted_bits ? SETTLED
                                                                           : VALUE_SETTLED;
}

/* C is monotonic from a positive candidate to the negative one after it. */
static void cross_between(arb_t out, const struct candidates *all, const struct candidate *before,
                          double hint, slong bits)
{
    const struct candidate *after = before + 1;

    /* One conductance alone keeps its sign, so C crosses at the jump that follows. An exact zero is
     * itself the crossing. */
    if (!before->overlapping || arb_is_zero(before->value)) {
        arb_set(out, before->overlapping ? before->t : after->t);
        return;
    }

    /* There is only one zero between the two. */
    double guess = hint - dexpeak_ball_middle(all->onset);
    if (dexpeak_confirm_zero(out, NULL, &all->net, guess, bits) &&
        dexpeak_ball_below(before->u, out) && dexpeak_ball_below(out, after->u)) {
        arb_add(out, out, all->onset, bits);
        return;
    }

    struct box box;
    arb_init(box.lo);
    arb_init(box.hi);

    /* Search strictly between the two, where C is known to fall. */
    arb_get_ubound_arf(arb_midref(box.lo), before->u, ARF_PREC_EXACT);
    arb_get_lbound_arf(arb_midref(box.hi), after->u, ARF_PREC_EXACT);
    if (dexpeak_ball_below(box.lo, box.hi))
        dexpeak_box_narrow(&box, &all->net, 1, (const double[]){guess, NAN}, bits);
    arb_union(out, box.lo, box.hi, bits);

    /* The zero may also lie within the ball of either end's time. */
    if (dexpeak_ball_may_equal(out, before->u))
        arb_union(out, out, before->u, bits);
    if (dexpeak_ball_may_equal(out, after->u))
        arb_union(out, out, after->u, bits);
    arb_add(out, out, all->onset, bits);
    arb_clear(box.lo);
    arb_clear(box.hi);
}

static enum progress find_crossing(struct proof *out, const struct candidates *all, double hint,
                                   slong wanted_bits, slong bits)
{
    const struct proved_extremum *peak = &out->extremum[0];
    const struct candidate *end = all->list + all->count;
    out->crosses = false;
    if (peak->kinds == 1U << DEXPEAK_NONE)
        return SETTLED;

    /* There is a crossing if C <= -2^SMALLEST_NORMAL at some candidate from the peak on. */
    int goes_under = -1;
    for (const struct candidate *one = all->list + peak->kept[0].place; one < end; one++) {
        int under = counts(one->value, -1);
        goes_under = FLINT_MAX(goes_under, under);
    }
    if (goes_under <= 0)
        return goes_under < 0 ? SETTLED : UNSETTLED;

    /* It is just before the first candidate that is negative, whose sign must be certain. */
    const struct candidate *next = all->list + peak->kept[0].place + 1;
    while (arb_is_nonnegative(next->value))
        next++;

    /* A peak that is tied across the crossing would leave it in doubt. */
    if (!arb_is_negative(next->value) || all->list + peak->kept[peak->count - 1].place >= next)
        return UNSETTLED;

    out->crosses = true;
    cross_between(out->t_cross, all, next - 1, hint, bits);
    return arb_rel_accuracy_bits(out->t_cross) >= wanted_bits ? SETTLED : VALUE_SETTLED;
}

static enum progress worse(enum progress a, enum progress b)
{
    return a < b ? a : b;
}

bool dexpeak_prove(struct proof *out, const struct exact_set *set, const dexpeak_net *hint,
                   slong wanted_bits, slong max_bits)
{
    struct candidates all;
    each_candidate_ball(&all, arb_init);
    dexpeak_expsum_init(&all.net);
    const double hints[2] = {hint ? hint->trough.t : NAN, hint ? hint->peak.t : NAN};
    enum progress progress = UNSETTLED;

    /* Roots are narrowed to 5/8 of the precision. */
    for (slong bits = wanted_bits * 8 / 5 + 24, last = 0; progress != SETTLED && last < max_bits;
         bits *= 2) {
        last = out->bits = bits < max_bits ? bits : max_bits;
        progress = UNSETTLED;
        if (!dexpeak_list_candidates(&all, set, hints, last))
            continue;
        progress = worse(pick(&out->extremum[0], &all, 1, wanted_bits, last),
                         pick(&out->extremum[1], &all, -1, wanted_bits, last));
        if (progress != UNSETTLED)
            progress = worse(
                progress, find_crossing(out, &all, hint ? hint->t_cross : NAN, wanted_bits, last));
    }

    each_candidate_ball(&all, arb_clear);
    dexpeak_expsum_clear(&all.net);
    return progress != UNSETTLED;
}
