/* Brackets the roots of each level of a mixture by those of the level above, and finds them. */
#include "train/segment.h"

#include <float.h>
#include <math.h>

enum { MAX_STEPS = 300 };

/* A step errs by its cube, so the one after a step of this relative size would not show. */
#define LAST_STEP 1e-5

/* Far more than the relative error of a root. */
#define REACH 1e-9

/* Functions that take the number of components, n, are compiled a second time for a train's two. */
#define UNROLLED static inline __attribute__((always_inline))

UNROLLED void states_at(struct term *out, const struct segment *segment, int n, double u)
{
    struct decays decays;
    mixture_decays(&decays, segment->mixture, segment->shift, u);
#pragma GCC unroll 2
    for (int j = 0; j < n; j++)
        out[j] = term_after(segment->start[j], segment->mixture, &decays, j);
}

void dexpeak_segment_at(struct term *out, const struct segment *segment, double u)
{
    states_at(out, segment, segment->mixture->count, u);
}

UNROLLED double level_of(const struct mixture *mixture, int n, int level, const struct term *state)
{
    const struct term *weights = mixture->weights + level * n;
    double sum = 0;
#pragma GCC unroll 2
    for (int j = 0; j < n; j++)
        sum += weights[j].y * state[j].y + weights[j].auxiliary * state[j].auxiliary;
    return sum;
}

/* A level F, with the slowest decay divided out: its value and two derivatives. */
struct shape {
    double value, slope, curve;
};

UNROLLED struct shape shape_of(const struct segment *segment, int n, int level,
                               const struct term *state)
{
    const struct mixture *mixture = segment->mixture;
    const struct term *weights = mixture->weights + level * n;
    struct shape sum = {0, 0, 0};

#pragma GCC unroll 2
    for (int j = 0; j < n; j++) {
        struct component faster = mixture->components[j];
        faster.decay_rate -= segment->slowest;
        faster.rise_rate -= segment->slowest;

        struct term slope = term_slope(state[j], &faster);
        struct term curve = term_slope(slope, &faster);
        sum.value += weights[j].y * state[j].y + weights[j].auxiliary * state[j].auxiliary;
        sum.slope += weights[j].y * slope.y + weights[j].auxiliary * slope.auxiliary;
        sum.curve += weights[j].y * curve.y + weights[j].auxiliary * curve.auxiliary;
    }
    return sum;
}

/* To 1e-4, which is enough to steer by: log(m) = 2 atanh((m - 1)/(m + 1)). */
static double rough_log(double x)
{
    int exponent;
    double m = M_SQRT2 * frexp(x, &exponent);
    double z = (m - 1) / (m + 1);
    return (exponent - 0.5) * M_LN2 + z * (2 + z * z * (2.0 / 3));
}

/* The step to the root of a constant plus one exponential that has this shape. Like Halley's method
 * it is cubic, but it also crosses a long tail at once. *nonlinearity is how far it is from
 * Newton's. */
static inline double step_to_root(double *nonlinearity, struct shape f)
{
    double inverse = 1 / f.slope;
    double newton = -f.value * inverse;
    *nonlinearity = newton * (f.curve * inverse);

    /* log(1 + b)/b, by a Pade approximant where b is small. */
    if (fabs(*nonlinearity) < 0.25)
        return newton * (6 + *nonlinearity) / (6 + 4 * *nonlinearity);
    if (!isfinite(*nonlinearity))
        return NAN;
    return newton / *nonlinearity * rough_log(*nonlinearity > -0.95 ? 1 + *nonlinearity : 0.05);
}

/* Halves a bracket, or its logarithm if it is wide. */
static double bisection(const struct segment *segment, double lo, double hi)
{
    if (lo == 0)
        return fmin(hi / 4, 1 / segment->slowest);
    return hi > 4 * lo ? sqrt(lo) * sqrt(hi) : lo + (hi - lo) / 2;
}

UNROLLED struct root root_near(const struct segment *segment, int n, const struct term *state,
                               double u, double step)
{
    const struct mixture *mixture = segment->mixture;
    struct root root = {u, step, 0, 0};
#pragma GCC unroll 2
    for (int j = 0; j < n; j++) {
        /* C' falls to zero over the step, so its mean is half of what it is at u. */
        root.value += state[j].y + step / 2 * term_slope(state[j], &mixture->components[j]).y;
        root.size += fabs(state[j].y);
    }
    return root;
}

