/* What a fit of several sweeps decides, and its notes: the window, the mean and the range table. */
#include "base/error.h"
#include "fit/result.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_LISTED = 120 };

/* The sweeps of an average are held whole. This many samples take 2 GiB. */
#define MOST_AVERAGED 0x1p28

void dexpeak_fit_note(const dexpeak_fit_notes *notes, const char *format, ...)
{
    char text[2 * NOTE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (notes && notes->on_note)
        notes->on_note(text, notes->context);
}

void dexpeak_fit_note_sweeps(const dexpeak_fit_notes *notes, const double *numbers,
                             const bool *marks, bool wanted, size_t count, const char *what)
{
    char list[NOTE_SIZE / 2] = "";
    size_t length = 0, total = 0;
    for (size_t k = 0; k < count; k++) {
        size_t first = k;
        if (marks[k] != wanted)
            continue;
        while (k + 1 < count && marks[k + 1] == wanted && numbers[k + 1] == numbers[k] + 1)
            k++;
        total += k + 1 - first;
        if (length > MOST_LISTED)
            continue;

        length += (size_t)snprintf(list + length, sizeof list - length, "%s%.15g",
                                   length ? "," : "", numbers[first]);
        if (k > first)
            length += (size_t)snprintf(list + length, sizeof list - length, "..%.15g", numbers[k]);
    }

    if (total > 0 && isnan(numbers[0]))
        dexpeak_fit_note(notes, "%s", what);
    else if (length > MOST_LISTED)
        dexpeak_fit_note(notes, "%zu sweeps: %s", total, what);
    else if (total > 0)
        dexpeak_fit_note(notes, "sweep%s %s: %s", total > 1 ? "s" : "", list, what);
}

static dexpeak_status check_size(dexpeak_window_use use, double start, double dt, size_t n,
                                 size_t count, dexpeak_error *error)
{
    double most = DEXPEAK_MAX_WINDOW;
    if (use == DEXPEAK_WINDOW_AVERAGE)
        most = fmin(most, floor(MOST_AVERAGED / (double)count));
    return use == DEXPEAK_WINDOW_READ ? DEXPEAK_OK
                                      : dexpeak_fit_check_size(start, dt, n, most, error);
}

dexpeak_status dexpeak_fit_choose_window(size_t *first, size_t *samples, const dexpeak_interval *t,
                                         dexpeak_window_use use, double start, double dt,
                                         const size_t *lengths, size_t count,
                                         const dexpeak_fit_notes *notes, dexpeak_error *error)
{
    size_t longest = 0, shortest = 0;
    for (size_t k = 0; k < count; k++) {
        longest = lengths[k] > longest ? lengths[k] : longest;
        if (lengths[k] > 0 && (shortest == 0 || lengths[k] < shortest))
            shortest = lengths[k];
    }

    *first = 0;
    *samples = use == DEXPEAK_WINDOW_AVERAGE ? shortest : longest;
    if (longest == 0 && (t || use != DEXPEAK_WINDOW_READ))
        return FAIL(error, DEXPEAK_INVALID, "the sweeps have no samples");
    if (!t)
        return check_size(use, start, dt, *samples, count, error);

    double end = start + (double)(longest - 1) * dt;
    dexpeak_fit_window(first, samples, *t, start, dt, longest);
    if (*samples < (use == DEXPEAK_WINDOW_READ ? 1U : 2U))
        return FAIL(
            error, DEXPEAK_INVALID,
            "the window t=%.10g..%.10g holds %s sample; the sweeps run from %.10g to %.10g ms",
            t->lo, t->hi, *samples ? "just one" : "no", start, end);
    if ((t->lo < start - 2 * dt && isfinite(t->lo)) || (t->hi > end + 2 * dt && isfinite(t->hi)))
        dexpeak_fit_note(notes, "the window is cut to the sweeps, which run from %.10g to %.10g ms",
                         start, end);
    return check_size(use, start + (double)*first * dt, dt, *samples, count, error);
}

dexpeak_status dexpeak_fit_mean(double *mean, size_t *averaged, const double *traces,
                                const double *numbers, size_t count, size_t n,
                                const dexpeak_fit_notes *notes, dexpeak_error *error)
{
    bool *used = calloc(count + 1, sizeof *used);
    if (!used)
        return FAIL_NO_MEMORY(error);

    dexpeak_fit_average(mean, used, traces, count, n);
    *averaged = 0;
    for (size_t k = 0; k < count; k++)
        *averaged += used[k];
    dexpeak_fit_note_sweeps(notes, numbers, used, false, count,
                            "left out of the average, for missing samples");
    free(used);
    return DEXPEAK_OK;
}

static dexpeak_status check_ranges(const dexpeak_fit_options *options, dexpeak_error *error)
{
    if (!dexpeak_fit_has(options, "g"))
        return FAIL(error, DEXPEAK_INVALID,
                    "a range table holds conductances, so the fit needs v_hold and e_rev");
    if (!options->intervals)
        return FAIL(error, DEXPEAK_INVALID,
                    "a range table goes by the verdicts, which need the intervals");
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_fit_ranges(const char *names[4], dexpeak_interval ranges[4], bool inhibitory,
                                  const dexpeak_fit *const *fits, const double *numbers,
                                  size_t count, const dexpeak_fit_options *options,
                                  const dexpeak_fit_notes *notes, dexpeak_error *error)
{
    static const char *const parameters[2][4] = {{"g_e", "tau_er", "tau_ed", "delta_e"},
                                                 {"g_i", "tau_ir", "tau_id", "delta_i"}};
    for (size_t k = 0; k < 4; k++)
        names[k] = parameters[inhibitory][k];

    dexpeak_status status = check_ranges(options, error);
    if (status)
        return status;
    bool *used = calloc(count + 1, sizeof *used);
    if (!used)
        return FAIL_NO_MEMORY(error);

    status = dexpeak_fit_spread(ranges, used, fits, count, error);
    if (!status)
        dexpeak_fit_note_sweeps(notes, numbers, used, false, count, "left out of the ranges");
    if (!status && options->stimulus_count == 0)
        dexpeak_fit_note(notes,
                         "%s is the time in the sweep; give the stimuli to count it from the first",
                         names[3]);
    free(used);
    return status;
}
