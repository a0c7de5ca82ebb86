/* Gives a job the command line, shows its messages, and chooses between its rows and its report. */
#include "job/run.h"

#include "job/cluster.h"
#include "job/report.h"
#include "write/output.h"

#include <stdlib.h>

/* Each thread meets its own failure, and the call that fails then returns to it. */
static _Thread_local char failure[2048];

static void show_message(const dexpeak_message *message, void *context)
{
    (void)context;
    char text[sizeof failure];
    place_text(text, sizeof text, message->file, message->line, message->column, message->text);
    if (message->kind == DEXPEAK_NOTE)
        note("%s", text);
    else if (message->kind == DEXPEAK_SKIPPED)
        complain(text);
    else
        memcpy(failure, text, sizeof text);
}

void run_check(dexpeak_status status, const dexpeak_error *error)
{
    if (status)
        fail("%s", *failure ? failure : error->message);
}

static bool names_a_file(const char *flag)
{
    static const char *const flags[] = {"--params", "--events", "--exc", "--inh"};
    for (size_t k = 0; k < LENGTH(flags); k++)
        if (strcmp(flag, flags[k]) == 0)
            return true;
    return false;
}

static bool is_option(const char *name)
{
    for (size_t k = 0; dexpeak_job_option_name(k); k++)
        if (strcmp(name, dexpeak_job_option_name(k)) == 0)
            return true;
    return false;
}

/* A flag that is no option of the job's is the command's own. */
static void give_flag(dexpeak_job *job, struct setting flag)
{
    char name[32];
    snprintf(name, sizeof name, "%s", flag.name + strspn(flag.name, "-"));
    for (char *dash; (dash = strchr(name, '-'));)
        *dash = '_';

    if (names_a_file(flag.name)) {
        dexpeak_job_source(job, name, open_input(flag.value));
    } else if (strcmp(name, "column") == 0) {
        for (const char *text = flag.value; *text; text += *text == ',') {
            char *rename = allocated(strndup(text, rename_length(text)));
            dexpeak_job_option(job, name, rename);
            text += strlen(rename);
            free(rename);
        }
    } else if (is_option(name)) {
        dexpeak_job_option(job, name, *flag.value ? flag.value : NULL);
    }
}

struct run run_begin(const char *task, const struct arguments *arguments)
{
    struct run run = {.arguments = arguments, .job = allocated(dexpeak_job_new(task))};
    dexpeak_job_listen(run.job, show_message, word_as_flag, NULL);

    for (size_t k = 0; k < arguments->flag_count; k++)
        give_flag(run.job, arguments->flags[k]);
    for (size_t k = 0; k < arguments->assignment_count; k++)
        dexpeak_job_set(run.job, arguments->assignments[k].name, arguments->assignments[k].value);
    return run;
}

void run_settle(struct run *run)
{
    dexpeak_error error;
    run_check(dexpeak_job_settle(run->job, &error), &error);
    run->layout = dexpeak_job_layout(run->job);
}

struct frame run_nominal(const struct run *run)
{
    struct frame frame = {run->layout->columns, run->layout->column_count, NULL, 1};
    dexpeak_error error;
    dexpeak_status status = dexpeak_job_nominal(&frame.data, run->job, &error);
    if (status == DEXPEAK_UNDECIDED && flag_text(run->arguments, "--digits")) {
        complain(error.message);
        frame.row_count = 0;
        return frame;
    }
    run_check(status, &error);
    return frame;
}

json_t *run_report(const struct run *run)
{
    char *text;
    dexpeak_error error;
    run_check(dexpeak_job_report(&text, run->job, &error), &error);
    json_t *report = allocated(json_loads(text, 0, NULL));
    dexpeak_free(text);
    return report;
}

bool run_shows_record(const struct run *run)
{
    return run->layout->mode == DEXPEAK_ONE_SET && screen_format(run->arguments) == FORMAT_TEXT &&
           !flag_text(run->arguments, "-o");
}

