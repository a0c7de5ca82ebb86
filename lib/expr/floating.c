/* Rounding to nearest is monotonic, so the four operations on the ends of their arguments enclose
 * the rounded results between them. The functions are enclosed in Arb, and widened. */
#include "expr/floating.h"

#include <float.h>

enum { FUNCTION_BITS = 64, FUNCTION_ULPS = 2 };

static const struct floating ANY_NUMBER = {-INFINITY, INFINITY, NO_EXPR};

static bool is_below(double a, double b)
{
    return a < b || (a == b && signbit(a) && !signbit(b));
}

static struct floating between(double a, double b)
{
    return is_below(b, a) ? (struct floating){b, a, NO_EXPR} : (struct floating){a, b, NO_EXPR};
}

static struct floating hull(struct floating a, struct floating b)
{
    return between(between(a.lo, b.lo).lo, between(a.hi, b.hi).hi);
}

static struct floating clipped(struct floating x, double lo, double hi)
{
    return between(x.lo <= lo ? lo : fmin(x.lo, hi), x.hi <= lo ? lo : fmin(x.hi, hi));
}

static bool holds_zero(struct floating x)
{
    return x.lo <= 0 && x.hi >= 0;
}

static bool holds_infinity(struct floating x)
{
    return isinf(x.lo) || isinf(x.hi);
}

static bool has_both_signs(struct floating x)
{
    return signbit(x.lo) && !signbit(x.hi);
}

static struct floating negated(struct floating x)
{
    return between(-x.hi, -x.lo);
}

static struct floating magnitude(struct floating x)
{
    struct floating ends = between(fabs(x.lo), fabs(x.hi));
    return between(holds_zero(x) ? 0 : ends.lo, ends.hi);
}

/* A result is taken to overflow, or to underflow to a zero of its own sign, if it nearly does. */
static struct floating widened(const arb_t x)
{
    if (!arb_is_finite(x))
        return ANY_NUMBER;

    struct floating y = between(dexpeak_ball_lower(x), dexpeak_ball_upper(x));
    for (int k = 0; k < FUNCTION_ULPS; k++)
        y = between(nextafter(y.lo, -INFINITY), nextafter(y.hi, INFINITY));
    if (arb_is_nonnegative(x) && y.lo <= 0)
        y.lo = 0;
    if (arb_is_negative(x) && y.hi >= 0)
        y.hi = -0.0;
    return y;
}

static struct floating on_ball(enum op op, struct floating a)
{
    arb_ptr x = _arb_vec_init(4), y = x + 1;
    arb_set_d(x, a.lo);
    arb_set_d(y, a.hi);
    if (a.lo != a.hi)
        arb_union(x, x, y, FUNCTION_BITS);
    dexpeak_series_function(y, op, x, x + 2, 1, FUNCTION_BITS);
    struct floating value = widened(y);
    _arb_vec_clear(x, 4);
    return value;
}

/* A function that is monotonic on the interval. Past this size of argument, each exponential has
 * overflowed or is at its limit in doubles, so one more point stands for all the rest. */
static struct floating monotonic(enum op op, struct floating a, double reach)
{
    a = clipped(a, -reach, reach);
    return hull(on_ball(op, between(a.lo, a.lo)), on_ball(op, between(a.hi, a.hi)));
}

/* For a function that is infinite at `pole`, and rises from there without bound. */
static struct floating logarithm(enum op op, struct floating a, double pole)
{
    struct floating y = monotonic(op, clipped(a, nextafter(pole, 1), DBL_MAX), DBL_MAX);
    return between(a.lo <= pole ? -INFINITY : y.lo, a.hi == INFINITY ? INFINITY : y.hi);
}

static struct floating function(enum op op, struct floating a)
{
    enum { SATURATED = 1000 };
    switch (op) {
    case OP_SQRT:
        a = clipped(a, 0, INFINITY);
        return between(sqrt(a.lo), sqrt(a.hi));
    case OP_EXP:
    case OP_SINH:
        return monotonic(op, a, SATURATED);
    case OP_EXPM1:
        return clipped(monotonic(op, a, SATURATED), -1, INFINITY);
    case OP_TANH:
        return clipped(monotonic(op, a, SATURATED), -1, 1);
    case OP_COSH:
        return monotonic(op, magnitude(a), SATURATED);
    case OP_EXPREL:
    case OP_EXPRELR: {
        /* Far below 0 the first is 1/|x|, and the second |x|. */
        struct floating y = monotonic(op, clipped(a, -DBL_MAX, SATURATED), DBL_MAX);
        return a.lo == -INFINITY ? between(op == OP_EXPREL ? 0 : y.lo, y.hi) : y;
    }
    case OP_LOG:
    case OP_LOG10:
    case OP_LOG1P:
        return logarithm(op, a, op == OP_LOG1P ? -1 : 0);
    case OP_ASIN:
    case OP_ACOS:
        return monotonic(op, a, 1);
    case OP_ATAN:
        return monotonic(op, a, DBL_MAX);
    case OP_SIN:
    case OP_COS:
        return clipped(on_ball(op, a), -1, 1);
    default:
        return on_ball(op, a);
    }
}

