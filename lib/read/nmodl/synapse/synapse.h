/* Follows a point process from rest through one event, with its parameters as symbols.
 *
 * The event comes long after initialisation, at a time that is a symbol and tends to infinity. What
 * follows is cut into stretches, at each self-event and wherever a test of the time changes. A test
 * of the parameters stays in the expressions, unless it shapes the run itself, as the length of a
 * loop does. Then it is decided at their values, and kept as an assumption. */
#ifndef READ_NMODL_SYNAPSE_SYNAPSE_H
#define READ_NMODL_SYNAPSE_SYNAPSE_H

#include "expr/print.h"
#include "read/nmodl/model.h"
#include "waveform/expand.h"

enum { MAX_FOLLOWED_STRETCHES = 12, MAX_SELF_EVENTS = 16, MAX_RANDOM_TESTS = 4, LATER_PULSES = 3 };

#define HELD_VOLTAGE (-65.0)

/* A parameter of the waveforms: what hoc, a NetCon or another mechanism sets. */
struct input {
    expr symbol;
    const struct mod_variable *variable;
    double value;  /* NaN for a POINTER */
    bool is_unset; /* the file gives it no value, so NEURON takes 0 */
};

struct stretch {
    expr start, end; /* since the event; the last has NO_EXPR for its end */
    expr entry[MAX_DRAFT_STATES], slope[MAX_DRAFT_STATES];
    struct cell *cells; /* each variable as a function of the states and the time, locals too */
};

/* What a later event does. */
struct pulse {
    expr before[MAX_DRAFT_STATES]; /* each state just before it: its value, or else its symbol */
    struct stretch after;
};

struct self_event {
    expr time, flag;
    const struct mod_statement *statement;
};

enum trigger {
    BY_EVENT,   /* NET_RECEIVE */
    BY_POINTER, /* a presynaptic variable that passes a threshold */
    BY_CLOCK    /* none: it is a function of t */
};

struct synapse_request {
    const struct given_value *given; /* these replace the file's values */
    size_t given_count;
    long weight;
};

struct synapse {
    struct run run; /* first, so that the run's calls to its follower can find the rest */
    struct synapse_request request;
    enum trigger trigger;
    const struct mod_variable *weight;

    struct ARRAY_OF(struct input) inputs;
    expr time;     /* since the event */
    expr long_ago; /* from initialisation to the event */
    expr gap;      /* between events */
    expr dt;
    double gap_value;

    /* The variables that have a differential equation, or are stepped. */
    int state_count, state_cells[MAX_DRAFT_STATES];
    expr states[MAX_DRAFT_STATES], resting[MAX_DRAFT_STATES];
    const struct mod_statement *laws[MAX_DRAFT_STATES];
    const struct mod_statement
        *disturbed_by[MAX_DRAFT_STATES]; /* a self-event that we cannot time */

    struct cell *initial, *reinitialised; /* after INITIAL has run once, and twice */
    struct cell *at_event;                /* just after the event, each with its last assignment */
    struct stretch idle;                  /* from t = 0, with no event */
    struct stretch rest;                  /* just before the event */
    int stretch_count;
    struct stretch stretches[MAX_FOLLOWED_STRETCHES];
    /* An event whatever came before, and then the second, third and fourth of a train. */
    struct pulse any_pulse, pulses[LATER_PULSES];
    bool has_pulses;

    expr assumed; /* a truth value in the inputs */
    const struct mod_expression *random_tests[MAX_RANDOM_TESTS];
    int random_count;
    unsigned outcomes; /* a bit for each random test */
    const struct mod_statement *sent_by_c, *watch;
    const struct mod_statement *conserve; /* one that the states do not keep */

    /* Where the following stands. */
    expr origin, now; /* t is origin + time, and the present stretch began at now */
    expr elapsed;     /* since the step before */
    expr next_change; /* of a test of the time, or NO_EXPR */
    bool is_triggered, is_initialising;
    int queued;
    struct self_event queue[MAX_SELF_EVENTS];
};

/* Of a trial that releases. The tree must be tidy. Free *out whether or not this succeeds. */
bool dexpeak_synapse_follow(struct synapse **out, struct tree *tree,
                            const struct mechanism *mechanism, struct synapse_request request,
                            struct refusal *why);
