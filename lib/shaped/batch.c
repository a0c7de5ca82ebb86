/* Many sets of waveforms: the plain ones go to the vector kernel, and the rest to the walk. */
#include "shaped/batch.h"

#include "base/error.h"
#include "shaped/shaped.h"

#include <stdlib.h>

/* Within this factor of 1, the kernel's products stay in range. */
#define MODERATE 1e12

/* A side as one row of struct plain_side has it. */
struct plain_sum {
    int count;
    double rate[MAX_FORM_RATES], amplitude[MAX_FORM_RATES], start, quiet;
};

struct batch {
    const struct shaped_columns *sets;
    dexpeak_interval window;
    struct plain_side sides[2];
    struct plain_results results;
    size_t rows[PLAIN_ROWS];

    /* A waveform's sum serves again while its values stay the same. */
    struct plain_sum sums[2];
    bool is_known[2], is_plain[2];
    double values[2][MAX_WAVEFORM_PARAMETERS];
    struct shaped_train shaped;
};

static bool is_moderate(double x)
{
    return x >= 1 / MODERATE && x <= MODERATE;
}

static bool sum_of_pair(struct plain_sum *out, const dexpeak_synapse *x)
{
    bool in_order = x->tau_rise < x->tau_decay;
    double rise = in_order ? x->tau_rise : x->tau_decay,
           decay = in_order ? x->tau_decay : x->tau_rise;
    out->count = 2;
    out->rate[0] = 1 / (rise == 0 ? decay : rise);
    out->rate[1] = 1 / decay;
    out->amplitude[0] = rise == 0 ? 0 : -1;
    out->amplitude[1] = 1;
    out->start = rise == 0;
    out->quiet = 0;
    return rise >= 0 && rise < decay;
}

/* A sigmoid's slope starts at 0, where the rounding of its amplitudes would give it false turns. It
 * has none while its first term outweighs the others: phi_(k+1)(u) is at most about u phi_k(u). */
static double quiet_time(const struct form_piece *piece)
{
    int first = 0;
    while (piece->coefficient[first] == 0)
        first++;
    if (first < 2)
        return 0;

    double quiet = 0.05 / piece->rate[0], rest = 0;
    for (int k = piece->count - 1; k > first; k--)
        rest = (rest + fabs(piece->coefficient[k])) * quiet;
    return rest < 0.25 * fabs(piece->coefficient[first]) ? quiet : 0;
}

static bool sum_of_waveform(struct plain_sum *out, const dexpeak_waveform *waveform,
                            const double *values)
{
    struct form form;
    const struct form_piece *piece = form.pieces;
    if (dexpeak_waveform_form(&form, waveform, values, NULL) || form.count != 1 ||
        piece->count == 0 || !dexpeak_piece_amplitudes(out->amplitude, piece))
        return false;
    out->count = piece->count;
    for (int k = 0; k < piece->count; k++)
        out->rate[k] = piece->rate[k];
    out->start = piece->coefficient[0];
    out->quiet = quiet_time(piece);
    return is_moderate(fabs(out->amplitude[piece->count - 1]));
}

static bool find_sum(struct batch *b, int side, const dexpeak_synapse *x, size_t row)
{
    const dexpeak_waveform *waveform = b->sets->waveforms[side];
    if (!waveform)
        return sum_of_pair(&b->sums[side], x);

    for (int k = 0; k < waveform->parameter_count; k++) {
        double value = value_in(b->sets, side, k, row);
        b->is_known[side] &= b->values[side][k] == value;
        b->values[side][k] = value;
    }
    if (!b->is_known[side])
        b->is_plain[side] = sum_of_waveform(&b->sums[side], waveform, b->values[side]);
    b->is_known[side] = true;
    return b->is_plain[side];
}

