/* A recording in a table: a column for each sweep, and one of times for all or for each. */
#include "read/table/table.h"
#include "base/spelling.h"
#include "read/recording/matrix.h"
#include "read/table/trace_heading.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In ms. No amplifier is sampled this often, but times in seconds would seem so. */
#define SUSPICIOUS_DT 0.0011

/* No cell's current in A or conductance in S comes near the first, nor its potential in V near the
 * second. */
#define MOST_AMPERES 1e-4
#define MOST_VOLTS 0.5

/* Two columns of times agree if they stay within this share of a sample of each other. */
#define TIME_TOLERANCE 0.3

struct sweep_column {
    bool is_sweep;
    struct trace_heading heading;
    double shift,
        drift; /* of a column of times from the first: in the first row, and at most since */
};

struct sweep_table {
    dexpeak_table *table;
    struct sweep_column *columns;
    const struct table_column *time; /* the first */
    size_t sweep_count;
    struct matrix matrix;
};

/* The numbers that pandas, R, MATLAB and HEKA's programs give to rows. */
static bool is_index(const dexpeak_table *table, size_t k)
{
    static const char *const anywhere[] = {"index", "sample", "samples", "row", "point", NULL};
    static const char *const first[] = {"column_1", "Unnamed: 0", "...1", "#", NULL};
    const char *title = table->columns[k].title;
    bool precedes_time = k + 1 < table->column_count && table->columns[k + 1].role == TERM;
    if (k == 0 && (dexpeak_is_listed(title, first) || dexpeak_same_word(title, "index")))
        return true;
    return precedes_time && dexpeak_is_listed(title, anywhere);
}

static struct trace_heading heading_of(const struct table_column *column)
{
    /* A row of units, or a heading that was renamed, may give a unit that the title lacks. */
    char bracketed[NAME_SIZE + 2];
    snprintf(bracketed, sizeof bracketed, "(%s)", column->heading.unit);
    struct trace_heading own = dexpeak_read_trace_heading(column->title);
    struct trace_heading given = dexpeak_read_trace_heading(bracketed);
    bool is_given = column->has_unit_below || !strstr(column->title, column->heading.unit);
    return is_given && *given.unit ? given : own;
}

static bool take_columns(struct sweep_table *sweeps, struct refusal *why)
{
    const dexpeak_table *table = sweeps->table;
    sweeps->columns = calloc(table->column_count + 1, sizeof *sweeps->columns);
    if (!sweeps->columns)
        return REFUSE_NO_MEMORY(why);

    for (size_t k = 0; k < table->column_count && table->is_points; k++) {
        const struct table_column *column = &table->columns[k];
        if (column->role == TERM && !sweeps->time)
            sweeps->time = column;
        if (column->role == OTHER && !is_index(table, k)) {
            sweeps->columns[k] =
                (struct sweep_column){.is_sweep = true, .heading = heading_of(column)};
            sweeps->sweep_count++;
        }
    }
    return sweeps->time ||
           REFUSE(why, table->header_line, "this is a range table, not a recording");
}

static bool read_time(double *out, dexpeak_table *table, size_t k, struct refusal *why)
{
    if (!table->decimal)
        table->decimal = dexpeak_decimal_evidence(table->cells.cell[k]);
    const struct table_column *column = &table->columns[k];
    struct reading as = {table->vocabulary.terms[column->term].name, "ms", column->power,
                         table->decimal};
    if (dexpeak_read_number(out, table->cells.cell[k], &as, why))
        return true;
    why->error.line = table->line;
    return false;
}

/* The row's time, by the first column of times that has not ended. */
static bool read_times(double *out, struct sweep_table *sweeps, struct refusal *why)
{
    static const char *const ended[] = {"", "nan", "na", "--", NULL};
    dexpeak_table *table = sweeps->table;
    bool is_first_row = sweeps->matrix.moments.count == 0, found = false;
    for (size_t k = 0; k < table->column_count; k++) {
        struct sweep_column *column = &sweeps->columns[k];
        double t;
        if (table->columns[k].role != TERM || dexpeak_is_listed(table->cells.cell[k], ended))
            continue;
        if (!read_time(&t, table, k, why))
            return false;

        if (!found)
            *out = t - column->shift;
        else if (is_first_row)
            column->shift = t - *out;
        else
            column->drift = fmax(column->drift, fabs(t - column->shift - *out));
        found = true;
    }
    return found || read_time(out, table, (size_t)(sweeps->time - table->columns), why);
}

/* A column without a unit that starts with a word holds labels or remarks. */
static void skip_text_columns(struct sweep_table *sweeps)
{
    static const char *const numbers[] = {"nan", "na", "n/a", "inf", "infinity", NULL};
    const dexpeak_table *table = sweeps->table;
    for (size_t k = 0; k < table->column_count; k++) {
        struct sweep_column *column = &sweeps->columns[k];
        const char *cell = table->cells.cell[k];
        if (!column->is_sweep || *column->heading.unit || !is_letter(*cell) ||
            dexpeak_is_listed(cell, numbers))
            continue;
        dexpeak_source_note(table->source, "%s: column '%.60s' holds text, so it is no sweep",
                            table->source->name, table->columns[k].title);
        column->is_sweep = false;
        sweeps->sweep_count--;
    }
}

