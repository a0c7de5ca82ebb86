/* Crosses a segment with a magnesium block, by GSL's Runge-Kutta formula of order 8. The steps are
 * chosen here, since GSL's choice depends on the last bits of the C library's pow. */
#include "membrane/segment.h"
#include "numeric/elementary.h"
#include "numeric/root.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <math.h>

enum { MAX_STEPS = 1000000 };

/* The formula estimates the error of order 7, and its result is far better than that. */
#define SLACK 10

/* Time counts from the start of the step, where the compartment stands. */
struct stepper {
    struct compartment *compartment;
    gsl_odeiv2_step *formula;
    gsl_odeiv2_system system;
    double slope; /* at the start */
};

struct currents {
    double net, gross_current, total; /* the gross current is their sum without signs */
};

static struct currents currents_at(const struct compartment *m, double x, double u)
{
    double slope = NAN, blocking = NAN; /* channels mostly share one exponential */
    struct currents sum = {-m->leak * u, m->leak * fabs(u), m->leak};

    for (const struct channel *c = m->channel; c < m->channel + m->channel_count; c++) {
        if (c->g == 0 && c->rise_amplitude == 0)
            continue;
        double g =
            c->rise_amplitude > 0 ? c->g - c->rise_amplitude * dexpeak_expm1(-c->gap * x) : c->g;
        g *= dexpeak_exp(-c->rate * x);
        if (c->mg > 0 && c->mg_slope != slope) {
            slope = c->mg_slope;
            blocking = dexpeak_exp(-slope * (m->rest + u));
        }
        if (c->mg > 0)
            g /= 1 + c->mg * (blocking / c->mg_kd);

        sum.net += g * (c->driving_force - u);
        sum.gross_current += g * fabs(c->driving_force - u);
        sum.total += g;
    }
    return sum;
}

static int right_side(double x, const double u[], double slope[], void *compartment)
{
    slope[0] = currents_at(compartment, x, u[0]).net;
    return GSL_SUCCESS;
}

struct step_end {
    double u, error;
    struct currents currents;
};

static struct step_end step_of(struct stepper *s, double h)
{
    struct step_end end = {.u = s->compartment->u};
    gsl_odeiv2_step_apply(s->formula, 0, h, &end.u, &end.error, &s->slope, NULL, &s->system);
    end.currents = currents_at(s->compartment, h, end.u);
    return end;
}

static double slope_after(double h, void *stepper)
{
    return step_of(stepper, h).currents.net;
}

/* Whether the cubic that matches the step's ends turns twice. Its slope is a parabola, and middle
 * is the second of that one's three Bernstein coefficients. */
static bool may_hide_extrema(double first, double last, double change, double noise)
{
    double middle = 3 * change - first - last;
    bool opposite = last > 0 ? first >= 0 && middle < -noise : first <= 0 && middle > noise;
    return opposite && fabs(middle) > sqrt(fabs(first)) * sqrt(fabs(last));
}

static void watch(struct stepper *s, double t, double h, const struct step_end *end)
{
    struct compartment *m = s->compartment;
    double first = s->slope, last = end->currents.net;
    if (first == 0 || (last != 0 && (first < 0) == (last < 0)))
        return;

    int side = first < 0;
    double sign = side ? -1 : 1;
    double reach = fmax(sign * m->u, sign * end->u) + h * fmax(fabs(first), fabs(last));
    if (reach < fabs(m->best.value[side]))
        return;

    double root = dexpeak_root(slope_after, s, 0, h, first, last, h);
    dexpeak_compartment_consider(m, t + root, step_of(s, root).u);
}

/* As in segment_kernel.c. The block only weakens a current. */
static bool is_over(const struct compartment *m)
{
    double floor = NEGLIGIBLE * fmax(m->best.value[0], -m->best.value[1]) + FAINT;
    for (int side = 0; side < 2; side++) {
        double sign = side ? -1 : 1;
        double level = fmax(sign * m->best.value[side], floor), current = 0;
        for (const struct channel *c = m->channel; c < m->channel + m->channel_count; c++) {
            double auxiliary = c->rise_amplitude * c->gap;
            double most =
                auxiliary <= c->rate * c->g ? c->g : c->g + auxiliary / (c->rate + c->gap);
            current += most * fmax(sign * c->driving_force - level, 0);
        }
        if (sign * m->u > level || current > m->leak * level)
            return false;
    }
    return true;
}

static bool only_leaks(const struct compartment *m)
{
    for (const struct channel *c = m->channel; c < m->channel + m->channel_count; c++)
        if (c->g > 0 || c->rise_amplitude > 0)
            return false;
    return true;
}

/* Tries a step of h from the time t, and returns whether it was taken. */
static bool take_step(struct stepper *s, double t, double h)
{
    struct compartment *m = s->compartment;
    struct step_end end = step_of(s, h);
    double size = end.currents.gross_current * h / (1 + end.currents.total * h) +
                  1e-2 * fabs(m->u) + NEGLIGIBLE * fmax(m->best.value[0], -m->best.value[1]) +
                  FAINT;
    double allowed = SLACK * m->tolerance * size, error = fabs(end.error);

    bool good = error <= allowed;
    double factor = fmin(fmax(0.8 * dexpeak_pow(allowed / error, 0.125), 0.1), 4);
    if (good && m->purpose != PASSING &&
        may_hide_extrema(s->slope * h, end.currents.net * h, end.u - m->u, 10 * allowed)) {
        good = false;
        factor = 0.5;
    }
    m->step = good && h < m->step ? fmax(m->step, h * factor) : h * factor;
    if (!good)
        return false;

    m->error = m->error / (1 + m->leak * h) + error / SLACK + 4e-15 * size;
    if (m->purpose != PASSING)
        watch(s, t, h, &end);

    m->u = end.u;
    s->slope = end.currents.net;
    for (int c = 0; c < m->channel_count; c++)
        m->channel[c] = dexpeak_channel_after(m->channel[c], h);
    return true;
}

/* Returns how far it got, or NaN if the steps ran out. */
static double cross(struct stepper *s)
{
    struct compartment *m = s->compartment;
    double done = 0;
    for (int step = 0; step < MAX_STEPS && m->step > 0; step++) {
        double left = m->length - done;
        if (left == 0 || (m->purpose == FINISHING && is_over(m)))
            return done;

        if (only_leaks(m)) {
            m->u *= dexpeak_exp(-m->leak * left);
            m->error *= dexpeak_exp(-m->leak * left);
            return m->length;
        }

        double h = fmin(m->step, left);
        if (take_step(s, m->start + done, h))
            done = h == left ? m->length : fmin(done + h, m->length);
    }
    return NAN;
}

void dexpeak_segment_blocked(struct compartment *compartment)
{
    struct stepper s = {compartment,
                        gsl_odeiv2_step_alloc(gsl_odeiv2_step_rk8pd, 1),
                        {right_side, NULL, 1, compartment},
                        currents_at(compartment, 0, compartment->u).net};
    compartment->length = s.formula ? cross(&s) : NAN;
    compartment->failed = isnan(compartment->length) || !isfinite(compartment->u);
    gsl_odeiv2_step_free(s.formula);
}
