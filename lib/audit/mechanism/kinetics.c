/* Checks what INITIAL makes of a synapse's time constants: the factor that should bring the peak to
 * 1, what happens where two are equal, and whether running it again changes them again. */
#include "audit/mechanism/synapse.h"
#include "numeric/elementary.h"

enum { MAX_TERMS = 8, PEAK_GRID = 400, PEAK_ROUNDS = 60, WARM_CELSIUS = 35 };

/* The states that an event moves and that decay by themselves, as the terms of one response. */
struct group {
    int count, states[MAX_TERMS];
    expr rates[MAX_TERMS], amplitudes[MAX_TERMS];
};

static expr coefficient_at_rest(struct synapse *s, expr x, int k)
{
    struct tree *tree = s->run.tree;
    expr values[MAX_DRAFT_STATES];
    memcpy(values, s->resting, sizeof values);
    values[k] = ADD(s->resting[k], ONE);
    expr moved = dexpeak_expr_substitute(tree, x, s->states, values, s->state_count);
    return SUB(moved, dexpeak_synapse_at_rest(s, x));
}

/* Whether the assignment reads the variable, itself or through one that the event assigns. */
static bool reads(const struct synapse *s, const struct mod_expression *x,
                  const struct mod_variable *v, bool is_direct, int depth)
{
    for (; x && depth < MAX_MOD_NESTING; x = x->next) {
        const struct mod_variable *own = x->kind == REFERENCE ? x->variable : NULL;
        const struct mod_statement *by = own ? s->at_event[own->cell].by : NULL;
        bool is_between = !is_direct && by && own->follows_events && own->storage != STATE;
        if (own == v || reads(s, x->left, v, is_direct, depth + 1) ||
            reads(s, x->right, v, is_direct, depth + 1) ||
            (is_between && reads(s, by->value, v, true, 0)))
            return true;
    }
    return false;
}

static void find_group(struct group *g, struct synapse *s, const struct mod_variable *factor)
{
    struct tree *tree = s->run.tree;
    expr current = dexpeak_synapse_current(s, s->stretches->cells);
    g->count = 0;
    for (int k = 0; k < s->state_count && g->count < MAX_TERMS; k++) {
        const struct mod_statement *by = s->at_event[s->state_cells[k]].by;
        if (!by || s->resting[k] != ZERO || !reads(s, by->value, factor, false, 0))
            continue;

        expr rate = NEG(coefficient_at_rest(s, s->stretches->slope[k], k));
        expr amplitude = MUL(coefficient_at_rest(s, current, k), s->stretches->entry[k]);
        if (amplitude == ZERO || !dexpeak_synapse_is_fixed(s, MUL(rate, amplitude)) ||
            !dexpeak_synapse_same(s, s->stretches->slope[k], NEG(MUL(rate, s->states[k]))))
            continue;
        g->states[g->count] = k;
        g->rates[g->count] = rate;
        g->amplitudes[g->count++] = amplitude;
    }
}

struct exponentials {
    int count;
    double rates[MAX_TERMS], amplitudes[MAX_TERMS];
};

static double size_at(const struct exponentials *e, double t)
{
    double sum = 0;
    for (int k = 0; k < e->count; k++)
        sum += e->amplitudes[k] * dexpeak_exp(-e->rates[k] * t);
    return fabs(sum);
}

/* Measured: the best of a grid in log t, narrowed by thirds. */
static double peak_of(const struct exponentials *e, double fastest, double slowest)
{
    double ratio = dexpeak_pow(1e4 * fastest / slowest, 1.0 / PEAK_GRID), best = 1e-3 / fastest;
    double t = best;
    for (int k = 0; k < PEAK_GRID; k++) {
        t *= ratio;
        best = size_at(e, t) > size_at(e, best) ? t : best;
    }

    double lo = best / ratio, hi = best * ratio;
    for (int k = 0; k < PEAK_ROUNDS; k++) {
        double third = (hi - lo) / 3;
        if (size_at(e, lo + third) < size_at(e, hi - third))
            lo += third;
        else
            hi -= third;
    }
    return size_at(e, lo);
}

/* The peak where the rise, which is the largest term, has the factor's size. NaN unless the terms
 * are a rise and decays, or if the factor gives an area of 1. */
