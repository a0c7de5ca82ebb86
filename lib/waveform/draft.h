/* How a reader makes a waveform: it fills a draft with expressions on its own tree, in symbols for
 * the states and the parameters. Building finds the matrices, drops the states that do not matter,
 * refuses what is not linear, and copies all that it keeps. */
#ifndef WAVEFORM_DRAFT_H
#define WAVEFORM_DRAFT_H

#include "waveform/waveform.h"

/* A draft may have more states than a waveform, since those that do not matter are dropped. */
enum { MAX_DRAFT_STATES = 64 };

struct draft_stretch {
    expr end; /* the time since the event; ignored for the last */

    /* Each state on entering, in terms of the states just before, which are 0 before the first
     * stretch. So x += w is ADD(x, w). NO_EXPR leaves it as it was. */
    expr entry[MAX_DRAFT_STATES];
    /* Each state's derivative, per ms. NO_EXPR is 0. */
    expr slope[MAX_DRAFT_STATES];
    /* It may hold the time too, as a sum of terms p(t) exp(-t/tau), which become further states. */
    expr g;
};

struct waveform_draft {
    struct tree *tree;
    const char *id;
    expr time; /* the symbol for the time since the event, or NO_EXPR */

    int state_count, stretch_count;
    expr states[MAX_DRAFT_STATES]; /* symbols, which give the states their names */
    int lines[MAX_DRAFT_STATES];   /* where each one's equation is, for refusals; or 0 */
    int line;                      /* the same for g */
    struct draft_stretch stretches[MAX_STRETCHES];

    /* Every other symbol is a parameter. Those listed here, by the symbol's name, come first and in
     * this order, if they are used; any other has no default. is_scale is also set for a parameter
     * in ms or 1/ms that a rate holds, and for one without a unit that a rate is a power of. */
    const dexpeak_waveform_parameter *parameters;
    size_t parameter_count;
    size_t kept_count; /* so many of the first are parameters even if they are not used */

    expr traits[TRAIT_COUNT];
    const char *unequal_pulses;
    bool has_mixed_drive;
};

/* One stretch, no states, and NO_EXPR everywhere. */
void dexpeak_draft_init(struct waveform_draft *draft, struct tree *tree, const char *id);

/* DEXPEAK_INVALID, with the term at fault and its line, if what g depends on is not linear or g is
 * always 0. DEXPEAK_TOO_LARGE past MAX_STATES. */
dexpeak_status dexpeak_waveform_build(dexpeak_waveform **out, const struct waveform_draft *draft,
                                      dexpeak_error *error);

#endif
