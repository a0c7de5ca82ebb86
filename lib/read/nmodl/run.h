/* Follows a mechanism as NEURON would run it with the voltage held, but on expressions in place of
 * numbers. Both branches of an if are followed, and joined in a choice. */
#ifndef READ_NMODL_RUN_H
#define READ_NMODL_RUN_H

#include "base/array.h"
#include "base/builder.h"
#include "read/nmodl/syntax.h"

enum { MAX_MOD_STATEMENTS = 200000, MAX_MOD_ROUNDS = 10000, MAX_MOD_DEPTH = 1000 };

struct given_value {
    const struct mod_variable *variable;
    double value;
};

struct given_values ARRAY_OF(struct given_value);

struct run_settings {
    const struct mod_variable *variable; /* what the symbol stands for */
    const struct given_value *given;     /* a later one overrides an earlier */
    size_t given_count;
    bool repair;      /* a voltage that is given is then held_voltage_symbol */
    bool is_wary;     /* what NEURON would take as 0, for want of a value, is unknown */
    bool is_symbolic; /* all that can be set is unknown, which shows what depends on it */
    bool probes_tables;
    bool builds_tables_first; /* as NEURON does for a mechanism that is thread safe */
};

struct cell {
    expr value;
    expr is_set;                    /* a truth value */
    const struct mod_statement *by; /* the statement that last assigned it */
    const struct routine *table;    /* the routine whose table would pass over that statement */
};

/* Something that cannot be followed. */
struct obstacle {
    const char *what; /* a pattern, in which @ stands for the name */
    const char *name;
    struct place at;
};

/* Where a quotient, a function or a choice was written. A choice has no expression. */
struct site {
    expr x;
    const struct mod_statement *statement;
    const struct mod_expression *expression;
    const struct routine *table; /* the innermost routine around it that has one */
};

/* A value that a routine computes, and that is used although its TABLE does not list it. */
struct unlisted_read {
    int cell;
    const struct routine *table;
};

struct early_read {
    int cell;
    struct place at;
    expr when;       /* a truth value */
    bool in_current; /* NEURON computes currents once before it first solves */
};

struct repaired {
    const struct mod_statement *statement;
    double at;
};

struct transition {
    const struct mod_statement *statement;
    expr rates[2];
};

/* What became of a routine's calls. */
struct calls {
    int different; /* results of calls outside any if: 0, 1, or 2 for more */
    expr result;
    bool is_open, was_called, got_variable;
    bool was_entered; /* by a call, or aside */

    /* Of its table, if tables are probed. */
    expr argument, from, to;
    bool is_conditional, has_other_argument;
    struct cell *before, *after; /* its last call, with the symbol as the argument */
    bool *is_covered;            /* by cell: a change of it rebuilds the table */

    /* Of its table, if that is built first. */
    struct cell *first;            /* as after */
    bool *is_read;                 /* by cell */
    const struct routine *unbuilt; /* a later table that it was built from */
};

struct run;

/* What a run leaves to whoever follows it through time and events. */
struct follower {
    /* Sees the value of each expression, and returns the one to go on with. */
    expr (*settle)(struct run *run, const struct mod_expression *expression, expr x);
    /* Returns ZERO or ONE, if it can, for a loop's test. */
    expr (*decide)(struct run *run, expr test);
    /* These return whether they have dealt with it. */
    bool (*call)(struct run *run, const struct mod_expression *call, const expr *arguments,
                 expr *result);
    bool (*execute)(struct run *run, const struct mod_statement *statement);
};

struct run {
    const struct mechanism *mechanism;
    struct tree *tree;
    struct run_settings settings;
    expr symbol;
    expr held_voltage; /* what held_voltage_symbol stands for; or NO_EXPR */

    /* One cell more holds whether the present routine has yet to return. */
    struct cell *cells;
    const struct mod_variable **owners;
    expr *starts; /* what each cell holds before INITIAL */
    expr *slopes; /* of states that have a differential equation; else NO_EXPR */
    bool *is_pinned;
    bool *is_gate;        /* its law is known in full from curves */
    struct cell *initial; /* the cells after INITIAL */
    struct calls *calls;
    struct ARRAY_OF(struct obstacle) obstacles;
    struct ARRAY_OF(struct site) sites;
    struct ARRAY_OF(struct early_read) early_reads;
    struct ARRAY_OF(struct unlisted_read) unlisted_reads;
    struct ARRAY_OF(struct repaired) repairs;
    struct ARRAY_OF(struct transition) transitions;

    const struct follower *follower; /* or NULL */
    struct cell *written; /* by cell, unless NULL: the last assignment, even of a local */

