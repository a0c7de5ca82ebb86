/* Isolates the roots of C' by counting sign changes among the levels, and narrows each. */
#include "train/exact/turns.h"

#include <float.h>

/* For one segment, whatever the precision. */
enum { MOST_PIECES = 5000 };

/* Beside -1, 0 (exactly) and 1. */
enum { UNKNOWN_SIGN = 2 };

static void state_at(arb_ptr out, struct exact_segment segment, const arf_t u)
{
    arb_t point;
    arb_init(point);
    arb_set_arf(point, u);
    dexpeak_terms_after(out, segment.terms, segment.start, point);
    arb_clear(point);
}

static void middle(arf_t out, const arf_t lo, const arf_t hi)
{
    arf_add(out, lo, hi, ARF_PREC_EXACT, ARF_RND_DOWN);
    arf_mul_2exp_si(out, out, -1);
}

/* The bracket only ever moves to a point whose sign is proved, however that point was chosen. */
struct bracket {
    struct exact_segment segment;
    int level, sign_before;
    arf_t lo, hi;
    arb_ptr state, slope;
    arb_t value;
};

static bool is_inside(const struct bracket *bracket, const arf_t u)
{
    return arf_cmp(bracket->lo, u) < 0 && arf_cmp(u, bracket->hi) < 0;
}

/* Returns whether the sign at u is proved. */
static bool cut(struct bracket *bracket, const arf_t u)
{
    state_at(bracket->state, bracket->segment, u);
    dexpeak_terms_level(bracket->value, bracket->segment.terms, bracket->level, bracket->state);

    int sign = dexpeak_ball_sign(bracket->value);
    if (sign != 0)
        arf_set(sign == bracket->sign_before ? bracket->lo : bracket->hi, u);
    return sign != 0;
}

/* Newton's step from the last cut. It is only a guess. */
static void newton_step(arf_t step, struct bracket *bracket)
{
    const struct terms *terms = bracket->segment.terms;
    arb_t slope;
    arb_init(slope);
    dexpeak_terms_slope(bracket->slope, terms, bracket->state);
    dexpeak_terms_level(slope, terms, bracket->level, bracket->slope);
    arf_div(step, arb_midref(bracket->value), arb_midref(slope), terms->bits, ARF_RND_NEAR);
    arf_neg(step, step);
    arb_clear(slope);
}

/* Cuts on both sides of u, as near to it as the sign can be proved. */
static void close_in(struct bracket *bracket, const arf_t u, const arf_t least)
{
    arf_t offset, probe;
    arf_init(offset);
    arf_init(probe);

    for (int side = -1; side <= 1; side += 2) {
        arf_mul_si(offset, least, side, ARF_PREC_EXACT, ARF_RND_DOWN);
        do {
            arf_add(probe, u, offset, ARF_PREC_EXACT, ARF_RND_DOWN);
            arf_mul_2exp_si(offset, offset, 1 + bracket->segment.terms->bits / 32);
        } while (is_inside(bracket, probe) && !cut(bracket, probe));
    }
    arf_clear(offset);
    arf_clear(probe);
}

/* Half the digits of u, or of the shortest time constant. That gives a turn's value all of them. */
static void resolution(arf_t out, const struct terms *terms, const arf_t u)
{
    arf_set_d(out, terms->shortest);
    arf_max(out, out, u);
    arf_set_round(out, out, 30, ARF_RND_DOWN);
    arf_mul_2exp_si(out, out, -(terms->bits / 2 + 4));
}

