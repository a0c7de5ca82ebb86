/* dexpeak bounds. */
#include "base/number.h"
#include "base/progress.h"
#include "base/text.h"
#include "base/threads.h"
#include "commands/commands.h"
#include "job/run.h"

#include <dexpeak/bounds.h>
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static volatile sig_atomic_t interrupted;

static void stop_searching(int number)
{
    interrupted = number;
}

/* An interrupt ends the search as the budget does, since the bounds so far are valid. */
static void search(dexpeak_bounds *bounds, double seconds, int threads)
{
    (void)threads;
    struct sigaction stop = {.sa_handler = stop_searching}, usual;
    sigaction(SIGINT, &stop, &usual);
    double start = clock_seconds();
#pragma omp parallel num_threads(threads)
    for (double left = seconds;
         left > 0 && !interrupted && dexpeak_bounds_work(bounds, fmin(left, 0.05));) {
        left = start + seconds - clock_seconds();
#pragma omp critical
        progress_show(1 - left / seconds, "of the time; %zu questions open after %" PRIu64 " boxes",
                      dexpeak_bounds_open(bounds), dexpeak_bounds_boxes(bounds));
    }
    sigaction(SIGINT, &usual, NULL);
    progress_clear();
}

static bool is_extremes(const json_t *entry)
{
    return json_object_get(entry, "min") != NULL;
}

/* An end that is null is infinite, unless no set has the result. */
static double end_of(const json_t *extreme, const char *end)
{
    const json_t *x = json_object_get(extreme, end);
    if (json_is_number(x))
        return json_number_value(x);
    if (json_is_true(json_object_get(extreme, "settled")))
        return NAN;
    return strcmp(end, "lo") == 0 ? -INFINITY : INFINITY;
}

enum { OWN_COLUMNS = 5, MEMBRANE_SIZE = 5, MOST_ROWS = 16, SET_SIZE = DEXPEAK_P + MEMBRANE_SIZE };

struct rows {
    size_t count;
    const char *result[MOST_ROWS], *extreme[MOST_ROWS];
    double lo[MOST_ROWS], hi[MOST_ROWS], at[SET_SIZE][MOST_ROWS];
    uint8_t settled[MOST_ROWS];
};

static const char *name_in_set(int k)
{
    return dexpeak_parameter_name(k < DEXPEAK_P ? k : k - DEXPEAK_P + DEXPEAK_C_M);
}

static void add_row(struct rows *rows, const char *result, const char *extreme, const json_t *entry,
                    const json_t *set)
{
    size_t row = rows->count++;
    rows->result[row] = result;
    rows->extreme[row] = extreme;
    rows->lo[row] = entry ? end_of(entry, "lo") : NAN;
    rows->hi[row] = entry ? end_of(entry, "hi") : NAN;
    rows->settled[row] = json_is_true(json_object_get(entry, "settled"));
    for (int k = 0; k < SET_SIZE; k++) {
        const json_t *x = json_object_get(set, name_in_set(k));
        rows->at[k][row] = x ? json_number_value(x) : NAN;
    }
}

static bool is_undecided(const json_t *word)
{
    return strcmp(json_string_value(word), "undecided") == 0;
}

/* A row for each extreme, and for each side of the condition. Kinds get rows if nothing else has.
 */
static void gather_rows(struct rows *rows, json_t *report)
{
    const char *name;
    json_t *entry, *where = json_object_get(report, "where");
    json_object_foreach(report, name, entry)
    {
        for (int k = 0; k < 2 && is_extremes(entry); k++) {
            const json_t *one = json_object_get(entry, k ? "max" : "min");
            add_row(rows, name, k ? "max" : "min", one, json_object_get(one, "at"));
        }
    }

    json_t *kinds = rows->count ? NULL : json_object_get(report, "peak_kinds");
    json_object_foreach(kinds, name, entry)
    {
        const json_t *set = json_object_get(json_object_get(report, "examples"), name);
        add_row(rows, "peak_kind", name, NULL, set);
        rows->settled[rows->count - 1] = !is_undecided(entry);
    }

    for (int k = 0; k < 2 && where; k++) {
        const char *side = k ? "fails" : "meets";
        const json_t *set = json_object_get(where, side);
        add_row(rows, "where", side, NULL, set);
        rows->settled[rows->count - 1] =
            json_is_object(set) || !is_undecided(json_object_get(where, "holds"));
    }
}

