/* The rows of a points table. */
#include "read/table.h"
#include "read/unit.h"

uint64_t table_terms(const struct table *table)
{
    uint64_t terms = 0;
    for (size_t k = 0; k < table->column_count; k++)
        if (table->columns[k].role == PARAMETER)
            terms |= UINT64_C(1) << table->columns[k].term;
    return terms;
}

bool table_check_spelling(const struct table *table, uint64_t terms, dexpeak_error *error)
{
    for (size_t k = 0; k < table->column_count; k++) {
        const struct table_column *column = &table->columns[k];
        const struct term *meant = NULL;
        for (uint64_t rest = terms; rest && column->role == OTHER; rest &= rest - 1) {
            const struct term *term = &table->vocabulary->terms[__builtin_ctzll(rest)];
            if (resembles(column->heading.name, term) &&
                (!meant || edit_distance(column->heading.name, term->name) <=
                               edit_distance(column->heading.name, meant->name)))
                meant = term;
        }
        if (meant)
            return REFUSE(
                error, table->header_line,
                "column '%.60s' is not a parameter; did you mean %s? If not, give %s=VALUE "
                "on the command line",
                column->title, meant->name, meant->name);
    }
    return true;
}

/* A column "unit" may as well name a neuron. One that repeats the usual units changes nothing. */
static bool states_a_unit(const struct table *table, size_t column)
{
    const char *cell = table->cells.cell[column];
    return strncmp(table->columns[column].heading.name, "unit", 4) == 0 && is_unit(cell) &&
           strcmp(cell, "ms") != 0 && strcmp(cell, "nS") != 0 && (cell[1] || *cell == 's');
}

bool table_read_point(double *const values[], size_t row, struct table *table, uint64_t ignored,
                      dexpeak_error *error)
{
    for (size_t k = 0; k < table->column_count; k++) {
        const struct table_column *column = &table->columns[k];
        if (column->role == OTHER && column->heading.name[0] == 'u' && states_a_unit(table, k))
            return REFUSE(error, table->line,
                          "column '%.60s' says %s, but not for which columns; put units in the "
                          "headings, as in g_e (pS)",
                          column->title, table->cells.cell[k]);
        if (column->role != PARAMETER || ignored >> column->term & 1)
            continue;
        if (table->is_plain && column->power == 0) {
            values[column->term][row] = table->numbers[k];
            continue;
        }
        const struct term *term = &table->vocabulary->terms[column->term];
        const char *cell = table->cells.cell[k];
        if (!table->decimal)
            table->decimal = decimal_evidence(cell);
        struct reading as = {term->name, term->unit, column->power, table->decimal};
        if (!read_number(&values[column->term][row], cell, &as, error)) {
            error->line = table->line;
            return false;
        }
    }
    return true;
}
