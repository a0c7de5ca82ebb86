/* Cuts a text of equations into tokens, each with its line and column. */
#include "base/spelling.h"
#include "rates/equations.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

void dexpeak_error_place(dexpeak_error *error, const struct token *token)
{
    if (!error)
        return;
    if (token->file) {
        dexpeak_error cause = *error;
        dexpeak_error_set(error, "in %s:%d: %s", token->file, token->line, cause.message);
        return;
    }
    error->line = (size_t)token->line;
    error->column = (size_t)token->column;
}

/* Python's 0x1f, 0o17 or 0b11, if it fits 64 bits. Returns its length, or 0. */
static size_t read_radix(uint64_t *value, const char *text)
{
    static const char digits[] = "0123456789abcdef";
    int letter = *text == '0' ? lower_case(text[1]) : 0;
    size_t radix = letter == 'x' ? 16 : letter == 'o' ? 8 : letter == 'b' ? 2 : 0;
    size_t length = 0;
    *value = 0;
    for (size_t next = 2; radix > 0; length = ++next) {
        next += text[next] == '_';
        const char *digit = memchr(digits, lower_case(text[next]), radix);
        if (!digit)
            break;
        if (*value > UINT64_MAX / radix)
            return 0;
        *value = *value * radix + (uint64_t)(digit - digits);
    }
    return length;
}

static size_t number_length(const char *text)
{
    uint64_t value;
    size_t length = read_radix(&value, text);
    return length ? length : dexpeak_numeral_length(text, '_');
}

/* Writes a number as a plain decimal, which takes less than twice its length. Returns the end. */
static char *copy_number(char *out, const char *text, size_t length)
{
    uint64_t value;
    if (read_radix(&value, text))
        return out + snprintf(out, 2 * length, "%" PRIu64, value);

    for (size_t k = 0; k < length; k++)
        if (text[k] != '_')
            *out++ = text[k];
    return out;
}

static size_t sign_length(const char *text)
{
    static const char *const pairs[] = {"**", "//", "<=", ">=", "==", "!="};
    for (size_t k = 0; k < sizeof pairs / sizeof *pairs; k++)
        if (strncmp(text, pairs[k], 2) == 0)
            return 2;
    return strchr("+-*/%()<>=:,", *text) ? 1 : 0;
}

static dexpeak_status refuse_character(const char *text, const struct token *at,
                                       dexpeak_error *error)
{
    int length = 1;
    while (length < 4 && (text[length] & 0xc0) == 0x80)
        length++;

    const char *advice = "";
    if (*text == '^')
        advice = "; a power is written **";
    else if (*text & 0x80)
        advice = "; only comments may hold such characters";
    else if (*text == '\'' || *text == '"')
        advice = "; paste the equations without the quotes around them";

    return FAIL_AT(error, at, "found '%.*s', which is not part of the language%s", length, text,
                   advice);
}

/* Passes spaces, a comment, and the backslash that joins two lines. */
static const char *skip_blanks(const char *text)
{
    for (;;) {
        text += strspn(text, " \t\r\f");
        if (*text == '#')
            return text + strcspn(text, (const char[]){'\n', SOFT_NEWLINE, '\0'});

        if (strncmp(text, "\u00a0", 2) == 0)
            text += 2;
        else if (*text == '\\' && text[1 + strspn(text + 1, " \t\r")] == '\n')
            text++;
        else
            return text;
    }
}

/* The length of the token that starts here; 0 if none does. */
static size_t measure(enum token_kind *kind, const char *text)
{
    if (*text == '\n' || *text == SOFT_NEWLINE) {
        *kind = NEWLINE;
        return 1;
    }
    if (strchr(LETTERS, *text)) {
        *kind = NAME;
        return strspn(text, LETTERS DIGITS);
    }

    size_t length = number_length(text);
    *kind = length ? NUMBER : SIGN;
    return length ? length : sign_length(text);
}

static dexpeak_status scan(struct tokens *out, const char *text, struct origin origin,
                           dexpeak_error *error)
{
    char *copy = out->text;
    const char *line_start = text;
    for (struct token *token = out->list;; token++) {
        text = skip_blanks(text);
        int column = origin.column ? origin.column + (int)(text - line_start) : 0;
        *token = (struct token){END, copy, origin.line, column, origin.file};
        *copy = '\0';
        if (!*text)
            return DEXPEAK_OK;

        enum token_kind kind;
        size_t length = measure(&kind, text);
        bool is_caret = origin.has_carets && *text == '^';
        length += is_caret;
        if (length == 0)
            return refuse_character(text, token, error);
        if (length > MAX_TOKEN)
            return FAIL_AT(error, token,
                           "this name or number is longer than the limit of %d characters",
                           MAX_TOKEN);
        if (*text == '\n' && origin.column) {
            origin.line++;
            origin.column = 1;
            line_start = text + 1;
        }

        token->kind = kind;
        if (is_caret)
            copy = stpcpy(copy, "**");
        else if (kind == NUMBER)
            copy = copy_number(copy, text, length);
        else
            copy = (char *)memcpy(copy, text, length) + length;
        *copy++ = '\0';
        text += length;
    }
}

dexpeak_status dexpeak_lex(const struct token **out, struct tokens **owner, const char *text,
                           struct origin origin, dexpeak_error *error)
{
    size_t size = strlen(text);
    if (size > MAX_SOURCE)
        return FAIL(error, DEXPEAK_TOO_LARGE, "the equations are longer than the limit of %d bytes",
                    MAX_SOURCE);

    struct tokens *tokens = malloc(sizeof *tokens);
    if (!tokens)
        return FAIL_NO_MEMORY(error);
    *tokens = (struct tokens){.list = calloc(size + 1, sizeof(struct token)),
                              .text = malloc(3 * size + 1),
                              .is_model = origin.line > 0,
                              .next = *owner};
    *owner = tokens;
    *out = tokens->list;
    return tokens->list && tokens->text ? scan(tokens, text, origin, error) : FAIL_NO_MEMORY(error);
}
