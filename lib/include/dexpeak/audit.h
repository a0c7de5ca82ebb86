/* What is wrong with a channel model, found by algebra and in Arb. doc/audit.md defines each kind.
 */
#ifndef DEXPEAK_AUDIT_H
#define DEXPEAK_AUDIT_H

#include <dexpeak/read.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The list only ever grows at its end. */
typedef enum {
    DEXPEAK_SINGULARITY,
    DEXPEAK_WRONG_LIMIT,
    DEXPEAK_POLE,
    DEXPEAK_JUMP,
    DEXPEAK_OUT_OF_RANGE,
    DEXPEAK_TABLE_ERROR,
    DEXPEAK_STALE_TABLE,
    DEXPEAK_UNSET,
    DEXPEAK_OVERFLOW
} dexpeak_fault;

/* "singularity", "wrong-limit" and so on; NULL for any other number. */
DEXPEAK_API const char *dexpeak_fault_name(dexpeak_fault fault);

/* A number that does not apply is NaN. The library owns it, and may add members at its end. */
typedef struct {
    const char *file, *name, *message;
    size_t line;
    double v, found, expected;
    dexpeak_fault kind;
} dexpeak_finding;

/* The result for one file. It never changes, so threads may share it. */
typedef struct dexpeak_audit dexpeak_audit;

#define DEXPEAK_AUDIT_TOLERANCE 0.01

/* Audits every channel in a source of any kind that dexpeak_equations_read takes. Each setting is
 * "NAME=VALUE", or "NAME=LO..HI" for the variable, which is v=-150..100 by default. One that the
 * model has no name for is passed over. A jump or a table's error counts above the tolerance, as a
 * fraction of the curve's range. What is assumed or left out goes to the source's notes. */
DEXPEAK_API dexpeak_status dexpeak_audit_new(dexpeak_audit **out, dexpeak_source *source,
                                             const char *const settings[], size_t count,
                                             double tolerance, dexpeak_error *error);
DEXPEAK_API void dexpeak_audit_free(dexpeak_audit *audit);

/* In order of line; NULL past the last. All that these return lasts as long as the audit. */
DEXPEAK_API const dexpeak_finding *dexpeak_audit_finding(const dexpeak_audit *audit, size_t index);

/* One line: what was proved of a sound file, and otherwise what was checked or left undecided. */
DEXPEAK_API const char *dexpeak_audit_summary(const dexpeak_audit *audit);
DEXPEAK_API bool dexpeak_audit_is_decided(const dexpeak_audit *audit);
/* Whether the model has the name of this setting. */
DEXPEAK_API bool dexpeak_audit_used(const dexpeak_audit *audit, size_t setting);

/* A unified diff that mends 0/0, wrong limits and DEPEND in a .mod file, in that file's own bytes;
 * "" if there is nothing to mend. */
DEXPEAK_API const char *dexpeak_audit_patch(const dexpeak_audit *audit);
/* Whether a finding is of those kinds, and yet the diff leaves it. */
DEXPEAK_API bool dexpeak_audit_patch_leaves(const dexpeak_audit *audit, size_t index);

/* Calls on_file, in order of name, for each file under a folder that looks like a channel model.
 * Hidden files and links to folders are passed over. */
typedef void dexpeak_file_handler(const char *path, void *context);
DEXPEAK_API dexpeak_status dexpeak_audit_list(const char *folder, dexpeak_file_handler *on_file,
                                              void *context, dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
