/* What the parts of a job share. Settling is a list of steps, each of which returns a status and
 * has told the handler why if it failed. */
#ifndef JOB_JOB_H
#define JOB_JOB_H

#include "base/error.h"
#include "job/advice.h"
#include "job/options.h"
#include "model/parameter.h"

#include <dexpeak/numeric.h>
#include <dexpeak/plan.h>
#include <dexpeak/table.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

/* One thing that the caller gave, as it came. */
struct request {
    enum { OPTION, VALUE_TEXT, VALUE_RANGE, VALUE_LIST, VALUE_ARRAY } kind;
    char *name, *text;
    dexpeak_source *source;
    dexpeak_interval range;
    double *list;
    const double *array;
    size_t count;
    bool is_spent; /* a file that has given waveforms, and so is no table */
    struct request *next;
};

/* Where a value came from. What was typed has precedence over a model file, and that over a table.
 */
enum source_of_value { ABSENT, DEFAULT, TABLE_ROW, MODEL_FILE, TYPED };

struct given {
    enum source_of_value from;
    dexpeak_interval range; /* of a list, what its finite values span; of an array, NaN */
    char *digits[2];        /* each end in decimal; NULL if it is infinite */
    double *list;
    size_t list_count;
    const double *array; /* borrowed */
    const char *file;
    size_t line;
};

/* What the job knows of each term beside its name. */
struct term_state {
    struct given given;
    bool is_column;   /* of the points table */
    bool logarithmic; /* of a term outside the space: it is spread so, if its range is positive */
    bool is_varied;   /* it was chosen to differ among the sets */
    bool is_held;     /* blocks have an array for it */
    bool is_shown;
};

typedef dexpeak_status job_step(dexpeak_job *job);

typedef dexpeak_status stage_function(void *const out[], dexpeak_block *block);

/* One computation and its columns. It runs on many threads at once. If it fails, block->error has
 * the message and the row, from 1. */
struct stage {
    const char *group;
    size_t block_size; /* slow stages want small blocks; 0 for no wish */
    stage_function *compute;
    bool is_proof;
    size_t width; /* if it has only the first few columns of its group */
    bool trails;  /* its columns follow the terms, so that these keep the places they have had */
    stage_function *of_shapes; /* what computes it where E or I is any waveform, if anything does */
};

struct task {
    const char *name;
    job_step *declare; /* adds the terms */
    job_step *settle;  /* from what was given to the sets and the stages */
    /* Checks n sets, a column for each term, and fills in what follows from them. */
    dexpeak_status (*complete)(double *const x[], size_t n, const dexpeak_job *job,
                               dexpeak_error *error);
    /* For given sets: says that a rise is above its decay, which is the next term. */
    void (*note_swapped)(const dexpeak_job *job, int rise, bool in_every_set);
    int synapse_count, rises[2];
    bool of_pair, has_membrane, covers_trains;
    bool takes_sets; /* lists, and points tables of many rows */
    bool is_partial; /* single values need not make a whole set */
};

enum { MAX_STAGES = 16, NO_COLUMN = -1, NO_PARAMETER = -1 };

/* The term psp= of the task psp. */
enum { WANTED_PSP = DEXPEAK_PARAMETER_COUNT };

/* A column of text that the job itself passes through, such as a model file's ids. */
struct labels {
    const char *title;
    const char **cells;
};

struct dexpeak_job {
    const struct task *task;
    char *task_name;
    dexpeak_message_handler *handler;
    dexpeak_wording *wording;
    void *context;
    struct request *requests, **last_request;
    dexpeak_lender *lender;
    enum { OPEN, DECLARED, SETTLED } progress;
    dexpeak_status status; /* of the first failure while settling */
    dexpeak_error error;
    void **owned; /* whatever lasts as long as the job */
    size_t owned_count;
    bool is_variant; /* of another job, which has given the notes */

    struct options options;
    dexpeak_term *terms;
    struct term_state *state;
    int term_count;
    int free_begin; /* the terms from here on are outside the space, and constrain no other */
    bool used_sd;
    struct job_waveforms *waveforms[2]; /* of E and of I; NULL for a double exponential */

