/* Decides the tests of a synapse that depend on the time, on a trigger or on chance, and takes the
 * limit in which the event comes long after initialisation. */
#include "read/nmodl/synapse/synapse.h"

/* slope symbol + offset */
struct line {
    expr slope, offset;
};

static bool is_line(struct line *out, struct tree *tree, expr x, expr symbol)
{
    expr parts[2];
    bool is_linear = dexpeak_expand_in_states(parts, tree, x, &symbol, 1) == NO_EXPR;
    *out = (struct line){parts[0], parts[1]};
    return is_linear;
}

/* A time constant that the file leaves at 0 is taken as one that hoc will set. */
static double sign_of(struct synapse *s, expr x)
{
    double value = dexpeak_synapse_probe(s, x, 0);
    return isfinite(value) && value != 0 ? value : dexpeak_synapse_probe(s, x, 1);
}

expr dexpeak_both(struct tree *tree, expr all, expr truth)
{
    expr rest = all;
    for (; rest != truth && NODE(rest).op == OP_CHOOSE && NODE(rest).arg[2] == ZERO;
         rest = NODE(rest).arg[0])
        if (NODE(rest).arg[1] == truth)
            return all;
    return rest == truth ? all : CHOOSE(all, truth, ZERO);
}

expr dexpeak_synapse_assume(struct run *run, expr test)
{
    struct synapse *s = (struct synapse *)run;
    struct tree *tree = run->tree;
    if (IS_NUMBER(test) || !dexpeak_synapse_is_fixed(s, test))
        return test;

    bool holds = dexpeak_synapse_probe(s, test, 0) != 0;
    expr known = holds ? test : BINARY(OP_EQUAL, test, ZERO);
    s->assumed = dexpeak_both(tree, s->assumed, known);
    return holds ? ONE : ZERO;
}

bool dexpeak_synapse_is_earlier(struct synapse *s, expr a, expr b)
{
    struct tree *tree = s->run.tree;
    if (dexpeak_synapse_same(s, a, b))
        return false;

    /* Times that merely happen to be equal are put in the order that nearby values give. */
    double lead = dexpeak_synapse_probe(s, SUB(b, a), 0);
    bool is_earlier = sign_of(s, SUB(b, a)) > 0;
    if (isfinite(lead))
        dexpeak_synapse_assume(&s->run, BINARY(OP_AT_MOST, is_earlier ? a : b, is_earlier ? b : a));
    return is_earlier;
}

static expr random_outcome(struct synapse *s, const struct mod_expression *test)
{
    int k = 0;
    while (k < s->random_count && s->random_tests[k] != test)
        k++;
    if (k == MAX_RANDOM_TESTS) {
        dexpeak_run_fail(&s->run, test->at, DEXPEAK_TOO_LARGE,
                         "an event meets more random tests than the limit of %d", MAX_RANDOM_TESTS);
        return ZERO;
    }

    s->random_tests[k] = test;
    s->random_count += k == s->random_count;
    return s->outcomes >> k & 1 ? ZERO : ONE;
}

static bool is_random(struct synapse *s, expr x)
{
    struct tree *tree = s->run.tree;
    for (size_t k = 0; NODE(x).opaque && k < s->run.obstacles.count; k++)
        if (s->run.obstacles.items[k].what == dexpeak_random_draw &&
            HOLDS(x, dexpeak_run_unknown(&s->run, s->run.mechanism->cell_count + (int)k)))
            return true;
    return false;
}

/* Whether a line in the time is positive just after the present stretch begins. */
static bool is_positive_now(struct synapse *s, struct line line)
{
    struct tree *tree = s->run.tree;
    expr root = NEG(DIV(line.offset, line.slope));
    bool is_ahead = dexpeak_synapse_is_earlier(s, s->now, root);
    if (is_ahead &&
        (s->next_change == NO_EXPR || dexpeak_synapse_is_earlier(s, root, s->next_change)))
        s->next_change = root;
    return (sign_of(s, line.slope) > 0) != is_ahead;
}

