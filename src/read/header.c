#include "read/header.h"

#include "read/unit.h"

#include <stdlib.h>

static const char delimiters[] = {',', ';', '\t', '|', WIDE_SPACES, ANY_SPACES};

static const struct {
    enum role role;
    const char *words[12];
} keywords[] = {
    {NAME, {"variable", "parameter", "name", "param", "var", "symbol", "variables", "parameters"}},
    {MIN, {"min", "minimum", "low", "lo", "lower", "from", "lower_bound", "min_value"}},
    {MAX, {"max", "maximum", "high", "hi", "upper", "to", "upper_bound", "max_value"}},
    {RANGE, {"range", "value", "values", "ranges"}},
    {UNIT, {"unit", "units"}}};

static struct table_column classify(const struct table *table, const char *title)
{
    struct table_column column = {.role = *title ? OTHER : UNNAMED, .heading = read_heading(title)};
    column.term = find_term(table->vocabulary, &column.heading);
    if (column.term != NO_TERM)
        column.role = PARAMETER;
    for (size_t k = 0; k < LENGTH(keywords); k++)
        for (const char *const *word = keywords[k].words; *word; word++)
            if (strcmp(*word, column.heading.name) == 0)
                column.role = keywords[k].role;
    return column;
}

struct candidate {
    size_t index, score;
    char delimiter;
    bool is_points;
    const char *text;
};

/* A line scores the number of headings that make it a range or a points header. */
static struct candidate rate(struct table *table, const char *line, char delimiter)
{
    size_t seen[ROLE_COUNT] = {0};
    struct candidate candidate = {.delimiter = delimiter, .text = line};
    if (split_cells(&table->cells, line, delimiter) != SPLIT)
        return candidate;
    for (size_t k = 0; k < table->cells.count; k++) {
        if (starts_like_number(table->cells.cell[k]) && seen[PARAMETER] < 2)
            return candidate;
        seen[classify(table, table->cells.cell[k]).role]++;
    }
    size_t bounds = seen[MIN] + seen[MAX] + seen[RANGE];
    candidate.is_points = seen[PARAMETER] > 0;
    candidate.score = candidate.is_points ? seen[PARAMETER] : bounds ? bounds + seen[NAME] : 0;
    return candidate;
}

static bool has_number(struct table *table, const char *line, char delimiter)
{
    split_cells(&table->cells, line, delimiter);
    for (size_t k = 0; k < table->cells.count; k++)
        if (starts_like_number(table->cells.cell[k]))
            return true;
    return false;
}

/* The best-scoring line before the data begins. NumPy writes its header as a comment. */
static struct candidate choose_header(struct table *table, bool in_comments)
{
    struct candidate best = {0};
    for (size_t index = 0; index < table->ahead_count; index++) {
        const char *line = table->ahead[index], *start = line + strspn(line, " \t");
        bool comment = *start == '#';
        if (comment != in_comments) {
            if (in_comments && *start)
                break;
            continue;
        }
        struct candidate here = {0};
        for (size_t k = 0; k < LENGTH(delimiters); k++) {
            struct candidate next = rate(table, comment ? start + 1 : line, delimiters[k]);
            here = next.score > here.score ? next : here;
        }
        if (here.score > 0 && here.score >= best.score) {
            best = here;
            best.index = index;
        } else if (best.score > 1 && !comment && has_number(table, line, best.delimiter)) {
            break;
        }
    }
    return best;
}

static bool gives_a_parameter(struct table *table, const char *line)
{
    static const char joints[] = {',', ';', '\t', '|', '=', ':', ANY_SPACES};
    for (size_t k = 0; k < LENGTH(joints); k++)
        if (has_number(table, line, joints[k]) &&
            classify(table, table->cells.cell[0]).role == PARAMETER)
            return true;
    return false;
}

static bool skip_title(struct table *table, size_t header, char delimiter, dexpeak_error *error)
{
    for (size_t index = 0; index < header; index++) {
        const char *line = table->ahead[index];
        if (line[strspn(line, " \t")] == '#' || strncmp(line, "sep=", 4) == 0 ||
            (split_cells(&table->cells, line, delimiter) == SPLIT && is_blank_row(&table->cells)))
            continue;
        bool numbers = table->cells.count > 2 && starts_like_number(table->cells.cell[1]);
        if (numbers || gives_a_parameter(table, line))
            return REFUSE(error, index + 1, "this looks like data, but the header is on line %zu",
                          header + 1);
        note("%s:%zu is above the header, and is skipped as a title", table->lines.name, index + 1);
    }
    return true;
}

static bool settle_column(struct table *table, size_t index, dexpeak_error *error)
{
    struct table_column *column = &table->columns[index];
    if (table->is_points && column->role > PARAMETER)
        column->role = OTHER;
    for (const struct table_column *earlier = table->columns; earlier < column; earlier++)
        if (column->role > OTHER && column->role != NAME && earlier->role == column->role &&
            earlier->term == column->term)
            return REFUSE(error, table->header_line,
                          "columns '%.60s' and '%.60s' repeat each other", earlier->title,
                          column->title);
    if (column->role != PARAMETER || !*column->heading.unit)
        return true;
    const struct term *term = &table->vocabulary->terms[column->term];
    return unit_power(&column->power, column->heading.unit, term->unit, true) ||
           REFUSE(error, table->header_line, "column %s is in '%s', but %s%s was expected",
                  term->name, column->heading.unit, *term->unit ? "a unit like " : "a pure number",
                  term->unit);
}

static bool refuse_headerless(struct table *table, dexpeak_error *error)
{
    for (size_t index = 0; index < table->ahead_count; index++) {
        char *line = trim(table->ahead[index]);
        if (!*line || *line == '#')
            continue;
        for (size_t k = 0; k < LENGTH(delimiters); k++)
            if (split_cells(&table->cells, line, delimiters[k]) == TOO_MANY_CELLS)
                return REFUSE(error, index + 1, "there are more columns than the limit of %d",
                              MAX_COLUMNS);
        return REFUSE(error, index + 1,
                      "found '%.60s' where a header was expected: either variable,min,max or "
                      "a column per parameter, such as %s,%s",
                      line, table->vocabulary->terms[0].name, table->vocabulary->terms[1].name);
    }
    return REFUSE(error, 0, "the file is empty, where a table was expected");
}

bool find_header(struct table *table, dexpeak_error *error)
{
    struct candidate header = choose_header(table, false);
    if (header.score == 0)
        header = choose_header(table, true);
    if (header.score == 0)
        return refuse_headerless(table, error);
    if (!skip_title(table, header.index, header.delimiter, error))
        return false;
    table->is_points = header.is_points;
    table->delimiter = header.delimiter;
    table->header_line = table->ahead_next = header.index + 1;
    split_cells(&table->cells, header.text, header.delimiter);
    table->column_count = table->cells.count;
    table->columns = allocate(table->column_count, sizeof *table->columns);
    for (size_t k = 0; k < table->column_count; k++) {
        table->columns[k] = classify(table, table->cells.cell[k]);
        table->columns[k].title = copy_text(table->cells.cell[k]);
        if (!settle_column(table, k, error))
            return false;
    }
    return true;
}
