/* Checks a train of waveforms, and brings each side to Newton's form with a peak of 1. */
#include "shaped/shaped.h"

#include "base/error.h"
#include "synapse/conductance.h"
#include "train/train.h"

/* Each pulse that is in a stretch before the last is summed anew at every boundary. */
#define MOST_OVERLAPPING 1000

static void form_of_pair(struct shaped_side *side, dexpeak_synapse given)
{
    dexpeak_synapse x = dexpeak_synapse_sorted(given);
    struct form_piece *piece = &side->form.pieces[0];
    side->form.count = 1;
    side->form.vanishes = false;
    side->t_peak = dexpeak_peak_time(x.tau_rise, x.tau_decay);
    if (x.tau_rise == 0) {
        *piece = (struct form_piece){0, INFINITY, 1, {1 / x.tau_decay}, {1}};
        return;
    }
    *piece = (struct form_piece){0, INFINITY, 2, {1 / x.tau_rise, 1 / x.tau_decay}, {0, 1}};
    piece->coefficient[1] = 1 / dexpeak_piece_at(piece, side->t_peak);
}

static dexpeak_status form_of_waveform(struct shaped_side *side, const dexpeak_train *train,
                                       dexpeak_error *error)
{
    struct form_peak peak;
    dexpeak_status status =
        dexpeak_waveform_unit_form(&side->form, &peak, side->waveform, side->values, error);
    if (status)
        return status;

    side->t_peak = peak.t;
    if (train->pulses == 1)
        return DEXPEAK_OK;

    if (side->waveform->unequal_pulses)
        return FAIL(error, DEXPEAK_INVALID, "a train is not a sum of its pulses: %s",
                    side->waveform->unequal_pulses);
    double last_start = side->form.pieces[side->form.count - 1].start;
    if (fmin(train->pulses, last_start / train->interval) > MOST_OVERLAPPING)
        return FAIL(error, DEXPEAK_TOO_LARGE,
                    "its last stretch starts after %g ms, which is more than %d intervals",
                    last_start, MOST_OVERLAPPING);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_shaped_prepare(struct shaped_train *shaped, dexpeak_interval window,
                                      dexpeak_error *error)
{
    dexpeak_train *train = &shaped->train;
    if (shaped->sides[0].waveform)
        train->pair.e.tau_rise = train->pair.e.tau_decay = 1;
    if (shaped->sides[1].waveform)
        train->pair.i.tau_rise = train->pair.i.tau_decay = 1;
    dexpeak_status status = dexpeak_train_check(train, &window, error);
    status = status ? status : dexpeak_train_check_scale(train, error);

    for (int k = 0; k < 2 && !status; k++) {
        struct shaped_side *side = &shaped->sides[k];
        dexpeak_error why;
        if (!side->waveform)
            form_of_pair(side, *synapse_of(train, k));
        else if ((status = form_of_waveform(side, train, &why)))
            return FAIL(error, status, "the waveform of %s: %s", k ? "I" : "E", why.message);
    }
    return status;
}

dexpeak_status dexpeak_shaped_row(struct shaped_train *out, const struct shaped_columns *sets,
                                  size_t row, dexpeak_interval window, dexpeak_error *error)
{
    out->train = dexpeak_train_row(&sets->trains, row);
    out->f = dexpeak_increments_row(sets->f, row);
    for (int side = 0; side < 2; side++) {
        const dexpeak_waveform *waveform = out->sides[side].waveform = sets->waveforms[side];
        for (int k = 0; waveform && k < waveform->parameter_count; k++)
            out->sides[side].values[k] = value_in(sets, side, k, row);
    }
    return dexpeak_shaped_prepare(out, window, error);
}
