/* A condition in interval arithmetic. Its numbers are read as doubles, as the table's rows are. */
#include "bounds/verdict.h"

#include "base/error.h"
#include "expr/constant.h"
#include "expr/span.h"

#include <stdlib.h>

/* What a node can be. A truth value is a range within 0..1. */
struct value {
    dexpeak_interval x; /* empty if it is always missing */
    bool may_miss;
    dexpeak_interval margin; /* of a truth value */
};

static const struct value anything = {{-INFINITY, INFINITY}, true, {-WIDE_MARGIN, WIDE_MARGIN}};

static struct value valued(dexpeak_interval x, bool may_miss)
{
    return (struct value){
        x,
        may_miss,
        {x.lo > 0 ? WIDE_MARGIN : -WIDE_MARGIN, x.hi > 0 ? WIDE_MARGIN : -WIDE_MARGIN}};
}

static bool is_finite(dexpeak_interval x)
{
    return isfinite(x.lo) && isfinite(x.hi);
}

static struct value comparison(enum op op, const struct value *a, const struct value *b)
{
    if (is_empty(a->x) || is_empty(b->x))
        return valued(only(0), false);

    /* Only a missing value differs from itself. */
    bool may_miss = a->may_miss || b->may_miss;
    if (a == b)
        return valued(op == OP_LESS ? only(0) : (dexpeak_interval){!may_miss, 1}, false);

    bool may_hold = op == OP_LESS ? a->x.lo < b->x.hi : a->x.lo <= b->x.hi;
    bool must_hold = op == OP_LESS ? a->x.hi < b->x.lo : a->x.hi <= b->x.lo;
    dexpeak_interval margin = difference_of(b->x, a->x);
    if (op == OP_EQUAL) {
        may_hold &= b->x.lo <= a->x.hi;
        must_hold &= b->x.hi <= a->x.lo;
        margin = (dexpeak_interval){fmin(margin.lo, -margin.hi), fmin(margin.hi, -margin.lo)};
    }
    if (op == OP_EQUAL && must_hold)
        margin = only(WIDE_MARGIN);
    margin.lo = may_miss ? -WIDE_MARGIN : margin.lo;
    return (struct value){{must_hold && !may_miss, may_hold}, false, margin};
}

static dexpeak_interval endwise(double (*f)(double, double), dexpeak_interval a, dexpeak_interval b)
{
    return (dexpeak_interval){f(a.lo, b.lo), f(a.hi, b.hi)};
}

static void span_of(struct span *out, dexpeak_interval x)
{
    dexpeak_span_init(out);
    dexpeak_rational_from_double(out->lo, x.lo);
    dexpeak_rational_from_double(out->hi, x.hi);
}

static double rounded(const fmpq_t x, int way)
{
    arb_t ball;
    arb_init(ball);
    arb_set_fmpq(ball, x, SPAN_BITS);
    double end = way == UP ? dexpeak_ball_upper(ball) : dexpeak_ball_lower(ball);
    arb_clear(ball);
    return end;
}

static struct value function(enum op op, dexpeak_interval a, dexpeak_interval b)
{
    if (!is_finite(a) || !is_finite(b))
        return anything;

    struct span x, y, z;
    span_of(&x, a);
    span_of(&y, b);
    dexpeak_span_init(&z);
    struct value out = anything;
    if (dexpeak_span_apply(&z, op, &x, &y))
        out = valued((dexpeak_interval){rounded(z.lo, DOWN), rounded(z.hi, UP)}, false);
    dexpeak_span_clear(&x);
    dexpeak_span_clear(&y);
    dexpeak_span_clear(&z);
    return out;
}

/* inf - inf and 0 inf have no value. */
static struct value arithmetic(enum op op, dexpeak_interval a, dexpeak_interval b)
{
    bool are_endless = !is_finite(a) && !is_finite(b);
    switch (op) {
    case OP_NEG:
        return valued(negative_of(a), false);
    case OP_ADD:
    case OP_SUB:
        return valued(op == OP_ADD ? sum_of(a, b) : difference_of(a, b), are_endless);
    case OP_MUL:
        return valued(product_of(a, b),
                      (!is_finite(a) && holds(b, only(0))) || (!is_finite(b) && holds(a, only(0))));
    case OP_MIN:
    case OP_MAX:
        return valued(endwise(op == OP_MIN ? fmin : fmax, a, b), false);
    default:
        break;
    }

    /* What jumps never falls, and is exact. */
    double (*step)(double) = dexpeak_operations[op].scalar;
    return has_jumps(op) ? valued((dexpeak_interval){step(a.lo), step(a.hi)}, false)
                         : function(op, a, b);
}

static struct value choice(const struct value *test, const struct value *a, const struct value *b)
{
    if (test->x.lo == test->x.hi)
        return test->x.lo != 0 ? *a : *b;
    return valued(hull_of(a->x, b->x), a->may_miss || b->may_miss);
}

static struct value apply(const struct node *node, const struct value *arg[MAX_ARGUMENTS])
{
    const struct value *a = arg[0], *b = arg[1] ? arg[1] : &(struct value){0};
    if (node->op == OP_LESS || node->op == OP_AT_MOST || node->op == OP_EQUAL)
        return comparison(node->op, a, b);
    if (node->op == OP_CHOOSE && arg[2])
        return choice(a, b, arg[2]);
    if (is_empty(a->x) || is_empty(b->x))
        return valued(NO_VALUE, true);

