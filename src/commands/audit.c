/* dexpeak audit. */
#include "base/number.h"
#include "commands/commands.h"
#include "write/output.h"
#include "write/rows.h"

#include <dexpeak/audit.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct survey {
    const struct arguments *arguments;
    char **settings;
    size_t setting_count;
    double tolerance;
    bool prints_report, prints_patch;

    dexpeak_audit **audits;
    bool *is_listed; /* whether each was found in a folder */
    size_t count, finding_count, error_count;
    bool has_unread, has_undecided;
    const char *file;
};

static void pass_note(const char *text, void *unused)
{
    (void)unused;
    note("%s", text);
}

static void print_report(const struct survey *s)
{
    char *report;
    dexpeak_error error;
    if (dexpeak_audit_report(&report, (const dexpeak_audit *const *)s->audits, s->is_listed,
                             s->count, &error))
        fail_with(NULL, &error);
    fputs(report, stdout);
    dexpeak_free(report);
}

static void print_patch(const dexpeak_audit *audit)
{
    fputs(dexpeak_audit_patch(audit), stdout);
    for (size_t k = 0; dexpeak_audit_finding(audit, k); k++) {
        const dexpeak_finding *finding = dexpeak_audit_finding(audit, k);
        bool is_said = dexpeak_audit_repeats(audit, k) && dexpeak_audit_patch_leaves(audit, k - 1);
        if (dexpeak_audit_patch_leaves(audit, k) && !is_said)
            note("%s:%zu: the patch does not mend this: %s", finding->file, finding->line,
                 finding->message);
    }
    fflush(stdout);
}

static void keep(struct survey *s, dexpeak_audit *audit, bool is_listed)
{
    for (size_t k = 0; dexpeak_audit_finding(audit, k); k++) {
        s->finding_count++;
        s->error_count += dexpeak_audit_finding(audit, k)->severity == DEXPEAK_SEVERITY_ERROR;
    }
    s->has_undecided |= !dexpeak_audit_is_decided(audit);
    s->audits = resize(s->audits, s->count + 1, sizeof(dexpeak_audit *));
    s->is_listed = resize(s->is_listed, s->count + 1, sizeof *s->is_listed);
    s->is_listed[s->count] = is_listed;
    s->audits[s->count++] = audit;

    if (s->prints_patch)
        print_patch(audit);
    if (!s->prints_report && !dexpeak_audit_is_decided(audit))
        note("%s: %s", s->file, dexpeak_audit_summary(audit));
    else if (!s->prints_report && !s->prints_patch && !is_listed && *dexpeak_audit_set_aside(audit))
        note("%s: set aside: %s", s->file, dexpeak_audit_set_aside(audit));
}

/* A script that was only found in a folder need not hold a channel, nor a link with no ending. */
static bool may_hold_none(const char *path)
{
    const char *ending = strrchr(path, '.');
    return !ending || strchr(ending, '/') || strcmp(ending, ".py") == 0;
}

/* One file that cannot be read does not stop the others. */
static void audit_file(struct survey *s, const char *path, bool is_listed)
{
    dexpeak_source *source = NULL;
    dexpeak_audit *audit = NULL;
    dexpeak_error error;
    s->file = strcmp(path, "-") == 0 ? "standard input" : path;
    dexpeak_status status = dexpeak_source_open(&source, path, pass_note, NULL, &error);
    if (!status) {
        outputs_protect(strcmp(path, "-") == 0 ? path : dexpeak_source_name(source));
        status = dexpeak_audit_new(&audit, source, (const char *const *)s->settings,
                                   s->setting_count, s->tolerance, &error);
    }

    if (!status) {
        keep(s, audit, is_listed);
    } else if (is_listed && may_hold_none(path)) {
        note("%s is not checked: %s", s->file, error.message);
    } else {
        report_error(s->file, &error);
        s->has_unread = true;
    }
    dexpeak_source_free(source);
}

static void audit_listed(const char *path, void *survey)
{
    audit_file(survey, path, true);
}

static void audit_operand(struct survey *s, const char *path)
{
    struct stat file;
    dexpeak_error error;
    if (stat(path, &file) != 0 || !S_ISDIR(file.st_mode)) {
        audit_file(s, path, false);
    } else if (dexpeak_audit_list(path, audit_listed, s, &error)) {
        report_error(path, &error);
        s->has_unread = true;
    }
}

static void add_setting(struct survey *s, const char *name, const char *value)
{
    struct buffer text = {0};
    buffer_add_text(&text, name);
    buffer_add_byte(&text, '=');
    buffer_add_text(&text, value);
    s->settings[s->setting_count++] = copy_text(buffer_text(&text));
    buffer_free(&text);
}

/* They are tried on a model of nothing, so that a mistake is reported once, and at the start. */
static void read_settings(struct survey *s)
{
    static const char nothing[] = "NEURON {}";
    const struct arguments *arguments = s->arguments;
    s->settings = allocate(arguments->assignment_count + 2, sizeof *s->settings);
    for (size_t k = 0; k < arguments->assignment_count; k++)
        add_setting(s, arguments->assignments[k].name, arguments->assignments[k].value);
    if (flag_text(arguments, "--celsius"))
        add_setting(s, "celsius", flag_text(arguments, "--celsius"));

    dexpeak_source *source;
    dexpeak_audit *audit;
    dexpeak_error error;
    if (dexpeak_source_from_memory(&source, nothing, strlen(nothing), "", NULL, NULL, &error) ||
        dexpeak_audit_new(&audit, source, (const char *const *)s->settings, s->setting_count,
                          s->tolerance, &error))
        fail_with(NULL, &error);
    dexpeak_audit_free(audit);
    dexpeak_source_free(source);
}

