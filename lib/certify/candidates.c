/* Lists the candidates of one set: every time at which C may be extreme, with its value.
 * Before the second onset one conductance is alone; after it the two overlap. */
#include "certify/exact_shape.h"

static struct candidate *append(struct candidates *out, dexpeak_kind kind, bool overlapping)
{
    struct candidate *next = &out->list[out->count++];
    next->kind = kind;
    next->overlapping = overlapping;
    return next;
}

/* One conductance rises to its peak and then falls, so one time stands for all before `until`. */
static bool list_alone(struct candidates *out, const struct exact_set *set,
                       const struct shape *first, const fmpq *until, slong bits)
{
    const fmpq *x = first->x, *onset = x + FIELD_DELTA;
    const fmpq *lo = set->has_end[0] ? &set->window[0] : NULL;
    const fmpq *hi = set->has_end[1] ? &set->window[1] : NULL;

    /* It is never alone in the window if onset >= until, lo >= until, or onset > hi. */
    if ((until && (dexpeak_rational_compare(onset, until) >= 0 ||
                   (lo && dexpeak_rational_compare(lo, until) >= 0))) ||
        (hi && dexpeak_rational_compare(onset, hi) > 0))
        return true;

    /* The interval runs from lo to the earlier of until and hi. If the peak is before its start or
     * after its end, that end is the extreme; if that is in doubt, more precision is needed. */
    const fmpq *ends[2] = {lo,
                           until && (!hi || dexpeak_rational_compare(until, hi) <= 0) ? until : hi};
    struct candidate *next = append(out, DEXPEAK_EDGE, false);
    for (int side = 0; side < 2; side++) {
        if (!ends[side])
            continue;
        dexpeak_peak_after(next->t, first, ends[side], bits);
        if (side ? arb_is_nonpositive(next->t) : arb_is_nonnegative(next->t))
            continue;
        next->kind = ends[side] == until ? DEXPEAK_ONSET : DEXPEAK_EDGE;
        bool decided = !arb_contains_zero(next->t);
        dexpeak_ball_from_rational(next->t, ends[side], bits);
        dexpeak_shapes_sum_at(next->value, first, 1, ends[side], bits);
        return decided;
    }

    /* Otherwise the peak is inside, and its height is exactly g. */
    next->kind = fmpq_is_zero(first->tau[1]) ? DEXPEAK_ONSET : DEXPEAK_UNOPPOSED;
    dexpeak_shape_theta(next->t, first, bits);
    dexpeak_ball_from_rational(next->value, x + FIELD_G, bits);
    arb_mul_si(next->value, next->value, first->sign, bits);
    return true;
}

/* At s = lead + u, (p + q s) e^(-r s) is e^(-r lead) (p + q lead + q u) e^(-r u). */
static void shift_term(struct term *term, const arb_t lead, slong bits)
{
    arb_t decay;
    arb_init(decay);
    arb_mul(decay, term->rate, lead, bits);
    arb_neg(decay, decay);
    arb_exp(decay, decay, bits);

    arb_addmul(term->constant, term->linear, lead, bits);
    arb_mul(term->constant, term->constant, decay, bits);
    arb_mul(term->linear, term->linear, decay, bits);
    arb_clear(decay);
}

static void copy_term(struct term *to, const struct term *from)
{
    arb_set(to->rate, from->rate);
    arb_set(to->constant, from->constant);
    arb_set(to->linear, from->linear);
}

/* C in the time since the second onset. Terms are merged where time constants are exactly equal. */
static void build_net(struct expsum *net, const struct shape shapes[2], slong bits)
{
    const struct shape *first = &shapes[0], *second = &shapes[1];
    arb_t lead;
    arb_init(lead);
    dexpeak_ball_from_difference(lead, second->x + FIELD_DELTA, first->x + FIELD_DELTA, bits);
    net->count = first->sum.count;
    for (int k = 0; k < first->sum.count; k++) {
        copy_term(&net->terms[k], &first->sum.terms[k]);
        shift_term(&net->terms[k], lead, bits);
    }
    arb_clear(lead);

    for (int k = 0; k < second->sum.count; k++) {
        const struct term *from = &second->sum.terms[k];
        int place = 0;
        while (place < first->sum.count && !fmpq_equal(first->tau[place], second->tau[k]))
            place++;

        if (place < first->sum.count) {
            struct term *to = &net->terms[place];
            arb_add(to->constant, to->constant, from->constant, bits);
            arb_add(to->linear, to->linear, from->linear, bits);
        } else {
            copy_term(&net->terms[net->count++], from);
        }
    }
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
        net->terms[0] = net->terms[k];
        net->terms[k] = doubtful;
    }
}