    dexpeak_table *points;
    const struct request *points_request;
    uint64_t passing;   /* the terms whose columns pass through */
    size_t array_count; /* the length of the arrays, or SIZE_MAX without any */
    struct labels labels[2];
    const double *times;
    size_t time_count;

    /* The pair. */
    dexpeak_ranges *ranges;
    dexpeak_space *space;               /* NULL for given sets */
    uint64_t known;                     /* the model's parameters that are given, in any way */
    uint64_t dropped;                   /* the rows that the option without names */
    struct listed_synapse *imported[2]; /* E and I of the model files, once they are read */
    const char *imported_from[2];
    struct set_shapes *figure_shapes;
    double reversal[2]; /* of the model files, or NaN */
    const dexpeak_events *events;
    dexpeak_events *own_events;
    bool has_block;          /* an event has magnesium */
    struct solving *solving; /* NULL unless a term is solved for */
    struct dexpeak_condition *condition;
    int source_term; /* of kernel and weight: the term from which the others follow, or the first
                        after a waveform's own */

    /* The sets. Free terms turn slowest, and each of their combinations has inner_count sets. */
    dexpeak_plan *plan;
    uint64_t first, inner_count, shard, shard_count;
    bool at_nominal;
    dexpeak_steps steps;

    /* The columns: the eight parameters, the stages' results, other terms, and text. */
    const struct stage *stages[MAX_STAGES];
    size_t stage_begin[MAX_STAGES]; /* the first column of each */
    size_t stage_count, results_begin, results_end, text_begin;
    dexpeak_column *columns;
    int *term_of;              /* of each column, or NO_PARAMETER */
    int result;                /* the column of the layout's result, or NO_COLUMN */
    enum option result_option; /* that named it */
    dexpeak_layout layout;

    /* What the run has shown so far. */
    pthread_mutex_t gathering;
    struct tally *tally;
    dexpeak_status gather_status;
    uint64_t rows_read, bad_rows; /* of the file */
    dexpeak_block *nominal;
    double *effects; /* NULL until they are found */
    size_t effect_samples;
};

static inline bool has_option(const dexpeak_job *job, enum option option)
{
    return job->options.text[option] != NULL;
}

static inline struct given *given_of(const dexpeak_job *job, int term)
{
    return &job->state[term].given;
}

/* Whether the term has a row, a value or a column. */
static inline bool has_term(const dexpeak_job *job, int term)
{
    return given_of(job, term)->from != ABSENT || job->state[term].is_column;
}

static inline bool is_range(const struct given *given)
{
    return given->from != ABSENT && !given->list && given->range.lo < given->range.hi;
}

static inline const char *name_of(const dexpeak_job *job, int term)
{
    return job->terms[term].name;
}

/* Whether the sets are given one by one, rather than drawn from ranges. */
static inline bool dexpeak_has_given_sets(const dexpeak_job *job)
{
    return job->points || job->array_count != SIZE_MAX || has_option(job, OPTION_POINTS);
}

/* job.c: runs the steps, up to a NULL, until one fails. */
dexpeak_status dexpeak_run_steps(dexpeak_job *job, job_step *const steps[]);
/* For a public function to return: the status, with job->error handed over if it is a failure. */
dexpeak_status dexpeak_job_outcome(const dexpeak_job *job, dexpeak_status status,
                                   dexpeak_error *error);
/* A copy that shares what the job has settled so far, but for its stages and columns and these
 * options, which end in OPTION_COUNT. It lasts as long as the job. The second settles it. */
dexpeak_job *dexpeak_variant_of(dexpeak_job *job, const enum option *left_out);
dexpeak_status dexpeak_settle_variant(dexpeak_job *variant, dexpeak_job *job,
                                      job_step *const steps[]);
