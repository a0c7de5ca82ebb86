/* Parses NMODL's expressions. NEURON copies them into C, so operators bind as there, and ^ tighter
 * than a sign. Its numbers and names are doubles, but a comparison is an integer, and so is all
 * that stands in an index or a bound of FROM. */
#include "read/nmodl/parser.h"

static struct phrase *new_phrase(struct parser *p, enum phrase_kind kind, struct place at)
{
    struct phrase *phrase = dexpeak_mod_allocate(p, sizeof *phrase);
    if (phrase)
        *phrase = (struct phrase){.kind = kind, .at = at};
    return phrase;
}

/* Extends its place through the last word that was passed. */
static struct phrase *finished(const struct parser *p, struct phrase *phrase)
{
    if (p->failed || !phrase)
        return NULL;

    phrase->at.end = p->last_end;
    return phrase;
}

static bool gives_integer(const struct phrase *phrase)
{
    enum op op = phrase->op;
    if (phrase->kind != OPERATION || op == OP_LESS || op == OP_AT_MOST || op == OP_EQUAL ||
        op == OP_TRUNC)
        return true;
    return op != OP_POW && phrase->left->is_integer &&
           (!phrase->right || phrase->right->is_integer);
}

static struct phrase *joined(struct parser *p, enum phrase_kind kind, enum op op, struct place at,
                             struct phrase *left, struct phrase *right)
{
    struct phrase *phrase = new_phrase(p, kind, at);
    if (phrase && left) {
        phrase->op = op;
        phrase->left = left;
        phrase->right = right;
        phrase->is_integer = gives_integer(phrase);
    }
    return finished(p, phrase);
}

static struct phrase *truncated(struct parser *p, struct phrase *phrase)
{
    return phrase ? joined(p, OPERATION, OP_TRUNC, phrase->at, phrase, NULL) : NULL;
}

static struct mod_variable *variable_in_sight(struct parser *p, const char *name)
{
    for (int k = p->scope_count - 1; k >= 0; k--)
        if (*p->scope[k]->name == *name && strcmp(p->scope[k]->name, name) == 0)
            return p->scope[k];
    return dexpeak_mod_global(p, name);
}

static void parse_index(struct parser *p, struct phrase *reference)
{
    if (dexpeak_mod_accept(p, "[")) {
        reference->left = dexpeak_mod_integer_expression(p);
        dexpeak_mod_expect(p, "]");
    }
}

/* The name has been passed. */
static struct phrase *reference_to(struct parser *p, const struct word *name)
{
    struct phrase *phrase = new_phrase(p, REFERENCE, name->at);
    if (!phrase)
        return NULL;

    phrase->variable = variable_in_sight(p, name->text);
    parse_index(p, phrase);
    while (dexpeak_mod_accept(p, "'"))
        phrase->primes++;
    if (phrase->primes && !phrase->left)
        parse_index(p, phrase);

    if (phrase->primes) {
        phrase->kind = UNFOLLOWED;
        phrase->text = "the derivative of @ on a right-hand side";
    } else if (dexpeak_mod_accept(p, "@")) {
        dexpeak_mod_count(p);
        phrase->kind = UNFOLLOWED;
        phrase->text = "an earlier value of @";
    }
    return finished(p, phrase);
}

struct phrase *dexpeak_mod_reference(struct parser *p)
{
    struct word name = p->word;
    if (name.kind != WORD_NAME)
        dexpeak_mod_unexpected(p, "a name");
    dexpeak_mod_advance(p);
    return reference_to(p, &name);
}

static struct phrase *call_of(struct parser *p, const struct word *name)
{
    struct phrase *call = new_phrase(p, CALL, name->at);
    if (!call)
        return NULL;

    call->text = dexpeak_mod_copy(p, name->text, strlen(name->text));
    call->next_call = p->calls;
    p->calls = call;
    if (dexpeak_mod_accept(p, ")"))
        return finished(p, call);

