/* Encloses and checks peak times, a pulse's own columns, and what is derived from other columns. */
#include "certify/row.h"

#include "base/error.h"
#include "train/events.h"
#include "train/exact/plasticity.h"
#include "train/exact/prove.h"

#include <float.h>

enum { THETA_BITS = 64, AMPLITUDE_BITS = 128 };

static const dexpeak_interval nowhere = {NAN, NAN};

static void find_fault(dexpeak_verdict *verdict, dexpeak_verdict fault, bool found)
{
    if (found && *verdict == DEXPEAK_PROVED)
        *verdict = fault;
}

/* A result of 0 is exact in a difference, and wherever an operand is 0. */
static double rounded_end(enum arithmetic operation, double a, double b, double outward)
{
    if (operation == DIFFERENCE)
        return a == b ? 0 : nextafter(a - b, outward);
    if (a == 0 || (operation == PRODUCT && b == 0))
        return 0;
    return fmax(0, nextafter(operation == PRODUCT ? a * b : a / b, outward));
}

dexpeak_interval dexpeak_interval_of(enum arithmetic operation, dexpeak_interval a,
                                     dexpeak_interval b)
{
    bool rises = operation == PRODUCT;
    if (isnan(a.lo) || isnan(b.lo))
        return nowhere;
    return (dexpeak_interval){rounded_end(operation, a.lo, rises ? b.lo : b.hi, -INFINITY),
                              rounded_end(operation, a.hi, rises ? b.hi : b.lo, INFINITY)};
}

static dexpeak_interval with_claim(struct checked x)
{
    return (dexpeak_interval){fmin(x.proved.lo, x.claim), fmax(x.proved.hi, x.claim)};
}

struct checked dexpeak_check_derived(dexpeak_verdict *verdict, dexpeak_verdict fault,
                                     enum arithmetic operation, struct checked a, struct checked b,
                                     double claim)
{
    dexpeak_interval allowed = dexpeak_interval_of(operation, with_claim(a), with_claim(b));
    if (isnan(a.claim) || isnan(b.claim))
        find_fault(verdict, fault, !isnan(claim));
    else
        find_fault(verdict, fault, !(claim >= allowed.lo && claim <= allowed.hi));
    return (struct checked){dexpeak_interval_of(operation, a.proved, b.proved), claim};
}

static bool is_within(const arb_t x, double claim, double allowed)
{
    return claim >= dexpeak_ball_upper(x) - allowed && claim <= dexpeak_ball_lower(x) + allowed;
}

/* theta = delta + tau_decay log(1 + x)/x with x = (tau_decay - tau_rise)/tau_rise. */
static bool is_theta(double claim, const dexpeak_synapse *synapse)
{
    double rise = fmin(synapse->tau_rise, synapse->tau_decay);
    double decay = fmax(synapse->tau_rise, synapse->tau_decay);
    arb_t theta, x, tau;
    arb_init(theta);
    arb_init(x);
    arb_init(tau);

    arb_set_d(theta, rise);
    if (rise > 0 && rise < decay) {
        arb_set_d(tau, decay);
        arb_sub(x, tau, theta, THETA_BITS);
        arb_div(x, x, theta, THETA_BITS);
        arb_log1p(theta, x, THETA_BITS);
        arb_div(theta, theta, x, THETA_BITS);
        arb_mul(theta, theta, tau, THETA_BITS);
    }
    arb_set_d(x, synapse->delta);
    arb_add(theta, theta, x, THETA_BITS);
    bool right =
        isfinite(claim) &&
        is_within(theta, claim, 1e-10 * decay + 4 * DBL_EPSILON * fabs(claim) + 4 * DBL_TRUE_MIN);

    arb_clear(theta);
    arb_clear(x);
    arb_clear(tau);
    return right;
}

/* Of the earliest event of a type, or missing if there is none. */
static bool is_theta_of_events(double claim, const dexpeak_events *events, dexpeak_event_type type)
{
    dexpeak_event event;
    for (size_t k = 0; dexpeak_events_get(&event, events, k); k++)
        if (event.type == type)
            return is_theta(
                claim, &(dexpeak_synapse){event.g, event.tau_rise, event.tau_decay, event.onset});
    return isnan(claim);
}

