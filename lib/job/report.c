/* What there is to say once a job has run: the closing notes, and the report as JSON. */
#include "job/shapes.h"
#include "job/solve.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>

static uint64_t bad_rows(const dexpeak_job *job)
{
    return job->bad_rows + job->tally->count.bad_rows;
}

/* The counts of a column's labels; NULL if the job has no such column. */
static const uint64_t *labels_of(const dexpeak_job *job, const char *name)
{
    int column = dexpeak_column_named(job, name);
    bool is_own = column != NO_COLUMN && job->columns[column].type != DEXPEAK_STRINGS;
    return is_own ? job->tally->labels[column] : NULL;
}

const dexpeak_summary *dexpeak_job_summary(const dexpeak_job *job, const char *name)
{
    int column = dexpeak_column_named(job, name);
    return column == NO_COLUMN || (size_t)column >= job->text_begin ? NULL
                                                                    : job->tally->summaries[column];
}

static dexpeak_status check_not_empty(dexpeak_job *job)
{
    if (job->tally->count.sets > 0 || bad_rows(job) > 0 || job->shard_count > 1)
        return DEXPEAK_OK;
    if (job->layout.has_lists)
        return JOB_FAIL(job, "conflict", NOWHERE,
                        "none of the listed values satisfies every row; %s drops a row",
                        GIVEN_AS(job, OPTION_WITHOUT, "NAME"));
    if (job->layout.mode == DEXPEAK_GRID)
        return JOB_FAIL(job, "conflict", NOWHERE,
                        "no point of this grid satisfies every row; try a larger %s, or samples",
                        NAMED(job, OPTION_GRID));
    if (!reads_file(job))
        return DEXPEAK_OK;
    struct place header = {.file = job->layout.input,
                           .line = dexpeak_table_line(job->points, SIZE_MAX)};
    return JOB_FAIL(job, "bad-file", header, "found a header, but no rows below it");
}

static void note_sets(const dexpeak_job *job)
{
    uint64_t sets = job->tally->count.sets, planned = job->layout.set_count;
    if (job->layout.has_lists && sets < planned)
        NOTE(job, "dropped", NOWHERE,
             "%" PRIu64 " of %" PRIu64
             " sets break a row of the table, and are left out; %s drops a row",
             planned - sets, planned, GIVEN_AS(job, OPTION_WITHOUT, "NAME"));

    for (int side = 0; side < 2; side++)
        if (job->tally->count.swapped[side] > 0)
            job->task->note_swapped(job, job->task->rises[side],
                                    job->tally->count.swapped[side] == sets);
}

/* Whether any row is not certified. */
static bool note_unproven(const dexpeak_job *job)
{
    const uint64_t *counts = labels_of(job, "reason");
    bool any = false;
    for (int verdict = DEXPEAK_OUT_OF_BITS; counts && dexpeak_verdict_reason(verdict); verdict++) {
        bool needs_bits = verdict == DEXPEAK_OUT_OF_BITS;
        if (counts[verdict])
            NOTE(job, "unproven", NOWHERE, "%" PRIu64 " of %" PRIu64 " %s not certified: %s%s%s",
                 counts[verdict], job->tally->count.rows, job->layout.per_pulse ? "pulses" : "sets",
                 dexpeak_verdict_reason(verdict), needs_bits ? "; raise " : "",
                 needs_bits ? NAMED(job, OPTION_BITS) : "");
        any |= counts[verdict] > 0;
    }
    return any;
}

dexpeak_status dexpeak_job_finish(dexpeak_job *job, dexpeak_error *error)
{
    if (job->gather_status)
        return FAIL(error, job->gather_status, "cannot merge the summaries: %s",
                    dexpeak_status_text(job->gather_status));
    dexpeak_status status = check_not_empty(job);
    if (status)
        return dexpeak_job_outcome(job, status, error);

    note_sets(job);
    dexpeak_note_coarse_step(job);
    uint64_t skipped = bad_rows(job);
    if (skipped > 0)
        NOTE(job, "skipped", NOWHERE, "%" PRIu64 " bad row%s skipped", skipped,
             skipped == 1 ? " was" : "s were");
    bool is_unsolved = dexpeak_note_solutions(job);
    if (job->condition && job->tally->count.rows == 0 && job->tally->count.tested > 0)
        NOTE(job, "none-met", NOWHERE, "no row meets the condition");

    if (note_unproven(job))
        return FAIL(error, DEXPEAK_UNDECIDED, "not every row is certified");
    if (is_unsolved)
        return FAIL(error, DEXPEAK_UNDECIDED, "no set has a solution");
    return skipped > 0 ? FAIL(error, DEXPEAK_UNDECIDED, "bad rows were skipped") : DEXPEAK_OK;
}

