/* Finds the assignment that gives a name its value when the model is run, and adds it to the
 * equations if it is plain arithmetic. Where that cannot be told, the name is left without one. */
#include "rates/compile.h"
#include "rates/variable.h"
#include "read/brian/survey.h"

#include <stdlib.h>

enum { MAX_LOOKUP_STEPS = 50000000 };

struct lookup {
    dexpeak_equations *equations;
    struct survey *s;
    const struct model *model;
    size_t own_count;             /* of the statements that came from strings */
    const struct assignment *run; /* the first assignment after the model is run */
    bool has_namespace;
    long steps;
    int depth;
};

static const struct block *scope_of(const struct block *block)
{
    while (!block->is_scope)
        block = block->parent;
    return block;
}

static bool encloses(const struct block *outer, const struct block *block)
{
    while (block && block != outer)
        block = block->parent;
    return block != NULL;
}

static bool same_values(const struct assignment *a, const struct assignment *b)
{
    const struct python_token *x = a->value.first, *y = b->value.first;
    if (a == b)
        return true;
    if (x == a->value.end || a->sign || b->sign || a->value.end - x != b->value.end - y)
        return false;

    while (x < a->value.end && same_tokens(x, y)) {
        x++;
        y++;
    }
    return x == a->value.end;
}

static bool is_variable(const struct assignment *a)
{
    return a->kind == VARIABLE || a->kind == DEFAULT_ARGUMENT;
}

/* The next assignment to the name after this one, or the first after NULL. */
static struct assignment *next_to(struct lookup *l, const struct python_token *name,
                                  struct assignment *a)
{
    struct assignment *end = l->s->assignments + l->s->assignment_count;
    for (a = a ? a + 1 : l->s->assignments; a < end && ++l->steps <= MAX_LOOKUP_STEPS; a++)
        if (same_tokens(a->name, name))
            return a;
    return NULL;
}

/* What is known of a name. One that is bound, but to one of several things, has no assignment. */
struct meaning {
    bool is_bound;
    struct assignment *assignment;
};

/* Adds an assignment that may or may not replace those before it. */
static void add_possibility(struct meaning *meaning, struct assignment *a)
{
    if (!meaning->is_bound)
        *meaning = (struct meaning){true, a};
    else if (meaning->assignment && !same_values(meaning->assignment, a))
        meaning->assignment = NULL;
}

/* As Python sees the name from a block, just before an assignment. A function is called after the
 * scopes around it have run. */
static struct meaning visible(struct lookup *l, const struct python_token *name,
                              const struct block *from, const struct assignment *before)
{
    struct meaning meaning = {0};
    for (const struct block *scope = from; scope && !meaning.is_bound; scope = scope->parent) {
        scope = scope_of(scope);
        for (struct assignment *a = next_to(l, name, NULL); a; a = next_to(l, name, a)) {
            if (!is_variable(a) || scope_of(a->block) != scope || (before && a >= before))
                continue;
            if (encloses(a->block, from))
                meaning = (struct meaning){true, a};
            else
                add_possibility(&meaning, a);
        }
        before = NULL;
    }
    return meaning;
}

/* As Brian sees it: a replacement in the equations, then the group's namespace, then variables. */
static struct meaning in_equations(struct lookup *l, const struct python_token *name)
{
    struct meaning replaced = {0}, entry = {0}, anywhere = {0};
    for (struct assignment *a = next_to(l, name, NULL); a; a = next_to(l, name, a)) {
        if (a->kind == REPLACEMENT && holds_all(&l->model->strings, &a->strings))
            add_possibility(&replaced, a);
        if (a->kind == DICTIONARY_ENTRY)
            add_possibility(&entry, a);
        if (is_variable(a) && a->module == l->s->script)
            add_possibility(&anywhere, a);
    }
    if (replaced.is_bound)
        return replaced;

    struct meaning variable = visible(l, name, l->model->block, l->run);
    if (!variable.is_bound)
        return entry.is_bound ? entry : anywhere;
    if (entry.is_bound && l->has_namespace && entry.assignment)
        add_possibility(&variable, entry.assignment);
    else if (entry.is_bound && l->has_namespace)
        variable.assignment = NULL;
    return variable;
}

static const char *add_constant(struct lookup *l, struct assignment *a);

struct spelled {
    char text[MAX_TOKEN - 16];
};

/* Empty if it is too long for a name. */
static struct spelled spell_token(const struct python_token *token)
{
    struct spelled out = {""};
    if ((size_t)token->length < sizeof out.text)
        memcpy(out.text, token->text, (size_t)token->length);
    return out;
}

static const struct statement *own_statement(const struct lookup *l, const char *name)
{
    const struct statement *s = dexpeak_statement_named(l->equations, name);
    return s && s < l->equations->statements + l->own_count ? s : NULL;
}

