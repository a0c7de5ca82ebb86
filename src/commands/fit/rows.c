/* The tables of dexpeak fit: a recording's channels, the fits, and their spread. */
#include "write/rows.h"

#include "commands/fit/fit.h"

#include <math.h>
#include <stdlib.h>

/* A column that no channel has, as the gains of a table, is NULL. */
static void *list_column(const dexpeak_column *column, const dexpeak_recording *recording)
{
    size_t channels = dexpeak_recording_channels(recording);
    if (is_numeric(column) && isnan(dexpeak_recording_value(recording, 0, column->name)))
        return NULL;

    void *cells = allocate(channels, cell_size(column));
    for (size_t k = 0; k < channels; k++)
        if (is_numeric(column))
            ((double *)cells)[k] = dexpeak_recording_value(recording, k, column->name);
        else if (strcmp(column->name, "name") == 0)
            ((const char **)cells)[k] = dexpeak_recording_name(recording, k);
        else
            ((const char **)cells)[k] = dexpeak_recording_unit(recording, k);
    return cells;
}

/* A text table leaves out what is wider than the terminal, so the gains get one of their own. */
static void print_listing(const struct arguments *arguments, dexpeak_column *columns, void **data,
                          size_t count, size_t channels)
{
    size_t gains = 0;
    while (gains < count && strcmp(columns[gains].name, "instrument_gain") != 0)
        gains++;
    print_frame(arguments, &(struct frame){columns, gains, data, channels});
    if (gains == count)
        return;

    void *replaced = data[--gains];
    columns[gains] = columns[0];
    data[gains] = data[0];
    printf("\n");
    print_frame(arguments, &(struct frame){columns + gains, count - gains, data + gains, channels});
    data[gains] = replaced;
}

void write_listing(const struct arguments *arguments, const struct request *request)
{
    const dexpeak_column *all = dexpeak_columns("recording");
    size_t most = dexpeak_column_count("recording"), count = 0;
    dexpeak_column *columns = allocate(most, sizeof *columns);
    void **data = allocate(most, sizeof *data);
    for (size_t k = 0; k < most; k++) {
        columns[count] = all[k];
        data[count] = list_column(&all[k], request->recording);
        count += data[count] != NULL;
    }

    struct frame frame = {columns, count, data, dexpeak_recording_channels(request->recording)};
    bool has_file = flag_text(arguments, "-o"), is_text = screen_format(arguments) == FORMAT_TEXT;
    if (has_file)
        write_frame(arguments, &frame);
    if (!has_file && is_text)
        print_listing(arguments, columns, data, count, frame.row_count);
    else if (!has_file || (!is_text && has_room_for_report(arguments)))
        print_frame(arguments, &frame);

    for (size_t k = 0; k < count; k++)
        free(data[k]);
    free((void *)data);
    free(columns);
}

static void *fill_column(const dexpeak_column *column, const struct request *request,
                         const struct results *results)
{
    size_t pulses = pulse_count(request);
    void *cells = allocate(results->count * pulses, cell_size(column));
    for (size_t row = 0; row < results->count * pulses; row++) {
        double value = dexpeak_fit_value(results->fits[row / pulses], column->name, row % pulses);
        if (strcmp(column->name, "sweep") == 0)
            value = results->numbers[row / pulses];

        if (is_numeric(column))
            ((double *)cells)[row] = value;
        else if (column->type == DEXPEAK_STRINGS)
            ((const char **)cells)[row] = request->options.unit;
        else
            ((uint8_t *)cells)[row] = (uint8_t)value;
    }
    return cells;
}

static void put_fits(const struct arguments *arguments, const struct request *request,
                     const struct results *results,
                     void (*put)(const struct arguments *, const struct frame *))
{
    const dexpeak_column *all = dexpeak_columns("fit");
    size_t most = dexpeak_column_count("fit"), count = 0;
    dexpeak_column *columns = allocate(most, sizeof *columns);
    void **data = allocate(most, sizeof *data);
    for (size_t k = 0; k < most; k++)
        if (dexpeak_fitter_has(request->fitter, all[k].name)) {
            columns[count] = all[k];
            data[count++] = fill_column(&all[k], request, results);
        }

    put(arguments, &(struct frame){columns, count, data, results->count * pulse_count(request)});
    for (size_t k = 0; k < count; k++)
        free(data[k]);
    free((void *)data);
    free(columns);
}

void write_fits(const struct arguments *arguments, const struct request *request,
                const struct results *results)
{
    put_fits(arguments, request, results, write_frame);
}

void print_rows(const struct arguments *arguments, const struct request *request,
                const struct results *results)
{
    put_fits(arguments, request, results, print_frame);
}

bool write_ranges(const struct arguments *arguments, const struct request *request,
                  const struct results *results)
{
    static const char *const units[4] = {"nS", "ms", "ms", "ms"};
    static const dexpeak_column columns[] = {{"variable", NULL, NULL, DEXPEAK_STRINGS, NULL},
                                             {"min", NULL, NULL, DEXPEAK_NUMBERS, NULL},
                                             {"max", NULL, NULL, DEXPEAK_NUMBERS, NULL},
                                             {"unit", NULL, NULL, DEXPEAK_STRINGS, NULL}};

    const char *names[4];
    dexpeak_interval spread[4];
    dexpeak_error error;
    dexpeak_status status =
        dexpeak_fit_ranges(names, spread, flag_choice(arguments, "--ranges", 0) == 1,
                           (const dexpeak_fit *const *)results->fits, results->numbers,
                           results->count, &request->options, &shown_notes, &error);
    if (status && status != DEXPEAK_INFEASIBLE)
        fail_with(NULL, &error);
    if (status) {
        report_error(NULL, &error);
        return false;
    }

    double least[4], greatest[4];
    for (size_t k = 0; k < 4; k++) {
        least[k] = spread[k].lo;
        greatest[k] = spread[k].hi;
    }

    void *data[] = {(void *)names, least, greatest, (void *)units};
    write_frame(arguments, &(struct frame){columns, LENGTH(columns), data, 4});
    return true;
}
