/* The increments of facilitation, which travel beside a dexpeak_train, whose layout is fixed. */
#ifndef TRAIN_INCREMENTS_H
#define TRAIN_INCREMENTS_H

#include <dexpeak/train.h>

/* u_(k+1) = U + (u_k + f (1 - u_k) - U) exp(-interval/tau_fac), with 0 < f <= 1. 0 stands for U. */
struct increments {
    double e, i;
};

#define USUAL_INCREMENTS ((struct increments){0, 0})

/* Either may be NULL. */
struct increment_columns {
    const double *e, *i;
};

static inline struct increments dexpeak_increments_row(struct increment_columns f, size_t row)
{
    return (struct increments){f.e ? f.e[row] : 0, f.i ? f.i[row] : 0};
}

/* As dexpeak_train_from_values. */
struct increments dexpeak_increments_from_values(const double *values, size_t count);

/* At U = 1 every f gives u = 1, and f = U does so without rounding. */
static inline double dexpeak_increment(const dexpeak_train *train, struct increments f,
                                       dexpeak_event_type type)
{
    double own = type ? f.i : f.e, U = type ? train->i.U : train->e.U;
    return own > 0 && U < 1 ? own : U;
}

/* The public functions, for increments that dexpeak_parameters_complete has checked. */
dexpeak_status dexpeak_train_solve_with(dexpeak_net *out, const dexpeak_train *train,
                                        struct increments f, const dexpeak_interval *window,
                                        dexpeak_error *error);
dexpeak_status dexpeak_train_solve_batch_with(const dexpeak_net_columns *out,
                                              const dexpeak_train_columns *sets,
                                              struct increment_columns f, size_t n,
                                              const dexpeak_interval *window, dexpeak_error *error);
dexpeak_status dexpeak_train_wave_with(double *const out[5], const dexpeak_train *train,
                                       struct increments f, const double *t, size_t n,
                                       dexpeak_error *error);
dexpeak_status dexpeak_pulses_of_train_with(dexpeak_pulses **out, const dexpeak_train *train,
                                            struct increments f, const dexpeak_interval *window,
                                            dexpeak_error *error);
dexpeak_status dexpeak_train_certify_with(dexpeak_certificate *out, const dexpeak_train *train,
                                          struct increments f, const dexpeak_interval *window,
                                          const dexpeak_net *claim, unsigned max_bits,
                                          dexpeak_error *error);
dexpeak_status dexpeak_train_certify_pulses_with(dexpeak_certificate *out,
                                                 const dexpeak_train *train, struct increments f,
                                                 const dexpeak_interval *window,
                                                 const dexpeak_pulse *claims, size_t n,
                                                 unsigned max_bits, dexpeak_error *error);

#endif
