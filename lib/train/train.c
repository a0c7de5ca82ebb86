/* A regular train: its domain, its amplitudes, and its events. */
#include "train/train.h"

#include "base/error.h"
#include "model/parameter.h"
#include "synapse/conductance.h"
#include "train/events.h"
#include "train/plasticity.h"

#include <math.h>
#include <stdlib.h>

dexpeak_status dexpeak_duration_check(const char *name, double value, dexpeak_error *error)
{
    if (value == 0 || (value >= 1 / DEXPEAK_TIME_SCALE && value <= DEXPEAK_TIME_SCALE))
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_INVALID, "%s is %.15g, but trains and events need %g to %g", name,
                value, 1 / DEXPEAK_TIME_SCALE, DEXPEAK_TIME_SCALE);
}

dexpeak_status dexpeak_onset_check(const char *name, double value, dexpeak_error *error)
{
    if (fabs(value) <= DEXPEAK_TIME_SCALE)
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_INVALID, "%s is %.15g, but trains and events need %g to %g", name,
                value, -DEXPEAK_TIME_SCALE, DEXPEAK_TIME_SCALE);
}

dexpeak_status dexpeak_window_check(const dexpeak_interval *window, dexpeak_error *error)
{
    const dexpeak_pair any = {{1, 1, 1, 0}, {1, 1, 1, 0}};
    return dexpeak_net_check(&any, window, error);
}

dexpeak_status dexpeak_train_check_scale(const dexpeak_train *train, dexpeak_error *error)
{
    const dexpeak_pair *pair = &train->pair;
    if (dexpeak_duration_check("tau_er", pair->e.tau_rise, error) ||
        dexpeak_duration_check("tau_ed", pair->e.tau_decay, error) ||
        dexpeak_duration_check("tau_ir", pair->i.tau_rise, error) ||
        dexpeak_duration_check("tau_id", pair->i.tau_decay, error) ||
        dexpeak_onset_check("delta_e", pair->e.delta, error) ||
        dexpeak_onset_check("delta_i", pair->i.delta, error))
        return DEXPEAK_INVALID;
    if (train->pulses == 1)
        return DEXPEAK_OK;

    double farthest = fmax(fabs(pair->e.delta), fabs(pair->i.delta));
    if (farthest + train->interval == farthest)
        return FAIL(error, DEXPEAK_INVALID,
                    "interval is %.15g, which is lost in the rounding of an onset at %.15g",
                    train->interval, farthest);
    if (dexpeak_duration_check("tau_rec_e", train->e.tau_rec, error) ||
        dexpeak_duration_check("tau_fac_e", train->e.tau_fac, error) ||
        dexpeak_duration_check("tau_rec_i", train->i.tau_rec, error) ||
        dexpeak_duration_check("tau_fac_i", train->i.tau_fac, error))
        return DEXPEAK_INVALID;
    return dexpeak_duration_check("interval", train->interval, error);
}

double dexpeak_steady_start(const dexpeak_train *train, dexpeak_interval window)
{
    if (window.lo > -INFINITY)
        return window.lo;
    return fmin(fmin(train->pair.e.delta, train->pair.i.delta), window.hi - train->interval);
}

/* Onsets are carried in two doubles, so a period can be told apart wherever one double tells it. */
static dexpeak_status check_period(const dexpeak_train *train, const dexpeak_interval *window,
                                   dexpeak_error *error)
{
    double start = dexpeak_steady_start(train, dexpeak_span_of(window));
    if (start + train->interval != start)
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_INVALID,
                "interval is %.15g, which is lost in the rounding of t = %.15g", train->interval,
                start);
}

/* U is the first of its three parameters. */
static dexpeak_status check_plasticity(const dexpeak_plasticity *plasticity, dexpeak_parameter U,
                                       dexpeak_error *error)
{
    if (dexpeak_parameter_check(U, plasticity->U, error) ||
        dexpeak_parameter_check(U + 1, plasticity->tau_rec, error))
        return DEXPEAK_INVALID;
    return dexpeak_parameter_check(U + 2, plasticity->tau_fac, error);
}

dexpeak_status dexpeak_train_check(const dexpeak_train *train, const dexpeak_interval *window,
                                   dexpeak_error *error)
{
    dexpeak_status status = dexpeak_parameter_check(DEXPEAK_PULSES, train->pulses, error);
    if (status)
        return status;

    if (dexpeak_net_check(&train->pair, window, error) ||
        check_plasticity(&train->e, DEXPEAK_U_E, error) ||
        check_plasticity(&train->i, DEXPEAK_U_I, error) ||
        dexpeak_check_spacing(train->pulses, train->interval, NAN, error))
        return DEXPEAK_INVALID;
    if (!isnan(train->interval) && !dexpeak_is_positive("interval", train->interval, error))
        return DEXPEAK_INVALID;

    if (train->pulses > 1 && dexpeak_train_check_scale(train, error))
        return DEXPEAK_INVALID;
    return isinf(train->pulses) ? check_period(train, window, error) : DEXPEAK_OK;
}

