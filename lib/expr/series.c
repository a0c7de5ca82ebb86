/* Truncated Taylor series on a ball. Term k encloses f^(k)(x)/k! at every x of the ball, and is not
 * finite unless that exists throughout. The proofs of lookup tables rest on this. */
#include "expr/series.h"

#include <math.h>
#include <stdlib.h>

bool dexpeak_series_init(struct series *s, const struct tree *tree, const expr *roots, size_t count,
                         slong length)
{
    dexpeak_ball_enter();
    *s = (struct series){.tree = tree, .length = length};
    if (!dexpeak_listing_init(&s->all, tree, roots, count, false) ||
        !(s->arg = calloc((size_t)s->all.count, sizeof *s->arg)))
        return false;
    for (int place = 0; place < s->all.count; place++)
        for (int k = 0; k < MAX_ARGUMENTS && NODE(s->all.nodes[place]).arg[k] != NO_EXPR; k++)
            s->arg[place][k] = dexpeak_listing_place(&s->all, NODE(s->all.nodes[place]).arg[k]);
    s->terms = _arb_vec_init((s->all.count + 2) * length);
    s->scratch = s->terms + s->all.count * length;
    return true;
}

void dexpeak_series_clear(struct series *s)
{
    if (s->terms)
        _arb_vec_clear(s->terms, (s->all.count + 2) * s->length);
    free(s->arg);
    dexpeak_listing_clear(&s->all);
}

/* The k-th derivative of exprel at an exact x is the integral of t^k e^(x t) over 0..1. */
static void exprel_derivatives(arb_ptr out, const arb_t x, slong n, slong bits)
{
    arb_t term, part;
    arb_init(term);
    arb_init(part);
    if (arf_cmpabs_2exp_si(arb_midref(x), -4) > 0) {
        /* By parts. Each step may cancel a few bits. */
        bits += 8 * n;
        arb_exp(term, x, bits);
        for (slong k = 0; k < n; k++) {
            arb_set_si(part, k == 0);
            if (k > 0)
                arb_mul_si(part, out + k - 1, k, bits);
            arb_sub(part, term, part, bits);
            arb_div(out + k, part, x, bits);
        }
    } else {
        /* The sum of x^j/(j! (j + k + 1)). With |x| <= 1/16, twice a term bounds all from it on. */
        _arb_vec_zero(out, n);
        arb_one(term);
        for (slong j = 0; j == 0 || arf_cmpabs_2exp_si(arb_midref(term), -bits) > 0; j++) {
            for (slong k = 0; k < n; k++) {
                arb_div_si(part, term, j + k + 1, bits);
                arb_add(out + k, out + k, part, bits);
            }
            arb_mul(term, term, x, bits);
            arb_div_si(term, term, j + 1, bits);
        }

        /* |the rest| <= |term| (1 + 1/16 + 1/16^2 + ...) < 2 |term| */
        arb_mul_2exp_si(term, term, 1);
        for (slong k = 0; k < n; k++)
            arb_add_error(out + k, term);
    }

    arb_clear(term);
    arb_clear(part);
}

/* Those derivatives all increase with x, so the ends of the ball bound them. */
static void exprel_series(arb_ptr out, arb_srcptr x, arb_ptr scratch, slong n, slong bits)
{
    arb_ptr outer = scratch, inner = scratch + n;
    arb_t end;
    arb_init(end);
    arb_get_lbound_arf(arb_midref(end), x, bits);
    exprel_derivatives(outer, end, n, bits);
    arb_get_ubound_arf(arb_midref(end), x, bits);
    exprel_derivatives(inner, end, n, bits);

    for (slong k = 0, factorial = 1; k < n; factorial *= ++k) {
        arb_union(outer + k, outer + k, inner + k, bits);
        arb_div_si(outer + k, outer + k, factorial, bits);
    }

    /* The chain rule: the series of exprel about x(0), taken of x - x(0). */
    _arb_vec_set(inner, x, n);
    arb_zero(inner);
    _arb_poly_compose_series(out, outer, n, inner, n, n, bits);
    arb_clear(end);
}

static void unknown_from(arb_ptr out, slong first, slong n)
{
    for (slong k = first; k < n; k++)
        arb_indeterminate(out + k);
}

/* Replaces an exact x with a step function's value there. A comparison is of x with 0. */
static void take_step(arf_t x, enum op op)
{
    int sign = arf_sgn(x);
    if (op == OP_FLOOR || (op == OP_TRUNC && sign > 0))
        arf_floor(x, x);
    else if (is_rounding(op))
        arf_ceil(x, x);
    else if (op == OP_SIGN)
        arf_set_si(x, sign);
    else if (op == OP_LESS)
        arf_set_si(x, sign < 0);
    else if (op == OP_AT_MOST)
        arf_set_si(x, sign <= 0);
    else
        arf_set_si(x, sign == 0);
}

