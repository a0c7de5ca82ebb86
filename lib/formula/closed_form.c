/* The cases in which a stationary peak's time has a formula. doc/model.md derives them. */
#include "formula/piecewise.h"

static bool is_alpha(const struct conductance *x)
{
    return x->rise == x->decay;
}

enum pairing dexpeak_pairing(const struct conductance both[2])
{
    const struct conductance *e = &both[EXCITATION], *i = &both[INHIBITION];
    if (e->g == ZERO || i->g == ZERO)
        return NO_CLOSED_FORM;

    if (conductance_jumps(e) && conductance_jumps(i))
        return TWO_EXPONENTIALS;
    if ((e->rise == i->rise && e->decay == i->decay) ||
        (e->rise == i->decay && e->decay == i->rise))
        return SHARED_KINETICS;
    if (is_alpha(e) && conductance_jumps(i))
        return ALPHA_AND_EXPONENTIAL;
    return conductance_jumps(e) && is_alpha(i) ? EXPONENTIAL_AND_ALPHA : NO_CLOSED_FORM;
}

/* g_i e^(lag/tau): what I takes from g_e, the weight that E gives to the exponential with tau. */
static expr opposing_weight(struct tree *tree, struct conductance e, struct conductance i, expr tau)
{
    return MUL(i.g, EXP(DIV(SUB(i.delta, e.delta), tau)));
}

/* C is a difference of two exponentials, so it has one extremum. It is a positive maximum if both
 * have positive weights. */
static struct closed_form shared_kinetics(struct tree *tree, struct conductance e,
                                          struct conductance i, bool are_alpha)
{
    expr at_decay = opposing_weight(tree, e, i, e.decay);
    expr at_rise = opposing_weight(tree, e, i, e.rise);
    struct closed_form form = {.test_count = are_alpha ? 1 : 2,
                               .tests = {{e.g, ABOVE, at_decay}, {e.g, ABOVE, at_rise}}};
    if (are_alpha) {
        expr advance = DIV(MUL(SUB(i.delta, e.delta), at_decay), SUB(e.g, at_decay));
        form.how = "for alpha functions with one tau, C' = 0 is linear";
        form.time = SUB(ADD(e.delta, e.decay), advance);
        return form;
    }

    expr ratio = DIV(MUL(e.decay, SUB(e.g, at_rise)), MUL(e.rise, SUB(e.g, at_decay)));
    expr scale = DIV(MUL(e.rise, e.decay), SUB(e.decay, e.rise));
    if (e.ratio != NO_EXPR) {
        ratio = DIV(MUL(e.ratio, SUB(e.g, at_rise)), SUB(e.g, at_decay));
        scale = DIV(e.decay, SUB(e.ratio, ONE));
    }

    form.how = "with shared kinetics, C' = 0 is solved by a logarithm";
    form.time = ADD(e.delta, MUL(scale, APPLY(OP_LOG, ratio)));
    return form;
}

/* The one root of C' is a maximum if I decays faster. */
static struct closed_form two_exponentials(struct tree *tree, struct conductance e,
                                           struct conductance i)
{
    expr balance = ADD(APPLY(OP_LOG, DIV(MUL(i.g, e.decay), MUL(e.g, i.decay))),
                       DIV(SUB(i.delta, e.delta), i.decay));
    return (struct closed_form){
        .how = "for two single exponentials, C' = 0 is solved by a logarithm",
        .time = ADD(e.delta, DIV(balance, SUB(DIV(ONE, i.decay), DIV(ONE, e.decay)))),
        .test_count = 1,
        .tests = {{i.decay, BELOW, e.decay}}};
}

/* With z the time past the alpha function's peak over its tau, C' = 0 reads z e^(-kappa z) =
 * height. The left side rises to 1/(e kappa) and, if kappa > 0, falls again. If the alpha function
 * is E, the maximum of C is the root on the way up, W0; if it is I, the root on the way down, W-1.
 */
static struct closed_form alpha_and_exponential(struct tree *tree, struct conductance alpha,
                                                struct conductance single, bool one_tau,
                                                enum op branch)
{
    expr tau = alpha.decay, top = ADD(alpha.delta, tau);
    expr height = MUL(DIV(MUL(single.g, tau), MUL(alpha.g, single.decay)),
                      EXP(DIV(SUB(single.delta, top), single.decay)));
    expr kappa = one_tau ? ZERO : SUB(ONE, DIV(tau, single.decay));
    struct closed_form form = {
        .how = "for an alpha function against an exponential, Lambert W solves C' = 0",
        .time = ADD(top, MUL(tau, height))};

    if (branch == OP_WM1)
        form.tests[form.test_count++] = (struct comparison){tau, BELOW, single.decay};
    if (!one_tau) {
        form.tests[form.test_count++] =
            (struct comparison){MUL(kappa, height), BELOW, EXP(NEG(ONE))};
        form.time = SUB(top, DIV(MUL(tau, APPLY(branch, NEG(MUL(kappa, height)))), kappa));
    }
    return form;
}

struct closed_form dexpeak_closed_form(struct tree *tree, const struct conductance both[2],
                                       const struct conductance written[2])
{
    struct conductance e = written[EXCITATION], i = written[INHIBITION];

    /* A single exponential's time constant is the one that is not 0. */
    if (both[EXCITATION].decay == ZERO)
        e.decay = e.rise;
    if (both[INHIBITION].decay == ZERO)
        i.decay = i.rise;
    bool one_tau = decay_of(&both[EXCITATION]) == decay_of(&both[INHIBITION]);

    switch (dexpeak_pairing(both)) {
    case TWO_EXPONENTIALS:
        return two_exponentials(tree, e, i);
    case SHARED_KINETICS:
        return shared_kinetics(tree, e, i, is_alpha(&both[EXCITATION]));
    case ALPHA_AND_EXPONENTIAL:
        return alpha_and_exponential(tree, e, i, one_tau, OP_W0);
    case EXPONENTIAL_AND_ALPHA:
        return alpha_and_exponential(tree, i, e, one_tau, OP_WM1);
    default:
        return (struct closed_form){
            .how = "it has no closed form; it is the highest of the roots of C_prime = 0",
            .time = NO_EXPR};
    }
}
