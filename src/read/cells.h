/* Cuts a line of a table into trimmed cells. */
#ifndef READ_CELLS_H
#define READ_CELLS_H

#include "base/buffer.h"

enum { MAX_COLUMNS = 1024 };

/* Delimiters are their own character, but for these two. */
enum { WIDE_SPACES = 1, ANY_SPACES = ' ' };
enum split { SPLIT, TOO_MANY_CELLS, OPEN_QUOTE, STRAY_QUOTE };

struct cells {
    size_t count;
    char *cell[MAX_COLUMNS + 1];
    struct buffer storage;
};

/* A cell with such a character at each end needs no trimming. */
static inline bool is_visible(char c)
{
    return c > ' ' && c < 0x7f;
}

/* The line is left as it was. */
enum split split_cells(struct cells *cells, const char *line, char delimiter);

/* A row with nothing in it, or a rule such as Markdown's |---|---|. */
bool is_blank_row(const struct cells *cells);

#endif
