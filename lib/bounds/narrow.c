/* Narrows a box to the sets that can have their peak at its place, by second-order enclosures.
 *
 * It serves the goals for times and kinds, whose boxes have g_e = 1, at the two places where the
 * peak can tie with another maximum: a stationary point, and the lower onset. A peak there is no
 * lower than 0 or than C at any other time, and a stationary one has C' = 0. Each of these is
 * enclosed between two parallel planes (tangent.h). A set must meet them all at once, which is a
 * far stronger test than each one's range by itself. A crossing likewise has C = 0 and C' <= 0. */
#include "bounds/box.h"
#include "bounds/linear.h"
#include "bounds/tangent.h"

enum { UPPER_AGE_AXIS = UPPER_AXES + SHAPE_AGE, LOWER_AGE_AXIS = LOWER_AXES + SHAPE_AGE };
enum { MAX_CANDIDATES = 3 };

static const int first_axis[2] = {UPPER_AXES, LOWER_AXES};
static const int first_side[2] = {DEXPEAK_G_E, DEXPEAK_G_I};
static const int age_side[2] = {UPPER_AGE, AGE};

/* The peak's time is each onset plus that conductance's age. */
bool dexpeak_narrow_times(struct box *box, dexpeak_interval t)
{
    dexpeak_interval *onset[2] = {&box->side[DEXPEAK_DELTA_E], &box->side[DEXPEAK_DELTA_I]};
    for (int role = UPPER; role <= LOWER; role++)
        t = meet(t, sum_of(*onset[role], box->side[age_side[role]]));

    /* upper age = lower age + lag */
    dexpeak_interval *upper = &box->side[UPPER_AGE], *lower = &box->side[AGE],
                     *lag = &box->side[LAG];
    bool is_left = !is_empty(t) && restrict_to(upper, sum_of(*lower, *lag)) &&
                   restrict_to(lower, difference_of(*upper, *lag)) &&
                   restrict_to(lag, difference_of(*upper, *lower));
    for (int role = UPPER; role <= LOWER && is_left; role++) {
        dexpeak_interval *age = &box->side[age_side[role]];
        is_left = restrict_to(age, difference_of(t, *onset[role])) &&
                  restrict_to(onset[role], difference_of(t, *age));
    }
    return is_left;
}

/* An age, as a constant plus a multiple of one variable. */
struct age {
    double constant, multiple;
    int variable;
};

/* The variables' ranges, and how much each matters to the conditions so far. */
struct problem {
    const struct view *view;
    dexpeak_interval x[VARIABLE_COUNT];
    double variation[2][VARIABLE_COUNT]; /* in the values of C, and in its slope */
};

static dexpeak_interval range_of(const struct problem *p, struct age age)
{
    return sum_of(only(age.constant), product_of(only(age.multiple), p->x[age.variable]));
}

static struct linear plane_of(const struct tangent *t, int role, struct age age)
{
    dexpeak_interval in_time = only(t->slope[SHAPE_AGE]);
    struct linear f = {.offset = sum_of(t->offset, product_of(in_time, only(age.constant)))};
    f.slope[first_axis[role] + RISE_RATE] = only(t->slope[RISE_RATE]);
    f.slope[first_axis[role] + DECAY_RATE] = only(t->slope[DECAY_RATE]);
    f.slope[age.variable] = product_of(in_time, only(age.multiple));
    return f;
}

/* Takes the ratio times the lower shape y from f. With any r0 and y0,
 * ratio y = r0 y + y0 ratio - r0 y0 + (ratio - r0) (y - y0). */
static void subtract_lower(struct linear *f, const struct problem *p, const struct tangent *y,
                           struct age age)
{
    dexpeak_interval ratio = p->x[RATIO_AXIS];
    dexpeak_interval r0 = only(middle_of(ratio)), y0 = only(middle_of(y->range));
    struct linear plane = plane_of(y, LOWER, age);
    dexpeak_interval cross = product_of(difference_of(ratio, r0), difference_of(y->range, y0));

    *f = dexpeak_linear_sum(f, -r0.lo, &plane);
    f->slope[RATIO_AXIS] = negative_of(y0);
    f->offset = sum_of(f->offset, difference_of(product_of(r0, y0), cross));
}

