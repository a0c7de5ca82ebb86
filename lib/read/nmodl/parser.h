/* What the parts of the NMODL parser share. After a failure every token is the end. */
#ifndef READ_NMODL_PARSER_H
#define READ_NMODL_PARSER_H

#include "read/nmodl/syntax.h"

enum word_kind {
    WORD_END,
    WORD_NAME,
    WORD_NUMBER,
    WORD_SIGN,
    WORD_STRING,
    WORD_VERBATIM,
    WORD_BLANK /* %Name%, as in neuroConstruct's templates */
};

struct word {
    enum word_kind kind;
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

    struct word word;
    int last_end; /* of the word before */
    struct cursor cursor, outer[MAX_MOD_INCLUDES];
    int include_depth;
    size_t size;

    struct mod_variable **last_variable, **last_local;
    struct routine *routine, **last_routine;
    struct phrase *calls;
    struct mod_variable *scope[MAX_MOD_NESTING * 5]; /* the locals that are in sight */
    int scope_count, depth;
    bool in_integers; /* within an index or a bound of FROM */
};

/* Records the first failure. */
void dexpeak_mod_fail(struct parser *p, struct place at, dexpeak_status status, const char *format,
                      ...) __attribute__((format(printf, 4, 5)));
/* Fails with "found the present word, where this was expected". */
void dexpeak_mod_unexpected(struct parser *p, const char *expected);

/* Zeroed memory that lasts as long as the mechanism; NULL after a failure. */
void *dexpeak_mod_allocate(struct parser *p, size_t size);
/* "" after a failure. */
const char *dexpeak_mod_copy(struct parser *p, const char *text, size_t length);

void dexpeak_mod_advance(struct parser *p);
/* Passes the word if it is this name or sign. */
bool dexpeak_mod_accept(struct parser *p, const char *text);
void dexpeak_mod_expect(struct parser *p, const char *text);
/* Passes REPRESENTS and its term, such as NCIT:C17145, whose colon starts no comment. */
void dexpeak_mod_pass_term(struct parser *p);
/* Passes a unit in brackets, if there is one. Returns it without spaces, or "". */
const char *dexpeak_mod_unit(struct parser *p);

/* The variable of this name outside every block, which is made if it is new. NULL on failure. */
struct mod_variable *dexpeak_mod_global(struct parser *p, const char *name);
/* Takes the present word as a new local of the present routine. NULL on failure. */
struct mod_variable *dexpeak_mod_local(struct parser *p);
/* Passes a whole number, or a name that DEFINE has given one. */
int dexpeak_mod_count(struct parser *p);
/* Passes [N], if it is there. Returns N or 0. */
int dexpeak_mod_length(struct parser *p);

/* These return NULL on failure. */
struct phrase *dexpeak_mod_expression(struct parser *p);
struct phrase *dexpeak_mod_integer_expression(struct parser *p);
struct phrase *dexpeak_mod_reference(struct parser *p);
/* Statements in braces. NULL also if there are none. */
struct order *dexpeak_mod_block(struct parser *p);
/* One of the blocks that only declare. False if the present word starts none. */
bool dexpeak_mod_declarations(struct parser *p);

/* Counts a level of nesting, which the caller takes off again. False past the limit. */
bool dexpeak_mod_descend(struct parser *p);

static inline bool is_word(const struct parser *p, const char *text)
{
    return (p->word.kind == WORD_NAME || p->word.kind == WORD_SIGN) &&
           strcmp(p->word.text, text) == 0;
}

/* Whether a list in braces goes on. If not, its brace is passed. */
static inline bool has_more(struct parser *p)
{
    if (p->word.kind == WORD_END)
        dexpeak_mod_unexpected(p, "'}'");
    return !p->failed && !dexpeak_mod_accept(p, "}");
}

#endif