    struct phrase **last = &call->left;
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
static struct phrase *literal(struct parser *p)
{
    struct phrase *phrase = new_phrase(p, LITERAL, p->word.at);
    if (!phrase)
        return NULL;

    char *digits = p->word.text;
    phrase->is_integer = p->in_integers && !digits[strspn(digits, "0123456789")];
    if (phrase->is_integer && *digits == '0' && !strpbrk(digits, "89"))
        snprintf(digits, sizeof p->word.text, "%llu", strtoull(digits, NULL, 8));
    phrase->text = dexpeak_mod_copy(p, digits, strlen(digits));
    dexpeak_mod_advance(p);
    dexpeak_mod_unit(p);
    return finished(p, phrase);
}

static struct phrase *primary(struct parser *p)
{
    struct word first = p->word;
    if (first.kind == WORD_NUMBER)
        return literal(p);
    if (first.kind != WORD_NAME && first.kind != WORD_STRING && !is_word(p, "(")) {
        dexpeak_mod_unexpected(p, "a number, a name or '('");
        return NULL;
    }

    dexpeak_mod_advance(p);
    if (first.kind == WORD_STRING)
        return new_phrase(p, STRING, first.at);
    if (first.kind == WORD_NAME) {
        struct phrase *named =
            dexpeak_mod_accept(p, "(") ? call_of(p, &first) : reference_to(p, &first);
        return p->in_integers ? truncated(p, named) : named;
    }

    struct phrase *inner = dexpeak_mod_expression(p);
    dexpeak_mod_expect(p, ")");
    if (inner)
        inner->at = first.at;
    return finished(p, inner);
}

static struct phrase *signed_power(struct parser *p)
{
    struct place at = p->word.at;
    struct phrase *phrase = NULL;
    if (!dexpeak_mod_descend(p)) {
        phrase = NULL;
    } else if (dexpeak_mod_accept(p, "-")) {
        phrase = joined(p, OPERATION, OP_NEG, at, signed_power(p), NULL);
    } else if (dexpeak_mod_accept(p, "!")) {
        phrase = joined(p, NOT, OP_COUNT, at, signed_power(p), NULL);
    } else if (dexpeak_mod_accept(p, "+")) {
        phrase = signed_power(p);
    } else {
        phrase = primary(p);
        if (dexpeak_mod_accept(p, "^"))
            phrase = joined(p, OPERATION, OP_POW, at, phrase, signed_power(p));
    }

    p->depth--;
    return phrase;
}

enum { TIGHTEST = 6 };

static const struct infix {
    const char *sign;
    int binding;
    enum phrase_kind kind;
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
    for (size_t k = 0; p->word.kind == WORD_SIGN && k < sizeof infixes / sizeof *infixes; k++)
        if (is_word(p, infixes[k].sign))
            return &infixes[k];
    return NULL;
}

/* An expression of operators that bind at least this tightly. */
static struct phrase *chain(struct parser *p, int least)
{
    struct place at = p->word.at;
    struct phrase *left = signed_power(p);
    for (const struct infix *infix = present_infix(p); infix && infix->binding >= least;
         infix = present_infix(p)) {
        dexpeak_mod_advance(p);
        struct phrase *right = chain(p, infix->binding + 1);
        left = infix->swaps ? joined(p, infix->kind, infix->op, at, right, left)
                            : joined(p, infix->kind, infix->op, at, left, right);
        if (infix->op == OP_DIV && left && left->is_integer)
            left = truncated(p, left);
        if (infix->negates)
            left = joined(p, NOT, OP_COUNT, at, left, NULL);
    }
    return p->failed ? NULL : left;
}

struct phrase *dexpeak_mod_expression(struct parser *p)
{
    return chain(p, 1);
}

struct phrase *dexpeak_mod_integer_expression(struct parser *p)
{
    bool outer = p->in_integers;
    p->in_integers = true;
    struct phrase *phrase = chain(p, 1);
    p->in_integers = outer;
    return phrase;
}
