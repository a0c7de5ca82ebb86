/* Functions whose zeros are known: roots, humps, plateaus, jumps and gaps. */
#include "numeric/inverse.h"
#include "support/random.h"

#include <criterion/criterion.h>
#include <math.h>

enum { POINTS = 25 };

typedef double function(double x, double a);

static int evaluations;

/* Over 0..12, in steps of a half. */
static struct inverse searched(function *f, double a, bool least_only)
{
    static double scan[POINTS];
    for (int k = 0; k < POINTS; k++)
        scan[k] = 0.5 * k;

    struct inverse search = {scan, POINTS, 1, 1e-14, .least_only = least_only};
    dexpeak_inverse_begin(&search);
    for (evaluations = 1; dexpeak_inverse_step(&search, f(search.x, a)); evaluations++)
        cr_assert(evaluations < 1000 && search.x >= 0 && search.x <= 12);
    return search;
}

static void expect(function *f, double a, enum solutions solutions, double first, double last)
{
    struct inverse search = searched(f, a, false);
    cr_expect_eq(search.solutions, solutions, "%d at %.17g", search.solutions, a);
    cr_expect(isnan(first) ? isnan(search.first) : fabs(search.first - first) < 1e-10,
              "%.17g at %.17g", search.first, a);
    cr_expect(isnan(last) ? isnan(search.last) : fabs(search.last - last) < 1e-10, "%.17g at %.17g",
              search.last, a);
}

static double smooth(double x, double a)
{
    return expm1((x - a) / 3);
}

static double corner(double x, double a)
{
    return 0.01 - fabs(x - a);
}

static double near_miss(double x, double a)
{
    return -1e-6 - (x - a) * (x - a);
}

static double narrow_plateau(double x, double a)
{
    return fmin(x - a, 0) + fmax(x - a - 0.1, 0);
}

static double open_plateau(double x, double a)
{
    return fmin(x - a, 0);
}

static double jump(double x, double a)
{
    return x - a + (x < a ? -1e-3 : 1e-3);
}

static double root_beside_a_gap(double x, double a)
{
    return x < a + 1e-4 ? log(1e-4 / (a + 1e-4 - x)) : NAN;
}

static double change_across_a_gap(double x, double a)
{
    return fabs(x - a) < 0.05 ? NAN : x - a;
}

Test(inverse, each_kind_of_zero_is_told_from_the_others)
{
    struct random random = {.seed = 1};
    for (int k = 0; k < 400; k++) {
        /* Every fourth lies on the scan. */
        double a = random_uniform(&random, 1, 11);
        a = k % 4 ? a : round(2 * a) / 2;

        expect(smooth, a, ONE_SOLUTION, a, a);
        cr_expect_leq(evaluations, POINTS + 9);
        expect(corner, a, SEVERAL_SOLUTIONS, a - 0.01, a + 0.01);
        expect(near_miss, a, NO_SOLUTION, NAN, NAN);
        expect(narrow_plateau, a, WHOLE_INTERVAL, a, a + 0.1);
        expect(open_plateau, a, WHOLE_INTERVAL, a, 12);
        expect(jump, a, ONLY_A_JUMP, NAN, NAN);
        cr_expect_float_eq(searched(jump, a, false).jump, a, 1e-13);
        expect(root_beside_a_gap, a, ONE_SOLUTION, a, a);
        expect(change_across_a_gap, a, NO_SOLUTION, NAN, NAN);
    }
}

Test(inverse, the_ends_count)
{
    expect(smooth, 0, ONE_SOLUTION, 0, 0);
    expect(smooth, 12, ONE_SOLUTION, 12, 12);
    expect(open_plateau, -1, WHOLE_INTERVAL, 0, 12);
    expect(smooth, 13, NO_SOLUTION, NAN, NAN);
}

Test(inverse, a_search_for_the_least_stops_there)
{
    cr_expect_float_eq(searched(corner, 1.2, true).first, 1.19, 1e-13);
    cr_expect_lt(evaluations, POINTS);
}
