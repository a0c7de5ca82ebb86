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

dexpeak_status dexpeak_set_net(dexpeak_net *out, const struct set *set, dexpeak_interval window,
                               dexpeak_error *error)
{
    if (set->events)
        return dexpeak_events_solve(out, set->events, &window, error);

    dexpeak_train train = dexpeak_set_train(set);
    return dexpeak_train_solve_with(out, &train, dexpeak_set_increments(set), &window, error);
}

void dexpeak_set_wave(double *const out[5], dexpeak_figure *figure, const struct set *set,
                      const double *times, size_t count)
{
    dexpeak_train train = dexpeak_set_train(set);
    dexpeak_error error;
    dexpeak_status status = set->events
                                ? dexpeak_events_wave(out, set->events, times, count, &error)
                                : dexpeak_train_wave_with(out, &train, dexpeak_set_increments(set),
                                                          times, count, &error);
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
    if (dexpeak_cell_solve_with(&psp, &cell, dexpeak_set_increments(set), &window, NULL))
        return (dexpeak_psp){NAN, NAN, NAN, NAN, NAN, NAN};
    return psp;
}

void dexpeak_set_potential(double *v, double *v_e, dexpeak_figure *figure, const struct set *set,
                           const double *times, size_t count)
{
    dexpeak_train train;
    dexpeak_cell cell = dexpeak_set_cell(&train, set);
    dexpeak_error error;
    dexpeak_status status =
        dexpeak_cell_trace_with(v, v_e, &cell, dexpeak_set_increments(set), times, count, &error);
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
