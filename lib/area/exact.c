/* Encloses the integral of C over each run of one sign. C is monotonic between the nodes, which are
 * the ends of a segment and its turns, so their signs bracket every root. */
#include "area/exact.h"

#include "train/exact/turns.h"

#include <float.h>

enum { FIRST_BITS = 128, DEFAULT_MAX_BITS = 8192, DOUBLE_BITS = 56 };

struct runs {
    struct exact_segment segment;
    arb_t part[2]; /* positive and negative */
    mag_t slack;   /* bounds all that was given the wrong sign, or left out */
    bool undecided;

    /* The run under way began at `cut`, from where `tail` is the integral of C to infinity. */
    int sign; /* 0 until a node shows it */
    arf_t cut, last_node, end;
    arb_t tail;
    arb_ptr state; /* scratch */
};

/* A component's integral to infinity is y tau_decay, plus the area of its auxiliary state. `gross`
 * bounds that of |C|. */
static void tail_of(arb_t out, mag_t gross, const struct terms *terms, arb_srcptr state)
{
    arb_t term;
    mag_t size;
    arb_init(term);
    mag_init(size);
    arb_zero(out);
    mag_zero(gross);

    for (int k = 0; k < state_length(terms); k++) {
        if (k % 2)
            dexpeak_terms_area(term, terms, k / 2);
        else
            arb_set_d(term, terms->components[k / 2].tau_decay);
        arb_mul(term, term, state + k, terms->bits);
        arb_add(out, out, term, terms->bits);
        arb_get_mag(size, term);
        mag_add(gross, gross, size);
    }
    arb_clear(term);
    mag_clear(size);
}

static void state_at(arb_ptr out, struct exact_segment segment, const arf_t u)
{
    arb_t time;
    arb_init(time);
    arb_set_arf(time, u);
    if (arf_is_zero(u))
        _arb_vec_set(out, segment.start, state_length(segment.terms));
    else
        dexpeak_terms_after(out, segment.terms, segment.start, time);
    arb_clear(time);
}

/* Ends the run at u, or as near to it as the segment allows, and begins one of unknown sign. If
 * nothing follows, all that is left goes to the slack. */
static void cut_run(struct runs *runs, const arf_t u, bool drops_rest)
{
    const struct terms *terms = runs->segment.terms;
    arb_t tail;
    mag_t gross;
    arb_init(tail);
    mag_init(gross);

    arf_max(runs->cut, runs->cut, u);
    arf_min(runs->cut, runs->cut, runs->end);
    state_at(runs->state, runs->segment, runs->cut);
    tail_of(tail, gross, terms, runs->state);
    if (runs->sign != 0) {
        arb_ptr part = runs->part[runs->sign < 0];
        arb_add(part, part, runs->tail, terms->bits);
        arb_sub(part, part, tail, terms->bits);
    }
    if (drops_rest)
        mag_add(runs->slack, runs->slack, gross);

    arb_swap(runs->tail, tail);
    runs->sign = 0;
    arb_clear(tail);
    mag_clear(gross);
}

/* C may have had the wrong sign, by at most |value|, for at most this long. */
static void add_slack(struct runs *runs, const arb_t value, const mag_t duration)
{
    mag_t size;
    mag_init(size);
    arb_get_mag(size, value);
    mag_addmul(runs->slack, size, duration);
    mag_clear(size);
}

/* The sign is in doubt only between the root and the middle of its ball. */
static void cut_at_root(struct runs *runs, const arb_t next_node)
{
    const struct terms *terms = runs->segment.terms;
    arf_t hi;
    arb_t root, value;
    arf_init(hi);
    arb_init(root);
    arb_init(value);

    arb_get_lbound_arf(hi, next_node, ARF_PREC_EXACT);
    runs->undecided |= arf_cmp(runs->last_node, hi) >= 0;
    if (!runs->undecided) {
        dexpeak_exact_segment_root(root, runs->segment, 0, runs->last_node, hi, runs->sign);
        dexpeak_terms_after(runs->state, terms, runs->segment.start, root);
        dexpeak_terms_level(value, terms, 0, runs->state);
        add_slack(runs, value, arb_radref(root));
        cut_run(runs, arb_midref(root), false);
    }
    arf_clear(hi);
    arb_clear(root);
    arb_clear(value);
}

