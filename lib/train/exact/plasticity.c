/* The recursion of Tsodyks and Markram and its fixed point, in ball arithmetic. */
#include "train/exact/plasticity.h"

#include "base/length.h"
#include "train/exact/terms.h"

void dexpeak_exact_release_amplitude(arb_t out, const struct exact_release *release, slong bits)
{
    arb_div(out, release->u, release->U, bits);
    arb_mul(out, out, release->x, bits);
    arb_mul(out, out, release->g, bits);
}

/* x becomes 1 + (x (1 - u) - 1) unrecovered, and u becomes U + (u (1 - f) + f - U) unfaded. */
void dexpeak_exact_release_next(struct exact_release *release, slong bits)
{
    arb_t rest;
    arb_init(rest);

    one_minus(rest, release->u, bits);
    arb_mul(release->x, release->x, rest, bits);
    arb_sub_ui(release->x, release->x, 1, bits);
    arb_mul(release->x, release->x, release->unrecovered, bits);
    arb_add_ui(release->x, release->x, 1, bits);

    one_minus(rest, release->f, bits);
    arb_mul(release->u, release->u, rest, bits);
    arb_sub(rest, release->f, release->U, bits);
    arb_add(release->u, release->u, rest, bits);
    arb_mul(release->u, release->u, release->unfaded, bits);
    arb_add(release->u, release->u, release->U, bits);
    arb_clear(rest);
}

/* The fixed point of that: u = (U + (f - U) unfaded)/(1 - (1 - f) unfaded), and
 * x = (1 - r)/(1 - (1 - u) r). */
static void settle(struct exact_release *release, slong bits)
{
    arb_t divisor;
    arb_init(divisor);

    arb_sub(release->u, release->f, release->U, bits);
    arb_mul(release->u, release->u, release->unfaded, bits);
    arb_add(release->u, release->u, release->U, bits);
    one_minus(divisor, release->f, bits);
    arb_mul(divisor, divisor, release->unfaded, bits);
    one_minus(divisor, divisor, bits);
    arb_div(release->u, release->u, divisor, bits);

    one_minus(divisor, release->u, bits);
    arb_mul(divisor, divisor, release->unrecovered, bits);
    one_minus(divisor, divisor, bits);
    one_minus(release->x, release->unrecovered, bits);
    arb_div(release->x, release->x, divisor, bits);
    arb_clear(divisor);
}

/* exp(-interval/tau), or 0 for a zero tau or a single pulse. */
static void set_remaining(arb_t out, const dexpeak_train *train, double tau, slong bits)
{
    if (tau == 0 || train->pulses == 1)
        return;

    arb_t divisor;
    arb_init(divisor);
    arb_set_d(divisor, tau);
    arb_set_d(out, -train->interval);
    arb_div(out, out, divisor, bits);
    arb_exp(out, out, bits);
    arb_clear(divisor);
}

void dexpeak_exact_release_init(struct exact_release *release, struct schedule source,
                                dexpeak_event_type type, slong bits)
{
    const dexpeak_train *train = source.train;
    const dexpeak_plasticity *plasticity = type ? &train->i : &train->e;
    double g = type ? train->pair.i.g : train->pair.e.g;
    arb_ptr balls[] = {release->g, release->U,           release->f,      release->u,
                       release->x, release->unrecovered, release->unfaded};
    const double values[] = {
        g, plasticity->U, dexpeak_increment(train, source.f, type), plasticity->U, 1, 0, 0};
    for (size_t k = 0; k < LENGTH(values); k++) {
        arb_init(balls[k]);
        arb_set_d(balls[k], values[k]);
    }

    set_remaining(release->unrecovered, train, plasticity->tau_rec, bits);
    set_remaining(release->unfaded, train, plasticity->tau_fac, bits);
    if (isinf(train->pulses))
        settle(release, bits);
}

void dexpeak_exact_release_clear(struct exact_release *release)
{
    arb_clear(release->g);
    arb_clear(release->U);
    arb_clear(release->f);
    arb_clear(release->u);
    arb_clear(release->x);
    arb_clear(release->unrecovered);
    arb_clear(release->unfaded);
}
