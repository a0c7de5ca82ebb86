/* The global search: descents from the best starts of a scan, and then the gaps around the best. */
#include "base/length.h"
#include "fit/problem.h"

#include <stdlib.h>
#include <string.h>

/* Tolerances of descents: to tell minima apart, in noise variances; and for the result, as a share
 * of the sum of squares. */
#define ROUGH 0.02
#define FINE 1e-11

/* A start is tried if its score is this share of the best that a descent has reached. */
#define PROMISING 0.88
/* A minimum within this many noise variances of the best may win in a nearby gap. */
#define CONTENDING 10
/* A start that falls short by this many is not within reach of noise. */
#define CLEARLY_WORSE 60

enum { STARTS_OF_A_PIECE = 4, LEAST_PIECE = 6, MAX_HOPS = 16 };

/* For a trace in which the scan finds nothing, as in a constant one. */
static const struct start any_start = {.rise = 1, .decay = 2};

static int by_score(const void *a, const void *b)
{
    const struct start *p = a, *q = b;
    if (p->score != q->score)
        return p->score < q->score ? 1 : -1;
    if (p->onset != q->onset)
        return p->onset < q->onset ? -1 : 1;
    return (p->rise > q->rise) - (p->rise < q->rise);
}

static void scan(struct starts *out, const double *y, size_t n)
{
    VARIANT_OF(dexpeak_fit_scan, dexpeak_variant_chosen())(out, y, n);
    qsort(out->start, out->count, sizeof *out->start, by_score);
}

void dexpeak_fit_descend_from(struct minima *minima, const struct problem *problem,
                              struct point *point)
{
    struct limits limits = {.held = HOLD_SHAPE, .ceiling = INFINITY};
    point->x[ONSET] = clamp(point->x[ONSET], 0, problem->last_onset);
    if (problem->pinned)
        point->x[BASELINE] = 0;
    dexpeak_chart_confine(point, problem, HOLD_NOTHING);
    dexpeak_fit_descend(point, problem, &limits);

    limits.held = HOLD_NOTHING;
    limits.tolerance = ROUGH / (double)problem->used;
    limits.known = minima;
    if (dexpeak_fit_descend(point, problem, &limits))
        dexpeak_minima_record(minima, point);
}

static void try_start(struct minima *minima, const struct problem *problem, struct start start)
{
    struct point point = {.decays = 1};
    point.x[ONSET] = start.onset;
    point.x[RISE] = fmax(start.rise, LEAST_STARTING_RISE);
    point.x[DECAY] = start.decay;
    dexpeak_fit_descend_from(minima, problem, &point);
}

/* The variance of the noise in a slow average, if it were a first-order autoregression. */
static double slow_variance(double *residual, const struct problem *problem,
                            const struct point *point)
{
    dexpeak_fit_residual(residual, problem, point);
    residual[problem->padded] = 0;
    double lagged = problem->kernels->dot(residual, residual + 1, problem->padded);
    double correlation = point->sse > 0 ? clamp(lagged / point->sse, 0, 0.99) : 0;
    return point->sse / (double)problem->used * (1 + correlation) / (1 - correlation);
}

/* Correlated noise makes minima at onsets that are too close for the scan to tell apart, and too
 * far for the walk over gaps. This hops along the onset for as long as noise could make up the
 * loss, and descends wherever the sum of squares falls again. */
static void hop(struct minima *minima, const struct problem *problem, struct point point,
                int direction, double margin)
{
    struct limits limits = {.held = ONSET, .tolerance = ROUGH / (double)problem->used};
    double length = fmax(2, point.x[RISE] / 12);
    for (int count = 0; count < MAX_HOPS; count++) {
        double before = point.sse, *x = point.x;
        x[ONSET] += direction * length;
        x[RISE] = fmin(fmax(x[RISE], LEAST_STARTING_RISE), x[DECAY]);
        if (x[ONSET] < 0 || x[ONSET] > problem->last_onset)
            return;

        limits.ceiling = minima->point[0].sse + margin;
        dexpeak_fit_descend(&point, problem, &limits);
        if (point.sse > limits.ceiling)
            return;
        if (point.sse < before) {
            struct point start = point;
            dexpeak_fit_descend_from(minima, problem, &start);
        }
    }
}

void dexpeak_fit_settle(struct minima *minima, const struct problem *problem)
{
    dexpeak_interval covered = {INFINITY, -INFINITY};
    double margin = 1 + CONTENDING / (double)problem->used;
    for (size_t k = 0; k < minima->count; k++) {
        struct point *point = &minima->point[k];
        const double *x = point->x, *best = minima->point[0].x;
        if (point->sse > margin * minima->point[0].sse)
            break;
        if (x[ONSET] > covered.lo && x[ONSET] < covered.hi &&
            is_within_factor(x[DECAY], best[DECAY], 1.2))
            continue;

        dexpeak_interval onsets = dexpeak_fit_walk_gaps(point, problem, HOLD_NOTHING, FINE);
        if (point->sse <= minima->point[0].sse)
            covered = onsets;
        dexpeak_minima_promote(minima, k);
    }
}