dexpeak_verdict dexpeak_check_thetas(struct schedule source, const dexpeak_net *claim)
{
    dexpeak_ball_enter();
    bool right = source.train
                     ? is_theta(claim->theta_e, &source.train->pair.e) &&
                           is_theta(claim->theta_i, &source.train->pair.i)
                     : is_theta_of_events(claim->theta_e, source.events, DEXPEAK_EXCITATORY) &&
                           is_theta_of_events(claim->theta_i, source.events, DEXPEAK_INHIBITORY);
    return right ? DEXPEAK_PROVED : DEXPEAK_WRONG_TIME;
}

/* The amplitudes and the start of one pulse after another. */
struct arrivals {
    struct schedule source;
    double pulse, t_pulse, next_start; /* of the pulse that amplitudes describes */
    arb_ptr amplitudes;
    struct exact_release releases[2];
    size_t taken;
};

/* The end of the window also ends the last span. */
static void take_events(struct arrivals *a, dexpeak_interval window)
{
    const dexpeak_events *events = a->source.events;
    a->t_pulse = a->next_start < INFINITY ? a->next_start : NAN;
    a->next_start = dexpeak_excitation_after(events, a->next_start);

    arb_t g;
    arb_init(g);
    _arb_vec_zero(a->amplitudes, 2);
    size_t end = dexpeak_events_after(events, window.hi);
    for (; a->taken < end && events->arrivals[a->taken].onset < a->next_start; a->taken++) {
        const struct arrival *arrival = &events->arrivals[a->taken];
        arb_ptr sum = a->amplitudes + events->kinetics[arrival->kinetics].type;
        arb_set_d(g, arrival->g);
        arb_add(sum, sum, g, AMPLITUDE_BITS);
    }
    arb_clear(g);
}

/* A train's pulse starts at its exact time, rounded once. */
static void take_pulse(struct arrivals *a, dexpeak_interval window)
{
    const dexpeak_train *train = a->source.train;
    double first = fmin(train->pair.e.delta, train->pair.i.delta);
    a->t_pulse = a->pulse > 1 ? fma(a->pulse - 1, train->interval, first) : first;
    if (isinf(train->pulses))
        a->t_pulse = dexpeak_steady_start(train, window);

    for (int type = 0; type < 2; type++) {
        dexpeak_exact_release_amplitude(a->amplitudes + type, &a->releases[type], AMPLITUDE_BITS);
        dexpeak_exact_release_next(&a->releases[type], AMPLITUDE_BITS);
    }
}

static dexpeak_interval check_amplitude(dexpeak_verdict *verdict, const arb_t amplitude,
                                        double claim)
{
    double allowed = 1e-13 * dexpeak_ball_lower(amplitude) + DBL_MIN;
    find_fault(verdict, DEXPEAK_WRONG_VALUE, !is_within(amplitude, claim, allowed));
    return (dexpeak_interval){dexpeak_ball_lower(amplitude), dexpeak_ball_upper(amplitude)};
}

static void check_arrivals(struct pulse_certificate *out, struct schedule source,
                           dexpeak_interval window, const struct opening *openings,
                           const dexpeak_pulse *claims, size_t n)
{
    struct arrivals a = {source, .amplitudes = _arb_vec_init(2)};
    for (int type = 0; type < 2 && source.train; type++)
        dexpeak_exact_release_init(&a.releases[type], source, type, AMPLITUDE_BITS);
    if (source.events)
        a.next_start = dexpeak_excitation_after(source.events, -INFINITY);

    for (size_t k = 0; k < n && openings[k].pulse > 0; k++) {
        while (a.pulse < openings[k].pulse) {
            a.pulse++;
            if (source.train)
                take_pulse(&a, window);
            else
                take_events(&a, window);
        }

        const dexpeak_pulse *claim = &claims[k];
        dexpeak_verdict *verdict = &out[k].net.verdict;
        bool steady = source.train && isinf(source.train->pulses);
        find_fault(verdict, DEXPEAK_WRONG_VALUE, claim->pulse != (steady ? INFINITY : a.pulse));
        find_fault(verdict, DEXPEAK_WRONG_TIME,
                   isnan(a.t_pulse) ? !isnan(claim->t_pulse) : claim->t_pulse != a.t_pulse);
        out[k].amplitude_e = check_amplitude(verdict, a.amplitudes, claim->amplitude_e);
        out[k].amplitude_i = check_amplitude(verdict, a.amplitudes + 1, claim->amplitude_i);
    }

    for (int type = 0; type < 2 && source.train; type++)
        dexpeak_exact_release_clear(&a.releases[type]);
    _arb_vec_clear(a.amplitudes, 2);
}

