/* Fills in the parameters that a ratio, the delay law or a default stands in for. */
#include "base/error.h"
#include "model/parameter.h"

#include <math.h>

static dexpeak_status check_delay_law(uint64_t given, dexpeak_error *error)
{
    if (!(given & DELAY_LAW))
        return DEXPEAK_OK;
    if (given & BIT(DEXPEAK_DELTA_I))
        return FAIL(error, DEXPEAK_INVALID,
                    "delta_i and the delay law are both given; the law computes delta_i");
    if ((given & DELAY_LAW) == DELAY_LAW)
        return DEXPEAK_OK;
    char names[64];
    dexpeak_parameter_list(names, sizeof names, DELAY_LAW & ~given);
    return FAIL(error, DEXPEAK_INVALID,
                "the delay law delta_i = delta_min + delay_m exp(-delay_k g_e) is missing %s",
                names);
}

dexpeak_status dexpeak_stand_ins(struct stand_in out[RATIO_COUNT], int *count, uint64_t given,
                                 dexpeak_error *error)
{
    uint64_t known = given | BIT(DEXPEAK_DELTA_E) | BIT(DEXPEAK_DELTA_I);
    *count = 0;
    for (int pass = 0; pass < RATIO_COUNT; pass++)
        for (dexpeak_parameter ratio = DEXPEAK_P; ratio <= DEXPEAK_BETA; ratio++) {
            dexpeak_parameter top = dexpeak_parameters[ratio].numerator;
            dexpeak_parameter bottom = dexpeak_parameters[ratio].denominator;
            if (!(given & BIT(ratio)) || !(known & BIT(top)) == !(known & BIT(bottom)))
                continue;
            out[(*count)++] = known & BIT(top) ? (struct stand_in){bottom, ratio, top}
                                               : (struct stand_in){top, ratio, bottom};
            known |= BIT(top) | BIT(bottom);
        }
    uint64_t missing = (BIT(PAIR_PARAMETERS) - 1) & ~known;
    if (!missing)
        return check_delay_law(given, error);
    char names[128];
    dexpeak_parameter_list(names, sizeof names, missing);
    return FAIL(error, DEXPEAK_INVALID, "%s %s missing; only the onsets have a default", names,
                missing & (missing - 1) ? "are" : "is");
}

dexpeak_status dexpeak_check_ratios(const double *value, uint64_t given, dexpeak_error *error)
{
    for (dexpeak_parameter ratio = DEXPEAK_P; ratio <= DEXPEAK_BETA; ratio++) {
        const struct parameter *p = &dexpeak_parameters[ratio];
        double top = value[p->numerator], bottom = value[p->denominator];
        if (given & BIT(ratio) && fabs(value[ratio] * bottom - top) > 1e-9 * top)
            return FAIL(error, DEXPEAK_INFEASIBLE,
                        "%s is %.15g, but %s is %.15g/%.15g = %.15g; leave one of the three out",
                        p->name, value[ratio], p->meaning, top, bottom, top / bottom);
    }
    return DEXPEAK_OK;
}

static double value_if_given(const double *value, uint64_t given, dexpeak_parameter p)
{
    return given & BIT(p) ? value[p] : NAN;
}

/* The second pulse can be f/U times the first, and the solvers scale by the first. */
static dexpeak_status check_increment(const double *value, uint64_t given, dexpeak_parameter f,
                                      dexpeak_parameter U, dexpeak_error *error)
{
    if (!(value_if_given(value, given, f) > 1e15 * value_if_given(value, given, U)))
        return DEXPEAK_OK;
    return FAIL(error, DEXPEAK_INVALID, "%s is %.15g, but must be at most 1e15 times %s",
                dexpeak_parameters[f].name, value[f], dexpeak_parameters[U].name);
}

