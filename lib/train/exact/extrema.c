/* Keeps the nodes that may be the peak or the trough, and checks a claim against them. */
#include "train/exact/extrema.h"

#include <float.h>

/* What the solver promises: values over the size of the states, times over the longest time
 * constant. */
#define VALUE_TOLERANCE 1e-13
#define TIME_TOLERANCE 1e-10

enum { DOUBLE_BITS = 56 };

static const dexpeak_interval nowhere = {NAN, NAN};
static const struct candidate_hull no_candidates = {
    .first.t = NAN, .t = {NAN, NAN}, .t_open = {NAN, NAN}, .t_cross = {NAN, NAN}};

void dexpeak_train_extrema_init(struct train_extrema *extrema, const dexpeak_net *claim,
                                double longest, double size)
{
    *extrema =
        (struct train_extrema){.claim = claim, .longest = longest, .size = size, .rise = nowhere};
    arb_init(extrema->last_u);
    arb_init(extrema->last_value);

    for (int side = 0; side < 2; side++) {
        struct exact_extremum *extremum = &extrema->sides[side];
        *extremum = (struct exact_extremum){.best = no_candidates,
                                            .claimed = no_candidates,
                                            .value_gap = INFINITY,
                                            .time_gap = INFINITY};
        arf_init(extremum->lower);
        arf_init(extremum->upper);
    }
}

void dexpeak_train_extrema_clear(struct train_extrema *extrema)
{
    arb_clear(extrema->last_u);
    arb_clear(extrema->last_value);
    for (int side = 0; side < 2; side++) {
        arf_clear(extrema->sides[side].lower);
        arf_clear(extrema->sides[side].upper);
    }
}

static dexpeak_interval hull(dexpeak_interval a, dexpeak_interval b)
{
    return (dexpeak_interval){fmin(a.lo, b.lo), fmax(a.hi, b.hi)};
}

static dexpeak_interval time_of(const arf_t onset, const arb_t u)
{
    arb_t t;
    arb_init(t);
    arb_add_arf(t, u, onset, ARF_PREC_EXACT);
    dexpeak_interval time = {dexpeak_ball_lower(t), dexpeak_ball_upper(t)};
    arb_clear(t);
    return time;
}

static double farthest(dexpeak_interval from, double x)
{
    return fmax(fabs(from.lo - x), fabs(from.hi - x));
}

/* A time may be off by its tolerance plus 4 ulp of itself, and an enclosure's end by 1 ulp. */
static bool is_timely(const struct train_extrema *extrema, double error, double t)
{
    return error <= TIME_TOLERANCE * extrema->longest + 5 * DBL_EPSILON * fabs(t);
}

static void join(struct candidate_hull *candidates, dexpeak_interval t, struct exact_node node,
                 dexpeak_interval rise)
{
    if (!candidates->exist)
        candidates->first = (dexpeak_extremum){t.hi, dexpeak_ball_middle(node.value), node.kind};
    candidates->exist = true;
    candidates->kinds |= 1U << node.kind;
    candidates->t = hull(candidates->t, t);
    candidates->t_open = hull(candidates->t_open, rise);
    candidates->seeking = true;
}

/* The extremum is the largest of the nodes' values, so it lies between the largest lower bound and
 * the largest upper bound. A node whose upper bound is below that lower bound is not it. */
static void consider(struct train_extrema *extrema, int side, const arf_t onset,
                     struct exact_node node, slong bits)
{
    struct exact_extremum *extremum = &extrema->sides[side];
    arf_t lower, upper;
    arf_init(lower);
    arf_init(upper);

    arb_get_interval_arf(lower, upper, node.value, bits);
    if (side == 1) {
        arf_swap(lower, upper);
        arf_neg(lower, lower);
        arf_neg(upper, upper);
    }

