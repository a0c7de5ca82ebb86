/* Gathers rows of text into a recording. */
#include "read/recording/matrix.h"

#include "base/decimal.h"
#include "base/spelling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A time may be off its place by this share of a sample, or by what six digits lose. A row that is
 * missing puts some time off by half a sample at least. */
#define JITTER 0.3
#define SIX_DIGITS 1e-5

static void copy_whole_characters(char out[NAME_SIZE], const char *text)
{
    snprintf(out, NAME_SIZE, "%s", text);
    for (size_t length = strlen(out); length > 0 && !dexpeak_is_utf8(out); length--)
        out[length - 1] = '\0';
}

void dexpeak_matrix_add_sweep(struct matrix *matrix, const char *name, const char *unit)
{
    struct signal signal = {"", ""};
    copy_whole_characters(signal.name, name);
    copy_whole_characters(signal.unit, unit);
    ARRAY_PUSH(matrix->signals, signal);
}

void dexpeak_matrix_add_row(struct matrix *matrix, double t, size_t line)
{
    ARRAY_PUSH(matrix->moments, (struct moment){t, line});
}

static bool read_cell(double *out, struct matrix *matrix, const char *cell, const char *title,
                      struct refusal *why)
{
    static const char *const missing[] = {"", "nan", "-nan", "na", "n/a", "#n/a", NULL};
    const char *end = cell + strlen(cell);
    if (matrix->decimal == DECIMAL_POINT && dexpeak_decimal_read(out, cell, end) == end)
        return true;

    *out = NAN;
    if (dexpeak_is_listed(cell, missing))
        return true;
    if (!matrix->decimal)
        matrix->decimal = dexpeak_decimal_evidence(cell);
    return dexpeak_read_number(out, cell, &(struct reading){title, "", 0, matrix->decimal}, why);
}

bool dexpeak_matrix_add_cell(dexpeak_recording *recording, struct matrix *matrix, const char *cell,
                             const char *title, size_t line, struct refusal *why)
{
    double sample;
    if (!read_cell(&sample, matrix, cell, title, why)) {
        why->error.line = line;
        return false;
    }
    dexpeak_text_append(&recording->bytes, &sample, sizeof sample);
    return !recording->bytes.failed || REFUSE_NO_MEMORY(why);
}

void dexpeak_matrix_end_row(struct matrix *matrix, const char *last_cell)
{
    matrix->length_above = matrix->last_length;
    if (matrix->moments.count <= 2 || matrix->length_above < matrix->least_length_above)
        matrix->least_length_above = matrix->length_above;
    matrix->last_length = strlen(last_cell);
}

bool dexpeak_matrix_check_end(const struct matrix *matrix, const dexpeak_source *source,
                              bool always_ends_lines, struct refusal *why)
{
    /* Among this many rows, a number seldom has the fewest digits by chance. */
    enum { MANY_ROWS = 50 };
    size_t rows = matrix->moments.count;
    if (!source->ends_within_line || rows == 0 ||
        matrix->moments.items[rows - 1].line != source->line ||
        matrix->last_length >= matrix->length_above)
        return true;

    if (always_ends_lines ||
        (rows >= MANY_ROWS && matrix->last_length < matrix->least_length_above))
        return REFUSE(why, source->line,
                      "the file seems cut short within its last number; if it is whole, end this "
                      "line");
    dexpeak_source_note(source, "%s:%zu has no line end, so its last number may be cut short",
                        source->name, source->line);
    return true;
}

static bool refuse_uneven(const struct moment *moments, size_t rows, double dt, struct refusal *why)
{
    size_t worst = 1;
    for (size_t k = 1; k < rows; k++)
        if (fabs(moments[k].t - moments[k - 1].t - dt) >
            fabs(moments[worst].t - moments[worst - 1].t - dt))
            worst = k;
    return REFUSE(
        why, moments[worst].line,
        "the time goes from %.10g to %.10g ms, but must rise in even steps, with a column "
        "for each sweep",
        moments[worst - 1].t, moments[worst].t);
}

