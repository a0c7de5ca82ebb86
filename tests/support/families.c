#include "support/families.h"

#include <float.h>

const char *family_name(enum family family)
{
    static const char *const names[FAMILY_COUNT] = {
        "box",   "wide",           "weak inhibition", "two humps",     "alphas",
        "jumps", "alpha and jump", "nearly alpha",    "shared tau",    "nearly cancelling",
        "stiff", "far apart",      "round numbers",   "extreme units", "typed decimals",
        "tied"};
    return names[family];
}

static bool coin(struct random *random)
{
    return random_bits(random) & 1;
}

static dexpeak_synapse wide_synapse(struct random *random)
{
    dexpeak_synapse x;
    x.g = random_log_uniform(random, 0.01, 10);
    x.tau_rise = random_log_uniform(random, 0.05, 20);
    x.tau_decay = x.tau_rise * random_log_uniform(random, 0.5, 100);
    x.delta = coin(random) ? 0 : random_log_uniform(random, 0.01, 30);
    return x;
}

dexpeak_pair box_pair(struct random *random)
{
    dexpeak_pair p = {0};
    p.e.g = random_log_uniform(random, 0.02, 0.25);
    p.e.tau_rise = random_log_uniform(random, 1.5, 5);
    p.e.tau_decay = random_log_uniform(random, 8, 20);
    p.i.g = random_log_uniform(random, 0.04, 0.5);
    p.i.tau_rise = random_log_uniform(random, 1.5, 5);
    p.i.tau_decay = random_log_uniform(random, 14, 60);
    p.i.delta = random_uniform(random, 3, 8);
    return p;
}

static double nudged(struct random *random, double x)
{
    double step = random_log_uniform(random, 1e-16, 1e-3);
    return x * (coin(random) ? 1 + step : 1 - step);
}

static dexpeak_synapse round_synapse(struct random *random)
{
    uint64_t bits = random_bits(random);
    return (dexpeak_synapse){(double)(bits & 3), (double)(bits >> 2 & 3),
                             (double)(1 + (bits >> 4 & 3)), (double)(bits >> 6 & 3)};
}

static dexpeak_synapse rescaled(dexpeak_synapse x, double size, double time)
{
    return (dexpeak_synapse){x.g * size, x.tau_rise * time, x.tau_decay * time, x.delta * time};
}

#define NEXT(k, ...) \
    next_of(k, (const double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}) / sizeof(double))

/* Takes a digit off k, in the base of the list's length. */
static double next_of(uint64_t *k, const double *list, size_t count)
{
    double value = list[*k % count];
    *k /= count;
    return value;
}

dexpeak_pair typed_pair(size_t k)
{
    uint64_t rest = k;
    dexpeak_pair p = {0};
    p.i.delta = NEXT(&rest, 0, 1, 2, 5);
    p.i.tau_decay = NEXT(&rest, 5, 10, 20);
    p.i.tau_rise = NEXT(&rest, 0.5, 1, 2);
    p.e.tau_decay = NEXT(&rest, 2, 5, 10);
    p.e.tau_rise = NEXT(&rest, 0.5, 1, 2);
    p.i.g = NEXT(&rest, 0.5, 1, 2, 4);
    p.e.g = NEXT(&rest, 1, 2, 5);
    p.i.g *= p.e.g;
    return p;
}

static dexpeak_pair decimal_pair(uint64_t bits)
{
    dexpeak_pair p = {0};
    p.e.g = NEXT(&bits, 0.1, 0.7, 1, 3);
    p.i.g = p.e.g * NEXT(&bits, 0.5, 1, 1.5, 2, 3, 5);
    p.e.tau_rise = NEXT(&bits, 0, 0.1, 0.2, 0.3, 1);
    p.e.tau_decay = NEXT(&bits, 1, 2, 3, 5);
    p.i.tau_rise = NEXT(&bits, 0, 0.3, 0.5, 0.6, 1, 3);
    p.i.tau_decay = NEXT(&bits, 3, 5, 6, 10, 15);
    p.i.delta = NEXT(&bits, 0, 0, 0.5, 1, 2);
    return p;
}

/* I is a scaled copy of E, in tenths and hundredths, or peaks with it at the same height. */
static dexpeak_pair tied_pair(uint64_t bits)
{
    double g = NEXT(&bits, 1, 3, 7, 10, 25), rise = NEXT(&bits, 0, 1, 2, 5, 7, 10, 20, 30);
    double decay = NEXT(&bits, 5, 10, 20, 30, 83, 1000), onset = NEXT(&bits, 0, 0, 1, 2.5, -3);
    double scale = NEXT(&bits, 10, 11, 15, 20, 25, 30, 40, 50, 70, 100);
    if (NEXT(&bits, 0, 1, 1))
        return (dexpeak_pair){{g / 10, rise / 10, decay / 10, onset},
                              {g * scale / 100, rise * scale / 100, decay * scale / 100, onset}};

    double wide = NEXT(&bits, 0, 2.5, 3, 5, 10), narrow = wide ? NEXT(&bits, 0, 0.5, 1, 2) : 0;
    return (dexpeak_pair){{g / 10, wide, wide ? wide : decay / 10, onset},
                          {g / 10, narrow, narrow ? narrow : scale / 10, onset + wide - narrow}};
}

