/* Decides between pulses whose extrema agree in every digit, by following their difference. */
#include "train/drift.h"

#include <math.h>

enum { RESCALE_BITS = 100 };

static void rescale(struct drift *drift)
{
    double size = fabs(drift->more_facilitation) + fabs(drift->more_resources) +
                  fabs(drift->state.y) + fabs(drift->state.auxiliary);
    if (size == 0 || size > ldexp(1, -RESCALE_BITS))
        return;

    int exponent = ilogb(size);
    drift->exponent += exponent;
    drift->more_facilitation = ldexp(drift->more_facilitation, -exponent);
    drift->more_resources = ldexp(drift->more_resources, -exponent);
    drift->state.y = ldexp(drift->state.y, -exponent);
    drift->state.auxiliary = ldexp(drift->state.auxiliary, -exponent);
}

/* With w = u/U, c = (1 - f) exp(-interval/tau_fac), r = exp(-interval/tau_rec), and d for a value
 * less the one before, subtracting the recursion from itself gives
 *
 *     d(w x) = dw x + w_before dx,    dw_next = c dw,    dx_next = r (dx - U d(w x))
 *
 * The first pulse has none before it, so the second's dw is given. */
static void fire(struct drift *drift, const struct release *release, bool rises)
{
    double carried = release->carried.part;
    double unrecovered = release->unrecovered.part;
    double resources = 1 - drift->depletion;
    bool first = drift->fired++ == 0;
    if (first)
        drift->more_facilitation = 1;

    double more =
        drift->more_facilitation * resources + drift->facilitation * drift->more_resources;
    if (rises)
        drift->state.auxiliary += more;
    else
        drift->state.y += more;

    drift->facilitation = first ? 1 : release->inflow + carried * drift->facilitation;
    drift->depletion =
        unrecovered * (drift->depletion + release->U * drift->facilitation * resources);
    drift->more_facilitation *= first ? release->first_gain : carried;
    drift->more_resources = unrecovered * (drift->more_resources - release->U * more);
}

static void catch_up(struct drift *drift, const struct course *course, const struct side *side,
                     double fired)
{
    const struct mixture *mixture = &course->mixture;
    if (drift->fired == 0) {
        struct decays period;
        mixture_decays(&period, mixture, 0, course->train->interval);
        drift->of_y = term_after((struct term){1, 0}, mixture, &period, side->component).y;
        drift->of_auxiliary = term_after((struct term){0, 1}, mixture, &period, side->component);
    }

    while (drift->fired < fired) {
        struct term *x = &drift->state;
        *x = (struct term){x->y * drift->of_y + x->auxiliary * drift->of_auxiliary.y,
                           x->auxiliary * drift->of_auxiliary.auxiliary};
        rescale(drift);
        fire(drift, &side->release, mixture->components[side->component].tau_rise > 0);
    }
}

int dexpeak_drift_sign(struct drift drifts[2], const struct course *course, const double fired[2],
                       struct twofold from, double u)
{
    const dexpeak_train *train = course->train;
    const double deltas[2] = {train->pair.e.delta, train->pair.i.delta};
    double parts[2] = {0, 0};

    for (int type = 0; type < 2; type++) {
        const struct side *side = &course->sides[type];
        double since = u - time_since(from, deltas[type]) - (fired[type] - 1) * train->interval;
        if (fired[type] == 0 || side->g == 0)
            continue;

        /* A period earlier there was an onset that has no match here. */
        if (fired[type] == train->pulses && since > train->interval * (1 + 1e-6))
            return 0;

        struct decays decays;
        catch_up(&drifts[type], course, side, fired[type]);
        mixture_decays(&decays, &course->mixture, 0, since > 0 ? since : 0);
        parts[type] =
            side->g * term_after(drifts[type].state, &course->mixture, &decays, side->component).y;
    }

    /* The part with the lower exponent is scaled down to the other. */
    int lower = drifts[1].exponent < drifts[0].exponent;
    int64_t apart = drifts[!lower].exponent - drifts[lower].exponent;
    if (apart > 0 && parts[!lower] != 0)
        parts[lower] = apart < 2000 ? ldexp(parts[lower], -(int)apart) : 0;

    double sum = parts[0] + parts[1];
    return (sum > 0) - (sum < 0);
}
