/* Looks for an event that began before the window. Its peak would pass for a short baseline, and
 * its decay for the rise of a lasting event of the other sign. */
#include "base/length.h"
#include "fit/judge.h"
#include "fit/profile.h"

#include <string.h>

/* A baseline this many rise times long cannot be the peak of an earlier event. */
#define LONG_BASELINE 2.0
/* The onset is sought up to this many rise times before the window. */
#define LONGEST_LEAD 2.0

/* The same problem, with so many missing samples in front. */
static bool extend(struct problem *out, const struct problem *problem, size_t lead)
{
    if (!dexpeak_problem_init(out, lead + problem->n, 1))
        return false;
    memset(out->weight, 0, lead * sizeof(double));
    memcpy(out->weight + lead, problem->weight, problem->n * sizeof(double));
    memcpy(out->y + lead, problem->y, problem->n * sizeof(double));
    out->used = problem->used;
    out->total = problem->total;
    out->background = problem->background;
    return true;
}

/* The best event of the other sign that starts before the first sample. Its sse is infinite if
 * there is none. */
static struct point best_reversed(const struct problem *extended, const struct point *best,
                                  double first)
{
    /* Each in the rise of the fit within the window. */
    static const struct {
        double lead, rise, decay;
    } starts[] = {{0.03, 0.03, 1}, {0.15, 0.1, 1}, {0.7, 0.6, 1}};

    struct point found = {.sse = INFINITY};
    double tau = best->x[RISE];
    for (size_t k = 0; k < LENGTH(starts); k++) {
        struct point point = {.decays = 1};
        point.x[ONSET] = fmax(first - 0.5 - starts[k].lead * tau, 0);
        point.x[RISE] = fmax(starts[k].rise * tau, LEAST_STARTING_RISE);
        point.x[DECAY] = starts[k].decay * tau;
        point.x[AMPLITUDE] = -best->x[AMPLITUDE];
        dexpeak_chart_confine(&point, extended, HOLD_NOTHING);

        const int stages[] = {HOLD_SHAPE, ONSET, HOLD_NOTHING};
        for (size_t stage = 0; stage < LENGTH(stages); stage++) {
            struct limits limits = {.held = stages[stage],
                                    .tolerance = 0.01 / (double)extended->used,
                                    .ceiling = INFINITY};
            dexpeak_fit_descend(&point, extended, &limits);
            if (point.x[ONSET] < first && point.x[AMPLITUDE] * best->x[AMPLITUDE] < 0 &&
                point.sse < found.sse)
                found = point;
        }
    }
    return found;
}

static bool compare(bool *is_possible, const struct problem *extended, const struct point *best,
                    const struct point *early)
{
    /* No noise excuses a fit that is this much worse. */
    *is_possible = early->sse <= best->sse;
    if (*is_possible || early->sse > 2 * best->sse)
        return true;

    struct noise noise = {0};
    bool done = dexpeak_noise_estimate(&noise, extended, best);
    *is_possible = done && dexpeak_noise_evidence(&noise, early) < CRITICAL;
    dexpeak_noise_free(&noise);
    return done;
}

bool dexpeak_fit_early_onset(bool *is_possible, struct point *best, const struct problem *problem)
{
    double first = (double)dexpeak_problem_first_used(problem);
    *is_possible = false;
    bool is_plain = problem->parameters == AMPLITUDE + 1 && !problem->pinned;
    if (problem->is_evoked || !is_plain || best->x[ONSET] - first > LONG_BASELINE * best->x[RISE])
        return true;

    double lead = ceil(fmin(LONGEST_LEAD * best->x[RISE], (double)problem->n)) + 1;
    struct problem extended;
    bool done = extend(&extended, problem, (size_t)lead);
    if (done) {
        struct point within = *best, early = best_reversed(&extended, best, first + lead);
        within.x[ONSET] += lead;
        done = compare(is_possible, &extended, &within, &early);
        if (early.sse < best->sse) {
            *best = early;
            best->x[ONSET] -= lead;
        }
    }
    dexpeak_problem_free(&extended);
    return done;
}
