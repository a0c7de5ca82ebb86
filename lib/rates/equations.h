/* A text of equations, cut into tokens and statements. */
#ifndef RATES_EQUATIONS_H
#define RATES_EQUATIONS_H

#include "base/error.h"
#include "expr/program.h"
#include "rates/role.h"

#include <dexpeak/rates.h>
#include <string.h>

enum { MAX_SOURCE = 1 << 20, MAX_STATEMENTS = 10000, MAX_TOKEN = 200, MAX_FORMALS = 8 };

enum token_kind { END, NEWLINE, NAME, NUMBER, SIGN };

struct token {
    enum token_kind kind;
    const char *text;
    int line, column; /* 0 outside the main text */
    const char *file; /* NULL in the file that was read; else one that it includes */
};

/* Where a text starts. A line of 0 is nowhere. With a column of 0, the text is a translation, and
 * all of it is placed on that line. */
struct origin {
    const char *file;
    int line, column;
    bool has_carets; /* ^ is read as ** */
};

/* Ends a line of equations where the file's own line goes on, as \n does in a Python string. */
enum { SOFT_NEWLINE = '\v' };

/* Owns its tokens and their text. */
struct tokens {
    struct token *list;
    char *text;
    bool is_model; /* rather than a value that the caller gave */
    struct tokens *next;
};

/* On success *out ends in an END token, and is added to the list at *owner. */
dexpeak_status dexpeak_lex(const struct token **out, struct tokens **owner, const char *text,
                           struct origin origin, dexpeak_error *error);

static inline bool is_sign(const struct token *token, const char *text)
{
    return token->kind != NUMBER && strcmp(token->text, text) == 0;
}

/* For `return FAIL_AT(error, token, "...")`. */
void dexpeak_error_place(dexpeak_error *error, const struct token *token);
#define FAIL_AT(error, token, ...) \
    (dexpeak_error_set(error, __VA_ARGS__), dexpeak_error_place(error, token), DEXPEAK_INVALID)

enum statement_kind { DEFINITION, DECLARATION, DIFFERENTIAL, FUNCTION, CALLBACK, GIVEN };

/* A setting that, once it is made, stands in for a definition's own body. */
enum stand_in { NO_STAND_IN, GIVEN_CELSIUS, GIVEN_Q10 };

/* What a reader knows about the statements that it adds. */
struct traits {
    bool hidden;       /* computed only when it is needed, or asked for by name */
    bool infers_unit;  /* nothing follows its colon */
    bool in_si;        /* where dimensions clash, the numbers in SI units are what counts */
    bool optional;     /* if it does not compile, its name has no value */
    bool may_repeat;   /* an earlier text's statement of this name is kept, with a note */
    bool is_anonymous; /* its name is ours, so it is never kept as a parameter */
    bool is_gate;      /* a dx/dt whose rates are shown, however it is written */
    enum role role;
    enum stand_in stand_in;
    const char *label;      /* what notes call it, if not its name */
    const char *assumption; /* a note, for when its own body is used */
};

struct statement {
    enum statement_kind kind;
    const char *name;
    const struct token *at;      /* the name */
    const struct token *formals; /* after a function's "(" */
    const struct token *body, *unit;
    const struct token *value; /* from dexpeak_equations_set */
    struct callback callback;
    struct traits traits;
};

struct dexpeak_equations {
    struct tokens *tokens;
    struct statement *statements;
    size_t count;
    const char *variable;
    double q10, t_ref, celsius; /* q10 is NaN without scaling */
    bool repair;
    bool expects_states; /* so no note lists them, or what needs them or a value */

    bool knows_celsius; /* the model has a temperature of its own to set */
    bool scales_gates;  /* a Q10 goes to the definitions that stand in for it, and to no others */
    bool has_own_q10;   /* so it takes no other */
    const char **parts; /* the ids that may follow the file's name */
    size_t part_count;

    const struct importer *importer; /* if not NULL, it builds the curves from the model */
    void *model;
};

/* Two kinds of DEXPEAK_INVALID that an audit must tell from a fault in the file. */
#define HAS_NO_CURVES DEXPEAK_INFEASIBLE
#define LACKS_VALUES DEXPEAK_UNDECIDED

static inline dexpeak_status public_status(dexpeak_status status)
{
    return status == HAS_NO_CURVES || status == LACKS_VALUES ? DEXPEAK_INVALID : status;
}

/* dexpeak_rates_new, but it may also fail in those two ways. */
dexpeak_status dexpeak_rates_compile(dexpeak_rates **out, const dexpeak_equations *equations,
                                     const char *const names[], size_t count, dexpeak_error *error);

/* With no statements. NULL without memory. */
dexpeak_equations *dexpeak_equations_empty(void);

/* Adds the statements of a text. The strings in origin and traits must last as long as the
 * equations. */
dexpeak_status dexpeak_equations_add(dexpeak_equations *equations, const char *text,
                                     struct origin origin, struct traits traits,
                                     dexpeak_error *error);
dexpeak_status dexpeak_statement_add(dexpeak_equations *equations, struct statement statement,
                                     dexpeak_error *error);
/* Reads one statement, and moves the cursor past it. */
dexpeak_status dexpeak_statement_read(struct statement *s, const struct token **cursor,
                                      dexpeak_error *error);

/* A string of up to 1,000 bytes that lasts as long as the equations. NULL without memory. */
const char *dexpeak_equations_keep(dexpeak_equations *equations, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* False without memory. */
bool dexpeak_equations_add_part(dexpeak_equations *equations, const char *id);

/* The model's own copy of a name that can have a value, or NULL if it never uses it. */
const char *dexpeak_name_in_model(const dexpeak_equations *equations, const char *name);
/* Whether it is v, V, vm or Vm. */
bool dexpeak_is_voltage_name(const char *name);

/* NULL if there is none. */
struct statement *dexpeak_statement_named(const dexpeak_equations *equations, const char *name);

#endif