static void add_variation(double *variation, const struct problem *p, const struct tangent *both[2],
                          const struct age ages[2])
{
    for (int role = UPPER; role <= LOWER && both[role]; role++) {
        double size = role == LOWER ? p->x[RATIO_AXIS].hi : 1;
        variation[first_axis[role] + RISE_RATE] += size * both[role]->variation[RISE_RATE];
        variation[first_axis[role] + DECAY_RATE] += size * both[role]->variation[DECAY_RATE];
        variation[ages[role].variable] += size * both[role]->variation[SHAPE_AGE];
    }
    if (both[LOWER])
        variation[RATIO_AXIS] +=
            width_of(p->x[RATIO_AXIS]) * fmax(-both[LOWER]->range.lo, both[LOWER]->range.hi);
}

/* C, and C' too if count is 2, at these ages. Without is_opposed, the upper conductance alone. */
static void enclose_net(struct linear *out, int count, struct problem *p, const struct age ages[2],
                        bool is_opposed)
{
    struct tangent upper[2], lower[2];
    dexpeak_tangents(upper, &p->view->shapes[UPPER], range_of(p, ages[UPPER]));
    if (is_opposed)
        dexpeak_tangents(lower, &p->view->shapes[LOWER], range_of(p, ages[LOWER]));

    for (int order = 0; order < count; order++) {
        out[order] = plane_of(&upper[order], UPPER, ages[UPPER]);
        if (is_opposed)
            subtract_lower(&out[order], p, &lower[order], ages[LOWER]);
        add_variation(p->variation[order], p,
                      (const struct tangent *[]){&upper[order], is_opposed ? &lower[order] : NULL},
                      ages);
    }
}

/* Values that the peak of every set reaches: 0, and C at other times in the window. */
static int enclose_candidates(struct linear out[MAX_CANDIDATES], struct problem *p)
{
    const struct view *v = p->view;
    dexpeak_interval lag = p->x[LAG_AXIS];
    int count = 0;
    out[count++] = (struct linear){0};

    /* Just before the lower onset, which counts only if the window opens strictly earlier. With no
     * lag the upper one is 0 there, even if it jumps. */
    bool has_head_start = v->shapes[UPPER].rise.hi > 0 ? lag.lo >= 0 : lag.lo > 0;
    if (v->box->place == STATIONARY && has_head_start && v->window.lo < v->onset[LOWER].lo)
        enclose_net(&out[count++], 1, p, (struct age[2]){{0, 1, LAG_AXIS}}, false);

    /* At an age of the upper one where some set has its peak, with both under way in every set. */
    double age = v->box->candidate;
    if (age > 0 && age >= lag.hi && holds(v->window, sum_of(v->onset[UPPER], only(age))))
        enclose_net(&out[count++], 1, p, (struct age[]){{age, 0, LAG_AXIS}, {age, -1, LAG_AXIS}},
                    true);
    return count;
}

/* upper age - lower age - lag = 0, so one of them can go. The widest would cost most. */
static struct linear in_two_times(const struct linear *f, const struct problem *p)
{
    static const struct linear link = {
        .slope = {[UPPER_AGE_AXIS] = {1, 1}, [LOWER_AGE_AXIS] = {-1, -1}, [LAG_AXIS] = {-1, -1}}};
    int widest = LAG_AXIS;
    for (int k = UPPER_AGE_AXIS; k <= LOWER_AGE_AXIS; k += LOWER_AXES)
        if (width_of(p->x[k]) > width_of(p->x[widest]))
            widest = k;
    return dexpeak_linear_without(f, &link, widest);
}

static bool narrow_to_zero(struct problem *p, const struct linear *zero)
{
    return dexpeak_linear_narrow(p->x, zero, 1) && dexpeak_linear_narrow(p->x, zero, -1);
}

/* Keeps lead >= 0. Any multiple of what is zero may be added to it. If some multiple makes it
 * negative all over the box, then one that takes out a variable does. */
static bool narrow_to_lead(struct problem *p, struct linear lead, const struct linear *zero)
{
    lead = in_two_times(&lead, p);
    for (int k = 0; k < VARIABLE_COUNT; k++) {
        struct linear mixed = dexpeak_linear_without(&lead, zero, k);
        if (!dexpeak_linear_narrow(p->x, &mixed, 1))
            return false;
    }
    return true;
}

