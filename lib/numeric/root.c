#include "numeric/root.h"

#include <float.h>
#include <gsl/gsl_roots.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

enum { MAX_ITERATIONS = 400, STATE_WORDS = 32 };

struct bracket {
    root_function *f;
    void *data;
    double lo, hi, f_lo, f_hi;
    double unit; /* GSL sees x/unit, so that its products stay in range */
    bool failed;
};

/* GSL aborts on a value that is not finite. It gets a zero instead, which ends the search. */
static double guarded(double scaled, void *data)
{
    struct bracket *b = data;
    double x = scaled * b->unit;
    double y = x == b->lo ? b->f_lo : x == b->hi ? b->f_hi : b->f(x, b->data);
    b->failed |= isnan(y);
    return isnan(y) ? 0 : fmax(-DBL_MAX / 4, fmin(y, DBL_MAX / 4));
}

static void cut(struct bracket *b, double x)
{
    double y = guarded(x, b);
    if (y != 0 && (y < 0) == (b->f_lo < 0))
        b->lo = x, b->f_lo = y;
    else
        b->hi = x, b->f_hi = y;
}

/* Brent's method falls back on halving, which is slow across decades: halve the logarithm first. */
static void narrow(struct bracket *b, double scale)
{
    double shrink = 0.25;
    while (b->lo == 0 && b->hi > DBL_MIN && b->f_hi != 0) {
        cut(b, fmax(DBL_MIN, fmin(scale, b->hi * shrink)));
        shrink *= shrink;
    }
    while (b->lo > 0 && b->hi > 4 * b->lo && b->f_hi != 0)
        cut(b, sqrt(b->lo) * sqrt(b->hi));
}

double dexpeak_root(root_function *f, void *data, double lo, double hi, double f_lo, double f_hi,
                    double scale)
{
    if (f_lo == 0 || f_hi == 0)
        return f_lo == 0 ? lo : hi;
    if (!((f_lo < 0 && f_hi > 0) || (f_lo > 0 && f_hi < 0)) || !(lo >= 0 && lo < hi) || isinf(hi))
        return NAN;
    struct bracket b = {f, data, lo, hi, f_lo, f_hi, 1, false};
    narrow(&b, scale);
    if (b.f_hi == 0 || b.lo == 0)
        return b.failed ? NAN : b.f_hi == 0 ? b.hi : 0;

    /* gsl_root_fsolver_alloc aborts without memory, so the state lives on the stack. */
    max_align_t state[STATE_WORDS];
    if (gsl_root_fsolver_brent->size > sizeof state)
        return NAN;
    gsl_root_fsolver solver = {.type = gsl_root_fsolver_brent, .state = state};
    gsl_function function = {guarded, &b};
    b.unit = ldexp(1, ilogb(b.hi));
    gsl_root_fsolver_set(&solver, &function, b.lo / b.unit, b.hi / b.unit);
    for (int k = 0; k < MAX_ITERATIONS; k++) {
        gsl_root_fsolver_iterate(&solver);
        if (solver.x_upper - solver.x_lower <= 2 * DBL_EPSILON * solver.x_upper)
            break;
    }
    return b.failed ? NAN : solver.root * b.unit;
}
