/* Questions about a synapse's expressions: what they hold, and their values at some points. Values
 * only choose among structures, and never reach a waveform. */
#include "expr/doubles.h"
#include "read/nmodl/synapse/synapse.h"

const struct input *dexpeak_synapse_input(const struct synapse *s, expr symbol)
{
    for (size_t k = 0; k < s->inputs.count; k++)
        if (s->inputs.items[k].symbol == symbol)
            return &s->inputs.items[k];
    return NULL;
}

/* In 0..1. */
static double scatter(expr leaf, int seed)
{
    uint64_t bits = ((uint64_t)leaf * 64 + (uint64_t)seed + 1) * UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 29) * UINT64_C(0xbf58476d1ce4e5b9);
    return (double)(bits >> 11) * 0x1p-53;
}

static double leaf_value(const struct synapse *s, expr leaf, int seed)
{
    const struct input *input = dexpeak_synapse_input(s, leaf);
    if (leaf == s->gap)
        return s->gap_value;
    if (input && seed == 0 && !isnan(input->value))
        return input->value;
    if (input && fabs(input->value) > 0)
        return input->value * (0.8 + 0.15 * scatter(leaf, seed));
    return 0.2 + 0.6 * scatter(leaf, seed);
}

static double applied(enum op op, const double a[MAX_ARGUMENTS])
{
    switch (op) {
    case OP_LESS:
        return a[0] < a[1];
    case OP_AT_MOST:
        return a[0] <= a[1];
    case OP_EQUAL:
        return a[0] == a[1];
    case OP_MIN:
        return fmin(a[0], a[1]);
    case OP_MAX:
        return fmax(a[0], a[1]);
    default:
        return dexpeak_is_arithmetic(op) ? dexpeak_arithmetic_in_doubles(op, a) : NAN;
    }
}

/* A switch, as in mode == 1, stays as the inputs' own values set it. So each node has two values:
 * at seed 0, and at the seed. */
double dexpeak_synapse_probe_at(struct synapse *s, expr x, int seed, expr symbol, double value)
{
    struct tree *tree = s->run.tree;
    struct listing all;
    double(*values)[2] = dexpeak_listing_init(&all, tree, &x, 1, false)
                             ? calloc((size_t)all.count + 1, sizeof *values)
                             : NULL;
    if (!values)
        tree->status = DEXPEAK_NO_MEMORY;
    dexpeak_tree_spend(tree, all.count + tree->count / 256);

    for (int place = 0; values && place < all.count; place++)
        for (int side = 0; side < 2; side++) {
            expr node = all.nodes[place];
            double a[MAX_ARGUMENTS] = {0}, *out = &values[place][side];
            for (int k = 0; k < MAX_ARGUMENTS && NODE(node).arg[k] != NO_EXPR; k++)
                a[k] = values[dexpeak_listing_place(&all, NODE(node).arg[k])]
                             [NODE(node).op == OP_EQUAL ? 0 : side];

            if (IS_NUMBER(node))
                *out = side ? values[place][0] : fmpq_get_d(&NODE(node).value);
            else if (NODE(node).arg[0] == NO_EXPR)
                *out = node == symbol ? value : leaf_value(s, node, side * seed);
            else
                *out = applied(NODE(node).op, a);
        }

    double result = values ? values[all.count - 1][1] : NAN;
    free(values);
    dexpeak_listing_clear(&all);
    return result;
}

double dexpeak_synapse_probe(struct synapse *s, expr x, int seed)
{
    return dexpeak_synapse_probe_at(s, x, seed, NO_EXPR, 0);
}

bool dexpeak_synapse_same(struct synapse *s, expr a, expr b)
{
    for (int seed = 1; seed <= 2 && a != b; seed++)
        if (!is_close(dexpeak_synapse_probe(s, a, seed), dexpeak_synapse_probe(s, b, seed)))
            return false;
    return true;
}

/* Marks the states that x holds, and returns how many symbols it has that are no inputs. */
static int mark_states(bool *is_held, const struct synapse *s, expr x)
{
    struct tree *tree = s->run.tree;
    struct listing all;
    int count = 0;
    if (x == NO_EXPR || !NODE(x).varies)
        return 0;
    if (!dexpeak_listing_init(&all, tree, &x, 1, false))
        tree->status = DEXPEAK_NO_MEMORY;

    dexpeak_tree_spend(tree, all.count + tree->count / 256);
    for (int place = 0; place < all.count; place++) {
        expr node = all.nodes[place];
        if (NODE(node).op != OP_SYMBOL || dexpeak_synapse_input(s, node))
            continue;
        count++;
        for (int k = 0; k < s->state_count; k++)
            is_held[k] |= s->states[k] == node;
    }
    dexpeak_listing_clear(&all);
    return count;
}

bool dexpeak_synapse_has_state(const struct synapse *s, expr x)
{
    bool is_held[MAX_DRAFT_STATES] = {0};
    mark_states(is_held, s, x);
    return memchr(is_held, true, sizeof is_held) != NULL;
}

bool dexpeak_synapse_is_fixed(const struct synapse *s, expr x)
{
    bool is_held[MAX_DRAFT_STATES] = {0};
    return !s->run.tree->nodes[x].opaque && mark_states(is_held, s, x) == 0;
}

void dexpeak_synapse_mark_needed(bool is_needed[MAX_DRAFT_STATES], const struct synapse *s, expr x)
{
    bool is_done[MAX_DRAFT_STATES] = {0};
    mark_states(is_needed, s, x);
    for (int k = 0; k < s->state_count; k++) {
        if (!is_needed[k] || is_done[k])
            continue;
        for (const struct stretch *p = s->stretches; p < s->stretches + s->stretch_count; p++) {
            mark_states(is_needed, s, p->entry[k]);
            mark_states(is_needed, s, p->slope[k]);
        }
        is_done[k] = true;
        k = -1;
    }
}

expr dexpeak_synapse_at_rest(struct synapse *s, expr x)
{
    return dexpeak_expr_substitute(s->run.tree, x, s->states, s->resting, s->state_count);
}

expr dexpeak_synapse_current(struct synapse *s, const struct cell *cells)
{
    struct tree *tree = s->run.tree;
    expr sum = ZERO;
    for (const struct mod_variable *v = s->run.mechanism->variables; v; v = v->next)
        if (is_current(v))
            sum = BINARY(v->is_electrode ? OP_SUB : OP_ADD, sum, cells[v->cell].value);
    return sum;
}

bool dexpeak_synapse_responses_agree(struct synapse *a, struct synapse *b, int cell)
{
    bool is_needed[MAX_DRAFT_STATES] = {0};
    if (a->stretch_count != b->stretch_count || a->state_count != b->state_count)
        return false;

    for (int j = 0; j < a->stretch_count; j++) {
        expr x = a->stretches[j].cells[cell].value;
        if (x != b->stretches[j].cells[cell].value || a->stretches[j].end != b->stretches[j].end)
            return false;
        dexpeak_synapse_mark_needed(is_needed, a, x);
    }

    for (int j = 0; j < a->stretch_count; j++)
        for (int k = 0; k < a->state_count; k++)
            if (is_needed[k] && (a->stretches[j].entry[k] != b->stretches[j].entry[k] ||
                                 a->stretches[j].slope[k] != b->stretches[j].slope[k]))
                return false;
    return true;
}
