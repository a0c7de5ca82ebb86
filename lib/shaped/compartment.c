/* Integrates V by collocation at Radau's points. The conductances are known in closed form, and the
 * equation is linear in V but for a block, so a step without one is a single linear system. */
#include "shaped/compartment.h"

#include "membrane/radau.h"
#include "numeric/elementary.h"
#include "numeric/root.h"

#include <float.h>

/* The most that a step's last Chebyshev coefficient may be, beside the scale of V. */
#define TOLERANCE 1e-12

enum { MOST_ITERATIONS = 30, MOST_PERIODS = 100000, MOST_STEPS = 1000000 };

static void open_gap(struct shaped_compartment *cell)
{
    double rate = cell->membrane.g_leak / cell->membrane.c_m;
    for (int side = 0; side < cell->input_count; side++) {
        struct input *input = &cell->inputs[side];
        input->g.count = 0;
        dexpeak_shaped_course_add(&input->g, &cell->course, side, 1);
        input->is_plain =
            input->g.count == 1 && dexpeak_piece_amplitudes(input->amplitudes, input->g.parts);
        for (int j = 0; j < input->g.count; j++)
            rate = fmax(rate, input->g.parts[j].rate[0]);
    }
    cell->u = 0;
    cell->step = cell->briefest = 1 / rate;
}

static double conductance(const struct input *input, double u)
{
    if (!input->is_plain)
        return dexpeak_sum_at(&input->g, u).value;
    double g = 0;
    for (int k = 0; k < input->g.parts->count; k++)
        g += input->amplitudes[k] * dexpeak_exp(-input->g.parts->rate[k] * u);
    return g;
}

/* The share of a conductance that is open at v above rest. */
static double unblocked(const struct shaped_compartment *cell, int side, double v)
{
    const struct shaped_side *own = &cell->course.shaped->sides[side];
    if (cell->inputs[side].voltage < 0)
        return 1;
    double values[MAX_WAVEFORM_PARAMETERS];
    memcpy(values, own->values, (size_t)own->waveform->parameter_count * sizeof *values);
    values[cell->inputs[side].voltage] = cell->membrane.e_leak + v;
    return dexpeak_waveform_trait(own->waveform, TRAIT_BLOCK, values);
}

static bool has_block(const struct shaped_compartment *cell)
{
    return cell->inputs[0].voltage >= 0 || (cell->input_count > 1 && cell->inputs[1].voltage >= 0);
}

/* c_m V' at v, and minus its derivative in v. That of a block only steers Newton's method. */
struct current {
    double value, conductance;
};

static struct current current_at(const struct shaped_compartment *cell, const double g[2], double v)
{
    const double nudge = 1e-6;
    struct current total = {-cell->membrane.g_leak * v, cell->membrane.g_leak};
    for (int side = 0; side < cell->input_count; side++) {
        double open = unblocked(cell, side, v), force = cell->inputs[side].reversal - v;
        double opening = (unblocked(cell, side, v + nudge) - open) / nudge;
        total.value += g[side] * open * force;
        total.conductance += g[side] * (open - opening * force);
    }
    return total;
}

/* The last column holds the right side, and then the solution. */
static void eliminate(double a[DEGREE][DEGREE + 1])
{
    for (int i = 0; i < DEGREE; i++) {
        double inverse = 1 / a[i][i];
        for (int k = i + 1; k <= DEGREE; k++)
            a[i][k] *= inverse;
        for (int j = i + 1; j < DEGREE; j++)
            for (int k = i + 1; k <= DEGREE; k++)
                a[j][k] -= a[j][i] * a[i][k];
    }
    for (int i = DEGREE; i-- > 0;)
        for (int k = i + 1; k < DEGREE; k++)
            a[i][DEGREE] -= a[i][k] * a[k][DEGREE];
}

/* y is the change in V at each point of a step h. False if Newton's method does not settle. */
static bool collocate(double y[DEGREE], const struct shaped_compartment *cell, double h)
{
    const struct radau *rule = dexpeak_radau();
    double g[DEGREE][2] = {{0}}, a[DEGREE][DEGREE + 1], scale = h / cell->membrane.c_m;
    for (int i = 0; i < DEGREE; i++) {
        y[i] = 0;
        for (int side = 0; side < cell->input_count; side++)
            g[i][side] = conductance(&cell->inputs[side], cell->u + h * rule->x[i]);
    }

    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        for (int i = 0; i < DEGREE; i++) {
            struct current current = current_at(cell, g[i], cell->v + y[i]);
            memcpy(a[i], rule->matrix[i], sizeof rule->matrix[i]);
            a[i][i] += scale * current.conductance;
            a[i][DEGREE] = rule->weight[i] * scale * (current.value + current.conductance * y[i]);
        }
        eliminate(a);

        double moved = 0, size = cell->largest;
        for (int i = 0; i < DEGREE; i++) {
            double next = a[i][DEGREE] * rule->inverse_weight[i];
            moved += fabs(next - y[i]);
            size = fmax(size, fabs(next));
            y[i] = next;
        }
        if (!has_block(cell) || !(moved > 100 * TOLERANCE * size))
            return isfinite(moved);
    }
    return false;
}

