/* Steps through a table's rows. */
#include "read/table.h"

#include "base/number.h"
#include "read/header.h"

#include <math.h>
#include <stdlib.h>

static bool holds_values(const struct table_column *column)
{
    return column->role == PARAMETER || (column->role >= MIN && column->role <= RANGE);
}

bool may_be_pair(const struct table *table, size_t column)
{
    const char *cell = table->cells.cell[column], *comma = strchr(cell, ',');
    return table->columns[column].role == RANGE && table->delimiter != ';' && comma &&
           strncmp(table->columns[column].heading.name, "range", 5) == 0 &&
           comma == strrchr(cell, ',') && strspn(cell, "0123456789,") == strlen(cell) &&
           !(comma[1] == '0' && comma[2]);
}

/* Learns the decimal mark, and which unnamed columns hold something, as a pandas index does. */
static void survey(struct table *table)
{
    bool commas = false;
    for (size_t index = table->ahead_next; index < table->ahead_count; index++) {
        const char *line = table->ahead[index];
        if (line[strspn(line, " \t")] == '#' ||
            split_cells(&table->cells, line, table->delimiter) != SPLIT ||
            is_blank_row(&table->cells))
            continue;
        for (size_t k = 0; k < table->cells.count && k < table->column_count; k++) {
            struct table_column *column = &table->columns[k];
            const char *cell = table->cells.cell[k];
            if (holds_values(column) && starts_like_number(cell) && !may_be_pair(table, k)) {
                table->decimal = table->decimal ? table->decimal : decimal_evidence(cell);
                commas |= strchr(cell, ',') != NULL;
            } else if (column->role == UNNAMED && *cell) {
                struct buffer title = {0};
                buffer_printf(&title, "column_%zu", k + 1);
                free(column->title);
                *column = (struct table_column){.role = OTHER, .title = title.bytes};
            }
        }
    }
    /* Spreadsheets turn to semicolons because the comma is their decimal mark. */
    if (!table->decimal && commas && table->delimiter == ';')
        table->decimal = DECIMAL_COMMA;
    for (size_t k = 0; k < table->column_count; k++)
        table->text_count += table->columns[k].role == OTHER;
}

bool table_open(struct table *table, struct lines *lines, const struct vocabulary *vocabulary,
                dexpeak_error *error)
{
    *table = (struct table){.lines = *lines, .vocabulary = vocabulary};
    enum outcome outcome = GOT;
    char *line;
    while (table->ahead_count < LOOK_AHEAD &&
           (outcome = lines_next(&line, &table->lines, error)) == GOT)
        table->ahead[table->ahead_count++] = copy_text(line);
    if (outcome == BROKEN || !find_header(table, error))
        return false;
    survey(table);
    table->line = table->header_line;
    return true;
}

void table_close(struct table *table)
{
    lines_close(&table->lines);
    for (size_t k = 0; k < table->ahead_count; k++)
        free(table->ahead[k]);
    for (size_t k = 0; k < table->column_count; k++)
        free(table->columns[k].title);
    free(table->columns);
    buffer_free(&table->cells.storage);
    buffer_free(&table->record);
}

static enum outcome next_line(char **line, size_t *number, struct table *table,
                              dexpeak_error *error)
{
    if (table->ahead_next < table->ahead_count) {
        *line = table->ahead[table->ahead_next++];
        *number = table->ahead_next;
        return GOT;
    }
    enum outcome outcome = lines_next(line, &table->lines, error);
    *number = table->lines.number;
    return outcome;
}

/* A quoted cell may go on over several lines. */
static enum outcome split_record(struct table *table, char *line, dexpeak_error *error)
{
    enum split split = split_cells(&table->cells, line, table->delimiter);
    table->record.size = 0;
    while (split == OPEN_QUOTE) {
        size_t number;
        if (table->record.size == 0)
            buffer_add_text(&table->record, line);
        enum outcome outcome = next_line(&line, &number, table, error);
        if (outcome == ENDED || table->record.size > MAX_LINE)
            describe(error, table->line, "a quote opens here and is not closed within %d bytes",
                     MAX_LINE);
        if (outcome != GOT || table->record.size > MAX_LINE)
            return BROKEN;
        buffer_printf(&table->record, "\n%s", line);
        if (strchr(line, '"'))
            split = split_cells(&table->cells, table->record.bytes, table->delimiter);
    }
    if (split == SPLIT && table->delimiter == WIDE_SPACES &&
        table->cells.count < table->column_count)
        split = split_cells(&table->cells, line, ANY_SPACES);
    if (split == STRAY_QUOTE)
        describe(error, table->line,
                 "a quote is out of place; inside a quoted cell, write it twice");
    else if (split == TOO_MANY_CELLS)
        describe(error, table->line, "there are more columns than the limit of %d", MAX_COLUMNS);
    return split == SPLIT ? GOT : table->record.size ? BROKEN : BAD_ROW;
}

