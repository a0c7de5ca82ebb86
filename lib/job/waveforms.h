/* The waveforms that a job is given, as an expression or in a model file, and their parameters.
 * Reading and declaring belong to a task's declare step, so that the names are known early. */
#ifndef JOB_WAVEFORMS_H
#define JOB_WAVEFORMS_H

#include "job/job.h"
#include "waveform/form.h"

struct job_waveform {
    const dexpeak_waveform *waveform;
    int terms[MAX_WAVEFORM_PARAMETERS]; /* of each of its parameters */
};

/* What one expression or file gave. Its waveforms share the parameters of one name. */
struct job_waveforms {
    dexpeak_waveform_list *list;
    const char *prefix; /* "exc" or "inh" */
    const char *file;   /* NULL for an expression */
    size_t count;
    struct job_waveform items[];
};

/* Sets job->waveforms[side] from the option that holds an expression, or else from the first file
 * under the other option that holds waveforms; no step reads that file again. It stays NULL if
 * there is neither, as for a table of synapses. Side 0 is E or a single synapse, and side 1 is I.
 */
dexpeak_status dexpeak_read_waveforms(dexpeak_job *job, int side, enum option shape,
                                      enum option file);

/* synapses.c: whether it is NeuroML that its double exponentials do not cover: it has none, or one
 * of its own names is given a value, or a block or a mechanism of its own matters to the task. */
bool dexpeak_needs_lems(const dexpeak_job *job, int side, dexpeak_source *source);

/* Fails, naming them, if that side has more than one waveform. `why` ends "holds N waveforms". */
dexpeak_status dexpeak_require_one_waveform(dexpeak_job *job, int side, const char *why);

/* Adds a free term for each parameter of both sides. It has the parameter's name, unless the other
 * side or an earlier term has that too: then it is exc.NAME or inh.NAME. */
job_step dexpeak_declare_waveforms;

/* The term that exc.NAME or inh.NAME stands for, whatever it is called; or NO_PARAMETER. */
int dexpeak_prefixed_term(const dexpeak_job *job, const char *name);

/* Once the values are read: refuses a parameter that is needed and has neither value nor default.
 */
job_step dexpeak_require_waveform_values;

/* The parameters' values in one row of a block's sets. A term that is not held has its default. */
static inline void dexpeak_values_in(double out[MAX_WAVEFORM_PARAMETERS],
                                     const struct job_waveform *one, double *const x[], size_t row)
{
    for (int k = 0; k < one->waveform->parameter_count; k++)
        out[k] = x[one->terms[k]] ? x[one->terms[k]][row] : one->waveform->parameters[k].value;
}

/* formula.c: declares the pair, or turns the task into that for a waveform's formulas. */
job_step dexpeak_declare_formula;

/* kernel_waveform.c: the task kernel, for job->waveforms[0]. */
job_step dexpeak_declare_measures, dexpeak_settle_measures;
dexpeak_status dexpeak_check_waveform_sets(double *const x[], size_t n, const dexpeak_job *job,
                                           dexpeak_error *error);
dexpeak_status dexpeak_draw_measured(dexpeak_figure *figure, const dexpeak_block *block,
                                     dexpeak_error *error);

#endif
