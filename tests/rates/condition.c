#include "rates/condition.h"

#include "base/length.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

TestSuite(condition, .fini = flint_cleanup);

static const char *kind_label(int kind)
{
    return dexpeak_kind_name(kind);
}

static const dexpeak_column columns[] = {{"t_cross", "ms", "", DEXPEAK_NUMBERS, NULL},
                                         {"peak", "nS", "", DEXPEAK_NUMBERS, NULL},
                                         {"peak_kind", NULL, "", DEXPEAK_LABELS, kind_label},
                                         {"certified", NULL, "", DEXPEAK_BOOLEANS, NULL},
                                         {"cell", NULL, "", DEXPEAK_STRINGS, NULL},
                                         {"exc.rate", "1/ms", "", DEXPEAK_NUMBERS, NULL}};

/* Four rows, repeated past the end of several blocks. */
enum { ROWS = 2503 };

static void expect_rows(const char *text, const char *wanted)
{
    static double t_cross[ROWS], peak[ROWS], rate[ROWS];
    static uint8_t kind[ROWS], certified[ROWS], met[ROWS];
    static const char *cell[ROWS];
    for (size_t k = 0; k < ROWS; k++) {
        t_cross[k] = (double[]){1, 2, 3, NAN}[k % 4];
        peak[k] = (double[]){0.25, 1, 0.75, 0}[k % 4];
        rate[k] = (double[]){0.5, 1, 2, INFINITY}[k % 4];
        kind[k] = (uint8_t[]){DEXPEAK_ONSET, DEXPEAK_EDGE, DEXPEAK_ONSET, DEXPEAK_NONE}[k % 4];
        certified[k] = k % 2;
        cell[k] = (const char *[]){"a b", "pv", "21", ""}[k % 4];
    }

    dexpeak_condition *c;
    dexpeak_error error;
    cr_assert_eq(dexpeak_condition_new(&c, text, columns, LENGTH(columns), &error), DEXPEAK_OK,
                 "%s: %s", text, error.message);
    void *arrays[] = {t_cross, peak, kind, certified, (void *)cell, rate};
    cr_assert(dexpeak_condition_test(met, c, arrays, ROWS));
    size_t right = 0;
    while (right < ROWS && met[right] == wanted[right % 4] - '0')
        right++;
    cr_expect_eq(right, ROWS, "%s is wrong in row %zu", text, right);
    dexpeak_condition_free(c);
}

Test(condition, numbers_units_and_logic)
{
    expect_rows("t_cross < 2", "1000");
    expect_rows("t_cross <= 2 and peak > 0.5", "0100");
    expect_rows("t_cross > 2 or peak < 0.1", "0011");
    expect_rows("1 < t_cross <= 3", "0110");
    expect_rows("t_cross == 0.002*second", "0100");
    expect_rows("t_cross >= 2ms and peak < 0.001 uS", "0010");
    expect_rows("t_cross + 1 > 0.003 s", "0010");
    expect_rows("exp(-t_cross) > peak", "1000");
    expect_rows("min(t_cross, 4*peak)**2 > 5", "0010");
    expect_rows("exc.rate > 1500 Hz", "0011");
    expect_rows("exc.rate == inf", "0001");
    expect_rows("1 < 2", "1111");
}

Test(condition, a_comparison_with_a_missing_value_is_false)
{
    expect_rows("t_cross >= 2", "0110");
    expect_rows("t_cross != 2", "1010");
    expect_rows("t_cross < inf", "1110");
    expect_rows("not t_cross < 2", "0111");
    expect_rows("missing(t_cross)", "0001");
    expect_rows("missing(t_cross + peak) or t_cross > 2", "0011");
}

Test(condition, labels_truths_and_text)
{
    expect_rows("peak_kind == onset", "1010");
    expect_rows("'onset' != peak_kind", "0101");
    expect_rows("certified and peak_kind == \"none\"", "0001");
    expect_rows("certified == false", "1010");
    expect_rows("cell == 'a b' or cell == pv", "1100");
    expect_rows("cell != pv", "1011");
    expect_rows("cell > 20", "0010");
}

Test(condition, a_slip_is_explained)
{
    static const char *const slips[][2] = {
        {"t_cros < 2", "did you mean t_cross? The columns are t_cross peak peak_kind"},
        {"peak = 2", "compare with =="},
        {"peak + 1", "true or false"},
        {"", "it ends where"},
        {"t_cross < 2 mV", "is in ms, but the right side is in mV"},
        {"peak_kind == onsett", "one of 'none', 'unopposed', 'onset'"},
        {"peak_kind > 1", "one of 'none'"},
        {"peak == 'onset'", "is text"},
        {"peak > 1 && certified", "write 'and'"},
        {"peak > 1 certified", "found 'certified'"},
        {"peak and certified", "must be boolean"},
        {"cell == 'a", "never closed"},
        {"V > 1", "no column V"},
        {"rand() < 0.5", "no function rand"}};
    for (size_t k = 0; k < LENGTH(slips); k++) {
        dexpeak_condition *c;
        dexpeak_error error = {0};
        cr_expect_eq(dexpeak_condition_new(&c, slips[k][0], columns, LENGTH(columns), &error),
                     DEXPEAK_INVALID, "%s", slips[k][0]);
        cr_expect(strstr(error.message, slips[k][1]), "%s: %s", slips[k][0], error.message);
    }
}

Test(condition, tells_which_columns_it_needs)
{
    const char *text = "t_cross<1e3 and cell=='peak'";
    cr_expect(dexpeak_condition_mentions(text, "t_cross"));
    cr_expect_not(dexpeak_condition_mentions(text, "peak"));
    cr_expect_not(dexpeak_condition_mentions(text, "t"));
    cr_expect_not(dexpeak_condition_mentions(text, "e3"));

    dexpeak_condition *c;
    cr_assert_eq(dexpeak_condition_new(&c, text, columns, LENGTH(columns), NULL), DEXPEAK_OK);
    for (size_t k = 0; k < LENGTH(columns); k++)
        cr_expect_eq(dexpeak_condition_uses(c, k), k == 0 || k == 4);
    dexpeak_condition_free(c);
}