static bool read_rows(dexpeak_recording *recording, struct sweep_table *sweeps, struct refusal *why)
{
    dexpeak_table *table = sweeps->table;
    struct matrix *matrix = &sweeps->matrix;
    for (;;) {
        double t;
        enum outcome outcome = dexpeak_read_set(NULL, 0, table, why);
        if (outcome != GOT)
            return outcome == ENDED;
        if (matrix->moments.count == 0)
            skip_text_columns(sweeps);
        if (!read_times(&t, sweeps, why))
            return false;

        dexpeak_matrix_add_row(matrix, t, table->line);
        dexpeak_matrix_end_row(matrix, table->cells.cell[table->column_count - 1]);
        if (table->decimal)
            matrix->decimal = table->decimal;
        for (size_t k = 0; k < table->column_count; k++)
            if (sweeps->columns[k].is_sweep &&
                !dexpeak_matrix_add_cell(recording, matrix, table->cells.cell[k],
                                         table->columns[k].title, table->line, why))
                return false;
    }
}

static double greatest_sample(const dexpeak_recording *recording, size_t sweep, size_t sweep_count)
{
    double greatest = 0;
    const double *samples = (const void *)recording->bytes.bytes;
    for (size_t i = sweep; i < recording->bytes.size / sizeof *samples; i += sweep_count)
        greatest = fmax(greatest, fabs(samples[i]));
    return greatest;
}

/* The A of current_A is a unit, and that of cell_A beside cell_B or of I_A in pA is not. */
static bool is_label(const struct trace_heading *heading, double greatest, bool all_have_units)
{
    bool is_volt = strcmp(heading->unit, "V") == 0;
    if (is_volt && heading->names_quantity)
        return false;
    return greatest > (is_volt ? MOST_VOLTS : MOST_AMPERES) ||
           !(heading->names_quantity || all_have_units);
}

static void drop_labels(struct sweep_table *sweeps, const dexpeak_recording *recording)
{
    struct sweep_column *end = sweeps->columns + sweeps->table->column_count;
    bool all_have_units = true;
    for (const struct sweep_column *column = sweeps->columns; column < end; column++)
        all_have_units &=
            !column->is_sweep || *column->heading.unit || column->heading.is_placeholder;

    size_t sweep = 0;
    for (struct sweep_column *column = sweeps->columns; column < end; column++) {
        if (column->heading.may_be_label &&
            is_label(&column->heading, greatest_sample(recording, sweep, sweeps->sweep_count),
                     all_have_units))
            *column->heading.unit = '\0';
        sweep += column->is_sweep;
    }
}

/* AxoGraph heads the channels of the first sweep only. The later sweeps repeat them in turn. */
static void add_sweeps(struct sweep_table *sweeps)
{
    const dexpeak_table *table = sweeps->table;
    struct matrix *matrix = &sweeps->matrix;
    size_t period = 0;
    bool noted = false;
    for (size_t k = 0; k < table->column_count && !matrix->signals.failed; k++) {
        struct trace_heading heading = sweeps->columns[k].heading;
        if (!sweeps->columns[k].is_sweep)
            continue;

        size_t count = matrix->signals.count;
        bool repeats = heading.is_placeholder && period > 0;
        if (repeats)
            memcpy(heading.unit, matrix->signals.items[count - period].unit, NAME_SIZE);
        else
            period = count + 1;
        dexpeak_matrix_add_sweep(matrix, "", heading.unit);

        if (repeats && *heading.unit && !noted)
            dexpeak_source_note(
                table->source,
                "%s: column '%.60s' has no unit, so it and others like it are taken "
                "to repeat the columns before; it is in %s",
                table->source->name, table->columns[k].title, heading.unit);
        noted |= repeats && *heading.unit;
    }
}

static bool check_times_agree(const struct sweep_table *sweeps, double dt, struct refusal *why)
{
    const dexpeak_table *table = sweeps->table;
    bool is_shifted = false;
    for (size_t k = 0; k < table->column_count; k++) {
        if (sweeps->columns[k].drift > TIME_TOLERANCE * dt)
            return REFUSE(why, table->header_line,
                          "columns '%.60s' and '%.60s' (column %zu) are both times, but in "
                          "different steps",
                          sweeps->time->title, table->columns[k].title, k + 1);
        is_shifted |= fabs(sweeps->columns[k].shift) > TIME_TOLERANCE * dt;
    }

    if (is_shifted)
        dexpeak_source_note(table->source,
                            "%s: the columns of times start apart, so every sweep is given the "
                            "times of the first",
                            table->source->name);
    return true;
}

static bool read_table(dexpeak_recording *recording, struct sweep_table *sweeps,
                       struct refusal *why)
{
    if (!take_columns(sweeps, why) || !read_rows(recording, sweeps, why) ||
        !dexpeak_matrix_check_end(&sweeps->matrix, sweeps->table->source, false, why))
        return false;

    drop_labels(sweeps, recording);
    add_sweeps(sweeps);
    return dexpeak_matrix_finish(recording, &sweeps->matrix, why) &&
           check_times_agree(sweeps, recording->dt, why);
}

bool dexpeak_sweep_table_open(dexpeak_recording *recording, dexpeak_source *source,
                              const char *const *renames, const char *header, struct refusal *why)
{
    dexpeak_table *table;
    if (!dexpeak_open_time_table(&table, source, renames, header, why))
        return false;

    struct sweep_table sweeps = {.table = table};
    bool opened = read_table(recording, &sweeps, why);
    const struct table_column *time = sweeps.time;
    if (opened && !*time->heading.unit && recording->dt < SUSPICIOUS_DT)
        opened = REFUSE(
            why, table->header_line,
            "column '%.40s' steps by %g, which looks like seconds; give its unit, as in %s or (ms)",
            time->title, recording->dt, RENAME_IN(table->source, time->title, "t (s)"));

    dexpeak_matrix_free(&sweeps.matrix);
    free(sweeps.columns);
    dexpeak_table_free(table);
    return opened;
}