static bool add_name(struct lookup *l, struct text *out, const struct assignment *user,
                     const struct python_token *token)
{
    struct spelled name = spell_token(token);
    struct meaning meaning = {0};
    if (!is_token(token - 1, "."))
        meaning = visible(l, token, user->block, user);

    const char *ours = NULL;
    if (meaning.assignment) {
        ours = add_constant(l, meaning.assignment);
    } else if (!meaning.is_bound && !own_statement(l, name.text)) {
        bool is_call = is_token(token + 1, "(");
        if (is_call ? dexpeak_is_built_in_function(name.text) : dexpeak_is_built_in(name.text))
            ours = name.text;
    }

    if (ours)
        dexpeak_text_add(out, "%s ", ours);
    return ours != NULL;
}

/* False unless it holds only numbers, units, arithmetic and other such constants. */
static bool add_value(struct lookup *l, struct text *out, const struct assignment *a)
{
    uint64_t powers = 0; /* a bit for each depth of brackets at which pow( is open */
    for (const struct python_token *token = a->value.first; token < a->value.end; token++) {
        uint64_t here = UINT64_C(1) << token->depth % 64;
        bool is_power =
            (is_token(token, "pow") || is_token(token, "power")) && is_token(token + 1, "(");

        /* A unit or a function may follow its package's name, as in b2.mV. */
        if (token->kind == IDENTIFIER && is_token(token + 1, ".") && token[2].kind == IDENTIFIER) {
            token++;
        } else if (is_power) {
            powers |= here;
            dexpeak_text_add(out, "(");
        } else if (is_token(token, ",") && (powers & here >> 1)) {
            dexpeak_text_add(out, ")**(");
        } else if (is_token(token, ")") && (powers & here)) {
            powers &= ~here;
            dexpeak_text_add(out, "))");
        } else if (token->kind == IDENTIFIER) {
            if (!add_name(l, out, a, token))
                return false;
        } else if (token->kind == NUMERAL ||
                   (token->kind == SYMBOL && strchr("+-*/%()", *token->text))) {
            dexpeak_text_add(out, "%.*s ", token->length, token->text);
        } else {
            return false;
        }
    }
    return a->value.first < a->value.end;
}

static const char *doubt_about(struct lookup *l, struct assignment *a, const char *name)
{
    int line = a->name->line;
    if (a->kind == DEFAULT_ARGUMENT || a->kind == DICTIONARY_ENTRY)
        return dexpeak_equations_keep(l->equations, "%s is taken from the %s on line %d", name,
                                      a->kind == DEFAULT_ARGUMENT ? "default value" : "dictionary",
                                      line);

    for (struct assignment *other = next_to(l, a->name, NULL); other && a->kind == VARIABLE;
         other = next_to(l, a->name, other)) {
        bool is_overwritten = other < a && other->block == a->block;
        if (is_variable(other) && other->module == a->module && !is_overwritten &&
            !same_values(a, other))
            return dexpeak_equations_keep(l->equations,
                                          "%s is taken from line %d, though line %d sets it too",
                                          name, line, other->name->line);
    }
    return NULL;
}

/* An assignment keeps its name if that is what the equations mean by it, so that it can be given
 * another value. Brian's own units and variables come before a script's names. */
static bool keeps_its_name(struct lookup *l, const struct assignment *a, const char *name)
{
    static const char *const simulated[] = {"", "v", "t", "i", "j", "xi"};
    for (size_t k = 0; k < sizeof simulated / sizeof *simulated; k++)
        if (strcmp(name, simulated[k]) == 0)
            return false;

    return !dexpeak_statement_named(l->equations, name) && !dexpeak_is_brians_own(name) &&
           !dexpeak_is_built_in_function(name) && in_equations(l, a->name).assignment == a;
}

static bool add_body(struct lookup *l, struct text *body, const struct assignment *a)
{
    if (a->imported) {
        const char *theirs = add_constant(l, a->imported);
        dexpeak_text_add(body, "%s", theirs ? theirs : "");
        return theirs != NULL;
    }

    if (a->sign) {
        if (!strchr("+-*/", *a->sign->text) || !add_name(l, body, a, a->name))
            return false;
        dexpeak_text_add(body, "%.*s", a->sign->length - 1, a->sign->text);
    }
    dexpeak_text_add(body, "(");
    bool is_plain = add_value(l, body, a);
    dexpeak_text_add(body, ")");
    return is_plain;
}

static const char *define_constant(struct lookup *l, struct assignment *a, const char *body)
{
    struct spelled name = spell_token(a->name);
    struct traits traits = {.hidden = true, .infers_unit = true, .optional = true};
    const char *ours;
    if (keeps_its_name(l, a, name.text)) {
        ours = dexpeak_equations_keep(l->equations, "%s", name.text);
        traits.assumption = doubt_about(l, a, name.text);
    } else {
        ours = dexpeak_equations_keep(l->equations, "assignment__%td", a - l->s->assignments);
        traits.is_anonymous = true;
    }

    struct origin origin = {.line = a->name->line};
    if (a->module != l->s->script)
        origin.file = dexpeak_equations_keep(l->equations, "%s", a->module->source->name);

    struct text text = {0};
    dexpeak_text_add(&text, "%s = %s :", ours ? ours : "", body);
    bool is_added = ours && !text.failed &&
                    !dexpeak_equations_add(l->equations, text.bytes, origin, traits, NULL);
    free(text.bytes);
    return is_added ? ours : NULL;
}