UNROLLED struct root find_root(const struct segment *segment, int n, int level, double lo,
                               double hi, bool negative, double guess)
{
    struct term state[MAX_COMPONENTS];
    double nonlinearity;
    if (lo == 0 && !(guess > lo && guess < hi))
        guess = step_to_root(&nonlinearity, shape_of(segment, n, level, segment->start));

    double u = guess > lo && guess < hi ? guess : bisection(segment, lo, hi);
    for (int count = 1;; count++) {
        states_at(state, segment, n, u);
        struct shape f = shape_of(segment, n, level, state);
        if (f.value == 0 || hi - lo <= 2 * DBL_EPSILON * hi || count == MAX_STEPS)
            return root_near(segment, n, state, u, 0);

        if ((f.value < 0) == negative)
            lo = u;
        else
            hi = u;

        double step = step_to_root(&nonlinearity, f);
        bool inside = u + step >= lo && u + step <= hi;
        if (inside && fabs(step) <= LAST_STEP * u && fabs(nonlinearity) <= LAST_STEP)
            return root_near(segment, n, state, u, step);

        /* If steps have not done it by now, every other one is a bisection. */
        bool trusted = u + step > lo && u + step < hi && (count < 8 || count % 2);
        u = trusted ? u + step : bisection(segment, lo, hi);
    }
}

struct root dexpeak_segment_root(const struct segment *segment, int level, double lo, double hi,
                                 bool negative, double guess)
{
    if (segment->mixture->count == 2)
        return find_root(segment, 2, level, lo, hi, negative, guess);
    return find_root(segment, segment->mixture->count, level, lo, hi, negative, guess);
}

/* Whether each level is negative at the two ends of a search. */
struct signs {
    bool lo[MAX_RATES + 2], hi[MAX_RATES + 2];
};

/* Returns the lowest level that can have at most one root. By the rule of Budan and Fourier, a
 * level has no more roots than the sign changes from it upward that are lost between the ends. */
UNROLLED int take_signs(struct signs *out, const struct mixture *mixture, int n, int top,
                        const struct term *lo, const struct term *hi)
{
    bool above_lo = false;
    bool above_hi = false;
    int lost = 0;
    int lowest = top;

#pragma GCC unroll 4
    for (int level = top; level >= 1; level--) {
        /* Just after a zero, a level has the sign of the one above. */
        double at_lo = level_of(mixture, n, level, lo);
        double at_hi = level_of(mixture, n, level, hi);
        out->lo[level] = (at_lo < 0) | ((at_lo == 0) & above_lo);
        out->hi[level] = (at_hi < 0) | ((at_hi == 0) & above_hi);

        lost += level < top ? (out->lo[level] != above_lo) - (out->hi[level] != above_hi) : 0;
        lowest = lost <= 1 ? level : lowest;
        above_lo = out->lo[level];
        above_hi = out->hi[level];
    }
    return lowest;
}

/* Replaces the roots of the level above by those of this level, which has at most one between two
 * of them. A root can be nearer to a cut than the cut's own error, so both sides of each count. */
static int descend(struct root *roots, int count, const struct segment *segment, int level,
                   const struct signs *signs, dexpeak_interval span, double guess)
{
    double cuts[2 * MAX_RATES];
    int cut_count = 2 * count;
    for (int k = 0; k < cut_count; k++)
        cuts[k] = (roots[k / 2].u + roots[k / 2].step) * (k % 2 ? 1 + REACH : 1 - REACH);

    double left = span.lo;
    bool negative = signs->lo[level];
    int found = 0;
    for (int k = 0; k <= cut_count && found < MAX_RATES; k++) {
        double right = span.hi;
        bool negative_right = signs->hi[level];
        if (k < cut_count) {
            right = cuts[k];
            if (right <= left || right >= span.hi)
                continue;

            struct term state[MAX_COMPONENTS];
            dexpeak_segment_at(state, segment, right);
            negative_right = level_of(segment->mixture, segment->mixture->count, level, state) < 0;
        }

        if (negative != negative_right)
            roots[found++] = dexpeak_segment_root(segment, level, left, right, negative, guess);
        left = right;
        negative = negative_right;
    }
    return found;
}

int dexpeak_segment_turns(struct root turns[MAX_RATES], bool *falling,
                          const struct segment *segment, struct bound lo, struct bound hi,
                          double guess)
{
    struct signs signs;
    signs.lo[1] = false;

    const struct mixture *mixture = segment->mixture;
    int n = mixture->count;
    int top = mixture->top_level;
    int first = n == 2 && top == 4 ? take_signs(&signs, mixture, 2, 4, lo.state, hi.state)
                                   : take_signs(&signs, mixture, n, top, lo.state, hi.state);
    *falling = signs.lo[1];
    if (first == 1 && signs.lo[1] == signs.hi[1])
        return 0;

    int count = 0;
    for (int level = first; level >= 1; level--)
        count = descend(turns, count, segment, level, &signs, (dexpeak_interval){lo.u, hi.u},
                        level == 1 ? guess : NAN);
    return count;
}
