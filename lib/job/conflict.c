/* Rows that narrow or contradict each other, and the option that drops them. */
#include "job/job.h"

#include "base/length.h"
#include "base/spelling.h"
#include "sweep/space.h"

dexpeak_status dexpeak_read_without(dexpeak_job *job)
{
    const char *list = job->options.text[OPTION_WITHOUT];
    if (list && job->points)
        return JOB_FAIL(job, "usage", NOWHERE,
                        "%s drops rows of a range table, but %s is a points table",
                        NAMED(job, OPTION_WITHOUT), job->layout.input);

    for (char name[ITEM_SIZE]; dexpeak_next_item(name, &list);) {
        int term = dexpeak_term_named(job, name);
        const char *nearest = NULL;
        for (int other = 0; other < job->term_count; other++)
            nearest = dexpeak_nearer_name(name, nearest, name_of(job, other));
        if (term == NO_PARAMETER)
            return JOB_FAIL(job, "unknown-name", NOWHERE,
                            "%s names '%s', which is not a parameter%s", NAMED(job, OPTION_WITHOUT),
                            name, dexpeak_did_you_mean(nearest, "").text);

        if (term < job->free_begin)
            job->dropped |= BIT(term);
        else
            dexpeak_clear_given(given_of(job, term));
    }
    return DEXPEAK_OK;
}

void dexpeak_drop_without(dexpeak_job *job)
{
    for (uint64_t rest = job->dropped; rest; rest &= rest - 1)
        dexpeak_clear_given(given_of(job, __builtin_ctzll(rest)));
}

static dexpeak_ranges table_without(const dexpeak_job *job, uint64_t dropped)
{
    dexpeak_ranges table = *job->ranges;
    table.given &= ~dropped;
    return table;
}

static bool leaves_a_whole_table(const dexpeak_job *job, uint64_t dropped)
{
    dexpeak_ranges table = table_without(job, dropped);
    dexpeak_space *space;
    dexpeak_status status = dexpeak_space_new(&space, &table, NULL);
    dexpeak_space_free(space);
    return status != DEXPEAK_INVALID;
}

/* The culprit that is least likely to be missed: a table's row before one that was typed. */
static uint64_t row_to_drop(const dexpeak_job *job, uint64_t culprits, uint64_t dropped)
{
    static const int order[] = {DEXPEAK_G_I,    DEXPEAK_G_E,   DEXPEAK_P,      DEXPEAK_BETA,
                                DEXPEAK_RHO_I,  DEXPEAK_RHO_E, DEXPEAK_TAU_ID, DEXPEAK_TAU_ED,
                                DEXPEAK_TAU_IR, DEXPEAK_TAU_ER};
    for (int typed = 0; typed < 2; typed++)
        for (size_t k = 0; k < LENGTH(order); k++)
            if (culprits & BIT(order[k]) && (typed || given_of(job, order[k])->from == TABLE_ROW) &&
                leaves_a_whole_table(job, dropped | BIT(order[k])))
                return BIT(order[k]);
    return 0;
}

/* Rows whose loss ends every contradiction, and frees that parameter's range. 0 if none do. */
static uint64_t rows_to_drop(const dexpeak_job *job, dexpeak_parameter freed)
{
    for (uint64_t dropped = 0;;) {
        dexpeak_ranges table = table_without(job, dropped);
        uint64_t culprits = dexpeak_ranges_conflict(&table);
        if (!culprits)
            culprits = dexpeak_ranges_narrowing(&table, freed);
        if (!culprits)
            return dropped;

        uint64_t row = row_to_drop(job, culprits, dropped);
        if (!row)
            return 0;
        dropped |= row;
    }
}

/* The option is offered whole, with the rows that it already names. */
static struct worded offer(const dexpeak_job *job, dexpeak_parameter freed, const char *outcome)
{
    struct worded text = {""};
    uint64_t rows = rows_to_drop(job, freed);
    if (!rows)
        return text;

    char names[256] = "";
    for (uint64_t rest = rows | job->dropped; rest; rest &= rest - 1)
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", *names ? "," : "",
                 name_of(job, __builtin_ctzll(rest)));
    snprintf(text.text, sizeof text.text, "; %.200s %s", GIVEN_AS(job, OPTION_WITHOUT, names),
             outcome);
    return text;
}

dexpeak_status dexpeak_note_narrowed(dexpeak_job *job)
{
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++) {
        const struct given *given = given_of(job, p);
        uint64_t rows = given->from == TYPED ? dexpeak_ranges_narrowing(job->ranges, p) : 0;
        if (!rows)
            continue;

        char names[256];
        dexpeak_parameter_list(names, sizeof names, rows);
        dexpeak_interval left = dexpeak_space_range(job->space, p);
        NOTE(job, "narrowed", dexpeak_about(job, p), "the rows %s narrow %s=%s..%s to %.6g..%.6g%s",
             names, name_of(job, p), dexpeak_spell(given->range.lo).text,
             dexpeak_spell(given->range.hi).text, left.lo, left.hi,
             offer(job, p, "keeps all of it").text);
    }
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_fail_with_conflict(dexpeak_job *job, const dexpeak_error *error)
{
    /* It points at the last of those rows. */
    struct place place = {.file = job->layout.input};
    for (uint64_t rest = dexpeak_ranges_conflict(job->ranges); rest; rest &= rest - 1)
        if (given_of(job, __builtin_ctzll(rest))->line > place.line)
            place = dexpeak_place_of(job, __builtin_ctzll(rest));
    return JOB_FAIL_AS(job, DEXPEAK_INFEASIBLE, "conflict", place, "%s%s", error->message,
                       offer(job, DEXPEAK_PARAMETER_COUNT, "ends the contradiction").text);
}
