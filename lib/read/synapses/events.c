/* Events from a table, a row each. */
#include "train/events.h"

#include "base/error.h"
#include "base/spelling.h"
#include "read/table/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TYPE, ONSET, G, TAU_RISE, TAU_DECAY, E_REV, MG, MG_KD, MG_SLOPE, TERM_COUNT };
enum { OPTIONAL = 1U << E_REV | 1U << MG | 1U << MG_KD | 1U << MG_SLOPE };

static const dexpeak_term terms[TERM_COUNT] = {
    {"type", "", "e or i"},
    {"onset", "ms", "onset"},
    {"g", "nS", "peak conductance"},
    {"tau_rise", "ms", "rise time constant"},
    {"tau_decay", "ms", "decay time constant"},
    {"e_rev", "mV", "reversal potential"},
    {"mg", "mM", "magnesium"},
    {"mg_kd", "mM", "magnesium that blocks half at 0 mV"},
    {"mg_slope", "1/mV", "steepness of the block"}};

static bool check_columns(const dexpeak_table *table, struct refusal *why)
{
    static const char *const needed = "a table of events has a row for each, and the columns type, "
                                      "onset, g, tau_rise and tau_decay";
    if (!table->is_points)
        return REFUSE(why, table->header_line, "this is a range table, but %s", needed);

    uint64_t absent = ~dexpeak_table_terms(table) & ((1U << TERM_COUNT) - 1);
    if (!dexpeak_check_headings(table, absent, why))
        return false;
    return !(absent & ~OPTIONAL) ||
           REFUSE(why, table->header_line,
                  "there is no column %s; %s. If a column has another name, add %s",
                  terms[__builtin_ctzll(absent)].name, needed,
                  RENAME_IN(table->source, "THEIRS", "OURS"));
}

dexpeak_status dexpeak_event_type_read(dexpeak_event_type *out, const char *text,
                                       dexpeak_error *error)
{
    static const char *const excitatory[] = {"e", "ex", "exc", "excitatory", "ampa", "nmda", NULL};
    static const char *const inhibitory[] = {"i", "in", "inh", "inhibitory", NULL};

    if (dexpeak_is_listed(text, excitatory))
        *out = DEXPEAK_EXCITATORY;
    else if (dexpeak_is_listed(text, inhibitory) || dexpeak_has_prefix(text, "gaba"))
        *out = DEXPEAK_INHIBITORY;
    else
        return FAIL(error, DEXPEAK_INVALID, "type is '%.60s', where e or i was expected", text);
    return DEXPEAK_OK;
}

static bool read_rows(dexpeak_events *events, dexpeak_table *table, struct refusal *why)
{
    int type_column = dexpeak_table_term_column(NULL, table, TYPE);
    dexpeak_table_allow_empty(table, OPTIONAL);

    /* Its cells are words, which the reader must keep as they are. */
    table->columns[type_column].role = OTHER;

    for (bool noted = false;;) {
        dexpeak_event event = {.e_rev = NAN, .mg = NAN};
        dexpeak_mg_block block = {NAN, NAN};
        double *const cells[TERM_COUNT] = {
            NULL,         &event.onset, &event.g,  &event.tau_rise, &event.tau_decay,
            &event.e_rev, &event.mg,    &block.kd, &block.slope};
        enum outcome outcome = dexpeak_read_set(cells, 0, table, why);
        if (outcome != GOT)
            return outcome == ENDED;

        if (!noted && isnan(event.mg) &&
            dexpeak_same_word(table->cells.cell[type_column], "nmda")) {
            dexpeak_source_note(table->source,
                                "%s:%zu is NMDA, but has no mg, so it has no magnesium block",
                                table->source->name, table->line);
            noted = true;
        }

        event.mg = isnan(event.mg) ? 0 : event.mg;
        why->status =
            dexpeak_event_type_read(&event.type, table->cells.cell[type_column], &why->error);
        if (!why->status)
            why->status = dexpeak_events_append(events, &event, block, &why->error);
        why->error.line = table->line;
        if (why->status)
            return false;
    }
}

static void note_unused(const dexpeak_table *table)
{
    for (size_t k = 0; k < table->column_count; k++)
        if (table->columns[k].role == OTHER)
            dexpeak_source_note(table->source, "%s: column '%.60s' is not used",
                                table->source->name, table->columns[k].title);
}

static bool read_events(dexpeak_events *events, dexpeak_table *table, struct refusal *why)
{
    if (!check_columns(table, why))
        return false;

    note_unused(table);
    if (!read_rows(events, table, why))
        return false;
    if (events->count == 0)
        return REFUSE(why, table->header_line, "found a header, but no rows below it");

    why->status = dexpeak_events_sort(events, &why->error);
    return !why->status;
}

dexpeak_status dexpeak_events_read(dexpeak_events **out, dexpeak_source *source,
                                   const char *const *renames, const char *header,
                                   dexpeak_error *error)
{
    *out = NULL;
    dexpeak_table *table;
    dexpeak_status status =
        dexpeak_table_open(&table, source, terms, TERM_COUNT, renames, header, error);
    if (status)
        return status;

    struct refusal why;
    dexpeak_events *events = calloc(1, sizeof *events);
    bool done = events ? read_events(events, table, &why) : REFUSE_NO_MEMORY(&why);
    dexpeak_table_free(table);

    if (done)
        *out = events;
    else
        dexpeak_events_free(events);
    return dexpeak_hand_over(done, &why, error);
}