    const struct routine *routine, *table; /* the second is the innermost with a TABLE */
    bool *reads;                           /* by cell; marked while it is not NULL */
    const struct mod_statement *statement;
    expr path; /* whether the present statement is reached */
    enum { INITIALISING, FINDING_CURRENTS, SOLVING, ASIDE } phase;
    int round, depth;
    long statement_count;
    struct refusal *why;
    bool failed;
};

/* Runs INITIAL and some time steps. Clear the run whether or not this succeeds. */
bool dexpeak_run(struct run *run, struct tree *tree, const struct mechanism *mechanism,
                 struct run_settings settings, struct refusal *why);
void dexpeak_run_clear(struct run *run);
/* Its parts: giving the cells their starting values, running the blocks of a kind, and a step. */
bool dexpeak_run_begin(struct run *run, struct tree *tree, const struct mechanism *mechanism,
                       struct run_settings settings, struct refusal *why);
void dexpeak_run_all(struct run *run, enum routine_kind kind);
void dexpeak_run_step(struct run *run);

/* Whether the run may go on. It takes up a failure of the tree or of memory. */
bool dexpeak_run_is_sound(struct run *run);
void dexpeak_run_fail(struct run *run, struct place at, dexpeak_status status, const char *format,
                      ...) __attribute__((format(printf, 4, 5)));
/* Counts a level of depth, which the caller takes off again. False after any failure. */
bool dexpeak_run_descend(struct run *run, struct place at);
/* Pushes onto an array, at a cost in work. The run fails without memory. */
#define RUN_RECORD(run, array, ...) \
    dexpeak_run_account(run, ARRAY_PUSH(array, __VA_ARGS__), sizeof *(array).items)
void dexpeak_run_account(struct run *run, bool was_pushed, size_t size);
/* A copy of the cells, to be freed. NULL after a failure. */
struct cell *dexpeak_run_save(struct run *run);

/* An unknown is an opaque node, so whatever is computed from it is opaque too. Its tag is a cell,
 * or the number of cells plus the index of an obstacle. */
expr dexpeak_run_unknown(struct run *run, int tag);
expr dexpeak_run_obstacle(struct run *run, struct place at, const char *what, const char *name);
/* Sets held[cell] for each cell whose unknown is in x. Returns the first obstacle there, or NULL.
 */
const struct obstacle *dexpeak_run_unknowns(bool *held, struct run *run, expr x);

/* What each cell holds before INITIAL. */
void dexpeak_run_set_starts(struct run *run);
/* The value that NEURON gives a variable whatever the file says, in digits; or NULL. */
const char *dexpeak_neuron_default(const struct mod_variable *variable);
/* Whether NEURON, or another mechanism, sets it as time goes on. */
bool dexpeak_mod_is_driven(const struct mod_variable *variable);
/* Whether it has a value before the run, which hoc can change. */
bool dexpeak_mod_is_input(const struct mod_variable *variable);
/* NEURON keeps six digits of a parameter. */
double dexpeak_neuron_rounded(const char *digits);
/* Digits with any sign; ZERO, and a failure, if their exponent is absurd. */
expr dexpeak_run_number(struct run *run, const char *digits, struct place at);

expr dexpeak_run_expression(struct run *run, const struct mod_expression *expression);
/* The same, without its 0/0 if repair was asked for. */
expr dexpeak_run_repaired(struct run *run, const struct mod_statement *statement,
                          const struct mod_expression *expression);
/* The value as a truth value. A constant one is ZERO or ONE, if Arb can tell which. */
expr dexpeak_run_test(struct run *run, const struct mod_expression *expression);
/* The cell that is referred to, or -1 if its index is not a constant within the array. */
int dexpeak_run_cell(struct run *run, const struct mod_expression *reference);
expr dexpeak_run_read(struct run *run, int cell, struct place at);
void dexpeak_run_write(struct run *run, int cell, expr value);

void dexpeak_run_block(struct run *run, const struct mod_statement *first);
void dexpeak_run_verbatim(struct run *run, const struct mod_statement *statement);
expr dexpeak_run_call(struct run *run, const struct mod_expression *call);
expr dexpeak_run_routine(struct run *run, const struct routine *routine, const expr *arguments);
/* Builds each table from the values that the cells start with, leaving them as they were. */
void dexpeak_run_build_tables(struct run *run);
/* For a call from C: writes the unknown to whatever the routine would change. */
void dexpeak_run_unseen_call(struct run *run, const struct routine *routine, expr unknown);
/* What a function of one argument makes of the symbol, leaving the run as it was. */
expr dexpeak_run_function_alone(struct run *run, const struct routine *routine);

#endif
