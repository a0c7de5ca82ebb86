/* Follows the arguments of Synapses back through a script's assignments to its strings. */
#include "read/brian/calls.h"

#include <stdlib.h>

enum { MAX_FOLLOWED = 2000 };

struct trail {
    const struct survey *s;
    const struct synapses_call *call;
    int followed;
    struct text statements;     /* of on_pre */
    struct ARRAY_OF(int) lines; /* of each of its characters */
};

static bool is_call_of(const struct python_token *token, const char *name)
{
    return token->kind == IDENTIFIER && is_token(token, name) && is_token(token + 1, "(");
}

/* The argument with this keyword, or in this place. */
static struct token_span argument_of(const struct python_token *callee, const char *keyword,
                                     int place)
{
    int depth = callee->depth + 1;
    const struct python_token *first = callee + 2;
    for (int k = 0; first->kind > END_OF_STATEMENT && first->depth >= depth; k++) {
        const struct python_token *end = first;
        while (end->kind > END_OF_STATEMENT && end->depth >= depth &&
               !(end->depth == depth && is_token(end, ",")))
            end++;

        bool is_named = first->kind == IDENTIFIER && is_token(first + 1, "=");
        if (is_named ? is_token(first, keyword) : k == place)
            return (struct token_span){is_named ? first + 2 : first, end};
        if (end->kind <= END_OF_STATEMENT || end->depth < depth)
            break;
        first = end + 1;
    }
    return (struct token_span){0};
}

static bool is_own(const struct survey *s, const struct assignment *a)
{
    return a->module == s->script && !a->imported &&
           (a->kind == VARIABLE || a->kind == ATTRIBUTE || a->kind == DEFAULT_ARGUMENT);
}

bool dexpeak_next_synapses(struct synapses_call *call, const struct survey *s)
{
    const struct python_token *at = call->at ? call->at + 1 : s->script->tokens + 1;
    while (at->kind != END_OF_TEXT && !is_call_of(at, "Synapses"))
        at++;
    if (at->kind == END_OF_TEXT)
        return false;

    *call = (struct synapses_call){at, .target = argument_of(at, "target", 1),
                                   .model = argument_of(at, "model", 2),
                                   .on_pre = argument_of(at, "on_pre", 3)};
    if (!call->target.first)
        call->target = argument_of(at, "source", 0);
    snprintf(call->id, sizeof call->id, "%d", at->line);

    for (call->block = s->blocks; call->block->next;)
        call->block = call->block->next;
    for (const struct assignment *a = s->assignments; a < s->assignments + s->assignment_count; a++)
        if (is_own(s, a) && a->value.first && a->value.first <= at) {
            call->block = a->block;
            call->name = at < a->value.end ? a->name : NULL;
        }
    if (call->name && call->name->length < (int)sizeof call->id)
        snprintf(call->id, sizeof call->id, "%.*s", call->name->length, call->name->text);
    return true;
}

static bool is_within(const struct block *inner, const struct block *outer)
{
    while (inner && inner != outer)
        inner = inner->parent;
    return inner != NULL;
}

/* The last assignment to the name that ends before a token; or else the only one. It is in doubt if
 * it may not have been run, and there is another. */
static const struct assignment *assignment_to(bool *is_in_doubt, const struct trail *trail,
                                              const struct python_token *name,
                                              const struct python_token *before)
{
    const struct survey *s = trail->s;
    const struct assignment *last = NULL, *later = NULL;
    int earlier_count = 0, later_count = 0;
    for (const struct assignment *a = s->assignments; a < s->assignments + s->assignment_count;
         a++) {
        if (!is_own(s, a) || !same_tokens(a->name, name))
            continue;
        if (a->name < before && (!a->value.first || a->value.end <= before)) {
            last = a;
            earlier_count++;
        } else if (a->name > before) {
            later = a;
            later_count++;
        }
    }
    *is_in_doubt = earlier_count > 1 && !is_within(trail->call->block, last->block);
    return last ? last : later_count == 1 ? later : NULL;
}

static bool refuse_doubt(const struct trail *trail, const struct assignment *a)
{
    return REFUSE(trail->s->why, (size_t)a->name->line,
                  "what %.*s holds depends on how the script runs", a->name->length, a->name->text);
}

static bool may_follow(struct trail *trail)
{
    return ++trail->followed <= MAX_FOLLOWED ||
           REFUSE_LIMIT(trail->s->why, (size_t)trail->call->at->line,
                        "its arguments go through more names than the limit of %d", MAX_FOLLOWED);
}

static bool gather(struct string_set *set, struct trail *trail, struct token_span tokens);

