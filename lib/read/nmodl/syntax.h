/* An NMODL file as it is written: its variables, and its blocks as trees of statements. */
#ifndef READ_NMODL_SYNTAX_H
#define READ_NMODL_SYNTAX_H

#include "expr/tree.h"
#include "read/base/refuse.h"

enum {
    MAX_MOD_SIZE = 1 << 20, /* bytes, with all that is included */
    MAX_MOD_INCLUDES = 16,
    MAX_MOD_NESTING = 200,
    MAX_MOD_NAME = 200,
    MAX_MOD_CELLS = 20000, /* variables and elements of arrays */
    MAX_MOD_ARGUMENTS = 32,
    MOD_BUCKETS = 4096
};

/* File 0 is the one that was asked for. Offsets are in bytes, and end is one past the last. */
struct place {
    int file, line, column, start, end;
};

struct mod_file {
    const char *name, *text;
    int included_at; /* the line of file 0 that leads to it */
};

enum storage {
    UNDECLARED,
    PARAMETER,
    CONSTANT, /* from CONSTANT, UNITS or DEFINE */
    ASSIGNED, /* or a LOCAL outside any block */
    STATE,
    POINTER,
    LOCAL /* of a block; also an argument, a loop's index or a function's result */
};

enum ion_part { NOT_ION, ION_INSIDE, ION_OUTSIDE, ION_REVERSAL, ION_CURRENT };

enum scope { UNLISTED, RANGE_SCOPE, GLOBAL_SCOPE, FILE_SCOPE };

struct mod_variable {
    const char *name;
    const char *unit;          /* without brackets or spaces; never NULL */
    const char *digits;        /* its value, with any sign; NULL if it has none */
    const char *ion, *valence; /* the second only for a reversal potential */
    const char **elements;     /* the names of those of a STATE that is an array, as "x[2]" */
    struct place at;
    enum storage storage;
    enum scope scope;
    enum ion_part ion_part;
    int length;          /* of an array; 0 for a single number */
    int cell;            /* where a run keeps it */
    bool is_visible;     /* to hoc, as RANGE or GLOBAL */
    bool is_electrode;   /* a current that flows inward when it is positive */
    bool is_written;     /* to its ion */
    bool is_assigned;    /* by any statement */
    bool follows_events; /* NET_RECEIVE assigns it */
    bool is_unknown;     /* its value is a template's blank, or a unit that is not known */
    struct mod_variable *next, *next_in_bucket, *next_in_routine;
};

static inline int cell_count(const struct mod_variable *variable)
{
    return variable->length ? variable->length : 1;
}

enum mod_expression_kind { LITERAL, STRING, REFERENCE, UNFOLLOWED, CALL, OPERATION, NOT, AND, OR };

/* An expression. A reference has its index, and a call its first argument, in left. A derivative or
 * an earlier value of a variable is UNFOLLOWED. */
struct mod_expression {
    enum mod_expression_kind kind;
    enum op op;
    bool is_integer;  /* in the C that NEURON makes of it */
    const char *text; /* digits, the name that is called, or what is not followed */
    struct mod_variable *variable;
    int primes;
    struct routine *routine; /* NULL for a function that the file does not define */
    struct mod_expression *left, *right, *next;
    struct mod_expression *next_call;
    bool is_excused;    /* a call that comes after THREADSAFE */
    const char *method; /* of a block that SOLVE calls: "" if it has none */
    struct place at;
};

enum mod_statement_kind {
    ASSIGN,
    DIFFERENTIATE,
    EVALUATE,
    BLOCK,
    IF,
    WHILE,
    FROM,
    SOLVE,
    REACTION,
    VERBATIM,
    CONSERVE,
    INFLUX,
    OUTFLUX,
    WATCH,
    FOR_NETCONS
};

/* A statement. FROM runs from value to second, by third. A reaction leads from target to third,
 * with the rates value and second; either state is NULL unless it stands alone on its side. A flux
 * has a target and one rate. CONSERVE has a list of states as its target, and WATCH lists of
 * conditions and of flags in value and second. */
struct mod_statement {
    enum mod_statement_kind kind;
    struct mod_expression *target, *value, *second, *third;
    struct mod_statement *body, *otherwise, *next;
    bool is_steady;                 /* SOLVE finds a steady state */
    struct mod_statement *previous; /* in its block */
    struct place at;
};

struct mod_table {
    struct mod_expression *names, *depend; /* lists of references */
    struct mod_expression *from, *to;
    int steps;
    struct place at;
    int depend_end; /* the offset at which DEPEND could take another name, or be put */
};

/* The blocks that NEURON runs by itself come first, in the order that it runs them. */
enum routine_kind {
    BEFORE_INITIAL,
    INITIAL,
    AFTER_INITIAL,
    BEFORE_BREAKPOINT,
    BREAKPOINT,
    AFTER_SOLVE,
    NET_RECEIVE,
    PROCEDURE,
    MOD_FUNCTION,
    FUNCTION_TABLE,
    EQUATIONS /* DERIVATIVE, KINETIC, LINEAR and the like */
};

struct routine {
    enum routine_kind kind;
    const char *name;
    struct place at;
    struct mod_variable *locals; /* its arguments come first */
    struct mod_variable *result;
    int argument_count;
    struct mod_statement *body;
    struct mod_statement *initial; /* of NET_RECEIVE, for each connection */
    struct mod_table *table;
    int index;
    bool is_kinetic, is_algebraic, has_compartments;
    struct routine *next;
};

struct mechanism {
    struct mod_file files[1 + MAX_MOD_INCLUDES];
    int file_count;
    struct mod_variable *variables, *buckets[MOD_BUCKETS];
    const struct mod_variable *voltage, *celsius; /* which every mechanism has */
    struct routine *routines;
    int cell_count, routine_count;
    const struct routine *net_receive; /* or NULL */
    const struct mod_variable *flag;   /* its local that tells a self-event */
    const char *name;                  /* "" if it has none */
    bool is_point_process, has_current, has_verbatim, has_algebraic_block;
    /* Then each table is checked before INITIAL and before each step, in the first instance alone.
     * Otherwise it is checked at every call. */
    bool is_thread_safe;
    const char *missing_include; /* the first that could not be read */
    int missing_at;
    struct allocation *allocations;
};

/* Copies the text. INCLUDE looks beside the path, and without one nowhere. */
bool dexpeak_mod_parse(struct mechanism **out, const char *text, const char *path,
                       struct refusal *why);
void dexpeak_mod_free(struct mechanism *mechanism);

/* These return NULL if there is none. The first looks outside every block. */
struct mod_variable *dexpeak_mod_variable(const struct mechanism *mechanism, const char *name);
struct routine *dexpeak_mod_routine(const struct mechanism *mechanism, const char *name);

/* Whether each instance of the mechanism has its own value of the variable. */
bool dexpeak_mod_is_per_instance(const struct mod_variable *variable);

/* Whether the token is one of those in a list with a space on both sides of each. */
bool dexpeak_mod_is_among(const char *token, const char *list);

/* Refuses at a place. One in an included file is named in the message. */
void dexpeak_mod_refuse(struct refusal *why, const struct mechanism *mechanism, struct place at,
                        dexpeak_status status, const char *message);

/* The line of file 0 that holds the place, or includes it. */
static inline int outer_line(const struct mechanism *mechanism, struct place at)
{
    return at.file ? mechanism->files[at.file].included_at : at.line;
}

#endif
