/* The potential of a passive compartment under a train or any list of events, and its proof. */
#ifndef DEXPEAK_CELL_H
#define DEXPEAK_CELL_H

#include <dexpeak/membrane.h>
#include <dexpeak/train.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A membrane and what drives it: exactly one of train and events is not NULL. A pair is a train of
 * one pulse. An event with magnesium is blocked as in dexpeak_mg_block. */
typedef struct {
    const dexpeak_train *train;
    const dexpeak_events *events;
    dexpeak_membrane membrane;
} dexpeak_cell;

/* The extrema of V over the window (NULL for all time), or over one period of a steady state.
 * Measured, each is within 1e-10 of the larger; doc/psp.md gives the limits. */
DEXPEAK_API dexpeak_status dexpeak_cell_solve(dexpeak_psp *out, const dexpeak_cell *cell,
                                              const dexpeak_interval *window, dexpeak_error *error);

/* The same for n trains, with vector instructions. Rows are treated as in dexpeak_net_solve_batch.
 */
DEXPEAK_API dexpeak_status dexpeak_cell_solve_batch(const dexpeak_psp_columns *out,
                                                    const dexpeak_train_columns *sets,
                                                    const dexpeak_membrane_columns *membranes,
                                                    size_t n, const dexpeak_interval *window,
                                                    dexpeak_error *error);

/* Writes psp_lag, psp_predicted and psp_error for n sets with all their results. The last two are
 * NaN unless a set is a single pair; for events, sets is NULL. */
DEXPEAK_API void dexpeak_psp_compare(double *const out[3], const dexpeak_psp_columns *psp,
                                     const dexpeak_net_columns *net,
                                     const dexpeak_train_columns *sets, size_t n);

/* As dexpeak_train_span, with time at an open end for V to return to rest. */
DEXPEAK_API dexpeak_status dexpeak_cell_span(dexpeak_interval *out, const dexpeak_cell *cell,
                                             const dexpeak_interval *window, dexpeak_error *error);

/* V above rest at n finite times in any order, and the same with excitation alone. Either output
 * may be NULL. Each call starts from the first onset, so ask for many times at once. */
DEXPEAK_API dexpeak_status dexpeak_cell_trace(double *v, double *v_e, const dexpeak_cell *cell,
                                              const double *t, size_t n, dexpeak_error *error);

/* V in one pulse's span. The fields are the columns of the group "psp_pulse", in order. */
typedef struct {
    dexpeak_psp psp;
    double start; /* V above rest as the span begins */
    double ratio; /* the peak over that of the first pulse from rest; NaN if that has none */
} dexpeak_psp_pulse;

/* Follows V along the pulses that dexpeak_pulses_read gives for the same input and window. It is
 * for one thread, and any events must outlast it. */
typedef struct dexpeak_cell_pulses dexpeak_cell_pulses;

DEXPEAK_API dexpeak_status dexpeak_cell_pulses_new(dexpeak_cell_pulses **out,
                                                   const dexpeak_cell *cell,
                                                   const dexpeak_interval *window,
                                                   dexpeak_error *error);
DEXPEAK_API void dexpeak_cell_pulses_free(dexpeak_cell_pulses *pulses);

/* Solves the next n pulses, which must come in order. */
DEXPEAK_API dexpeak_status dexpeak_cell_pulses_follow(dexpeak_psp_pulse *out,
                                                      dexpeak_cell_pulses *follower,
                                                      const dexpeak_pulse *pulses, size_t n,
                                                      dexpeak_error *error);

/* Each interval holds the true result for the parameters as doubles. An extremum that is proved too
 * small to count has NaN times. Where humps tie to within 1e-10, the time may cover several. */
typedef struct {
    dexpeak_interval peak, t_peak, trough, t_trough;
    dexpeak_verdict verdict;
} dexpeak_psp_certificate;

/* Proves the global extrema of V in ball arithmetic. claim, which may be NULL, is checked against
 * the proof. Precision rises up to max_bits, or 512 if that is 0 or more. DEXPEAK_INVALID if an
 * event has magnesium, and DEXPEAK_UNDECIDED unless the verdict is DEXPEAK_PROVED. */
DEXPEAK_API dexpeak_status dexpeak_cell_certify(dexpeak_psp_certificate *out,
                                                const dexpeak_cell *cell,
                                                const dexpeak_interval *window,
                                                const dexpeak_psp *claim, unsigned max_bits,
                                                dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
