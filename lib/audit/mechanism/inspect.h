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
    struct text edits; /* an array */
};

static inline struct location location_at(const struct inspector *in, struct place at)
{
    return (struct location){at.file ? in->model->mechanism->files[at.file].name : in->file,
                             at.line};
}

/* Reports the tables that DEPEND does not keep fresh, and adds the edits that mend them. */
void dexpeak_mod_find_stale(struct inspector *in);

/* Takes over the text. An edit that overlaps an earlier one is dropped. */
void dexpeak_mod_add_edit(struct inspector *in, struct edit edit);
/* Adds edits for the findings of 0/0 and of wrong limits. */
void dexpeak_mod_mend(struct inspector *in);
/* The edits, which must not overlap, as a unified diff. It sorts them. */
void dexpeak_write_diff(struct text *out, const char *path, const char *text, struct edit *edits,
                        size_t count);

#endif
