/* Waveforms from Brian's equations, and the statements that an event runs. */
#ifndef READ_WAVEFORM_EQUATIONS_H
#define READ_WAVEFORM_EQUATIONS_H

#include "rates/compile.h"
#include "read/base/source.h"
#include "waveform/draft.h"

enum { MAX_EVENT_STATEMENTS = 64 };

/* Each statement's right side is a hidden definition among the equations. */
struct event_code {
    int count;
    bool is_simultaneous; /* every right side is of the values before the event */
    struct event_statement {
        const char *target, *definition;
        enum op op; /* that joins the old value to the right side; OP_COUNT for a plain = */
        int line;
    } statements[MAX_EVENT_STATEMENTS];
};

/* Adds one line of statements, such as "x += w; y_post += 1". The equations must be complete. */
bool dexpeak_add_event_line(struct event_code *code, dexpeak_equations *equations, const char *text,
                            int line, struct refusal *why);

/* Adds the equations of a text, without the statements of its event; or with them. */
bool dexpeak_read_all_but_event(dexpeak_equations *equations, const char *text,
                                struct refusal *why);
bool dexpeak_read_synaptic_equations(dexpeak_equations *equations, struct event_code *code,
                                     const char *text, struct refusal *why);

/* Whether a line starts with on_pre and none imports, so that its quotes do not make it a script.
 */
bool dexpeak_has_event_heading(const char *text);

/* Compiled equations as a draft that lacks only its g. A voltage is held, unless it is wanted. */
struct synaptic_model {
    struct tree tree;
    struct compiler compiler;
    const struct event_code *code;
    struct waveform_draft draft;
    const struct entry *entries[MAX_DRAFT_STATES]; /* of the draft's states */
    expr rest[MAX_DRAFT_STATES];                   /* NO_EXPR where it is not known */
};

/* Clear it either way. */
bool dexpeak_synaptic_model_init(struct synaptic_model *model, const dexpeak_equations *equations,
                                 const struct event_code *code, const char *wanted,
                                 struct refusal *why);
void dexpeak_synaptic_model_clear(struct synaptic_model *model);

/* Marks the states that x holds, and all that drive them. */
void dexpeak_mark_drivers(bool *is_marked, const struct synaptic_model *model, expr x);

/* The waveform of one definition or state. */
bool dexpeak_waveform_of_entry(dexpeak_waveform **out, struct synaptic_model *model,
                               const struct entry *entry, struct refusal *why);

/* Appends the waveform that the source's #ID names, or else that of each conductance. */
bool dexpeak_waveforms_of_equations(dexpeak_waveform_list **list,
                                    const dexpeak_equations *equations,
                                    const struct event_code *code, const dexpeak_source *source,
                                    struct refusal *why);

#endif