dexpeak_pair random_pair(struct random *random, enum family family)
{
    dexpeak_pair p;
    p.e = wide_synapse(random);
    p.i = wide_synapse(random);
    switch (family) {
    case BOX:
        return box_pair(random);
    case WEAK_INHIBITION:
        p = box_pair(random);
        p.i.g *= random_log_uniform(random, 1e-6, 0.1);
        p.i.delta *= random_uniform(random, 0, 1);
        break;
    case TWO_HUMPS:
        p.e = (dexpeak_synapse){1, random_uniform(random, 0.5, 1.2), 100, 0};
        p.i = (dexpeak_synapse){random_uniform(random, 0.05, 1.5), 2.5, 4.5, 0};
        p.i.delta = random_uniform(random, 0, 2.5);
        break;
    case ALPHAS:
        p.e.tau_decay = p.e.tau_rise;
        p.i.tau_decay = p.i.tau_rise = coin(random) ? p.i.tau_rise : p.e.tau_rise;
        break;
    case JUMPS:
        p.e.tau_rise *= coin(random);
        p.i.tau_rise = 0;
        break;
    case ALPHA_AND_JUMP:
        p.e.tau_decay = p.e.tau_rise;
        p.i.tau_rise = 0;
        break;
    case NEARLY_ALPHA:
        p.e.tau_decay = nudged(random, p.e.tau_rise);
        p.i.tau_decay = nudged(random, p.i.tau_rise);
        break;
    case SHARED_TAU:
        p.i.tau_rise = coin(random) ? p.e.tau_rise : coin(random) ? p.e.tau_decay : p.i.tau_rise;
        p.i.tau_decay = coin(random) ? p.e.tau_decay : nudged(random, p.e.tau_decay);
        break;
    case NEARLY_CANCELLING:
        p.i = p.e;
        p.i.g = coin(random) ? p.e.g : nudged(random, p.e.g);
        p.i.tau_rise = coin(random) ? p.e.tau_rise : nudged(random, p.e.tau_rise);
        p.i.tau_decay = coin(random) ? p.e.tau_decay : nudged(random, p.e.tau_decay);
        p.i.delta += coin(random) ? 0 : random_log_uniform(random, 1e-16, 1e-3);
        break;
    case STIFF:
        p.e.tau_rise *= random_log_uniform(random, 1e-12, 1);
        p.i.tau_rise *= random_log_uniform(random, 1e-12, 1);
        break;
    case FAR_APART:
        p.e.tau_rise *= random_log_uniform(random, 1e-40, 1);
        p.i.tau_rise *= coin(random) ? 1 : random_log_uniform(random, 1e-40, 1);
        p.e = rescaled(p.e, 1, coin(random) ? 1 : random_log_uniform(random, 1e-20, 1));
        break;
    case ROUND_NUMBERS:
        p.e = round_synapse(random);
        p.i = round_synapse(random);
        break;
    case TYPED:
        return decimal_pair(random_bits(random));
    case TIED:
        p = tied_pair(random_bits(random));
        break;
    case EXTREME_UNITS: {
        double size = random_log_uniform(random, 1e-250, 1e250);
        double time = random_log_uniform(random, 1e-250, 1e250);
        p = (dexpeak_pair){rescaled(p.e, size, time), rescaled(p.i, size, time)};
        break;
    }
    default:
        break;
    }
    return family != WEAK_INHIBITION && coin(random) ? (dexpeak_pair){p.i, p.e} : p;
}

double longest_tau(const dexpeak_pair *p)
{
    return fmax(fmax(p->e.tau_rise, p->e.tau_decay), fmax(p->i.tau_rise, p->i.tau_decay));
}

dexpeak_interval random_window(struct random *random, const dexpeak_pair *pair)
{
    if (coin(random))
        return (dexpeak_interval){-INFINITY, INFINITY};
    double lo =
        coin(random) ? pair->e.delta : longest_tau(pair) * random_uniform(random, -0.1, 0.5);
    double hi = lo + longest_tau(pair) * random_log_uniform(random, 0.01, 10);
    return (dexpeak_interval){lo, coin(random) && pair->i.delta >= lo ? pair->i.delta : hi};
}

static bool same_time(double a, double b, const dexpeak_pair *pair)
{
    return (isnan(a) && isnan(b)) ||
           fabs(a - b) <= 1e-10 * longest_tau(pair) + 4 * DBL_EPSILON * fabs(b);
}

static bool same_extremum(dexpeak_extremum a, dexpeak_extremum b, const dexpeak_pair *pair)
{
    return a.kind == b.kind && same_time(a.t, b.t, pair) &&
           fabs(a.value - b.value) <= 1e-13 * fmax(pair->e.g, pair->i.g);
}

bool same_net(const dexpeak_net *a, const dexpeak_net *b, const dexpeak_pair *pair)
{
    return same_extremum(a->peak, b->peak, pair) && same_extremum(a->trough, b->trough, pair) &&
           same_time(a->t_cross, b->t_cross, pair);
}
