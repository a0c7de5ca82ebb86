/* A job: what was given, what it means, and the rows that follow. The command and the Python
 * package are fronts to this, and decide nothing of their own.
 *
 * Make a job, give it options, tables and values in any order, and settle it. Then any number of
 * threads may compute its sets, each with a block of its own. */
#ifndef DEXPEAK_JOB_H
#define DEXPEAK_JOB_H

#include <dexpeak/figure.h>
#include <dexpeak/formula.h>
#include <dexpeak/summary.h>
#include <dexpeak/sweep.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dexpeak_job dexpeak_job;

/* NULL without memory. The task is one of:
 *
 *   "net"      the main job              "psp"      the same on a membrane
 *   "wave"     E, I and C against time   "sets"     the main job's sets, unsolved
 *   "kernel"   a synapse's measures      "weight"   a current's peak and its PSP
 *   "bounds", "formula"                  the range table that those functions take */
DEXPEAK_API dexpeak_job *dexpeak_job_new(const char *task);
DEXPEAK_API void dexpeak_job_free(dexpeak_job *job);

typedef enum {
    DEXPEAK_NOTE = 0,
    DEXPEAK_SKIPPED = 1, /* a bad row, under the option skip_bad */
    DEXPEAK_FAILURE = 2  /* the call that is under way fails with this */
} dexpeak_message_kind;

/* Later releases may add fields at its end. */
typedef struct {
    dexpeak_message_kind kind;
    const char *code;      /* such as "narrowed"; the manual's page on jobs lists them */
    const char *parameter; /* NULL if it is about none in particular */
    const char *file;      /* NULL if it is about none */
    size_t line, column;   /* from 1, or 0; without a file, the line is a row of the arrays */
    const char *text;      /* without its place */
} dexpeak_message;

/* The message lasts for the call, which comes on the thread that met its cause. */
typedef void dexpeak_message_handler(const dexpeak_message *message, void *context);

/* Either function may be NULL. Without a handler, notes are lost. */
DEXPEAK_API void dexpeak_job_listen(dexpeak_job *job, dexpeak_message_handler *handler,
                                    dexpeak_wording *wording, void *context);

/* The functions that give something only record it. dexpeak_job_settle reports what is wrong. */

/* An option of the command, named without its dashes and with _ for -, such as "samples" or
 * "per_pulse". A switch has the value NULL. "params", "events", "exc" and "inh" name files. */
DEXPEAK_API void dexpeak_job_option(dexpeak_job *job, const char *name, const char *value);

/* Names the options, and is NULL past the last. */
DEXPEAK_API const char *dexpeak_job_option_name(size_t index);

/* One of those four files as a source, which the job takes over. */
DEXPEAK_API void dexpeak_job_source(dexpeak_job *job, const char *name, dexpeak_source *source);

/* Events in place of the pair. They must outlast the job. */
DEXPEAK_API void dexpeak_job_events(dexpeak_job *job, const dexpeak_events *events);

/* A parameter as people type it, such as "2", "3..8 ms" or "1,2,4"; as a range, which is a single
 * value if lo = hi; or as a list of values to compare, which is copied. */
DEXPEAK_API void dexpeak_job_set(dexpeak_job *job, const char *name, const char *text);
DEXPEAK_API void dexpeak_job_set_range(dexpeak_job *job, const char *name, double lo, double hi);
DEXPEAK_API void dexpeak_job_set_list(dexpeak_job *job, const char *name, const double *values,
                                      size_t n);

/* A value for each of n sets. The array is borrowed, so it must outlast the job. The name "times"
 * gives the times of a wave or of a potential. */
DEXPEAK_API void dexpeak_job_set_array(dexpeak_job *job, const char *name, const double *values,
                                       size_t n);

/* Returns the column at that place, from 0, in the term's unit, or NULL to fail. The unit in the
 * column's heading is 10^power of that. */
typedef const double *dexpeak_lender(size_t place, const dexpeak_term *term, int power,
                                     void *context);