static bool narrow_variables(struct problem *p)
{
    const struct box *box = p->view->box;
    const struct age ages[2] = {{0, 1, UPPER_AGE_AXIS}, {0, 1, LOWER_AGE_AXIS}};

    /* At an onset there is no condition on the slope, which stays 0. */
    struct linear net[2] = {0}, candidates[MAX_CANDIDATES];
    enclose_net(net, has_ages(box) ? 2 : 1, p, ages, has_ages(box));
    if (box->place == CROSSING) {
        struct linear value = in_two_times(&net[0], p);
        struct linear fall = dexpeak_linear_sum(&(struct linear){0}, -1, &net[1]);
        return narrow_to_zero(p, &value) && narrow_to_lead(p, fall, &value);
    }

    int candidate_count = enclose_candidates(candidates, p);
    struct linear slope = in_two_times(&net[1], p);
    bool is_left = narrow_to_zero(p, &slope);
    for (int r = 0; r < candidate_count && is_left; r++)
        is_left = narrow_to_lead(p, dexpeak_linear_sum(&net[0], -1, &candidates[r]), &slope);
    return is_left;
}

/* Whether the first of a conductance's two sides for time constants holds the rise in every set, or
 * the second does. */
static bool is_rise(const dexpeak_interval tau[2], int which)
{
    return tau[which].hi <= tau[!which].lo;
}

static bool narrow_time_constants(dexpeak_interval tau[2], const dexpeak_interval rates[2])
{
    dexpeak_interval rise = rates[RISE_RATE].hi == 0 ? only(0) : reciprocal_of(rates[RISE_RATE]);
    dexpeak_interval decay = reciprocal_of(rates[DECAY_RATE]);
    for (int which = 0; which < 2; which++)
        if (is_rise(tau, which))
            return restrict_to(&tau[which], rise) && restrict_to(&tau[!which], decay);

    /* Either side may hold either. */
    dexpeak_interval both = {rise.lo, decay.hi};
    return restrict_to(&tau[0], both) && restrict_to(&tau[1], both);
}

static bool narrow_sides(struct box *box, const dexpeak_interval x[VARIABLE_COUNT])
{
    dexpeak_interval *side = box->side;
    side[DEXPEAK_G_I] = x[RATIO_AXIS];
    side[LAG] = x[LAG_AXIS];
    for (int role = UPPER; role <= LOWER; role++) {
        side[age_side[role]] = x[first_axis[role] + SHAPE_AGE];
        if (!narrow_time_constants(side + first_side[role] + 1, x + first_axis[role]))
            return false;
    }
    return true;
}

/* The variable with the largest share in the spread of C and of its slope. */
static int most_telling(const struct problem *p)
{
    double share[VARIABLE_COUNT] = {0};
    for (int order = 0; order < 2; order++) {
        double total = 0;
        for (int k = 0; k < VARIABLE_COUNT; k++)
            total += p->variation[order][k];
        for (int k = 0; k < VARIABLE_COUNT && total > 0; k++)
            share[k] += p->variation[order][k] / total;
    }

    int best = 0;
    for (int k = 1; k < VARIABLE_COUNT; k++)
        if (share[k] > share[best])
            best = k;
    return best;
}

static int side_to_cut(const struct problem *p)
{
    const dexpeak_interval *side = p->view->box->side;
    int best = most_telling(p);
    if (best == RATIO_AXIS)
        return DEXPEAK_G_I;
    if (best == LAG_AXIS)
        return LAG;

    int role = best >= LOWER_AXES, axis = best - first_axis[role];
    if (axis == SHAPE_AGE)
        return age_side[role];

    const dexpeak_interval *tau = side + first_side[role] + 1;
    int which = width_of(tau[1]) > width_of(tau[0]);
    if (is_rise(tau, 0) || is_rise(tau, 1))
        which = is_rise(tau, 1) == (axis == RISE_RATE);
    return first_side[role] + 1 + which;
}

bool dexpeak_narrow(struct box *box, int *side, struct memo *memo, const struct table *table)
{
    struct view view = dexpeak_view(memo, box, table, false);
    struct problem p = {.view = &view, .x = {[RATIO_AXIS] = view.g[LOWER], [LAG_AXIS] = view.lag}};
    bool has_planes = true;
    for (int role = UPPER; role <= LOWER; role++) {
        dexpeak_interval *own = p.x + first_axis[role];
        has_planes &= dexpeak_has_tangents(&view.shapes[role]);
        own[RISE_RATE] = dexpeak_shapes_rate(&view.shapes[role], RISE_RATE);
        own[DECAY_RATE] = dexpeak_shapes_rate(&view.shapes[role], DECAY_RATE);
        own[SHAPE_AGE] = box->side[age_side[role]];
    }

    *side = NO_SIDE;
    for (int k = 0; k < VARIABLE_COUNT; k++)
        has_planes &= isfinite(width_of(p.x[k]));
    if (!has_planes)
        return true;

    if (!narrow_variables(&p) || !narrow_sides(box, p.x))
        return false;
    *side = side_to_cut(&p);
    return true;
}
