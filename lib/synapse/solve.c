/* The general solver, for one set. It lists the nodes between which C is monotonic (the onsets, the
 * roots of C' and the window's ends), and picks the extrema from them. */
#include "numeric/elementary.h"
#include "synapse/batch.h"
#include "synapse/conductance.h"
#include "synapse/overlap.h"

#include <float.h>
#include <math.h>

struct node {
    struct instant at;
    dexpeak_kind kind; /* DEXPEAK_NONE if it only ends a monotonic piece */
    double value;      /* of C */
    double error;
    bool own_peak; /* the first conductance's, so the value is exactly g */
};

struct node_list {
    struct overlap overlap;
    double sign; /* C = sign D */
    bool both;   /* neither conductance is zero throughout */
    int count;
    struct node nodes[MAX_ROOTS + 3];
};

static double since(struct instant at, const dexpeak_synapse *x)
{
    return (at.base - x->delta) + at.offset;
}

static void add_node(struct node_list *list, struct instant at, dexpeak_kind kind)
{
    struct overlap *overlap = &list->overlap;
    double value = 0, error = 0;
    if (overlap->precise) {
        value = dexpeak_precise_value(overlap, at);
        error = DBL_EPSILON * fabs(value);
    } else {
        for (int side = 0; side < (at.alone ? 1 : 2); side++) {
            const dexpeak_synapse *x = &overlap->synapse[side];
            double s = since(at, x), g = dexpeak_synapse_after(x, 0, s);
            value += side ? -g : g;
            error += g > 0 ? DBL_EPSILON * g * (8 + 2 * s / x->tau_decay) : 0;
            overlap->doubtful |= isinf(s);
        }
        overlap->doubtful |= !isfinite(value) || (fabs(value) < 1e6 * error && error > 0 &&
                                                  fabs(value) + error >= DBL_MIN);
    }

    list->nodes[list->count++] = (struct node){at, kind, list->sign * value, error, false};
}

/* The sign of the first conductance's slope at t: 0 if t is its peak. */
static int slope_alone(const struct overlap *overlap, double t, double peak_time)
{
    double s = t - overlap->synapse[0].delta;
    if (peak_time > 0 && fabs(s - peak_time) <= 8 * DBL_EPSILON * peak_time) {
        double slope = dexpeak_precise_level(overlap, 1, (struct instant){t, 0, true});
        return (slope > 0) - (slope < 0);
    }
    return (s < peak_time) - (s > peak_time);
}

/* Before the second onset only the largest value of the first conductance can matter. */
static void list_alone(struct node_list *list, dexpeak_interval window)
{
    const struct overlap *overlap = &list->overlap;
    const dexpeak_synapse *first = &overlap->synapse[0];
    double onset = list->both ? overlap->synapse[1].delta : INFINITY;
    if (!(first->delta < onset && window.lo < onset && first->delta <= window.hi))
        return;

    double end = fmin(window.hi, onset);
    double peak_time = dexpeak_peak_time(first->tau_rise, first->tau_decay);
    if (slope_alone(overlap, window.lo, peak_time) < 0)
        add_node(list, (struct instant){window.lo, 0, true}, DEXPEAK_EDGE);
    else if (slope_alone(overlap, end, peak_time) > 0)
        add_node(list, (struct instant){end, 0, true}, end == onset ? DEXPEAK_ONSET : DEXPEAK_EDGE);
    else
        list->nodes[list->count++] =
            (struct node){{first->delta, peak_time, true},
                          first->tau_rise > 0 ? DEXPEAK_UNOPPOSED : DEXPEAK_ONSET,
                          list->sign * first->g,
                          0,
                          true};
}

static void list_overlap(struct node_list *list, dexpeak_interval window)
{
    struct overlap *overlap = &list->overlap;
    const dexpeak_synapse *first = &overlap->synapse[0], *second = &overlap->synapse[1];
    double onset = second->delta, start = fmax(window.lo, onset);

    /* g(s) <= g e (s/tau) e^(-s/tau) for s >= tau, so past the horizon both are below DBL_MIN. */
    double horizon = overlap->longest * (720 + dexpeak_log(fmax(1, fmax(first->g, second->g))));
    horizon = fmin(horizon, DBL_MAX);
    if (window.hi < onset || start - onset >= horizon)
        return;

    /* Without a jump, the node before the second onset already stands for C there. */
    dexpeak_kind kind = start == onset ? DEXPEAK_ONSET : DEXPEAK_EDGE;
    if (list->count > 0 && second->tau_rise > 0)
        kind = DEXPEAK_NONE;
    add_node(list, (struct instant){start, 0, false}, kind);
    if (start == window.hi)
        return;

    double roots[MAX_ROOTS];
    double end = fmin(window.hi - onset, horizon);
    int root_count = dexpeak_overlap_turns(roots, overlap, start - onset, end);
    for (int k = 0; k < root_count; k++)
        add_node(list, (struct instant){onset, roots[k], false}, DEXPEAK_STATIONARY);
    if (end < horizon)
        add_node(list, (struct instant){window.hi, 0, false}, DEXPEAK_EDGE);
}