/* A steady state's peak is compared with that of the first pulse from rest, which is no row. */
static dexpeak_status prove_from_rest(dexpeak_certificate *out, dexpeak_pulse *first,
                                      struct schedule steady, unsigned max_bits,
                                      dexpeak_error *error)
{
    dexpeak_train train = *steady.train;
    train.pulses = 2;

    dexpeak_pulses *pulses;
    size_t count;
    dexpeak_status status = dexpeak_pulses_of_train_with(&pulses, &train, steady.f, NULL, error);
    if (status)
        return status;
    status = dexpeak_pulses_read(&count, first, pulses, 1, error);
    dexpeak_pulses_free(pulses);
    if (!status)
        dexpeak_train_certify_pulses_with(out, &train, steady.f, NULL, first, 1, max_bits, NULL);
    return status;
}

static dexpeak_status check_derived(struct pulse_certificate *out, struct schedule source,
                                    const dexpeak_pulse *claims, size_t n, unsigned max_bits,
                                    dexpeak_error *error)
{
    dexpeak_certificate proof = out[0].net;
    dexpeak_pulse first = claims[0];
    if (source.train && isinf(source.train->pulses)) {
        dexpeak_status status = prove_from_rest(&proof, &first, source, max_bits, error);
        if (status)
            return status;
    }

    struct checked divisor = {nowhere, NAN};
    if (first.pulse == 1 && first.peak > 0)
        divisor = (struct checked){proof.peak, first.peak};

    for (size_t k = 0; k < n; k++) {
        const dexpeak_pulse *claim = &claims[k];
        dexpeak_certificate *net = &out[k].net;
        find_fault(&net->verdict, proof.verdict, first.pulse == 1);
        out[k].window =
            dexpeak_check_derived(&net->verdict, DEXPEAK_WRONG_TIME, DIFFERENCE,
                                  (struct checked){net->t_cross, claim->t_cross},
                                  (struct checked){out[k].t_open, claim->t_open}, claim->window)
                .proved;
        out[k].peak_ratio = dexpeak_check_derived(&net->verdict, DEXPEAK_WRONG_VALUE, QUOTIENT,
                                                  (struct checked){net->peak, claim->peak}, divisor,
                                                  claim->peak_ratio)
                                .proved;
    }
    return DEXPEAK_OK;
}

static dexpeak_status certify_rows(struct pulse_certificate *out, dexpeak_certificate *nets,
                                   const struct request *request, unsigned max_bits,
                                   dexpeak_error *error)
{
    size_t n = request->count;
    for (size_t k = 0; k < n; k++) {
        nets[k] = (dexpeak_certificate){nowhere, nowhere, nowhere, nowhere,
                                        nowhere, NAN,     NAN,     DEXPEAK_OUT_OF_BITS};
        request->openings[k] = (struct opening){0, nowhere};
    }
    if (!dexpeak_prove_spans(nets, request, max_bits))
        return FAIL(error, DEXPEAK_INVALID, "there are more claims than pulses in the window");

    for (size_t k = 0; k < n; k++)
        out[k] = (struct pulse_certificate){nets[k], nowhere, nowhere, request->openings[k].t_open,
                                            nowhere, nowhere};
    check_arrivals(out, request->source, request->window, request->openings, request->pulses, n);
    return check_derived(out, request->source, request->pulses, n, max_bits, error);
}

dexpeak_status dexpeak_certify_pulse_rows(struct pulse_certificate *out, struct schedule source,
                                          dexpeak_interval window, const dexpeak_pulse *claims,
                                          size_t n, unsigned max_bits, dexpeak_error *error)
{
    if (n == 0)
        return DEXPEAK_OK;

    dexpeak_certificate *nets = calloc(n, sizeof *nets);
    struct opening *openings = calloc(n, sizeof *openings);
    struct request request = {source, window, .pulses = claims, .count = n, .openings = openings};
    dexpeak_status status = nets && openings ? certify_rows(out, nets, &request, max_bits, error)
                                             : FAIL_NO_MEMORY(error);
    free(nets);
    free(openings);
    return status;
}
