/* What the parts of the NMODL parser share. After a failure every token is the end. */
#ifndef READ_NMODL_PARSER_H
#define READ_NMODL_PARSER_H

#include "read/nmodl/syntax.h"

enum mod_token_kind {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_NUMBER,
    TOKEN_SIGN,
    TOKEN_STRING,
    TOKEN_VERBATIM,
    TOKEN_BLANK /* %Name%, as in neuroConstruct's templates */
};

struct mod_token {
    enum mod_token_kind kind;
    struct place at;
    char text[MAX_MOD_NAME + 1]; /* cut short for a string, C or a blank */
};

struct cursor {
    int file, offset, line, line_start;
};

struct parser {
    struct mechanism *mechanism;
    struct refusal *why;
    bool failed;

    struct mod_token token;
    int last_end; /* of the token before */
    struct cursor cursor, outer[MAX_MOD_INCLUDES];
    int include_depth;
    size_t size;

    struct mod_variable **last_variable, **last_local;
    struct routine *routine, **last_routine;
    struct mod_expression *calls;
    struct mod_variable *scope[MAX_MOD_NESTING * 5]; /* the locals that are in sight */
    int scope_count, depth;
    bool asserts_safety, is_unsafe; /* for threads */
    bool in_integers;               /* within an index or a bound of FROM */
};

/* Notes what is not thread safe, unless THREADSAFE has come before it. */
static inline void doubt_safety(struct parser *p)
{
    p->is_unsafe |= !p->asserts_safety;
}

/* Records the first failure. */
void dexpeak_mod_fail(struct parser *p, struct place at, dexpeak_status status, const char *format,
                      ...) __attribute__((format(printf, 4, 5)));
/* Fails with "found the present token, where this was expected". */
void dexpeak_mod_unexpected(struct parser *p, const char *expected);

/* Zeroed memory that lasts as long as the mechanism; NULL after a failure. */
void *dexpeak_mod_allocate(struct parser *p, size_t size);
/* "" after a failure. */
const char *dexpeak_mod_copy(struct parser *p, const char *text, size_t length);

void dexpeak_mod_advance(struct parser *p);
/* Passes the token if it is this name or sign. */
bool dexpeak_mod_accept(struct parser *p, const char *text);
void dexpeak_mod_expect(struct parser *p, const char *text);
/* Passes REPRESENTS and its term, such as NCIT:C17145, whose colon starts no comment. */
void dexpeak_mod_pass_term(struct parser *p);
/* Passes a unit in brackets, if there is one. Returns it without spaces, or "". */
const char *dexpeak_mod_unit(struct parser *p);

/* The variable of this name outside every block, which is made if it is new. NULL on failure. */
struct mod_variable *dexpeak_mod_global(struct parser *p, const char *name);
/* Takes the present token as a new local of the present routine. NULL on failure. */
struct mod_variable *dexpeak_mod_local(struct parser *p);
/* The same, for a name that the file does not declare. */
struct mod_variable *dexpeak_mod_implicit_local(struct parser *p, const char *name);
/* Passes a whole number, or a name that DEFINE has given one. */
int dexpeak_mod_count(struct parser *p);
/* Passes [N], if it is there. Returns N or 0. */
int dexpeak_mod_length(struct parser *p);

/* These return NULL on failure. */
struct mod_expression *dexpeak_mod_expression(struct parser *p);
struct mod_expression *dexpeak_mod_integer_expression(struct parser *p);
struct mod_expression *dexpeak_mod_reference(struct parser *p);
/* Statements in braces. NULL also if there are none. */
struct mod_statement *dexpeak_mod_block(struct parser *p);
/* One of the blocks that only declare. False if the present token starts none. */
bool dexpeak_mod_declarations(struct parser *p);

/* Counts a level of nesting, which the caller takes off again. False past the limit. */
bool dexpeak_mod_descend(struct parser *p);

static inline bool is_token(const struct parser *p, const char *text)
{
    return (p->token.kind == TOKEN_NAME || p->token.kind == TOKEN_SIGN) &&
           strcmp(p->token.text, text) == 0;
}

/* Whether a list in braces goes on. If not, its brace is passed. */
static inline bool has_more(struct parser *p)
{
    if (p->token.kind == TOKEN_END)
        dexpeak_mod_unexpected(p, "'}'");
    return !p->failed && !dexpeak_mod_accept(p, "}");
}

#endif
