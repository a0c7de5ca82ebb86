/* Expands each node of an expression in t, the distance from a point, from the leaves up. */
#include "expr/limit.h"

#include "expr/asymptotic.h"
#include "expr/exact.h"

enum { MAX_WHOLE_POWER = 64 };

static void set_whole(struct asymptotic *out, int value)
{
    fmpq whole = {value, 1};
    dexpeak_asymptotic_set_line(out, &whole, 0);
}

static void add_whole(struct asymptotic *out, const struct asymptotic *x, int value)
{
    struct asymptotic whole;
    dexpeak_asymptotic_init(&whole);
    set_whole(&whole, value);
    dexpeak_asymptotic_add(out, x, &whole);
    dexpeak_asymptotic_clear(&whole);
}

static void set_growth_rate(struct asymptotic *out, int sign, double order, int trend)
{
    out->form = GROWTH_RATE;
    out->count = 0;
    out->sign = sign;
    out->order = order;
    out->trend = trend;
}

/* f(a + h) = f[0] + h (f[1] + ... + h (f[n - 1] + o(1))) for h that tends to 0, by Taylor's
 * theorem. */
static void compose(struct asymptotic *out, const struct asymptotic *f, const struct asymptotic *h)
{
    dexpeak_asymptotic_set(out, &f[ASYMPTOTIC_TERMS - 1]);
    out->order = 0;
    out->count = 1;
    for (int k = ASYMPTOTIC_TERMS - 2; k >= 0; k--) {
        dexpeak_asymptotic_multiply(out, out, h);
        dexpeak_asymptotic_add(out, out, &f[k]);
    }
}

/* Whether (k + 1)! times the k-th Taylor coefficient about this point is a whole number. */
static bool has_whole_derivatives(enum op op, const arb_t at)
{
    if (op == OP_LOG)
        return arb_is_one(at);
    return arb_is_zero(at) && (op == OP_EXP || op == OP_EXPM1 || op == OP_EXPREL ||
                               op == OP_LOG1P || (op >= OP_SIN && op <= OP_ASIN) || op == OP_ATAN);
}

static void taylor_coefficients(struct asymptotic *f, enum op op, const arb_t at)
{
    const slong n = ASYMPTOTIC_TERMS;
    arb_ptr x = _arb_vec_init(4 * n), y = x + n, scratch = y + n;
    fmpq_t exact;
    fmpq_init(exact);
    arb_set(x, at);
    arb_one(x + 1);
    dexpeak_series_function(y, op, x, scratch, n, ASYMPTOTIC_BITS);

    for (slong k = 0; k < n; k++) {
        fmpz_fac_ui(fmpq_denref(exact), (ulong)k + 1);
        arb_mul_fmpz(scratch, y + k, fmpq_denref(exact), ASYMPTOTIC_BITS);
        if (has_whole_derivatives(op, at) && arb_get_unique_fmpz(fmpq_numref(exact), scratch)) {
            fmpq_canonicalise(exact);
            dexpeak_asymptotic_set_line(&f[k], exact, 0);
        } else {
            dexpeak_asymptotic_set_ball(&f[k], y + k);
        }
    }

    fmpq_clear(exact);
    _arb_vec_clear(x, 4 * n);
}

/* Those of (1 + h)^p. */
static void binomial_coefficients(struct asymptotic *f, const fmpq_t p)
{
    fmpq_t term, ratio;
    fmpq_init(term);
    fmpq_init(ratio);
    fmpq_one(term);
    for (int k = 0; k < ASYMPTOTIC_TERMS; k++) {
        dexpeak_asymptotic_set_line(&f[k], term, 0);
        fmpq_sub_si(ratio, p, k);
        fmpq_div_fmpz(ratio, ratio, &(fmpz){k + 1});
        fmpq_mul(term, term, ratio);
    }
    fmpq_clear(term);
    fmpq_clear(ratio);
}

/* The expansions that a function works with. */
struct workspace {
    struct asymptotic f[ASYMPTOTIC_TERMS], h, factor;
    arb_t limit;
};

