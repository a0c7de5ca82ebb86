#include "certify/proof.h"

static const fmpq *slow_tau(const fmpq *x)
{
    return fmpq_cmp(x + FIELD_RISE, x + FIELD_DECAY) > 0 ? x + FIELD_RISE : x + FIELD_DECAY;
}

static const fmpq *fast_tau(const fmpq *x)
{
    return slow_tau(x) == x + FIELD_RISE ? x + FIELD_DECAY : x + FIELD_RISE;
}

/* Whether the peak time is rational: it is then the faster time constant. */
static bool is_limit_shape(const fmpq *x)
{
    return fmpq_is_zero(fast_tau(x)) || fmpq_equal(x + FIELD_RISE, x + FIELD_DECAY);
}

static void set_difference(arb_t out, const fmpq_t a, const fmpq_t b, slong bits)
{
    fmpq_t difference;
    fmpq_init(difference);
    fmpq_sub(difference, a, b);
    arb_set_fmpq(out, difference, bits);
    fmpq_clear(difference);
}

/* tau_r tau_d/(tau_d - tau_r) ln(tau_d/tau_r), for two distinct positive time constants. */
static void peak_time(arb_t out, const fmpq *x, slong bits)
{
    arb_t rise, decay;
    arb_init(rise), arb_init(decay);
    arb_set_fmpq(rise, x + FIELD_RISE, bits), arb_set_fmpq(decay, x + FIELD_DECAY, bits);
    arb_div(out, decay, rise, bits);
    arb_log(out, out, bits);
    arb_mul(out, out, rise, bits);
    arb_mul(out, out, decay, bits);
    arb_sub(decay, decay, rise, bits);
    arb_div(out, out, decay, bits);
    arb_clear(rise), arb_clear(decay);
}

/* The time at which a conductance peaks, less t. */
static void peak_after(arb_t out, const fmpq *x, const fmpq_t t, slong bits)
{
    fmpq_t rational;
    fmpq_init(rational);
    fmpq_sub(rational, x + FIELD_DELTA, t);
    arb_t part;
    arb_init(part);
    if (is_limit_shape(x))
        fmpq_add(rational, rational, fast_tau(x));
    else
        peak_time(part, x, bits);
    arb_set_fmpq(out, rational, bits);
    arb_add(out, out, part, bits);
    arb_clear(part), fmpq_clear(rational);
}

void dexpeak_exact_theta(arb_t out, const fmpq *synapse, slong bits)
{
    fmpq_t zero;
    fmpq_init(zero);
    peak_after(out, synapse, zero, bits);
}

/* A conductance in the time since its own onset, with the sign that it has in C. */
struct shape {
    const fmpq *x, *tau[2];
    int sign;
    struct expsum sum;
};

static void build_shape(struct shape *shape, const fmpq *x, int sign, slong bits)
{
    struct expsum *f = &shape->sum;
    *shape = (struct shape){.x = x, .tau = {slow_tau(x), fast_tau(x)}, .sign = sign};
    dexpeak_expsum_init(f);
    f->count = is_limit_shape(x) ? 1 : 2;
    for (int k = 0; k < f->count; k++) {
        arb_set_fmpq(f->terms[k].rate, shape->tau[k], bits);
        arb_inv(f->terms[k].rate, f->terms[k].rate, bits);
    }
    arb_t g, scale, at;
    arb_init(g), arb_init(scale), arb_init(at);
    arb_set_fmpq(g, x + FIELD_G, bits);
    arb_mul_si(g, g, sign, bits);
    if (fmpq_is_zero(shape->tau[1])) {
        arb_set(f->terms[0].constant, g);
    } else if (f->count == 1) {
        arb_const_e(scale, bits);
        arb_mul(scale, scale, g, bits);
        arb_mul(f->terms[0].linear, scale, f->terms[0].rate, bits);
    } else {
        arb_one(f->terms[0].constant), arb_set_si(f->terms[1].constant, -1);
        peak_time(at, x, bits);
        dexpeak_expsum_at(scale, NULL, f, at, bits);
        arb_div(f->terms[0].constant, g, scale, bits);
        arb_neg(f->terms[1].constant, f->terms[0].constant);
    }
    arb_clear(g), arb_clear(scale), arb_clear(at);
}

