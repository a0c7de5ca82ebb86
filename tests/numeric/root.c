#include "numeric/root.h"

#include <criterion/criterion.h>
#include <math.h>

static double saturating(double x, void *root)
{
    return tanh(x / *(double *)root - 1);
}

static double undefined(double x, void *unused)
{
    (void)x, (void)unused;
    return NAN;
}

Test(root, crosses_any_number_of_decades)
{
    for (int exponent = -300; exponent < 300; exponent += 7) {
        double want = pow(10, exponent);
        cr_expect_float_eq(dexpeak_root(saturating, &want, 0, 1e305, -1, 1, 1) / want, 1, 1e-15);
    }
}

/* GSL's default handler is in place, and would abort. */
Test(root, never_reaches_the_error_handler)
{
    cr_expect(isnan(dexpeak_root(undefined, NULL, 1, 2, -1, 1, 1)));
    cr_expect(isnan(dexpeak_root(undefined, NULL, 1, 2, 1, 1, 1)));
    cr_expect(isnan(dexpeak_root(undefined, NULL, 2, 1, -1, 1, 1)));
}
