/* The rows of a range table. */
#include "base/number.h"
#include "read/table.h"
#include "read/unit.h"

#include <stdlib.h>

static const char *cell_of(const struct table *table, enum role role, const char **heading_unit)
{
    for (size_t k = 0; k < table->column_count; k++)
        if (table->columns[k].role == role) {
            if (heading_unit)
                *heading_unit = table->columns[k].heading.unit;
            return table->cells.cell[k];
        }
    return NULL;
}

/* The name is in a column headed as such, or else in the first that is not a value. */
static int find_name(struct heading *heading, const struct table *table, dexpeak_error *error)
{
    enum role role = cell_of(table, NAME, NULL) ? NAME : OTHER;
    const char *typed = cell_of(table, role, NULL);
    for (size_t k = 0; k < table->column_count; k++) {
        *heading = read_heading(table->cells.cell[k]);
        int term = table->columns[k].role == role ? find_term(table->vocabulary, heading) : NO_TERM;
        if (term != NO_TERM)
            return term;
    }
    *heading = read_heading(typed ? typed : "");
    describe(error, 0, "'%.60s' is not a parameter%s", typed ? typed : "",
             nearest_term(table->vocabulary, heading->name).text);
    return NO_TERM;
}

/* A bare number takes the unit of the unit column, the name, the column's heading or the
 * description, in that order. The first three must agree. */
static bool settle_unit(struct reading *as, const struct table *table, const char *const stated[3],
                        dexpeak_error *error)
{
    const char *chosen = NULL;
    for (int k = 0; k < 3; k++) {
        int power;
        if (!stated[k] || !*stated[k] || strcmp(stated[k], "-") == 0)
            continue;
        if (!unit_power(&power, stated[k], as->unit, true))
            return REFUSE(error, 0, "%s is given in '%.60s', but %s%s was expected", as->name,
                          stated[k], *as->unit ? "a unit like " : "a pure number", as->unit);
        if (chosen && power != as->power)
            return REFUSE(error, 0, "%s is given both in %s and in %s", as->name, chosen,
                          stated[k]);
        chosen = stated[k], as->power = power;
    }
    for (size_t k = 0; k < table->column_count && !chosen; k++) {
        struct heading description = read_heading(table->cells.cell[k]);
        if (table->columns[k].role == OTHER &&
            unit_power(&as->power, description.unit, as->unit, true))
            break;
    }
    return true;
}

static bool read_cell(dexpeak_interval *out, char **exact, struct table *table, enum role role,
                      const struct term *term, const char *name_unit, dexpeak_error *error)
{
    const char *stated[3] = {cell_of(table, UNIT, NULL), name_unit, NULL};
    const char *text = cell_of(table, role, &stated[2]);
    struct reading as = {term->name, term->unit, 0, table->decimal};
    if (!settle_unit(&as, table, stated, error) || !read_range(out, exact, text, &as, error))
        return false;
    return role == RANGE || out->lo == out->hi ||
           REFUSE(error, 0, "%s has '%.60s' as its %s, where a single number was expected",
                  term->name, text, role == MIN ? "min" : "max");
}

static bool read_row(struct given *given, struct table *table, dexpeak_error *error)
{
    struct heading name;
    int index = find_name(&name, table, error);
    if (index == NO_TERM)
        return false;
    const struct term *term = &table->vocabulary->terms[index];
    struct given *row = &given[index];
    if (row->set)
        return REFUSE(error, 0, "%s is repeated; it is on line %zu too", term->name, row->line);
    *row = (struct given){.set = true, .file = table->lines.name, .line = table->line};
    if (!cell_of(table, MIN, NULL))
        return read_cell(&row->range, row->exact, table, RANGE, term, name.unit, error);
    dexpeak_interval top;
    char *exact[2] = {0};
    bool read = read_cell(&row->range, row->exact, table, MIN, term, name.unit, error) &&
                read_cell(&top, exact, table, MAX, term, name.unit, error);
    free(row->exact[1]), free(exact[0]);
    row->exact[1] = exact[1];
    if (!read)
        return false;
    row->range.hi = top.hi;
    return row->range.lo <= top.hi ||
           REFUSE(error, 0, "%s has its min, %s, above its max, %s", term->name,
                  spell(row->range.lo).text, spell(top.hi).text);
}

static bool check_columns(const struct table *table, dexpeak_error *error)
{
    const char *title[ROLE_COUNT] = {0};
    for (size_t k = 0; k < table->column_count; k++) {
        const struct table_column *column = &table->columns[k];
        title[column->role] = column->title;
        if (column->role == OTHER && edit_distance(column->heading.name, "unit") == 1)
            return REFUSE(error, table->header_line, "found the column '%.60s'; did you mean unit?",
                          column->title);
    }
    if (!title[MIN] != !title[MAX])
        return REFUSE(error, table->header_line, "found the column '%.60s', but no column %s",
                      title[MIN] ? title[MIN] : title[MAX], title[MIN] ? "max" : "min");
    if (title[MIN] && title[RANGE])
        note("%s has min and max, so its column '%s' is not used", table->lines.name, title[RANGE]);
    return true;
}

void given_clear(struct given *given)
{
    free(given->exact[0]);
    free(given->exact[1]);
    *given = (struct given){0};
}

bool table_read_ranges(struct given *given, struct table *table, dexpeak_error *error)
{
    if (!check_columns(table, error))
        return false;
    enum outcome outcome;
    while ((outcome = table_next(table, error)) == GOT)
        if (!read_row(given, table, error)) {
            error->line = table->line;
            return false;
        }
    return outcome == ENDED;
}
