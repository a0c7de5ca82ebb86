/* Encloses the states and the levels of a sum of events. */
#include "train/exact/terms.h"

#include <gsl/gsl_sort_double.h>

void dexpeak_terms_init(struct terms *terms, slong bits)
{
    terms->bits = bits;
    terms->count = 0;
    terms->shortest = INFINITY;
    terms->longest = 0;
    terms->weights = NULL;
}

void dexpeak_terms_clear(struct terms *terms)
{
    for (int j = 0; j < terms->count; j++) {
        struct exact_component *own = &terms->components[j];
        arb_clear(own->decay_rate);
        arb_clear(own->rise_rate);
        arb_clear(own->gap);
        arb_clear(own->gain);
    }
    if (terms->weights)
        _arb_vec_clear(terms->weights, (terms->top_level + 1) * state_length(terms));
}

/* 1 - tau/of, which is exactly zero if the two are equal. */
static void shortfall(arb_t out, double tau, double of, slong bits)
{
    arb_t whole;
    arb_init(whole);
    arb_set_d(whole, of);
    arb_set_d(out, tau);
    arb_sub(out, whole, out, bits);
    arb_div(out, out, whole, bits);
    arb_clear(whole);
}

/* gain = e^(t_p/tau_decay)/tau_rise, where t_p/tau_decay = log(1 + x)/x for
 * x = tau_decay/tau_rise - 1, and is 1 in the limit. */
static void set_rise(struct exact_component *own, slong bits)
{
    arb_set_d(own->rise_rate, own->tau_rise);
    arb_inv(own->rise_rate, own->rise_rate, bits);
    shortfall(own->gap, own->tau_rise, own->tau_decay, bits);
    arb_mul(own->gap, own->gap, own->rise_rate, bits);

    arb_one(own->gain);
    if (own->tau_rise < own->tau_decay) {
        arb_t x;
        arb_init(x);
        arb_div(x, own->gap, own->decay_rate, bits);
        arb_log1p(own->gain, x, bits);
        arb_div(own->gain, own->gain, x, bits);
        arb_clear(x);
    }
    arb_exp(own->gain, own->gain, bits);
    arb_mul(own->gain, own->gain, own->rise_rate, bits);
}

int dexpeak_terms_add(struct terms *terms, double tau_rise, double tau_decay, bool shared)
{
    for (int j = 0; shared && j < terms->count; j++)
        if (terms->components[j].tau_rise == tau_rise &&
            terms->components[j].tau_decay == tau_decay)
            return j;

    struct exact_component *own = &terms->components[terms->count];
    own->tau_rise = tau_rise;
    own->tau_decay = tau_decay;
    arb_init(own->decay_rate);
    arb_init(own->rise_rate);
    arb_init(own->gap);
    arb_init(own->gain);

    arb_set_d(own->decay_rate, tau_decay);
    arb_inv(own->decay_rate, own->decay_rate, terms->bits);
    if (tau_rise > 0)
        set_rise(own, terms->bits);

    terms->shortest = fmin(terms->shortest, tau_rise > 0 ? tau_rise : tau_decay);
    terms->longest = fmax(terms->longest, tau_decay);
    return terms->count++;
}

/* Applies 1 + tau d/du to one component's part of a level. Once its rise has been removed, that
 * part is a multiple of e^(-u/tau_decay), so both weights take the same factor. */
static void remove_tau(arb_ptr out, arb_srcptr below, const struct exact_component *of, double tau,
                       bool rise_gone, slong bits)
{
    arb_t factor;
    arb_init(factor);
    shortfall(factor, tau, of->tau_decay, bits);
    arb_mul(out, below, factor, bits);

    if (!rise_gone)
        shortfall(factor, tau, of->tau_rise, bits);
    arb_mul(out + 1, below + 1, factor, bits);

    if (!rise_gone) {
        arb_set_d(factor, tau);
        arb_mul(factor, factor, of->gain, bits);
        arb_addmul(out + 1, below, factor, bits);
    }
    arb_clear(factor);
}

