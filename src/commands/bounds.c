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

enum { EXTREMES = DEXPEAK_MAX_T_PEAK + 1, KINDS = DEXPEAK_EDGE + 1, PAIR_SIZE = DEXPEAK_P };

static const char *const results[] = {"peak", "trough", "t_peak"};
static const char *const verdicts[] = {"undecided", "occurs", "impossible"};

struct answer {
    double lo[EXTREMES], hi[EXTREMES];
    uint8_t settled[EXTREMES];
    dexpeak_pair at[EXTREMES], example[KINDS];
    dexpeak_occurrence occurrence[KINDS];
    int open; /* how many questions are not settled */
};

/* Digits beyond a tenth of the tolerance say nothing about an outer end, so it is rounded there. */
static int digits_for(double tolerance)
{
    return (int)fmin(17, 2 - floor(log10(tolerance) + 1e-9));
}

/* Widens a bound so that its shortest decimal form is a bound too. */
static double printable_bound(double bound, int direction)
{
    /* These have at most 15 significant digits, so they print exactly. */
    bool short_decimal = fabs(bound) < 1e7 && bound * 256 == floor(bound * 256);
    return short_decimal ? bound : nextafter(bound, direction * (double)INFINITY);
}

static double outer_end(double bound, int direction, int digits)
{
    return digits > 15 ? printable_bound(bound, direction)
                       : strtod(spell_outward(bound, digits, direction).text, NULL);
}

static struct answer answer_so_far(dexpeak_bounds *bounds, int digits)
{
    struct answer a = {0};
    for (int k = 0; k < EXTREMES; k++) {
        dexpeak_interval enclosure;
        a.settled[k] = dexpeak_bounds_extreme(&enclosure, &a.at[k], bounds, k);
        a.lo[k] = outer_end(enclosure.lo, -1, k % 2 ? 17 : digits);
        a.hi[k] = outer_end(enclosure.hi, 1, k % 2 ? digits : 17);
        a.open += !a.settled[k];
    }
    for (int kind = 0; kind < KINDS; kind++)
        a.open += (a.occurrence[kind] = dexpeak_bounds_kind(&a.example[kind], bounds, kind)) ==
                  DEXPEAK_KIND_UNDECIDED;
    return a;
}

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
        progress_show(1 - left / seconds, "of the time; %d questions open after %" PRIu64 " boxes",
                      answer_so_far(bounds, 17).open, dexpeak_bounds_boxes(bounds));
    }
    sigaction(SIGINT, &usual, NULL);
    progress_clear();
}

static void values_of(double x[PAIR_SIZE], const dexpeak_pair *p)
{
    memcpy(x,
           (double[]){p->e.g, p->e.tau_rise, p->e.tau_decay, p->e.delta, p->i.g, p->i.tau_rise,
                      p->i.tau_decay, p->i.delta},
           PAIR_SIZE * sizeof *x);
}

static json_t *json_from_pair(const dexpeak_pair *pair)
{
    if (isnan(pair->e.g))
        return json_null();
    double x[PAIR_SIZE];
    values_of(x, pair);
    json_t *object = allocated(json_object());
    for (int p = 0; p < PAIR_SIZE; p++)
        json_put_number(object, dexpeak_parameter_name(p), x[p]);
    return object;
}

static void print_json(const struct answer *a, const struct run *job, double tolerance)
{
    json_t *of_job = run_report(job);
    json_t *report = allocated(json_pack("{s:s,s:O,s:f,s:b}", "version", dexpeak_version(),
                                         "ranges", json_object_get(of_job, "ranges"), "tol",
                                         tolerance, "complete", a->open == 0));
    json_decref(of_job);
    for (int k = 0; k < EXTREMES; k++)
        json_object_set_new(k % 2 ? json_object_get(report, results[k / 2])
                                  : json_put_object(report, results[k / 2]),
                            k % 2 ? "max" : "min",
                            json_pack("{s:o,s:o,s:o,s:b}", "lo", json_from_double(a->lo[k]), "hi",
                                      json_from_double(a->hi[k]), "at", json_from_pair(&a->at[k]),
                                      "settled", a->settled[k]));
    json_t *kinds = json_put_object(report, "peak_kinds"),
           *examples = json_put_object(report, "examples");
    for (int kind = 0; kind < KINDS; kind++) {
        json_object_set_new(kinds, dexpeak_kind_name(kind),
                            json_string(verdicts[a->occurrence[kind]]));
        json_object_set_new(examples, dexpeak_kind_name(kind), json_from_pair(&a->example[kind]));
    }
    json_print(report);
}

enum { COLUMN_COUNT = 5 };

static void write_rows(const struct arguments *arguments, struct answer *a)
{
    dexpeak_column all[COLUMN_COUNT + PAIR_SIZE];
    const char *result[EXTREMES], *extreme[EXTREMES];
    double at[PAIR_SIZE][EXTREMES];
    void *data[LENGTH(all)] = {result, extreme, a->lo, a->hi, a->settled};
    memcpy(all, dexpeak_columns("bounds"), COLUMN_COUNT * sizeof *all);
    for (int k = 0; k < EXTREMES; k++) {
        double x[PAIR_SIZE];
        values_of(x, &a->at[k]);
        result[k] = results[k / 2], extreme[k] = k % 2 ? "max" : "min";
        for (int p = 0; p < PAIR_SIZE; p++) {
            at[p][k] = x[p];
            data[COLUMN_COUNT + p] = at[p];
            all[COLUMN_COUNT + p] =
                (dexpeak_column){dexpeak_parameter_name(p), NULL, NULL, DEXPEAK_NUMBERS, NULL};
        }
    }
    write_frame(arguments, &(struct frame){all, LENGTH(all), data, EXTREMES});
}