/* Whether node, which comes later, goes further in this direction than best. */
static bool beats(const struct node_list *list, const struct node *node, const struct node *best,
                  double direction)
{
    /* With the other conductance under way, C cannot reach g again. */
    if (best->own_peak)
        return false;

    double margin = direction * (node->value - best->value);
    if (fabs(margin) > node->error + best->error)
        return margin > 0;

    int order = dexpeak_precise_compare(&list->overlap, node->at, best->at);
    return direction * list->sign * order > 0;
}

static const struct node *extreme_node(const struct node_list *list, double direction)
{
    const struct node *best = NULL;
    for (const struct node *node = list->nodes; node < list->nodes + list->count; node++)
        if (node->kind != DEXPEAK_NONE && direction * node->value >= DBL_MIN &&
            (!best || beats(list, node, best, direction)))
            best = node;
    return best;
}

static double clamp(double t, dexpeak_interval window)
{
    if (t < window.lo)
        return window.lo;
    return t > window.hi ? window.hi : t;
}

static dexpeak_extremum extremum(const struct node *node, dexpeak_interval window)
{
    if (!node)
        return (dexpeak_extremum){NAN, 0, DEXPEAK_NONE};
    return (dexpeak_extremum){clamp(node->at.base + node->at.offset, window), node->value,
                              node->kind};
}

/* The first time after the peak at which C turns negative, or NaN. */
static double crossing(struct node_list *list, const struct node *peak)
{
    struct overlap *overlap = &list->overlap;
    const dexpeak_synapse *second = &overlap->synapse[1];
    const struct node *last = peak;
    while (last < list->nodes + list->count && last->value > -DBL_MIN)
        last++;
    if (last == list->nodes + list->count)
        return NAN;

    /* Nodes on the way may have underflowed, so their signs come from the scaled level. */
    double left = NAN, f_left = NAN;
    for (const struct node *node = peak + peak->at.alone; node <= last; node++) {
        double u = since(node->at, second);
        double f = dexpeak_overlap_decide(overlap, 0, u);
        if (list->sign * f < 0)
            return second->delta +
                   (left < u ? dexpeak_overlap_root(overlap, 0, left, u, f_left, f) : u);
        left = u;
        f_left = f;
    }
    return NAN;
}

static void solve_once(dexpeak_net *out, struct node_list *list, dexpeak_interval window)
{
    list->count = 0;
    list_alone(list, window);
    if (list->both)
        list_overlap(list, window);
    if (list->overlap.doubtful)
        return;

    const struct node *peak = extreme_node(list, 1);
    out->peak = extremum(peak, window);
    out->trough = extremum(extreme_node(list, -1), window);
    out->t_cross = peak ? clamp(crossing(list, peak), window) : NAN;
}

dexpeak_status dexpeak_solve_general(dexpeak_net *out, const dexpeak_pair *pair,
                                     const dexpeak_interval *window, dexpeak_error *error)
{
    dexpeak_interval span = dexpeak_span_of(window);
    *out = (dexpeak_net){NAN, NAN, extremum(NULL, span), extremum(NULL, span), NAN};
    if (dexpeak_net_check(pair, window, error))
        return DEXPEAK_INVALID;

    dexpeak_synapse e = dexpeak_synapse_sorted(pair->e), i = dexpeak_synapse_sorted(pair->i);
    out->theta_e = e.delta + dexpeak_peak_time(e.tau_rise, e.tau_decay);
    out->theta_i = i.delta + dexpeak_peak_time(i.tau_rise, i.tau_decay);

    /* C may be zero throughout. */
    if (e.g == i.g && (e.g == 0 || (e.tau_rise == i.tau_rise && e.tau_decay == i.tau_decay &&
                                    e.delta == i.delta)))
        return DEXPEAK_OK;

    bool e_first = i.g == 0 || (e.g > 0 && e.delta <= i.delta);
    struct node_list list = {.sign = e_first ? 1 : -1, .both = e.g > 0 && i.g > 0};
    dexpeak_overlap_init(&list.overlap, e_first ? e : i, e_first ? i : e);

    solve_once(out, &list, span);
    if (list.overlap.doubtful) {
        list.overlap.precise = true;
        list.overlap.doubtful = false;
        solve_once(out, &list, span);
    }
    return DEXPEAK_OK;
}
