/* The fast path to a PSP (psp.h defines its terms): Taylor series in time, a set to a lane. Each
 * conductance obeys g' = x - g/decay and x' = -x/rise for an auxiliary state x, so every
 * coefficient follows from the last, with nothing to cancel. The series is also the dense output in
 * which extrema are found. */
#include "membrane/psp.h"
#include "synapse/vector_setup.h"

enum { ORDER = 16, MAX_STEPS = 100, MAX_NEWTON_STEPS = 30 };

/* A step's error, against the size that u would have if E and I did not oppose each other. A lane
 * whose extremum is too small for the first is stepped again with the second. */
#define USUAL_TOLERANCE 1e-12
#define FINE_TOLERANCE 1e-16

/* The integral of the total conductance over a PSP, past which implicit steps are quicker. */
#define STIFFEST 60.0

struct channel {
    vector g, auxiliary;             /* now */
    vector rate, gap, driving_force; /* 1/decay, 1/rise - 1/decay */
    vector onset, peak_at, peak, onset_g, onset_auxiliary;
};

/* The state of a vector of sets as they step through time. Hard lanes are left to other paths. */
struct lanes {
    struct channel channel[2];
    vector leak, t, u, lo, hi;   /* times count from the first onset */
    vector best_t[2], best[2];   /* the trough as a magnitude */
    vector error, best_error[2]; /* estimated, in u and in each extremum */
    mask active, hard;
    double tolerance;
    bool inhibited; /* else channel[1] stays zero */
};

INLINE struct channel channel_of(const struct conductance *x, vector scale, vector driving_force,
                                 vector origin)
{
    vector peak = x->g * scale;
    vector slope = peak * exponential(x->peak_time * x->rate).exp * (x->rate + x->gap);
    return (struct channel){splat(0),
                            splat(0),
                            x->rate,
                            x->gap,
                            driving_force,
                            x->delta - origin,
                            x->delta - origin + x->peak_time,
                            peak,
                            choose(x->jumps, peak, splat(0)),
                            choose(x->jumps, splat(0), slope)};
}

/* Moves a channel's two states from their Taylor coefficients of order n to those of n + 1. */
INLINE void next_order(vector *g, vector *auxiliary, const struct channel *c, int n)
{
    *g = fused(-c->rate, *g, *auxiliary) * (1.0 / (n + 1));
    *auxiliary *= (c->rate + c->gap) * (-1.0 / (n + 1));
}

/* The Taylor coefficients of u about the present time, from u' = forcing - total u. */
INLINE void expand(vector u[ORDER + 1], const struct lanes *m)
{
    const struct channel *e = &m->channel[0], *i = &m->channel[1];
    vector total[ORDER], forcing[ORDER];

    vector g = e->g, auxiliary = e->auxiliary;
#pragma GCC unroll 16
    for (int n = 0; n < ORDER; n++) {
        total[n] = n == 0 ? g + m->leak : g;
        forcing[n] = g * e->driving_force;
        next_order(&g, &auxiliary, e, n);
    }

    if (m->inhibited) {
        g = i->g;
        auxiliary = i->auxiliary;
#pragma GCC unroll 16
        for (int n = 0; n < ORDER; n++) {
            total[n] += g;
            forcing[n] = fused(g, i->driving_force, forcing[n]);
            next_order(&g, &auxiliary, i, n);
        }
    }

    u[0] = m->u;
#pragma GCC unroll 16
    for (int n = 0; n < ORDER; n++) {
        vector sum = forcing[n];
#pragma GCC unroll 16
        for (int k = 0; k <= n; k++)
            sum = fused(-u[k], total[n - k], sum);
        u[n + 1] = sum * (1.0 / (n + 1));
    }
}

struct point {
    vector value, slope, curvature;
};

INLINE struct point point_at(const vector u[ORDER + 1], vector h)
{
    struct point p = {u[ORDER], splat(0), splat(0)};
#pragma GCC unroll 16
    for (int n = ORDER - 1; n >= 0; n--)
        p = (struct point){fused(p.value, h, u[n]), fused(p.slope, h, p.value),
                           fused(p.curvature, h, p.slope)};
    p.curvature *= 2;
    return p;
}

/* To a few per cent: dividing the bits of a double divides its logarithm. */
INLINE vector sixteenth_root(vector x)
{
    return (vector)(((vector_bits)x >> 4) + ((vector_bits)splat(1) >> 4) * 15);
}

