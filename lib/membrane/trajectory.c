/* Feeds onsets to a compartment. Times are twofold and each segment counts from its own start, so
 * rounding does not build up along a train. */
#include "membrane/trajectory.h"

#include "numeric/elementary.h"
#include "synapse/conductance.h"
#include "train/train.h"

#include <math.h>

static const struct twofold never = {INFINITY, 0};

static bool is_before(struct twofold a, struct twofold b)
{
    return a.hi < b.hi || (a.hi == b.hi && a.lo < b.lo);
}

static bool is_steady(const struct trajectory *trajectory)
{
    return !trajectory->events && isinf(trajectory->train.pulses);
}

struct channel dexpeak_channel_after(struct channel c, double x)
{
    double slow = dexpeak_exp(-c.rate * x);
    c.g = slow * (c.g - c.rise_amplitude * dexpeak_expm1(-c.gap * x));
    c.rise_amplitude *= slow * dexpeak_exp(-c.gap * x);

    c.g = c.g < FAINT ? 0 : c.g;
    c.rise_amplitude = c.rise_amplitude < 1e-20 * c.g + FAINT ? 0 : c.rise_amplitude;
    return c;
}

void dexpeak_compartment_consider(struct compartment *compartment, double t, double u)
{
    int side = u < 0;
    if (fabs(u) > fabs(compartment->best.value[side])) {
        compartment->best.t[side] = t;
        compartment->best.value[side] = u;
        compartment->best_error[side] = compartment->error;
    }
}

int dexpeak_kinetics_of(struct kinetics out[DEXPEAK_MAX_KINETICS], const dexpeak_train *train,
                        const dexpeak_events *events, const dexpeak_membrane *membrane)
{
    int count = events ? events->kinetics_count : 2;
    for (int c = 0; c < count; c++) {
        if (events) {
            out[c] = events->kinetics[c];
        } else {
            dexpeak_synapse x = dexpeak_synapse_sorted(c ? train->pair.i : train->pair.e);
            dexpeak_event_type type = c ? DEXPEAK_INHIBITORY : DEXPEAK_EXCITATORY;
            out[c] = (struct kinetics){type, x.tau_rise, x.tau_decay, NAN, 0, USUAL_BLOCK};
        }
        if (isnan(out[c].e_rev))
            out[c].e_rev = out[c].type == DEXPEAK_INHIBITORY ? membrane->e_inh : membrane->e_exc;
    }
    return count;
}

static void set_channel(struct trajectory *trajectory, int c, const struct kinetics *kinetics)
{
    double decay = kinetics->tau_decay, rise = kinetics->tau_rise;
    double size = 1 / trajectory->membrane.c_m;
    struct channel *channel = &trajectory->compartment.channel[c];
    *channel = (struct channel){.rate = 1 / decay,
                                .driving_force = kinetics->e_rev - trajectory->membrane.e_leak,
                                .mg = kinetics->mg,
                                .mg_kd = kinetics->block.kd,
                                .mg_slope = kinetics->block.slope};

    if (!trajectory->inhibited && kinetics->type == DEXPEAK_INHIBITORY) {
        trajectory->impulse[c] = (struct impulse){0, 0, decay};
        return;
    }
    trajectory->blocked |= kinetics->mg > 0;

    /* A rise that is this short is a jump to every digit, and time constants that are this close
     * are equal. */
    if (rise < 1e-60 * decay) {
        trajectory->impulse[c] = (struct impulse){size, 0, decay};
        return;
    }
    double spread = fmax(decay - rise, 0x1p-70 * decay);
    double rise_amplitude = dexpeak_exp(dexpeak_peak_time(rise, decay) / decay) * (decay / spread);
    channel->gap = spread / decay / rise;
    trajectory->impulse[c] = (struct impulse){0, size * rise_amplitude, rise};
}

static void add_event(struct trajectory *trajectory, int c, double g)
{
    const struct impulse *impulse = &trajectory->impulse[c];
    struct compartment *m = &trajectory->compartment;
    m->channel[c].g += g * impulse->g;
    m->channel[c].rise_amplitude += g * impulse->rise_amplitude;
    if (g * (impulse->g + impulse->rise_amplitude) > 0)
        m->step = fmin(m->step, 1.5 * impulse->shortest_tau);
}

static void begin_pulses(struct trajectory *trajectory, int c)
{
    const dexpeak_train *train = &trajectory->train;
    const dexpeak_synapse *synapse = c ? &train->pair.i : &train->pair.e;
    struct pulses *pulses = &trajectory->pulses[c];
    pulses->first = (struct twofold){synapse->delta, 0};
    pulses->done = 0;
    pulses->g = c && !trajectory->inhibited ? 0 : synapse->g;
    pulses->release = dexpeak_release_start(train, trajectory->f, c);
    pulses->next = pulses->g > 0 ? pulses->first : never;
}

/* Sets a channel to what all the pulses before the time from have left. Just after a pulse, that is
 * the state which one period and one more pulse restore. */
