/* The potential under trains and events: its extrema, and its values at given times. */
#include "base/error.h"
#include "membrane/trajectory.h"
#include "synapse/conductance.h"
#include "train/train.h"

#include <math.h>
#include <stdlib.h>

/* A table of V runs on for this many membrane time constants after the conductances' own. */
#define TAIL 5

dexpeak_status dexpeak_cell_check(const dexpeak_cell *cell, const dexpeak_interval *window,
                                  dexpeak_error *error)
{
    if (!cell->train == !cell->events)
        return FAIL(error, DEXPEAK_INVALID, "a cell needs either a train or events");
    if (dexpeak_membrane_check(&cell->membrane, error))
        return DEXPEAK_INVALID;
    return cell->train ? dexpeak_train_check(cell->train, window, error)
                       : dexpeak_window_check(window, error);
}

static void set_trajectory(struct trajectory *trajectory, const dexpeak_cell *cell,
                           struct increments f, bool inhibited)
{
    trajectory->f = f;
    trajectory->train = cell->train ? *cell->train : (dexpeak_train){0};
    trajectory->events = cell->events;
    trajectory->membrane = cell->membrane;
    trajectory->inhibited = inhibited;
}

void dexpeak_trajectories_of(struct trajectory out[2], const dexpeak_cell *cell,
                             struct increments f)
{
    set_trajectory(&out[0], cell, f, true);
    set_trajectory(&out[1], cell, f, false);
}

static dexpeak_status check_trajectory(const struct trajectory *trajectory, dexpeak_error *error)
{
    if (!trajectory->compartment.failed)
        return DEXPEAK_OK;
    if (trajectory->blocked)
        return FAIL(
            error, DEXPEAK_UNDECIDED,
            "with a magnesium block, V cannot be followed from %.15g ms on: the membrane is "
            "too fast beside its synapses",
            trajectory->compartment.start);
    return FAIL(error, DEXPEAK_UNDECIDED, BEYOND_DOUBLES);
}

static struct excursion clear_extrema(const struct compartment *m)
{
    struct excursion x = m->best;
    for (int side = 0; side < 2; side++) {
        if (fabs(x.value[side]) > m->best_error[side])
            continue;
        x.t[side] = NAN;
        x.value[side] = 0;
    }
    return x;
}

dexpeak_status dexpeak_trajectories_result(dexpeak_psp *out, const struct trajectory *both,
                                           const struct trajectory *alone, dexpeak_error *error)
{
    *out = UNKNOWN_PSP;
    if (check_trajectory(both, error) || check_trajectory(alone, error))
        return DEXPEAK_UNDECIDED;

    *out = dexpeak_psp_of(clear_extrema(&both->compartment), clear_extrema(&alone->compartment));
    return DEXPEAK_OK;
}

static dexpeak_status solve_pair(dexpeak_psp *out, const dexpeak_pair *p, const dexpeak_membrane *m,
                                 const dexpeak_interval *window, dexpeak_error *error)
{
    dexpeak_psp_columns results = {&out->t_peak, &out->peak,     &out->t_trough,
                                   &out->trough, &out->t_peak_e, &out->peak_e};
    dexpeak_pair_columns set = {&p->e.g, &p->e.tau_rise, &p->e.tau_decay, &p->e.delta,
                                &p->i.g, &p->i.tau_rise, &p->i.tau_decay, &p->i.delta};
    dexpeak_membrane_columns membrane = {&m->c_m, &m->g_leak, &m->e_leak, &m->e_exc, &m->e_inh};

    dexpeak_status status = dexpeak_psp_solve_batch(&results, &set, &membrane, 1, window, error);
    if (status && error)
        error->line = 0;
    return status;
}

dexpeak_status dexpeak_cell_solve_with(dexpeak_psp *out, const dexpeak_cell *cell,
                                       struct increments f, const dexpeak_interval *window,
                                       dexpeak_error *error)
{
    *out = UNKNOWN_PSP;
    dexpeak_status status = dexpeak_cell_check(cell, window, error);
    if (status)
        return status;
    if (cell->train && cell->train->pulses == 1)
        return solve_pair(out, &cell->train->pair, &cell->membrane, window, error);

    struct trajectory trajectories[2];
    dexpeak_trajectories_of(trajectories, cell, f);
    dexpeak_trajectories_search(trajectories, 2, dexpeak_span_of(window), USUAL_STEP_TOLERANCE);
    return dexpeak_trajectories_result(out, &trajectories[0], &trajectories[1], error);
}