static void drop_trailing_comment(struct cells *cells, const struct table *table)
{
    for (size_t k = 0; k < cells->count; k++) {
        char *mark = strchr(cells->cell[k], '#');
        if (mark && k + 1 >= table->column_count &&
            (k >= table->column_count || holds_values(&table->columns[k]))) {
            *mark = '\0';
            cells->cell[k] = trim(cells->cell[k]);
            cells->count = k + 1;
        }
    }
}

/* A row of another length has probably slipped, which would put numbers under the wrong names. */
static bool check_shape(struct table *table, dexpeak_error *error)
{
    static char empty[] = "";
    struct cells *cells = &table->cells;
    if (!table->is_points)
        drop_trailing_comment(cells, table);
    size_t found = cells->count;
    while (cells->count > table->column_count && !*cells->cell[cells->count - 1])
        cells->count--;
    while (cells->count < table->column_count &&
           (table->columns[cells->count].role == UNNAMED ||
            (!table->is_points && !holds_values(&table->columns[cells->count]))))
        cells->cell[cells->count++] = empty;
    if (cells->count != table->column_count)
        return REFUSE(error, table->line, "found %zu cell%s, but the header has %zu%s", found,
                      found == 1 ? "" : "s", table->column_count,
                      found > table->column_count && table->delimiter == ','
                          ? "; is there a decimal comma, or a comma in text without quotes?"
                          : "");
    for (size_t k = 0; k < cells->count; k++)
        if (table->columns[k].role == UNNAMED && *cells->cell[k])
            return REFUSE(error, table->line, "found '%.60s' in column %zu, which has no heading",
                          cells->cell[k], k + 1);
    return true;
}

static void note_comment(struct table *table, const char *line)
{
    if (table->noted_comment || !table->is_points || table->columns[0].role != OTHER ||
        split_cells(&table->cells, line, table->delimiter) != SPLIT ||
        table->cells.count != table->column_count)
        return;
    note(
        "%s:%zu starts with #, so it is skipped as a comment, as are others like it; put the first "
        "cell in quotes to keep such a row",
        table->lines.name, table->line);
    table->noted_comment = true;
}

/* Most rows are bare numbers and words. Reading a number finds its end, so such a row is split and
 * read in one pass. Any other row is left as it was, for the general way. */
static bool read_plain_row(struct table *table, char *line)
{
    char *next = line, *stop = line + strlen(line);
    for (size_t k = 0; k < table->column_count; k++) {
        const char *end;
        if (table->columns[k].role == PARAMETER) {
            end = number_read(&table->numbers[k], next, stop);
            if (!end || !isfinite(table->numbers[k]))
                return false;
        } else {
            end = next + strcspn(next, (char[]){table->delimiter, '"', '\0'});
            if (table->columns[k].role != OTHER || end == next || !is_visible(*next) ||
                !is_visible(end[-1]))
                return false;
        }
        if (*end != (k + 1 < table->column_count ? table->delimiter : '\0'))
            return false;
        table->cells.cell[k] = next;
        next += end - next + 1;
    }
    for (size_t k = 1; k < table->column_count; k++)
        table->cells.cell[k][-1] = '\0';
    table->cells.count = table->column_count;
    return true;
}

static bool may_be_plain(const struct table *table)
{
    return table->is_points && table->decimal == DECIMAL_POINT &&
           (table->delimiter == ',' || table->delimiter == '\t' || table->delimiter == ';');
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

enum outcome table_next(struct table *table, dexpeak_error *error)
{
    for (;;) {
        char *line;
        enum outcome outcome = next_line(&line, &table->line, table, error);
        if (outcome == GOT && is_comment(line, table->delimiter)) {
            note_comment(table, line);
            continue;
        }
        table->is_plain = outcome == GOT && may_be_plain(table) && read_plain_row(table, line);
        if (table->is_plain)
            return GOT;
        /* The fence of a Markdown code block. */
        if (outcome == GOT && *line == '`' && strcmp(line, "```") == 0)
            continue;
        if (outcome == GOT)
            outcome = split_record(table, line, error);
        if (outcome != GOT)
            return outcome;
        if (!is_blank_row(&table->cells))
            return check_shape(table, error) ? GOT : BAD_ROW;
    }
}
