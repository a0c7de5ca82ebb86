/* What each heading of a table stands for, once the user's renames are applied. */
#include "base/length.h"
#include "base/spelling.h"
#include "model/unit.h"
#include "read/base/spread.h"
#include "read/table/table.h"
#include "read/table/trace_heading.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    enum role role;
    const char *words[12];
} keywords[] = {
    {NAME, {"variable", "parameter", "name", "param", "var", "symbol", "variables", "parameters"}},
    {MIN, {"min", "minimum", "low", "lo", "lower", "from", "lower_bound", "min_value"}},
    {MAX, {"max", "maximum", "high", "hi", "upper", "to", "upper_bound", "max_value"}},
    {RANGE, {"range", "value", "values", "ranges"}},
    {UNIT, {"unit", "units"}}};

bool dexpeak_check_split(enum split split, size_t line, struct refusal *why)
{
    if (split == TOO_MANY_CELLS)
        return REFUSE_LIMIT(why, line, "there are more columns than the limit of %d", MAX_COLUMNS);
    if (split == SPLIT_NO_MEMORY)
        return REFUSE_NO_MEMORY(why);
    return split == SPLIT ||
           REFUSE(why, line, "a quote is out of place; inside a quoted cell, write it twice");
}

bool dexpeak_take_renames(dexpeak_table *table, const char *const *renames, struct refusal *why)
{
    size_t count = 0;
    while (renames && renames[count])
        count++;
    table->renames = calloc(count + 1, sizeof *table->renames);
    if (!table->renames)
        return REFUSE_NO_MEMORY(why);

    for (size_t k = 0; k < count; k++) {
        char *theirs = strdup(renames[k]);
        if (!theirs)
            return REFUSE_NO_MEMORY(why);
        table->renames[table->rename_count++].theirs = theirs;

        /* Their heading may hold an = too. */
        char *equals = strrchr(theirs, '=');
        if (!equals || equals == theirs || !*dexpeak_trim(equals + 1))
            return REFUSE(why, 0, "%s is '%.60s', where THEIRS=OURS was expected",
                          OPTION_OF(table->source, "column", NULL), renames[k]);
        *equals = '\0';
        table->renames[k].ours = dexpeak_trim(equals + 1);

        const char *trimmed = dexpeak_trim(theirs);
        memmove(theirs, trimmed, strlen(trimmed) + 1);
    }
    return true;
}

/* A heading is matched as it stands, or else without its markup and its unit. */
static struct rename *rename_of(const dexpeak_table *table, const char *title)
{
    struct rename *found = NULL;
    for (size_t k = 0; k < table->rename_count; k++) {
        struct rename *rename = &table->renames[k];
        if (strcmp(rename->theirs, title) == 0)
            return rename;

        struct heading typed = dexpeak_read_heading(rename->theirs);
        struct heading heading = dexpeak_read_heading(title);
        if (*typed.name && strcmp(typed.name, heading.name) == 0 &&
            (!*typed.unit || strcmp(typed.unit, heading.unit) == 0))
            found = rename;
    }
    return found;
}

struct table_column dexpeak_classify(const dexpeak_table *table, const char *title)
{
    const struct rename *rename = rename_of(table, title);
    struct table_column column = {.role = *title ? OTHER : UNNAMED,
                                  .heading = dexpeak_read_heading(rename ? rename->ours : title)};
    column.term = dexpeak_find_term(&table->vocabulary, &column.heading);
    if (column.term == NO_TERM && table->of_recording) {
        if (dexpeak_read_time_heading(&column.heading, rename ? rename->ours : title))
            column.term = dexpeak_find_term(&table->vocabulary, &column.heading);
    } else if (column.term == NO_TERM) {
        column.term = dexpeak_find_term_in_words(&table->vocabulary, &column.heading);
        column.in_words = column.term != NO_TERM;
    }
    if (rename && !*column.heading.unit)
        memcpy(column.heading.unit, dexpeak_read_heading(title).unit, NAME_SIZE);

    if (column.term != NO_TERM)
        column.role = TERM;
    for (size_t k = 0; k < LENGTH(keywords); k++)
        if (dexpeak_is_listed(column.heading.name, keywords[k].words))
            column.role = keywords[k].role;

    /* As in "mean ± SD". */
    size_t length;
    if (dexpeak_has_prefix(column.heading.name, "mean") && dexpeak_find_plus_minus(&length, title))
        column.role = RANGE;
    return column;
}

