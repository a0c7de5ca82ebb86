/* Proves the extrema of a train or of a list of events, segment by segment between onsets, at
 * rising precision. doc/proofs.md has the argument. */
#include "train/exact/prove.h"

#include "base/length.h"
#include "train/events.h"
#include "train/exact/extrema.h"
#include "train/exact/onsets.h"

enum { FIRST_BITS = 128, DEFAULT_MAX_BITS = 8192 };

/* A tie is worth more precision while onsets times components times bits squared is below this. */
#define TIE_BUDGET 4e9

struct prover {
    const struct request *request;
    struct onsets onsets;
    struct train_extrema extrema;
    bool finished;

    /* In a steady state, nodes count for one period, and the crossing is sought for two. */
    arf_t window[2], period_end, search_end;

    /* The segment under way, in time since its onset. */
    arf_t onset, lo, hi;
    arb_ptr start, at_lo, at_hi;
};

static bool is_steady(struct schedule source)
{
    return source.train && isinf(source.train->pulses);
}

static struct exact_segment segment_of(const struct prover *prover)
{
    return (struct exact_segment){&prover->onsets.terms, prover->start};
}

/* Later nodes repeat those of the period. The limit from the left at its end is its own. */
static bool is_past_period(const struct prover *prover, const arb_t u, bool left_of_jump)
{
    arf_t t;
    arf_init(t);
    arb_get_lbound_arf(t, u, ARF_PREC_EXACT);
    arf_add(t, t, prover->onset, ARF_PREC_EXACT, ARF_RND_DOWN);
    int order = arf_cmp(t, prover->period_end);
    arf_clear(t);
    return order > 0 || (order == 0 && !left_of_jump);
}

static void visit(struct prover *prover, struct exact_node node, bool left_of_jump)
{
    if (is_past_period(prover, node.u, left_of_jump))
        node.kind = DEXPEAK_NONE;
    dexpeak_train_extrema_visit(&prover->extrema, segment_of(prover), prover->onset, node);
}

static void visit_turn(const arb_t u, const arb_t value, void *context)
{
    struct prover *prover = context;
    bool opposed = prover->onsets.started[0] && prover->onsets.started[1];
    visit(prover, (struct exact_node){u, value, opposed ? DEXPEAK_STATIONARY : DEXPEAK_UNOPPOSED},
          false);
}

static void visit_end(struct prover *prover, const arf_t at, arb_srcptr state, dexpeak_kind kind,
                      bool left_of_jump)
{
    arb_t u, value;
    arb_init(u);
    arb_init(value);

    arb_set_arf(u, at);
    dexpeak_terms_level(value, &prover->onsets.terms, 0, state);
    visit(prover, (struct exact_node){u, value, kind}, left_of_jump);

    arb_clear(u);
    arb_clear(value);
}

static void move_state(arb_ptr out, const struct prover *prover, const arf_t u)
{
    arb_t time;
    arb_init(time);
    arb_set_arf(time, u);
    if (arf_is_zero(u))
        _arb_vec_set(out, prover->start, state_length(&prover->onsets.terms));
    else
        dexpeak_terms_after(out, &prover->onsets.terms, prover->start, time);
    arb_clear(time);
}

/* Rounding is in proportion to the states, so errors are measured against the largest. */
static void note_size(struct prover *prover)
{
    double size = 0;
    for (int j = 0; j < prover->onsets.terms.count; j++)
        size += fabs(dexpeak_ball_middle(prover->start + 2 * j));
    prover->extrema.size = fmax(prover->extrema.size, size);
}

/* Cuts the segment to the window and to its horizon. Returns whether the window meets it. A window
 * that starts on the next onset does not, and one that ends there holds both limits. */
static bool open_segment(struct prover *prover)
{
    const struct onsets *onsets = &prover->onsets;
    arf_set(prover->onset, onsets->now);
    _arb_vec_set(prover->start, onsets->state, state_length(&onsets->terms));
    prover->extrema.last_in_segment = false;
    prover->finished = arf_is_pos_inf(onsets->next) || arf_cmp(prover->window[1], onsets->next) < 0;
    note_size(prover);

    arf_max(prover->lo, prover->window[0], onsets->now);
    arf_min(prover->hi, prover->window[1], onsets->next);
    bool inside = arf_cmp(prover->lo, onsets->next) < 0 && arf_cmp(prover->lo, prover->hi) <= 0;
    arf_sub(prover->lo, prover->lo, onsets->now, ARF_PREC_EXACT, ARF_RND_DOWN);
    arf_sub(prover->hi, prover->hi, onsets->now, ARF_PREC_EXACT, ARF_RND_DOWN);
    return inside;
}

