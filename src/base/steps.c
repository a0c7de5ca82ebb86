#include "base/steps.h"

#include "base/message.h"

#include <math.h>

#define MAX_STEPS 1e9

static double round_step(double least)
{
    double exponent = floor(log10(least)), mantissa = least / pow(10, exponent);
    double round = mantissa <= 1.000001 ? 1 : mantissa <= 2 ? 2 : mantissa <= 5 ? 5 : 10;
    return exponent < 0 ? round / pow(10, -exponent) : round * pow(10, exponent);
}

static bool is_whole(double x, double scale)
{
    return round(x * scale) / scale == x;
}

struct steps steps_over(dexpeak_interval span, double step, double wanted)
{
    double length = span.hi - span.lo;
    if (!isfinite(length))
        fail("the range %g..%g must be finite", span.lo, span.hi);
    if (isnan(step))
        step = length > 0 ? round_step(length / wanted) : 1;
    /* The ends are rounded, so the last step may fall short of the upper one by that much. */
    double slack = fmin(0.25, 4e-16 * (fabs(span.lo) + fabs(span.hi)) / step);
    double count = floor(length / step + slack) + 1;
    if (!(count <= MAX_STEPS))
        fail("--step %g gives %.3g rows, which is more than the limit of %g", step, count,
             MAX_STEPS);
    struct steps steps = {span, step, (uint64_t)count, 0};
    double scale = 1;
    for (int digits = 0; digits <= 22 && scale * (fabs(span.lo) + length) < 0x1p52; digits++) {
        if (is_whole(span.lo, scale) && is_whole(step, scale)) {
            steps.scale = scale;
            break;
        }
        scale *= 10;
    }
    return steps;
}

/* In decimals where it can be, so that the third step of 0.1 is 0.3. */
double step_value(const struct steps *steps, uint64_t k)
{
    double scale = steps->scale;
    double x =
        scale ? (round(steps->span.lo * scale) + (double)k * round(steps->step * scale)) / scale
              : fma((double)k, steps->step, steps->span.lo);
    return fmin(x, steps->span.hi);
}
