/* Tables in NumPy's format: a structured array, or a plain one whose columns the caller names. */
#include "base/spelling.h"
#include "read/table/table.h"

#include <string.h>

static bool store_cell(dexpeak_table *table, const struct npy_type *type, const char *bytes,
                       struct refusal *why)
{
    struct cells *cells = &table->cells;
    size_t start = cells->storage.size;
    if (type->kind == 'f') {
        dexpeak_store_number(cells, dexpeak_npy_number(type, bytes));
        return true;
    }

    dexpeak_npy_spell(&cells->storage, type, bytes);
    dexpeak_store_cell(cells, "", 0);
    return cells->storage.failed || dexpeak_is_utf8(cells->storage.bytes + start) ||
           REFUSE(why, table->line, "this row has text that is not valid Unicode");
}

static enum outcome next_row(dexpeak_table *table, struct refusal *why)
{
    struct npy_array *array = &table->npy;
    if (array->rows_read == array->rows)
        return dexpeak_npy_finish(array, table->source, why) ? ENDED : BROKEN;
    if (!dexpeak_npy_next_row(array, table->source, why))
        return BROKEN;

    table->line = (size_t)array->rows_read;
    table->cells.storage.size = 0;
    for (size_t k = 0; k < array->columns; k++) {
        const struct npy_type *type;
        const char *bytes = dexpeak_npy_cell(&type, array, k);
        if (!store_cell(table, type, bytes, why))
            return BAD_ROW;
    }
    return dexpeak_check_split(dexpeak_index_cells(&table->cells), table->line, why) ? GOT : BROKEN;
}

static bool name_columns(dexpeak_table *table, const char *header, struct refusal *why)
{
    const struct npy_array *array = &table->npy;
    if (array->is_structured && header)
        return REFUSE(why, 0, "this array names its columns, so %s does not apply",
                      OPTION_OF(table->source, "columns", NULL));
    if (array->is_structured) {
        dexpeak_text_append(&table->cells.storage, array->names.bytes, array->names.size);
        return dexpeak_check_split(dexpeak_index_cells(&table->cells), 0, why);
    }

    if (header && !dexpeak_check_split(dexpeak_split_cells(&table->cells, header, ','), 0, why))
        return false;
    return (header && table->cells.count == array->columns) ||
           REFUSE(why, 0, "this array has %zu column%s; name each, as in %s", array->columns,
                  array->columns == 1 ? "" : "s", OPTION_OF(table->source, "columns", "A,B,..."));
}

bool dexpeak_npy_table_open(dexpeak_table *table, const char *header, struct refusal *why)
{
    table->decimal = DECIMAL_POINT;
    table->next_row = next_row;
    return dexpeak_npy_open(&table->npy, table->source, why) && name_columns(table, header, why) &&
           dexpeak_take_header(table, why);
}
