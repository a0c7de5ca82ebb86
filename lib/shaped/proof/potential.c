/* Proves the extrema of the potential. On each step V' = b - a V, where Taylor models enclose a and
 * b. A polynomial y nearly solves that, and its residual bounds V - y. */
#include "shaped/compartment.h"
#include "shaped/proof/course.h"
#include "train/train.h"

#include <float.h>

#define VALUE_TOLERANCE 1e-9
#define TIME_TOLERANCE 1e-6

enum {
    ORDER = 24,
    LENGTH_OF_MODEL = ORDER + 1,
    FIRST_BITS = 128,
    DEFAULT_MAX_BITS = 512,
    STEP_BITS = 64, /* a step may add this far below the size of V to its error */
    DEEPEST = 40,   /* halvings of a step, in search of a turn */
    BUDGET = 20000  /* steps and halvings, in each gap */
};

struct prover {
    struct ball_course course;
    slong bits, budget;
    arb_t c_m, g_leak, reversals[2];
    arb_t v, u, h;  /* V above rest, at u after the boundary; the step to try */
    arb_t exponent; /* the integral of (E + I)/c_m so far */
    arb_t period_end;
    arb_t late; /* a bound on any record that V sets after the end */

    struct ball_sum inputs[2];
    struct expansion expansions[2];
    arb_ptr basis, a, b, y;
    arb_t error, slope_error; /* bounds on V - y and V' - y' over the step */

    bool is_watching;
    struct contest contests[2];
};

static void offer(struct prover *p, const arb_t since, const arb_t value)
{
    arb_ptr t = _arb_vec_init(2), signed_value = t + 1;
    arb_add(t, p->course.now, p->u, p->bits);
    arb_add(t, t, since, p->bits);
    arb_set(signed_value, value);
    for (int side = 0; side < 2 && p->is_watching; side++) {
        if (!arb_is_nonpositive(signed_value))
            dexpeak_contest_offer(&p->contests[side], t, signed_value, DEXPEAK_NONE, p->bits);
        arb_neg(signed_value, signed_value);
    }
    _arb_vec_clear(t, 2);
}

/* A steady state's period ends as it starts, and the earlier wins that tie. */
static void offer_now(struct prover *p)
{
    arb_ptr zero = _arb_vec_init(2), t = zero + 1;
    arb_add(t, p->course.now, p->u, TIME_BITS);
    if (isfinite(p->course.train->pulses) || !arb_eq(t, p->period_end))
        offer(p, zero, p->v);
    _arb_vec_clear(zero, 2);
}

/* The models of a and b on a step h. */
static void model_inputs(struct prover *p, const arb_t h)
{
    arb_ptr g = _arb_vec_init(LENGTH_OF_MODEL + 1), end = g + LENGTH_OF_MODEL;
    arb_add(end, p->u, h, TIME_BITS);
    _arb_vec_zero(p->a, LENGTH_OF_MODEL);
    _arb_vec_zero(p->b, LENGTH_OF_MODEL);
    arb_div(p->a, p->g_leak, p->c_m, p->bits);
    for (int side = 0; side < 2; side++) {
        dexpeak_ball_sum_basis(p->basis, &p->inputs[side], p->u);
        dexpeak_expansion_at(g, &p->expansions[side], p->basis, ORDER);
        dexpeak_ball_sum_basis(p->basis, &p->inputs[side], end);
        dexpeak_expansion_remainder(g + ORDER, &p->expansions[side], p->basis, h);
        _arb_vec_scalar_div(g, g, LENGTH_OF_MODEL, p->c_m, p->bits);
        _arb_vec_add(p->a, p->a, g, LENGTH_OF_MODEL, p->bits);
        _arb_vec_scalar_addmul(p->b, g, LENGTH_OF_MODEL, p->reversals[side], p->bits);
    }
    _arb_vec_clear(g, LENGTH_OF_MODEL + 1);
}

