/* Fits the sweeps of a real recording. Beyond dexpeak_fit_trace, a fitter learns the noise from all
 * of the recording, finds artefacts, takes further options, and resamples the sweeps of an average.
 *
 * Make one, give it options, and prepare it. Then any number of threads may fit with it. */
#ifndef DEXPEAK_FITTER_H
#define DEXPEAK_FITTER_H

#include <dexpeak/fit.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most samples in a window. */
enum { DEXPEAK_MAX_WINDOW = 10000000 };

typedef struct dexpeak_fitter dexpeak_fitter;

/* For a window of n samples. The options are copied, with their unit and stimuli. */
DEXPEAK_API dexpeak_status dexpeak_fitter_new(dexpeak_fitter **out,
                                              const dexpeak_fit_options *options, size_t n,
                                              dexpeak_error *error);
DEXPEAK_API void dexpeak_fitter_free(dexpeak_fitter *fitter);

/* Where notes go, and the dexpeak_wording in which messages name an option. Either may be NULL. */
DEXPEAK_API void dexpeak_fitter_listen(dexpeak_fitter *fitter, const dexpeak_fit_notes *notes,
                                       void (*wording)(char *, size_t, const char *, const char *));

/* The options and their values, with the default first:
 *
 *   "baseline"    "free"; "pinned" to the mean before the first stimulus, or else before the onset;
 *                 with a linear "drift"; or on the "tail" of an earlier event
 *   "latency"     "shared" by the pulses of a train, or one for "each"
 *   "neighbours"  "0" to "8": how many other events of the same shape may be taken in
 *   "artefacts"   "omit" or "keep"
 *   "stimuli"     "auto" takes them from the artefacts, and the blank too if that is 0
 *   "seed"        "1", or another whole number, for resampling */
DEXPEAK_API dexpeak_status dexpeak_fitter_option(dexpeak_fitter *fitter, const char *name,
                                                 const char *value, dexpeak_error *error);

/* Leaves out the samples in a span of time, with both its ends. */
DEXPEAK_API dexpeak_status dexpeak_fitter_omit(dexpeak_fitter *fitter, dexpeak_interval span,
                                               dexpeak_error *error);

/* Reads n samples of a sweep from `first` on, with NaN for those that it lacks. */
typedef dexpeak_status dexpeak_sweep_reader(double *out, size_t sweep, size_t first, size_t n,
                                            void *context, dexpeak_error *error);

/* Finds the artefacts in the chosen sweeps, checks the options, and learns the noise from all the
 * sweeps, which have these lengths. The window starts at sample `first` of each. Call it once.
 * Without it, a fitter knows only the trace that it is fitting. */
DEXPEAK_API dexpeak_status dexpeak_fitter_prepare(dexpeak_fitter *fitter,
                                                  dexpeak_sweep_reader *read, void *context,
                                                  const size_t *lengths, size_t sweeps,
                                                  const size_t *chosen, size_t count, size_t first,
                                                  dexpeak_error *error);

/* What preparing found, as numbers to be stored. Returns how many there are, and writes them unless
 * out is NULL. Restoring them prepares another fitter of the same options without the recording. */
DEXPEAK_API size_t dexpeak_fitter_findings(double *out, const dexpeak_fitter *fitter);
DEXPEAK_API dexpeak_status dexpeak_fitter_restore(dexpeak_fitter *fitter, const double *findings,
                                                  size_t count, dexpeak_error *error);

/* Its options, with any stimuli that it found. They last as long as it does. */
DEXPEAK_API const dexpeak_fit_options *dexpeak_fitter_options(const dexpeak_fitter *fitter);
/* As dexpeak_fit_has, with the columns that the further options call for. */
DEXPEAK_API bool dexpeak_fitter_has(const dexpeak_fitter *fitter, const char *column);

/* As dexpeak_fit_trace, for the window of one sweep. */
DEXPEAK_API dexpeak_status dexpeak_fitter_trace(dexpeak_fit **out, const dexpeak_fitter *fitter,
                                                const double *samples, dexpeak_error *error);

/* Fits dexpeak_fit_average of count windows that lie end to end. Its intervals also allow for how
 * the sweeps differ, by resampling them, and depend only on the seed. */
DEXPEAK_API dexpeak_status dexpeak_fitter_average(dexpeak_fit **out, const dexpeak_fitter *fitter,
                                                  const double *traces, size_t count,
                                                  dexpeak_error *error);

/* As dexpeak_fit_review, in the fitter's wording. */
DEXPEAK_API dexpeak_status dexpeak_fitter_review(const dexpeak_fitter *fitter,
                                                 const dexpeak_fit *const *fits,
                                                 const double *numbers, size_t count,
                                                 dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
