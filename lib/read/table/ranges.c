/* Steps through the rows of a range table, and finds the term that each is for. */
#include "base/spelling.h"
#include "read/table/table.h"

#include <string.h>

bool dexpeak_may_be_pair(const dexpeak_table *table, size_t column)
{
    const char *cell = table->cells.cell[column], *comma = strchr(cell, ',');
    return table->columns[column].role == RANGE && table->delimited.delimiter != ';' && comma &&
           dexpeak_has_prefix(table->columns[column].heading.name, "range") &&
           comma == strrchr(cell, ',') && strspn(cell, "0123456789,") == strlen(cell) &&
           !(comma[1] == '0' && comma[2]);
}

static struct range_cell cell_of(const dexpeak_table *table, enum role role)
{
    for (size_t k = 0; k < table->column_count; k++)
        if (table->columns[k].role == role)
            return (struct range_cell){table->cells.cell[k], table->columns[k].heading.unit};
    return (struct range_cell){0};
}

/* pandas' describe() has a row for every numeric column, parameter or not. */
static bool is_description(const dexpeak_table *table)
{
    for (size_t k = 0; k < table->column_count; k++)
        if (strcmp(table->columns[k].title, "50%") == 0)
            return true;
    return false;
}

static bool pass_unknown_row(const dexpeak_table *table, const char *typed, struct refusal *why)
{
    if (!is_description(table)) {
        struct heading heading = dexpeak_read_heading(typed);
        const char *nearest = dexpeak_nearest_term(&table->vocabulary, heading.name);
        if (nearest)
            return REFUSE(why, table->line, "'%.60s' is not a parameter; did you mean %s?", typed,
                          nearest);
        return REFUSE(why, table->line,
                      "'%.60s' is not a parameter; the names are %s. %s renames a row too", typed,
                      dexpeak_list_terms(&table->vocabulary).text,
                      RENAME_IN(table->source, "THEIRS", "OURS"));
    }

    if (!dexpeak_check_name(table, typed, UINT64_MAX, table->line, why))
        return false;
    dexpeak_source_note(table->source, "%s:%zu: %.60s is not a parameter, so it is left out",
                        table->source->name, table->line, typed);
    return true;
}

/* The name is in a column headed as such, or else in any that is not a value. A name in plain words
 * counts only if there is no other, since it may be the row's description. */
static const char *find_name(struct table_column *found, const dexpeak_table *table)
{
    enum role role = cell_of(table, NAME).text ? NAME : OTHER;
    const char *typed = cell_of(table, role).text;
    *found = (struct table_column){.role = OTHER, .in_words = true};
    for (size_t k = 0; k < table->column_count && found->in_words; k++) {
        struct table_column name = dexpeak_classify(table, table->cells.cell[k]);
        if (table->columns[k].role == role && name.role == TERM &&
            (found->role != TERM || !name.in_words)) {
            *found = name;
            typed = table->cells.cell[k];
        }
    }
    return typed ? typed : "";
}

/* Under the heading "range", 3,8 may be a pair. Only other cells can show that it is a decimal. */
static bool check_comma(const dexpeak_table *table, const char *name, struct refusal *why)
{
    for (size_t k = 0; k < table->column_count && table->decimal != DECIMAL_COMMA; k++)
        if (dexpeak_may_be_pair(table, k))
            return REFUSE(why, table->line,
                          "%s is '%.60s', which may be one number or two; write a range as 3..8, "
                          "or a decimal with a point",
                          name, table->cells.cell[k]);
    return true;
}

static bool read_row(dexpeak_table *table, struct refusal *why)
{
    struct table_column name;
    const char *typed = find_name(&name, table), *ours;
    if (!dexpeak_use_rename(&ours, table, typed, why))
        return false;
    if (name.role != TERM)
        return pass_unknown_row(table, ours, why);

    const dexpeak_term *term = &table->vocabulary.terms[name.term];
    if (name.in_words)
        dexpeak_source_note(table->source, "%s:%zu: '%.60s' is taken for %s", table->source->name,
                            table->line, typed, term->name);
    struct range_cells cells = {.min = cell_of(table, MIN),
                                .max = cell_of(table, MAX),
                                .range = cell_of(table, RANGE),
                                .mean = cell_of(table, MEAN),
                                .sd = cell_of(table, SD),
                                .unit = cell_of(table, UNIT).text,
                                .name_unit = name.heading.unit,
                                .has_descriptions = true};
    return (cells.min.text || check_comma(table, term->name, why)) &&
           dexpeak_take_range(table, name.term, &cells, why);
}

static bool check_columns(const dexpeak_table *table, struct refusal *why)
{
    const char *title[ROLE_COUNT] = {0};
    for (size_t k = 0; k < table->column_count; k++) {
        const struct table_column *column = &table->columns[k];
        title[column->role] = column->title;
        if (column->role == OTHER && dexpeak_edit_distance(column->heading.name, "unit") == 1)
            return REFUSE(why, table->header_line, "found the column '%.60s'; did you mean unit?",
                          column->title);
    }

    if (!title[MIN] != !title[MAX])
        return REFUSE(why, table->header_line, "found the column '%.60s', but no column %s",
                      title[MIN] ? title[MIN] : title[MAX], title[MIN] ? "max" : "min");
    if (title[MIN] && title[RANGE])
        dexpeak_source_note(table->source, "%s has min and max, so its column '%s' is not used",
                            table->source->name, title[RANGE]);
    return true;
}

bool dexpeak_read_range_rows(dexpeak_table *table, struct refusal *why)
{
    if (!check_columns(table, why))
        return false;
    for (;;) {
        enum outcome outcome = table->next_row(table, why);
        if (outcome != GOT)
            return outcome == ENDED;
        if (!read_row(table, why))
            return false;
    }
}
