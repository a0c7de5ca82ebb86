/* Adds, multiplies and inverts asymptotic expansions. A result keeps only the terms that the
 * remainders of its arguments leave certain. */
#include "expr/asymptotic.h"

/* The constant 0 is o(t^n) for every n, and this one is large enough. */
#define ORDER_OF_ZERO (1000 * ORDER_UNIT)
#define MAX_ORDER 0x1p50

static void set_rational(struct coefficient *out, const fmpq_t x)
{
    fmpq_set(out->exact, x);
    arb_set_fmpq(out->ball, x, ASYMPTOTIC_BITS);
    out->is_rational = true;
}

static void set_whole(struct coefficient *out, int x)
{
    fmpq_set_si(out->exact, x, 1);
    arb_set_si(out->ball, x);
    out->is_rational = true;
}

static void copy(struct coefficient *out, const struct coefficient *x)
{
    arb_set(out->ball, x->ball);
    fmpq_set(out->exact, x->exact);
    out->is_rational = x->is_rational;
}

static void negate(struct coefficient *x)
{
    arb_neg(x->ball, x->ball);
    fmpq_neg(x->exact, x->exact);
}

static void add(struct coefficient *out, const struct coefficient *x)
{
    out->is_rational &= x->is_rational;
    if (out->is_rational) {
        fmpq_add(out->exact, out->exact, x->exact);
        set_rational(out, out->exact);
    } else {
        arb_add(out->ball, out->ball, x->ball, ASYMPTOTIC_BITS);
    }
}

static void add_product(struct coefficient *out, const struct coefficient *a,
                        const struct coefficient *b)
{
    if (arb_is_zero(a->ball) || arb_is_zero(b->ball))
        return;

    out->is_rational &= a->is_rational && b->is_rational &&
                        fmpq_height_bits(a->exact) + fmpq_height_bits(b->exact) < 4096;
    if (out->is_rational) {
        fmpq_addmul(out->exact, a->exact, b->exact);
        set_rational(out, out->exact);
    } else {
        arb_addmul(out->ball, a->ball, b->ball, ASYMPTOTIC_BITS);
    }
}

void dexpeak_asymptotic_init(struct asymptotic *x)
{
    *x = (struct asymptotic){.form = NOT_EXPANDED};
    for (int k = 0; k < ASYMPTOTIC_TERMS; k++) {
        arb_init(x->c[k].ball);
        fmpq_init(x->c[k].exact);
        x->c[k].is_rational = true;
    }
}

void dexpeak_asymptotic_clear(struct asymptotic *x)
{
    for (int k = 0; k < ASYMPTOTIC_TERMS; k++) {
        arb_clear(x->c[k].ball);
        fmpq_clear(x->c[k].exact);
    }
}

void dexpeak_asymptotic_set(struct asymptotic *out, const struct asymptotic *x)
{
    out->form = x->form;
    out->order = x->order;
    out->count = x->count;
    out->sign = x->sign;
    out->trend = x->trend;
    for (int k = 0; k < x->count; k++)
        copy(&out->c[k], &x->c[k]);
}

/* Moves leading zeros into the order. The last term stays, to stand for the remainder. */
static void normalise(struct asymptotic *x)
{
    int zeros = 0;
    while (zeros < x->count - 1 && arb_is_zero(x->c[zeros].ball))
        zeros++;
    x->count -= zeros;
    x->order += zeros * ORDER_UNIT;
    for (int k = 0; k < x->count && zeros > 0; k++)
        copy(&x->c[k], &x->c[k + zeros]);
}

/* Replaces out with a result, which is cleared. */
static void finish(struct asymptotic *out, struct asymptotic *result)
{
    if (result->form == POWER_SERIES)
        normalise(result);
    if (isnan(result->order) || (isfinite(result->order) && fabs(result->order) > MAX_ORDER))
        result->form = NOT_EXPANDED;
    dexpeak_asymptotic_clear(out);
    *out = *result;
}

static void init_series(struct asymptotic *x, double order, int count)
{
    dexpeak_asymptotic_init(x);
    x->form = POWER_SERIES;
    x->order = order;
    x->count = count;
}

void dexpeak_asymptotic_set_line(struct asymptotic *out, const fmpq_t value, int slope)
{
    struct asymptotic line;
    init_series(&line, fmpq_is_zero(value) && slope == 0 ? ORDER_OF_ZERO : 0, ASYMPTOTIC_TERMS);
    set_rational(&line.c[0], value);
    set_whole(&line.c[1], slope);
    finish(out, &line);
}

void dexpeak_asymptotic_set_ball(struct asymptotic *out, const arb_t value)
{
    struct asymptotic constant;
    init_series(&constant, arb_is_zero(value) ? ORDER_OF_ZERO : 0, ASYMPTOTIC_TERMS);
    arb_set(constant.c[0].ball, value);
    constant.c[0].is_rational = arb_is_zero(value);
    if (!arb_is_finite(value))
        constant.form = NOT_EXPANDED;
    finish(out, &constant);
}

void dexpeak_asymptotic_drop_constant(struct asymptotic *x)
{
    set_whole(&x->c[0], 0);
    normalise(x);
}

int dexpeak_asymptotic_sign(const struct asymptotic *x)
{
    if (x->form == NOT_EXPANDED)
        return 0;
    return x->form == POWER_SERIES ? dexpeak_ball_sign(x->c[0].ball) : x->sign;
}

