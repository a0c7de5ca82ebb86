/* A waveform at given values of its parameters, in doubles. On each stretch it is in Newton's form
 *
 *     g(start + u) = sum of coefficient[k] phi_k(u),   phi_k(u) = u^k exp[-rate[0] u, ..., -rate[k]
 * u],
 *
 * where exp[...] is a divided difference. phi_k is the convolution of the first k + 1 exponentials:
 * it is positive, smooth where rates meet, and its Laplace transform is the product of the
 * 1/(s + rate[j]).
 *
 * The rates go from the fastest to the slowest. In that order each exponential is a sum of positive
 * terms, so the form never cancels more than the plain sum does. And
 *   - g(start) is coefficient[0], and the first that is not 0 gives the sign just after it;
 *   - the last coefficient is not 0, and gives the sign as u grows without bound;
 *   - (D + rate[0]) g is the same form without its first rate and coefficient, so by Rolle's
 * theorem the zeros of that shorter form separate those of g. */
#ifndef WAVEFORM_FORM_H
#define WAVEFORM_FORM_H

#include "waveform/waveform.h"

/* A constant input adds the rate 0. */
enum { MAX_FORM_RATES = MAX_STATES + 1 };

struct form_piece {
    double start, end; /* since the event; the last ends at infinity, and its rates are positive */
    int count;         /* 0 where g is 0 */
    double rate[MAX_FORM_RATES], coefficient[MAX_FORM_RATES];
};

/* Pieces follow each other from t = 0, and none is empty. g may jump between them. */
struct form {
    int count;
    bool vanishes; /* as written it is 0, and this is the limit of its shape, at some scale */
    struct form_piece pieces[MAX_STRETCHES];
};

/* The form of g as it is written, not scaled to its peak. For a triangular system it allocates
 * nothing and takes tens of nanoseconds, unless the terms cancel to a thousandth of their size:
 * then it goes through Arb, as other systems do. It takes the limits that dexpeak_waveform_measure
 * describes, and refuses what that refuses. */
dexpeak_status dexpeak_waveform_form(struct form *out, const dexpeak_waveform *waveform,
                                     const double *values, dexpeak_error *error);

/* A trait at these values; NaN if the waveform has none, or it has no value. */
double dexpeak_waveform_trait(const dexpeak_waveform *waveform, enum waveform_trait trait,
                              const double *values);

static inline void dexpeak_piece_trim(struct form_piece *piece)
{
    while (piece->count > 0 && piece->coefficient[piece->count - 1] == 0)
        piece->count--;
}

/* phi_0(u) to phi_(count - 1)(u), for finite rates from the fastest to the slowest. */
void dexpeak_piece_basis(double *out, const double *rates, int count, double u);
/* At u >= 0 after the piece's start, whatever its end. */
double dexpeak_piece_at(const struct form_piece *piece, double u);
/* At t after the event: 0 before it, and the later value at a jump. */
double dexpeak_form_at(const struct form *form, double t);

/* The derivative, which has the same rates. out may be the piece. */
void dexpeak_piece_derive(struct form_piece *out, const struct form_piece *piece);
/* The integral from the start to u, which may be infinite if every rate is positive. */
double dexpeak_piece_integral(const struct form_piece *piece, double u);

/* The plain sum: g(start + u) is the sum of out[k] exp(-rate[k] u). False if rates are so close
 * that it would lose more than about two digits of the piece's size. */
bool dexpeak_piece_amplitudes(double out[MAX_FORM_RATES], const struct form_piece *piece);

/* Every u inside the piece at which it changes sign, in order. Returns how many. */
int dexpeak_piece_zeros(double out[MAX_FORM_RATES], const struct form_piece *piece);

/* The value of greatest size, with its sign, and the first time that g takes or approaches it.
 * Dividing by it gives a peak of +1, whichever way round a difference was written. */
struct form_peak {
    double t, height;
};
struct form_peak dexpeak_form_peak(const struct form *form);
void dexpeak_form_scale(struct form *form, double factor);

/* The form at a peak of +1, and the peak as it was written, whose height is 0 if it vanishes. */
dexpeak_status dexpeak_waveform_unit_form(struct form *out, struct form_peak *peak,
                                          const dexpeak_waveform *waveform, const double *values,
                                          dexpeak_error *error);
void dexpeak_form_measure(dexpeak_waveform_measures *out, const struct form *unit_form,
                          struct form_peak peak);

/* The first and the last time at which g is at least this positive level; NaN if there is none. */
double dexpeak_form_first_time(const struct form *form, double level);
double dexpeak_form_last_time(const struct form *form, double level);

/* The piece's start, its extrema and its end, as u and the value there. Returns how many. */
int dexpeak_piece_turns(struct form_peak out[MAX_FORM_RATES + 2], const struct form_piece *piece);

#endif
