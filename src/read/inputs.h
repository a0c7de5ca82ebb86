/* A command's parameters, from --params and NAME=VALUE. Bad input ends the run. */
#ifndef READ_INPUTS_H
#define READ_INPUTS_H

#include "read/table.h"

struct inputs {
    struct vocabulary vocabulary;
    struct given given[MAX_TERMS];
    const char *file;     /* for messages; NULL without --params */
    struct table *points; /* NULL unless that is a points table */
};

/* inputs->vocabulary must be set, and the rest zero. */
void inputs_read(struct inputs *inputs, const struct arguments *arguments);
/* The same in steps, for a command that first looks at what kind of file it has. */
void inputs_read_table(struct inputs *inputs, struct lines *lines);
void inputs_assign(struct inputs *inputs, const struct arguments *arguments);
void inputs_free(struct inputs *inputs);

/* Opens a file that no output may then replace. */
void open_input(struct lines *lines, const char *path);

/* A bit for each term that has a value or a range, apart from a points table's columns. */
uint64_t inputs_given(const struct inputs *inputs);
void inputs_set(struct inputs *inputs, int term, double value);
/* The single value of a term. */
double inputs_value(const struct inputs *inputs, int term, double otherwise);

#define SKIP_BAD_FLAG                                                                      \
    {                                                                                      \
        "--skip-bad", NULL, "list the bad rows of a points table, do the rest, and exit 1" \
    }
/* Lists a bad row of the points table if --skip-bad allows it, and else ends the run. */
void inputs_bad_row(const struct inputs *inputs, const struct arguments *arguments,
                    enum outcome outcome, const dexpeak_error *error);
/* Says how many were skipped, and returns whether any were. */
bool note_bad_rows(uint64_t count);
_Noreturn void inputs_fail_empty(const struct inputs *inputs);

/* Ends the run with an error placed where the term was given. */
_Noreturn void inputs_fail(const struct inputs *inputs, int term, dexpeak_error *error);

#endif