/* The range of a polynomial between -reach and reach. */
static void range_of(arb_t out, arb_srcptr f, slong count, const arb_t reach, slong bits)
{
    arb_t x;
    arb_init(x);
    arb_add_error(x, reach);
    _arb_poly_evaluate_horner(out, f, count, x, bits);
    arb_clear(x);
}

/* Finds y, whose coefficients are exact, and a ball for the residual y' + a y - b on the step. */
static void solve_series(arb_t residual, struct prover *p, const arb_t h)
{
    enum { LENGTH_OF_PRODUCT = 2 * LENGTH_OF_MODEL - 1 };
    arb_ptr r = _arb_vec_init(LENGTH_OF_PRODUCT);
    arb_get_mid_arb(p->y, p->v);
    for (int j = 0; j < ORDER; j++) {
        arb_dot(r, p->b + j, 1, p->a, 1, p->y + j, -1, j + 1, p->bits);
        arb_div_si(r, r, j + 1, p->bits);
        arb_get_mid_arb(p->y + j + 1, r);
    }

    _arb_poly_mullow_classical(r, p->a, LENGTH_OF_MODEL, p->y, LENGTH_OF_MODEL, LENGTH_OF_PRODUCT,
                               p->bits);
    _arb_vec_sub(r, r, p->b, LENGTH_OF_MODEL, p->bits);
    for (int j = 0; j < ORDER; j++)
        arb_addmul_si(r + j, p->y + j + 1, j + 1, p->bits);
    range_of(residual, r, LENGTH_OF_PRODUCT, h, p->bits);
    _arb_vec_clear(r, LENGTH_OF_PRODUCT);
}

/* e = V - y obeys e' = -a e - residual. If a >= least on the step, then |e| is at most
 * |e(0)| exp(-least v) + |residual| h max(1, exp(-least h)). `at_end` is that for v = h. */
static void bound_error(arb_t at_end, struct prover *p, const arb_t residual, const arb_t h)
{
    arb_ptr a = _arb_vec_init(4), decay = a + 1, growth = a + 2, added = a + 3;
    range_of(a, p->a, LENGTH_OF_MODEL, h, p->bits);
    arb_get_lbound_arf(arb_midref(decay), a, p->bits);
    arb_mul(decay, decay, h, p->bits);
    arb_neg(decay, decay);
    arb_exp(decay, decay, p->bits);
    arb_one(growth);
    arb_max(growth, growth, decay, p->bits);

    arb_zero(added);
    arb_add_error(added, residual);
    arb_mul(added, added, h, p->bits);
    arb_mul(added, added, growth, p->bits);
    arb_sub(at_end, p->v, p->y, p->bits);
    arb_set(p->error, added);
    arb_addmul(p->error, at_end, growth, p->bits);
    arb_mul(at_end, at_end, decay, p->bits);
    arb_add(at_end, at_end, added, p->bits);

    arb_zero(p->slope_error);
    arb_add_error(p->slope_error, residual);
    arb_addmul(p->slope_error, a, p->error, p->bits);
    _arb_vec_clear(a, 4);
}

/* Whether a record beats every value in the ball, in its own direction. */
static bool is_beaten(const struct prover *p, const arb_t value)
{
    dexpeak_interval range = interval_of(value);
    return range.hi < dexpeak_ball_lower(p->contests[0].all.value) * (1 - 1e-6) + DBL_TRUE_MIN &&
           -range.lo < dexpeak_ball_lower(p->contests[1].all.value) * (1 - 1e-6) + DBL_TRUE_MIN;
}

/* Offers balls that cover every zero of V' within `reach` of `middle`, both exact. Where y' is
 * monotonic, V' can only vanish in middle - (y'(middle) + slope_error)/y''. */