static struct floating corner_power(double base, double exponent)
{
    if (exponent == 0 || base == 1)
        return between(1, 1);
    if (base == 0 || isinf(base) || fabs(exponent) > 1e30)
        return (base > 1) == (exponent > 0) ? between(DBL_MAX, INFINITY) : between(0, DBL_TRUE_MIN);

    arb_ptr x = _arb_vec_init(2);
    arb_set_d(x, base);
    arb_set_d(x + 1, exponent);
    arb_pow(x, x, x + 1, 2L * FUNCTION_BITS);
    struct floating value = widened(x);
    _arb_vec_clear(x, 2);
    return value;
}

/* For a base that is not negative, a power is monotonic in each argument. */
static struct floating positive_power(struct floating a, struct floating b)
{
    struct floating y = hull(corner_power(a.lo, b.lo), corner_power(a.hi, b.lo));
    return b.lo == b.hi ? y : hull(y, hull(corner_power(a.lo, b.hi), corner_power(a.hi, b.hi)));
}

static struct floating power(struct floating a, struct floating b)
{
    if (b.lo != b.hi || b.lo != floor(b.lo))
        return positive_power(clipped(a, 0, INFINITY), b);

    struct floating size = positive_power(magnitude(a), b);
    if (fmod(b.lo, 2) == 0 || !signbit(a.lo))
        return size;
    return signbit(a.hi) ? negated(size) : hull(negated(size), size);
}

static bool may_be_nan(enum op op, struct floating a, struct floating b)
{
    if (op == OP_SUB)
        b = negated(b);
    if (op == OP_ADD || op == OP_SUB)
        return isnan(a.hi + b.lo) || isnan(a.lo + b.hi);
    if (op == OP_MUL)
        return (holds_zero(a) && holds_infinity(b)) || (holds_infinity(a) && holds_zero(b));
    if (op == OP_DIV)
        return (holds_zero(a) && holds_zero(b)) || (holds_infinity(a) && holds_infinity(b));
    return (op == OP_SIN || op == OP_COS || op == OP_TAN) && holds_infinity(a);
}

static struct floating apply(const struct node *node, struct floating a, struct floating b)
{
    switch (node->op) {
    case OP_NEG:
        return negated(a);
    case OP_ADD:
        return between(a.lo + b.lo, a.hi + b.hi);
    case OP_SUB:
        return between(a.lo - b.hi, a.hi - b.lo);
    case OP_MUL:
        if (node->arg[0] == node->arg[1])
            a = b = magnitude(a);
        return hull(between(a.lo * b.lo, a.lo * b.hi), between(a.hi * b.lo, a.hi * b.hi));
    case OP_DIV:
        if (has_both_signs(b))
            return ANY_NUMBER;
        return hull(between(a.lo / b.lo, a.lo / b.hi), between(a.hi / b.lo, a.hi / b.hi));
    case OP_LESS:
        return between(0, 1);
    case OP_POW:
        return power(a, b);
    default:
        return node->op >= OP_SQRT ? function(node->op, a) : ANY_NUMBER;
    }
}

void dexpeak_enclose_floating(struct floating *values, const struct series *s,
                              dexpeak_interval over)
{
    const struct tree *tree = s->tree;
    for (int place = 0; place < s->all.count; place++) {
        const struct node *node = &NODE(s->all.nodes[place]);
        if (node->op == OP_SYMBOL)
            values[place] = between(over.lo, over.hi);
        if (node->op == OP_SYMBOL || !node->varies)
            continue;

        struct floating a = values[s->arg[place][0]];
        struct floating b = node->arg[1] == NO_EXPR ? a : values[s->arg[place][1]];
        if (a.first_nan != NO_EXPR || b.first_nan != NO_EXPR)
            values[place] = a.first_nan != NO_EXPR ? a : b;
        else if (node->opaque || may_be_nan(node->op, a, b))
            values[place] = (struct floating){NAN, NAN, s->all.nodes[place]};
        else
            values[place] = apply(node, a, b);
    }
}
