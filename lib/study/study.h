/* What the files of a study share. */
#ifndef STUDY_STUDY_H
#define STUDY_STUDY_H

#include "base/builder.h"
#include "read/base/wording.h"
#include "study/plasticity.h"
#include "study/settings.h"

#include <dexpeak/fitter.h>
#include <dexpeak/recording.h>
#include <dexpeak/study.h>

enum subject { ONE_SYNAPSE, PAIR, PLASTICITY };
enum study_switch {
    IS_PAIR,
    IS_PLASTICITY,
    HAS_CELLS,
    FREES_F,
    AVERAGES,
    WRITES_POOLED,
    SKIPS_INTERVALS,
    SWITCHES
};

/* A recording, with what its row of the table of cells says of it. */
struct record {
    struct setting own[SETTINGS];
    char *path;
    size_t line;
};

/* What a row says besides the fitted quantities. Each is NaN where it does not apply. */
enum detail {
    ITS_SWEEP,
    ITS_SWEEPS,
    ITS_G,
    ITS_RISE,
    ITS_DECAY,
    ITS_SLOW,
    ITS_SLOW_SHARE,
    ITS_LATENCY,
    ITS_E_REV,
    ITS_E_EXC,
    ITS_E_INH,
    ITS_R_S,
    ITS_C_M,
    ITS_G_LEAK,
    DETAILS
};

struct strings ARRAY_OF(char *);

/* What gives one row: a cell, a sweep, or all of the only input. */
struct part {
    char *name; /* of a cell */
    struct ARRAY_OF(struct record) records;
    struct strings labels; /* its cells in the table's other columns */

    bool is_done, is_evoked;
    struct refusal failure; /* its status is 0 if there was none */
    struct text notes;      /* a line each */

    struct clamp clamp;
    struct responses responses;
    struct strings protocols; /* a name for each train; neighbours may share one */
    char unit[16];            /* of the amplitudes */
    double drive;             /* v_hold - e_rev, for their conductance */

    struct findings findings;
    double detail[DETAILS];
    const char *verdict;
    char undetermined[128];
};

/* A file's sweeps, or the caller's. */
struct sweep_source {
    dexpeak_recording *recording;
    double *samples, start, dt;
    size_t count, n;
    char *unit;
};

struct result_column {
    dexpeak_column about;
    void *cells;
};

struct result_table {
    struct ARRAY_OF(struct result_column) columns;
    size_t rows;
};

struct dexpeak_study {
    dexpeak_note_handler *on_note;
    void *context;
    dexpeak_wording *wording;

    bool is_on[SWITCHES];
    struct setting typed[SETTINGS];
    uint64_t seed;
    bool has_input, is_finished;

    enum subject subject;
    struct sweep_source input;
    char *table_name;
    struct strings titles; /* of the table's other columns */
    struct ARRAY_OF(struct part) parts;

    struct findings pooled;
    struct result_table rows, pooled_row;
};

#define WORDED(study, option, value) dexpeak_word((study)->wording, option, value).text

/* What was typed overrides the table. */
static inline const struct setting *setting_of(const dexpeak_study *study,
                                               const struct record *record, enum setting_name name)
{
    return study->typed[name].text ? &study->typed[name] : &record->own[name];
}

static inline double number_of(const dexpeak_study *study, const struct record *record,
                               enum setting_name name, double otherwise)
{
    const struct setting *setting = setting_of(study, record, name);
    return setting->count ? setting->x[0] : otherwise;
}

static inline bool has_row(const struct part *part)
{
    return !part->failure.status;
}

static inline size_t quantity_count(const dexpeak_study *study)
{
    const size_t counts[] = {PER_SIDE, PAIR_QUANTITIES, PLASTICITY_QUANTITIES};
    return counts[study->subject];
}

/* For a call that returns a status and fills in why->error. */
static inline bool succeeds(dexpeak_status status, struct refusal *why)
{
    why->status = status;
    return !status;
}

/* study.c. The second gives a part with one record if it has no name; NULL without memory. */
void dexpeak_study_note(const dexpeak_study *study, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
struct part *dexpeak_study_add_part(dexpeak_study *study, const char *name);
bool dexpeak_strings_add(struct strings *strings, const char *text);

/* tables.c */
bool dexpeak_read_cells(dexpeak_study *study, dexpeak_source *source, const char *const *renames,
                        const char *header, struct refusal *why);
bool dexpeak_read_amplitudes(struct part *part, dexpeak_source *source, const char *const *renames,
                             const char *header, struct refusal *why);

/* The chosen sweeps of one record, in the window. */
struct window {
    const dexpeak_study *study;
    const struct record *record;
    struct sweep_source source;
    bool owns_source;
    dexpeak_fit_notes notes;

    size_t channel, sweeps, *lengths;
    size_t count, *chosen;
    double *v_hold; /* of each chosen sweep; NaN if none was given */

    size_t first, n;
    dexpeak_fitter *fitter;
};

/* window.c. The first opens the record and chooses its sweeps; close it even if that fails. The
 * second chooses the samples, and prepares the fitter. */
bool dexpeak_window_open(struct window *window, const dexpeak_study *study,
                         const struct record *record, dexpeak_fit_notes notes, struct refusal *why);
bool dexpeak_window_prepare(struct window *window, struct refusal *why);
/* n samples of the k-th chosen sweep, from `first` on. */
bool dexpeak_window_read(double *out, const struct window *window, size_t k, size_t first, size_t n,
                         struct refusal *why);
void dexpeak_window_close(struct window *window);

/* holdings.c. Adds the window's sweeps to the part's clamp; and fits that, once it has them all. */
bool dexpeak_add_holdings(struct part *part, const struct window *window, struct refusal *why);
bool dexpeak_fit_holdings(struct part *part, const dexpeak_study *study, struct refusal *why);

/* part.c */
void dexpeak_part_note(struct part *part, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Keeps a detail that all of a part's records have to agree on. */
bool dexpeak_part_agree(double *kept, double value, const char *name, struct refusal *why);
void dexpeak_part_free(struct part *part);

/* rows.c. A quantity's column is followed by those of its interval. */
const dexpeak_column *dexpeak_estimate_column(const dexpeak_study *study, size_t quantity);
bool dexpeak_is_time_of_event(const dexpeak_study *study, size_t quantity);
bool dexpeak_make_tables(dexpeak_study *study);
void dexpeak_result_table_free(struct result_table *table);

/* pool.c */
bool dexpeak_pool_cells(dexpeak_study *study);

#endif
