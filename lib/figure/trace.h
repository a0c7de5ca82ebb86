/* What is drawn against time for one parameter set, and the stretch of time that matters in it. */
#ifndef FIGURE_TRACE_H
#define FIGURE_TRACE_H

#include "figure/figure.h"
#include "membrane/increments.h"
#include "shaped/shaped.h"

/* A set has a place for each of the model's parameters, and then for some of its waveforms'. */
enum { SET_PLACES = 64 };

/* The waveforms that take the place of E or I, or NULL. */
struct set_shapes {
    const dexpeak_waveform *waveforms[2];
    int places[2][MAX_WAVEFORM_PARAMETERS]; /* of each parameter, or -1 for its default */
    const char *names[SET_PLACES], *units[SET_PLACES];
};

/* Every parameter, with NaN for those that are absent. Events take the place of the synapses. */
struct set {
    double x[SET_PLACES];
    const dexpeak_events *events;
    const struct set_shapes *shapes; /* NULL for double exponentials */
};

/* For a set with shapes. */
dexpeak_status dexpeak_set_shaped(struct shaped_train *out, const struct set *set,
                                  dexpeak_interval window, dexpeak_error *error);

/* E's or I's time to its peak, and the longest time constant of its decay. */
struct pace {
    double t_peak, decay;
};
struct pace dexpeak_pace_of(double tau_rise, double tau_decay);
struct pace dexpeak_set_pace(const struct set *set, int side);

enum trace { NET_TRACE, PSP_TRACE };

/* The trace that explains a result column. */
enum trace dexpeak_trace_for(const char *result);
struct label dexpeak_trace_label(enum trace trace);

/* A single pair is a train of one pulse. */
dexpeak_train dexpeak_set_train(const struct set *set);
struct increments dexpeak_set_increments(const struct set *set);
bool dexpeak_set_is_pair(const struct set *set);

/* The cell points at *train, which this fills in. */
dexpeak_cell dexpeak_set_cell(dexpeak_train *train, const struct set *set);

dexpeak_status dexpeak_set_net(dexpeak_net *out, const struct set *set, dexpeak_interval window,
                               dexpeak_error *error);

/* NaN throughout if the set is not valid. */
dexpeak_psp dexpeak_set_psp(const struct set *set, dexpeak_interval window);

/* E, I, C, C' and C''; and V above rest, with and without I. Any output may be NULL. */
void dexpeak_set_wave(double *const out[5], dexpeak_figure *figure, const struct set *set,
                      const double *times, size_t count);
void dexpeak_set_potential(double *v, double *v_e, dexpeak_figure *figure, const struct set *set,
                           const double *times, size_t count);

/* C, or V above rest. */
void dexpeak_trace_evaluate(double *out, dexpeak_figure *figure, enum trace trace,
                            const struct set *set, const double *times, size_t count);

/* frame.c: the peak and the trough of C, and with a potential's trace those of the PSP first. */
struct landmarks {
    size_t count;
    struct landmark {
        enum trace trace;
        double t, value;
        bool is_faint; /* beside the other extremum of its trace */
    } list[4];
};
struct landmarks dexpeak_set_landmarks(enum trace trace, const struct set *set,
                                       dexpeak_interval window);

/* From just before the first onset until the landmarks are well past, within the window. It leaves
 * out only a landmark that would make the rest illegible: one that is faint and far, or beyond more
 * onsets than the eye can tell apart. */
dexpeak_interval dexpeak_trace_frame(enum trace trace, const struct set *set,
                                     dexpeak_interval window);

/* Adds a panel of time, over the user's view or else this frame. */
struct panel *dexpeak_panel_of_time(dexpeak_figure *figure, struct label y, dexpeak_interval frame,
                                    dexpeak_interval window);

/* times.c: times across the frame in order, denser after each onset and on both sides of it, with
 * room for five curves. Freeing t frees all. On failure t is NULL. */
struct samples {
    size_t count;
    double *t, *y[5];
};
struct samples dexpeak_trace_times(dexpeak_figure *figure, const struct set *set,
                                   dexpeak_interval frame);

double dexpeak_count_onsets(const struct set *set, dexpeak_interval frame);

/* The place of the first event whose onset is not before t. */
size_t dexpeak_first_event_from(const dexpeak_events *events, double t);

/* wave.c: the figure of a single set. */
void dexpeak_draw_one_set(dexpeak_figure *figure, enum trace trace, const struct set *set,
                          dexpeak_interval window);

/* pulses.c: a panel of the pulses' peaks against their numbers, and a train's line in it. With
 * `in_detail` the amplitudes of E and I are drawn too. */
bool dexpeak_set_has_pulses(const struct set *set);
void dexpeak_panel_of_pulses(dexpeak_figure *figure, struct label y);
void dexpeak_draw_pulses(dexpeak_figure *figure, enum trace trace, const struct set *set,
                         dexpeak_interval window, struct style style, bool in_detail);

#endif
