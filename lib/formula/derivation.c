/* Each conductance's formulas, and those that combine the two in closed form. */
#include "formula/derivation.h"

static expr decay_factor(struct tree *tree, expr s, expr tau)
{
    return EXP(NEG(DIV(s, tau)));
}

/* Fills alpha and peak_time, and returns alpha_star. */
static expr textbook_shape(struct tree *tree, struct conductance *x, expr s)
{
    expr rise = x->rise, decay = x->decay, rho = x->ratio;
    if (conductance_jumps(x)) {
        x->alpha = decay_factor(tree, s, ADD(rise, decay));
        x->peak_time = ZERO;
        return ONE;
    }
    if (rise == decay) {
        x->alpha = MUL(DIV(s, decay), decay_factor(tree, s, decay));
        x->peak_time = decay;
        return EXP(NEG(ONE));
    }

    x->alpha = SUB(decay_factor(tree, s, decay), decay_factor(tree, s, rise));
    if (rho != NO_EXPR) {
        x->peak_time = DIV(MUL(decay, APPLY(OP_LOG, rho)), SUB(rho, ONE));
        return SUB(POW(rho, DIV(ONE, SUB(ONE, rho))), POW(rho, DIV(rho, SUB(ONE, rho))));
    }

    expr spread = SUB(decay, rise), base = DIV(rise, decay);
    x->peak_time = DIV(MUL(MUL(rise, decay), APPLY(OP_LOG, DIV(decay, rise))), spread);
    return SUB(POW(base, DIV(rise, spread)), POW(base, DIV(decay, spread)));
}

/* What follows from the shape and its height. */
static void finish_textbook(struct tree *tree, struct conductance *x)
{
    x->theta = ADD(x->delta, x->peak_time);
    x->value = MUL(DIV(x->g, x->star), x->alpha);
    if (conductance_jumps(x))
        x->inverse_slope = ZERO;
    else if (x->rise == x->decay)
        x->inverse_slope = MUL(x->star, x->decay);
    else
        x->inverse_slope = DIV(x->star, SUB(DIV(ONE, x->rise), DIV(ONE, x->decay)));
}

/* The same without cancellation, for any two time constants, and 0 before the onset. */
static void make_stable(struct tree *tree, struct conductance *x, expr t)
{
    expr s = SUB(t, x->delta), is_early = BINARY(OP_LESS, t, x->delta);
    expr rise = BINARY(OP_MIN, x->rise, x->decay), decay = BINARY(OP_MAX, x->rise, x->decay);
    expr jumps = BINARY(OP_EQUAL, rise, ZERO), excess = DIV(SUB(decay, rise), rise);
    expr smooth_peak_time = CHOOSE(BINARY(OP_EQUAL, rise, decay), decay,
                                   DIV(MUL(decay, APPLY(OP_LOG1P, excess)), excess));
    expr risen = CHOOSE(jumps, ONE, DIV(BINARY(OP_SATURATE, s, DIV(excess, decay)), rise));

    x->peak_time = CHOOSE(jumps, ZERO, smooth_peak_time);
    x->theta = ADD(x->delta, x->peak_time);
    x->value = CHOOSE(is_early, ZERO, MUL(MUL(x->g, EXP(DIV(SUB(x->peak_time, s), decay))), risen));
    x->inverse_slope = MUL(rise, decay_factor(tree, x->peak_time, decay));

    if (!is_limit_shape(x)) {
        expr spread = SUB(x->decay, x->rise);
        x->alpha = MUL(MUL(DIV(DIV(spread, decay), rise), decay_factor(tree, s, decay)),
                       BINARY(OP_SATURATE, s, DIV(excess, decay)));
        x->star = DIV(MUL(decay_factor(tree, x->peak_time, x->decay), spread), x->decay);
    }
    x->alpha = CHOOSE(is_early, ZERO, x->alpha);
}

static struct conductance plain_conductance(struct derivation *d, int side)
{
    struct tree *tree = &d->tree;
    const expr *own = d->input + (side == INHIBITION ? DEXPEAK_G_I : DEXPEAK_G_E);
    int ratio = side == INHIBITION ? DEXPEAK_RHO_I : DEXPEAK_RHO_E;
    struct conductance x = {.g = own[0], .rise = own[1], .decay = own[2], .delta = own[3]};
    x.ratio = d->linked & BIT(ratio) ? d->input[ratio] : NO_EXPR;

    expr t = d->input[DEXPEAK_T];
    x.star = textbook_shape(tree, &x, SUB(t, x.delta));
    if (d->stable) {
        make_stable(tree, &x, t);
        return x;
    }

    x.star = dexpeak_name_part(d, side == INHIBITION ? "alpha_star_i" : "alpha_star", x.star);
    finish_textbook(tree, &x);
    return x;
}

