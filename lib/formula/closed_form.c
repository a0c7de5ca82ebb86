/* The cases in which the time of the net peak has a formula. doc/model.md derives them. */
#include "formula/derivation.h"
#include "synapse/conductance.h"

#include <math.h>

struct symbols {
    expr g, rise, decay, delta;
    dexpeak_synapse value;
};

static struct symbols sorted_symbols(const expr *own, const dexpeak_synapse *x)
{
    bool swapped = x->tau_rise > x->tau_decay;
    return (struct symbols){own[0], own[1 + swapped], own[2 - swapped], own[3],
                            dexpeak_synapse_sorted(*x)};
}

/* g_e - g_i e^(lag/tau): the weight that both conductances together give to one exponential. */
static expr net_weight(struct tree *tree, struct symbols e, struct symbols i, expr tau)
{
    return SUB(e.g, MUL(i.g, EXP(DIV(SUB(i.delta, e.delta), tau))));
}

static expr shared_kinetics(struct tree *tree, struct symbols e, struct symbols i)
{
    if (e.value.tau_rise == e.value.tau_decay) {
        expr lag = SUB(i.delta, e.delta);
        return SUB(ADD(e.delta, e.decay), DIV(MUL(MUL(i.g, lag), EXP(DIV(lag, e.decay))),
                                              net_weight(tree, e, i, e.decay)));
    }
    expr ratio = DIV(MUL(e.decay, net_weight(tree, e, i, e.rise)),
                     MUL(e.rise, net_weight(tree, e, i, e.decay)));
    return ADD(e.delta, DIV(MUL(MUL(e.rise, e.decay), APPLY(OP_LOG, ratio)), SUB(e.decay, e.rise)));
}

static expr two_exponentials(struct tree *tree, struct symbols e, struct symbols i)
{
    expr balance = ADD(APPLY(OP_LOG, DIV(MUL(i.g, e.decay), MUL(e.g, i.decay))),
                       DIV(SUB(i.delta, e.delta), i.decay));
    return ADD(e.delta, DIV(balance, SUB(DIV(ONE, i.decay), DIV(ONE, e.decay))));
}

static expr alpha_against_exponential(struct tree *tree, struct symbols alpha,
                                      struct symbols single, double t)
{
    expr tau = alpha.decay, top = ADD(alpha.delta, tau);
    expr height = MUL(DIV(MUL(single.g, tau), MUL(alpha.g, single.decay)),
                      EXP(DIV(SUB(single.delta, top), single.decay)));
    if (alpha.value.tau_decay == single.value.tau_decay)
        return ADD(top, MUL(tau, height));
    expr kappa = SUB(ONE, DIV(tau, single.decay));
    /* The value of W at this peak tells its branch. */
    double w = (1 - alpha.value.tau_decay / single.value.tau_decay) *
               (1 - (t - alpha.value.delta) / alpha.value.tau_decay);
    return SUB(top, DIV(MUL(tau, APPLY(w < -1 ? OP_WM1 : OP_W0, NEG(MUL(kappa, height)))), kappa));
}

static expr stationary_time(const char **how, struct tree *tree, struct symbols e, struct symbols i,
                            double t)
{
    bool e_jumps = e.value.tau_rise == 0, i_jumps = i.value.tau_rise == 0;
    bool e_alpha = e.value.tau_rise == e.value.tau_decay,
         i_alpha = i.value.tau_rise == i.value.tau_decay;
    if (e_jumps && i_jumps)
        return *how = "for two single exponentials, C' = 0 is solved by a logarithm",
               two_exponentials(tree, e, i);
    if (e.value.tau_rise == i.value.tau_rise && e.value.tau_decay == i.value.tau_decay)
        return *how = e_alpha ? "for alpha functions with one tau, C' = 0 is linear"
                              : "with shared kinetics, C' = 0 is solved by a logarithm",
               shared_kinetics(tree, e, i);
    if ((e_alpha && i_jumps) || (e_jumps && i_alpha))
        return *how = "for an alpha function against an exponential, Lambert W solves C' = 0",
               alpha_against_exponential(tree, e_alpha ? e : i, e_alpha ? i : e, t);
    *how = "it has no closed form; it is the highest of the roots of C_prime = 0";
    return NO_EXPR;
}

expr dexpeak_closed_peak_time(const char **how, struct tree *tree, const expr *input,
                              const dexpeak_pair *pair, const dexpeak_extremum *peak)
{
    struct symbols e = sorted_symbols(input, &pair->e),
                   i = sorted_symbols(input + DEXPEAK_G_I, &pair->i);
    switch (peak->kind) {
    case DEXPEAK_UNOPPOSED:
        *how = "E reaches its own peak, g_e, while I is still zero";
        return dexpeak_expr_symbol(tree, "theta_e");
    case DEXPEAK_ONSET:
        *how = "it is at a corner or jump, where C' is not 0";
        return peak->t == pair->e.delta ? e.delta : i.delta;
    case DEXPEAK_STATIONARY:
        return stationary_time(how, tree, e, i, peak->t);
    case DEXPEAK_EDGE:
        *how = "it is at an end of the window";
        return dexpeak_expr_decimal(tree, peak->t);
    default:
        *how = "C is never positive";
        return NO_EXPR;
    }
}
