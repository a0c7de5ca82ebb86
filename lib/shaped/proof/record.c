/* Keeps an enclosure of the highest of many values, and of where it is. */
#include "shaped/proof/course.h"

#include <float.h>

static void for_each_ball(struct contest *contest, void (*action)(arb_struct *))
{
    struct record *records[] = {&contest->all, &contest->claimed};
    for (int k = 0; k < 2; k++) {
        action(records[k]->value);
        action(records[k]->t);
        action(records[k]->t_open);
        action(records[k]->t_cross);
    }
    action(contest->t_rise);
}

void dexpeak_contest_init(struct contest *contest, dexpeak_extremum claim, double time_tolerance)
{
    *contest = (struct contest){.claim = claim, .time_tolerance = time_tolerance};
    contest->claim.value = fabs(claim.value);
    contest->time_tolerance += isnan(claim.t) ? 0 : 5 * DBL_EPSILON * fabs(claim.t);
    for_each_ball(contest, arb_init);
}

void dexpeak_contest_clear(struct contest *contest)
{
    for_each_ball(contest, arb_clear);
}

static void cover(arb_t hull, bool exists, const arb_t x, slong bits)
{
    if (exists)
        arb_union(hull, hull, x, bits);
    else
        arb_set(hull, x);
}

/* Of the nodes at the claim's time, none is dropped for being lower. */
static void offer(struct contest *contest, const arb_t t, const arb_t value, dexpeak_kind kind,
                  bool is_claimed, slong bits)
{
    struct record *r = is_claimed ? &contest->claimed : &contest->all;
    if (r->exists && !is_claimed && arb_lt(value, r->value))
        return;
    if (!r->exists || (!is_claimed && arb_gt(value, r->value))) {
        r->exists = r->crosses = false;
        r->kinds = 0;
        arb_set(r->value, value);
    }
    arb_max(r->value, r->value, value, bits);
    cover(r->t, r->exists, t, bits);
    cover(r->t_open, r->exists, contest->t_rise, bits);
    r->kinds |= 1U << kind;
    r->exists = r->is_waiting = true;
}

void dexpeak_contest_offer(struct contest *contest, const arb_t t, const arb_t value,
                           dexpeak_kind kind, slong bits)
{
    offer(contest, t, value, kind, false, bits);
    if (nearest_to(interval_of(t), contest->claim.t) <= contest->time_tolerance &&
        nearest_to(interval_of(value), contest->claim.value) <= 1e-6 * contest->claim.value)
        offer(contest, t, value, kind, true, bits);
}

static void cross(struct record *r, const arb_t t, slong bits)
{
    if (!r->is_waiting)
        return;
    cover(r->t_cross, r->crosses, t, bits);
    r->crosses = true;
    r->is_waiting = false;
}

void dexpeak_contest_cross(struct contest *contest, const arb_t t, slong bits)
{
    cross(&contest->all, t, bits);
    cross(&contest->claimed, t, bits);
}

void dexpeak_contest_close(struct contest *contest, double value_tolerance, slong bits)
{
    struct record *all = &contest->all, *claimed = &contest->claimed;
    if (!claimed->exists ||
        dexpeak_ball_upper(all->value) - dexpeak_ball_lower(claimed->value) > value_tolerance)
        return;
    cover(all->t, true, claimed->t, bits);
    cover(all->t_open, true, claimed->t_open, bits);
    all->kinds |= claimed->kinds;
    if (claimed->crosses)
        cover(all->t_cross, all->crosses, claimed->t_cross, bits);
    all->crosses |= claimed->crosses;
    all->is_waiting |= claimed->is_waiting;
}

double dexpeak_shaped_longest(const struct shaped_train *shaped)
{
    double longest = 0;
    for (int side = 0; side < 2; side++) {
        const struct form *form = &shaped->sides[side].form;
        const struct form_piece *last = &form->pieces[form->count - 1];
        longest = fmax(longest, last->start);
        if (last->count > 0)
            longest = fmax(longest, 1 / last->rate[last->count - 1]);
    }
    return longest;
}