bool dexpeak_use_rename(const char **ours, dexpeak_table *table, const char *title,
                        struct refusal *why)
{
    struct rename *rename = rename_of(table, title);
    *ours = rename ? rename->ours : title;
    if (!rename)
        return true;
    rename->used = true;

    /* In rise_s the s is a unit, but in tau_s it means "synaptic". */
    struct table_column column = dexpeak_classify(table, title);
    const char *last = title + strlen(title);
    while (last > title && !strchr("_/ ", last[-1]))
        last--;
    if (column.role != TERM || *column.heading.unit || last == title)
        return true;

    const dexpeak_term *term = &table->vocabulary.terms[column.term];
    int power;
    if (!dexpeak_unit_power(&power, last, term->unit, true) || power == 0)
        return true;

    char with_unit[2 * NAME_SIZE];
    snprintf(with_unit, sizeof with_unit, "%.40s (%.40s)", term->name, last);
    return REFUSE(why, table->line, "'%.60s' may be in %s; give the unit, as in %s or (%s)", title,
                  last, RENAME_IN(table->source, title, with_unit), term->unit);
}

static bool may_stand_by_number(const char *word)
{
    static const char *const words[] = {"e", "to", "inf", "per", "Hz", "kHz", "C", "degC", NULL};
    int power;
    return dexpeak_is_listed(word, words) || dexpeak_is_unit(word) ||
           dexpeak_unit_power(&power, word, "ms", true) ||
           dexpeak_unit_power(&power, word, "nS", true) ||
           dexpeak_unit_power(&power, word, "mV", true);
}

bool dexpeak_is_data(const char *cell)
{
    /* pandas' describe() has headings such as 25%. */
    if (!dexpeak_starts_like_number(cell) || dexpeak_has_suffix(cell, "%"))
        return false;

    for (size_t length; *cell; cell += length + (length == 0)) {
        for (length = 0; is_letter(cell[length]);)
            length++;
        char word[NAME_SIZE];
        snprintf(word, sizeof word, "%.*s", (int)length, cell);
        if (length > 0 && !may_stand_by_number(word))
            return false;
    }
    return true;
}

size_t dexpeak_score_header(bool *is_points, const dexpeak_table *table)
{
    size_t seen[ROLE_COUNT] = {0}, in_words = 0, means = 0;
    *is_points = false;
    for (size_t k = 0; k < table->cells.count; k++) {
        const char *cell = table->cells.cell[k];
        if (seen[TERM] < (table->of_recording ? 1U : 2U) && dexpeak_is_data(cell) &&
            !rename_of(table, cell))
            return 0;
        struct table_column column = dexpeak_classify(table, cell);
        seen[column.role]++;
        in_words += column.in_words;
        means += column.role == OTHER && dexpeak_spread_role(&column.heading) == MEAN;
    }

    size_t bounds = seen[MIN] + seen[MAX] + seen[RANGE];
    *is_points = seen[TERM] > (bounds ? in_words : 0);
    if (*is_points)
        return seen[TERM];
    if (table->of_recording)
        return 0;
    return bounds + means > 0 ? bounds + means + seen[NAME] : 0;
}

/* Whether the other column gives the same as one in plain words, or stands in for it. */
static bool supersedes(const dexpeak_table *table, const struct table_column *column,
                       const struct table_column *other)
{
    static const struct {
        const char *term, *others[4];
    } stand_ins[] = {{"tau_rise", {"t_peak", "rise_10_90", "rise_20_80"}},
                     {"g_i", {"P"}},
                     {"tau_ed", {"rho_e"}},
                     {"tau_id", {"rho_i"}},
                     {"tau_ir", {"beta"}}};
    if (other == column || other->term == NO_TERM)
        return false;

    const dexpeak_term *terms = table->vocabulary.terms;
    for (size_t k = 0; k < LENGTH(stand_ins); k++)
        if (strcmp(terms[column->term].name, stand_ins[k].term) == 0 &&
            dexpeak_is_listed(terms[other->term].name, stand_ins[k].others))
            return true;
    return other->term == column->term;
}

