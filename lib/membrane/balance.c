/* Nearly equal and opposite currents: their small sum, with none of it lost to rounding. */
#include "membrane/balance.h"

#include "base/ball.h"
#include "synapse/conductance.h"

#include <float.h>
#include <math.h>

/* A double's 53, as many each for a rise close to its decay and for E close to I, and a margin. */
enum { BITS = 192 };

/* What reading a decimal and applying a ratio or a unit can do to a parameter. */
#define ROUNDING (2 * DBL_EPSILON)

static bool is_same(double a, double b)
{
    return fabs(a - b) <= ROUNDING * fmax(fabs(a), fabs(b));
}

bool dexpeak_is_balanced(const dexpeak_pair *pair, const dexpeak_membrane *membrane)
{
    dexpeak_synapse e = dexpeak_synapse_sorted(pair->e);
    dexpeak_synapse i = dexpeak_synapse_sorted(pair->i);
    if (!is_same(e.tau_rise, i.tau_rise) || !is_same(e.tau_decay, i.tau_decay) ||
        e.delta != i.delta)
        return false;

    double rest = membrane->e_leak;
    double current_e = e.g * (membrane->e_exc - rest);
    double current_i = i.g * (membrane->e_inh - rest);
    double size = e.g * fmax(fabs(membrane->e_exc), fabs(rest)) +
                  i.g * fmax(fabs(membrane->e_inh), fabs(rest));
    bool opposed = (current_e > 0 && current_i < 0) || (current_e < 0 && current_i > 0);
    return opposed && isfinite(size) && fabs(current_e + current_i) <= ROUNDING * size;
}

/* Adds (level + growth x) e^-((age + length x)/tau) to the series in x. */
static void add_exponential(arb_ptr series, const arb_t level, const arb_t growth, const arb_t age,
                            double length, double tau)
{
    arb_t term, ratio, step;
    arb_init(term);
    arb_init(ratio);
    arb_init(step);

    arb_set_d(ratio, -tau);
    arb_div(term, age, ratio, BITS);
    arb_exp(term, term, BITS);
    arb_set_d(step, length);
    arb_div(ratio, step, ratio, BITS);

    for (int n = 0; n < FORCING_TERMS; n++) {
        arb_addmul(series + n, level, term, BITS);
        if (n + 1 < FORCING_TERMS)
            arb_addmul(series + n + 1, growth, term, BITS);
        arb_mul(term, term, ratio, BITS);
        arb_div_ui(term, term, (ulong)n + 1, BITS);
    }

    arb_clear(term);
    arb_clear(ratio);
    arb_clear(step);
}

/* Multiplies by what gives unit peak to e^(-s/decay) - e^(-s/rise), which is
 * decay/(decay - rise) e^(t_peak/decay); or to s e^(-s/decay), which is e/decay. */
static void normalise(arb_t amplitude, const dexpeak_synapse *x)
{
    arb_t rise, decay, spread, factor;
    arb_init(rise);
    arb_init(decay);
    arb_init(spread);
    arb_init(factor);
    arb_set_d(rise, x->tau_rise);
    arb_set_d(decay, x->tau_decay);

    if (x->tau_rise == x->tau_decay) {
        arb_const_e(factor, BITS);
        arb_div(factor, factor, decay, BITS);
    } else {
        arb_sub(spread, decay, rise, BITS);
        arb_div(factor, spread, rise, BITS);
        arb_log1p(factor, factor, BITS);
        arb_mul(factor, factor, rise, BITS);
        arb_div(factor, factor, spread, BITS);
        arb_exp(factor, factor, BITS);
        arb_mul(factor, factor, decay, BITS);
        arb_div(factor, factor, spread, BITS);
    }
    arb_mul(amplitude, amplitude, factor, BITS);

    arb_clear(rise);
    arb_clear(decay);
    arb_clear(spread);
    arb_clear(factor);
}

/* Sets out to a - b, which a double may not hold. */
static void set_difference(arb_t out, double a, double b)
{
    arb_t other;
    arb_init(other);
    arb_set_d(out, a);
    arb_set_d(other, b);
    arb_sub(out, out, other, BITS);
    arb_clear(other);
}

static void add_conductance(arb_ptr series, dexpeak_synapse x, double reversal,
                            const dexpeak_membrane *membrane, double start, double s, double length)
{
    arb_t age, level, growth, number;
    arb_init(age);
    arb_init(level);
    arb_init(growth);
    arb_init(number);
    x = dexpeak_synapse_sorted(x);

    set_difference(age, start, x.delta);
    arb_set_d(number, s);
    arb_add(age, age, number, BITS);

    set_difference(level, reversal, membrane->e_leak);
    arb_set_d(number, x.g);
    arb_mul(level, level, number, BITS);
    arb_set_d(number, membrane->c_m);
    arb_div(level, level, number, BITS);
    if (x.tau_rise > 0)
        normalise(level, &x);

    /* An alpha function has the factor age + length x. */
    if (x.tau_rise == x.tau_decay) {
        arb_set_d(number, length);
        arb_mul(growth, level, number, BITS);
        arb_mul(level, level, age, BITS);
    }
    add_exponential(series, level, growth, age, length, x.tau_decay);

    if (length <= x.tau_rise && x.tau_rise < x.tau_decay) {
        arb_neg(level, level);
        add_exponential(series, level, growth, age, length, x.tau_rise);
    }

    arb_clear(age);
    arb_clear(level);
    arb_clear(growth);
    arb_clear(number);
}

void dexpeak_forcing_series(struct forcing_series *out, const dexpeak_pair *pair,
                            const dexpeak_membrane *membrane, double start, double s, double length)
{
    dexpeak_ball_enter();
    arb_ptr series = _arb_vec_init(FORCING_TERMS);
    add_conductance(series, pair->e, membrane->e_exc, membrane, start, s, length);
    add_conductance(series, pair->i, membrane->e_inh, membrane, start, s, length);

    /* A coefficient that is exactly zero, as at an onset, must not get the sign of its rounding. */
    out->length = length;
    for (int n = 0; n < FORCING_TERMS; n++)
        out->coefficient[n] = arb_contains_zero(series + n) ? 0 : dexpeak_ball_middle(series + n);
    _arb_vec_clear(series, FORCING_TERMS);
}

double dexpeak_forcing_at(double *slope, const struct forcing_series *series, double x)
{
    double fraction = x / series->length;
    double value = 0, derivative = 0;
    for (int n = FORCING_TERMS - 1; n >= 0; n--) {
        derivative = derivative * fraction + value;
        value = value * fraction + series->coefficient[n];
    }
    *slope = derivative / series->length;
    return value;
}
