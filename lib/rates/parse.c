/* Expressions, by recursive descent with Python's precedence. */
#include "rates/compile.h"

#include <math.h>

static const struct dimension none;

static const struct token *peek(struct compiler *c)
{
    while (c->mode == IN_BODY && c->at->kind == NEWLINE)
        c->at++;
    return c->at;
}

/* Takes the next token if it is one of these, which are separated by spaces. */
static const struct token *accept(struct compiler *c, const char *choices)
{
    const struct token *token = peek(c);
    size_t length = strlen(token->text);
    for (const char *next = choices; !c->status && token->kind > NEWLINE && *next;
         next += strspn(next, " ")) {
        size_t size = strcspn(next, " ");
        if (size == length && strncmp(next, token->text, length) == 0)
            return c->at++;
        next += size;
    }
    return NULL;
}

static struct value unexpected(struct compiler *c, const char *wanted)
{
    const struct token *token = peek(c);
    if (token->kind <= NEWLINE)
        return dexpeak_refuse(c, token, "it ends where %s was expected", wanted);
    return dexpeak_refuse(c, token, "found '%s', where %s was expected", token->text, wanted);
}

static struct value number(struct compiler *c, const struct token *token)
{
    fmpq_t exact;
    fmpq_init(exact);
    const char *exponent = strpbrk(token->text, "eE");
    bool sane = (!exponent || strlen(exponent) <= 5) && dexpeak_rational_read(exact, token->text);
    struct value v = {.x = dexpeak_expr_rational(c->tree, exact),
                      .type = strpbrk(token->text, ".eE") ? FLOAT : INTEGER};
    v.dimension.any = v.x == ZERO;
    fmpq_clear(exact);
    return sane ? v : dexpeak_refuse(c, token, "the exponent of %s is out of range", token->text);
}

static struct value call(struct compiler *c, const struct token *name)
{
    struct value arguments[MAX_FORMALS];
    int count = 0;
    if (!accept(c, ")")) {
        do {
            if (count == MAX_FORMALS)
                return dexpeak_refuse(c, name, "%s has more arguments than the limit of %d",
                                      name->text, MAX_FORMALS);
            arguments[count++] = dexpeak_parse_expression(c);
        } while (accept(c, ","));
        if (!accept(c, ")"))
            return unexpected(c, "',' or ')'");
    }
    return c->status ? (struct value){.x = ZERO} : dexpeak_parse_call(c, name, arguments, count);
}

static struct value atom(struct compiler *c)
{
    const struct token *token = peek(c);
    if (accept(c, "(")) {
        struct value inner = dexpeak_parse_expression(c);
        return accept(c, ")") ? inner : unexpected(c, "')'");
    }
    if (c->status || (token->kind != NUMBER && token->kind != NAME))
        return unexpected(c, c->mode == IN_UNIT ? "a unit" : "a number, a name or '('");
    c->at++;
    if (token->kind == NUMBER)
        return number(c, token);
    return c->mode != IN_UNIT && accept(c, "(") ? call(c, token) : dexpeak_value_named(c, token);
}

static struct value signed_factor(struct compiler *c);

/* In equations, Brian 2.5.1 folds whole literals to a whole result, so 10**-3 is 0. A script's
 * constants are Python's to compute, and NeuroML never meets Brian; both infer their units. */
static bool brian_truncates(const struct compiler *c, const struct token *first, expr x)
{
    const struct tree *tree = c->tree;
    if (c->mode != IN_BODY || c->scope->statement->traits.infers_unit ||
        c->scope->statement->traits.in_si)
        return false;

    for (const struct token *token = first; token < c->at; token++)
        if (token->kind == NAME)
            return false;
    return IS_NUMBER(x) && !fmpz_is_one(fmpq_denref(&NODE(x).value));
}

static struct value power(struct compiler *c)
{
    struct tree *tree = c->tree;
    const struct token *first = c->at;
    struct value base = atom(c);
    const struct token *sign = accept(c, "**");
    if (!sign)
        return base;

    struct value exponent = signed_factor(c);
    bool is_of_integers = base.type < FLOAT && exponent.type < FLOAT;
    exponent = dexpeak_expect(c, sign, "the exponent", exponent, (struct value){.type = FLOAT});
    if (!IS_NUMBER(exponent.x) && !exponent.missing)
        base = dexpeak_expect_pure_base(c, sign, base);

