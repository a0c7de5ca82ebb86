/* The table of parameters, and the domain of each. */
#include "model/parameter.h"

#include "base/error.h"
#include "numeric/elementary.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define PLAIN DEXPEAK_T, DEXPEAK_T

const struct parameter dexpeak_parameters[DEXPEAK_PARAMETER_COUNT] = {
    {"g_e", "nS", "peak excitatory conductance", NOT_NEGATIVE, true, PLAIN},
    {"tau_er", "ms", "excitatory rise time constant", NOT_NEGATIVE, true, PLAIN},
    {"tau_ed", "ms", "excitatory decay time constant", NOT_NEGATIVE, true, PLAIN},
    {"delta_e", "ms", "excitatory onset", ANY_SIGN, false, PLAIN},
    {"g_i", "nS", "peak inhibitory conductance", NOT_NEGATIVE, true, PLAIN},
    {"tau_ir", "ms", "inhibitory rise time constant", NOT_NEGATIVE, true, PLAIN},
    {"tau_id", "ms", "inhibitory decay time constant", NOT_NEGATIVE, true, PLAIN},
    {"delta_i", "ms", "inhibitory onset", ANY_SIGN, false, PLAIN},
    {"P", "", "g_i/g_e", NOT_NEGATIVE, true, DEXPEAK_G_I, DEXPEAK_G_E},
    {"rho_e", "", "tau_ed/tau_er", NOT_NEGATIVE, true, DEXPEAK_TAU_ED, DEXPEAK_TAU_ER},
    {"rho_i", "", "tau_id/tau_ir", NOT_NEGATIVE, true, DEXPEAK_TAU_ID, DEXPEAK_TAU_IR},
    {"beta", "", "tau_ir/tau_er", NOT_NEGATIVE, true, DEXPEAK_TAU_IR, DEXPEAK_TAU_ER},
    {"t", "ms", "window of time to search", ANY_SIGN, false, PLAIN},
    {"delta_min", "ms", "delay law: inhibitory onset at large g_e", ANY_SIGN, false, PLAIN},
    {"delay_m", "ms", "delay law: extra delay at g_e = 0", ANY_SIGN, false, PLAIN},
    {"delay_k", "1/nS", "delay law: how fast that delay shrinks", NOT_NEGATIVE, true, PLAIN},
    {"c_m", "pF", "membrane capacitance", POSITIVE, true, PLAIN},
    {"g_leak", "nS", "leak conductance", POSITIVE, true, PLAIN},
    {"e_leak", "mV", "resting potential", ANY_SIGN, false, PLAIN},
    {"e_exc", "mV", "excitatory reversal potential", ANY_SIGN, false, PLAIN},
    {"e_inh", "mV", "inhibitory reversal potential", ANY_SIGN, false, PLAIN},
    {"pulses", "", "number of pulses, 1 by default; inf for the steady state", PULSE_COUNT, false,
     PLAIN},
    {"interval", "ms", "time from one pulse to the next", POSITIVE, true, PLAIN},
    {"rate", "Hz", "pulses a second, in place of interval", POSITIVE, true, PLAIN},
    {"U_e", "", "excitatory release probability at rest, 1 by default", FRACTION, true, PLAIN},
    {"tau_rec_e", "ms", "excitatory recovery from depression, 0 by default", NOT_NEGATIVE, true,
     PLAIN},
    {"tau_fac_e", "ms", "excitatory decay of facilitation, 0 by default", NOT_NEGATIVE, true,
     PLAIN},
    {"U_i", "", "inhibitory release probability at rest", FRACTION, true, PLAIN},
    {"tau_rec_i", "ms", "inhibitory recovery from depression", NOT_NEGATIVE, true, PLAIN},
    {"tau_fac_i", "ms", "inhibitory decay of facilitation", NOT_NEGATIVE, true, PLAIN},
    {"tau_m", "ms", "membrane time constant, c_m/g_leak", POSITIVE, true, PLAIN},
    {"r_in", "MOhm", "input resistance, in place of g_leak", POSITIVE, true, PLAIN},
    {"f_e", "", "excitatory increment of facilitation, U_e by default", FRACTION, true, PLAIN},
    {"f_i", "", "inhibitory increment of facilitation", FRACTION, true, PLAIN}};

static bool exists(dexpeak_parameter parameter)
{
    return (unsigned)parameter < DEXPEAK_PARAMETER_COUNT;
}

const char *dexpeak_parameter_name(dexpeak_parameter parameter)
{
    return exists(parameter) ? dexpeak_parameters[parameter].name : NULL;
}

const char *dexpeak_parameter_unit(dexpeak_parameter parameter)
{
    return exists(parameter) ? dexpeak_parameters[parameter].unit : NULL;
}

const char *dexpeak_parameter_meaning(dexpeak_parameter parameter)
{
    return exists(parameter) ? dexpeak_parameters[parameter].meaning : NULL;
}