static void write_rows(const struct run *job, json_t *report)
{
    struct rows rows = {0};
    gather_rows(&rows, report);

    dexpeak_column all[OWN_COLUMNS + SET_SIZE];
    void *data[LENGTH(all)] = {rows.result, rows.extreme, rows.lo, rows.hi, rows.settled};
    memcpy(all, dexpeak_columns("bounds"), OWN_COLUMNS * sizeof *all);
    for (int k = 0; k < SET_SIZE; k++) {
        data[OWN_COLUMNS + k] = rows.at[k];
        all[OWN_COLUMNS + k] = (dexpeak_column){name_in_set(k), NULL, NULL, DEXPEAK_NUMBERS, NULL};
    }
    bool has_membrane = dexpeak_ranges_get(NULL, job->layout->ranges, DEXPEAK_E_LEAK);
    size_t width = LENGTH(all) - (has_membrane ? 0 : MEMBRANE_SIZE);
    write_frame(job->arguments, &(struct frame){all, width, data, rows.count});
}

static void print_set(json_t *set)
{
    const char *name, *gap = "    ";
    json_t *x;
    json_object_foreach(set, name, x)
    {
        printf("%s%s=%.4g", strcmp(name, "c_m") == 0 ? "\n    " : gap, name, json_number_value(x));
        gap = " ";
    }
    if (json_is_object(set))
        putchar('\n');
}

static const struct subject {
    const char *result, *words, *unit, *without;
} subjects[] = {
    {"peak", "The peak", "nS", ""},
    {"trough", "The trough", "nS", ""},
    {"t_peak", "The peak's time", "ms", "No set has a peak, so it has no time."},
    {"t_trough", "The trough's time", "ms", "No set has a trough, so it has no time."},
    {"t_cross", "The time of the crossing", "ms", "No set turns negative after a peak."},
    {"theta_e", "The time of E's own peak", "ms", ""},
    {"theta_i", "The time of I's own peak", "ms", ""},
    {"psp_peak", "The potential's peak", "mV", ""},
    {"psp_trough", "The potential's trough", "mV", ""}};

static void print_crossing(const json_t *entry)
{
    const char *crosses = json_string_value(json_object_get(entry, "crosses"));
    json_t *without = json_object_get(entry, "without");
    if (strcmp(crosses, "always") == 0)
        puts("  Every set has a crossing.");
    else if (json_is_object(without))
        puts("  Not every set has a crossing. There is none at about");
    else
        puts("  Whether every set has a crossing is undecided.");
    print_set(without);
}

static void print_result(const struct subject *subject, const json_t *entry, double tolerance)
{
    const json_t *ends[] = {json_object_get(entry, "min"), json_object_get(entry, "max")};
    double inner[] = {end_of(ends[0], "hi"), end_of(ends[1], "lo")};
    if (isnan(inner[0])) {
        printf("\n%s\n", subject->without);
        return;
    }
    printf("\n%s is never below %s and never above %s %s.\n", subject->words,
           spell(end_of(ends[0], "lo")).text, spell(end_of(ends[1], "hi")).text, subject->unit);

    for (int high = 0; high < 2 && inner[0] < inner[1]; high++) {
        /* Enough digits to show the tolerance, and that rounding inward keeps the two apart. */
        double size = fmax(fabs(inner[0]), fabs(inner[1]));
        double digits =
            3 + fmax(-floor(log10(tolerance) + 1e-9), log10(size / (inner[1] - inner[0])));
        printf("  It gets as %s as %s %s, at about\n", high ? "high" : "low",
               spell_outward(inner[high], (int)fmin(17, digits), high ? -1 : 1).text,
               subject->unit);
        print_set(json_object_get(ends[high], "at"));
    }
    if (json_object_get(entry, "crosses"))
        print_crossing(entry);
}

static void print_kinds(const json_t *report)
{
    putchar('\n');
    for (int k = 1; k <= DEXPEAK_EDGE + 1; k++) {
        const char *kind = dexpeak_kind_name(k % (DEXPEAK_EDGE + 1));
        json_t *example = json_object_get(json_object_get(report, "examples"), kind);
        if (json_is_object(example))
            printf("The peak's kind can be %s, as at about\n", kind);
        else if (is_undecided(json_object_get(json_object_get(report, "peak_kinds"), kind)))
            printf("Whether the peak's kind can be %s is undecided.\n", kind);
        else
            printf("The peak's kind is never %s.\n", kind);
        print_set(example);
    }
}

static void print_condition(const json_t *where)
{
    char text[512];
    make_printable(text, sizeof text, json_string_value(json_object_get(where, "condition")));
    const json_t *holds = json_object_get(where, "holds");
    if (is_undecided(holds))
        printf("\nThe condition %s is undecided.\n", text);
    else
        printf("\nThe condition %s %s holds.\n", text, json_string_value(holds));

    bool is_universal = !is_undecided(holds) && strcmp(json_string_value(holds), "sometimes") != 0;
    for (int k = 0; k < 2 && !is_universal; k++) {
        json_t *set = json_object_get(where, k ? "fails" : "meets");
        if (json_is_object(set))
            printf("  It %s at about\n", k ? "fails" : "holds");
        print_set(set);
    }
}

