/* Keeps an audit's findings, and sums them up. */
#include "audit/audit.h"
#include "base/length.h"

const char *dexpeak_fault_name(dexpeak_fault fault)
{
    static const char *const names[] = {"singularity", "wrong-limit",  "pole",
                                        "jump",        "out-of-range", "table-error",
                                        "stale-table", "unset",        "overflow"};
    return (size_t)fault < LENGTH(names) ? names[fault] : NULL;
}

static size_t count_of(const dexpeak_audit *audit)
{
    return ITEM_COUNT(struct finding, audit->findings);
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
    for (size_t k = 0; k < count_of(audit) && message; k++) {
        const dexpeak_finding *known = &ITEMS(struct finding, audit->findings)[k].shown;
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
    bool is_spent = !audit_spend(auditor, 0) || count_of(audit) == MAX_FINDINGS;
    if (is_spent)
        dexpeak_audit_undecided(auditor, subject);
    if (is_spent || is_known(audit, subject, message->bytes)) {
        free(message->bytes);
        return NULL;
    }

    shown.file = strdup(subject->location.file);
    shown.name = strdup(subject->name);
    shown.line = (size_t)subject->location.line;
    struct finding finding = {.shown = shown, .order = count_of(audit)};
    finding.is_left = shown.kind <= DEXPEAK_WRONG_LIMIT; /* until it is mended in a .mod file */
    if (!shown.file || !shown.name || message->failed ||
        !dexpeak_text_append(&audit->findings, &finding, sizeof finding)) {
        audit->lacks_memory = true;
        free_strings(&shown);
        return NULL;
    }
    return ITEMS(struct finding, audit->findings) + finding.order;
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
    int order = strcmp(a->shown.file, b->shown.file);
    if (!order)
        order = compare((double)a->shown.line, (double)b->shown.line);
    if (!order)
        order = compare(a->shown.kind, b->shown.kind);
    if (!order && a->shown.kind <= DEXPEAK_JUMP)
        order = compare(a->shown.v, b->shown.v);
    return order ? order : compare((double)a->order, (double)b->order);
}

static void add_count(struct text *out, const char *before, size_t count, const char *one,
                      const char *many)
{
    if (count > 0)
        dexpeak_text_add(out, "%s%zu %s", before, count, count == 1 ? one : many);
}

static void say_proved(dexpeak_audit *audit)
{
    struct text *out = &audit->summary;
    dexpeak_text_add(out, "proved for %s: ", audit->domain.bytes);
    add_count(out, "", audit->curve_count, "curve has", "curves have");
    dexpeak_text_add(out, " no 0/0, pole, wrong guard or jump above %.3g %%",
                     100 * audit->tolerance);
    add_count(out, "; ", audit->steady_count, "steady state is in 0..1",
              "steady states are in 0..1");
    add_count(out, "; ", audit->signed_count, "rate or time constant is not negative",
              "rates and time constants are not negative");
    add_count(out, "; ", audit->table_count, "table is", "tables are");
    if (audit->table_count > 0)
        dexpeak_text_add(out, " within %.3g %%", 100 * audit->tolerance);
    add_count(out, "; ", audit->skipped_count, "more could not be computed",
              "more could not be computed");
    if (audit->measured_a_limit)
        dexpeak_text_add(out, "; the limits at guarded 0/0 are measured in Arb, not enclosed");
}

bool dexpeak_audit_finish(dexpeak_audit *audit)
{
    struct text *out = &audit->summary;
    if (audit->lacks_memory || audit->domain.failed || audit->undecided.failed)
        return false;
    if (count_of(audit) > 0)
        qsort(audit->findings.bytes, count_of(audit), sizeof(struct finding), by_place);

    if (audit->undecided.size > 0)
        dexpeak_text_add(out, "undecided within the limits on work and precision: %s",
                         audit->undecided.bytes);
    else if (audit->lacks_values)
        dexpeak_text_add(out, "undecided, for want of values");
    else if (count_of(audit) > 0)
        add_count(out, "", count_of(audit), "finding", "findings");
    else if (audit->curve_count == 0)
        dexpeak_text_add(
            out, "nothing to check: it has no function of the variable that can be computed");
    else
        say_proved(audit);
    return !out->failed && !audit->patch.failed;
}

void dexpeak_audit_free(dexpeak_audit *audit)
{
    if (!audit)
        return;
    for (size_t k = 0; k < count_of(audit); k++)
        free_strings(&ITEMS(struct finding, audit->findings)[k].shown);

    free(audit->findings.bytes);
    free(audit->summary.bytes);
    free(audit->patch.bytes);
    free(audit->undecided.bytes);
    free(audit->domain.bytes);
    free(audit->used);
    free(audit);
}

const dexpeak_finding *dexpeak_audit_finding(const dexpeak_audit *audit, size_t index)
{
    return index < count_of(audit) ? &ITEMS(struct finding, audit->findings)[index].shown : NULL;
}

const char *dexpeak_audit_summary(const dexpeak_audit *audit)
{
    return audit->summary.bytes;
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
    return index < count_of(audit) && ITEMS(struct finding, audit->findings)[index].is_left;
}
