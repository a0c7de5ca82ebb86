/* A study's columns, and the tables that hold them. */
#include "study/study.h"

#include <stdlib.h>

#define NUMBER(name, unit, meaning)                \
    {                                              \
        name, unit, meaning, DEXPEAK_NUMBERS, NULL \
    }
#define ESTIMATE(name, unit, meaning)                                               \
    {                                                                               \
        NUMBER(name, unit, meaning), NUMBER(name "_lo", unit, "its 95 % interval"), \
            NUMBER(name "_hi", unit, "")                                            \
    }

static const dexpeak_column of_pair[PAIR_QUANTITIES][3] = {
    ESTIMATE("g_e", "nS", "peak of E"),
    ESTIMATE("tau_er", "ms", "its rise"),
    ESTIMATE("tau_ed", "ms", "its decay"),
    ESTIMATE("delta_e", "ms", "its onset"),
    ESTIMATE("g_i", "nS", "peak of I"),
    ESTIMATE("tau_ir", "ms", "its rise"),
    ESTIMATE("tau_id", "ms", "its decay"),
    ESTIMATE("delta_i", "ms", "its onset"),
    ESTIMATE("peak", "nS", "net peak, of E - I"),
    ESTIMATE("t_peak", "ms", "its time"),
    ESTIMATE("t_cross", "ms", "when E - I then turns negative")};

static const dexpeak_column of_synapse[PER_SIDE + 1][3] = {
    ESTIMATE("g", "nS", "peak conductance"), ESTIMATE("tau_rise", "ms", "rise time constant"),
    ESTIMATE("tau_decay", "ms", "decay time constant"),
    ESTIMATE("onset", "ms", "when the event starts"),
    ESTIMATE("latency", "ms", "from the stimulus to the onset")};

static const dexpeak_column of_plasticity[PLASTICITY_QUANTITIES][3] = {
    ESTIMATE("U", NULL, "release probability at rest"),
    ESTIMATE("f", NULL, "increment of facilitation"),
    ESTIMATE("tau_rec", "ms", "recovery from depression"),
    ESTIMATE("tau_fac", "ms", "decay of facilitation"),
    ESTIMATE("amplitude", NULL, "of a first pulse")};

static const dexpeak_column of_details[DETAILS] = {
    NUMBER("sweep", NULL, "from 0"),
    NUMBER("sweeps", NULL, "how many were fitted"),
    NUMBER("g", "nS", "peak conductance of a first pulse"),
    NUMBER("tau_rise", "ms", "rise time constant"),
    NUMBER("tau_decay", "ms", "decay time constant"),
    NUMBER("tau_slow", "ms", "that of the slow decay"),
    NUMBER("slow_share", NULL, "its share"),
    NUMBER("latency", "ms", "from a stimulus to the onset"),
    NUMBER("e_rev", "mV", "reversal potential"),
    NUMBER("e_exc", "mV", "reversal potential of E"),
    NUMBER("e_inh", "mV", "that of I"),
    NUMBER("r_s", "MOhm", "series resistance"),
    NUMBER("c_m", "pF", "capacitance"),
    NUMBER("g_leak", "nS", "leak")};

const dexpeak_column *dexpeak_estimate_column(const dexpeak_study *study, size_t quantity)
{
    if (study->subject != ONE_SYNAPSE)
        return study->subject == PAIR ? of_pair[quantity] : of_plasticity[quantity];
    return of_synapse[quantity + (quantity == OF_ONSET && study->typed[SET_STIMULI].text)];
}

bool dexpeak_is_time_of_event(const dexpeak_study *study, size_t quantity)
{
    return study->subject != PLASTICITY && (quantity % PER_SIDE == OF_ONSET || quantity > OF_PEAK);
}

/* A table, and the places of the parts that have a row in it. */
struct filling {
    struct result_table *table;
    const struct part *parts; /* NULL for the pooled row */
    const size_t *places;
    bool failed;
};

static const struct part *part_of(const struct filling *filling, size_t row)
{
    return &filling->parts[filling->places[row]];
}

static void *add_column(struct filling *filling, dexpeak_column about)
{
    struct result_table *table = filling->table;
    void *cells =
        calloc(table->rows + 1, about.type == DEXPEAK_STRINGS ? sizeof(char *) : sizeof(double));
    if (cells && ARRAY_PUSH(table->columns, (struct result_column){about, cells}))
        return cells;
    free(cells);
    filling->failed = true;
    return NULL;
}

static const char **add_strings(struct filling *filling, const char *name, const char *meaning)
{
    return (const char **)add_column(filling,
                                     (dexpeak_column){name, NULL, meaning, DEXPEAK_STRINGS, NULL});
}

