/* Fits baseline + amplitude g(t - onset) to a trace, where g is a synapse with unit peak, by
 * unweighted least squares and with no starting guess. The manual's page on fitting gives the
 * method, and what was measured of it. Times are in ms. */
#ifndef DEXPEAK_FIT_H
#define DEXPEAK_FIT_H

#include <dexpeak/columns.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { DEXPEAK_MAX_STIMULI = 128 };

/* Start from dexpeak_fit_defaults. */
typedef struct {
    double start, dt; /* sample k is at start + k dt */
    const char *unit; /* of the samples; NULL or "" is taken for pA */

    int decays;     /* 1, or 2 to add a slow component where the data support one */
    bool intervals; /* without them the optimum is all there is: no verdict either */

    /* A pulse follows each stimulus, all with one latency and shape. Samples from a stimulus until
     * blank later are left out. The times rise, and only the first may precede the trace. */
    const double *stimuli;
    size_t stimulus_count;
    double blank;

    double v_hold, e_rev; /* mV. Unless they are NaN, a current gives a conductance */
} dexpeak_fit_options;

/* One event with one decay, and its intervals, in samples from time 0 on. */
DEXPEAK_API void dexpeak_fit_defaults(dexpeak_fit_options *options, double dt);

/* Whether the options suit a trace of n samples. */
DEXPEAK_API dexpeak_status dexpeak_fit_check(const dexpeak_fit_options *options, size_t n,
                                             dexpeak_error *error);

/* Which of n samples lie in the window. Its ends are included, to a millionth of a sample. */
DEXPEAK_API void dexpeak_fit_window(size_t *first, size_t *count, dexpeak_interval window,
                                    double start, double dt, size_t n);

/* The mean of count traces, of n samples each, that lie end to end. A trace with fewer finite
 * samples than another is left out. used[k] says whether trace k is in the mean. */
DEXPEAK_API void dexpeak_fit_average(double *mean, bool *used, const double *traces, size_t count,
                                     size_t n);

/* Where several apply, the verdict is the greatest. */
typedef enum {
    DEXPEAK_FIT_OK = 0,
    DEXPEAK_FIT_RISE_UNDETERMINED = 1,
    DEXPEAK_FIT_DECAY_UNDETERMINED = 2,
    DEXPEAK_FIT_DOUBTFUL = 3,    /* the event barely stands out from the noise */
    DEXPEAK_FIT_POOR = 4,        /* the residual is more than noise */
    DEXPEAK_FIT_NO_BASELINE = 5, /* the event may have begun before the trace */
    DEXPEAK_FIT_NO_EVENT = 6,
    DEXPEAK_FIT_BAD_DATA = 7, /* too few samples, or an infinite one */
    DEXPEAK_FIT_UNCHECKED = 8 /* intervals were not asked for */
} dexpeak_fit_verdict;

/* As in the column verdict; NULL past the last. */
DEXPEAK_API const char *dexpeak_fit_verdict_name(dexpeak_fit_verdict verdict);

/* A sentence on what the verdict means and what may help; NULL past the last. */
DEXPEAK_API const char *dexpeak_fit_advice(dexpeak_fit_verdict verdict);

typedef struct dexpeak_fit dexpeak_fit;

/* Samples that are NaN are left out. What is wrong with the samples is a verdict, not an error. The
 * fit keeps no pointer to the arguments. The work grows as n log n. */
DEXPEAK_API dexpeak_status dexpeak_fit_trace(dexpeak_fit **out, const double *samples, size_t n,
                                             const dexpeak_fit_options *options,
                                             dexpeak_error *error);
DEXPEAK_API void dexpeak_fit_free(dexpeak_fit *fit);

/* A fit has a row for each pulse, from 0, in the columns of the group "fit". These say whether the
 * options call for a column, and give its value: NaN if it is missing, and the number of a verdict
 * or a boolean. The columns sweep and trace_unit are the caller's to fill. */
DEXPEAK_API bool dexpeak_fit_has(const dexpeak_fit_options *options, const char *column);
DEXPEAK_API double dexpeak_fit_value(const dexpeak_fit *fit, const char *column, size_t pulse);

/* The fitted curve at n times: the baseline alone if there is no event, and NaN for bad data. */
DEXPEAK_API void dexpeak_fit_curve(double *out, const dexpeak_fit *fit, const double *t, size_t n);

/* The least and the greatest g, tau_rise, tau_decay and onset, in that order, over the fits that
 * determine a synapse, which used[k] marks. Of a train it takes the first pulse, and its latency.
 * DEXPEAK_INFEASIBLE if no fit does. */
DEXPEAK_API dexpeak_status dexpeak_fit_spread(dexpeak_interval out[4], bool *used,
                                              const dexpeak_fit *const *fits, size_t count,
                                              dexpeak_error *error);

/* For the sweeps of a recording. The functions below tell the user what they assumed or left out,
 * unless notes is NULL. They call the sweeps by their numbers, of which an average's is NaN. */
typedef struct {
    void (*on_note)(const char *note, void *context);
    void *context;
} dexpeak_fit_notes;

typedef enum {
    DEXPEAK_WINDOW_READ = 0,
    DEXPEAK_WINDOW_FIT = 1,
    DEXPEAK_WINDOW_AVERAGE = 2
} dexpeak_window_use;

/* The samples to take from sweeps of these lengths: those in the window t, or if that is NULL all
 * of the longest sweep, and for an average all of the shortest. A fit needs at least two. */
DEXPEAK_API dexpeak_status dexpeak_fit_choose_window(size_t *first, size_t *samples,
                                                     const dexpeak_interval *t,
                                                     dexpeak_window_use use, double start,
                                                     double dt, const size_t *lengths, size_t count,
                                                     const dexpeak_fit_notes *notes,
                                                     dexpeak_error *error);

/* dexpeak_fit_average, with a note on the sweeps that are left out. */
DEXPEAK_API dexpeak_status dexpeak_fit_mean(double *mean, size_t *averaged, const double *traces,
                                            const double *numbers, size_t count, size_t n,
                                            const dexpeak_fit_notes *notes, dexpeak_error *error);

/* Notes each verdict but ok, a unit that was assumed, and currents that give no conductance. */
DEXPEAK_API dexpeak_status dexpeak_fit_review(const dexpeak_fit *const *fits, const double *numbers,
                                              size_t count, const dexpeak_fit_options *options,
                                              const dexpeak_fit_notes *notes, dexpeak_error *error);

/* dexpeak_fit_spread as a range table of one side's parameters. DEXPEAK_INVALID if the options give
 * no conductance or no verdict. */
DEXPEAK_API dexpeak_status dexpeak_fit_ranges(const char *names[4], dexpeak_interval ranges[4],
                                              bool inhibitory, const dexpeak_fit *const *fits,
                                              const double *numbers, size_t count,
                                              const dexpeak_fit_options *options,
                                              const dexpeak_fit_notes *notes, dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
