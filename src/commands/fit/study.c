/* dexpeak fit for a pair, a rig, many cells or plasticity: flags go to the library's study, and its
 * tables come out. */
#include "base/progress.h"
#include "base/threads.h"
#include "commands/fit/fit.h"
#include "plot/plot.h"
#include "write/json.h"
#include "write/output.h"
#include "write/rows.h"

#include <dexpeak/study.h>
#include <math.h>
#include <stdlib.h>

struct option_name {
    char text[32];
};

/* --test-pulse is test_pulse. */
static struct option_name option_of(const char *flag)
{
    struct option_name out;
    snprintf(out.text, sizeof out.text, "%s", flag + strspn(flag, "-"));
    for (char *dash = out.text; (dash = strchr(dash, '-'));)
        *dash = '_';
    return out;
}

bool is_study(const struct arguments *arguments)
{
    bool is_called_for = false;
    for (size_t k = 0; k < arguments->flag_count; k++)
        is_called_for |= dexpeak_study_is_called_for(option_of(arguments->flags[k].name).text);
    for (size_t k = 0; k < arguments->assignment_count; k++)
        is_called_for |= dexpeak_study_is_called_for(arguments->assignments[k].name);
    return is_called_for;
}

static bool is_for_library(const char *name)
{
    const struct flag *const own[] = {column_flags, plot_flags, output_flags, NULL};
    for (size_t k = 0; own[k]; k++)
        for (const struct flag *flag = own[k]; flag->name; flag++)
            if (strcmp(flag->name, name) == 0)
                return false;
    return strcmp(name, "--threads") != 0;
}

static void pass_options(dexpeak_study *study, const struct arguments *arguments)
{
    dexpeak_error error;
    for (size_t k = 0; k < arguments->flag_count; k++) {
        struct setting flag = arguments->flags[k];
        if (is_for_library(flag.name) &&
            dexpeak_study_option(study, option_of(flag.name).text, flag.value, &error))
            fail_with(NULL, &error);
    }

    size_t count, index;
    const dexpeak_term *terms = dexpeak_study_terms(&count);
    for (size_t k = 0; k < arguments->assignment_count; k++)
        if (dexpeak_term_find(&index, arguments->assignments[k].name, terms, count, &error) ||
            dexpeak_study_option(study, terms[index].name, arguments->assignments[k].value, &error))
            fail_with(NULL, &error);
}

/* Returns the input's name, for the caller to free. */
static char *read_input(dexpeak_study *study, const struct arguments *arguments)
{
    const char *cells = flag_text(arguments, "--cells");
    if (cells && arguments->operand_count > 0)
        fail("--cells lists the recordings, so %s has no place", arguments->operands[0]);
    if (!cells && arguments->operand_count == 0)
        fail("fit needs a recording, or a table of them with --cells");

    dexpeak_source *source = open_input(cells ? cells : arguments->operands[0]);
    struct headings headings = headings_of(arguments);
    char *name = copy_text(dexpeak_source_name(source));
    dexpeak_error error;
    if (dexpeak_study_read(study, source, headings.renames, headings.header, &error))
        fail_with(name, &error);
    headings_free(&headings);
    dexpeak_source_free(source);

    for (size_t k = 0; dexpeak_study_file(study, k); k++)
        outputs_protect(dexpeak_study_file(study, k));
    return name;
}

static void work(dexpeak_study *study, int threads)
{
    size_t parts = dexpeak_study_parts(study), done = 0;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (size_t k = 0; k < parts; k++) {
        dexpeak_study_work(study, k);
#pragma omp critical(progress)
        {
            done++;
            progress_show((double)done / (double)parts, "%zu fitted", done);
        }
    }
    (void)threads;
    progress_clear();
}

static struct frame table_of(const dexpeak_study *study, const char *name)
{
    const void *cells;
    size_t count = 0, rows = 0;
    while (dexpeak_study_column(&cells, &rows, study, name, count))
        count++;

    dexpeak_column *columns = allocate(count + 1, sizeof *columns);
    void **data = allocate(count + 1, sizeof *data);
    for (size_t k = 0; k < count; k++) {
        columns[k] = *dexpeak_study_column(&cells, &rows, study, name, k);
        data[k] = (void *)cells;
    }
    return (struct frame){columns, count, data, rows};
}

static void free_table(struct frame *frame)
{
    free((void *)frame->columns);
    free((void *)frame->data);
}

/* The place of the column that begins this one's interval, or the number of columns. */
static size_t interval_of(const struct frame *frame, size_t column)
{
    char name[64];
    snprintf(name, sizeof name, "%.50s_lo", frame->columns[column].name);
    size_t lo = find_column(frame, name);
    return lo + 1 < frame->column_count && is_numeric(&frame->columns[lo]) ? lo
                                                                           : frame->column_count;
}

static bool is_interval(const dexpeak_column *column)
{
    return has_suffix(column->name, "_lo") || has_suffix(column->name, "_hi");
}

