/* What a job can do without, and what it has no use for: the membrane, and E or I. */
#include "job/job.h"

#include <dexpeak/membrane.h>

#define ALL_OF_MEMBRANE (MEMBRANE_PARAMETERS | STAND_IN_MEMBRANE)
#define BOTH_SYNAPSES (BIT(PAIR_PARAMETERS) - 1)

dexpeak_status dexpeak_drop_membrane(dexpeak_job *job)
{
    if (job->task->has_membrane || strcmp(job->task->name, "sets") == 0)
        return DEXPEAK_OK;

    dexpeak_pass_through(job, DEXPEAK_TAU_M);
    dexpeak_pass_through(job, DEXPEAK_R_IN);
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++) {
        struct given *given = given_of(job, p);
        if (!(ALL_OF_MEMBRANE & BIT(p)) || given->from == ABSENT)
            continue;

        NOTE(job, "unused", dexpeak_about(job, p), "%s is not used here; %s uses it",
             name_of(job, p), TASK(job, "psp"));
        /* Where it would multiply the sets, it goes in any case. */
        if (!has_option(job, OPTION_KEEP_UNUSED) || has_option(job, OPTION_GRID) || given->list)
            dexpeak_clear_given(given);
    }
    return DEXPEAK_OK;
}

/* Of parameters that fix one another and are all there, drops the first that came from a table. */
static void drop_surplus(dexpeak_job *job, const int *parameters, size_t count)
{
    for (size_t k = 0; k < count; k++)
        if (!has_term(job, parameters[k]))
            return;

    for (size_t k = 0; k < count; k++) {
        int p = parameters[k];
        if (given_of(job, p)->from == TYPED)
            continue;

        const char *file = given_of(job, p)->file ? given_of(job, p)->file : job->layout.input;
        NOTE(job, "replaced", dexpeak_about(job, p),
             "%s of %s is not used, since it follows from %s%s%s", name_of(job, p), file,
             name_of(job, parameters[(k + 1) % count]), count > 2 ? " and " : "",
             count > 2 ? name_of(job, parameters[(k + 2) % count]) : "");
        dexpeak_clear_given(given_of(job, p));
        dexpeak_pass_through(job, p);
        return;
    }
}

/* NaN unless it has a value or a range. */
static dexpeak_interval range_of(const dexpeak_job *job, int p)
{
    return given_of(job, p)->from ? given_of(job, p)->range : (dexpeak_interval){NAN, NAN};
}

static void note_odd_membrane(const dexpeak_job *job)
{
    dexpeak_interval c_m = range_of(job, DEXPEAK_C_M), leak = range_of(job, DEXPEAK_G_LEAK);
    dexpeak_interval tau_m = range_of(job, DEXPEAK_TAU_M), r_in = range_of(job, DEXPEAK_R_IN);
    if (range_of(job, DEXPEAK_E_EXC).hi < range_of(job, DEXPEAK_E_INH).lo)
        NOTE(job, "odd", dexpeak_about(job, DEXPEAK_E_EXC),
             "e_exc is below e_inh; are E and I swapped?");
    if (c_m.lo > 0 && c_m.hi < 0.1 * leak.lo)
        NOTE(job, "odd", dexpeak_about(job, DEXPEAK_C_M),
             "c_m/g_leak is only %.3g ms; bare numbers are in pF and nS", c_m.hi / leak.lo);
    if (tau_m.lo > 0 && tau_m.hi < 0.1)
        NOTE(job, "odd", dexpeak_about(job, DEXPEAK_TAU_M),
             "tau_m is only %.3g ms; a bare number is in ms", tau_m.hi);
    if (r_in.lo > 1e5)
        NOTE(job, "odd", dexpeak_about(job, DEXPEAK_R_IN),
             "r_in is %.3g MOhm; a bare number is in MOhm", r_in.lo);
}

static void note_defaults(const dexpeak_job *job, uint64_t absent)
{
    for (int g = DEXPEAK_G_E; g <= DEXPEAK_G_I; g += DEXPEAK_G_I)
        if (absent & BIT(g + 1))
            NOTE(job, "alone", dexpeak_about(job, g), "no %s is given, so the %s that of %s alone",
                 g == DEXPEAK_G_I ? "inhibition" : "excitation",
                 job->task->has_membrane ? "potential is" : "waveform is",
                 g == DEXPEAK_G_I ? "E" : "I");

    /* A table's rows come without a report, which is where the membrane's defaults would show. */
    char list[256] = "";
    for (int p = DEXPEAK_C_M; p <= DEXPEAK_E_INH; p++)
        if (absent & BIT(p))
            snprintf(list + strlen(list), sizeof list - strlen(list), " %s=%g", name_of(job, p),
                     given_of(job, p)->range.lo);
    if (*list && job->points)
        NOTE(job, "default", NOWHERE, "%s leaves the membrane at%s", job->layout.input, list);
}

dexpeak_status dexpeak_fill_in_defaults(dexpeak_job *job)
{
    if (job->task->is_partial)
        return DEXPEAK_OK;
    if (job->task->has_membrane) {
        drop_surplus(job, (const int[]){DEXPEAK_R_IN, DEXPEAK_G_LEAK}, 2);
        int leak = has_term(job, DEXPEAK_R_IN) ? DEXPEAK_R_IN : DEXPEAK_G_LEAK;
        drop_surplus(job, (const int[]){DEXPEAK_TAU_M, DEXPEAK_C_M, leak}, 3);
    }

    double values[DEXPEAK_PARAMETER_COUNT];
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        values[p] = range_of(job, p).hi;
    uint64_t known = dexpeak_known_parameters(job) | (job->events ? BOTH_SYNAPSES : 0);
    uint64_t absent = dexpeak_psp_defaults(values, DEXPEAK_PARAMETER_COUNT, known);
    if (!job->task->has_membrane)
        absent &= BOTH_SYNAPSES;

    /* A column that was meant for a parameter must not give way to its default. */
    uint64_t stand_ins = absent & (BIT(DEXPEAK_C_M) | BIT(DEXPEAK_G_LEAK)) ? STAND_IN_MEMBRANE : 0;
    dexpeak_status status = dexpeak_check_columns(job, absent | (stand_ins & ~known));
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT && !status; p++) {
        bool is_imported =
            (p == DEXPEAK_E_EXC || p == DEXPEAK_E_INH) && !isnan(job->reversal[p - DEXPEAK_E_EXC]);
        double value = is_imported ? job->reversal[p - DEXPEAK_E_EXC] : values[p];
        if (absent & BIT(p))
            status = dexpeak_set_given(job, p, is_imported ? MODEL_FILE : DEFAULT,
                                       (dexpeak_interval){value, value});
    }
    if (status)
        return status;

    note_defaults(job, absent);
    if (job->task->has_membrane)
        note_odd_membrane(job);
    return DEXPEAK_OK;
}
