/* Covers the zeros of a sum of pieces with narrow balls. It marches along in boxes, on each of
 * which a Taylor model shows that there is no zero, or at most one. Any other box is halved. */
#include "shaped/proof/sum.h"

enum { LEAST_ORDER = 8, MOST_ORDER = 28, MOST_ITERATIONS = 100, BOXES_PER_BIT = 8 };

struct march {
    struct expansion f;
    slong bits;
    arb_t from, to, h;      /* the box, all exact */
    arb_ptr at_from, at_to; /* the basis at its ends */
    arb_ptr model;          /* the Taylor coefficients at `from`, and the remainder's ball last */
    arb_t slope;            /* F' anywhere in the box */
};

/* The range over 0..h of the polynomial, or of its derivative. */
static void range_of(arb_t out, arb_srcptr model, int count, bool of_slope, const arb_t h)
{
    mag_t rest, size, reach;
    mag_init(rest);
    mag_init(size);
    mag_init(reach);
    arb_get_mag(reach, h);
    for (int j = count - 1; j > (int)of_slope; j--) {
        arb_get_mag(size, model + j);
        mag_mul_ui(size, size, of_slope ? (ulong)j : 1);
        mag_add(rest, rest, size);
        mag_mul(rest, rest, reach);
    }
    arb_set(out, model + of_slope);
    arb_add_error_mag(out, rest);
    mag_clear(rest);
    mag_clear(size);
    mag_clear(reach);
}

/* Leading coefficients that are exactly 0 only put a factor v^m in front. */
static bool has_no_zero(struct march *m)
{
    int first = 0;
    while (first < m->f.order && arb_is_zero(m->model + first))
        first++;
    range_of(m->slope, m->model + first, m->f.order + 1 - first, false, m->h);
    return !arb_contains_zero(m->slope) || (first == m->f.order && arb_is_zero(m->slope));
}

static bool is_monotonic(struct march *m)
{
    range_of(m->slope, m->model, m->f.order + 1, true, m->h);
    return !arb_contains_zero(m->slope);
}

/* Newton's method finds a point x near the zero, with bisection where it would leave the bracket.
 * Whatever x is, a zero in the box lies in x - F(x)/slope. */
static void enclose_zero(arb_t x, struct march *m)
{
    arb_ptr basis = _arb_vec_init(m->f.sum->count), jet = _arb_vec_init(5);
    arb_ptr lo = jet + 2, hi = jet + 3, next = jet + 4;
    arb_set(lo, m->from);
    arb_set(hi, m->to);
    for (int iteration = 0;; iteration++) {
        dexpeak_ball_sum_basis(basis, m->f.sum, x);
        dexpeak_expansion_at(jet, &m->f, basis, 2);
        if (arb_contains_zero(jet) || iteration == MOST_ITERATIONS)
            break;

        arb_set(arb_is_positive(jet) == arb_is_positive(m->slope) ? hi : lo, x);
        arb_div(next, jet, jet + 1, m->bits);
        arb_sub(next, x, next, m->bits);
        arb_get_mid_arb(next, next);
        if (arb_equal(next, x))
            break;
        if (!arb_lt(lo, next) || !arb_lt(next, hi)) {
            arb_add(next, lo, hi, ARF_PREC_EXACT);
            arb_mul_2exp_si(next, next, -1);
        }
        arb_swap(x, next);
    }

    arb_sub(next, x, m->from, m->bits);
    arb_mul(next, next, m->f.damping, m->bits);
    arb_exp(next, next, m->bits);
    arb_mul(next, next, jet, m->bits);
    arb_div(next, next, m->slope, m->bits);
    arb_sub(x, x, next, m->bits);
    _arb_vec_clear(basis, m->f.sum->count);
    _arb_vec_clear(jet, 5);
}

/* For a box in which F is monotonic. */
static void visit_zero(struct march *m, zero_visitor *visit, void *context)
{
    arb_t x;
    arb_init(x);
    dexpeak_expansion_at(x, &m->f, m->at_to, 1);
    int before = dexpeak_ball_sign(m->model), after = dexpeak_ball_sign(x);
    if (before * after <= 0) {
        arb_set(x, after == 0 ? m->to : m->from);
        enclose_zero(x, m);
        visit(x, context);
    }
    arb_clear(x);
}

