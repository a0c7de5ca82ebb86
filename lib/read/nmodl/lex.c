/* Cuts NMODL into tokens, one at a time, since what a bracket holds depends on where it stands. */
#include "base/spelling.h"
#include "read/nmodl/nmodl.h"
#include "read/nmodl/parser.h"

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
#define SPACES " \t\r\n\f\v\x1a"

static const char *here(const struct parser *p)
{
    return p->mechanism->files[p->cursor.file].text + p->cursor.offset;
}

static void move(struct parser *p, size_t count)
{
    const char *text = here(p);
    for (size_t k = 0; k < count; k++) {
        p->cursor.offset++;
        if (text[k] == '\n' || (text[k] == '\r' && text[k + 1] != '\n')) {
            p->cursor.line++;
            p->cursor.line_start = p->cursor.offset;
        }
    }
}

static struct place place_here(const struct parser *p)
{
    const struct cursor *c = &p->cursor;
    return (struct place){c->file, c->line, c->offset - c->line_start + 1, c->offset, c->offset};
}

static size_t name_length(const char *text)
{
    return *text && strchr(LETTERS, *text) ? strspn(text, LETTERS DIGITS) : 0;
}

static bool starts_with_name(const char *text, const char *name)
{
    return strncmp(text, name, strlen(name)) == 0 && name_length(text) == strlen(name);
}

/* How far it is to the end of a closing token. */
static size_t length_through(struct parser *p, const char *closing)
{
    const char *found = strstr(here(p), closing);
    if (found)
        return (size_t)(found - here(p)) + strlen(closing);

    dexpeak_mod_fail(p, place_here(p), DEXPEAK_INVALID, "this %s has no %s", closing + 3, closing);
    return 0;
}

/* How much of what comes next means nothing. */
static size_t idle_length(struct parser *p)
{
    const char *text = here(p);
    if (*text == ':' || *text == '?' || starts_with_name(text, "TITLE"))
        return strcspn(text, "\r\n");
    if (starts_with_name(text, "UNITSON") || starts_with_name(text, "UNITSOFF"))
        return name_length(text);
    if (strncmp(text, "\xef\xbb\xbf", 3) == 0)
        return 3;
    if (!starts_with_name(text, "COMMENT"))
        return strspn(text, SPACES);

    size_t length = length_through(p, "ENDCOMMENT");
    return length + strcspn(text + length, "\r\n");
}

static size_t sign_length(const char *text)
{
    static const char *const long_signs[] = {"<->", "->", "<<", "<=", ">=", "==", "!=", "&&", "||"};
    for (size_t k = 0; k < sizeof long_signs / sizeof *long_signs; k++)
        if (strncmp(text, long_signs[k], strlen(long_signs[k])) == 0)
            return strlen(long_signs[k]);
    return strchr("{}()[]<>=+-*/^,!~'@", *text) != NULL;
}

/* Sets the kind of the next token, and returns its length. */
static size_t measure_token(struct parser *p)
{
    const char *text = here(p);
    enum mod_token_kind *kind = &p->token.kind;
    if (starts_with_name(text, "VERBATIM")) {
        *kind = TOKEN_VERBATIM;
        p->mechanism->has_verbatim = true;
        doubt_safety(p);
        return length_through(p, "ENDVERBATIM");
    }

    size_t name = name_length(text), number = dexpeak_numeral_length(text, '\0');
    if (name || number) {
        *kind = name ? TOKEN_NAME : TOKEN_NUMBER;
        return name + number;
    }

    if (*text == '"' || *text == '%') {
        *kind = *text == '"' ? TOKEN_STRING : TOKEN_BLANK;
        size_t length = 1;
        while (text[length] && text[length] != '\n' && text[length] != *text)
            length += text[length] == '\\' && text[length + 1] ? 2 : 1;
        return text[length] == *text ? length + 1 : 0;
    }

    *kind = TOKEN_SIGN;
    return sign_length(text);
}

