/* Tells strings of equations from other strings, and follows how a script joins them. */
#include "rates/compile.h"
#include "read/brian/survey.h"

#include <limits.h>
#include <stdlib.h>

/* Each change keeps the text's length, so that lines and columns stay those of the file. */
static void undo_escapes(char *text, const char *end)
{
    for (; text + 1 < end; text++) {
        if (*text != '\\' || !strchr("nt\\", text[1]))
            continue;
        *text++ = ' ';
        if (*text != '\\')
            *text = *text == 'n' ? SOFT_NEWLINE : ' ';
    }
}

/* {x}, {x:.2f} and %(x)s all become (x). */
static void open_fields(char *text)
{
    for (; *text; text++) {
        bool is_old_style = text[0] == '%' && text[1] == '(';
        if (*text != '{' && !is_old_style)
            continue;

        size_t length = strcspn(text + 1, is_old_style ? "%)\n" : "{}\n") + 1;
        if (is_old_style && text[length] == ')' && text[length + 1] &&
            strchr("srfg", text[length + 1])) {
            text[0] = text[length + 1] = ' ';
        } else if (!is_old_style && text[length] == '}') {
            size_t kept = strcspn(text, ":!}");
            memset(text + kept, ' ', length - kept);
            text[0] = '(';
            text[length] = ')';
        }
    }
}

char *dexpeak_string_text(const struct python_token *first, const struct python_token *last)
{
    size_t size = (size_t)(last->text + last->length - first->text);
    char *text = strndup(first->text, size);
    for (const struct python_token *token = first; text && token <= last; token++) {
        char *start = text + (token->text - first->text), *end = start + token->length;
        if (!token->is_raw)
            undo_escapes(start, end);
        for (; token < last && end < text + (token[1].text - first->text); end++)
            *end = *end == '\n' ? '\n' : ' ';
    }

    if (text)
        open_fields(text);
    return text;
}

static bool has_known_unit(const struct statement *s)
{
    return s->unit->kind == NUMBER || dexpeak_is_built_in(s->unit->text) ||
           is_sign(s->unit, "boolean") || is_sign(s->unit, "integer");
}

/* DEXPEAK_INVALID, with an empty message, if it only has the shape of equations. */
static dexpeak_status examine(struct equation_string *string, dexpeak_error *error)
{
    dexpeak_equations *trial = dexpeak_equations_empty();
    dexpeak_status status = trial ? dexpeak_equations_add(trial, string->text, string->origin,
                                                          (struct traits){0}, error)
                                  : FAIL_NO_MEMORY(error);

    bool has_units = false;
    for (size_t k = 0; !status && k < trial->count; k++) {
        const struct statement *s = &trial->statements[k];
        has_units |= has_known_unit(s);
        string->has_formula |= s->body != NULL;
        for (const struct token *token = s->body; token && token < s->unit; token++)
            string->calls += dexpeak_is_built_in_function(token->text) && !is_sign(token, "int");
    }

    dexpeak_equations_free(trial);
    return status || has_units ? status : DEXPEAK_INVALID;
}

static void note_unread(struct survey *s, const char *text, const dexpeak_error *error)
{
    bool has_lines = strchr(text, '\n') || strchr(text, SOFT_NEWLINE);
    bool has_rates = strstr(text, "/dt") || strstr(text, "exp(");
    if (!error->message[0] || !has_rates || !strchr(text, '=') || !(has_lines || strchr(text, ':')))
        return;

    const dexpeak_source *source = s->script->source;
    dexpeak_source_note(source, "%s:%zu:%zu: this string is left out: %s", source->name,
                        error->line, error->column, error->message);
    if (!s->first_unread.message[0])
        s->first_unread = *error;
}

/* Adds it to the set if it holds equations. */
static bool add_string(struct survey *s, struct string_set *set, const struct python_token *first,
                       const struct python_token *last)
{
    struct equation_string string = {.text = dexpeak_string_text(first, last),
                                     .origin = {.line = first->line, .column = first->column},
                                     .last_line = first->line};
    dexpeak_error error = {0};
    dexpeak_status status = string.text ? examine(&string, &error) : DEXPEAK_NO_MEMORY;
    if (status || s->string_count == MAX_STRINGS) {
        if (string.text)
            note_unread(s, string.text, &error);
        free(string.text);
        if (status == DEXPEAK_NO_MEMORY)
            return REFUSE_NO_MEMORY(s->why);
        return status || REFUSE_LIMIT(s->why, (size_t)first->line,
                                      "there are more strings of equations than the limit of %d",
                                      MAX_STRINGS);
    }

    for (const char *letter = string.text; *letter; letter++)
        string.last_line += *letter == '\n';
    set->bits[s->string_count / 64] |= UINT64_C(1) << s->string_count % 64;
    s->strings[s->string_count++] = string;
    return true;
}