/* For x that tends to w->limit. A coefficient is not finite unless the function is smooth there. */
static void of_finite(struct asymptotic *out, enum op op, const struct asymptotic *x,
                      struct workspace *w)
{
    dexpeak_asymptotic_set(&w->h, x);
    if (x->form == POWER_SERIES && x->order == 0)
        dexpeak_asymptotic_drop_constant(&w->h);
    taylor_coefficients(w->f, op, w->limit);
    compose(out, w->f, &w->h);
}

/* For x that grows without bound. */
static void of_infinite(struct asymptotic *out, enum op op, const struct asymptotic *x,
                        struct workspace *w)
{
    int sign = dexpeak_asymptotic_sign(x);
    if ((op == OP_EXP || op == OP_EXPM1) && x->order < 0) {
        set_growth_rate(out, 1, sign > 0 ? -INFINITY : INFINITY, 0);
        add_whole(out, out, op == OP_EXP ? 0 : -1);
    } else if (op == OP_TANH) {
        set_whole(out, sign);
        out->count = 1;
    } else if (op == OP_ATAN) {
        arb_const_pi(w->limit, ASYMPTOTIC_BITS);
        arb_mul_si(w->limit, w->limit, sign, ASYMPTOTIC_BITS);
        arb_mul_2exp_si(w->limit, w->limit, -1);
        dexpeak_asymptotic_set_ball(out, w->limit);
        out->count = 1;
    }
}

/* out is not x. */
static void function(struct asymptotic *out, enum op op, const struct asymptotic *x,
                     struct workspace *w)
{
    dexpeak_asymptotic_limit(w->limit, x);
    bool is_zero = arb_is_zero(w->limit), is_infinite = arf_is_inf(arb_midref(w->limit));
    out->form = NOT_EXPANDED;
    if ((op == OP_LOG || op == OP_LOG10) && (is_zero || is_infinite)) {
        /* log(t^order L) = order log t + log L, which grows, and more slowly than any power. */
        if (dexpeak_asymptotic_sign(x) > 0 && isfinite(x->order))
            set_growth_rate(out, is_zero ? -1 : 1, 0, 1);
    } else if (is_infinite) {
        of_infinite(out, op, x, w);
    } else if (arb_is_finite(w->limit)) {
        of_finite(out, op, x, w);
    }
}

static void whole_power(struct asymptotic *out, const struct asymptotic *x, long power)
{
    set_whole(out, 1);
    if (x->form == NOT_EXPANDED)
        out->form = NOT_EXPANDED;
    for (long k = 0; k < labs(power); k++)
        dexpeak_asymptotic_multiply(out, out, x);
    if (power < 0)
        dexpeak_asymptotic_invert(out, out);
}

/* NaN unless that is a whole number of units. */
static double order_times(double order, const fmpq_t p)
{
    if (isinf(order))
        return order * fmpq_sgn(p);

    fmpq_t product;
    fmpq_init(product);
    fmpz_set_d(fmpq_numref(product), order);
    fmpq_mul(product, product, p);
    bool is_whole = fmpz_is_one(fmpq_denref(product)) && fmpz_bits(fmpq_numref(product)) < 50;
    order = is_whole ? fmpz_get_d(fmpq_numref(product)) : NAN;
    fmpq_clear(product);
    return order;
}

static void power_of_coefficient(struct asymptotic *out, const struct coefficient *c,
                                 const fmpq_t p, arb_t scratch)
{
    fmpq_t exact;
    fmpq_init(exact);
    if (c->is_rational && dexpeak_exact_apply(exact, OP_POW, c->exact, p)) {
        dexpeak_asymptotic_set_line(out, exact, 0);
    } else {
        arb_pow_fmpq(scratch, c->ball, p, ASYMPTOTIC_BITS);
        dexpeak_asymptotic_set_ball(out, scratch);
    }
    fmpq_clear(exact);
}

/* (c t^order (1 + h))^p = c^p t^(order p) (1 + h)^p, for c > 0 and p that is not 0. */
static void rational_power(struct asymptotic *out, const struct asymptotic *x, const fmpq_t p,
                           struct workspace *w)
{
    double order = dexpeak_asymptotic_sign(x) > 0 ? order_times(x->order, p) : NAN;
    if (isnan(order))
        return;
    if (x->form == GROWTH_RATE) {
        set_growth_rate(out, 1, order, x->trend * fmpq_sgn(p));
        return;
    }

