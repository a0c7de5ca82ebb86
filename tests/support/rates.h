#ifndef TESTS_RATES_H
#define TESTS_RATES_H

#include <criterion/criterion.h>
#include <dexpeak/dexpeak.h>
#include <stdio.h>

static inline dexpeak_equations *equations_of(const char *text)
{
    dexpeak_equations *equations;
    dexpeak_error error;
    cr_assert_eq(dexpeak_equations_new(&equations, text, &error), DEXPEAK_OK, "%s", error.message);
    return equations;
}

/* Frees the equations. */
static inline dexpeak_rates *compiled(dexpeak_equations *equations)
{
    dexpeak_rates *rates;
    dexpeak_error error;
    cr_assert_eq(dexpeak_rates_new(&rates, equations, NULL, 0, &error), DEXPEAK_OK, "%s",
                 error.message);
    dexpeak_equations_free(equations);
    return rates;
}

/* y as this expression of a dimensionless v. */
static inline dexpeak_rates *curve_of(const char *expression)
{
    char text[1024];
    snprintf(text, sizeof text, "v : 1\ny = %s : 1", expression);
    return compiled(equations_of(text));
}

static inline double first_at(const dexpeak_rates *rates, double v)
{
    double y, *out[8] = {&y};
    cr_assert_eq(dexpeak_rates_evaluate(out, rates, &v, 1, 0, 0, NULL), DEXPEAK_OK);
    return y;
}

#endif
