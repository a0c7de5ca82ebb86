/* The coordinates in which a descent steps, chosen so that every constraint is a bound on one.
 *
 * The model is symmetric in rise and decay, so its Jacobian in those two is singular where they are
 * equal. It is regular in log(rise + decay) and the balance 4 rise decay/(rise + decay)^2, which is
 * 1 there. These take the places of DECAY and RISE. If one of the two is held there is no
 * singularity, and a slow component, which shares the rise, is not smooth in the balance. Nor is a
 * tail. */
#include "fit/problem.h"
#include "numeric/elementary.h"

enum chart {
    SYMMETRIC, /* the balance, and log(rise + decay) */
    SEPARATE,  /* rise/decay at a fixed decay, and log(decay) at a fixed rise */
    SCALED     /* rise/decay, and log(decay) at a fixed rise/decay */
};

/* One step changes a time constant by about this factor at most. */
#define REACH 3.0
#define LOG_REACH 1.1

static enum chart chart_for(const struct problem *problem, size_t decays, int held)
{
    if (held == RISE || held == DECAY)
        return SEPARATE;
    return decays == 1 && problem->trend != TAIL ? SYMMETRIC : SCALED;
}

static double balance_of(double rise, double decay)
{
    return fmin(4 * rise * decay / ((rise + decay) * (rise + decay)), 1);
}

void dexpeak_chart_tangents(struct tangent out[MAX_COMPONENTS], const struct problem *problem,
                            const struct shape *shape, int coordinate, int held)
{
    const struct component *fast = &shape->component[0], *slow = &shape->component[1];
    enum chart chart = chart_for(problem, shape->count, held);
    if (coordinate == SHARE) {
        out[0] = (struct tangent){.share = -1};
        out[1] = (struct tangent){.share = 1};
        return;
    }

    /* a = 2/(balance (rise + decay)), and c = a^2 (1 - balance). */
    if (coordinate == RISE && chart == SYMMETRIC) {
        double balance = balance_of(fast->rise, fast->decay);
        out[0] = (struct tangent){.a = -fast->a / balance,
                                  .c = -2 * fast->c / balance - fast->a * fast->a};
        return;
    }

    double rise = coordinate == DECAY && chart != SEPARATE;
    if (coordinate == RISE)
        rise = fast->decay / fast->rise;
    out[0] = dexpeak_tangent_of(fast, rise, coordinate == DECAY);
    if (shape->count == 2)
        out[1] = dexpeak_tangent_of(slow, rise, coordinate == SLOW);
}

static dexpeak_interval room_in_logarithm(double tau, double least, double greatest)
{
    dexpeak_interval room = {-LOG_REACH, LOG_REACH};
    if (least * REACH > tau)
        room.lo = fmin(dexpeak_log(least / tau), 0);
    if (greatest < tau * REACH)
        room.hi = fmax(dexpeak_log(greatest / tau), 0);
    return room;
}

static dexpeak_interval room_of_rise(enum chart chart, double rise, double decay)
{
    double now = rise / decay, least = LEAST_TAU / decay;
    if (chart == SYMMETRIC) {
        now = balance_of(rise, decay);
        least = balance_of(LEAST_TAU, decay);
    }
    return (dexpeak_interval){fmin(fmax(least, now / REACH) - now, 0), fmin(now * REACH, 1) - now};
}

static dexpeak_interval onsets_allowed(const struct problem *problem, const struct limits *limits)
{
    return limits->in_gap ? limits->gap : dexpeak_fit_range_of(problem, ONSET);
}

static dexpeak_interval room_of_onset(double onset, dexpeak_interval allowed, double reach)
{
    return (dexpeak_interval){clamp(allowed.lo - onset, -reach, 0),
                              clamp(allowed.hi - onset, 0, reach)};
}

