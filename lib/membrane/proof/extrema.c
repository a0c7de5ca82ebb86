/* Covers the zeros of u' in a step with narrow boxes, by bisection and interval Newton steps. A box
 * is dropped only if it provably holds no zero, or if u provably stays below the levels on it. */
#include "membrane/proof/extrema.h"

#include "membrane/psp.h"

#include <float.h>

double dexpeak_psp_extrema_floor(const struct psp_extrema *extrema, int side)
{
    double negligible = 0.5 * NEGLIGIBLE * extrema->side[!side].reached;
    return fmax(fmax(negligible, extrema->noise * extrema->size), DBL_MIN);
}

double dexpeak_psp_extrema_level(const struct psp_extrema *extrema, int side)
{
    return fmax(dexpeak_psp_extrema_floor(extrema, side), (1 - TIE) * extrema->side[side].reached);
}

static dexpeak_interval towards(int side, const arb_t u)
{
    double lo = dexpeak_ball_lower(u), hi = dexpeak_ball_upper(u);
    return side ? (dexpeak_interval){-hi, -lo} : (dexpeak_interval){lo, hi};
}

static bool may_count(const struct psp_extrema *extrema, int side, const arb_t u)
{
    return extrema->side[side].possible &&
           towards(side, u).hi >= dexpeak_psp_extrema_level(extrema, side);
}

static void note_reached(struct psp_extrema *extrema, const arb_t u)
{
    for (int k = 0; k < 2; k++)
        extrema->side[k].reached = fmax(extrema->side[k].reached, towards(k, u).lo);
}

void dexpeak_psp_extrema_consider(struct psp_extrema *extrema, const arb_t u, const arb_t t)
{
    dexpeak_interval when = towards(0, t);
    note_reached(extrema, u);

    for (int k = 0; k < 2; k++) {
        struct psp_extremum *side = &extrema->side[k];
        double most = towards(k, u).hi;
        if (!may_count(extrema, k, u))
            continue;

        if (most > side->at_claim && when.lo <= side->claimed.hi && when.hi >= side->claimed.lo) {
            side->at_claim = most;
            side->t_at_claim = when;
        }
        if (most < side->reached)
            continue;

        /* The earlier candidates go only if they have all lost. */
        if (side->highest < side->reached || side->highest == 0) {
            side->t = when;
            side->widest = 0;
        }
        side->t = (dexpeak_interval){fmin(side->t.lo, when.lo), fmax(side->t.hi, when.hi)};
        side->highest = fmax(side->highest, most);
        side->widest = fmax(side->widest, when.hi - when.lo);
    }
}

/* A step in the variable x = s/h, which runs from 0 to 1. */
struct search {
    struct psp_extrema *extrema;
    const struct step *step;
    arb_srcptr start;
    arb_ptr derivative[3]; /* of p, of orders 0 to 2 */
    mag_ptr third;         /* the sizes of the next one's coefficients */
    mag_t slope_error;

    /* For the box in hand. */
    arb_ptr powers;            /* of the middle */
    arb_t middle, offset;      /* the box is middle + offset */
    arb_t at[3];               /* p, p' and p'' at the middle */
    arb_t u, slope, curvature; /* u, u' and p'' on the box */
};

static void bound_third(mag_t out, const struct search *s, double x)
{
    mag_t point;
    mag_init(point);
    mag_set_d(point, x);
    mag_zero(out);
    for (slong k = s->step->order - 3; k >= 0; k--) {
        mag_mul(out, out, point);
        mag_add(out, out, s->third + k);
    }
    mag_clear(point);
}

