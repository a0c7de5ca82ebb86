/* Runs a job of the library's: flags in; threads and ranks; rows, a report and a figure out. */
#ifndef JOB_RUN_H
#define JOB_RUN_H

#include "job/flags.h"
#include "plot/plot.h"
#include "write/json.h"
#include "write/rows.h"

#include <dexpeak/job.h>

struct run {
    const struct arguments *arguments;
    dexpeak_job *job;
    const dexpeak_layout *layout; /* once it is settled */

    /* A command may set these before run_rows. */
    bool is_table;     /* its rows are for reading as they are, and there is no report */
    struct plot *plot; /* the job's own figure */
    void (*observe)(const struct frame *rows, void *context); /* sees every row, in order */
    void *context;
};

/* Makes a job of the task, and gives it the command line. */
struct run run_begin(const char *task, const struct arguments *arguments);
void run_settle(struct run *run);

/* Ends the run with the job's last failure, or else this error, unless the status is DEXPEAK_OK. */
void run_check(dexpeak_status status, const dexpeak_error *error);

/* Computes every row, writes them if it is to, and gives the closing notes. Returns the exit
 * status.
 */
int run_rows(struct run *run, bool writes);

/* The whole of the main job, psp or wave. It frees the job. */
int run_and_report(struct run *run);

/* The nominal row, and the library's report. */
struct frame run_nominal(const struct run *run);
json_t *run_report(const struct run *run);

/* Whether the job gives a single row, which is shown as a record if standard output takes text. */
bool run_shows_record(const struct run *run);

#endif
