/* The rules that apply as a node is made. Every one is exact, except the long decimals of a numeric
 * tree. */
#include "expr/exact.h"
#include "expr/series.h"

enum { NUMERIC_BITS = 320, SHORT_DIGITS = 6 };

static expr fold(struct tree *tree, enum op op, const expr arg[MAX_ARGUMENTS])
{
    fmpq_t value;
    arb_t ball;
    fmpq_init(value);
    arb_init(ball);
    const fmpq *a = &NODE(arg[0]).value, *b = &NODE(arg[1] == NO_EXPR ? ZERO : arg[1]).value;
    dexpeak_tree_spend(tree, rational_bits(a) / 16);
    expr x = dexpeak_exact_apply(value, op, a, b) ? dexpeak_expr_rational(tree, value)
                                                  : dexpeak_expr_intern(tree, op, arg, 0);
    if (tree->numeric && !IS_NUMBER(x) && dexpeak_constant_ball(ball, tree, x, NUMERIC_BITS) &&
        arf_cmpabs_2exp_si(arb_midref(ball), 1000) < 0 &&
        arf_cmpabs_2exp_si(arb_midref(ball), -1000) > 0) {
        arf_get_fmpq(value, arb_midref(ball));
        x = dexpeak_expr_rational(tree, value);
    }

    fmpq_clear(value);
    arb_clear(ball);
    return x;
}

#define LEFT(x) (NODE(x).arg[0])
#define RIGHT(x) (NODE(x).arg[1])

static bool is_negative(const struct tree *tree, expr x)
{
    return NODE(x).op == OP_NEG || (IS_NUMBER(x) && fmpq_sgn(&NODE(x).value) < 0);
}

static bool has_coefficient(const struct tree *tree, expr x)
{
    return NODE(x).op == OP_MUL && IS_NUMBER(LEFT(x));
}

static bool is_long(const struct tree *tree, expr x)
{
    return IS_NUMBER(x) && dexpeak_decimal_length(&NODE(x).value) > SHORT_DIGITS;
}

static bool is_sum(const struct tree *tree, expr x)
{
    return NODE(x).op == OP_ADD || NODE(x).op == OP_SUB;
}

/* Signs move outward, numbers to the front, and quotients to the end. */
static expr tidy_product(struct tree *tree, expr a, expr b)
{
    if (a == ZERO || b == ZERO)
        return ZERO;
    if (is_negative(tree, a) || is_negative(tree, b))
        return is_negative(tree, a) ? NEG(MUL(NEG(a), b)) : NEG(MUL(a, NEG(b)));
    if (IS_NUMBER(b))
        return MUL(b, a);
    if (NODE(b).op == OP_DIV)
        return DIV(MUL(a, LEFT(b)), RIGHT(b));

    if (NODE(a).op == OP_DIV)
        return DIV(MUL(LEFT(a), b), RIGHT(a));
    if (has_coefficient(tree, b))
        return IS_NUMBER(a) ? MUL(MUL(a, LEFT(b)), RIGHT(b)) : MUL(LEFT(b), MUL(a, RIGHT(b)));
    if (has_coefficient(tree, a))
        return MUL(LEFT(a), MUL(RIGHT(a), b));
    if (IS_NUMBER(a) && is_sum(tree, b) &&
        (has_coefficient(tree, LEFT(b)) || has_coefficient(tree, RIGHT(b))))
        return BINARY(NODE(b).op, MUL(a, LEFT(b)), MUL(a, RIGHT(b)));
    return a == b ? POW(a, dexpeak_expr_integer(tree, 2)) : NO_EXPR;
}

static expr tidy_quotient(struct tree *tree, expr a, expr b)
{
    if (b == ZERO)
        return NO_EXPR;
    if (a == ZERO || a == b)
        return a == ZERO ? ZERO : ONE;
    if (is_negative(tree, a) || is_negative(tree, b))
        return is_negative(tree, a) ? NEG(DIV(NEG(a), b)) : NEG(DIV(a, NEG(b)));
    if (NODE(a).op == OP_DIV)
        return DIV(LEFT(a), MUL(RIGHT(a), b));
    if (IS_NUMBER(b) && (is_long(tree, b) || (has_coefficient(tree, a) && is_long(tree, LEFT(a)))))
        return MUL(DIV(ONE, b), a);
    return NO_EXPR;
}

/* exp(-c (t - d)) with a long c reads best as a coefficient times exp(-c t), while that is in
 * range. */
static expr tidy_exponential(struct tree *tree, expr x)
{
    if (!tree->numeric || NODE(x).op != OP_NEG || !has_coefficient(tree, LEFT(x)))
        return NO_EXPR;
    expr rate = LEFT(LEFT(x)), shifted = RIGHT(LEFT(x));
    if (NODE(shifted).op != OP_SUB || !IS_NUMBER(RIGHT(shifted)))
        return NO_EXPR;
    expr lead = MUL(rate, RIGHT(shifted));
    if (BINARY(OP_LESS, lead, dexpeak_expr_integer(tree, 10)) != ONE)
        return NO_EXPR;
    return MUL(EXP(lead), EXP(NEG(MUL(rate, LEFT(shifted)))));
}

