/* Solves trains by the vector kernel, and by the general walk where that is unsure. */
#include "train/batch.h"

#include "base/error.h"
#include "base/length.h"
#include "synapse/conductance.h"
#include "train/train.h"

/* Returns a bit for each train that is left for the general walk. */
static unsigned solve_group(dexpeak_net *out, const dexpeak_train *trains,
                            const struct increments *f, size_t n, const dexpeak_interval *window)
{
    if (window && dexpeak_window_check(window, NULL))
        return ~0U;

    train_kernel *kernel = VARIANT_OF(dexpeak_train_kernel, dexpeak_variant_chosen());
    return kernel(out, trains, f, n, dexpeak_span_of(window));
}

dexpeak_status dexpeak_train_solve_with(dexpeak_net *out, const dexpeak_train *train,
                                        struct increments f, const dexpeak_interval *window,
                                        dexpeak_error *error)
{
    if (train->pulses > 1 && !solve_group(out, train, &f, 1, window))
        return DEXPEAK_OK;
    return dexpeak_train_solve_general(out, train, f, window, error);
}

dexpeak_status dexpeak_train_solve(dexpeak_net *out, const dexpeak_train *train,
                                   const dexpeak_interval *window, dexpeak_error *error)
{
    return dexpeak_train_solve_with(out, train, USUAL_INCREMENTS, window, error);
}

static double *numbers_from(double *column, size_t row)
{
    return column ? column + row : NULL;
}

static uint8_t *kinds_from(uint8_t *column, size_t row)
{
    return column ? column + row : NULL;
}

/* Solves rows that are valid single pairs, to the same bits as in a batch of pairs. */
static void solve_pairs(const dexpeak_net_columns *out, const dexpeak_pair_columns *sets,
                        size_t first, size_t n, const dexpeak_interval *window)
{
    const dexpeak_pair_columns some = {
        sets->g_e + first, sets->tau_er + first, sets->tau_ed + first, sets->delta_e + first,
        sets->g_i + first, sets->tau_ir + first, sets->tau_id + first, sets->delta_i + first};
    const dexpeak_net_columns theirs = {
        numbers_from(out->theta_e, first), numbers_from(out->theta_i, first),
        numbers_from(out->t_peak, first),  numbers_from(out->peak, first),
        kinds_from(out->peak_kind, first), numbers_from(out->t_trough, first),
        numbers_from(out->trough, first),  kinds_from(out->trough_kind, first),
        numbers_from(out->t_cross, first)};
    dexpeak_net_solve_batch(&theirs, &some, n, window, NULL);
}

static void put_row(const dexpeak_net_columns *out, size_t row, const dexpeak_net *net)
{
    double *const columns[] = {out->theta_e,  out->theta_i, out->t_peak, out->peak,
                               out->t_trough, out->trough,  out->t_cross};
    const double values[] = {net->theta_e,  net->theta_i,      net->peak.t, net->peak.value,
                             net->trough.t, net->trough.value, net->t_cross};
    for (size_t k = 0; k < LENGTH(columns); k++)
        if (columns[k])
            columns[k][row] = values[k];

    if (out->peak_kind)
        out->peak_kind[row] = (uint8_t)net->peak.kind;
    if (out->trough_kind)
        out->trough_kind[row] = (uint8_t)net->trough.kind;
}

static bool is_valid_pair(const dexpeak_train_columns *sets, size_t row,
                          const dexpeak_interval *window)
{
    if (sets->pulses && sets->pulses[row] != 1)
        return false;

    dexpeak_train train = dexpeak_train_row(sets, row);
    return !dexpeak_train_check(&train, window, NULL);
}

/* Solves these rows, and keeps the first failure of all. */
static void solve_rows(dexpeak_status *status, const dexpeak_net_columns *out,
                       const dexpeak_train_columns *sets, struct increment_columns increments,
                       const size_t *rows, size_t n, const dexpeak_interval *window,
                       dexpeak_error *error)
{
    dexpeak_train trains[TRAIN_GROUP];
    struct increments f[TRAIN_GROUP];
    dexpeak_net nets[TRAIN_GROUP];
    for (size_t k = 0; k < TRAIN_GROUP; k++) {
        trains[k] = dexpeak_train_row(sets, rows[k < n ? k : 0]);
        f[k] = dexpeak_increments_row(increments, rows[k < n ? k : 0]);
    }

    unsigned hard = solve_group(nets, trains, f, n, window);
    for (size_t k = 0; k < n; k++) {
        if (hard >> k & 1) {
            dexpeak_status own = dexpeak_train_solve_general(&nets[k], &trains[k], f[k], window,
                                                             *status ? NULL : error);
            dexpeak_error_at_row(status, own, rows[k], error);
        }
        put_row(out, rows[k], &nets[k]);
    }
}

dexpeak_status dexpeak_train_solve_batch_with(const dexpeak_net_columns *out,
                                              const dexpeak_train_columns *sets,
                                              struct increment_columns f, size_t n,
                                              const dexpeak_interval *window, dexpeak_error *error)
{
    dexpeak_status status = DEXPEAK_OK;
    size_t waiting[TRAIN_GROUP];
    size_t count = 0;

    for (size_t row = 0; row < n;) {
        size_t first = row;
        while (row < n && is_valid_pair(sets, row, window))
            row++;

        if (row > first)
            solve_pairs(out, &sets->pair, first, row - first, window);
        else
            waiting[count++] = row++;

        if (count == TRAIN_GROUP || (count > 0 && row == n)) {
            solve_rows(&status, out, sets, f, waiting, count, window, error);
            count = 0;
        }
    }
    return status;
}

dexpeak_status dexpeak_train_solve_batch(const dexpeak_net_columns *out,
                                         const dexpeak_train_columns *sets, size_t n,
                                         const dexpeak_interval *window, dexpeak_error *error)
{
    return dexpeak_train_solve_batch_with(out, sets, (struct increment_columns){0}, n, window,
                                          error);
}
