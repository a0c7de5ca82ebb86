/* Studies: fits that take several sweeps, files or cells together. They find E and I at once, a
 * synapse behind a series resistance, or short-term plasticity, for one cell or for a table of
 * them. The manual's page on cells gives the methods, and what was measured of them.
 *
 * Make a study, give it its options and then its input, work on each part, and finish it. */
#ifndef DEXPEAK_STUDY_H
#define DEXPEAK_STUDY_H

#include <dexpeak/figure.h>
#include <dexpeak/read.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dexpeak_study dexpeak_study;

/* Whether an option or a parameter of this name asks for more than a fitter does. */
DEXPEAK_API bool dexpeak_study_is_called_for(const char *name);

/* The parameters, such as v_hold and r_s, and how many they are. */
DEXPEAK_API const dexpeak_term *dexpeak_study_terms(size_t *count);

/* on_note and wording may be NULL. Notes come only from reading and finishing, on the caller's
 * thread. */
DEXPEAK_API dexpeak_status dexpeak_study_new(dexpeak_study **out, dexpeak_note_handler *on_note,
                                             void *context, dexpeak_wording *wording,
                                             dexpeak_error *error);
DEXPEAK_API void dexpeak_study_free(dexpeak_study *study);

/* A parameter, or one of these, with its value as people type it. A switch ignores the value.
 *
 *   "pair", "plasticity"   switches for what to fit; with neither it is one synapse, or for a table
 *                          of cells that is given no e_rev, a pair
 *   "cells"                a switch: the input is a table of cells
 *   "increment"            a switch: plasticity has an f of its own
 *   "average"              a switch: one synapse, or one train, is fitted to the sweeps' mean
 *   "pooled"               a switch: the table "rows" is the table "pooled"
 *   "no_intervals"         a switch
 *   "channel", "sweeps"    from 0, such as "1" and "0..4,7"
 *   "stimuli", "blank"     times in ms, or "auto"; and how long to leave out after each
 *   "omit", "test_pulse"   spans such as "30..32,50..51"; and one, for a step of v_step
 *   "seed", "artefacts"    as for a fitter; and for plasticity also "baseline", "latency",
 *                          "neighbours" and "decays" */
DEXPEAK_API dexpeak_status dexpeak_study_option(dexpeak_study *study, const char *name,
                                                const char *value, dexpeak_error *error);

/* Gives the input, once: a recording, a table of cells, or for plasticity without stimuli a table
 * of amplitudes. The source may then be freed. renames and header are as in dexpeak_table_open. */
DEXPEAK_API dexpeak_status dexpeak_study_read(dexpeak_study *study, dexpeak_source *source,
                                              const char *const *renames, const char *header,
                                              dexpeak_error *error);
/* Or copies count sweeps of n samples that lie end to end. NaN is a missing sample. */
DEXPEAK_API dexpeak_status dexpeak_study_sweeps(dexpeak_study *study, const double *samples,
                                                size_t count, size_t n, double start, double dt,
                                                const char *unit, dexpeak_error *error);

/* The paths of the recordings that a table of cells lists; NULL past the last. */
DEXPEAK_API const char *dexpeak_study_file(const dexpeak_study *study, size_t index);

/* A part is a cell or a sweep. Any number of threads may work at once, on a part each and in any
 * order. The results depend on neither. */
DEXPEAK_API size_t dexpeak_study_parts(const dexpeak_study *study);
DEXPEAK_API void dexpeak_study_work(dexpeak_study *study, size_t part);

/* Works on the parts that remain, gives the notes, and makes the tables. A part that fails is named
 * in a note, is counted in *failed and has no row. It is an error if none is left. */
DEXPEAK_API dexpeak_status dexpeak_study_finish(size_t *failed, dexpeak_study *study,
                                                dexpeak_error *error);

/* Column `index` of the table "rows", or of "pooled", which has one row if there are cells. NULL
 * past the last. Its cells are numbers or strings, and last as long as the study. */
DEXPEAK_API const dexpeak_column *dexpeak_study_column(const void **cells, size_t *rows,
                                                       const dexpeak_study *study,
                                                       const char *table, size_t index);

/* Draws a finished study: the fit on its data, or the cells over each other with their mean. */
DEXPEAK_API dexpeak_status dexpeak_figure_study(dexpeak_figure *figure, const dexpeak_study *study,
                                                dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
