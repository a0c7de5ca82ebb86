/* The potential in each pulse's span, as the pulses of train.h go by. */
#include "base/error.h"
#include "membrane/trajectory.h"
#include "synapse/conductance.h"
#include "train/train.h"

#include <math.h>
#include <stdlib.h>

struct dexpeak_cell_pulses {
    struct trajectory trajectories[2];
    dexpeak_interval window;
    double last_pulse, first_peak;
};

static const struct twofold never = {INFINITY, 0};

static struct twofold train_span_end(const dexpeak_train *train, double pulse)
{
    if (pulse >= train->pulses)
        return never;
    struct twofold start = {fmin(train->pair.e.delta, train->pair.i.delta), 0};
    return twofold_add(start, twofold_product(pulse, train->interval));
}

/* From rest, whatever the window is. */
static double first_peak(const dexpeak_cell *cell, struct increments f)
{
    struct trajectory trajectories[2];
    struct twofold end;
    dexpeak_trajectories_of(trajectories, cell, f);
    if (cell->train) {
        trajectories[0].train.pulses = fmin(cell->train->pulses, 2);
        end = train_span_end(&trajectories[0].train, 1);
    } else {
        double first = dexpeak_excitation_after(cell->events, -INFINITY);
        end = (struct twofold){dexpeak_excitation_after(cell->events, first), 0};
    }

    dexpeak_psp psp;
    dexpeak_trajectories_begin(trajectories, 1, USUAL_STEP_TOLERANCE);
    trajectories[0].until = end;
    dexpeak_trajectories_advance(trajectories, 1, FINISHING);
    dexpeak_trajectories_result(&psp, trajectories, trajectories, NULL);
    return psp.peak > 0 ? psp.peak : NAN;
}

dexpeak_status dexpeak_cell_pulses_new_with(dexpeak_cell_pulses **out, const dexpeak_cell *cell,
                                            struct increments f, const dexpeak_interval *window,
                                            dexpeak_error *error)
{
    *out = NULL;
    dexpeak_status status = dexpeak_cell_check(cell, window, error);
    if (status)
        return status;

    dexpeak_cell_pulses *p = calloc(1, sizeof *p);
    if (!p)
        return FAIL_NO_MEMORY(error);
    p->window = dexpeak_span_of(window);
    p->first_peak = first_peak(cell, f);

    dexpeak_trajectories_of(p->trajectories, cell, f);
    if (dexpeak_is_steady(cell))
        p->trajectories[0].from = p->trajectories[1].from =
            dexpeak_steady_start(cell->train, p->window);
    dexpeak_trajectories_begin(p->trajectories, 2, USUAL_STEP_TOLERANCE);
    *out = p;
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_cell_pulses_new(dexpeak_cell_pulses **out, const dexpeak_cell *cell,
                                       const dexpeak_interval *window, dexpeak_error *error)
{
    return dexpeak_cell_pulses_new_with(out, cell, USUAL_INCREMENTS, window, error);
}

void dexpeak_cell_pulses_free(dexpeak_cell_pulses *pulses)
{
    free(pulses);
}

static void go_to(dexpeak_cell_pulses *p, struct twofold t, enum purpose purpose)
{
    p->trajectories[0].until = p->trajectories[1].until = t;
    dexpeak_trajectories_advance(p->trajectories, 2, purpose);
}

static dexpeak_status follow(dexpeak_psp_pulse *out, dexpeak_cell_pulses *p,
                             const dexpeak_pulse *pulse, dexpeak_error *error)
{
    const struct trajectory *trajectory = &p->trajectories[0];
    struct twofold start = {-INFINITY, 0}, end;
    if (trajectory->events) {
        end = (struct twofold){dexpeak_excitation_after(trajectory->events, pulse->t_pulse), 0};
        start.hi = pulse->pulse > 1 ? pulse->t_pulse : -INFINITY;
    } else if (isinf(pulse->pulse)) {
        end = twofold_sum(trajectory->from, trajectory->train.interval);
    } else {
        end = train_span_end(&trajectory->train, pulse->pulse);
        if (pulse->pulse > 1)
            start = train_span_end(&trajectory->train, pulse->pulse - 1);
    }

    if (start.hi < p->window.lo)
        start = (struct twofold){p->window.lo, 0};
    if (end.hi > p->window.hi)
        end = (struct twofold){p->window.hi, 0};

    go_to(p, start, PASSING);
    double before = trajectory->compartment.u;
    go_to(p, end, isinf(end.hi) ? FINISHING : WATCHING);

    dexpeak_psp psp;
    dexpeak_status status =
        dexpeak_trajectories_result(&psp, &p->trajectories[0], &p->trajectories[1], error);
    *out = (dexpeak_psp_pulse){psp, before, psp.peak / p->first_peak};
    return status;
}

dexpeak_status dexpeak_cell_pulses_follow(dexpeak_psp_pulse *out, dexpeak_cell_pulses *follower,
                                          const dexpeak_pulse *pulses, size_t n,
                                          dexpeak_error *error)
{
    for (size_t k = 0; k < n; k++) {
        if (!(pulses[k].pulse > follower->last_pulse))
            return FAIL(error, DEXPEAK_INVALID, "pulse %.15g is out of order", pulses[k].pulse);
        follower->last_pulse = pulses[k].pulse;

        dexpeak_status status = follow(&out[k], follower, &pulses[k], error);
        if (status)
            return status;
    }
    return DEXPEAK_OK;
}