/* Zeroed memory, or a copy of a text, that lasts as long as the job. NULL after a failure. */
void *dexpeak_job_allocate(dexpeak_job *job, size_t count, size_t size);
const char *dexpeak_job_keep(dexpeak_job *job, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* given.c: the terms and their values. */
dexpeak_status dexpeak_add_term(dexpeak_job *job, dexpeak_term term);
int dexpeak_term_named(const dexpeak_job *job, const char *name); /* or NO_PARAMETER */
/* Finds a term by any of its spellings, or fails suggesting the nearest. */
dexpeak_status dexpeak_find_typed(int *term, dexpeak_job *job, const char *name);
void dexpeak_clear_given(struct given *given);
dexpeak_status dexpeak_set_given(dexpeak_job *job, int term, enum source_of_value from,
                                 dexpeak_interval range);
/* Takes a row of a table, unless a typed value has precedence. It then owns the row's memory. */
dexpeak_status dexpeak_take_row(dexpeak_job *job, int term, struct given row);
job_step dexpeak_read_values, dexpeak_refuse_ranges;
/* Refuses a range or a list. */
dexpeak_status dexpeak_require_single(dexpeak_job *job, int term);
/* A bit for each of the model's parameters that has_term. */
uint64_t dexpeak_known_parameters(const dexpeak_job *job);

/* tables.c: the files. The source is NULL if the option was not given. */
dexpeak_status dexpeak_open_input(dexpeak_source **out, dexpeak_job *job, enum option option);
dexpeak_status dexpeak_open_request(dexpeak_job *job, struct request *request);
job_step dexpeak_read_tables, dexpeak_read_events, dexpeak_take_only_set, dexpeak_borrow_columns;
/* Has the term's column of the points table, if there is one, pass through as text. */
void dexpeak_pass_through(dexpeak_job *job, int term);
/* Refuses a column that is probably meant for one of these terms, a bit each. */
dexpeak_status dexpeak_check_columns(dexpeak_job *job, uint64_t absent);
/* Goes back to the first row of the points table, which must be in a file. */
job_step dexpeak_rewind_points;

/* The pair, in settle.c, synapses.c, trains.c, defaults.c and conflict.c. */
job_step dexpeak_declare_pair, dexpeak_settle_pair, dexpeak_import_synapses, dexpeak_settle_trains;
job_step dexpeak_fill_in_defaults, dexpeak_drop_membrane, dexpeak_note_cut_train;
job_step dexpeak_read_without, dexpeak_note_narrowed;
/* Sets job->imported[side], if there is a file. A fit's slow decay is noted, unless it is taken. */
dexpeak_status dexpeak_read_synapse(dexpeak_job *job, int side, bool takes_slow);
void dexpeak_drop_without(dexpeak_job *job);
dexpeak_status dexpeak_fail_with_conflict(dexpeak_job *job, const dexpeak_error *error);
/* Fails if the sets are trains or events, since `what` takes only a single pair. */
dexpeak_status dexpeak_require_pair(dexpeak_job *job, const char *what);
void dexpeak_note_swapped(const dexpeak_job *job, int rise, bool in_every_set);
dexpeak_status dexpeak_complete_pairs(double *const x[], size_t n, const dexpeak_job *job,
                                      dexpeak_error *error);

/* The tasks that are not of the pair. */
extern const struct task dexpeak_kernel_task, dexpeak_weight_task;

/* sets.c, stages.c, trace.c and columns.c */
job_step dexpeak_choose_sets, dexpeak_choose_stages, dexpeak_settle_trace, dexpeak_lay_out;
void dexpeak_add_stage(dexpeak_job *job, const struct stage *stage);
size_t dexpeak_stage_width(const struct stage *stage);
int dexpeak_column_named(const dexpeak_job *job, const char *name); /* or NO_COLUMN */
/* The column of numbers that an option names, or a failure that lists them. */
dexpeak_status dexpeak_find_subject(int *column, dexpeak_job *job, enum option option,
                                    const char *name);
/* Whether an option speaks of this column, which the job must then have. */
bool dexpeak_is_asked_about(const dexpeak_job *job, const char *name);
/* The values that a term can take, and whether it is spread evenly in its logarithm. */
dexpeak_interval dexpeak_term_range(const dexpeak_job *job, int term);
bool dexpeak_term_logarithmic(const dexpeak_job *job, int term);

#endif
