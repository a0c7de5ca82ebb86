/* A job's options: their names, their values, and which go together. */
#ifndef JOB_OPTIONS_H
#define JOB_OPTIONS_H

#include <dexpeak/job.h>

enum option {
    OPTION_PARAMS,
    OPTION_EVENTS,
    OPTION_EXC,
    OPTION_INH,
    OPTION_EXC_SHAPE,
    OPTION_INH_SHAPE,
    OPTION_FORMULA, /* its name */
    OPTION_SHAPE,
    OPTION_COLUMN,
    OPTION_COLUMNS,
    OPTION_ROWS_OF, /* the values that follow are rows of a table of this name, or with NULL typed
                     */
    OPTION_WITHOUT,
    OPTION_SD,
    OPTION_SKIP_BAD,
    OPTION_AS_READ, /* the rows are the table's own, with no rule applied to them */
    OPTION_POINTS,  /* the input is given sets, and each of its parameters is a column */
    OPTION_RANGES,  /* the input is a range table, even if nothing in it varies */
    OPTION_KEEP_UNUSED,
    OPTION_NOMINAL, /* the nominal point stands in for samples that were not asked for */
    OPTION_SAMPLES,
    OPTION_SEED,
    OPTION_FIRST,
    OPTION_GRID,
    OPTION_EVEN,
    OPTION_SHARD,
    OPTION_CERTIFY,
    OPTION_BITS,
    OPTION_WITH,
    OPTION_PER_PULSE,
    OPTION_DIGITS,
    OPTION_STEP,
    OPTION_TIMES,
    OPTION_RESULT,
    OPTION_WHERE,
    OPTION_SOLVE,
    OPTION_TARGET,
    OPTION_SUMMARY,
    OPTION_COUNT
};

#define MAX_SETS UINT64_C(1000000000000000)

struct options {
    const char *text[OPTION_COUNT]; /* NULL if it was not given; "" for a switch that was */
    uint64_t whole[OPTION_COUNT];
    double number[OPTION_COUNT];
};

const char *dexpeak_option_name(enum option option);

/* Fills in job->options from the requests, and refuses those that do not go together. */
dexpeak_status dexpeak_read_options(dexpeak_job *job);

/* Fails if the option was given, saying why it does not apply. */
dexpeak_status dexpeak_forbid(dexpeak_job *job, enum option option, const char *why);

/* Moves past the next item of a list such as "a, b", and copies it. False at the list's end. */
enum { ITEM_SIZE = 64 };
bool dexpeak_next_item(char item[ITEM_SIZE], const char **list);

#endif
