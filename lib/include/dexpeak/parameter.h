/* The model's parameters by name, and the rules that tie them together. */
#ifndef DEXPEAK_PARAMETER_H
#define DEXPEAK_PARAMETER_H

#include <dexpeak/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The list only ever grows at its end, so functions that take an array indexed by it also take the
 * array's length: pass DEXPEAK_PARAMETER_COUNT. */
typedef enum {
    DEXPEAK_G_E,
    DEXPEAK_TAU_ER,
    DEXPEAK_TAU_ED,
    DEXPEAK_DELTA_E,
    DEXPEAK_G_I,
    DEXPEAK_TAU_IR,
    DEXPEAK_TAU_ID,
    DEXPEAK_DELTA_I,
    DEXPEAK_P,     /* g_i/g_e */
    DEXPEAK_RHO_E, /* tau_ed/tau_er */
    DEXPEAK_RHO_I, /* tau_id/tau_ir */
    DEXPEAK_BETA,  /* tau_ir/tau_er */
    DEXPEAK_T,     /* the window */
    /* The delay law delta_i = delta_min + delay_m exp(-delay_k g_e) stands in for delta_i. */
    DEXPEAK_DELTA_MIN,
    DEXPEAK_DELAY_M,
    DEXPEAK_DELAY_K,
    /* The membrane. */
    DEXPEAK_C_M,
    DEXPEAK_G_LEAK,
    DEXPEAK_E_LEAK,
    DEXPEAK_E_EXC,
    DEXPEAK_E_INH,
    /* A regular train, as in dexpeak_train. rate, in Hz, stands in for interval. */
    DEXPEAK_PULSES,
    DEXPEAK_INTERVAL,
    DEXPEAK_RATE,
    DEXPEAK_U_E,
    DEXPEAK_TAU_REC_E,
    DEXPEAK_TAU_FAC_E,
    DEXPEAK_U_I,
    DEXPEAK_TAU_REC_I,
    DEXPEAK_TAU_FAC_I,
    /* These stand in for c_m and g_leak: tau_m = c_m/g_leak, and r_in = 1000/g_leak in MOhm. */
    DEXPEAK_TAU_M,
    DEXPEAK_R_IN,
    /* What a pulse adds to a train's u, as a share of 1 - u; U by default. A job takes them. */
    DEXPEAK_F_E,
    DEXPEAK_F_I,
    DEXPEAK_PARAMETER_COUNT
} dexpeak_parameter;

/* The longest finite train. */
enum { DEXPEAK_MAX_PULSES = 10000000 };

/* Static strings, such as "tau_er", "ms" and "excitatory rise time constant"; a ratio's unit is "".
 * NULL past the end of the list. */
DEXPEAK_API const char *dexpeak_parameter_name(dexpeak_parameter parameter);
DEXPEAK_API const char *dexpeak_parameter_unit(dexpeak_parameter parameter);
DEXPEAK_API const char *dexpeak_parameter_meaning(dexpeak_parameter parameter);

/* For a ratio, writes its two parts and returns true. */
DEXPEAK_API bool dexpeak_parameter_ratio(dexpeak_parameter *numerator,
                                         dexpeak_parameter *denominator, dexpeak_parameter ratio);

/* Completes n sets. Bit p of given says that columns[p] holds values. Of the first eight columns,
 * those not given are filled in: from a ratio, from the delay law, or with 0 for an onset. Given
 * values are checked, and a ratio given with both its parts must agree with them to 1e-9, as must
 * delta_i with the delay law. rate likewise fills in interval, if that has a column.
 * It stops at the first bad row, which error names. With n = 0 it
 * checks only that nothing is missing. */
DEXPEAK_API dexpeak_status dexpeak_parameters_complete(double *const columns[], size_t column_count,
                                                       uint64_t given, size_t n,
                                                       dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
