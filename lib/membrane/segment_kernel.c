/* Crosses a segment by implicit steps, a compartment to a lane. A step's length is set by how fast
 * V changes and not by how fast it could, so a large conductance or a fast membrane costs no more
 * than any other. */
#include "membrane/segment.h"
#include "membrane/vector_radau.h"
#include "numeric/vector_exp.h"

#include <stddef.h>

enum { MAX_STEPS = 5000, MAX_NEWTON_STEPS = 40 };

/* The most that a step grows, and the least argument of an exponential. */
#define GROWTH 30.0
#define LEAST_EXPONENT (-700.0)

struct channels {
    vector g, rise_amplitude, rate, gap, driving_force;
    vector next_g, next_rise_amplitude; /* after the step on trial */
};

struct lanes {
    vector leak, u, error, tolerance, step;
    vector start, length, s;                  /* s counts from the start */
    vector best_t[2], best[2], best_error[2]; /* the trough as a magnitude */
    vector direction;                         /* the sign of the last slope that was clear, or 0 */
    mask watching, finishing, active;
    int channel_count;
    struct channels channel[DEXPEAK_MAX_KINETICS];
};

/* A step of length h. With y = u - u(0) and x = s/h, y' = forcing - total y. */
struct trial {
    vector h, total[DEGREE], forcing[DEGREE];
    vector size; /* what y would be if no currents opposed each other */
    vector powers[DEGREE], change, error;
};

INLINE struct exponential fading(vector rate, vector x)
{
    return exponential(greater(-rate * x, splat(LEAST_EXPONENT)));
}

INLINE vector unless_below(vector x, vector least)
{
    return choose(below(x, least), splat(0), x);
}

/* Adds a channel to the trial's total and forcing. Returns its current in the middle of the
 * step. */
INLINE vector sample_channel(struct trial *trial, struct channels *c, vector u,
                             const struct radau *rule)
{
    c->next_g = c->next_rise_amplitude = splat(0);
    bool rising = any(positive(c->rise_amplitude));
    if (!rising && !any(positive(c->g)))
        return splat(0);

    vector g[DEGREE], slow, fast = splat(0);
    for (int k = 0; k < DEGREE; k++) {
        vector x = trial->h * rule->x[k];
        slow = fading(c->rate, x).exp;
        g[k] = c->g;
        if (rising) {
            struct exponential rise = fading(c->gap, x);
            g[k] = fused(c->rise_amplitude, -rise.expm1, g[k]);
            fast = rise.exp;
        }
        g[k] *= slow;
        trial->total[k] += g[k];
        trial->forcing[k] = fused(g[k], c->driving_force - u, trial->forcing[k]);
    }

    c->next_g = unless_below(g[DEGREE - 1], splat(FAINT));
    c->next_rise_amplitude =
        unless_below(c->rise_amplitude * slow * fast, 1e-20 * c->next_g + FAINT);
    return g[DEGREE / 2] * absolute(c->driving_force - u);
}

INLINE void sample(struct trial *trial, struct lanes *m, const struct radau *rule)
{
    for (int k = 0; k < DEGREE; k++) {
        trial->total[k] = m->leak;
        trial->forcing[k] = -m->leak * m->u;
    }

    vector gross_current = m->leak * absolute(m->u);
    for (int c = 0; c < m->channel_count; c++)
        gross_current += sample_channel(trial, &m->channel[c], m->u, rule);

    for (int k = 0; k < DEGREE; k++) {
        trial->total[k] *= trial->h;
        trial->forcing[k] *= trial->h;
    }

    /* The rounding of u starts a transient, which must not set the step. Nor need a V be followed
     * closely once it is far below the extrema. */
    vector total = trial->total[DEGREE / 2];
    trial->size = fused(gross_current, trial->h, 1e-2 * total * absolute(m->u)) / (1 + total) +
                  NEGLIGIBLE * greater(m->best[0], m->best[1]) + FAINT;
}

/* Near x^(1/13), to a few per cent: dividing the bits of a double divides its logarithm. */
INLINE vector thirteenth_root(vector x)
{
    vector_bits bits = (vector_bits)x;
    return (vector)((bits >> 4) + (bits >> 6) + ((vector_bits)splat(1) >> 6) * 59);
}

/* How much longer a step could be and still be nearly straight. The last term cannot tell once it
 * has sunk into the rounding. */
