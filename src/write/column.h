/* Rows in memory, as columns of the types that the library declares. */
#ifndef WRITE_COLUMN_H
#define WRITE_COLUMN_H

#include <dexpeak/columns.h>

/* Rows: data[k] is the array of column k. */
struct frame {
    const dexpeak_column *columns;
    size_t column_count;
    void *const *data;
    size_t row_count;
};

static inline bool is_numeric(const dexpeak_column *column)
{
    return column->type == DEXPEAK_NUMBERS || column->type == DEXPEAK_BOUNDS;
}

size_t cell_size(const dexpeak_column *column);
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

/* Whether its numbers differ among the rows. */
bool column_varies(const struct frame *frame, size_t column);

void print_column_help(const char *title, const char *group);

/* Rows of one of the library's groups of columns. */
static inline struct frame frame_of(const char *group, void *const *data, size_t row_count)
{
    return (struct frame){dexpeak_columns(group), dexpeak_column_count(group), data, row_count};
}

#endif
