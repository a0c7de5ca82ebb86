/* The extrema of a pair's PSP: by Taylor series, by implicit steps where those are too slow, and by
 * quadrature where both are unsure. */
#include "membrane/psp.h"

#include "base/error.h"
#include "membrane/trajectory.h"
#include "model/parameter.h"
#include "synapse/conductance.h"

#include <math.h>
#include <string.h>

/* Enough rows for those that leave one path to fill the lanes of the next. */
enum { CHUNK = 8 * PSP_TILE };

dexpeak_status dexpeak_membrane_check(const dexpeak_membrane *m, dexpeak_error *error)
{
    const double values[] = {m->c_m, m->g_leak, m->e_leak, m->e_exc, m->e_inh};
    for (int k = 0; k < 5; k++)
        if (dexpeak_parameter_check(DEXPEAK_C_M + k, values[k], error))
            return DEXPEAK_INVALID;
    return DEXPEAK_OK;
}

static dexpeak_status check(const dexpeak_pair *pair, const dexpeak_membrane *m,
                            const dexpeak_interval *window, dexpeak_error *error)
{
    return dexpeak_membrane_check(m, error) ? DEXPEAK_INVALID
                                            : dexpeak_net_check(pair, window, error);
}

static void drop_negligible(struct excursion *x)
{
    int smaller = x->value[0] > -x->value[1];
    if (fabs(x->value[smaller]) <= NEGLIGIBLE * fabs(x->value[!smaller])) {
        x->t[smaller] = NAN;
        x->value[smaller] = 0;
    }
}

dexpeak_psp dexpeak_psp_of(struct excursion both, struct excursion alone)
{
    drop_negligible(&both);
    drop_negligible(&alone);
    return (dexpeak_psp){both.t[0],     both.value[0], both.t[1],
                         both.value[1], alone.t[0],    alone.value[0]};
}

/* found[0] is with inhibition and found[1] without. A bit of missing asks for one by quadrature. */
static dexpeak_status finish(dexpeak_psp *out, struct excursion found[2], unsigned missing,
                             dexpeak_pair pair, const dexpeak_membrane *membrane,
                             dexpeak_interval window, dexpeak_error *error)
{
    *out = UNKNOWN_PSP;
    if (missing && check(&pair, membrane, &window, error))
        return DEXPEAK_INVALID;

    for (int alone = 0; alone < 2; alone++) {
        if (missing >> alone & 1 &&
            !dexpeak_excursion_by_quadrature(&found[alone], &pair, membrane, window))
            return FAIL(error, DEXPEAK_UNDECIDED, BEYOND_DOUBLES);

        if (pair.i.g == 0) {
            found[1] = found[alone];
            break;
        }
        pair.i.g = 0;
    }

    *out = dexpeak_psp_of(found[0], found[1]);
    return DEXPEAK_OK;
}

dexpeak_status dexpeak_psp_solve(dexpeak_psp *out, const dexpeak_pair *pair,
                                 const dexpeak_membrane *membrane, const dexpeak_interval *window,
                                 dexpeak_error *error)
{
    struct excursion found[2];
    return finish(out, found, 3, *pair, membrane, dexpeak_span_of(window), error);
}

void dexpeak_psp_put_row(const dexpeak_psp_columns *out, size_t row, const dexpeak_psp *psp)
{
    double *const columns[] = {out->t_peak, out->peak,     out->t_trough,
                               out->trough, out->t_peak_e, out->peak_e};
    const double values[] = {psp->t_peak, psp->peak,     psp->t_trough,
                             psp->trough, psp->t_peak_e, psp->peak_e};
    for (int k = 0; k < 6; k++)
        if (columns[k])
            columns[k][row] = values[k];
}

/* Consecutive rows of a batch. A task is twice a row's place in the chunk, plus 1 for E alone. */
struct chunk {
    const dexpeak_pair_columns *sets;
    const dexpeak_membrane_columns *membranes;
    dexpeak_interval window;
    size_t first, count;
    struct excursion found[CHUNK][2];
    size_t open[2 * CHUNK], open_count; /* the tasks that no path has done yet */
    unsigned missing[CHUNK];            /* as in finish() */
};

static void try_series(struct chunk *chunk)
{
    psp_kernel *kernel = VARIANT_OF(dexpeak_psp_kernel, dexpeak_variant_chosen());
    chunk->open_count = 0;

    for (size_t alone = 0; alone < 2; alone++)
        for (size_t tile = 0; tile < chunk->count; tile += PSP_TILE) {
            size_t n = chunk->count - tile < PSP_TILE ? chunk->count - tile : PSP_TILE;
            struct excursion found[PSP_TILE];
            unsigned hard = kernel(found, chunk->sets, chunk->membranes, chunk->first + tile, n,
                                   !alone, chunk->window);

            for (size_t k = 0; k < n; k++) {
                chunk->found[tile + k][alone] = found[k];
                if (hard >> k & 1)
                    chunk->open[chunk->open_count++] = 2 * (tile + k) + alone;
            }
        }
}

