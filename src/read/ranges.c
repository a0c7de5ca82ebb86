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

/* The unit that a description states: all of it, or a last "(uS)" or "in uS". "cell(s)" has none.
 */
static bool described_unit(char unit[NAME_SIZE], const char *text)
{
    const char *word = strrchr(text, ' ');
    word = word ? word + 1 : text;
    size_t length = strlen(word);
    bool bracketed = length > 2 && strchr("([", *word) && strchr(")]", word[length - 1]);
    if (!bracketed && word != text && (word - text < 4 || strncmp(word - 4, " in ", 4) != 0))
        return false;
    snprintf(unit, NAME_SIZE, "%.*s", (int)length - 2 * bracketed, word + bracketed);
    char top[NAME_SIZE];
    snprintf(top, sizeof top, "%.*s", (int)strcspn(unit, "/"), unit);
    /* A lone letter may be a label, so only a bracketed s or S counts. */
    return is_unit(top) &&
           (strlen(unit) > 1 || (strchr("sS", *unit) && word != text) || strcmp(text, "s") == 0);
}

static bool take_described_unit(struct reading *as, const struct table *table, bool noted,
                                dexpeak_error *error)
{
    char unit[NAME_SIZE];
    for (size_t k = 0; k < table->column_count && *as->unit; k++) {
        if (table->columns[k].role != OTHER || !described_unit(unit, table->cells.cell[k]))
            continue;
        if (!unit_power(&as->power, unit, as->unit, true))
            return refuse_unit(as, unit, error);
        if (as->power != 0 && !noted)
            note("%s:%zu: bare numbers for %s are taken in %s, as column %zu says",
                 table->lines.name, table->line, as->name, unit, k + 1);
        break;
    }
    return true;
}

/* A bare number takes the unit of the unit column, the name, the column's heading or the
 * description, in that order. The first three must agree. */
static bool settle_unit(struct reading *as, const struct table *table, const char *const stated[3],
                        bool noted, dexpeak_error *error)
{
    const char *chosen = NULL;
    for (int k = 0; k < 3; k++) {
        int power;
        if (!stated[k] || !*stated[k] || strcmp(stated[k], "-") == 0)
            continue;
        if (!unit_power(&power, stated[k], as->unit, true))
            return refuse_unit(as, stated[k], error);
        if (chosen && power != as->power)
            return REFUSE(error, 0, "%s is given both in %s and in %s", as->name, chosen,
                          stated[k]);
        chosen = stated[k], as->power = power;
    }
    return chosen || take_described_unit(as, table, noted, error);
}

/* What follows the last digit. */
static const char *own_unit(const char *cell)
{
    const char *unit = cell + strlen(cell);
    while (unit > cell && !strchr("0123456789.", unit[-1]))
        unit--;
    return unit == cell ? "none" : unit + strspn(unit, " *");
}

/* In "0.003, 0.008 s" the unit may be meant for both ends, or for one. */
static bool check_ends_agree(const struct table *table, enum role role, const struct reading *as,
                             dexpeak_interval value, dexpeak_error *error)
{
    const char *text = cell_of(table, role, NULL),
               *other = own_unit(cell_of(table, role == MIN ? MAX : MIN, NULL));
    int power;
    if (*own_unit(text) || value.lo == 0 || !*as->unit ||
        !unit_power(&power, other, as->unit, true) || power == as->power)
        return true;
    return REFUSE(error, 0,
                  "%s has one end in %.20s and the other, %.60s, bare; put a unit on both",
                  as->name, other, text);
}

/* Under the heading "range", 3,8 may be a pair. Only other cells can show that it is a decimal. */
static bool check_comma(const struct table *table, const struct term *term, dexpeak_error *error)
{
    for (size_t k = 0; k < table->column_count && table->decimal != DECIMAL_COMMA; k++)
        if (may_be_pair(table, k))
            return REFUSE(
                error, 0,
                "%s is '%.60s', which may be one number or two; write a range as 3..8, or "
                "a decimal with a point",
                term->name, table->cells.cell[k]);
    return true;
}

static bool read_cell(dexpeak_interval *out, char **exact, struct table *table, enum role role,
                      const struct term *term, const char *name_unit, dexpeak_error *error)
{
    const char *stated[3] = {cell_of(table, UNIT, NULL), name_unit, NULL};
    const char *text = cell_of(table, role, &stated[2]);
    struct reading as = {term->name, term->unit, 0, table->decimal};
    if ((role == RANGE && !check_comma(table, term, error)) ||
        !settle_unit(&as, table, stated, role == MAX, error) ||
        !read_range(out, exact, text, &as, error))
        return false;
    if (role != RANGE && out->lo != out->hi)
        return REFUSE(error, 0, "%s has '%.60s' as its %s, where a single number was expected",
                      term->name, text, role == MIN ? "min" : "max");
    return role == RANGE || check_ends_agree(table, role, &as, *out, error);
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
    return check_order(row->range, term->name, "", error);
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