/* An exact u at which every r u is at least 800. */
static void guess_horizon(arb_t horizon, const struct expsum *net)
{
    mag_t size, slowest;
    mag_init(size);
    mag_init(slowest);

    mag_inf(slowest);
    for (int k = 0; k < net->count; k++) {
        arb_get_mag_lower(size, net->terms[k].rate);
        mag_min(slowest, slowest, size);
    }
    mag_set_ui(size, 800);
    mag_div(size, size, slowest);
    arb_zero(horizon);
    arf_set_mag(arb_midref(horizon), size);

    mag_clear(size);
    mag_clear(slowest);
}

/* An exact u such that |C| is below the smallest normal double from there on. Each
 * (|p| + |q| u) e^(-r u) falls once r u >= 1, so their sum at the horizon bounds the whole tail. */
static bool find_horizon(arb_t horizon, const struct expsum *net)
{
    guess_horizon(horizon, net);
    mag_t size;
    mag_init(size);
    bool found = false;
    for (int doubling = 0; doubling < 12 && !found; doubling++) {
        arb_mul_2exp_si(horizon, horizon, doubling > 0);
        dexpeak_expsum_bound(size, net, 0, horizon);
        found = mag_cmp_2exp_si(size, SMALLEST_NORMAL) < 0;
    }
    mag_clear(size);
    return found;
}

static struct candidate *append_instant(struct candidates *out, const struct shape shapes[2],
                                        const fmpq_t t, dexpeak_kind kind, slong bits)
{
    struct candidate *next = append(out, kind, true);
    dexpeak_ball_from_rational(next->t, t, bits);
    dexpeak_ball_from_difference(next->u, t, shapes[1].x + FIELD_DELTA, bits);
    return next;
}

/* Unless the second conductance jumps, C is continuous at its onset, and the candidate before
 * stands for that instant too. Then it is enough to know that C is between 0 and that candidate
 * there. */
static void list_start(struct candidates *out, const struct shape shapes[2], const fmpq_t t,
                       dexpeak_kind kind, slong bits)
{
    bool repeats = out->count > 0 && !fmpq_is_zero(shapes[1].tau[1]);
    struct candidate *next = append_instant(out, shapes, t, repeats ? DEXPEAK_NONE : kind, bits);
    if (!repeats) {
        dexpeak_shapes_sum_at(next->value, shapes, 2, t, bits);
        return;
    }

    arb_get_mag(arb_radref(next->value), next[-1].value);
    arf_set_mag(arb_midref(next->value), arb_radref(next->value));
    if (shapes[0].sign < 0)
        arb_neg(next->value, next->value);
}

/* The search for the zeros of C', in the time since the second onset. */
struct search {
    struct expsum slope;
    arb_srcptr ends[2]; /* of the window; the last is NULL if it is open */
    double hints[2];
};

/* The usual case: C' has at most one zero, and a hint finds it inside the window. From there C goes
 * monotonically to 0, so nothing later is a candidate. */
static bool list_only_turn(struct candidates *out, const struct search *search, slong bits)
{
    if (!dexpeak_expsum_is_simple(&search->slope, bits))
        return false;

    struct candidate *next = &out->list[out->count];
    for (int k = 0; k < 2; k++)
        if (dexpeak_confirm_zero(next->u, next->value, &out->net, search->hints[k], bits) &&
            dexpeak_ball_below(search->ends[0], next->u) &&
            (!search->ends[1] || dexpeak_ball_below(next->u, search->ends[1]))) {
            append(out, DEXPEAK_STATIONARY, true);
            arb_add(next->t, next->u, out->onset, bits);
            return true;
        }
    return false;
}

/* A box that touches an end of the window is widened over it, so that every candidate's value is
 * one that C takes inside the window. */
static bool list_turns(struct candidates *out, const struct search *search, const struct box *span,
                       slong bits)
{
    struct cover zeros;
    dexpeak_cover_init(&zeros);
    bool done = dexpeak_cover_zeros(&zeros, &search->slope, span, search->hints, bits);
    for (int k = 0; k < zeros.count && done; k++) {
        struct candidate *next = append(out, DEXPEAK_STATIONARY, true);
        arb_union(next->u, zeros.boxes[k].lo, zeros.boxes[k].hi, bits);
        for (int side = 0; side < 2; side++)
            if (search->ends[side] && dexpeak_ball_may_equal(next->u, search->ends[side]))
                arb_union(next->u, next->u, search->ends[side], bits);
        arb_add(next->t, next->u, out->onset, bits);
        dexpeak_expsum_at(next->value, NULL, &out->net, next->u, bits);
    }
    dexpeak_cover_clear(&zeros);
    return done;
}

