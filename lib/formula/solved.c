/* The peak of one whole set. The solver says which piece applies, so no rebound is missed. */
#include "formula/piecewise.h"

/* At a corner or jump, the conductance that starts there. */
static int starting_side(const struct query *q)
{
    return q->net.peak.t == q->pair.e.delta ? EXCITATION : INHIBITION;
}

/* The solver's root, after a Newton step that gives it the digits of the tree's numbers. */
static expr stationary_time(struct derivation *d)
{
    struct tree *tree = &d->tree;
    expr t = dexpeak_expr_decimal(tree, d->query->net.peak.t);
    expr net = SUB(d->plain[EXCITATION].value, d->plain[INHIBITION].value);
    expr curvature = dexpeak_at_time(d, net, 2, t);
    if (BINARY(OP_LESS, curvature, ZERO) != ONE)
        return t;
    return SUB(t, DIV(dexpeak_at_time(d, net, 1, t), curvature));
}

/* Where C' = 0, a change of the time does not change C, so only an onset needs to carry the step.
 */
static expr time_for_value(struct derivation *d)
{
    const struct query *q = d->query;
    switch (q->net.peak.kind) {
    case DEXPEAK_UNOPPOSED:
        return d->plain[EXCITATION].theta;
    case DEXPEAK_ONSET:
        return d->varied[starting_side(q)].delta;
    case DEXPEAK_STATIONARY:
        return stationary_time(d);
    default:
        return dexpeak_expr_decimal(&d->tree, q->net.peak.t);
    }
}

/* At the onset of I the peak is the value just before it, unless the window opens there. */
static bool is_opposed(const struct query *q)
{
    double t = q->net.peak.t, onset = q->pair.i.delta;
    if (q->net.peak.kind == DEXPEAK_STATIONARY || t > onset)
        return true;
    return t == onset && (t == q->pair.e.delta || t == q->window.lo);
}

expr dexpeak_solved_peak(struct derivation *d)
{
    const struct query *q = d->query;
    struct tree *tree = &d->tree;
    if (q->net.peak.kind == DEXPEAK_NONE || q->diff == DEXPEAK_T)
        return ZERO;

    expr time = time_for_value(d);
    expr peak = q->net.peak.kind == DEXPEAK_UNOPPOSED
                    ? d->varied[EXCITATION].g
                    : dexpeak_at_time(d, d->varied[EXCITATION].value, 0, time);
    if (is_opposed(q))
        peak = SUB(peak, dexpeak_at_time(d, d->varied[INHIBITION].value, 0, time));
    return dexpeak_variation(d, peak);
}

static expr time_in(struct derivation *d, const struct conductance written[2], const char **how)
{
    const struct query *q = d->query;
    switch (q->net.peak.kind) {
    case DEXPEAK_UNOPPOSED:
        *how = "E reaches its own peak, g_e, while I is still zero";
        return written[EXCITATION].theta;
    case DEXPEAK_ONSET:
        *how = "it is at a corner or jump, where C' is not 0";
        return written[starting_side(q)].delta;
    case DEXPEAK_STATIONARY: {
        struct closed_form form = dexpeak_closed_form(&d->tree, d->plain, written);
        *how = form.how;
        return form.time;
    }
    case DEXPEAK_EDGE:
        *how = "it is at an end of the window";
        return dexpeak_expr_decimal(&d->tree, q->net.peak.t);
    default:
        *how = "C is never positive";
        return NO_EXPR;
    }
}

expr dexpeak_solved_time(struct derivation *d)
{
    struct tree *tree = &d->tree;
    const char *how;
    if (d->query->diff == NO_DIFF) {
        /* Functions of numbers are left standing, to show the form. */
        tree->numeric = false;
        return time_in(d, d->plain, &how);
    }

    if (d->query->net.peak.kind != DEXPEAK_STATIONARY || d->query->diff == DEXPEAK_T) {
        expr time = time_in(d, d->varied, &how);
        return time == NO_EXPR ? NO_EXPR : dexpeak_variation(d, time);
    }

    /* The root moves by what the step adds to C', over -C''. */
    expr time = stationary_time(d);
    expr varied = SUB(d->varied[EXCITATION].value, d->varied[INHIBITION].value);
    expr plain = SUB(d->plain[EXCITATION].value, d->plain[INHIBITION].value);
    expr push = dexpeak_variation(d, dexpeak_at_time(d, varied, 1, time));
    return NEG(DIV(push, dexpeak_at_time(d, plain, 2, time)));
}

expr dexpeak_solved_form(const char **how, struct derivation *d)
{
    struct conductance names[2];
    for (int side = EXCITATION; side <= INHIBITION; side++) {
        expr own[4];
        for (int k = 0; k < 4; k++)
            own[k] = dexpeak_expr_symbol(&d->tree, dexpeak_parameter_name(4 * side + k));
        names[side] = (struct conductance){
            own[0], own[1],  own[2],
            own[3], NO_EXPR, .theta = dexpeak_expr_symbol(&d->tree, "theta_e")};
    }
    return time_in(d, names, how);
}
