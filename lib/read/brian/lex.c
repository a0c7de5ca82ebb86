/* Cuts Python into tokens. It needs only strings, comments, brackets and lines to be right. */
#include "base/spelling.h"
#include "read/brian/script.h"
#include "read/brian/survey.h"

#include <stdlib.h>

struct cursor {
    const char *next, *line_start;
    int line, depth;
};

static bool is_name_letter(char letter)
{
    return (letter & 0x80) || letter == '_' || is_digit(letter) ||
           ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'z');
}

static bool is_quote(char letter)
{
    return letter == '"' || letter == '\'';
}

static void advance(struct cursor *c)
{
    if (*c->next++ == '\n') {
        c->line++;
        c->line_start = c->next;
    }
}

/* A line goes on inside brackets, and after a backslash. */
static void skip_blanks(struct cursor *c)
{
    for (;;) {
        c->next += strspn(c->next, " \t\f\r");
        if (*c->next == '#')
            c->next += strcspn(c->next, "\n");

        bool is_joined = c->next[0] == '\\' && c->next[1] == '\n';
        if (!is_joined && (*c->next != '\n' || c->depth == 0))
            return;
        c->next += is_joined;
        advance(c);
    }
}

static void place(struct python_token *token, const struct cursor *c)
{
    token->text = c->next;
    token->line = c->line;
    token->column = (int)(c->next - c->line_start) + 1;
}

static bool read_string(struct python_token *token, struct cursor *c, size_t prefix,
                        struct refusal *why)
{
    token->is_raw = memchr(c->next, 'r', prefix) || memchr(c->next, 'R', prefix);
    const char *opening = c->next + prefix;
    size_t width = opening[1] == *opening && opening[2] == *opening ? 3 : 1;
    c->next = opening + width;
    place(token, c);

    while (strncmp(c->next, opening, width) != 0) {
        if (!*c->next || (*c->next == '\n' && width == 1)) {
            dexpeak_set_refusal(why, DEXPEAK_INVALID, (size_t)token->line,
                                "this string is never closed");
            why->error.column = (size_t)token->column - width;
            return false;
        }
        if (*c->next == '\\' && c->next[1])
            advance(c);
        advance(c);
    }

    token->kind = STRING;
    token->length = (int)(c->next - token->text);
    c->next += width;
    return true;
}

/* With any letters that follow, as in 0x1f or 2j. */
static size_t numeral_length(const char *text)
{
    size_t length = dexpeak_numeral_length(text, '_');
    while (is_name_letter(text[length]))
        length++;
    return length;
}

static size_t symbol_length(const char *text)
{
    size_t length = (*text == '*' || *text == '/') && text[1] == *text ? 2 : 1;
    return strchr("+-*/%<>=!|&^", *text) && text[length] == '=' ? length + 1 : length;
}

static bool read_token(struct python_token *token, struct cursor *c, struct refusal *why)
{
    const char *text = c->next;
    size_t prefix = strspn(text, "rRfFbBuU");
    token->depth = c->depth;
    if (prefix <= 2 && is_quote(text[prefix]))
        return read_string(token, c, prefix, why);

    size_t length = 0;
    place(token, c);
    if (*text == '\n' || (*text == ';' && c->depth == 0)) {
        token->kind = END_OF_STATEMENT;
        advance(c);
    } else if (is_digit(*text) || (*text == '.' && is_digit(text[1]))) {
        token->kind = NUMERAL;
        length = numeral_length(text);
    } else if (is_name_letter(*text)) {
        token->kind = IDENTIFIER;
        while (is_name_letter(text[length]))
            length++;
    } else {
        token->kind = SYMBOL;
        length = symbol_length(text);
        c->depth += strchr("([{", *text) != NULL;
        if (strchr(")]}", *text) && c->depth > 0)
            token->depth = --c->depth;
    }

    token->length = (int)length;
    c->next += length;
    return true;
}

struct python_token *dexpeak_python_tokens(const char *text, struct refusal *why)
{
    struct python_token *tokens = calloc(strlen(text) + 4, sizeof *tokens);
    if (!tokens) {
        dexpeak_set_refusal(why, DEXPEAK_NO_MEMORY, 0, "out of memory");
        return NULL;
    }

    struct cursor c = {text, text, 1, 0};
    struct python_token *token = tokens;
    *token++ = (struct python_token){.kind = END_OF_STATEMENT, .text = "\n"};
    for (skip_blanks(&c); *c.next; skip_blanks(&c)) {
        token->starts_line = token[-1].kind == END_OF_STATEMENT && *token[-1].text == '\n';
        if (!read_token(token++, &c, why)) {
            free(tokens);
            return NULL;
        }
    }

    if (c.depth > 0) {
        do
            token--;
        while (token->depth > 0);
        dexpeak_set_refusal(why, DEXPEAK_INVALID, (size_t)token->line,
                            "this bracket is never closed");
        why->error.column = (size_t)token->column;
        free(tokens);
        return NULL;
    }

    token[0] = (struct python_token){.kind = END_OF_STATEMENT, .text = "\n"};
    token[1] = (struct python_token){.kind = END_OF_TEXT, .text = ""};
    return tokens;
}

bool dexpeak_is_script(const char *text)
{
    for (const char *line = text; *line; line += strcspn(line, "\n"), line += *line != '\0') {
        line += strspn(line, " \t");
        size_t length = strcspn(line, "#\n\"'");
        bool imports = (strncmp(line, "import ", 7) == 0 && is_name_letter(line[7])) ||
                       (strncmp(line, "from ", 5) == 0 && is_name_letter(line[5]));

        /* A single quote after a name is a prime. */
        bool is_prime = line[length] == '\'' && length > 0 && is_name_letter(line[length - 1]) &&
                        line[length + 1] != '\'';
        if (imports || (is_quote(line[length]) && !is_prime))
            return true;
    }
    return false;
}