static struct conductance varied_conductance(struct derivation *d, int side)
{
    struct tree *tree = &d->tree;
    const struct conductance *plain = &d->plain[side];
    int first = side == INHIBITION ? DEXPEAK_G_I : DEXPEAK_G_E;
    struct conductance x = *plain;
    x.g = dexpeak_varied_input(d, first);
    x.rise = dexpeak_varied_input(d, first + 1);
    x.decay = dexpeak_varied_input(d, first + 2);
    x.delta = dexpeak_varied_input(d, first + 3);

    /* alpha_star depends on rho = decay/rise alone. Since alpha' = 0 at the peak, the slope of
     * log(alpha_star) in log(rho) is peak_time/(decay - rise), or rho log(rho)/(rho - 1)^2. */
    if (!is_limit_shape(plain)) {
        expr stretch = dexpeak_collect(tree, SUB(DIV(d->slope[first + 2], plain->decay),
                                                 DIV(d->slope[first + 1], plain->rise)));
        expr rho = plain->ratio, gain = DIV(plain->peak_time, SUB(plain->decay, plain->rise));
        if (rho != NO_EXPR) {
            gain = DIV(MUL(rho, APPLY(OP_LOG, rho)), MUL(SUB(rho, ONE), SUB(rho, ONE)));
            x.ratio = ADD(rho, MUL(dexpeak_collect(tree, MUL(rho, stretch)), d->step));
        }
        x.star = ADD(plain->star, MUL(MUL(plain->star, MUL(gain, stretch)), d->step));
    }

    textbook_shape(tree, &x, SUB(dexpeak_varied_input(d, DEXPEAK_T), x.delta));
    finish_textbook(tree, &x);
    return x;
}

void dexpeak_derive_conductances(struct derivation *d)
{
    for (int side = EXCITATION; side <= INHIBITION; side++) {
        d->plain[side] = plain_conductance(d, side);
        d->varied[side] = d->query->diff == NO_DIFF ? d->plain[side] : varied_conductance(d, side);
    }
}

expr dexpeak_at_time(struct derivation *d, expr x, int order, expr time)
{
    for (int k = 0; k < order; k++)
        x = dexpeak_expr_derive(&d->tree, x, d->input[DEXPEAK_T]);
    return dexpeak_expr_substitute(&d->tree, x, &d->input[DEXPEAK_T], &time, 1);
}

/* P_onset is E's slope at the onset of I over I's slope there, each for a peak of 1. */
expr dexpeak_onset_ratio(struct derivation *d, const struct conductance both[2])
{
    struct tree *tree = &d->tree;
    struct conductance e = both[EXCITATION], i = both[INHIBITION];
    if (d->query->diff == DEXPEAK_T)
        return ZERO;

    expr unit = DIV(e.alpha, e.star);
    if (d->stable) {
        e.g = ONE;
        make_stable(tree, &e, d->input[DEXPEAK_T]);
        unit = e.value;
    }
    return MUL(i.inverse_slope, dexpeak_at_time(d, unit, 1, i.delta));
}

expr dexpeak_shortcut(struct derivation *d, const struct conductance both[2])
{
    struct tree *tree = &d->tree;
    struct conductance x[2] = {both[EXCITATION], both[INHIBITION]};
    expr plain_rise[2];

    /* The terms that it keeps are the faster ones, whatever they are called. C looks as it runs. */
    for (int side = EXCITATION; side <= INHIBITION; side++) {
        const struct conductance *plain = &d->plain[side];
        if (is_limit_shape(plain) || plain->g == ZERO)
            return NO_EXPR;

        expr is_swapped = plain->ratio == NO_EXPR ? BINARY(OP_LESS, plain->decay, plain->rise)
                                                  : BINARY(OP_LESS, plain->ratio, ONE);
        if (!d->is_c && is_swapped != ONE)
            is_swapped = ZERO;
        plain_rise[side] = CHOOSE(is_swapped, plain->decay, plain->rise);
        x[side].rise = CHOOSE(is_swapped, x[side].decay, x[side].rise);
        x[side].star = MUL(CHOOSE(is_swapped, NEG(ONE), ONE), x[side].star);
    }
    if (plain_rise[EXCITATION] == plain_rise[INHIBITION])
        return NO_EXPR;

    struct conductance e = x[EXCITATION], i = x[INHIBITION];
    expr balance = APPLY(OP_LOG, DIV(MUL(MUL(i.g, e.star), e.rise), MUL(MUL(e.g, i.star), i.rise)));
    return DIV(SUB(ADD(balance, DIV(i.delta, i.rise)), DIV(e.delta, e.rise)),
               SUB(DIV(ONE, i.rise), DIV(ONE, e.rise)));
}
