/* Words a fault at a cut, and gives it the line of its cause. */
#include "audit/analysis.h"

/* The text that follows the place in the message. */
static void describe(struct text *message, dexpeak_finding f, bool is_stretch)
{
    if (is_stretch)
        dexpeak_text_add(message, ", or anywhere near it");
    else if (f.kind == DEXPEAK_SINGULARITY && isnan(f.expected))
        dexpeak_text_add(message, ", and no limit could be shown there");
    else if (f.kind == DEXPEAK_SINGULARITY)
        dexpeak_text_add(message, ": it comes out as %.5g, where its limit is %.5g",
                         isnan(f.found) ? NAN : f.found, f.expected);
    else if (f.kind == DEXPEAK_WRONG_LIMIT)
        dexpeak_text_add(message, ": it is %.5g, where its limit is %.5g", f.found, f.expected);
    else if (f.kind == DEXPEAK_POLE)
        dexpeak_text_add(message, ": it grows without bound, so no guard can mend it");
    else
        dexpeak_text_add(message, ", from %.5g to %.5g, which may be intended", f.found,
                         f.expected);
}

static void report(struct auditor *auditor, const struct subject *subject, dexpeak_finding f,
                   const struct finding *blamed, bool is_stretch)
{
    static const char *const verbs[] = {[DEXPEAK_SINGULARITY] = "is 0/0",
                                        [DEXPEAK_WRONG_LIMIT] = "gets the wrong value from a guard",
                                        [DEXPEAK_POLE] = "has a true pole",
                                        [DEXPEAK_JUMP] = "jumps"};
    struct subject placed = *subject;
    if (blamed->culprit_count > 0)
        auditor->locate(&placed.location, blamed->culprits[0], auditor->context);

    struct text message = {0};
    dexpeak_text_add(&message, "%s %s", placed.name, is_stretch ? "has no value" : verbs[f.kind]);
    dexpeak_audit_say_place(&message, auditor, f.v);
    describe(&message, f, is_stretch);

    struct finding *added = dexpeak_audit_add(auditor, &placed, f, &message);
    if (added) {
        memcpy(added->culprits, blamed->culprits, sizeof added->culprits);
        added->culprit_count = blamed->culprit_count;
    }
}

void dexpeak_report_undefined(struct auditor *auditor, const struct subject *subject,
                              dexpeak_finding f, const fmpq *at, bool is_stretch)
{
    struct finding blamed = {0};
    if (!subject)
        return;

    dexpeak_blame_undefined(&blamed, auditor, subject->x, at);
    report(auditor, subject, f, &blamed, is_stretch);
}

/* Just to one side of a place. */
static void set_beside(fmpq_t out, const struct auditor *auditor, const fmpq *at, int side)
{
    dexpeak_rational_from_double(out, side * 64 * resolution(auditor));
    fmpq_add(out, out, at);
}

void dexpeak_report_choice(struct auditor *auditor, const struct subject *subject,
                           dexpeak_finding f, const fmpq *left, const fmpq *at)
{
    struct finding blamed = {0};
    if (!subject)
        return;

    fmpq_t first, second;
    fmpq_init(first);
    fmpq_init(second);
    set_beside(first, auditor, left, -1);
    set_beside(second, auditor, at, f.kind == DEXPEAK_JUMP);
    if (f.kind == DEXPEAK_POLE)
        dexpeak_blame_undefined(&blamed, auditor, subject->x, first);
    else
        dexpeak_blame_choice(&blamed, auditor, subject->x, first, second);

    report(auditor, subject, f, &blamed, false);
    fmpq_clear(first);
    fmpq_clear(second);
}
