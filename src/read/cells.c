#include "read/cells.h"

#include "base/text.h"

#include <csv.h>

static bool add_cell(struct cells *cells, char *text)
{
    if (cells->count == MAX_COLUMNS)
        return false;
    cells->cell[cells->count++] = text;
    return true;
}

/* It searches the line and cuts the copy, as a wide load of bytes that were just written stalls. */
static enum split split_plain(struct cells *cells, char *copy, const char *line, size_t size,
                              char delimiter)
{
    for (size_t at = 0, end; at <= size; at = end + 1) {
        const char *found = memchr(line + at, delimiter, size - at);
        end = found ? (size_t)(found - line) : size;
        copy[end] = '\0';
        bool bare = end > at && is_visible(line[at]) && is_visible(line[end - 1]);
        if (!add_cell(cells, bare ? copy + at : trim(copy + at)))
            return TOO_MANY_CELLS;
    }
    return SPLIT;
}

static char *space_run_end(char *text, size_t least)
{
    for (char *next = text; *next; next++) {
        size_t run = strspn(next, " \t");
        /* A unit in brackets belongs to the name before it. */
        if ((run >= least || *next == '\t') && !(run == 1 && next[1] && strchr("([", next[1])))
            return next;
    }
    return text + strlen(text);
}

static enum split split_spaces(struct cells *cells, char *line, size_t least)
{
    for (line = trim(line); *line; line += strspn(line, " \t")) {
        char *closing = *line == '"' ? strchr(line + 1, '"') : NULL;
        char *end = closing ? closing : space_run_end(line, least);
        if (!add_cell(cells, line + (closing != NULL)))
            return TOO_MANY_CELLS;
        line = end + (*end != '\0');
        *end = '\0';
    }
    return SPLIT;
}

static void keep_field(void *text, size_t length, void *cells)
{
    buffer_add(&((struct cells *)cells)->storage, length ? text : "", length);
    buffer_add_byte(&((struct cells *)cells)->storage, '\0');
}

static enum split split_quoted(struct cells *cells, const char *line, char delimiter)
{
    struct csv_parser parser;
    enum split outcome = STRAY_QUOTE;
    size_t length = strlen(line);
    cells->storage.size = 0;
    csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI);
    csv_set_delim(&parser, (unsigned char)delimiter);
    if (csv_parse(&parser, line, length, keep_field, NULL, cells) == length)
        outcome = csv_fini(&parser, keep_field, NULL, cells) == 0 ? SPLIT : OPEN_QUOTE;
    csv_free(&parser);
    for (size_t at = 0; outcome == SPLIT && at < cells->storage.size;) {
        char *field = cells->storage.bytes + at;
        at += strlen(field) + 1;
        if (!add_cell(cells, trim(field)))
            return TOO_MANY_CELLS;
    }
    return outcome;
}

/* A quote inside a cell, as in 5" disk, is only a character. */
static bool has_quoted_cell(const char *line, char delimiter)
{
    for (const char *quote = strchr(line, '"'); quote; quote = strchr(quote + 1, '"')) {
        const char *before = quote;
        while (before > line && before[-1] == ' ')
            before--;
        if (before == line || before[-1] == delimiter)
            return true;
    }
    return false;
}

enum split split_cells(struct cells *cells, const char *line, char delimiter)
{
    cells->count = cells->storage.size = 0;
    bool spaces = delimiter == WIDE_SPACES || delimiter == ANY_SPACES;
    if (!spaces && delimiter != '|' && has_quoted_cell(line, delimiter))
        return split_quoted(cells, line, delimiter);
    buffer_add_text(&cells->storage, line);
    char *text = buffer_text(&cells->storage);
    if (spaces)
        return split_spaces(cells, text, delimiter == WIDE_SPACES ? 2 : 1);
    size_t size = cells->storage.size;
    if (delimiter == '|') {
        text = trim(text);
        text += *text == '|';
        size = strlen(text) - has_suffix(text, "|");
    }
    return split_plain(cells, text, line + (text - cells->storage.bytes), size, delimiter);
}

bool is_blank_row(const struct cells *cells)
{
    for (size_t k = 0; k < cells->count; k++)
        if (cells->cell[k][strspn(cells->cell[k], "-=:+")])
            return false;
    return true;
}
