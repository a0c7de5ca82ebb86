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
    DEXPEAK_OVERFLOW,
    DEXPEAK_UNTABULATED,
    DEXPEAK_EARLY_TABLE,
    DEXPEAK_SHARED_TABLE,
    DEXPEAK_CLAMPED_TABLE,
    DEXPEAK_DOUBLE_CURRENT,
    DEXPEAK_WEIGHT_IGNORED,
    DEXPEAK_NOT_NORMALISED,
    DEXPEAK_REINITIALISED,
    DEXPEAK_CLAMPED_PARAMETER
} dexpeak_fault;

/* "singularity", "wrong-limit" and so on; NULL for any other number. */
DEXPEAK_API const char *dexpeak_fault_name(dexpeak_fault fault);

/* An error gives a wrong number in the model as it stands. A warning may be intended, or matters
 * only once something is changed. */
typedef enum { DEXPEAK_SEVERITY_WARNING, DEXPEAK_SEVERITY_ERROR } dexpeak_severity;

/* "warning" or "error"; NULL for any other number. */
DEXPEAK_API const char *dexpeak_severity_name(dexpeak_severity severity);

/* A number that does not apply is NaN. The library owns it, and may add members at its end. */
typedef struct {
    const char *file, *name, *message;
    size_t line;
    double v, found, expected;
    dexpeak_fault kind;
    dexpeak_severity severity;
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

/* Errors and then warnings, each in order of line; NULL past the last. All that these return lasts
 * as long as the audit. */
DEXPEAK_API const dexpeak_finding *dexpeak_audit_finding(const dexpeak_audit *audit, size_t index);

/* One line: what was proved of a sound file, or else how much was found or left undecided. It ends
 * with all that was set aside. */
DEXPEAK_API const char *dexpeak_audit_summary(const dexpeak_audit *audit);
/* That end alone: what was not looked at, and why; "" if there is no such thing. */
DEXPEAK_API const char *dexpeak_audit_set_aside(const dexpeak_audit *audit);
DEXPEAK_API bool dexpeak_audit_is_decided(const dexpeak_audit *audit);
/* Whether the model has the name of this setting. */
DEXPEAK_API bool dexpeak_audit_used(const dexpeak_audit *audit, size_t setting);

/* A unified diff that mends 0/0, wrong limits and TABLE in a .mod file, in that file's own bytes;
 * "" if there is nothing to mend. */
DEXPEAK_API const char *dexpeak_audit_patch(const dexpeak_audit *audit);
/* Whether a finding is of those kinds, and yet the diff leaves it. */
DEXPEAK_API bool dexpeak_audit_patch_leaves(const dexpeak_audit *audit, size_t index);

/* The text of a report on several files: all errors, all warnings, and then the summaries. Sound
 * files that is_listed marks, as those from a folder, share one line. Free it with dexpeak_free. */
DEXPEAK_API dexpeak_status dexpeak_audit_report(char **out, const dexpeak_audit *const audits[],
                                                const bool is_listed[], size_t count,
                                                dexpeak_error *error);
/* Whether a finding is the fault of the one before it, shown in another curve. */
DEXPEAK_API bool dexpeak_audit_repeats(const dexpeak_audit *audit, size_t index);

/* Calls on_file, in order of name, for each file under a folder that looks like a channel model.
 * Links are followed, each folder is visited once, and hidden files are passed over. It is also
 * called for what may be a model but cannot be opened, such as a dangling link. */
typedef void dexpeak_file_handler(const char *path, void *context);
DEXPEAK_API dexpeak_status dexpeak_audit_list(const char *folder, dexpeak_file_handler *on_file,
                                              void *context, dexpeak_error *error);

#ifdef __cplusplus
}
#endif
#endif
