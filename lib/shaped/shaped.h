/* A pair or a train whose E or I is any waveform. Each function means what its namesake for double
 * exponentials does. doc/waveform-proofs.md has the methods. */
#ifndef SHAPED_SHAPED_H
#define SHAPED_SHAPED_H

#include "area/area.h"
#include "certify/row.h"
#include "membrane/proof/row.h"
#include "waveform/form.h"

#include <dexpeak/cell.h>

/* E or I. Without a waveform it is the double exponential of the train's pair. */
struct shaped_side {
    const dexpeak_waveform *waveform;
    double values[MAX_WAVEFORM_PARAMETERS];

    /* Preparing fills these in. */
    struct form form; /* with a peak of 1 */
    double t_peak;
};

/* The time constants of a side that has a waveform are not read. */
struct shaped_train {
    dexpeak_train train;
    struct shaped_side sides[2];
    struct increments f;
};

static inline const dexpeak_synapse *synapse_of(const dexpeak_train *train, int side)
{
    return side ? &train->pair.i : &train->pair.e;
}

/* The waveform may be NULL. */
static inline bool dexpeak_shaped_has_block(const dexpeak_waveform *waveform)
{
    return waveform && waveform->traits[TRAIT_BLOCK] != NO_EXPR;
}

/* Checks the train, the window and the values, and finds the forms. All that follows takes a train
 * that was prepared. */
dexpeak_status dexpeak_shaped_prepare(struct shaped_train *shaped, dexpeak_interval window,
                                      dexpeak_error *error);

/* What is found in the window, or in one pulse's span. */
struct shaped_span {
    dexpeak_extremum peak, trough;
    double t_open, t_cross; /* the ends of the positive interval around the peak */
};

/* A corner between two stretches is unopposed while the other side is zero, and else an onset. A
 * value that rounding cannot tell from 0, beside its terms, is 0. */
dexpeak_status dexpeak_shaped_solve(dexpeak_net *out, const struct shaped_train *shaped,
                                    dexpeak_interval window, dexpeak_error *error);

/* The integrals of C, of max(C, 0) and of min(C, 0). */
void dexpeak_shaped_areas(double out[3], const struct shaped_train *shaped,
                          dexpeak_interval window);

/* Many sets. values[side][k] is the array of that waveform's parameter k, or NULL for its
 * default. */
struct shaped_columns {
    dexpeak_train_columns trains;
    const dexpeak_waveform *waveforms[2];
    const double *values[2][MAX_WAVEFORM_PARAMETERS];
    struct increment_columns f;
};

static inline double value_in(const struct shaped_columns *sets, int side, int k, size_t row)
{
    const double *column = sets->values[side][k];
    return column ? column[row] : sets->waveforms[side]->parameters[k].value;
}

/* Copies a row, and prepares it. */
dexpeak_status dexpeak_shaped_row(struct shaped_train *out, const struct shaped_columns *sets,
                                  size_t row, dexpeak_interval window, dexpeak_error *error);

/* A row's result depends on no other row. It stops at the first that fails, which error names. */
dexpeak_status dexpeak_shaped_solve_batch(const dexpeak_net_columns *out,
                                          const struct shaped_columns *sets, size_t n,
                                          dexpeak_interval window, dexpeak_error *error);

/* The integral of |g| at a peak of 1. */
double dexpeak_shaped_charge(const struct shaped_side *side);
/* How long after its onset a side has all but faded. */
double dexpeak_shaped_duration(const struct shaped_side *side);
/* With a membrane, an open end leaves time for V to return to rest. */
dexpeak_interval dexpeak_shaped_span(const struct shaped_train *shaped,
                                     const dexpeak_membrane *membrane, dexpeak_interval window);
dexpeak_status dexpeak_shaped_wave(double *const out[5], const struct shaped_train *shaped,
                                   const double *t, size_t n, dexpeak_error *error);

/* In the potential, a waveform's block multiplies its conductance as a function of V. */
dexpeak_status dexpeak_shaped_psp(dexpeak_psp *out, const struct shaped_train *shaped,
                                  const dexpeak_membrane *membrane, dexpeak_interval window,
                                  dexpeak_error *error);
dexpeak_status dexpeak_shaped_potential(double *v, double *v_e, const struct shaped_train *shaped,
                                        const dexpeak_membrane *membrane, const double *t, size_t n,
                                        dexpeak_error *error);

/* The pulses whose spans meet a window, in order. It copies the train, and the membrane, which may
 * be NULL. */
struct shaped_pulse {
    dexpeak_pulse net;
    double areas[3];
    dexpeak_psp_pulse potential;
};
struct shaped_pulses;
dexpeak_status dexpeak_shaped_pulses_new(struct shaped_pulses **out,
                                         const struct shaped_train *shaped,
                                         const dexpeak_membrane *membrane, dexpeak_interval window,
                                         bool with_areas, dexpeak_error *error);
void dexpeak_shaped_pulses_free(struct shaped_pulses *pulses);
/* *count is below n only at the end. */
dexpeak_status dexpeak_shaped_pulses_read(size_t *count, struct shaped_pulse *out,
                                          struct shaped_pulses *pulses, size_t n,
                                          dexpeak_error *error);

struct shaped_certificate {
    struct pulse_certificate row; /* but for its net, only a pulse has these */
    struct area_certificate areas;
};

/* Proves the window's extrema, crossing and areas in ball arithmetic, and checks the claims and
 * their thetas. The areas are left out if their claim is NULL. max_bits is as in dexpeak_certify.
 */
void dexpeak_shaped_certify(struct shaped_certificate *out, const struct shaped_train *shaped,
                            dexpeak_interval window, const dexpeak_net *claim, const double *areas,
                            unsigned max_bits);
/* The same for all n pulses that were read for this train and window. */
void dexpeak_shaped_certify_pulses(struct shaped_certificate *out,
                                   const struct shaped_train *shaped, dexpeak_interval window,
                                   const struct shaped_pulse *claims, size_t n, bool with_areas,
                                   unsigned max_bits);

/* As dexpeak_certify_psp_row and dexpeak_cell_certify. A potential with a block stays unproved. */
struct psp_row_certificate dexpeak_shaped_certify_psp_row(const struct shaped_train *shaped,
                                                          const dexpeak_membrane *membrane,
                                                          dexpeak_interval window,
                                                          const struct psp_row *row,
                                                          unsigned max_bits);
void dexpeak_shaped_certify_psp(dexpeak_psp_certificate *out, const struct shaped_train *shaped,
                                const dexpeak_membrane *membrane, dexpeak_interval window,
                                const dexpeak_psp *claim, unsigned max_bits);

#endif
