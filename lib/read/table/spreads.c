/* Finds a range table's columns of means and standard deviations. */
#include "base/spelling.h"
#include "read/base/spread.h"
#include "read/table/table.h"

#include <string.h>

static const char *const means[] = {"mean", "average", "avg", NULL};
static const char *const deviations[] = {
    "sd", "s_d", "s.d.", "s.d", "std", "stdev", "stddev", "std_dev", "sigma", "standard_deviation",
    NULL};
static const char *const errors[] = {"sem", "s.e.m.", "s_e_m", "se", "standard_error", NULL};

enum role dexpeak_spread_role(const struct heading *heading)
{
    if (dexpeak_is_listed(heading->name, means))
        return MEAN;
    return dexpeak_is_listed(heading->name, deviations) ? SD : OTHER;
}

static struct table_column *column_with(dexpeak_table *table, enum role role)
{
    for (size_t k = 0; k < table->column_count; k++) {
        struct table_column *column = &table->columns[k];
        if (column->role == role ||
            (column->role == OTHER && dexpeak_spread_role(&column->heading) == role))
            return column;
    }
    return NULL;
}

/* A standard error is smaller than the spread of the values, by the root of their number. */
static bool check_no_error(const dexpeak_table *table, struct refusal *why)
{
    for (size_t k = 0; k < table->column_count; k++) {
        const char *title = table->columns[k].title;
        size_t length;
        const char *sign = dexpeak_find_plus_minus(&length, title);
        struct heading heading =
            dexpeak_read_heading(sign ? sign + length + strspn(sign + length, " ") : title);
        if (dexpeak_is_listed(heading.name, errors))
            return REFUSE(why, table->header_line,
                          "'%.60s' gives a standard error, not a standard deviation; to take it as "
                          "one all the same, add %s",
                          title, RENAME_IN(table->source, title, sign ? "range" : "sd"));
    }
    return true;
}

bool dexpeak_settle_spreads(dexpeak_table *table, struct refusal *why)
{
    struct table_column *mean = column_with(table, MEAN), *sd = column_with(table, SD);
    struct table_column *value = column_with(table, RANGE);
    bool has_ranges = value || column_with(table, MIN);

    /* Beside ranges, they are only a description unless the user asks for them. */
    if (table->is_points || (has_ranges && table->source->deviations == 0))
        return true;

    /* A column of means alone may hold whole cells such as 1.2 ± 0.3, or single values. */
    if (!sd && mean && !has_ranges) {
        mean->role = RANGE;
        dexpeak_source_note(table->source,
                            "%s has no column sd, so a mean without \u00b1 is a single value",
                            table->source->name);
    }
    if (!sd)
        return column_with(table, MIN) || check_no_error(table, why);

    if (!mean && value && dexpeak_has_prefix(value->heading.name, "value"))
        mean = value;
    if (mean) {
        mean->role = MEAN;
        sd->role = SD;
    }
    return true;
}