/* Jansson frees a value that it cannot add, so a report only needs to remember that it failed. */
struct report {
    json_t *root;
    bool failed;
};

static json_t *put(struct report *report, json_t *object, const char *key, json_t *value)
{
    bool failed = json_object_set_new_nocheck(object, key, value) != 0;
    report->failed |= failed;
    return failed ? NULL : value;
}

/* JSON has no infinity, and null would read back as a missing number of pulses. */
static json_t *number(const char *name, double x)
{
    if (x == INFINITY && strcmp(name, "pulses") == 0)
        return json_string("inf");
    return isfinite(x) ? json_real(x) : json_null();
}

static void put_number(struct report *report, json_t *object, const char *key, double x)
{
    put(report, object, key, number("", x));
}

static void put_count(struct report *report, json_t *object, const char *key, uint64_t count)
{
    put(report, object, key, json_integer((json_int_t)count));
}

/* The rows as given, and as the other rows narrow them. */
static void put_ranges(struct report *report, const dexpeak_job *job)
{
    json_t *ranges = put(report, report->root, "ranges", json_object());
    for (int term = 0; term < job->term_count; term++) {
        const struct given *given = given_of(job, term);
        const char *name = name_of(job, term);
        if (given->from == ABSENT || dexpeak_is_replaced(job, term) ||
            (job->task->has_membrane && term == WANTED_PSP))
            continue;

        dexpeak_interval range = given->range, feasible = dexpeak_term_range(job, term);
        if (is_unknown(job, term) && !finds_g_e(job))
            range = feasible = job->solving->range;
        json_t *row = put(report, ranges, name, json_object());
        put(report, row, "min", number(name, range.lo));
        put(report, row, "max", number(name, range.hi));
        put(report, row, "feasible_min", number(name, feasible.lo));
        put(report, row, "feasible_max", number(name, feasible.hi));
    }
}

static void put_run(struct report *report, const dexpeak_job *job)
{
    json_t *root = report->root;
    put(report, root, "version", json_string(dexpeak_version()));
    if (job->layout.mode != DEXPEAK_POINTS && !job->layout.has_lists)
        put_ranges(report, job);
    if (job->layout.mode != DEXPEAK_POINTS)
        put_count(report, root, "seed", job->options.whole[OPTION_SEED]);
    if (has_option(job, OPTION_GRID))
        put_count(report, root, "grid", job->options.whole[OPTION_GRID]);
    if (job->shard_count)
        put(report, root, "shard",
            json_sprintf("%" PRIu64 "/%" PRIu64, job->shard, job->shard_count));
    put_count(report, root, "samples", job->tally->count.sets);
    if (job->layout.result)
        put(report, root, "result", json_string(job->layout.result));
}

/* A set without a solution has no kind, though its row says none. */
static void put_kinds(struct report *report, const char *key, const uint64_t *counts,
                      const uint64_t *solutions)
{
    uint64_t unsolved = solutions ? solutions[NO_SOLUTION] + solutions[ONLY_A_JUMP] : 0;
    json_t *kinds = counts ? put(report, report->root, key, json_object()) : NULL;
    for (dexpeak_kind kind = DEXPEAK_NONE; counts && kind <= DEXPEAK_EDGE; kind++)
        put_count(report, kinds, dexpeak_kind_name(kind),
                  counts[kind] - (kind == DEXPEAK_NONE ? unsolved : 0));
}

static void put_condition(struct report *report, const dexpeak_job *job)
{
    uint64_t kept = job->tally->count.rows, tested = job->tally->count.tested;
    dexpeak_interval interval = dexpeak_share_interval(kept, tested);
    json_t *out = put(report, report->root, "where", json_object());
    put(report, out, "condition", json_string(job->options.text[OPTION_WHERE]));
    put_count(report, out, "count", kept);
    put_count(report, out, "of", tested);
    put_number(report, out, "share", (double)kept / (double)tested);
    put_number(report, out, "lo", interval.lo);
    put_number(report, out, "hi", interval.hi);

    json_t *ranges = put(report, out, "ranges", json_object());
    for (size_t k = 0; k < job->text_begin; k++) {
        dexpeak_interval span = job->tally->spans[SPAN_OF_COLUMNS + k];
        const char *name = job->columns[k].name;
        json_t *row = span.lo <= span.hi ? put(report, ranges, name, json_object()) : NULL;
        if (row) {
            put(report, row, "min", number(name, span.lo));
            put(report, row, "max", number(name, span.hi));
        }
    }
}

