#include "certify/proof.h"
#include "support/families.h"

#include <criterion/criterion.h>

/* The proved peak, with one parameter moved by sign 2^-100. */
static void moved_peak(arb_t out, const dexpeak_pair *pair, dexpeak_interval window, int parameter,
                       int sign)
{
    struct exact_set set;
    struct proof proof;
    dexpeak_proof_init(&proof), dexpeak_exact_init(&set);
    dexpeak_exact_from_doubles(&set, pair, &window);
    fmpq_t step;
    fmpq_init(step);
    dexpeak_rational_from_double(step, ldexp(sign, -100));
    fmpq *field = &set.synapse[parameter / 4][parameter % 4];
    fmpq_add(field, field, step);
    cr_assert(dexpeak_prove(&proof, &set, NULL, 170, 4096));
    arb_set(out, proof.extremum[0].value);
    fmpq_clear(step), dexpeak_proof_clear(&proof), dexpeak_exact_clear(&set);
}

static double difference_quotient(const dexpeak_pair *pair, dexpeak_interval window, int parameter)
{
    arb_t up, down;
    arb_init(up), arb_init(down);
    moved_peak(up, pair, window, parameter, 1), moved_peak(down, pair, window, parameter, -1);
    arb_sub(up, up, down, 200);
    double quotient = ldexp(dexpeak_ball_middle(up), 99);
    arb_clear(up), arb_clear(down);
    return quotient;
}

Test(gradient, agrees_with_differences_in_arb_for_every_kind, .fini = flint_cleanup)
{
    const enum family families[] = {BOX, WIDE, TWO_HUMPS, ALPHAS, JUMPS, NEARLY_ALPHA, STIFF};
    struct random random = {.seed = 1};
    int seen[DEXPEAK_EDGE + 1] = {0};
    for (int k = 0; k < 140; k++) {
        dexpeak_pair pair = random_pair(&random, families[k % 7]);
        dexpeak_interval window = {-1, k % 3 ? INFINITY : random_uniform(&random, 0.1, 5)};
        dexpeak_net net;
        double gradient[8];
        const double values[] = {PAIR_VALUES(pair)};
        dexpeak_net_solve(&net, &pair, &window, NULL);
        dexpeak_peak_gradient(gradient, &pair, &net.peak);
        seen[net.peak.kind]++;
        for (int p = 0; p < 8; p++) {
            bool is_tau = p % 4 == 1 || p % 4 == 2, is_onset = p % 4 == 3;
            if ((is_tau && values[p] == 0) ||
                (is_onset && pair.e.delta == pair.i.delta && isnan(gradient[p])))
                continue;
            double want = difference_quotient(&pair, window, p);
            /* The peak's time is a double, whose rounding the fastest rate amplifies. */
            double floor = 1e-12 * fmax(pair.e.g, pair.i.g) * (k % 7 == 6 ? 1e9 : 100);
            cr_expect_float_eq(gradient[p], want, 1e-10 * fabs(want) + floor,
                               "parameter %d: %.17g, not %.17g; " PAIR_FORMAT, p, gradient[p], want,
                               PAIR_VALUES(pair));
        }
    }
    for (int kind = 0; kind <= DEXPEAK_EDGE; kind++)
        cr_expect_gt(seen[kind], 3, "%s", dexpeak_kind_name(kind));
}

Test(gradient, the_shortcut_balances_the_rise_terms)
{
    dexpeak_pair pair = {{0.1, 4, 12, 1}, {0.2, 2, 30, 4}};
    double t = dexpeak_approximate_peak_time(&pair);
    cr_expect_float_eq(0.1 * dexpeak_peak_factor(4, 12) / 4 * exp(-(t - 1) / 4),
                       0.2 * dexpeak_peak_factor(2, 30) / 2 * exp(-(t - 4) / 2), 1e-16);
    pair.i.tau_rise = 4;
    cr_expect(isnan(dexpeak_approximate_peak_time(&pair)));
    pair.i.tau_rise = 5;
    cr_expect(isnan(dexpeak_approximate_peak_time(&pair)));
}
