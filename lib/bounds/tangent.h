/* A shape (a conductance with unit peak) near a plane, over a box of rates and an interval of time.
 *
 * By the mean value theorem a function differs from its value at the box's centre by its gradient,
 * taken somewhere in the box, times the step. With the middle of the gradient's range as the
 * plane's slope, what is left over shrinks with the square of the box. */
#ifndef BOUNDS_TANGENT_H
#define BOUNDS_TANGENT_H

#include "bounds/shape.h"

/* The rates are 1/rise and 1/decay. A shape that jumps has 0 for the first. */
enum { RISE_RATE, DECAY_RATE, SHAPE_AGE, SHAPE_AXES };

/* At every point x of the box, the function less the sum of slope[k] x[k] lies in offset. */
struct tangent {
    dexpeak_interval offset;
    double slope[SHAPE_AXES];
    dexpeak_interval range;       /* holds the function itself */
    double variation[SHAPE_AXES]; /* how far each axis may move it; only steers the search */
};

/* Whether the shapes have tangents: their rates are finite, and all jump or none does. */
bool dexpeak_has_tangents(const struct shapes *shapes);

dexpeak_interval dexpeak_shapes_rate(const struct shapes *shapes, int axis);

/* For the shape, and for its slope in time. s is finite and not negative. */
void dexpeak_tangents(struct tangent out[2], const struct shapes *shapes, dexpeak_interval s);

#endif