/* The most that the two currents can soon come to, without their signs. */
INLINE vector gross_current_of(const struct lanes *m)
{
    const struct channel *e = &m->channel[0], *i = &m->channel[1];
    return absolute(e->driving_force) * (e->g + e->auxiliary / (e->rate + e->gap)) +
           absolute(i->driving_force) * (i->g + i->auxiliary / (i->rate + i->gap));
}

/* The error that a step of h adds: the terms left out, which sum to a fraction of the last one
 * kept, and the rounding of u and of currents that may cancel. */
INLINE vector step_error(const vector u[ORDER + 1], vector gross_current, vector h)
{
    vector square = h * h;
    vector fourth = square * square;
    vector eighth = fourth * fourth;
    vector rounding = 1e-15 * fused(gross_current, h, absolute(u[0]));
    return fused(0.25 * absolute(u[ORDER]) * eighth, eighth, rounding);
}

/* An old error fades by e^-x, with x the integral of the total conductance. This is a bit less. */
INLINE vector faded(vector error, vector x)
{
    return error / fused(x, fused(x, fused(x, splat(1.0 / 6), splat(0.5)), splat(1)), splat(1));
}

/* The step at which the last two terms reach the tolerance, against the size of u nearby. */
INLINE vector step_for(const vector u[ORDER + 1], const struct lanes *m, vector gross_current)
{
    const struct channel *e = &m->channel[0], *i = &m->channel[1];
    vector total_rate = m->leak + e->g + i->g + e->rate + i->rate;
    vector size = m->tolerance * (absolute(m->u) + gross_current / total_rate) + 1e-200;
    vector h = sixteenth_root(size / (absolute(u[ORDER]) + 1e-280));
    h = lesser(h, sixteenth_root(4 * size * h / (absolute(u[ORDER - 1]) + 1e-280)));
    return lesser(0.95 * h, 40 / m->leak);
}

/* The slope may dip through zero and back if its tangents at the two ends meet beyond zero. */
INLINE mask may_hide_extrema(const vector u[ORDER + 1], const struct point *end, vector h)
{
    vector start_curvature = 2 * u[2];
    return positive(u[1] * end->slope) & negative(u[1] * start_curvature) &
           positive(end->slope * end->curvature) &
           below(end->slope / end->curvature - u[1] / start_curvature, h);
}

INLINE void consider(struct lanes *m, mask which, vector t, vector u, vector error)
{
    for (int side = 0; side < 2; side++) {
        mask better = which & below(m->best[side], side ? -u : u);
        m->best[side] = choose(better, absolute(u), m->best[side]);
        m->best_t[side] = choose(better, t, m->best_t[side]);
        m->best_error[side] = choose(better, error, m->best_error[side]);
    }
}

/* Newton's method on the series' slope, kept within the step by bisection. */
INLINE void find_extremum(struct lanes *m, mask which, const vector u[ORDER + 1], vector h,
                          vector end_slope, vector gross_current)
{
    vector lo = splat(0), hi = h;
    vector x = choose(equal(u[1], splat(0)), 0.5 * h, h * u[1] / (u[1] - end_slope));
    for (int round = 0; round < MAX_NEWTON_STEPS && any(which); round++) {
        struct point p = point_at(u, x);
        vector next = x - p.slope / p.curvature;
        mask done = which & at_most(absolute(next - x), 1e-6 * h);
        mask past = ~(negative(p.slope) ^ negative(end_slope));
        consider(m, done, m->t + next, fused(0.5 * p.slope, next - x, p.value),
                 m->error + step_error(u, gross_current, x));
        which &= ~done;

        lo = choose(past, lo, x);
        hi = choose(past, x, hi);
        x = choose(below(lo, next) & below(next, hi), next, 0.5 * (lo + hi));
    }
    m->hard |= which;
}

INLINE void move_channel(struct channel *c, vector h)
{
    vector slow = exponential(greater(-c->rate * h, splat(DEEPEST))).exp;
    struct exponential fast = exponential(greater(-c->gap * h, splat(DEEPEST / 2)));
    c->g = slow * fused(c->auxiliary, -fast.expm1 / c->gap, c->g);
    c->auxiliary *= slow * fast.exp;

    /* What is this small would only turn subnormal. */
    c->auxiliary = choose(below(c->auxiliary, 1e-40 * c->onset_auxiliary), splat(0), c->auxiliary);
    c->g = choose(below(c->g, 1e-100 * c->peak), splat(0), c->g);
}

