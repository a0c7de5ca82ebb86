/* What a script holds: its tokens, the names that it binds, and its strings of equations. */
#ifndef READ_BRIAN_SURVEY_H
#define READ_BRIAN_SURVEY_H

#include "rates/equations.h"
#include "read/base/beside.h"

enum { MAX_STRINGS = 256, MAX_ASSIGNMENTS = 20000, MAX_SCRIPT_DEPTH = 100 };

enum python_token_kind { END_OF_TEXT, END_OF_STATEMENT, IDENTIFIER, NUMERAL, STRING, SYMBOL };

/* One of Python's tokens. */
struct python_token {
    enum python_token_kind kind;
    const char *text; /* of a string, what is between its quotes */
    int length, line, column;
    int depth; /* of brackets; a bracket is outside itself */
    bool is_raw, starts_line;
};

/* The tokens from first up to end. */
struct token_span {
    const struct python_token *first, *end;
};

/* The script, or a module beside it that it imports. */
struct module {
    const dexpeak_source *source;
    dexpeak_source *own_source; /* the same, for an imported one */
    char *own_text;
    struct python_token *tokens;
    struct module *next;
};

/* An indented block. A scope is a module, a function or a class. */
struct block {
    const struct block *parent;
    bool is_scope;
    int indent; /* of its heading */
    struct block *next;
};

struct string_set {
    uint64_t bits[MAX_STRINGS / 64];
};

enum assignment_kind {
    VARIABLE,
    DEFAULT_ARGUMENT,
    ATTRIBUTE,   /* as self.eqs; it can hold strings, but is no constant */
    REPLACEMENT, /* a keyword of Equations(...) or format(...) */
    DICTIONARY_ENTRY
};

struct assignment {
    enum assignment_kind kind;
    const struct python_token *name;
    struct token_span value;         /* empty if there is no telling */
    const struct python_token *sign; /* of an assignment such as *= */
    struct assignment *imported;     /* the one in another module that it stands for */
    const struct block *block;
    const struct module *module;
    struct string_set strings; /* those that a replacement applies to */

    bool is_foreign; /* an attribute of other Synapses than those being read */
    bool is_visited;
    const char *statement; /* its name in the equations, once it is a constant there */
};

struct equation_string {
    char *text;
    struct origin origin;
    int last_line;
    int calls; /* of functions such as exp */
    bool has_formula;
};

/* Strings that are joined by +. */
struct model {
    struct string_set strings;
    const struct python_token *at, *name; /* name is NULL unless it is assigned */
    const struct block *block;
};

struct survey {
    struct refusal *why;
    struct module *modules, *script;
    struct included included;
    struct block *blocks;

    struct assignment *assignments; /* in the order that they are run; MAX_ASSIGNMENTS long */
    size_t assignment_count;
    struct equation_string strings[MAX_STRINGS];
    size_t string_count;
    struct model models[4 * MAX_STRINGS];
    size_t model_count;
    dexpeak_error first_unread; /* why a string that looked like equations was passed over */
};

static inline bool is_token(const struct python_token *token, const char *text)
{
    return token->kind != STRING && strncmp(token->text, text, (size_t)token->length) == 0 &&
           text[token->length] == '\0';
}

static inline bool same_tokens(const struct python_token *a, const struct python_token *b)
{
    return a->length == b->length && memcmp(a->text, b->text, (size_t)a->length) == 0;
}

static inline bool has_string(const struct string_set *set, size_t k)
{
    return set->bits[k / 64] >> k % 64 & 1;
}

static inline bool holds_all(const struct string_set *set, const struct string_set *part)
{
    uint64_t outside = 0;
    for (size_t k = 0; k < MAX_STRINGS / 64; k++)
        outside |= part->bits[k] & ~set->bits[k];
    return outside == 0;
}

static inline bool is_empty_set(const struct string_set *set)
{
    return holds_all(&(struct string_set){{0}}, set);
}

/* The list starts with an END_OF_STATEMENT, so that every token has one before it. NULL on failure;
 * else to be freed. */
struct python_token *dexpeak_python_tokens(const char *text, struct refusal *why);

/* Start from a survey of zeros with why set, and clear it whatever this returns. */
bool dexpeak_survey_script(struct survey *s, const dexpeak_source *source, const char *text);
void dexpeak_survey_clear(struct survey *s);

/* Literals that follow each other, as one string to be freed. NULL without memory. */
char *dexpeak_string_text(const struct python_token *first, const struct python_token *last);

/* Records the statement's strings of equations, and the models that it joins them into. target,
 * which may be NULL, is what the statement assigns. all receives every string that it has or names.
 */
bool dexpeak_survey_strings(struct survey *s, struct string_set *all, struct token_span tokens,
                            const struct block *block, const struct assignment *target);

/* Defines every name that the equations leave open and the script gives a plain value. */
bool dexpeak_add_script_constants(dexpeak_equations *equations, struct survey *s,
                                  const struct model *model);

#endif
