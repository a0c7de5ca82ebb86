/* Reads one term's range from its cells, in whichever unit they, or those around them, state. */
#include "base/spelling.h"
#include "model/unit.h"
#include "read/base/spread.h"
#include "read/table/table.h"

#include <stdlib.h>
#include <string.h>

/* The unit that a description states: all of it, or a last "(uS)" or "in uS"; not "cell(s)". */
static bool described_unit(char unit[NAME_SIZE], const char *text)
{
    const char *word = strrchr(text, ' ');
    word = word ? word + 1 : text;
    size_t length = strlen(word);
    bool bracketed = length > 2 && strchr("([", *word) && strchr(")]", word[length - 1]);
    if (!bracketed && word != text && (word - text < 4 || strncmp(word - 4, " in ", 4) != 0))
        return false;
    snprintf(unit, NAME_SIZE, "%.*s", (int)length - 2 * bracketed, word + bracketed);

    /* A lone letter may be a label, so only a bracketed s or S counts. */
    char top[NAME_SIZE];
    snprintf(top, sizeof top, "%.*s", (int)strcspn(unit, "/"), unit);
    return dexpeak_is_unit(top) &&
           (strlen(unit) > 1 || (strchr("sS", *unit) && word != text) || strcmp(text, "s") == 0);
}

static bool take_described_unit(struct reading *as, const dexpeak_table *table, bool noted,
                                struct refusal *why)
{
    char unit[NAME_SIZE];
    for (size_t k = 0; k < table->column_count && *as->unit; k++) {
        if (table->columns[k].role != OTHER || !described_unit(unit, table->cells.cell[k]))
            continue;
        if (!dexpeak_unit_power(&as->power, unit, as->unit, true))
            return dexpeak_refuse_unit(as, unit, why);
        if (as->power != 0 && !noted)
            dexpeak_source_note(table->source,
                                "%s:%zu: bare numbers for %s are taken in %s, as column %zu says",
                                table->source->name, table->line, as->name, unit, k + 1);
        break;
    }
    return true;
}

/* A bare number takes the unit of the unit column, the name, the column's heading or the
 * description, in that order. The first three must agree. */
static bool settle_unit(struct reading *as, const dexpeak_table *table,
                        const struct range_cells *cells, const struct range_cell *cell,
                        struct refusal *why)
{
    const char *const stated[] = {cells->unit, cells->name_unit, cell->heading_unit};
    const char *chosen = NULL;
    for (int k = 0; k < 3; k++) {
        if (!stated[k] || !*stated[k] || strcmp(stated[k], "-") == 0)
            continue;
        int power;
        if (!dexpeak_unit_power(&power, stated[k], as->unit, true))
            return dexpeak_refuse_unit(as, stated[k], why);
        if (chosen && power != as->power)
            return REFUSE(why, 0, "%s is given both in %s and in %s", as->name, chosen, stated[k]);
        chosen = stated[k];
        as->power = power;
    }
    return chosen || !cells->has_descriptions ||
           take_described_unit(as, table,
                               cell->text == cells->max.text || cell->text == cells->sd.text, why);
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
static bool check_ends_agree(const char *text, const char *other_text, const struct reading *as,
                             double value, struct refusal *why)
{
    const char *other = own_unit(other_text);
    int power;
    if (*own_unit(text) || value == 0 || !*as->unit ||
        !dexpeak_unit_power(&power, other, as->unit, true) || power == as->power)
        return true;
    return REFUSE(why, 0, "%s has one end in %.20s and the other, %.60s, bare; put a unit on both",
                  as->name, other, text);
}

/* end is 0 for the min, and 1 for the max. */
static bool read_end(struct table_range *row, int end, const dexpeak_table *table,
                     const struct range_cells *cells, struct reading as, struct refusal *why)
{
    const struct range_cell *cell = end ? &cells->max : &cells->min;
    const struct range_cell *other = end ? &cells->min : &cells->max;
    dexpeak_interval value;
    char *digits[2];
    if (!settle_unit(&as, table, cells, cell, why) ||
        !dexpeak_read_range(&value, digits, cell->text, &as, why))
        return false;

    *(end ? &row->range.hi : &row->range.lo) = value.lo;
    row->digits[end] = digits[0];
    free(digits[1]);
    if (value.lo != value.hi)
        return REFUSE(why, 0, "%s has '%.60s' as its %s, where a single number was expected",
                      as.name, cell->text, end ? "max" : "min");
    return check_ends_agree(cell->text, other->text, &as, value.lo, why);
}

static bool read_part(double *out, const dexpeak_table *table, const struct range_cells *cells,
                      const struct range_cell *cell, struct reading as, struct refusal *why)
{
    /* A unit in the heading of one of the two columns goes for both. */
    const struct range_cell *other = cell == &cells->mean ? &cells->sd : &cells->mean;
    struct range_cell own = *cell;
    if (!own.heading_unit || !*own.heading_unit)
        own.heading_unit = other->heading_unit;

    return settle_unit(&as, table, cells, &own, why) &&
           dexpeak_read_number(out, cell->text, &as, why) &&
           check_ends_agree(cell->text, other->text, &as, *out, why);
}

static bool is_blank(const char *cell)
{
    return !cell || !*cell || strcmp(cell, "-") == 0;
}

static bool read_mean_and_sd(struct table_range *row, const dexpeak_table *table,
                             const struct range_cells *cells, struct reading as,
                             struct refusal *why)
{
    /* Without a deviation, the cell is a single value, or a range of its own. */
    double mean, sd, deviations = table->source->deviations;
    if (is_blank(cells->sd.text))
        return settle_unit(&as, table, cells, &cells->mean, why) &&
               dexpeak_read_spread(&row->range, row->digits, cells->mean.text, deviations, &as,
                                   why);