static void unite(struct string_set *set, const struct string_set *other)
{
    for (size_t k = 0; k < MAX_STRINGS / 64; k++)
        set->bits[k] |= other->bits[k];
}

/* The strings that a name was last given. */
static struct string_set held_by(const struct survey *s, const struct python_token *name)
{
    for (size_t k = s->model_count; k-- > 0;)
        if (s->models[k].name && same_tokens(s->models[k].name, name))
            return s->models[k].strings;
    return (struct string_set){{0}};
}

/* Whether the outermost sign between two strings is a plus. */
static bool are_joined(const struct python_token *a, const struct python_token *b)
{
    int plus = INT_MAX, other = INT_MAX;
    for (const struct python_token *token = a; token < b; token++) {
        if (is_token(token, "+") && token->depth < plus)
            plus = token->depth;
        if ((is_token(token, ",") || is_token(token, "else")) && token->depth < other)
            other = token->depth;
    }
    return plus < other;
}

/* Whether the value is strings and nothing else, unlike NeuronGroup(1, eqs). */
static bool is_all_strings(const struct python_token *start,
                           const struct python_token *first_string)
{
    for (const struct python_token *token = start; token < first_string; token++)
        if (token->kind == IDENTIFIER && is_token(token + 1, "(") &&
            !is_token(token, "Equations") && !is_token(token, "join") && !is_token(token, "dedent"))
            return false;
    return true;
}

static bool add_model(struct survey *s, const struct model *model)
{
    for (size_t k = 0; !model->name && k < s->model_count; k++)
        if (holds_all(&s->models[k].strings, &model->strings))
            return true;
    if (is_empty_set(&model->strings))
        return true;

    size_t most = sizeof s->models / sizeof *s->models;
    if (s->model_count == most)
        return REFUSE_LIMIT(s->why, (size_t)model->at->line,
                            "strings are joined more often than the limit of %zu times", most);
    s->models[s->model_count++] = *model;
    return true;
}

/* Equations that were pasted with their quotes are no docstring. */
static bool stands_alone(const struct survey *s, const struct python_token *first,
                         const struct python_token *last)
{
    while (first > s->script->tokens && first[-1].kind == END_OF_STATEMENT)
        first--;
    while (last[1].kind == END_OF_STATEMENT)
        last++;
    return first == s->script->tokens && last[1].kind == END_OF_TEXT;
}

bool dexpeak_survey_strings(struct survey *s, struct string_set *all, struct token_span tokens,
                            const struct block *block, const struct assignment *target)
{
    struct model model = {.at = tokens.first, .block = block};
    const struct python_token *previous = NULL;
    bool joins_all = false;
    for (const struct python_token *token = tokens.first; token < tokens.end; token++) {
        const struct python_token *first = token;
        while (token->kind == STRING && token[1].kind == STRING)
            token++;

        struct string_set own = {{0}};
        bool is_docstring = first[-1].kind == END_OF_STATEMENT && token[1].kind == END_OF_STATEMENT;
        bool is_passed_over = is_docstring && !stands_alone(s, first, token);
        if (token->kind == STRING && !is_passed_over && !add_string(s, &own, first, token))
            return false;
        if (token->kind == IDENTIFIER && !is_token(token + 1, "=") && !is_token(token + 1, "("))
            own = held_by(s, token);
        joins_all |= is_token(token, "join");
        if (is_empty_set(&own))
            continue;

        if (!previous && target && is_all_strings(tokens.first, first)) {
            model.name = target->name;
            if (target->sign)
                model.strings = held_by(s, target->name);
        }
        if (previous && !joins_all && !are_joined(previous, first)) {
            if (!add_model(s, &model))
                return false;
            model = (struct model){.at = first, .block = block};
        }
        unite(&model.strings, &own);
        unite(all, &own);
        previous = token;
    }
    return add_model(s, &model);
}