    if (arf_cmp_d(upper, DBL_MIN) >= 0 && arf_cmp(upper, extremum->lower) >= 0) {
        if (arf_cmp(lower, extremum->upper) > 0)
            extremum->best = no_candidates;
        join(&extremum->best, time_of(onset, node.u), node, extrema->rise);
        arf_max(extremum->lower, extremum->lower, lower);
        arf_max(extremum->upper, extremum->upper, upper);
    }
    arf_clear(lower);
    arf_clear(upper);
}

static void match_claim(struct train_extrema *extrema, const arf_t onset, struct exact_node node)
{
    dexpeak_interval t = time_of(onset, node.u);
    dexpeak_interval value = {dexpeak_ball_lower(node.value), dexpeak_ball_upper(node.value)};

    for (int side = 0; side < 2; side++) {
        const dexpeak_extremum *claim = side ? &extrema->claim->trough : &extrema->claim->peak;
        struct exact_extremum *extremum = &extrema->sides[side];
        extremum->time_gap = fmin(extremum->time_gap, farthest(t, claim->t));

        /* The two limits at a jump share a time, and only the nearer one is meant. */
        double gap = farthest(value, claim->value);
        if (!is_timely(extrema, farthest(t, claim->t), claim->t) ||
            gap > extremum->value_gap + VALUE_TOLERANCE * extrema->size)
            continue;
        if (gap < extremum->value_gap - VALUE_TOLERANCE * extrema->size)
            extremum->claimed = no_candidates;
        join(&extremum->claimed, t, node, extrema->rise);
        extremum->value_gap = fmin(extremum->value_gap, gap);
    }
}

/* C is monotonic from the last node to this one, which has the sign given. It has jumped, or it
 * leaves zero at the last node, or it has one root between the two. */
static dexpeak_interval crossing_before(struct train_extrema *extrema, struct exact_segment segment,
                                        const arf_t onset, struct exact_node node, int sign)
{
    if (!extrema->last_in_segment)
        return time_of(onset, node.u);
    if (dexpeak_ball_sign(extrema->last_value) != -sign) {
        extrema->undecided |= dexpeak_ball_size(extrema->last_value) >= DBL_MIN;
        return time_of(onset, extrema->last_u);
    }

    arf_t lo, hi;
    arb_t root;
    arf_init(lo);
    arf_init(hi);
    arb_init(root);

    arb_get_ubound_arf(lo, extrema->last_u, segment.terms->bits);
    arb_get_lbound_arf(hi, node.u, segment.terms->bits);
    if (arf_cmp(lo, hi) < 0)
        dexpeak_exact_segment_root(root, segment, 0, lo, hi, -sign);
    else
        extrema->undecided = true;
    dexpeak_interval t = time_of(onset, root);

    arf_clear(lo);
    arf_clear(hi);
    arb_clear(root);
    return t;
}

static void seek_crossing(struct train_extrema *extrema, struct exact_segment segment,
                          const arf_t onset, struct exact_node node)
{
    struct candidate_hull *const seekers[] = {&extrema->sides[0].best, &extrema->sides[0].claimed};
    if ((!seekers[0]->seeking && !seekers[1]->seeking) || dexpeak_ball_lower(node.value) > -DBL_MIN)
        return;
    if (dexpeak_ball_upper(node.value) > -DBL_MIN) {
        extrema->undecided = true;
        return;
    }

    dexpeak_interval t = crossing_before(extrema, segment, onset, node, -1);
    extrema->undecided |= !is_timely(extrema, 1e3 * (t.hi - t.lo), 1e3 * t.lo);
    for (int k = 0; k < 2; k++) {
        if (seekers[k]->seeking)
            seekers[k]->t_cross = hull(seekers[k]->t_cross, t);
        seekers[k]->seeking = false;
    }
}

/* C counts as positive from the smallest normal double on, as a peak does. */
static void seek_opening(struct train_extrema *extrema, struct exact_segment segment,
                         const arf_t onset, struct exact_node node)
{
    bool is_open = dexpeak_ball_lower(node.value) >= DBL_MIN;
    extrema->undecided |= !is_open && dexpeak_ball_upper(node.value) >= DBL_MIN;
    if (is_open && !extrema->is_open) {
        dexpeak_interval t = extrema->rise = crossing_before(extrema, segment, onset, node, 1);
        extrema->undecided |= !is_timely(extrema, 1e3 * (t.hi - t.lo), 1e3 * t.lo);
    }
    extrema->is_open = is_open;
}

