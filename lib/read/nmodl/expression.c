/* Parses NMODL's expressions. NEURON copies them into C, so operators bind as there, and ^ tighter
 * than a sign. Its numbers and names are doubles, but a comparison is an integer, and so is all
 * that stands in an index or a bound of FROM. */
#include "read/nmodl/parser.h"

static struct mod_expression *new_expression(struct parser *p, enum mod_expression_kind kind,
                                             struct place at)
{
    struct mod_expression *expression = dexpeak_mod_allocate(p, sizeof *expression);
    if (expression)
        *expression = (struct mod_expression){.kind = kind, .at = at};
    return expression;
}

/* Extends its place through the last token that was passed. */
static struct mod_expression *finished(const struct parser *p, struct mod_expression *expression)
{
    if (p->failed || !expression)
        return NULL;

    expression->at.end = p->last_end;
    return expression;
}

static bool gives_integer(const struct mod_expression *expression)
{
    enum op op = expression->op;
    if (expression->kind != OPERATION || op == OP_LESS || op == OP_AT_MOST || op == OP_EQUAL ||
        op == OP_TRUNC)
        return true;
    return op != OP_POW && expression->left->is_integer &&
           (!expression->right || expression->right->is_integer);
}

static struct mod_expression *joined(struct parser *p, enum mod_expression_kind kind, enum op op,
                                     struct place at, struct mod_expression *left,
                                     struct mod_expression *right)
{
    struct mod_expression *expression = new_expression(p, kind, at);
    if (expression && left) {
        expression->op = op;
        expression->left = left;
        expression->right = right;
        expression->is_integer = gives_integer(expression);
    }
    return finished(p, expression);
}

static struct mod_expression *truncated(struct parser *p, struct mod_expression *expression)
{
    return expression ? joined(p, OPERATION, OP_TRUNC, expression->at, expression, NULL) : NULL;
}

static struct mod_variable *variable_in_sight(struct parser *p, const char *name)
{
    for (int k = p->scope_count - 1; k >= 0; k--)
        if (*p->scope[k]->name == *name && strcmp(p->scope[k]->name, name) == 0)
            return p->scope[k];
    return dexpeak_mod_global(p, name);
}

static void parse_index(struct parser *p, struct mod_expression *reference)
{
    if (dexpeak_mod_accept(p, "[")) {
        reference->left = dexpeak_mod_integer_expression(p);
        dexpeak_mod_expect(p, "]");
    }
}

/* The name has been passed. */
static struct mod_expression *reference_to(struct parser *p, const struct mod_token *name)
{
    struct mod_expression *expression = new_expression(p, REFERENCE, name->at);
    if (!expression)
        return NULL;

    expression->variable = variable_in_sight(p, name->text);
    parse_index(p, expression);
    while (dexpeak_mod_accept(p, "'"))
        expression->primes++;
    if (expression->primes && !expression->left)
        parse_index(p, expression);

    if (expression->primes) {
        expression->kind = UNFOLLOWED;
        expression->text = "the derivative of @ on a right-hand side";
    } else if (dexpeak_mod_accept(p, "@")) {
        dexpeak_mod_count(p);
        expression->kind = UNFOLLOWED;
        expression->text = "an earlier value of @";
    }
    return finished(p, expression);
}

struct mod_expression *dexpeak_mod_reference(struct parser *p)
{
    struct mod_token name = p->token;
    if (name.kind != TOKEN_NAME)
        dexpeak_mod_unexpected(p, "a name");
    dexpeak_mod_advance(p);
    return reference_to(p, &name);
}

static struct mod_expression *call_of(struct parser *p, const struct mod_token *name)
{
    struct mod_expression *call = new_expression(p, CALL, name->at);
    if (!call)
        return NULL;

    call->text = dexpeak_mod_copy(p, name->text, strlen(name->text));
    call->is_excused = p->asserts_safety;
    call->next_call = p->calls;
    p->calls = call;
    if (dexpeak_mod_accept(p, ")"))
        return finished(p, call);

    struct mod_expression **last = &call->left;
    int count = 0;
    do {
        if (++count > MAX_MOD_ARGUMENTS)
            dexpeak_mod_fail(p, name->at, DEXPEAK_TOO_LARGE,
                             "this call has more arguments than the limit of %d",
                             MAX_MOD_ARGUMENTS);
        *last = dexpeak_mod_expression(p);
        if (!*last)
            return NULL;
        last = &(*last)->next;
    } while (dexpeak_mod_accept(p, ","));

    dexpeak_mod_expect(p, ")");
    return finished(p, call);
}

/* A unit after a number is only for modlunit: NEURON never converts by it. */
static struct mod_expression *literal(struct parser *p)
{
    struct mod_expression *expression = new_expression(p, LITERAL, p->token.at);
    if (!expression)
        return NULL;