static void refuse_character(struct parser *p)
{
    unsigned char found = (unsigned char)*here(p);
    if (found == '"')
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_INVALID, "this quotation mark is never closed");
    else if (found > ' ' && found < 127)
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_INVALID, "found '%c', which NMODL does not use",
                         found);
    else
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_INVALID,
                         "found a character that is not plain ASCII, outside a comment");
}

void dexpeak_mod_advance(struct parser *p)
{
    p->last_end = p->token.at.end;
    while (!p->failed) {
        size_t idle = idle_length(p);
        if (idle)
            move(p, idle);
        else if (!*here(p) && p->include_depth > 0)
            p->cursor = p->outer[--p->include_depth];
        else
            break;
    }

    p->token.kind = TOKEN_END;
    p->token.text[0] = '\0';
    p->token.at = place_here(p);
    if (p->failed || !*here(p))
        return;

    size_t length = measure_token(p);
    snprintf(p->token.text, sizeof p->token.text, "%.*s",
             (int)(length < MAX_MOD_NAME ? length : MAX_MOD_NAME), here(p));
    if (length == 0)
        refuse_character(p);
    if (length > MAX_MOD_NAME && p->token.kind <= TOKEN_NUMBER)
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_TOO_LARGE,
                         "this word is longer than the limit of %d characters", MAX_MOD_NAME);

    move(p, length);
    p->token.at.end = p->cursor.offset;
}

bool dexpeak_mod_accept(struct parser *p, const char *text)
{
    bool found = is_token(p, text);
    if (found)
        dexpeak_mod_advance(p);
    return found;
}

void dexpeak_mod_expect(struct parser *p, const char *text)
{
    char quoted[32];
    if (dexpeak_mod_accept(p, text))
        return;

    snprintf(quoted, sizeof quoted, "'%s'", text);
    dexpeak_mod_unexpected(p, quoted);
}

void dexpeak_mod_pass_term(struct parser *p)
{
    move(p, strspn(here(p), SPACES));
    move(p, strcspn(here(p), SPACES "}"));
    dexpeak_mod_advance(p);
}

const char *dexpeak_mod_unit(struct parser *p)
{
    if (!is_token(p, "("))
        return "";

    char unit[MAX_MOD_NAME];
    size_t used = 0, length = 0;
    const char *text = here(p);
    for (int depth = 1;; length++) {
        depth += (text[length] == '(') - (text[length] == ')');
        if (depth == 0)
            break;
        if (!text[length] || text[length] == '\n' || used == sizeof unit) {
            dexpeak_mod_fail(p, p->token.at, DEXPEAK_INVALID,
                             "this unit's bracket is never closed");
            return "";
        }
        if (text[length] > ' ' && text[length] < 127)
            unit[used++] = text[length];
    }

    move(p, length + 1);
    p->token.at.end = p->cursor.offset;
    dexpeak_mod_advance(p);
    return dexpeak_mod_copy(p, unit, used);
}

bool dexpeak_mod_is_among(const char *token, const char *list)
{
    size_t length = strlen(token);
    if (length == 0)
        return false;

    for (const char *found = strstr(list + 1, token); found; found = strstr(found + 1, token))
        if (found[-1] == ' ' && found[length] == ' ')
            return true;
    return false;
}

bool dexpeak_is_nmodl(const char *text)
{
    static const char openings[] =
        " TITLE COMMENT NEURON UNITS UNITSON UNITSOFF PARAMETER CONSTANT ASSIGNED STATE INDEPENDENT"
        " DEFINE INCLUDE VERBATIM FUNCTION PROCEDURE LOCAL INITIAL BREAKPOINT DERIVATIVE KINETIC ";
    text += strspn(text, SPACES);
    while (*text == ':' || *text == '?') {
        text += strcspn(text, "\r\n");
        text += strspn(text, SPACES);
    }

    /* In Brian's equations and in Python, a sign follows the first name. */
    char first[16];
    size_t length = name_length(text);
    snprintf(first, sizeof first, "%.*s", (int)(length < 15 ? length : 15), text);
    return dexpeak_mod_is_among(first, openings) &&
           text[length + strspn(text + length, " \t")] != '=';
}
