/* The audit of a mechanism: its curves, and what only NMODL can get wrong. */
#ifndef AUDIT_MECHANISM_INSPECT_H
#define AUDIT_MECHANISM_INSPECT_H

#include "audit/audit.h"
#include "read/base/source.h"
#include "read/nmodl/model.h"

/* The equations must be a mechanism's, and the range is of their variable. */
bool dexpeak_nmodl_audit(dexpeak_audit *audit, const dexpeak_equations *equations,
                         dexpeak_interval range, const dexpeak_source *source, struct refusal *why);

/* Puts text in place of the bytes from start to end. */
struct edit {
    int start, end;
    struct text text;
};

struct inspector {
    struct auditor auditor;
    const struct mod_model *model;
    struct import_request request;
    const char *file;
    struct run *run;
    bool *is_newly_listed; /* by cell: the patch adds it to a TABLE */
    struct ARRAY_OF(struct edit) edits;
};

static inline struct location location_at(const struct inspector *in, struct place at)
{
    return (struct location){at.file ? in->model->mechanism->files[at.file].name : in->file,
                             at.line};
}

/* Checks or sets aside all that the run computes. */
void dexpeak_mod_check_quantities(struct inspector *in, const struct mod_curves *curves);

/* Where a fault of a table is shown first, in mV. */
#define RESTING_VOLTAGE (-65.0)
enum { PLACES = 11 };

/* The values of the variable at which two tables are compared: rest, and then all over the range.
 */
void dexpeak_mod_places(double v[PLACES], const struct inspector *in);
/* What a table of x holds for a value of the variable. NaN beyond its ends, or if x has no value.
 */
double dexpeak_mod_looked_up(struct run *run, const struct calls *calls, expr x, double v);

/* Reports tables that are too coarse or too narrow, and lowers a 0/0 that no node meets. */
void dexpeak_mod_check_lookups(struct inspector *in);
/* Reports what a TABLE should list and does not, and adds the edits that list it. */
void dexpeak_mod_find_unlisted(struct inspector *in);
/* Reports a table that is built before INITIAL has set what it reads, and marks those cells. The
 * run must have built its tables first. */
void dexpeak_mod_find_early(bool *is_unready, struct inspector *in, struct run *run,
                            const struct routine *routine);
/* Reports the tables that are not rebuilt when they should be, and adds the edits that mend them.
 */
void dexpeak_mod_find_stale(struct inspector *in);

/* Reports a current that is declared beside a sum that holds it. */
void dexpeak_mod_find_double_currents(struct inspector *in);
/* Follows a point process through an event, and reports what is wrong with its response. */
void dexpeak_mod_check_synapse(struct inspector *in);

/* Takes over the text. An edit that overlaps an earlier one is dropped. */
void dexpeak_mod_add_edit(struct inspector *in, struct edit edit);
/* Adds edits for the findings of 0/0 and of wrong limits. */
void dexpeak_mod_mend(struct inspector *in);
/* The edits, which must not overlap, as a unified diff. It sorts them. */
void dexpeak_write_diff(struct text *out, const char *path, const char *text, struct edit *edits,
                        size_t count);

#endif
