/* Rewrites an expression of LEMS in the syntax of our equations, whose precedence is the usual one.
 */
#include "base/spelling.h"
#include "read/neuroml/lems.h"

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

struct rewriting {
    struct translation *t;
    struct text *out;
    struct component *scope;
    const xmlNode *at;
    const char *start, *next;
};

static char peek(struct rewriting *r)
{
    r->next += strspn(r->next, " \t\r\n");
    return *r->next;
}

static bool unexpected(struct rewriting *r, const char *wanted)
{
    int place = (int)(r->next - r->start) + 1;
    if (!*r->next)
        return LEMS_REFUSE(r->t, r->at, "\"%.200s\" ends where %s was expected", r->start, wanted);
    return LEMS_REFUSE(r->t, r->at,
                       "found '%.12s' at character %d of \"%.200s\", where %s was expected",
                       r->next, place, r->start, wanted);
}

/* NULL if no operator starts the text. */
static const char *operator_at(const char *text, size_t *length)
{
    static const char *const operators[][2] = {
        {".gt.", ">"},   {".lt.", "<"},  {".geq.", ">="}, {".leq.", "<="}, {".eq.", "=="},
        {".neq.", "!="}, {".ge.", ">="}, {".le.", "<="},  {".ne.", "!="},  {".and.", "and"},
        {".or.", "or"},  {"^", "**"},    {"+", "+"},      {"-", "-"},      {"*", "*"},
        {"/", "/"},      {">=", ">="},   {"<=", "<="},    {">", ">"},      {"<", "<"}};
    for (size_t k = 0; k < sizeof operators / sizeof *operators; k++) {
        *length = strlen(operators[k][0]);
        if (strncmp(text, operators[k][0], *length) == 0)
            return operators[k][1];
    }
    return NULL;
}

/* In 1.gt.x the point belongs to the operator. */
static size_t number_length(const char *text)
{
    size_t length = dexpeak_numeral_length(text, '\0'), ignored;
    return length -
           (length > 0 && text[length - 1] == '.' && operator_at(text + length - 1, &ignored));
}

static bool rewrite_sequence(struct rewriting *r);

static bool rewrite_brackets(struct rewriting *r)
{
    if (++r->t->depth > MAX_CHAIN)
        return dexpeak_lems_refuse(r->t, r->at, DEXPEAK_TOO_LARGE,
                                   "this is nested deeper than the limit of %d", MAX_CHAIN);

    r->next++;
    dexpeak_text_add(r->out, "(");
    if (!rewrite_sequence(r))
        return false;
    if (peek(r) != ')')
        return unexpected(r, "an operator or ')'");

    r->next++;
    r->t->depth--;
    dexpeak_text_add(r->out, ")");
    return true;
}

static bool rewrite_call(struct rewriting *r, const char *name)
{
    static const char *const same[] = {"exp",  "sqrt", "abs",  "log",  "sin",   "cos",   "tan",
                                       "sinh", "cosh", "tanh", "ceil", "floor", "exprel"};
    const char *ours = strcmp(name, "ln") == 0 ? "log" : NULL;
    for (size_t k = 0; k < sizeof same / sizeof *same; k++)
        if (strcmp(name, same[k]) == 0)
            ours = name;

    /* The step function, which is a half at 0. */
    bool is_step = strcmp(name, "H") == 0;
    if (!ours && !is_step)
        return dexpeak_lems_leave_out(r->t, r->at, "it calls %.60s, which is not read", name);

    dexpeak_text_add(r->out, "%s", is_step ? "((1 + sign" : ours);
    bool done = rewrite_brackets(r);
    dexpeak_text_add(r->out, "%s", is_step ? ")/2)" : "");
    return done;
}

static bool rewrite_operand(struct rewriting *r)
{
    if (peek(r) == '(')
        return rewrite_brackets(r);

    size_t length = number_length(r->next);
    if (length > 0) {
        dexpeak_text_append(r->out, r->next, length);
        r->next += length;
        return true;
    }

    char name[LEMS_NAME_SIZE];
    length = strspn(r->next, LETTERS DIGITS);
    if (length == 0 || length >= sizeof name)
        return unexpected(r, "a number, a name or '('");
    snprintf(name, sizeof name, "%.*s", (int)length, r->next);
    r->next += length;

    if (peek(r) == '(')
        return rewrite_call(r, name);
    return dexpeak_lems_name(r->t, r->out, r->scope, r->at, name);
}

static void note_minus_before_power(const struct rewriting *r)
{
    const dexpeak_source *source = r->at->doc->_private;
    dexpeak_source_note(source,
                        "%s:%zu: -a^b after an operator is read as -(a^b), though jLEMS takes it "
                        "for (-a)^b; brackets would settle it",
                        source->name, line_of(r->at));
}

/* Operands with operators between them. */
static bool rewrite_sequence(struct rewriting *r)
{
    for (bool is_first = true;; is_first = false) {
        bool is_negated = false;
        for (; peek(r) == '-' || peek(r) == '+'; r->next++)
            is_negated ^= *r->next == '-';
        if (++r->t->operands > MAX_NODES)
            return dexpeak_lems_refuse(r->t, r->at, DEXPEAK_TOO_LARGE,
                                       "the expressions pass the limit of %d operations",
                                       MAX_NODES);
        dexpeak_text_add(r->out, "%s", is_negated ? "-" : "");
        if (!rewrite_operand(r))
            return false;
        if (peek(r) == '^' && is_negated && !is_first)
            note_minus_before_power(r);

        size_t length;
        const char *sign = operator_at(r->next, &length);
        if (!sign)
            return true;
        dexpeak_text_add(r->out, " %s ", sign);
        r->next += length;
    }
}

bool dexpeak_lems_expression(struct translation *t, struct text *out, struct component *scope,
                             const xmlNode *at, const char *expression)
{
    if (!expression)
        return LEMS_REFUSE(t, at, "<%.60s> has no value", element_name(at));

    struct rewriting r = {t, out, scope, at, expression, expression};
    return rewrite_sequence(&r) && (!peek(&r) || unexpected(&r, "an operator"));
}
