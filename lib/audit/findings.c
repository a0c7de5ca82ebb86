/* Keeps an audit's findings, and what it has set aside. */
#include "audit/audit.h"
#include "base/length.h"

const char *dexpeak_fault_name(dexpeak_fault fault)
{
    static const char *const names[] = {"singularity",    "wrong-limit",    "pole",
                                        "jump",           "out-of-range",   "table-error",
                                        "stale-table",    "unset",          "overflow",
                                        "untabulated",    "early-table",    "shared-table",
                                        "clamped-table",  "double-current", "weight-ignored",
                                        "not-normalised", "reinitialised",  "clamped-parameter"};
    return (size_t)fault < LENGTH(names) ? names[fault] : NULL;
}

const char *dexpeak_severity_name(dexpeak_severity severity)
{
    static const char *const names[] = {"warning", "error"};
    return (size_t)severity < LENGTH(names) ? names[severity] : NULL;
}

static void free_strings(dexpeak_finding *finding)
{
    free((char *)finding->file);
    free((char *)finding->name);
    free((char *)finding->message);
}

/* The models of a script often share their equations. */
static bool is_known(const dexpeak_audit *audit, const struct subject *subject, const char *message)
{
    for (size_t k = 0; k < finding_count(audit) && message; k++) {
        const dexpeak_finding *known = &audit->findings.items[k].shown;
        if (known->line == (size_t)subject->location.line && strcmp(known->message, message) == 0 &&
            strcmp(known->file, subject->location.file) == 0)
            return true;
    }
    return false;
}

struct finding *dexpeak_audit_add(struct auditor *auditor, const struct subject *subject,
                                  dexpeak_finding shown, struct text *message)
{
    dexpeak_audit *audit = auditor->audit;
    shown.message = message->bytes;

    /* Past the budget, values are missing, which must not pass for a fault of the model. */
    bool is_spent = !audit_spend(auditor, 0) || finding_count(audit) == MAX_FINDINGS;
    if (is_spent)
        dexpeak_audit_undecided(auditor, subject);
    if (is_spent || is_known(audit, subject, message->bytes)) {
        free(message->bytes);
        return NULL;
    }

    /* A check that knows more of its case may change this. */
    bool is_error = shown.kind <= DEXPEAK_POLE || shown.kind == DEXPEAK_OVERFLOW;
    shown.severity = is_error ? DEXPEAK_SEVERITY_ERROR : DEXPEAK_SEVERITY_WARNING;
    shown.file = strdup(subject->location.file);
    shown.name = strdup(subject->name);
    shown.line = (size_t)subject->location.line;
    struct finding finding = {.shown = shown, .order = finding_count(audit)};
    finding.is_left = shown.kind <= DEXPEAK_WRONG_LIMIT; /* until it is mended in a .mod file */
    if (!shown.file || !shown.name || message->failed || !ARRAY_PUSH(audit->findings, finding)) {
        audit->lacks_memory = true;
        free_strings(&shown);
        return NULL;
    }
    return audit->findings.items + finding.order;
}

void dexpeak_audit_drop(dexpeak_audit *audit, size_t index)
{
    free_strings(&finding_at(audit, index)->shown);
    for (size_t k = index; k + 1 < finding_count(audit); k++) {
        *finding_at(audit, k) = *finding_at(audit, k + 1);
        finding_at(audit, k)->order = k;
    }
    audit->findings.count--;
}

void dexpeak_audit_amend(dexpeak_audit *audit, struct finding *finding, const char *more)
{
    struct text message = {0};
    dexpeak_text_add(&message, "%s%s", finding->shown.message, more);
    audit->lacks_memory |= message.failed;
    free(message.failed ? message.bytes : (char *)finding->shown.message);
    if (!message.failed)
        finding->shown.message = message.bytes;
}