/* As is_over in quadrature.c. */
INLINE mask is_over(const struct lanes *m)
{
    mask over = at_most(m->lo, m->t);
    for (const struct channel *c = m->channel; c < m->channel + 2; c++)
        over &= below(c->peak_at, m->t) | equal(c->peak, splat(0));
    if (!any(over))
        return over;

    vector floor = NEGLIGIBLE * greater(m->best[0], m->best[1]);
    for (int side = 0; side < 2; side++) {
        vector gain = splat(0), target = splat(0), from = greater(side ? -m->u : m->u, splat(0));
        for (const struct channel *c = m->channel; c < m->channel + 2; c++) {
            vector driving_force = greater(side ? -c->driving_force : c->driving_force, splat(0));
            gain = fused(driving_force, (c->g + c->auxiliary / (c->rate + c->gap)) / c->rate, gain);
            target = fused(driving_force, c->g, target);
        }
        over &= at_most(lesser(from + gain, greater(from, target / m->leak)),
                        greater(floor, m->best[side]));
    }
    return over;
}

INLINE void take_step(struct lanes *m)
{
    /* A step stops at an onset, and at either end of the window. */
    vector stop = choose(below(m->t, m->lo), m->lo, m->hi);
    for (struct channel *c = m->channel; c < m->channel + 2; c++) {
        mask starts = equal(m->t, c->onset);
        c->g = choose(starts, c->onset_g, c->g);
        c->auxiliary = choose(starts, c->onset_auxiliary, c->auxiliary);
        stop = choose(below(m->t, c->onset), lesser(stop, c->onset), stop);
    }

    vector u[ORDER + 1];
    expand(u, m);
    vector gross_current = gross_current_of(m);
    vector h = choose(m->active, lesser(step_for(u, m, gross_current), stop - m->t), splat(0));
    struct point end = point_at(u, h);
    for (;;) {
        mask unsure = m->active & may_hide_extrema(u, &end, h);
        if (!any(unsure))
            break;
        h = choose(unsure, 0.5 * h, h);
        end = point_at(u, h);
    }

    vector start_slope = choose(equal(u[1], splat(0)), u[2], u[1]);
    mask turns = m->active & at_most(m->lo, m->t) & (negative(start_slope) ^ negative(end.slope)) &
                 ~equal(start_slope, splat(0));
    if (any(turns))
        find_extremum(m, turns, u, h, end.slope, gross_current);

    mask arrives = m->active & equal(h, stop - m->t);
    m->hard |= m->active & ~arrives & ~below(m->t, m->t + h);
    m->t = choose(arrives, stop, m->t + h);
    m->u = end.value;

    vector before = m->channel[0].g + m->channel[1].g;
    move_channel(&m->channel[0], h);
    if (m->inhibited)
        move_channel(&m->channel[1], h);
    vector total = m->leak + lesser(before, m->channel[0].g + m->channel[1].g);
    m->error = faded(m->error, total * h) + step_error(u, gross_current, h);

    mask at_stop = arrives & at_most(m->lo, m->t);
    if (any(at_stop))
        consider(m, at_stop, m->t, m->u, m->error);
    m->active &= ~m->hard & below(m->t, m->hi) & ~is_over(m);
}

/* The lanes with an extremum that is too small for its error, or with none although currents
 * flowed. Only opposed currents can do that. */
INLINE mask is_doubtful(const struct lanes *m)
{
    vector larger = greater(m->best[0], m->best[1]);
    mask doubtful = equal(larger, splat(0)) & positive(m->error);
    for (int side = 0; side < 2; side++) {
        vector best = m->best[side], error = m->best_error[side];
        vector allowed = lesser(TRUSTED_OF_ITSELF * best, TRUSTED_OF_LARGER * larger);
        doubtful |= below(allowed, error) & below(NEGLIGIBLE * larger, best + error);
    }

    const struct channel *e = &m->channel[0], *i = &m->channel[1];
    return doubtful & negative(e->driving_force * e->peak * i->driving_force * i->peak);
}

INLINE struct conductance well_scaled_conductance(vector g, vector tau_a, vector tau_b,
                                                  vector delta)
{
    mask absent = equal(g, splat(0));
    struct conductance x = prepare(choose(absent, splat(1), g), tau_a, tau_b, delta);
    x.g = g;
    x.well_scaled &= within(x.decay, 1e-6, 1e6);
    return x;
}