/* Newton's method while its steps shrink and stay inside, and otherwise halving. */
static void narrow(struct bracket *bracket)
{
    const struct terms *terms = bracket->segment.terms;
    arf_t u, step, limit, least;
    arf_init(u);
    arf_init(step);
    arf_init(limit);
    arf_init(least);

    middle(u, bracket->lo, bracket->hi);
    arf_pos_inf(limit);
    for (slong count = 0; count < 2 * terms->bits + 600; count++) {
        resolution(least, terms, u);
        if (!cut(bracket, u))
            break;

        newton_step(step, bracket);
        arf_add(u, u, step, terms->bits, ARF_RND_NEAR);
        bool settled = arf_is_finite(step) && arf_cmpabs(step, least) < 0;
        if (settled)
            break;

        bool trusted = arf_is_finite(step) && arf_cmpabs(step, limit) < 0 && is_inside(bracket, u);
        if (!trusted) {
            middle(u, bracket->lo, bracket->hi);
            arf_sub(step, bracket->hi, bracket->lo, 30, ARF_RND_UP);
        }
        arf_mul_2exp_si(limit, step, -1);
    }
    close_in(bracket, u, least);

    arf_clear(u);
    arf_clear(step);
    arf_clear(limit);
    arf_clear(least);
}

void dexpeak_exact_segment_root(arb_t out, struct exact_segment segment, int level, const arf_t lo,
                                const arf_t hi, int sign_before)
{
    slong length = state_length(segment.terms);
    struct bracket bracket = {segment, level, sign_before, .state = _arb_vec_init(2 * length)};
    bracket.slope = bracket.state + length;
    arb_init(bracket.value);
    arf_init(bracket.lo);
    arf_init(bracket.hi);
    arf_set(bracket.lo, lo);
    arf_set(bracket.hi, hi);

    narrow(&bracket);
    arb_set_interval_arf(out, bracket.lo, bracket.hi, segment.terms->bits);

    _arb_vec_clear(bracket.state, 2 * length);
    arb_clear(bracket.value);
    arf_clear(bracket.lo);
    arf_clear(bracket.hi);
}

struct search {
    struct exact_segment segment;
    turn_handler *on_turn;
    void *context;
    int pieces_left;
    arb_ptr state; /* scratch */
};

/* The signs of levels 1 and up at one time. Just after an exact zero, a level has the sign of the
 * one above. The levels above the last that is not zero are zero throughout, and do not count. */
struct signs {
    int slope;
    int fewest_changes, most_changes; /* whatever the unknown signs are */
};

static struct signs signs_at(const struct terms *terms, arb_srcptr state)
{
    struct signs signs = {0, 0, 0};
    arb_t value;
    arb_init(value);

    /* The fewest changes skip the unknown signs. The most have one at every step to or from one. */
    int last_known = 0;
    for (int level = terms->top_level; level >= 1; level--) {
        dexpeak_terms_level(value, terms, level, state);
        if (arb_is_zero(value))
            continue;

        int sign = dexpeak_ball_sign(value);
        signs.fewest_changes += sign * last_known < 0;
        last_known = sign != 0 ? sign : last_known;

        sign = sign != 0 ? sign : UNKNOWN_SIGN;
        signs.most_changes += signs.slope != 0 && (sign != signs.slope || sign == UNKNOWN_SIGN);
        signs.slope = sign;
    }
    arb_clear(value);
    return signs;
}

/* By the mean value theorem, C(u) is within C(middle) + C'(ball) (u - middle). */
static void report(struct search *search, const arb_t u)
{
    const struct terms *terms = search->segment.terms;
    arb_t value, slope, offset;
    arb_init(value);
    arb_init(slope);
    arb_init(offset);

    dexpeak_terms_after(search->state, terms, search->segment.start, u);
    dexpeak_terms_level(slope, terms, 1, search->state);
    state_at(search->state, search->segment, arb_midref(u));
    dexpeak_terms_level(value, terms, 0, search->state);
    mag_set(arb_radref(offset), arb_radref(u));
    arb_addmul(value, slope, offset, terms->bits);

    search->on_turn(u, value, search->context);
    arb_clear(value);
    arb_clear(slope);
    arb_clear(offset);
}

/* Whether a piece needs no halving: C' keeps its sign over it, or it is reported as it is, because
 * it is too short to halve or C is below every double on it. */
