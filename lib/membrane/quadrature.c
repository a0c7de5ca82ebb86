/* The reference path to a PSP; psp.h defines its terms.
 * The equation is linear, so with G the total conductance and L its integral,
 *
 *     u(b) = u(a) e^-(L(b) - L(a)) + the integral of the forcing times e^-(L(b) - L(s)),
 *
 * which is as easy for a fast membrane as for a slow one. u' = G lag, where lag = target - u is how
 * far V is behind its steady state. lag obeys the same formula with target' as its forcing, so by
 * Rolle's theorem the turns of the target separate the extrema of V. */
#include "membrane/balance.h"
#include "membrane/psp.h"
#include "numeric/elementary.h"
#include "numeric/kronrod.h"
#include "numeric/root.h"
#include "synapse/conductance.h"

#include <dexpeak/numeric.h>
#include <float.h>
#include <math.h>

enum { MAX_STEPS = 20000, MAX_HALVINGS = 12 };

/* A forcing below this share of its two terms is taken from its series. */
#define CANCELLING 0.01

struct channel {
    dexpeak_synapse shape; /* sorted, and divided by c_m */
    double driving_force, peak_time, onset_slope;
    double gap; /* 1/tau_rise - 1/tau_decay */
    double age; /* at the start of the current segment; negative before its onset */
};

/* Time s counts from the start of a segment in which no conductance begins. */
struct cell {
    struct channel channel[2];
    double leak, start;
    double s, u, lag; /* the state */
    double end;       /* of the step being integrated */
    bool of_lag;      /* the integrand is that of lag, not of u */

    const dexpeak_pair *pair;
    const dexpeak_membrane *membrane;
    bool cancels;       /* in this step, so that the series holds the forcing */
    double series_from; /* the s at which it starts */
    struct forcing_series series;
};

struct moment {
    double total, forcing, target_slope;
};

/* Takes the forcing, and the target's slope, from the series. That slope times total^2 is leak
 * forcing' + (F_e - F_i) W, with the driving forces F and W = g_e' g_i - g_e g_i'. W cancels as the
 * forcing does, but F_e W = forcing' g_i - forcing g_i' does not. */
static void take_from_series(struct moment *m, const struct cell *cell, double s, double g_i,
                             bool with_slope)
{
    double forcing_slope;
    m->forcing = dexpeak_forcing_at(&forcing_slope, &cell->series, s - cell->series_from);
    if (!with_slope)
        return;

    const struct channel *e = &cell->channel[0], *i = &cell->channel[1];
    double g_i_slope = dexpeak_synapse_after(&i->shape, 1, i->age + s);
    double crossed = forcing_slope * (g_i / m->total) - m->forcing * (g_i_slope / m->total);
    m->target_slope = (forcing_slope * (cell->leak / m->total) +
                       (1 - i->driving_force / e->driving_force) * crossed) /
                      m->total;
}

static struct moment moment_at(const struct cell *cell, double s, bool with_slope)
{
    struct moment m = {cell->leak, 0, 0};
    double g[2] = {0, 0};
    for (int k = 0; k < 2; k++) {
        const struct channel *c = &cell->channel[k];
        g[k] = c->age < 0 ? 0 : dexpeak_synapse_after(&c->shape, 0, c->age + s);
        m.total += g[k];
        m.forcing += g[k] * c->driving_force;
    }

    if (cell->cancels) {
        take_from_series(&m, cell, s, g[1], with_slope);
        return m;
    }

    for (int k = 0; k < 2 && with_slope; k++) {
        const struct channel *c = &cell->channel[k];
        double sensitivity = (cell->leak * c->driving_force +
                              g[!k] * (c->driving_force - cell->channel[!k].driving_force)) /
                             m.total;
        m.target_slope +=
            c->age < 0 ? 0
                       : dexpeak_synapse_after(&c->shape, 1, c->age + s) / m.total * sensitivity;
    }
    return m;
}

/* The integral of one conductance over x from this age on, from g' = -g/decay + slope e^(-s/rise).
 */
static double charge(const struct channel *c, double age, double x)
{
    double rise = c->shape.tau_rise, decay = c->shape.tau_decay;
    double g = dexpeak_synapse_after(&c->shape, 0, age);
    double auxiliary = rise > 0 ? c->onset_slope * dexpeak_exp(-age / rise) : 0;
    if (isinf(x))
        return decay * (g + auxiliary * rise);

    double fed = auxiliary > 0 ? dexpeak_exprel(-x / rise) -
                                     dexpeak_exp(-x / decay) * dexpeak_exprel(-c->gap * x)
                               : 0;
    return x * (g * dexpeak_exprel(-x / decay) + auxiliary * decay * fed);
}

