/* A mechanism's memory, its names, and the parser's failures. */
#include "read/nmodl/parser.h"

#include <stdarg.h>
#include <stddef.h>

struct allocation {
    struct allocation *next;
    max_align_t bytes[];
};

void dexpeak_mod_free(struct mechanism *mechanism)
{
    while (mechanism && mechanism->allocations) {
        struct allocation *first = mechanism->allocations;
        mechanism->allocations = first->next;
        free(first);
    }
    free(mechanism);
}

void *dexpeak_mod_allocate(struct parser *p, size_t size)
{
    struct allocation *added = p->failed ? NULL : calloc(1, sizeof *added + size);
    if (!added) {
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_NO_MEMORY, "out of memory");
        return NULL;
    }

    added->next = p->mechanism->allocations;
    p->mechanism->allocations = added;
    return added->bytes;
}

const char *dexpeak_mod_copy(struct parser *p, const char *text, size_t length)
{
    char *copy = dexpeak_mod_allocate(p, length + 1);
    return copy ? memcpy(copy, text, length) : "";
}

void dexpeak_mod_refuse(struct refusal *why, const struct mechanism *mechanism, struct place at,
                        dexpeak_status status, const char *message)
{
    size_t line = (size_t)outer_line(mechanism, at);
    if (at.file) {
        dexpeak_set_refusal(why, status, line, "in %.200s:%d:%d: %s",
                            mechanism->files[at.file].name, at.line, at.column, message);
        return;
    }

    dexpeak_set_refusal(why, status, line, "%s", message);
    why->error.column = (size_t)at.column;
}

void dexpeak_mod_fail(struct parser *p, struct place at, dexpeak_status status, const char *format,
                      ...)
{
    p->token.kind = TOKEN_END;
    if (p->failed)
        return;

    char message[sizeof p->why->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    dexpeak_mod_refuse(p->why, p->mechanism, at, status, message);
    p->failed = true;
}

void dexpeak_mod_unexpected(struct parser *p, const char *expected)
{
    const struct mod_token *token = &p->token;
    if (token->kind == TOKEN_END)
        dexpeak_mod_fail(p, token->at, DEXPEAK_INVALID, "the file ends where %s was expected",
                         expected);
    else if (token->kind >= TOKEN_STRING)
        dexpeak_mod_fail(p, token->at, DEXPEAK_INVALID, "found %s, where %s was expected",
                         token->kind == TOKEN_VERBATIM ? "VERBATIM" : "quoted text", expected);
    else
        dexpeak_mod_fail(p, token->at, DEXPEAK_INVALID, "found '%.60s', where %s was expected",
                         token->text, expected);
}

bool dexpeak_mod_descend(struct parser *p)
{
    if (++p->depth > MAX_MOD_NESTING)
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_TOO_LARGE,
                         "this is nested deeper than the limit of %d levels", MAX_MOD_NESTING);
    return !p->failed;
}

static size_t bucket_of(const char *name)
{
    size_t hash = 0;
    for (; *name; name++)
        hash = hash * 131 + (unsigned char)*name;
    return hash % MOD_BUCKETS;
}

struct mod_variable *dexpeak_mod_variable(const struct mechanism *mechanism, const char *name)
{
    struct mod_variable *variable = mechanism->buckets[bucket_of(name)];
    while (variable && strcmp(variable->name, name) != 0)
        variable = variable->next_in_bucket;
    return variable;
}

struct routine *dexpeak_mod_routine(const struct mechanism *mechanism, const char *name)
{
    struct routine *routine = mechanism->routines;
    while (routine && (routine->kind < PROCEDURE || strcmp(routine->name, name) != 0))
        routine = routine->next;
    return routine;
}

bool dexpeak_mod_is_per_instance(const struct mod_variable *variable)
{
    if (variable->storage == LOCAL || dexpeak_mod_is_among(variable->name, " celsius dt t "))
        return false;
    return variable->ion || variable->scope == RANGE_SCOPE ||
           (variable->scope == UNLISTED &&
            (variable->storage == ASSIGNED || variable->storage == STATE));
}

static struct mod_variable *add_variable(struct parser *p, const char *name)
{
    if (++p->mechanism->cell_count > MAX_MOD_CELLS)
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_TOO_LARGE,
                         "there are more variables than the limit of %d", MAX_MOD_CELLS);

    struct mod_variable *variable = dexpeak_mod_allocate(p, sizeof *variable);
    if (!variable)
        return NULL;

    variable->name = dexpeak_mod_copy(p, name, strlen(name));
    variable->unit = "";
    variable->at = p->token.at;
    *p->last_variable = variable;
    p->last_variable = &variable->next;
    return variable;
}

struct mod_variable *dexpeak_mod_global(struct parser *p, const char *name)
{
    struct mod_variable *variable = dexpeak_mod_variable(p->mechanism, name);
    if (variable)
        return variable;

    variable = add_variable(p, name);
    if (variable) {
        struct mod_variable **bucket = &p->mechanism->buckets[bucket_of(name)];
        variable->next_in_bucket = *bucket;
        *bucket = variable;
    }
    return variable;
}

struct mod_variable *dexpeak_mod_implicit_local(struct parser *p, const char *name)
{
    int most = sizeof p->scope / sizeof(struct mod_variable *);
    if (p->scope_count == most)
        dexpeak_mod_fail(p, p->token.at, DEXPEAK_TOO_LARGE,
                         "this block has more locals than the limit of %d", most);

    struct mod_variable *variable = add_variable(p, name);
    if (!variable)
        return NULL;

    variable->storage = LOCAL;
    *p->last_local = variable;
    p->last_local = &variable->next_in_routine;
    p->scope[p->scope_count++] = variable;
    return variable;
}

struct mod_variable *dexpeak_mod_local(struct parser *p)
{
    if (p->token.kind != TOKEN_NAME)
        dexpeak_mod_unexpected(p, "a name");

    struct mod_variable *variable = dexpeak_mod_implicit_local(p, p->token.text);
    dexpeak_mod_advance(p);
    return variable;
}

int dexpeak_mod_count(struct parser *p)
{
    const struct mod_variable *defined = dexpeak_mod_variable(p->mechanism, p->token.text);
    const char *digits = p->token.text;
    if (defined && defined->storage == CONSTANT && defined->digits)
        digits = defined->digits;

    size_t length = strspn(digits, "0123456789");
    if (length == 0 || length > 9 || digits[length]) {
        dexpeak_mod_unexpected(p, "a whole number of up to nine digits");
        return 0;
    }

    int count = (int)strtol(digits, NULL, 10);
    dexpeak_mod_advance(p);
    return count;
}

int dexpeak_mod_length(struct parser *p)
{
    if (!dexpeak_mod_accept(p, "["))
        return 0;

    struct place at = p->token.at;
    int length = dexpeak_mod_count(p);
    if (length < 1)
        dexpeak_mod_fail(p, at, DEXPEAK_INVALID, "this array has no elements");
    dexpeak_mod_expect(p, "]");
    return p->failed ? 0 : length;
}
