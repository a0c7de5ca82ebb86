/* Decides whether a job's sets are single pairs, trains, or a list of events. */
#include "job/job.h"

/* All that describes the synapses, which events replace. */
#define SYNAPSE_PARAMETERS (((BIT(DEXPEAK_C_M) - 1) & ~BIT(DEXPEAK_T)) | TRAIN_PARAMETERS)

static dexpeak_status settle_events(dexpeak_job *job)
{
    uint64_t replaced = dexpeak_known_parameters(job) & SYNAPSE_PARAMETERS;
    if (replaced)
        return JOB_FAIL(job, "conflict", dexpeak_about(job, __builtin_ctzll(replaced)),
                        "%s is given, but %s lists every synapse; leave one of the two out",
                        name_of(job, __builtin_ctzll(replaced)), NAMED(job, OPTION_EVENTS));

    dexpeak_status status = dexpeak_read_events(job);
    job->layout.events = job->events;
    dexpeak_event event;
    for (size_t k = 0; !status && dexpeak_events_get(&event, job->events, k); k++)
        job->has_block |= event.mg > 0;
    return status || job->task->covers_trains ? status : dexpeak_require_pair(job, job->task->name);
}

/* A typed rate replaces a table's interval, and the reverse. */
static void prefer_typed(dexpeak_job *job, int typed, int other)
{
    if (given_of(job, typed)->from != TYPED)
        return;
    if (given_of(job, other)->from == TABLE_ROW)
        dexpeak_clear_given(given_of(job, other));
    dexpeak_pass_through(job, other);
}

/* A synapse that releases everything at rest cannot release more. */
static void note_idle_facilitation(const dexpeak_job *job, int decay, int share, int increment)
{
    if (has_term(job, increment) && !has_term(job, decay))
        NOTE(job, "unused", dexpeak_about(job, increment),
             "%s has no effect while %s is 0, its default", name_of(job, increment),
             name_of(job, decay));
    if (has_term(job, decay) && !has_term(job, share))
        NOTE(job, "unused", dexpeak_about(job, decay),
             "%s has no effect while %s is 1, its default; facilitation needs a lower %s",
             name_of(job, decay), name_of(job, share), name_of(job, share));
}

/* Without pulses, a column such as "rate" may be about anything. */
static dexpeak_status set_aside(dexpeak_job *job, uint64_t idle)
{
    dexpeak_status status = dexpeak_check_columns(job, BIT(DEXPEAK_PULSES));
    if (status)
        return status;

    for (uint64_t rest = idle; rest; rest &= rest - 1)
        dexpeak_pass_through(job, __builtin_ctzll(rest));
    NOTE(job, "unused", dexpeak_about(job, __builtin_ctzll(idle)),
         "%s has no effect on a single pulse; pulses=N makes a train",
         name_of(job, __builtin_ctzll(idle)));
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_settle_trains(dexpeak_job *job)
{
    if (has_option(job, OPTION_EVENTS))
        return settle_events(job);

    prefer_typed(job, DEXPEAK_RATE, DEXPEAK_INTERVAL);
    prefer_typed(job, DEXPEAK_INTERVAL, DEXPEAK_RATE);
    uint64_t known = dexpeak_known_parameters(job) & TRAIN_PARAMETERS;
    if (!has_term(job, DEXPEAK_PULSES))
        return known ? set_aside(job, known) : DEXPEAK_OK;

    const struct given *pulses = given_of(job, DEXPEAK_PULSES);
    job->layout.has_trains = pulses->from == ABSENT || pulses->list || pulses->range.hi > 1;
    for (size_t k = 0; pulses->array && k < job->array_count; k++)
        job->layout.has_trains |= pulses->array[k] != 1;
    if (!job->layout.has_trains)
        return DEXPEAK_OK;

    if (!job->task->covers_trains)
        return dexpeak_require_pair(job, job->task->name);
    note_idle_facilitation(job, DEXPEAK_TAU_FAC_E, DEXPEAK_U_E, DEXPEAK_F_E);
    note_idle_facilitation(job, DEXPEAK_TAU_FAC_I, DEXPEAK_U_I, DEXPEAK_F_I);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_note_cut_train(dexpeak_job *job)
{
    /* A window that was typed is meant. */
    if (!job->layout.has_trains || given_of(job, DEXPEAK_T)->from != TABLE_ROW)
        return DEXPEAK_OK;

    double interval = has_term(job, DEXPEAK_INTERVAL)
                          ? given_of(job, DEXPEAK_INTERVAL)->range.hi
                          : dexpeak_interval_at(given_of(job, DEXPEAK_RATE)->range.lo);
    double last = given_of(job, DEXPEAK_DELTA_E)->range.hi +
                  (given_of(job, DEXPEAK_PULSES)->range.hi - 1) * interval;
    if (isfinite(last) && last >= job->layout.window.hi)
        NOTE(job, "cut-train", dexpeak_place_of(job, DEXPEAK_T),
             "the window t ends at %g ms, before the last pulse is under way; %s drops it",
             job->layout.window.hi, GIVEN_AS(job, OPTION_WITHOUT, "t"));
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_require_pair(dexpeak_job *job, const char *what)
{
    if (job->events)
        return JOB_FAIL(job, "usage", NOWHERE,
                        "%s does not cover trains or events, only a single pair", what);
    if (job->layout.has_trains)
        return JOB_FAIL(job, "usage", dexpeak_about(job, DEXPEAK_PULSES),
                        "%s does not cover trains, only a single pair; pulses=1 takes the first "
                        "pulse alone",
                        what);
    return DEXPEAK_OK;
}
