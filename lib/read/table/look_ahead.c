/* Starts on delimited text: reads ahead, and learns what the header alone does not show. */
#include "base/spelling.h"
#include "read/table/table.h"

#include <stdlib.h>
#include <string.h>

static bool read_ahead(dexpeak_table *table, struct refusal *why)
{
    struct delimited *text = &table->delimited;
    while (text->ahead_count < LOOK_AHEAD) {
        char *line;
        enum outcome outcome =
            dexpeak_source_next_line(&line, table->source, longest_line(table), why);
        if (outcome != GOT)
            return outcome == ENDED;

        text->ahead[text->ahead_count] = strdup(line);
        if (!text->ahead[text->ahead_count++])
            return REFUSE_NO_MEMORY(why);
    }
    return true;
}

bool dexpeak_split_ahead(dexpeak_table *table, size_t index)
{
    const char *line = table->delimited.ahead[index];
    return line[strspn(line, " \t")] != '#' && strcmp(line, "```") != 0 &&
           dexpeak_split_cells(&table->cells, line, table->delimited.delimiter) == SPLIT &&
           !dexpeak_is_blank_row(&table->cells);
}

/* R puts a row's name in quotes, and its numbers in none. */
static bool has_quoted_label(const dexpeak_table *table, const char *line)
{
    const char *closing = *line == '"' ? strchr(line + 1, '"') : NULL;
    return closing && closing[1] && (closing[2] != '"' || !holds_values(&table->columns[0]));
}

/* Whether the first of the current cells cannot be the first column's. */
static bool starts_with_label(const dexpeak_table *table, const char *line)
{
    const struct table_column *first = &table->columns[0];
    const char *label = table->cells.cell[0];
    bool ends_full = *table->cells.cell[table->cells.count - 1];
    if (ends_full && has_quoted_label(table, line))
        return true;
    if (!*label || (!holds_values(first) && strcmp(first->title, "count") != 0))
        return false;

    /* A wrong guess in a recording would give uneven times, which are refused. */
    if (table->of_recording && ends_full && table->delimited.delimiter != ',' &&
        !label[strspn(label, "0123456789")])
        return true;
    return !dexpeak_starts_like_number(label) || dexpeak_has_suffix(label, "%");
}

/* R, and pandas on a screen, give the labels of the rows no heading. That is beyond doubt if every
 * row has one cell too many, and starts with a label. */
static bool has_bare_index(dexpeak_table *table)
{
    bool any = false;
    for (size_t index = table->delimited.ahead_next; index < table->delimited.ahead_count;
         index++) {
        if (!dexpeak_split_ahead(table, index))
            continue;
        if (table->cells.count != table->column_count + 1 ||
            !starts_with_label(table, table->delimited.ahead[index]))
            return false;
        any = true;
    }
    return any;
}

/* A column that holds something but has no heading, such as a pandas index, passes through. */
static bool name_column(dexpeak_table *table, size_t index, struct refusal *why)
{
    struct text title = {0};
    dexpeak_text_add(&title, "column_%zu", index + 1);
    free(table->columns[index].title);
    table->columns[index] =
        (struct table_column){.role = OTHER, .term = NO_TERM, .title = title.bytes};
    return !title.failed || REFUSE_NO_MEMORY(why);
}

/* Finds the decimal mark, and the columns that lack only a heading. */
static bool inspect_rows(dexpeak_table *table, struct refusal *why)
{
    bool commas = false;
    for (size_t index = table->delimited.ahead_next; index < table->delimited.ahead_count;
         index++) {
        if (!dexpeak_split_ahead(table, index))
            continue;
        for (size_t k = 0; k < table->cells.count && k < table->column_count; k++) {
            const struct table_column *column = &table->columns[k];
            const char *cell = table->cells.cell[k];
            if (column->role == UNNAMED && *cell && !name_column(table, k, why))
                return false;
            if (!holds_values(column) || !dexpeak_starts_like_number(cell) ||
                dexpeak_may_be_pair(table, k))
                continue;
            if (!table->decimal)
                table->decimal = dexpeak_decimal_evidence(cell);
            commas |= strchr(cell, ',') != NULL;
        }
    }

    /* Spreadsheets turn to semicolons because the comma is their decimal mark. */
    if (!table->decimal && commas && table->delimited.delimiter == ';')
        table->decimal = DECIMAL_COMMA;
    return true;
}

bool dexpeak_delimited_open(dexpeak_table *table, const char *header, struct refusal *why)
{
    if (!read_ahead(table, why) || !dexpeak_find_header(table, header, why))
        return false;
    if (has_bare_index(table)) {
        memmove(table->columns + 1, table->columns, table->column_count++ * sizeof *table->columns);
        table->columns[0] = (struct table_column){.role = UNNAMED};
    }

    table->next_row = dexpeak_delimited_next;
    if (!inspect_rows(table, why) || !dexpeak_read_if_transposed(table, why))
        return false;
    dexpeak_read_unit_row(table);
    return true;
}