bool dexpeak_parameter_ratio(dexpeak_parameter *numerator, dexpeak_parameter *denominator,
                             dexpeak_parameter ratio)
{
    if (ratio < DEXPEAK_P || ratio > DEXPEAK_BETA)
        return false;
    *numerator = dexpeak_parameters[ratio].numerator;
    *denominator = dexpeak_parameters[ratio].denominator;
    return true;
}

static dexpeak_status check_pulses(double pulses, dexpeak_error *error)
{
    if (!(pulses >= 1 && pulses == floor(pulses)))
        return FAIL(error, DEXPEAK_INVALID,
                    "pulses is %.15g, but must be a whole number from 1, or inf", pulses);
    if (pulses > DEXPEAK_MAX_PULSES && pulses < INFINITY)
        return FAIL(error, DEXPEAK_TOO_LARGE,
                    "pulses is %.15g, but the limit is %d; inf gives the steady state", pulses,
                    DEXPEAK_MAX_PULSES);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_parameter_check(dexpeak_parameter parameter, double value,
                                       dexpeak_error *error)
{
    const struct parameter *p = &dexpeak_parameters[parameter];
    if (p->domain == PULSE_COUNT)
        return check_pulses(value, error);
    if (!isfinite(value))
        return FAIL(error, DEXPEAK_INVALID, "%s is %g, but must be a finite number", p->name,
                    value);
    if (p->domain == POSITIVE && value <= 0)
        return FAIL(error, DEXPEAK_INVALID, "%s is %.15g, but must be positive", p->name, value);
    if (p->domain == NOT_NEGATIVE && value < 0)
        return FAIL(error, DEXPEAK_INVALID, "%s is %.15g, but must not be negative", p->name,
                    value);
    if (p->domain == FRACTION && (value <= 0 || value > 1))
        return FAIL(error, DEXPEAK_INVALID, "%s is %.15g, but must be above 0 and at most 1",
                    p->name, value);
    return DEXPEAK_OK;
}

double dexpeak_parameter_default(dexpeak_parameter parameter)
{
    switch (parameter) {
    case DEXPEAK_PULSES:
    case DEXPEAK_U_E:
    case DEXPEAK_U_I:
        return 1;
    case DEXPEAK_DELTA_E:
    case DEXPEAK_DELTA_I:
    case DEXPEAK_TAU_REC_E:
    case DEXPEAK_TAU_FAC_E:
    case DEXPEAK_TAU_REC_I:
    case DEXPEAK_TAU_FAC_I:
        return 0;
    default:
        return NAN;
    }
}

dexpeak_status dexpeak_check_spacing(double pulses, double interval, double rate,
                                     dexpeak_error *error)
{
    if (pulses > 1 && isnan(interval) && isnan(rate))
        return FAIL(error, DEXPEAK_INVALID,
                    "pulses is %.15g, but interval is missing; give it in ms, or give rate in Hz",
                    pulses);
    if (fabs(dexpeak_interval_at(rate) - interval) > 1e-9 * interval)
        return FAIL(error, DEXPEAK_INVALID,
                    "interval is %.15g ms, but rate is %.15g Hz; leave one of the two out",
                    interval, rate);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_refuse_trains(double pulses, const char *what, dexpeak_error *error)
{
    if (pulses == 1 || isnan(pulses))
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_INVALID, "trains are not covered by %s; pulses must be 1, not %.15g",
                what, pulses);
}

double dexpeak_delay_law(double delta_min, double m, double k, double g_e)
{
    return delta_min + m * dexpeak_exp(-k * g_e);
}

void dexpeak_parameter_list(char *text, size_t size, uint64_t parameters)
{
    text[0] = '\0';
    for (uint64_t rest = parameters; rest; rest &= rest - 1) {
        size_t used = strlen(text);
        const char *joint = rest == parameters ? "" : rest & (rest - 1) ? ", " : " and ";
        snprintf(text + used, size - used, "%s%s", joint,
                 dexpeak_parameters[__builtin_ctzll(rest)].name);
    }
}

dexpeak_status dexpeak_check_conductance(const double values[4], const char *const names[4],
                                         dexpeak_error *error)
{
    for (int k = 0; k < 4; k++) {
        if (!isfinite(values[k]))
            return FAIL(error, DEXPEAK_INVALID, "%s is %g, but must be a finite number", names[k],
                        values[k]);
        if (k < 3 && values[k] < 0)
            return FAIL(error, DEXPEAK_INVALID, "%s is %.15g, but must not be negative", names[k],
                        values[k]);
    }
    if (values[1] == 0 && values[2] == 0)
        return FAIL(error, DEXPEAK_INVALID, "%s and %s are both zero; one must be positive",
                    names[1], names[2]);
    return DEXPEAK_OK;
}