/* A monotonic step function lies between its values at the ends of the ball. */
static void step_series(arb_ptr out, enum op op, const arb_t x, slong n, slong bits)
{
    arb_t end[2];
    arb_init(end[0]);
    arb_init(end[1]);
    arb_get_lbound_arf(arb_midref(end[0]), x, bits);
    arb_get_ubound_arf(arb_midref(end[1]), x, bits);
    take_step(arb_midref(end[0]), op);
    take_step(arb_midref(end[1]), op);

    /* Equality is not monotonic: it is 1 at a zero inside the ball, and 0 at any other point. */
    if (op == OP_EQUAL && arb_contains_zero(x)) {
        arb_one(end[0]);
        arb_set_si(end[1], arb_is_zero(x));
    }

    /* If the ends agree it is constant, and its derivatives are 0. If not, they do not exist. */
    _arb_vec_zero(out, n);
    arb_union(out, end[0], end[1], bits);
    if (!arb_equal(end[0], end[1]))
        unknown_from(out, 1, n);

    arb_clear(end[0]);
    arb_clear(end[1]);
}

/* The smaller or larger of two series. Where they may cross, only the value is known. */
static void extreme_series(arb_ptr out, bool larger, arb_srcptr a, arb_srcptr b, slong n,
                           slong bits)
{
    if (arb_lt(a, b) || arb_gt(a, b)) {
        _arb_vec_set(out, (bool)arb_gt(a, b) == larger ? a : b, n);
        return;
    }
    (larger ? arb_max : arb_min)(out, a, b, bits);
    unknown_from(out, 1, n);
}

/* Where a has a zero and a slope, a^b is O(x^b): its terms below the b-th are 0. */
static void power_of_zero(arb_ptr out, arb_srcptr a, const arb_t b, slong n)
{
    arb_t order;
    arb_init(order);
    unknown_from(out, 0, n);
    for (slong k = 0; k < n && arb_is_finite(a + k) && arb_gt(b, order); k++) {
        arb_zero(out + k);
        arb_set_si(order, k + 1);
    }
    arb_clear(order);
}

static void power_series(arb_ptr out, arb_srcptr a, arb_srcptr b, const struct series *s,
                         expr exponent, slong n, slong bits)
{
    long whole;
    bool is_whole = dexpeak_expr_is_small_integer(&whole, s->tree, exponent, 1 << 20);
    if (!is_whole && arb_is_zero(a)) {
        power_of_zero(out, a, b, n);
    } else if (!is_whole) {
        _arb_poly_pow_series(out, a, n, b, s->tree->nodes[exponent].varies ? n : 1, n, bits);
    } else if (whole == 0) {
        _arb_vec_zero(out, n);
        arb_one(out);
    } else {
        _arb_poly_pow_ui_trunc_binexp(whole > 0 ? out : s->scratch, a, n, (ulong)labs(whole), n,
                                      bits);
        if (whole < 0)
            _arb_poly_inv_series(out, s->scratch, n, n, bits);
    }
}

/* The branch that is not taken need have no value. Where either may be, only the value is known. */
static void choice_series(arb_ptr out, const arb_t test, arb_srcptr then, arb_srcptr otherwise,
                          slong n, slong bits)
{
    if (arb_is_zero(test) || arb_is_nonzero(test)) {
        _arb_vec_set(out, arb_is_zero(test) ? otherwise : then, n);
        return;
    }

    unknown_from(out, 0, n);
    if (arb_is_finite(test) && arb_is_finite(then) && arb_is_finite(otherwise))
        arb_union(out, then, otherwise, bits);
}

typedef void series_function(arb_ptr out, arb_srcptr x, slong x_length, slong n, slong bits);

void dexpeak_series_function(arb_ptr out, enum op op, arb_srcptr a, arb_ptr scratch, slong n,
                             slong bits)
{
    static series_function *const direct[OP_COUNT] = {
        [OP_SQRT] = _arb_poly_sqrt_series,   [OP_EXP] = _arb_poly_exp_series,
        [OP_EXPM1] = _arb_poly_exp_series,   [OP_LOG] = _arb_poly_log_series,
        [OP_LOG1P] = _arb_poly_log1p_series, [OP_LOG10] = _arb_poly_log_series,
        [OP_SIN] = _arb_poly_sin_series,     [OP_COS] = _arb_poly_cos_series,
        [OP_TAN] = _arb_poly_tan_series,     [OP_SINH] = _arb_poly_sinh_series,
        [OP_COSH] = _arb_poly_cosh_series,   [OP_ASIN] = _arb_poly_asin_series,
        [OP_ACOS] = _arb_poly_acos_series,   [OP_ATAN] = _arb_poly_atan_series};
    if (direct[op]) {
        direct[op](out, a, n, n, bits);
    } else if (op == OP_TANH) {
        _arb_poly_sinh_cosh_series(scratch, scratch + n, a, n, n, bits);
        _arb_poly_div_series(out, scratch, n, scratch + n, n, n, bits);
    } else if (op == OP_EXPREL || op == OP_EXPRELR) {
        exprel_series(out, a, scratch, n, bits);
    } else if (op == OP_W0 || op == OP_WM1) {
        _arb_poly_lambertw_series(out, a, n, op == OP_WM1, n, bits);
    } else {
        unknown_from(out, 0, n);
    }

    if (op == OP_EXPM1) {
        arb_expm1(out, a, bits);
    } else if (op == OP_TANH && !arb_is_finite(out) && arb_is_finite(a)) {
        /* On a wide ball, that of cosh reaches down to 0. */
        arb_tanh(out, a, bits);
    } else if (op == OP_LOG10) {
        arb_const_log10(scratch, bits);
        _arb_vec_scalar_div(out, out, n, scratch, bits);
    } else if (op == OP_EXPRELR) {
        _arb_vec_set(scratch, out, n);
        _arb_poly_inv_series(out, scratch, n, n, bits);
    }
}

