/* A Taylor step with a proven error. Let r = forcing - total p - p' be what the polynomial p leaves
 * of the equation. The error e = u - p obeys e' = r - total e, and total >= leak > 0, so
 *
 *     |e(s)| <= |e(0)| e^(-leak s) + s max|r|,    |e'| <= max|r| + max(total) max|e|. */
#include "membrane/proof/step.h"

/* The places in step->work of what does not depend on the step's length. */
enum {
    TOTAL_TAIL,
    FORCING_TAIL,
    MOST_TOTAL,
    GROSS_CURRENT,
    CURRENT_GROWTH,
    MOST_CURRENT,
    FIRST_TERM
};

static slong work_length(const struct step *step)
{
    return FIRST_TERM + 3 * (step->order + 1);
}

void dexpeak_step_init(struct step *step, slong bits)
{
    step->bits = bits;
    step->order = 4 + bits / 6;
    step->weights = NULL;
    step->total = _arb_vec_init(step->order);
    step->forcing = _arb_vec_init(step->order);
    step->p = _arb_vec_init(step->order + 1);
    step->work = _mag_vec_init(work_length(step));
    arb_init(step->h);
    mag_init(step->error);
    mag_init(step->slope_error);
    mag_init(step->size);
}

void dexpeak_step_clear(struct step *step)
{
    if (step->weights)
        _arb_vec_clear(step->weights, (step->order + 1) * step->state_length);
    _arb_vec_clear(step->total, step->order);
    _arb_vec_clear(step->forcing, step->order);
    _arb_vec_clear(step->p, step->order + 1);
    _mag_vec_clear(step->work, work_length(step));
    arb_clear(step->h);
    mag_clear(step->error);
    mag_clear(step->slope_error);
    mag_clear(step->size);
}

/* Row n weighs a state into the n-th Taylor coefficient of the sum of the conductances. It is the
 * row before it, times the matrix of the states' equations, over n. */
static void set_weights(struct step *step, const struct terms *terms)
{
    slong length = state_length(terms), bits = step->bits;
    step->state_length = length;
    step->weights = _arb_vec_init((step->order + 1) * length);

    for (int j = 0; j < terms->count; j++) {
        const struct exact_component *own = &terms->components[j];
        arb_ptr row = step->weights + 2 * j;
        arb_one(row);
        for (slong n = 1; n < step->order; n++, row += length) {
            arb_ptr next = row + length;
            arb_mul(next, row, own->decay_rate, bits);
            arb_div_si(next, next, -n, bits);
            arb_mul(next + 1, row + 1, own->rise_rate, bits);
            arb_submul(next + 1, row, own->gain, bits);
            arb_div_si(next + 1, next + 1, -n, bits);
        }
    }
}

static void set_series(struct step *step, const struct circuit *circuit)
{
    if (!step->weights)
        set_weights(step, &circuit->onsets.terms);

    slong length = step->state_length, bits = step->bits;
    arb_ptr currents = step->weights + step->order * length;
    for (slong k = 0; k < length; k++)
        arb_mul(currents + k, circuit->state + k, circuit->driving_force + k / 2, bits);

    for (slong n = 0; n < step->order; n++) {
        arb_srcptr row = step->weights + n * length;
        arb_dot(step->forcing + n, NULL, 0, row, 1, currents, 1, length, bits);
        arb_dot(step->total + n, n == 0 ? circuit->leak : NULL, 0, row, 1, circuit->state, 1,
                length, bits);
    }
}

/* Lagrange's remainder. With the rates a <= b, the N-th derivative of y at any later time is at
 * most a^N max(y) + N b^(N - 1) gain x, since x only falls. */
static void add_bounds(struct step *step, const struct circuit *circuit, int j)
{
    const struct exact_component *own = &circuit->onsets.terms.components[j];
    ulong order = (ulong)step->order;
    mag_t most, tail, term, factor;
    mag_init(most);
    mag_init(tail);
    mag_init(term);
    mag_init(factor);

    arb_get_mag(factor, circuit->state + 2 * j + 1);
    arb_get_mag(term, own->gain);
    mag_mul(factor, factor, term);

    dexpeak_circuit_most(most, circuit, j);
    arb_get_mag(tail, own->decay_rate);
    mag_pow_ui(tail, tail, order);
    mag_mul(tail, tail, most);
    arb_get_mag(term, own->rise_rate);
    mag_pow_ui(term, term, order - 1);
    mag_mul_ui(term, term, order);
    mag_addmul(tail, term, factor);
    mag_rfac_ui(term, order);
    mag_mul(tail, tail, term);

    arb_get_mag(term, circuit->driving_force + j);
    mag_add(step->work + MOST_TOTAL, step->work + MOST_TOTAL, most);
    mag_add(step->work + TOTAL_TAIL, step->work + TOTAL_TAIL, tail);
    mag_addmul(step->work + FORCING_TAIL, tail, term);

    /* These only guide the choice of a step. */
    mag_addmul(step->work + CURRENT_GROWTH, factor, term);
    mag_addmul(step->work + MOST_CURRENT, most, term);
    arb_get_mag(factor, circuit->state + 2 * j);
    mag_addmul(step->work + GROSS_CURRENT, factor, term);

    mag_clear(most);
    mag_clear(tail);
    mag_clear(term);
    mag_clear(factor);
}

