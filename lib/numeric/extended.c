/* Arithmetic on twofold numbers with an exponent of their own. */
#include "numeric/extended.h"

#include <stdbool.h>

static inline bool is_ordinary(double x)
{
    return x != 0 && isfinite(x);
}

static inline struct twofold shifted(struct twofold x, int64_t places)
{
    return (struct twofold){times_power_of_two(x.hi, (int)places),
                            times_power_of_two(x.lo, (int)places)};
}

/* The exponent that frexp gives, but as a rule without a call. */
static inline int exponent_of(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    int exponent = (int)(bits >> 52 & 0x7ff) - 1022;
    if (exponent == -1022)
        frexp(x, &exponent);
    return exponent;
}

static inline struct extended normalised(struct twofold x, int64_t exponent)
{
    if (!is_ordinary(x.hi))
        return (struct extended){{x.hi, 0}, 0};

    int places = exponent_of(x.hi);
    return (struct extended){shifted(x, -places), exponent + places};
}

struct extended dexpeak_extended(double x)
{
    return normalised((struct twofold){x, 0}, 0);
}

double dexpeak_extended_round(struct extended a)
{
    return ldexp(a.fraction.hi, (int)a.exponent);
}

struct extended dexpeak_extended_add(struct extended a, struct extended b)
{
    if (!isfinite(a.fraction.hi + b.fraction.hi))
        return dexpeak_extended(a.fraction.hi + b.fraction.hi);
    if (b.fraction.hi == 0)
        return a;
    if (a.fraction.hi == 0)
        return b;

    int64_t exponent = a.exponent > b.exponent ? a.exponent : b.exponent;
    return normalised(twofold_add(shifted(a.fraction, a.exponent - exponent),
                                  shifted(b.fraction, b.exponent - exponent)),
                      exponent);
}

struct extended dexpeak_extended_subtract(struct extended a, struct extended b)
{
    b.fraction = twofold_negate(b.fraction);
    return dexpeak_extended_add(a, b);
}

static struct extended multiply(struct extended a, struct extended b)
{
    double rough = a.fraction.hi * b.fraction.hi;
    if (!is_ordinary(rough))
        return dexpeak_extended(rough);
    return normalised(twofold_multiply(a.fraction, b.fraction), a.exponent + b.exponent);
}

struct extended dexpeak_extended_times(struct extended a, double b)
{
    return multiply(a, dexpeak_extended(b));
}

struct extended dexpeak_extended_square(struct extended a)
{
    return multiply(a, a);
}

struct extended dexpeak_extended_over(struct extended a, double b)
{
    struct extended divisor = dexpeak_extended(b);
    double rough = a.fraction.hi / divisor.fraction.hi;
    if (!is_ordinary(rough))
        return dexpeak_extended(rough);
    return normalised(twofold_divide(a.fraction, divisor.fraction), a.exponent - divisor.exponent);
}
