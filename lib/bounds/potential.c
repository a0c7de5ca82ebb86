/* The range of a potential's extrema over a box, from a band that holds every set's potential.
 *
 * With u = V - e_leak, u' = b(t, u), where
 * c_m b = -g_leak u + E (force_e - u) + I (force_i - u). Solutions of one equation never cross, so
 * a band at the end of a step follows from its two edges at the start. From an edge u0,
 *
 *     u(h) = u0 + the integral of b(s, u0) w(s) over 0..h,   w(s) = exp(-integral of a over s..h),
 *
 * where c_m a = g_leak + E + I. Time is counted from the onset of E. */
#include "bounds/quantity.h"

enum { MAX_STEPS = 1 << 15 };

struct circuit {
    struct view view;
    dexpeak_interval onset[2], g[2], force[2];
    dexpeak_interval g_leak, per_c_m, per_tau_m;
    dexpeak_interval reach;  /* u never leaves the reversal potentials and rest */
    dexpeak_interval window; /* holds every set's */
    dexpeak_interval common; /* lies in every set's; it may be empty */
};

/* The conductances over one step. */
struct drive {
    dexpeak_interval h, range[2], slope[2], mean[2], total; /* total holds a */
};

static dexpeak_interval force_of(const struct box *box, int role)
{
    const dexpeak_interval *reversal = box->side + SIDE_COUNT + (DEXPEAK_E_LEAK - DEXPEAK_C_M);
    return difference_of(reversal[1 + role], reversal[0]);
}

static dexpeak_interval reach_of(const struct box *box)
{
    return hull_of(only(0), hull_of(force_of(box, UPPER), force_of(box, LOWER)));
}

/* An extremum below 1e-9 of the other counts as none, and the other is within reach. */
double dexpeak_least_potential(const struct box *box)
{
    dexpeak_interval reach = reach_of(box);
    return 1.001e-9 * fmax(-reach.lo, reach.hi);
}

static struct circuit circuit_of(const struct range *parameters, const struct box *box,
                                 const struct table *table, struct memo *memo)
{
    struct circuit c = {.view = dexpeak_view(memo, box, table, false),
                        .g_leak = parameters[DEXPEAK_G_LEAK].value,
                        .per_c_m = reciprocal_of(parameters[DEXPEAK_C_M].value),
                        .per_tau_m = reciprocal_of(parameters[DEXPEAK_TAU_M].value),
                        .reach = reach_of(box)};
    for (int role = UPPER; role <= LOWER; role++) {
        c.onset[role] = role == UPPER ? only(0) : c.view.lag;
        c.g[role] = c.view.g[role];
        c.force[role] = force_of(box, role);
    }

    dexpeak_interval start = c.view.onset[UPPER], window = table->window;
    c.window = difference_of(window, start);
    c.common = (dexpeak_interval){plus(window.lo, -start.lo, UP), plus(window.hi, -start.hi, DOWN)};
    return c;
}

static dexpeak_interval twelfth_of_square(dexpeak_interval h)
{
    return (dexpeak_interval){over(times(h.lo, h.lo, DOWN), 12, DOWN),
                              over(times(h.hi, h.hi, UP), 12, UP)};
}

/* After the onset, g'' = value/decay^2 - feed (1/rise + 1/decay), and a jump has no feed. */
static dexpeak_interval curvature(const struct shapes *x, dexpeak_interval ages)
{
    dexpeak_interval b = reciprocal_of(x->decay), rates = sum_of(reciprocal_of(x->rise), b);
    return difference_of(scaled(scaled(b, b), dexpeak_shapes_value(x, ages)),
                         scaled(rates, dexpeak_shapes_feed(x, ages)));
}

/* The mean of a shape over a step. The trapezoid rule exceeds it by h^2/12 times g'' somewhere.
 * Across an onset it is off by at most h/8 times the spread of the slope. */
static dexpeak_interval trapezoid(const struct shapes *x, dexpeak_interval first,
                                  dexpeak_interval last, dexpeak_interval h, dexpeak_interval slope)
{
    double most = times(h.hi, times(plus(slope.hi, -slope.lo, UP), 0.125, UP), UP);
    dexpeak_interval excess = {-most, most}, ages = {first.lo, last.hi};
    if (ages.lo >= 0)
        excess = meet(excess, scaled(twelfth_of_square(h), curvature(x, ages)));

    dexpeak_interval ends = sum_of(dexpeak_shapes_value(x, first), dexpeak_shapes_value(x, last));
    return difference_of(scaled(only(0.5), ends), excess);
}