static void find_turns(struct prover *p, const arb_t middle, const arb_t reach, int depth)
{
    arb_ptr f = _arb_vec_init(LENGTH_OF_MODEL + 4), value = f + LENGTH_OF_MODEL;
    arb_ptr range = value + 1, x = value + 2, half = value + 3;
    _arb_vec_set(f, p->y, LENGTH_OF_MODEL);
    _arb_poly_taylor_shift(f, middle, LENGTH_OF_MODEL, p->bits);
    range_of(value, f, LENGTH_OF_MODEL, reach, p->bits);
    arb_add(value, value, p->error, p->bits);
    _arb_poly_derivative(f, f, LENGTH_OF_MODEL, p->bits);
    arb_add(f, f, p->slope_error, p->bits);
    range_of(range, f, ORDER, reach, p->bits);
    p->course.is_undecided |= --p->budget < 0;

    if (arb_contains_zero(range) && !is_beaten(p, value) && !p->course.is_undecided) {
        arb_set(x, f);
        _arb_poly_derivative(f, f, ORDER, p->bits);
        range_of(range, f, ORDER - 1, reach, p->bits);
        arb_div(x, x, range, p->bits);
        arb_sub(x, middle, x, p->bits);
        arb_set(range, middle);
        arb_add_error(range, reach);
        arb_mul_2exp_si(half, reach, -1);

        if (depth >= DEEPEST ||
            (arb_is_finite(x) && arb_contains(x, range) && depth > DEEPEST / 2)) {
            offer(p, range, value);
        } else if (arb_is_finite(x) && arb_contains(range, x) &&
                   arf_cmpabs_mag(arb_midref(half), arb_radref(x)) > 0) {
            arb_get_rad_arb(half, x);
            arb_get_mid_arb(x, x);
            find_turns(p, x, half, depth + 5);
        } else if (!arb_is_finite(x) || arb_overlaps(x, range)) {
            arb_sub(x, middle, half, ARF_PREC_EXACT);
            find_turns(p, x, half, depth + 1);
            arb_add(x, middle, half, ARF_PREC_EXACT);
            find_turns(p, x, half, depth + 1);
        }
    }
    _arb_vec_clear(f, LENGTH_OF_MODEL + 4);
}

/* Takes a step h if its error is small enough. h is a ball only where it ends at one. */
static bool try_step(struct prover *p, const arb_t h)
{
    arb_ptr residual = _arb_vec_init(4), value = residual + 1, x = residual + 2, top = residual + 3;
    arb_get_ubound_arf(arb_midref(top), h, TIME_BITS);
    model_inputs(p, top);
    solve_series(residual, p, top);
    _arb_poly_evaluate_horner(value, p->y, LENGTH_OF_MODEL, h, p->bits);

    double size = fmax(dexpeak_ball_size(value), dexpeak_ball_size(p->v));
    for (int side = 0; side < 2; side++)
        size = fmax(size, dexpeak_ball_size(p->contests[side].all.value));
    double added = dexpeak_ball_size(residual) * dexpeak_ball_size(top);
    bool is_taken = isfinite(size) && added <= ldexp(size, -STEP_BITS) + DBL_MIN;
    if (is_taken) {
        bound_error(x, p, residual, top);
        arb_add(p->v, value, arb_is_exact(h) ? x : p->error, p->bits);
        arb_mul_2exp_si(x, top, -1);
        if (p->is_watching)
            find_turns(p, x, x, 0);
        arb_add(p->u, p->u, h, TIME_BITS);
        if (added <= ldexp(size, -STEP_BITS - ORDER) && arb_eq(h, p->h))
            arb_mul_2exp_si(p->h, p->h, 1);
    }
    _arb_vec_clear(residual, 4);
    return is_taken;
}

/* V can only move away from rest while |V| <= the sum of |g reversal|, over g_leak - the sum of
 * |g|. Once that bound is within the records, or faint, nothing later matters. */
