/* Encloses the gradients of a shape and of its slope, and makes planes of them.
 *
 * With rates a and b the shape is K h(s), where h is the integral of e^(-a u - b (s - u)) over u in
 * 0..s, and K = 1/h(peak time) is its slope at onset. Under that weight, let m(s) be the mean of u
 * and n(s) that of s - u. Then log h falls by m per unit of a, and by n per unit of b. Since h' = 0
 * at the peak, log K grows by their values there. */
#include "bounds/tangent.h"

#include "bounds/directed.h"

bool dexpeak_has_tangents(const struct shapes *x)
{
    bool are_alike = x->rise.lo > 0 || x->rise.hi == 0;
    return are_alike && x->decay.lo > 0 && isfinite(x->decay.hi);
}

dexpeak_interval dexpeak_shapes_rate(const struct shapes *x, int axis)
{
    dexpeak_interval tau = axis == RISE_RATE ? x->rise : x->decay;
    return tau.hi == 0 ? only(0) : reciprocal_of(tau);
}

/* m(s) for a - b in gap. It grows with s and falls with the gap. n(s) is the same for b - a. */
static dexpeak_interval mean_delay(struct memo *memo, dexpeak_interval gap, dexpeak_interval s)
{
    return (dexpeak_interval){
        times(s.lo, dexpeak_mean_fraction(memo, times(gap.hi, s.lo, UP), DOWN), DOWN),
        times(s.hi, dexpeak_mean_fraction(memo, times(gap.lo, s.hi, DOWN), UP), UP)};
}

/* Of the shape in gradient[0], and of its slope in gradient[1]. */
static void enclose_gradients(dexpeak_interval gradient[2][SHAPE_AXES], const struct shapes *x,
                              dexpeak_interval s, dexpeak_interval value, dexpeak_interval slope)
{
    dexpeak_interval a = dexpeak_shapes_rate(x, RISE_RATE), b = dexpeak_shapes_rate(x, DECAY_RATE);

    /* For a jump the shape is e^(-b s), so that m = 0 and n = s. */
    dexpeak_interval m = only(0), n = s, peak_m = only(0), peak_n = only(0);
    if (x->rise.hi > 0) {
        dexpeak_interval gap = difference_of(a, b);
        m = mean_delay(x->memo, gap, s);
        n = mean_delay(x->memo, negative_of(gap), s);
        peak_m = mean_delay(x->memo, gap, x->peak_time);
        peak_n = mean_delay(x->memo, negative_of(gap), x->peak_time);
    }
    gradient[0][RISE_RATE] = scaled(value, difference_of(peak_m, m));
    gradient[0][DECAY_RATE] = scaled(value, difference_of(peak_n, n));
    gradient[0][SHAPE_AGE] = slope;

    /* The slope is feed - b value, with feed = K e^(-a s). */
    dexpeak_interval feed = dexpeak_shapes_feed(x, s);
    const dexpeak_interval others[SHAPE_AXES] = {scaled(feed, difference_of(peak_m, s)),
                                                 difference_of(scaled(feed, peak_n), value),
                                                 negative_of(scaled(feed, a))};
    for (int axis = 0; axis < SHAPE_AXES; axis++)
        gradient[1][axis] = difference_of(others[axis], scaled(b, gradient[0][axis]));
}

/* The time constant whose rate is near the middle of the rates. */
static dexpeak_interval central(dexpeak_interval tau)
{
    return only(fmax(tau.lo, fmin(tau.hi, 2 / (1 / tau.lo + 1 / tau.hi))));
}

void dexpeak_tangents(struct tangent out[2], const struct shapes *x, dexpeak_interval s)
{
    dexpeak_interval gradient[2][SHAPE_AXES];
    out[0].range = dexpeak_shapes_value(x, s);
    out[1].range = dexpeak_shapes_slope(x, s);
    enclose_gradients(gradient, x, s, out[0].range, out[1].range);

    struct shapes centre = dexpeak_shapes(x->memo, central(x->rise), central(x->decay));
    dexpeak_interval age = only(middle_of(s));
    out[0].offset = dexpeak_shapes_value(&centre, age);
    out[1].offset = dexpeak_shapes_slope(&centre, age);

    for (int axis = 0; axis < SHAPE_AXES; axis++) {
        dexpeak_interval from = axis == SHAPE_AGE ? age : dexpeak_shapes_rate(&centre, axis);
        dexpeak_interval step =
            difference_of(axis == SHAPE_AGE ? s : dexpeak_shapes_rate(x, axis), from);

        /* gradient step = slope x - slope from + (gradient - slope) step */
        for (int order = 0; order < 2; order++) {
            struct tangent *t = &out[order];
            dexpeak_interval all = gradient[order][axis], slope = only(middle_of(all));
            t->slope[axis] = slope.lo;
            t->offset = difference_of(t->offset, product_of(slope, from));
            t->offset = sum_of(t->offset, product_of(difference_of(all, slope), step));
            t->variation[axis] = fmax(-all.lo, all.hi) * (step.hi - step.lo);
        }
    }
}