/* Visits the first node and the turns. Returns whether the horizon came first. */
static bool visit_segment(struct prover *prover)
{
    double horizon = dexpeak_exact_segment_horizon(segment_of(prover));
    if (isinf(horizon)) {
        prover->extrema.undecided = true;
        return true;
    }

    bool faded = arf_cmp_d(prover->hi, horizon) > 0;
    if (faded) {
        arf_set_d(prover->hi, horizon);
        arf_max(prover->hi, prover->hi, prover->lo);
    }
    move_state(prover->at_lo, prover, prover->lo);
    move_state(prover->at_hi, prover, prover->hi);

    bool at_onset = arf_is_zero(prover->lo) && (prover->onsets.corner || prover->request->pulses);
    visit_end(prover, prover->lo, prover->at_lo, at_onset ? DEXPEAK_ONSET : DEXPEAK_EDGE, false);
    if (arf_cmp(prover->lo, prover->hi) < 0)
        prover->extrema.undecided |=
            !dexpeak_exact_segment_turns(segment_of(prover), prover->lo, prover->at_lo, prover->hi,
                                         prover->at_hi, visit_turn, prover);
    return faded;
}

static void arrive(struct prover *prover, bool has_end_state)
{
    struct onsets *onsets = &prover->onsets;
    if (has_end_state) {
        dexpeak_onsets_arrive(onsets, prover->at_hi);
        return;
    }

    arf_t gap;
    arf_init(gap);
    arf_sub(gap, onsets->next, onsets->now, ARF_PREC_EXACT, ARF_RND_DOWN);
    move_state(onsets->state, prover, gap);
    dexpeak_onsets_arrive(onsets, onsets->state);
    arf_clear(gap);
}

/* Covers one segment and moves to the next. Returns whether the span goes on. */
static bool step(bool *in_window, struct prover *prover)
{
    struct onsets *onsets = &prover->onsets;
    bool inside = open_segment(prover);
    bool faded = inside && visit_segment(prover);
    if (prover->extrema.undecided)
        return false;

    /* Where C is continuous, the next segment's first node stands for this one's last. */
    dexpeak_kind kind = DEXPEAK_EDGE;
    bool closes = prover->finished;
    bool jumps = false;
    if (!prover->finished) {
        arrive(prover, inside && !faded);
        closes = prover->request->pulses && onsets->pulse && !is_steady(onsets->source);
        jumps = onsets->jump;
        kind = closes || jumps ? DEXPEAK_ONSET : DEXPEAK_NONE;
        prover->finished = arf_cmp(onsets->now, prover->search_end) > 0;
    }

    if (inside && arf_cmp(prover->lo, prover->hi) < 0)
        visit_end(prover, prover->hi, prover->at_hi, kind, jumps);
    *in_window |= inside;
    return !closes && !prover->finished;
}

static void prover_init(struct prover *prover, const struct request *request, slong bits)
{
    struct schedule source = request->source;
    dexpeak_interval window = request->window;
    double period = INFINITY;
    if (is_steady(source)) {
        window.lo = dexpeak_steady_start(source.train, window);
        period = source.train->interval;
    }

    prover->request = request;
    prover->finished = false;
    dexpeak_onsets_init(&prover->onsets, source, true, window.lo, bits);

    arf_ptr times[] = {prover->window[0], prover->window[1], prover->period_end, prover->search_end,
                       prover->onset,     prover->lo,        prover->hi};
    const double values[] = {window.lo, window.hi, period, 2 * period, 0, 0, 0};
    for (size_t k = 0; k < LENGTH(values); k++) {
        arf_init(times[k]);
        arf_set_d(times[k], values[k]);
    }
    for (size_t k = 2; k < 4 && is_steady(source); k++)
        arf_add(times[k], times[k], prover->window[0], ARF_PREC_EXACT, ARF_RND_DOWN);

    slong length = state_length(&prover->onsets.terms);
    prover->start = _arb_vec_init(3 * length);
    prover->at_lo = prover->start + length;
    prover->at_hi = prover->at_lo + length;
}