static double normalised_peak(struct synapse *s, const struct group *g, const struct cell *cell)
{
    struct exponentials e = {.count = g->count};
    int fastest = 0, slowest = 0;
    double start = 0, area = 0;
    for (int k = 0; k < g->count; k++) {
        e.rates[k] = dexpeak_synapse_probe(s, g->rates[k], 0);
        fastest = e.rates[k] > e.rates[fastest] ? k : fastest;
        slowest = e.rates[k] < e.rates[slowest] ? k : slowest;
    }

    /* A scale that hoc is to set may be 0 as yet. */
    int seed = dexpeak_synapse_probe(s, g->amplitudes[0], 0) == 0;
    double largest = 0;
    for (int k = 0; k < g->count; k++) {
        e.amplitudes[k] = dexpeak_synapse_probe(s, g->amplitudes[k], seed);
        largest = fmax(largest, fabs(e.amplitudes[k]));
    }

    for (int k = 0; k < g->count; k++) {
        start += e.amplitudes[k] / largest;
        e.amplitudes[k] *= dexpeak_synapse_probe(s, cell->value, 0) / largest;
        area += e.amplitudes[k] / e.rates[k];
    }

    if (!(e.rates[slowest] > 0) || !isfinite(area) || fabs(start) > 1e-6 ||
        fabs(fabs(area) - 1) < 1e-6)
        return NAN;
    return peak_of(&e, e.rates[fastest], e.rates[slowest]);
}

/* Few models run at NEURON's own temperature, so a warm one is tried too unless one is given. */
static double warm_peak(struct synapse *s, const struct group *g, const struct cell *cell)
{
    const struct mod_variable *celsius = s->run.mechanism->celsius;
    for (size_t k = 0; k < s->request.given_count; k++)
        if (s->request.given[k].variable == celsius)
            return NAN;

    struct input *input = s->inputs.items;
    while (input->variable != celsius)
        input++;
    double own = input->value;
    input->value = WARM_CELSIUS;
    double peak = normalised_peak(s, g, cell);
    input->value = own;
    return peak;
}

/* The file tries to normalise if the factor is computed from the rates, and is not then scaled on
 * purpose. */
static void check_peak(struct inspector *in, struct synapse *s, const struct group *g,
                       const struct mod_variable *factor)
{
    const struct cell *cell = &s->initial[factor->cell];
    const struct mod_expression *last = cell->by->value;
    if (last->kind == OPERATION && last->op == OP_MUL)
        return;

    double tolerance = in->auditor.audit->tolerance, peak = normalised_peak(s, g, cell);
    bool aims_at_peak = s->run.tree->nodes[cell->value].has_exp;
    if (fabs(peak - 1) > tolerance) {
        bool is_error = aims_at_peak && fabs(dexpeak_log(peak)) > 0.2;
        dexpeak_report_synapse(in, factor->name, cell->by->at,
                               fault_of(DEXPEAK_NOT_NORMALISED, is_error, peak, 1),
                               "%s brings the peak of the response to %.4g, and not to 1%s",
                               factor->name, peak, aims_at_peak ? "" : ", which may be intended");
        return;
    }

    peak = warm_peak(s, g, cell);
    if (fabs(peak - 1) > tolerance)
        dexpeak_report_synapse(
            in, factor->name, cell->by->at, fault_of(DEXPEAK_NOT_NORMALISED, false, peak, 1),
            "at celsius = %d, %s would bring the peak of the response to %.4g, and not to 1",
            WARM_CELSIUS, factor->name, peak);
}

/* The input that a state's equation names, or else that its rate is 1 over; or NULL. */
static const struct input *time_constant_of(struct synapse *s, const struct group *g, int k)
{
    const struct mod_statement *law = s->laws[g->states[k]];
    const struct tree *tree = s->run.tree;
    const struct input *found = NULL;
    for (const struct input *p = s->inputs.items; p < ARRAY_END(s->inputs); p++) {
        bool is_read =
            law && law->kind == DIFFERENTIATE && reads(s, law->value, p->variable, true, 0);
        if (is_read)
            return p;
        if (NODE(g->rates[k]).size <= 3 && HOLDS(g->rates[k], p->symbol))
            found = p;
    }
    return found;
}

static bool has_finding_on(const dexpeak_audit *audit, const char *name)
{
    for (size_t k = 0; k < finding_count(audit); k++)
        if (strcmp(finding_at(audit, k)->shown.name, name) == 0)
            return true;
    return false;
}

