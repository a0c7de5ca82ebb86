/* Takes a rate apart, so that 1/a + 1/b + 1/a and 1/b + 2/a are seen to be the same. */
#include "waveform/expand.h"

/* Anything larger is one part, which bounds the recursion. */
enum { LARGEST_OPENED = 400 };

/* x = *weight times what this returns. */
static expr without_weight(expr *weight, struct tree *tree, expr x)
{
    struct node node = NODE(x);
    *weight = node.op == OP_NUMBER ? x : ONE;
    if (node.op == OP_NUMBER)
        return ONE;
    if (node.size > LARGEST_OPENED || (node.op != OP_NEG && node.op != OP_MUL && node.op != OP_DIV))
        return x;

    expr first = ONE, second = ONE;
    expr a = without_weight(&first, tree, node.arg[0]);
    if (node.op == OP_NEG) {
        *weight = NEG(first);
        return a;
    }
    expr b = without_weight(&second, tree, node.arg[1]);
    if (second == ZERO)
        return x;
    *weight = BINARY(node.op, first, second);
    return node.op == OP_MUL && a > b ? MUL(b, a) : BINARY(node.op, a, b);
}

static bool add_part(struct rate_parts *out, struct tree *tree, expr weight, expr part)
{
    int k = 0;
    while (k < out->count && out->part[k] < part)
        k++;
    if (k < out->count && out->part[k] == part) {
        out->weight[k] = ADD(out->weight[k], weight);
        return true;
    }
    if (out->count == MAX_RATE_PARTS)
        return false;

    for (int j = out->count++; j > k; j--) {
        out->weight[j] = out->weight[j - 1];
        out->part[j] = out->part[j - 1];
    }
    out->weight[k] = weight;
    out->part[k] = part;
    return true;
}

static bool add_parts(struct rate_parts *out, struct tree *tree, expr factor, expr x)
{
    expr weight, part = without_weight(&weight, tree, x);
    struct node node = NODE(part);
    weight = MUL(factor, weight);
    if ((node.op != OP_ADD && node.op != OP_SUB) || node.size > LARGEST_OPENED)
        return add_part(out, tree, weight, part);
    return add_parts(out, tree, weight, node.arg[0]) &&
           add_parts(out, tree, node.op == OP_SUB ? NEG(weight) : weight, node.arg[1]);
}

bool dexpeak_rate_parts(struct rate_parts *out, struct tree *tree, expr rate)
{
    out->count = 0;
    return add_parts(out, tree, ONE, rate);
}