/* L(end) - L(end - x). */
static double damping(const struct cell *cell, double x)
{
    double sum = cell->leak * x;
    for (const struct channel *c = cell->channel; c < cell->channel + 2; c++)
        sum += c->age < 0 ? 0 : charge(c, c->age + fmax(0, cell->end - x), x);
    return sum;
}

/* At x before the end of the step. */
static double integrand(double x, void *data)
{
    const struct cell *cell = data;
    struct moment m = moment_at(cell, fmax(0, cell->end - x), cell->of_lag);
    return (cell->of_lag ? m.target_slope : m.forcing) * dexpeak_exp(-damping(cell, x));
}

/* Adaptive Gauss-Kronrod quadrature: a piece is halved while its estimated error is too large. */
static double integrate(struct cell *cell, double lo, double hi, int depth)
{
    struct integral step = dexpeak_kronrod(integrand, cell, lo, hi);
    if (!(step.error > 1e-11 * step.size + DBL_MIN) || depth == MAX_HALVINGS)
        return step.value;
    return integrate(cell, lo, (lo + hi) / 2, depth + 1) +
           integrate(cell, (lo + hi) / 2, hi, depth + 1);
}

/* u or lag at s, from the state. Only the last few membrane time constants contribute. */
static double advanced(struct cell *cell, double s, bool of_lag)
{
    struct moment now = moment_at(cell, s, false);
    if (of_lag && now.total * s < 1)
        return now.forcing / now.total - advanced(cell, s, false);

    cell->end = s;
    cell->of_lag = of_lag;
    double length = s - cell->s;
    double sum = (of_lag ? cell->lag : cell->u) * dexpeak_exp(-damping(cell, length));

    /* Backwards from s, in pieces that grow as their weight falls. */
    double lo = 0, hi = 6 / now.total;
    while (lo < length && damping(cell, lo) < 40) {
        sum += integrate(cell, lo, fmin(hi, length), 0);
        lo = hi;
        hi *= 3;
    }
    return sum;
}

static double lag_at(double s, void *cell)
{
    return advanced(cell, s, true);
}

static double target_slope_at(double s, void *cell)
{
    return moment_at(cell, s, true).target_slope;
}

static void consider(struct excursion *best, double t, double u)
{
    int side = u < 0;
    if (fabs(u) > fabs(best->value[side])) {
        best->t[side] = t;
        best->value[side] = u;
    }
}

/* Up to s, before which the target does not turn. */
static void step_to(struct cell *cell, double s, struct excursion *best)
{
    double lag = advanced(cell, s, true);
    if (best && lag != 0 && cell->lag != 0 && (lag < 0) != (cell->lag < 0)) {
        double root = dexpeak_root(lag_at, cell, cell->s, s, cell->lag, lag, s);
        consider(best, cell->start + root, advanced(cell, root, false));
    }

    cell->u = advanced(cell, s, false);
    cell->lag = lag;
    cell->s = s;
}

/* Short beside every exponential that still matters, and beside the time since the last onset. */
static double step_length(const struct cell *cell)
{
    double length = INFINITY, shortest = INFINITY;
    for (const struct channel *c = cell->channel; c < cell->channel + 2; c++)
        for (int k = 0; k < 2 && c->age >= 0 && c->shape.g > 0; k++) {
            double tau = k ? c->shape.tau_rise : c->shape.tau_decay;
            if (tau == 0)
                continue;
            if (c->age + cell->s < 100 * tau)
                length = fmin(length, tau / 2);
            shortest = fmin(shortest, tau);
        }
    return fmin(length, fmax(cell->s, shortest / 1000));
}

/* From here on u can gain at most the charge still to come, or reach at most its highest target. */
static bool is_over(const struct cell *cell, const struct excursion *best)
{
    double floor = NEGLIGIBLE * fmax(best->value[0], -best->value[1]);
    for (int side = 0; side < 2; side++) {
        double sign = side ? -1 : 1;
        double from = fmax(0, sign * cell->u);
        double gain = 0, target = 0;
        for (const struct channel *c = cell->channel; c < cell->channel + 2; c++) {
            double driving_force = fmax(0, sign * c->driving_force);
            double age = c->age < 0 ? 0 : c->age + cell->s;
            gain += driving_force * charge(c, age, INFINITY);
            target += driving_force * dexpeak_synapse_after(&c->shape, 0, fmax(age, c->peak_time)) /
                      cell->leak;
        }

        if (fmin(from + gain, fmax(from, target)) >
            fmax(fmax(floor, DBL_MIN), sign * best->value[side]))
            return false;
    }
    return true;
}

