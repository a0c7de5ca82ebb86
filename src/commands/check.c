/* dexpeak check: how accurate the elementary functions are on this machine. */
#include "base/input.h"
#include "base/number.h"
#include "base/progress.h"
#include "base/threads.h"
#include "commands/commands.h"
#include "plot/plot.h"
#include "write/json.h"
#include "write/rows.h"

#include <dexpeak/dexpeak.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_METHODS = 32, BLOCK = 4096 };

struct survey {
    dexpeak_check check;
    dexpeak_interval range;
    uint64_t samples;
    size_t count;
    const char *function[MAX_METHODS], *method[MAX_METHODS];
    double promised[MAX_METHODS], max_ulp[MAX_METHODS], worst_x[MAX_METHODS],
        not_finite[MAX_METHODS];
    struct plot plot;
};

static void take_in(struct survey *s, const double *x, const double *ulps, size_t n)
{
    for (size_t k = 0; k < n; k++) {
        for (size_t m = 0; m < s->count; m++) {
            double error = ulps[m * n + k];
            s->not_finite[m] += isinf(error) != 0;
            if (!isfinite(error))
                continue;
            /* Ties go to the lowest x, so that the order of the threads does not show. */
            if (!(error <= s->max_ulp[m]) || (error == s->max_ulp[m] && x[k] < s->worst_x[m])) {
                s->max_ulp[m] = error;
                s->worst_x[m] = x[k];
            }
        }
    }

    if (s->plot.figure)
        plot_check(&s->plot, dexpeak_figure_add_errors(s->plot.figure, s->check, s->range, x, ulps,
                                                       n, &s->plot.error));
}

static void measure(struct survey *s, int threads)
{
    (void)threads;
    for (const dexpeak_method *m; (m = dexpeak_check_method(s->check, s->count)); s->count++) {
        s->function[s->count] = m->function;
        s->method[s->count] = m->method;
        s->promised[s->count] = m->promised_ulp;
        s->max_ulp[s->count] = s->worst_x[s->count] = NAN;
    }
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (uint64_t first = 0; first < s->samples; first += BLOCK) {
        size_t n = s->samples - first < BLOCK ? s->samples - first : BLOCK;
        double *x = allocate(n * (1 + s->count), sizeof *x);
        dexpeak_error error;
        if (dexpeak_check_measure(x, x + n, s->check, s->range, first, n, &error))
            fail_with(NULL, &error);
#pragma omp critical
        {
            take_in(s, x, x + n, n);
            progress_show((double)first / (double)s->samples, "%" PRIu64 " points", first);
        }
        free(x);
    }
    progress_clear();
}

/* The method of ours that did worst: among exprel's, or among both branches of W. */
static size_t headline(const struct survey *s)
{
    size_t worst = 0;
    for (size_t m = 0; m < s->count; m++)
        if (s->promised[m] == s->promised[0] && s->max_ulp[m] > s->max_ulp[worst])
            worst = m;
    return worst;
}

static void print_json(const struct survey *s, const struct frame *frame, double proved,
                       dexpeak_interval on, bool passed)
{
    json_t *report =
        allocated(json_pack("{s:I,s:b}", "samples", (json_int_t)s->samples, "passed", passed));
    json_put_number(report, "max_ulp", s->max_ulp[headline(s)]);
    json_put_number(report, "worst_x", s->worst_x[headline(s)]);
    json_put_number(report, "proved_ulp", proved);
    json_object_set_new(report, "proved_on",
                        isnan(proved) ? json_null() : json_pack("[f,f]", on.lo, on.hi));
    json_t *rows = json_array();
    for (size_t m = 0; m < s->count; m++)
        json_array_append_new(rows, json_from_row(frame, m));
    json_object_set_new(report, "rows", rows);
    json_print(report);
}

