/* Catches a column that is meant for a term, but is not spelled as one. */
#include "base/spelling.h"
#include "model/columns.h"
#include "model/parameter.h"
#include "read/table/table.h"

#include <dexpeak/parameter.h>
#include <string.h>

static const dexpeak_term *probably_meant(const dexpeak_table *table, const char *name,
                                          uint64_t terms)
{
    const dexpeak_term *meant = NULL;
    for (size_t k = 0; k < table->vocabulary.count; k++) {
        const dexpeak_term *term = &table->vocabulary.terms[k];
        if (!(terms & BIT(k)) || !dexpeak_resembles(name, term))
            continue;
        if (!meant ||
            dexpeak_edit_distance(name, term->name) <= dexpeak_edit_distance(name, meant->name))
            meant = term;
    }
    return meant;
}

static bool lacks_a_tau(const dexpeak_table *table, uint64_t terms)
{
    static const char *const taus[] = {"tau_rise", "tau_decay", "tau_er", "tau_ed",
                                       "tau_ir",   "tau_id",    NULL};
    for (size_t k = 0; k < table->vocabulary.count; k++)
        if (terms & BIT(k) && dexpeak_is_listed(table->vocabulary.terms[k].name, taus))
            return true;
    return false;
}

bool dexpeak_check_name(const dexpeak_table *table, const char *title, uint64_t terms, size_t line,
                        struct refusal *why)
{
    struct heading heading = dexpeak_read_heading(title);
    /* A column that is spelled as a term, and set aside, is not meant for another. */
    if (dexpeak_is_result_name(heading.name) ||
        dexpeak_find_term(&table->vocabulary, &heading) != NO_TERM)
        return true;
    if (dexpeak_is_ambiguous_tau(heading.name) && lacks_a_tau(table, terms))
        return REFUSE(why, line,
                      "'%.60s' means different things in different sources; say which, as in "
                      "%s, with OURS from %s",
                      title, RENAME_IN(table->source, title, "OURS"),
                      dexpeak_list_terms(&table->vocabulary).text);

    const dexpeak_term *meant = probably_meant(table, heading.name, terms);
    return !meant ||
           REFUSE(why, line,
                  "column '%.60s' is not a parameter; did you mean %s? If so, add "
                  "%s; if not, give %s=VALUE",
                  title, meant->name, RENAME_IN(table->source, title, meant->name), meant->name);
}

bool dexpeak_check_headings(const dexpeak_table *table, uint64_t terms, struct refusal *why)
{
    for (size_t k = 0; k < table->column_count && table->is_points; k++)
        if (table->columns[k].role == OTHER &&
            !dexpeak_check_name(table, table->columns[k].title, terms, table->header_line, why))
            return false;
    return true;
}

dexpeak_status dexpeak_table_check_spelling(const dexpeak_table *table, uint64_t absent,
                                            dexpeak_error *error)
{
    struct refusal why;
    return dexpeak_hand_over(dexpeak_check_headings(table, absent, &why), &why, error);
}

static bool check_pair(const dexpeak_table *table, uint64_t given, struct refusal *why)
{
    uint64_t own = dexpeak_table_terms(table);
    if (own & BIT(DEXPEAK_T))
        return REFUSE(why, table->header_line,
                      "t is the window, not a column; rename the column with %s, or give t=LO..HI",
                      RENAME_IN(table->source, "t", "time"));

    uint64_t known = (own | given) & (BIT(DEXPEAK_PARAMETER_COUNT) - 1) & ~BIT(DEXPEAK_T);
    uint64_t absent = (BIT(DEXPEAK_P) - 1) & ~known;
    uint64_t defaulted = absent & (BIT(DEXPEAK_DELTA_E) | BIT(DEXPEAK_DELTA_I));
    if (known & BIT(DEXPEAK_DELTA_MIN))
        defaulted &= ~BIT(DEXPEAK_DELTA_I);

    if (known & BIT(DEXPEAK_PULSES))
        defaulted |= TRAIN_PARAMETERS & ~known & ~BIT(DEXPEAK_RATE) & ~INCREMENTS;
    else if (known & TRAIN_PARAMETERS)
        defaulted |= BIT(DEXPEAK_PULSES);

    double *const none[DEXPEAK_PARAMETER_COUNT] = {0};
    dexpeak_error missing;
    if (dexpeak_parameters_complete(none, DEXPEAK_PARAMETER_COUNT, known, 0, &missing))
        return dexpeak_check_headings(table, absent, why) &&
               REFUSE(why, table->header_line, "%.200s. If a column has another name, add %s",
                      missing.message, RENAME_IN(table->source, "THEIRS", "OURS"));
    if (!dexpeak_check_headings(table, defaulted, why))
        return false;

    if (defaulted & BIT(DEXPEAK_DELTA_I))
        dexpeak_source_note(table->source, "%s has no column delta_i, so inhibition starts at 0",
                            table->source->name);
    return true;
}

dexpeak_status dexpeak_table_check_pair(const dexpeak_table *table, uint64_t given,
                                        dexpeak_error *error)
{
    struct refusal why;
    return dexpeak_hand_over(check_pair(table, given, &why), &why, error);
}