/* Every zero of C' up to the horizon or the window's end, and then that end. */
static bool list_rest(struct candidates *out, const struct search *search,
                      const struct shape shapes[2], const fmpq *end, slong bits)
{
    /* The span is rounded outward, so it may hold a little more than the window. */
    struct box span;
    arb_init(span.lo);
    arb_init(span.hi);
    arb_get_lbound_arf(arb_midref(span.lo), search->ends[0], bits);
    bool done = find_horizon(span.hi, &out->net);

    /* The window's end is a candidate unless it is surely past the horizon. */
    bool cut_short = end && !dexpeak_ball_below(span.hi, search->ends[1]);
    if (cut_short)
        arb_get_ubound_arf(arb_midref(span.hi), search->ends[1], bits);

    if (done && dexpeak_ball_below(span.lo, span.hi))
        done = list_turns(out, search, &span, bits);
    if (cut_short) {
        struct candidate *last = append_instant(out, shapes, end, DEXPEAK_EDGE, bits);
        dexpeak_shapes_sum_at(last->value, shapes, 2, end, bits);
    }

    arb_clear(span.lo);
    arb_clear(span.hi);
    return done;
}

static bool list_overlap(struct candidates *out, const struct exact_set *set,
                         const struct shape shapes[2], const double times[2], slong bits)
{
    const fmpq *onset = shapes[1].x + FIELD_DELTA;
    const fmpq *end = set->has_end[1] ? &set->window[1] : NULL;
    bool starts_late = set->has_end[0] && dexpeak_rational_compare(&set->window[0], onset) > 0;
    const fmpq *start = starts_late ? &set->window[0] : onset;
    if (end && dexpeak_rational_compare(end, onset) < 0)
        return true;

    list_start(out, shapes, start, starts_late ? DEXPEAK_EDGE : DEXPEAK_ONSET, bits);
    dexpeak_ball_from_rational(out->onset, onset, bits);
    if (end && fmpq_equal(start, end))
        return true;

    build_net(&out->net, shapes, bits);
    put_sure_term_first(&out->net);

    arb_t length;
    arb_init(length);
    if (end)
        dexpeak_ball_from_difference(length, end, onset, bits);

    struct search search;
    search.ends[0] = out->list[out->count - 1].u;
    search.ends[1] = end ? length : NULL;
    for (int k = 0; k < 2; k++)
        search.hints[k] = times[k] - dexpeak_ball_middle(out->onset);
    dexpeak_expsum_init(&search.slope);
    dexpeak_expsum_derive(&search.slope, &out->net, bits);

    bool done = list_only_turn(out, &search, bits) || list_rest(out, &search, shapes, end, bits);
    dexpeak_expsum_clear(&search.slope);
    arb_clear(length);
    return done;
}

bool dexpeak_list_candidates(struct candidates *out, const struct exact_set *set,
                             const double hints[2], slong bits)
{
    const fmpq *e = set->synapse[0], *i = set->synapse[1];
    bool has_e = !fmpq_is_zero(e + FIELD_G), has_i = !fmpq_is_zero(i + FIELD_G);
    int order = dexpeak_rational_compare(e + FIELD_DELTA, i + FIELD_DELTA);
    out->count = 0;

    /* C is 0 throughout if both are absent or they are the same, which no precision would show. */
    if (fmpq_equal(e + FIELD_G, i + FIELD_G) &&
        (!has_e || (order == 0 && dexpeak_same_time_constants(e, i))))
        return true;

    /* shapes[0] is the one that starts first, or the only one. */
    int sign = !has_i || (has_e && order <= 0) ? 1 : -1;
    struct shape shapes[2];
    dexpeak_shape_build(&shapes[0], sign > 0 ? e : i, sign, bits);
    dexpeak_shape_build(&shapes[1], sign > 0 ? i : e, -sign, bits);

    bool both = has_e && has_i;
    bool done = list_alone(out, set, &shapes[0], both ? shapes[1].x + FIELD_DELTA : NULL, bits) &&
                (!both || list_overlap(out, set, shapes, hints, bits));
    dexpeak_shape_clear(&shapes[0]);
    dexpeak_shape_clear(&shapes[1]);
    return done;
}
