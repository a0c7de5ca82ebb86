/* Reads a table of cells, and a table of amplitudes. */
#include "base/length.h"
#include "base/spelling.h"
#include "read/table/table.h"
#include "study/study.h"

#include <stdlib.h>

enum { MAX_CELLS = 100000, MAX_RESPONSES = 100000 };

/* The current row's cell of that term; "" if there is no such column. */
static const char *cell_of(const dexpeak_table *table, size_t term, int *power)
{
    int column = dexpeak_table_term_column(power, table, term);
    return column < 0 ? "" : table->cells.cell[column];
}

static bool has_term(const dexpeak_table *table, size_t term)
{
    return table->is_points && dexpeak_table_terms(table) >> term & 1;
}

/* A path counts from the table's folder. The ./ keeps a file called - from being standard input. */
static char *path_beside(const dexpeak_source *table, const char *path)
{
    struct text full = {0};
    const char *slash = table->file ? strrchr(table->name, '/') : NULL;
    if (slash && *path != '/')
        dexpeak_text_append(&full, table->name, (size_t)(slash + 1 - table->name));
    dexpeak_text_add(&full, "%s%s", !slash && *path == '-' ? "./" : "", path);

    char *out = NULL;
    return dexpeak_text_finish(&out, &full, NULL) ? NULL : out;
}

static bool read_record(struct record *record, const dexpeak_table *table, struct refusal *why)
{
    bool has_decimal_commas = table->delimited.delimiter == ';' || table->decimal == DECIMAL_COMMA;
    for (size_t k = 0; k < SET_CELL; k++) {
        int power;
        const char *text = cell_of(table, k, &power);
        if (*text &&
            !dexpeak_setting_read(&record->own[k], k, text, power, has_decimal_commas, why))
            return false;
    }

    const char *file = cell_of(table, SET_FILE, NULL);
    if (!*file)
        return REFUSE(why, 0, "this row names no file");
    record->path = path_beside(table->source, file);
    return record->path || REFUSE_NO_MEMORY(why);
}

/* A no-break space looks like any other, so it must not split a cell or a train in two. */
static bool same_name(const char *a, const char *b)
{
    for (;; a++, b++) {
        bool a_is_wide = dexpeak_has_prefix(a, "\u00a0"),
             b_is_wide = dexpeak_has_prefix(b, "\u00a0");
        if ((a_is_wide ? ' ' : *a) != (b_is_wide ? ' ' : *b))
            return false;
        if (!*a)
            return true;
        a += a_is_wide;
        b += b_is_wide;
    }
}

static struct part *part_named(dexpeak_study *study, const char *name)
{
    for (size_t k = study->parts.count; k-- > 0;)
        if (same_name(study->parts.items[k].name, name))
            return &study->parts.items[k];
    return dexpeak_study_add_part(study, name);
}

/* A label that differs among a cell's rows is about the files, and is left empty. */
static bool keep_labels(struct part *part, const dexpeak_table *table)
{
    for (size_t k = 0, label = 0; k < table->column_count; k++) {
        const char *text = table->cells.cell[k];
        if (table->columns[k].role != OTHER)
            continue;
        if (label == part->labels.count && !dexpeak_strings_add(&part->labels, text))
            return false;
        if (*text && strcmp(part->labels.items[label], text) != 0)
            *part->labels.items[label] = '\0';
        label++;
    }
    return true;
}

/* A bad value fails its cell, and no other. */
static bool read_cell_row(dexpeak_study *study, const dexpeak_table *table, struct refusal *why)
{
    const char *name = cell_of(table, SET_CELL, NULL);
    if (!*name)
        return REFUSE(why, table->line, "this row names no cell");
    if (study->parts.count == MAX_CELLS)
        return REFUSE_LIMIT(why, table->line, "there are more cells than the limit of %d",
                            MAX_CELLS);

    struct part *part = part_named(study, name);
    if (!part || !keep_labels(part, table) ||
        !ARRAY_PUSH(part->records, (struct record){.line = table->line}))
        return REFUSE_NO_MEMORY(why);

    struct refusal own;
    if (!read_record(&part->records.items[part->records.count - 1], table, &own) && has_row(part)) {
        part->failure = own;
        part->failure.error.line = table->line;
    }
    return true;
}

static bool check_cell_headings(dexpeak_study *study, const dexpeak_table *table,
                                struct refusal *why)
{
    uint64_t absent = ~dexpeak_table_terms(table) & ((UINT64_C(1) << SET_CELL) - 1);
    for (size_t k = 0; k < SET_CELL; k++) {
        absent &= ~((uint64_t)(study->typed[k].text != NULL) << k);
        if (study->typed[k].text && has_term(table, k))
            dexpeak_study_note(study, "%s is given, so the column of that name is not used",
                               dexpeak_setting_terms[k].name);
    }
    if (!has_term(table, SET_CELL) || !has_term(table, SET_FILE))
        return REFUSE(why, table->header_line,
                      "a table of cells needs the columns cell and file; %s renames a column",
                      RENAME_IN(table->source, "THEIRS", "cell"));

    for (size_t k = 0; k < table->column_count; k++)
        if (table->columns[k].role == OTHER &&
            !dexpeak_strings_add(&study->titles, table->columns[k].title))
            return REFUSE_NO_MEMORY(why);
    return dexpeak_check_headings(table, absent, why);
}

