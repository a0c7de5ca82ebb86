/* Covers every zero of a sum of exponentials. Between the zeros of f' + c f, the function e^(c u) f
 * is strictly monotonic, so f has at most one zero there (Rolle). Doubles only guess where; each
 * step that is kept is a sign or an interval Newton test in Arb. */
#include "certify/expsum.h"
#include "numeric/elementary.h"
#include "numeric/root.h"

#include <math.h>

void dexpeak_cover_init(struct cover *cover)
{
    cover->count = 0;
    for (struct box *box = cover->boxes; box < cover->boxes + MAX_BOXES; box++) {
        arb_init(box->lo);
        arb_init(box->hi);
    }
}

void dexpeak_cover_clear(struct cover *cover)
{
    for (struct box *box = cover->boxes; box < cover->boxes + MAX_BOXES; box++) {
        arb_clear(box->lo);
        arb_clear(box->hi);
    }
}

/* 1 or -1 if f has that sign on the whole ball u; 0 if that is not certain. */
static int sign_at(const struct expsum *f, const arb_t u, slong bits)
{
    int sign = dexpeak_expsum_rough_sign(f, u);
    if (sign != 0)
        return sign;

    arb_t value;
    arb_init(value);
    dexpeak_expsum_at(value, NULL, f, u, bits);
    sign = dexpeak_ball_sign(value);
    arb_clear(value);
    return sign;
}

/* A sum in doubles, for guesses. It is divided by its slowest exponential, against underflow. */
struct rough {
    int count;
    double rate[MAX_TERMS], constant[MAX_TERMS], linear[MAX_TERMS], slowest;
};

static double rough_at(double u, void *data)
{
    const struct rough *f = data;
    double sum = 0;
    for (int k = 0; k < f->count; k++)
        sum += (f->constant[k] + f->linear[k] * u) * dexpeak_exp((f->slowest - f->rate[k]) * u);
    return sum;
}

static double rough_root(const struct expsum *f, double lo, double hi)
{
    struct rough rough = {.count = f->count, .slowest = INFINITY};
    for (int k = 0; k < f->count; k++) {
        rough.rate[k] = dexpeak_ball_middle(f->terms[k].rate);
        rough.constant[k] = dexpeak_ball_middle(f->terms[k].constant);
        rough.linear[k] = dexpeak_ball_middle(f->terms[k].linear);
        rough.slowest = fmin(rough.slowest, rough.rate[k]);
    }
    return dexpeak_root(rough_at, &rough, lo, hi, rough_at(lo, &rough), rough_at(hi, &rough),
                        1 / rough.slowest);
}

/* Every zero in around lies in out = mid - f(mid)/f'(around); if out lies in around, there is one.
 */
static void newton_step(arb_t out, const arb_t around, const struct expsum *f, slong bits)
{
    arb_t mid, slope;
    mag_t curve;
    arb_init(mid);
    arb_init(slope);
    mag_init(curve);
    arb_get_mid_arb(mid, around);
    dexpeak_expsum_at(out, slope, f, mid, bits);

    /* |f'(u) - f'(mid)| <= |u - mid| max |f''|. */
    dexpeak_expsum_bound(curve, f, 2, around);
    mag_addmul(arb_radref(slope), curve, arb_radref(around));

    arb_div(out, out, slope, bits);
    arb_sub(out, mid, out, bits);
    arb_clear(mid);
    arb_clear(slope);
    mag_clear(curve);
}

/* Whether no point of x is further from the middle of around than its radius. */
static bool is_within(const arb_t x, const arb_t around)
{
    arb_t offset;
    mag_t reach;
    arb_init(offset);
    mag_init(reach);
    arb_sub_arf(offset, x, arb_midref(around), MAG_BITS);
    arb_get_mag(reach, offset);
    bool within = mag_cmp(reach, arb_radref(around)) <= 0;
    arb_clear(offset);
    mag_clear(reach);
    return within;
}

/* A zero proved to lie inside the box is its only zero. Returns whether the box is now narrow. */
static bool close_in(struct box *box, arb_t around, const struct expsum *f, slong bits)
{
    arb_t next;
    arb_init(next);
    newton_step(next, around, f, bits);

    /* next inside around proves a zero in next, and lo < next < hi makes it the box's zero. */
    bool proved = is_within(next, around) && dexpeak_ball_below(box->lo, next) &&
                  dexpeak_ball_below(next, box->hi);
    bool narrow = false;

    /* Go on while each step gains two bits. */
    while (proved) {
        arb_get_interval_arf(arb_midref(box->lo), arb_midref(box->hi), next, bits);
        bool slow = arb_rel_accuracy_bits(next) - 2 < arb_rel_accuracy_bits(around);
        arb_swap(around, next);
        narrow = dexpeak_is_narrow(around, bits);
        if (slow || narrow)
            break;
        newton_step(next, around, f, bits);
        proved = is_within(next, around);
    }
    arb_clear(next);
    return narrow;
}

