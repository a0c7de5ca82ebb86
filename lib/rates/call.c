/* Calls of built-in and user functions. */
#include "rates/compile.h"

/* What a built-in function of one argument does to its unit. */
enum effect { NEEDS_NONE, KEEPS, HALVES, DROPS };

static const struct {
    const char *name;
    enum op op;
    enum effect effect;
} built_in[] = {{"sqrt", OP_SQRT, HALVES},
                {"abs", OP_ABS, KEEPS},
                {"sign", OP_SIGN, DROPS},
                {"exp", OP_EXP, NEEDS_NONE},
                {"expm1", OP_EXPM1, NEEDS_NONE},
                {"exprel", OP_EXPREL, NEEDS_NONE},
                {"exprelr", OP_EXPRELR, NEEDS_NONE},
                {"log", OP_LOG, NEEDS_NONE},
                {"log1p", OP_LOG1P, NEEDS_NONE},
                {"log10", OP_LOG10, NEEDS_NONE},
                {"sin", OP_SIN, NEEDS_NONE},
                {"cos", OP_COS, NEEDS_NONE},
                {"tan", OP_TAN, NEEDS_NONE},
                {"sinh", OP_SINH, NEEDS_NONE},
                {"cosh", OP_COSH, NEEDS_NONE},
                {"tanh", OP_TANH, NEEDS_NONE},
                {"arcsin", OP_ASIN, NEEDS_NONE},
                {"arccos", OP_ACOS, NEEDS_NONE},
                {"arctan", OP_ATAN, NEEDS_NONE},
                {"floor", OP_FLOOR, NEEDS_NONE},
                {"ceil", OP_CEIL, NEEDS_NONE},
                {"int", OP_TRUNC, NEEDS_NONE}};

static bool has_count(struct compiler *c, const struct token *name, int count, int wanted)
{
    if (count != wanted)
        dexpeak_refuse(c, name, "%s takes %d argument%s, but has %d", name->text, wanted,
                       wanted == 1 ? "" : "s", count);
    return count == wanted;
}

static struct value expect_argument(struct compiler *c, const struct token *name, int index,
                                    struct value found, struct value declared)
{
    char what[MAX_TOKEN + 32];
    snprintf(what, sizeof what, "argument %d of %s", index + 1, name->text);
    return dexpeak_expect(c, name, what, found, declared);
}

static struct value call_user(struct compiler *c, const struct token *name, const struct entry *f,
                              const struct value *arguments, int count)
{
    /* A value given for a TimedArray holds at every time. */
    if (f->statement->kind == GIVEN)
        return f->value;
    if (!f->statement->formals)
        return dexpeak_refuse(c, name, "%s is not a function; is a * missing?", name->text);
    struct value result = f->value;
    expr from[MAX_FORMALS], to[MAX_FORMALS];
    if (!has_count(c, name, count, f->formal_count))
        return result;

    for (int k = 0; k < count; k++) {
        expect_argument(c, name, k, arguments[k], f->formals[k]);
        from[k] = f->formals[k].x;
        to[k] = arguments[k].x;
        result = dexpeak_combined(result.x, result.dimension, result.type, result, arguments[k]);
    }

    result.x = dexpeak_expr_substitute(c->tree, result.x, from, to, count);
    return result;
}

static struct value call_plain(struct compiler *c, const struct token *name, size_t index,
                               struct value a)
{
    struct tree *tree = c->tree;
    enum op op = built_in[index].op;
    enum effect effect = built_in[index].effect;
    if (effect == NEEDS_NONE)
        a = expect_argument(c, name, 0, a, (struct value){.type = FLOAT});

    int infinite = dexpeak_infinite_sign(tree, a.x);
    if (infinite && op == OP_EXP)
        return dexpeak_combined(infinite > 0 ? a.x : ZERO, a.dimension, FLOAT, a, a);
    if (infinite)
        a.x = dexpeak_refuse_infinity(c, name);

    struct dimension dimension = {0};
    if (effect == KEEPS || effect == HALVES)
        dimension = dexpeak_dimension_times(dimension, a.dimension, effect == KEEPS ? 1 : 0.5);

    enum type type = op == OP_ABS ? a.type : FLOAT;
    if (op == OP_TRUNC || op == OP_SIGN)
        type = INTEGER;

    /* A truth value is already whole, and sharing its node keeps its jump in one place. */
    return dexpeak_combined(op == OP_TRUNC && a.type == BOOLEAN ? a.x : APPLY(op, a.x), dimension,
                            type, a, a);
}

static expr clipped(struct tree *tree, expr x, expr lo, expr hi)
{
    expr raised = dexpeak_infinite_sign(tree, lo) < 0 ? x : BINARY(OP_MAX, x, lo);
    return dexpeak_infinite_sign(tree, hi) > 0 ? raised : BINARY(OP_MIN, raised, hi);
}

/* clip and vtrap take arguments of one dimension, and keep it. */
static struct value call_alike(struct compiler *c, const struct token *name, const struct value *a,
                               int count)
{
    struct tree *tree = c->tree;
    struct value result = a[0];
    result.type = FLOAT;
    for (int k = 1; k < count; k++) {
        expect_argument(c, name, k, a[k], result);
        result = dexpeak_combined(ZERO, result.dimension.any ? a[k].dimension : result.dimension,
                                  FLOAT, result, a[k]);
    }

    result.x = count == 3 ? clipped(tree, a[0].x, a[1].x, a[2].x)
                          : MUL(a[1].x, APPLY(OP_EXPRELR, DIV(a[0].x, a[1].x)));
    if (count == 3 && a[0].type < FLOAT && a[1].type < FLOAT && a[2].type < FLOAT)
        result.type = INTEGER;
    return result;
}

