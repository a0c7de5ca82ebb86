/* Tells whether a train of events is a sum of copies of the first response: equal ones, or ones
 * that are scaled by the plasticity of Tsodyks and Markram. */
#include "numeric/elementary.h"
#include "read/nmodl/synapse/conductance.h"

enum { MAX_CANDIDATES = 24 };

/* What the pulse adds to a state; NO_EXPR if it does more than add. */
static expr increment(const struct conductance *c, const struct pulse *pulse, int k)
{
    struct synapse *s = c->synapse;
    struct tree *tree = s->run.tree;
    expr row[MAX_DRAFT_STATES + 1];
    for (int j = 0; j < s->state_count; j++)
        row[j] = c->is_needed[j] ? s->states[j] : pulse->before[j];

    expr added = dexpeak_expr_substitute(tree, SUB(pulse->after.entry[k], s->states[k]), s->states,
                                         row, s->state_count);
    if (dexpeak_expand_in_states(row, tree, added, s->states, s->state_count) != NO_EXPR)
        return NO_EXPR;
    for (int j = 0; j < s->state_count; j++)
        if (row[j] != ZERO)
            return NO_EXPR;
    return NODE(added).opaque ? NO_EXPR : row[s->state_count];
}

static expr first_increment(struct synapse *s, int k)
{
    struct tree *tree = s->run.tree;
    return SUB(s->stretches->entry[k], s->resting[k]);
}

/* Whether the laws, the variable and the current are as after the first event. */
static bool keeps_laws(const struct conductance *c, const struct pulse *pulse)
{
    struct synapse *s = c->synapse;
    const struct stretch *first = s->stretches, *later = &pulse->after;
    for (int k = 0; k < s->state_count; k++)
        if (c->is_needed[k] && later->slope[k] != first->slope[k])
            return false;
    return later->cells[c->cell].value == first->cells[c->cell].value &&
           dexpeak_synapse_current(s, later->cells) == dexpeak_synapse_current(s, first->cells);
}

static bool is_equal(const struct conductance *c, const struct pulse *pulse)
{
    struct synapse *s = c->synapse;
    for (int k = 0; k < s->state_count; k++) {
        expr added = c->is_needed[k] ? increment(c, pulse, k) : ZERO;
        if (c->is_needed[k] && (added == NO_EXPR || !dexpeak_synapse_is_fixed(s, added) ||
                                !dexpeak_synapse_same(s, added, first_increment(s, k))))
            return false;
    }
    return keeps_laws(c, pulse);
}

/* The size of a later pulse over the first's; NO_EXPR if its shape differs. */
static expr relative_size(const struct conductance *c, const struct pulse *pulse)
{
    struct synapse *s = c->synapse;
    struct tree *tree = s->run.tree;
    expr size = NO_EXPR;
    for (int k = 0; k < s->state_count; k++) {
        expr added = c->is_needed[k] ? increment(c, pulse, k) : ZERO;
        expr first = c->is_needed[k] ? first_increment(s, k) : ZERO;
        if (added == ZERO && first == ZERO)
            continue;
        if (added == NO_EXPR || first == ZERO)
            return NO_EXPR;
        if (size == NO_EXPR)
            size = DIV(added, first);
        else if (!dexpeak_synapse_same(s, size, DIV(added, first)))
            return NO_EXPR;
    }
    return keeps_laws(c, pulse) ? size : NO_EXPR;
}

/* Where the sizes and the candidates for the constants are compared. */
struct trial_point {
    double gap, sizes[LATER_PULSES], candidates[MAX_CANDIDATES];
};

struct plasticity {
    int count;
    expr sizes[LATER_PULSES], candidates[MAX_CANDIDATES]; /* the first candidate is ZERO */
};

static struct trial_point point_at(struct synapse *s, const struct plasticity *p, double gap,
                                   int seed, expr symbol, double value)
{
    struct trial_point point = {.gap = gap};
    s->gap_value = gap;
    for (int k = 0; k < LATER_PULSES; k++)
        point.sizes[k] = dexpeak_synapse_probe_at(s, p->sizes[k], seed, symbol, value);
    for (int k = 0; k < p->count; k++)
        point.candidates[k] = dexpeak_synapse_probe_at(s, p->candidates[k], seed, symbol, value);
    return point;
}