/* Beside a node of unknown sign, monotonic C is never further on the wrong side than it is there.
 */
static void visit(const arb_t u, const arb_t value, void *context)
{
    struct runs *runs = context;
    int sign = dexpeak_ball_sign(value);
    if (sign == 0) {
        mag_t length;
        mag_init(length);
        arf_get_mag(length, runs->end);
        add_slack(runs, value, length);
        cut_run(runs, arb_midref(u), false);
        mag_clear(length);
    } else if (sign == -runs->sign) {
        cut_at_root(runs, u);
    }
    runs->sign = sign;
    arb_get_ubound_arf(runs->last_node, u, ARF_PREC_EXACT);
}

static void visit_end(struct runs *runs, const arf_t at, arb_srcptr state)
{
    arb_t u, value;
    arb_init(u);
    arb_init(value);
    arb_set_arf(u, at);
    dexpeak_terms_level(value, runs->segment.terms, 0, state);
    visit(u, value, runs);
    arb_clear(u);
    arb_clear(value);
}

/* The segment from lo to hi, which may be infinite. */
static void add_segment(struct runs *runs, const arf_t lo, const arf_t hi)
{
    slong length = state_length(runs->segment.terms);
    double horizon = 2 * dexpeak_exact_segment_horizon(runs->segment);
    runs->undecided |= isinf(horizon);
    if (runs->undecided)
        return;

    arf_set_d(runs->end, horizon);
    arf_max(runs->end, runs->end, lo);
    arf_min(runs->end, runs->end, hi);
    arb_ptr at_lo = _arb_vec_init(2 * length), at_end = at_lo + length;
    state_at(at_lo, runs->segment, lo);
    state_at(at_end, runs->segment, runs->end);

    arf_set(runs->cut, lo);
    cut_run(runs, lo, false);
    if (arf_cmp(lo, runs->end) < 0) {
        visit_end(runs, lo, at_lo);
        if (!dexpeak_exact_segment_turns(runs->segment, lo, at_lo, runs->end, at_end, visit, runs))
            runs->undecided = true;
        visit_end(runs, runs->end, at_end);
    }
    cut_run(runs, runs->end, arf_cmp(runs->end, hi) < 0);
    _arb_vec_clear(at_lo, 2 * length);
}

/* Passes the next span, and sums it unless runs is NULL. */
static void pass_span(struct runs *runs, struct exact_areas *exact)
{
    struct onsets *onsets = &exact->onsets;
    bool by_pulse = exact->by_pulse && !(exact->source.train && isinf(exact->source.train->pulses));
    arf_t lo, hi;
    arf_init(lo);
    arf_init(hi);

    while (!exact->finished) {
        arf_max(lo, exact->from, onsets->now);
        arf_min(hi, exact->until, onsets->next);
        arf_sub(lo, lo, onsets->now, ARF_PREC_EXACT, ARF_RND_DOWN);
        arf_sub(hi, hi, onsets->now, ARF_PREC_EXACT, ARF_RND_DOWN);
        if (runs && arf_cmp(lo, hi) < 0)
            add_segment(runs, lo, hi);

        exact->finished = arf_cmp(exact->until, onsets->next) <= 0;
        if (exact->finished)
            break;
        state_at(onsets->state, (struct exact_segment){&onsets->terms, onsets->state}, hi);
        dexpeak_onsets_arrive(onsets, onsets->state);
        if (by_pulse && onsets->pulse)
            break;
    }
    exact->spans_done++;
    arf_clear(lo);
    arf_clear(hi);
}

void dexpeak_exact_areas_clear(struct exact_areas *exact)
{
    if (exact->bits == 0)
        return;
    dexpeak_onsets_clear(&exact->onsets);
    arf_clear(exact->from);
    arf_clear(exact->until);
    exact->bits = 0;
}

