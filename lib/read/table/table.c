/* Opens a table of any format, and answers questions about it. */
#include "read/table/table.h"

#include <dexpeak/parameter.h>
#include <stdlib.h>
#include <string.h>

static bool open_format(dexpeak_table *table, const char *header, struct refusal *why)
{
    const dexpeak_source *source = table->source;
    switch (source->format) {
    case DEXPEAK_FORMAT_TEXT:
        return dexpeak_delimited_open(table, header, why);
    case DEXPEAK_FORMAT_NPY:
        return dexpeak_npy_table_open(table, header, why);
    case DEXPEAK_FORMAT_JSON_TABLE:
        if (header)
            return REFUSE(why, 0, "JSON names its columns, so %s does not apply",
                          OPTION_OF(table->source, "columns", NULL));
        return dexpeak_json_open(table, why);
    case DEXPEAK_FORMAT_JSON:
        return REFUSE(why, 0,
                      "this JSON has no \"rows\" and no \"ranges\", so it is not a table; a SONATA "
                      "synapse goes to kernel, %s or %s",
                      OPTION_OF(source, "exc", NULL), OPTION_OF(source, "inh", NULL));
    default:
        return REFUSE(why, 0,
                      "this is a model file, not a table; a NeuroML synapse goes to kernel, %s or "
                      "%s, and a channel to rates",
                      OPTION_OF(source, "exc", NULL), OPTION_OF(source, "inh", NULL));
    }
}

static bool check_renames_used(const dexpeak_table *table, struct refusal *why)
{
    for (size_t k = 0; k < table->rename_count; k++)
        if (!table->renames[k].used)
            return REFUSE(why, table->header_line,
                          "%s renames '%.60s', but the table has no such heading",
                          OPTION_OF(table->source, "column", NULL), table->renames[k].theirs);
    return true;
}

static void take_parameters(dexpeak_table *table)
{
    for (int p = 0; p < DEXPEAK_PARAMETER_COUNT; p++)
        table->parameters[p] = (dexpeak_term){dexpeak_parameter_name(p), dexpeak_parameter_unit(p),
                                              dexpeak_parameter_meaning(p)};
    table->vocabulary = (struct vocabulary){table->parameters, DEXPEAK_PARAMETER_COUNT};
}

static bool begin(dexpeak_table *table, const char *const *renames, const char *header,
                  struct refusal *why)
{
    if (!table->vocabulary.terms)
        take_parameters(table);
    if (table->vocabulary.count > DEXPEAK_MAX_TERMS)
        return REFUSE_LIMIT(why, 0, "there are more terms than the limit of %d", DEXPEAK_MAX_TERMS);

    if (!dexpeak_take_renames(table, renames, why) || !open_format(table, header, why))
        return false;
    /* A format that has read the ranges itself leaves no rows. */
    if (!table->is_points && table->next_row && !dexpeak_read_range_rows(table, why))
        return false;
    return check_renames_used(table, why);
}

static const dexpeak_term times[] = {{"t", "ms", NULL}, {"time", "ms", NULL}};

bool dexpeak_open_table(dexpeak_table **out, dexpeak_source *source, struct vocabulary vocabulary,
                        const char *const *renames, const char *header, struct refusal *why)
{
    dexpeak_table *table = calloc(1, sizeof *table);
    *out = NULL;
    if (!table)
        return REFUSE_NO_MEMORY(why);

    table->source = source;
    table->vocabulary = vocabulary;
    table->of_recording = vocabulary.terms == times;
    if (!begin(table, renames, header, why)) {
        dexpeak_table_free(table);
        return false;
    }
    *out = table;
    return true;
}

bool dexpeak_open_time_table(dexpeak_table **out, dexpeak_source *source,
                             const char *const *renames, const char *header, struct refusal *why)
{
    return dexpeak_open_table(out, source, (struct vocabulary){times, 2}, renames, header, why);
}

dexpeak_status dexpeak_table_open(dexpeak_table **out, dexpeak_source *source,
                                  const dexpeak_term *terms, size_t term_count,
                                  const char *const *renames, const char *header,
                                  dexpeak_error *error)
{
    struct refusal why;
    struct vocabulary vocabulary = {terms, term_count};
    *out = NULL;
    bool opened = source->id
                      ? REFUSE(&why, 0, "a table is read whole, so it has no #%.60s", source->id)
                      : dexpeak_open_table(out, source, vocabulary, renames, header, &why);
    return dexpeak_hand_over(opened, &why, error);
}

void dexpeak_table_free(dexpeak_table *table)
{
    if (!table)
        return;
    for (size_t k = 0; k < table->rename_count; k++)
        free(table->renames[k].theirs);
    free(table->renames);

    for (size_t k = 0; k < table->delimited.ahead_count; k++)
        free(table->delimited.ahead[k]);
    free(table->delimited.record.bytes);
    dexpeak_json_close(table);
    dexpeak_npy_close(&table->npy);

    for (size_t k = 0; k < table->column_count; k++)
        free(table->columns[k].title);
    free(table->columns);
    for (size_t k = 0; k < DEXPEAK_MAX_TERMS; k++) {
        free(table->ranges[k].digits[0]);
        free(table->ranges[k].digits[1]);
    }
    free(table->cells.storage.bytes);
    free(table->texts.bytes);
    free(table->lines.items);
    free(table);
}

bool dexpeak_table_is_points(const dexpeak_table *table)
{
    return table->is_points;
}

uint64_t dexpeak_table_terms(const dexpeak_table *table)
{
    uint64_t terms = 0;
    for (size_t k = 0; k < table->column_count && table->is_points; k++)
        if (table->columns[k].role == TERM)
            terms |= UINT64_C(1) << table->columns[k].term;
    for (size_t k = 0; k < table->vocabulary.count; k++)
        terms |= (uint64_t)table->ranges[k].set << k;
    return terms;
}

size_t dexpeak_table_line(const dexpeak_table *table, size_t index)
{
    size_t line = table->header_line;
    if (table->is_points && index < table->lines.count)
        line = table->lines.items[index];
    if (index < DEXPEAK_MAX_TERMS && table->ranges[index].set)
        line = table->ranges[index].line;
    return line;
}

bool dexpeak_table_range(dexpeak_interval *out, const char *digits[2], const dexpeak_table *table,
                         size_t term)
{
    if (term >= DEXPEAK_MAX_TERMS || !table->ranges[term].set)
        return false;
    *out = table->ranges[term].range;
    for (int end = 0; end < 2 && digits; end++)
        digits[end] = table->ranges[term].digits[end];
    return true;
}

const char *dexpeak_table_text_title(const dexpeak_table *table, size_t index)
{
    for (size_t k = 0; k < table->column_count && table->is_points; k++)
        if (passes_through(&table->columns[k]) && index-- == 0)
            return table->columns[k].title;
    return NULL;
}

int dexpeak_table_term_column(int *power, const dexpeak_table *table, size_t term)
{
    for (size_t k = 0; k < table->column_count && table->is_points; k++) {
        const struct table_column *column = &table->columns[k];
        if (column->role != TERM || (size_t)column->term != term)
            continue;
        if (power)
            *power = column->power;
        return (int)k;
    }
    return -1;
}
