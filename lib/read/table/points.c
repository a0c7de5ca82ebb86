/* Reads the rows of a points table. */
#include "base/spelling.h"
#include "model/unit.h"
#include "read/table/table.h"

#include <math.h>
#include <string.h>

/* A column "unit" may as well name a neuron. One that repeats the usual units changes nothing. */
static bool check_unit_cell(const dexpeak_table *table, size_t k, struct refusal *why)
{
    const struct table_column *column = &table->columns[k];
    const char *cell = table->cells.cell[k];
    if (column->heading.name[0] != 'u' || !dexpeak_has_prefix(column->heading.name, "unit") ||
        !dexpeak_is_unit(cell) || strcmp(cell, "ms") == 0 || strcmp(cell, "nS") == 0 ||
        (!cell[1] && *cell != 's'))
        return true;
    return REFUSE(why, table->line,
                  "column '%.60s' says %s, but not for which columns; put units in the headings, "
                  "as in g_e (pS)",
                  column->title, cell);
}

static bool read_cell(double *out, dexpeak_table *table, size_t k, struct refusal *why)
{
    const struct table_column *column = &table->columns[k];
    if (table->is_plain && column->power == 0) {
        *out = table->numbers[k];
        return true;
    }

    const char *cell = table->cells.cell[k];
    if (!*cell && table->may_be_empty >> column->term & 1) {
        *out = NAN;
        return true;
    }
    if (!table->decimal)
        table->decimal = dexpeak_decimal_evidence(cell);
    const dexpeak_term *term = &table->vocabulary.terms[column->term];
    struct reading as = {term->name, term->unit, column->power, table->decimal};
    if (dexpeak_read_number(out, cell, &as, why))
        return true;
    why->error.line = table->line;
    return false;
}

static bool read_numbers(double *const columns[], size_t row, dexpeak_table *table,
                         struct refusal *why)
{
    for (size_t k = 0; k < table->column_count; k++) {
        const struct table_column *column = &table->columns[k];
        if (column->role == OTHER && !check_unit_cell(table, k, why))
            return false;
        if (column->role == TERM && columns[column->term] &&
            !read_cell(&columns[column->term][row], table, k, why))
            return false;
    }
    return true;
}

static bool keep_texts(dexpeak_table *table, struct refusal *why)
{
    for (size_t k = 0; k < table->column_count; k++)
        if (passes_through(&table->columns[k]))
            dexpeak_text_append(&table->texts, table->cells.cell[k],
                                strlen(table->cells.cell[k]) + 1);
    ARRAY_PUSH(table->lines, table->line);
    return (!table->texts.failed && !table->lines.failed) || REFUSE_NO_MEMORY(why);
}

/* A bound that no set attains, such as the time of a peak that never occurs, has no witness. */
static bool lacks_witness(const dexpeak_table *table)
{
    for (size_t k = 0; k < table->column_count; k++)
        if (table->columns[k].role == TERM && *table->cells.cell[k])
            return false;
    dexpeak_source_note(table->source, "%s:%zu is a bound without a set, so it is left out",
                        table->source->name, table->line);
    return true;
}

static bool lacks_event(const dexpeak_table *table)
{
    for (size_t k = 0; k < table->column_count; k++)
        if (strcmp(table->columns[k].title, "tau_decay") == 0 && !*table->cells.cell[k]) {
            dexpeak_source_note(table->source, "%s:%zu has no time constants, so it is left out",
                                table->source->name, table->line);
            return true;
        }
    return false;
}

static bool is_left_out(const dexpeak_table *table)
{
    return (table->holds_witnesses && lacks_witness(table)) ||
           (table->holds_fits && lacks_event(table));
}

static enum outcome next_set(dexpeak_table *table, struct refusal *why)
{
    enum outcome outcome = table->next_row(table, why);
    while (outcome == GOT && is_left_out(table))
        outcome = table->next_row(table, why);
    table->has_read_row = true;
    return outcome;
}

enum outcome dexpeak_read_set(double *const columns[], size_t row, dexpeak_table *table,
                              struct refusal *why)
{
    enum outcome outcome = next_set(table, why);
    if (outcome != GOT || !columns || read_numbers(columns, row, table, why))
        return outcome;
    return why->status == DEXPEAK_NO_MEMORY ? BROKEN : BAD_ROW;
}

void dexpeak_table_pass_through(dexpeak_table *table, uint64_t terms)
{
    for (size_t k = 0; k < table->column_count && table->is_points; k++) {
        struct table_column *column = &table->columns[k];
        if (column->role == TERM && terms >> column->term & 1)
            column->role = OTHER;
    }
}

void dexpeak_table_allow_empty(dexpeak_table *table, uint64_t terms)
{
    table->may_be_empty = terms;
}

dexpeak_status dexpeak_table_read(size_t *count, double *const columns[], dexpeak_table *table,
                                  size_t n, dexpeak_error *error)
{
    struct refusal why;
    *count = 0;
    table->texts.size = 0;
    table->lines.count = 0;
    if (!table->is_points)
        return dexpeak_hand_over(
            REFUSE(&why, 0, "this is a range table, which has no sets to read"), &why, error);

    for (; *count < n; ++*count) {
        enum outcome outcome = dexpeak_read_set(columns, *count, table, &why);
        if (outcome == ENDED)
            break;
        if (outcome == BAD_ROW)
            why.status = DEXPEAK_BAD_ROW;
        if (outcome != GOT || !keep_texts(table, &why))
            return dexpeak_hand_over(false, &why, error);
    }
    return DEXPEAK_OK;
}

const char *dexpeak_table_texts(size_t *size, const dexpeak_table *table)
{
    *size = table->texts.size;
    return table->texts.size ? table->texts.bytes : "";
}

bool dexpeak_take_only_row(dexpeak_table *table, struct refusal *why)
{
    enum outcome outcome = next_set(table, why);
    if (outcome == ENDED)
        return REFUSE(why, table->header_line, "found a header, but no rows below it");
    if (outcome != GOT)
        return false;

    for (size_t k = 0; k < table->column_count; k++) {
        const struct table_column *column = &table->columns[k];
        struct range_cells cells = {.range = {table->cells.cell[k], column->heading.unit}};
        if (column->role == OTHER && !check_unit_cell(table, k, why))
            return false;
        if (column->role == TERM && !dexpeak_take_range(table, column->term, &cells, why))
            return false;
    }

    outcome = next_set(table, why);
    if (outcome == GOT || outcome == BAD_ROW)
        return REFUSE(why, table->line,
                      "this is a second set of a points table, where one set or a range table was "
                      "expected");
    table->is_points = false;
    table->next_row = NULL;
    return outcome == ENDED;
}

dexpeak_status dexpeak_table_to_ranges(dexpeak_table *table, dexpeak_error *error)
{
    struct refusal why;
    return dexpeak_hand_over(!table->is_points || dexpeak_take_only_row(table, &why), &why, error);
}