/* CSV is always rows; so is a points table, and in JSON a list, or a point unless it came as
 * ranges.
 */
static bool shows_rows(const struct run *run)
{
    const dexpeak_layout *layout = run->layout;
    enum format format = screen_format(run->arguments);
    if (flag_text(run->arguments, "-o"))
        return !rows_go_to_file(run->arguments);
    if (format == FORMAT_JSON && flag_text(run->arguments, "--where") && !run->is_table &&
        layout->mode != DEXPEAK_POINTS && !layout->has_lists)
        return false;
    return run->is_table || format == FORMAT_CSV || layout->mode == DEXPEAK_POINTS ||
           (format == FORMAT_JSON &&
            (layout->has_lists || (layout->mode == DEXPEAK_ONE_SET && !layout->input)));
}

static void print_json_report(const struct run *run)
{
    json_t *report = run_report(run);
    if (run->layout->has_nominal) {
        struct frame nominal = run_nominal(run);
        json_object_set_new(report, "nominal", json_from_row(&nominal, 0));
    }
    json_t *kept = json_object_get(json_object_get(report, "where"), "count");
    if (run->layout->mode == DEXPEAK_ONE_SET)
        json_object_set_new(report, "rows",
                            kept && json_integer_value(kept) == 0
                                ? json_array()
                                : json_pack("[O]", json_object_get(report, "nominal")));
    json_print(report);
}

/* Where there is no room for a report. */
static void note_share(const struct run *run)
{
    json_t *report = run_report(run);
    double share, lo, hi;
    if (json_unpack(report, "{s:{s:F,s:F,s:F}}", "where", "share", &share, "lo", &lo, "hi", &hi) ==
        0)
        note("%.4g %% of the rows meet the condition (95 %% interval %.4g to %.4g %%)", 100 * share,
             100 * lo, 100 * hi);
    json_decref(report);
}

static int write_and_report(struct run *run)
{
    enum format format = screen_format(run->arguments);
    bool on_screen = shows_rows(run), is_root = cluster_rank() == 0;
    bool reports = !on_screen && format != FORMAT_CSV && !run->is_table;

    /* The job then keeps that row, and does not work a single set out again. */
    if (reports && is_root && run->layout->has_nominal)
        run_nominal(run);
    int status = run_rows(run, on_screen || flag_text(run->arguments, "-o"));
    if (!is_root)
        return status;

    if (reports && format == FORMAT_JSON)
        print_json_report(run);
    else if (reports)
        print_report(run);
    else if (format == FORMAT_TEXT && !flag_text(run->arguments, "-o") && !run->is_table)
        print_stage_reports(run);
    else if (flag_text(run->arguments, "--where"))
        note_share(run);
    return status;
}

int run_and_report(struct run *run)
{
    const struct arguments *arguments = run->arguments;
    bool is_trace = strcmp(arguments->command->name, "wave") == 0 || flag_text(arguments, "--step");
    run->is_table = is_trace || flag_text(arguments, "--per-pulse");
    if (!run->is_table && screen_format(arguments) != FORMAT_CSV)
        dexpeak_job_option(run->job, "summary", NULL);
    if (run->is_table && !rows_were_asked_for(arguments))
        dexpeak_job_option(run->job, "nominal", NULL);
    run_settle(run);

    /* A figure takes the place of a long table of times, unless that was asked for too. */
    struct plot plot;
    run->plot = plot_open(&plot, arguments) ? &plot : NULL;
    bool only_draws = run->plot && is_trace && !rows_were_asked_for(arguments);
    int status = only_draws ? EXIT_DONE : write_and_report(run);

    if (run->plot)
        plot_finish(&plot, dexpeak_figure_job(plot.figure, run->job, &plot.error));
    run->plot = NULL;
    dexpeak_job_free(run->job);
    return status;
}