/* The presynaptic variable is above any threshold at the event, and below it at all other times. */
static expr trigger_test(struct synapse *s, expr margin)
{
    struct tree *tree = s->run.tree;
    struct line line;
    for (const struct input *p = s->inputs.items; p < ARRAY_END(s->inputs); p++)
        if (p->variable->storage == POINTER && is_line(&line, tree, margin, p->symbol) &&
            IS_NUMBER(line.slope) && line.slope != ZERO)
            return (sign_of(s, line.slope) > 0) == s->is_triggered ? ONE : ZERO;
    return NO_EXPR;
}

/* In a pulse that a POINTER starts, a variable such as the transmitter tells on from off. */
static bool is_switch(const struct synapse *s, const struct mod_expression *test)
{
    for (const struct mod_expression *side = test->left; side;
         side = side == test->left ? test->right : NULL)
        if (side->kind == REFERENCE && side->variable->storage == ASSIGNED &&
            side->variable->is_assigned)
            return s->trigger == BY_POINTER && !s->is_initialising;
    return false;
}

static expr settle_test(struct synapse *s, const struct mod_expression *test, expr x)
{
    struct tree *tree = s->run.tree;
    if (is_random(s, x))
        return random_outcome(s, test);
    if (NODE(x).opaque)
        return x;

    enum op op = NODE(x).op;
    expr margin = REPLACED(SUB(NODE(x).arg[1], NODE(x).arg[0]), s->dt, ZERO);
    expr triggered = s->trigger == BY_POINTER && op != OP_EQUAL ? trigger_test(s, margin) : NO_EXPR;
    if (triggered != NO_EXPR)
        return triggered;

    struct line line;
    if (HOLDS(margin, s->long_ago) && is_line(&line, tree, margin, s->long_ago) &&
        dexpeak_synapse_is_fixed(s, line.slope)) {
        if (line.slope != ZERO)
            return op != OP_EQUAL && sign_of(s, line.slope) > 0 ? ONE : ZERO;
        margin = line.offset;
        x = BINARY(op, ZERO, margin);
    }

    if (HOLDS(margin, s->time) && is_line(&line, tree, margin, s->time) &&
        dexpeak_synapse_is_fixed(s, line.slope) && dexpeak_synapse_is_fixed(s, line.offset)) {
        if (line.slope != ZERO)
            return op != OP_EQUAL && is_positive_now(s, line) ? ONE : ZERO;
        x = BINARY(op, ZERO, line.offset);
    }
    return is_switch(s, test) ? dexpeak_synapse_assume(&s->run, x) : x;
}

/* Whatever has decayed since initialisation is gone, and that time cancels from t - t0. An unknown
 * may hold it too, so nothing follows there. */
static expr without_past(struct synapse *s, expr x)
{
    struct tree *tree = s->run.tree;
    bool is_exponential = NODE(x).op == OP_EXP;
    struct line line;
    if (NODE(x).opaque || !HOLDS(x, s->long_ago) ||
        !is_line(&line, tree, is_exponential ? NODE(x).arg[0] : x, s->long_ago))
        return x;

    if (line.slope == ZERO)
        return is_exponential ? EXP(line.offset) : line.offset;
    bool has_decayed =
        is_exponential && dexpeak_synapse_is_fixed(s, line.slope) && sign_of(s, line.slope) < 0;
    return has_decayed ? ZERO : x;
}

expr dexpeak_synapse_settle_value(struct run *run, const struct mod_expression *expression, expr x)
{
    struct synapse *s = (struct synapse *)run;
    const struct node *node = &run->tree->nodes[x];
    if (!node->varies || (expression->kind != OPERATION && expression->kind != CALL))
        return x;

    bool is_test = node->op == OP_LESS || node->op == OP_AT_MOST || node->op == OP_EQUAL;
    if (is_test && expression->kind == OPERATION && expression->op == node->op)
        return settle_test(s, expression, x);
    return node->op == OP_EXP || node->op == OP_SUB || node->op == OP_ADD ? without_past(s, x) : x;
}
