/* The recursion of Tsodyks and Markram, and its fixed point. */
#include "train/plasticity.h"

#include "numeric/elementary.h"
#include "train/relax.h"

/* exp(-interval/tau). A single pulse may have no interval. */
static struct share remaining(double interval, double tau)
{
    if (tau == 0 || isnan(interval))
        return (struct share){0, 1};

    if (interval > tau / 2) {
        double left = dexpeak_exp(-interval / tau);
        return (struct share){left, 1 - left};
    }
    double change = dexpeak_expm1(-interval / tau);
    return (struct share){1 + change, -change};
}

/* u/U = inflow/(1 - carried), and x = (1 - r)/(1 - r + u r) with r = exp(-interval/tau_rec). */
static void settle(struct release *release)
{
    struct share r = release->unrecovered;
    release->facilitation.hi = release->inflow / release->carried.rest;
    release->resources.hi = r.rest / (r.rest + release->U * release->facilitation.hi * r.part);
}

struct release dexpeak_release_start(const dexpeak_train *train, struct increments f,
                                     dexpeak_event_type type)
{
    const dexpeak_plasticity *plasticity = type ? &train->i : &train->e;
    double U = plasticity->U, increment = dexpeak_increment(train, f, type);
    struct share unfaded = remaining(train->interval, plasticity->tau_fac);
    struct release release = {
        .U = U,
        .facilitation = {1, 0},
        .resources = {1, 0},
        .carried = {(1 - increment) * unfaded.part, unfaded.rest + increment * unfaded.part},
        .inflow = increment == U ? 1 : unfaded.rest + increment / U * unfaded.part,
        .first_gain = increment / U * ((1 - U) * unfaded.part),
        .unrecovered = remaining(train->interval, plasticity->tau_rec)};

    bool steady = isinf(train->pulses);
    release.constant = steady || (release.first_gain == 0 && release.unrecovered.part == 0);
    if (steady)
        settle(&release);
    return release;
}

double dexpeak_release_next(struct release *release)
{
    double amplitude = release->facilitation.hi * release->resources.hi;
    if (release->constant)
        return amplitude;

    /* Rounding can put u just above 1. */
    double u = release->U * release->facilitation.hi;
    u = u < 1 ? u : 1;

    struct share r = release->unrecovered;
    struct share carried = release->carried;
    release->resources =
        relaxed(release->resources, r.part * (1 - u), -(r.rest + r.part * u), r.rest);
    release->facilitation =
        relaxed(release->facilitation, carried.part, -carried.rest, release->inflow);
    return amplitude;
}