static bool is_settled(struct search *search, const arf_t lo, const arf_t hi)
{
    const struct terms *terms = search->segment.terms;
    arb_t u, level;
    arf_t least, width;
    arb_init(u);
    arb_init(level);
    arf_init(least);
    arf_init(width);

    arb_set_interval_arf(u, lo, hi, terms->bits);
    dexpeak_terms_after(search->state, terms, search->segment.start, u);
    dexpeak_terms_level(level, terms, 1, search->state);
    bool settled = dexpeak_ball_sign(level) != 0;

    dexpeak_terms_level(level, terms, 0, search->state);
    resolution(least, terms, lo);
    arf_sub(width, hi, lo, 30, ARF_RND_UP);
    if (!settled && dexpeak_ball_size(level) < DBL_MIN) {
        search->on_turn(u, level, search->context);
        settled = true;
    } else if (!settled && arf_cmp(width, least) <= 0) {
        report(search, u);
        settled = true;
    }

    arb_clear(u);
    arb_clear(level);
    arf_clear(least);
    arf_clear(width);
    return settled;
}

/* Budan and Fourier: C' has at most as many roots in (lo, hi] as the sign changes that are lost
 * from lo to hi. With one at most, the signs of C' at the ends say whether there is one. */
static bool isolate(struct search *search, const arf_t lo, struct signs at_lo, const arf_t hi,
                    struct signs at_hi)
{
    int most_roots = at_lo.most_changes - at_hi.fewest_changes;
    bool known = at_lo.slope != UNKNOWN_SIGN && at_hi.slope != UNKNOWN_SIGN;
    if (most_roots <= 0 || (most_roots == 1 && known && at_lo.slope == at_hi.slope))
        return true;

    if (most_roots == 1 && known) {
        arb_t u;
        arb_init(u);
        dexpeak_exact_segment_root(u, search->segment, 1, lo, hi, at_lo.slope);
        report(search, u);
        arb_clear(u);
        return true;
    }

    if (is_settled(search, lo, hi))
        return true;
    if (--search->pieces_left < 0)
        return false;

    arf_t half;
    arf_init(half);
    middle(half, lo, hi);
    state_at(search->state, search->segment, half);
    struct signs at_half = signs_at(search->segment.terms, search->state);

    bool done =
        isolate(search, lo, at_lo, half, at_half) && isolate(search, half, at_half, hi, at_hi);
    arf_clear(half);
    return done;
}

bool dexpeak_exact_segment_turns(struct exact_segment segment, const arf_t lo, arb_srcptr at_lo,
                                 const arf_t hi, arb_srcptr at_hi, turn_handler *on_turn,
                                 void *context)
{
    const struct terms *terms = segment.terms;
    struct search search = {segment, on_turn, context, MOST_PIECES,
                            _arb_vec_init(state_length(terms))};
    bool done = isolate(&search, lo, signs_at(terms, at_lo), hi, signs_at(terms, at_hi));
    _arb_vec_clear(search.state, state_length(terms));
    return done;
}

/* With s = u/tau_decay >= 1, a unit of auxiliary state has passed at most 6 s e^(-s) to y: gain <=
 * e/tau_rise, and (1 - e^(-gap u))/gap is at most 2 tau_rise if tau_rise <= tau_decay/2, and else
 * at most u. So |C| <= 6 s e^(-s) size, which falls with s. With size <= 2^n and s = 720 + n, that
 * is below 6 (720 + n) e^(-720) (2/e)^n < DBL_MIN. */
double dexpeak_exact_segment_horizon(struct exact_segment segment)
{
    mag_t size, part;
    mag_init(size);
    mag_init(part);

    mag_one(size);
    for (slong k = 0; k < state_length(segment.terms); k++) {
        arb_get_mag(part, segment.start + k);
        mag_add(size, size, part);
    }
    double n = mag_is_finite(size) ? fmpz_get_d(MAG_EXPREF(size)) : INFINITY;

    mag_clear(size);
    mag_clear(part);
    return (721 + n) * segment.terms->longest;
}