/* The points table under "params" holds only headings, and its n rows are in the caller's memory.
 * Settling borrows the columns that it needs, with the context of dexpeak_job_listen. */
DEXPEAK_API void dexpeak_job_lend_rows(dexpeak_job *job, dexpeak_lender *lender, size_t n);

/* The parameter that a name stands for, in any spelling. A waveform brings names of its own, so
 * give those options first. */
DEXPEAK_API dexpeak_status dexpeak_job_term(const dexpeak_term **out, dexpeak_job *job,
                                            const char *name, dexpeak_error *error);

/* The waveforms that the options give, those of E first; NULL past the last. They last as long as
 * the job. Give those options first. */
DEXPEAK_API dexpeak_status dexpeak_job_waveform(const dexpeak_waveform **out, dexpeak_job *job,
                                                size_t index, dexpeak_error *error);

/* Reads the tables, and decides precedence, stand-ins, defaults, sets and columns. After a failure
 * the job can only be freed. Everything below needs a settled job. */
DEXPEAK_API dexpeak_status dexpeak_job_settle(dexpeak_job *job, dexpeak_error *error);

typedef enum {
    DEXPEAK_ONE_SET = 0,
    DEXPEAK_POINTS = 1, /* the rows of a points table, or arrays */
    DEXPEAK_SAMPLES = 2,
    DEXPEAK_GRID = 3, /* or the combinations of lists */
    DEXPEAK_TIMES = 4 /* the rows are the times of one set */
} dexpeak_mode;

typedef enum {
    DEXPEAK_RESULT_COLUMN = 0,
    DEXPEAK_HELD_COLUMN = 1,    /* a parameter that is fixed, or that follows from others */
    DEXPEAK_VARIED_COLUMN = 2,  /* a parameter that was chosen to differ among the sets */
    DEXPEAK_FOUND_COLUMN = 3,   /* a parameter that is solved for */
    DEXPEAK_PASSING_COLUMN = 4, /* another column of a points table */
    DEXPEAK_RENAMED_COLUMN = 5  /* likewise, but its name was taken */
} dexpeak_role;

/* What a settled job will give. Later releases may add fields at its end. */
typedef struct {
    dexpeak_mode mode;
    uint64_t set_count; /* UINT64_MAX while a file's rows are not counted */
    size_t block_size;  /* a good capacity for a block */
    bool row_per_set;   /* row k is set k; else rows may be dropped, or be pulses */
    bool per_pulse, has_lists, has_trains;
    bool has_nominal;
    bool has_phases;  /* its figure is the phase diagram of a condition over two ranges */
    size_t dimension; /* how many parameters have a range of their own */
    dexpeak_interval window;
    const char *input;  /* the names of the tables; NULL without any */
    const char *result; /* the column that effects and figures speak of, or NULL */

    size_t column_count;
    const dexpeak_column *columns;
    const dexpeak_role *roles;
    const int *places; /* of each passing column in its table; else -1 */

    size_t term_count;
    const dexpeak_term *terms;    /* of the pair, those of dexpeak_parameter come first */
    const double *set;            /* of a trace: the value of each term, or NaN; else NULL */
    const dexpeak_ranges *ranges; /* NULL unless the task is of the pair */
    const dexpeak_events *events; /* NULL unless they take its place */
} dexpeak_layout;

DEXPEAK_API const dexpeak_layout *dexpeak_job_layout(const dexpeak_job *job);

/* Whether a term has a value or a range that is no default; if so, writes it. */
DEXPEAK_API bool dexpeak_job_given(dexpeak_interval *out, const dexpeak_job *job, size_t term);

/* One row, for the nominal point: an array for each column, which last as long as the job. Call it
 * while no block is at work. */
DEXPEAK_API dexpeak_status dexpeak_job_nominal(void *const **columns, dexpeak_job *job,
                                               dexpeak_error *error);

/* Room for one thread to compute up to `capacity` rows at a time. Freeing it adds the statistics of
 * all its rows to the job's. */