    struct value out = arithmetic(node->op, a->x, b->x);
    out.may_miss |= a->may_miss || b->may_miss;
    if (node->op == OP_MIN || node->op == OP_MAX)
        out.margin = endwise(node->op == OP_MIN ? fmin : fmax, a->margin, b->margin);
    if (node->op == OP_SUB && node->arg[0] == ONE)
        out.margin = negative_of(b->margin);
    return out;
}

static struct value evaluate(struct value *values, const struct verdict *verdict,
                             const struct range *ranges, int peak_kind, int trough_kind)
{
    for (int place = 0; place < verdict->nodes.count; place++) {
        const struct node *node = &verdict->condition->tree.nodes[verdict->nodes.nodes[place]];
        const struct operand *operand = &verdict->operands[place];
        const struct value *arg[MAX_ARGUMENTS];
        for (int k = 0; k < MAX_ARGUMENTS; k++)
            arg[k] = operand->place[k] < 0 ? NULL : &values[operand->place[k]];

        int q = operand->quantity;
        if (!node->varies)
            values[place] = isnan(operand->constant) ? valued(NO_VALUE, true)
                                                     : valued(only(operand->constant), false);
        else if (q == PEAK_KIND || q == TROUGH_KIND)
            values[place] = valued(only(q == PEAK_KIND ? peak_kind : trough_kind), false);
        else if (!arg[0])
            values[place] = valued(ranges[q].value, ranges[q].may_miss);
        else
            values[place] = apply(node, arg);
    }
    return values[verdict->nodes.count - 1];
}

/* A kind is not an interval, so each that is possible is tried. */
struct truth dexpeak_verdict_over(const struct verdict *verdict,
                                  const struct range ranges[QUANTITY_COUNT])
{
    struct value *values = calloc((size_t)verdict->nodes.count, sizeof *values);
    if (!values)
        return (struct truth){true, true, anything.margin};

    struct truth truth = {.margin = {WIDE_MARGIN, -WIDE_MARGIN}};
    unsigned peaks = verdict->uses & BIT(PEAK_KIND) ? ranges[PEAK_KIND].kinds : 1;
    unsigned troughs = verdict->uses & BIT(TROUGH_KIND) ? ranges[TROUGH_KIND].kinds : 1;
    for (unsigned p = peaks; p; p &= p - 1)
        for (unsigned t = troughs; t; t &= t - 1) {
            struct value v = evaluate(values, verdict, ranges, __builtin_ctz(p), __builtin_ctz(t));
            truth.may_hold |= v.x.hi > 0;
            truth.may_fail |= v.x.lo < 1 || v.may_miss;
            truth.margin.lo = fmin(truth.margin.lo, fmax(v.margin.lo, -WIDE_MARGIN));
            truth.margin.hi = fmax(truth.margin.hi, fmin(v.margin.hi, WIDE_MARGIN));
        }
    free(values);
    return truth;
}

static bool list_operands(struct verdict *v, const int *quantity_of_column)
{
    const dexpeak_condition *c = v->condition;
    if (!dexpeak_listing_init(&v->nodes, &c->tree, &c->root, 1, false))
        return false;
    v->operands = calloc((size_t)v->nodes.count, sizeof *v->operands);
    for (int place = 0; v->operands && place < v->nodes.count; place++) {
        expr x = v->nodes.nodes[place];
        struct operand *operand = &v->operands[place];
        operand->constant = c->tree.nodes[x].varies ? NAN : dexpeak_round_constant(&c->tree, x);
        for (int k = 0; k < MAX_ARGUMENTS; k++)
            operand->place[k] = dexpeak_listing_place(&v->nodes, c->tree.nodes[x].arg[k]);

        for (int k = 0; k < c->input_count; k++)
            if (c->inputs[k].symbol == x) {
                operand->quantity = quantity_of_column[c->inputs[k].column];
                v->uses |= BIT(operand->quantity);
            }
    }
    return v->operands != NULL;
}

dexpeak_status dexpeak_verdict_new(struct verdict **out, const char *text, dexpeak_error *error)
{
    dexpeak_column columns[QUANTITY_COUNT];
    int quantities[QUANTITY_COUNT];
    size_t count = 0;
    for (int q = 0; q < QUANTITY_COUNT; q++) {
        columns[count] = dexpeak_quantity_column(q);
        quantities[count] = q;
        count += columns[count].name != NULL;
    }

    struct verdict *v = *out = calloc(1, sizeof *v);
    if (!v)
        return FAIL_NO_MEMORY(error);
    v->text = strdup(text);
    dexpeak_status status = dexpeak_condition_new(&v->condition, text, columns, count, error);
    if (!status && !(v->text && list_operands(v, quantities)))
        status = FAIL_NO_MEMORY(error);
    return status;
}

void dexpeak_verdict_free(struct verdict *verdict)
{
    if (!verdict)
        return;
    dexpeak_condition_free(verdict->condition);
    dexpeak_listing_clear(&verdict->nodes);
    free(verdict->operands);
    free(verdict->text);
    free(verdict);
}
