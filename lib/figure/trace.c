/* The curves and the extrema of a set, whether it is a pair, a train or a list of events. */
#include "figure/trace.h"

#include <math.h>
#include <string.h>

enum trace dexpeak_trace_for(const char *result)
{
    return strstr(result, "psp") ? PSP_TRACE : NET_TRACE;
}

struct label dexpeak_trace_label(enum trace trace)
{
    return dexpeak_label(trace == PSP_TRACE ? "PSP, V − V_{rest} (mV)" : "C = E − I (nS)");
}

dexpeak_train dexpeak_set_train(const struct set *set)
{
    dexpeak_train train;
    dexpeak_train_from_values(&train, set->x, DEXPEAK_PARAMETER_COUNT);
    return train;
}

struct increments dexpeak_set_increments(const struct set *set)
{
    return dexpeak_increments_from_values(set->x, DEXPEAK_PARAMETER_COUNT);
}

bool dexpeak_set_is_pair(const struct set *set)
{
    return !set->events && !(set->x[DEXPEAK_PULSES] > 1);
}

dexpeak_status dexpeak_set_shaped(struct shaped_train *out, const struct set *set,
                                  dexpeak_interval window, dexpeak_error *error)
{
    out->train = dexpeak_set_train(set);
    out->f = dexpeak_set_increments(set);
    for (int side = 0; side < 2; side++) {
        const dexpeak_waveform *waveform = out->sides[side].waveform = set->shapes->waveforms[side];
        for (int k = 0; waveform && k < waveform->parameter_count; k++) {
            int place = set->shapes->places[side][k];
            out->sides[side].values[k] = place < 0 ? waveform->parameters[k].value : set->x[place];
        }
    }
    return dexpeak_shaped_prepare(out, window, error);
}

static const dexpeak_interval all_time = {-INFINITY, INFINITY};

struct pace dexpeak_pace_of(double tau_rise, double tau_decay)
{
    return (struct pace){dexpeak_peak_time(tau_rise, tau_decay), fmax(tau_rise, tau_decay)};
}

struct pace dexpeak_set_pace(const struct set *set, int side)
{
    struct shaped_train shaped = {.train = dexpeak_set_train(set)};
    const dexpeak_synapse *x = synapse_of(&shaped.train, side);
    if (!set->shapes || !set->shapes->waveforms[side])
        return dexpeak_pace_of(x->tau_rise, x->tau_decay);
    if (dexpeak_set_shaped(&shaped, set, all_time, NULL))
        return (struct pace){NAN, NAN};

    /* That of the exponential which falls to a fifth when the waveform last does. */
    const struct shaped_side *own = &shaped.sides[side];
    double fifth = dexpeak_form_last_time(&own->form, 0.2);
    return (struct pace){own->t_peak, fmax((fifth - own->t_peak) / 1.6, own->t_peak / 4)};
}

dexpeak_status dexpeak_set_net(dexpeak_net *out, const struct set *set, dexpeak_interval window,
                               dexpeak_error *error)
{
    if (set->events)
        return dexpeak_events_solve(out, set->events, &window, error);
    if (set->shapes) {
        struct shaped_train shaped;
        dexpeak_status status = dexpeak_set_shaped(&shaped, set, window, error);
        return status ? status : dexpeak_shaped_solve(out, &shaped, window, error);
    }

    dexpeak_train train = dexpeak_set_train(set);
    return dexpeak_train_solve_with(out, &train, dexpeak_set_increments(set), &window, error);
}

static dexpeak_status tabulate(double *const out[5], const struct set *set, const double *times,
                               size_t count, dexpeak_error *error)
{
    struct shaped_train shaped = {.train = dexpeak_set_train(set)};
    if (set->events)
        return dexpeak_events_wave(out, set->events, times, count, error);
    if (!set->shapes)
        return dexpeak_train_wave_with(out, &shaped.train, dexpeak_set_increments(set), times,
                                       count, error);
    dexpeak_status status = dexpeak_set_shaped(&shaped, set, all_time, error);
    return status ? status : dexpeak_shaped_wave(out, &shaped, times, count, error);
}

void dexpeak_set_wave(double *const out[5], dexpeak_figure *figure, const struct set *set,
                      const double *times, size_t count)
{
    dexpeak_error error;
    dexpeak_status status = tabulate(out, set, times, count, &error);
    if (status)
        dexpeak_figure_fail(figure, status, "%s", error.message);
}

dexpeak_cell dexpeak_set_cell(dexpeak_train *train, const struct set *set)
{
    const double *x = set->x;
    *train = dexpeak_set_train(set);
    return (dexpeak_cell){
        set->events ? NULL : train,
        set->events,
        {x[DEXPEAK_C_M], x[DEXPEAK_G_LEAK], x[DEXPEAK_E_LEAK], x[DEXPEAK_E_EXC], x[DEXPEAK_E_INH]}};
}

dexpeak_psp dexpeak_set_psp(const struct set *set, dexpeak_interval window)
{
    dexpeak_train train;
    dexpeak_cell cell = dexpeak_set_cell(&train, set);
    dexpeak_psp psp;
    struct shaped_train shaped;
    if (set->shapes
            ? dexpeak_set_shaped(&shaped, set, window, NULL) ||
                  dexpeak_shaped_psp(&psp, &shaped, &cell.membrane, window, NULL)
            : dexpeak_cell_solve_with(&psp, &cell, dexpeak_set_increments(set), &window, NULL))
        return (dexpeak_psp){NAN, NAN, NAN, NAN, NAN, NAN};
    return psp;
}

void dexpeak_set_potential(double *v, double *v_e, dexpeak_figure *figure, const struct set *set,
                           const double *times, size_t count)
{
    dexpeak_train train;
    dexpeak_cell cell = dexpeak_set_cell(&train, set);
    dexpeak_error error;
    struct shaped_train shaped;
    dexpeak_status status =
        set->shapes ? dexpeak_set_shaped(&shaped, set, all_time, &error)
                    : dexpeak_cell_trace_with(v, v_e, &cell, dexpeak_set_increments(set), times,
                                              count, &error);
    if (set->shapes && !status)
        status = dexpeak_shaped_potential(v, v_e, &shaped, &cell.membrane, times, count, &error);
    if (status)
        dexpeak_figure_fail(figure, status, "%s", error.message);
}

void dexpeak_trace_evaluate(double *out, dexpeak_figure *figure, enum trace trace,
                            const struct set *set, const double *times, size_t count)
{
    if (trace == PSP_TRACE)
        dexpeak_set_potential(out, NULL, figure, set, times, count);
    else
        dexpeak_set_wave((double *[5]){[2] = out}, figure, set, times, count);
}