void dexpeak_audit_omit(dexpeak_audit *audit, const char *name, const char *reason)
{
    audit->lacks_memory |= !name || !reason;
    if (!name || !reason)
        return;

    const struct omission *known = audit->omissions.items;
    for (size_t k = 0; k < audit->omissions.count; k++)
        if (strcmp(known[k].name, name) == 0 && strcmp(known[k].reason, reason) == 0)
            return;

    struct omission added = {strdup(name), strdup(reason)};
    if (!added.name || !added.reason || !ARRAY_PUSH(audit->omissions, added)) {
        audit->lacks_memory = true;
        free(added.name);
        free(added.reason);
    }
}

void dexpeak_audit_undecided(struct auditor *auditor, const struct subject *subject)
{
    struct text *names = &auditor->audit->undecided;
    size_t length = strlen(subject->name);
    bool is_last =
        names->size >= length && strcmp(names->bytes + names->size - length, subject->name) == 0;
    if (!is_last && names->size < 200)
        dexpeak_text_add(names, "%s%s", names->size ? ", " : "", subject->name);
}

void dexpeak_audit_say_place(struct text *out, const struct auditor *auditor, double v)
{
    dexpeak_text_add(out, " at %s = %.7g%s%s", auditor->variable, v, *auditor->unit ? " " : "",
                     auditor->unit);
}

static int compare(double a, double b)
{
    return (a > b) - (a < b);
}

static int by_place(const void *first, const void *second)
{
    const struct finding *a = first, *b = second;
    int order = compare(b->shown.severity, a->shown.severity);
    if (!order)
        order = strcmp(a->shown.file, b->shown.file);
    if (!order)
        order = compare((double)a->shown.line, (double)b->shown.line);
    if (!order)
        order = compare(a->shown.kind, b->shown.kind);
    if (!order && a->shown.kind <= DEXPEAK_JUMP)
        order = compare(a->shown.v, b->shown.v);
    return order ? order : compare((double)a->order, (double)b->order);
}

bool dexpeak_audit_finish(dexpeak_audit *audit)
{
    if (audit->lacks_memory || audit->domain.failed || audit->undecided.failed)
        return false;
    if (finding_count(audit) > 0)
        qsort(audit->findings.items, finding_count(audit), sizeof(struct finding), by_place);

    dexpeak_audit_sum_up(audit);
    return !audit->summary.failed && !audit->set_aside.failed && !audit->patch.failed;
}

void dexpeak_audit_free(dexpeak_audit *audit)
{
    if (!audit)
        return;
    for (size_t k = 0; k < finding_count(audit); k++)
        free_strings(&audit->findings.items[k].shown);
    for (size_t k = 0; k < audit->omissions.count; k++) {
        free(audit->omissions.items[k].name);
        free(audit->omissions.items[k].reason);
    }

    free(audit->file);
    free(audit->findings.items);
    free(audit->omissions.items);
    free(audit->set_aside.bytes);
    free(audit->summary.bytes);
    free(audit->patch.bytes);
    free(audit->undecided.bytes);
    free(audit->domain.bytes);
    free(audit->used);
    free(audit);
}

const dexpeak_finding *dexpeak_audit_finding(const dexpeak_audit *audit, size_t index)
{
    return index < finding_count(audit) ? &audit->findings.items[index].shown : NULL;
}

const char *dexpeak_audit_summary(const dexpeak_audit *audit)
{
    return audit->summary.bytes;
}

const char *dexpeak_audit_set_aside(const dexpeak_audit *audit)
{
    return audit->set_aside.bytes ? audit->set_aside.bytes : "";
}

bool dexpeak_audit_is_decided(const dexpeak_audit *audit)
{
    return audit->undecided.size == 0 && !audit->lacks_values;
}

bool dexpeak_audit_used(const dexpeak_audit *audit, size_t setting)
{
    return setting < audit->setting_count && audit->used[setting];
}

const char *dexpeak_audit_patch(const dexpeak_audit *audit)
{
    return audit->patch.bytes ? audit->patch.bytes : "";
}

bool dexpeak_audit_patch_leaves(const dexpeak_audit *audit, size_t index)
{
    return index < finding_count(audit) && audit->findings.items[index].is_left;
}