static void join_pulses(struct trajectory *trajectory, int c)
{
    struct pulses *pulses = &trajectory->pulses[c];
    struct channel *channel = &trajectory->compartment.channel[c];
    double period = trajectory->train.interval;
    if (pulses->g == 0)
        return;

    add_event(trajectory, c, pulses->g * dexpeak_release_next(&pulses->release));
    channel->rise_amplitude /= -dexpeak_expm1(-(channel->rate + channel->gap) * period);
    channel->g -= channel->rise_amplitude * dexpeak_exp(-channel->rate * period) *
                  dexpeak_expm1(-channel->gap * period);
    channel->g /= -dexpeak_expm1(-channel->rate * period);

    /* fmod is exact, however many periods lie between the two times. */
    struct twofold wait =
        twofold_sum(fmod(pulses->first.hi, period), -fmod(trajectory->from, period));
    while (wait.hi < 0)
        wait = twofold_add(wait, (struct twofold){period, 0});
    while (!is_before(wait, (struct twofold){period, 0}))
        wait = twofold_add(wait, (struct twofold){-period, 0});

    *channel = dexpeak_channel_after(*channel, (period - wait.hi) - wait.lo);
    pulses->first = twofold_add((struct twofold){trajectory->from, 0}, wait);
    pulses->next = pulses->first;
}

static struct twofold next_onset(const struct trajectory *trajectory)
{
    if (!trajectory->events) {
        const struct pulses *pulses = trajectory->pulses;
        return is_before(pulses[1].next, pulses[0].next) ? pulses[1].next : pulses[0].next;
    }
    if (trajectory->next_arrival == trajectory->events->count)
        return never;
    return (struct twofold){trajectory->events->arrivals[trajectory->next_arrival].onset, 0};
}

/* Adds all that begins at the present time. */
static void take_onsets(struct trajectory *trajectory)
{
    while (trajectory->events && !is_before(trajectory->now, next_onset(trajectory))) {
        const struct arrival *arrival = &trajectory->events->arrivals[trajectory->next_arrival++];
        add_event(trajectory, arrival->kinetics, arrival->g);
    }

    for (int c = 0; c < 2 && !trajectory->events; c++) {
        struct pulses *pulses = &trajectory->pulses[c];
        if (is_before(trajectory->now, pulses->next))
            continue;

        add_event(trajectory, c, pulses->g * dexpeak_release_next(&pulses->release));
        pulses->done++;
        pulses->next = never;
        if (pulses->done < trajectory->train.pulses)
            pulses->next = twofold_add(pulses->first,
                                       twofold_product(pulses->done, trajectory->train.interval));
    }
}

static void forget_extrema(struct compartment *m)
{
    m->best = (struct excursion){{NAN, NAN}, {0, 0}};
    m->best_error[0] = m->best_error[1] = 0;
}

/* A steady state is left with u = 0. */
static void begin(struct trajectory *trajectory, double tolerance)
{
    struct compartment *m = &trajectory->compartment;
    m->leak = trajectory->membrane.g_leak / trajectory->membrane.c_m;
    m->rest = trajectory->membrane.e_leak;
    m->u = m->error = 0;
    m->tolerance = tolerance;
    m->step = 1.5 / m->leak;
    m->failed = !(m->leak > 1e-100 && m->leak < 1e100);
    forget_extrema(m);

    struct kinetics kinetics[DEXPEAK_MAX_KINETICS];
    m->channel_count = dexpeak_kinetics_of(kinetics, &trajectory->train, trajectory->events,
                                           &trajectory->membrane);
    trajectory->blocked = trajectory->stopped = false;
    for (int c = 0; c < m->channel_count; c++) {
        set_channel(trajectory, c, &kinetics[c]);
        m->failed |= !(kinetics[c].tau_decay > 1e-100 && kinetics[c].tau_decay < 1e100);
    }

    trajectory->next_arrival = 0;
    for (int c = 0; c < 2 && !trajectory->events; c++) {
        begin_pulses(trajectory, c);
        if (is_steady(trajectory))
            join_pulses(trajectory, c);
    }
    trajectory->now =
        is_steady(trajectory) ? (struct twofold){trajectory->from, 0} : next_onset(trajectory);
}

/* The integral of the total conductance over a period, which is that of one whole pulse. */
static double damping_per_period(struct trajectory *trajectory)
{
    double sum = trajectory->compartment.leak * trajectory->train.interval;
    for (int c = 0; c < 2; c++) {
        const struct channel *channel = &trajectory->compartment.channel[c];
        const struct impulse *impulse = &trajectory->impulse[c];
        double g = trajectory->pulses[c].g * dexpeak_release_next(&trajectory->pulses[c].release);
        sum +=
            g *
            (impulse->g + impulse->rise_amplitude * channel->gap / (channel->rate + channel->gap)) /
            channel->rate;
    }
    return sum;
}