/* Its name in the equations, or NULL if it is not plain. */
static const char *add_constant(struct lookup *l, struct assignment *a)
{
    if (a->is_visited || l->depth == MAX_SCRIPT_DEPTH)
        return a->statement;
    a->is_visited = true;

    struct text body = {0};
    l->depth++;
    if (add_body(l, &body, a) && !body.failed)
        a->statement = define_constant(l, a, body.bytes);
    l->depth--;
    free(body.bytes);
    return a->statement;
}

/* What every assignment such as group.g_K = 5*nS gives a parameter; NULL unless they agree. */
static struct assignment *attribute_named(struct lookup *l, const struct python_token *name)
{
    struct meaning meaning = {0};
    for (struct assignment *a = next_to(l, name, NULL); a; a = next_to(l, name, a))
        if (a->kind == ATTRIBUTE && a->module == l->s->script && !a->is_foreign)
            add_possibility(&meaning, a);

    /* In group.g_K = model.g_K, the script is itself the model. */
    struct assignment *a = meaning.assignment;
    bool is_copy = a && a->value.end - a->value.first == 3 && is_token(a->value.first + 1, ".") &&
                   same_tokens(a->value.first + 2, name);
    return is_copy ? visible(l, name, a->block, a).assignment : a;
}

/* Whether a string sums into it or adds to it, so that what it is assigned is only its start. */
static bool is_driven(struct lookup *l, const struct python_token *name)
{
    for (const struct python_token *token = l->s->script->tokens; token->kind != END_OF_TEXT;
         token++) {
        l->steps += 1 + (token->kind == STRING ? token->length : 0);
        for (int k = 0; token->kind == STRING && k + name->length < token->length; k++) {
            if (memcmp(token->text + k, name->text, (size_t)name->length) != 0)
                continue;
            const char *after = token->text + k + name->length;
            if (strncmp(after, "_post", 5) == 0 || strncmp(after + (*after == ' '), "+=", 2) == 0)
                return true;
        }
    }
    return false;
}

/* A parameter that the equations only declare has the value that the script gives to all cells. */
static void fill_parameter(struct lookup *l, size_t index, const char *variable)
{
    const struct statement *declared = &l->equations->statements[index];
    if (declared->kind != DECLARATION || strcmp(declared->name, variable) == 0)
        return;

    struct python_token name = {IDENTIFIER, declared->name, .length = (int)strlen(declared->name)};
    struct assignment *a = attribute_named(l, &name);
    const char *ours = a && !a->sign && !is_driven(l, &name) ? add_constant(l, a) : NULL;
    const char *body = ours ? dexpeak_equations_keep(l->equations, "%s :", ours) : NULL;
    const struct token *tokens;
    if (!body || dexpeak_lex(&tokens, &l->equations->tokens, body, (struct origin){0}, NULL))
        return;

    struct statement *s = &l->equations->statements[index];
    s->kind = DEFINITION;
    s->body = tokens;
    s->traits = (struct traits){.hidden = true, .optional = true};
    s->traits.assumption = dexpeak_equations_keep(
        l->equations, "the parameter %s is taken from line %d", s->name, a->name->line);
}

/* Brian looks names up when run is called. */
static void find_run(struct lookup *l)
{
    const struct python_token *run = NULL;
    for (const struct python_token *token = l->s->script->tokens; token->kind != END_OF_TEXT;
         token++) {
        l->has_namespace |= is_token(token, "namespace");
        if (!run && token > l->model->at && is_token(token, "run") && is_token(token + 1, "("))
            run = token;
    }

    for (size_t k = l->s->assignment_count; run && k-- > 0;) {
        const struct assignment *a = &l->s->assignments[k];
        if (a->module == l->s->script && !a->imported && a->name->line > run->line)
            l->run = a;
    }
}

bool dexpeak_add_script_constants(dexpeak_equations *equations, struct survey *s,
                                  const struct model *model)
{
    struct lookup l = {.equations = equations, .s = s, .model = model};
    l.own_count = equations->count;
    find_run(&l);

    for (size_t k = 0; k < l.own_count; k++) {
        const struct token *token = equations->statements[k].body;
        for (; token && !is_sign(token, ":") && l.steps <= MAX_LOOKUP_STEPS; token++) {
            if (token->kind != NAME || dexpeak_is_brians_own(token->text) ||
                dexpeak_statement_named(equations, token->text))
                continue;
            struct python_token name = {IDENTIFIER, token->text,
                                        .length = (int)strlen(token->text)};
            struct assignment *a = in_equations(&l, &name).assignment;
            if (a && keeps_its_name(&l, a, token->text))
                add_constant(&l, a);
        }
    }

    const char *variable = dexpeak_find_variable(equations).name;
    for (size_t k = 0; k < l.own_count && l.steps <= MAX_LOOKUP_STEPS; k++)
        fill_parameter(&l, k, variable);
    return l.steps <= MAX_LOOKUP_STEPS ||
           REFUSE_LIMIT(s->why, 0, "looking up its names takes more than the limit of %d steps",
                        MAX_LOOKUP_STEPS);
}
