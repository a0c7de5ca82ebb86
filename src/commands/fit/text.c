/* Fits for reading, each number to the digits that its interval supports. */
#include "commands/fit/fit.h"
#include "write/rows.h"

#include <math.h>
#include <stdlib.h>

enum { TEXT_SIZE = 96, MOST_COLUMNS = 12 };

struct words {
    char text[TEXT_SIZE];
};

struct estimate {
    double value, lo, hi;
};

static struct estimate estimate_of(const dexpeak_fit *fit, const char *name, size_t pulse)
{
    char lo[TEXT_SIZE], hi[TEXT_SIZE];
    snprintf(lo, sizeof lo, "%s_lo", name);
    snprintf(hi, sizeof hi, "%s_hi", name);
    return (struct estimate){dexpeak_fit_value(fit, name, pulse), dexpeak_fit_value(fit, lo, pulse),
                             dexpeak_fit_value(fit, hi, pulse)};
}

/* To two digits of the estimate's distance from the nearer end of its interval. */
static struct words rounded(double x, struct estimate estimate)
{
    double below = estimate.value - estimate.lo, above = estimate.hi - estimate.value;
    double reach = fmax(fmin(below, above), fmin(fmax(below, above), fabs(estimate.value)) / 5);
    double decimals = 1 - floor(log10(reach));

    struct words out;
    if (isnan(estimate.lo) || !(decimals > -4 && decimals < 8) || fabs(x) > 1e9)
        snprintf(out.text, sizeof out.text, "%.6g", x);
    else
        snprintf(out.text, sizeof out.text, "%.*f", x == 0 ? 0 : (int)fmax(decimals, 0), x);
    return out;
}

/* "1.20 +-0.13", or "1.20 (0.91..1.83)" if the interval is lopsided. */
static struct words with_interval(struct estimate x)
{
    struct words out = {"-"};
    double below = x.value - x.lo, above = x.hi - x.value;
    if (isnan(x.value))
        return out;
    if (isnan(x.lo))
        return rounded(x.value, x);

    if (below < 1.25 * above && above < 1.25 * below)
        snprintf(out.text, sizeof out.text, "%.28s +-%.28s", rounded(x.value, x).text,
                 rounded(fmax(below, above), x).text);
    else
        snprintf(out.text, sizeof out.text, "%.28s (%.28s..%.28s)", rounded(x.value, x).text,
                 rounded(x.lo, x).text, rounded(x.hi, x).text);
    return out;
}

static dexpeak_column column_named(const char *name, const struct request *request)
{
    struct frame all = frame_of("fit", NULL, 0);
    dexpeak_column column = all.columns[find_column(&all, name)];
    if (strcmp(name, "baseline") == 0 || strcmp(name, "amplitude") == 0 ||
        strcmp(name, "tail") == 0)
        column.unit = request->options.unit;
    return column;
}

static struct words cell_of(const struct results *results, size_t k, const char *name, size_t pulse)
{
    const dexpeak_fit *fit = results->fits[k];
    struct words out = {""};
    if (strcmp(name, "sweep") == 0)
        snprintf(out.text, sizeof out.text, "%.0f", results->numbers[k]);
    else if (strcmp(name, "verdict") == 0)
        snprintf(out.text, sizeof out.text, "%s", dexpeak_fit_verdict_name(verdict_of(fit)));
    else if (strcmp(name, "slow_supported") == 0)
        snprintf(out.text, sizeof out.text, "%s", dexpeak_fit_value(fit, name, 0) ? "yes" : "no");
    else
        out = with_interval(estimate_of(fit, name, pulse));
    return out;
}