    double times = IS_NUMBER(exponent.x) ? fmpq_get_d(&NODE(exponent.x).value) : 0;
    struct dimension dimension = dexpeak_dimension_is_none(base.dimension)
                                     ? base.dimension
                                     : dexpeak_dimension_times(none, base.dimension, times);
    dimension.any |= exponent.missing != NULL;
    bool whole = is_of_integers && times >= 0;
    expr x = dexpeak_arithmetic(c, sign, OP_POW, base.x, exponent.x);
    if (is_of_integers && !c->truncated_power && brian_truncates(c, first, x))
        c->truncated_power = sign;
    return dexpeak_combined(x, dimension, whole ? INTEGER : FLOAT, base, exponent);
}

static bool descend(struct compiler *c)
{
    if (++c->depth > MAX_NESTING && !c->status) {
        dexpeak_refuse(c, peek(c), "this is nested deeper than the limit of %d", MAX_NESTING);
        c->status = DEXPEAK_TOO_LARGE;
    }
    return !c->status;
}

static struct value signed_factor(struct compiler *c)
{
    struct tree *tree = c->tree;
    struct value v = {.x = ZERO};
    if (descend(c)) {
        const struct token *sign = accept(c, "+ -");
        v = sign ? signed_factor(c) : power(c);
        if (sign && *sign->text == '-')
            v = dexpeak_combined(NEG(v.x), v.dimension, v.type == FLOAT ? FLOAT : INTEGER, v, v);
    }
    c->depth--;
    return v;
}

static enum type arithmetic_type(struct value a, struct value b)
{
    return a.type == FLOAT || b.type == FLOAT ? FLOAT : INTEGER;
}

/* Outside equations, a quantity may be written 2.5 mV. */
static bool unit_follows(struct compiler *c)
{
    struct dimension dimension;
    int decades;
    if (c->status || peek(c)->kind != NAME)
        return false;
    return c->mode == IN_VALUE ||
           (c->mode == IN_CONDITION && dexpeak_unit_named(&dimension, &decades, c->at->text, true));
}

static struct value product(struct compiler *c)
{
    struct tree *tree = c->tree;
    const struct token *first = c->at;
    struct value a = signed_factor(c), gathered = {.x = ONE};
    dexpeak_gather_factor(c, &gathered, a, false);
    for (;;) {
        const struct token *sign = accept(c, "* / // %");
        if (!sign && !unit_follows(c)) {
            dexpeak_notice_factor(c, gathered, a, first);
            return a;
        }

        struct value b = signed_factor(c);
        if (!sign || is_sign(sign, "*")) {
            dexpeak_gather_factor(c, &gathered, b, false);
            a = dexpeak_combined(dexpeak_arithmetic(c, sign ? sign : first, OP_MUL, a.x, b.x),
                                 dexpeak_dimension_times(a.dimension, b.dimension, 1),
                                 arithmetic_type(a, b), a, b);
        } else if (is_sign(sign, "/")) {
            dexpeak_gather_factor(c, &gathered, b, true);
            a = dexpeak_combined(dexpeak_arithmetic(c, sign, OP_DIV, a.x, b.x),
                                 dexpeak_dimension_times(a.dimension, b.dimension, -1), FLOAT, a,
                                 b);
        } else {
            struct dimension shared = dexpeak_common(c, sign, a, &b);
            if (dexpeak_infinite_sign(tree, a.x) || dexpeak_infinite_sign(tree, b.x))
                dexpeak_refuse_infinity(c, sign);
            expr whole = APPLY(OP_FLOOR, DIV(a.x, b.x));
            gathered = (struct value){.x = ONE};
            bool remainder = is_sign(sign, "%");
            a = dexpeak_combined(remainder ? SUB(a.x, MUL(b.x, whole)) : whole,
                                 remainder ? shared : none, arithmetic_type(a, b), a, b);
        }
    }
}