INLINE vector straightness(const vector a[DEGREE])
{
    return 0.1 * absolute(a[0]) / (absolute(a[1]) + 30 * absolute(a[2]) + 900 * absolute(a[3]));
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

/* Newton's method on the polynomial's slope, kept within the step by bisection. The slope turns
 * once, to the sign of direction. If it did so as the step began, the search ends at 0. Returns the
 * lanes whose extremum is so early and small that it needs a shorter step. */
INLINE mask find_extremum(struct lanes *m, mask which, const struct trial *trial, vector direction)
{
    mask swamped = NO_LANES;
    vector lo = splat(0), hi = splat(1), x = splat(0.5);
    for (int round = 1; any(which); round++) {
        struct point p = point_at(trial->powers, x);
        vector shift = -p.slope / p.curvature;
        mask converged = at_most(absolute(shift), splat(1e-6)) & within(x + shift, 0, 1);
        mask done = round < MAX_NEWTON_STEPS ? which & converged : which;
        vector last = choose(converged, shift, splat(0));
        vector u = m->u + fused(0.5 * p.slope, last, p.value);
        swamped |= done & within(x, 1e-7, 0.25) &
                   below(greater(0.1 * TRUSTED_OF_ITSELF * absolute(u), m->error), trial->error);
        consider(m, done & ~swamped, m->start + fused(x + last, trial->h, m->s), u,
                 m->error + trial->error);
        which &= ~done;

        mask past = positive(p.slope * direction);
        lo = choose(past, lo, x);
        hi = choose(past, x, hi);
        x = choose(below(lo, x + shift) & below(x + shift, hi), x + shift, 0.5 * (lo + hi));
    }
    return swamped;
}

/* Looks for extrema in the given lanes. Returns those whose step is too long for that. */
INLINE mask watch(struct lanes *m, mask which, struct trial *trial, const struct radau *rule)
{
    vector b[DEGREE + 1];
    to_powers(trial->powers, rule);
    to_bernstein(b, trial->powers, rule);

    vector highest = splat(0), lowest = splat(0), turns = splat(0), direction = m->direction;
    vector noise = 1e-11 * trial->size;
    for (int k = 1; k <= DEGREE; k++) {
        vector rise = b[k] - b[k - 1];
        mask clear = below(noise, absolute(rise));
        turns += choose(clear & negative(rise * direction), splat(1), splat(0));
        direction = choose(clear, choose(negative(rise), splat(-1), splat(1)), direction);
        highest = greater(highest, b[k]);
        lowest = lesser(lowest, b[k]);
    }

    mask matters = which & (at_most(m->best[0], m->u + highest + noise) |
                            at_most(m->best[1], noise - m->u - lowest));
    mask several_turns = matters & below(splat(1), turns);
    several_turns |= find_extremum(m, matters & equal(turns, splat(1)), trial, direction);

    /* Where the slope is lost in the noise, any point may be an extremum. */
    mask level = matters & ~several_turns & at_most(absolute(b[DEGREE] - b[DEGREE - 1]), noise);
    consider(m, level, m->start + (m->s + trial->h), m->u + trial->change, m->error + noise);

    m->direction = choose(which & ~several_turns, direction, m->direction);
    return several_turns;
}

/* u cannot pass a level at which the leak outweighs all the currents that could move it on. */
INLINE mask is_over(const struct lanes *m)
{
    vector floor = NEGLIGIBLE * greater(m->best[0], m->best[1]) + FAINT;
    mask over = m->finishing;
    for (int side = 0; side < 2 && any(over); side++) {
        double sign = side ? -1 : 1;
        vector level = greater(m->best[side], floor), current = splat(0);
        for (const struct channels *c = m->channel; c < m->channel + m->channel_count; c++) {
            vector auxiliary = c->rise_amplitude * c->gap;
            vector most = choose(at_most(auxiliary, c->rate * c->g), c->g,
                                 c->g + auxiliary / (c->rate + c->gap));
            current = fused(most, greater(sign * c->driving_force - level, splat(0)), current);
        }
        over &= at_most(sign * m->u, level) & at_most(current, m->leak * level);
    }
    return over;
}

INLINE void accept(struct lanes *m, mask which, const struct trial *trial)
{
    for (struct channels *c = m->channel; c < m->channel + m->channel_count; c++) {
        c->g = choose(which, c->next_g, c->g);
        c->rise_amplitude = choose(which, c->next_rise_amplitude, c->rise_amplitude);
    }

    /* An old error fades by e^-x, with x the integral of the total. This is a bit less. */
    vector x = lesser(lesser(trial->total[0], trial->total[DEGREE - 1]), splat(1e6));
    vector fade = fused(x, fused(x, fused(x, splat(1.0 / 6), splat(0.5)), splat(1)), splat(1));
    m->error = choose(which, m->error / fade + trial->error, m->error);

    vector u = m->u + trial->change;
    m->u = choose(which, choose(below(absolute(u), splat(FAINT)), splat(0), u), m->u);
    m->s =
        choose(which, choose(equal(trial->h, m->length - m->s), m->length, m->s + trial->h), m->s);
    m->active &= below(m->s, m->length) & ~is_over(m);
}

static void take_step(struct lanes *m, const struct radau *rule)
{
    struct trial trial;
    vector y[DEGREE];
    trial.h = choose(m->active, lesser(m->step, m->length - m->s), splat(0));
    sample(&trial, m, rule);
    collocate(y, trial.total, trial.forcing, rule);
    divide_differences(trial.powers, y, rule);

    vector term = last_term(trial.powers), allowed = m->tolerance * trial.size;
    trial.change = y[DEGREE - 1];
    trial.error = 0.2 * term + 4e-15 * trial.size + 2e-16 * absolute(m->u);
    mask good = m->active & at_most(term, allowed);
    vector factor = 0.85 * thirteenth_root(allowed / term);
    factor =
        lesser(choose(good, greater(straightness(trial.powers), factor), factor), splat(GROWTH));

    if (any(good & m->watching)) {
        mask several_turns = watch(m, good & m->watching, &trial, rule);
        factor = choose(several_turns, splat(0.5), factor);
        good &= ~several_turns;
    }

    /* A step that the end of the segment cut short says nothing against a longer one. */
    vector next = trial.h * greater(factor, splat(0.01));
    next = choose(good & below(trial.h, m->step), greater(next, m->step), next);
    m->step = choose(m->active, next, m->step);
    accept(m, good, &trial);
}

/* Spare lanes repeat the first. */
INLINE vector gather(struct compartment *const from[], size_t n, size_t offset)
{
    double values[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        memcpy(&values[lane], (const char *)from[lane < n ? lane : 0] + offset, sizeof(double));
    return load(values);
}

INLINE void begin(struct lanes *m, struct compartment *const from[], size_t n)
{
#define FIELD(name) gather(from, n, offsetof(struct compartment, name))
#define CHANNEL_FIELD(c, name) \
    gather(from, n, offsetof(struct compartment, channel[0].name) + (c) * sizeof(struct channel))
    m->leak = FIELD(leak);
    m->u = FIELD(u);
    m->error = FIELD(error);
    m->tolerance = FIELD(tolerance);
    m->step = FIELD(step);
    m->start = FIELD(start);
    m->length = FIELD(length);
    m->best_t[0] = FIELD(best.t[0]);
    m->best_t[1] = FIELD(best.t[1]);
    m->best[0] = FIELD(best.value[0]);
    m->best[1] = absolute(FIELD(best.value[1]));
    m->best_error[0] = FIELD(best_error[0]);
    m->best_error[1] = FIELD(best_error[1]);

    m->channel_count = from[0]->channel_count;
    for (size_t c = 0; c < (size_t)m->channel_count; c++) {
        m->channel[c].g = CHANNEL_FIELD(c, g);
        m->channel[c].rise_amplitude = CHANNEL_FIELD(c, rise_amplitude);
        m->channel[c].rate = CHANNEL_FIELD(c, rate);
        m->channel[c].gap = CHANNEL_FIELD(c, gap);
        m->channel[c].driving_force = CHANNEL_FIELD(c, driving_force);
    }
#undef FIELD
#undef CHANNEL_FIELD

    double purpose[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        purpose[lane] = from[lane < n ? lane : 0]->purpose;
    m->watching = ~equal(load(purpose), splat(PASSING));
    m->finishing = equal(load(purpose), splat(FINISHING));
    m->s = m->direction = splat(0);
    m->active = positive(m->length) & ~is_over(m);
}

INLINE void put_lane(struct compartment *to, const struct lanes *m, size_t lane)
{
    to->u = m->u[lane];
    to->error = m->error[lane];
    to->step = m->step[lane];
    to->failed = (lane_bits(m->active) >> lane & 1) || !isfinite(to->u);

    for (int side = 0; side < 2; side++) {
        to->best.t[side] = m->best_t[side][lane];
        to->best.value[side] = side ? 0 - m->best[side][lane] : m->best[side][lane];
        to->best_error[side] = m->best_error[side][lane];
    }
    for (int c = 0; c < m->channel_count; c++) {
        to->channel[c].g = m->channel[c].g[lane];
        to->channel[c].rise_amplitude = m->channel[c].rise_amplitude[lane];
    }
    to->length = m->s[lane];
}

void VARIANT(dexpeak_segment_kernel)(struct compartment *const compartments[], size_t n)
{
    const struct radau *rule = dexpeak_radau();
    for (size_t first = 0; first < n; first += LANES) {
        struct lanes m;
        begin(&m, compartments + first, n - first);
        for (int step = 0; step < MAX_STEPS && any(m.active); step++)
            take_step(&m, rule);

        for (size_t lane = 0; lane < LANES && first + lane < n; lane++)
            put_lane(compartments[first + lane], &m, lane);
    }
}
