/* Goes through a script's statements, and lists every binding of a name with its block. */
#include "read/brian/survey.h"

#include <stdlib.h>

/* Where in which module the survey is. */
struct position {
    struct survey *s;
    const struct module *module;
    const struct block *block;
};

static bool survey_module(struct survey *s, struct module *module, const char *text,
                          const struct block **top);

static const struct python_token *find_token(struct token_span tokens, const char *text, int depth)
{
    const struct python_token *token = tokens.first;
    while (token < tokens.end && !(token->depth == depth && is_token(token, text)))
        token++;
    return token;
}

/* The end of an argument or item that starts at first: a comma, or the bracket that closes it. */
static const struct python_token *end_of_item(const struct python_token *first,
                                              const struct python_token *end, int depth)
{
    const struct python_token *token = first;
    while (token < end && token->depth >= depth && !(token->depth == depth && is_token(token, ",")))
        token++;
    return token;
}

static struct assignment *bind(const struct position *p, enum assignment_kind kind,
                               const struct python_token *name, struct token_span value)
{
    struct survey *s = p->s;
    if (s->assignment_count == MAX_ASSIGNMENTS) {
        dexpeak_set_refusal(s->why, DEXPEAK_TOO_LARGE, (size_t)name->line,
                            "there are more assignments than the limit of %d", MAX_ASSIGNMENTS);
        return NULL;
    }

    struct assignment *added = &s->assignments[s->assignment_count++];
    *added = (struct assignment){
        .kind = kind, .name = name, .value = value, .block = p->block, .module = p->module};
    return added;
}

static bool open_block(struct position *p, int indent, bool is_scope)
{
    struct block *block = malloc(sizeof *block);
    if (!block)
        return REFUSE_NO_MEMORY(p->s->why);

    *block = (struct block){p->block, is_scope, indent, p->s->blocks};
    p->s->blocks = block;
    p->block = block;

    int depth = 0;
    for (const struct block *outer = block; outer; outer = outer->parent)
        depth++;
    return depth <= MAX_SCRIPT_DEPTH ||
           REFUSE_LIMIT(p->s->why, 0, "blocks are nested deeper than the limit of %d",
                        MAX_SCRIPT_DEPTH);
}

static bool is_plain_target(const struct python_token *token)
{
    return token->kind == IDENTIFIER && !is_token(token - 1, ".") && !is_token(token + 1, ".") &&
           !is_token(token + 1, "[") && !is_token(token - 1, "[");
}

static bool bind_without_values(const struct position *p, struct token_span targets)
{
    for (const struct python_token *token = targets.first; token < targets.end; token++)
        if (is_plain_target(token) && !bind(p, VARIABLE, token, (struct token_span){0}))
            return false;
    return true;
}

/* a, b = 1, 2 */
static bool bind_in_pairs(const struct position *p, struct token_span targets,
                          struct token_span values)
{
    long surplus = 0;
    bool is_simple = true;
    for (const struct python_token *token = targets.first; token < targets.end; token++) {
        bool is_comma = (token - targets.first) % 2;
        is_simple &= is_comma ? is_token(token, ",") : token->kind == IDENTIFIER;
        surplus += is_comma;
    }
    for (const struct python_token *token = values.first; token < values.end; token++)
        surplus -= token->depth == 0 && is_token(token, ",");

    /* In a, b = b, a neither is bound before both values are taken. */
    for (const struct python_token *token = values.first; is_simple && token < values.end; token++)
        for (const struct python_token *name = targets.first; name < targets.end; name += 2)
            is_simple &=
                targets.end - targets.first <= MAX_SCRIPT_DEPTH && !same_tokens(token, name);
    if (!is_simple || surplus != 0)
        return bind_without_values(p, targets);

    for (const struct python_token *name = targets.first; name < targets.end; name += 2) {
        struct token_span value = {values.first, end_of_item(values.first, values.end, 0)};
        if (!bind(p, VARIABLE, name, value))
            return false;
        values.first = value.end + 1;
    }
    return true;
}

/* *single receives the assignment, if the target is one name. */
static bool bind_target(struct assignment **single, const struct position *p,
                        struct token_span target, struct token_span value)
{
    const struct python_token *first = target.first, *last = target.end - 1;
    if (find_token(target, ",", 0) < target.end)
        return bind_in_pairs(p, target, value);

    if (first->kind == IDENTIFIER && (first == last || is_token(first + 1, ":")))
        *single = bind(p, VARIABLE, first, value);
    else if (last > first && last->kind == IDENTIFIER && is_token(last - 1, "."))
        *single = bind(p, ATTRIBUTE, last, value);
    else if (last > first + 4 && is_token(last - 1, ":") && is_token(last - 2, "[") &&
             is_token(last - 4, "."))
        *single = bind(p, ATTRIBUTE, last - 3, value);
    else if (last > first + 2 && is_token(last, "]") && last[-1].kind == STRING)
        *single = bind(p, DICTIONARY_ENTRY, last - 1, value);
    else
        return !is_token(first, "(") || bind_without_values(p, target);
    return *single != NULL;
}

