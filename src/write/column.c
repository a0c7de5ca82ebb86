/* Finds, names and describes columns. */
#include "write/column.h"

#include "base/buffer.h"
#include "base/help.h"

#include <stdio.h>
#include <string.h>

size_t cell_size(const dexpeak_column *column)
{
    return is_numeric(column)                ? sizeof(double)
           : column->type == DEXPEAK_STRINGS ? sizeof(char *)
                                             : 1;
}

size_t find_column(const struct frame *frame, const char *name)
{
    size_t k = 0;
    while (k < frame->column_count && strcmp(frame->columns[k].name, name) != 0)
        k++;
    return k;
}

const void *column_data(const struct frame *frame, const char *name)
{
    size_t k = find_column(frame, name);
    if (k == frame->column_count)
        fail("there is no column %s", name);
    return frame->data[k];
}

const char *text_at(const struct frame *frame, size_t column, size_t row)
{
    const dexpeak_column *about = &frame->columns[column];
    if (about->type == DEXPEAK_STRINGS)
        return ((const char *const *)frame->data[column])[row];
    uint8_t value = ((const uint8_t *)frame->data[column])[row];
    return about->type == DEXPEAK_LABELS ? about->label(value) : value ? "true" : "false";
}

bool column_varies(const struct frame *frame, size_t column)
{
    for (size_t row = 1; row < frame->row_count; row++)
        if (number_at(frame, column, row) != number_at(frame, column, 0))
            return true;
    return false;
}

void print_column_help(const char *title, const char *group)
{
    const dexpeak_column *columns = dexpeak_columns(group);
    printf("\n%s:\n", title);
    for (size_t k = 0; k < dexpeak_column_count(group); k++)
        print_help_entry(columns[k].name, columns[k].meaning, columns[k].unit);
}