/* Whether exactly one of the two tests holds, as of a < b and b <= a. */
static bool are_opposite(struct tree *tree, expr test, expr other)
{
    enum op op = NODE(test).op;
    expr a = NODE(test).arg[0], b = NODE(test).arg[1];
    if (op == OP_LESS || op == OP_AT_MOST)
        return other == BINARY(op == OP_LESS ? OP_AT_MOST : OP_LESS, b, a);
    return other == SUB(ONE, test) || test == SUB(ONE, other);
}

static struct value call_where(struct compiler *c, const struct token *name, const struct value *a)
{
    struct tree *tree = c->tree;
    struct value test = expect_argument(c, name, 0, a[0], (struct value){.type = BOOLEAN});
    struct value like_first = {.dimension = a[1].dimension, .type = FLOAT};
    struct value other = expect_argument(c, name, 2, a[2], like_first);

    /* A proof could not tell that a third branch is never taken. */
    if (NODE(other.x).op == OP_CHOOSE && are_opposite(tree, test.x, NODE(other.x).arg[0]))
        other.x = NODE(other.x).arg[1];

    struct dimension dimension = a[1].dimension.any ? other.dimension : a[1].dimension;
    enum type type = a[1].type > other.type ? a[1].type : other.type;
    struct value either = dexpeak_combined(ZERO, dimension, type, a[1], other);
    return dexpeak_combined(CHOOSE(test.x, a[1].x, other.x), dimension, type, test, either);
}

/* A TimedArray, or a function written in Python. */
static struct value call_unknown(struct compiler *c, const struct token *name,
                                 const struct value *arguments, int count)
{
    if (c->mode != IN_BODY)
        return dexpeak_refuse(c, name, "there is no function %s", name->text);
    if (is_sign(name, c->variable_name) || c->is_shape)
        return dexpeak_refuse(c, name, "%s is not a function; is a * missing?", name->text);

    /* Where names without a value are parameters, a call must not pass for one. */
    struct value result = dexpeak_unknown(c, name);
    if (c->keeps_constants)
        result.x = dexpeak_expr_intern(c->tree, OP_CALL, (expr[]){NO_EXPR, NO_EXPR, NO_EXPR}, 0);
    for (int k = 0; k < count && !result.state; k++)
        result.state = arguments[k].state;
    return result;
}

/* What conditions have besides: missing(x), min and max. They have no random numbers. */
static struct value call_in_condition(struct compiler *c, const struct token *name,
                                      const struct value *a, int count)
{
    struct tree *tree = c->tree;
    if (is_sign(name, "missing") && has_count(c, name, count, 1))
        return (struct value){.x = SUB(ONE, BINARY(OP_EQUAL, a[0].x, a[0].x)), .type = BOOLEAN};

    if ((is_sign(name, "min") || is_sign(name, "max")) && has_count(c, name, count, 2)) {
        struct value other = a[1];
        struct dimension shared = dexpeak_common(c, name, a[0], &other);
        expr x = BINARY(is_sign(name, "min") ? OP_MIN : OP_MAX, a[0].x, other.x);
        return dexpeak_combined(x, shared, FLOAT, a[0], other);
    }
    return dexpeak_refuse(c, name,
                          "there is no function %s; there are missing, abs, min, max, sqrt, exp, "
                          "log and others",
                          name->text);
}

bool dexpeak_is_built_in_function(const char *name)
{
    for (size_t k = 0; k < sizeof built_in / sizeof *built_in; k++)
        if (strcmp(name, built_in[k].name) == 0)
            return true;
    return false;
}

struct value dexpeak_parse_call(struct compiler *c, const struct token *name,
                                const struct value *arguments, int count)
{
    const struct value failed = {.x = ZERO};
    const struct entry *user = c->mode == IN_BODY ? dexpeak_entry_named(c, name->text) : NULL;
    if (user)
        return call_user(c, name, user, arguments, count);

    for (size_t k = 0; k < sizeof built_in / sizeof *built_in; k++)
        if (is_sign(name, built_in[k].name))
            return has_count(c, name, count, 1) ? call_plain(c, name, k, arguments[0]) : failed;
    if (is_sign(name, "clip") || is_sign(name, "vtrap")) {
        int wanted = is_sign(name, "clip") ? 3 : 2;
        return has_count(c, name, count, wanted) ? call_alike(c, name, arguments, count) : failed;
    }

    if (is_sign(name, "where"))
        return has_count(c, name, count, 3) ? call_where(c, name, arguments) : failed;

    if (c->mode == IN_CONDITION)
        return call_in_condition(c, name, arguments, count);
    if (!is_sign(name, "rand") && !is_sign(name, "randn"))
        return call_unknown(c, name, arguments, count);
    if (c->scope->statement->formals)
        return dexpeak_refuse(c, name, "a function cannot call %s(); pass it in as an argument",
                              name->text);

    has_count(c, name, count, 0);
    return (struct value){.x = dexpeak_expr_intern(c->tree, name->text[4] ? OP_RANDN : OP_RAND,
                                                   (expr[]){NO_EXPR, NO_EXPR, NO_EXPR},
                                                   c->random_count++),
                          .type = FLOAT};
}