static double value_or(const double *values, size_t count, dexpeak_parameter p, double otherwise)
{
    return p < count && !isnan(values[p]) ? values[p] : otherwise;
}

void dexpeak_train_from_values(dexpeak_train *out, const double *values, size_t count)
{
    double x[DEXPEAK_PARAMETER_COUNT];
    for (dexpeak_parameter p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        x[p] = value_or(values, count, p, dexpeak_parameter_default(p));

    *out = (dexpeak_train){
        .pair = {{x[DEXPEAK_G_E], x[DEXPEAK_TAU_ER], x[DEXPEAK_TAU_ED], x[DEXPEAK_DELTA_E]},
                 {x[DEXPEAK_G_I], x[DEXPEAK_TAU_IR], x[DEXPEAK_TAU_ID], x[DEXPEAK_DELTA_I]}},
        .pulses = x[DEXPEAK_PULSES],
        .interval = value_or(values, count, DEXPEAK_INTERVAL, dexpeak_interval_at(x[DEXPEAK_RATE])),
        .e = {x[DEXPEAK_U_E], x[DEXPEAK_TAU_REC_E], x[DEXPEAK_TAU_FAC_E]},
        .i = {x[DEXPEAK_U_I], x[DEXPEAK_TAU_REC_I], x[DEXPEAK_TAU_FAC_I]}};
}

struct increments dexpeak_increments_from_values(const double *values, size_t count)
{
    return (struct increments){value_or(values, count, DEXPEAK_F_E, 0),
                               value_or(values, count, DEXPEAK_F_I, 0)};
}

static void list_amplitudes(double *out, size_t n, const dexpeak_train *train, double g,
                            dexpeak_event_type type)
{
    struct release release = dexpeak_release_start(train, USUAL_INCREMENTS, type);
    for (size_t k = 0; out && k < n; k++)
        out[k] = g * dexpeak_release_next(&release);
}

dexpeak_status dexpeak_train_amplitudes(double *g_e, double *g_i, const dexpeak_train *train,
                                        size_t n, dexpeak_error *error)
{
    dexpeak_status status = dexpeak_train_check(train, NULL, error);
    if (status)
        return status;
    if ((double)n > train->pulses)
        return FAIL(error, DEXPEAK_INVALID, "%zu pulses are wanted, but the train has %.15g", n,
                    train->pulses);

    list_amplitudes(g_e, n, train, train->pair.e.g, DEXPEAK_EXCITATORY);
    list_amplitudes(g_i, n, train, train->pair.i.g, DEXPEAK_INHIBITORY);
    return DEXPEAK_OK;
}

static dexpeak_status append_side(dexpeak_events *events, const dexpeak_train *train,
                                  dexpeak_event_type type, dexpeak_error *error)
{
    bool excitatory = type == DEXPEAK_EXCITATORY;
    const dexpeak_synapse *first = excitatory ? &train->pair.e : &train->pair.i;
    struct release release = dexpeak_release_start(train, USUAL_INCREMENTS, type);

    dexpeak_status status = DEXPEAK_OK;
    for (int k = 0; k < (int)train->pulses && !status; k++) {
        dexpeak_event event = {.type = type,
                               .onset = k ? fma(k, train->interval, first->delta) : first->delta,
                               .g = first->g * dexpeak_release_next(&release),
                               .tau_rise = first->tau_rise,
                               .tau_decay = first->tau_decay,
                               .e_rev = NAN};
        status = dexpeak_events_append(events, &event, USUAL_BLOCK, error);
    }
    return status;
}

dexpeak_status dexpeak_train_events(dexpeak_events **out, const dexpeak_train *train,
                                    dexpeak_error *error)
{
    *out = NULL;
    dexpeak_status status = dexpeak_train_check(train, NULL, error);
    if (status)
        return status;
    if (isinf(train->pulses))
        return FAIL(error, DEXPEAK_INVALID, "pulses is inf, but a list of events must end");

    dexpeak_events *events = calloc(1, sizeof *events);
    if (!events)
        return FAIL_NO_MEMORY(error);

    status = append_side(events, train, DEXPEAK_EXCITATORY, error);
    if (!status)
        status = append_side(events, train, DEXPEAK_INHIBITORY, error);
    if (!status)
        status = dexpeak_events_sort(events, error);

    if (status)
        dexpeak_events_free(events);
    else
        *out = events;
    return status;
}