/* Taylor's theorem about the middle, with the errors of the step added. */
static void enclose(struct search *s, double lo, double hi)
{
    slong bits = s->step->bits;
    double middle = (lo + hi) / 2;
    mag_t third;
    mag_init(third);

    arb_set_d(s->middle, middle);
    arb_zero(s->offset);
    mag_set_d(arb_radref(s->offset), nextafter(fmax(hi - middle, middle - lo), 2));
    slong length = s->step->order + 1;
    _arb_vec_set_powers(s->powers, s->middle, length, bits);
    for (int k = 0; k < 3; k++)
        arb_dot(s->at[k], NULL, 0, s->derivative[k], 1, s->powers, 1, length - k, bits);

    bound_third(third, s, hi);
    arb_set(s->curvature, s->at[2]);
    mag_addmul(arb_radref(s->curvature), third, arb_radref(s->offset));

    arb_mul(s->slope, s->curvature, s->offset, bits);
    arb_mul_2exp_si(s->u, s->slope, -1);
    arb_add(s->slope, s->slope, s->at[1], bits);
    arb_add_error_mag(s->slope, s->slope_error);

    arb_add(s->u, s->u, s->at[1], bits);
    arb_mul(s->u, s->u, s->offset, bits);
    arb_add(s->u, s->u, s->at[0], bits);
    arb_add_error_mag(s->u, s->step->error);
    mag_clear(third);
}

/* Where u' = 0, p' is within the slope's error of 0. By the mean value theorem such a point is in
 * middle - (p'(middle) +- that error)/p''(box). */
static dexpeak_interval newton(struct search *s, double lo, double hi)
{
    arb_add_error_mag(s->at[1], s->slope_error);
    arb_div(s->at[1], s->at[1], s->curvature, s->step->bits);
    arb_sub(s->at[1], s->middle, s->at[1], s->step->bits);
    dexpeak_interval zeros = towards(0, s->at[1]);
    return (dexpeak_interval){fmax(lo, zeros.lo), fmin(hi, zeros.hi)};
}

/* Whether halving the box could tell any more: p must still vary by more than its error. */
static bool is_worth_halving(const struct search *s)
{
    mag_t limit;
    mag_init(limit);
    mag_mul_2exp_si(limit, s->step->error, 1);
    bool varies = mag_cmp(arb_radref(s->u), limit) > 0;
    mag_clear(limit);
    return varies;
}

static void consider_box(struct search *s)
{
    arb_ptr t = s->middle;
    arb_add(t, s->middle, s->offset, s->step->bits);
    arb_mul(t, t, s->step->h, s->step->bits);
    arb_add(t, t, s->start, s->step->bits);
    dexpeak_psp_extrema_consider(s->extrema, s->u, t);
}

static void search_box(struct search *s, double lo, double hi)
{
    enclose(s, lo, hi);
    bool counts = may_count(s->extrema, 0, s->u) || may_count(s->extrema, 1, s->u);
    if (!counts || !arb_contains_zero(s->slope))
        return;

    /* When the budget ends, the box stands as it is. */
    s->extrema->boxes_left--;
    double middle = (lo + hi) / 2;
    if (s->extrema->boxes_left < 0 || hi - lo <= fmax(4 * DBL_EPSILON * hi, 1e-30)) {
        consider_box(s);
        return;
    }

    dexpeak_interval zeros = newton(s, lo, hi);
    if (zeros.lo > zeros.hi)
        return;

    if (zeros.hi - zeros.lo <= 0.6 * (hi - lo)) {
        search_box(s, zeros.lo, zeros.hi);
    } else if (is_worth_halving(s)) {
        search_box(s, lo, middle);
        search_box(s, middle, hi);
    } else {
        consider_box(s);
    }
}

static void for_each_ball(struct search *s, void (*action)(arb_t))
{
    arb_ptr balls[] = {s->middle, s->offset, s->at[0], s->at[1],
                       s->at[2],  s->u,      s->slope, s->curvature};
    for (size_t k = 0; k < 8; k++)
        action(balls[k]);
}

/* Most steps have no candidate, which the sizes of the terms of p show: either p'(0) outweighs all
 * that can change it, or u cannot come from p(0) to a level. */
