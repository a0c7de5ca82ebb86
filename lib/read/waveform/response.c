/* The response of one variable of synaptic equations to an event, from rest. */
#include "expr/constant.h"
#include "expr/print.h"
#include "read/synapses/plasticity.h"
#include "read/waveform/equations.h"
#include "waveform/expand.h"

enum { MAX_ASSIGNED = MAX_DRAFT_STATES + MAX_EVENT_STATEMENTS };

struct response {
    struct synaptic_model *model;
    struct waveform_draft draft;
    bool is_needed[MAX_DRAFT_STATES];

    /* The states, and then the event's other targets: each after the event, from those before. */
    int count;
    expr names[MAX_ASSIGNED], values[MAX_ASSIGNED];

    struct ARRAY_OF(dexpeak_waveform_parameter) parameters;
    struct text units, jumped;
};

static bool run_statement(struct response *r, const struct event_statement *s, struct refusal *why)
{
    struct compiler *c = &r->model->compiler;
    struct tree *tree = c->tree;
    const struct entry *right = dexpeak_entry_named(c, s->definition);
    const struct entry *left = dexpeak_entry_named(c, s->target);
    if (left && left->statement->body && left->statement->kind != DIFFERENTIAL && !left->is_kept)
        return REFUSE(why, (size_t)s->line, "an event cannot change %s, which is a definition",
                      s->target);
    if (!left && s->op != OP_COUNT)
        return REFUSE(why, (size_t)s->line, "an event changes %s, which has no equation d%s/dt",
                      s->target, s->target);

    /* A bare number is in the unit of the state. */
    struct dimension added = right->value.dimension;
    if (left && s->op != OP_MUL && s->op != OP_DIV && !dexpeak_dimension_is_none(added) &&
        !dexpeak_dimension_fits(added, left->value.dimension))
        return REFUSE(why, (size_t)s->line, "what the event gives %s is not in the unit of %s",
                      s->target, s->target);

    expr name = dexpeak_symbol_for(tree, s->target);
    int k = 0;
    while (k < r->count && r->names[k] != name)
        k++;
    if (k == r->count) {
        r->names[k] = r->values[k] = name;
        r->count++;
    }

    expr value = right->is_kept ? right->constant : right->value.x;
    if (!r->model->code->is_simultaneous)
        value = dexpeak_expr_substitute(tree, value, r->names, r->values, r->count);
    r->values[k] = s->op == OP_COUNT ? value : BINARY(s->op, r->values[k], value);
    return true;
}

/* Without an event, each state that heads a chain jumps by 1. */
static bool assume_jumps(struct response *r, struct refusal *why)
{
    struct tree *tree = r->draft.tree;
    const struct waveform_draft *draft = &r->draft;
    bool has_time = dexpeak_expr_uses(tree, draft->stretches->g, OP_COUNT, draft->time);
    for (int k = 0; k < draft->state_count; k++) {
        expr slope = draft->stretches->slope[k];
        bool is_first = r->is_needed[k] && !dexpeak_expr_uses(tree, slope, OP_COUNT, draft->time);
        has_time |= r->is_needed[k] && !is_first;
        for (int j = 0; j < draft->state_count && is_first; j++)
            is_first = j == k || !dexpeak_expr_uses(tree, slope, OP_COUNT, draft->states[j]);
        if (is_first) {
            r->values[k] = ADD(r->values[k], ONE);
            dexpeak_text_add(&r->jumped, "%s%s += 1", r->jumped.size ? "; " : "",
                             r->model->entries[k]->statement->name);
        }
    }
    return r->jumped.size > 0 || has_time ||
           REFUSE(why, (size_t)draft->line,
                  "nothing says what an event does to %s; add a line such as 'on_pre: x += 1'",
                  draft->id);
}

/* Whether an event adds the same to the state whatever came before. */
static bool adds_a_constant(const struct response *r, int k)
{
    expr row[MAX_ASSIGNED + 1];
    if (dexpeak_expand_in_states(row, r->draft.tree, r->values[k], r->names, r->count) != NO_EXPR)
        return false;
    for (int j = 0; j < r->count; j++)
        if (row[j] != (j == k ? ONE : ZERO))
            return false;
    return true;
}

static bool start_from_rest(struct response *r, struct refusal *why)
{
    struct waveform_draft *draft = &r->draft;
    struct tree *tree = draft->tree;
    const expr *rest = r->model->rest;
    for (int k = 0; k < draft->state_count; k++) {
        if (!r->is_needed[k])
            continue;
        for (int j = 0; j < draft->state_count; j++)
            if (rest[j] == NO_EXPR && dexpeak_expr_uses(tree, r->values[k], OP_COUNT, r->names[j]))
                return REFUSE(why, (size_t)draft->lines[j],
                              "%s is not 0 at rest, and its value there is not known",
                              r->model->entries[j]->statement->name);
        if (!adds_a_constant(r, k))
            draft->unequal_pulses = "what an event does depends on the events before it";
        draft->stretches->entry[k] =
            dexpeak_expr_substitute(tree, r->values[k], draft->states, rest, draft->state_count);
    }

    struct event_effect effect = {r->count, r->names, r->values, rest, r->is_needed};
    if (draft->unequal_pulses && dexpeak_find_plasticity(draft, &effect))
        draft->unequal_pulses = NULL;
    return true;
}

