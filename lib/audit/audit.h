/* The inside of an audit, and the checks that a reader can ask for on its curves. */
#ifndef AUDIT_AUDIT_H
#define AUDIT_AUDIT_H

#include "base/array.h"
#include "base/builder.h"
#include "expr/tree.h"
#include "rates/role.h"

#include <dexpeak/audit.h>
#include <dexpeak/rates.h>

/* Work is counted in terms of series that are evaluated in Arb. */
enum { MAX_FINDINGS = 2000, MAX_AUDIT_WORK = 30000000, MAX_CULPRITS = 8 };

struct finding {
    dexpeak_finding shown; /* which owns its strings */
    size_t order;
    bool is_left; /* by the patch, though of a kind that it mends */

    /* The nodes to blame, for as long as the tree lasts. */
    expr culprits[MAX_CULPRITS];
    int culprit_count;
};

struct omission {
    char *name, *reason;
};

struct dexpeak_audit {
    char *file;
    struct ARRAY_OF(struct finding) findings;
    struct ARRAY_OF(struct omission) omissions;
    struct text summary, set_aside, patch, undecided;
    struct text domain; /* such as "v = -150..100 mV" */
    size_t curve_count, steady_count, signed_count, table_count;
    size_t current_count, constant_count; /* a current is any function of unknowns too */
    bool *used;
    size_t setting_count;
    double tolerance;
    long work;
    bool lacks_memory, lacks_values;
};

struct location {
    const char *file;
    int line;
};

/* The checks on one model, all of whose curves are in one tree. */
struct auditor {
    dexpeak_audit *audit;
    struct tree *tree;
    expr symbol;
    dexpeak_interval range;
    const char *variable, *unit;

    /* Moves the location to where this node was written, if that is known. */
    void (*locate)(struct location *location, expr node, const void *context);
    /* Adds the name of a leaf other than the variable, such as a state. False if the leaf stands
     * for something that may itself change with the variable, such as C code. */
    bool (*name_unknown)(struct text *out, expr leaf, const void *context);
    const void *context;
};

/* A curve as it was typed, with no repair. */
struct subject {
    const char *name;
    struct location location;
    expr x;
    enum role role;
};

/* The one way in for whatever a model computes: a curve, a constant, or a function of unknowns. It
 * is checked and counted, and any part that is not is set aside by name. False if all of it is. One
 * that is derived from others reports no fault that they have shown. */
bool dexpeak_audit_quantity(struct auditor *auditor, const struct subject *subject,
                            bool is_derived);
/* Has the summary say that something was not looked at. */
void dexpeak_audit_omit(dexpeak_audit *audit, const char *name, const char *reason);

/* Looks for 0/0, wrong limits, poles, jumps, and values that its role forbids. */
void dexpeak_audit_curve(struct auditor *auditor, const struct subject *subject);

/* The subject is tabulated in equal steps over a range, and looked up at scale v + shift. */
struct tabulation {
    dexpeak_interval range;
    int steps;
    double scale, shift;
};

void dexpeak_audit_table(struct auditor *auditor, const struct subject *subject,
                         struct tabulation table);

/* A place in the range where a truth value holds; NaN if there is none. */
double dexpeak_audit_witness(struct auditor *auditor, const struct subject *condition);

/* Audits rates that were compiled without repair. */
void dexpeak_audit_rates(dexpeak_audit *audit, dexpeak_rates *rates, dexpeak_interval range,
                         const char *file);
/* Audits all else that the equations define, currents and derivatives among it. The rates may be
 * NULL. Returns whether anything had to be set aside for want of a value. */
bool dexpeak_audit_remainder(dexpeak_audit *audit, const dexpeak_equations *equations,
                             const dexpeak_rates *rates, dexpeak_interval range, const char *file);

/* Takes over the message. Returns the finding, until the next one is added; NULL if it is dropped.
 */
struct finding *dexpeak_audit_add(struct auditor *auditor, const struct subject *subject,
                                  dexpeak_finding finding, struct text *message);
void dexpeak_audit_drop(dexpeak_audit *audit, size_t index);
/* Adds to the end of a finding's message. */
void dexpeak_audit_amend(dexpeak_audit *audit, struct finding *finding, const char *more);
void dexpeak_audit_undecided(struct auditor *auditor, const struct subject *subject);
/* Adds " at v = -50 mV". */
void dexpeak_audit_say_place(struct text *out, const struct auditor *auditor, double v);
/* Sorts the findings and writes the summary. False if memory ran out at any time. */
bool dexpeak_audit_finish(dexpeak_audit *audit);

/* Writes the summary from the counts of the checks that ran, and from the omissions. */
void dexpeak_audit_sum_up(dexpeak_audit *audit);

static inline size_t finding_count(const dexpeak_audit *audit)
{
    return audit->findings.count;
}

static inline struct finding *finding_at(const dexpeak_audit *audit, size_t index)
{
    return audit->findings.items + index;
}

/* The part of the range that a cell visits in ordinary use. It is empty unless lo < hi. */
static inline dexpeak_interval visited_range(const struct auditor *auditor)
{
    bool is_voltage = strcmp(auditor->unit, "mV") == 0;
    return (dexpeak_interval){fmax(auditor->range.lo, is_voltage ? -100 : -INFINITY),
                              fmin(auditor->range.hi, is_voltage ? 50 : INFINITY)};
}

/* Counts work. False once the audit's budget or the tree's is spent. */
static inline bool audit_spend(struct auditor *auditor, long work)
{
    auditor->audit->work += work;
    return auditor->audit->work <= MAX_AUDIT_WORK && !auditor->tree->status &&
           !auditor->audit->lacks_memory;
}

#endif
