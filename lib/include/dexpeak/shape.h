/* Any waveform: the response to one event of a system that is linear on each of a few stretches of
 * time. Extra decays, sigmoid rises, chains of stages and kinetic schemes are all waveforms.
 *
 * Times are in ms. A waveform does not change once it is made, so threads may share it. Wherever a
 * function takes `values`, there is one for each parameter, in their order; NULL gives the
 * defaults. */
#ifndef DEXPEAK_SHAPE_H
#define DEXPEAK_SHAPE_H

#include <dexpeak/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most states that a waveform may have. An expression takes one for each term t^k exp(-t/tau)
 * of its expansion. */
enum { DEXPEAK_MAX_ORDER = 16 };

typedef struct dexpeak_waveform dexpeak_waveform;
/* The waveforms of a file, one for each of its conductances. */
typedef struct dexpeak_waveform_list dexpeak_waveform_list;

/* From an expression in t, such as "(1 - exp(-t/a))^2*exp(-t/b)": sums, products and whole powers
 * of t and of exponentials. Bare numbers are in ms, and every other name is a parameter. */
DEXPEAK_API dexpeak_status dexpeak_waveform_from_shape(dexpeak_waveform **out, const char *shape,
                                                       dexpeak_error *error);
DEXPEAK_API void dexpeak_waveform_free(dexpeak_waveform *waveform);

/* NULL past the last. The list owns it. dexpeak_waveform_list_read makes a list from a source. */
DEXPEAK_API const dexpeak_waveform *dexpeak_waveform_list_at(const dexpeak_waveform_list *list,
                                                             size_t index);
DEXPEAK_API void dexpeak_waveform_list_free(dexpeak_waveform_list *list);

/* Only the library makes one, so it may gain members at its end. */
typedef struct {
    const char *name;
    const char *unit; /* of value and of any value given: "ms", "1/ms"; "" if none is known */
    double value;     /* its default, or NaN */
    bool is_scale;    /* a time constant or a rate, so a range is sampled in its logarithm */
} dexpeak_waveform_parameter;

/* The variable's name in its file, or "g" for an expression. */
DEXPEAK_API const char *dexpeak_waveform_id(const dexpeak_waveform *waveform);
/* Each of these is NULL past the last. A note says what was assumed in reading. */
DEXPEAK_API const dexpeak_waveform_parameter *
dexpeak_waveform_parameter_at(const dexpeak_waveform *waveform, size_t index);
DEXPEAK_API const char *dexpeak_waveform_state(const dexpeak_waveform *waveform, size_t index);
DEXPEAK_API const char *dexpeak_waveform_note(const dexpeak_waveform *waveform, size_t index);

/* The peak is the value of greatest size, and the first such. */
typedef struct {
    double t_peak;
    double height;                 /* the peak, with its sign, as the waveform is written */
    double rise_10_90, rise_20_80; /* between the first times that it reaches those shares */
    double half_width;             /* from the first time at half the peak to the last */
    double area;                   /* at a peak of 1 */
} dexpeak_waveform_measures;

/* Where the waveform as written vanishes or has no value, but its shape has a limit, that limit is
 * measured: exp(-t/d) - exp(-t/r) is the alpha function, of height 0, at r = d, and one exponential
 * at r = 0. DEXPEAK_INVALID if it grows, does not decay or has complex rates. */
DEXPEAK_API dexpeak_status dexpeak_waveform_measure(dexpeak_waveform_measures *out,
                                                    const dexpeak_waveform *waveform,
                                                    const double *values, dexpeak_error *error);

/* The waveform at n times after the event, scaled to a peak of 1; 0 before the event. */
DEXPEAK_API dexpeak_status dexpeak_waveform_sample(double *out, const dexpeak_waveform *waveform,
                                                   const double *values, const double *t, size_t n,
                                                   dexpeak_error *error);

/* exp(A dt) for the last stretch, row after row: out[i * states + j] takes state j before the step
 * to state i after it. Each entry is within 1 ulp, whatever the rates; they may be complex. */
DEXPEAK_API dexpeak_status dexpeak_waveform_propagator(double *out,
                                                       const dexpeak_waveform *waveform,
                                                       const double *values, double dt,
                                                       dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