static bool gather_name(struct string_set *set, struct trail *trail,
                        const struct python_token *name)
{
    bool is_in_doubt;
    const struct assignment *a = assignment_to(&is_in_doubt, trail, name, name);
    struct string_set own = {{0}};
    if (!a)
        return true;
    if (!may_follow(trail) || !gather(&own, trail, a->value))
        return false;
    if (is_in_doubt && !is_empty_set(&own))
        return refuse_doubt(trail, a);

    for (size_t k = 0; k < MAX_STRINGS / 64; k++)
        set->bits[k] |= own.bits[k];
    return !a->sign || a->name > name || gather_name(set, trail, a->name);
}

static bool gather(struct string_set *set, struct trail *trail, struct token_span tokens)
{
    const struct survey *s = trail->s;
    for (const struct python_token *token = tokens.first; token && token < tokens.end; token++) {
        /* What follows is an index, or a group's other arguments. */
        if (is_token(token, "[") && token > tokens.first && token[-1].kind == IDENTIFIER)
            return true;
        if (is_call_of(token, "NeuronGroup") || is_call_of(token, "SpatialNeuron"))
            return gather(set, trail, argument_of(token, "model", 1));

        for (size_t k = 0; token->kind == STRING && k < s->string_count; k++)
            if (s->strings[k].origin.line == token->line &&
                s->strings[k].origin.column == token->column)
                set->bits[k / 64] |= UINT64_C(1) << k % 64;
        bool is_value =
            token->kind == IDENTIFIER && !is_token(token + 1, "=") && !is_token(token + 1, "(");
        if (is_value && !gather_name(set, trail, token))
            return false;
    }
    return true;
}

bool dexpeak_strings_of(struct string_set *set, const struct survey *s,
                        const struct synapses_call *call, struct token_span argument)
{
    return gather(set, &(struct trail){.s = s, .call = call}, argument);
}

static bool join_literal(struct trail *trail, const struct python_token *token)
{
    char *text = dexpeak_string_text(token, token);
    int line = token->line;
    for (const char *letter = text; letter && *letter; letter++) {
        dexpeak_text_append(&trail->statements, *letter == SOFT_NEWLINE ? "\n" : letter, 1);
        ARRAY_PUSH(trail->lines, line);
        line += *letter == '\n';
    }

    bool done = text && !trail->statements.failed && !trail->lines.failed;
    free(text);
    if (trail->statements.size > MAX_SOURCE)
        return REFUSE_LIMIT(trail->s->why, (size_t)token->line,
                            "on_pre is longer than the limit of %d bytes", MAX_SOURCE);
    return done || REFUSE_NO_MEMORY(trail->s->why);
}

static bool join(struct trail *trail, struct token_span tokens);

static bool refuse_computed(const struct trail *trail, const struct python_token *token)
{
    return REFUSE(trail->s->why, (size_t)token->line,
                  "on_pre is not a sum of strings: '%.*s' would need the script to be run",
                  token->length < 60 ? token->length : 60, token->text);
}

static bool join_name(struct trail *trail, const struct python_token *name)
{
    bool is_in_doubt;
    const struct assignment *a = assignment_to(&is_in_doubt, trail, name, name);
    if (!a || a->value.first == a->value.end || (a->sign && !is_token(a->sign, "+=")))
        return refuse_computed(trail, name);
    if (is_in_doubt)
        return refuse_doubt(trail, a);
    return may_follow(trail) && (!a->sign || join_name(trail, a->name)) && join(trail, a->value);
}

static bool join(struct trail *trail, struct token_span tokens)
{
    bool done = true;
    for (const struct python_token *token = tokens.first; token < tokens.end && done; token++) {
        if (token->kind == STRING)
            done = join_literal(trail, token);
        else if (is_token(token, "self") && is_token(token + 1, "."))
            token++;
        else if (token->kind == IDENTIFIER && !is_token(token + 1, "("))
            done = join_name(trail, token);
        else if (!is_token(token, "+") && !is_token(token, "(") && !is_token(token, ")"))
            done = refuse_computed(trail, token);
    }
    return done;
}

bool dexpeak_add_on_pre(struct event_code *code, dexpeak_equations *equations,
                        const struct survey *s, const struct synapses_call *call)
{
    struct trail trail = {.s = s, .call = call};
    bool done = join(&trail, call->on_pre);
    for (size_t at = 0; done && at < trail.statements.size;) {
        const char *line = trail.statements.bytes + at;
        done = dexpeak_add_event_line(code, equations, line, trail.lines.items[at], s->why);
        at += strcspn(line, "\n") + 1;
    }
    free(trail.statements.bytes);
    free(trail.lines.items);
    return done;
}
