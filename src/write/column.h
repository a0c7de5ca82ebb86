/* A result column is declared once; the writers, the summary and --help read the declaration. */
#ifndef WRITE_COLUMN_H
#define WRITE_COLUMN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum column_type {
    NUMBER,  /* double; NaN is missing */
    BOUND,   /* the same, but never shortened or summarised */
    LABEL,   /* uint8_t, a place in labels */
    BOOLEAN, /* uint8_t */
    TEXT     /* const char *, in UTF-8 */
};

enum { MAX_LABELS = 8 };

struct column {
    const char *name, *unit, *meaning;
    enum column_type type;
    const char *(*label)(int value); /* NULL past the last */
};

/* Rows: data[k] is the array of column k. */
struct frame {
    const struct column *columns;
    size_t column_count;
    void *const *data;
    size_t row_count;
};

static inline bool is_numeric(const struct column *column)
{
    return column->type == NUMBER || column->type == BOUND;
}

size_t cell_size(const struct column *column);
/* The place of a column, or column_count if there is none of that name. */
size_t find_column(const struct frame *frame, const char *name);
/* The array of a column that must exist. */
const void *column_data(const struct frame *frame, const char *name);

static inline double number_at(const struct frame *frame, size_t column, size_t row)
{
    return ((const double *)frame->data[column])[row];
}

/* For a column that is not numeric. */
const char *text_at(const struct frame *frame, size_t column, size_t row);

/* A text column that passes through, renamed if an earlier one has its title. Free its name. */
struct column passing_column(const struct column *earlier, size_t count, const char *title);

void print_column_help(const char *title, const struct column *columns, size_t count);

#endif