    char *digits = p->token.text;
    expression->is_integer = p->in_integers && !digits[strspn(digits, "0123456789")];
    if (expression->is_integer && *digits == '0' && !strpbrk(digits, "89"))
        snprintf(digits, sizeof p->token.text, "%llu", strtoull(digits, NULL, 8));
    expression->text = dexpeak_mod_copy(p, digits, strlen(digits));
    dexpeak_mod_advance(p);
    dexpeak_mod_unit(p);
    return finished(p, expression);
}

static struct mod_expression *primary(struct parser *p)
{
    struct mod_token first = p->token;
    if (first.kind == TOKEN_NUMBER)
        return literal(p);
    if (first.kind != TOKEN_NAME && first.kind != TOKEN_STRING && !is_token(p, "(")) {
        dexpeak_mod_unexpected(p, "a number, a name or '('");
        return NULL;
    }

    dexpeak_mod_advance(p);
    if (first.kind == TOKEN_STRING)
        return new_expression(p, STRING, first.at);
    if (first.kind == TOKEN_NAME) {
        struct mod_expression *named =
            dexpeak_mod_accept(p, "(") ? call_of(p, &first) : reference_to(p, &first);
        return p->in_integers ? truncated(p, named) : named;
    }

    struct mod_expression *inner = dexpeak_mod_expression(p);
    dexpeak_mod_expect(p, ")");
    if (inner)
        inner->at = first.at;
    return finished(p, inner);
}

static struct mod_expression *signed_power(struct parser *p)
{
    struct place at = p->token.at;
    struct mod_expression *expression = NULL;
    if (!dexpeak_mod_descend(p)) {
        expression = NULL;
    } else if (dexpeak_mod_accept(p, "-")) {
        expression = joined(p, OPERATION, OP_NEG, at, signed_power(p), NULL);
    } else if (dexpeak_mod_accept(p, "!")) {
        expression = joined(p, NOT, OP_COUNT, at, signed_power(p), NULL);
    } else if (dexpeak_mod_accept(p, "+")) {
        expression = signed_power(p);
    } else {
        expression = primary(p);
        if (dexpeak_mod_accept(p, "^"))
            expression = joined(p, OPERATION, OP_POW, at, expression, signed_power(p));
    }

    p->depth--;
    return expression;
}

enum { TIGHTEST = 6 };

static const struct infix {
    const char *sign;
    int binding;
    enum mod_expression_kind kind;
    enum op op;
    bool swaps, negates;
} infixes[] = {{"||", 1, OR, OP_COUNT, false, false},
               {"&&", 2, AND, OP_COUNT, false, false},
               {"==", 3, OPERATION, OP_EQUAL, false, false},
               {"!=", 3, OPERATION, OP_EQUAL, false, true},
               {"<", 4, OPERATION, OP_LESS, false, false},
               {">", 4, OPERATION, OP_LESS, true, false},
               {"<=", 4, OPERATION, OP_AT_MOST, false, false},
               {">=", 4, OPERATION, OP_AT_MOST, true, false},
               {"+", 5, OPERATION, OP_ADD, false, false},
               {"-", 5, OPERATION, OP_SUB, false, false},
               {"*", TIGHTEST, OPERATION, OP_MUL, false, false},
               {"/", TIGHTEST, OPERATION, OP_DIV, false, false}};

static const struct infix *present_infix(const struct parser *p)
{
    for (size_t k = 0; p->token.kind == TOKEN_SIGN && k < sizeof infixes / sizeof *infixes; k++)
        if (is_token(p, infixes[k].sign))
            return &infixes[k];
    return NULL;
}

/* An expression of operators that bind at least this tightly. */
static struct mod_expression *chain(struct parser *p, int least)
{
    struct place at = p->token.at;
    struct mod_expression *left = signed_power(p);
    for (const struct infix *infix = present_infix(p); infix && infix->binding >= least;
         infix = present_infix(p)) {
        dexpeak_mod_advance(p);
        struct mod_expression *right = chain(p, infix->binding + 1);
        left = infix->swaps ? joined(p, infix->kind, infix->op, at, right, left)
                            : joined(p, infix->kind, infix->op, at, left, right);
        if (infix->op == OP_DIV && left && left->is_integer)
            left = truncated(p, left);
        if (infix->negates)
            left = joined(p, NOT, OP_COUNT, at, left, NULL);
    }
    return p->failed ? NULL : left;
}

struct mod_expression *dexpeak_mod_expression(struct parser *p)
{
    return chain(p, 1);
}

struct mod_expression *dexpeak_mod_integer_expression(struct parser *p)
{
    bool outer = p->in_integers;
    p->in_integers = true;
    struct mod_expression *expression = chain(p, 1);
    p->in_integers = outer;
    return expression;
}