static bool has_faded(struct prover *p)
{
    arb_ptr size = _arb_vec_init(3), rate = size + 1, leak = size + 2;
    bool decays = true;
    arb_set(leak, p->g_leak);
    arb_zero(p->late);
    for (int side = 0; side < 2; side++) {
        if (p->inputs[side].count == 0)
            continue;
        decays &= dexpeak_ball_sum_envelope(size, rate, &p->inputs[side]);
        arb_mul(rate, rate, p->u, p->bits);
        arb_neg(rate, rate);
        arb_exp(rate, rate, p->bits);
        arb_mul(size, size, rate, p->bits);
        arb_sub(leak, leak, size, p->bits);
        arb_abs(rate, p->reversals[side]);
        arb_addmul(p->late, size, rate, p->bits);
    }
    arb_div(p->late, p->late, leak, p->bits);
    decays &= arb_is_positive(leak);
    _arb_vec_clear(size, 3);

    double peak = dexpeak_ball_lower(p->contests[0].all.value);
    double trough = dexpeak_ball_lower(p->contests[1].all.value);
    return decays && dexpeak_ball_size(p->late) <=
                         fmax(fmin(peak, trough), fmax(FAINT / 16 * fmax(peak, trough), DBL_MIN));
}

/* To `end` after the boundary, or with NULL until the conductances have faded. */
static void integrate(struct prover *p, const arb_t end)
{
    arb_t rest;
    arb_init(rest);
    for (bool is_done = false; !is_done && !p->course.is_undecided;) {
        if (end)
            arb_sub(rest, end, p->u, TIME_BITS);
        if (end ? arb_is_nonpositive(rest) : has_faded(p))
            break;

        bool is_final = end && !arb_gt(rest, p->h);
        if (!is_final)
            arb_set(rest, p->h);
        is_done = try_step(p, rest);
        if (!is_done)
            arb_mul_2exp_si(p->h, p->h, -1);
        else if (!end)
            offer_now(p);
        is_done &= is_final;
        p->course.is_undecided |= --p->budget < 0;
    }
    arb_clear(rest);
}

static void open_gap(struct prover *p)
{
    slong exponent = -140;
    for (int side = 0; side < 2; side++) {
        dexpeak_expansion_clear(&p->expansions[side]);
        empty_ball_sum(&p->inputs[side]);
        dexpeak_ball_course_add(&p->inputs[side], &p->course, side, 1);
        dexpeak_expansion_init(&p->expansions[side], &p->inputs[side], false, false, ORDER);
        for (int k = 0; k < p->inputs[side].count; k++)
            exponent =
                FLINT_MAX(exponent, arf_abs_bound_lt_2exp_si(arb_midref(p->inputs[side].rate + k)));
    }
    arb_div(p->h, p->g_leak, p->c_m, p->bits);
    exponent = FLINT_MAX(exponent, arf_abs_bound_lt_2exp_si(arb_midref(p->h)));
    arb_one(p->h);
    arb_mul_2exp_si(p->h, p->h, -exponent);
    arb_zero(p->u);
    p->budget = BUDGET;
}

/* Integrates to the time t in the gap under way. With `closes`, that is the last of this gap. */
static void reach(struct prover *p, const arb_t t, bool closes)
{
    arb_ptr end = _arb_vec_init(2), area = end + 1;
    arb_sub(end, t, p->course.now, TIME_BITS);
    integrate(p, end);
    for (int side = 0; side < 2 && closes && !p->is_watching && isinf(p->course.train->pulses);
         side++) {
        dexpeak_ball_sum_integral(area, &p->inputs[side], end);
        arb_add(p->exponent, p->exponent, area, p->bits);
    }
    _arb_vec_clear(end, 2);
}

/* until may be NULL, for ever. */
static void advance(struct prover *p, const arb_t until)
{
    struct ball_course *course = &p->course;
    while (!course->is_undecided && !course->is_last &&
           (!until || dexpeak_ball_course_compare(course, course->next, until) <= 0)) {
        reach(p, course->next, true);
        dexpeak_ball_course_next(course);
        open_gap(p);
        offer_now(p);
    }
    if (until)
        reach(p, until, true);
    else
        integrate(p, NULL);
    offer_now(p);
}