void dexpeak_asymptotic_limit(arb_t out, const struct asymptotic *x)
{
    int sign = dexpeak_asymptotic_sign(x);
    arb_indeterminate(out);
    if (x->form == NOT_EXPANDED)
        return;

    if (x->order > 0 || (x->order == 0 && x->trend < 0))
        arb_zero(out);
    else if (x->order == 0 && x->form == POWER_SERIES)
        arb_set(out, x->c[0].ball);
    else if (sign > 0)
        arb_pos_inf(out);
    else if (sign < 0)
        arb_neg_inf(out);
}

void dexpeak_asymptotic_negate(struct asymptotic *out, const struct asymptotic *x)
{
    dexpeak_asymptotic_set(out, x);
    out->sign = -out->sign;
    for (int k = 0; k < out->count; k++)
        negate(&out->c[k]);
}

/* Adds to a power series something that is no larger, and which ends it where their terms do not
 * line up. */
static void add_to_series(struct asymptotic *sum, const struct asymptotic *small)
{
    double gap = fmin(small->order - sum->order, ASYMPTOTIC_TERMS * ORDER_UNIT);
    int shift = (int)(gap / ORDER_UNIT);
    bool is_whole = shift * ORDER_UNIT == gap;

    int certain = shift + 1;
    if (is_whole && small->form == POWER_SERIES)
        certain = shift + small->count;
    else if (is_whole && small->trend >= 0)
        certain = shift;
    sum->count = FLINT_MIN(sum->count, certain);

    for (int k = shift; k < sum->count && is_whole && small->form == POWER_SERIES; k++)
        add(&sum->c[k], &small->c[k - shift]);
}

void dexpeak_asymptotic_add(struct asymptotic *out, const struct asymptotic *a,
                            const struct asymptotic *b)
{
    bool is_first_larger = a->order != b->order ? a->order < b->order : a->trend >= b->trend;
    const struct asymptotic *large = is_first_larger ? a : b, *small = is_first_larger ? b : a;
    struct asymptotic sum;
    dexpeak_asymptotic_init(&sum);
    dexpeak_asymptotic_set(&sum, large);

    bool may_cancel = large->form == GROWTH_RATE && a->order == b->order &&
                      (a->trend == b->trend || isinf(a->order)) && a->sign != b->sign;
    if (small->form == NOT_EXPANDED || may_cancel)
        sum.form = NOT_EXPANDED;
    else if (large->form == POWER_SERIES)
        add_to_series(&sum, small);
    finish(out, &sum);
}

static void multiply_rates(struct asymptotic *product, const struct asymptotic *a,
                           const struct asymptotic *b)
{
    product->sign = dexpeak_asymptotic_sign(a) * dexpeak_asymptotic_sign(b);
    if (product->sign == 0 && product->order > -INFINITY) {
        /* A factor may be 0, so only this is known: any lower power is larger. */
        product->order = fmin(product->order, ORDER_OF_ZERO) - 1;
        product->count = 1;
        return;
    }

    bool is_known = product->sign != 0 && (isinf(product->order) || a->trend * b->trend >= 0);
    product->form = is_known ? GROWTH_RATE : NOT_EXPANDED;
    product->trend = a->trend ? a->trend : b->trend;
}

void dexpeak_asymptotic_multiply(struct asymptotic *out, const struct asymptotic *a,
                                 const struct asymptotic *b)
{
    struct asymptotic product;
    init_series(&product, a->order + b->order, 0);
    if (a->form == NOT_EXPANDED || b->form == NOT_EXPANDED) {
        product.form = NOT_EXPANDED;
    } else if (a->form == GROWTH_RATE || b->form == GROWTH_RATE) {
        multiply_rates(&product, a, b);
    } else {
        product.count = FLINT_MIN(a->count, b->count);
        for (int k = 0; k < product.count; k++)
            for (int j = 0; j <= k; j++)
                add_product(&product.c[k], &a->c[j], &b->c[k - j]);
    }
    finish(out, &product);
}

/* From x y = 1: y[k] = -y[0] (x[1] y[k - 1] + ... + x[k] y[0]). */
static void invert_series(struct asymptotic *y, const struct asymptotic *x)
{
    struct coefficient sum;
    arb_init(sum.ball);
    fmpq_init(sum.exact);
    y->c[0].is_rational = x->c[0].is_rational;
    arb_inv(y->c[0].ball, x->c[0].ball, ASYMPTOTIC_BITS);
    if (x->c[0].is_rational)
        fmpq_inv(y->c[0].exact, x->c[0].exact);

    for (int k = 1; k < x->count; k++) {
        set_whole(&sum, 0);
        for (int j = 1; j <= k; j++)
            add_product(&sum, &x->c[j], &y->c[k - j]);
        negate(&sum);
        add_product(&y->c[k], &sum, &y->c[0]);
    }

    arb_clear(sum.ball);
    fmpq_clear(sum.exact);
}

void dexpeak_asymptotic_invert(struct asymptotic *out, const struct asymptotic *x)
{
    struct asymptotic inverse;
    init_series(&inverse, -x->order, x->count);
    inverse.sign = dexpeak_asymptotic_sign(x);
    inverse.trend = -x->trend;
    inverse.form = inverse.sign ? x->form : NOT_EXPANDED;
    if (inverse.form == POWER_SERIES)
        invert_series(&inverse, x);
    finish(out, &inverse);
}