/* The polynomial through a step's points, in Newton's form on 0..1. */
struct polynomial {
    double x[DEGREE + 1], coefficient[DEGREE + 1];
};

static void interpolate(struct polynomial *p, const double y[DEGREE])
{
    p->x[0] = p->coefficient[0] = 0;
    memcpy(p->x + 1, dexpeak_radau()->x, DEGREE * sizeof *p->x);
    memcpy(p->coefficient + 1, y, DEGREE * sizeof *y);
    for (int d = 1; d <= DEGREE; d++)
        for (int i = DEGREE; i >= d; i--)
            p->coefficient[i] =
                (p->coefficient[i] - p->coefficient[i - 1]) / (p->x[i] - p->x[i - d]);
}

static double polynomial_at(double *slope, const struct polynomial *p, double x)
{
    double value = *slope = 0;
    for (int i = DEGREE; i >= 0; i--) {
        *slope = *slope * (x - p->x[i]) + value;
        value = value * (x - p->x[i]) + p->coefficient[i];
    }
    return value;
}

static double slope_at(double x, void *p)
{
    double slope;
    polynomial_at(&slope, p, x);
    return slope;
}

/* The earlier wins a tie. */
static void note(struct shaped_compartment *cell, double t, double v)
{
    dexpeak_extremum *best = &cell->extrema[v < 0];
    if (cell->is_watching && fabs(v) > fabs(best->value) * (1 + 4 * DBL_EPSILON))
        *best = (dexpeak_extremum){t, v, DEXPEAK_NONE};
}

static void note_turns(struct shaped_compartment *cell, const double y[DEGREE], double h)
{
    struct polynomial p;
    interpolate(&p, y);
    double before = slope_at(0, &p);
    for (int i = 1; i <= DEGREE; i++) {
        double after = slope_at(p.x[i], &p), slope;
        if ((before < 0) != (after < 0)) {
            double x = dexpeak_root(slope_at, &p, p.x[i - 1], p.x[i], before, after, p.x[i]);
            note(cell, time_after(cell->course.now, cell->u + h * x),
                 cell->v + polynomial_at(&slope, &p, x));
        }
        before = after;
    }
}

/* How far the rounding of the conductances may move V in a step h. */
static double rounding_noise(const struct shaped_compartment *cell, double h)
{
    double current = 0;
    for (int side = 0; side < cell->input_count; side++)
        current += fabs(cell->inputs[side].reversal) *
                   fmin(synapse_of(&cell->course.shaped->train, side)->g,
                        dexpeak_sum_bound(&cell->inputs[side].g, cell->u));
    return DBL_EPSILON * h * current / cell->membrane.c_m;
}

/* Where V is still or again all but 0, that noise would pass for an error. */
static double allowed_error(const struct shaped_compartment *cell, double scale, double h)
{
    if (scale >= cell->largest && cell->largest > 0)
        return TOLERANCE * scale;
    double allowed = TOLERANCE * scale + rounding_noise(cell, h);
    return cell->largest > 0 ? fmin(allowed, TOLERANCE * cell->largest) : allowed;
}

/* Tries a step towards `end`, and chooses the next. The sum of weight[i] y[i] is the polynomial's
 * leading coefficient, and the last Chebyshev coefficient is 2^(1 - 2 DEGREE) of that. */
static void try_step(struct shaped_compartment *cell, double end)
{
    double h = fmin(cell->step, end - cell->u), y[DEGREE], leading = 0;
    double scale = cell->is_watching ? cell->largest_watched : fabs(cell->v);
    bool is_solved = collocate(y, cell, h);
    for (int i = 0; i < DEGREE; i++) {
        leading += dexpeak_radau()->weight[i] * y[i];
        scale = fmax(scale, fabs(cell->v + y[i]));
    }

    double error = ldexp(fabs(leading), 1 - 2 * DEGREE);
    double excess = error / (TOLERANCE * scale + DBL_MIN);
    if (excess > 1 || cell->largest == 0)
        excess = error / (allowed_error(cell, scale, h) + DBL_MIN);
    if (!is_solved || !(excess <= 1)) {
        cell->step = h / 2;
        cell->has_failed |= !(cell->step > 1e-30 * cell->briefest);
        return;
    }
    if (cell->is_watching)
        note_turns(cell, y, h);
    if (h == cell->step)
        cell->step *= excess < 0x1p-13 ? 2 : excess < 0x1p-8 ? 1.5 : excess < 0x1p-4 ? 1.2 : 1;
    cell->u = h == end - cell->u ? end : cell->u + h;
    cell->v += y[DEGREE - 1];
    cell->largest = fmax(cell->largest, scale);
    cell->largest_watched = scale;
}

