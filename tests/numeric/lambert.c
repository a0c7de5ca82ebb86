#include "numeric/lambert.h"

#include <criterion/criterion.h>
#include <dexpeak/dexpeak.h>
#include <math.h>

Test(lambert, exact_values_and_domain)
{
    cr_expect_float_eq(dexpeak_lambert_w0(M_E), 1, 3e-16);
    cr_expect_float_eq(dexpeak_lambert_w0(-M_LN2 / 2), -M_LN2, 1e-15);
    cr_expect_float_eq(dexpeak_lambert_wm1(-M_LN2 / 2), -2 * M_LN2, 1e-15);
    cr_expect_eq(dexpeak_lambert_w0(-1e-100), -1e-100);
    cr_expect(dexpeak_lambert_w0(-exp(-1)) == -1 && dexpeak_lambert_wm1(-exp(-1)) == -1);
    cr_expect(isnan(dexpeak_lambert_w0(-0.37)) && isnan(dexpeak_lambert_wm1(0.1)));
    cr_expect(dexpeak_lambert_wm1(0) == -INFINITY && dexpeak_lambert_w0(INFINITY) == INFINITY);
}

/* a = ln(r)/(r - 1) and r a have the same a e^-a. */
Test(lambert, partner)
{
    for (int k = -40; k <= 40; k++) {
        double r = pow(1.3, k), a = k ? log(r) / (r - 1) : 1;
        cr_expect_float_eq(dexpeak_lambert_partner(a, a - 1), r * a - 1, 4e-15 * (1 + r * a));
    }
    cr_expect_float_eq(dexpeak_lambert_partner(1, 1e-30), -1e-30, 1e-45);
}
