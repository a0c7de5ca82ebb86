/* Adds events to an enclosed state, in order. A train's onsets and amplitudes are not rounded. */
#include "train/exact/onsets.h"

#include "synapse/conductance.h"
#include "train/events.h"

static int sign_of(const struct onsets *onsets, dexpeak_event_type type)
{
    return onsets->net && type == DEXPEAK_INHIBITORY ? -1 : 1;
}

static void take_event(struct onsets *onsets, int j, dexpeak_event_type type, const arb_t g)
{
    if (arb_is_zero(g))
        return;

    bool rises = onsets->terms.components[j].tau_rise > 0;
    arb_addmul_si(onsets->state + 2 * j + rises, g, sign_of(onsets, type), onsets->terms.bits);

    onsets->corner = true;
    onsets->jump |= !rises;
    onsets->started[type] = true;
}

static bool take_from_events(struct onsets *onsets)
{
    const dexpeak_events *events = onsets->source.events;
    double now = events->arrivals[onsets->taken].onset;
    bool excited = false;
    arb_t g;
    arb_init(g);

    for (; onsets->taken < events->count; onsets->taken++) {
        const struct arrival *arrival = &events->arrivals[onsets->taken];
        if (arrival->onset != now)
            break;

        dexpeak_event_type type = events->kinetics[arrival->kinetics].type;
        arb_set_d(g, arrival->g);
        take_event(onsets, onsets->component_of[arrival->kinetics], type, g);
        excited |= type == DEXPEAK_EXCITATORY;
    }

    arb_clear(g);
    arf_set_d(onsets->next,
              onsets->taken < events->count ? events->arrivals[onsets->taken].onset : INFINITY);
    return excited;
}

/* Adds what all earlier pulses of amplitude g have left. Just after an onset the steady auxiliary
 * state is D = g/(1 - auxiliary_left). Just before one, auxiliary = D auxiliary_left, and y solves
 * y = y y_left + D passed; without a rise, y = (y + g) y_left. */
static void take_history(struct onsets *onsets, int j, dexpeak_event_type type, const arb_t g)
{
    slong bits = onsets->terms.bits;
    arb_ptr room = _arb_vec_init(5);
    arb_ptr y_left = room, passed = room + 1, auxiliary_left = room + 2;
    arb_ptr size = room + 3, gone = room + 4;

    arb_set_d(size, onsets->source.train->interval);
    dexpeak_terms_decay(y_left, passed, auxiliary_left, &onsets->terms, j, size);
    arb_mul_si(size, g, sign_of(onsets, type), bits);

    if (onsets->terms.components[j].tau_rise > 0) {
        one_minus(gone, auxiliary_left, bits);
        arb_div(size, size, gone, bits);
        arb_addmul(onsets->state + 2 * j + 1, size, auxiliary_left, bits);
        arb_mul(size, size, passed, bits);
    } else {
        arb_mul(size, size, y_left, bits);
    }

    one_minus(gone, y_left, bits);
    arb_div(size, size, gone, bits);
    arb_add(onsets->state + 2 * j, onsets->state + 2 * j, size, bits);
    _arb_vec_clear(room, 5);
}

static void fire(struct onsets *onsets, dexpeak_event_type type)
{
    const dexpeak_train *train = onsets->source.train;
    struct exact_side *side = &onsets->sides[type];
    slong bits = onsets->terms.bits;
    arb_t g;
    arb_init(g);

    dexpeak_exact_release_amplitude(g, &side->release, bits);
    if (side->fired == 0 && isinf(train->pulses))
        take_history(onsets, side->component, type, g);
    take_event(onsets, side->component, type, g);

    if (!isinf(train->pulses))
        dexpeak_exact_release_next(&side->release, bits);

    side->fired++;
    arb_set_d(g, side->fired < train->pulses ? train->interval : INFINITY);
    arf_add(side->next, side->next, arb_midref(g), ARF_PREC_EXACT, ARF_RND_DOWN);
    arb_clear(g);
}