    return read_part(&mean, table, cells, &cells->mean, as, why) &&
           read_part(&sd, table, cells, &cells->sd, as, why) &&
           dexpeak_spread_range(&row->range, row->digits, mean, sd, deviations, &as, why);
}

/* A wide spread about a positive mean is the likely cause of whatever is refused next. */
static void note_below_zero(const dexpeak_table *table, const char *name, dexpeak_interval range)
{
    if (table->source->deviations > 0 && range.lo < 0 && range.hi > -range.lo)
        dexpeak_source_note(
            table->source, "%s:%zu: with %g standard deviations, %s reaches below zero, to %g",
            table->source->name, table->line, table->source->deviations, name, range.lo);
}

static bool read_row(dexpeak_table *table, int index, const struct range_cells *cells,
                     struct refusal *why)
{
    const dexpeak_term *term = &table->vocabulary.terms[index];
    struct table_range *row = &table->ranges[index];
    if (row->set)
        return REFUSE(why, 0, "%s is repeated; it is on line %zu too", term->name, row->line);
    *row = (struct table_range){.set = true, .line = table->line};

    size_t length;
    const char *spread = cells->mean.text ? cells->mean.text : cells->range.text;
    table->used_deviations |=
        !is_blank(cells->sd.text) || (spread && dexpeak_find_plus_minus(&length, spread));
    if (table->used_deviations && !(table->source->deviations > 0))
        return REFUSE(why, 0, "%s", dexpeak_advise_sd(table->source->wording, term->name).text);

    struct reading as = {term->name, term->unit, 0, table->decimal};
    bool has_other = cells->min.text || cells->range.text;
    if (cells->mean.text && !(has_other && is_blank(cells->mean.text)))
        return read_mean_and_sd(row, table, cells, as, why);
    if (!cells->min.text)
        return settle_unit(&as, table, cells, &cells->range, why) &&
               dexpeak_read_spread(&row->range, row->digits, cells->range.text,
                                   table->source->deviations, &as, why);
    return read_end(row, 0, table, cells, as, why) && read_end(row, 1, table, cells, as, why) &&
           dexpeak_check_order(row->range, term->name, "", why);
}

bool dexpeak_take_range(dexpeak_table *table, int term, const struct range_cells *cells,
                        struct refusal *why)
{
    if (!read_row(table, term, cells, why)) {
        why->error.line = table->line;
        return false;
    }

    size_t length;
    if (cells->mean.text ||
        (cells->range.text && dexpeak_find_plus_minus(&length, cells->range.text)))
        note_below_zero(table, table->vocabulary.terms[term].name, table->ranges[term].range);
    return true;
}
