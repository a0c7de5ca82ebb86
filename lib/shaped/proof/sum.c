/* Values, integrals, envelopes and Taylor models of a sum of pieces in balls. */
#include "shaped/proof/sum.h"

enum { BOUND_BITS = 64 };

void dexpeak_ball_sum_init(struct ball_sum *sum, slong bits)
{
    *sum = (struct ball_sum){.rate = _arb_vec_init(MOST_BALL_TERMS),
                             .coefficient = _arb_vec_init(MOST_BALL_TERMS),
                             .bits = bits};
}

void dexpeak_ball_sum_clear(struct ball_sum *sum)
{
    _arb_vec_clear(sum->rate, MOST_BALL_TERMS);
    _arb_vec_clear(sum->coefficient, MOST_BALL_TERMS);
}

void dexpeak_ball_sum_add(struct ball_sum *sum, const struct ball_piece *piece,
                          arb_srcptr coefficients, int sign)
{
    if (_arb_vec_is_zero(coefficients, piece->count))
        return;
    _arb_vec_set(sum->rate + sum->count, piece->rate, piece->count);
    (sign < 0 ? _arb_vec_neg : _arb_vec_set)(sum->coefficient + sum->count, coefficients,
                                             piece->count);
    sum->count += piece->count;
    sum->begin[++sum->part_count] = sum->count;
}

void dexpeak_ball_sum_basis(arb_ptr out, const struct ball_sum *sum, const arb_t u)
{
    for (const int *at = sum->begin; at < sum->begin + sum->part_count; at++)
        dexpeak_ball_basis(out + at[0], sum->rate + at[0], at[1] - at[0], u, sum->bits);
}

void dexpeak_ball_sum_at(arb_t out, const struct ball_sum *sum, const arb_t u)
{
    arb_ptr phi = _arb_vec_init(sum->count + 1);
    dexpeak_ball_sum_basis(phi, sum, u);
    arb_dot(out, NULL, 0, sum->coefficient, 1, phi, 1, sum->count, sum->bits);
    _arb_vec_clear(phi, sum->count + 1);
}

/* To integrate is to convolve with one more exponential, of rate 0. */
void dexpeak_ball_sum_integral(arb_t out, const struct ball_sum *sum, const arb_t u)
{
    enum { MOST = MAX_FORM_RATES + 1 };
    arb_ptr rates = _arb_vec_init(MOST), phi = _arb_vec_init(MOST);
    arb_zero(out);
    for (const int *at = sum->begin; at < sum->begin + sum->part_count; at++) {
        int count = at[1] - at[0];
        _arb_vec_set(rates + 1, sum->rate + at[0], count);
        dexpeak_ball_basis(phi, rates, count + 1, u, sum->bits);
        for (int k = 0; k < count; k++)
            arb_addmul(out, sum->coefficient + at[0] + k, phi + k + 1, sum->bits);
    }
    _arb_vec_clear(rates, MOST);
    _arb_vec_clear(phi, MOST);
}

/* The least of the rates' midpoints. */
static void slowest_rate(arb_t out, const struct ball_sum *sum)
{
    arb_zero(out);
    for (int k = 0; k < sum->count; k++)
        if (k == 0 || arf_cmp(arb_midref(sum->rate + k), arb_midref(out)) < 0)
            arb_get_mid_arb(out, sum->rate + k);
}

/* exp(rate u) phi_k is an exponential that is at most 1, convolved with k others, each of which has
 * the integral 1/(its own rate - rate). */
bool dexpeak_ball_sum_envelope(arb_t size, arb_t rate, const struct ball_sum *sum)
{
    arb_t reach, term;
    arb_init(reach);
    arb_init(term);
    slowest_rate(rate, sum);
    arb_mul_ui(rate, rate, 15, ARF_PREC_EXACT);
    arb_mul_2exp_si(rate, rate, -4);

    bool decays = arb_is_positive(rate);
    arb_zero(size);
    for (const int *at = sum->begin; at < sum->begin + sum->part_count; at++) {
        arb_one(reach);
        for (int k = at[0]; k < at[1]; k++) {
            arb_abs(term, sum->coefficient + k);
            arb_addmul(size, term, reach, BOUND_BITS);
            arb_sub(term, sum->rate + k, rate, BOUND_BITS);
            decays &= arb_is_positive(term);
            arb_div(reach, reach, term, BOUND_BITS);
        }
    }
    arb_clear(reach);
    arb_clear(term);
    return decays && arb_is_finite(size);
}

/* (D + damping) phi_k = phi_(k-1) + (damping - rate[k]) phi_k. out may be `from`. */
static void apply(arb_ptr out, arb_srcptr from, const struct ball_sum *sum, const arb_t damping)
{
    arb_t factor;
    arb_init(factor);
    for (const int *at = sum->begin; at < sum->begin + sum->part_count; at++)
        for (int k = at[0]; k < at[1]; k++) {
            arb_sub(factor, damping, sum->rate + k, sum->bits);
            arb_mul(out + k, from + k, factor, sum->bits);
            if (k + 1 < at[1])
                arb_add(out + k, out + k, from + k + 1, sum->bits);
        }
    arb_clear(factor);
}

static arb_ptr row_of(const struct expansion *e, int j)
{
    return e->rows + (slong)j * e->sum->count;
}

void dexpeak_expansion_init(struct expansion *e, const struct ball_sum *sum, bool of_slope,
                            bool is_damped, int order)
{
    e->sum = sum;
    e->order = order;
    e->rows = _arb_vec_init((slong)(order + 1) * sum->count + 1);
    arb_init(e->damping);
    _arb_vec_set(e->rows, sum->coefficient, sum->count);
    if (of_slope)
        apply(e->rows, e->rows, sum, e->damping);
    if (is_damped)
        slowest_rate(e->damping, sum);

    for (int j = 1; j <= order; j++) {
        apply(row_of(e, j), row_of(e, j - 1), sum, e->damping);
        for (int k = 0; k < sum->count; k++)
            arb_div_si(row_of(e, j) + k, row_of(e, j) + k, j, sum->bits);
    }
}

void dexpeak_expansion_clear(struct expansion *e)
{
    _arb_vec_clear(e->rows, (slong)(e->order + 1) * e->sum->count + 1);
    arb_clear(e->damping);
}

void dexpeak_expansion_at(arb_ptr out, const struct expansion *e, arb_srcptr basis, int count)
{
    for (int j = 0; j < count; j++)
        arb_dot(out + j, NULL, 0, row_of(e, j), 1, basis, 1, e->sum->count, e->sum->bits);
}

/* exp(rate[k] u) phi_k(u) never falls, since its derivative is exp(rate[k] u) phi_(k-1). So
 * exp(damping v) phi_k(u + v) <= phi_k(u + h) exp(max(rate[k], damping) h). */
void dexpeak_expansion_remainder(arb_t out, const struct expansion *e, arb_srcptr basis,
                                 const arb_t h)
{
    arb_t term;
    arb_init(term);
    arb_zero(out);
    for (int k = 0; k < e->sum->count; k++) {
        arb_max(term, e->sum->rate + k, e->damping, e->sum->bits);
        arb_mul(term, term, h, e->sum->bits);
        arb_exp(term, term, BOUND_BITS);
        arb_mul(term, term, basis + k, BOUND_BITS);
        arb_mul(term, term, row_of(e, e->order) + k, BOUND_BITS);
        arb_add_error(out, term);
    }
    arb_clear(term);
}