/* Whether the box is dealt with. One that is too narrow to halve is passed on whole. */
static bool settle_box(struct march *m, const arb_t brief, zero_visitor *visit, void *context)
{
    dexpeak_ball_sum_basis(m->at_to, m->f.sum, m->to);
    dexpeak_expansion_remainder(m->model + m->f.order, &m->f, m->at_to, m->h);
    if (has_no_zero(m))
        return true;
    if (is_monotonic(m)) {
        visit_zero(m, visit, context);
        return true;
    }

    arb_add(m->slope, m->from, brief, m->bits);
    arb_mul_2exp_si(m->slope, m->slope, -m->bits / 2);
    if (arb_gt(m->h, m->slope))
        return false;
    arb_union(m->slope, m->from, m->to, m->bits);
    visit(m->slope, context);
    return true;
}

/* A power of two near the shortest time constant. */
static void briefest(arb_t out, const struct ball_sum *sum)
{
    slong exponent = -140;
    for (int k = 0; k < sum->count; k++)
        exponent = FLINT_MAX(exponent, arf_abs_bound_lt_2exp_si(arb_midref(sum->rate + k)));
    arb_one(out);
    arb_mul_2exp_si(out, out, -FLINT_MIN(exponent, 2000));
}

/* Such a sum is 0 as far as this precision can tell, and no halving will give it a sign. */
static bool is_lost(const struct march *m)
{
    for (int j = 0; j < m->f.order; j++)
        if (!arb_contains_zero(m->model + j))
            return false;
    return !_arb_vec_is_zero(m->model, m->f.order);
}

static bool run(struct march *m, const arf_t hi, zero_visitor *visit, void *context)
{
    arb_t brief;
    arb_init(brief);
    briefest(brief, m->f.sum);
    arb_set(m->h, brief);
    dexpeak_ball_sum_basis(m->at_from, m->f.sum, m->from);

    slong budget = BOXES_PER_BIT * FLINT_MAX(FLINT_MIN(m->bits, 512), 128);
    for (bool is_new = true, has_halved = false; arf_cmp(arb_midref(m->from), hi) < 0 && budget > 0;
         budget--) {
        if (is_new)
            dexpeak_expansion_at(m->model, &m->f, m->at_from, m->f.order);
        if (is_new && is_lost(m))
            break;
        arb_add(m->to, m->from, m->h, ARF_PREC_EXACT);
        arf_min(arb_midref(m->to), arb_midref(m->to), hi);
        arb_sub(m->h, m->to, m->from, ARF_PREC_EXACT);

        is_new = settle_box(m, brief, visit, context);
        arb_mul_2exp_si(m->h, m->h, !is_new ? -1 : !has_halved);
        has_halved = !is_new;
        if (is_new) {
            arb_swap(m->from, m->to);
            _arb_vec_swap(m->at_from, m->at_to, m->f.sum->count);
        }
    }
    arb_clear(brief);
    return arf_cmp(arb_midref(m->from), hi) >= 0;
}

bool dexpeak_ball_sum_zeros(const struct ball_sum *sum, bool of_slope, const arf_t lo,
                            const arf_t hi, zero_visitor *visit, void *context)
{
    if (sum->count == 0 || arf_cmp(lo, hi) >= 0)
        return true;

    int order = FLINT_MIN(LEAST_ORDER + sum->count, MOST_ORDER);
    struct march m = {.bits = sum->bits,
                      .at_from = _arb_vec_init(sum->count),
                      .at_to = _arb_vec_init(sum->count),
                      .model = _arb_vec_init(order + 1)};
    arb_ptr balls[] = {m.from, m.to, m.h, m.slope};
    for (int k = 0; k < 4; k++)
        arb_init(balls[k]);
    dexpeak_expansion_init(&m.f, sum, of_slope, true, order);
    arb_set_arf(m.from, lo);

    bool is_covered = run(&m, hi, visit, context);

    dexpeak_expansion_clear(&m.f);
    for (int k = 0; k < 4; k++)
        arb_clear(balls[k]);
    _arb_vec_clear(m.at_from, sum->count);
    _arb_vec_clear(m.at_to, sum->count);
    _arb_vec_clear(m.model, order + 1);
    return is_covered;
}
