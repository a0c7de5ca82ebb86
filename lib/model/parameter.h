/* The table of parameters, and the rules by which one stands in for another. */
#ifndef MODEL_PARAMETER_H
#define MODEL_PARAMETER_H

#include <dexpeak/parameter.h>

#define BIT(parameter) (UINT64_C(1) << (parameter))
#define DELAY_LAW (BIT(DEXPEAK_DELTA_MIN) | BIT(DEXPEAK_DELAY_M) | BIT(DEXPEAK_DELAY_K))

#define INCREMENTS (BIT(DEXPEAK_F_E) | BIT(DEXPEAK_F_I))
#define TRAIN_PARAMETERS ((2 * BIT(DEXPEAK_TAU_FAC_I) - BIT(DEXPEAK_PULSES)) | INCREMENTS)
#define MEMBRANE_PARAMETERS (2 * BIT(DEXPEAK_E_INH) - BIT(DEXPEAK_C_M))
#define STAND_IN_MEMBRANE (BIT(DEXPEAK_TAU_M) | BIT(DEXPEAK_R_IN))

#define PAIR_PARAMETERS DEXPEAK_P
#define RATIO_COUNT 4

/* A FRACTION is above 0 and at most 1. A PULSE_COUNT is a whole number from 1, or infinite. */
enum domain { ANY_SIGN, NOT_NEGATIVE, POSITIVE, FRACTION, PULSE_COUNT };

struct parameter {
    const char *name, *unit, *meaning;
    enum domain domain;
    bool logarithmic;
    dexpeak_parameter numerator, denominator; /* equal unless it is a ratio */
};

extern const struct parameter dexpeak_parameters[DEXPEAK_PARAMETER_COUNT];

dexpeak_status dexpeak_parameter_check(dexpeak_parameter parameter, double value,
                                       dexpeak_error *error);

/* What an onset or a train's parameter is if it is not given; NaN for any other. */
double dexpeak_parameter_default(dexpeak_parameter parameter);

/* In ms, for a rate in Hz. */
static inline double dexpeak_interval_at(double rate)
{
    return 1000 / rate;
}

/* Whether these many pulses have what they need of an interval and a rate, which may be NaN. */
dexpeak_status dexpeak_check_spacing(double pulses, double interval, double rate,
                                     dexpeak_error *error);

/* For what takes a single pair: refuses more pulses than 1. NaN is 1. */
dexpeak_status dexpeak_refuse_trains(double pulses, const char *what, dexpeak_error *error);

/* The values are g, tau_rise, tau_decay and delta, under these names. */
dexpeak_status dexpeak_check_conductance(const double values[4], const char *const names[4],
                                         dexpeak_error *error);

/* A missing parameter, and the ratio that stands in for it. */
struct stand_in {
    dexpeak_parameter missing, ratio, known;
};

/* Whether each ratio that is given agrees with its two parts, unless one of them is NaN. */
dexpeak_status dexpeak_check_ratios(const double *value, uint64_t given, dexpeak_error *error);

/* Lists the stand-ins in an order in which they can be computed, or fails naming what is missing.
 */
dexpeak_status dexpeak_stand_ins(struct stand_in out[RATIO_COUNT], int *count, uint64_t given,
                                 dexpeak_error *error);

static inline double dexpeak_stand_in_value(struct stand_in rule, double ratio, double known)
{
    return dexpeak_parameters[rule.ratio].numerator == rule.missing ? known * ratio : known / ratio;
}

double dexpeak_delay_law(double delta_min, double m, double k, double g_e);

/* Writes the names as "a, b and c". */
void dexpeak_parameter_list(char *text, size_t size, uint64_t parameters);

#endif