dexpeak_status dexpeak_cell_solve(dexpeak_psp *out, const dexpeak_cell *cell,
                                  const dexpeak_interval *window, dexpeak_error *error)
{
    return dexpeak_cell_solve_with(out, cell, USUAL_INCREMENTS, window, error);
}

/* Rows of a batch that wait for a vector's worth. */
struct queue {
    const dexpeak_psp_columns *out;
    dexpeak_interval window;
    size_t rows[PSP_TILE], count;
    struct trajectory both[PSP_TILE], alone[PSP_TILE];

    dexpeak_status status; /* of the first row that failed */
    dexpeak_error error;
};

static void finish_row(struct queue *queue, size_t row, const dexpeak_psp *psp,
                       dexpeak_status status, const dexpeak_error *error)
{
    dexpeak_psp_put_row(queue->out, row, psp);
    if (!status || (queue->status && queue->error.line <= row))
        return;
    queue->status = status;
    queue->error = *error;
    queue->error.line = row + 1;
}

static void flush(struct queue *queue)
{
    dexpeak_trajectories_search(queue->both, queue->count, queue->window, USUAL_STEP_TOLERANCE);
    dexpeak_trajectories_search(queue->alone, queue->count, queue->window, USUAL_STEP_TOLERANCE);

    for (size_t k = 0; k < queue->count; k++) {
        dexpeak_psp psp;
        dexpeak_error error;
        dexpeak_status status =
            dexpeak_trajectories_result(&psp, &queue->both[k], &queue->alone[k], &error);
        finish_row(queue, queue->rows[k], &psp, status, &error);
    }
    queue->count = 0;
}

static void add_row(struct queue *queue, size_t row, const dexpeak_cell *cell, struct increments f)
{
    dexpeak_error error;
    if (cell->train->pulses == 1 || dexpeak_cell_check(cell, &queue->window, NULL)) {
        dexpeak_psp psp;
        dexpeak_status status = dexpeak_cell_solve(&psp, cell, &queue->window, &error);
        finish_row(queue, row, &psp, status, &error);
        return;
    }

    set_trajectory(&queue->both[queue->count], cell, f, true);
    set_trajectory(&queue->alone[queue->count], cell, f, false);
    queue->rows[queue->count++] = row;
    if (queue->count == PSP_TILE)
        flush(queue);
}

static bool are_all_pairs(const dexpeak_train_columns *sets, size_t n)
{
    for (size_t row = 0; sets->pulses && row < n; row++)
        if (sets->pulses[row] != 1)
            return false;
    return true;
}

dexpeak_status dexpeak_cell_solve_batch_with(const dexpeak_psp_columns *out,
                                             const dexpeak_train_columns *sets,
                                             struct increment_columns f,
                                             const dexpeak_membrane_columns *membranes, size_t n,
                                             const dexpeak_interval *window, dexpeak_error *error)
{
    if (are_all_pairs(sets, n))
        return dexpeak_psp_solve_batch(out, &sets->pair, membranes, n, window, error);

    struct queue queue = {.out = out, .window = dexpeak_span_of(window)};
    for (size_t row = 0; row < n; row++) {
        dexpeak_train train = dexpeak_train_row(sets, row);
        add_row(&queue, row, &(dexpeak_cell){&train, NULL, dexpeak_membrane_row(membranes, row)},
                dexpeak_increments_row(f, row));
    }
    flush(&queue);

    if (queue.status && error)
        *error = queue.error;
    return queue.status;
}

dexpeak_status dexpeak_cell_solve_batch(const dexpeak_psp_columns *out,
                                        const dexpeak_train_columns *sets,
                                        const dexpeak_membrane_columns *membranes, size_t n,
                                        const dexpeak_interval *window, dexpeak_error *error)
{
    return dexpeak_cell_solve_batch_with(out, sets, (struct increment_columns){0}, membranes, n,
                                         window, error);
}

