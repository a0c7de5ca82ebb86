/* Puts audits into words: the one line on each, and a report on several. */
#include "audit/audit.h"

static void add_count(struct text *out, const char *before, size_t count, const char *one,
                      const char *many)
{
    if (count > 0)
        dexpeak_text_add(out, "%s%zu %s", before, count, count == 1 ? one : many);
}

static bool has_proof(const dexpeak_audit *audit)
{
    return audit->curve_count + audit->current_count > 0;
}

/* Each clause stands on a count that only its own check raises. */
static void say_proved(struct text *out, const dexpeak_audit *audit)
{
    dexpeak_text_add(out, "proved for %s: ", audit->domain.bytes);
    add_count(out, "", audit->curve_count, "curve", "curves");
    add_count(out, audit->curve_count ? " and " : "", audit->current_count,
              "current or other function of states", "currents or other functions of states");
    dexpeak_text_add(out, " %s no 0/0, pole, wrong guard or jump above %.3g %%",
                     audit->curve_count + audit->current_count == 1 ? "has" : "have",
                     100 * audit->tolerance);
    add_count(out, "; ", audit->constant_count, "constant has a value", "constants have values");
    add_count(out, "; ", audit->steady_count, "steady state is in 0..1",
              "steady states are in 0..1");
    add_count(out, "; ", audit->signed_count, "rate or time constant is not negative",
              "rates and time constants are not negative");
    add_count(out, "; ", audit->table_count, "table is", "tables are");
    if (audit->table_count > 0)
        dexpeak_text_add(out, " within %.3g %%", 100 * audit->tolerance);
}

/* Names that share a reason stand together, as in "minf, mtau (for want of half)". */
static void list_omissions(struct text *out, const struct omission *all, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        size_t first = 0;
        while (strcmp(all[first].reason, all[k].reason) != 0)
            first++;
        if (first < k)
            continue;

        dexpeak_text_add(out, "%s%s", k ? "; " : "", all[k].name);
        for (size_t j = k + 1; j < count; j++)
            if (strcmp(all[j].reason, all[k].reason) == 0)
                dexpeak_text_add(out, ", %s", all[j].name);
        dexpeak_text_add(out, " (%s)", all[k].reason);
    }
}

void dexpeak_audit_sum_up(dexpeak_audit *audit)
{
    struct text *out = &audit->summary;
    if (audit->undecided.size > 0)
        dexpeak_text_add(out, "undecided within the limits on work and precision: %s",
                         audit->undecided.bytes);
    else if (audit->lacks_values)
        dexpeak_text_add(out, "undecided, for want of values");
    else if (finding_count(audit) > 0)
        add_count(out, "", finding_count(audit), "finding", "findings");
    else if (has_proof(audit))
        say_proved(out, audit);
    else
        dexpeak_text_add(
            out, "nothing to check: it has no function of the variable that can be computed");

    list_omissions(&audit->set_aside, audit->omissions.items, audit->omissions.count);
    if (audit->set_aside.size > 0)
        dexpeak_text_add(out, ". Set aside: %s", audit->set_aside.bytes);
}

bool dexpeak_audit_repeats(const dexpeak_audit *audit, size_t index)
{
    if (index == 0 || index >= finding_count(audit))
        return false;

    const dexpeak_finding *a = &finding_at(audit, index - 1)->shown;
    const dexpeak_finding *b = &finding_at(audit, index)->shown;
    if (a->line != b->line || a->kind != b->kind || a->severity != b->severity ||
        strcmp(a->file, b->file) != 0)
        return false;
    if (a->kind <= DEXPEAK_JUMP)
        return a->v == b->v || (isnan(a->v) && isnan(b->v));
    return a->kind != DEXPEAK_UNSET && a->kind != DEXPEAK_OUT_OF_RANGE;
}

static void add_findings(struct text *out, const dexpeak_audit *audit, dexpeak_severity severity)
{
    for (size_t k = 0; k < finding_count(audit); k++) {
        const dexpeak_finding *f = &finding_at(audit, k)->shown;
        if (f->severity != severity)
            continue;

        dexpeak_text_add(out, "%s:%zu: %s: %s: %s", f->file, f->line,
                         dexpeak_severity_name(severity), dexpeak_fault_name(f->kind), f->message);
        size_t first = k;
        for (; dexpeak_audit_repeats(audit, k + 1); k++)
            dexpeak_text_add(out, "%s%s", k == first ? " (also in " : ", ",
                             finding_at(audit, k + 1)->shown.name);
        dexpeak_text_add(out, "%s\n", k > first ? ")" : "");
    }
}

struct tally {
    size_t faulty, whole, partial, empty;
};

static void add_sound_files(struct text *out, struct tally tally)
{
    size_t sound = tally.whole + tally.partial + tally.empty;
    if (sound == 0)
        return;

    add_count(out, "No finding in ", sound, "file", "files");
    add_count(out, ": ", tally.whole, "proved", "proved");
    add_count(out, tally.whole ? ", " : ": ", tally.partial, "checked in part", "checked in part");
    add_count(out, tally.empty < sound ? ", " : ": ", tally.empty, "with nothing to check",
              "with nothing to check");
    dexpeak_text_add(out, ". Audit one by name to see what was checked and what was set aside.\n");
}

dexpeak_status dexpeak_audit_report(char **out, const dexpeak_audit *const audits[],
                                    const bool is_listed[], size_t count, dexpeak_error *error)
{
    struct text report = {0};
    struct tally tally = {0};
    dexpeak_text_append(&report, "", 0);
    for (size_t k = 0; k < count; k++)
        add_findings(&report, audits[k], DEXPEAK_SEVERITY_ERROR);
    for (size_t k = 0; k < count; k++)
        add_findings(&report, audits[k], DEXPEAK_SEVERITY_WARNING);

    for (size_t k = 0; k < count; k++) {
        const dexpeak_audit *audit = audits[k];
        bool is_sound = finding_count(audit) == 0, is_summed = is_listed[k] && count > 1;
        tally.faulty += !is_sound;
        if (!dexpeak_audit_is_decided(audit) ||
            (!is_summed && (is_sound || audit->omissions.count > 0)))
            dexpeak_text_add(&report, "%s: %s\n", audit->file, audit->summary.bytes);
        else if (is_sound && !has_proof(audit))
            tally.empty++;
        else if (is_sound)
            ++*(audit->omissions.count > 0 ? &tally.partial : &tally.whole);
    }

    add_sound_files(&report, tally);
    if (count > 1)
        dexpeak_text_add(&report, "%zu of %zu files have findings.\n", tally.faulty, count);
    return dexpeak_text_finish(out, &report, error);
}