void dexpeak_synapse_free(struct synapse *s);
/* Fills in the pulses, if an event starts a single stretch and nothing is random. */
void dexpeak_synapse_follow_train(struct synapse *s);

/* step.c */

extern const struct follower dexpeak_synapse_follower;
/* The `what` of the obstacle that stands for a random number. */
extern const char dexpeak_random_draw[];

/* Finds the states by taking a step aside. */
void dexpeak_synapse_find_states(struct synapse *s);
/* Runs NET_RECEIVE, or its INITIAL block, at the time s->now. */
void dexpeak_synapse_deliver(struct synapse *s, const struct mod_statement *block, expr flag);
/* Makes the states symbols, and steps from s->now until all else is a function of them and the
 * time. Fills in all but the start and the end. */
void dexpeak_synapse_settle(struct synapse *s, struct stretch *out);
/* Puts a time since the event for the symbol, in every cell. */
void dexpeak_synapse_freeze(struct synapse *s, expr time);
/* The place of a cell among the states, or -1. */
int dexpeak_synapse_state(const struct synapse *s, int cell);

/* decide.c */

expr dexpeak_synapse_settle_value(struct run *run, const struct mod_expression *expression, expr x);
/* Adds a truth value to a conjunction, unless it is there. */
expr dexpeak_both(struct tree *tree, expr all, expr truth);
/* A test of the inputs alone is decided at their values, and assumed to stay so. Any other is
 * returned as it is. */
expr dexpeak_synapse_assume(struct run *run, expr test);
/* Whether a is before b, which is then assumed to stay so. */
bool dexpeak_synapse_is_earlier(struct synapse *s, expr a, expr b);

/* probe.c. Seed 0 gives the inputs their values, and any other seed values near those, among which
 * no two are equal and none is 0. A state, the time and what is unknown get arbitrary values. */

double dexpeak_synapse_probe(struct synapse *s, expr x, int seed);
/* The same, with one symbol at this value. */
double dexpeak_synapse_probe_at(struct synapse *s, expr x, int seed, expr symbol, double value);
/* Whether they agree at two seeds other than 0. */
bool dexpeak_synapse_same(struct synapse *s, expr a, expr b);
/* Whether x holds a state. */
bool dexpeak_synapse_has_state(const struct synapse *s, expr x);
/* Whether it holds nothing but inputs. */
bool dexpeak_synapse_is_fixed(const struct synapse *s, expr x);
/* NULL if the symbol is no input. */
const struct input *dexpeak_synapse_input(const struct synapse *s, expr symbol);
/* x with the states at rest. */
expr dexpeak_synapse_at_rest(struct synapse *s, expr x);
/* The current that NEURON takes from the mechanism, outward and in nA. */
expr dexpeak_synapse_current(struct synapse *s, const struct cell *cells);
/* Marks the states that x holds, and all that drive those. */
void dexpeak_synapse_mark_needed(bool is_needed[MAX_DRAFT_STATES], const struct synapse *s, expr x);
/* Whether x has the same course after both events, which are on one tree. */
bool dexpeak_synapse_responses_agree(struct synapse *a, struct synapse *b, int cell);

/* Before each later pulse, in units of the gap. They differ, to tell apart what each one does. */
static inline double pulse_interval(int k)
{
    return k == 0 ? 1 : k == 1 ? 1.75 : 0.5;
}

static inline bool is_close(double a, double b)
{
    return fabs(a - b) <= 1e-9 * fmax(fabs(a), fabs(b)) && isfinite(a - b);
}

static inline bool is_current(const struct mod_variable *variable)
{
    return variable->ion_part == ION_CURRENT && variable->is_written;
}

static inline int line_of(const struct synapse *s, const struct mod_statement *statement)
{
    return statement ? outer_line(s->run.mechanism, statement->at) : 0;
}

/* These expect a variable called tree. */
#define HOLDS(x, part) dexpeak_expr_uses(tree, x, OP_COUNT, part)
#define REPLACED(x, from, to) dexpeak_expr_substitute(tree, x, (expr[]){from}, (expr[]){to}, 1)

#endif
