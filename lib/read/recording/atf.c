/* Axon's text format: a version, two counts, that many records, the headings, and the rows. */
#include "base/spelling.h"
#include "model/unit.h"
#include "read/recording/matrix.h"
#include "read/table/table.h"
#include "read/table/trace_heading.h"

#include <stdlib.h>
#include <string.h>

struct atf {
    dexpeak_source *source;
    char delimiter;
    size_t columns;
    struct cells row, titles;
    struct cells signals; /* the record that names each column's channel, if there is one */
    struct matrix matrix;
};

static bool header_line(char **line, struct atf *atf, struct refusal *why)
{
    enum outcome outcome = dexpeak_source_next_line(line, atf->source, MAX_RECORDING_LINE, why);
    if (outcome == ENDED)
        return REFUSE(why, atf->source->line, "the file is cut short within its ATF header");
    return outcome == GOT;
}

static bool split(struct cells *cells, const char *line, const struct atf *atf, struct refusal *why)
{
    if (!dexpeak_check_split(dexpeak_split_cells(cells, line, atf->delimiter), atf->source->line,
                             why))
        return false;
    while (cells->count > atf->columns && !*cells->cell[cells->count - 1])
        cells->count--;
    return true;
}

static bool read_counts(size_t *records, struct atf *atf, struct refusal *why)
{
    char *line;
    for (int k = 0; k < 2; k++)
        if (!header_line(&line, atf, why))
            return false;

    static const char between[] = " \t,;\"";
    char *first = line + strspn(line, between), *end;
    *records = strtoul(first, &end, 10);
    char *second = end + strspn(end, between);
    atf->columns = strtoul(second, NULL, 10);
    if (!is_digit(*first) || !is_digit(*second) || atf->columns == 0)
        return REFUSE(why, 2, "found '%.60s', where the numbers of records and columns belong",
                      line);

    const char *delimiter = strpbrk(line, "\t,;");
    atf->delimiter = (char)(delimiter ? *delimiter : '\t');
    return true;
}

static bool read_header(struct atf *atf, struct refusal *why)
{
    size_t records;
    char *line;
    if (!read_counts(&records, atf, why))
        return false;
    for (size_t k = 0; k < records; k++) {
        if (!header_line(&line, atf, why))
            return false;
        if (dexpeak_has_prefix(line + (*line == '"'), "Signals=") &&
            !split(&atf->signals, line, atf, why))
            return false;
    }

    if (!header_line(&line, atf, why) || !split(&atf->titles, line, atf, why))
        return false;
    if (atf->titles.count != atf->columns)
        return REFUSE(why, atf->source->line, "found %zu headings, but line 2 promises %zu",
                      atf->titles.count, atf->columns);

    for (size_t k = 1; k < atf->columns; k++) {
        struct heading heading = dexpeak_read_heading(atf->titles.cell[k]);
        struct trace_heading trace = dexpeak_read_trace_heading(atf->titles.cell[k]);
        if (*trace.unit && !trace.may_be_label)
            memcpy(heading.unit, trace.unit, NAME_SIZE);
        dexpeak_matrix_add_sweep(&atf->matrix, k < atf->signals.count ? atf->signals.cell[k] : "",
                                 heading.unit);
    }
    return true;
}

static bool read_row(dexpeak_recording *recording, struct atf *atf, int power, struct refusal *why)
{
    size_t line = atf->source->line;
    struct matrix *matrix = &atf->matrix;
    if (atf->row.count != atf->columns)
        return REFUSE(why, line,
                      "found %zu cells, but there are %zu columns; is the file cut short?",
                      atf->row.count, atf->columns);

    for (size_t k = 0; k < atf->columns && !matrix->decimal; k++)
        matrix->decimal = dexpeak_decimal_evidence(atf->row.cell[k]);

    double t;
    struct reading as = {"the time", "ms", power, matrix->decimal};
    if (!dexpeak_read_number(&t, atf->row.cell[0], &as, why)) {
        why->error.line = line;
        return false;
    }

    dexpeak_matrix_add_row(matrix, t, line);
    dexpeak_matrix_end_row(matrix, atf->row.cell[atf->columns - 1]);
    for (size_t k = 1; k < atf->columns; k++)
        if (!dexpeak_matrix_add_cell(recording, matrix, atf->row.cell[k], atf->titles.cell[k], line,
                                     why))
            return false;
    return true;
}

static bool read_rows(dexpeak_recording *recording, struct atf *atf, struct refusal *why)
{
    int power;
    if (!dexpeak_unit_power(&power, dexpeak_read_heading(atf->titles.cell[0]).unit, "ms", true))
        return REFUSE(why, atf->source->line,
                      "the first column is '%.60s', where a time such as 'Time (s)' was expected",
                      atf->titles.cell[0]);

    for (;;) {
        char *line;
        enum outcome outcome =
            dexpeak_source_next_line(&line, atf->source, MAX_RECORDING_LINE, why);
        if (outcome != GOT)
            return outcome == ENDED;
        if (!split(&atf->row, line, atf, why))
            return false;
        if (!dexpeak_is_blank_row(&atf->row) && !read_row(recording, atf, power, why))
            return false;
    }
}

bool dexpeak_atf_open(dexpeak_recording *recording, dexpeak_source *source, struct refusal *why)
{
    struct atf *atf = calloc(1, sizeof *atf);
    if (!atf)
        return REFUSE_NO_MEMORY(why);

    atf->source = source;
    bool opened = read_header(atf, why) && read_rows(recording, atf, why) &&
                  dexpeak_matrix_check_end(&atf->matrix, source, true, why) &&
                  dexpeak_matrix_finish(recording, &atf->matrix, why);

    dexpeak_matrix_free(&atf->matrix);
    free(atf->row.storage.bytes);
    free(atf->titles.storage.bytes);
    free(atf->signals.storage.bytes);
    free(atf);
    return opened;
}
