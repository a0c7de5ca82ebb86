/* A mechanism with the values that were given for it, and the curves that a run of it yields. */
#ifndef READ_NMODL_MODEL_H
#define READ_NMODL_MODEL_H

#include "rates/importer.h"
#include "read/nmodl/run.h"

enum { MAX_MOD_CURVES = 1000 };

struct mod_model {
    struct mechanism *mechanism;
    struct given_values given;
};

extern const struct importer dexpeak_nmodl_importer;

/* A run with all that it needs, for the model as it was requested. */
struct trial {
    struct run run;
    struct given_values given;
};

/* Of the settings, this fills in the variable, and puts the values given before their own. Clear
 * the trial whether or not it succeeds. */
bool dexpeak_trial(struct trial *trial, struct tree *tree, const struct mod_model *model,
                   const struct import_request *request, struct run_settings settings,
                   struct refusal *why);
void dexpeak_trial_clear(struct trial *trial);

struct mod_curve {
    char name[2 * MAX_MOD_NAME + 32];
    expr x; /* opaque if it cannot be computed */
    const char *unit;
    enum role role;
    struct place at;
};

struct mod_curves ARRAY_OF(struct mod_curve);

/* Fills an array with what the mechanism assigns, its functions of voltage, and the steady states,
 * time constants and rates that it leaves unnamed. A function is given as the mechanism calls it if
 * the run is wary, and otherwise of the voltage itself. False after a failure of the run. */
bool dexpeak_mod_curves(struct mod_curves *curves, struct run *run);

/* Adds one unless its name is taken. */
void dexpeak_mod_add_curve(struct mod_curves *curves, struct run *run, struct mod_curve curve);
/* Sets the roles of the curves, and adds what is unnamed. */
void dexpeak_mod_find_gates(struct mod_curves *curves, struct run *run);
/* "m", or "m[2]" for an element. */
void dexpeak_mod_cell_name(char *out, size_t size, const struct run *run, int cell);

struct lack {
    int line;         /* of what cannot be followed; 0 if the cause is a variable */
    bool is_expected; /* it needs what changes during a simulation, as a current does */
};

/* Says what an opaque expression needs, as in "state variables". */
struct lack dexpeak_mod_explain(struct text *out, struct run *run, expr x);

/* Takes over the text of each note. */
typedef void mod_note_handler(struct text *note, void *context);

void dexpeak_mod_note_set_aside(struct run *run, const struct mod_curves *curves,
                                mod_note_handler *on_note, void *context);
/* Says which of NEURON's values the curves rest on, where the file or the user may expect others.
 */
void dexpeak_mod_note_inputs(const struct mod_model *model, const struct import_request *request,
                             const struct mod_curves *curves, mod_note_handler *on_note,
                             void *context);

/* The unit that NEURON has a variable in, or else the one that is declared. */
const char *dexpeak_mod_unit_of(const struct mechanism *mechanism,
                                const struct mod_variable *variable);
/* A declared unit, as a dimension and a power of ten of our unit. False if it is not known. */
bool dexpeak_mod_unit_read(struct dimension *dimension, int *decades, const char *unit);

#endif
