/* The rules that apply as a node is made. Every one is exact, except the long decimals of a numeric
 * tree. */
#include "expr/series.h"

/* Larger constants stay unevaluated, so that 9**9**9 cannot fill the memory. */
enum { MAX_CONSTANT_BITS = 20000, NUMERIC_BITS = 320, SHORT_DIGITS = 6 };

static slong bits_of(const fmpq *x)
{
    return (slong)(fmpz_bits(&x->num) + fmpz_bits(&x->den));
}

static bool fold_exactly(fmpq_t out, const struct tree *tree, enum op op, expr first, expr second)
{
    const fmpq *a = &NODE(first).value, *b = &NODE(second == NO_EXPR ? ZERO : second).value;
    long power;
    if (bits_of(a) + bits_of(b) > MAX_CONSTANT_BITS)
        return false;
    switch (op) {
    case OP_NEG:
        return fmpq_neg(out, a), true;
    case OP_ABS:
        return fmpq_abs(out, a), true;
    case OP_ADD:
        return fmpq_add(out, a, b), true;
    case OP_SUB:
        return fmpq_sub(out, a, b), true;
    case OP_MUL:
        return fmpq_mul(out, a, b), true;
    case OP_DIV:
        return !fmpq_is_zero(b) && (fmpq_div(out, a, b), true);
    case OP_POW:
        return dexpeak_expr_is_small_integer(&power, tree, second,
                                             MAX_CONSTANT_BITS / bits_of(a)) &&
               (power >= 0 || !fmpq_is_zero(a)) && (fmpq_pow_si(out, a, power), true);
    case OP_MIN:
    case OP_MAX:
        return fmpq_set(out, (fmpq_cmp(a, b) < 0) == (op == OP_MIN) ? a : b), true;
    case OP_LESS:
    case OP_AT_MOST:
    case OP_EQUAL:
        return fmpq_set_si(
                   out, fmpq_equal(a, b) ? op != OP_LESS : op != OP_EQUAL && fmpq_cmp(a, b) < 0, 1),
               true;
    case OP_SIGN:
        return fmpq_set_si(out, fmpq_sgn(a), 1), true;
    case OP_FLOOR:
    case OP_CEIL:
    case OP_TRUNC:
        (op == OP_FLOOR  ? fmpz_fdiv_q
         : op == OP_CEIL ? fmpz_cdiv_q
                         : fmpz_tdiv_q)(&out->num, &a->num, &a->den);
        return true;
    case OP_EXP:
    case OP_EXPREL:
    case OP_EXPRELR:
        return fmpq_one(out), fmpq_is_zero(a);
    case OP_LOG:
        return fmpq_is_one(a);
    default:
        return false;
    }
}

static expr fold(struct tree *tree, enum op op, const expr arg[MAX_ARGUMENTS])
{
    fmpq_t value;
    arb_t ball;
    fmpq_init(value), arb_init(ball);
    dexpeak_tree_spend(tree, bits_of(&NODE(arg[0]).value) / 16);
    expr x = fold_exactly(value, tree, op, arg[0], arg[1]) ? dexpeak_expr_rational(tree, value)
                                                           : dexpeak_expr_intern(tree, op, arg, 0);
    if (tree->numeric && !IS_NUMBER(x) && dexpeak_constant_ball(ball, tree, x, NUMERIC_BITS) &&
        arf_cmpabs_2exp_si(arb_midref(ball), 1000) < 0 &&
        arf_cmpabs_2exp_si(arb_midref(ball), -1000) > 0) {
        arf_get_fmpq(value, arb_midref(ball));
        x = dexpeak_expr_rational(tree, value);
    }
    fmpq_clear(value), arb_clear(ball);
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
        return is_negative(tree, b)   ? SUB(a, NEG(b))
               : is_negative(tree, a) ? SUB(b, NEG(a))
                                      : NO_EXPR;
    case OP_SUB:
        return a == b ? ZERO : is_negative(tree, b) ? ADD(a, NEG(b)) : NO_EXPR;
    case OP_MUL:
        return tidy_product(tree, a, b);
    case OP_DIV:
        return tidy_quotient(tree, a, b);
    case OP_EXP:
        return tidy_exponential(tree, a);
    default:
        return NO_EXPR;
    }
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
    if (op == OP_POW && NODE(a).op == OP_EXP && LEFT(a) == ONE)
        return EXP(b);
    return op == OP_SATURATE && b == ZERO ? a : NO_EXPR;
}

expr dexpeak_expr_make(struct tree *tree, enum op op, expr a, expr b, expr c)
{
    const expr arg[MAX_ARGUMENTS] = {a, b, c};
    if (tree->status)
        return ZERO;
    if (op != OP_CHOOSE && IS_NUMBER(a) && (b == NO_EXPR || IS_NUMBER(b)))
        return fold(tree, op, arg);
    expr x = identity(tree, op, a, b, c);
    if (x == NO_EXPR && tree->tidy)
        x = tidy(tree, op, a, b);
    return x == NO_EXPR ? dexpeak_expr_intern(tree, op, arg, 0) : x;
}
