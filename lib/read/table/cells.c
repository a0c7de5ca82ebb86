/* Splits a line at its delimiter, at runs of spaces, or by the rules for quoted cells. */
#include "read/table/cells.h"

#include "base/spelling.h"

#include <math.h>
#include <string.h>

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
        if (!add_cell(cells, bare ? copy + at : dexpeak_trim(copy + at)))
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
    for (line = dexpeak_trim(line); *line; line += strspn(line, " \t")) {
        char *closing = *line == '"' ? strchr(line + 1, '"') : NULL;
        char *end = closing ? closing : space_run_end(line, least);
        if (!add_cell(cells, line + (closing != NULL)))
            return TOO_MANY_CELLS;
        line = end + (*end != '\0');
        *end = '\0';
    }
    return SPLIT;
}

void dexpeak_store_cell(struct cells *cells, const char *text, size_t length)
{
    dexpeak_text_append(&cells->storage, length ? text : "", length);
    dexpeak_text_append(&cells->storage, "", 1);
}

void dexpeak_store_number(struct cells *cells, double x)
{
    char digits[DEXPEAK_NUMBER_SIZE];
    dexpeak_store_cell(cells, digits, isnan(x) ? 0 : dexpeak_number_write(digits, x));
}

enum split dexpeak_index_cells(struct cells *cells)
{
    cells->count = 0;
    if (cells->storage.failed)
        return SPLIT_NO_MEMORY;
    for (size_t at = 0; at < cells->storage.size; at += strlen(cells->storage.bytes + at) + 1)
        if (!add_cell(cells, cells->storage.bytes + at))
            return TOO_MANY_CELLS;
    return SPLIT;
}

/* Spaces and tabs may stand around a quoted cell, unless they are the delimiter. */
static const char *past_padding(const char *text, char delimiter)
{
    while ((*text == ' ' || *text == '\t') && *text != delimiter)
        text++;
    return text;
}

/* Stores what follows an opening quote, in which "" is one quote. Returns the place after the
 * closing quote, or NULL if there is none. */
static const char *store_quoted(struct cells *cells, const char *text)
{
    for (const char *quote; (quote = strchr(text, '"')); text = quote + 2) {
        if (quote[1] != '"') {
            dexpeak_store_cell(cells, text, (size_t)(quote - text));
            return quote + 1;
        }
        dexpeak_text_append(&cells->storage, text, (size_t)(quote + 1 - text));
    }
    return NULL;
}

/* The rules of RFC 4180. Outside quotes, a line break ends a cell, and empty lines are skipped. */
static enum split store_cells(struct cells *cells, const char *line, char delimiter)
{
    const char stops[] = {delimiter, '"', '\r', '\n', '\0'};
    for (bool is_due = false;; is_due = *line++ == delimiter) {
        line = past_padding(line, delimiter);
        if (*line == '"') {
            line = store_quoted(cells, line + 1);
            if (!line)
                return OPEN_QUOTE;
            line = past_padding(line, delimiter);
        } else {
            size_t length = strcspn(line, stops);
            if (length > 0 || is_due || *line == delimiter)
                dexpeak_store_cell(cells, line, length);
            line += length;
        }
        if (!*line)
            return SPLIT;
        if (*line != delimiter && *line != '\r' && *line != '\n')
            return STRAY_QUOTE;
    }
}

static enum split split_quoted(struct cells *cells, const char *line, char delimiter)
{
    enum split outcome = store_cells(cells, line, delimiter);
    if (outcome == SPLIT)
        outcome = dexpeak_index_cells(cells);
    for (size_t k = 0; k < cells->count; k++)
        cells->cell[k] = dexpeak_trim(cells->cell[k]);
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

enum split dexpeak_split_cells(struct cells *cells, const char *line, char delimiter)
{
    cells->count = 0;
    cells->storage.size = 0;
    bool spaces = delimiter == WIDE_SPACES || delimiter == ANY_SPACES;
    if (!spaces && delimiter != '|' && has_quoted_cell(line, delimiter))
        return split_quoted(cells, line, delimiter);

    size_t size = strlen(line);
    dexpeak_text_append(&cells->storage, line, size);
    if (cells->storage.failed)
        return SPLIT_NO_MEMORY;
    char *text = cells->storage.bytes;
    if (spaces)
        return split_spaces(cells, text, delimiter == WIDE_SPACES ? 2 : 1);

    /* Markdown's rows may start and end with a bar. */
    if (delimiter == '|') {
        text = dexpeak_trim(text);
        text += *text == '|';
        size = strlen(text) - dexpeak_has_suffix(text, "|");
    }
    return split_plain(cells, text, line + (text - cells->storage.bytes), size, delimiter);
}

bool dexpeak_is_blank_row(const struct cells *cells)
{
    for (size_t k = 0; k < cells->count; k++)
        if (cells->cell[k][strspn(cells->cell[k], "-=:+")])
            return false;
    return true;
}