static int report(const struct arguments *arguments, struct survey *s)
{
    double proved = NAN;
    dexpeak_interval on = {NAN, NAN};
    bool passed =
        s->check != DEXPEAK_CHECK_EXPREL || dexpeak_prove_exprel(&proved, &on, NULL) == DEXPEAK_OK;
    for (size_t m = 0; m < s->count; m++)
        if (s->max_ulp[m] >= s->promised[m] || (s->not_finite[m] > 0 && !isnan(s->promised[m]))) {
            note("%s (%s) breaks its promise of %g ulp", s->function[m], s->method[m],
                 s->promised[m]);
            passed = false;
        }
    void *data[] = {s->function, s->method, s->max_ulp, s->worst_x, s->not_finite, s->promised};
    struct frame frame = frame_of("check", data, s->count);
    enum format format = screen_format(arguments);
    if (format == FORMAT_TEXT && !flag_text(arguments, "-o"))
        printf("Measured against Arb on %" PRIu64 " points:\n", s->samples);
    if (format != FORMAT_JSON || flag_text(arguments, "-o"))
        write_frame(arguments, &frame);
    if (format == FORMAT_JSON && has_room_for_report(arguments))
        print_json(s, &frame, proved, on, passed);
    else if (format == FORMAT_TEXT && has_room_for_report(arguments) && !isnan(proved))
        printf(
            "\nProved: exprel is within %.3f ulp for every double from %s to %s, on every path.\n",
            ceil(1000 * proved) / 1000, spell(on.lo).text, spell(on.hi).text);
    return passed ? EXIT_DONE : EXIT_UNPROVEN;
}

static int run(const struct arguments *arguments)
{
    const char *subject = arguments->operand_count ? arguments->operands[0] : "";
    static const char *const subjects[] = {[DEXPEAK_CHECK_EXPREL] = "exprel",
                                           [DEXPEAK_CHECK_LAMBERTW] = "lambertw",
                                           [DEXPEAK_CHECK_DIFFERENCES] = "exp_difference"};
    size_t check = 0;
    while (check < LENGTH(subjects) && strcmp(subject, subjects[check]) != 0)
        check++;
    if (check == LENGTH(subjects))
        fail("check needs exprel or lambertw or exp_difference, but found '%s'", subject);
    dexpeak_interval x;
    read_assignments(&x, &(dexpeak_term){"x", "", "the range to measure"}, 1, arguments);
    struct survey *s = allocate(1, sizeof *s);
    s->check = (dexpeak_check)check;
    s->range = isnan(x.lo) ? (dexpeak_interval){-INFINITY, INFINITY} : x;
    s->samples = flag_count(arguments, "--samples", 1, UINT64_C(1) << 50, 1000000);
    bool plots = plot_open_in(&s->plot, arguments, "");
    measure(s, thread_count(arguments));
    int status = report(arguments, s);
    if (plots)
        plot_finish(&s->plot, dexpeak_figure_errors(s->plot.figure, &s->plot.error));
    free(s);
    return status;
}

static void print_details(void)
{
    print_column_help("Columns", "check");
}

static const struct flag flags[] = {
    {"--samples", "N", "how many points to measure (default 1000000)"}, THREADS_FLAG, {0}};

const struct command check_command = {
    .name = "check",
    .summary = "measure and prove the accuracy of exprel and its kin",
    .usage = "dexpeak check exprel|lambertw|exp_difference [x=LO..HI] [OPTION]...",
    .about = "Measures errors in ulps against Arb, for each path of dexpeak and for the usual\n"
             "alternatives. For exprel it also proves a bound for every double near zero.\n"
             "For exp_difference, the divided differences of exp, x is the highest node.",
    .examples = "  dexpeak check exprel --samples 1e7\n"
                "  dexpeak check exprel x=-0.01..0.01 --plot errors.svg\n"
                "  dexpeak check lambertw\n",
    .flags = {flags, plot_flags, output_flags},
    .max_operands = 1,
    .print_details = print_details,
    .run = run};