static dexpeak_status complete_train(double *value, uint64_t given, dexpeak_error *error)
{
    for (uint64_t rest = given & TRAIN_PARAMETERS; rest; rest &= rest - 1)
        if (dexpeak_parameter_check(__builtin_ctzll(rest), value[__builtin_ctzll(rest)], error))
            return DEXPEAK_INVALID;

    if (check_increment(value, given, DEXPEAK_F_E, DEXPEAK_U_E, error) ||
        check_increment(value, given, DEXPEAK_F_I, DEXPEAK_U_I, error))
        return DEXPEAK_INVALID;

    double rate = value_if_given(value, given, DEXPEAK_RATE);
    if (!(given & BIT(DEXPEAK_INTERVAL)))
        value[DEXPEAK_INTERVAL] = dexpeak_interval_at(rate);
    return dexpeak_check_spacing(value_if_given(value, given, DEXPEAK_PULSES),
                                 value[DEXPEAK_INTERVAL], rate, error);
}

static dexpeak_status complete_row(double *value, uint64_t given, const struct stand_in *rules,
                                   int rule_count, dexpeak_error *error)
{
    for (uint64_t rest = given; rest; rest &= rest - 1) {
        int p = __builtin_ctzll(rest);
        if (!(value[p] > 0 && value[p] < INFINITY) && dexpeak_parameter_check(p, value[p], error))
            return DEXPEAK_INVALID;
    }
    if (given & TRAIN_PARAMETERS && complete_train(value, given, error))
        return DEXPEAK_INVALID;
    for (const struct stand_in *rule = rules; rule < rules + rule_count; rule++)
        value[rule->missing] =
            dexpeak_stand_in_value(*rule, value[rule->ratio], value[rule->known]);
    if (given & DELAY_LAW) {
        double delay = dexpeak_delay_law(value[DEXPEAK_DELTA_MIN], value[DEXPEAK_DELAY_M],
                                         value[DEXPEAK_DELAY_K], value[DEXPEAK_G_E]);
        if (!(given & BIT(DEXPEAK_DELTA_I)))
            value[DEXPEAK_DELTA_I] = delay;
        if (fabs(value[DEXPEAK_DELTA_I] - delay) > 1e-9 * fabs(delay))
            return FAIL(error, DEXPEAK_INVALID,
                        "delta_i and the delay law are both given, as %.15g and %.15g; leave one "
                        "out",
                        value[DEXPEAK_DELTA_I], delay);
    }

    for (int g = DEXPEAK_G_E; g <= DEXPEAK_G_I; g += DEXPEAK_G_I) {
        const struct parameter *p = &dexpeak_parameters[g];
        const char *const names[] = {p[0].name, p[1].name, p[2].name, p[3].name};
        if (dexpeak_check_conductance(&value[g], names, error))
            return DEXPEAK_INVALID;
    }
    return dexpeak_check_ratios(value, given, error);
}

dexpeak_status dexpeak_parameters_complete(double *const columns[], size_t column_count,
                                           uint64_t given, size_t n, dexpeak_error *error)
{
    if (column_count < PAIR_PARAMETERS || column_count > DEXPEAK_PARAMETER_COUNT ||
        given >> column_count || given & BIT(DEXPEAK_T))
        return FAIL(error, DEXPEAK_INVALID, "the columns do not match the parameters given");
    struct stand_in rules[RATIO_COUNT];
    int rule_count;
    /* In a set, unlike a range table, delta_i may stand beside the law that it came from. */
    uint64_t needed = given & DELAY_LAW ? given & ~BIT(DEXPEAK_DELTA_I) : given;
    dexpeak_status status = dexpeak_stand_ins(rules, &rule_count, needed, error);
    bool fills_interval = given & BIT(DEXPEAK_RATE) && !(given & BIT(DEXPEAK_INTERVAL));
    double value[DEXPEAK_PARAMETER_COUNT] = {0};
    for (size_t row = 0; row < n && !status; row++) {
        for (uint64_t rest = given; rest; rest &= rest - 1)
            value[__builtin_ctzll(rest)] = columns[__builtin_ctzll(rest)][row];
        status = complete_row(value, given, rules, rule_count, error);
        for (int p = 0; p < PAIR_PARAMETERS; p++)
            if (!(given & BIT(p)))
                columns[p][row] = value[p];
        if (fills_interval && columns[DEXPEAK_INTERVAL])
            columns[DEXPEAK_INTERVAL][row] = value[DEXPEAK_INTERVAL];
        if (status && error)
            error->line = row + 1;
    }
    return status;
}