/* Whether the shape is exactly g at t. */
static bool at_rational_peak(const struct shape *shape, const fmpq_t t)
{
    fmpq_t s;
    fmpq_init(s);
    fmpq_sub(s, t, shape->x + FIELD_DELTA);
    bool there = is_limit_shape(shape->x) && fmpq_equal(s, shape->tau[1]);
    fmpq_clear(s);
    return there;
}

/* The sum of the shapes at the exact time t, which is not before their onsets. Rational values are
 * added exactly, so that a sum that is zero is seen to be. */
static void value_at(arb_t sum, const struct shape *shapes, int count, const fmpq_t t, slong bits)
{
    arb_t s, value;
    fmpq_t rational;
    arb_init(s), arb_init(value), fmpq_init(rational);
    arb_zero(sum);
    for (const struct shape *shape = shapes; shape < shapes + count; shape++) {
        if (at_rational_peak(shape, t)) {
            (shape->sign > 0 ? fmpq_add : fmpq_sub)(rational, rational, shape->x + FIELD_G);
        } else if (!fmpq_equal(t, shape->x + FIELD_DELTA)) {
            set_difference(s, t, shape->x + FIELD_DELTA, bits);
            dexpeak_expsum_at(value, NULL, &shape->sum, s, bits);
            arb_add(sum, sum, value, bits);
        }
    }
    arb_set_fmpq(value, rational, bits);
    arb_add(sum, sum, value, bits);
    arb_clear(s), arb_clear(value), fmpq_clear(rational);
}

static struct candidate *append(struct candidates *out, dexpeak_kind kind, bool overlapping)
{
    struct candidate *next = &out->list[out->count++];
    next->kind = kind, next->overlapping = overlapping;
    return next;
}

/* One conductance rises to its peak and then falls, so one time stands for all before `until`. */
static bool list_alone(struct candidates *out, const struct exact_set *set,
                       const struct shape *first, const fmpq *until, slong bits)
{
    const fmpq *x = first->x, *onset = x + FIELD_DELTA;
    const fmpq *lo = set->has_end[0] ? &set->window[0] : NULL,
               *hi = set->has_end[1] ? &set->window[1] : NULL;
    if ((until && (fmpq_cmp(onset, until) >= 0 || (lo && fmpq_cmp(lo, until) >= 0))) ||
        (hi && fmpq_cmp(onset, hi) > 0))
        return true;
    const fmpq *ends[2] = {lo, until && (!hi || fmpq_cmp(until, hi) <= 0) ? until : hi};
    struct candidate *next = append(out, DEXPEAK_EDGE, false);
    for (int side = 0; side < 2; side++) {
        if (!ends[side])
            continue;
        peak_after(next->t, x, ends[side], bits);
        if (side ? arb_is_nonpositive(next->t) : arb_is_nonnegative(next->t))
            continue;
        next->kind = ends[side] == until ? DEXPEAK_ONSET : DEXPEAK_EDGE;
        bool decided = !arb_contains_zero(next->t);
        arb_set_fmpq(next->t, ends[side], bits);
        value_at(next->value, first, 1, ends[side], bits);
        return decided;
    }
    next->kind = fmpq_is_zero(first->tau[1]) ? DEXPEAK_ONSET : DEXPEAK_UNOPPOSED;
    dexpeak_exact_theta(next->t, x, bits);
    arb_set_fmpq(next->value, x + FIELD_G, bits);
    arb_mul_si(next->value, next->value, first->sign, bits);
    return true;
}