/* Sets up the lanes for n rows from first on. Returns their first onsets. */
INLINE vector begin(struct lanes *m, const dexpeak_pair_columns *sets,
                    const dexpeak_membrane_columns *membranes, size_t first, size_t n,
                    bool inhibited, dexpeak_interval window)
{
#define COLUMN(table, name) load_some((table)->name + first, n)
    struct conductance e = well_scaled_conductance(COLUMN(sets, g_e), COLUMN(sets, tau_er),
                                                   COLUMN(sets, tau_ed), COLUMN(sets, delta_e));
    struct conductance i = e;
    i.g = splat(0);
    if (inhibited)
        i = well_scaled_conductance(COLUMN(sets, g_i), COLUMN(sets, tau_ir), COLUMN(sets, tau_id),
                                    COLUMN(sets, delta_i));
    vector scale = 1 / COLUMN(membranes, c_m), rest = COLUMN(membranes, e_leak),
           origin = lesser(e.delta, i.delta);
    *m = (struct lanes){.channel = {channel_of(&e, scale, COLUMN(membranes, e_exc) - rest, origin),
                                    channel_of(&i, scale, COLUMN(membranes, e_inh) - rest, origin)},
                        .leak = COLUMN(membranes, g_leak) * scale,
                        .lo = window.lo - origin,
                        .hi = window.hi - origin,
                        .best_t = {splat(NAN), splat(NAN)},
                        .inhibited = inhibited};
#undef COLUMN

    m->hard = ~(e.well_scaled & i.well_scaled & within(scale, 1e-15, 1e15) &
                within(m->leak, 1e-9, 1e6) & at_most(m->lo, m->hi) & positive(m->hi));
    for (const struct channel *c = m->channel; c < m->channel + 2; c++)
        m->hard |=
            ~(within(absolute(c->driving_force), 1e-15, 1e15) | equal(c->driving_force, splat(0))) |
            ~at_most(c->peak, splat(1e6));

    /* A step can span only a few of the membrane's time constants, however slowly V moves. */
    vector charge = m->channel[0].peak * e.decay + m->channel[1].peak * i.decay;
    m->hard |= below(splat(STIFFEST), fused(m->leak, 3 * greater(e.decay, i.decay), charge));
    return origin;
}

INLINE void put_lane(struct excursion *out, const struct lanes *m, size_t lane, double origin,
                     dexpeak_interval window)
{
    for (int side = 0; side < 2; side++) {
        double t = m->best_t[side][lane];
        if (t == m->hi[lane])
            out->t[side] = window.hi;
        else if (t == m->lo[lane])
            out->t[side] = window.lo;
        else
            out->t[side] = origin + t;
        out->value[side] = side ? 0 - m->best[side][lane] : m->best[side][lane];
    }
}

/* The second pass keeps only the doubtful lanes, so no result depends on its neighbours. */
static unsigned solve_lanes(struct excursion *out, const dexpeak_pair_columns *sets,
                            const dexpeak_membrane_columns *membranes, size_t first, size_t n,
                            bool inhibited, dexpeak_interval window)
{
    mask wanted = ~NO_LANES, hard = NO_LANES;
    for (int pass = 0; pass < 2 && any(wanted); pass++) {
        struct lanes m;
        vector origin = begin(&m, sets, membranes, first, n, inhibited, window);
        m.tolerance = pass == 0 ? USUAL_TOLERANCE : FINE_TOLERANCE;
        m.active = wanted & ~m.hard;
        for (int step = 0; step < MAX_STEPS && any(m.active); step++)
            take_step(&m);

        for (size_t lane = 0; lane < n && lane < LANES; lane++)
            if (lane_bits(wanted) >> lane & 1)
                put_lane(&out[lane], &m, lane, origin[lane], window);
        hard |= wanted & (m.hard | m.active | ~equal(m.u, m.u));
        wanted &= ~hard & is_doubtful(&m);
    }
    return lane_bits(hard | wanted);
}

unsigned VARIANT(dexpeak_psp_kernel)(struct excursion out[PSP_TILE],
                                     const dexpeak_pair_columns *sets,
                                     const dexpeak_membrane_columns *membranes, size_t first,
                                     size_t n, bool inhibited, dexpeak_interval window)
{
    unsigned hard = 0;
    for (size_t k = 0; k < n; k += LANES)
        hard |= solve_lanes(out + k, sets, membranes, first + k, n - k, inhibited, window) << k;
    return hard;
}