/* The equation is linear, so a period takes u to u e^-damping + b, and b is where it takes 0. */
void dexpeak_trajectories_begin(struct trajectory *trajectories, size_t n, double tolerance)
{
    for (struct trajectory *trajectory = trajectories; trajectory < trajectories + n;
         trajectory++) {
        begin(trajectory, tolerance);
        trajectory->until = is_steady(trajectory)
                                ? twofold_sum(trajectory->from, trajectory->train.interval)
                                : trajectory->now;
    }
    dexpeak_trajectories_advance(trajectories, n, PASSING);

    for (struct trajectory *trajectory = trajectories; trajectory < trajectories + n;
         trajectory++) {
        struct compartment *m = &trajectory->compartment;
        if (!is_steady(trajectory) || m->failed)
            continue;

        double forgotten = -dexpeak_expm1(-damping_per_period(trajectory));
        double u = m->u / forgotten, error = m->error / forgotten;
        begin(trajectory, tolerance);
        m->u = u;
        m->error = error;
    }
}

/* Sets up the trajectory's next segment and returns its end. */
static struct twofold plan_segment(struct trajectory *trajectory, enum purpose purpose)
{
    take_onsets(trajectory);
    struct twofold onset = next_onset(trajectory);
    bool last = !is_before(onset, trajectory->until);
    struct twofold end = last ? trajectory->until : onset;

    struct compartment *m = &trajectory->compartment;
    m->start = trajectory->now.hi;
    m->length = isinf(end.hi) ? INFINITY : twofold_add(end, twofold_negate(trajectory->now)).hi;
    m->purpose = purpose == FINISHING && !last ? WATCHING : purpose;
    m->failed = !(m->length > 0);
    return end;
}

static bool goes_on(const struct trajectory *trajectory)
{
    return !trajectory->compartment.failed && !trajectory->stopped &&
           is_before(trajectory->now, trajectory->until);
}

/* Takes each trajectory that goes on across one segment. Returns whether there was any. */
static bool cross_segments(struct trajectory *trajectories, size_t n, enum purpose purpose)
{
    struct compartment *linear[PSP_TILE];
    struct trajectory *moving[PSP_TILE];
    struct twofold ends[PSP_TILE];
    double lengths[PSP_TILE];
    size_t linear_count = 0, count = 0;

    for (struct trajectory *trajectory = trajectories; trajectory < trajectories + n;
         trajectory++) {
        if (!goes_on(trajectory))
            continue;
        ends[count] = plan_segment(trajectory, purpose);
        if (trajectory->compartment.failed)
            continue;

        lengths[count] = trajectory->compartment.length;
        moving[count++] = trajectory;
        if (trajectory->blocked)
            dexpeak_segment_blocked(&trajectory->compartment);
        else
            linear[linear_count++] = &trajectory->compartment;
    }
    VARIANT_OF(dexpeak_segment_kernel, dexpeak_variant_chosen())(linear, linear_count);

    for (size_t k = 0; k < count; k++) {
        struct trajectory *trajectory = moving[k];
        struct compartment *m = &trajectory->compartment;
        trajectory->now = ends[k];
        trajectory->stopped = m->length < lengths[k];

        /* The end of a whole period repeats its start, which is earlier. */
        bool repeats =
            is_steady(trajectory) && !is_before(trajectory->now, trajectory->until) &&
            !is_before(trajectory->now, twofold_sum(trajectory->from, trajectory->train.interval));
        if (purpose != PASSING && !trajectory->stopped && !repeats)
            dexpeak_compartment_consider(m, trajectory->now.hi, m->u);
    }
    return count > 0;
}

void dexpeak_trajectories_advance(struct trajectory *trajectories, size_t n, enum purpose purpose)
{
    for (struct trajectory *trajectory = trajectories; trajectory < trajectories + n;
         trajectory++) {
        struct compartment *m = &trajectory->compartment;
        forget_extrema(m);
        if (purpose != PASSING)
            dexpeak_compartment_consider(m, trajectory->now.hi, m->u);
    }

    while (cross_segments(trajectories, n, purpose))
        continue;
}

void dexpeak_trajectories_search(struct trajectory *trajectories, size_t n, dexpeak_interval window,
                                 double tolerance)
{
    for (struct trajectory *trajectory = trajectories; trajectory < trajectories + n; trajectory++)
        trajectory->from =
            is_steady(trajectory) ? dexpeak_steady_start(&trajectory->train, window) : window.lo;
    dexpeak_trajectories_begin(trajectories, n, tolerance);

    for (struct trajectory *trajectory = trajectories; trajectory < trajectories + n; trajectory++)
        trajectory->until = (struct twofold){window.lo, 0};
    dexpeak_trajectories_advance(trajectories, n, PASSING);

    for (struct trajectory *trajectory = trajectories; trajectory < trajectories + n;
         trajectory++) {
        trajectory->until = (struct twofold){window.hi, 0};
        if (is_steady(trajectory) &&
            is_before(twofold_sum(trajectory->from, trajectory->train.interval), trajectory->until))
            trajectory->until = twofold_sum(trajectory->from, trajectory->train.interval);
    }
    dexpeak_trajectories_advance(trajectories, n, FINISHING);
}