static bool is_plainly_empty(const struct psp_extrema *extrema, const struct step *step)
{
    mag_t h, term, reach, bend;
    arb_t u;
    mag_init(h);
    mag_init(term);
    mag_init(reach);
    mag_init(bend);
    arb_init(u);

    arb_get_mag(h, step->h);
    for (slong k = step->order; k >= 1; k--) {
        arb_get_mag(term, step->p + k);
        mag_add(reach, reach, term);
        mag_mul(reach, reach, h);
        if (k > 1) {
            mag_mul_ui(term, term, (ulong)k);
            mag_add(bend, bend, term);
            mag_mul(bend, bend, h);
        }
    }
    mag_add(bend, bend, step->slope_error);
    arb_get_mag_lower(term, step->p + 1);
    arb_set(u, step->p);
    arb_add_error_mag(u, reach);
    arb_add_error_mag(u, step->error);
    bool empty =
        mag_cmp(term, bend) > 0 || (!may_count(extrema, 0, u) && !may_count(extrema, 1, u));

    mag_clear(h);
    mag_clear(term);
    mag_clear(reach);
    mag_clear(bend);
    arb_clear(u);
    return empty;
}

void dexpeak_psp_extrema_search(struct psp_extrema *extrema, const struct step *step,
                                const arb_t start, const arb_t end)
{
    extrema->size = fmax(extrema->size, mag_get_d(step->size));
    note_reached(extrema, end);
    if (is_plainly_empty(extrema, step))
        return;

    slong length = step->order + 1, bits = step->bits;
    struct search s = {.extrema = extrema, .step = step, .start = start};
    arb_ptr series = _arb_vec_init(5 * length);
    s.third = _mag_vec_init(length);
    mag_init(s.slope_error);
    for_each_ball(&s, arb_init);

    s.powers = series + 4 * length;
    _arb_vec_set_powers(series, step->h, length, bits);
    for (slong k = 0; k < length; k++)
        arb_mul(series + k, series + k, step->p + k, bits);
    for (int k = 0; k < 3; k++) {
        s.derivative[k] = series + k * length;
        _arb_poly_derivative(series + (k + 1) * length, s.derivative[k], length - k, bits);
    }
    for (slong k = 0; k < length - 3; k++)
        arb_get_mag(s.third + k, series + 3 * length + k);
    arb_get_mag(s.slope_error, step->h);
    mag_mul(s.slope_error, s.slope_error, step->slope_error);

    search_box(&s, 0, 1);

    for_each_ball(&s, arb_clear);
    mag_clear(s.slope_error);
    _mag_vec_clear(s.third, length);
    _arb_vec_clear(series, 5 * length);
}

/* Were u to reach a level b from below, its slope there would be the sum of g (driving force - b),
 * less leak b. If that is negative for the largest g still to come, u never does. */
static bool stays_below(int side, double level, const struct circuit *circuit)
{
    slong bits = circuit->onsets.terms.bits;
    arb_t b, x;
    mag_t current, force, most;
    arb_init(b);
    arb_init(x);
    mag_init(current);
    mag_init(force);
    mag_init(most);

    arb_set_d(b, level);
    for (int k = 0; k < circuit->onsets.terms.count; k++) {
        arb_mul_si(x, circuit->driving_force + k, side ? -1 : 1, bits);
        arb_sub(x, x, b, bits);
        if (arb_is_nonpositive(x))
            continue;
        arb_get_mag(force, x);
        dexpeak_circuit_most(most, circuit, k);
        mag_addmul(current, most, force);
    }
    arb_mul(x, b, circuit->leak, bits);
    arb_get_mag_lower(most, x);
    bool stays = mag_cmp(current, most) < 0;

    arb_clear(b);
    arb_clear(x);
    mag_clear(current);
    mag_clear(force);
    mag_clear(most);
    return stays;
}

bool dexpeak_psp_extrema_are_final(const struct psp_extrema *extrema, const arb_t u,
                                   const struct circuit *circuit)
{
    for (int side = 0; side < 2; side++) {
        double level = dexpeak_psp_extrema_level(extrema, side);
        if (extrema->side[side].possible &&
            (may_count(extrema, side, u) || !stays_below(side, level, circuit)))
            return false;
    }
    return true;
}
