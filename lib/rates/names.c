/* What a name stands for: an argument, the variable, a definition, a unit, a constant or nothing.
 */
#include "rates/compile.h"

#include <stdio.h>

/* Stands for a v that is not the variable. No name can be spelled so. */
static const char other_v[] = "v'";

expr dexpeak_symbol_for(struct tree *tree, const char *name)
{
    return dexpeak_expr_symbol(tree, strcmp(name, "v") == 0 ? other_v : name);
}

const char *dexpeak_name_of_symbol(const struct tree *tree, expr symbol)
{
    return strcmp(NODE(symbol).name, other_v) == 0 ? "v" : NODE(symbol).name;
}

struct value dexpeak_unknown(struct compiler *c, const struct token *token)
{
    return (struct value){.x = dexpeak_symbol_for(c->tree, token->text),
                          .type = FLOAT,
                          .dimension.any = true,
                          .missing = token};
}

/* A tree's numbers are finite, so inf is e^INFINITE_POWER, which no double comes near. */
enum { INFINITE_POWER = 1000000 };

int dexpeak_infinite_sign(const struct tree *tree, expr x)
{
    int sign = 1;
    for (;;) {
        enum op op = NODE(x).op;
        expr a = NODE(x).arg[0], b = NODE(x).arg[1];
        long power;
        if (op == OP_EXP && dexpeak_expr_is_small_integer(&power, tree, a, INFINITE_POWER) &&
            power == INFINITE_POWER)
            return sign;

        if (op == OP_NEG) {
            sign = -sign;
            x = a;
        } else if ((op == OP_MUL || op == OP_DIV) && IS_NUMBER(b)) {
            sign *= fmpq_sgn(&NODE(b).value);
            x = a;
        } else if (op == OP_MUL && IS_NUMBER(a)) {
            sign *= fmpq_sgn(&NODE(a).value);
            x = b;
        } else {
            return 0;
        }
    }
}

expr dexpeak_arithmetic(struct compiler *c, const struct token *at, enum op op, expr a, expr b)
{
    struct tree *tree = c->tree;
    int left = dexpeak_infinite_sign(tree, a), right = dexpeak_infinite_sign(tree, b);
    if (!left && !right)
        return BINARY(op, a, b);

    /* The result is inf times a number again, or 0, so the size of its stand-in never shows. */
    if (op == OP_SUB) {
        b = NEG(b);
        right = -right;
    }
    if ((op == OP_ADD || op == OP_SUB) && left * right >= 0)
        return left ? a : b;
    if (op == OP_DIV && !left)
        return MUL(ZERO, a);

    expr other = left ? b : a;
    if ((op == OP_MUL || op == OP_DIV) && IS_NUMBER(other) && other != ZERO)
        return BINARY(op, a, b);
    return dexpeak_refuse_infinity(c, at);
}

expr dexpeak_refuse_infinity(struct compiler *c, const struct token *at)
{
    return dexpeak_refuse(c, at,
                          "this use of inf may have no value; inf can be a bound of clip, a "
                          "divisor, one side of a comparison or a sum, or scaled by a number")
        .x;
}

static expr constant(struct tree *tree, const char *digits, struct dimension dimension)
{
    fmpq_t exact;
    fmpq_init(exact);
    dexpeak_rational_read(exact, digits);
    expr in_si = dexpeak_expr_rational(tree, exact);
    fmpq_clear(exact);
    return MUL(in_si, POW(dexpeak_expr_integer(tree, 10),
                          dexpeak_expr_integer(tree, (long)dexpeak_dimension_decades(dimension))));
}

static bool built_in(struct value *out, struct compiler *c, const char *name)
{
    struct tree *tree = c->tree;
    int decades;
    *out = (struct value){.type = FLOAT};
    const char *digits = dexpeak_constant_named(&out->dimension, name);
    if (digits)
        out->x = constant(tree, digits, out->dimension);
    else if (dexpeak_unit_named(&out->dimension, &decades, name, c->mode != IN_BODY))
        out->x = POW(dexpeak_expr_integer(tree, 10), dexpeak_expr_integer(tree, decades));
    else if (strcmp(name, "pi") == 0)
        out->x = dexpeak_expr_intern(tree, OP_PI, (expr[]){NO_EXPR, NO_EXPR, NO_EXPR}, 0);
    else if (strcmp(name, "e") == 0)
        out->x = EXP(ONE);
    else if (strcmp(name, "inf") == 0)
        *out = (struct value){.x = EXP(dexpeak_expr_integer(tree, INFINITE_POWER)),
                              .type = FLOAT,
                              .dimension.any = true};
    else if (strcmp(name, "True") == 0 || strcmp(name, "False") == 0)
        *out = (struct value){.x = *name == 'T' ? ONE : ZERO, .type = BOOLEAN};
    else
        return false;
    return true;
}

/* A shape knows the units of time alone, so that its parameters may have the names of others. */
static struct value in_shape(struct compiler *c, const struct token *token, struct value built)
{
    static const char *const kept[] = {"e", "pi", "us", "ms", "second", "Hz", "kHz"};
    for (size_t k = 0; k < sizeof kept / sizeof *kept; k++)
        if (is_sign(token, kept[k]))
            return (struct value){.x = built.x, .type = FLOAT, .dimension.any = true};
    return dexpeak_unknown(c, token);
}

struct value dexpeak_value_named(struct compiler *c, const struct token *token)
{
    struct value v;
    if (c->mode == IN_CONDITION && c->column_named(&v, c, token))
        return v;
    if (c->mode != IN_BODY) {
        if (built_in(&v, c, token->text))
            return v;
        const char *advice = strcmp(token->text, "degC") == 0 ? "; equations take kelvin" : "";
        return dexpeak_refuse(c, token, "%s is not a unit%s", token->text, advice);
    }

    for (int k = 0; k < c->scope->formal_count; k++)
        if (strcmp(token->text, c->scope->formal_names[k]) == 0)
            return c->scope->formals[k];
    if (strcmp(token->text, c->variable_name) == 0)
        return c->variable;

    const struct entry *entry = dexpeak_entry_named(c, token->text);
    if (entry && entry->statement->formals)
        return dexpeak_refuse(c, token, "%s is a function, so it needs arguments", token->text);
    if (entry) {
        v = entry->value;
        v.missing = v.missing == entry->statement->at ? token : v.missing;
        return v;
    }

    if (!built_in(&v, c, token->text))
        return dexpeak_unknown(c, token);
    return c->is_shape ? in_shape(c, token, v) : v;
}

bool dexpeak_is_built_in(const char *name)
{
    static const char *const words[] = {"pi", "e", "inf", "True", "False"};
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (strcmp(name, words[k]) == 0)
            return true;

    struct dimension dimension;
    int decades;
    return dexpeak_constant_named(&dimension, name) ||
           dexpeak_unit_named(&dimension, &decades, name, false);
}

bool dexpeak_is_brians_own(const char *name)
{
    static const char short_names[] =
        " mV mA uA nA pA pF uF nF nS uS mS ms us Hz cm mm um mM uM nM pi ";
    char padded[8];
    snprintf(padded, sizeof padded, " %.2s ", name);

    /* Brian's physical constants have to be imported, so a script may define its own. */
    struct dimension dimension;
    if (dexpeak_constant_named(&dimension, name))
        return false;
    return dexpeak_is_built_in(name) && (strlen(name) != 2 || strstr(short_names, padded));
}
