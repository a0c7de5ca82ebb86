/* One-sided limits against those of the textbooks. */
#include "expr/limit.h"

#include "base/length.h"
#include "rates/rates.h"
#include "support/rates.h"

TestSuite(limit, .fini = flint_cleanup);

/* Each is at v = 0. NaN stands for a limit that does not exist. */
static const struct {
    const char *text;
    double left, right;
} limits[] = {{"v/sinh(v/7)", 7, 7},
              {"(exp(v/10) - 1 - v/10)/v**2", 0.005, 0.005},
              {"(sin(v) - v)/v**3", -1 / 6.0, -1 / 6.0},
              {"(tan(v) - sin(v))/v**3", 0.5, 0.5},
              {"1/v - 1/log(1 + v)", -0.5, -0.5},
              {"1/v**2 - 1/tanh(v)**2", -2 / 3.0, -2 / 3.0},
              {"(sqrt(4 + v) - 2)/v", 0.25, 0.25},
              {"((8 + v)**(1/3) - 2)/v", 1 / 12.0, 1 / 12.0},
              {"(1 + v)**(1/v)", 2.718281828459045, 2.718281828459045},
              {"sqrt(v**2)/v", -1, 1},
              {"sin(sqrt(v))/sqrt(v)", NAN, 1},
              {"1/v", -INFINITY, INFINITY},
              {"1 + 1e-99/v**2", INFINITY, INFINITY},
              {"(cos(v) - 1)/v**3", INFINITY, -INFINITY},
              {"1e9 + log(v)", NAN, -INFINITY},
              {"v*log(v)", NAN, 0},
              {"v**v", NAN, 1},
              {"1/log(v)", NAN, 0},
              {"v/log(v)/v**2", NAN, -INFINITY},
              {"exp(1/v)", 0, INFINITY},
              {"exp(1/v)/v**9", 0, INFINITY},
              {"1/(1 + exp(1/v))", 1, 0},
              {"(exp(-1/v**2) + v)/v", 1, 1},
              {"tanh(1/v)", -1, 1},
              {"sin(1/v)", NAN, NAN}};

static bool holds(const arb_t ball, double expected)
{
    double middle = arf_get_d(arb_midref(ball), ARF_RND_NEAR);
    if (!isfinite(expected))
        return isnan(expected) ? isnan(middle) : middle == expected;
    return mag_cmp_2exp_si(arb_radref(ball), -200) < 0 &&
           fabs(middle - expected) <= 1e-15 * fabs(expected);
}

static void enclose(arb_t out, const char *text, int side)
{
    dexpeak_rates *rates = curve_of(text);
    struct series s;
    cr_assert(dexpeak_series_init(&s, &rates->tree, rates->roots, 1, 1));
    cr_assert(dexpeak_enclose_limit(out, &s, &(fmpq){0, 1}, side));
    dexpeak_series_clear(&s);
    dexpeak_rates_free(rates);
}

Test(limit, is_enclosed_tightly_from_each_side)
{
    arb_t ball;
    arb_init(ball);
    for (size_t k = 0; k < LENGTH(limits); k++)
        for (int side = -1; side <= 1; side += 2) {
            enclose(ball, limits[k].text, side);
            cr_expect(holds(ball, side < 0 ? limits[k].left : limits[k].right), "%s from %d: %g",
                      limits[k].text, side, dexpeak_ball_middle(ball));
        }
    arb_clear(ball);
}

/* Each of these depends on terms that an expansion has dropped. */
Test(limit, is_right_or_unknown_where_all_that_is_kept_cancels)
{
    static const struct {
        const char *text;
        double right;
    } hard[] = {{"(cos(v**5) + v**9 - 1)/v**9", 1},
                {"((1 + sqrt(v)) - 1)/v", INFINITY},
                {"((1 + v*log(v)) - 1)/v", -INFINITY},
                {"log(2*v) - log(v)", 0.6931471805599453},
                {"log(v**2)/log(v)", 2},
                {"exp(2/v)*exp(-1/v)", INFINITY},
                {"(tanh(1/v) - 1)*exp(2/v)", -2}};
    arb_t ball;
    arb_init(ball);
    for (size_t k = 0; k < LENGTH(hard); k++) {
        enclose(ball, hard[k].text, 1);
        cr_expect(holds(ball, NAN) || holds(ball, hard[k].right), "%s", hard[k].text);
    }
    arb_clear(ball);
}