/* end is 0 for the values, and 1 and 2 for their intervals' ends. An infinite value is missing. */
static void add_quantity(struct filling *filling, const dexpeak_study *study, size_t q, size_t end)
{
    double *cells = add_column(filling, dexpeak_estimate_column(study, q)[end]);
    for (size_t row = 0; row < filling->table->rows && cells; row++) {
        const struct findings *own =
            filling->parts ? &part_of(filling, row)->findings : &study->pooled;
        const double numbers[] = {isfinite(own->value[q]) ? own->value[q] : NAN,
                                  own->interval[q].lo < INFINITY ? own->interval[q].lo : NAN,
                                  own->interval[q].lo < INFINITY ? own->interval[q].hi : NAN};
        cells[row] = numbers[end];
    }
}

static void add_quantities(struct filling *filling, const dexpeak_study *study)
{
    for (size_t q = 0; q < quantity_count(study); q++)
        add_quantity(filling, study, q, 0);
    for (size_t q = 0; q < quantity_count(study) && !study->is_on[SKIPS_INTERVALS]; q++) {
        add_quantity(filling, study, q, 1);
        add_quantity(filling, study, q, 2);
    }
}

/* A detail that no row has gets no column. */
static void add_detail(struct filling *filling, enum detail detail)
{
    bool is_present = false;
    for (size_t row = 0; row < filling->table->rows; row++)
        is_present |= !isnan(part_of(filling, row)->detail[detail]);

    double *cells = is_present ? add_column(filling, of_details[detail]) : NULL;
    for (size_t row = 0; row < filling->table->rows && cells; row++)
        cells[row] = part_of(filling, row)->detail[detail];
}

static bool has_column(const struct result_table *table, const char *name)
{
    for (size_t k = 0; k < table->columns.count; k++)
        if (strcmp(table->columns.items[k].about.name, name) == 0)
            return true;
    return false;
}

static void add_labels(struct filling *filling, const dexpeak_study *study)
{
    for (size_t k = 0; k < study->titles.count; k++) {
        const char *title = study->titles.items[k];
        if (has_column(filling->table, title)) {
            dexpeak_study_note(study, "the table's column '%.60s' gives way to a result", title);
            continue;
        }
        const char **cells = add_strings(filling, title, "");
        for (size_t row = 0; row < filling->table->rows && cells; row++)
            cells[row] = part_of(filling, row)->labels.items[k];
    }
}

static void fill_rows(struct filling *filling, const dexpeak_study *study)
{
    const char **names = study->is_on[HAS_CELLS] ? add_strings(filling, "cell", "") : NULL;
    add_detail(filling, ITS_SWEEP);
    add_quantities(filling, study);
    for (size_t k = ITS_SWEEPS; k < DETAILS; k++)
        add_detail(filling, k);

    double *sse =
        add_column(filling, (dexpeak_column)NUMBER("sse", NULL, "least sum of squared residuals"));
    const char **verdicts = add_strings(filling, "verdict", "ok, or why the numbers need care");
    const char **open = add_strings(filling, "undetermined", "what the data leave open");
    for (size_t row = 0; row < filling->table->rows && sse && verdicts && open; row++) {
        const struct part *part = part_of(filling, row);
        if (names)
            names[row] = part->name;
        sse[row] = part->findings.sse;
        verdicts[row] = part->verdict;
        open[row] = part->undetermined;
    }
    add_labels(filling, study);
}

bool dexpeak_make_tables(dexpeak_study *study)
{
    size_t *places = calloc(study->parts.count, sizeof *places);
    if (!places)
        return false;
    for (size_t k = 0; k < study->parts.count; k++)
        if (has_row(&study->parts.items[k]))
            places[study->rows.rows++] = k;

    struct filling rows = {&study->rows, study->parts.items, places, false};
    struct filling pooled = {.table = &study->pooled_row};
    fill_rows(&rows, study);
    free(places);
    if (!study->is_on[HAS_CELLS])
        return !rows.failed;

    study->pooled_row.rows = 1;
    double *cells = add_column(&pooled, (dexpeak_column)NUMBER("cells", NULL, "how many"));
    if (cells)
        *cells = (double)study->rows.rows;
    add_quantities(&pooled, study);
    return !rows.failed && !pooled.failed;
}

const dexpeak_column *dexpeak_study_column(const void **cells, size_t *rows,
                                           const dexpeak_study *study, const char *name,
                                           size_t index)
{
    bool is_pooled = strcmp(name, "pooled") == 0;
    const struct result_table *table =
        is_pooled || study->is_on[WRITES_POOLED] ? &study->pooled_row : &study->rows;
    if (!study->is_finished || index >= table->columns.count ||
        (!is_pooled && strcmp(name, "rows") != 0))
        return NULL;
    *cells = table->columns.items[index].cells;
    *rows = table->rows;
    return &table->columns.items[index].about;
}

void dexpeak_result_table_free(struct result_table *table)
{
    for (size_t k = 0; k < table->columns.count; k++)
        free(table->columns.items[k].cells);
    free(table->columns.items);
}