/* A heading in plain words counts only where nothing speaks against it. */
static void settle_words(const dexpeak_table *table, struct table_column *column)
{
    const dexpeak_term *term = &table->vocabulary.terms[column->term];
    int power;
    bool counts =
        table->is_points && (!*column->heading.unit ||
                             dexpeak_unit_power(&power, column->heading.unit, term->unit, true));
    for (size_t k = 0; k < table->column_count; k++)
        counts &= !supersedes(table, column, &table->columns[k]);

    if (counts) {
        dexpeak_source_note(table->source, "%s: column '%.60s' is taken for %s%s%s",
                            table->source->name, column->title, term->name,
                            term->meaning ? ", the " : "", term->meaning ? term->meaning : "");
    } else {
        column->role = OTHER;
        column->in_words = false;
    }
}

/* "rate" and "interval" are common words. In a unit of another kind they are not about a train. */
static bool is_namesake(const dexpeak_table *table, const struct table_column *column)
{
    static const char *const common[] = {"rate", "interval", NULL};
    if (!table->is_points || column->role != TERM || !*column->heading.unit)
        return false;

    const dexpeak_term *term = &table->vocabulary.terms[column->term];
    int power;
    return dexpeak_is_listed(term->name, common) &&
           !dexpeak_unit_power(&power, column->heading.unit, term->unit, true);
}

static bool settle_column(dexpeak_table *table, struct table_column *column, struct refusal *why)
{
    if (column->in_words)
        settle_words(table, column);
    if ((table->is_points && column->role > TERM) || is_namesake(table, column))
        column->role = OTHER;

    /* Each sweep of a recording may bring its own times. */
    bool may_repeat = column->role <= OTHER || column->role == NAME || table->of_recording;
    for (const struct table_column *earlier = table->columns; earlier < column && !may_repeat;
         earlier++)
        if (earlier->role == column->role && earlier->term == column->term)
            return REFUSE(why, table->header_line, "columns '%.60s' and '%.60s' repeat each other",
                          earlier->title, column->title);
    if (column->role != TERM || !*column->heading.unit)
        return true;

    const dexpeak_term *term = &table->vocabulary.terms[column->term];
    return dexpeak_unit_power(&column->power, column->heading.unit, term->unit, true) ||
           REFUSE(why, table->header_line, "column %s is in '%s', but %s%s was expected",
                  term->name, column->heading.unit, *term->unit ? "a unit like " : "a pure number",
                  term->unit);
}

static bool add_column(dexpeak_table *table, const char *title, struct refusal *why)
{
    const char *ours;
    if (!dexpeak_use_rename(&ours, table, title, why))
        return false;

    struct table_column *column = &table->columns[table->column_count++];
    *column = dexpeak_classify(table, title);
    column->title = strdup(ours);
    table->holds_witnesses |= strcmp(ours, "settled") == 0;
    table->holds_fits |= strcmp(ours, "tau_decay_lo") == 0;
    return column->title || REFUSE_NO_MEMORY(why);
}

bool dexpeak_take_header(dexpeak_table *table, struct refusal *why)
{
    const struct cells *cells = &table->cells;
    table->line = table->header_line;
    if (dexpeak_score_header(&table->is_points, table) == 0)
        return dexpeak_refuse_header(table, cells->count ? cells->cell[0] : "", table->line, why);

    /* One more, for an index that has no heading. */
    table->columns = calloc(cells->count + 1, sizeof *table->columns);
    table->column_count = 0;
    if (!table->columns)
        return REFUSE_NO_MEMORY(why);
    for (size_t k = 0; k < cells->count; k++)
        if (!add_column(table, cells->cell[k], why))
            return false;

    for (size_t k = 0; k < table->column_count; k++)
        if (!settle_column(table, &table->columns[k], why))
            return false;
    return dexpeak_settle_spreads(table, why);
}

bool dexpeak_refuse_header(const dexpeak_table *table, const char *found, size_t line,
                           struct refusal *why)
{
    if (table->of_recording)
        return REFUSE(why, line,
                      "found '%.60s', where ABF, ATF, .npy or a table with a column t or time was "
                      "expected. %s renames a column, and %s names those of a table with no header",
                      found, RENAME_IN(table->source, "THEIRS", "t (s)"),
                      OPTION_OF(table->source, "columns", "t,A,B,..."));
    return REFUSE(why, line,
                  "found '%.60s' where a header was expected: either variable,min,max, or a column "
                  "each from %s. %s renames a column, and %s names those of a table with no header",
                  found, dexpeak_list_terms(&table->vocabulary).text,
                  RENAME_IN(table->source, "THEIRS", "OURS"),
                  OPTION_OF(table->source, "columns", "A,B,..."));
}