static void apply(arb_ptr out, const struct series *s, const struct node *node, arb_srcptr a,
                  arb_srcptr b, slong n, slong bits)
{
    switch (node->op) {
    case OP_NEG:
        _arb_vec_neg(out, a, n);
        break;
    case OP_ADD:
        _arb_vec_add(out, a, b, n, bits);
        break;
    case OP_SUB:
        _arb_vec_sub(out, a, b, n, bits);
        break;
    case OP_MUL:
        _arb_poly_mullow(out, a, n, b, n, n, bits);
        break;
    case OP_DIV:
        _arb_poly_div_series(out, a, n, b, s->tree->nodes[node->arg[1]].varies ? n : 1, n, bits);
        break;
    case OP_POW:
        power_series(out, a, b, s, node->arg[1], n, bits);
        break;
    case OP_ABS:
        _arb_vec_neg(s->scratch, a, n);
        extreme_series(out, true, a, s->scratch, n, bits);
        break;
    case OP_MIN:
    case OP_MAX:
        extreme_series(out, node->op == OP_MAX, a, b, n, bits);
        break;
    case OP_LESS:
    case OP_AT_MOST:
    case OP_EQUAL:
        arb_sub(s->scratch, a, b, bits);
        step_series(out, node->op, s->scratch, n, bits);
        break;
    case OP_SIGN:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_TRUNC:
        step_series(out, node->op, a, n, bits);
        break;
    default:
        dexpeak_series_function(out, node->op, a, s->scratch, n, bits);
    }
}

void dexpeak_series_evaluate(struct series *s, const arb_t at, slong length, slong bits)
{
    for (int place = 0; place < s->all.count; place++) {
        const struct node *node = &s->tree->nodes[s->all.nodes[place]];
        arb_ptr out = s->terms + place * s->length;
        arb_srcptr a = s->terms + s->arg[place][0] * s->length,
                   b = s->terms + s->arg[place][1] * s->length;
        slong n = node->varies ? length : 1;
        if (!node->varies && bits <= s->constant_bits)
            continue;
        if (node->op == OP_NUMBER) {
            arb_set_fmpq(out, &node->value, bits);
        } else if (node->op == OP_PI) {
            arb_const_pi(out, bits);
        } else if (node->op == OP_SYMBOL) {
            if (at)
                arb_set(out, at);
            if (n > 1)
                arb_one(out + 1);
        } else if (node->op == OP_CHOOSE) {
            choice_series(out, a, b, s->terms + s->arg[place][2] * s->length, n, bits);
        } else if (node->opaque || !arb_is_finite(a) ||
                   (node->arg[1] != NO_EXPR && !arb_is_finite(b))) {
            /* What may have no value must not gain one, as it would in min(x, 1) or x^0. */
            unknown_from(out, 0, n);
        } else {
            apply(out, s, node, a, b, n, bits);
        }
    }
    s->constant_bits = bits > s->constant_bits ? bits : s->constant_bits;
}

arb_srcptr dexpeak_series_of(const struct series *s, expr x)
{
    return s->terms + dexpeak_listing_place(&s->all, x) * s->length;
}

double dexpeak_settled_value(const arb_t x)
{
    bool below_doubles = arb_is_finite(x) && mag_cmp_2exp_si(arb_radref(x), -1100) < 0;
    return arb_rel_accuracy_bits(x) > 60 || below_doubles ? dexpeak_ball_middle(x) : NAN;
}

double dexpeak_series_value(struct series *s, expr x, const fmpq_t at)
{
    arb_t point;
    arb_init(point);
    double value = NAN;
    for (slong bits = 128; bits <= 2048 && isnan(value); bits *= 4) {
        arb_set_fmpq(point, at, bits);
        dexpeak_series_evaluate(s, point, 1, bits);
        value = dexpeak_settled_value(dexpeak_series_of(s, x));
    }
    arb_clear(point);
    return value;
}

bool dexpeak_constant_ball(arb_t out, const struct tree *tree, expr x, slong bits)
{
    struct series s;
    bool ready = dexpeak_series_init(&s, tree, &x, 1, 1);
    if (ready) {
        dexpeak_series_evaluate(&s, out, 1, bits);
        arb_set(out, dexpeak_series_of(&s, x));
    }
    dexpeak_series_clear(&s);
    return ready && arb_is_finite(out);
}