void dexpeak_train_extrema_visit(struct train_extrema *extrema, struct exact_segment segment,
                                 const arf_t onset, struct exact_node node)
{
    if (!arb_is_finite(node.value)) {
        extrema->undecided = true;
        return;
    }

    seek_crossing(extrema, segment, onset, node);
    if (extrema->seeks_opening)
        seek_opening(extrema, segment, onset, node);
    if (node.kind != DEXPEAK_NONE) {
        consider(extrema, 0, onset, node, segment.terms->bits);
        consider(extrema, 1, onset, node, segment.terms->bits);
    }
    if (node.kind != DEXPEAK_NONE && extrema->claim)
        match_claim(extrema, onset, node);

    arb_set(extrema->last_u, node.u);
    arb_set(extrema->last_value, node.value);
    extrema->last_in_segment = true;
}

bool dexpeak_train_extrema_has_tie(const struct train_extrema *extrema)
{
    for (int side = 0; side < 2; side++) {
        dexpeak_interval t = extrema->sides[side].best.t;
        if (t.lo < t.hi && !is_timely(extrema, 1e3 * (t.hi - t.lo), 1e3 * t.lo))
            return true;
    }
    return false;
}

/* Whether it is proved to exist or not, and its value fills a double. */
static bool is_sharp(const struct exact_extremum *extremum)
{
    if (!extremum->best.exist)
        return true;

    arf_t width;
    arf_init(width);
    arf_sub(width, extremum->upper, extremum->lower, 30, ARF_RND_UP);
    arf_mul_2exp_si(width, width, DOUBLE_BITS);
    bool sharp = arf_cmp_d(extremum->lower, DBL_MIN) >= 0 && arf_cmp(width, extremum->lower) <= 0;
    arf_clear(width);
    return sharp;
}

static dexpeak_interval value_of(const struct exact_extremum *extremum, int side)
{
    double lo = arf_get_d(extremum->lower, ARF_RND_FLOOR);
    double hi = arf_get_d(extremum->upper, ARF_RND_CEIL);
    return side == 0 || hi == 0 ? (dexpeak_interval){lo, hi} : (dexpeak_interval){-hi, -lo};
}

/* If some candidates are followed by a crossing and the last is not, it may never come. */
static dexpeak_interval crossing_of(const struct candidate_hull *candidates)
{
    if (candidates->seeking && !isnan(candidates->t_cross.lo))
        return (dexpeak_interval){candidates->t_cross.lo, INFINITY};
    return candidates->t_cross;
}

static void note_time_error(dexpeak_certificate *out, const struct train_extrema *extrema,
                            double error, double t)
{
    out->time_error = fmax(out->time_error, error / extrema->longest);
    if (isinf(error) || !is_timely(extrema, error, isnan(t) ? 0 : t))
        out->verdict = DEXPEAK_WRONG_TIME;
}