/* The scan needs every sample, so it gets straight lines across those that are left out. */
static void bridge(double *out, const struct problem *problem)
{
    const double *y = problem->y;
    size_t next = 0;
    for (size_t i = 0; i < problem->n; i++) {
        while (next < problem->n && (next < i || problem->weight[next] == 0))
            next++;

        if (next == i)
            out[i] = y[i];
        else if (next == problem->n)
            out[i] = i > 0 ? out[i - 1] : 0;
        else if (i == 0)
            out[i] = y[next];
        else
            out[i] = out[i - 1] + (y[next] - out[i - 1]) / (double)(next - i + 1);
    }
}

static bool is_promising(struct start start, const struct problem *problem,
                         const struct point *best)
{
    double variance = best->sse / (double)problem->used;
    return start.score > PROMISING * (problem->total - best->sse) - CONTENDING * variance;
}

/* Whether a start is just a worse match to the event that the best minimum fits. */
static bool is_overshadowed(struct start start, const struct problem *problem,
                            const struct point *best)
{
    const double *x = best->x;
    double shortfall = problem->total - best->sse - start.score;
    return shortfall > CLEARLY_WORSE * best->sse / (double)problem->used &&
           fabs(start.onset - x[ONSET]) < 1 + 1.5 * fmax(start.rise, x[RISE]) &&
           is_within_factor(start.decay, x[DECAY], 3);
}

static void search_single(struct minima *out, const struct problem *problem, const double *y)
{
    struct starts starts;
    scan(&starts, y, problem->n);
    for (size_t k = 0; k < starts.count; k++) {
        if (k > 0 && !is_promising(starts.start[k], problem, &out->point[0]))
            break;
        if (k < 2 || !is_overshadowed(starts.start[k], problem, &out->point[0]))
            try_start(out, problem, starts.start[k]);
    }
}

/* Takes a piece of a train for a single event, whose stimulus is at that place in it. */
static void search_piece(struct minima *out, const struct problem *problem, const double *y,
                         size_t n, double stimulus)
{
    if (n < LEAST_PIECE)
        return;

    struct starts starts;
    scan(&starts, y, n);
    for (size_t k = 0; k < starts.count && k < STARTS_OF_A_PIECE; k++) {
        starts.start[k].onset -= stimulus;
        try_start(out, problem, starts.start[k]);
    }
}

/* The first pulse has the baseline, the last has the tail, and their sum has the least noise. */
static void search_train(struct minima *out, const struct problem *problem, const double *y,
                         double *sum)
{
    const double *offset = problem->offset;
    size_t pulses = problem->pulses, last = (size_t)fmax(offset[pulses - 1], 0);
    search_piece(out, problem, y + last, problem->n - last, offset[pulses - 1] - (double)last);
    search_piece(out, problem, y, pulses > 1 ? (size_t)offset[1] : problem->n, offset[0]);
    if (pulses == 1)
        return;

    size_t length = problem->n - last;
    for (size_t k = 1; k < pulses; k++)
        length = (size_t)fmin((double)length, offset[k] - offset[k - 1]);

    memset(sum, 0, length * sizeof *sum);
    for (size_t k = offset[0] < 0; k < pulses; k++)
        for (size_t i = 0; i < length; i++)
            sum[i] += y[(size_t)offset[k] + i];
    search_piece(out, problem, sum, length, 0);
}

bool dexpeak_fit_glance(struct minima *out, const struct problem *problem)
{
    double *y = malloc(problem->n * sizeof *y);
    if (!y)
        return false;

    struct starts starts;
    bridge(y, problem);
    scan(&starts, y, problem->n);
    free(y);

    out->count = 0;
    try_start(out, problem, starts.count > 0 ? starts.start[0] : any_start);
    return true;
}

bool dexpeak_fit_search(struct minima *out, const struct problem *problem)
{
    double *y = calloc(2 * column_room(problem), sizeof *y);
    if (!y)
        return false;

    out->count = 0;
    bridge(y, problem);
    if (problem->is_evoked)
        search_train(out, problem, y, y + problem->n);
    else
        search_single(out, problem, y);
    if (out->count == 0)
        try_start(out, problem, any_start);

    struct point best = out->point[0];
    double margin = 2 * slow_variance(y, problem, &best);
    hop(out, problem, best, -1, margin);
    hop(out, problem, best, 1, margin);
    free(y);

    dexpeak_fit_settle(out, problem);
    return true;
}

void dexpeak_fit_search_slow(struct minima *out, const struct problem *problem,
                             const struct point *single)
{
    /* The two decays, as multiples of the single one, and the slow one's share. The last start is
     * the single decay itself, so the result is never worse. */
    static const double splits[][3] = {
        {0.6, 3, 0.3}, {0.25, 1.3, 0.6}, {0.8, 15, 0.1}, {0.06, 1.05, 0.8}, {1, 5, 0}};

    out->count = 0;
    for (size_t k = 0; k < LENGTH(splits); k++) {
        struct point point = *single;
        double *x = point.x;
        point.decays = 2;
        x[DECAY] = splits[k][0] * single->x[DECAY];
        x[SLOW] = fmin(splits[k][1] * single->x[DECAY], problem->greatest_tau);
        x[SHARE] = splits[k][2];
        if (x[SHARE] > 0) {
            x[RISE] = fmax(x[RISE], LEAST_STARTING_RISE);
            x[DECAY] = fmax(x[DECAY], 1.3 * x[RISE]);
        }
        dexpeak_fit_descend_from(out, problem, &point);
    }
}
