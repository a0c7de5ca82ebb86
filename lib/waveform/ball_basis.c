/* The basis of Newton's form in balls. */
#include "waveform/enclose.h"

/* The table of divided differences, which needs rates that differ. */
static void by_recurrence(arb_ptr out, arb_srcptr rates, int count, const arb_t u, slong bits)
{
    arb_t gap;
    arb_init(gap);
    for (int k = 0; k < count; k++) {
        arb_mul(gap, rates + k, u, bits);
        arb_neg(gap, gap);
        arb_exp(out + k, gap, bits);
    }
    for (int width = 1; width < count; width++)
        for (int k = count - 1; k >= width; k--) {
            arb_sub(gap, rates + k - width, rates + k, bits);
            arb_sub(out + k, out + k, out + k - 1, bits);
            arb_div(out + k, out + k, gap, bits);
        }
    arb_clear(gap);
}

/* Opitz: the divided differences are the first column of the exponential of the matrix that has the
 * nodes on its diagonal and ones below it. */
static void by_matrix(arb_ptr out, arb_srcptr rates, int count, const arb_t u, slong bits)
{
    arb_mat_t nodes;
    arb_t power;
    arb_mat_init(nodes, count, count);
    arb_init(power);
    for (int k = 0; k < count; k++) {
        arb_submul(arb_mat_entry(nodes, k, k), rates + k, u, bits);
        if (k > 0)
            arb_one(arb_mat_entry(nodes, k, k - 1));
    }

    arb_mat_exp(nodes, nodes, bits);
    arb_one(power);
    for (int k = 0; k < count; k++) {
        arb_mul(out + k, arb_mat_entry(nodes, k, 0), power, bits);
        arb_mul(power, power, u, bits);
    }
    arb_mat_clear(nodes);
    arb_clear(power);
}

void dexpeak_ball_basis(arb_ptr out, arb_srcptr rates, int count, const arb_t u, slong bits)
{
    if (arb_is_zero(u)) {
        for (int k = 0; k < count; k++)
            arb_set_si(out + k, k == 0);
        return;
    }

    slong possible = FLINT_MIN(bits, arb_rel_accuracy_bits(u));
    bool is_tight = true;
    by_recurrence(out, rates, count, u, bits + 32);
    for (int k = 1; k < count; k++)
        is_tight &= arb_rel_accuracy_bits(out + k) >= FLINT_MAX(possible * 3 / 4, 4);
    if (!is_tight)
        by_matrix(out, rates, count, u, bits + 8L * count);
}

void dexpeak_ball_piece_at(arb_t out, const struct ball_piece *piece, const arb_t u, slong bits)
{
    arb_ptr phi = _arb_vec_init(piece->count + 1);
    dexpeak_ball_basis(phi, piece->rate, piece->count, u, bits);
    arb_dot(out, NULL, 0, piece->coefficient, 1, phi, 1, piece->count, bits);
    _arb_vec_clear(phi, piece->count + 1);
}
