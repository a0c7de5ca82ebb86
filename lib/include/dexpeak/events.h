/* Any number of synaptic events, with any mix of kinetics. */
#ifndef DEXPEAK_EVENTS_H
#define DEXPEAK_EVENTS_H

#include <dexpeak/certify.h>
#include <dexpeak/read.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { DEXPEAK_EXCITATORY = 0, DEXPEAK_INHIBITORY = 1 } dexpeak_event_type;

/* Reads e, exc, excitatory, AMPA or NMDA; or i, inh, inhibitory or GABA...; in any letter case. */
DEXPEAK_API dexpeak_status dexpeak_event_type_read(dexpeak_event_type *out, const char *text,
                                                   dexpeak_error *error);

/* One conductance, which adds to E or to I. Only a potential depends on the last two fields. */
typedef struct {
    dexpeak_event_type type;
    double onset, g, tau_rise, tau_decay; /* as in dexpeak_synapse */
    double e_rev;                         /* NaN for the membrane's e_exc or e_inh */
    double mg;                            /* mM of magnesium, for an NMDA block; 0 for none */
} dexpeak_event;

/* An event with magnesium is multiplied by 1/(1 + mg/kd exp(-slope V)). A member that is NaN is
 * that of Jahr and Stevens: 3.57 mM, and 0.062 per mV. */
typedef struct {
    double kd, slope;
} dexpeak_mg_block;

/* Events have the same kinetics if they differ in nothing but onset and g. The work per onset grows
 * with the number of distinct kinetics, and not with the number of events. */
enum { DEXPEAK_MAX_KINETICS = 32 };

/* In trains and events no time is beyond this, and no time constant or interval is between 0 and
 * its reciprocal. */
#define DEXPEAK_TIME_SCALE 1e40

/* Events in order of onset. It never changes, so threads may share it. */
typedef struct dexpeak_events dexpeak_events;

/* Copies n events, which may be in any order. error gives the place of a bad one as its line, from
 * 1. DEXPEAK_TOO_LARGE, at the first event too many, past DEXPEAK_MAX_KINETICS. */
DEXPEAK_API dexpeak_status dexpeak_events_new(dexpeak_events **out, const dexpeak_event *list,
                                              size_t n, dexpeak_error *error);

/* The same, with the constants of each one's block. blocks may be NULL. */
DEXPEAK_API dexpeak_status dexpeak_events_new_with_blocks(dexpeak_events **out,
                                                          const dexpeak_event *list,
                                                          const dexpeak_mg_block *blocks, size_t n,
                                                          dexpeak_error *error);

/* The same from a table with the columns type, onset, g, tau_rise and tau_decay, and optionally
 * e_rev, mg, mg_kd and mg_slope, whose cells may be empty. renames and header are as in
 * dexpeak_table_open. */
DEXPEAK_API dexpeak_status dexpeak_events_read(dexpeak_events **out, dexpeak_source *source,
                                               const char *const *renames, const char *header,
                                               dexpeak_error *error);
DEXPEAK_API void dexpeak_events_free(dexpeak_events *events);

DEXPEAK_API size_t dexpeak_events_count(const dexpeak_events *events);

/* Writes the event with this place in order of onset, from 0, with tau_rise <= tau_decay. False
 * past the last. */
DEXPEAK_API bool dexpeak_events_get(dexpeak_event *out, const dexpeak_events *events, size_t index);
DEXPEAK_API bool dexpeak_events_get_block(dexpeak_mg_block *out, const dexpeak_events *events,
                                          size_t index);

/* As dexpeak_net_solve, for the sum of the events. theta_e and theta_i are those of the first event
 * of each type, or NaN. A smooth extremum is unopposed while the other type is still zero.
 *
 * Measured, values are within 1e-13 of the largest E or I, however many events there are. Extrema
 * that differ only by rounding tie. */
DEXPEAK_API dexpeak_status dexpeak_events_solve(dexpeak_net *out, const dexpeak_events *events,
                                                const dexpeak_interval *window,
                                                dexpeak_error *error);

/* As dexpeak_certify. The value's error is a fraction of the largest g, or of E + I at an onset. A
 * claim may be at an extremum that ties with the true one within that tolerance; the time's
 * enclosure then covers both, as it does where the budget cannot separate two. */
DEXPEAK_API dexpeak_status dexpeak_events_certify(dexpeak_certificate *out,
                                                  const dexpeak_events *events,
                                                  const dexpeak_interval *window,
                                                  const dexpeak_net *claim, unsigned max_bits,
                                                  dexpeak_error *error);

/* As dexpeak_wave_span. */
DEXPEAK_API dexpeak_interval dexpeak_events_span(const dexpeak_events *events,
                                                 const dexpeak_interval *window);

/* E, I, C, C' and C'' at n finite times in any order; at an onset, the limits from the right. An
 * array may be NULL. Each call passes over the events, so ask for many times at once. */
DEXPEAK_API dexpeak_status dexpeak_events_wave(double *const out[5], const dexpeak_events *events,
                                               const double *t, size_t n, dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