static bool is_assigning(const struct python_token *token)
{
    return token->kind == SYMBOL && token->depth == 0 && token->text[token->length - 1] == '=' &&
           (token->length == 1 || !strchr("<>=!", *token->text));
}

/* {'name': value}, and the keywords of the calls that give equations their values. */
static bool bind_entries(const struct position *p, struct token_span tokens,
                         const struct string_set *strings)
{
    const struct python_token *opening[MAX_SCRIPT_DEPTH] = {0};
    for (const struct python_token *token = tokens.first; token < tokens.end; token++) {
        if (token->depth >= MAX_SCRIPT_DEPTH)
            continue;
        if (token->kind == SYMBOL && strchr("([{", *token->text))
            opening[token->depth] = token;

        const struct python_token *bracket = token->depth > 0 ? opening[token->depth - 1] : NULL;
        if (!bracket || !(token - 1 == bracket || is_token(token - 1, ",")))
            continue;
        bool is_keyword = token->kind == IDENTIFIER && is_token(token + 1, "=");
        bool is_entry = is_keyword
                            ? is_token(bracket - 1, "dict") || is_token(bracket - 1, "update")
                            : token->kind == STRING && is_token(token + 1, ":");
        bool replaces =
            is_keyword && (is_token(bracket - 1, "Equations") || is_token(bracket - 1, "format"));
        if (!is_entry && !(replaces && !is_empty_set(strings)))
            continue;

        struct token_span value = {token + 2, end_of_item(token + 2, tokens.end, token->depth)};
        struct assignment *entry = bind(p, is_entry ? DICTIONARY_ENTRY : REPLACEMENT, token, value);
        if (!entry)
            return false;
        if (replaces)
            entry->strings = *strings;
    }
    return true;
}

static bool survey_simple(const struct position *p, struct token_span tokens)
{
    struct token_span value = tokens;
    for (const struct python_token *token = tokens.first; token < tokens.end; token++)
        if (is_assigning(token))
            value.first = token + 1;

    struct assignment *single = NULL;
    const struct python_token *target = tokens.first;
    for (const struct python_token *token = tokens.first; token < value.first; token++) {
        if (!is_assigning(token) || token == target)
            continue;
        if (!bind_target(&single, p, (struct token_span){target, token}, value))
            return false;
        if (single && token->length > 1)
            single->sign = token;
        target = token + 1;
    }

    struct string_set strings = {{0}};
    if (p->module != p->s->script)
        return true;
    return dexpeak_survey_strings(p->s, &strings, value, p->block, single) &&
           bind_entries(p, value, &strings);
}

static bool bind_arguments(const struct position *p, struct token_span heading)
{
    for (const struct python_token *token = heading.first; token < heading.end; token++) {
        bool starts_item = is_token(token - 1, "(") || is_token(token - 1, ",");
        if (token->depth != 1 || token->kind != IDENTIFIER || !starts_item)
            continue;

        struct token_span item = {token, end_of_item(token, heading.end, 1)};
        const struct python_token *sign = find_token(item, "=", 1);
        struct token_span value = {sign < item.end ? sign + 1 : item.end, item.end};
        if (!bind(p, DEFAULT_ARGUMENT, token, value))
            return false;
    }
    return true;
}

/* *top receives the module's scope, or stays NULL if there is no such file to read. */
static bool import_module(const struct block **top, const struct position *p,
                          struct token_span name)
{
    struct text path = {0};
    for (const struct python_token *token = name.first; token < name.end; token++)
        if (token->kind == IDENTIFIER)
            dexpeak_text_add(&path, "%s%.*s", path.size ? "/" : "", token->length, token->text);
    dexpeak_text_add(&path, ".py");

    struct survey *s = p->s;
    dexpeak_source *source = NULL;
    struct refusal why = {DEXPEAK_NO_MEMORY, {.message = "out of memory"}};
    struct module *module = path.failed ? NULL : calloc(1, sizeof *module);
    enum outcome outcome =
        module ? dexpeak_open_beside(&source, &s->included, p->module->source, path.bytes, &why)
               : BROKEN;
    free(path.bytes);
    if (outcome != GOT) {
        free(module);
        if (outcome == BROKEN)
            *s->why = why;
        return outcome != BROKEN;
    }

    struct text text = {0};
    bool is_read = dexpeak_source_read_all(&text, source, MAX_SOURCE, s->why);
    *module = (struct module){source, source, text.bytes, NULL, s->modules};
    s->modules = module;
    if (is_read && survey_module(s, module, text.bytes, top))
        return true;

