/* A script's calls of Synapses, and what their arguments hold. */
#ifndef READ_BRIAN_CALLS_H
#define READ_BRIAN_CALLS_H

#include "read/brian/survey.h"
#include "read/waveform/equations.h"

struct synapses_call {
    const struct python_token *at, *name; /* name is NULL unless it is assigned */
    char id[64];                          /* the name that it is given, or else its line */
    const struct block *block;
    struct token_span target, model, on_pre; /* empty if they are absent */
};

/* The first call after the one that it holds; start from {0}. False if there is none. */
bool dexpeak_next_synapses(struct synapses_call *call, const struct survey *s);

/* Adds the strings of equations that an argument holds, or that the group which it names has. */
bool dexpeak_strings_of(struct string_set *set, const struct survey *s,
                        const struct synapses_call *call, struct token_span argument);

/* Adds the statements of on_pre, which must be strings, or sums of them, or names of such. */
bool dexpeak_add_on_pre(struct event_code *code, dexpeak_equations *equations,
                        const struct survey *s, const struct synapses_call *call);

#endif
