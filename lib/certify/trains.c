/* The certificates of trains and of lists of events, whole or pulse by pulse. */
#include "base/error.h"
#include "synapse/conductance.h"
#include "train/exact/prove.h"

static dexpeak_status certify(dexpeak_certificate *out, struct request request,
                              const dexpeak_interval *window, unsigned max_bits,
                              dexpeak_error *error)
{
    const dexpeak_interval unknown = {NAN, NAN};
    for (size_t k = 0; k < request.count; k++)
        out[k] = (dexpeak_certificate){unknown, unknown, unknown, unknown,
                                       unknown, NAN,     NAN,     DEXPEAK_OUT_OF_BITS};

    const dexpeak_train *train = request.source.train;
    dexpeak_status status =
        train ? dexpeak_train_check(train, window, error) : dexpeak_window_check(window, error);
    if (status)
        return status;

    if (train && train->pulses == 1 && !request.pulses)
        return dexpeak_certify(out, &train->pair, window, request.claim, max_bits, error);
    if (train && dexpeak_train_check_scale(train, error))
        return DEXPEAK_INVALID;

    request.window = dexpeak_span_of(window);
    if (!dexpeak_prove_spans(out, &request, max_bits))
        return FAIL(error, DEXPEAK_INVALID, "there are more claims than pulses in the window");

    for (size_t k = 0; k < request.count; k++)
        if (out[k].verdict != DEXPEAK_PROVED)
            return FAIL(error, DEXPEAK_UNDECIDED, "not certified: %s",
                        dexpeak_verdict_reason(out[k].verdict));
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_train_certify_with(dexpeak_certificate *out, const dexpeak_train *train,
                                          struct increments f, const dexpeak_interval *window,
                                          const dexpeak_net *claim, unsigned max_bits,
                                          dexpeak_error *error)
{
    struct request request = {.source = {train, NULL, f}, .claim = claim, .count = 1};
    return certify(out, request, window, max_bits, error);
}

dexpeak_status dexpeak_train_certify(dexpeak_certificate *out, const dexpeak_train *train,
                                     const dexpeak_interval *window, const dexpeak_net *claim,
                                     unsigned max_bits, dexpeak_error *error)
{
    return dexpeak_train_certify_with(out, train, USUAL_INCREMENTS, window, claim, max_bits, error);
}

dexpeak_status dexpeak_events_certify(dexpeak_certificate *out, const dexpeak_events *events,
                                      const dexpeak_interval *window, const dexpeak_net *claim,
                                      unsigned max_bits, dexpeak_error *error)
{
    struct request request = {.source.events = events, .claim = claim, .count = 1};
    return certify(out, request, window, max_bits, error);
}

dexpeak_status dexpeak_train_certify_pulses_with(dexpeak_certificate *out,
                                                 const dexpeak_train *train, struct increments f,
                                                 const dexpeak_interval *window,
                                                 const dexpeak_pulse *claims, size_t n,
                                                 unsigned max_bits, dexpeak_error *error)
{
    struct request request = {.source = {train, NULL, f}, .pulses = claims, .count = n};
    return n ? certify(out, request, window, max_bits, error) : DEXPEAK_OK;
}

dexpeak_status dexpeak_train_certify_pulses(dexpeak_certificate *out, const dexpeak_train *train,
                                            const dexpeak_interval *window,
                                            const dexpeak_pulse *claims, size_t n,
                                            unsigned max_bits, dexpeak_error *error)
{
    return dexpeak_train_certify_pulses_with(out, train, USUAL_INCREMENTS, window, claims, n,
                                             max_bits, error);
}

dexpeak_status dexpeak_events_certify_pulses(dexpeak_certificate *out, const dexpeak_events *events,
                                             const dexpeak_interval *window,
                                             const dexpeak_pulse *claims, size_t n,
                                             unsigned max_bits, dexpeak_error *error)
{
    struct request request = {.source.events = events, .pulses = claims, .count = n};
    return n ? certify(out, request, window, max_bits, error) : DEXPEAK_OK;
}