    dexpeak_error cause = s->why->error;
    dexpeak_error_set(&s->why->error, "in %s:%zu: %s", source->name, cause.line, cause.message);
    return false;
}

/* The name under which `from module import names` binds this one, or NULL. */
static const struct python_token *imported_as(struct token_span names,
                                              const struct python_token *name)
{
    for (const struct python_token *token = names.first; token < names.end; token++) {
        if (is_token(token, "*"))
            return name;
        if (same_tokens(token, name) && !is_token(token - 1, "as"))
            return is_token(token + 1, "as") ? token + 2 : token;
    }
    return NULL;
}

static bool survey_import(const struct position *p, struct token_span tokens)
{
    const struct python_token *keyword = find_token(tokens, "import", 0);
    struct token_span names = {keyword + 1, tokens.end};
    const struct block *top = NULL;
    size_t first = p->s->assignment_count;
    bool is_above = is_token(tokens.first + 1, ".") && is_token(tokens.first + 2, ".");
    if (keyword == tokens.end || is_above)
        return true;
    if (!import_module(&top, p, (struct token_span){tokens.first + 1, keyword}))
        return false;

    /* From a package, only a unit or a constant under another name is of use. */
    for (const struct python_token *token = names.first; !top && token + 1 < names.end; token++)
        if (is_token(token, "as") &&
            !bind(p, VARIABLE, token + 1, (struct token_span){token - 1, token}))
            return false;

    size_t end = p->s->assignment_count;
    for (size_t k = first; top && k < end; k++) {
        struct assignment *theirs = &p->s->assignments[k];
        const struct block *scope = theirs->block;
        while (!scope->is_scope)
            scope = scope->parent;
        const struct python_token *name = imported_as(names, theirs->name);
        if (scope != top || theirs->kind != VARIABLE || !name)
            continue;

        /* What the module binds only on some condition is in doubt. */
        struct assignment *ours = bind(p, VARIABLE, name, (struct token_span){0});
        if (!ours)
            return false;
        ours->imported = theirs->block == top ? theirs : NULL;
    }
    return true;
}

static bool starts_block(const struct python_token *token)
{
    static const char *const keywords[] = {"if",  "elif",   "else",    "for", "while", "with",
                                           "try", "except", "finally", "def", "class", "async"};
    for (size_t k = 0; k < sizeof keywords / sizeof *keywords; k++)
        if (is_token(token, keywords[k]))
            return true;
    return false;
}

static bool survey_statement(struct position *p, struct token_span tokens)
{
    const struct python_token *first = tokens.first;
    while (first->starts_line && p->block->parent && p->block->indent >= first->column)
        p->block = p->block->parent;
    if (is_token(first, "from"))
        return survey_import(p, tokens);

    bool is_function = is_token(first, "def");
    if (starts_block(first) || is_token(tokens.end - 1, ":")) {
        struct token_span heading = {first + 1, find_token(tokens, ":", 0)};
        if (!open_block(p, first->column, is_function || is_token(first, "class")))
            return false;
        if (is_function && !bind_arguments(p, heading))
            return false;

        tokens.first = heading.end + 1;
        heading.end = is_token(first, "for") ? find_token(heading, "in", 0) : heading.first;
        if (!bind_without_values(p, heading))
            return false;
    }
    return tokens.first >= tokens.end || survey_simple(p, tokens);
}

static bool survey_module(struct survey *s, struct module *module, const char *text,
                          const struct block **top)
{
    struct position p = {s, module, NULL};
    module->tokens = dexpeak_python_tokens(text, s->why);
    if (!module->tokens || !open_block(&p, 0, true))
        return false;
    *top = p.block;

    for (const struct python_token *first = module->tokens; first->kind != END_OF_TEXT;) {
        const struct python_token *end = first;
        while (end->kind != END_OF_STATEMENT)
            end++;
        if (end > first && !survey_statement(&p, (struct token_span){first, end}))
            return false;
        first = end + 1;
    }
    return true;
}

bool dexpeak_survey_script(struct survey *s, const dexpeak_source *source, const char *text)
{
    s->assignments = calloc(MAX_ASSIGNMENTS, sizeof *s->assignments);
    s->script = calloc(1, sizeof *s->script);
    s->modules = s->script;
    if (!s->assignments || !s->script)
        return REFUSE_NO_MEMORY(s->why);

    const struct block *top;
    s->script->source = source;
    return survey_module(s, s->script, text, &top);
}

void dexpeak_survey_clear(struct survey *s)
{
    for (struct module *module = s->modules, *next; module; module = next) {
        next = module->next;
        dexpeak_source_free(module->own_source);
        free(module->own_text);
        free(module->tokens);
        free(module);
    }
    for (struct block *block = s->blocks, *next; block; block = next) {
        next = block->next;
        free(block);
    }

    for (size_t k = 0; k < s->string_count; k++)
        free(s->strings[k].text);
    free(s->assignments);
}