void dexpeak_chart_room(dexpeak_interval *out, const struct problem *problem,
                        const struct point *point, const struct limits *limits)
{
    const double *x = point->x;
    int held = limits->held;
    double reach = 1 + REACH * x[RISE];
    for (size_t k = 0; k < problem->parameters; k++) {
        bool is_linear = k >= AMPLITUDE || (k == BASELINE && !problem->pinned);
        out[k] = is_linear ? (dexpeak_interval){-INFINITY, INFINITY} : (dexpeak_interval){0, 0};
    }
    for (size_t k = AMPLITUDE + problem->pulses; k < problem->parameters; k++)
        if (dexpeak_fit_is_onset(problem, (int)k))
            out[k] = room_of_onset(x[k], dexpeak_fit_range_of(problem, (int)k),
                                   held == HOLD_SHAPE ? 0 : reach);
    if (held == HOLD_SHAPE)
        return;

    out[ONSET] = room_of_onset(x[ONSET], onsets_allowed(problem, limits), reach);

    double least = held == RISE ? x[RISE] : LEAST_TAU;
    double greatest = held == SLOW ? x[SLOW] / LEAST_SLOW_RATIO : problem->greatest_tau;
    out[RISE] = room_of_rise(chart_for(problem, point->decays, held), x[RISE], x[DECAY]);
    out[DECAY] = room_in_logarithm(x[DECAY], least, greatest);
    if (point->decays == 2) {
        out[SLOW] = room_in_logarithm(x[SLOW], LEAST_SLOW_RATIO * x[DECAY], problem->greatest_tau);
        out[SHARE] = (dexpeak_interval){-x[SHARE], 1 - x[SHARE]};
    }

    if (held >= 0)
        out[held] = (dexpeak_interval){0, 0};
    if (held == HOLD_RATIO)
        out[AMPLITUDE + 1] = (dexpeak_interval){0, 0};
}

static void move_time_constants(double *x, enum chart chart, const double *step)
{
    double growth = dexpeak_exp(step[DECAY]);
    if (chart == SYMMETRIC) {
        double sum = (x[RISE] + x[DECAY]) * growth;
        double balance = balance_of(x[RISE], x[DECAY]) + step[RISE];
        double larger = 1 + sqrt(balance < 1 - 0x1p-50 ? 1 - balance : 0);
        x[DECAY] = sum * larger / 2;
        x[RISE] = larger == 1 ? x[DECAY] : sum * balance / (2 * larger);
        return;
    }

    x[RISE] += step[RISE] * x[DECAY];
    x[DECAY] *= growth;
    if (chart == SCALED)
        x[RISE] *= growth;
}

void dexpeak_chart_confine(struct point *point, const struct problem *problem, int held)
{
    double *x = point->x;
    if (held == RISE)
        x[DECAY] = fmax(x[DECAY], x[RISE]);
    if (held == SLOW)
        x[DECAY] = fmin(x[DECAY], x[SLOW] / LEAST_SLOW_RATIO);

    x[DECAY] = clamp(x[DECAY], LEAST_TAU, problem->greatest_tau);
    x[RISE] = clamp(x[RISE], LEAST_TAU, x[DECAY]);
    if (point->decays == 2 && held != SLOW)
        x[SLOW] = fmax(x[SLOW], LEAST_SLOW_RATIO * x[DECAY]);
    x[SHARE] = clamp(x[SHARE], 0, 1);
}

void dexpeak_chart_move(struct point *point, const struct problem *problem, const double *step,
                        const struct limits *limits)
{
    double *x = point->x;
    x[BASELINE] += step[BASELINE];
    for (size_t k = AMPLITUDE; k < problem->parameters; k++)
        x[k] += step[k];
    if (limits->held == HOLD_RATIO)
        x[AMPLITUDE + 1] = limits->ratio * x[AMPLITUDE];
    if (limits->held == HOLD_SHAPE)
        return;

    dexpeak_interval onsets = onsets_allowed(problem, limits);
    x[ONSET] = clamp(x[ONSET] + step[ONSET], onsets.lo, onsets.hi);
    move_time_constants(x, chart_for(problem, point->decays, limits->held), step);
    if (point->decays == 2) {
        x[SLOW] *= dexpeak_exp(step[SLOW]);
        x[SHARE] += step[SHARE];
    }
    dexpeak_chart_confine(point, problem, limits->held);
}