static struct value sum(struct compiler *c)
{
    struct value a = product(c);
    for (const struct token *sign = accept(c, "+ -"); sign; sign = accept(c, "+ -")) {
        struct value b = product(c);
        struct dimension shared = dexpeak_common(c, sign, a, &b);
        enum op op = *sign->text == '+' ? OP_ADD : OP_SUB;
        a = dexpeak_combined(dexpeak_arithmetic(c, sign, op, a.x, b.x), shared,
                             arithmetic_type(a, b), a, b);
    }
    return a;
}

static struct value compared(struct compiler *c, const struct token *sign, struct value a,
                             struct value b)
{
    struct tree *tree = c->tree;
    dexpeak_common(c, sign, a, &b);
    enum op op = sign->text[1] ? OP_AT_MOST : OP_LESS;
    if (strchr("=!", *sign->text))
        op = OP_EQUAL;

    /* Against inf, only the signs of infinity matter, unless the other side is a column. */
    int infinite[2] = {dexpeak_infinite_sign(tree, a.x), dexpeak_infinite_sign(tree, b.x)};
    if ((infinite[0] || infinite[1]) && c->mode != IN_CONDITION) {
        a.x = dexpeak_expr_integer(tree, infinite[0]);
        b.x = dexpeak_expr_integer(tree, infinite[1]);
    }

    expr x = *sign->text == '>' ? BINARY(op, b.x, a.x) : BINARY(op, a.x, b.x);
    /* A missing value neither equals another nor differs from it. */
    if (*sign->text == '!' && c->mode == IN_CONDITION)
        x = BINARY(OP_MAX, BINARY(OP_LESS, a.x, b.x), BINARY(OP_LESS, b.x, a.x));
    else if (*sign->text == '!')
        x = SUB(ONE, x);
    return dexpeak_combined(x, none, BOOLEAN, a, b);
}

static struct value comparison(struct compiler *c)
{
    static const char signs[] = "< <= > >= == !=";
    struct tree *tree = c->tree;
    struct value a = sum(c);
    const struct token *sign = accept(c, signs);
    if (!sign)
        return a;

    struct value b = sum(c), all = compared(c, sign, a, b);
    for (sign = accept(c, signs); sign; sign = accept(c, signs)) {
        if (c->mode != IN_CONDITION)
            return dexpeak_refuse(c, sign, "comparisons cannot be chained; join them with 'and'");
        a = b;
        b = sum(c);
        expr link = compared(c, sign, a, b).x;
        all.x = BINARY(OP_MIN, all.x, link);
    }
    return all;
}

static struct value truth_value(struct compiler *c, const struct token *word, struct value v)
{
    char what[32];
    snprintf(what, sizeof what, "the operand of '%s'", word->text);
    return dexpeak_expect(c, word, what, v, (struct value){.type = BOOLEAN});
}

static struct value negation(struct compiler *c)
{
    struct tree *tree = c->tree;
    const struct token *word = accept(c, "not");
    if (!word)
        return comparison(c);
    struct value v = descend(c) ? truth_value(c, word, negation(c)) : (struct value){.x = ZERO};
    c->depth--;
    return dexpeak_combined(SUB(ONE, v.x), none, BOOLEAN, v, v);
}

/* Of 0 and 1, "or" is the larger and "and" the smaller. */
static struct value logic(struct compiler *c, bool is_or)
{
    struct tree *tree = c->tree;
    struct value a = is_or ? logic(c, false) : negation(c);
    const char *joint = is_or ? "or" : "and";
    for (const struct token *word = accept(c, joint); word; word = accept(c, joint)) {
        struct value b = truth_value(c, word, is_or ? logic(c, false) : negation(c));
        a = dexpeak_combined(BINARY(is_or ? OP_MAX : OP_MIN, truth_value(c, word, a).x, b.x), none,
                             BOOLEAN, a, b);
    }
    return a;
}

struct value dexpeak_parse_expression(struct compiler *c)
{
    return logic(c, true);
}

struct value dexpeak_parse_body(struct compiler *c)
{
    c->at = c->scope->statement->body;
    c->mode = IN_BODY;
    struct value v = dexpeak_parse_expression(c);
    if (!is_sign(c->at, ":"))
        dexpeak_refuse(c, c->at, "found '%s', where an operator or ': unit' was expected",
                       c->at->text);
    return v;
}