/* C in the time since the second onset. Terms are merged where time constants are exactly equal. */
static void build_net(struct expsum *net, const struct shape shapes[2], slong bits)
{
    const fmpq *tau[MAX_TERMS];
    arb_t lead, decay, constant;
    arb_init(lead), arb_init(decay), arb_init(constant);
    net->count = 0;
    for (const struct shape *shape = shapes; shape < shapes + 2; shape++) {
        set_difference(lead, shapes[1].x + FIELD_DELTA, shape->x + FIELD_DELTA, bits);
        for (int k = 0; k < shape->sum.count; k++) {
            const struct term *from = &shape->sum.terms[k];
            int place = 0;
            while (place < net->count && !fmpq_equal(tau[place], shape->tau[k]))
                place++;
            struct term *to = &net->terms[place];
            if (place == net->count) {
                tau[net->count++] = shape->tau[k];
                arb_set(to->rate, from->rate), arb_zero(to->constant), arb_zero(to->linear);
            }
            arb_mul(decay, from->rate, lead, bits);
            arb_neg(decay, decay);
            arb_exp(decay, decay, bits);
            arb_set(constant, from->constant);
            arb_addmul(constant, from->linear, lead, bits);
            arb_addmul(to->constant, constant, decay, bits);
            arb_addmul(to->linear, from->linear, decay, bits);
        }
    }
    arb_clear(lead), arb_clear(decay), arb_clear(constant);
}

static bool is_surely_there(const struct term *term)
{
    return !arb_contains_zero(arb_is_zero(term->linear) ? term->constant : term->linear);
}

/* Merged terms may cancel exactly, which no precision shows, and isolation ends at the first. */
static void put_sure_term_first(struct expsum *net)
{
    for (int k = 1; k < net->count && !is_surely_there(&net->terms[0]); k++) {
        struct term doubtful = net->terms[0];
        net->terms[0] = net->terms[k], net->terms[k] = doubtful;
    }
}

/* An exact u past which |C| is below the smallest normal double. Each (|p| + |q| u) e^(-r u) falls
 * once r u >= 1, so their sum at the horizon bounds the whole tail. */
static bool find_horizon(arb_t horizon, const struct expsum *net, slong bits)
{
    struct expsum bound;
    arb_t size;
    dexpeak_expsum_init(&bound), arb_init(size);
    bound.count = net->count;
    arb_zero(horizon);
    for (int k = 0; k < net->count; k++) {
        arb_set(bound.terms[k].rate, net->terms[k].rate);
        arb_abs(bound.terms[k].constant, net->terms[k].constant);
        arb_abs(bound.terms[k].linear, net->terms[k].linear);
        arb_ui_div(size, 800, net->terms[k].rate, bits);
        arb_max(horizon, horizon, size, 30);
    }
    mag_zero(arb_radref(horizon));
    bool found = false;
    for (int doubling = 0; doubling < 12 && !found; doubling++) {
        arb_mul_2exp_si(horizon, horizon, doubling > 0);
        dexpeak_expsum_at(size, NULL, &bound, horizon, 40);
        found = arb_is_finite(size) &&
                arf_cmpabs_2exp_si(arb_midref(size), SMALLEST_NORMAL - 1) < 0 &&
                mag_cmp_2exp_si(arb_radref(size), SMALLEST_NORMAL - 1) < 0;
    }
    dexpeak_expsum_clear(&bound), arb_clear(size);
    return found;
}

static void list_instant(struct candidates *out, const struct shape shapes[2], const fmpq_t t,
                         dexpeak_kind kind, slong bits)
{
    struct candidate *next = append(out, kind, true);
    arb_set_fmpq(next->t, t, bits);
    set_difference(next->u, t, shapes[1].x + FIELD_DELTA, bits);
    value_at(next->value, shapes, 2, t, bits);
}

/* A box that touches an end of the window is widened over it, so that every candidate's value is
 * one that C takes inside the window. */
