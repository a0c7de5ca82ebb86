/* Cuts a line of a table into trimmed cells. */
#ifndef READ_TABLE_CELLS_H
#define READ_TABLE_CELLS_H

#include "base/builder.h"

enum { MAX_COLUMNS = 1 << 15 };

/* Delimiters are their own character, but for these two. */
enum { WIDE_SPACES = 1, ANY_SPACES = ' ' };
enum split { SPLIT, TOO_MANY_CELLS, OPEN_QUOTE, STRAY_QUOTE, SPLIT_NO_MEMORY };

struct cells {
    size_t count;
    char *cell[MAX_COLUMNS + 1];
    struct text storage;
};

/* A cell with such a character at each end needs no trimming. */
static inline bool is_visible(char c)
{
    return c > ' ' && c < 0x7f;
}

/* The line is left as it was. */
enum split dexpeak_split_cells(struct cells *cells, const char *line, char delimiter);

/* For cells that come one by one: empty the storage, store each, and then index them. */
void dexpeak_store_cell(struct cells *cells, const char *text, size_t length);
void dexpeak_store_number(struct cells *cells, double x); /* NaN is an empty cell */
enum split dexpeak_index_cells(struct cells *cells);

/* A row with nothing in it, or a rule such as Markdown's |---|---|. */
bool dexpeak_is_blank_row(const struct cells *cells);

#endif