static bool try_guess(struct box *box, const struct expsum *f, double guess, slong bits)
{
    if (!(guess > dexpeak_ball_middle(box->lo) && guess < dexpeak_ball_middle(box->hi)))
        return false;
    arb_t around;
    arb_init(around);
    arb_set_d(around, guess);
    mag_set_d(arb_radref(around), GUESS_REACH * guess);
    bool proved = close_in(box, around, f, bits);
    arb_clear(around);
    return proved;
}

/* An exact point inside the box: halfway in the logarithm while the box spans octaves. */
static void split_point(arb_t out, const struct box *box, slong step, slong bits)
{
    arb_mul_2exp_si(out, box->lo, 2);
    if (arb_is_zero(box->lo)) {
        arb_mul_2exp_si(out, box->hi, -(WORD(1) << (step < 40 ? step : 40)));
    } else if (dexpeak_ball_below(out, box->hi)) {
        arb_mul(out, box->lo, box->hi, 30);
        arb_sqrt(out, out, 30);
    } else {
        /* Off centre, so that a zero at a round number is not hit exactly. */
        arb_mul_ui(out, box->lo, 31, bits);
        arb_addmul_ui(out, box->hi, 33, bits);
        arb_mul_2exp_si(out, out, -6);
    }
    mag_zero(arb_radref(out));
}

void dexpeak_box_narrow(struct box *box, const struct expsum *f, int sign_before,
                        const double hints[2], slong bits)
{
    if (try_guess(box, f, hints[0], bits) || try_guess(box, f, hints[1], bits) ||
        try_guess(box, f, rough_root(f, dexpeak_ball_middle(box->lo), dexpeak_ball_middle(box->hi)),
                  bits))
        return;

    /* Bisect on certain signs, and try Newton again now and then. */
    arb_t point;
    arb_init(point);
    for (slong step = 0; step < bits + 100; step++) {
        arb_union(point, box->lo, box->hi, bits);
        if (step % 16 == 15 && close_in(box, point, f, bits))
            break;
        split_point(point, box, step, bits);
        int sign = dexpeak_ball_below(box->lo, point) && dexpeak_ball_below(point, box->hi)
                       ? sign_at(f, point, bits)
                       : 0;
        if (sign == 0)
            break;
        arb_set(sign == sign_before ? box->lo : box->hi, point);
    }
    arb_clear(point);
}

/* Shrinks a box that holds exactly one zero to about 14 bits, where signs bear out the guess. */
static void narrow_roughly(struct box *box, const struct expsum *f, int sign_before)
{
    double lo = dexpeak_ball_middle(box->lo), hi = dexpeak_ball_middle(box->hi);
    double guess = rough_root(f, lo, hi);
    arb_t point;
    arb_init(point);
    for (int side = -1; side <= 1; side += 2) {
        arb_set_d(point, guess * (1 + side * 0x1p-14));
        bool inside = dexpeak_ball_below(box->lo, point) && dexpeak_ball_below(point, box->hi);
        int sign = inside ? dexpeak_expsum_rough_sign(f, point) : 0;
        if (sign != 0)
            arb_set(sign == sign_before ? box->lo : box->hi, point);
    }
    arb_clear(point);
}

/* Appends a box, joining it to the last if they touch. */
static bool add_box(struct cover *cover, const arb_t lo, const arb_t hi)
{
    if (cover->count == 0 || dexpeak_ball_below(cover->boxes[cover->count - 1].hi, lo)) {
        if (cover->count == MAX_BOXES)
            return false;
        arb_set(cover->boxes[cover->count++].lo, lo);
    }
    arb_set(cover->boxes[cover->count - 1].hi, hi);
    return true;
}

/* Moves an end whose sign is unknown a little towards the other end, and returns the sign there. */
static int step_inward(arb_t end, const arb_t other, const struct expsum *f, slong bits)
{
    arb_t moved;
    arb_init(moved);
    int sign = 0;
    for (slong shift = bits * 3 / 4; shift > 1 && sign == 0; shift /= 2) {
        arb_sub(moved, other, end, bits);
        arb_mul_2exp_si(moved, moved, -shift);
        arb_add(moved, moved, end, ARF_PREC_EXACT);
        mag_zero(arb_radref(moved));
        sign = sign_at(f, moved, bits);
    }
    arb_swap(end, moved);
    arb_clear(moved);
    return sign;
}