    power_of_coefficient(&w->factor, &x->c[0], &(fmpq){-1, 1}, w->limit);
    dexpeak_asymptotic_multiply(&w->h, x, &w->factor);
    w->h.order = 0;
    dexpeak_asymptotic_drop_constant(&w->h);
    binomial_coefficients(w->f, p);
    compose(out, w->f, &w->h);

    power_of_coefficient(&w->factor, &x->c[0], p, w->limit);
    w->factor.order += order;
    dexpeak_asymptotic_multiply(out, out, &w->factor);
}

static void power(struct asymptotic *out, const struct asymptotic *a, const struct asymptotic *b,
                  const struct tree *tree, expr exponent, struct workspace *w)
{
    long whole;
    if (dexpeak_expr_is_small_integer(&whole, tree, exponent, MAX_WHOLE_POWER)) {
        whole_power(out, a, whole);
    } else if (IS_NUMBER(exponent)) {
        rational_power(out, a, &NODE(exponent).value, w);
    } else {
        function(&w->factor, OP_LOG, a, w);
        dexpeak_asymptotic_multiply(&w->factor, &w->factor, b);
        function(out, OP_EXP, &w->factor, w);
    }
}

static void apply(struct asymptotic *out, const struct tree *tree, const struct node *node,
                  const struct asymptotic *a, const struct asymptotic *b, struct workspace *w)
{
    switch (node->op) {
    case OP_NEG:
        dexpeak_asymptotic_negate(out, a);
        break;
    case OP_ADD:
        dexpeak_asymptotic_add(out, a, b);
        break;
    case OP_SUB:
        dexpeak_asymptotic_negate(out, b);
        dexpeak_asymptotic_add(out, a, out);
        break;
    case OP_MUL:
        dexpeak_asymptotic_multiply(out, a, b);
        break;
    case OP_DIV:
        dexpeak_asymptotic_invert(out, b);
        dexpeak_asymptotic_multiply(out, a, out);
        break;
    case OP_POW:
        power(out, a, b, tree, node->arg[1], w);
        break;
    case OP_SQRT:
        rational_power(out, a, &(fmpq){1, 2}, w);
        break;
    case OP_EXPRELR:
        function(out, OP_EXPREL, a, w);
        dexpeak_asymptotic_invert(out, out);
        break;
    default:
        if (node->op >= OP_EXP)
            function(out, node->op, a, w);
    }
}

static void each_expansion(struct workspace *w, struct asymptotic *nodes, int count,
                           void (*act)(struct asymptotic *))
{
    for (int k = 0; k < ASYMPTOTIC_TERMS; k++)
        act(&w->f[k]);
    act(&w->h);
    act(&w->factor);
    for (int k = 0; k < count; k++)
        act(&nodes[k]);
}

bool dexpeak_enclose_limit(arb_t out, struct series *s, const fmpq_t at, int side)
{
    const struct tree *tree = s->tree;
    struct workspace w;
    struct asymptotic *nodes = calloc((size_t)s->all.count, sizeof *nodes);
    arb_indeterminate(out);
    if (!nodes)
        return false;

    each_expansion(&w, nodes, s->all.count, dexpeak_asymptotic_init);
    arb_init(w.limit);

    /* With no value for the symbol, only the constants get one. */
    dexpeak_series_evaluate(s, out, 1, ASYMPTOTIC_BITS);
    for (int place = 0; place < s->all.count; place++) {
        const struct node *node = &NODE(s->all.nodes[place]);
        if (node->op == OP_NUMBER)
            dexpeak_asymptotic_set_line(&nodes[place], &node->value, 0);
        else if (!node->varies)
            dexpeak_asymptotic_set_ball(&nodes[place], s->terms + place * s->length);
        else if (node->op == OP_SYMBOL)
            dexpeak_asymptotic_set_line(&nodes[place], at, side);
        else
            apply(&nodes[place], tree, node, &nodes[s->arg[place][0]], &nodes[s->arg[place][1]],
                  &w);
    }

    dexpeak_asymptotic_limit(out, &nodes[s->all.count - 1]);
    each_expansion(&w, nodes, s->all.count, dexpeak_asymptotic_clear);
    arb_clear(w.limit);
    free(nodes);
    return true;
}
