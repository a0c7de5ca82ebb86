/* Says what the pieces of the net peak leave open, and what is proved of them. */
#include "formula/piecewise.h"

static void list_kinds(struct text *text, unsigned kinds)
{
    for (unsigned rest = kinds; rest; rest &= rest - 1) {
        const char *joint = rest & (rest - 1) ? ", " : " or ";
        dexpeak_text_add(text, "%s%s", rest == kinds ? "" : joint,
                         dexpeak_kind_name(__builtin_ctz(rest)));
    }
}

static void note_root(struct derivation *d)
{
    bool has_window = isfinite(d->query->window.lo) || isfinite(d->query->window.hi);
    dexpeak_text_add(&d->notes,
                     "Where there is no closed form, t_peak is the root of C_prime%s%s, after both "
                     "onsets, at which C is highest. If C is never positive, the peak is 0.%s\n",
                     has_window ? " in the window" : "",
                     d->findings.root_or_edge ? " or an end of it" : "",
                     d->is_c ? " In C that piece is NAN." : "");
}

static void note_rebound(struct derivation *d)
{
    if (d->findings.may_rebound)
        dexpeak_text_add(
            &d->notes,
            DEXPEAK_FORMULA_CAUTION "a later rebound is not covered by these "
                                    "conditions, and may beat the value at the onset.%s\n",
            d->findings.is_never_slower ? ""
                                        : " It cannot if tau_ir >= tau_er and tau_id >= tau_ed.");
    else
        dexpeak_text_add(&d->notes, "No later rebound beats the value at the onset, since "
                                    "tau_ir >= tau_er and tau_id >= tau_ed.\n");
}

static void note_proof(struct derivation *d)
{
    const struct query *q = d->query;
    struct text *notes = &d->notes;
    bool is_whole = !d->findings.has_local_piece && !d->findings.has_root;

    dexpeak_text_add(notes, "%s proved for %s of the table",
                     is_whole ? "This formula is" : "That no other piece occurs is",
                     d->findings.singular ? "the sets" : "every set");
    if (d->findings.singular) {
        char names[64];
        dexpeak_parameter_list(names, sizeof names, d->findings.singular);
        dexpeak_text_add(notes, " with %s above 0, since at 0 there is no derivative", names);
    }
    if (q->impossible) {
        dexpeak_text_add(notes, ": the peak's kind is never ");
        list_kinds(notes, q->impossible);
    }
    dexpeak_text_add(notes, ".\n");

    if (q->undecided) {
        dexpeak_text_add(notes, DEXPEAK_FORMULA_CAUTION "it is undecided whether the kind can be ");
        list_kinds(notes, q->undecided);
        dexpeak_text_add(notes, ", so a piece may be listed that never applies.\n");
    }
}

void dexpeak_note_peak(struct derivation *d)
{
    if (d->findings.has_root)
        note_root(d);
    if (d->findings.has_local_piece)
        note_rebound(d);
    if (d->findings.uses_proof)
        note_proof(d);
}
