/* Why a fit is poor. Each thing that the model lacks is added in turn, and the cause is the one
 * that explains most of the residual. */
#include "fit/cause.h"

#include <stdlib.h>

/* A neighbour can mimic much else, so its gain counts for this much. */
#define NEIGHBOUR_DISCOUNT 0.8

/* A cause explains at least this share of what is beyond the noise. */
#define LEAST_EXPLAINED 0.15

/* An event is over after its peak and this many decay time constants. */
#define DECAYS_IN_EVENT 3

/* An event that decays within this many ms, or within a sample, is a spike. */
#define SPIKE_DECAY 0.1

enum { PARTS = 50 };

void dexpeak_remedy_try(struct remedy *out, const struct problem *problem, const struct point *best,
                        enum cause cause)
{
    out->cause = NO_CAUSE;
    out->gain = 0;
    bool has_room = cause == VARYING_LATENCY ? problem->pulses > 1 && !problem->latencies_at &&
                                                   problem->pulses <= MAX_OWN_LATENCIES
                                             : !problem->trend_at && !problem->pinned;
    if (!has_room)
        return;

    struct minima minima;
    minima.count = 1;
    minima.point[0] = *best;
    out->problem = *problem;
    if (cause == VARYING_LATENCY)
        dexpeak_fit_add_latencies(&minima, &out->problem);
    else
        dexpeak_fit_add_trend(&minima, &out->problem, cause == EARLIER_TAIL ? TAIL : DRIFT);

    /* A tail of the other sign is no earlier event of this kind. */
    out->point = minima.point[0];
    const double *x = out->point.x;
    if (cause == EARLIER_TAIL && x[out->problem.trend_at] * x[AMPLITUDE] < 0)
        return;
    out->cause = cause;
    out->gain = best->sse - out->point.sse;
}

/* Where a remedy changes the curve most. */
static double place_of_change(double *room, const struct symptoms *symptoms,
                              const struct problem *problem, const struct point *point)
{
    dexpeak_fit_residual(room, problem, point);
    size_t place = 0;
    for (size_t i = 0; i < problem->n; i++) {
        room[i] = fabs(room[i] - symptoms->residual[i]);
        place = room[i] > room[place] ? i : place;
    }
    return (double)place;
}

static void consider(struct diagnosis *best, struct diagnosis other)
{
    if (other.gain > best->gain)
        *best = other;
}

static void consider_remedy(struct diagnosis *best, double *room, const struct symptoms *symptoms,
                            const struct remedy *remedy)
{
    if (remedy->cause == NO_CAUSE)
        return;

    const struct problem *problem = &remedy->problem;
    const double *x = remedy->point.x;
    struct diagnosis found = {remedy->cause, remedy->gain, 0, {x[ONSET], x[ONSET]}};
    found.place = remedy->cause == VARYING_LATENCY
                      ? place_of_change(room, symptoms, problem, &remedy->point)
                      : (double)dexpeak_problem_first_used(problem);

    /* A pulse that failed has no latency to speak of. */
    double largest = 0;
    for (size_t k = 0; k < problem->pulses; k++)
        largest = fmax(largest, fabs(x[AMPLITUDE + k]));
    for (size_t k = 1; k < problem->pulses; k++)
        if (fabs(x[AMPLITUDE + k]) > largest / 10) {
            found.span.lo = fmin(found.span.lo, x[onset_of(problem, k)]);
            found.span.hi = fmax(found.span.hi, x[onset_of(problem, k)]);
        }
    consider(best, found);
}

static struct diagnosis event_at(enum cause cause, double gain, double onset,
                                 const struct point *point)
{
    double length = shape_at_point(point).peak_time + DECAYS_IN_EVENT * point->x[DECAY];
    return (struct diagnosis){cause, gain, onset, {onset, onset + length}};
}

static bool consider_neighbour(struct diagnosis *best, const struct symptoms *symptoms)
{
    const struct point *leftover = symptoms->leftover;
    double onset = leftover->x[ONSET], gain = symptoms->best->sse - leftover->sse;
    if (leftover->x[DECAY] < fmax(SPIKE_DECAY / symptoms->problem->dt, 1))
        consider(best, event_at(ARTEFACT, gain, onset, leftover));

    struct problem problem = *symptoms->problem;
    struct minima minima;
    minima.count = 1;
    minima.point[0] = *symptoms->best;
    if (!dexpeak_fit_add_neighbour(&minima, &problem, onset))
        return false;

    const struct point *point = &minima.point[0];
    consider(best, event_at(NEIGHBOUR, NEIGHBOUR_DISCOUNT * (symptoms->best->sse - point->sse),
                            point->x[problem.parameters - 1], point));
    return true;
}

static double squares_in(const struct symptoms *symptoms, struct span span)
{
    double sum = 0;
    for (size_t i = span.from; i < span.to; i++)
        sum += symptoms->residual[i] * symptoms->residual[i];
    return sum;
}

static void consider_artefacts(struct diagnosis *best, double *room,
                               const struct symptoms *symptoms)
{
    const struct problem *problem = symptoms->problem;
    for (size_t i = 0; i < problem->n; i++)
        room[i] = problem->weight[i] > 0 ? problem->y[i] : NAN;

    struct artefacts found;
    dexpeak_artefacts_find(&found, room, problem->n, problem->dt, SURE_RETURN);
    struct diagnosis all = {ARTEFACT, 0, 0, {0, 0}};
    double worst = 0;
    for (size_t k = 0; k < found.count; k++) {
        struct span span = found.artefact[k].span;
        double squares = squares_in(symptoms, span);
        all.gain += squares;
        if (squares > worst) {
            worst = squares;
            all.place = (double)span.from;
            all.span = (dexpeak_interval){all.place, (double)span.to};
        }

        /* The fit may have taken the artefact for the event. */
        double onset = problem->offset[0] + symptoms->best->x[ONSET];
        if (onset > (double)span.from - 2 && onset + symptoms->best->x[DECAY] < (double)span.to)
            all.gain = INFINITY;
    }
    consider(best, all);
}

/* The part of the window in which the residual is largest. */
static struct diagnosis unexplained(const struct symptoms *symptoms)
{
    size_t n = symptoms->problem->n;
    struct diagnosis worst = {OTHER_SHAPE, -1, 0, {0, 0}};
    for (size_t k = 0; k < PARTS; k++) {
        struct span span = {k * n / PARTS, (k + 1) * n / PARTS};
        double from = (double)span.from, to = (double)span.to;
        consider(&worst, (struct diagnosis){
                             OTHER_SHAPE, squares_in(symptoms, span), (from + to) / 2, {from, to}});
    }
    worst.gain = LEAST_EXPLAINED * symptoms->excess;
    return worst;
}

bool dexpeak_fit_diagnose(struct diagnosis *out, const struct symptoms *symptoms)
{
    const struct problem *problem = symptoms->problem;
    double *room = malloc(column_room(problem) * sizeof *room);
    if (!room)
        return false;

    *out = unexplained(symptoms);
    const struct point *slow = symptoms->with_slow;
    if (symptoms->best->decays == 1)
        consider(out, (struct diagnosis){SECOND_DECAY,
                                         symptoms->best->sse - slow->sse,
                                         place_of_change(room, symptoms, problem, slow),
                                         {slow->x[DECAY], slow->x[SLOW]}});
    for (size_t k = 0; k < REMEDIES; k++)
        consider_remedy(out, room, symptoms, &symptoms->remedies[k]);
    consider_artefacts(out, room, symptoms);
    free(room);
    return consider_neighbour(out, symptoms);
}