/* As is_doubtful in taylor_kernel.c, but any extremum near underflow is doubtful too. */
static bool is_trusted(const struct trajectory *trajectory)
{
    const struct compartment *m = &trajectory->compartment;
    double larger = fmax(m->best.value[0], -m->best.value[1]);
    if (m->failed || larger < 1e-200)
        return !m->failed && !trajectory->stopped && m->error == 0;

    for (int side = 0; side < 2; side++) {
        double best = fabs(m->best.value[side]), error = m->best_error[side];
        double allowed = fmin(TRUSTED_OF_ITSELF * best, TRUSTED_OF_LARGER * larger);
        if (error > allowed && best + error > NEGLIGIBLE * larger)
            return false;
    }
    return true;
}

/* False if the row is invalid. */
static bool set_trajectory(struct trajectory *trajectory, const struct chunk *chunk, size_t task)
{
    size_t row = chunk->first + task / 2;
    trajectory->train =
        (dexpeak_train){dexpeak_pair_row(chunk->sets, row), 1, NAN, {1, 0, 0}, {1, 0, 0}};
    trajectory->events = NULL;
    trajectory->membrane = dexpeak_membrane_row(chunk->membranes, row);
    trajectory->inhibited = task % 2 == 0;
    return !check(&trajectory->train.pair, &trajectory->membrane, &chunk->window, NULL);
}

static void try_implicit_steps(struct chunk *chunk, double tolerance)
{
    size_t count = chunk->open_count;
    chunk->open_count = 0;

    for (size_t next = 0; next < count;) {
        struct trajectory trajectories[PSP_TILE];
        size_t tasks[PSP_TILE], n = 0;
        for (; next < count && n < PSP_TILE; next++) {
            tasks[n] = chunk->open[next];
            if (set_trajectory(&trajectories[n], chunk, tasks[n]))
                n++;
            else
                chunk->open[chunk->open_count++] = tasks[n];
        }

        dexpeak_trajectories_search(trajectories, n, chunk->window, tolerance);
        for (size_t k = 0; k < n; k++) {
            chunk->found[tasks[k] / 2][tasks[k] % 2] = trajectories[k].compartment.best;
            if (!is_trusted(&trajectories[k]))
                chunk->open[chunk->open_count++] = tasks[k];
        }
    }
}

static void try_vector_paths(struct chunk *chunk, struct psp_paths *paths)
{
    try_series(chunk);
    paths->left_series += chunk->open_count;

    try_implicit_steps(chunk, USUAL_STEP_TOLERANCE);
    try_implicit_steps(chunk, FINE_STEP_TOLERANCE);
    paths->left_vectors += chunk->open_count;

    memset(chunk->missing, 0, sizeof chunk->missing);
    for (size_t k = 0; k < chunk->open_count; k++)
        chunk->missing[chunk->open[k] / 2] |= 1U << chunk->open[k] % 2;
}

dexpeak_status dexpeak_psp_solve_counting(const dexpeak_psp_columns *out, struct psp_paths *paths,
                                          const dexpeak_pair_columns *sets,
                                          const dexpeak_membrane_columns *membranes, size_t n,
                                          const dexpeak_interval *window, dexpeak_error *error)
{
    struct chunk chunk = {.sets = sets, .membranes = membranes, .window = dexpeak_span_of(window)};
    dexpeak_status status = DEXPEAK_OK;

    for (; chunk.first < n; chunk.first += CHUNK) {
        chunk.count = n - chunk.first < CHUNK ? n - chunk.first : CHUNK;
        try_vector_paths(&chunk, paths);

        for (size_t k = 0; k < chunk.count; k++) {
            size_t row = chunk.first + k;
            dexpeak_membrane membrane = dexpeak_membrane_row(membranes, row);
            dexpeak_psp psp;
            dexpeak_status own =
                finish(&psp, chunk.found[k], chunk.missing[k], dexpeak_pair_row(sets, row),
                       &membrane, chunk.window, status ? NULL : error);
            dexpeak_error_at_row(&status, own, row, error);
            dexpeak_psp_put_row(out, row, &psp);
        }
    }
    return status;
}

dexpeak_status dexpeak_psp_solve_batch(const dexpeak_psp_columns *out,
                                       const dexpeak_pair_columns *sets,
                                       const dexpeak_membrane_columns *membranes, size_t n,
                                       const dexpeak_interval *window, dexpeak_error *error)
{
    struct psp_paths paths = {0};
    return dexpeak_psp_solve_counting(out, &paths, sets, membranes, n, window, error);
}
