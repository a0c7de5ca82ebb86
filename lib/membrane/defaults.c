/* What a potential can do without: the membrane's parameters, their stand-ins, and one synapse. */
#include "base/error.h"
#include "model/parameter.h"

#include <dexpeak/membrane.h>
#include <math.h>

#define LEAK (BIT(DEXPEAK_G_LEAK) | BIT(DEXPEAK_R_IN))

/* A conductance in nS is this over a resistance in MOhm. */
#define NS_MOHM 1000

void dexpeak_membrane_default(dexpeak_membrane *out)
{
    *out = (dexpeak_membrane){100, 6.25, -65, 0, -70};
}

static uint64_t default_membrane(double *values, uint64_t given)
{
    dexpeak_membrane m;
    dexpeak_membrane_default(&m);
    const double defaults[] = {m.c_m, m.g_leak, m.e_leak, m.e_exc, m.e_inh};

    /* tau_m sets c_m if the leak is known, and else the leak. */
    uint64_t known = given & LEAK ? given | BIT(DEXPEAK_G_LEAK) : given;
    if (given & BIT(DEXPEAK_TAU_M))
        known |= BIT(given & LEAK ? DEXPEAK_C_M : DEXPEAK_G_LEAK);

    for (int p = DEXPEAK_C_M; p <= DEXPEAK_E_INH; p++)
        if (!(known & BIT(p)))
            values[p] = defaults[p - DEXPEAK_C_M];
    return MEMBRANE_PARAMETERS & ~known;
}

/* Whether nothing is said of a synapse, unless that its conductance is 0. */
static bool is_left_out(const double *values, uint64_t given, bool inhibitory)
{
    static const uint64_t mentions[] = {
        BIT(DEXPEAK_RHO_E) | BIT(DEXPEAK_U_E) | BIT(DEXPEAK_TAU_REC_E) | BIT(DEXPEAK_TAU_FAC_E) |
            BIT(DEXPEAK_F_E),
        BIT(DEXPEAK_RHO_I) | BIT(DEXPEAK_U_I) | BIT(DEXPEAK_TAU_REC_I) | BIT(DEXPEAK_TAU_FAC_I) |
            BIT(DEXPEAK_F_I) | DELAY_LAW};
    int g = inhibitory ? DEXPEAK_G_I : DEXPEAK_G_E;
    uint64_t own =
        (BIT(g + 4) - BIT(g)) | mentions[inhibitory] | BIT(DEXPEAK_P) | BIT(DEXPEAK_BETA);

    if (given & BIT(g) && values[g] == 0)
        own &= ~BIT(g);
    if (given & BIT(DEXPEAK_P) && values[DEXPEAK_P] == 0 && inhibitory)
        own &= ~BIT(DEXPEAK_P);
    return !(given & own);
}

uint64_t dexpeak_psp_defaults(double *values, size_t value_count, uint64_t given)
{
    if (value_count <= DEXPEAK_E_INH)
        return 0;
    uint64_t written = default_membrane(values, given);

    bool no_i = is_left_out(values, given, true);
    if (no_i == is_left_out(values, given, false))
        return written;

    /* A conductance of 0 may have any shape. */
    const double nothing[] = {0, 0, 1, 0};
    int g = no_i ? DEXPEAK_G_I : DEXPEAK_G_E;
    for (int k = 0; k < 4; k++)
        values[g + k] = nothing[k];
    return written | ((BIT(g + 4) - BIT(g)) & ~given);
}

static dexpeak_status check_agreement(const double *x, uint64_t given, dexpeak_error *error)
{
    double c_m = x[DEXPEAK_C_M], g_leak = x[DEXPEAK_G_LEAK];
    if (given & BIT(DEXPEAK_R_IN) && fabs(x[DEXPEAK_R_IN] * g_leak / NS_MOHM - 1) > 1e-9)
        return FAIL(
            error, DEXPEAK_INVALID,
            "r_in is %.15g MOhm, but g_leak is %.15g nS, which makes it %.15g; leave one of "
            "the two out",
            x[DEXPEAK_R_IN], g_leak, NS_MOHM / g_leak);
    if (given & BIT(DEXPEAK_TAU_M) && fabs(x[DEXPEAK_TAU_M] * g_leak / c_m - 1) > 1e-9)
        return FAIL(error, DEXPEAK_INVALID,
                    "tau_m is %.15g ms, but c_m and %s make it %.15g; leave one of the three out",
                    x[DEXPEAK_TAU_M], given & BIT(DEXPEAK_R_IN) ? "r_in" : "g_leak", c_m / g_leak);
    return DEXPEAK_OK;
}

static dexpeak_status complete_row(double *x, uint64_t given, dexpeak_error *error)
{
    for (uint64_t rest = given & STAND_IN_MEMBRANE; rest; rest &= rest - 1)
        if (dexpeak_parameter_check(__builtin_ctzll(rest), x[__builtin_ctzll(rest)], error))
            return DEXPEAK_INVALID;

    uint64_t known = given | default_membrane(x, given);
    if (!(known & BIT(DEXPEAK_G_LEAK)))
        x[DEXPEAK_G_LEAK] = given & BIT(DEXPEAK_R_IN) ? NS_MOHM / x[DEXPEAK_R_IN]
                                                      : x[DEXPEAK_C_M] / x[DEXPEAK_TAU_M];
    if (!(known & BIT(DEXPEAK_C_M)))
        x[DEXPEAK_C_M] = x[DEXPEAK_TAU_M] * x[DEXPEAK_G_LEAK];
    return check_agreement(x, given, error);
}

dexpeak_status dexpeak_membranes_complete(double *const columns[], size_t column_count,
                                          uint64_t given, size_t n, dexpeak_error *error)
{
    given &= MEMBRANE_PARAMETERS | STAND_IN_MEMBRANE;
    if (column_count <= DEXPEAK_E_INH || column_count > DEXPEAK_PARAMETER_COUNT ||
        given >> column_count)
        return FAIL(error, DEXPEAK_INVALID, "the columns do not match the parameters given");

    dexpeak_status status = DEXPEAK_OK;
    double x[DEXPEAK_PARAMETER_COUNT] = {0};
    for (size_t row = 0; row < n && !status && given != MEMBRANE_PARAMETERS; row++) {
        for (uint64_t rest = given; rest; rest &= rest - 1)
            x[__builtin_ctzll(rest)] = columns[__builtin_ctzll(rest)][row];
        dexpeak_error_at_row(&status, complete_row(x, given, error), row, error);

        for (int p = DEXPEAK_C_M; p <= DEXPEAK_E_INH && !status; p++)
            if (!(given & BIT(p)))
                columns[p][row] = x[p];
    }
    return status;
}