/* The choice has the places of U, tau_rec and tau_fac among the candidates. */
static bool fits(const struct trial_point *point, const int choice[3])
{
    double base = point->candidates[choice[0]], u = base, x = 1;
    for (int k = 0; k < LATER_PULSES; k++) {
        double gap = point->gap * pulse_interval(k);
        x = 1 + (x - u * x - 1) * dexpeak_exp(-gap / point->candidates[choice[1]]);
        u = base + u * (1 - base) * dexpeak_exp(-gap / point->candidates[choice[2]]);
        if (isfinite(point->sizes[k]) && base != 0 && !is_close(point->sizes[k], u * x / base))
            return false;
    }
    return true;
}

/* At short and long intervals, and with each parameter at 0 and 1, as a switch would be. */
static bool fits_everywhere(struct synapse *s, const struct plasticity *p, const int choice[3])
{
    static const double gaps[] = {0.01, 3, 40, 2000};
    bool all = true;
    for (int k = 0; k < 8 && all; k++) {
        struct trial_point point = point_at(s, p, gaps[k / 2], k % 2, NO_EXPR, 0);
        all = fits(&point, choice);
    }
    for (int k = 2; k < 2 * p->count && all; k++) {
        struct trial_point point = point_at(s, p, 3, 2, p->candidates[k / 2], k % 2);
        all = fits(&point, choice);
    }
    return all;
}

static bool find_plasticity(struct conductance *c)
{
    struct synapse *s = c->synapse;
    const struct tree *tree = s->run.tree;
    struct plasticity p = {.count = 1};
    s->gap_value = 7;
    for (int k = 0; k < LATER_PULSES; k++)
        if ((p.sizes[k] = relative_size(c, &s->pulses[k])) == NO_EXPR)
            return false;

    for (const struct input *in = s->inputs.items; in < ARRAY_END(s->inputs); in++)
        if (HOLDS(p.sizes[LATER_PULSES - 1], in->symbol) && p.count++ < MAX_CANDIDATES)
            p.candidates[p.count - 1] = in->symbol;
    if (p.count > MAX_CANDIDATES)
        return false;

    struct trial_point point = point_at(s, &p, 7, 1, NO_EXPR, 0);
    bool has_values = isfinite(point.sizes[0] + point.sizes[1] + point.sizes[2]);
    for (int k = p.count * p.count + 1; has_values && k < p.count * p.count * p.count; k++) {
        int choice[3] = {k / p.count / p.count, k / p.count % p.count, k % p.count};
        if (k % (p.count * p.count) == 0 || !fits(&point, choice) ||
            !fits_everywhere(s, &p, choice))
            continue;
        c->draft.traits[TRAIT_U] = c->draft.traits[TRAIT_F] = p.candidates[choice[0]];
        c->draft.traits[TRAIT_TAU_REC] = p.candidates[choice[1]];
        c->draft.traits[TRAIT_TAU_FAC] = p.candidates[choice[2]];
        return true;
    }
    return false;
}

static const struct mod_variable *overwritten_state(const struct conductance *c)
{
    struct synapse *s = c->synapse;
    const struct tree *tree = s->run.tree;
    for (int k = 0; k < s->state_count; k++)
        if (c->is_needed[k] && !HOLDS(s->pulses->after.entry[k], s->states[k]))
            return s->run.owners[s->state_cells[k]];
    return NULL;
}

void dexpeak_conductance_find_train(struct conductance *c)
{
    struct synapse *s = c->synapse;
    const struct tree *tree = s->run.tree;
    const char *why = "what an event does depends on the events before it, and not as in the "
                      "plasticity of Tsodyks and Markram with two variables";
    const struct mod_variable *overwritten = s->has_pulses ? overwritten_state(c) : NULL;
    if (s->trigger == BY_CLOCK)
        why = "the mechanism takes no events, and responds once";
    else if (s->random_count > 0)
        why = "release is random";
    else if (s->watch)
        why = "a WATCH may change the synapse between events";
    else if (s->trigger == BY_POINTER || s->stretch_count > 1)
        why = "an event starts a pulse or a course in time, and the next need not add to it";
    else if (overwritten || HOLDS(s->stretches->cells[c->cell].value, s->time))
        why = "an event overwrites what the one before has left";
    else if (s->has_pulses &&
             ((is_equal(c, s->pulses) && is_equal(c, &s->any_pulse)) || find_plasticity(c)))
        return;

    const struct routine *block = s->run.mechanism->net_receive;
    if (block)
        snprintf(c->unequal_pulses, sizeof c->unequal_pulses, "in NET_RECEIVE on line %d, %s",
                 outer_line(s->run.mechanism, block->at), why);
    c->draft.unequal_pulses = block ? c->unequal_pulses : why;
}