static void print_text(const json_t *report, const struct run *job, double tolerance)
{
    char name[512];
    make_printable(name, sizeof name, job->layout->input ? job->layout->input : "the ranges");
    printf("Proved for every parameter set that satisfies %s:\n", name);
    for (size_t k = 0; k < LENGTH(subjects); k++)
        if (json_object_get(report, subjects[k].result))
            print_result(&subjects[k], json_object_get(report, subjects[k].result), tolerance);
    if (json_object_get(report, "peak_kinds"))
        print_kinds(report);
    if (json_object_get(report, "where"))
        print_condition(json_object_get(report, "where"));
}

static json_t *report_of(dexpeak_bounds *bounds)
{
    char *text;
    dexpeak_error error;
    if (dexpeak_bounds_report(&text, bounds, &error))
        fail_with(NULL, &error);
    json_t *report = allocated(json_loads(text, 0, NULL));
    dexpeak_free(text);
    return report;
}

static void note_open(const json_t *report, size_t open)
{
    const json_t *crossing = json_object_get(report, "t_cross");
    if (open)
        note("stopped early, with %zu question%s open: the bounds are valid, but may be wider "
             "than --tol; raise --seconds or --tol",
             open, open == 1 ? "" : "s");
    else if (json_is_false(json_object_get(json_object_get(crossing, "min"), "settled")) ||
             json_is_false(json_object_get(json_object_get(crossing, "max"), "settled")))
        note("the bounds on t_cross are valid, but wider than --tol; --result t_cross works on "
             "them for longer");
}

static int run(const struct arguments *arguments)
{
    double tolerance = flag_positive(arguments, "--tol", "", 1e-3),
           seconds = flag_positive(arguments, "--seconds", "", 60);
    const char *result = flag_text(arguments, "--result"), *where = flag_text(arguments, "--where");
    enum format format = screen_format(arguments);
    struct run job = run_begin("bounds", arguments);
    run_settle(&job);

    dexpeak_bounds *bounds;
    dexpeak_error error;
    if (dexpeak_bounds_ask(&bounds, job.layout->ranges, tolerance, result, where, &error))
        fail("%s", error.message);
    search(bounds, seconds, thread_count(arguments));
    json_t *report = report_of(bounds);
    size_t open = dexpeak_bounds_open(bounds);
    dexpeak_bounds_free(bounds);

    if (format == FORMAT_CSV || flag_text(arguments, "-o"))
        write_rows(&job, report);
    if (has_room_for_report(arguments) && format == FORMAT_JSON)
        json_print(json_incref(report));
    else if (has_room_for_report(arguments))
        print_text(report, &job, tolerance);
    note_open(report, open);
    json_decref(report);
    dexpeak_job_free(job.job);
    return open ? EXIT_UNPROVEN : EXIT_DONE;
}

static void print_details(void)
{
    print_model_help(true);
    print_column_help("Columns, before the eight parameters of a set that attains the inner end",
                      "bounds");
}

static const struct flag flags[] = {
    {"--result", "COLUMN", "speak only of this result, such as t_cross or psp_peak"},
    {"--where", "CONDITION", "prove that it always or never holds, or give a set for each side"},
    {"--tol", "REL",
     "narrow each extreme to this share of its size, or a time of E's decay (default 0.001)"},
    {"--seconds", "S", "stop after this long, with wider bounds (default 60)"},
    THREADS_FLAG,
    {0}};

const struct command bounds_command = {
    .name = "bounds",
    .summary = "prove what holds for every set in a range table",
    .usage = "dexpeak bounds [--params FILE] [NAME=VALUE | NAME=LO..HI]... [OPTION]...",
    .about = "Encloses the smallest and the largest peak, trough, t_peak and t_cross over all "
             "parameter\n"
             "sets that satisfy the ranges, and decides which kinds of peak can occur.",
    .examples = "  dexpeak bounds --params data/ranges.csv\n"
                "  dexpeak bounds --params data/box.csv --tol 0.01 --format json\n"
                "  dexpeak bounds --params data/ranges.csv --where 't_cross < 12'\n"
                "  dexpeak bounds --params data/ranges.csv --result psp_peak --tol 0.01\n",
    .flags = {range_table_flags, column_flags, synapse_flags, shape_flags, flags, output_flags},
    .print_details = print_details,
    .run = run};