static struct drive drive_over(const struct circuit *c, double from, double to)
{
    struct drive d = {.h = difference_of(only(to), only(from)), .total = c->per_tau_m};
    for (int role = UPPER; role <= LOWER; role++) {
        const struct shapes *x = &c->view.shapes[role];
        dexpeak_interval first = difference_of(only(from), c->onset[role]);
        dexpeak_interval last = difference_of(only(to), c->onset[role]);
        if (last.hi <= 0 || c->g[role].hi == 0)
            continue;

        dexpeak_interval ages = {first.lo, last.hi}, range = dexpeak_shapes_value(x, ages);
        dexpeak_interval slope =
            ages.lo >= 0 ? dexpeak_shapes_slope(x, ages) : dexpeak_shapes_any_slope(x, ages);
        dexpeak_interval mean = meet(range, trapezoid(x, first, last, d.h, slope));
        d.range[role] = scaled(c->g[role], range);
        d.slope[role] = scaled(c->g[role], slope);
        d.mean[role] = scaled(c->g[role], mean);
        d.total = sum_of(d.total, scaled(c->per_c_m, d.range[role]));
    }
    return d;
}

/* The synapses' part of b, times c_m. With their slopes it is that of its derivative in time. */
static dexpeak_interval synaptic(const struct circuit *c, const dexpeak_interval g[2],
                                 dexpeak_interval u)
{
    return sum_of(product_of(g[UPPER], difference_of(c->force[UPPER], u)),
                  product_of(g[LOWER], difference_of(c->force[LOWER], u)));
}

/* b for these conductances. The first form has c_m once, and the second suits a row for tau_m. */
static dexpeak_interval rate_of(const struct circuit *c, const dexpeak_interval g[2],
                                dexpeak_interval u)
{
    dexpeak_interval inward = synaptic(c, g, u);
    return meet(scaled(c->per_c_m, difference_of(inward, scaled(c->g_leak, u))),
                difference_of(scaled(c->per_c_m, inward), scaled(c->per_tau_m, u)));
}

/* (1 - e^-x)/x falls with x. Its series alternates, and it lies between 1/(1 + x) and 1/(1 + x/2).
 */
static double mean_weight(double x, int way)
{
    double last = way == UP ? 1 : plus(1, -times(x, 0.25, UP), DOWN);
    double rest = plus(1, -over(times(x, fmax(0, last), way), 3, way), -way);
    double series = plus(1, -times(times(x, rest, -way), 0.5, -way), way);
    double quotient = over(1, plus(1, times(x, way == UP ? 0.5 : 1, -way), -way), way);
    if (x > 1)
        return quotient;
    return way == UP ? fmin(series, quotient) : fmax(series, quotient);
}

/* What a step does to w. */
struct damping {
    dexpeak_interval mean, slope;
};

/* With x in h a, w starts at e^-x = 1 - x (its mean), and w' = a w. */
static struct damping damping_of(const struct drive *d)
{
    dexpeak_interval x = scaled(d->h, d->total);
    struct damping w = {.mean = {mean_weight(x.hi, DOWN), mean_weight(x.lo, UP)}};
    double first = fmax(0, plus(1, -times(x.hi, mean_weight(x.hi, UP), UP), DOWN));
    w.slope = scaled(d->total, (dexpeak_interval){first, 1});
    return w;
}

/* u at the end of a step from u0. The mean of b w is that of b times that of w, plus h^2/12 times a
 * mean of b' w' (Chebyshev's identity). It is also within the range of b times the mean of w. */
static dexpeak_interval advance(const struct circuit *c, const struct drive *d,
                                const struct damping *w, double u0)
{
    dexpeak_interval trend = scaled(c->per_c_m, synaptic(c, d->slope, only(u0)));
    dexpeak_interval mean = sum_of(scaled(w->mean, rate_of(c, d->mean, only(u0))),
                                   scaled(scaled(twelfth_of_square(d->h), w->slope), trend));
    mean = meet(mean, scaled(w->mean, rate_of(c, d->range, only(u0))));
    return meet(c->reach, sum_of(only(u0), scaled(d->h, mean)));
}

/* Holds u all through a step from the band `first` to the band `last`. Since 0 < w <= 1, it moves
 * by at most h b. It also leaves its chord by at most h^2/8 times u'' = (b' at a fixed u) - a b. */
static dexpeak_interval band_during(const struct circuit *c, const struct drive *d,
                                    dexpeak_interval first, dexpeak_interval last)
{
    dexpeak_interval b = {rate_of(c, d->range, only(first.lo)).lo,
                          rate_of(c, d->range, only(first.hi)).hi};
    dexpeak_interval u = meet(c->reach, sum_of(first, hull_of(only(0), scaled(d->h, b))));

    dexpeak_interval bend = difference_of(scaled(c->per_c_m, synaptic(c, d->slope, u)),
                                          scaled(d->total, rate_of(c, d->range, u)));
    dexpeak_interval eighth = {0, times(times(d->h.hi, d->h.hi, UP), 0.125, UP)};
    return meet(u, difference_of(hull_of(first, last), scaled(eighth, bend)));
}

