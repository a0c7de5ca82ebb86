/* Figures. The library chooses what a figure shows, down to its ticks and margins, and writes that
 * out for gnuplot or for any other program to draw. */
#ifndef DEXPEAK_FIGURE_H
#define DEXPEAK_FIGURE_H

#include <dexpeak/check.h>
#include <dexpeak/events.h>
#include <dexpeak/fit.h>
#include <dexpeak/lut.h>
#include <dexpeak/membrane.h>
#include <dexpeak/shape.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Make one, give it one subject with the functions below, and write it out. One thread at a time
 * may use it. After a failure it can only be freed. */
typedef struct dexpeak_figure dexpeak_figure;

/* The view is the range of the main horizontal axis, which is usually time; it changes no result.
 * The size is in inches, and the lettering is 8 points at any size. The figure chooses whatever is
 * NaN, and an infinite end of the view. */
DEXPEAK_API dexpeak_status dexpeak_figure_new(dexpeak_figure **out, dexpeak_interval view,
                                              double width, double height, dexpeak_error *error);
DEXPEAK_API void dexpeak_figure_free(dexpeak_figure *figure);

/* Keeps n more parameter sets with their results, or an even share once there are very many.
 * columns[p] holds parameter p, or is NULL in every call. names may be NULL. So may results
 * and kinds, of the net peak, which are then solved for. */
DEXPEAK_API dexpeak_status dexpeak_figure_add_sets(dexpeak_figure *figure,
                                                   const double *const columns[],
                                                   size_t column_count, const double *results,
                                                   const uint8_t *kinds, const char *const *names,
                                                   size_t n, dexpeak_error *error);

/* Draws the sets that were added: one in detail, a few as curves, many as bands, and a grid as
 * lines or a map. result names their result's column; one of the PSP's makes the curves potentials.
 * "extremum" stands for results that are peaks in some sets and troughs in others.
 * Bit p of varied says that parameter p was chosen, not derived; with 0 that is inferred. The
 * window may be NULL, and so may effects, which are those of dexpeak_space_effects. */
DEXPEAK_API dexpeak_status dexpeak_figure_sets(dexpeak_figure *figure, const char *result,
                                               uint64_t varied, const dexpeak_interval *window,
                                               const double *effects, size_t effect_count,
                                               dexpeak_error *error);

/* Those effects alone, as bars. */
DEXPEAK_API dexpeak_status dexpeak_figure_effects(dexpeak_figure *figure, const char *result,
                                                  const double *effects, size_t effect_count,
                                                  dexpeak_error *error);

/* The shapes of n synapses, each with unit peak. A single one shows its measures. names may be
 * NULL.
 */
DEXPEAK_API dexpeak_status dexpeak_figure_kernels(dexpeak_figure *figure, const double *tau_rise,
                                                  const double *tau_decay, const char *const *names,
                                                  size_t n, dexpeak_error *error);

/* The same for any waveforms: add each, and then draw them. They must last until then. Without a
 * name, each is labelled with what sets it apart. Only the first 100 are drawn. */
DEXPEAK_API dexpeak_status dexpeak_figure_add_waveform(dexpeak_figure *figure,
                                                       const dexpeak_waveform *waveform,
                                                       const double *values, const char *name,
                                                       dexpeak_error *error);
DEXPEAK_API dexpeak_status dexpeak_figure_waveforms(dexpeak_figure *figure, dexpeak_error *error);

/* The PSPs of n current-based synapses, over their currents. The arguments are those of
 * dexpeak_current_psp, with the peak of each current in pA. Up to 12 are drawn. */
DEXPEAK_API dexpeak_status dexpeak_figure_currents(dexpeak_figure *figure, const double *current,
                                                   const double *tau_m, const double *c_m,
                                                   const double *tau_rise, const double *tau_decay,
                                                   size_t n, dexpeak_error *error);

/* E, -I and C with their landmarks, over C' and C'' or a train's pulses. values[p] is parameter p.
 */
DEXPEAK_API dexpeak_status dexpeak_figure_wave(dexpeak_figure *figure, const double *values,
                                               size_t value_count, const dexpeak_interval *window,
                                               dexpeak_error *error);

/* The sum of the events, or unless membrane is NULL, the potential that they make. */
DEXPEAK_API dexpeak_status dexpeak_figure_events(dexpeak_figure *figure,
                                                 const dexpeak_events *events,
                                                 const dexpeak_membrane *membrane,
                                                 const dexpeak_interval *window,
                                                 dexpeak_error *error);

/* Adds one series to the plot of dexpeak_fit_gamma: n pairs that share the ratio P, and their fit.
 */
DEXPEAK_API dexpeak_status dexpeak_figure_gamma(dexpeak_figure *figure, double ratio, double gamma,
                                                const double *epsilon, const double *theta,
                                                size_t n, dexpeak_error *error);

/* The rates over a range, a panel per quantity. Unless lut is NULL, its errors stand beside them.
 */
DEXPEAK_API dexpeak_status dexpeak_figure_rates(dexpeak_figure *figure, const dexpeak_rates *rates,
                                                const dexpeak_lut *lut, dexpeak_interval range,
                                                uint64_t seed, dexpeak_error *error);

/* Keeps the worst of what one call of dexpeak_check_measure gave; then draws a panel per method. */
DEXPEAK_API dexpeak_status dexpeak_figure_add_errors(dexpeak_figure *figure, dexpeak_check check,
                                                     dexpeak_interval range, const double *x,
                                                     const double *ulps, size_t n,
                                                     dexpeak_error *error);
DEXPEAK_API dexpeak_status dexpeak_figure_errors(dexpeak_figure *figure, dexpeak_error *error);

/* count traces, of n samples each, that lie end to end, with the times and the unit in the options.
 * numbers are their sweeps' numbers, or NaN for an average. The first shows up to 40, laid over
 * each other and one by one. The second shows the first 12, each with its fit and its residual. */
DEXPEAK_API dexpeak_status dexpeak_figure_sweeps(dexpeak_figure *figure, const double *traces,
                                                 const double *numbers, size_t count, size_t n,
                                                 const dexpeak_fit_options *options,
                                                 dexpeak_error *error);
DEXPEAK_API dexpeak_status dexpeak_figure_fits(dexpeak_figure *figure,
                                               const dexpeak_fit *const *fits, const double *traces,
                                               const double *numbers, size_t count, size_t n,
                                               const dexpeak_fit_options *options,
                                               dexpeak_error *error);

/* A script for gnuplot 5.4 or later that holds its data. format is "svg", "pdf" or "png", and dpi
 * counts for the last. The script draws to the file `output`, or with NULL to standard output.
 * Free *out with dexpeak_free. */
DEXPEAK_API dexpeak_status dexpeak_figure_gnuplot(char **out, dexpeak_figure *figure,
                                                  const char *format, double dpi,
                                                  const char *output, dexpeak_error *error);

/* The same figure as JSON, which the manual's page on figures describes. */
DEXPEAK_API dexpeak_status dexpeak_figure_json(char **out, dexpeak_figure *figure,
                                               dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
