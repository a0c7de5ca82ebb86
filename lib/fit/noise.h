/* A model of the noise, estimated from a fit's residual, and the weight of evidence under it. */
#ifndef FIT_NOISE_H
#define FIT_NOISE_H

#include "fit/problem.h"

/* A stationary autoregression. Row m predicts a sample from the m before it, nearest first, and
 * leaves an error whose variance is innovation[m]. */
struct autoregression {
    size_t order;
    double predictor[MAX_ORDER + 1][MAX_ORDER];
    double innovation[MAX_ORDER + 1];
};

/* Drift is noise too slow for the autoregression: a variance for each of the window's slowest
 * cosines, from half a period up. They are taken to be constant within a block of samples. */
enum { SPARE_COSINES = 36, MAX_COSINES = SPARE_COSINES + MAX_PARAMETERS, BLOCKS_PER_COSINE = 4 };
enum { LEVELS = 10, SPECTRA = 1 + 3 * LEVELS };
struct drift {
    size_t count; /* 0 if there is no sign of any */
    size_t blocks;
    const struct fit_kernels *kernels;
    double *cosines; /* a row for each, with its value in each block */
    double variance[MAX_COSINES];
    double fast[MAX_COSINES]; /* the autoregression's own variances, to which those add */
    double freedom;           /* of the estimate */
    double deviance[SPECTRA]; /* of each spectrum that was tried */
};

/* Each column has length numbers, in whole groups, and starts room after the last. */
struct columns {
    double *numbers;
    size_t count, length, room;
};

struct noise {
    const struct problem *problem;
    struct autoregression model;
    struct drift drift;
    double freedom; /* samples, less parameters */
    double *residual;
    double *difference, *whitened, *coloured; /* room for a column each */
};

/* autoregression.c. From the covariances at lags 0 to order; the order falls if they allow none. */
void dexpeak_autoregression_solve(struct autoregression *out, const double *covariance,
                                  size_t order);
/* Lowers the order to the one that Akaike's criterion prefers, for n samples. */
void dexpeak_autoregression_choose(struct autoregression *model, double n);
/* The covariance matrix times x. whitened receives the innovations that give it. */
void dexpeak_autoregression_colour(double *out, double *whitened,
                                   const struct autoregression *model, const double *x, size_t n);
/* The variance of a cosine of unit length, at up to 1 radian a sample. */
double dexpeak_autoregression_spectrum(const struct autoregression *model, double frequency);
/* n times the variance that estimating the predictor from n samples gives to a quantity with this
 * gradient in it. */
double dexpeak_autoregression_doubt(const struct autoregression *model, const double *gradient);

/* orthonormalise.c, in place. Columns that depend on earlier ones are dropped. Returns the
 * logarithm of the Gram determinant of those that stay. */
double dexpeak_orthonormalise(struct columns *columns, const struct fit_kernels *kernels);

/* drift.c. The span is that of the Jacobian, with the baseline first. */
bool dexpeak_drift_estimate(struct drift *out, const struct noise *noise,
                            const struct columns *span);
/* The k-th of the SPECTRA. The first is no drift. */
struct background dexpeak_drift_spectrum(size_t k);
/* The coefficients of the cosines in x. */
void dexpeak_drift_transform(double *out, const struct drift *drift, const double *x, size_t n);

/* noise.c. The problem must outlast the noise. It starts as zeros; free it even
 * if this fails. */
bool dexpeak_noise_estimate(struct noise *noise, const struct problem *problem,
                            const struct point *point);
/* The same for any model of the problem's samples, from its residual and the columns of its
 * Jacobian, with the baseline's first. Both are 0 where the problem's weight is. The columns have
 * the problem's padded length and column_room, and are overwritten. */
bool dexpeak_noise_of_residual(struct noise *noise, const struct problem *problem,
                               const double *residual, struct columns *jacobian);
void dexpeak_noise_free(struct noise *noise);

/* How much worse the other point fits, in standard deviations of a normal variable. */
double dexpeak_noise_evidence(const struct noise *noise, const struct point *other);
/* The same for a fit whose residual the caller has put in noise->difference. */
double dexpeak_noise_evidence_of_difference(const struct noise *noise);
/* The same for a constant. */
double dexpeak_noise_evidence_of_event(const struct noise *noise);

#endif
