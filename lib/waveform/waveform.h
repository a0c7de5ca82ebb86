/* The inside of a waveform: a system that is linear on each stretch, with symbols for parameters.
 *
 * An event comes at t = 0, and the first stretch begins. On entering a stretch the state becomes
 * carry x + jump, where x is 0 before the first. Within it x' = A x + b, and g = c . x + d. */
#ifndef WAVEFORM_WAVEFORM_H
#define WAVEFORM_WAVEFORM_H

#include "base/array.h"
#include "base/builder.h"
#include "expr/tree.h"

#include <dexpeak/shape.h>

enum { MAX_STATES = DEXPEAK_MAX_ORDER, MAX_STRETCHES = 4, MAX_WAVEFORM_PARAMETERS = 96 };

/* Every entry is an expression in the parameters alone, and ZERO where there is none. */
struct linear_stretch {
    expr end; /* the time since the event; NO_EXPR for the last, which has no end */
    expr carry[MAX_STATES][MAX_STATES], jump[MAX_STATES];
    expr a[MAX_STATES][MAX_STATES], b[MAX_STATES];
    expr c[MAX_STATES], d;
};

/* What a model file says of a conductance besides its course. Each is NO_EXPR if it is not said. */
enum waveform_trait {
    TRAIT_TO_NS, /* g times this is in nS */
    TRAIT_E_REV, /* in mV */
    TRAIT_BLOCK, /* a function of the parameter v, which g times TRAIT_TO_NS has as a factor */
    TRAIT_U,     /* these four are the plasticity of Tsodyks and Markram, as trains take it */
    TRAIT_F,
    TRAIT_TAU_REC,
    TRAIT_TAU_FAC,
    TRAIT_ASSUMED, /* a truth value: the parameters for which the file was followed */
    TRAIT_COUNT
};

struct dexpeak_waveform {
    struct tree tree;
    const char *id;

    /* Only the states that an event moves and that g depends on. They are in an order that makes
     * every A lower triangular, if there is one. */
    int state_count, stretch_count;
    const char *states[MAX_STATES];
    bool is_triangular;
    struct linear_stretch stretches[MAX_STRETCHES];

    /* Those that the stretches or the traits hold. v and celsius are parameters like any other. */
    int parameter_count;
    dexpeak_waveform_parameter parameters[MAX_WAVEFORM_PARAMETERS];
    expr symbols[MAX_WAVEFORM_PARAMETERS];

    /* g as it was written, in the symbol t, if it came from an expression; else NO_EXPR. Its states
     * are then the terms t^k exp(-rate t)/k!, in a chain for each rate. */
    expr closed_form;

    expr traits[TRAIT_COUNT];
    /* Why a train is not a sum of copies of g, scaled by the plasticity above; NULL if it is. */
    const char *unequal_pulses;
    /* The file's current is not g times one driving force and one block. */
    bool has_mixed_drive;

    struct ARRAY_OF(const char *) notes;
    struct ARRAY_OF(char *) strings; /* every string that it owns */
    struct recipe *recipe;           /* how its numbers are computed */
};

/* The parameter's place, or -1. */
int dexpeak_waveform_find(const dexpeak_waveform *waveform, const char *name);

/* A copy that lasts as long as the waveform. Without memory it is "", and the tree has failed. */
const char *dexpeak_waveform_keep(dexpeak_waveform *waveform, const char *text);
/* For whoever made the waveform, before it is shared. */
void dexpeak_waveform_add_note(dexpeak_waveform *waveform, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Copies x into another tree. The names of its symbols still belong to the first tree's owner. */
expr dexpeak_expr_copy(struct tree *tree, const struct tree *from, expr x);

/* The same into the waveform's tree, with names of its own. Both leave NO_EXPR as it is. */
expr dexpeak_waveform_adopt(dexpeak_waveform *waveform, const struct tree *from, expr x);

/* Returns DEXPEAK_TOO_LARGE, and says that MAX_STATES is passed. */
dexpeak_status dexpeak_refuse_order(dexpeak_error *error);

/* Appends a waveform to *list, which starts as NULL. It takes the waveform, even if it fails. */
dexpeak_status dexpeak_waveform_list_add(dexpeak_waveform_list **list, dexpeak_waveform *waveform,
                                         dexpeak_error *error);

#endif
