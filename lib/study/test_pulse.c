/* The rig from the current that a step of the command makes. With R = 1/g_leak it is
 *     v_step (1/(r_s + R) + (1/r_s - 1/(r_s + R)) e^(-t/tau)),    tau = c_m r_s R/(r_s + R).
 * The filter rounds its peak off, so it is fitted through the filter. */
#include "base/error.h"
#include "fit/problem.h"
#include "numeric/elementary.h"
#include "study/rig.h"
#include "study/squares.h"

#include <stdlib.h>

/* The last is the logarithm of the filter's frequency, or if that is known, how late the step is.
 */
enum { LOG_R_S, LOG_C_M, G_LEAK, TIMING, UNKNOWNS };
enum { STEPS = 10, LEAST_SAMPLES = 10 };

#define GREATEST_LATENESS 0.3 /* ms */
/* The fit has to explain this share of the variance. */
#define LEAST_EXPLAINED 0.5

struct pulse_model {
    const struct test_pulse *pulse;
    double filter, *fine;
};

static void step_residual(double *out, const double *x, void *context)
{
    const struct pulse_model *model = context;
    const struct test_pulse *pulse = model->pulse;
    double r = 1e-3 * dexpeak_exp(x[LOG_R_S]), load = 1 + r * x[G_LEAK], h = pulse->dt / STEPS;
    double tau = r * dexpeak_exp(x[LOG_C_M]) / load, steady = x[G_LEAK] / load;
    double onset = pulse->onset + (model->filter > 0 ? x[TIMING] : 0);

    /* A step that holds the jump gets its share of it. */
    double decay = dexpeak_exp(-h / tau), transient = NAN;
    for (size_t i = 0; i < STEPS * pulse->n; i++) {
        double s = (double)i * h - onset, share = clamp(s / h + 0.5, 0, 1);
        if (share > 0)
            transient = isnan(transient) ? dexpeak_exp(-s / tau) / (r * load)
                                         : fmax(transient * decay, 1e-100);
        model->fine[i] = share > 0 ? share * pulse->v_step * (steady + transient) : 0;
    }
    dexpeak_bessel_filter(model->fine, STEPS * pulse->n, h,
                          model->filter > 0 ? model->filter : dexpeak_exp(x[TIMING]));

    double sum = 0, used = 0;
    for (size_t i = 0; i < pulse->n; i++)
        if (!isnan(pulse->current[i])) {
            sum += out[i] = pulse->current[i] - model->fine[STEPS * i];
            used++;
        }
    for (size_t i = 0; i < pulse->n; i++)
        out[i] = isnan(pulse->current[i]) ? 0 : out[i] - sum / used;
}

static double variation_of(const struct test_pulse *pulse)
{
    double mean = 0, squares = 0, used = 0;
    for (size_t i = 0; i < pulse->n; i++)
        if (!isnan(pulse->current[i])) {
            double change = pulse->current[i] - mean;
            mean += change / ++used;
            squares += change * (pulse->current[i] - mean);
        }
    return squares;
}

static struct estimate best_of_starts(struct squares *squares, const struct pulse_model *model)
{
    double rate = 1e3 / model->pulse->dt;
    squares->unknown[LOG_R_S] = (struct unknown){{dexpeak_log(0.1), dexpeak_log(1e3)}, 1};
    squares->unknown[LOG_C_M] = (struct unknown){{dexpeak_log(0.5), dexpeak_log(1e4)}, 1};
    squares->unknown[G_LEAK] = (struct unknown){{0, 1e3}, 10};
    squares->unknown[TIMING] =
        model->filter > 0 ? (struct unknown){{-GREATEST_LATENESS, GREATEST_LATENESS}, 0.1}
                          : (struct unknown){{dexpeak_log(100), dexpeak_log(10 * rate)}, 1};

    struct estimate best = {.sse = INFINITY};
    for (int k = 0; k < 4; k++) {
        struct estimate start = {{dexpeak_log(k % 2 ? 30 : 8), dexpeak_log(k / 2 ? 150 : 20), 3,
                                  model->filter > 0 ? 0 : dexpeak_log(rate / 5)},
                                 0};
        dexpeak_squares_descend(&start, squares, NULL, FULL_DESCENT);
        best = start.sse < best.sse ? start : best;
    }
    return best;
}

dexpeak_status dexpeak_rig_measure(struct rig *rig, const struct test_pulse *pulse,
                                   dexpeak_error *error)
{
    if (pulse->onset < pulse->dt || (double)pulse->n - pulse->onset / pulse->dt < LEAST_SAMPLES)
        return FAIL(error, DEXPEAK_INVALID,
                    "the test pulse needs a sample before it, and %d within it", LEAST_SAMPLES);

    struct pulse_model model = {pulse, rig->filter, calloc(STEPS * pulse->n, sizeof(double))};
    struct squares squares = {.unknowns = UNKNOWNS,
                              .length = whole_groups(pulse->n),
                              .model = &model,
                              .residual = step_residual,
                              .tolerance = 1e-8};
    bool has_room = dexpeak_squares_room(&squares) && model.fine;
    struct estimate best = has_room ? best_of_starts(&squares, &model) : (struct estimate){0};
    free(squares.room);
    free(model.fine);
    if (!has_room)
        return FAIL_NO_MEMORY(error);

    bool is_inside = true;
    for (size_t k = LOG_R_S; k <= LOG_C_M; k++)
        is_inside &=
            best.x[k] > squares.unknown[k].range.lo && best.x[k] < squares.unknown[k].range.hi;
    if (!is_inside || !(best.sse < (1 - LEAST_EXPLAINED) * variation_of(pulse)))
        return FAIL(error, DEXPEAK_INVALID,
                    "the current in the test pulse is not a cell's answer to a step of %.6g mV; "
                    "check its times, and the sign of v_step",
                    pulse->v_step);

    *rig = (struct rig){dexpeak_exp(best.x[LOG_R_S]), dexpeak_exp(best.x[LOG_C_M]), best.x[G_LEAK],
                        rig->filter};
    return DEXPEAK_OK;
}