static bool take_from_train(struct onsets *onsets)
{
    const dexpeak_pair *pair = &onsets->source.train->pair;
    bool leads = arf_equal(onsets->sides[pair->i.delta < pair->e.delta].next, onsets->now);

    for (int type = 0; type < 2; type++)
        if (arf_equal(onsets->sides[type].next, onsets->now))
            fire(onsets, type);

    arf_min(onsets->next, onsets->sides[0].next, onsets->sides[1].next);
    return leads;
}

void dexpeak_onsets_arrive(struct onsets *onsets, arb_srcptr before)
{
    _arb_vec_set(onsets->state, before, state_length(&onsets->terms));
    arf_set(onsets->now, onsets->next);
    onsets->corner = false;
    onsets->jump = false;

    bool pulse = onsets->source.train ? take_from_train(onsets) : take_from_events(onsets);
    onsets->pulse = pulse && onsets->pulsed;
    onsets->pulsed |= pulse;
}

/* Moves an onset by whole intervals to the last place that is not after `from`. The quotient of two
 * doubles has under 2200 bits before the point, so rounding it down keeps its floor. */
static void move_to(arf_t onset, double interval, double from)
{
    arf_t step, count;
    arf_init(step);
    arf_init(count);

    arf_set_d(step, interval);
    arf_set_d(count, from);
    arf_sub(count, count, onset, ARF_PREC_EXACT, ARF_RND_DOWN);
    arf_div(count, count, step, 2200, ARF_RND_FLOOR);
    arf_floor(count, count);
    arf_addmul(onset, count, step, ARF_PREC_EXACT, ARF_RND_DOWN);

    arf_clear(step);
    arf_clear(count);
}

static void init_side(struct onsets *onsets, dexpeak_event_type type, double from)
{
    const dexpeak_train *train = onsets->source.train;
    dexpeak_synapse own = dexpeak_synapse_sorted(type ? train->pair.i : train->pair.e);
    struct exact_side *side = &onsets->sides[type];

    dexpeak_exact_release_init(&side->release, onsets->source, type, onsets->terms.bits);
    side->component = dexpeak_terms_add(&onsets->terms, own.tau_rise, own.tau_decay, onsets->net);
    side->fired = 0;
    arf_init(side->next);
    arf_set_d(side->next, own.delta);
    if (isinf(train->pulses))
        move_to(side->next, train->interval, from);
}

void dexpeak_onsets_init(struct onsets *onsets, struct schedule source, bool net, double from,
                         slong bits)
{
    *onsets = (struct onsets){.source = source, .net = net, .next = flint_malloc(sizeof(arf_t))};
    dexpeak_terms_init(&onsets->terms, bits);
    arf_init(onsets->now);
    arf_init(onsets->next);

    if (source.train) {
        init_side(onsets, DEXPEAK_EXCITATORY, from);
        init_side(onsets, DEXPEAK_INHIBITORY, from);
        arf_min(onsets->next, onsets->sides[0].next, onsets->sides[1].next);
    } else {
        const struct kinetics *kinetics = source.events->kinetics;
        for (int k = 0; k < source.events->kinetics_count; k++)
            onsets->component_of[k] =
                dexpeak_terms_add(&onsets->terms, kinetics[k].tau_rise, kinetics[k].tau_decay, net);
        arf_set_d(onsets->next, source.events->arrivals[0].onset);
    }

    if (net)
        dexpeak_terms_weigh(&onsets->terms);
    onsets->state = _arb_vec_init(state_length(&onsets->terms));
    dexpeak_onsets_arrive(onsets, onsets->state);
}

void dexpeak_onsets_clear(struct onsets *onsets)
{
    for (int type = 0; onsets->source.train && type < 2; type++) {
        dexpeak_exact_release_clear(&onsets->sides[type].release);
        arf_clear(onsets->sides[type].next);
    }

    _arb_vec_clear(onsets->state, state_length(&onsets->terms));
    dexpeak_terms_clear(&onsets->terms);
    arf_clear(onsets->now);
    arf_clear(onsets->next);
    flint_free(onsets->next);
}