/* Whether the forcing is small beside its terms from cell->s to next. One that is small at only one
 * end is passing through zero, and its rounding does not matter beside its other values. */
static bool cancels_until(const struct cell *cell, double next)
{
    const struct channel *e = &cell->channel[0], *i = &cell->channel[1];
    const double ends[] = {cell->s, next};
    double forcing = 0, terms = 0;
    for (int k = 0; k < 2; k++) {
        double from_e = e->driving_force * dexpeak_synapse_after(&e->shape, 0, e->age + ends[k]);
        double from_i = i->driving_force * dexpeak_synapse_after(&i->shape, 0, i->age + ends[k]);
        forcing += fabs(from_e + from_i);
        terms += fabs(from_e) + fabs(from_i);
    }
    return forcing < CANCELLING * terms;
}

/* Decides where the forcing comes from, up to next. */
static void choose_forcing(struct cell *cell, double next)
{
    double length = next - cell->s;
    cell->cancels = length > 0;
    for (const struct channel *c = cell->channel; c < cell->channel + 2; c++)
        cell->cancels &=
            c->age >= 0 && c->shape.g > 0 && c->driving_force != 0 && length <= c->shape.tau_decay;
    cell->cancels = cell->cancels && cancels_until(cell, next);

    if (cell->cancels) {
        cell->series_from = cell->s;
        dexpeak_forcing_series(&cell->series, cell->pair, cell->membrane, cell->start, cell->s,
                               length);
    }
}

/* Runs from cell->start to end, and returns whether to go on after that. */
static bool run_segment(struct cell *cell, double end, struct excursion *best, int *steps)
{
    double length = end - cell->start;
    double slope = 0; /* of the target, at cell->s */
    cell->s = 0;
    while (cell->s < length) {
        if (best && is_over(cell, best))
            return false;
        ++*steps;
        if (*steps > MAX_STEPS || !isfinite(cell->u))
            return false;

        double next = fmin(fmin(cell->s + step_length(cell), length), DBL_MAX);
        choose_forcing(cell, next);
        if (cell->s == 0) {
            struct moment m = moment_at(cell, 0, true);
            cell->lag = m.forcing / m.total - cell->u;
            slope = m.target_slope;
        }

        double next_slope = target_slope_at(next, cell);
        if (slope != 0 && next_slope != 0 && (slope < 0) != (next_slope < 0))
            step_to(cell,
                    dexpeak_root(target_slope_at, cell, cell->s, next, slope, next_slope, next),
                    best);
        step_to(cell, next, best);
        slope = next_slope;
    }
    return true;
}

static struct channel channel_of(dexpeak_synapse x, double reversal,
                                 const dexpeak_membrane *membrane)
{
    x = dexpeak_synapse_sorted(x);
    x.g /= membrane->c_m;
    return (struct channel){.shape = x,
                            .driving_force = reversal - membrane->e_leak,
                            .peak_time = dexpeak_peak_time(x.tau_rise, x.tau_decay),
                            .onset_slope = dexpeak_synapse_after(&x, 1, 0),
                            .gap = (x.tau_decay - x.tau_rise) / x.tau_decay / x.tau_rise};
}

bool dexpeak_excursion_by_quadrature(struct excursion *out, const dexpeak_pair *pair,
                                     const dexpeak_membrane *membrane, dexpeak_interval window)
{
    struct cell cell = {{channel_of(pair->e, membrane->e_exc, membrane),
                         channel_of(pair->i, membrane->e_inh, membrane)},
                        .leak = membrane->g_leak / membrane->c_m,
                        .start = fmin(pair->e.delta, pair->i.delta),
                        .pair = pair,
                        .membrane = membrane};
    const double stops[] = {fmax(pair->e.delta, pair->i.delta), window.lo};
    *out = (struct excursion){{NAN, NAN}, {0, 0}};
    if (dexpeak_is_balanced(pair, membrane))
        return true;

    /* A segment ends at the second onset, and at either end of the window. */
    int steps = 0;
    while (cell.start < window.hi) {
        double end = window.hi;
        for (int k = 0; k < 2; k++) {
            end = stops[k] > cell.start ? fmin(end, stops[k]) : end;
            cell.channel[k].age = cell.start - cell.channel[k].shape.delta;
        }

        if (!run_segment(&cell, end, cell.start >= window.lo ? out : NULL, &steps))
            break;
        if (end >= window.lo)
            consider(out, end, cell.u);
        cell.start = end;
    }
    return steps <= MAX_STEPS && isfinite(cell.u) && isnormal(cell.leak);
}