/* p is the Taylor polynomial of the solution that starts at its first term. */
static void expand(struct step *step, const struct circuit *circuit)
{
    set_series(step, circuit);
    for (int k = 0; k < FIRST_TERM; k++)
        mag_zero(step->work + k);
    arb_get_mag(step->work + MOST_TOTAL, circuit->leak);
    for (int j = 0; j < circuit->onsets.terms.count; j++)
        add_bounds(step, circuit, j);

    for (slong n = 0; n < step->order; n++) {
        arb_ptr next = step->p + n + 1;
        arb_dot(next, step->forcing + n, 1, step->p, 1, step->total + n, -1, n + 1, step->bits);
        arb_div_si(next, next, n + 1, step->bits);
    }
}

/* Bounds r on 0..h. Its terms below the order N vanish, which leaves the two remainders and the
 * products total_j p_k with j < N <= j + k. */
static void bound_residual(mag_t out, const struct step *step, const mag_t h)
{
    slong order = step->order;
    mag_ptr power = step->work + FIRST_TERM, p = power + order + 1, total = p + order + 1;
    mag_t sum;
    mag_init(sum);

    mag_one(power);
    for (slong k = 0; k <= order; k++) {
        if (k > 0)
            mag_mul(power + k, power + k - 1, h);
        arb_get_mag(p + k, step->p + k);
        mag_mul(p + k, p + k, power + k);
        mag_add(sum, sum, p + k);
    }
    mag_set(out, step->work + FORCING_TAIL);
    mag_addmul(out, step->work + TOTAL_TAIL, sum);
    mag_mul(out, out, power + order);

    /* sum is that of |total_j| h^j from j = N - k on. */
    mag_zero(sum);
    for (slong k = 1; k <= order; k++) {
        arb_get_mag(total, step->total + order - k);
        mag_addmul(sum, total, power + order - k);
        mag_addmul(out, p + k, sum);
    }
    mag_clear(sum);
}

/* |u| + J h/(1 + total h), where J is about the sum of the currents without their signs. */
static void estimate_size(struct step *step, const mag_t h)
{
    mag_t x;
    mag_init(x);
    mag_set(step->size, step->work + GROSS_CURRENT);
    mag_addmul(step->size, step->work + CURRENT_GROWTH, h);
    mag_min(step->size, step->size, step->work + MOST_CURRENT);
    mag_mul(step->size, step->size, h);

    arb_get_mag(x, step->total);
    mag_mul(x, x, h);
    mag_add_ui(x, x, 1);
    mag_div(step->size, step->size, x);
    arb_get_mag(x, step->p);
    mag_add(step->size, step->size, x);
    mag_clear(x);
}

/* Sets step->h, and leaves the residual in step->slope_error and h times it in step->error. Any
 * length is valid; a shorter one is only more accurate. */
static bool choose_length(struct step *step, double wanted, const arb_t left, double least_size)
{
    double room = dexpeak_ball_lower(left);
    bool arrives;
    mag_t h, allowed;
    mag_init(h);
    mag_init(allowed);

    for (int round = 0;; round++) {
        arrives = wanted >= 0.99 * room;
        if (arrives)
            arb_set(step->h, left);
        else
            arb_set_d(step->h, wanted);
        arb_get_mag(h, step->h);
        bound_residual(step->slope_error, step, h);
        mag_mul(step->error, step->slope_error, h);

        estimate_size(step, h);
        mag_set_d(allowed, least_size);
        mag_add(allowed, allowed, step->size);
        mag_mul_2exp_si(allowed, allowed, -step->bits / 2);
        if (mag_cmp(step->error, allowed) <= 0 || round == 100 || wanted < 1e-300)
            break;

        /* The error grows about as h^N. */
        mag_div(allowed, step->error, allowed);
        double halvings = fmin(mag_get_d_log2_approx(allowed) / (double)step->order, 50);
        wanted = ldexp(fmin(wanted, room) * 0.8, -(int)halvings);
    }
    mag_clear(h);
    mag_clear(allowed);
    return arrives;
}

/* Splits u into the value that p starts from and the error that it inherits. A u that is lost in
 * its radius starts from 0, so that it no longer holds the steps short. */
static void start_from(arb_t start, mag_t inherited, const arb_t u)
{
    if (arb_contains_zero(u)) {
        arb_zero(start);
        arb_get_mag(inherited, u);
    } else {
        arb_get_mid_arb(start, u);
        mag_add(inherited, inherited, arb_radref(u));
    }
}

bool dexpeak_step_take(struct step *step, arb_t u, struct circuit *circuit, double wanted,
                       const arb_t left, double least_size)
{
    mag_t inherited, fading;
    arb_t damping;
    mag_init(inherited);
    mag_init(fading);
    arb_init(damping);

    start_from(step->p, inherited, u);
    expand(step, circuit);
    bool arrives = choose_length(step, wanted, left, least_size);

    arb_mul(damping, circuit->leak, step->h, step->bits);
    arb_get_mag_lower(fading, damping);
    mag_expinv(fading, fading);
    mag_mul(fading, fading, inherited);
    mag_add(fading, fading, step->error);
    _arb_poly_evaluate_rectangular(u, step->p, step->order + 1, step->h, step->bits);
    arb_add_error_mag(u, fading);

    mag_add(step->error, step->error, inherited);
    mag_addmul(step->slope_error, step->work + MOST_TOTAL, step->error);
    dexpeak_circuit_move(circuit, step->h);

    mag_clear(inherited);
    mag_clear(fading);
    arb_clear(damping);
    return arrives;
}