bool dexpeak_read_cells(dexpeak_study *study, dexpeak_source *source, const char *const *renames,
                        const char *header, struct refusal *why)
{
    dexpeak_table *table;
    study->table_name = strdup(source->name);
    if (!study->table_name)
        return REFUSE_NO_MEMORY(why);
    if (!dexpeak_open_table(&table, source, (struct vocabulary){dexpeak_setting_terms, SETTINGS},
                            renames, header, why))
        return false;

    if (study->subject == ONE_SYNAPSE && !study->typed[SET_E_REV].text &&
        !has_term(table, SET_E_REV))
        study->subject = PAIR;

    bool done = check_cell_headings(study, table, why);
    for (enum outcome outcome; done && (outcome = table->next_row(table, why)) != ENDED;)
        done = outcome == GOT && read_cell_row(study, table, why);
    dexpeak_table_free(table);
    return done && (study->parts.count > 0 || REFUSE(why, 0, "this table lists no cell"));
}

enum { TERM_STIMULUS, TERM_SWEEP };
static const dexpeak_term amplitude_terms[] = {{"stimulus", "ms", "the time of the stimulus"},
                                               {"sweep", "", "the train that it belongs to"}};

/* The amplitude may be in any unit, so it is no term. */
static int amplitude_column(const dexpeak_table *table)
{
    for (size_t k = 0; k < table->column_count && table->is_points; k++)
        if (dexpeak_same_word(table->columns[k].heading.name, "amplitude") ||
            dexpeak_same_word(table->columns[k].heading.name, "amplitude_pA"))
            return (int)k;
    return -1;
}

static bool find_train(size_t *out, struct part *part, const char *name)
{
    for (*out = part->protocols.count; (*out)-- > 0;)
        if (same_name(part->protocols.items[*out], name))
            return true;
    *out = part->protocols.count;
    return dexpeak_strings_add(&part->protocols, name);
}

static bool read_response(struct part *part, dexpeak_table *table, struct refusal *why)
{
    struct response response = {.amplitude = NAN};
    struct reading time = {"stimulus", "ms", 0, DECIMAL_UNKNOWN};
    const char *stimulus = cell_of(table, TERM_STIMULUS, &time.power);
    const char *amplitude = table->cells.cell[amplitude_column(table)];
    table->decimal = table->decimal ? table->decimal : dexpeak_decimal_evidence(amplitude);
    table->decimal = table->decimal ? table->decimal : dexpeak_decimal_evidence(stimulus);
    time.decimal = table->decimal;

    struct reading size = {"amplitude", "", 0, table->decimal};
    bool is_missing = !*amplitude || dexpeak_is_listed(amplitude, (const char *[]){"nan", "na", 0});
    if (!dexpeak_read_number(&response.stimulus, stimulus, &time, why) ||
        (!is_missing && !dexpeak_read_number(&response.amplitude, amplitude, &size, why))) {
        why->error.line = table->line;
        return false;
    }
    if (!isfinite(response.stimulus) || isinf(response.amplitude))
        return REFUSE(why, table->line, "a stimulus and its amplitude must be finite");
    if (part->responses.count == MAX_RESPONSES)
        return REFUSE_LIMIT(why, table->line, "there are more amplitudes than the limit of %d",
                            MAX_RESPONSES);
    return (find_train(&response.train, part, cell_of(table, TERM_SWEEP, NULL)) &&
            ARRAY_PUSH(part->responses, response)) ||
           REFUSE_NO_MEMORY(why);
}

static int by_train_and_time(const void *a, const void *b)
{
    const struct response *x = a, *y = b;
    if (x->train != y->train)
        return x->train > y->train ? 1 : -1;
    return (x->stimulus > y->stimulus) - (x->stimulus < y->stimulus);
}

static bool order_responses(struct part *part, struct refusal *why)
{
    struct response *items = part->responses.items;
    if (!items)
        return REFUSE(why, 0, "this table lists no amplitude");
    qsort(items, part->responses.count, sizeof *items, by_train_and_time);
    for (size_t k = 1; k < part->responses.count; k++)
        if (by_train_and_time(&items[k - 1], &items[k]) == 0)
            return REFUSE(why, 0,
                          "sweep '%.60s' has two stimuli at %.10g ms; the column sweep must name "
                          "each train",
                          part->protocols.items[items[k].train], items[k].stimulus);
    return true;
}

/* The rows of fit name their unit in a column. */
static void take_unit(struct part *part, const dexpeak_table *table)
{
    const struct heading *heading = &table->columns[amplitude_column(table)].heading;
    const char *unit = strchr(heading->name, '_') ? "pA" : heading->unit;
    for (size_t k = 0; k < table->column_count; k++)
        if (strcmp(table->columns[k].title, "trace_unit") == 0)
            unit = table->cells.cell[k];
    snprintf(part->unit, sizeof part->unit, "%.15s", unit);
}

bool dexpeak_read_amplitudes(struct part *part, dexpeak_source *source, const char *const *renames,
                             const char *header, struct refusal *why)
{
    dexpeak_table *table = NULL;
    struct vocabulary vocabulary = {amplitude_terms, LENGTH(amplitude_terms)};
    bool is_open = dexpeak_open_table(&table, source, vocabulary, renames, header, why);
    if (!is_open && why->status != DEXPEAK_INVALID)
        return false;

    bool done = (is_open && has_term(table, TERM_STIMULUS) && amplitude_column(table) >= 0) ||
                REFUSE(why, 0,
                       "plasticity needs a table with the columns sweep, stimulus and amplitude, "
                       "or a recording with %s or their times",
                       OPTION_OF(source, "stimuli", "auto"));
    for (enum outcome outcome; done && (outcome = table->next_row(table, why)) != ENDED;) {
        done = outcome == GOT && read_response(part, table, why);
        if (done)
            take_unit(part, table);
    }
    if (is_open)
        dexpeak_table_free(table);
    return done && order_responses(part, why);
}