static bool list_stationary(struct candidates *out, const struct box *span,
                            const arb_srcptr ends[2], const double times[2], slong bits)
{
    struct expsum slope;
    struct cover zeros;
    dexpeak_expsum_init(&slope), dexpeak_cover_init(&zeros);
    dexpeak_expsum_derive(&slope, &out->net, bits);
    double onset = dexpeak_ball_middle(out->onset), hints[2] = {times[0] - onset, times[1] - onset};
    bool done = dexpeak_cover_zeros(&zeros, &slope, span, hints, bits);
    for (int k = 0; k < zeros.count && done; k++) {
        struct candidate *next = append(out, DEXPEAK_STATIONARY, true);
        arb_union(next->u, zeros.boxes[k].lo, zeros.boxes[k].hi, bits);
        for (int side = 0; side < 2; side++)
            if (ends[side] && arb_overlaps(next->u, ends[side]))
                arb_union(next->u, next->u, ends[side], bits);
        arb_add(next->t, next->u, out->onset, bits);
        dexpeak_expsum_at(next->value, NULL, &out->net, next->u, bits);
    }
    dexpeak_expsum_clear(&slope), dexpeak_cover_clear(&zeros);
    return done;
}

static bool list_overlap(struct candidates *out, const struct exact_set *set,
                         const struct shape shapes[2], const double hints[2], slong bits)
{
    const fmpq *onset = shapes[1].x + FIELD_DELTA, *end = set->has_end[1] ? &set->window[1] : NULL;
    const fmpq *start =
        set->has_end[0] && fmpq_cmp(&set->window[0], onset) > 0 ? &set->window[0] : onset;
    if (end && fmpq_cmp(end, onset) < 0)
        return true;
    bool repeats = out->count > 0 && !fmpq_is_zero(shapes[1].tau[1]);
    list_instant(out, shapes, start,
                 repeats          ? DEXPEAK_NONE
                 : start == onset ? DEXPEAK_ONSET
                                  : DEXPEAK_EDGE,
                 bits);
    arb_set_fmpq(out->onset, onset, bits);
    if (end && fmpq_equal(start, end))
        return true;
    build_net(&out->net, shapes, bits);
    put_sure_term_first(&out->net);

    /* The span is rounded outward, so it may hold a little more than the window. */
    struct box span;
    arb_t length;
    arb_init(span.lo), arb_init(span.hi), arb_init(length);
    const struct candidate *first = &out->list[out->count - 1];
    arb_get_lbound_arf(arb_midref(span.lo), first->u, bits);
    bool done = find_horizon(span.hi, &out->net, bits), cut_short = false;
    if (end) {
        set_difference(length, end, onset, bits);
        if ((cut_short = !arb_gt(length, span.hi)))
            arb_get_ubound_arf(arb_midref(span.hi), length, bits);
    }
    if (done && arb_lt(span.lo, span.hi))
        done = list_stationary(out, &span, (const arb_srcptr[]){first->u, end ? length : NULL},
                               hints, bits);
    if (cut_short)
        list_instant(out, shapes, end, DEXPEAK_EDGE, bits);
    arb_clear(span.lo), arb_clear(span.hi), arb_clear(length);
    return done;
}

bool dexpeak_list_candidates(struct candidates *out, const struct exact_set *set,
                             const double hints[2], slong bits)
{
    const fmpq *e = set->synapse[0], *i = set->synapse[1];
    bool has_e = !fmpq_is_zero(e + FIELD_G), has_i = !fmpq_is_zero(i + FIELD_G);
    int order = fmpq_cmp(e + FIELD_DELTA, i + FIELD_DELTA);
    out->count = 0;
    if (fmpq_equal(e + FIELD_G, i + FIELD_G) &&
        (!has_e || (order == 0 && fmpq_equal(slow_tau(e), slow_tau(i)) &&
                    fmpq_equal(fast_tau(e), fast_tau(i)))))
        return true;
    int sign = !has_i || (has_e && order <= 0) ? 1 : -1;
    struct shape shapes[2];
    build_shape(&shapes[0], sign > 0 ? e : i, sign, bits);
    build_shape(&shapes[1], sign > 0 ? i : e, -sign, bits);
    bool both = has_e && has_i;
    bool done = list_alone(out, set, &shapes[0], both ? shapes[1].x + FIELD_DELTA : NULL, bits) &&
                (!both || list_overlap(out, set, shapes, hints, bits));
    dexpeak_expsum_clear(&shapes[0].sum), dexpeak_expsum_clear(&shapes[1].sum);
    return done;
}
