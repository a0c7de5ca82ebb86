/* From statements to expressions, checking dimensions and types on the way. */
#ifndef RATES_COMPILE_H
#define RATES_COMPILE_H

#include "rates/dimension.h"
#include "rates/equations.h"

enum { MAX_NESTING = 200 };

/* Each may stand where a later one is expected. */
enum type { BOOLEAN, INTEGER, FLOAT };

struct value {
    expr x;
    enum type type;
    struct dimension dimension;
    const struct token *missing; /* a name that it needs and that has no value */
    const struct token *state;   /* a state variable that it needs */
};

struct entry {
    const struct statement *statement;
    enum { UNSEEN, OPEN, DONE } progress;
    const struct token *cursor; /* how far its body has been searched for names */
    struct entry *caller;       /* the entry that is waiting for it */
    struct value value;
    int formal_count;
    const char *formal_names[MAX_FORMALS];
    struct value formals[MAX_FORMALS];
    bool repaired;
    double repaired_at;  /* NaN if that is not a single known value */
    bool replaced;       /* a setting stands in for its body */
    struct value factor; /* see dexpeak_notice_factor; its x is ZERO if there is none */
    bool is_kept;        /* as a symbol, which stands for this constant: */
    expr constant;
    bool is_factor;   /* that, as an entry of its own */
    bool is_fallback; /* a whole derivative, which is shown if nothing else can be */
};

struct compiler {
    struct tree *tree;
    const dexpeak_equations *equations;
    bool repair;
    bool keeps_constants; /* a definition that is a constant stays a symbol, with a default */
    bool is_shape;        /* nothing has a dimension, and the only units are those of time */
    struct entry *entries, **by_name;
    size_t count;               /* of entries: the statements', then those drawn from dx/dt */
    struct statement *drawn;    /* the statements of the latter, which own their names */
    dexpeak_error first_unread; /* why a dx/dt did not compile; its message is empty if all did */
    const struct token *truncated_power; /* the first ** that Brian takes as 0; or NULL */
    const char *variable_name;
    expr held_voltage;     /* the value of a voltage that is not the variable; or NO_EXPR */
    struct value variable; /* its dimension holds the default on the way in */

    /* The parser's place. After a failure it makes no progress, and every value is 0. */
    const struct token *at;
    struct entry *scope;
    enum { IN_BODY, IN_UNIT, IN_VALUE, IN_CONDITION } mode;
    /* In a condition: sets what a name stands for, or returns false for a built-in name. */
    bool (*column_named)(struct value *out, struct compiler *c, const struct token *token);
    int depth, random_count;
    dexpeak_status status;
    dexpeak_error error;
};

/* Compiles every statement. Clear the compiler afterwards, whatever it returns. */
dexpeak_status dexpeak_compile(struct compiler *c);
void dexpeak_compiler_clear(struct compiler *c);
struct entry *dexpeak_entry_named(const struct compiler *c, const char *name);
/* The entry that a name in this entry's body refers to, if any. */
struct entry *dexpeak_entry_used(const struct compiler *c, const struct entry *user,
                                 const struct token *token);

/* Sets the entry's value to v, repaired if that was asked for. */
void dexpeak_settle(struct compiler *c, struct entry *entry, struct value v);

/* The caller's Q10 factor, raised to a power. */
expr dexpeak_q10_factor(struct tree *tree, const dexpeak_equations *equations, double power);

/* Adds entries for what a differential equation holds: its right side, and a gate's rates. */
enum { DRAWN_PER_EQUATION = 6 };
void dexpeak_draw_from_differential(struct compiler *c, struct entry *state);

/* A current is a state times a pure function of the voltage, such as a magnesium block, which often
 * has no name. The parser passes each factor of a product to the first, which gathers those that
 * make up such a function, and the whole product with its first token to the second. The third adds
 * its entry. */
void dexpeak_gather_factor(struct compiler *c, struct value *gathered, struct value factor,
                           bool divides);
void dexpeak_notice_factor(struct compiler *c, struct value gathered, struct value product,
                           const struct token *first);
void dexpeak_draw_factor(struct compiler *c, const struct entry *entry);

/* The body of the statement in scope, up to its colon. */
struct value dexpeak_parse_body(struct compiler *c);
struct value dexpeak_parse_expression(struct compiler *c);
struct value dexpeak_parse_call(struct compiler *c, const struct token *name,
                                const struct value *arguments, int count);

/* Records the first failure, and returns 0. */
struct value dexpeak_refuse(struct compiler *c, const struct token *at, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* A value that needs whatever a and b need. */
struct value dexpeak_combined(expr x, struct dimension dimension, enum type type, struct value a,
                              struct value b);
/* Refuses a value that is not of the declared dimension and type; what names it in the message.
 * Returns it, converted if the statement is in SI units. */
struct value dexpeak_expect(struct compiler *c, const struct token *at, const char *what,
                            struct value found, struct value declared);
/* The dimension that both sides of a sign must share. It may convert b likewise. */
struct dimension dexpeak_common(struct compiler *c, const struct token *sign, struct value a,
                                struct value *b);
/* Refuses a base with a dimension, for an exponent that varies. */
struct value dexpeak_expect_pure_base(struct compiler *c, const struct token *sign,
                                      struct value base);

/* What a name stands for where the parser is. */
struct value dexpeak_value_named(struct compiler *c, const struct token *token);
/* The value of a name that has none. */
struct value dexpeak_unknown(struct compiler *c, const struct token *token);
/* Symbols for names without a value. The variable is the symbol v, whatever its name. */
expr dexpeak_symbol_for(struct tree *tree, const char *name);
const char *dexpeak_name_of_symbol(const struct tree *tree, expr symbol);
/* 1 or -1 if x is inf times a number; else 0. */
int dexpeak_infinite_sign(const struct tree *tree, expr x);
/* a op b, for + - * / and **, where either may be inf. It refuses inf/inf and its like. */
expr dexpeak_arithmetic(struct compiler *c, const struct token *at, enum op op, expr a, expr b);
expr dexpeak_refuse_infinity(struct compiler *c, const struct token *at);

/* Whether the language has a unit or a constant, or a function, of this name. */
bool dexpeak_is_built_in(const char *name);
bool dexpeak_is_built_in_function(const char *name);
/* Whether Brian has it too, which takes fewer short names of units. */
bool dexpeak_is_brians_own(const char *name);

#endif
