/* Steps through the rows of delimited text. */
#include "base/decimal.h"
#include "base/spelling.h"
#include "read/table/table.h"

#include <math.h>
#include <string.h>

static enum outcome next_line(char **line, size_t *number, dexpeak_table *table,
                              struct refusal *why)
{
    struct delimited *text = &table->delimited;
    if (text->ahead_next < text->ahead_count) {
        *line = text->ahead[text->ahead_next++];
        *number = text->ahead_next;
        return GOT;
    }

    enum outcome outcome = dexpeak_source_next_line(line, table->source, longest_line(table), why);
    *number = table->source->line;
    return outcome;
}

/* A quoted cell may go on over several lines. */
static bool split_long_record(dexpeak_table *table, char *line, struct refusal *why)
{
    struct text *record = &table->delimited.record;
    record->size = 0;
    dexpeak_text_append(record, line, strlen(line));

    enum split split = OPEN_QUOTE;
    while (split == OPEN_QUOTE) {
        size_t number;
        enum outcome outcome = next_line(&line, &number, table, why);
        if (outcome == ENDED || record->size > MAX_LINE)
            return REFUSE(why, table->line, "a quote opens here and is not closed within %d bytes",
                          MAX_LINE);
        if (outcome != GOT)
            return false;

        dexpeak_text_add(record, "\n%s", line);
        if (record->failed)
            return REFUSE_NO_MEMORY(why);
        if (strchr(line, '"'))
            split = dexpeak_split_cells(&table->cells, record->bytes, table->delimited.delimiter);
    }
    return dexpeak_check_split(split, table->line, why);
}

static enum outcome split_record(dexpeak_table *table, char *line, struct refusal *why)
{
    char delimiter = table->delimited.delimiter;
    enum split split = dexpeak_split_cells(&table->cells, line, delimiter);
    if (split == OPEN_QUOTE)
        return split_long_record(table, line, why) ? GOT : BROKEN;
    if (split == SPLIT && delimiter == WIDE_SPACES && table->cells.count < table->column_count)
        split = dexpeak_split_cells(&table->cells, line, ANY_SPACES);

    if (dexpeak_check_split(split, table->line, why))
        return GOT;
    return split == SPLIT_NO_MEMORY ? BROKEN : BAD_ROW;
}

static void drop_trailing_comment(struct cells *cells, const dexpeak_table *table)
{
    for (size_t k = 0; k < cells->count; k++) {
        char *mark = strchr(cells->cell[k], '#');
        if (mark && k + 1 >= table->column_count &&
            (k >= table->column_count || holds_values(&table->columns[k]))) {
            *mark = '\0';
            cells->cell[k] = dexpeak_trim(cells->cell[k]);
            cells->count = k + 1;
        }
    }
}

static bool may_be_left_off(const dexpeak_table *table, const struct table_column *column)
{
    return column->role == UNNAMED || (!table->is_points && !holds_values(column));
}

/* A row of another length has probably slipped, which would put numbers under the wrong names. */
static bool check_shape(dexpeak_table *table, struct refusal *why)
{
    static char empty[] = "";
    struct cells *cells = &table->cells;
    if (!table->is_points)
        drop_trailing_comment(cells, table);

    size_t found = cells->count, wanted = table->column_count;
    while (cells->count > wanted && !*cells->cell[cells->count - 1])
        cells->count--;
    while (cells->count < wanted && may_be_left_off(table, &table->columns[cells->count]))
        cells->cell[cells->count++] = empty;
    if (cells->count != wanted)
        return REFUSE(why, table->line, "found %zu cell%s, but the header has %zu%s", found,
                      found == 1 ? "" : "s", wanted,
                      found > wanted && table->delimited.delimiter == ','
                          ? "; is there a decimal comma, or a comma in text without quotes?"
                          : "");

    for (size_t k = 0; k < cells->count; k++)
        if (table->columns[k].role == UNNAMED && *cells->cell[k])
            return REFUSE(why, table->line, "found '%.60s' in column %zu, which has no heading",
                          cells->cell[k], k + 1);
    return true;
}