/* The most that each conductance will be from now on. */
static void later_conductances(double most[2], const struct circuit *c, double t)
{
    for (int role = UPPER; role <= LOWER; role++) {
        dexpeak_interval ages = {plus(t, -c->onset[role].hi, DOWN), INFINITY};
        most[role] = times(c->g[role].hi, dexpeak_shapes_value(&c->view.shapes[role], ages).hi, UP);
    }
}

/* Holds 0, and every level that those conductances could hold against the leak. Outside it, u moves
 * towards rest. */
static dexpeak_interval later_levels(const struct circuit *c, const double most[2])
{
    dexpeak_interval pull = only(0);
    for (int role = UPPER; role <= LOWER; role++)
        pull = sum_of(pull, scaled((dexpeak_interval){0, most[role]}, c->force[role]));
    return meet(c->reach, scaled(reciprocal_of(c->g_leak), pull));
}

/* Steps are powers of two, so that boxes share their times, and stop at onsets and windows' ends.
 */
static double next_time(const struct circuit *c, double t, const double most[2], int halvings)
{
    double scale = 1 / (c->per_tau_m.hi + (most[UPPER] + most[LOWER]) * c->per_c_m.hi);
    for (int role = UPPER; role <= LOWER; role++) {
        const struct shapes *x = &c->view.shapes[role];
        double quickest = x->rise.hi > 0 ? fmax(x->rise.lo, x->rise.hi / 4) : x->decay.lo;
        if (c->g[role].hi > 0 && t >= c->onset[role].lo)
            scale =
                fmin(scale, quickest + fmax(t - c->onset[role].lo, width_of(c->onset[role])) / 2);
    }

    double h = ldexp(1, ilogb(fmax(1e-300, fmin(scale, 1e300))) - halvings);
    double next = fmax((floor(t / h) + 1) * h, nextafter(t, INFINITY));
    const double stops[] = {0,
                            c->onset[LOWER].lo,
                            c->onset[LOWER].hi,
                            c->window.lo,
                            c->window.hi,
                            c->common.lo,
                            c->common.hi};
    for (size_t k = 0; k < sizeof stops / sizeof *stops; k++)
        next = stops[k] > t ? fmin(next, stops[k]) : next;
    return next;
}

/* Both hold 0. Every set's u stays inside the first in its window, and reaches both ends of the
 * second. */
struct swing {
    dexpeak_interval outer, inner;
};

/* Whether going on could change what is wanted by much. It only steers. */
static bool is_over(const struct swing *s, dexpeak_interval later, dexpeak_interval levels,
                    uint64_t wanted, double least)
{
    bool past_peak = later.hi <= fmax(s->outer.hi, least) &&
                     levels.hi <= fmax(fmax(s->inner.hi, s->outer.hi / 4), least);
    bool past_trough = later.lo >= fmin(s->outer.lo, -least) &&
                       levels.lo >= fmin(fmin(s->inner.lo, s->outer.lo / 4), -least);
    return (past_peak || !(wanted & BIT(PSP_PEAK))) && (past_trough || !(wanted & BIT(PSP_TROUGH)));
}

static struct swing follow(const struct circuit *c, uint64_t wanted, double least)
{
    struct swing s = {only(0), only(0)};
    dexpeak_interval u = only(0);
    double t = fmin(0, c->onset[LOWER].lo), most[2];
    for (int step = 0; t < c->window.hi; step++) {
        later_conductances(most, c, t);
        dexpeak_interval levels = later_levels(c, most), later = hull_of(u, levels);
        if (step == MAX_STEPS || is_over(&s, later, levels, wanted, least)) {
            s.outer = hull_of(s.outer, later);
            break;
        }

        double next = next_time(c, t, most, c->view.box->halvings);
        struct drive d = drive_over(c, t, next);
        struct damping w = damping_of(&d);
        dexpeak_interval first = u;
        u = (dexpeak_interval){advance(c, &d, &w, u.lo).lo, advance(c, &d, &w, u.hi).hi};
        if (t >= c->window.lo)
            s.outer = hull_of(s.outer, band_during(c, &d, first, u));
        t = next;
        if (t >= c->window.lo)
            s.outer = hull_of(s.outer, u);
        if (holds(c->common, only(t)))
            s.inner = (dexpeak_interval){fmin(s.inner.lo, u.hi), fmax(s.inner.hi, u.lo)};
    }
    return s;
}

void dexpeak_potential_ranges(struct range out[QUANTITY_COUNT], uint64_t wanted,
                              const struct box *box, const struct table *table, struct memo *memo)
{
    struct circuit c = circuit_of(out, box, table, memo);
    double least = dexpeak_least_potential(box);
    struct swing s = follow(&c, wanted, least);
    out[PSP_PEAK] = (struct range){.value = {s.inner.hi > least ? s.inner.hi : 0, s.outer.hi}};
    out[PSP_TROUGH] = (struct range){.value = {s.outer.lo, s.inner.lo < -least ? s.inner.lo : 0}};
}
