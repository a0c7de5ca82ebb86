/* Any bytes are refused with a message, or read as a table of valid UTF-8. */
#include "read/table.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct vocabulary vocabulary = {6,
                                             {{"g_e", "nS", ""},
                                              {"tau_er", "ms", ""},
                                              {"tau_ed", "ms", ""},
                                              {"delta_i", "ms", ""},
                                              {"P", "", ""},
                                              {"delay_k", "1/nS", ""}}};

static bool read_points(struct table *table, dexpeak_error *error)
{
    double x[MAX_TERMS], *values[MAX_TERMS];
    for (int k = 0; k < MAX_TERMS; k++)
        values[k] = &x[k];
    table_check_spelling(table, 63, error);
    enum outcome outcome;
    while ((outcome = table_next(table, error)) == GOT || outcome == BAD_ROW) {
        if (outcome == GOT)
            table_read_point(values, 0, table, 0, error);
        for (size_t k = 0; outcome == GOT && k < table->column_count; k++)
            if (!is_utf8(table->cells.cell[k]))
                abort();
    }
    return outcome == ENDED;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct table table;
    struct given given[MAX_TERMS] = {{0}};
    struct lines lines;
    dexpeak_error error = {0};
    silence_notes();
    lines_attach(&lines, fmemopen((void *)data, size, "rb"), "input");
    if (!lines.file)
        return 0;
    bool read =
        table_open(&table, &lines, &vocabulary, &error) &&
        (table.is_points ? read_points(&table, &error) : table_read_ranges(given, &table, &error));
    if (!read && !error.message[0])
        abort();
    for (int k = 0; k < MAX_TERMS; k++)
        given_clear(&given[k]);
    table_close(&table);
    return 0;
}
