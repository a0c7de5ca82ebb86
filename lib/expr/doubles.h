/* One operation in doubles, as a simulator does it: with rounding, and through infinity. */
#ifndef EXPR_DOUBLES_H
#define EXPR_DOUBLES_H

#include "expr/tree.h"
#include "numeric/elementary.h"

/* An operator, a choice or a function of one argument; not a leaf, nor anything that compares. */
static inline bool dexpeak_is_arithmetic(enum op op)
{
    return op == OP_NEG || op == OP_ADD || op == OP_SUB || op == OP_MUL || op == OP_DIV ||
           op == OP_POW || op == OP_CHOOSE || dexpeak_operations[op].scalar;
}

static inline double dexpeak_arithmetic_in_doubles(enum op op, const double a[MAX_ARGUMENTS])
{
    switch (op) {
    case OP_NEG:
        return -a[0];
    case OP_ADD:
        return a[0] + a[1];
    case OP_SUB:
        return a[0] - a[1];
    case OP_MUL:
        return a[0] * a[1];
    case OP_DIV:
        return a[0] / a[1];
    case OP_POW:
        return dexpeak_pow(a[0], a[1]);
    case OP_CHOOSE:
        return a[0] != 0 ? a[1] : a[2];
    default:
        return dexpeak_operations[op].scalar(a[0]);
    }
}

#endif
