/* Newton's form of a waveform (see form.h) in balls, which enclose the exact one. */
#ifndef WAVEFORM_BALL_FORM_H
#define WAVEFORM_BALL_FORM_H

#include "waveform/form.h"

/* The rates are in the order of their midpoints, and the form holds in any order. A coefficient
 * that is 0 may be a ball around 0. But those that lead the first piece are exactly 0 if the
 * system's entries are rational, and the last of a piece is never exactly 0. */
struct ball_piece {
    arb_t start, end; /* the last ends at +infinity */
    int count;
    arb_struct rate[MAX_FORM_RATES], coefficient[MAX_FORM_RATES];
};

struct ball_form {
    int count;
    struct ball_piece pieces[MAX_STRETCHES];
};

void dexpeak_ball_form_init(struct ball_form *form);
void dexpeak_ball_form_clear(struct ball_form *form);

/* g as it is written, at exact values, one for each parameter. It takes no limits, and does not ask
 * whether g decays. DEXPEAK_UNDECIDED if an entry has no value or rates cannot be told apart, which
 * more bits may cure; DEXPEAK_INVALID for complex rates, or stretches out of order. */
dexpeak_status dexpeak_waveform_ball_form(struct ball_form *out, const dexpeak_waveform *waveform,
                                          const fmpq *values, slong bits, dexpeak_error *error);

/* phi_0(u) to phi_(count - 1)(u), for any rates. They are tight for a narrow u. */
void dexpeak_ball_basis(arb_ptr out, arb_srcptr rates, int count, const arb_t u, slong bits);
/* At u after the piece's start. */
void dexpeak_ball_piece_at(arb_t out, const struct ball_piece *piece, const arb_t u, slong bits);

#endif