static expr tidy(struct tree *tree, enum op op, expr a, expr b)
{
    switch (op) {
    case OP_ADD:
        if (is_negative(tree, b))
            return SUB(a, NEG(b));
        return is_negative(tree, a) ? SUB(b, NEG(a)) : NO_EXPR;
    case OP_SUB:
        if (a == b)
            return ZERO;
        return is_negative(tree, b) ? ADD(a, NEG(b)) : NO_EXPR;
    case OP_MUL:
        return tidy_product(tree, a, b);
    case OP_DIV:
        return tidy_quotient(tree, a, b);
    case OP_EXP:
        return tidy_exponential(tree, a);
    /* Arb cannot tell that two balls around one irrational number are equal. */
    case OP_LESS:
        return a == b ? ZERO : NO_EXPR;
    case OP_AT_MOST:
    case OP_EQUAL:
        return a == b ? ONE : NO_EXPR;
    case OP_MIN:
    case OP_MAX:
        return a == b ? a : NO_EXPR;
    default:
        return NO_EXPR;
    }
}

/* Whether x is this function of a positive number. */
static bool is_of_positive(const struct tree *tree, expr x, enum op op)
{
    return NODE(x).op == op && IS_NUMBER(LEFT(x)) && fmpq_sgn(&NODE(LEFT(x)).value) > 0;
}

static expr quotient_of_logarithms(struct tree *tree, expr x, expr base)
{
    fmpq_t value;
    fmpq_init(value);
    bool is_rational = dexpeak_exact_logarithm(value, &NODE(x).value, &NODE(base).value);
    expr quotient = is_rational ? dexpeak_expr_rational(tree, value) : NO_EXPR;
    fmpq_clear(value);
    return quotient;
}

/* Rationals that are reached through irrational constants: log(8)/log(2), or sqrt(2)**2. */
static expr hidden_rational(struct tree *tree, enum op op, expr a, expr b)
{
    enum op inner = NODE(a).op;
    if (op == OP_LOG && inner == OP_EXP && IS_NUMBER(LEFT(a)))
        return LEFT(a);
    if (op == OP_DIV && has_coefficient(tree, a) && NODE(RIGHT(a)).op == NODE(b).op &&
        NODE(b).op != OP_MUL) {
        expr quotient = hidden_rational(tree, op, RIGHT(a), b);
        return quotient == NO_EXPR ? NO_EXPR : MUL(LEFT(a), quotient);
    }

    if (!is_of_positive(tree, a, inner == OP_LOG || inner == OP_LOG10 ? inner : OP_SQRT))
        return NO_EXPR;

    if ((op == OP_EXP && inner == OP_LOG) || (op == OP_MUL && inner == OP_SQRT && a == b))
        return LEFT(a);
    if (op == OP_DIV && inner != OP_SQRT && is_of_positive(tree, b, inner))
        return quotient_of_logarithms(tree, LEFT(a), LEFT(b));

    long power;
    if (op == OP_POW && inner == OP_SQRT && dexpeak_expr_is_small_integer(&power, tree, b, 64) &&
        power % 2 == 0) {
        expr half = dexpeak_expr_integer(tree, power / 2);
        return POW(LEFT(a), half);
    }
    return NO_EXPR;
}

/* Identities that do not change a rounding. */
static expr identity(struct tree *tree, enum op op, expr a, expr b, expr c)
{
    if (op == OP_CHOOSE && (IS_NUMBER(a) || b == c))
        return a == ZERO ? c : b;
    if (op == OP_NEG && NODE(a).op == OP_NEG)
        return LEFT(a);
    if (((op == OP_ADD || op == OP_SUB) && b == ZERO) ||
        ((op == OP_MUL || op == OP_DIV || op == OP_POW) && b == ONE))
        return a;
    if ((op == OP_ADD && a == ZERO) || (op == OP_MUL && a == ONE))
        return b;

    if (op == OP_SUB && a == ZERO)
        return NEG(b);
    return op == OP_POW && NODE(a).op == OP_EXP && LEFT(a) == ONE ? EXP(b) : NO_EXPR;
}

expr dexpeak_expr_make(struct tree *tree, enum op op, expr a, expr b, expr c)
{
    const expr arg[MAX_ARGUMENTS] = {a, b, c};
    if (tree->status)
        return ZERO;
    if (op == OP_SATURATE && !NODE(b).varies)
        return b == ZERO ? a : NEG(DIV(APPLY(OP_EXPM1, NEG(MUL(b, a))), b));
    if (op != OP_CHOOSE && IS_NUMBER(a) && (b == NO_EXPR || IS_NUMBER(b)))
        return fold(tree, op, arg);
    expr x = identity(tree, op, a, b, c);
    if (x == NO_EXPR)
        x = hidden_rational(tree, op, a, b);
    if (x == NO_EXPR && tree->tidy)
        x = tidy(tree, op, a, b);
    return x == NO_EXPR ? dexpeak_expr_intern(tree, op, arg, 0) : x;
}