/* Those of the columns that apply, with so many rows for each fit. */
static void print_table(const struct arguments *arguments, const struct request *request,
                        const struct results *results, const char *const *names, size_t pulses)
{
    size_t rows = results->count * pulses, count = 0;
    dexpeak_column columns[MOST_COLUMNS];
    void *data[MOST_COLUMNS];
    struct words *cells = allocate(MOST_COLUMNS * rows, sizeof *cells);
    const char **texts = allocate(MOST_COLUMNS * rows, sizeof *texts);
    for (; *names; names++) {
        if (!dexpeak_fitter_has(request->fitter, *names))
            continue;

        for (size_t row = 0, at = count * rows; row < rows; row++, at++) {
            cells[at] = cell_of(results, row / pulses, *names, row % pulses);
            texts[at] = cells[at].text;
        }
        columns[count] = column_named(*names, request);
        columns[count].type = DEXPEAK_STRINGS;
        data[count] = (void *)(texts + count * rows);
        count++;
    }

    printf("\n");
    print_frame(arguments, &(struct frame){columns, count, data, rows});
    free(cells);
    free((void *)texts);
}

static void print_lines(const struct request *request, const struct results *results,
                        const char *const *names)
{
    printf("\n");
    for (; *names; names++) {
        dexpeak_column column = column_named(*names, request);
        struct words value = cell_of(results, 0, *names, 0);
        if (dexpeak_fitter_has(request->fitter, *names) && strcmp(value.text, "-") != 0)
            printf("  %-14s %-26s %-3s %s\n", *names, value.text, column.unit ? column.unit : "",
                   column.meaning);
    }
}

/* The last column of a table of pulses, or NULL. */
static const char *own_latency(const struct arguments *arguments)
{
    return flag_choice(arguments, "--latency", 0) == 1 ? "latency" : NULL;
}

static void print_one(const struct arguments *arguments, const struct request *request,
                      const struct results *results)
{
    static const char *const of_event[] = {
        "verdict",        "baseline",   "drift",      "tail",     "neighbours",
        "amplitude",      "onset",      "latency",    "tau_rise", "tau_decay",
        "slow_supported", "tau_slow",   "slow_share", "g",        "t_peak",
        "rise_10_90",     "half_width", "charge",     "sse",      NULL};
    static const char *const of_train[] = {
        "verdict",  "baseline",   "drift",          "tail",     "neighbours", "latency",
        "tau_rise", "tau_decay",  "slow_supported", "tau_slow", "slow_share", "ppr",
        "t_peak",   "rise_10_90", "half_width",     "sse",      NULL};
    const char *const of_pulse[] = {
        "pulse", "stimulus", "amplitude", "g", "charge", own_latency(arguments), NULL};

    size_t pulses = pulse_count(request);
    print_lines(request, results, pulses > 1 ? of_train : of_event);
    if (pulses > 1 && !isnan(dexpeak_fit_value(results->fits[0], "amplitude", 0)))
        print_table(arguments, request, results, of_pulse, pulses);
}

static void print_several(const struct arguments *arguments, const struct request *request,
                          const struct results *results)
{
    const char *size = dexpeak_fit_has(&request->options, "g") ? "g" : "amplitude";
    size_t pulses = pulse_count(request);
    const char *const of_sweep[] = {"sweep",
                                    pulses > 1 ? "ppr" : size,
                                    request->options.stimulus_count ? "latency" : "onset",
                                    "tau_rise",
                                    "tau_decay",
                                    "tau_slow",
                                    "slow_share",
                                    "verdict",
                                    NULL};
    print_table(arguments, request, results, of_sweep, 1);
    if (pulses > 1)
        print_table(arguments, request, results,
                    (const char *[]){"sweep", "pulse", size, own_latency(arguments), NULL}, pulses);
}

void print_fits(const struct arguments *arguments, const struct request *request,
                const struct results *results)
{
    const dexpeak_fit_options *options = &request->options;
    if (results->averaged)
        printf("The average of %zu sweep%s", results->averaged, results->averaged > 1 ? "s" : "");
    else if (results->count == 1)
        printf("Sweep %.0f", results->numbers[0]);
    else
        printf("%zu sweeps", results->count);
    if (dexpeak_recording_channels(request->recording) > 1)
        printf(" of channel %zu", request->channel);
    printf(" from %.10g to %.10g ms%s\n", options->start,
           options->start + (double)(request->samples - 1) * options->dt,
           options->intervals ? ", with 95 % intervals" : "");

    (results->count == 1 ? print_one : print_several)(arguments, request, results);
}
