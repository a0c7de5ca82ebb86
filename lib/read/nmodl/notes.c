/* Says what was set aside and why, and where NEURON's values are not the file's. */
#include "read/nmodl/model.h"

static bool is_state(const struct mod_variable *variable)
{
    return variable->storage == STATE || variable->follows_events;
}

struct lack dexpeak_mod_explain(struct text *out, struct run *run, expr x)
{
    int count = run->mechanism->cell_count;
    struct lack lack = {0};
    bool *held = calloc((size_t)count, sizeof *held);
    if (!held) {
        out->failed = true;
        return lack;
    }

    const struct obstacle *obstacle = dexpeak_run_unknowns(held, run, x);
    bool needs_state = false;
    for (int cell = 0; cell < count; cell++) {
        needs_state |= held[cell] && is_state(run->owners[cell]);
        lack.is_expected |= held[cell] && dexpeak_mod_is_driven(run->owners[cell]);
    }
    lack.is_expected |= needs_state;

    if (needs_state) {
        dexpeak_text_add(out, "state variables");
    } else if (obstacle) {
        lack.line = outer_line(run->mechanism, obstacle->at);
        dexpeak_text_fill(out, obstacle->what, obstacle->name);
    }

    const struct mod_variable *last = NULL;
    for (int cell = 0; cell < count && !needs_state && !obstacle; cell++)
        if (held[cell] && run->owners[cell] != last) {
            dexpeak_text_add(out, "%s%s", last ? ", " : "a value for ", run->owners[cell]->name);
            last = run->owners[cell];
        }
    if (last)
        dexpeak_text_add(out, " (give NAME=VALUE)");

    free(held);
    return lack;
}

struct reason {
    struct text why, names;
};

static void note_missing_include(const struct mechanism *mechanism, mod_note_handler *on_note,
                                 void *context)
{
    struct text note = {0};
    if (!mechanism->missing_include)
        return;

    dexpeak_text_add(&note, "line %d: %s is not a file beside this one, so it is left out",
                     mechanism->missing_at, mechanism->missing_include);
    on_note(&note, context);
}

void dexpeak_mod_note_set_aside(struct run *run, const struct mod_curves *curves,
                                mod_note_handler *on_note, void *context)
{
    enum { MAX_REASONS = 20 };
    struct reason reasons[MAX_REASONS] = {0};
    int count = 0;
    note_missing_include(run->mechanism, on_note, context);

    for (size_t k = 0; k < curves->count; k++) {
        const struct mod_curve *curve = curves->items + k;
        struct text why = {0};
        if (!run->tree->nodes[curve->x].opaque)
            continue;

        struct lack lack = dexpeak_mod_explain(&why, run, curve->x);
        if (lack.line)
            dexpeak_text_add(&why, " (line %d)", lack.line);

        int j = 0;
        while (why.bytes && j < count && strcmp(reasons[j].why.bytes, why.bytes) != 0)
            j++;

        bool is_wanted = why.bytes && j < MAX_REASONS;
        if (is_wanted)
            dexpeak_text_add(&reasons[j].names, "%s%s", j < count ? ", " : "", curve->name);
        if (is_wanted && j == count)
            reasons[count++].why = why;
        else
            free(why.bytes);
    }

    for (int j = 0; j < count; j++) {
        struct text note = {0};
        if (reasons[j].names.bytes) {
            dexpeak_text_add(&note, "set aside, as they need %s: %s", reasons[j].why.bytes,
                             reasons[j].names.bytes);
            on_note(&note, context);
        }
        free(reasons[j].why.bytes);
        free(reasons[j].names.bytes);
    }
}

static double number_in(const char *digits)
{
    double value = NAN;
    dexpeak_number_read(&value, digits, digits + strlen(digits));
    return value;
}

static bool follows_nernst(const struct run *run, const struct mod_variable *v)
{
    return v->ion_part == ION_REVERSAL && run->tree->nodes[run->starts[v->cell]].op != OP_CALL;
}

static void describe_input(struct text *note, const struct run *run, const struct mod_variable *v)
{
    const char *neuron = dexpeak_neuron_default(v);
    int line = outer_line(run->mechanism, v->at);
    if (neuron && !follows_nernst(run, v)) {
        dexpeak_text_add(note, "%s is %s, as in NEURON unless it is set", v->name, neuron);
        if (v->digits && number_in(v->digits) != number_in(neuron))
            dexpeak_text_add(note, "; NEURON ignores the %s on line %d", v->digits, line);
    } else if (!neuron && !v->digits) {
        dexpeak_text_add(note, "line %d: %s has no value, so it is 0, as in NEURON", line, v->name);
    } else if (!neuron && dexpeak_neuron_rounded(v->digits) != number_in(v->digits)) {
        char rounded[DEXPEAK_NUMBER_SIZE];
        dexpeak_number_write(rounded, dexpeak_neuron_rounded(v->digits));
        dexpeak_text_add(note, "line %d: %s is %s, since NEURON keeps six digits of a PARAMETER",
                         line, v->name, rounded);
    }
}

/* Marks the inputs of each curve that is wanted and can be computed. */
static void mark_inputs(bool *held, struct run *symbolic, const struct mod_curves *wanted)
{
    struct mod_curves curves = {0};
    dexpeak_mod_curves(&curves, symbolic);
    for (size_t k = 0; k < curves.count; k++)
        for (size_t j = 0; j < wanted->count; j++) {
            const struct mod_curve *curve = curves.items + k;
            if (strcmp(curve->name, wanted->items[j].name) == 0)
                dexpeak_run_unknowns(held, symbolic, curve->x);
        }
    free(curves.items);
}

void dexpeak_mod_note_inputs(const struct mod_model *model, const struct import_request *request,
                             const struct mod_curves *curves, mod_note_handler *on_note,
                             void *context)
{
    const struct mechanism *mechanism = model->mechanism;
    struct tree tree;
    struct trial trial;
    struct refusal ignored;
    dexpeak_tree_init(&tree);
    bool *held = calloc((size_t)mechanism->cell_count, sizeof *held);
    bool ready = dexpeak_trial(&trial, &tree, model, request,
                               (struct run_settings){.is_symbolic = true}, &ignored) &&
                 held;
    if (ready)
        mark_inputs(held, &trial.run, curves);

    /* What has no name in the file has no curve in that run, but rests on the same inputs. */
    for (const struct mod_variable *v = mechanism->variables; v && ready; v = v->next)
        if (v->storage == STATE && trial.run.slopes[v->cell] != NO_EXPR && request->count == 0)
            dexpeak_run_unknowns(held, &trial.run, trial.run.slopes[v->cell]);

    for (const struct mod_variable *v = mechanism->variables; v && ready; v = v->next) {
        struct text note = {0};
        if (!held[v->cell] || !dexpeak_mod_is_input(v))
            continue;

        if (v == mechanism->celsius && request->has_q10)
            dexpeak_text_add(&note, "the mechanism already uses celsius, and Q10 is applied on top "
                                    "of that, so rates and time constants may be scaled twice");
        else if (!trial.run.is_pinned[v->cell])
            describe_input(&note, &trial.run, v);
        if (note.bytes)
            on_note(&note, context);
    }

    free(held);
    dexpeak_trial_clear(&trial);
    dexpeak_tree_clear(&tree);
}