/* The claim must be at a node whose value ties with the extremum. The time then covers both. */
static bool check_extremum(dexpeak_certificate *out, const struct train_extrema *extrema, int side)
{
    const dexpeak_extremum *claim = side ? &extrema->claim->trough : &extrema->claim->peak;
    const struct exact_extremum *extremum = &extrema->sides[side];
    dexpeak_interval *t = side ? &out->t_trough : &out->t_peak;

    double gap = isnan(claim->value) ? INFINITY : farthest(value_of(extremum, side), claim->value);
    out->value_error = fmax(out->value_error, gap > 0 ? gap / extrema->size : 0);

    if (!extremum->best.exist || claim->kind == DEXPEAK_NONE) {
        if (extremum->best.exist || claim->kind != DEXPEAK_NONE)
            out->verdict = DEXPEAK_WRONG_KIND;
        else if (!isnan(claim->t))
            note_time_error(out, extrema, INFINITY, claim->t);
        return false;
    }

    if (!(extremum->value_gap <= VALUE_TOLERANCE * extrema->size)) {
        note_time_error(out, extrema, isnan(claim->t) ? INFINITY : farthest(*t, claim->t),
                        claim->t);
        out->verdict = DEXPEAK_WRONG_TIME;
        return false;
    }

    note_time_error(out, extrema, extremum->time_gap, claim->t);
    if (!dexpeak_kind_name(claim->kind) || !(extremum->claimed.kinds >> claim->kind & 1))
        out->verdict = DEXPEAK_WRONG_KIND;
    *t = hull(*t, extremum->claimed.t);
    return true;
}

static void check_crossing(dexpeak_certificate *out, const struct train_extrema *extrema,
                           dexpeak_interval proved)
{
    double claim = extrema->claim->t_cross;
    if (isnan(claim) && !(proved.hi < INFINITY))
        return;
    if (isnan(claim) || isnan(proved.lo))
        note_time_error(out, extrema, INFINITY, claim);
    else
        note_time_error(out, extrema, fmax(0, fmax(proved.lo - claim, claim - proved.hi)), claim);
}

static void check_claim(dexpeak_certificate *out, const struct train_extrema *extrema)
{
    out->value_error = out->time_error = 0;
    check_extremum(out, extrema, 1);

    dexpeak_interval own = out->t_cross;
    if (check_extremum(out, extrema, 0)) {
        own = crossing_of(&extrema->sides[0].claimed);
        bool one_has_none = isnan(own.lo) != isnan(out->t_cross.lo);
        out->t_cross = hull(out->t_cross, own);
        out->t_cross.hi = one_has_none ? INFINITY : out->t_cross.hi;
    }
    check_crossing(out, extrema, own);

    if (out->value_error > VALUE_TOLERANCE)
        out->verdict = DEXPEAK_WRONG_VALUE;
}

dexpeak_verdict dexpeak_train_extrema_opening(dexpeak_interval *out,
                                              const struct train_extrema *extrema, double claim)
{
    const struct exact_extremum *peak = &extrema->sides[0];
    *out = peak->best.exist ? hull(peak->best.t_open, peak->claimed.t_open) : nowhere;
    if (!peak->best.exist || isnan(claim))
        return !peak->best.exist && isnan(claim) ? DEXPEAK_PROVED : DEXPEAK_WRONG_TIME;

    dexpeak_interval own = peak->claimed.t_open;
    double error = fmax(own.lo - claim, claim - own.hi);
    return isfinite(claim) && is_timely(extrema, error, claim) ? DEXPEAK_PROVED
                                                               : DEXPEAK_WRONG_TIME;
}

void dexpeak_train_extrema_round(dexpeak_net *out, const struct train_extrema *extrema)
{
    out->peak = extrema->sides[0].best.first;
    out->trough = extrema->sides[1].best.first;
    out->t_cross = extrema->sides[0].best.t_cross.lo;
}

bool dexpeak_train_extrema_close(dexpeak_certificate *out, const struct train_extrema *extrema)
{
    const struct exact_extremum *peak = &extrema->sides[0];
    const struct exact_extremum *trough = &extrema->sides[1];
    if (extrema->undecided || !is_sharp(peak) || !is_sharp(trough))
        return false;

    *out = (dexpeak_certificate){.peak = value_of(peak, 0),
                                 .t_peak = peak->best.t,
                                 .trough = value_of(trough, 1),
                                 .t_trough = trough->best.t,
                                 .t_cross = peak->best.exist ? crossing_of(&peak->best) : nowhere,
                                 .value_error = NAN,
                                 .time_error = NAN,
                                 .verdict = DEXPEAK_PROVED};
    if (extrema->claim)
        check_claim(out, extrema);
    return true;
}
