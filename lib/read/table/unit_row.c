/* Reads the row of units that Origin and spreadsheets put below the headings. */
#include "base/spelling.h"
#include "model/unit.h"
#include "read/table/table.h"

#include <string.h>

/* "ms", "(ms)" and "[ms]" are the same, and "-" is nothing. */
static struct heading unit_in(const char *cell)
{
    struct heading out = {"", ""};
    size_t length = strlen(cell), brackets = length >= 2 && strchr("([", *cell);
    if (cell[strspn(cell, "-")])
        snprintf(out.unit, sizeof out.unit, "%.*s", (int)(length - 2 * brackets), cell + brackets);
    return out;
}

/* Whether the unit suits the column's term, and any unit in its heading. */
static bool suits(int *power, const dexpeak_table *table, const struct table_column *column,
                  const char *unit)
{
    return dexpeak_unit_power(power, unit, table->vocabulary.terms[column->term].unit, true) &&
           (!*column->heading.unit || *power == column->power);
}

static bool is_unit_row(const dexpeak_table *table)
{
    bool any = false;
    for (size_t k = 0; k < table->cells.count; k++) {
        struct heading cell = unit_in(table->cells.cell[k]);
        int power;
        if (!*cell.unit)
            continue;
        if (k >= table->column_count)
            return false;
        if (table->columns[k].role == TERM && !suits(&power, table, &table->columns[k], cell.unit))
            return false;
        any |= table->columns[k].role == TERM ? !is_digit(*cell.unit) || cell.unit[1] == '/'
                                              : table->of_recording && dexpeak_is_unit(cell.unit);
    }
    return any;
}

static void take_units(dexpeak_table *table)
{
    for (size_t k = 0; k < table->cells.count && k < table->column_count; k++) {
        struct table_column *column = &table->columns[k];
        struct heading cell = unit_in(table->cells.cell[k]);
        if (!*cell.unit)
            continue;
        if (column->role == TERM)
            suits(&column->power, table, column, cell.unit);
        memcpy(column->heading.unit, cell.unit, NAME_SIZE);
        column->has_unit_below = true;
    }
}

static bool has_time(const dexpeak_table *table)
{
    for (size_t k = 0; k < table->cells.count && k < table->column_count; k++)
        if (table->columns[k].role == TERM && dexpeak_starts_like_number(table->cells.cell[k]))
            return true;
    return false;
}

/* Splits the next row that was read ahead, and leaves it the next. */
static bool peek(dexpeak_table *table, size_t *index)
{
    while (*index < table->delimited.ahead_count && !dexpeak_split_ahead(table, *index))
        ++*index;
    return *index < table->delimited.ahead_count;
}

void dexpeak_read_unit_row(dexpeak_table *table)
{
    struct delimited *text = &table->delimited;
    size_t index = text->ahead_next;
    if (!table->is_points || !peek(table, &index) || !is_unit_row(table))
        return;
    take_units(table);
    text->ahead_next = ++index;

    /* Origin's third row holds comments. */
    if (table->of_recording && peek(table, &index) && !has_time(table)) {
        dexpeak_source_note(table->source, "%s:%zu has no time, so it is skipped as a comment",
                            table->source->name, index + 1);
        text->ahead_next = index + 1;
    }
}