/* A sum with fewer terms than the others gets some of amplitude 0 in front. */
static bool place_side(struct batch *b, int side, const dexpeak_synapse *x, size_t row,
                       size_t place)
{
    const struct plain_sum *sum = &b->sums[side];
    struct plain_side *to = &b->sides[side];
    if (!is_moderate(x->g) || !(fabs(x->delta) <= MODERATE) || !(x->delta >= b->window.lo) ||
        !(x->delta < b->window.hi) || !find_sum(b, side, x, row) || sum->count > to->count ||
        !is_moderate(sum->rate[0]) || !is_moderate(sum->rate[sum->count - 1]))
        return false;

    for (int k = 0, own = sum->count - to->count; k < to->count; k++, own++) {
        to->rate[k][place] = sum->rate[own < 0 ? 0 : own];
        to->amplitude[k][place] = own < 0 ? 0 : sum->amplitude[own];
    }
    to->start[place] = sum->start;
    to->quiet[place] = sum->quiet;
    to->g[place] = x->g;
    to->delta[place] = x->delta;
    return true;
}

static bool place_row(struct batch *b, size_t row, size_t place)
{
    const dexpeak_train_columns *trains = &b->sets->trains;
    dexpeak_pair pair = dexpeak_pair_row(&trains->pair, row);
    return (!trains->pulses || trains->pulses[row] == 1) && b->sides[0].count &&
           b->sides[1].count && place_side(b, 0, &pair.e, row, place) &&
           place_side(b, 1, &pair.i, row, place);
}

static void put(const dexpeak_net_columns *out, size_t row, const dexpeak_net *net)
{
    out->theta_e[row] = net->theta_e;
    out->theta_i[row] = net->theta_i;
    out->t_peak[row] = net->peak.t;
    out->peak[row] = net->peak.value;
    out->peak_kind[row] = (uint8_t)net->peak.kind;
    out->t_trough[row] = net->trough.t;
    out->trough[row] = net->trough.value;
    out->trough_kind[row] = (uint8_t)net->trough.kind;
    out->t_cross[row] = net->t_cross;
}

static dexpeak_net net_in(const struct plain_results *r, size_t k)
{
    return (dexpeak_net){r->theta[0][k],
                         r->theta[1][k],
                         {r->t[0][k], r->value[0][k], (dexpeak_kind)r->kind[0][k]},
                         {r->t[1][k], r->value[1][k], (dexpeak_kind)r->kind[1][k]},
                         r->t_cross[k]};
}

static dexpeak_status solve_tile(const dexpeak_net_columns *out, struct batch *b, size_t first,
                                 size_t end, dexpeak_error *error)
{
    enum { WIDEST = 8 };
    size_t count = 0;
    for (size_t row = first; row < end; row++)
        if (place_row(b, row, count))
            b->rows[count++] = row;
    for (size_t place = count; place % WIDEST != 0; place++)
        place_row(b, b->rows[count - 1], place);
    VARIANT_OF(dexpeak_plain_kernel, dexpeak_variant_chosen())
    (&b->results, b->sides, count, b->window.hi);

    dexpeak_status status = DEXPEAK_OK;
    for (size_t row = first, place = 0; row < end && !status; row++) {
        bool is_placed = place < count && b->rows[place] == row;
        dexpeak_net net = {0};
        if (is_placed && b->results.is_hard[place] == 0) {
            net = net_in(&b->results, place);
        } else {
            dexpeak_status found = dexpeak_shaped_row(&b->shaped, b->sets, row, b->window, error);
            found = found ? found : dexpeak_shaped_solve(&net, &b->shaped, b->window, error);
            dexpeak_error_at_row(&status, found, row, error);
        }
        put(out, row, &net);
        place += is_placed;
    }
    return status;
}

dexpeak_status dexpeak_shaped_solve_batch(const dexpeak_net_columns *out,
                                          const struct shaped_columns *sets, size_t n,
                                          dexpeak_interval window, dexpeak_error *error)
{
    struct batch *b = calloc(1, sizeof *b);
    if (!b)
        return FAIL_NO_MEMORY(error);
    b->sets = sets;
    b->window = window;
    for (int side = 0; side < 2; side++) {
        const dexpeak_waveform *waveform = sets->waveforms[side];
        int count = !waveform ? 2 : waveform->stretch_count == 1 ? waveform->state_count : 0;
        b->sides[side].count = count <= PLAIN_TERMS ? count : 0;
    }

    dexpeak_status status = DEXPEAK_OK;
    for (size_t first = 0; first < n && !status; first += PLAIN_ROWS)
        status = solve_tile(out, b, first, n - first < PLAIN_ROWS ? n : first + PLAIN_ROWS, error);
    free(b);
    return status;
}