static void prover_clear(struct prover *prover)
{
    arf_clear(prover->window[0]);
    arf_clear(prover->window[1]);
    arf_clear(prover->period_end);
    arf_clear(prover->search_end);
    arf_clear(prover->onset);
    arf_clear(prover->lo);
    arf_clear(prover->hi);
    _arb_vec_clear(prover->start, 3 * state_length(&prover->onsets.terms));
    dexpeak_onsets_clear(&prover->onsets);
}

static double largest_g(struct schedule source)
{
    if (source.events)
        return source.events->largest_g;
    return fmax(source.train->pair.e.g, source.train->pair.i.g);
}

static const dexpeak_net *claim_for(dexpeak_net *room, const struct request *request, size_t index)
{
    if (!request->pulses)
        return request->claim;

    const dexpeak_pulse *pulse = &request->pulses[index];
    *room = (dexpeak_net){.peak = {pulse->t_peak, pulse->peak, pulse->peak_kind},
                          .trough = {pulse->t_trough, pulse->trough, pulse->trough_kind},
                          .t_cross = pulse->t_cross};
    return room;
}

static bool close_span(dexpeak_certificate *out, const struct prover *prover, size_t index,
                       double pulse)
{
    const struct request *request = prover->request;
    if (!dexpeak_train_extrema_close(out, &prover->extrema))
        return false;
    if (!request->openings)
        return true;

    request->openings[index].pulse = pulse;
    dexpeak_verdict verdict = dexpeak_train_extrema_opening(
        &request->openings[index].t_open, &prover->extrema, request->pulses[index].t_open);
    out->verdict = out->verdict ? out->verdict : verdict;
    return true;
}

enum attempt { UNDECIDED, TIED, DECIDED, TOO_FEW_PULSES };

/* A certificate that an earlier attempt wrote stays, unless this one has a better. */
static enum attempt attempt(dexpeak_certificate *out, const struct request *request, slong bits)
{
    struct prover prover;
    prover_init(&prover, request, bits);

    enum attempt result = DECIDED;
    double size = largest_g(request->source);
    for (size_t done = 0, span = 1; done < request->count && result != UNDECIDED; span++) {
        if (prover.finished) {
            result = TOO_FEW_PULSES;
            break;
        }

        dexpeak_net room;
        bool in_window = !request->pulses;
        dexpeak_train_extrema_init(&prover.extrema, claim_for(&room, request, done),
                                   prover.onsets.terms.longest, size);
        prover.extrema.seeks_opening = request->openings != NULL;
        while (step(&in_window, &prover))
            continue;

        if (prover.extrema.undecided ||
            (in_window && !close_span(&out[done], &prover, done, (double)span)))
            result = UNDECIDED;
        else if (dexpeak_train_extrema_has_tie(&prover.extrema))
            result = TIED;
        if (result != UNDECIDED && request->solution)
            dexpeak_train_extrema_round(request->solution, &prover.extrema);

        done += in_window;
        size = prover.extrema.size;
        dexpeak_train_extrema_clear(&prover.extrema);
    }
    prover_clear(&prover);
    return result;
}

static bool is_affordable(struct schedule source, slong bits)
{
    double work = 8;
    if (source.events)
        work = (double)source.events->count * source.events->kinetics_count;
    else if (!is_steady(source))
        work = 4 * source.train->pulses;
    return work * (double)bits * (double)bits <= TIE_BUDGET;
}

bool dexpeak_prove_spans(dexpeak_certificate *out, const struct request *request, unsigned max_bits)
{
    dexpeak_ball_enter();
    slong most = max_bits == 0 ? DEFAULT_MAX_BITS : FLINT_MAX(max_bits, 16);

    for (slong bits = FLINT_MIN(FIRST_BITS, most);; bits = FLINT_MIN(4 * bits, most)) {
        enum attempt result = attempt(out, request, bits);
        if (result == TOO_FEW_PULSES)
            return false;
        if (result == DECIDED || bits == most ||
            (result == TIED && !is_affordable(request->source, 4 * bits)))
            return true;
    }
}
