/* Synapses from a table, a row each. */
#include "read/table/table.h"

#include "base/spelling.h"
#include "read/synapses/list.h"

#include <math.h>

enum { TAU_RISE, TAU_DECAY, G, E_REV, TAU_REC, TAU_FAC, TERM_COUNT };

static const dexpeak_term terms[TERM_COUNT] = {{"tau_rise", "ms", "rise time constant"},
                                               {"tau_decay", "ms", "decay time constant"},
                                               {"g", "nS", "peak conductance"},
                                               {"e_rev", "mV", "reversal potential"},
                                               {"tau_rec", "ms", "recovery from depression"},
                                               {"tau_fac", "ms", "decay of facilitation"}};

/* It is what a fit of plasticity writes, which has no time constants if it was of amplitudes. */
static bool has_plasticity(const dexpeak_table *table)
{
    size_t found = 0;
    for (size_t k = 0; k < table->column_count && table->is_points; k++)
        found += dexpeak_is_listed(table->columns[k].title, (const char *[]){"U", "sse", NULL});
    return found == 2 && dexpeak_table_terms(table) >> TAU_REC == 3;
}

static bool check_terms(const dexpeak_table *table, struct refusal *why)
{
    uint64_t absent = ~dexpeak_table_terms(table) & ((1U << TAU_REC) - 1);
    if (has_plasticity(table))
        return true;
    if (!dexpeak_check_headings(table, absent & ~(1U << E_REV), why))
        return false;
    return !(absent & (1U << TAU_RISE | 1U << TAU_DECAY)) ||
           REFUSE(why, table->header_line,
                  "a table of synapses needs tau_rise and tau_decay; dexpeak kernel finds tau_rise "
                  "from a rise time");
}

static bool read_values(dexpeak_synapse_list *list, const dexpeak_table *table, struct refusal *why)
{
    double x[TERM_COUNT];
    for (int k = 0; k < TERM_COUNT; k++) {
        const struct table_range *row = &table->ranges[k];
        if (row->set && row->range.lo != row->range.hi)
            return REFUSE(why, row->line, "%s is a range, but a synapse has a single value",
                          terms[k].name);
        x[k] = row->set ? row->range.lo : NAN;
    }
    struct listed_synapse synapse = {"", "", x[TAU_RISE], x[TAU_DECAY], x[G], x[E_REV], .line = 0};
    return dexpeak_list_synapse(list, synapse, why);
}

/* The current row's cell under that heading; "" if there is none. */
static const char *cell_under(const dexpeak_table *table, const char *title)
{
    for (size_t k = 0; k < table->column_count; k++)
        if (dexpeak_same_word(table->columns[k].title, title))
            return table->cells.cell[k];
    return "";
}

/* The current row's name, or NULL if the table gives none. */
static const char *row_name(const dexpeak_table *table)
{
    for (const char *const *title = (const char *[]){"id", "name", "sweep", "cell", NULL}; *title;
         title++)
        if (*cell_under(table, *title))
            return cell_under(table, *title);
    return NULL;
}

/* Of a fitted train, the first pulse is the synapse. Notes what a single decay leaves out. */
static bool takes_fitted_row(const dexpeak_table *table, bool takes_slow)
{
    const char *pulse = cell_under(table, "pulse");
    if (*pulse && strcmp(pulse, "1") != 0)
        return false;

    if (*cell_under(table, "tau_slow") && !takes_slow)
        dexpeak_source_note(table->source,
                            "%s:%zu has a slow decay too, which a synapse here does not; its g "
                            "goes with the fast decay alone",
                            table->source->name, table->line);

    const char *verdict = cell_under(table, "verdict");
    if (*verdict && strcmp(verdict, "ok") != 0 && *cell_under(table, "tau_decay"))
        dexpeak_source_note(table->source,
                            "%s:%zu has the verdict '%.40s', so its numbers need care",
                            table->source->name, table->line, verdict);
    return true;
}