/* A label such as #1 makes a row look like a comment. */
static void note_comment(dexpeak_table *table, const char *line)
{
    struct delimited *text = &table->delimited;
    if (text->noted_comment || !table->is_points || table->columns[0].role != OTHER ||
        dexpeak_split_cells(&table->cells, line, text->delimiter) != SPLIT ||
        table->cells.count != table->column_count)
        return;

    dexpeak_source_note(table->source,
                        "%s:%zu starts with #, so it is skipped as a comment, as are others like "
                        "it; put the first cell in quotes to keep such a row",
                        table->source->name, table->line);
    text->noted_comment = true;
}

/* Where a bare number or word ends, or NULL if the cell is anything else. */
static const char *plain_cell_end(dexpeak_table *table, size_t k, const char *cell,
                                  const char *stop)
{
    if (table->columns[k].role == TERM) {
        const char *end = dexpeak_decimal_read(&table->numbers[k], cell, stop);
        return end && isfinite(table->numbers[k]) ? end : NULL;
    }

    const char *end = cell + strcspn(cell, (char[]){table->delimited.delimiter, '"', '\0'});
    bool bare = end > cell && is_visible(*cell) && is_visible(end[-1]);
    return bare && table->columns[k].role == OTHER ? end : NULL;
}

/* Most rows are bare numbers and words. Reading a number finds its end, so such a row is split and
 * read in one pass. Any other row is left as it was, for the general way. */
static bool read_plain_row(dexpeak_table *table, char *line)
{
    char delimiter = table->delimited.delimiter;
    if (!table->is_points || table->decimal != DECIMAL_POINT ||
        (delimiter != ',' && delimiter != '\t' && delimiter != ';'))
        return false;

    char *next = line, *stop = line + strlen(line);
    for (size_t k = 0; k < table->column_count; k++) {
        const char *end = plain_cell_end(table, k, next, stop);
        if (!end || *end != (k + 1 < table->column_count ? delimiter : '\0'))
            return false;
        table->cells.cell[k] = next;
        next += end - next + 1;
    }

    for (size_t k = 1; k < table->column_count; k++)
        table->cells.cell[k][-1] = '\0';
    table->cells.count = table->column_count;
    return true;
}

/* A spreadsheet's error, such as #DIV/0! or #N/A, starts a bad row and not a comment. */
static bool is_comment(const char *line, char delimiter)
{
    if (*line > '#')
        return false;
    line += strspn(line, " \t");
    if (*line != '#')
        return false;

    size_t length = 1 + strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    bool marked = length > 1 && (line[length] == '!' || line[length] == '?');
    bool is_error = marked || strncmp(line, "#N/A", 4) == 0 || strncmp(line, "#NV", 3) == 0;
    char next = line[length + marked];
    return !is_error || (next && next != (delimiter == WIDE_SPACES ? ' ' : delimiter));
}

enum outcome dexpeak_delimited_next(dexpeak_table *table, struct refusal *why)
{
    for (;;) {
        char *line;
        enum outcome outcome = next_line(&line, &table->line, table, why);
        if (outcome != GOT)
            return outcome;
        if (is_comment(line, table->delimited.delimiter)) {
            note_comment(table, line);
            continue;
        }
        /* The fence of a Markdown code block. */
        if (*line == '`' && strcmp(line, "```") == 0)
            continue;

        table->is_plain = read_plain_row(table, line);
        if (!table->is_plain)
            outcome = split_record(table, line, why);
        if (outcome != GOT)
            return outcome;
        if ((!table->is_plain && dexpeak_is_blank_row(&table->cells)) ||
            dexpeak_skips_summary(table))
            continue;
        return table->is_plain || check_shape(table, why) ? GOT : BAD_ROW;
    }
}
