/* Chooses which variables of synaptic equations are waveforms. */
#include "expr/print.h"
#include "read/waveform/equations.h"

/* Whether it is a state, or a definition that changes after an event. */
static bool responds(const struct synaptic_model *model, const struct entry *entry)
{
    const struct statement *s = entry->statement;
    if (s->traits.hidden || (s->kind != DEFINITION && s->kind != DIFFERENTIAL))
        return false;
    bool changes = dexpeak_expr_uses(&model->tree, entry->value.x, OP_COUNT, model->draft.time);
    for (int k = 0; k < model->draft.state_count && !changes; k++)
        changes = dexpeak_expr_uses(&model->tree, entry->value.x, OP_COUNT, model->draft.states[k]);
    return changes;
}

/* 3 for a conductance, 2 for a pure number, 1 for anything else that responds. */
static int rank_of(const struct synaptic_model *model, const struct entry *entry)
{
    struct dimension siemens = {.power = {[VOLTAGE] = -1, [CURRENT] = 1}};
    if (!responds(model, entry))
        return 0;
    if (dexpeak_dimension_is_none(entry->value.dimension))
        return 2;
    return dexpeak_dimension_fits(entry->value.dimension, siemens) ? 3 : 1;
}

/* Whether the user's value or slope holds the entry's value. An alias uses its state. */
static bool is_used_by(const struct synaptic_model *model, const struct entry *entry,
                       const struct entry *user)
{
    expr x = user->value.x;
    if (x == entry->value.x && user->statement->kind == DEFINITION)
        return entry->statement->kind == DIFFERENTIAL || user < entry;
    for (int k = 0; k < model->draft.state_count; k++)
        x = model->entries[k] == user ? model->draft.stretches->slope[k] : x;
    return entry->value.x != user->value.x &&
           dexpeak_expr_uses(&model->tree, x, OP_COUNT, entry->value.x);
}

static bool add_waveform(dexpeak_waveform_list **list, struct synaptic_model *model,
                         const struct entry *entry, struct refusal *why)
{
    dexpeak_waveform *waveform;
    return dexpeak_waveform_of_entry(&waveform, model, entry, why) &&
           (!dexpeak_waveform_list_add(list, waveform, NULL) || REFUSE_NO_MEMORY(why));
}

static bool refuse_choice(const struct synaptic_model *model, const char *wanted,
                          struct refusal *why)
{
    const struct compiler *c = &model->compiler;
    struct text names = {0};
    for (size_t k = 0; k < c->equations->count && names.size < 300; k++)
        if (responds(model, &c->entries[k]))
            dexpeak_text_add(&names, "%s#%s", names.size ? ", " : "",
                             c->entries[k].statement->name);

    if (!names.bytes)
        (void)REFUSE(why, 0,
                     "nothing here changes with time: a waveform needs an equation such as "
                     "'dg/dt = -g/tau : siemens'");
    else if (wanted)
        (void)REFUSE(why, 0, "there is no waveform #%.60s; there are %s", wanted, names.bytes);
    else
        (void)REFUSE(why, 0, "it is not plain which is the conductance; choose one of %s",
                     names.bytes);
    free(names.bytes);
    return false;
}

/* Of the variables of the highest rank, those that no other uses. One that is refused gets a note,
 * if another is not. */
static bool add_conductances(dexpeak_waveform_list **list, struct synaptic_model *model,
                             const dexpeak_source *source, struct refusal *why)
{
    enum { MOST = 4 * MAX_DRAFT_STATES };
    const struct compiler *c = &model->compiler;
    const struct entry *candidates[MOST];
    int count = 0, best = 1;
    for (const struct entry *entry = c->entries; entry < c->entries + c->equations->count;
         entry++) {
        int rank = rank_of(model, entry);
        count = rank > best ? 0 : count;
        best = rank > best ? rank : best;
        if (rank == best && count == MOST)
            return refuse_choice(model, NULL, why);
        if (rank == best)
            candidates[count++] = entry;
    }

    struct text refused = {0};
    struct refusal later;
    bool has_one = false;
    for (int k = 0; k < count; k++) {
        bool is_used = false;
        for (int j = 0; j < count && !is_used; j++)
            is_used = j != k && is_used_by(model, candidates[k], candidates[j]);
        if (is_used)
            continue;
        struct refusal *cause = refused.size ? &later : why;
        if (add_waveform(list, model, candidates[k], cause))
            has_one = true;
        else
            dexpeak_text_add(&refused, "%s%s is left out: %s", refused.size ? "; " : "",
                             candidates[k]->statement->name, cause->error.message);
    }

    bool has_refusal = refused.size > 0;
    if (has_one && has_refusal)
        dexpeak_source_note(source, "%s", refused.bytes);
    free(refused.bytes);
    return has_one || (!has_refusal && refuse_choice(model, NULL, why));
}

bool dexpeak_waveforms_of_equations(dexpeak_waveform_list **list,
                                    const dexpeak_equations *equations,
                                    const struct event_code *code, const dexpeak_source *source,
                                    struct refusal *why)
{
    struct synaptic_model model;
    bool done = dexpeak_synaptic_model_init(&model, equations, code, source->id, why);
    if (done && source->id) {
        const struct entry *entry = dexpeak_entry_named(&model.compiler, source->id);
        done = entry && responds(&model, entry) ? add_waveform(list, &model, entry, why)
                                                : refuse_choice(&model, source->id, why);
    } else if (done) {
        done = add_conductances(list, &model, source, why);
    }
    dexpeak_synaptic_model_clear(&model);
    return done;
}