static bool read_fitted(double *out, const dexpeak_table *table, const char *title)
{
    char cell[DEXPEAK_NUMBER_SIZE];
    snprintf(cell, sizeof cell, "%s", cell_under(table, title));
    char *comma = strchr(cell, ',');
    if (comma)
        *comma = '.';
    const char *end = cell + strlen(cell);
    return table->holds_fits && dexpeak_number_read(out, cell, end) == end && isfinite(*out);
}

static bool read_slow_decay(struct listed_synapse *x, const dexpeak_table *table,
                            struct refusal *why)
{
    if (!table->holds_fits || !*cell_under(table, "tau_slow"))
        return true;
    bool is_read = read_fitted(&x->tau_slow, table, "tau_slow") &&
                   read_fitted(&x->slow_share, table, "slow_share");
    return (is_read && x->tau_slow > 0 && x->slow_share >= 0 && x->slow_share <= 1) ||
           REFUSE(why, x->line,
                  "a slow decay needs a positive tau_slow in ms, and a slow_share from 0 to 1");
}

static bool read_release(struct listed_synapse *x, const dexpeak_table *table, struct refusal *why)
{
    bool is_read = read_fitted(&x->U, table, "U");
    x->f = x->U;
    is_read &= !*cell_under(table, "f") || read_fitted(&x->f, table, "f");
    is_read &= x->U > 0 && x->U <= 1 && x->f > 0 && x->f <= 1;
    x->f = x->f == x->U ? 0 : x->f;
    return (is_read && x->tau_rec >= 0 && x->tau_fac >= 0) ||
           REFUSE(why, x->line,
                  "plasticity needs U and f above 0 and up to 1, and tau_rec and tau_fac from 0");
}

static bool read_rows(dexpeak_synapse_list *list, dexpeak_table *table, struct refusal *why)
{
    const dexpeak_source *source = table->source;
    bool is_plastic = has_plasticity(table);
    table->holds_fits |= is_plastic;
    dexpeak_table_allow_empty(table, UINT64_MAX);
    for (size_t row = 1;; row++) {
        char number[32];
        snprintf(number, sizeof number, "%zu", row);
        struct listed_synapse x = {.type = "", NAN, NAN, NAN, NAN};
        double *const cells[] = {&x.tau_rise,
                                 &x.tau_decay,
                                 &x.g,
                                 &x.e_rev,
                                 is_plastic ? &x.tau_rec : NULL,
                                 is_plastic ? &x.tau_fac : NULL};
        enum outcome outcome = dexpeak_read_set(cells, 0, table, why);
        if (outcome != GOT)
            return outcome == ENDED;

        x.id = row_name(table) ? row_name(table) : number;
        x.line = table->line;
        x.has_latency = read_fitted(&x.latency, table, "latency");
        if (source->id && strcmp(source->id, x.id) != 0)
            continue;
        if (table->holds_fits && !takes_fitted_row(table, list->takes_slow))
            continue;
        if (list->takes_slow && !read_slow_decay(&x, table, why))
            return false;
        if (is_plastic && !read_release(&x, table, why))
            return false;
        if (!is_plastic && isnan(x.tau_rise) && isnan(x.tau_decay))
            dexpeak_source_note(source, "%s:%zu has no time constants, so it is left out",
                                source->name, x.line);
        else if (!dexpeak_list_synapse(list, x, why))
            return false;
    }
}

bool dexpeak_read_table_synapses(dexpeak_synapse_list *list, dexpeak_source *source,
                                 struct refusal *why)
{
    dexpeak_table *table;
    if (!dexpeak_open_table(&table, source, (struct vocabulary){terms, TERM_COUNT}, NULL, NULL,
                            why))
        return false;

    bool done = check_terms(table, why);
    if (done && table->is_points)
        done = read_rows(list, table, why);
    else if (done && !source->id)
        done = read_values(list, table, why);
    dexpeak_table_free(table);
    return done && (list->synapses.count > 0 ||
                    REFUSE(why, 0, "this has no synapse%s%.60s", source->id ? " " : "",
                           source->id ? source->id : ""));
}