void dexpeak_psp_compare(double *const out[3], const dexpeak_psp_columns *psp,
                         const dexpeak_net_columns *net, const dexpeak_train_columns *sets,
                         size_t n)
{
    for (size_t row = 0; row < n; row++) {
        double predicted = NAN;
        if (sets && (!sets->pulses || sets->pulses[row] == 1)) {
            double g_e = sets->pair.g_e[row];
            predicted = g_e > 0 ? psp->peak_e[row] * (net->peak[row] / g_e) : 0;
        }
        out[0][row] = psp->t_peak[row] - net->t_peak[row];
        out[1][row] = predicted;
        out[2][row] = predicted - psp->peak[row];
    }
}

dexpeak_status dexpeak_cell_span(dexpeak_interval *out, const dexpeak_cell *cell,
                                 const dexpeak_interval *window, dexpeak_error *error)
{
    dexpeak_status status = dexpeak_cell_check(cell, window, error);
    if (status)
        return status;

    *out = cell->train ? dexpeak_train_span(cell->train, window)
                       : dexpeak_events_span(cell->events, window);
    if (isinf(dexpeak_span_of(window).hi) && !dexpeak_is_steady(cell))
        out->hi += TAIL * (cell->membrane.c_m / cell->membrane.g_leak);
    return DEXPEAK_OK;
}

struct sample {
    double t;
    size_t place;
};

static int by_time(const void *a, const void *b)
{
    double s = ((const struct sample *)a)->t, t = ((const struct sample *)b)->t;
    return (s > t) - (s < t);
}

static dexpeak_status trace_in_order(double *const out[2], const dexpeak_cell *cell,
                                     struct increments f, const struct sample *samples, size_t n,
                                     dexpeak_error *error)
{
    struct trajectory trajectories[2];
    size_t count = out[1] ? 2 : 1;
    dexpeak_trajectories_of(trajectories, cell, f);

    for (size_t k = 0; k < n; k++) {
        /* It is quicker to join a steady state afresh than to pass through several periods. */
        double t = samples[k].t;
        if (k == 0 || (dexpeak_is_steady(cell) && t - samples[k - 1].t > cell->train->interval)) {
            trajectories[0].from = trajectories[1].from = t;
            dexpeak_trajectories_begin(trajectories, count, USUAL_STEP_TOLERANCE);
        }
        trajectories[0].until = trajectories[1].until = (struct twofold){t, 0};
        dexpeak_trajectories_advance(trajectories, count, PASSING);

        for (size_t j = 0; j < count; j++) {
            if (check_trajectory(&trajectories[j], error))
                return DEXPEAK_UNDECIDED;
            if (out[j])
                out[j][samples[k].place] = trajectories[j].compartment.u;
        }
    }
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_cell_trace_with(double *v, double *v_e, const dexpeak_cell *cell,
                                       struct increments f, const double *t, size_t n,
                                       dexpeak_error *error)
{
    dexpeak_status status = dexpeak_cell_check(cell, NULL, error);
    if (status || n == 0)
        return status;

    bool sorted = true;
    for (size_t k = 0; k < n; k++) {
        if (!isfinite(t[k]))
            return FAIL(error, DEXPEAK_INVALID, "t is %g, but must be a finite number", t[k]);
        sorted &= k == 0 || t[k - 1] <= t[k];
    }

    struct sample *samples = calloc(n, sizeof *samples);
    if (!samples)
        return FAIL_NO_MEMORY(error);
    for (size_t k = 0; k < n; k++)
        samples[k] = (struct sample){t[k], k};
    if (!sorted)
        qsort(samples, n, sizeof *samples, by_time);

    status = trace_in_order((double *[]){v, v_e}, cell, f, samples, n, error);
    free(samples);
    return status;
}

dexpeak_status dexpeak_cell_trace(double *v, double *v_e, const dexpeak_cell *cell, const double *t,
                                  size_t n, dexpeak_error *error)
{
    return dexpeak_cell_trace_with(v, v_e, cell, USUAL_INCREMENTS, t, n, error);
}
