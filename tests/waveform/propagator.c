#include "certify/check_differences.h"
#include "support/random.h"
#include "support/waveforms.h"

Test(waveform_propagator, holds_where_time_constants_meet)
{
    dexpeak_waveform_list *list = from_equations("dx/dt = -x/d : 1\n"
                                                 "dg/dt = (x - g)/r : 1\n"
                                                 "du/dt = -u/(10*ms) + g/(250*ms) : 1\n"
                                                 "d : second\nr : second\n",
                                                 "");
    const double table[][3] = {{10.1, 9.9, 2.0000993423745237e-06},
                               {10.001, 9.999, 1.9802976971362083e-06},
                               {10, 10, 1.9800996674983362e-06}};
    for (int k = 0; k < 3; k++) {
        double matrix[9];
        cr_assert_eq(dexpeak_waveform_propagator(matrix, dexpeak_waveform_list_at(list, 0),
                                                 table[k], 0.1, NULL),
                     DEXPEAK_OK);
        EXPECT_CLOSE(matrix[6], table[k][2], 1e-15);
        cr_expect_eq(matrix[2], 0);
    }
    dexpeak_waveform_list_free(list);
}

static dexpeak_waveform_list *chain_of(int n)
{
    struct text text = {0};
    dexpeak_text_add(&text, "dx0/dt = -k0*x0 : 1\nk0 : Hz\n");
    for (int k = 1; k < n; k++)
        dexpeak_text_add(&text, "dx%d/dt = x%d/ms - k%d*x%d : 1\nk%d : Hz\n", k, k - 1, k, k, k);
    dexpeak_waveform_list *list = from_equations(text.bytes, "");
    free(text.bytes);
    return list;
}

static double next_rate(struct random *random, double rate)
{
    const double rates[] = {rate, nextafter(rate, 0),
                            rate * (1 + random_log_uniform(random, 1e-15, 0.1)),
                            rate > 10 ? rate / 1e6 : rate * 1e6};
    return rates[random_bits(random) % 4];
}

/* With a step of 1/8, the nodes are exact. */
Test(waveform_propagator, of_a_chain_is_its_divided_differences)
{
    struct random random = {.seed = 4};
    arb_t want;
    arb_init(want);
    for (int n = 1; n <= 8; n++) {
        dexpeak_waveform_list *list = chain_of(n);
        for (int set = 0; set < 12; set++) {
            double rates[8] = {random_log_uniform(&random, 0.001, 10)}, z[8], matrix[64];
            for (int k = 0; k < n; k++) {
                rates[k] = k ? next_rate(&random, rates[k - 1]) : rates[0];
                z[k] = -rates[k] / 8;
            }
            cr_assert_eq(dexpeak_waveform_propagator(matrix, dexpeak_waveform_list_at(list, 0),
                                                     rates, 0.125, NULL),
                         DEXPEAK_OK);
            for (int i = 0; i < n; i++)
                for (int j = 0; j <= i; j++) {
                    dexpeak_true_difference(want, z + j, (size_t)(i - j) + 1);
                    arb_mul_2exp_si(want, want, -3L * (i - j));
                    EXPECT_CLOSE(matrix[i * n + j], dexpeak_ball_middle(want), 3e-16);
                }
        }
        dexpeak_waveform_list_free(list);
    }
    arb_clear(want);
}

Test(waveform_propagator, works_for_the_complex_rates_that_measures_refuse)
{
    dexpeak_waveform_list *list =
        from_equations("dx/dt = (-x - 2*y)/ms : 1\ndy/dt = (2*x - y)/ms : 1\non_pre: x += 1", "#y");
    const dexpeak_waveform *waveform = dexpeak_waveform_list_at(list, 0);
    double matrix[4];
    cr_assert_eq(dexpeak_waveform_propagator(matrix, waveform, NULL, 0.5, NULL), DEXPEAK_OK);
    EXPECT_CLOSE(matrix[2], exp(-0.5) * sin(1), 1e-15);

    dexpeak_waveform_measures m;
    dexpeak_error error;
    cr_expect_eq(dexpeak_waveform_measure(&m, waveform, NULL, &error), DEXPEAK_INVALID);
    cr_expect(strstr(error.message, "complex rates 1 +- 2 i"), "%s", error.message);
    dexpeak_waveform_list_free(list);
}