static void start(struct prover *p, double from)
{
    dexpeak_ball_course_start(&p->course, p->course.train, from);
    if (!p->course.is_undecided)
        open_gap(p);
}

/* A period maps V to A V + B, where B is where it takes 0, and A = exp(-the integral of a). */
static void settle(struct prover *p, double from)
{
    advance(p, p->period_end);
    arb_set_d(p->late, p->course.train->interval);
    arb_addmul(p->exponent, p->late, p->g_leak, p->bits);
    arb_div(p->exponent, p->exponent, p->c_m, p->bits);
    p->course.is_undecided |= !arb_is_positive(p->exponent);
    arb_neg(p->exponent, p->exponent);
    arb_expm1(p->exponent, p->exponent, p->bits);
    arb_div(p->v, p->v, p->exponent, p->bits);
    arb_neg(p->v, p->v);
    arb_zero(p->late);
    start(p, from);
}

static void follow(struct prover *p, dexpeak_interval window)
{
    const dexpeak_train *train = p->course.train;
    bool steady = isinf(train->pulses);
    arb_ptr from = _arb_vec_init(2), until = from + 1, period_end = p->period_end;
    double first = fmin(train->pair.e.delta, train->pair.i.delta);
    window.lo = steady ? dexpeak_steady_start(train, window) : fmax(window.lo, first);
    arb_set_d(from, window.lo);
    arb_set_d(until, fmin(window.hi, DBL_MAX));
    start(p, window.lo);
    if (steady) {
        arb_set_d(period_end, train->interval);
        arb_add(period_end, period_end, from, TIME_BITS);
        arb_min(until, until, period_end, TIME_BITS);
        settle(p, window.lo);
    } else if (window.lo <= window.hi) {
        advance(p, from);
    }

    p->is_watching = true;
    offer_now(p);
    if (window.lo <= window.hi)
        advance(p, steady || isfinite(window.hi) ? until : NULL);
    _arb_vec_clear(from, 2);
}

static void for_each_ball(struct prover *p, void (*action)(arb_struct *))
{
    arb_ptr balls[] = {p->c_m,         p->g_leak,    p->reversals[0], p->reversals[1], p->v,
                       p->u,           p->h,         p->exponent,     p->late,         p->error,
                       p->slope_error, p->period_end};
    for (size_t k = 0; k < sizeof balls / sizeof(arb_ptr); k++)
        action(balls[k]);
}

static void prover_init(struct prover *p, const struct shaped_train *shaped,
                        const dexpeak_membrane *membrane, slong bits)
{
    *p = (struct prover){.bits = bits,
                         .basis = _arb_vec_init(MOST_BALL_TERMS),
                         .a = _arb_vec_init(LENGTH_OF_MODEL),
                         .b = _arb_vec_init(LENGTH_OF_MODEL),
                         .y = _arb_vec_init(LENGTH_OF_MODEL)};
    for_each_ball(p, arb_init);
    dexpeak_ball_course_init(&p->course, shaped, bits);
    dexpeak_ball_course_scale(&p->course);
    arb_set_d(p->c_m, membrane->c_m);
    arb_set_d(p->g_leak, membrane->g_leak);
    arb_set_d(p->h, membrane->e_leak);
    for (int side = 0; side < 2; side++) {
        arb_set_d(p->reversals[side], side ? membrane->e_inh : membrane->e_exc);
        arb_sub(p->reversals[side], p->reversals[side], p->h, bits);
        dexpeak_ball_sum_init(&p->inputs[side], bits);
        dexpeak_expansion_init(&p->expansions[side], &p->inputs[side], false, false, ORDER);
    }
}