typedef struct dexpeak_block dexpeak_block;

DEXPEAK_API dexpeak_status dexpeak_block_new(dexpeak_block **out, dexpeak_job *job, size_t capacity,
                                             dexpeak_error *error);
DEXPEAK_API void dexpeak_block_free(dexpeak_block *block);

/* Takes as many sets as fit, but at most n, from number `first` on. *taken is 0 past the last. The
 * sets of a file come in order whatever `first` is, and to one thread at a time. */
DEXPEAK_API dexpeak_status dexpeak_block_take(size_t *taken, dexpeak_block *block, uint64_t first,
                                              size_t n, dexpeak_error *error);

/* Computes the next rows of those sets. Pulses may need many calls; *count is 0 once all are done.
 * columns[k] receives column k, and has room for the block's capacity. Where it is NULL, or if
 * columns is, the block keeps that column. A row depends on no other. */
DEXPEAK_API dexpeak_status dexpeak_block_compute(size_t *count, void *const columns[],
                                                 dexpeak_block *block, dexpeak_error *error);

/* Where each column of those rows is, until the next call; NULL for one that passes through from
 * the caller's own table. And for each row, the number of its set. */
DEXPEAK_API void *const *dexpeak_block_columns(const dexpeak_block *block);
DEXPEAK_API const uint64_t *dexpeak_block_sets(const dexpeak_block *block);

/* As for a summary: the statistics of the blocks freed so far, for the same job in another process.
 */
DEXPEAK_API size_t dexpeak_job_pack(void *bytes, size_t size, const dexpeak_job *job);
DEXPEAK_API dexpeak_status dexpeak_job_merge(dexpeak_job *job, const void *bytes, size_t size,
                                             dexpeak_error *error);

/* Once every block is freed, gives the notes on the run as a whole. DEXPEAK_INVALID if it had no
 * set, and DEXPEAK_UNDECIDED, after a note, if a row was skipped or is not certified, or if no set
 * has a solution. */
DEXPEAK_API dexpeak_status dexpeak_job_finish(dexpeak_job *job, dexpeak_error *error);

/* Settles the job with the option "summary", computes every set on this thread, and finishes. */
DEXPEAK_API dexpeak_status dexpeak_job_run(dexpeak_job *job, dexpeak_error *error);

/* The distribution of a result, under the option "summary"; NULL if the column has none. */
DEXPEAK_API const dexpeak_summary *dexpeak_job_summary(const dexpeak_job *job, const char *name);

/* The command's report as JSON, without the nominal row, for dexpeak_free. The summaries, the
 * sensitivity and the effects need the option "summary". */
DEXPEAK_API dexpeak_status dexpeak_job_report(char **out, dexpeak_job *job, dexpeak_error *error);

/* As dexpeak_space_effects, for each of the layout's terms, on the layout's result. */
DEXPEAK_API dexpeak_status dexpeak_job_effects(double *effects, dexpeak_job *job, size_t n,
                                               dexpeak_error *error);

/* For the task "formula", where the layout has no ranges: the formula that the option "formula"
 * names, or all of them, as from dexpeak_waveform_formula or dexpeak_net_formula. */
DEXPEAK_API dexpeak_status dexpeak_job_formula(char **out, char **notes, dexpeak_job *job,
                                               dexpeak_language language, dexpeak_error *error);

/* For the task "kernel" with one row: that synapse, as from dexpeak_waveform_export. */
DEXPEAK_API dexpeak_status dexpeak_job_export(char **code, dexpeak_job *job, const char *simulator,
                                              dexpeak_error *error);

/* The job's figure: show it each block's rows in order, and then draw it. */
DEXPEAK_API dexpeak_status dexpeak_figure_add_block(dexpeak_figure *figure, dexpeak_block *block,
                                                    dexpeak_error *error);
DEXPEAK_API dexpeak_status dexpeak_figure_job(dexpeak_figure *figure, dexpeak_job *job,
                                              dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