/* Whether no conductance that is left can hold V beyond an extremum that would count. */
static bool has_faded(const struct shaped_compartment *cell)
{
    double reach = 0, peak = cell->extrema[0].value, trough = -cell->extrema[1].value;
    for (int side = 0; side < cell->input_count; side++)
        reach += dexpeak_sum_bound(&cell->inputs[side].g, cell->u) *
                 fmax(1, fabs(unblocked(cell, side, cell->v))) *
                 (fabs(cell->inputs[side].reversal) + cell->largest);
    double least = fmax(fmin(peak, trough), FAINT * fmax(peak, trough));
    return reach / cell->membrane.g_leak <= fmax(least, DBL_MIN) &&
           fabs(cell->v) <= fmax(peak, trough);
}

static void integrate(struct shaped_compartment *cell, double end)
{
    for (int steps = 0; cell->u < end && !cell->has_failed; steps++) {
        if (isinf(end) && steps % 4 == 0 && has_faded(cell))
            return;
        try_step(cell, end);
        cell->has_failed |= steps == MOST_STEPS;
    }
}

void dexpeak_compartment_advance(struct shaped_compartment *cell, struct twofold until)
{
    struct shaped_course *course = &cell->course;
    while (isfinite(course->gap) && !is_earlier(until, course->next) && !cell->has_failed) {
        integrate(cell, course->gap);
        dexpeak_shaped_course_next(course);
        open_gap(cell);
        if (course->may_jump)
            note(cell, course->now.hi, cell->v);
    }
    integrate(cell, isinf(until.hi) ? until.hi : time_between(course->now, until));
    if (isfinite(until.hi))
        note(cell, until.hi, cell->v);
}

static void restart(struct shaped_compartment *cell, const struct shaped_train *shaped, double from,
                    double v)
{
    dexpeak_shaped_course_start(&cell->course, shaped, from);
    open_gap(cell);
    cell->v = v;
}

static double after_period(struct shaped_compartment *cell, double from, double v)
{
    const struct shaped_train *shaped = cell->course.shaped;
    restart(cell, shaped, from, v);
    dexpeak_compartment_advance(cell, twofold_sum(from, shaped->train.interval));
    return cell->v;
}

/* A period maps V to a V + b, whose fixed point two trials give. A block may leave several, so then
 * periods follow each other from rest until the geometric series of their changes is spent. */
static double steady_potential(struct shaped_compartment *cell, double from)
{
    double v = after_period(cell, from, 0), change = v;
    if (!has_block(cell)) {
        double trial = fmax(fabs(cell->inputs[0].reversal), fabs(cell->inputs[1].reversal));
        double largest = cell->largest, a = (after_period(cell, from, trial) - v) / trial;
        cell->largest = largest;
        return v == 0 ? 0 : v / (1 - a);
    }

    for (int period = 0; period < MOST_PERIODS && !cell->has_failed; period++) {
        double next = after_period(cell, from, v), ratio = (next - v) / change;
        change = next - v;
        v = next;
        if (fabs(change) <= TOLERANCE * cell->largest)
            return ratio > 0 && ratio < 0.999 ? v + change * ratio / (1 - ratio) : v;
    }
    cell->has_failed = true;
    return NAN;
}

void dexpeak_compartment_start(struct shaped_compartment *cell, const struct shaped_train *shaped,
                               const dexpeak_membrane *membrane, int input_count, double from)
{
    cell->membrane = *membrane;
    cell->input_count = input_count;
    cell->largest = 0;
    cell->has_failed = cell->is_watching = false;
    cell->extrema[0] = cell->extrema[1] = (dexpeak_extremum){NAN, 0, DEXPEAK_NONE};
    for (int side = 0; side < 2; side++) {
        const dexpeak_waveform *waveform = shaped->sides[side].waveform;
        bool is_blocked = dexpeak_shaped_has_block(waveform);
        cell->inputs[side].voltage = is_blocked ? dexpeak_waveform_find(waveform, "v") : -1;
        cell->inputs[side].reversal = (side ? membrane->e_inh : membrane->e_exc) - membrane->e_leak;
    }

    restart(cell, shaped, from, 0);
    if (isinf(shaped->train.pulses))
        restart(cell, shaped, from, steady_potential(cell, from));
}