static void prover_clear(struct prover *p)
{
    for (int side = 0; side < 2; side++) {
        dexpeak_expansion_clear(&p->expansions[side]);
        dexpeak_ball_sum_clear(&p->inputs[side]);
        dexpeak_contest_clear(&p->contests[side]);
    }
    dexpeak_ball_course_clear(&p->course);
    for_each_ball(p, arb_clear);
    _arb_vec_clear(p->basis, MOST_BALL_TERMS);
    _arb_vec_clear(p->a, LENGTH_OF_MODEL);
    _arb_vec_clear(p->b, LENGTH_OF_MODEL);
    _arb_vec_clear(p->y, LENGTH_OF_MODEL);
}

/* An extremum that is too faint to count keeps its enclosure, and has no time. */
static dexpeak_psp_certificate conclude(struct prover *p)
{
    dexpeak_interval values[2], times[2];
    for (int side = 0; side < 2; side++) {
        values[side] = interval_of(p->contests[side].all.value);
        values[side] = (dexpeak_interval){fmax(values[side].lo, 0),
                                          fmax(values[side].hi, dexpeak_ball_size(p->late))};
    }

    double larger = fmax(values[0].lo, values[1].lo), allowed = VALUE_TOLERANCE * larger + DBL_MIN;
    dexpeak_verdict verdict = DEXPEAK_PROVED;
    for (int side = 0; side < 2; side++) {
        struct contest *contest = &p->contests[side];
        dexpeak_contest_close(contest, allowed / 10, p->bits);
        bool is_faint = values[side].hi <= FAINT * larger + DBL_MIN;
        times[side] = is_faint ? (dexpeak_interval){NAN, NAN} : interval_of(contest->all.t);
        if (!is_faint && !(dexpeak_ball_size(p->late) <= values[side].lo))
            verdict = DEXPEAK_OUT_OF_BITS;
        else if (!verdict && !(farthest_from(values[side], contest->claim.value) <= allowed))
            verdict = DEXPEAK_WRONG_VALUE;
        else if (!verdict &&
                 (is_faint ? !isnan(contest->claim.t)
                           : nearest_to(times[side], contest->claim.t) > contest->time_tolerance))
            verdict = DEXPEAK_WRONG_TIME;
    }
    return (dexpeak_psp_certificate){
        values[0], times[0], {0 - values[1].hi, 0 - values[1].lo}, times[1], verdict};
}

void dexpeak_shaped_certify_psp(dexpeak_psp_certificate *out, const struct shaped_train *shaped,
                                const dexpeak_membrane *membrane, dexpeak_interval window,
                                const dexpeak_psp *claim, unsigned max_bits)
{
    const dexpeak_interval unknown = {NAN, NAN};
    double longest = fmax(dexpeak_shaped_longest(shaped), membrane->c_m / membrane->g_leak);
    slong most = max_bits == 0 || max_bits > DEFAULT_MAX_BITS ? DEFAULT_MAX_BITS : max_bits;
    *out = (dexpeak_psp_certificate){unknown, unknown, unknown, unknown, DEXPEAK_OUT_OF_BITS};
    if (dexpeak_shaped_has_block(shaped->sides[0].waveform) ||
        dexpeak_shaped_has_block(shaped->sides[1].waveform))
        return;

    dexpeak_ball_enter();
    for (slong bits = FIRST_BITS; bits <= most && out->verdict == DEXPEAK_OUT_OF_BITS; bits *= 4) {
        struct prover p;
        prover_init(&p, shaped, membrane, bits);
        dexpeak_contest_init(&p.contests[0], (dexpeak_extremum){claim->t_peak, claim->peak, 0},
                             TIME_TOLERANCE * longest);
        dexpeak_contest_init(&p.contests[1], (dexpeak_extremum){claim->t_trough, claim->trough, 0},
                             TIME_TOLERANCE * longest);
        follow(&p, window);
        dexpeak_psp_certificate found = conclude(&p);
        if (!p.course.is_undecided && found.verdict != DEXPEAK_OUT_OF_BITS)
            *out = found;
        prover_clear(&p);
    }
}