/* Whether INITIAL replaces the parameter only where it meets the other. */
static bool check_clamp(struct inspector *in, struct synapse *s, const struct input *own,
                        const struct input *other)
{
    const struct tree *tree = s->run.tree;
    const struct cell *cell = &s->initial[own->variable->cell];
    expr x = cell->value;
    if (NODE(x).op != OP_CHOOSE || !HOLDS(NODE(x).arg[0], other->symbol) ||
        (NODE(x).arg[1] != own->symbol && NODE(x).arg[2] != own->symbol))
        return false;

    const char *name = own->variable->name;
    double used = dexpeak_synapse_probe(s, x, 0);
    if (isfinite(used) && used != own->value)
        dexpeak_report_synapse(in, name, cell->by->at,
                               fault_of(DEXPEAK_CLAMPED_PARAMETER, true, used, own->value),
                               "%s is %g, but INITIAL silently makes it %g, because %s is %g", name,
                               own->value, used, other->variable->name, other->value);
    else
        dexpeak_report_synapse(in, name, cell->by->at,
                               fault_of(DEXPEAK_CLAMPED_PARAMETER, false, NAN, NAN),
                               "INITIAL would silently change %s if it were set to %s or beyond",
                               name, other->variable->name);
    return true;
}

static void check_equal(struct inspector *in, struct synapse *s, const struct group *g,
                        const struct mod_variable *factor)
{
    const struct cell *cell = &s->initial[factor->cell];
    for (int k = 0; k < g->count * g->count; k++) {
        const struct input *a = time_constant_of(s, g, k / g->count);
        const struct input *b = time_constant_of(s, g, k % g->count);
        if (!a || !b || a == b || check_clamp(in, s, a, b) || a > b || !(b->value > 0) ||
            has_finding_on(in->auditor.audit, factor->name))
            continue;

        double found = dexpeak_synapse_probe_at(s, cell->value, 0, a->symbol, b->value);
        if (!isfinite(found))
            dexpeak_report_synapse(in, factor->name, cell->by->at,
                                   fault_of(DEXPEAK_SINGULARITY, a->value == b->value, found, NAN),
                                   "%s %s no value if %s equals %s, and the response is then NaN",
                                   factor->name, a->value == b->value ? "has" : "would have",
                                   a->variable->name, b->variable->name);
    }
}

static bool is_from_rates(struct synapse *s, const struct group *g, expr factor)
{
    const struct tree *tree = s->run.tree;
    int count = 0;
    for (int k = 0; k < g->count; k++) {
        bool shares = false;
        for (const struct input *p = s->inputs.items; p < ARRAY_END(s->inputs); p++)
            shares |= p->variable->storage == PARAMETER &&
                      p->variable != s->run.mechanism->celsius && HOLDS(g->rates[k], p->symbol) &&
                      HOLDS(factor, p->symbol);
        count += shares;
    }
    return count >= 2;
}

static void check_reinitialised(struct inspector *in, struct synapse *s, const struct input *p)
{
    const struct cell *once = &s->initial[p->variable->cell];
    expr twice = s->reinitialised[p->variable->cell].value;
    if (p->variable->storage != PARAMETER || !once->by || !dexpeak_synapse_is_fixed(s, twice))
        return;

    double first = dexpeak_synapse_probe(s, once->value, 0),
           second = dexpeak_synapse_probe(s, twice, 0);
    double near = dexpeak_synapse_probe(s, once->value, 1),
           next = dexpeak_synapse_probe(s, twice, 1);
    const char *name = p->variable->name;
    if (isfinite(first - second) && !is_close(first, second))
        dexpeak_report_synapse(
            in, name, once->by->at, fault_of(DEXPEAK_REINITIALISED, p->value != 0, second, first),
            "each initialisation changes the PARAMETER %s again: it goes %.4g, %.4g, "
            "%.4g, so a second run differs from the first",
            name, p->value, first, second);
    else if (isfinite(near - next) && !is_close(near, next))
        dexpeak_report_synapse(
            in, name, once->by->at, fault_of(DEXPEAK_REINITIALISED, false, NAN, NAN),
            "at other values, each initialisation would change the PARAMETER %s again", name);
}

void dexpeak_mod_check_kinetics(struct inspector *in, struct synapse *s)
{
    for (size_t k = 0; k < s->inputs.count; k++)
        check_reinitialised(in, s, &s->inputs.items[k]);

    for (const struct mod_variable *v = s->run.mechanism->variables; v; v = v->next) {
        const struct cell *cell = &s->initial[v->cell];
        struct group group;
        if (v->storage == LOCAL || v->storage == STATE || v->length || !cell->by ||
            cell->by->kind != ASSIGN || !s->run.tree->nodes[cell->value].varies)
            continue;
        find_group(&group, s, v);
        if (!is_from_rates(s, &group, cell->value))
            continue;
        check_equal(in, s, &group, v);
        check_peak(in, s, &group, v);
    }
}
