/* A sum of pieces in Newton's form that start together: C between two boundaries. */
#ifndef SHAPED_SUM_H
#define SHAPED_SUM_H

#include "waveform/form.h"

enum { MAX_PARTS = 2 * MAX_STRETCHES, MAX_ZEROS = MAX_PARTS * MAX_FORM_RATES };

/* No part is empty or ends in a coefficient of 0. Their starts and ends are not used. */
struct piece_sum {
    int count;
    struct form_piece parts[MAX_PARTS];
};

/* Appends factor times the piece, unless that is 0. */
void dexpeak_sum_add(struct piece_sum *sum, const struct form_piece *piece, double factor);
void dexpeak_sum_derive(struct piece_sum *out, const struct piece_sum *sum);

/* The value at u >= 0, and the sum of the sizes of its terms, which bounds its rounding. */
struct sized {
    double value, size;
};
struct sized dexpeak_sum_at(const struct piece_sum *sum, double u);

/* A bound on |sum| from u on, and a time after which that is below DBL_MIN. They are infinite
 * unless it decays. */
double dexpeak_sum_bound(const struct piece_sum *sum, double u);
double dexpeak_sum_horizon(const struct piece_sum *sum);

/* Every change of sign between lo and a finite hi, in order, and the sign before the first. */
struct sign_changes {
    int count, first_sign;
    double at[MAX_ZEROS];
};
void dexpeak_sum_sign_changes(struct sign_changes *out, const struct piece_sum *sum, double lo,
                              double hi);
/* The zero where it has only one. If rounding hides the change of sign, this is lo. */
double dexpeak_sum_zero(const struct piece_sum *sum, double lo, double hi);
double dexpeak_sum_integral(const struct piece_sum *sum, double lo, double hi);

/* Moves a piece's origin h later: coefficient j becomes the sum over k of entry[j][k] times
 * coefficient k. It depends on the rates alone. */
struct shift {
    double h, entry[MAX_FORM_RATES][MAX_FORM_RATES];
};
void dexpeak_shift_make(struct shift *out, const struct form_piece *piece, double h);
void dexpeak_shift_apply(struct form_piece *piece, const struct shift *shift);
void dexpeak_piece_move(struct form_piece *piece, double h);

#endif