static bool is_weight(const char *name)
{
    return strcmp(name, "w") == 0 || strcmp(name, "weight") == 0;
}

/* Each name's unit and default. The units are kept end to end, at a fixed size. */
static bool describe_parameters(struct response *r, struct refusal *why)
{
    const struct compiler *c = &r->model->compiler;
    size_t count = c->equations->count;
    char *unit = dexpeak_text_room(&r->units, count * UNIT_TEXT_SIZE);
    for (size_t k = 0; k < count && unit; k++, unit += UNIT_TEXT_SIZE) {
        const struct entry *entry = &c->entries[k];
        dexpeak_dimension_text(unit, entry->value.dimension, false);
        dexpeak_waveform_parameter p = {entry->statement->name, unit, NAN, false};
        if (entry->is_kept)
            p.value = dexpeak_round_constant(c->tree, entry->constant);
        else if (is_weight(p.name))
            p.value = 1;
        ARRAY_PUSH(r->parameters, p);
    }

    const dexpeak_waveform_parameter usual[] = {
        {"w", "", 1, false}, {"weight", "", 1, false}, {"v", "mV", NAN, false}};
    for (size_t k = 0; k < sizeof usual / sizeof *usual; k++)
        ARRAY_PUSH(r->parameters, usual[k]);
    r->draft.parameters = r->parameters.items;
    r->draft.parameter_count = r->parameters.count;
    return (unit && !r->parameters.failed) || REFUSE_NO_MEMORY(why);
}

/* The compiler keeps the symbol v for its own variable, and spells the model's otherwise. */
static void restore_v(struct waveform_draft *draft)
{
    struct tree *tree = draft->tree;
    expr from = dexpeak_symbol_for(tree, "v"), to = dexpeak_expr_symbol(tree, "v");
    expr *lists[] = {draft->states, draft->stretches->slope, draft->stretches->entry};
    for (size_t list = 0; list < sizeof lists / sizeof *lists; list++)
        for (expr *x = lists[list]; x < lists[list] + draft->state_count; x++)
            *x = *x == NO_EXPR ? *x : dexpeak_expr_substitute(tree, *x, &from, &to, 1);
    draft->stretches->g = dexpeak_expr_substitute(tree, draft->stretches->g, &from, &to, 1);
}

static bool respond(dexpeak_waveform **out, struct response *r, struct refusal *why)
{
    const struct event_code *code = r->model->code;
    bool done = code->count > 0 || assume_jumps(r, why);
    for (int k = 0; k < code->count && done; k++)
        done = run_statement(r, &code->statements[k], why);
    if (!done || !start_from_rest(r, why) || !describe_parameters(r, why))
        return false;

    restore_v(&r->draft);
    why->error = (dexpeak_error){0};
    why->status = dexpeak_waveform_build(out, &r->draft, &why->error);
    if (why->status)
        return false;

    if (r->jumped.size > 0)
        dexpeak_waveform_add_note(*out, "nothing says what an event does, so it is taken as %s",
                                  r->jumped.bytes);
    if (r->draft.unequal_pulses)
        dexpeak_waveform_add_note(*out, "%s is the response to a first event, since %s",
                                  r->draft.id, r->draft.unequal_pulses);
    if (r->draft.traits[TRAIT_U] != NO_EXPR)
        dexpeak_waveform_add_note(*out,
                                  "%s is the response to a first event, so it has the factor U; "
                                  "a train follows its plasticity",
                                  r->draft.id);
    return true;
}

bool dexpeak_waveform_of_entry(dexpeak_waveform **out, struct synaptic_model *model,
                               const struct entry *entry, struct refusal *why)
{
    struct response r = {.model = model, .draft = model->draft, .count = model->draft.state_count};
    struct dimension siemens = {.power = {[VOLTAGE] = -1, [CURRENT] = 1}};
    r.draft.id = entry->statement->name;
    r.draft.line = entry->statement->at->line;
    r.draft.stretches->g = entry->value.x;
    if (!entry->value.dimension.any && dexpeak_dimension_fits(entry->value.dimension, siemens))
        r.draft.traits[TRAIT_TO_NS] = ONE;
    memcpy(r.names, r.draft.states, sizeof r.draft.states);
    memcpy(r.values, r.draft.states, sizeof r.draft.states);
    dexpeak_mark_drivers(r.is_needed, model, entry->value.x);

    *out = NULL;
    bool done = respond(out, &r, why);
    free(r.parameters.items);
    free(r.units.bytes);
    free(r.jumped.bytes);
    return done;
}