/* An interval with at most one zero. What cannot be cleared at either end is covered too. Without
 * hints, the box around that zero is only narrowed roughly. */
static bool cover_piece(struct cover *out, const struct expsum *f, const arb_t lo, const arb_t hi,
                        int sign_lo, int sign_hi, const double hints[2], slong bits)
{
    if (!dexpeak_ball_below(lo, hi))
        return true;
    struct box piece;
    arb_init(piece.lo);
    arb_init(piece.hi);
    arb_set(piece.lo, lo);
    arb_set(piece.hi, hi);
    bool done = true, unsure_hi = sign_hi == 0;

    /* Where an end's sign is unknown, the sliver up to a known sign may hold the zero. */
    if (sign_lo == 0) {
        sign_lo = step_inward(piece.lo, hi, f, bits);
        done = sign_lo != 0 && add_box(out, lo, piece.lo);
    }
    if (unsure_hi) {
        sign_hi = step_inward(piece.hi, piece.lo, f, bits);
        done = done && sign_hi != 0;
    }

    arb_t clear_to;
    arb_init(clear_to);
    arb_set(clear_to, piece.hi);

    /* Between known signs there is a zero exactly if they differ. */
    if (done && sign_lo != sign_hi) {
        if (hints)
            dexpeak_box_narrow(&piece, f, sign_lo, hints, bits);
        else
            narrow_roughly(&piece, f, sign_lo);
        done = add_box(out, piece.lo, piece.hi);
    }
    done = done && (!unsure_hi || add_box(out, clear_to, hi));
    arb_clear(piece.lo);
    arb_clear(piece.hi);
    arb_clear(clear_to);
    return done;
}

/* The cuts cover the zeros of f' + c f, so f has at most one zero between two of them. A cut itself
 * is clear only if f has one sign on all of it; one that is not sets *doubtful. */
static bool cover_between(struct cover *out, bool *doubtful, const struct expsum *f,
                          const struct box *span, const struct cover *cuts, const double *hints,
                          slong bits)
{
    arb_t whole;
    arb_init(whole);
    arb_srcptr from = span->lo;
    int sign_from = sign_at(f, from, bits);
    bool done = true;
    out->count = 0;
    for (const struct box *cut = cuts->boxes; cut < cuts->boxes + cuts->count && done; cut++) {
        arb_union(whole, cut->lo, cut->hi, bits);
        int sign = sign_at(f, whole, bits);
        done = cover_piece(out, f, from, cut->lo, sign_from, sign, hints, bits) &&
               (sign != 0 || add_box(out, cut->lo, cut->hi));
        *doubtful |= sign == 0;
        from = cut->hi;
        sign_from = sign;
    }
    arb_clear(whole);
    return done &&
           cover_piece(out, f, from, span->hi, sign_from, sign_at(f, span->hi, bits), hints, bits);
}

bool dexpeak_cover_zeros(struct cover *out, const struct expsum *f, const struct box *span,
                         const double hints[2], slong bits)
{
    out->count = 0;

    /* p e^(-r u) has no zero, provided that p is not 0. */
    if (f->count == 1 && arb_is_zero(f->terms[0].linear))
        return !arb_contains_zero(f->terms[0].constant);

    if (dexpeak_expsum_is_simple(f, bits))
        return cover_piece(out, f, span->lo, span->hi, sign_at(f, span->lo, bits),
                           sign_at(f, span->hi, bits), hints, bits);

    struct expsum reduced;
    struct cover cuts;
    dexpeak_expsum_init(&reduced);
    dexpeak_cover_init(&cuts);
    dexpeak_expsum_reduce(&reduced, f, bits);

    /* Rough cuts do, unless f comes near zero on one. */
    bool doubtful = false;
    bool done = dexpeak_cover_zeros(&cuts, &reduced, span, NULL, bits) &&
                cover_between(out, &doubtful, f, span, &cuts, hints, bits);
    if (hints && (doubtful || !done))
        done = dexpeak_cover_zeros(&cuts, &reduced, span, (const double[]){NAN, NAN}, bits) &&
               cover_between(out, &doubtful, f, span, &cuts, hints, bits);

    dexpeak_expsum_clear(&reduced);
    dexpeak_cover_clear(&cuts);
    return done;
}
