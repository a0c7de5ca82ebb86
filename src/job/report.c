/* A job's report for reading. */
#include "job/report.h"

#include "base/number.h"
#include "base/text.h"

#include <inttypes.h>
#include <math.h>

enum { LINE_WIDTH = 100, PAIR_SIZE = DEXPEAK_P };

struct report {
    const struct run *run;
    const dexpeak_layout *layout;
    json_t *json;
    uint64_t rows;
};

static double number_in(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static uint64_t count_in(const json_t *object, const char *key)
{
    return (uint64_t)json_integer_value(json_object_get(object, key));
}

static json_t *part(const struct report *r, const char *key)
{
    return json_object_get(r->json, key);
}

static json_t *summary_of(const struct report *r, const char *name)
{
    return json_object_get(part(r, "summary"), name);
}

static const char *unit_of(const struct report *r, const char *name)
{
    struct frame shape = {r->layout->columns, r->layout->column_count, NULL, 0};
    const char *unit = shape.columns[find_column(&shape, name)].unit;
    return unit ? unit : "";
}

struct share {
    char text[16];
};

/* A percentage of fixed width that is 0 or 100 only when it is so exactly. */
static struct share share(uint64_t some, uint64_t whole)
{
    struct share out;
    double percent = whole ? 100.0 * (double)some / (double)whole : 0;
    if (some > 0 && some < whole && (percent < 0.05 || percent >= 99.95))
        snprintf(out.text, sizeof out.text, "%s", percent < 50 ? " <0.1 %" : ">99.9 %");
    else
        snprintf(out.text, sizeof out.text, "%5.1f %%", percent);
    return out;
}

static const char *peak_kind_meaning(const dexpeak_layout *layout, dexpeak_kind kind)
{
    static const char *const meanings[] = {
        [DEXPEAK_NONE] = "excitation never exceeds inhibition",
        [DEXPEAK_UNOPPOSED] = "E reaches its own peak, g_e, before inhibition starts",
        [DEXPEAK_ONSET] = "at a corner or jump where a conductance starts; C' is not 0",
        [DEXPEAK_STATIONARY] = "a smooth maximum, C' = 0, with both conductances active",
        [DEXPEAK_EDGE] = "at an end of the window t, which cuts the waveform short"};
    if (kind == DEXPEAK_UNOPPOSED && (layout->has_trains || layout->events))
        return "a smooth maximum of E, before inhibition starts";
    return meanings[kind];
}

static bool has_window(const struct report *r)
{
    return dexpeak_job_given(&(dexpeak_interval){0}, r->run->job, DEXPEAK_T);
}

static void print_heading(const struct report *r)
{
    const dexpeak_layout *layout = r->layout;
    uint64_t sets = count_in(r->json, "samples");
    char name[512];
    make_printable(name, sizeof name, layout->input ? layout->input : "the ranges");

    printf("%" PRIu64, sets);
    if (layout->mode == DEXPEAK_SAMPLES)
        printf(" samples of %s (seed %" PRIu64 ")%s", name, count_in(r->json, "seed"),
               layout->has_lists ? ", pooled over the listed values" : "");
    else if (layout->has_lists)
        printf(" set%s%s%s", sets == 1 ? "" : "s", layout->input ? " of " : "",
               layout->input ? name : "");
    else if (layout->mode == DEXPEAK_GRID)
        printf(" of %" PRIu64 " grid points satisfy %s", layout->set_count, name);
    else
        printf(" sets of %s", name);

    const char *shard = json_string_value(part(r, "shard"));
    if (shard)
        printf(", shard %.*s of %s", (int)strcspn(shard, "/"), shard, strchr(shard, '/') + 1);
    if (has_window(r))
        printf(", t = %s..%s ms", spell(layout->window.lo).text, spell(layout->window.hi).text);
    putchar('\n');
}

static double value_in(const struct frame *row, const char *name)
{
    return number_at(row, find_column(row, name), 0);
}

static void print_extremum(const struct frame *row, const char *name, const char *time,
                           const char *kind)
{
    if (isnan(value_in(row, time)))
        printf("  %-7s none\n", name);
    else
        printf("  %-7s %.7g nS at %.7g ms (%s)\n", name, value_in(row, name), value_in(row, time),
               text_at(row, find_column(row, kind), 0));
}

/* The results lie between the pair's parameters and the other ones. */
static void find_results(size_t *begin, size_t *end, const dexpeak_layout *layout)
{
    for (*begin = 0;
         *begin < layout->column_count && layout->roles[*begin] != DEXPEAK_RESULT_COLUMN;)
        ++*begin;
    for (*end = *begin;
         *end < layout->column_count && layout->roles[*end] == DEXPEAK_RESULT_COLUMN;)
        ++*end;
}

static void print_nominal(const struct report *r)
{
    struct frame row = run_nominal(r->run);
    size_t begin, end;
    find_results(&begin, &end, r->layout);

    size_t count = row.column_count;
    while (count > end && r->layout->roles[count - 1] == DEXPEAK_RESULT_COLUMN)
        count--;

    puts("\nNominal point");
    for (size_t k = 0; k < count; k++) {
        const char *start = k == end           ? "  with    "
                            : k > end || k % 4 ? ""
                            : k                ? "  I       "
                                               : "  E       ";
        bool is_last = k < begin ? k % 4 == 3 : k + 1 == count;
        if (k < begin || k >= end)
            printf("%s%s %.5g %s%s", start, row.columns[k].name, number_at(&row, k, 0),
                   row.columns[k].unit, is_last ? "\n" : ", ");
    }

    print_extremum(&row, "peak", "t_peak", "peak_kind");
    print_extremum(&row, "trough", "t_trough", "trough_kind");
    if (!isnan(value_in(&row, "t_cross")))
        printf("  C = E - I turns negative at %.7g ms\n", value_in(&row, "t_cross"));
    if (summary_of(r, "psp_peak"))
        printf("  psp_peak %.7g mV, t_psp_peak %.7g ms, psp_peak_e %.7g mV\n",
               value_in(&row, "psp_peak"), value_in(&row, "t_psp_peak"),
               value_in(&row, "psp_peak_e"));
}

static void print_distribution(const struct report *r, const char *name)
{
    static const char *const keys[] = {"min", "p05", "median", "p95", "max", "mean"};
    const json_t *summary = summary_of(r, name);
    char title[64];
    snprintf(title, sizeof title, *unit_of(r, name) ? "%s (%s)" : "%s", name, unit_of(r, name));
    printf("  %-24s", title);

    /* A narrow spread far from zero, as after a late onset, needs more digits. */
    uint64_t count = count_in(summary, "count");
    double lo = number_in(summary, "min"), hi = number_in(summary, "max");
    int digits = hi > lo ? (int)fmax(4, fmin(8, 3.5 + log10(fabs(hi) / (hi - lo)))) : 4;
    for (size_t k = 0; k < LENGTH(keys) && count; k++)
        printf(" %10.*g", digits, number_in(summary, keys[k]));
    if (count < r->rows) {
        struct share missing = share(r->rows - count, r->rows);
        printf("  (%s have none)", trim(missing.text));
    }
    putchar('\n');
}

/* The names end in NULL. Nothing is printed unless the job has the first. */
static bool print_distributions(const struct report *r, const char *title, const char *const *names)
{
    if (!summary_of(r, *names))
        return false;
    printf("\n%-26s %10s %10s %10s %10s %10s %10s\n", title, "min", "5 %", "median", "95 %", "max",
           "mean");
    for (; *names; names++)
        print_distribution(r, *names);
    return true;
}

static void print_kinds(const struct report *r)
{
    puts("\nKind of peak");
    for (int k = 1; k <= DEXPEAK_EDGE + 1; k++) {
        dexpeak_kind kind = k % (DEXPEAK_EDGE + 1);
        uint64_t count = count_in(part(r, "peak_kinds"), dexpeak_kind_name(kind));
        if (count)
            printf("  %-10s %s  %s\n", dexpeak_kind_name(kind), share(count, r->rows).text,
                   peak_kind_meaning(r->layout, kind));
    }
}

static void print_proofs(const struct report *r, const json_t *proofs)
{
    printf("\nCertified: %" PRIu64 " of %" PRIu64 " sets\n", count_in(proofs, "certified"),
           count_in(proofs, "certified") + count_in(proofs, "not_certified"));
    if (!isnan(number_in(proofs, "max_value_error")))
        printf("  largest error of the fast path: values %s %s, times %s of the largest tau\n",
               spell_outward(number_in(proofs, "max_value_error"), 2, 1).text,
               r->layout->has_trains || r->layout->events ? "of the largest E + I"
                                                          : "max(g_e, g_i)",
               spell_outward(number_in(proofs, "max_time_error"), 2, 1).text);
}

static void print_condition(const struct report *r)
{
    json_t *where = part(r, "where"), *span;
    if (!where)
        return;

    char text[1024];
    make_printable(text, sizeof text, json_string_value(json_object_get(where, "condition")));
    printf("\nWhere %s: %" PRIu64 " of %" PRIu64 ", or %.4g %%", text, r->rows,
           count_in(where, "of"), 100 * number_in(where, "share"));
    if (r->layout->mode != DEXPEAK_GRID)
        printf(" (95 %% interval %.4g to %.4g %%)", 100 * number_in(where, "lo"),
               100 * number_in(where, "hi"));
    putchar('\n');

    const char *name;
    json_object_foreach(json_object_get(where, "ranges"), name, span)
    {
        const char *unit = unit_of(r, name);
        printf("  %-10s %.4g to %.4g%s%s\n", name, number_in(span, "min"), number_in(span, "max"),
               *unit ? " " : "", unit);
    }
}

static void print_solutions(const struct report *r)
{
    json_t *solve = part(r, "solve"), *count;
    if (!solve)
        return;

    printf("\nSolutions of %s = %s for %s in %s..%s\n",
           json_string_value(json_object_get(solve, "column")),
           spell(number_in(solve, "target")).text,
           json_string_value(json_object_get(solve, "parameter")),
           spell(number_in(solve, "min")).text, spell(number_in(solve, "max")).text);
    const char *kind;
    json_object_foreach(json_object_get(solve, "solutions"), kind, count)
    {
        if (json_integer_value(count))
            printf("  %-10s %s\n", kind,
                   share((uint64_t)json_integer_value(count), count_in(r->json, "samples")).text);
    }
}

static void print_stages(const struct report *r)
{
    bool is_pair = !r->layout->has_trains && !r->layout->events;
    print_distributions(r, "Areas",
                        (const char *[]){"area", "area_positive", "area_negative", NULL});
    print_distributions(r, "PSP",
                        (const char *[]){"psp_peak", "t_psp_peak", "psp_trough", "psp_peak_e",
                                         "psp_lag", is_pair ? "psp_error" : NULL, NULL});
    if (part(r, "certification"))
        print_proofs(r, part(r, "certification"));

    const char *slopes[PAIR_SIZE + 1] = {0};
    for (size_t k = 0; k < PAIR_SIZE; k++)
        slopes[k] = dexpeak_columns("gradient")[k].name;
    print_distributions(r, "Gradient", slopes);

    if (print_distributions(r, "Shortcut's error",
                            (const char *[]){"t_approx_error", "peak_approx_error", NULL})) {
        struct share valid = share(count_in(part(r, "approx"), "applies"), r->rows);
        printf("  The shortcut has a valid root in %s of the sets.\n", trim(valid.text));
    }
}

/* Prints an item of a list, on a new line if this one is full. Returns the column reached. */
static int print_item(int column, const char *item, bool last)
{
    if (column + (int)strlen(item) + 2 > LINE_WIDTH)
        column = printf("\n ") - 1;
    return column + printf(" %s%s", item, last ? "\n" : ",");
}

/* The first of the largest. */
static const char *largest_in(json_t *effects)
{
    const char *name, *largest = NULL;
    json_t *effect;
    json_object_foreach(effects, name, effect)
    {
        if (!largest || json_number_value(effect) > number_in(effects, largest))
            largest = name;
    }
    return largest;
}

static void print_effects(const struct report *r)
{
    json_t *left = part(r, "effect");
    if (json_object_size(left) == 0)
        return;
    printf(
        "\nEffect on %s: how far each parameter moves it across its range, with the others held\n",
        r->layout->result);

    const char *unit = unit_of(r, r->layout->result);
    int column = 0;
    for (const char *name = largest_in(left); name;) {
        double effect = number_in(left, name);
        char item[128];
        snprintf(item, sizeof item, effect > 0 ? "%s %.3g%s%s" : "%s", name, effect,
                 *unit ? " " : "", unit);
        if (column == 0 && effect > 0)
            column = printf(" ");
        else if (column == 0)
            column = printf("  No effect in any of %" PRIu64 " sets tried:",
                            count_in(r->json, "effect_samples"));

        json_object_del(left, name);
        name = largest_in(left);
        bool ends_line = !name || (effect > 0 && number_in(left, name) == 0);
        column = print_item(column, item, ends_line);
        column = ends_line ? 0 : column;
    }
}

static void print_point(const struct report *r)
{
    const dexpeak_layout *layout = r->layout;
    struct frame row = run_nominal(r->run);
    size_t begin, end;
    find_results(&begin, &end, layout);

    if (layout->events)
        printf("Events: %zu\n", dexpeak_events_count(layout->events));
    if (begin > 0 || row.column_count > end)
        puts("Parameters");
    print_record(&row, 0, 0, begin);
    print_record(&row, 0, end, row.column_count - end);
    puts("Results");
    print_record(&row, 0, begin, end - begin);

    if (has_window(r))
        printf("These hold within t = %s..%s ms.\n", spell(layout->window.lo).text,
               spell(layout->window.hi).text);
    if (part(r, "where"))
        printf("This set %s the condition.\n", r->rows ? "meets" : "does not meet");
    if (isnan(value_in(&row, "peak")))
        return;
    dexpeak_kind kind = *(const uint8_t *)column_data(&row, "peak_kind");
    printf("The peak's kind is %s: %s.\n", dexpeak_kind_name(kind),
           peak_kind_meaning(layout, kind));
}

static struct report report_of(const struct run *run)
{
    struct report r = {run, run->layout, run_report(run), 0};
    r.rows = part(&r, "where") ? count_in(part(&r, "where"), "count") : count_in(r.json, "samples");
    return r;
}

static void print_sweep(const struct report *r)
{
    print_heading(r);
    if (print_few_rows(r->run, r->rows)) {
        print_condition(r);
        return;
    }
    if (r->layout->has_nominal)
        print_nominal(r);
    print_solutions(r);
    print_condition(r);
    if (r->rows == 0 && part(r, "where"))
        return;

    /* The result that was asked for is among these, unless a stage shows it. */
    const char *names[] = {"peak", "t_peak", "trough", "t_trough", "t_cross", NULL, NULL};
    const char *result =
        part(r, "solve") || flag_text(r->run->arguments, "--result") ? r->layout->result : NULL;
    size_t place = 0;
    while (names[place] && result && strcmp(names[place], result) != 0)
        place++;
    if (result)
        names[place] = result;
    print_distributions(r, part(r, "where") ? "Distribution of those" : "Distribution", names);

    print_kinds(r);
    print_stages(r);
    print_effects(r);
}

void print_report(const struct run *run)
{
    struct report r = report_of(run);
    if (run->layout->mode == DEXPEAK_ONE_SET)
        print_point(&r);
    else
        print_sweep(&r);
    json_decref(r.json);
}

void print_stage_reports(const struct run *run)
{
    struct report r = report_of(run);
    print_condition(&r);
    print_stages(&r);
    json_decref(r.json);
}