/* To as many digits as tell the ends apart. */
static void print_estimate(const struct frame *frame, size_t column, size_t row)
{
    const dexpeak_column *about = &frame->columns[column];
    double value = number_at(frame, column, row);
    size_t lo = interval_of(frame, column);
    char interval[64] = "", number[32] = "-";
    int digits = 6;
    if (lo < frame->column_count && !isnan(number_at(frame, lo, row))) {
        double least = number_at(frame, lo, row), greatest = number_at(frame, lo + 1, row);
        for (digits = 4; digits < 7 && greatest - least < fabs(value) * pow(10, 2 - digits);)
            digits++;
        snprintf(interval, sizeof interval, "%.*g..%.*g", digits, least, digits, greatest);
    }
    if (!isnan(value))
        snprintf(number, sizeof number, "%.*g", digits, value);
    printf("  %-9s %11s %-4s  %-20s  %s\n", about->name, number, about->unit ? about->unit : "",
           interval, about->meaning);
}

static void print_one_row(const struct frame *frame)
{
    for (size_t k = 0; k < frame->column_count; k++)
        if (is_numeric(&frame->columns[k]) && !is_interval(&frame->columns[k]))
            print_estimate(frame, k, 0);
    if (find_column(frame, "verdict") < frame->column_count)
        printf("  %-9s %11s\n", "verdict", text_at(frame, find_column(frame, "verdict"), 0));
}

/* The name, the estimates to four digits, and the verdict. */
static void print_in_brief(const struct arguments *arguments, const struct frame *frame)
{
    dexpeak_column *columns = allocate(frame->column_count, sizeof *columns);
    void **data = allocate(frame->column_count, sizeof *data);
    double *rounded = allocate(frame->column_count, frame->row_count * sizeof *rounded);
    size_t count = 0, verdict = find_column(frame, "verdict");
    for (size_t k = 0; k <= verdict; k++) {
        bool is_estimate =
            interval_of(frame, k) < frame->column_count ||
            (flag_text(arguments, "--no-intervals") && is_numeric(&frame->columns[k]));
        if (k > 0 && k < verdict && !is_estimate)
            continue;
        columns[count] = frame->columns[k];
        data[count++] = is_estimate ? rounded + k * frame->row_count : frame->data[k];
        for (size_t row = 0; row < frame->row_count && is_estimate; row++) {
            char text[32];
            snprintf(text, sizeof text, "%.4g", number_at(frame, k, row));
            rounded[k * frame->row_count + row] = strtod(text, NULL);
        }
    }

    print_frame(arguments, &(struct frame){columns, count, data, frame->row_count});
    free(rounded);
    free((void *)data);
    free(columns);
}

static void print_report(const struct arguments *arguments, const struct frame *rows,
                         const struct frame *pooled)
{
    const char *with = flag_text(arguments, "--no-intervals") ? "" : ", with 95 % intervals";
    if (rows->row_count == 1 && pooled->row_count == 0) {
        printf("The fit%s\n", with);
        print_one_row(rows);
    } else if (!flag_text(arguments, "--pooled")) {
        print_in_brief(arguments, rows);
    }

    if (pooled->row_count > 0) {
        printf("%sThe mean of the cells%s\n", flag_text(arguments, "--pooled") ? "" : "\n", with);
        print_one_row(pooled);
    }
}

static void print_json(const struct frame *rows, const struct frame *pooled)
{
    json_t *report = allocated(json_object()), *list = allocated(json_array());
    for (size_t row = 0; row < rows->row_count; row++)
        json_array_append_new(list, json_from_row(rows, row));
    json_object_set_new(report, "rows", list);
    if (pooled->row_count > 0)
        json_object_set_new(report, "pooled", json_from_row(pooled, 0));
    json_print(report);
}

static void write_tables(const struct arguments *arguments, const dexpeak_study *study)
{
    struct frame rows = table_of(study, "rows"), pooled = table_of(study, "pooled");
    enum format format = screen_format(arguments);
    bool has_file = flag_text(arguments, "-o");
    if (has_file || format == FORMAT_CSV)
        write_frame(arguments, &rows);

    outputs_commit();
    if (has_room_for_report(arguments) && (!has_file || rows_go_to_file(arguments))) {
        if (format == FORMAT_TEXT)
            print_report(arguments, &rows, &pooled);
        else
            print_json(&rows, &pooled);
    }
    free_table(&rows);
    free_table(&pooled);
}

int run_study(const struct arguments *arguments)
{
    flag_forbid(arguments, "--list", "describes one recording, and fits nothing");
    flag_forbid(arguments, "--ranges", "is for single events; these rows are a points table");
    int threads = thread_count(arguments);

    dexpeak_study *study;
    dexpeak_error error;
    if (dexpeak_study_new(&study, shown_notes.on_note, NULL, word_as_flag, &error))
        fail_with(NULL, &error);
    pass_options(study, arguments);
    char *name = read_input(study, arguments);

    struct plot plot;
    bool plots = plot_open(&plot, arguments);
    size_t failed;
    work(study, threads);
    if (dexpeak_study_finish(&failed, study, &error))
        fail_with(name, &error);
    if (plots)
        plot_finish(&plot, dexpeak_figure_study(plot.figure, study, &plot.error));
    write_tables(arguments, study);

    dexpeak_study_free(study);
    free(name);
    return failed ? EXIT_UNPROVEN : EXIT_DONE;
}