static void check_settings_were_used(const struct survey *s)
{
    for (size_t k = 0; k < s->setting_count && s->count > 0; k++) {
        bool is_used = false;
        for (size_t j = 0; j < s->count; j++)
            is_used |= dexpeak_audit_used(s->audits[j], k);
        if (!is_used)
            fail("%.*s is given a value, but no model has such a name",
                 (int)strcspn(s->settings[k], "="), s->settings[k]);
    }
}

struct finding_rows {
    const char **texts;
    double *numbers;
    size_t room, count;
};

static void add_rows(struct finding_rows *rows, const dexpeak_audit *audit,
                     dexpeak_severity severity)
{
    for (size_t k = 0, n = rows->room; dexpeak_audit_finding(audit, k); k++) {
        const dexpeak_finding *f = dexpeak_audit_finding(audit, k);
        if (f->severity != severity)
            continue;

        const char **texts = rows->texts + rows->count;
        double *numbers = rows->numbers + rows->count++;
        texts[0] = f->file;
        texts[n] = f->name;
        texts[2 * n] = dexpeak_fault_name(f->kind);
        texts[3 * n] = f->message;
        texts[4 * n] = dexpeak_severity_name(severity);
        numbers[0] = (double)f->line;
        numbers[n] = f->v;
        numbers[2 * n] = f->found;
        numbers[3 * n] = f->expected;
    }
}

static void write_findings(const struct survey *s)
{
    size_t n = s->finding_count + 1;
    const char **texts = allocate(5 * n, sizeof *texts);
    double *numbers = allocate(4 * n, sizeof *numbers);
    struct finding_rows rows = {texts, numbers, n, 0};
    for (size_t k = 0; k < s->count; k++)
        add_rows(&rows, s->audits[k], DEXPEAK_SEVERITY_ERROR);
    for (size_t k = 0; k < s->count; k++)
        add_rows(&rows, s->audits[k], DEXPEAK_SEVERITY_WARNING);

    void *data[] = {texts,           numbers,         texts + n,     texts + 2 * n, numbers + n,
                    numbers + 2 * n, numbers + 3 * n, texts + 3 * n, texts + 4 * n};
    struct frame frame = frame_of("audit", data, rows.count);
    write_frame(s->arguments, &frame);
    free(texts);
    free(numbers);
}

static int run(const struct arguments *arguments)
{
    if (arguments->operand_count == 0)
        fail("audit needs a FILE or a folder of channel models");

    struct survey s = {.arguments = arguments,
                       .tolerance = flag_positive(arguments, "--tol", "", DEXPEAK_AUDIT_TOLERANCE),
                       .prints_patch = flag_text(arguments, "--patch") != NULL};
    if (s.prints_patch) {
        flag_forbid(arguments, "--format", "does not go with --patch, which prints a diff");
        flag_forbid(arguments, "-o", "does not go with --patch; > sends the diff to a file");
    }
    s.prints_report = !s.prints_patch && screen_format(arguments) == FORMAT_TEXT &&
                      has_room_for_report(arguments);
    bool fails_on_any = flag_choice(arguments, "--fail-on", 0) == 0;
    read_settings(&s);

    for (size_t k = 0; k < arguments->operand_count; k++)
        audit_operand(&s, arguments->operands[k]);
    if (s.count == 0 && !s.has_unread)
        fail("found no channel model: no .mod or .eqs file, NeuroML channel or Brian script");
    check_settings_were_used(&s);

    if (s.prints_report)
        print_report(&s);
    if (s.count > 0 && !s.prints_patch && (!s.prints_report || flag_text(arguments, "-o")))
        write_findings(&s);

    for (size_t k = 0; k < s.count; k++)
        dexpeak_audit_free(s.audits[k]);
    for (size_t k = 0; s.settings[k]; k++)
        free(s.settings[k]);
    free(s.audits);
    free(s.is_listed);
    free(s.settings);

    if (s.has_unread)
        return EXIT_BAD_INPUT;
    bool fails = fails_on_any ? s.finding_count > 0 || s.has_undecided : s.error_count > 0;
    return fails ? EXIT_UNPROVEN : EXIT_DONE;
}

static void print_details(void)
{
    print_column_help("Columns", "audit");
}

static const struct flag flags[] = {
    {"--tol", "SHARE", "the least jump or table error, as a share of the range (default 0.01)"},
    {"--celsius", "T", "the temperature, as celsius=T (default 6.3, or a NeuroML gate's own)"},
    {"--patch", NULL, "print a diff that mends 0/0, wrong limits and TABLE in .mod files"},
    {"--fail-on", "warning|error", "the least that gives exit status 1 (default warning)"},
    {0}};

const struct command audit_command = {
    .name = "audit",
    .summary = "find 0/0, wrong guards, jumps and stale tables in channel models",
    .usage = "dexpeak audit FILE|FOLDER... [v=LO..HI] [NAME=VALUE]... [OPTION]...",
    .about = "Checks NEURON mechanisms, NeuroML channels and Brian equations over v=-150..100, by\n"
             "algebra and in Arb. Each finding has its line, the voltage, the value found and the\n"
             "right one. The exit status is 1 if anything is found, or stays undecided.",
    .examples = "  dexpeak audit data/sodium.mod\n"
                "  dexpeak audit data v=-100..50 --format csv\n"
                "  dexpeak audit data --fail-on error\n"
                "  dexpeak audit data/sodium.mod --patch\n",
    .flags = {flags, output_flags},
    .max_operands = SIZE_MAX,
    .print_details = print_details,
    .run = run};