static bool take_times(dexpeak_recording *recording, const struct moment *moments, size_t rows,
                       struct refusal *why)
{
    for (size_t k = 0; k < rows; k++)
        if (!isfinite(moments[k].t))
            return REFUSE(why, moments[k].line, "the time is %g, but must be finite", moments[k].t);

    double start = moments[0].t, dt = (moments[rows - 1].t - start) / (double)(rows - 1);
    double worst = 0;
    for (size_t k = 0; k < rows; k++) {
        double off = fabs(moments[k].t - (start + (double)k * dt));
        double allowed = fmax(JITTER * dt, fmin(SIX_DIGITS * fabs(moments[k].t), 2 * dt));
        if (!(dt > 0 && dt < INFINITY && off <= allowed))
            return refuse_uneven(moments, rows, dt, why);
        worst = fmax(worst, off);
    }

    /* Rounded times give a rounded step, so a whole rate is taken if it suits them as well. */
    double whole = 1000 / round(1000 / dt);
    double slack = fmin(2 * worst, 0.05 * dt) + 1e-9 * dt;
    recording->start = start;
    recording->dt = fabs(whole - dt) * (double)(rows - 1) <= slack ? whole : dt;
    return true;
}

static bool is_same_signal(const struct signal *a, const struct signal *b)
{
    return strcmp(a->name, b->name) == 0 && strcmp(a->unit, b->unit) == 0;
}

/* A sweep ends with its last sample that is not missing. */
static void add_sweep(dexpeak_recording *recording, size_t column, size_t columns, size_t rows)
{
    const double *samples = (const void *)recording->bytes.bytes;
    while (rows > 0 && isnan(samples[(rows - 1) * columns + column]))
        rows--;

    struct recorded_sweep sweep = {column * sizeof *samples, rows};
    ARRAY_PUSH(recording->sweeps, sweep);
}

static void add_channels(dexpeak_recording *recording, const struct signal *signals, size_t columns,
                         size_t rows)
{
    size_t sweeps = 0;
    for (size_t first = 0; first < columns; first++) {
        size_t earliest = 0;
        while (!is_same_signal(&signals[earliest], &signals[first]))
            earliest++;
        if (earliest < first)
            continue;

        struct recorded_channel channel = {.gain = 1, .first_sweep = sweeps};
        memcpy(channel.name, signals[first].name, NAME_SIZE);
        memcpy(channel.unit, signals[first].unit, NAME_SIZE);
        for (size_t k = first; k < columns; k++)
            if (is_same_signal(&signals[k], &signals[first])) {
                add_sweep(recording, k, columns, rows);
                channel.sweep_count++;
            }
        sweeps += channel.sweep_count;
        ARRAY_PUSH(recording->channels, channel);
    }
}

bool dexpeak_matrix_finish(dexpeak_recording *recording, const struct matrix *matrix,
                           struct refusal *why)
{
    size_t columns = matrix->signals.count;
    size_t rows = matrix->moments.count;
    if (matrix->signals.failed || matrix->moments.failed)
        return REFUSE_NO_MEMORY(why);
    if (columns == 0)
        return REFUSE(why, 0, "found a column of times, but none of samples");
    if (rows < 2)
        return REFUSE(why, 0, "found a header, but fewer than two rows below it");
    if (!take_times(recording, matrix->moments.items, rows, why))
        return false;

    bool big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    recording->type = (struct npy_type){'f', big_endian, sizeof(double), 0};
    recording->stride = columns * sizeof(double);
    recording->size = recording->bytes.size;
    add_channels(recording, matrix->signals.items, columns, rows);
    return true;
}

void dexpeak_matrix_free(struct matrix *matrix)
{
    free(matrix->signals.items);
    free(matrix->moments.items);
}
