/* One damped Gauss-Newton step within bounds, by the method of active sets. GSL's solvers take no
 * bounds, and its Cholesky factorisation calls the error handler on a singular matrix. */
#include "fit/problem.h"

/* A column is left alone if no more than this share of its square is independent of the others. */
#define LEAST_PIVOT 1e-13

enum place { FREE, AT_LOWER, AT_UPPER, FIXED };

struct quadratic {
    size_t size;
    const double *matrix, *gradient;
    double damping;
    double *step;
    enum place place[MAX_PARAMETERS];
};

static double diagonal(const struct quadratic *q, size_t k)
{
    return q->matrix[k * q->size + k];
}

/* Half the rate at which the damped quadratic falls as this coordinate of the step grows. */
static double pull(const struct quadratic *q, size_t k)
{
    double sum = q->gradient[k] - q->damping * diagonal(q, k) * q->step[k];
    for (size_t j = 0; j < q->size; j++)
        sum -= q->matrix[k * q->size + j] * q->step[j];
    return sum;
}

/* The change in the free coordinates that reaches their minimum, by L D L'. */
static void solve_free(double *change, const struct quadratic *q, const size_t *loose, size_t count,
                       double *factor)
{
    double inverse_pivot[MAX_PARAMETERS], unscaled[MAX_PARAMETERS];
    for (size_t j = 0; j < count; j++) {
        double *row = factor + j * count;
        double pivot = (1 + q->damping) * diagonal(q, loose[j]);
        change[j] = pull(q, loose[j]);
        for (size_t k = 0; k < j; k++) {
            double sum = q->matrix[loose[j] * q->size + loose[k]];
            for (size_t i = 0; i < k; i++)
                sum -= unscaled[i] * factor[k * count + i];
            unscaled[k] = sum;
            row[k] = sum * inverse_pivot[k];
            pivot -= sum * row[k];
            change[j] -= row[k] * change[k];
        }
        inverse_pivot[j] = pivot > LEAST_PIVOT * diagonal(q, loose[j]) ? 1 / pivot : 0;
    }

    for (size_t j = count; j-- > 0;) {
        change[j] *= inverse_pivot[j];
        for (size_t k = j + 1; k < count; k++)
            change[j] -= factor[k * count + j] * change[k];
    }
}

/* Moves towards the minimum over the free coordinates. Returns whether a bound stopped it. */
static bool advance(struct quadratic *q, const dexpeak_interval *room, double *factor)
{
    size_t loose[MAX_PARAMETERS], count = 0;
    for (size_t k = 0; k < q->size; k++)
        if (q->place[k] == FREE)
            loose[count++] = k;

    double change[MAX_PARAMETERS];
    solve_free(change, q, loose, count, factor);

    double length = 1;
    size_t blocked = count;
    for (size_t j = 0; j < count; j++) {
        size_t k = loose[j];
        double left = (change[j] > 0 ? room[k].hi : room[k].lo) - q->step[k];
        if (fabs(left) < length * fabs(change[j])) {
            length = fabs(left / change[j]);
            blocked = j;
        }
    }

    for (size_t j = 0; j < count; j++)
        q->step[loose[j]] += length * change[j];
    if (blocked == count)
        return false;

    size_t k = loose[blocked];
    q->place[k] = change[blocked] > 0 ? AT_UPPER : AT_LOWER;
    q->step[k] = change[blocked] > 0 ? room[k].hi : room[k].lo;
    return true;
}

/* Frees a coordinate that is pulled away from its bound, if there is one. */
static bool release(struct quadratic *q)
{
    for (size_t k = 0; k < q->size; k++)
        if ((q->place[k] == AT_LOWER && pull(q, k) > 0) ||
            (q->place[k] == AT_UPPER && pull(q, k) < 0)) {
            q->place[k] = FREE;
            return true;
        }
    return false;
}

double dexpeak_fit_step(double *step, const struct problem *problem, const struct normal *normal,
                        const dexpeak_interval *room, double damping)
{
    struct quadratic q = {
        problem->parameters, normal->matrix, normal->gradient, damping, step, {0}};
    for (size_t k = 0; k < q.size; k++) {
        step[k] = 0;
        q.place[k] = room[k].lo < room[k].hi && diagonal(&q, k) > 1e-200 ? FREE : FIXED;
    }

    /* The pulses' amplitudes have no bounds. */
    for (size_t round = 0; round < 3 * (q.size - problem->pulses); round++)
        if (!advance(&q, room, problem->factor) && !release(&q))
            break;

    /* The undamped quadratic falls by step' (2 gradient - matrix step). */
    q.damping = 0;
    double gain = 0;
    for (size_t k = 0; k < q.size; k++)
        gain += step[k] * (q.gradient[k] + pull(&q, k));
    return gain;
}