static void restart(struct exact_areas *exact, slong bits)
{
    const dexpeak_train *train = exact->source.train;
    bool steady = train && isinf(train->pulses);
    double from = steady ? dexpeak_steady_start(train, exact->window) : exact->window.lo;

    dexpeak_exact_areas_clear(exact);
    exact->bits = bits;
    exact->spans_done = 0;
    exact->finished = false;
    dexpeak_onsets_init(&exact->onsets, exact->source, true, from, bits);
    arf_init(exact->from);
    arf_init(exact->until);
    arf_set_d(exact->from, from);
    if (steady) {
        arf_set_d(exact->until, train->interval);
        arf_add(exact->until, exact->until, exact->from, ARF_PREC_EXACT, ARF_RND_DOWN);
    }
    if (!steady || arf_cmp_d(exact->until, exact->window.hi) > 0)
        arf_set_d(exact->until, exact->window.hi);
}

/* Encloses the three areas of the next span. False if a sign could not be decided. */
static bool enclose_span(arb_ptr out, struct exact_areas *exact)
{
    const struct terms *terms = &exact->onsets.terms;
    struct runs runs = {{terms, exact->onsets.state}, .state = _arb_vec_init(state_length(terms))};
    arb_init(runs.part[0]);
    arb_init(runs.part[1]);
    arb_init(runs.tail);
    mag_init(runs.slack);
    arf_init(runs.cut);
    arf_init(runs.last_node);
    arf_init(runs.end);

    pass_span(&runs, exact);
    for (int k = 0; k < 2; k++) {
        arb_add_error_mag(runs.part[k], runs.slack);
        arb_swap(out + AREA_POSITIVE + k, runs.part[k]);
        arb_clear(runs.part[k]);
    }
    arb_add(out + AREA_NET, out + AREA_POSITIVE, out + AREA_NEGATIVE, terms->bits);

    arb_clear(runs.tail);
    mag_clear(runs.slack);
    arf_clear(runs.cut);
    arf_clear(runs.last_node);
    arf_clear(runs.end);
    _arb_vec_clear(runs.state, state_length(terms));
    return !runs.undecided;
}

double dexpeak_exact_areas_floor(const struct exact_areas *exact)
{
    double length = exact->window.hi - exact->window.lo;
    return 1e5 * DBL_MIN * fmax(fmin(exact->onsets.terms.longest, length), 1);
}

static bool is_sharp(const arb_t area, double floor)
{
    return arb_rel_accuracy_bits(area) >= DOUBLE_BITS || dexpeak_ball_size(area) <= floor;
}

static struct area_certificate certificate_of(struct areas *middle, arb_srcptr areas)
{
    struct area_certificate proof = {.verdict = DEXPEAK_PROVED};
    for (int k = 0; k < AREA_COUNT; k++) {
        bool counts = dexpeak_ball_size(areas + k) >= DBL_MIN;
        if (counts)
            proof.of[k] =
                (dexpeak_interval){dexpeak_ball_lower(areas + k), dexpeak_ball_upper(areas + k)};
        middle->of[k] =
            counts && !arb_contains_zero(areas + k) ? dexpeak_ball_middle(areas + k) : 0;
    }
    proof.of[AREA_POSITIVE].lo = fmax(proof.of[AREA_POSITIVE].lo, 0);
    proof.of[AREA_NEGATIVE].hi = fmin(proof.of[AREA_NEGATIVE].hi, 0);
    return proof;
}

struct area_certificate dexpeak_exact_areas(struct areas *middle, struct exact_areas *exact,
                                            double span, unsigned max_bits)
{
    dexpeak_ball_enter();
    slong most = max_bits == 0 ? DEFAULT_MAX_BITS : FLINT_MAX(max_bits, 16);
    struct area_certificate proof = {{{NAN, NAN}, {NAN, NAN}, {NAN, NAN}}, DEXPEAK_OUT_OF_BITS};
    arb_ptr areas = _arb_vec_init(AREA_COUNT);

    if (exact->bits == 0 || exact->spans_done >= span)
        restart(exact, FLINT_MIN(FIRST_BITS, most));
    for (;; restart(exact, FLINT_MIN(4 * exact->bits, most))) {
        while (exact->spans_done + 1 < span)
            pass_span(NULL, exact);

        double floor = dexpeak_exact_areas_floor(exact);
        if (enclose_span(areas, exact) && is_sharp(areas + AREA_POSITIVE, floor) &&
            is_sharp(areas + AREA_NEGATIVE, floor))
            proof = certificate_of(middle, areas);
        if (proof.verdict == DEXPEAK_PROVED || exact->bits >= most)
            break;
    }
    _arb_vec_clear(areas, AREA_COUNT);
    return proof;
}