static void put_solutions(struct report *report, const dexpeak_job *job)
{
    const struct solving *s = job->solving;
    json_t *out = put(report, report->root, "solve", json_object());
    put(report, out, "parameter", json_string(name_of(job, s->term)));
    put(report, out, "column", json_string(s->trials->layout.result));
    put_number(report, out, "target", s->target);
    put_number(report, out, "min", s->range.lo);
    put_number(report, out, "max", s->range.hi);

    const char *(*label)(int) = dexpeak_columns("solve")[0].label;
    json_t *counts = put(report, out, "solutions", json_object());
    for (int kind = 0; label(kind); kind++)
        put_count(report, counts, label(kind), job->tally->count.solutions[kind]);
}

static double largest(const dexpeak_summary *summary)
{
    return summary ? dexpeak_summary_quantile(summary, 1) : NAN;
}

static void put_stages(struct report *report, const dexpeak_job *job)
{
    put_kinds(report, "peak_kinds", labels_of(job, "peak_kind"), labels_of(job, "solutions"));
    put_kinds(report, "trough_kinds", labels_of(job, "trough_kind"), labels_of(job, "solutions"));

    const uint64_t *certified = labels_of(job, "certified");
    if (certified) {
        json_t *out = put(report, report->root, "certification", json_object());
        put_count(report, out, "certified", certified[true]);
        put_count(report, out, "not_certified", certified[false]);
        put_number(report, out, "max_value_error",
                   largest(dexpeak_job_summary(job, "value_error")));
        put_number(report, out, "max_time_error", largest(dexpeak_job_summary(job, "time_error")));
    }
    if (dexpeak_job_summary(job, "t_approx"))
        put_count(report, put(report, report->root, "approx", json_object()), "applies",
                  dexpeak_summary_count(dexpeak_job_summary(job, "t_approx")));
}

static void put_summaries(struct report *report, const dexpeak_job *job)
{
    json_t *summaries = put(report, report->root, "summary", json_object());
    for (size_t k = 0; k < job->text_begin; k++) {
        const dexpeak_summary *summary = job->tally->summaries[k];
        if (!summary)
            continue;

        json_t *out = put(report, summaries, job->columns[k].name, json_object());
        put_count(report, out, "count", dexpeak_summary_count(summary));
        put_number(report, out, "min", dexpeak_summary_quantile(summary, 0));
        put_number(report, out, "max", dexpeak_summary_quantile(summary, 1));
        put_number(report, out, "mean", dexpeak_summary_mean(summary));
        put_number(report, out, "sd", dexpeak_summary_sd(summary));
        put_number(report, out, "p05", dexpeak_summary_quantile(summary, 0.05));
        put_number(report, out, "median", dexpeak_summary_quantile(summary, 0.5));
        put_number(report, out, "p95", dexpeak_summary_quantile(summary, 0.95));
        put_number(report, out, "quantile_error", dexpeak_summary_quantile_error(summary));
    }
}

/* The share of the result's variance that goes with a term; NaN if a set has no result. */
static double sensitivity(const dexpeak_job *job, int term)
{
    const dexpeak_summary *result = job->tally->summaries[job->result];
    if (dexpeak_summary_count(result) != job->tally->count.rows)
        return NAN;
    return dexpeak_sensitivity_index(job->tally->sensitivity[term], result,
                                     job->layout.mode != DEXPEAK_GRID);
}

static void put_drivers(struct report *report, dexpeak_job *job)
{
    json_t *shares = put(report, report->root, "sensitivity", json_object());
    for (int term = 0; term < job->term_count; term++)
        if (job->tally->sensitivity[term])
            put_number(report, shares, name_of(job, term), sensitivity(job, term));

    dexpeak_find_effects(job);
    json_t *effects = put(report, report->root, "effect", json_object());
    for (int term = 0; term < job->term_count && job->effect_samples; term++)
        if (!isnan(job->effects[term]))
            put_number(report, effects, name_of(job, term), job->effects[term]);
    put_count(report, report->root, "effect_samples", job->effect_samples);
}

dexpeak_status dexpeak_job_report(char **out, dexpeak_job *job, dexpeak_error *error)
{
    struct report report = {json_object(), false};
    put_run(&report, job);
    if (job->condition)
        put_condition(&report, job);
    if (job->solving && !finds_g_e(job))
        put_solutions(&report, job);
    put_stages(&report, job);
    if (has_option(job, OPTION_SUMMARY)) {
        put_summaries(&report, job);
        put_drivers(&report, job);
    }

    size_t size = report.failed ? 0 : json_dumpb(report.root, NULL, 0, 0);
    *out = size ? calloc(size + 1, 1) : NULL;
    if (*out)
        json_dumpb(report.root, *out, size, 0);
    json_decref(report.root);
    return *out ? DEXPEAK_OK : FAIL_NO_MEMORY(error);
}