static void print_set(const dexpeak_pair *pair)
{
    double x[PAIR_SIZE];
    values_of(x, pair);
    for (int p = 0; p < PAIR_SIZE && !isnan(x[0]); p++)
        printf("%s%s=%.4g%s", p ? " " : "    ", dexpeak_parameter_name(p), x[p],
               p + 1 == PAIR_SIZE ? "\n" : "");
}

static void print_result(const struct answer *a, int result, int digits)
{
    static const char *const subjects[] = {"The peak", "The trough", "The peak's time"};
    const char *unit = result == 2 ? "ms" : "nS";
    int k = 2 * result;
    if (isnan(a->lo[k])) {
        puts("\nNo set has a peak, so it has no time.");
        return;
    }
    printf("\n%s is never below %s and never above %s %s.\n", subjects[result],
           spell(a->lo[k]).text, spell(a->hi[k + 1]).text, unit);
    for (int high = 0; high < 2; high++)
        if (!isnan(a->at[k + high].e.g) && a->hi[k] < a->lo[k + 1]) {
            /* Enough digits that rounding inward keeps the two apart. */
            double ends = fmax(fabs(a->hi[k]), fabs(a->lo[k + 1]));
            int shown =
                (int)fmin(17, fmax(digits + 1, 3 + log10(ends / (a->lo[k + 1] - a->hi[k]))));
            printf("  It gets as %s as %s %s, at about\n", high ? "high" : "low",
                   spell_outward(high ? a->lo[k + 1] : a->hi[k], shown, high ? -1 : 1).text, unit);
            print_set(&a->at[k + high]);
        }
}

static void print_text(const struct answer *a, const struct run *job, double tolerance)
{
    char name[512];
    make_printable(name, sizeof name, job->layout->input ? job->layout->input : "the ranges");
    printf("Proved for every parameter set that satisfies %s:\n", name);
    for (int result = 0; result < 3; result++)
        print_result(a, result, digits_for(tolerance));
    putchar('\n');
    for (int k = 1; k <= KINDS; k++) {
        dexpeak_occurrence occurrence = a->occurrence[k % KINDS];
        printf(occurrence == DEXPEAK_KIND_OCCURS ? "The peak's kind can be %s, as at about\n"
               : occurrence == DEXPEAK_KIND_IMPOSSIBLE
                   ? "The peak's kind is never %s.\n"
                   : "Whether the peak's kind can be %s is undecided.\n",
               dexpeak_kind_name(k % KINDS));
        print_set(&a->example[k % KINDS]);
    }
}

static int run(const struct arguments *arguments)
{
    double tolerance = flag_positive(arguments, "--tol", "", 1e-3),
           seconds = flag_positive(arguments, "--seconds", "", 60);
    enum format format = screen_format(arguments);
    struct run job = run_begin("bounds", arguments);
    run_settle(&job);
    dexpeak_bounds *bounds;
    dexpeak_error error;
    if (dexpeak_bounds_new(&bounds, job.layout->ranges, tolerance, &error))
        fail_with(NULL, &error);
    search(bounds, seconds, thread_count(arguments));
    struct answer a = answer_so_far(bounds, job.layout->dimension ? digits_for(tolerance) : 17);
    if (format == FORMAT_CSV || flag_text(arguments, "-o"))
        write_rows(arguments, &a);
    if (has_room_for_report(arguments))
        (format == FORMAT_JSON ? print_json : print_text)(&a, &job, tolerance);
    if (a.open)
        note("stopped early, with %d of %d questions open: the bounds are valid, but may be wider "
             "than --tol; raise --seconds or --tol",
             a.open, EXTREMES + KINDS);
    dexpeak_bounds_free(bounds);
    dexpeak_job_free(job.job);
    return a.open ? EXIT_UNPROVEN : EXIT_DONE;
}

static void print_details(void)
{
    print_model_help(false);
    print_column_help("Columns, before the eight parameters of a set that attains the inner end",
                      "bounds");
}

static const struct flag flags[] = {
    {"--tol", "REL",
     "narrow each extreme to this share of its size, or a time of E's decay (default 0.001)"},
    {"--seconds", "S", "stop after this long, with wider bounds (default 60)"},
    THREADS_FLAG,
    {0}};

const struct command bounds_command = {
    .name = "bounds",
    .summary = "prove what holds for every set in a range table",
    .usage = "dexpeak bounds [--params FILE] [NAME=VALUE | NAME=LO..HI]... [OPTION]...",
    .about = "Encloses the smallest and the largest peak, trough and t_peak over all parameter "
             "sets that\n"
             "satisfy the ranges, and decides which kinds of peak can occur.",
    .examples = "  dexpeak bounds --params data/ranges.csv\n"
                "  dexpeak bounds --params data/box.csv --tol 0.01 --format json\n",
    .flags = {range_table_flags, column_flags, synapse_flags, flags, output_flags},
    .print_details = print_details,
    .run = run};