void dexpeak_terms_weigh(struct terms *terms)
{
    double taus[2 * DEXPEAK_MAX_KINETICS];
    int tau_count = 0;
    for (int j = 0; j < terms->count; j++) {
        if (terms->components[j].tau_rise > 0)
            taus[tau_count++] = terms->components[j].tau_rise;
        taus[tau_count++] = terms->components[j].tau_decay;
    }
    gsl_sort(taus, 1, (size_t)tau_count);

    slong length = state_length(terms);
    terms->top_level = tau_count;
    terms->weights = _arb_vec_init((tau_count + 1) * length);

    for (int j = 0; j < terms->count; j++) {
        const struct exact_component *own = &terms->components[j];
        arb_ptr weights = terms->weights + 2 * j;
        arb_one(weights);
        arb_neg(weights + length, own->decay_rate);
        arb_set(weights + length + 1, own->gain);

        double removed = 0;
        for (int level = 2; level <= tau_count; level++) {
            remove_tau(weights + level * length, weights + (level - 1) * length, own,
                       taus[level - 2], own->tau_rise <= removed, terms->bits);
            removed = taus[level - 2];
        }
    }
}

void dexpeak_terms_area(arb_t out, const struct terms *terms, int j)
{
    const struct exact_component *own = &terms->components[j];
    arb_set_d(out, own->tau_decay);
    if (own->tau_rise > 0) {
        arb_mul(out, out, own->gain, terms->bits);
        arb_div(out, out, own->rise_rate, terms->bits);
    }
}

void dexpeak_terms_decay(arb_t y_left, arb_t passed, arb_t auxiliary_left,
                         const struct terms *terms, int j, const arb_t u)
{
    const struct exact_component *own = &terms->components[j];
    slong bits = terms->bits;
    arb_mul(y_left, own->decay_rate, u, bits);
    arb_neg(y_left, y_left);
    arb_exp(y_left, y_left, bits);

    /* passed = gain e^(-u/tau_decay) (1 - e^(-gap u))/gap, whose last factor tends to u. */
    if (arb_is_zero(own->gap)) {
        arb_set(passed, u);
        arb_set(auxiliary_left, y_left);
    } else {
        arb_mul(passed, own->gap, u, bits);
        arb_neg(passed, passed);
        arb_expm1(passed, passed, bits);
        arb_add_ui(auxiliary_left, passed, 1, bits);
        arb_mul(auxiliary_left, auxiliary_left, y_left, bits);
        arb_div(passed, passed, own->gap, bits);
        arb_neg(passed, passed);
    }
    arb_mul(passed, passed, own->gain, bits);
    arb_mul(passed, passed, y_left, bits);
}

void dexpeak_terms_after(arb_ptr out, const struct terms *terms, arb_srcptr start, const arb_t u)
{
    arb_ptr factors = _arb_vec_init(3);
    for (int j = 0; j < terms->count; j++) {
        if (_arb_vec_is_zero(start + 2 * j, 2)) {
            _arb_vec_zero(out + 2 * j, 2);
            continue;
        }
        dexpeak_terms_decay(factors, factors + 1, factors + 2, terms, j, u);
        arb_mul(out + 2 * j, start + 2 * j, factors, terms->bits);
        arb_addmul(out + 2 * j, start + 2 * j + 1, factors + 1, terms->bits);
        arb_mul(out + 2 * j + 1, start + 2 * j + 1, factors + 2, terms->bits);
    }
    _arb_vec_clear(factors, 3);
}

void dexpeak_terms_slope(arb_ptr out, const struct terms *terms, arb_srcptr state)
{
    for (int j = 0; j < terms->count; j++) {
        const struct exact_component *own = &terms->components[j];
        arb_mul(out + 2 * j, state + 2 * j + 1, own->gain, terms->bits);
        arb_submul(out + 2 * j, state + 2 * j, own->decay_rate, terms->bits);
        arb_mul(out + 2 * j + 1, state + 2 * j + 1, own->rise_rate, terms->bits);
        arb_neg(out + 2 * j + 1, out + 2 * j + 1);
    }
}

void dexpeak_terms_level(arb_t out, const struct terms *terms, int level, arb_srcptr state)
{
    slong length = state_length(terms);
    arb_dot(out, NULL, 0, terms->weights + level * length, 1, state, 1, length, terms->bits);
}
